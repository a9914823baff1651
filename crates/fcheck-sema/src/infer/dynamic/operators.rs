//! Prefix and infix operators.

use fcheck_syntax::{BinaryOp, NodeId, UnaryOp};

use crate::finding::{Operand, Problem};
use crate::infer::Inferrer;
use crate::library;
use crate::ty::{Kinds, Ty};

impl Inferrer<'_> {
    pub(in crate::infer) fn unary(&mut self, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        let ty = self.value(operand);
        match library::unary(op, ty.kinds()) {
            _ if ty.is_never() => Ty::NEVER,
            _ if ty.is_unknown() && op != UnaryOp::Not => Ty::UNKNOWN,
            Kinds::NEVER => self.bad_operands(id, op.symbol(), false, [(operand, ty)]),
            result => result.into(),
        }
    }

    pub(in crate::infer) fn binary(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        lhs: NodeId,
        rhs: NodeId,
    ) -> Ty {
        match op {
            BinaryOp::And | BinaryOp::Or => return self.short_circuit(op, lhs, rhs),
            BinaryOp::Coalesce => return self.coalesce(lhs, rhs),
            _ => {}
        }
        let (left, right) = (self.value(lhs), self.value(rhs));
        if left.is_never() || right.is_never() {
            return Ty::NEVER;
        }
        let result = match op {
            BinaryOp::In | BinaryOp::NotIn => self.membership(id, op, &left, &right),
            _ if left.is_unknown() || right.is_unknown() => {
                self.with_unknown_operand(op, &left, &right)
            }
            _ => library::binary(op, left.kinds(), right.kinds()).into(),
        };
        if result.is_never() {
            return self.bad_operands(id, op.symbol(), false, [(lhs, left), (rhs, right)]);
        }
        if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            self.lint_constant_comparison(id, op, [(lhs, left), (rhs, right)]);
        }
        result
    }

    /// An unknown value may be of a host's type, with operators of its own.
    fn with_unknown_operand(&mut self, op: BinaryOp, left: &Ty, right: &Ty) -> Ty {
        match op {
            _ if op.is_comparison() => Ty::BOOL,
            BinaryOp::Range => Kinds::RANGE.into(),
            BinaryOp::RangeInclusive => Kinds::INCLUSIVE_RANGE.into(),
            BinaryOp::Add
                if left.is_only(Kinds::STRING) || (self.strict && right.is_only(Kinds::STRING)) =>
            {
                Kinds::STRING.into()
            }
            // Hosts like to give these a meaning with an effect, such as sending or connecting.
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight | BinaryOp::BitOr => {
                self.effects += 1;
                Ty::UNKNOWN
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// `a in b` calls `contains(b, a)`, which the script may define.
    fn membership(&mut self, id: NodeId, op: BinaryOp, item: &Ty, container: &Ty) -> Ty {
        if let Some(result) = self.script_result(id) {
            self.effects += 1;
            return if op == BinaryOp::In && !result.is_never() { result } else { Ty::BOOL };
        }
        let args = [container.kinds(), item.kinds()];
        let fits = container.is_unknown()
            || (item.is_unknown() && !self.strict)
            || library::functions("contains").iter().any(|overload| overload.accepts(&args));
        if fits { Ty::BOOL } else { Ty::NEVER }
    }

    /// What `target` holds after `target op= value`.
    pub(in crate::infer) fn compound(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        target: (NodeId, Ty),
        value: (NodeId, Ty),
    ) -> Ty {
        let (old, new) = (&target.1, &value.1);
        if old.is_never() || new.is_never() || old.is_unknown() {
            return Ty::UNKNOWN;
        }
        // Whatever is added to a string or an array, it stays one.
        let absorbs = op == BinaryOp::Add && old.is_only(Kinds::STRING | Kinds::ARRAY);
        if new.is_unknown() {
            return if absorbs { old.without_detail() } else { Ty::UNKNOWN };
        }
        if absorbs && old.is_only(Kinds::ARRAY) {
            let appended = if new.may_be(Kinds::ARRAY) { new.contents() } else { Ty::NEVER };
            return old.with_element(&appended.join(&new.narrowed(!Kinds::ARRAY)));
        }
        match library::compound(op, old.kinds(), new.kinds()) {
            Kinds::NEVER => self.bad_operands(id, op.symbol(), true, [target, value]),
            result => result.into(),
        }
    }

    pub(in crate::infer) fn bad_operands<const N: usize>(
        &mut self,
        id: NodeId,
        operator: &'static str,
        is_assignment: bool,
        operands: [(NodeId, Ty); N],
    ) -> Ty {
        let operands = operands.map(|(node, ty)| Operand { node, ty }).into();
        self.fail(id, Problem::BadOperands { operator, is_assignment, operands })
    }
}
