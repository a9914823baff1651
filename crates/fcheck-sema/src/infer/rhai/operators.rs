//! Prefix and infix operators.

use fcheck_syntax::{BinaryOp, NodeId, UnaryOp};

use crate::finding::{Operand, Problem};
use crate::infer::Inferrer;
use crate::ty::{Kinds, Ty};
use crate::{host, library};

impl Inferrer<'_> {
    pub(in crate::infer) fn unary(&mut self, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        let ty = self.value(operand);
        match library::unary(op, ty.kinds()) {
            _ if ty.is_never() => Ty::NEVER,
            _ if ty.is_unknown() && op != UnaryOp::Not => Ty::UNKNOWN,
            result if result.is_empty() || ty.host_type().is_some() => {
                let result =
                    self.host_operator(op.symbol(), std::slice::from_ref(&ty)).join(&result.into());
                if result.is_never() {
                    self.bad_operands(id, op.symbol(), false, [(operand, ty)])
                } else {
                    result
                }
            }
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
        let (left, right) = if matches!(op, BinaryOp::In | BinaryOp::NotIn) {
            // It is the call `contains(rhs, lhs)`.
            let start = self.flow.mark();
            let (mut right, left) = (self.value(rhs), self.value(lhs));
            self.read_last(rhs, &mut right, start);
            (left, right)
        } else {
            (self.value(lhs), self.value(rhs))
        };
        if left.is_never() || right.is_never() {
            return Ty::NEVER;
        }
        let result = match op {
            BinaryOp::In | BinaryOp::NotIn => self.membership(id, op, &left, &right),
            _ if left.is_unknown() || right.is_unknown() => {
                self.with_unknown_operand(op, &left, &right)
            }
            _ => match library::binary(op, left.kinds(), right.kinds()) {
                result
                    if result.is_empty()
                        || (left.kinds() | right.kinds()).contains(Kinds::FOREIGN) =>
                {
                    self.beyond_the_library(op, [left.clone(), right.clone()]).join(&result.into())
                }
                result => result.into(),
            },
        };
        if result.is_never() {
            return self.bad_operands(id, op.symbol(), false, [(lhs, left), (rhs, right)]);
        }
        if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            self.lint_constant_comparison(id, op, [(lhs, left), (rhs, right)]);
        }
        result
    }

    /// What the host's operators give, or else the engine's rules for any type; `never` if neither.
    fn beyond_the_library(&mut self, op: BinaryOp, operands: [Ty; 2]) -> Ty {
        let result = self.host_operator(op.symbol(), &operands);
        let [left, right] = operands.map(|operand| (operand.host_type().cloned(), operand));
        match op {
            _ if !result.is_never() || (left.0.is_none() && right.0.is_none()) => result,
            // Values of unlike types are unequal, and two of one type need the operator.
            _ if op.is_comparison() && (left.0 != right.0 || !left.1.is_only(Kinds::FOREIGN)) => {
                Ty::BOOL
            }
            BinaryOp::Add if left.1.may_be(Kinds::STRING) || right.1.may_be(Kinds::STRING) => {
                Kinds::STRING.into()
            }
            _ => Ty::NEVER,
        }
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
            || host::result_of(
                &self.host.global.functions,
                "contains",
                &[container.clone(), item.clone()],
            )
            .is_some()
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
            result if result.is_empty() || (old.kinds() | new.kinds()).contains(Kinds::FOREIGN) => {
                let operands = [old.clone(), new.clone()];
                let is_in_place =
                    !self.host_operator(&format!("{}=", op.symbol()), &operands).is_never();
                let of_host = if is_in_place || absorbs {
                    old.without_detail()
                } else {
                    self.beyond_the_library(op, operands)
                };
                match of_host.join(&result.into()) {
                    result if result.is_never() => {
                        self.bad_operands(id, op.symbol(), true, [target, value])
                    }
                    result => result,
                }
            }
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
