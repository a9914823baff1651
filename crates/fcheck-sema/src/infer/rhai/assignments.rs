//! Assignment to a variable, or to a place within one such as `a.b[c]`.

use fcheck_syntax::{BinaryOp, Node, NodeId, with_stack};
use smallvec::SmallVec;

use super::{Inferrer, chains};
use crate::finding::{Change, Operand, Problem};
use crate::infer::flow::VarFlags;
use crate::ty::{Kinds, Ty};

impl Inferrer<'_> {
    pub(super) fn assignment(
        &mut self,
        id: NodeId,
        op: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    ) {
        let new = Operand { node: value, ty: self.value(value) };
        let change = if op.is_some() { Change::InPlace } else { Change::Replacement };
        let reported = self.findings.len();
        let old = match self.tree[target] {
            Node::Field { name, .. } => self.assigned_field(target, name, &new.ty, change),
            Node::Index { .. } => self.assigned_item(target, &new, change),
            _ => self.node(target),
        };
        if self.findings.len() == reported && self.is_read_only(target) {
            self.report(self.tree.chain_root(target), Problem::ChangesConstant { method: None });
            return;
        }
        self.note_change(target, Some(value), change);
        let stored = match op {
            Some(op) => self.compound(id, op, Operand { node: target, ty: old }, new),
            None => new.ty,
        };
        self.store(target, stored);
    }

    /// Checks that a property can be set, and returns what it holds before.
    fn assigned_field(&mut self, target: NodeId, name: NodeId, new: &Ty, change: Change) -> Ty {
        let reported = self.findings.len();
        let mut chain = self.start_chain(target);
        let receiver = self.receiver(target, &mut chain);
        let goes_to_setter =
            change == Change::Replacement && receiver.has_host_type() && !new.is_never();
        self.reset_targets(name);
        let settable =
            self.field(name, &receiver, Some(if goes_to_setter { new } else { &Ty::UNKNOWN }));
        if change == Change::InPlace && self.findings.len() == reported {
            return self.field(name, &receiver, None);
        }
        settable
    }

    /// Checks that an item can be set, and returns what it holds before.
    fn assigned_item(&mut self, target: NodeId, new: &Operand, change: Change) -> Ty {
        let mut chain = self.start_chain(target);
        let receiver = self.receiver(target, &mut chain);
        let written = (change == Change::Replacement).then_some(&new.ty);
        let old = self.index(target, receiver.clone(), &mut chain, written);
        // `text[0] = 1`: a character, a bit or a byte can only be replaced by another. A slice of a
        // string takes the text of any value.
        let has_fixed_kind = !receiver.may_be(Kinds::CONTAINER) && !old.may_be(Kinds::STRING);
        if written.is_some()
            && has_fixed_kind
            && !new.ty.is_never()
            && !old.is_never()
            && !new.ty.may_be(old.kinds())
        {
            let problem = Problem::Mismatch { expected: old.clone(), found: new.ty.clone() };
            self.report(new.node, problem);
        }
        old
    }

    /// Is the engine certain to refuse a change to this place?
    pub(super) fn is_read_only(&mut self, place: NodeId) -> bool {
        self.muted(|this| this.read_only_type(place)).is_some()
    }

    /// The engine marks a constant and the items that it has at first. So after `const A = #{};`
    /// the assignment `A.b = 1` still works, and a host's type decides for itself.
    fn read_only_type(&mut self, place: NodeId) -> Option<Ty> {
        let (receiver, key) = match self.tree[place] {
            Node::Path(_) => return Some(self.node(place)),
            Node::Name(_) => {
                let var = self.var_at(place)?;
                return var.is(VarFlags::CONSTANT).then(|| var.read());
            }
            Node::Field { receiver, name, .. } => (receiver, Some(self.tree.name(name))),
            Node::Index { receiver, index, .. } => (receiver, self.tree.plain_string(index)),
            _ => return None,
        };
        let container = with_stack(|| self.read_only_type(receiver))?;
        match (container.kinds(), key) {
            (Kinds::ARRAY, None) => Some(chains::read_item(&container)),
            (Kinds::MAP, Some(key)) if container.fields().is_some() => {
                container.field(key).filter(|ty| !ty.may_be(Kinds::UNIT)).cloned()
            }
            _ => None,
        }
    }

    /// Notes that a place now holds a value of this type.
    pub(super) fn store(&mut self, place: NodeId, ty: Ty) {
        let tree = self.tree;
        // The keys from the place up to its variable; `None` for an index that is no plain string.
        let mut keys: SmallVec<[Option<&str>; 4]> = SmallVec::new();
        let mut root = place;
        let mut may_stop = false;
        while let Node::Field { receiver, optional, .. } | Node::Index { receiver, optional, .. } =
            tree[root]
        {
            keys.push(match tree[root] {
                Node::Field { name, .. } => Some(tree.name(name)),
                Node::Index { index, .. } => tree.plain_string(index),
                _ => None,
            });
            may_stop |= optional;
            root = receiver;
        }
        if !tree.is_variable(root) {
            return;
        }
        let Some(slot) = self.resolution.slot(root) else { return };
        let var = self.flow.get(slot);
        if var.is(VarFlags::MISSING) || (var.is(VarFlags::CONSTANT) && keys.is_empty()) {
            return;
        }
        // What is added to a constant is not read-only, which an unknown type stands for.
        let ty = if var.is(VarFlags::CONSTANT) { Ty::UNKNOWN } else { ty };
        if keys.is_empty() {
            return self.flow.assign(slot, ty);
        }
        let changed =
            if may_stop { var.ty().without_contents() } else { stored(var.ty(), &keys, &ty) };
        if changed != *var.ty() {
            self.flow.assign(slot, changed);
        }
    }
}

/// A container after a store under these keys, the outermost last.
fn stored(container: &Ty, keys: &[Option<&str>], value: &Ty) -> Ty {
    let [inner_keys @ .., key] = keys else { return value.clone() };
    if !container.has_contents() {
        return container.clone();
    }
    // A named key of an array is a property, such as its tag, and changes no item.
    if let Some(key) = key {
        let inner = container.field(key).unwrap_or(&Ty::UNKNOWN).clone();
        return container.with_field(key, stored(&inner, inner_keys, value));
    }
    let in_array = stored(container.items(), inner_keys, value);
    let in_map = stored(&container.values(), inner_keys, value);
    container.with_item(&in_array).with_map_value(&in_map)
}
