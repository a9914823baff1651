//! Operators on declared types. Any that is not built in goes through a contract, and is `?`.

use fcheck_syntax::{BinaryOp, Node, NodeId, UnaryOp};

use super::Inferrer;
use crate::finding::{Operand, Operator, Problem};
use crate::ty::{Declared, IntValue, Ty};

/// A union of more cases is `?`. Each holds its own copy of them, so a chain would be quadratic.
const MAX_UNION_CASES: usize = 256;

impl Inferrer<'_> {
    pub(super) fn prefix(&mut self, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        match op {
            UnaryOp::Dereference | UnaryOp::Unwrap => self.place(id).ty,
            UnaryOp::AddressOf => {
                let place = self.place(operand);
                if place.ty.is_unknown_or_never() {
                    return place.ty;
                }
                Declared::Pointer {
                    constant: place.refusal.is_some(),
                    to: super::settled(&place.ty),
                }
                .into()
            }
            UnaryOp::Not => {
                self.condition(operand);
                Ty::BOOL
            }
            UnaryOp::Try => self.try_value(id, operand),
            UnaryOp::Comptime => self.value(operand).evaluated(),
            UnaryOp::Negate | UnaryOp::Plus => match self.value(operand) {
                ty if op == UnaryOp::Negate && ty.is_integer() => {
                    ty.with_value(fold(BinaryOp::Subtract, IntValue::Known(0), ty.int_value()))
                }
                ty if ty.is_number() || ty.is_unknown_or_never() => ty,
                ty if is_struct(&ty) => Ty::UNKNOWN,
                ty => self.lacks_operator(id, Operator::Unary(op), Some("Neg"), [(operand, ty)]),
            },
        }
    }

    pub(super) fn infix(&mut self, id: NodeId, op: BinaryOp, lhs: NodeId, rhs: NodeId) -> Ty {
        let (left, right) = match op {
            BinaryOp::And | BinaryOp::Or => return self.short_circuit(op, lhs, rhs),
            BinaryOp::Coalesce => return self.or_else(lhs, rhs, &Ty::UNKNOWN),
            _ => self.operands(lhs, rhs),
        };
        if left.is_never() || right.is_never() {
            return Ty::NEVER;
        }
        let is_open = left.is_unknown() || right.is_unknown() || is_struct(&left);
        let result = match (op, left.declared(), right.declared()) {
            _ if is_open => Some(if op.is_comparison() { Ty::BOOL } else { Ty::UNKNOWN }),
            (BinaryOp::BitOr, Some(Declared::Type(first)), Some(Declared::Type(second))) => {
                Some(self.union([(lhs, first), (rhs, second)]))
            }
            (BinaryOp::BitAnd, Some(Declared::Type(_)), Some(Declared::Type(_))) => {
                Some(Declared::Type(Ty::UNKNOWN).into())
            }
            (BinaryOp::BitOr | BinaryOp::BitAnd, ..) => None,
            _ if left.is_number() && right.is_number() => self.arithmetic(op, &left, &right),
            (BinaryOp::Equal | BinaryOp::NotEqual, ..) => {
                self.common(&left, &right).map(|_| Ty::BOOL)
            }
            _ => None,
        };
        result.unwrap_or_else(|| {
            self.lacks_operator(
                id,
                Operator::Binary(op),
                contract_of(op),
                [(lhs, left), (rhs, right)],
            )
        })
    }

    /// A `.name` on either side is a case of the other side's type.
    fn operands(&mut self, lhs: NodeId, rhs: NodeId) -> (Ty, Ty) {
        match (self.tree[lhs], self.tree[rhs]) {
            _ if self.needs_expected_type(lhs) && self.needs_expected_type(rhs) => {
                (self.standalone(lhs), self.value(rhs))
            }
            (_, Node::Shorthand(_)) => {
                let left = self.value(lhs);
                let right = self.check(rhs, &left);
                (left, right)
            }
            (Node::Shorthand(_), _) => {
                let right = self.value(rhs);
                (self.check(lhs, &right), right)
            }
            _ => (self.value(lhs), self.value(rhs)),
        }
    }

    /// No built-in operator takes these operands. An impl of `contract` may.
    fn lacks_operator<const N: usize>(
        &mut self,
        id: NodeId,
        operator: Operator,
        contract: Option<&'static str>,
        operands: [(NodeId, Ty); N],
    ) -> Ty {
        let operands = operands.map(|(node, ty)| Operand { node, ty }).into();
        self.fail(id, Problem::BadOperands { operator, operands, contract })
    }

    fn arithmetic(&self, op: BinaryOp, left: &Ty, right: &Ty) -> Option<Ty> {
        let mixes =
            self.profile.default_integer.is_none() && left.is_integer() && right.is_integer();
        let common = self.common(left, right).or(mixes.then_some(Ty::UNKNOWN))?.without_value();
        // Where literals have a default type, nothing else is known at compile time.
        let is_defaulted = self.profile.default_integer.is_some()
            && matches!(common.declared(), Some(Declared::Int(..)));
        Some(match op {
            _ if op.is_comparison() => Ty::BOOL,
            BinaryOp::Range | BinaryOp::RangeInclusive => {
                Declared::Range { is_inclusive: op == BinaryOp::RangeInclusive, of: common }.into()
            }
            _ if is_defaulted => common,
            _ => common.with_value(fold(op, left.int_value(), right.int_value())),
        })
    }

    /// `A | B`, of two enums or two error sets.
    fn union(&mut self, members: [(NodeId, &Ty); 2]) -> Ty {
        let is_unitable = |ty: &Ty| {
            ty.is_unknown_or_never()
                || matches!(
                    ty.declared(),
                    Some(Declared::Cases { .. } | Declared::AnyError | Declared::Type(_))
                )
        };
        if let Some((node, ty)) = members.into_iter().find(|member| !is_unitable(member.1)) {
            return self.fail(node, Problem::NotUnitable(ty.clone()));
        }
        let [(_, first), (node, second)] = members;
        let (
            Some(Declared::Cases { name, are_errors, cases }),
            Some(Declared::Cases { name: other_name, are_errors: others_are, cases: others }),
        ) = (first.declared(), second.declared())
        else {
            return Declared::Type(Ty::UNKNOWN).into();
        };
        if are_errors != others_are {
            return self.fail(node, Problem::NotUnitable(second.clone()));
        }
        if cases.len() + others.len() > MAX_UNION_CASES {
            return Declared::Type(Ty::UNKNOWN).into();
        }
        let mut cases = [&cases[..], others].concat();
        cases.sort();
        cases.dedup();
        // A long chain of unions must not make ever longer names.
        let name = if name.len() + other_name.len() < 120 {
            format!("{name} | {other_name}").into()
        } else {
            name.clone()
        };
        let union = Declared::Cases { name, are_errors: *are_errors, cases: cases.into() };
        Declared::Type(union.into()).into()
    }
}

