//! Optionals and error results: taking their value out, and what stands in when there is none.

use fcheck_syntax::{Node, NodeId};

use super::Inferrer;
use crate::finding::{Needed, Problem};
use crate::infer::flow::{Mutability, VarFlags};
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    /// What an optional holds.
    pub(super) fn payload_of(&mut self, node: NodeId, optional: Ty) -> Ty {
        match optional.declared() {
            Some(Declared::Optional(payload)) => payload.clone(),
            Some(Declared::Null) => Ty::UNKNOWN,
            _ if optional.is_unknown_or_never() => Ty::UNKNOWN,
            _ => self.fail(node, Problem::NotA { needed: Needed::Optional, found: optional }),
        }
    }

    /// The value and the errors of a fallible operand.
    fn outcomes_of(&mut self, operand: NodeId) -> (Ty, Ty) {
        match self.value(operand) {
            ref ty if let Some(Declared::Fallible { value, errors }) = ty.declared() => {
                (value.clone(), errors.clone())
            }
            ty if ty.is_unknown_or_never() => (Ty::UNKNOWN, Ty::UNKNOWN),
            found => {
                (self.fail(operand, Problem::NotA { needed: Needed::Fallible, found }), Ty::NEVER)
            }
        }
    }

    pub(super) fn try_value(&mut self, id: NodeId, operand: NodeId) -> Ty {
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

    /// `a orelse b`
    pub(super) fn or_else(&mut self, lhs: NodeId, rhs: NodeId, expected: &Ty) -> Ty {
        let optional = self.value(lhs);
        let payload = self.payload_of(lhs, optional);
        self.fallback(rhs, payload, expected)
    }

    /// In `if name { name.len }`, where `name` is a local optional, the branch sees what it holds.
    pub(super) fn unwrapping(
        &mut self,
        condition: NodeId,
        infer: impl FnOnce(&mut Self) -> Ty,
    ) -> Ty {
        let (Node::Name(_), Some(slot)) = (self.tree[condition], self.resolution.slot(condition))
        else {
            return infer(self);
        };
        let optional = self.flow.get(slot).clone();
        let payload = match optional.ty().declared() {
            Some(Declared::Optional(payload)) if !optional.is(VarFlags::ITEM) => payload.clone(),
            _ => return infer(self),
        };
        self.flow.set(slot, optional.with(payload));
        let ty = infer(self);
        self.flow.set(slot, optional);
        ty
    }

    pub(super) fn catch_as(
        &mut self,
        operand: NodeId,
        binding: Option<NodeId>,
        handler: NodeId,
        expected: &Ty,
    ) -> Ty {
        let (value, errors) = self.outcomes_of(operand);
        if let Some(binding) = binding {
            let errors = if errors.is_never() { Ty::UNKNOWN } else { errors };
            self.bind(binding, errors, Mutability::Constant);
        }
        self.fallback(handler, value, expected)
    }

    /// Infers what runs instead of giving a `value`, and returns the type of the whole.
    fn fallback(&mut self, node: NodeId, value: Ty, expected: &Ty) -> Ty {
        let needed = match self.tree[node] {
            _ if !expected.is_unknown() && value.fits(expected) => expected,
            Node::Shorthand(_) | Node::Aggregate { ty: None, .. } | Node::Array(_) => &value,
            _ => {
                let found = self.perhaps(|this| this.value(node));
                return either(&value, &found).unwrap_or_else(|| self.coerce(node, found, &value));
            }
        };
        self.perhaps(|this| this.check(node, needed));
        needed.clone()
    }

    /// `const a = b`, as a condition.
    pub(super) fn capture(&mut self, binding: NodeId, value: NodeId, mutability: Mutability) -> Ty {
        let optional = self.value(value);
        let payload = self.payload_of(value, optional);
        self.bind(binding, payload, mutability);
        Ty::BOOL
    }
}

/// The type of a choice between a value and its fallback, which may itself be absent or fail.
fn either(value: &Ty, fallback: &Ty) -> Option<Ty> {
    let fallible = |value, errors: &Ty| Declared::Fallible { value, errors: errors.clone() }.into();
    match fallback.declared() {
        _ if fallback.is_unknown() => Some(Ty::UNKNOWN),
        Some(Declared::Optional(_)) => value.common(fallback),
        _ if fallback.fits(value) => Some(value.clone()),
        Some(Declared::Fallible { value: second, errors }) => {
            Some(fallible(either(value, second)?, errors))
        }
        Some(Declared::AnyError | Declared::Cases { are_errors: true, .. }) => {
            Some(fallible(value.clone(), fallback))
        }
        _ => value.common(fallback),
    }
}
