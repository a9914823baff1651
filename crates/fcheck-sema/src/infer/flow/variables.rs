//! Declaring, reading and forgetting variables.

use fcheck_syntax::{Node, NodeId};

use super::{Checker, Inferrer, Mutability, Var, VarFlags};
use crate::finding::{Problem, Role};
use crate::infer::UnreadSlot;
use crate::infer::instance::Context;
use crate::resolve::{Namespace, Slot, Usage};
use crate::ty::{Kinds, Ty};

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(in crate::infer) fn declare(&mut self, binding: NodeId, ty: Ty, mutability: Mutability) {
        if self.resolution.slot(binding).is_some() {
            self.bindings.push((binding, ty.clone()));
            self.declare_unlisted(binding, ty, mutability);
        }
    }

    /// Declares a variable, and leaves it out of the list of types.
    pub(in crate::infer) fn declare_unlisted(
        &mut self,
        binding: NodeId,
        ty: Ty,
        mutability: Mutability,
    ) {
        let Some(slot) = self.resolution.slot(binding) else { return };
        let is_replaced = self.usage_of(slot).contains(Usage::REPLACED);
        let mut flags = mutability.flags();
        flags.set(VarFlags::STABLE, !is_replaced || !C::VARIABLES_CHANGE_TYPE);
        let ty = self.record_type(binding, ty);
        self.flow.declare(slot, Var::new(ty, flags));
    }

    /// What the name in a node means now, if name resolution gave the node a slot.
    pub(in crate::infer) fn var_at(&self, node: NodeId) -> Option<&Var> {
        Some(self.flow.get(self.resolution.slot(node)?))
    }

    /// Reads a variable. If its name is unknown, it is reported as lacking in that role.
    pub(in crate::infer) fn variable(&mut self, id: NodeId, role: Role) -> Ty {
        let Some(slot) = self.resolution.slot(id) else { return Ty::UNKNOWN };
        C::before_use(self, slot);
        let var = self.flow.get(slot);
        if !var.is(VarFlags::MISSING) {
            return var.read();
        }
        match self.tree[id] {
            Node::This if self.context.contains(Context::SALVAGED) => Ty::UNKNOWN,
            Node::This => self.fail(id, Problem::ThisOutsideFunction),
            _ => self.unresolved(id, Namespace::Variable, role),
        }
    }

    pub(in crate::infer) fn unresolved(
        &mut self,
        name: NodeId,
        namespace: Namespace,
        role: Role,
    ) -> Ty {
        if self.context.contains(Context::OPEN_SCOPE) {
            return Ty::UNKNOWN;
        }
        self.fail(name, Problem::Unresolved(namespace, role))
    }

    /// The names that the block declares and nothing reads.
    pub(super) fn unread(&self) -> Box<[UnreadSlot]> {
        // The host can read the variables of a script's top level.
        let is_open_to_host = self.profile.has_host && self.tree.is_top_level();
        let mut unread = Vec::new();
        for (slot, info) in self.resolution.own_slots() {
            let Some(declaration) = info.declaration else { continue };
            let usage = self.usage_of(slot);
            let is_hosts = is_open_to_host
                && info.namespace == Namespace::Variable
                && declaration.scope == self.tree.root();
            if !usage.contains(Usage::READ) && !is_hosts {
                unread.push(UnreadSlot { slot, is_assigned: usage.contains(Usage::REPLACED) });
            }
        }
        unread.into()
    }

    /// After code that can write any variable in scope.
    pub(in crate::infer) fn forget_all_variables(&mut self) {
        let now = self.flow.mark();
        for slot in self.flow.invalidate_all() {
            if self.flow.existed_at(now, slot) {
                self.forget_variable(slot);
            }
        }
    }

    pub(in crate::infer) fn forget_variable(&mut self, slot: Slot) {
        if C::VARIABLES_CHANGE_TYPE && self.resolution.slots[slot].namespace == Namespace::Variable
        {
            self.flow.assign(slot, Ty::UNKNOWN);
        }
    }

    pub(in crate::infer) fn can_be_captured(&self, slot: Slot) -> bool {
        self.flow.existed_at(self.flow.mark(), slot)
            && !self.flow.get(slot).flags.intersects(VarFlags::CONSTANT | VarFlags::MISSING)
    }

    /// Notes that a closure holds a variable, and what the closure writes there, if anything.
    pub(in crate::infer) fn share(&mut self, slot: Slot, written: Option<Kinds>) {
        let mut var = self.flow.get(slot).clone();
        if written.is_none() && var.is(VarFlags::STABLE) && !var.ty().may_be(Kinds::CONTAINER) {
            return;
        }
        var.shared |= written.unwrap_or_default();
        var.flags |= VarFlags::CAPTURED;
        if var != *self.flow.get(slot) {
            self.flow.write(slot, var);
        }
    }
}
