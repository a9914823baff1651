//! Branches, `try`, and the statements that leave a function.

use fcheck_syntax::{Node, NodeId, NodeList};

use super::Inferrer;
use crate::ty::Ty;

impl Inferrer<'_> {
    pub(super) fn if_else(
        &mut self,
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    ) -> Ty {
        let test = self.condition(condition);
        let start = self.flow.mark();
        self.assume(test, true);
        let then_ty = self.node(then);
        let then_path = self.flow.end_branch(start);
        self.assume(test, false);
        let else_ty = otherwise.map_or(Ty::UNIT, |otherwise| self.node(otherwise));
        let else_path = self.flow.end_branch(start);
        self.flow.merge(then_path.into_iter().chain(else_path));
        then_ty.join(&else_ty)
    }

    pub(super) fn switch(&mut self, subject: NodeId, arms: NodeList) -> Ty {
        let tree = self.tree;
        self.value(subject);
        self.effects += 1;
        if let Some(place) = self.type_of_operand(subject) {
            self.distrust(place);
        }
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

    pub(super) fn try_catch(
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

    pub(super) fn return_value(&mut self, value: Option<NodeId>) -> Ty {
        let ty = value.map_or(Ty::UNIT, |value| self.node(value));
        if self.flow.is_reachable {
            self.returned = self.returned.join(&ty);
        }
        self.diverge()
    }

    pub(super) fn throw(&mut self, value: Option<NodeId>) -> Ty {
        value.into_iter().for_each(|value| _ = self.value(value));
        self.diverge()
    }

    pub(super) fn diverge(&mut self) -> Ty {
        self.effects += 1;
        self.flow.is_reachable = false;
        Ty::NEVER
    }
}
