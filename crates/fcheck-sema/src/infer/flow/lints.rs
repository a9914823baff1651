//! Warnings about code that runs, but not as its author seems to think.

use fcheck_syntax::{BinaryOp, Node, NodeId};
use text_size::TextRange;

use crate::finding::{Continuation, Dropped, Operand, Problem};
use crate::infer::Inferrer;
use crate::profile::Discarded;
use crate::ty::{Declared, Kinds, Ty};

#[derive(Clone, Copy)]
pub(in crate::infer) struct UnitCall {
    pub(in crate::infer) node: NodeId,
    pub(in crate::infer) in_place: bool,
}

impl Inferrer<'_> {
    /// For a statement whose value nothing uses. A fault in it counts as an effect.
    pub(in crate::infer) fn lint_discarded_value(
        &mut self,
        statement: NodeId,
        ty: &Ty,
        had_effect: bool,
    ) {
        let node = self.tree[statement];
        let is_pointless = match self.profile.discarded {
            Discarded::WithoutEffect => {
                !had_effect && !matches!(node, Node::Break(_) | Node::Continue)
            }
            Discarded::WithKnownValue => !ty.is_unknown(),
        };
        // `+ tax(net)` has a call, but is no call for its effect.
        let starts_with_sign = self.profile.typing.is_static()
            && matches!(self.continuation(statement), Some(Continuation::Sign(_)));
        if !(is_pointless || starts_with_sign) || Kinds::UNIT.contains(ty.kinds()) {
            return;
        }
        let dropped = match (node, ty.declared()) {
            (_, Some(Declared::Fallible { .. })) => Dropped::Error,
            (_, Some(Declared::Function { .. })) => Dropped::Function,
            (Node::Call { .. } | Node::MethodCall { .. }, _) => Dropped::Result,
            (Node::Binary { op: BinaryOp::Equal, .. }, _) => Dropped::Comparison,
            _ => Dropped::Other,
        };
        self.report(statement, Problem::DiscardedValue(dropped));
    }

    /// For the `;` after the last statement of a block.
    pub(in crate::infer) fn lint_trailing_semicolon(
        &mut self,
        block: NodeId,
        last: NodeId,
        value: &Ty,
    ) {
        let Node::Block { semicolon: Some(offset), .. } = self.tree[block] else { return };
        let has_value = !Kinds::UNIT.contains(value.kinds());
        // In `fn f() void { measure(); }` the mismatch says all, and `value` is what was expected.
        let is_faulty = matches!(self.tree[last], Node::Broken { .. })
            || self.findings.last().is_some_and(|finding| {
                finding.range == self.tree.range(last)
                    && matches!(finding.problem, Problem::Mismatch { .. })
            });
        if is_faulty {
            return;
        }
        let range = TextRange::at(offset, 1.into());
        if has_value {
            self.report_at(range, Problem::TrailingSemicolon(value.clone()));
        } else if self.profile.lints_all_trailing_semicolons {
            self.report_at(range, Problem::NeedlessSemicolon);
        }
    }

    /// For each other `;` that separates nothing, as in `const a = 1;` on a line of its own.
    pub(in crate::infer) fn lint_needless_semicolons(&mut self) {
        for &offset in self.tree.needless_semicolons() {
            self.report_at(TextRange::at(offset, 1.into()), Problem::NeedlessSemicolon);
        }
    }

    /// For an expression whose value is used.
    pub(in crate::infer) fn lint_unit_value(&mut self, value: NodeId) {
        if let Some(UnitCall { in_place, .. }) = self.unit_call.take_if(|call| call.node == value)
            && let Node::Call { callee: name, .. } | Node::MethodCall { name, .. } =
                self.tree[value]
        {
            self.report(name, Problem::UnitValue { in_place });
        }
    }

    pub(in crate::infer) fn lint_constant_comparison(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        operands: [(NodeId, Ty); 2],
    ) {
        let (left, right) = (operands[0].1.kinds(), operands[1].1.kinds());
        let both = left | right;
        let can_be_equal =
            [Kinds::NUMBER, Kinds::TEXT, Kinds::RANGES].iter().any(|family| family.contains(both));
        if left != right
            && left.is_certain()
            && right.is_certain()
            && !can_be_equal
            && !both.intersects(Kinds::UNIT | Kinds::FOREIGN)
            && !self
                .host
                .global
                .operators
                .get(op.symbol())
                .is_some_and(|all| all.iter().any(|function| function.compares(left, right)))
        {
            let operands = operands.map(|(node, ty)| Operand { node, ty }).into();
            self.report(
                id,
                Problem::ConstantComparison { is_equal: op == BinaryOp::Equal, operands },
            );
        }
    }
}
