//! Conditions, branches and `return`.

use fcheck_syntax::{BinaryOp, NodeId};

use super::{Checker, Inferrer};
use crate::finding::{Operand, Problem};
use crate::ty::Ty;

/// A condition that has been inferred. `None` if it wrote to a variable, which may undo its tests.
#[derive(Clone, Copy)]
pub(in crate::infer) struct Test(Option<NodeId>);

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(in crate::infer) fn condition(&mut self, id: NodeId) -> Test {
        let start = self.flow.mark();
        let ty = self.node(id);
        if !C::is_condition(&ty) {
            self.report(id, Problem::NotACondition(ty));
        }
        Test((!self.flow.was_written_since(start)).then_some(id))
    }

    /// Narrows variables to what they must be if the test came out as `outcome`.
    pub(in crate::infer) fn assume(&mut self, test: Test, outcome: bool) {
        if let Test(Some(condition)) = test {
            C::assume(self, condition, outcome);
        }
    }

    /// `a && b`, `a || b`
    pub(in crate::infer) fn short_circuit(&mut self, op: BinaryOp, lhs: NodeId, rhs: NodeId) -> Ty {
        let test = self.condition(lhs);
        self.perhaps(|this| {
            this.assume(test, op == BinaryOp::And);
            this.condition(rhs);
        });
        Ty::BOOL
    }

    /// Infers code that may be skipped.
    pub(in crate::infer) fn perhaps<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.flow.mark();
        let result = infer(self);
        let writes = self.flow.end_branch(start);
        self.flow.widen(writes.into_iter().flatten());
        result
    }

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
        let then_ty = C::then_branch(self, condition, |this| match otherwise {
            Some(_) => this.branch(then, expected),
            None => C::lone_body(this, then),
        });
        let then_writes = self.flow.end_branch(start);
        self.assume(test, false);
        let else_ty = otherwise.map_or(Ty::UNIT, |otherwise| self.branch(otherwise, expected));
        let else_writes = self.flow.end_branch(start);
        self.flow.merge(then_writes.into_iter().chain(else_writes));
        let first = Operand { node: then, ty: then_ty };
        let second = Operand { node: otherwise.unwrap_or(then), ty: else_ty };
        C::join(self, first, second)
    }

    pub(super) fn return_value(&mut self, id: NodeId, value: Option<NodeId>) -> Ty {
        let ty = C::returned_value(self, id, value);
        // A written result needs no inferring, so a new `return` changes no summary.
        if self.flow.is_reachable && self.result.is_unknown() {
            self.returned = self.returned.join(&ty);
        }
        self.diverge()
    }

    pub(in crate::infer) fn diverge(&mut self) -> Ty {
        self.effects += 1;
        self.flow.is_reachable = false;
        Ty::NEVER
    }
}
