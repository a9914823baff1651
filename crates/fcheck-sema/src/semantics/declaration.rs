//! What can be asked of the name in a declaration.

use fcheck_syntax::{Function, Node, NodeId, TypeKind, TypedFunction};

use super::{Kind, NodeInFile};
use crate::infer::binding_types;
use crate::resolve::Namespace;
use crate::ty::Ty;

impl<'db> NodeInFile<'db> {
    /// The statement or construct that declares it.
    pub fn owner(self) -> NodeInFile<'db> {
        let is_pattern = |node: &NodeInFile<'_>| {
            matches!(
                node.node(),
                Node::Annotated { .. } | Node::Destructure(_) | Node::Attributed { .. }
            )
        };
        self.ancestors().skip(1).find(|node| !is_pattern(node)).unwrap_or(self)
    }

    /// What it is declared to be, without attributes.
    pub fn value(self) -> Option<NodeInFile<'db>> {
        let Node::Let { value, .. } = self.owner().node() else { return None };
        Some(self.to(self.tree().without_attributes(value?)))
    }

    /// The script function that it names.
    pub fn function_syntax(self) -> Option<&'db Function> {
        let Node::Function(function) = self.parent()?.node() else { return None };
        Some(&self.tree()[function]).filter(|function| function.name == self.id)
    }

    pub fn typed_function(self) -> Option<&'db TypedFunction> {
        let Node::TypedFunction(function) = self.value()?.node() else { return None };
        Some(&self.tree()[function])
    }

    /// What a variable starts with, or a function's result.
    pub fn initial_type(self) -> Option<&'db Ty> {
        if matches!(self.parent()?.node(), Node::Function(_)) {
            return Some(self.named_function()?.result());
        }
        binding_types(self.block.db(), self.block.instance()?).get(self.id)
    }

    /// The construct whose list of declarations it stands in.
    pub fn container(self) -> NodeInFile<'db> {
        let owner = self.owner();
        let is_container = |node: &NodeInFile<'_>| match (owner.node(), node.node()) {
            (Node::Let { .. } | Node::Import { .. } | Node::Export { .. }, node) => {
                matches!(node, Node::Block { .. } | Node::TypeBody { .. })
            }
            // A generic in the header of an `impl`.
            (Node::Apply { .. }, node) => matches!(node, Node::TypeBody { .. }),
            _ => true,
        };
        owner.ancestors().find(is_container).unwrap_or(owner).as_scope()
    }

    /// The root of a run is no scope of its own, so it stands for the whole list.
    pub(super) fn as_scope(self) -> NodeInFile<'db> {
        let is_root_of_run = self.block.is_run() && self == self.block.root();
        if is_root_of_run { self.block.whole_list().root() } else { self }
    }

    /// Is it the whole top level of its file?
    pub(super) fn is_file_scope(self) -> bool {
        self.block.index == 0 && self == self.block.root()
    }

    pub fn is_top_level(self) -> bool {
        self.container().is_file_scope()
    }

    /// The kind of type that it is a member of.
    pub fn member_of(self) -> Option<TypeKind> {
        let Node::TypeBody { kind, .. } = self.container().node() else { return None };
        (!matches!(self.owner().node(), Node::Apply { .. })).then_some(kind)
    }

    pub fn is_destructured(self) -> bool {
        self.parent().is_some_and(|parent| matches!(parent.node(), Node::Destructure(_)))
    }

    /// An import's alias is a module, and any other binding is a variable.
    pub fn namespace(self) -> Namespace {
        match self.owner().node() {
            Node::Import { .. } => Namespace::Module,
            _ => Namespace::Variable,
        }
    }

    pub fn declared_kind(self) -> Kind {
        match self.owner().node() {
            Node::Function(_) => match self.function_syntax() {
                Some(Function { receiver: Some(_), .. }) => Kind::Method,
                Some(_) => Kind::Function,
                None => Kind::Parameter,
            },
            Node::Closure { .. }
            | Node::TypedFunction(_)
            | Node::FunctionType(_)
            | Node::Apply { .. } => Kind::Parameter,
            Node::Import { .. } => Kind::Module,
            Node::TypeBody { kind: TypeKind::Enum | TypeKind::Errors, .. } => Kind::Case,
            Node::TypeBody { .. } => Kind::Property,
            Node::Let { .. } if let Some(kind) = self.kind_of_value() => kind,
            Node::Export { .. }
            | Node::Let { constant: true, .. }
            | Node::Capture { constant: true, .. } => Kind::Constant,
            _ => Kind::Variable,
        }
    }

    /// Where types are declared, a function, a type and a namespace are the values of constants.
    fn kind_of_value(self) -> Option<Kind> {
        Some(match self.value()?.node() {
            Node::TypedFunction(_) if self.member_of().is_some() => Kind::Method,
            Node::TypedFunction(_) => Kind::Function,
            Node::Include { .. } if !self.is_destructured() => Kind::Module,
            Node::TypeBody { kind: TypeKind::Struct | TypeKind::Impl, .. } => Kind::Struct,
            Node::TypeBody { kind: TypeKind::Enum | TypeKind::Errors, .. } => Kind::Enum,
            Node::TypeBody { kind: TypeKind::Contract, .. } => Kind::Contract,
            Node::Wrapped { .. }
            | Node::ArrayType { .. }
            | Node::FallibleType { .. }
            | Node::FunctionType(_) => Kind::Type,
            _ => return None,
        })
    }

    /// The names that this statement, or this member of a type, declares.
    pub fn declared_names(self) -> Vec<NodeInFile<'db>> {
        let tree = self.tree();
        let declaration = tree.without_attributes(self.id);
        let names: Vec<NodeId> = match tree[declaration] {
            Node::Let { binding, .. } => tree.bindings(binding).collect(),
            Node::Function(function) => vec![tree[function].name],
            Node::Import { alias, .. } => alias.into_iter().collect(),
            Node::Annotated { target, .. } => vec![target],
            Node::Label(_) => vec![declaration],
            Node::Broken { partial, .. } => return self.to(partial).declared_names(),
            _ => Vec::new(),
        };
        names.into_iter().map(|name| self.to(name)).filter(|name| name.is_name()).collect()
    }

    /// The names that this body of a type declares.
    pub fn members(self) -> impl Iterator<Item = NodeInFile<'db>> {
        let members = match self.node() {
            Node::TypeBody { members, .. } => &self.tree()[members],
            _ => &[],
        };
        members.iter().flat_map(move |&member| self.to(member).declared_names())
    }
}
