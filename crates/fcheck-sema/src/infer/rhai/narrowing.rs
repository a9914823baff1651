//! What a branch learns from `x == ()` and `type_of(x) == "..."`.

use fcheck_syntax::{BinaryOp, Literal, Node, NodeId, NodeList, UnaryOp};

use super::Inferrer;
use crate::infer::flow::VarFlags;
use crate::resolve::Slot;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

/// How deep into a condition tests are looked for. Each link of a chain of `&&` looks again.
const MAX_TEST_DEPTH: u32 = 64;

impl Inferrer<'_> {
    /// Narrows variables to what they must be if the condition came out as `outcome`.
    pub(super) fn narrow(&mut self, condition: NodeId, outcome: bool) {
        self.narrow_within(condition, outcome, MAX_TEST_DEPTH);
    }

    fn narrow_within(&mut self, id: NodeId, outcome: bool, depth: u32) {
        let Some(depth) = depth.checked_sub(1) else { return };
        match self.tree[id] {
            Node::Unary { op: UnaryOp::Not, operand } => {
                self.narrow_within(operand, !outcome, depth);
            }
            // `a && b` is true, or `a || b` is false: so is each side.
            Node::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), lhs, rhs }
                if outcome == (op == BinaryOp::And) =>
            {
                self.narrow_within(lhs, outcome, depth);
                self.narrow_within(rhs, outcome, depth);
            }
            // Either side may have decided it.
            Node::Binary { op: BinaryOp::And | BinaryOp::Or, lhs, rhs } => {
                let start = self.flow.mark();
                self.narrow_within(lhs, outcome, depth);
                let by_left = self.flow.end_branch(start);
                self.narrow_within(rhs, outcome, depth);
                let by_right = self.flow.end_branch(start);
                self.flow.merge(by_left.into_iter().chain(by_right));
            }
            Node::Binary { op: op @ (BinaryOp::Equal | BinaryOp::NotEqual), lhs, rhs } => {
                let is_equal = outcome == (op == BinaryOp::Equal);
                self.narrow_by_comparison(lhs, rhs, is_equal);
                self.narrow_by_comparison(rhs, lhs, is_equal);
            }
            Node::Binary { op: BinaryOp::In | BinaryOp::NotIn, lhs, .. } => {
                self.widen_if_type_tested(lhs);
            }
            Node::MethodCall { receiver, args, .. } => {
                self.widen_if_type_tested(receiver);
                self.widen_tested_arguments(args);
            }
            Node::Call { args, .. } => self.widen_tested_arguments(args),
            _ => {}
        }
    }

    fn narrow_by_comparison(&mut self, subject: NodeId, literal: NodeId, is_equal: bool) {
        let (place, kinds) = match (self.tree[literal], self.type_of_operand(subject)) {
            (Node::Literal(Literal::Unit), _) => (subject, Kinds::UNIT),
            (_, Some(place)) => match self.tree.plain_string(literal) {
                Some(name) => (place, Kinds::of_type_name(name)),
                None => return self.widen_to_unknown(place),
            },
            _ => return,
        };
        let allowed = if is_equal { kinds } else { !kinds };
        match (self.tree[place], self.variable_at(place)) {
            (_, Some(slot)) => self.flow.set(slot, self.flow.get(slot).narrowed(allowed)),
            (Node::Path(segments), None) => self.narrow_export(segments, allowed),
            _ if kinds != Kinds::UNIT => self.widen_to_unknown(place),
            _ => {}
        }
    }

    /// `cfg::LIMIT` has no slot to narrow. So where a test of it cannot hold, all of `cfg`'s
    /// variables become `?`.
    fn narrow_export(&mut self, segments: NodeList, allowed: Kinds) {
        let export = self.muted(|this| this.module_variable(segments));
        if export.narrowed(allowed).is_never() {
            self.widen_exports(segments);
        }
    }

    fn widen_exports(&mut self, segments: NodeList) {
        if let Some(slot) = self.resolution.slot(self.tree[segments][0]) {
            let mut alias = self.flow.get(slot).clone();
            alias.flags |= VarFlags::EXPORTS_UNKNOWN;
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
        let is_type_of = |name| SpecialFunction::TypeOf.is_named(tree.name(name));
        match tree[id] {
            Node::Call { callee, args, .. } if is_type_of(callee) => tree[args].first().copied(),
            Node::MethodCall { receiver, name, .. } if is_type_of(name) => Some(receiver),
            _ => None,
        }
    }

    fn widen_tested_arguments(&mut self, args: NodeList) {
        for &arg in &self.tree[args] {
            self.widen_if_type_tested(arg);
        }
    }

    /// If `operand` is `type_of(x)`, makes `x` unknown.
    pub(super) fn widen_if_type_tested(&mut self, operand: NodeId) {
        if let Some(place) = self.type_of_operand(operand) {
            self.widen_to_unknown(place);
        }
    }

    /// For a test that is not followed, such as `type_of(x) in ["map", "array"]`. Some branches are
    /// then dead, and what they do with the place is no fault.
    pub(super) fn widen_to_unknown(&mut self, place: NodeId) {
        let root = self.tree.chain_root(place);
        if let Some(slot) = self.variable_at(root) {
            let var = self.flow.get(slot);
            let ty = if root == place { Ty::UNKNOWN } else { var.ty().without_contents() };
            self.flow.set(slot, var.with(ty));
        } else if let Node::Path(segments) = self.tree[root] {
            self.widen_exports(segments);
        }
    }
}
