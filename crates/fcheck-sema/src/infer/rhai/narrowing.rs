//! Conditions, and what a branch learns from `x == ()` and `type_of(x) == "..."`.

use fcheck_syntax::{BinaryOp, Literal, Node, NodeId, NodeList, UnaryOp};

use crate::finding::Problem;
use crate::infer::{Inferrer, VarFlags};
use crate::resolve::{Slot, chain_root};
use crate::ty::{Kinds, Ty};

/// How deep into a condition tests are looked for. Each link of a chain of `&&` looks again.
const MAX_TEST_DEPTH: u32 = 64;

/// A condition that has been inferred. `None` if it wrote to a variable, which may undo its tests.
#[derive(Clone, Copy)]
pub(in crate::infer) struct Test(Option<NodeId>);

impl Inferrer<'_> {
    pub(in crate::infer) fn condition(&mut self, id: NodeId) -> Test {
        let start = self.flow.mark();
        let ty = self.node(id);
        if !self.profile.typing.is_condition(&ty) {
            self.report(id, Problem::NotACondition(ty));
        }
        Test((!self.flow.was_written_since(start)).then_some(id))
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

    /// `a ?? b`
    pub(in crate::infer) fn coalesce(&mut self, lhs: NodeId, rhs: NodeId) -> Ty {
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
    pub(in crate::infer) fn perhaps<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.flow.mark();
        let result = infer(self);
        let path = self.flow.end_branch(start);
        self.flow.widen(path.into_iter().flatten());
        result
    }

    /// Narrows variables to what they must be if the test came out as `outcome`.
    pub(in crate::infer) fn assume(&mut self, test: Test, outcome: bool) {
        if let (Test(Some(id)), false) = (test, self.profile.typing.is_static()) {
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
            // Either side may have decided it.
            Node::Binary { op: BinaryOp::And | BinaryOp::Or, lhs, rhs } => {
                let start = self.flow.mark();
                let paths = [lhs, rhs].map(|side| {
                    self.assume_within(side, outcome, depth);
                    self.flow.end_branch(start)
                });
                self.flow.merge(paths.into_iter().flatten());
            }
            Node::Binary { op: op @ (BinaryOp::Equal | BinaryOp::NotEqual), lhs, rhs } => {
                let is_equal = outcome == (op == BinaryOp::Equal);
                self.assume_comparison(lhs, rhs, is_equal);
                self.assume_comparison(rhs, lhs, is_equal);
            }
            Node::Binary { op: BinaryOp::In | BinaryOp::NotIn, lhs, .. } => {
                self.distrust_tested(lhs)
            }
            Node::MethodCall { receiver, args, .. } => {
                self.distrust_tested(receiver);
                self.tree[args].iter().for_each(|&arg| self.distrust_tested(arg));
            }
            Node::Call { args, .. } => {
                self.tree[args].iter().for_each(|&arg| self.distrust_tested(arg))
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
        let allowed = if is_equal { kinds } else { !kinds };
        match (self.tree[place], self.variable_at(place)) {
            (_, Some(slot)) => self.flow.set(slot, self.flow.get(slot).narrowed(allowed)),
            (Node::Path(segments), None) => self.assume_export(segments, allowed),
            _ if kinds != Kinds::UNIT => self.distrust(place),
            _ => {}
        }
    }

    /// An export has no slot to narrow. So where a test of it cannot hold, its module is distrusted.
    fn assume_export(&mut self, segments: NodeList, allowed: Kinds) {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let export = self.module_variable(segments);
        self.is_muted = was_muted;
        if export.narrowed(allowed).is_never() {
            self.distrust_module(segments);
        }
    }

    fn distrust_module(&mut self, segments: NodeList) {
        if let Some(slot) = self.resolution.slot(self.tree[segments][0]) {
            let mut alias = self.flow.get(slot).clone();
            alias.flags |= VarFlags::DISTRUSTED;
            self.flow.set(slot, alias);
        }
    }

    /// The slot of `x`, `this` or `global::X`.
    fn variable_at(&self, place: NodeId) -> Option<Slot> {
        match self.tree[place] {
            Node::Name(_) | Node::This => self.resolution.slot(place),
            Node::Path(segments) => self.resolution.slot(*self.tree[segments].last()?),
            _ => None,
        }
    }

    /// The `x` of `type_of(x)` or `x.type_of()`.
    fn type_of_operand(&self, id: NodeId) -> Option<NodeId> {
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

    /// If `operand` is `type_of(x)`, distrusts `x`.
    pub(in crate::infer) fn distrust_tested(&mut self, operand: NodeId) {
        if let Some(place) = self.type_of_operand(operand) {
            self.distrust(place);
        }
    }

    /// The script branches on a place's type in a way that is not followed. Some branches are then
    /// dead, and what they do with the place is no fault.
    pub(in crate::infer) fn distrust(&mut self, place: NodeId) {
        let root = chain_root(self.tree, place);
        if let Some(slot) = self.variable_at(root) {
            let var = self.flow.get(slot);
            let ty = if root == place { Ty::UNKNOWN } else { var.ty.without_detail() };
            self.flow.set(slot, var.with(ty));
        } else if let Node::Path(segments) = self.tree[root] {
            self.distrust_module(segments);
        }
    }
}
