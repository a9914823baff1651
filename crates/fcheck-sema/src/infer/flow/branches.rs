//! Branches, `try`, and the statements that leave a function.

use fcheck_syntax::{Node, NodeId, NodeList};

use crate::finding::{Operand, Problem};
use crate::infer::{Context, Inferrer, VarFlags, Want};
use crate::profile::LoneBody;
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    pub(in crate::infer) fn if_else(
        &mut self,
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
        expected: &Ty,
    ) -> Ty {
        let test = self.condition(condition);
        let start = self.flow.mark();
        self.assume(test, true);
        let then_ty = self.unwrapping(condition, |this| {
            if otherwise.is_some() { this.branch(then, expected) } else { this.lone_body(then) }
        });
        let then_path = self.flow.end_branch(start);
        self.assume(test, false);
        let else_ty = otherwise.map_or(Ty::UNIT, |otherwise| self.branch(otherwise, expected));
        let else_path = self.flow.end_branch(start);
        self.flow.merge(then_path.into_iter().chain(else_path));
        self.profile.typing.join(
            self,
            Operand { node: then, ty: then_ty },
            Operand { node: otherwise.unwrap_or(then), ty: else_ty },
        )
    }

    /// The body of a loop, or of an `if` without `else`.
    pub(in crate::infer) fn lone_body(&mut self, body: NodeId) -> Ty {
        self.context -= Context::ENDS_FUNCTION;
        let is_block = matches!(self.tree[body], Node::Block { .. } | Node::Hole(_));
        match self.profile.lone_body {
            LoneBody::Kept => return self.node(body),
            LoneBody::MustBeUnit if is_block => self.node(body),
            LoneBody::MustBeUnit => self.check(body, &Ty::UNIT),
            LoneBody::Dropped => self.nested_block(body, &Want::DROPPED),
        };
        Ty::UNIT
    }

    /// `if ready { 1 }` where a value is expected. The branch is not also blamed for having one.
    pub(in crate::infer) fn missing_else(
        &mut self,
        id: NodeId,
        condition: NodeId,
        then: NodeId,
        expected: &Ty,
    ) -> Ty {
        self.condition(condition);
        self.perhaps(|this| this.unwrapping(condition, |this| this.value(then)));
        self.fail(id, Problem::MissingElse(expected.clone()))
    }

    /// Where a condition is just the name of a local optional, its branch sees what that holds.
    fn unwrapping(&mut self, condition: NodeId, infer: impl FnOnce(&mut Self) -> Ty) -> Ty {
        let slot = self
            .resolution
            .slot(condition)
            .filter(|_| matches!(self.tree[condition], Node::Name(_)))
            .filter(|&slot| !self.flow.get(slot).is(VarFlags::ITEM));
        let Some((slot, optional)) = slot.map(|slot| (slot, self.flow.get(slot).clone())) else {
            return infer(self);
        };
        let Some(Declared::Optional(payload)) = optional.ty.declared() else { return infer(self) };
        self.flow.set(slot, optional.with(payload.clone()));
        let ty = infer(self);
        self.flow.set(slot, optional);
        ty
    }

    pub(in crate::infer) fn switch(&mut self, subject: NodeId, arms: NodeList) -> Ty {
        let tree = self.tree;
        // A setting that is `()` for now has a case for that, and the other cases are dead.
        if self.value(subject) == Ty::UNIT {
            self.distrust(subject);
        }
        self.effects += 1;
        self.distrust_tested(subject);
        let (mut ty, mut paths) = (Ty::NEVER, Vec::new());
        let mut has_default = false;
        for &arm in &tree[arms] {
            let Node::Arm { guard, body, is_default } = tree[arm] else {
                ty = self.node(arm);
                continue;
            };
            has_default |= is_default;
            // A guard runs for some values only, and the later cases see what it wrote.
            let before_guard = self.flow.mark();
            let test = guard.map(|guard| self.condition(guard));
            let guard_path = self.flow.end_branch(before_guard);
            self.flow.widen(guard_path.into_iter().flatten());

            let (start, context) = (self.flow.mark(), self.context);
            test.into_iter().for_each(|test| self.assume(test, true));
            let value = self.node(body);
            self.context = context;
            if let Some(path) = self.flow.end_branch(start) {
                paths.push(path);
                ty = ty.join(&value);
            }
        }
        if !has_default {
            paths.push(Vec::new());
            ty = ty.join(&Ty::UNIT);
        }
        self.flow.merge(paths);
        ty
    }

    pub(in crate::infer) fn try_catch(
        &mut self,
        body: NodeId,
        binding: Option<NodeId>,
        handler: NodeId,
    ) -> Ty {
        let start = self.flow.mark();
        let ty = self.node(body);
        let body_path = self.flow.end_branch(start);
        // The body may have been left after any of its writes.
        self.flow.widen(self.flow.written_since(start));
        binding.into_iter().for_each(|binding| self.declare(binding, Ty::UNKNOWN, false));
        self.node(handler);
        let handler_path = self.flow.end_branch(start);
        // The engine drops the handler's value.
        let ty = if handler_path.is_some() { ty.join(&Ty::UNIT) } else { ty };
        self.flow.merge(body_path.into_iter().chain(handler_path));
        ty
    }

    pub(in crate::infer) fn return_value(&mut self, id: NodeId, value: Option<NodeId>) -> Ty {
        let result = self.result.clone();
        let ty = match value {
            Some(value) if result == Ty::UNIT => {
                let found = self.standalone(value);
                if !found.fits(&result) {
                    self.report(value, Problem::UnexpectedResult(found));
                }
                Ty::UNIT
            }
            Some(value) => self.branch(value, &result),
            None => self.coerce(id, Ty::UNIT, &result),
        };
        // A written result needs no inferring, so a new `return` changes no summary.
        if self.flow.is_reachable && result.is_unknown() {
            self.returned = self.returned.join(&ty);
        }
        self.diverge()
    }

    pub(in crate::infer) fn throw(&mut self, value: Option<NodeId>) -> Ty {
        value.into_iter().for_each(|value| _ = self.value(value));
        self.diverge()
    }

    pub(in crate::infer) fn diverge(&mut self) -> Ty {
        self.effects += 1;
        self.flow.is_reachable = false;
        Ty::NEVER
    }
}
