//! Checking a value against the type that its place expects.

use fcheck_syntax::{Node, NodeId, NodeList, with_stack};

use crate::finding::Problem;
use crate::infer::{Context, Inferrer, Want};
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    /// Infers a value that must fit `expected`. A fault is reported where it arises: in a branch, or
    /// at a block's last statement.
    pub(in crate::infer) fn check(&mut self, id: NodeId, expected: &Ty) -> Ty {
        self.check_keeping_value(id, expected).without_value()
    }

    pub(super) fn check_keeping_value(&mut self, id: NodeId, expected: &Ty) -> Ty {
        let target = payload(expected);
        let found = with_stack(|| match (self.tree[id], target.declared()) {
            _ if expected.is_unknown() => self.value(id),
            (Node::Block { .. } | Node::Hole(_), _) if self.rules.blocks_have_values => self
                .nested_block(id, &Want { expected: expected.clone(), usage: Context::VALUE_USED }),
            (Node::If { condition, then, otherwise: otherwise @ Some(_) }, _) => {
                self.if_else(condition, then, otherwise, expected)
            }
            (Node::Shorthand(name), _) => self.shorthand(name, expected),
            (Node::Aggregate { ty: None, entries }, _) => self.aggregate(id, target, entries),
            (Node::Array(items), Some(Declared::Array { of, .. } | Declared::Slice { of, .. })) => {
                self.array_of(items, of)
            }
            _ => self.value(id),
        });
        let found = self.noted(id, found);
        self.coerce(id, found, expected)
    }

    pub(in crate::infer) fn coerce(&mut self, id: NodeId, found: Ty, expected: &Ty) -> Ty {
        if !found.fits(expected) {
            self.report(id, Problem::Mismatch { expected: expected.clone(), found });
            return expected.clone();
        }
        match expected.declared() {
            _ if found.is_never() || expected.is_unknown() => found,
            Some(&Declared::Int(int, _)) => Declared::Int(int, found.known_integer()).into(),
            Some(Declared::Type(_)) if found.declared().is_some() => found,
            _ => expected.clone(),
        }
    }

    fn array_of(&mut self, items: NodeList, element: &Ty) -> Ty {
        self.tree[items].iter().for_each(|&item| _ = self.check(item, element));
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
                Some(Declared::Cases { cases, .. }) => {
                    matching += cases.iter().filter(|case| case.1 == self.tree.name(name)).count()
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
            1 => expected.clone(),
            _ => self.fail(name, Problem::AmbiguousCase(expected.clone())),
        }
    }

    /// The type that two values convert to, if there is one.
    pub(super) fn common(&self, first: &Ty, second: &Ty) -> Option<Ty> {
        // A literal that does not fit the other type has the default one.
        let defaulted = |ty: &Ty| match (ty.declared(), self.rules.default_integer) {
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
