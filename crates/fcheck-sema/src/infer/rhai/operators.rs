//! Prefix and infix operators.

use fcheck_host::Form;
use fcheck_syntax::{BinaryOp, NodeId, UnaryOp};

use super::Inferrer;
use crate::finding::{Operand, Operator, Problem};
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};
use crate::{host, library};

impl Inferrer<'_> {
    pub(super) fn unary(&mut self, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        let ty = self.value(operand);
        if ty.is_never() {
            return Ty::NEVER;
        }
        if ty.is_unknown() && op != UnaryOp::Not {
            return Ty::UNKNOWN;
        }
        let mut result = Ty::from(library::unary(op, ty.kinds()));
        if result.is_never() || ty.has_host_type() {
            result = result.join(&self.host_operator(op.symbol(), std::slice::from_ref(&ty)));
        }
        if result.is_never() {
            return self.bad_operands(id, Operator::Unary(op), [Operand { node: operand, ty }]);
        }
        result
    }

    pub(super) fn binary(&mut self, id: NodeId, op: BinaryOp, lhs: NodeId, rhs: NodeId) -> Ty {
        let is_membership = matches!(op, BinaryOp::In | BinaryOp::NotIn);
        let (left, right) = match op {
            BinaryOp::And | BinaryOp::Or => return self.short_circuit(op, lhs, rhs),
            BinaryOp::Coalesce => return self.coalesce(lhs, rhs),
            // `a in b` is the call `contains(b, a)`.
            _ if is_membership => {
                let start = self.flow.mark();
                let mut right = self.value(rhs);
                let left = self.value(lhs);
                self.read_last(rhs, &mut right, start);
                (left, right)
            }
            _ => (self.value(lhs), self.value(rhs)),
        };
        if left.is_never() || right.is_never() {
            return Ty::NEVER;
        }
        let result = if is_membership {
            self.membership(id, op, &left, &right)
        } else if left.is_unknown() || right.is_unknown() {
            self.with_unknown_operand(op, &left, &right)
        } else {
            self.with_known_operands(op, &left, &right)
        };
        let operands = [Operand { node: lhs, ty: left }, Operand { node: rhs, ty: right }];
        if result.is_never() {
            return self.bad_operands(id, Operator::Binary(op), operands);
        }
        if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            self.lint_constant_comparison(id, op, operands);
        }
        result
    }

    fn with_known_operands(&mut self, op: BinaryOp, left: &Ty, right: &Ty) -> Ty {
        let standard = Ty::from(library::binary(op, left.kinds(), right.kinds()));
        if standard.is_never() || left.may_be(Kinds::FOREIGN) || right.may_be(Kinds::FOREIGN) {
            return self.beyond_the_library(op, left, right).join(&standard);
        }
        // `op /(int, int) -> float` replaces the built-in one if the host turns fast operators off.
        if self.checker.host.traits.overloads_standard_operators {
            let overloads = self.checker.host.overloads(Form::Operator, op.symbol()).iter();
            let replacing = overloads
                .filter(|it| it.compares(left.kinds(), right.kinds()) && !it.result.is_unknown());
            return replacing.fold(standard, |all, function| all.join(&function.result));
        }
        standard
    }

    /// What the host's operators give, or else the engine's rules for any type; `never` if neither.
    fn beyond_the_library(&mut self, op: BinaryOp, left: &Ty, right: &Ty) -> Ty {
        let of_host = self.host_operator(op.symbol(), &[left.clone(), right.clone()]);
        if !of_host.is_never() || (!left.has_host_type() && !right.has_host_type()) {
            return of_host;
        }
        // `door == 1` is just `false`, but `door == door` needs the operator.
        let are_of_one_type = left.is_only(Kinds::FOREIGN)
            && left.host_type().is_some()
            && left.host_type() == right.host_type();
        match op {
            _ if op.is_comparison() && !are_of_one_type => Ty::BOOL,
            BinaryOp::Add if left.may_be(Kinds::STRING) || right.may_be(Kinds::STRING) => {
                Kinds::STRING.into()
            }
            _ => Ty::NEVER,
        }
    }

    /// An unknown value may be of a host's type, with operators of its own.
    fn with_unknown_operand(&mut self, op: BinaryOp, left: &Ty, right: &Ty) -> Ty {
        let is_concatenation =
            left.is_only(Kinds::STRING) || (self.checker.is_strict && right.is_only(Kinds::STRING));
        match op {
            _ if op.is_comparison() => Ty::BOOL,
            BinaryOp::Range => Kinds::RANGE.into(),
            BinaryOp::RangeInclusive => Kinds::INCLUSIVE_RANGE.into(),
            BinaryOp::Add if is_concatenation => Kinds::STRING.into(),
            // Hosts like to give these an effect, as in `source >> filter;`.
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight | BinaryOp::BitOr => {
                self.effects += 1;
                Ty::UNKNOWN
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// `item in container`. The script may define the `contains` that this calls.
    fn membership(&mut self, id: NodeId, op: BinaryOp, item: &Ty, container: &Ty) -> Ty {
        let contains = SpecialFunction::Contains.name();
        if let Some(result) = self.script_call(id, contains, 2) {
            self.effects += 1;
            return if op == BinaryOp::In && !result.is_never() { result } else { Ty::BOOL };
        }
        let kinds = [container.kinds(), item.kinds()];
        let of_host = self.checker.host.overloads(Form::Call, contains);
        let fits = container.is_unknown()
            || (item.is_unknown() && !self.checker.is_strict)
            || library::functions(contains).iter().any(|overload| overload.accepts(&kinds))
            || host::result_of(of_host, &[container.clone(), item.clone()]).is_some();
        if fits { Ty::BOOL } else { Ty::NEVER }
    }

    /// What `target` holds after `target op= value`.
    pub(super) fn compound(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        target: Operand,
        value: Operand,
    ) -> Ty {
        let old = &target.ty;
        let new = &value.ty;
        if old.is_unknown_or_never() || new.is_never() {
            return Ty::UNKNOWN;
        }
        // Whatever is added to a string or an array, it stays one.
        let absorbs = op == BinaryOp::Add && old.is_only(Kinds::STRING | Kinds::ARRAY);
        if new.is_unknown() {
            return if absorbs { old.without_contents() } else { Ty::UNKNOWN };
        }
        // `list += [1]` appends, and `list += 1` pushes.
        if absorbs && old.is_only(Kinds::ARRAY) {
            let appended = if new.may_be(Kinds::ARRAY) { new.items().clone() } else { Ty::NEVER };
            return old.with_item(&appended.join(&new.narrowed(!Kinds::ARRAY)));
        }
        let mut result = Ty::from(library::compound(op, old.kinds(), new.kinds()));
        if result.is_never() || old.may_be(Kinds::FOREIGN) || new.may_be(Kinds::FOREIGN) {
            let symbol = format!("{}=", op.symbol());
            let is_in_place = !self.host_operator(&symbol, &[old.clone(), new.clone()]).is_never();
            let of_host = if is_in_place || absorbs {
                old.without_contents()
            } else {
                self.beyond_the_library(op, old, new)
            };
            result = of_host.join(&result);
        }
        if result.is_never() {
            return self.bad_operands(id, Operator::Assignment(op), [target, value]);
        }
        result
    }

    fn bad_operands<const N: usize>(
        &mut self,
        id: NodeId,
        operator: Operator,
        operands: [Operand; N],
    ) -> Ty {
        self.fail(id, Problem::BadOperands { operator, operands: operands.into(), contract: None })
    }
}
