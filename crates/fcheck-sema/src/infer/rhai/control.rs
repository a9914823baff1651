//! The control flow that only Rhai has: `switch`, `try`, `throw` and `??`.

use fcheck_syntax::{Node, NodeId, NodeList};

use super::Inferrer;
use crate::infer::flow::Mutability;
use crate::ty::{Kinds, Ty};

impl Inferrer<'_> {
    pub(super) fn switch(&mut self, subject: NodeId, arms: NodeList) -> Ty {
        let tree = self.tree;
        // In `let mode = (); switch mode { () => 0, _ => mode + 1 }` the second case is dead.
        if self.value(subject) == Ty::UNIT {
            self.widen_to_unknown(subject);
        }
        self.effects += 1;
        self.widen_if_type_tested(subject);
        let mut ty = Ty::NEVER;
        let mut branches = Vec::new();
        let mut has_default = false;
        for &arm in &tree[arms] {
            let Node::Arm { guard, body, is_default } = tree[arm] else {
                ty = self.node(arm);
                continue;
            };
            has_default |= is_default;
            // A guard runs for some values only, and the later cases see what it wrote.
            let test = guard.map(|guard| self.perhaps(|this| this.condition(guard)));

            let start = self.flow.mark();
            let context = self.context;
            if let Some(test) = test {
                self.assume(test, true);
            }
            let value = self.node(body);
            self.context = context;
            if let Some(writes) = self.flow.end_branch(start) {
                branches.push(writes);
                ty = ty.join(&value);
            }
        }
        if !has_default {
            branches.push(Vec::new());
            ty = ty.join(&Ty::UNIT);
        }
        self.flow.merge(branches);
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
        let body_writes = self.flow.end_branch(start);
        // The body may have been left after any of its writes.
        self.flow.widen(self.flow.ever_written_since(start));
        if let Some(binding) = binding {
            self.declare(binding, Ty::UNKNOWN, Mutability::Variable);
        }
        self.node(handler);
        let handler_writes = self.flow.end_branch(start);
        // The engine drops the handler's value.
        let ty = if handler_writes.is_some() { ty.join(&Ty::UNIT) } else { ty };
        self.flow.merge(body_writes.into_iter().chain(handler_writes));
        ty
    }

    pub(super) fn throw(&mut self, value: Option<NodeId>) -> Ty {
        if let Some(value) = value {
            self.value(value);
        }
        self.diverge()
    }

    /// `a ?? b`
    pub(super) fn coalesce(&mut self, lhs: NodeId, rhs: NodeId) -> Ty {
        let first = self.value(lhs);
        let second = self.perhaps(|this| this.value(rhs));
        let present = first.narrowed(!Kinds::UNIT);
        // `setting ?? { throw "unset" }` guards against a `()` that the author does not expect.
        if present.is_never() && second.is_never() && self.flow.is_reachable {
            return Ty::UNKNOWN;
        }
        if first.may_be(Kinds::UNIT) { present.join(&second) } else { present }
    }
}
