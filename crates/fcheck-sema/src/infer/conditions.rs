//! Conditions, and what a branch learns from `x == ()` and `type_of(x) == "..."`.

use fcheck_syntax::{BinaryOp, Literal, Node, NodeId, UnaryOp};

use super::Inferrer;
use crate::finding::Problem;
use crate::resolve::chain_root;
use crate::ty::{Kinds, Ty};

/// How deep into a condition tests are looked for. Each link of a chain of `&&` looks again.
const MAX_TEST_DEPTH: u32 = 64;

/// A condition that has been inferred. `None` if it wrote to a variable, which may undo its tests.
#[derive(Clone, Copy)]
pub(super) struct Test(Option<NodeId>);

impl Inferrer<'_> {
    pub(super) fn condition(&mut self, id: NodeId) -> Test {
        let start = self.flow.mark();
        let ty = self.node(id);
        if !self.rules.typing.is_condition(&ty) {
            self.report(id, Problem::NotACondition(ty));
        }
        Test((!self.flow.was_written_since(start)).then_some(id))
    }

    /// `a && b`, `a || b`
    pub(super) fn short_circuit(&mut self, op: BinaryOp, lhs: NodeId, rhs: NodeId) -> Ty {
        let test = self.condition(lhs);
        self.perhaps(|this| {
            this.assume(test, op == BinaryOp::And);
            this.condition(rhs);
        });
        Ty::BOOL
    }

    /// `a ?? b`
    pub(super) fn coalesce(&mut self, lhs: NodeId, rhs: NodeId) -> Ty {
        let first = self.value(lhs);
        let second = self.perhaps(|this| this.value(rhs));
        match first.narrowed(!Kinds::UNIT) {
            // A fallback that diverges guards against a `()` that the author does not expect.
            present if present.is_never() && second.is_never() && self.flow.is_reachable => {
                Ty::UNKNOWN
            }
            present if first.may_be(Kinds::UNIT) => present.join(&second),
            present => present,
        }
    }

    /// Infers code that may be skipped.
    pub(super) fn perhaps<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.flow.mark();
        let result = infer(self);
        let path = self.flow.end_branch(start);
        self.flow.widen(path.into_iter().flatten());
        result
    }

    /// Narrows variables to what they must be if the test came out as `outcome`.
    pub(super) fn assume(&mut self, test: Test, outcome: bool) {
        if let (Test(Some(id)), false) = (test, self.rules.typing.is_static()) {
            self.assume_within(id, outcome, MAX_TEST_DEPTH);
        }
    }

    fn assume_within(&mut self, id: NodeId, outcome: bool, depth: u32) {
        let Some(depth) = depth.checked_sub(1) else { return };
        match self.tree[id] {
            Node::Unary { op: UnaryOp::Not, operand } => {
                self.assume_within(operand, !outcome, depth)
            }
            Node::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), lhs, rhs }
                if outcome == (op == BinaryOp::And) =>
            {
                [lhs, rhs].into_iter().for_each(|side| self.assume_within(side, outcome, depth));
            }
            Node::Binary { op: op @ (BinaryOp::Equal | BinaryOp::NotEqual), lhs, rhs } => {
                let is_equal = outcome == (op == BinaryOp::Equal);
                self.assume_comparison(lhs, rhs, is_equal);
                self.assume_comparison(rhs, lhs, is_equal);
            }
            _ => {}
        }
    }

    fn assume_comparison(&mut self, subject: NodeId, literal: NodeId, is_equal: bool) {
        let (place, kinds) = match (self.tree[literal], self.type_of_operand(subject)) {
            (Node::Literal(Literal::Unit), _) => (subject, Kinds::UNIT),
            (_, Some(place)) => match self.tree.plain_string(literal) {
                Some(name) => (place, Kinds::of_type_name(name)),
                None => return self.distrust(place),
            },
            _ => return,
        };
        match (self.tree[place], self.resolution.slot(place)) {
            (Node::Name(_) | Node::This, Some(slot)) => {
                let kinds = if is_equal { kinds } else { !kinds };
                self.flow.set(slot, self.flow.get(slot).narrowed(kinds));
            }
            _ if kinds != Kinds::UNIT => self.distrust(place),
            _ => {}
        }
    }

    /// The `x` of `type_of(x)` or `x.type_of()`.
    pub(super) fn type_of_operand(&self, id: NodeId) -> Option<NodeId> {
        let tree = self.tree;
        match tree[id] {
            Node::Call { callee, args, .. } if tree.name(callee) == "type_of" => {
                tree[args].first().copied()
            }
            Node::MethodCall { receiver, name, .. } if tree.name(name) == "type_of" => {
                Some(receiver)
            }
            _ => None,
        }
    }

    /// The script branches on a place's type in a way that is not followed. Some branches are then
    /// dead, and what they do with the place is no fault.
    pub(super) fn distrust(&mut self, place: NodeId) {
        let root = chain_root(self.tree, place);
        if let (Node::Name(_) | Node::This, Some(slot)) =
            (self.tree[root], self.resolution.slot(root))
        {
            let var = self.flow.get(slot);
            self.flow.set(
                slot,
                var.with(if root == place { Ty::UNKNOWN } else { var.ty.without_detail() }),
            );
        }
    }
}
