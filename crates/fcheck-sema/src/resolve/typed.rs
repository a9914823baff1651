//! Resolves the nodes that only languages with declared types have.

use fcheck_syntax::{Node, NodeId, NodeList, TypedFunction};

use super::resolver::{Redeclaration, Resolver};
use super::{Namespace, Usage};
use crate::profile::SELF;

impl Resolver<'_> {
    pub(super) fn typed_node(&mut self, id: NodeId) {
        let tree = self.tree;
        match tree[id] {
            Node::Annotated { .. } => self.annotation(id),
            Node::Capture { binding, value, .. } => {
                self.node(value);
                self.declare_pattern(binding, id);
            }
            Node::TypedFunction(function) | Node::FunctionType(function) => {
                self.scoped(id, |this| this.function(id, &tree[function]));
            }
            Node::Apply { callee, args } => {
                match tree[callee] {
                    Node::Name(_) if self.profile.separates_namespaces => {
                        self.refer(callee, Namespace::Global);
                    }
                    _ => self.node(callee),
                }
                self.nodes(args);
            }
            Node::Aggregate { ty, entries } => {
                self.optional(ty);
                self.nodes(entries);
                for &entry in &tree[entries] {
                    if let Node::Entry { key, .. } = tree[entry] {
                        self.refer(key, Namespace::Member);
                    }
                }
            }
            Node::Catch { operand, binding, handler } => {
                self.node(operand);
                self.scoped(handler, |this| {
                    if let Some(binding) = binding {
                        this.declare_pattern(binding, id);
                    }
                    this.node(handler);
                });
            }
            Node::Discard(inner)
            | Node::Defer(inner)
            | Node::Use(inner)
            | Node::Include { path: inner, .. }
            | Node::Wrapped { inner, .. } => self.node(inner),
            Node::Attributed { attribute: first, target: second }
            | Node::ArrayType { len: first, element: second } => {
                self.node(first);
                self.node(second);
            }
            Node::FallibleType { value, errors } => {
                self.node(value);
                self.optional(errors);
            }
            Node::TypeBody { header, members, .. } => {
                self.scoped(id, |this| this.type_body(id, header, members))
            }
            _ => {}
        }
    }

    /// Declares what a list of declarations does, ahead of them all.
    pub(super) fn hoist(&mut self, statements: NodeList) {
        let tree = self.tree;
        for statement in
            tree[statements].iter().map(|&statement| tree.without_attributes(statement))
        {
            if let Node::Let { binding, .. } = tree[statement] {
                self.declare_pattern_as(binding, statement, Redeclaration::Refused);
                if self.profile.separates_namespaces {
                    self.declare_callee(binding);
                }
            }
        }
    }

    /// Resolves the attributes, the type and the default of a pattern, if it has any.
    pub(super) fn annotation(&mut self, mut pattern: NodeId) {
        while let Node::Attributed { attribute, target } = self.tree[pattern] {
            self.node(attribute);
            pattern = target;
        }
        if let Node::Annotated { ty, default, .. } = self.tree[pattern] {
            self.node(ty);
            self.optional(default);
        }
    }

    fn function(&mut self, id: NodeId, function: &TypedFunction) {
        for &param in &self.tree[function.params] {
            // A generic parameter is visible in its own constraint.
            if let Node::Annotated { is_comptime: true, .. } = self.tree[param] {
                self.declare_pattern(param, id);
            }
            self.annotation(param);
            self.declare_pattern(param, id);
        }
        for part in [function.result, function.guard, function.body] {
            self.optional(part);
        }
    }

    fn type_body(&mut self, id: NodeId, header: NodeList, members: NodeList) {
        let tree = self.tree;
        // The generics that an impl declares within its header cover all of it.
        for node in tree[header].iter().flat_map(|&part| tree.subtree(part)) {
            if let Node::Annotated { is_comptime: true, .. } = tree[node] {
                self.declare_pattern(node, id);
            }
        }
        self.nodes(header);
        let own_type = self.enter((Namespace::Variable, SELF), None);
        self.point(id, own_type);
        self.hoist(members);
        self.nodes(members);
        for member in tree[members].iter().map(|&member| tree.without_attributes(member)) {
            let name = match tree[member] {
                Node::Annotated { target, .. } => Some(target),
                Node::Let { binding, .. } => tree.bindings(binding).next(),
                _ => None,
            };
            if let Some(name) = name {
                let slot = self.lookup((Namespace::Member, tree.name(name)), Usage::READ);
                self.point(member, slot);
            }
        }
    }
}
