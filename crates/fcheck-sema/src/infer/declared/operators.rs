//! Operators on declared types. Those on a struct go through its contracts, and are `?`.

use fcheck_syntax::{BinaryOp, Node, NodeId, UnaryOp};

use crate::finding::{Needed, Problem};
use crate::infer::Inferrer;
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    pub(super) fn prefix(&mut self, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        match op {
            UnaryOp::Dereference | UnaryOp::Unwrap => self.place(id).ty,
            UnaryOp::AddressOf => {
                let place = self.place(operand);
                if place.ty.is_moot() {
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
            UnaryOp::Negate | UnaryOp::Plus => match self.value(operand) {
                ty if let (UnaryOp::Negate, Some(&Declared::IntConstant(value))) =
                    (op, ty.declared()) =>
                {
                    Declared::IntConstant(value.map(i128::saturating_neg)).into()
                }
                ty if op == UnaryOp::Negate && ty.is_number() => ty.without_value(),
                ty if ty.is_number() || ty.is_moot() => ty,
                ty if is_struct(&ty) => Ty::UNKNOWN,
                ty => self.bad_operands(id, op.symbol(), false, [(operand, ty)]),
            },
        }
    }

    pub(super) fn infix(&mut self, id: NodeId, op: BinaryOp, lhs: NodeId, rhs: NodeId) -> Ty {
        match op {
            BinaryOp::And | BinaryOp::Or => return self.short_circuit(op, lhs, rhs),
            BinaryOp::Coalesce => {
                let optional = self.value(lhs);
                let payload = self.payload_of(lhs, optional);
                return self.fallback(rhs, payload);
            }
            _ => {}
        }
        let left = self.value(lhs);
        let right = if matches!(self.tree[rhs], Node::Shorthand(_)) {
            self.check(rhs, &left)
        } else {
            self.value(rhs)
        };
        if left.is_never() || right.is_never() {
            return Ty::NEVER;
        }
        let is_open = left.is_unknown() || right.is_unknown() || is_struct(&left);
        let result = match op {
            _ if is_open => Some(if op.is_comparison() { Ty::BOOL } else { Ty::UNKNOWN }),
            BinaryOp::BitOr | BinaryOp::BitAnd => combined_types(op, &left, &right),
            BinaryOp::Equal | BinaryOp::NotEqual if !left.is_number() || !right.is_number() => {
                self.common(&left, &right).map(|_| Ty::BOOL)
            }
            _ if left.is_number() && right.is_number() => self.arithmetic(op, &left, &right),
            _ => None,
        };
        result.unwrap_or_else(|| {
            self.bad_operands(id, op.symbol(), false, [(lhs, left), (rhs, right)])
        })
    }

    fn arithmetic(&self, op: BinaryOp, left: &Ty, right: &Ty) -> Option<Ty> {
        let mixes = self.rules.default_integer.is_none() && left.is_integer() && right.is_integer();
        let common = self.common(left, right).or(mixes.then_some(Ty::UNKNOWN))?.without_value();
        Some(match (op, common.declared()) {
            _ if op.is_comparison() => Ty::BOOL,
            (BinaryOp::Range | BinaryOp::RangeInclusive, _) => Declared::Range(common).into(),
            (_, Some(Declared::IntConstant(_))) => {
                let folded =
                    left.known_integer().zip(right.known_integer()).and_then(|(a, b)| match op {
                        BinaryOp::Add => a.checked_add(b),
                        BinaryOp::Subtract => a.checked_sub(b),
                        BinaryOp::Multiply => a.checked_mul(b),
                        BinaryOp::Divide => a.checked_div(b),
                        _ => a.checked_rem(b),
                    });
                Declared::IntConstant(folded).into()
            }
            _ => common,
        })
    }

    /// What an optional holds.
    pub(super) fn payload_of(&mut self, node: NodeId, optional: Ty) -> Ty {
        match optional.declared() {
            Some(Declared::Optional(payload)) => payload.clone(),
            Some(Declared::Null) => Ty::UNKNOWN,
            _ if optional.is_moot() => Ty::UNKNOWN,
            _ => self.fail(node, Problem::NotA { needed: Needed::Optional, found: optional }),
        }
    }

    /// The value and the errors of a fallible operand.
    fn outcomes_of(&mut self, operand: NodeId) -> (Ty, Ty) {
        match self.value(operand) {
            ref ty if let Some(Declared::Fallible { value, errors }) = ty.declared() => {
                (value.clone(), errors.clone())
            }
            ty if ty.is_moot() => (Ty::UNKNOWN, Ty::UNKNOWN),
            found => {
                (self.fail(operand, Problem::NotA { needed: Needed::Fallible, found }), Ty::NEVER)
            }
        }
    }

    fn try_value(&mut self, id: NodeId, operand: NodeId) -> Ty {
        self.effects += 1;
        let (value, errors) = self.outcomes_of(operand);
        let can_pass_on = match self.result.declared() {
            Some(Declared::Fallible { errors: allowed, .. }) => errors.fits(allowed),
            _ => self.result.is_unknown() || errors.is_never(),
        };
        if !can_pass_on {
            self.report(id, Problem::CannotPassOn { errors, result: self.result.clone() });
        }
        if self.result.is_unknown() {
            // An inferred result gains these errors, which is not followed.
            self.returned = Ty::UNKNOWN;
        }
        value
    }

    pub(in crate::infer) fn catch(
        &mut self,
        operand: NodeId,
        binding: Option<NodeId>,
        handler: NodeId,
    ) -> Ty {
        let (value, errors) = self.outcomes_of(operand);
        if let Some(binding) = binding {
            self.bind(binding, if errors.is_never() { Ty::UNKNOWN } else { errors }, true);
        }
        self.fallback(handler, value)
    }

    /// What runs instead of giving a value of type `ty`.
    fn fallback(&mut self, node: NodeId, ty: Ty) -> Ty {
        self.perhaps(|this| this.check(node, &ty));
        ty
    }

    /// `const a = b`, as a condition.
    pub(in crate::infer) fn capture(
        &mut self,
        binding: NodeId,
        value: NodeId,
        constant: bool,
    ) -> Ty {
        let optional = self.value(value);
        let payload = self.payload_of(value, optional);
        self.bind(binding, payload, constant);
        Ty::BOOL
    }
}

fn is_struct(ty: &Ty) -> bool {
    matches!(ty.declared(), Some(Declared::Struct(_)))
}

/// `A | B` and `A & B`, which only types have.
fn combined_types(op: BinaryOp, left: &Ty, right: &Ty) -> Option<Ty> {
    let (Some(Declared::Type(left)), Some(Declared::Type(right))) =
        (left.declared(), right.declared())
    else {
        return None;
    };
    let combined = match (op, left.declared(), right.declared()) {
        (
            BinaryOp::BitOr,
            Some(Declared::Cases { name, are_errors, cases }),
            Some(Declared::Cases { name: other_name, are_errors: others_are, cases: others }),
        ) => {
            let mut cases = [&cases[..], others].concat();
            cases.sort();
            cases.dedup();
            // A long chain of unions must not make ever longer names.
            let name = if name.len() + other_name.len() < 120 {
                format!("{name} | {other_name}").into()
            } else {
                name.clone()
            };
            (are_errors == others_are).then(|| {
                Declared::Cases { name, are_errors: *are_errors, cases: cases.into() }.into()
            })?
        }
        (BinaryOp::BitOr, Some(Declared::Int(..) | Declared::Struct(_)), _)
        | (BinaryOp::BitOr, _, Some(Declared::Int(..) | Declared::Struct(_))) => return None,
        _ => Ty::UNKNOWN,
    };
    Some(Declared::Type(combined).into())
}
