//! Giving the names of a pattern their types.

use fcheck_syntax::{Node, NodeId};

use super::Inferrer;
use crate::finding::Problem;
use crate::infer::flow::Mutability;
use crate::resolve::Namespace;
use crate::ty::{Declared, Ty};

impl Inferrer<'_> {
    /// Declares the names of a pattern, for a value of type `ty`.
    pub(super) fn bind(&mut self, pattern: NodeId, ty: Ty, mutability: Mutability) {
        let tree = self.tree;
        let mut target = tree.without_attributes(pattern);
        if let Node::Annotated { target: inner, .. } = tree[target] {
            target = inner;
        }
        let is_by_name = tree.text()[tree.range(target)].starts_with('{');
        for binding in tree.bindings(pattern) {
            let part = match tree[target] {
                Node::Destructure(_) if is_by_name => self.part_named(&ty, binding),
                Node::Destructure(_) => Ty::UNKNOWN,
                _ => ty.clone(),
            };
            self.declare(binding, part, mutability);
        }
    }

    /// A struct's part is only checked to exist: its type would be a free name of the block.
    fn part_named(&mut self, whole: &Ty, name: NodeId) -> Ty {
        match whole.declared() {
            Some(&Declared::Namespace(module)) => {
                self.export_of(module, name, Namespace::Variable).ty().clone()
            }
            Some(Declared::Pointer { to, .. }) => self.part_named(to, name),
            Some(Declared::Struct(definition))
                if !definition.is_open && !definition.has(self.tree.name(name)) =>
            {
                self.fail(name, Problem::NoSuchMember(whole.clone()))
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// Declares a parameter. Returns its written type, and the type that it has when it is used.
    pub(super) fn parameter(&mut self, param: NodeId) -> (Ty, Ty) {
        let written = self.annotation(param);
        let is_comptime = matches!(self.tree[param], Node::Annotated { is_comptime: true, .. });
        let used = if is_comptime { written.evaluated() } else { written.clone() };
        self.bind(param, used.clone(), Mutability::Variable);
        (written, used)
    }

    /// `comptime N: usize` within a type, which declares a generic and stands for it.
    pub(super) fn binder(&mut self, id: NodeId) -> Ty {
        // Only the header of an impl is searched for these.
        if self.tree.bindings(id).any(|name| self.resolution.slot(name).is_none()) {
            return self.fail(id, Problem::MisplacedBinder);
        }
        self.parameter(id).1
    }
}