fn fold(op: BinaryOp, left: IntValue, right: IntValue) -> IntValue {
    let folded = match (left, right) {
        (IntValue::Runtime, _) | (_, IntValue::Runtime) => return IntValue::Runtime,
        (IntValue::Known(a), IntValue::Known(b)) => match op {
            BinaryOp::Add => a.checked_add(b),
            BinaryOp::Subtract => a.checked_sub(b),
            BinaryOp::Multiply => a.checked_mul(b),
            BinaryOp::Divide => a.checked_div(b),
            _ => a.checked_rem(b),
        },
        _ => None,
    };
    folded.map_or(IntValue::Comptime, IntValue::Known)
}

/// The contract through which a type gets an operator.
fn contract_of(op: BinaryOp) -> Option<&'static str> {
    Some(match op {
        BinaryOp::Add => "Add",
        BinaryOp::Subtract => "Sub",
        BinaryOp::Multiply => "Mul",
        BinaryOp::Divide => "Div",
        BinaryOp::Remainder => "Rem",
        BinaryOp::Equal | BinaryOp::NotEqual => "PartialEq",
        _ if op.is_comparison() => "PartialOrd",
        _ => return None,
    })
}

fn is_struct(ty: &Ty) -> bool {
    matches!(ty.declared(), Some(Declared::Struct(_)))
}
