//! Checking a value against the type that its place expects.

use fcheck_syntax::{BinaryOp, Node, NodeId, NodeList, UnaryOp, with_stack};

use super::Inferrer;
use crate::finding::{Dropped, Problem};
use crate::infer::Target;
use crate::infer::flow::Want;
use crate::infer::instance::Context;
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    /// Infers a value that must fit `expected`. A fault is reported where it arises: in a branch,
    /// or at a block's last statement.
    pub(super) fn check(&mut self, id: NodeId, expected: &Ty) -> Ty {
        self.check_keeping_value(id, expected).without_value()
    }

    pub(super) fn check_keeping_value(&mut self, id: NodeId, expected: &Ty) -> Ty {
        let target = payload(expected);
        let found = with_stack(|| match (self.tree[id], target.declared()) {
            _ if expected.is_unknown() => self.value(id),
            (Node::Block { .. } | Node::Hole(_), _) if self.profile.blocks_have_values => self
                .nested_block(id, &Want { expected: expected.clone(), usage: Context::VALUE_USED }),
            (Node::If { condition, then, otherwise: otherwise @ Some(_) }, _) => {
                self.if_else(condition, then, otherwise, expected)
            }
            (Node::If { condition, then, otherwise: None }, _) if !Ty::UNIT.fits(expected) => {
                self.lone_branch(condition, then);
                self.fail(id, Problem::MissingElse(expected.clone()))
            }
            (Node::Block { .. } | Node::Hole(_), _) => match self.value(id) {
                ty if ty.fits(expected) => ty,
                _ => self.fail(id, Problem::BlockAsValue(expected.clone())),
            },
            (Node::Shorthand(name), _) => self.shorthand(name, expected),
            // Most likely a chain of calls that a line break has cut.
            (Node::Apply { .. } | Node::Field { .. }, _)
                if target.is_number() || [Ty::UNIT, Ty::BOOL].contains(target) =>
            {
                self.standalone(id)
            }
            (Node::Aggregate { ty: None, entries }, _) => self.aggregate(id, target, entries),
            (Node::Array(items), Some(Declared::Array { of, .. } | Declared::Slice { of, .. })) => {
                self.array_of(items, of)
            }
            (Node::Binary { op: BinaryOp::Coalesce, lhs, rhs }, _) => {
                self.or_else(lhs, rhs, expected)
            }
            (Node::Catch { operand, binding, handler }, _) => {
                self.catch_as(operand, binding, handler, expected)
            }
            (
                Node::Name(_) | Node::Field { .. } | Node::Index { .. },
                Some(Declared::Slice { constant: false, of }),
            ) => self.viewed_as_slice(id, of),
            _ => self.value(id),
        });
        let found = self.record_type(id, found);
        self.coerce(id, found, expected)
    }

    pub(super) fn coerce(&mut self, id: NodeId, found: Ty, expected: &Ty) -> Ty {
        if !found.fits(expected) {
            self.report(id, Problem::Mismatch { expected: expected.clone(), found });
            return expected.clone();
        }
        match expected.declared() {
            _ if found.is_never() || expected.is_unknown() => found,
            Some(Declared::Int(..)) => expected.with_value(found.int_value()),
            Some(Declared::Type(_)) if found.declared().is_some() => found,
            _ => expected.clone(),
        }
    }

    /// Infers a value of which no type is expected, not even one that fcheck cannot follow.
    pub(super) fn standalone(&mut self, id: NodeId) -> Ty {
        if let Node::If { condition, then, otherwise: None } = self.tree[id]
            && self.profile.blocks_have_values
        {
            let dropped = self.lone_branch(condition, then);
            if !dropped.is_unknown_or_never() && dropped != Ty::UNIT {
                self.report(id, Problem::DiscardedValue(Dropped::Branch));
            }
            return self.record_type(id, Ty::UNIT);
        }
        let ty = self.value(id);
        if self.needs_expected_type(id) { self.fail(id, Problem::NoExpectedType) } else { ty }
    }

    /// Is it `.name`, `.name()` or `.{ .a = 1 }`, or made of nothing else?
    pub(super) fn needs_expected_type(&self, id: NodeId) -> bool {
        let tree = self.tree;
        with_stack(|| match tree[id] {
            Node::Shorthand(_) => true,
            Node::Apply { callee: first, .. }
            | Node::Field { receiver: first, .. }
            | Node::Catch { operand: first, .. }
            | Node::Unary { op: UnaryOp::Unwrap, operand: first } => {
                self.needs_expected_type(first)
            }
            // With `name: Type` entries it describes a shape, and is no struct's value.
            Node::Aggregate { ty: None, entries } => {
                tree[entries].iter().all(|&entry| self.is_field_entry(entry))
            }
            Node::Array(items) => {
                !items.is_empty() && tree[items].iter().all(|&item| self.needs_expected_type(item))
            }
            Node::Unary { op: UnaryOp::AddressOf | UnaryOp::Comptime, operand } => {
                self.needs_expected_type(operand)
            }
            _ => false,
        })
    }

    /// Infers `if ready { 1 }` where its value is used, and returns the type of the branch.
    fn lone_branch(&mut self, condition: NodeId, then: NodeId) -> Ty {
        self.condition(condition);
        self.perhaps(|this| this.unwrapping(condition, |this| this.value(then)))
    }

    /// A slice of an array, or of a part of one, can be written only if the array can.
    fn viewed_as_slice(&mut self, id: NodeId, element: &Ty) -> Ty {
        let place = self.place(id);
        match place.ty.declared() {
            _ if place.refusal.is_none() => place.ty,
            Some(Declared::Array { of, .. }) => {
                Declared::Slice { constant: true, of: of.clone() }.into()
            }
            _ if place.is_slicing => Declared::Slice { constant: true, of: element.clone() }.into(),
            _ => place.ty,
        }
    }

    fn array_of(&mut self, items: NodeList, element: &Ty) -> Ty {
        for &item in &self.tree[items] {
            self.check(item, element);
        }
        Declared::Array { len: Some(items.len() as i128), of: element.clone() }.into()
    }

    /// `.name`, which may be a case of the value's type or of its errors.
    fn shorthand(&mut self, name: NodeId, expected: &Ty) -> Ty {
        let errors = match expected.declared() {
            Some(Declared::Fallible { errors, .. }) => Some(errors),
            _ => None,
        };
        let mut matching = 0;
        for candidate in errors.into_iter().chain([payload(expected)]) {
            match candidate.declared() {
                Some(cases @ Declared::Cases { .. }) => {
                    matching += cases.owners_of(self.tree.name(name))
                }
                Some(Declared::AnyError | Declared::Struct(_)) => return Ty::UNKNOWN,
                _ if candidate.is_unknown() => return Ty::UNKNOWN,
                _ => {}
            }
        }
        match matching {
            0 => {
                self.fail(name, Problem::NoSuchMember(errors.unwrap_or(payload(expected)).clone()))
            }
            1 => {
                self.record_targets(name, || [Target::Case(expected.clone())]);
                expected.clone()
            }
            _ => self.fail(name, Problem::AmbiguousCase(expected.clone())),
        }
    }

    /// The type that two values convert to, if there is one.
    pub(super) fn common(&self, first: &Ty, second: &Ty) -> Option<Ty> {
        // A literal that does not fit the other type has the default one.
        let defaulted = |ty: &Ty| match (ty.declared(), self.profile.default_integer) {
            (Some(Declared::IntConstant(_)), Some(int)) if ty.fits(&int.into()) => int.into(),
            _ => ty.clone(),
        };
        first.common(second).or_else(|| defaulted(first).common(&defaulted(second)))
    }
}

/// What an optional or a fallible type holds when all is well.
fn payload(ty: &Ty) -> &Ty {
    match ty.declared() {
        Some(Declared::Optional(inner) | Declared::Fallible { value: inner, .. }) => payload(inner),
        _ => ty,
    }
}
