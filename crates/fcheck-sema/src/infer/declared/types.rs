//! Expressions whose value is a type.

use fcheck_syntax::{Node, NodeId, TypeKind, Wrapper};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Inferrer;
use crate::finding::{Needed, Problem, Role};
use crate::infer::flow::{Mutability, Var, VarFlags};
use crate::ty::{Declared, IntType, StructType, Ty};

impl Inferrer<'_> {
    /// The type that an expression names.
    pub(super) fn type_at(&mut self, id: NodeId) -> Ty {
        let value = self.name_as(id, Role::Type);
        self.named_type(id, value)
    }

    fn named_type(&mut self, id: NodeId, value: Ty) -> Ty {
        match value {
            ref value if let Some(Declared::Type(named)) = value.declared() => named.clone(),
            value if value == Ty::UNIT => value,
            value if value.is_unknown_or_never() => Ty::UNKNOWN,
            found => self.fail(id, Problem::NotA { needed: Needed::Type, found }),
        }
    }

    pub(super) fn type_expression(&mut self, id: NodeId) -> Ty {
        let named = match self.tree[id] {
            Node::Wrapped { wrapper, inner } => {
                let value = self.name_as(inner, Role::Type);
                if wrapper == (Wrapper::Pointer { constant: false })
                    && matches!(value.declared(), Some(Declared::Pointer { .. }))
                {
                    return self.fail(id, Problem::PrefixDereference);
                }
                match (wrapper, self.named_type(inner, value)) {
                    (Wrapper::Pointer { constant }, to) => {
                        Declared::Pointer { constant, to }.into()
                    }
                    (Wrapper::Slice { constant }, of) => Declared::Slice { constant, of }.into(),
                    (Wrapper::Optional, inner) => Declared::Optional(inner).into(),
                    (Wrapper::Conforming, _) => Ty::UNKNOWN,
                }
            }
            Node::ArrayType { len, element } => {
                let len = self.check_keeping_value(len, &IntType::USIZE.into()).known_integer();
                Declared::Array { len, of: self.type_at(element) }.into()
            }
            Node::FallibleType { value, errors } => Declared::Fallible {
                value: self.type_at(value),
                errors: errors.map_or(Ty::UNKNOWN, |errors| self.error_set(errors)),
            }
            .into(),
            _ => return self.type_body(id, None),
        };
        Declared::Type(named).into()
    }

    fn error_set(&mut self, id: NodeId) -> Ty {
        match self.type_at(id) {
            ty if ty.is_unknown()
                || matches!(
                    ty.declared(),
                    Some(Declared::AnyError | Declared::Cases { are_errors: true, .. })
                ) =>
            {
                ty
            }
            found => self.fail(id, Problem::NotA { needed: Needed::ErrorSet, found }),
        }
    }

    /// Checks a node's attributes, and returns what they are attached to.
    pub(super) fn past_attributes(&mut self, mut id: NodeId) -> NodeId {
        while let Node::Attributed { attribute, target } = self.tree[id] {
            // An attribute's function is also given its target, so the arguments are not counted.
            match self.tree[attribute] {
                Node::Apply { callee, args } => {
                    self.name_as(callee, Role::Function);
                    for &arg in &self.tree[args] {
                        self.value(arg);
                    }
                }
                _ => {
                    self.name_as(attribute, Role::Function);
                }
            }
            id = target;
        }
        id
    }

    /// A struct, an enum, an error set, a contract or an impl. Only a struct that `binding` names
    /// has a type that is followed: any other may be generic.
    pub(super) fn type_body(&mut self, id: NodeId, binding: Option<NodeId>) -> Ty {
        let tree = self.tree;
        let id = self.past_attributes(id);
        let Node::TypeBody { kind, header, members } = tree[id] else { return Ty::UNKNOWN };
        let name: Option<SmolStr> = binding.map(|binding| tree.name(binding).into());
        let listed = || tree[members].iter().map(|&member| tree[tree.without_attributes(member)]);
        let mut named = match (kind, &name) {
            (TypeKind::Enum | TypeKind::Errors, _) => {
                let are_errors = kind == TypeKind::Errors;
                let name = name
                    .clone()
                    .unwrap_or(if are_errors { "error { … }" } else { "enum { … }" }.into());
                let labels =
                    tree[members].iter().map(|&case| tree.name(tree.without_attributes(case)));
                let mut cases: Vec<_> =
                    labels.map(|case| (name.clone(), SmolStr::from(case))).collect();
                cases.sort();
                cases.dedup();
                Declared::Cases { name, are_errors, cases: cases.into() }.into()
            }
            (TypeKind::Struct, Some(name)) => {
                let member = |node| match node {
                    Node::Annotated { target, default, .. } => {
                        Some((tree.name(target).into(), default.is_none()))
                    }
                    Node::Let { binding, .. } => {
                        Some((tree.name(tree.bindings(binding).next()?).into(), false))
                    }
                    _ => None,
                };
                let is_open =
                    listed().any(|node| matches!(node, Node::Broken { .. } | Node::Hole(_)));
                let members = listed().filter_map(member).collect();
                Declared::Struct(StructType::new(self.file, name.clone(), members, is_open)).into()
            }
            _ => Ty::UNKNOWN,
        };
        // Its members may refer to it.
        if let Some(binding) = binding {
            self.declare_unlisted(
                binding,
                Declared::Type(named.clone()).into(),
                Mutability::Constant,
            );
        }
        for (index, &part) in tree[header].iter().enumerate() {
            // `impl Subject as Contract if condition`
            let is_condition = kind == TypeKind::Impl && index == 2;
            let ty = if is_condition { self.node(part) } else { self.type_at(part) };
            if kind == TypeKind::Impl && index == 0 {
                named = ty;
            }
        }
        if let Some(slot) = self.resolution.slot(id) {
            self.flow.declare(
                slot,
                Var::new(Ty::from(Declared::Type(named.clone())), VarFlags::CONSTANT),
            );
        }
        let owner = if kind == TypeKind::Struct { name } else { None };
        self.members(&tree[members], owner);
        if kind == TypeKind::Impl { Ty::UNIT } else { Declared::Type(named).into() }
    }

    /// Fields share one namespace with functions and constants. The parser compares the fields with
    /// each other, and the resolver the rest.
    fn reject_names_of_fields(&mut self, members: &[NodeId]) {
        let tree = self.tree;
        let mut seen = FxHashMap::default();
        for member in members.iter().map(|&member| tree.without_attributes(member)) {
            let (name, is_field) = match tree[member] {
                Node::Annotated { target, .. } => (Some(target), true),
                Node::Let { .. } if tree.is_guarded_function(member) => continue,
                Node::Let { binding, .. } => (tree.bindings(binding).next(), false),
                _ => continue,
            };
            let Some(name) = name else { continue };
            let (first, first_is_field) = *seen.entry(tree.name(name)).or_insert((name, is_field));
            if first_is_field != is_field {
                self.report(name, Problem::Redeclared { first });
            }
        }
    }

    /// Checks the members, and files their types under the name of their struct.
    fn members(&mut self, members: &[NodeId], owner: Option<SmolStr>) {
        let tree = self.tree;
        let mut bodies = Vec::new();
        self.reject_names_of_fields(members);
        for &member in members {
            let member = self.past_attributes(member);
            let ty = match tree[member] {
                Node::Let { binding, value: Some(value), .. }
                    if let Node::TypedFunction(function) = tree[value] =>
                {
                    let (ty, body) = self.member_function(binding, &tree[function]);
                    bodies.push(body);
                    ty
                }
                Node::Annotated { .. } => self.annotation(member),
                Node::Let { binding, .. } => {
                    self.node(member);
                    self.mark_as_item(member);
                    let slot = tree
                        .bindings(binding)
                        .next()
                        .and_then(|binding| self.resolution.slot(binding));
                    slot.map_or(Ty::UNKNOWN, |slot| self.flow.get(slot).ty().clone())
                }
                _ => self.node(member),
            };
            if let (Some(owner), Some(slot)) = (&owner, self.resolution.slot(member))
                && let Some(members) = self.flow.get(slot).meaning.with_member(owner, ty)
            {
                self.flow.redefine(slot, Var::new(members, VarFlags::CONSTANT));
            }
        }
        for body in bodies {
            self.check_body_later(body);
        }
    }
}
