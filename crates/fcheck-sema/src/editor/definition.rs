//! What a name can mean.

use fcheck_syntax::{Function, Node, NodeId, TypeKind, TypedFunction};
use smol_str::SmolStr;
use text_size::TextRange;

use super::view::Spot;
use super::{Kind, Location};
use crate::host::{HostFunction, HostModule, HostVariable, Origin};
use crate::input::File;
use crate::library::Overload;
use crate::ty::Ty;

#[derive(Clone)]
pub(super) enum Definition<'db> {
    /// The name in a declaration.
    Source(Spot<'db>),
    /// What an import's path leads to.
    File(File),
    /// Its kind says whether it is a function, a method or a property.
    HostFunction(&'db str, Kind, &'db HostFunction),
    HostVariable(&'db str, &'db HostVariable),
    HostModule(&'db str, &'db HostModule),
    /// One overload in the standard library.
    Library(&'static str, Kind, &'static Overload),
    /// A name of the language's own, or a key that a map's type has.
    Implicit(SmolStr, Kind, Ty),
}

/// Which names a search is for.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    All,
    Named(&'a [&'a str]),
}

impl Wanted<'_> {
    pub(super) fn has(self, name: &str) -> bool {
        match self {
            Wanted::All => true,
            Wanted::Named(names) => names.contains(&name),
        }
    }
}

impl<'db> Definition<'db> {
    pub(super) fn name(&self) -> &str {
        match self {
            Definition::Source(spot) => spot.name(),
            Definition::File(_) => "",
            Definition::HostFunction(name, ..)
            | Definition::HostVariable(name, _)
            | Definition::HostModule(name, _) => name,
            Definition::Library(name, ..) => name,
            Definition::Implicit(name, ..) => name,
        }
    }

    pub(super) fn source(&self) -> Option<Spot<'db>> {
        if let Definition::Source(spot) = self { Some(*spot) } else { None }
    }

    pub(super) fn origin(&self) -> Option<&'db Origin> {
        match self {
            Definition::HostFunction(_, _, function) => Some(&function.origin),
            Definition::HostVariable(_, variable) => Some(&variable.origin),
            Definition::HostModule(_, module) => module.origin.as_ref(),
            _ => None,
        }
    }

    pub(super) fn location(&self) -> Option<Location> {
        match self {
            Definition::Source(spot) => Some(spot.location()),
            Definition::File(file) => Some(Location { file: *file, range: TextRange::default() }),
            _ => self.origin().map(|origin| Location { file: origin.file, range: origin.name }),
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match self {
            Definition::Source(spot) => spot.declared_kind(),
            Definition::File(_) | Definition::HostModule(..) => Kind::Module,
            Definition::HostVariable(_, variable) if variable.is_constant => Kind::Constant,
            Definition::HostVariable(..) => Kind::Variable,
            Definition::HostFunction(_, kind, _)
            | Definition::Library(_, kind, _)
            | Definition::Implicit(_, kind, _) => *kind,
        }
    }

    /// How many arguments a call writes in its parentheses, where that chooses among overloads.
    pub(super) fn arity(&self) -> Option<usize> {
        let params = match self {
            // The receiver of a script's function is `this`, and no parameter.
            Definition::Source(spot) => return Some(spot.function()?.params.len()),
            Definition::HostFunction(_, _, function) if !function.is_variadic => {
                function.params.len()
            }
            Definition::Library(_, _, overload) => overload.params.len(),
            _ => return None,
        };
        params.checked_sub(usize::from(self.kind() == Kind::Method))
    }

    /// Are the uses of one also uses of the other?
    pub(super) fn is_same(&self, other: &Definition<'db>) -> bool {
        match (self, other) {
            (Definition::Source(ours), Definition::Source(theirs)) => ours == theirs,
            // A map's keys belong to its type, and nothing ties two maps together.
            (Definition::Implicit(_, Kind::Property, _), _) => false,
            (Definition::Source(_), _) | (_, Definition::Source(_)) => false,
            _ => self.name() == other.name() && self.location() == other.location(),
        }
    }
}

/// What can be asked of the name in a declaration.
impl<'db> Spot<'db> {
    /// The statement or construct that declares it.
    pub(super) fn owner(self) -> Spot<'db> {
        let is_pattern = |spot: &Spot<'_>| {
            matches!(
                spot.node(),
                Node::Annotated { .. } | Node::Destructure(_) | Node::Attributed { .. }
            )
        };
        self.ancestors().skip(1).find(|spot| !is_pattern(spot)).unwrap_or(self)
    }

    /// What it is declared to be, without attributes.
    pub(super) fn value(self) -> Option<Spot<'db>> {
        let Node::Let { value, .. } = self.owner().node() else { return None };
        Some(self.to(self.view.tree.without_attributes(value?)))
    }

    /// The script's function that it names.
    pub(super) fn function(self) -> Option<&'db Function> {
        let Node::Function(function) = self.parent()?.node() else { return None };
        Some(&self.view.tree[function]).filter(|function| function.name == self.id)
    }

    pub(super) fn typed_function(self) -> Option<&'db TypedFunction> {
        let Node::TypedFunction(function) = self.value()?.node() else { return None };
        Some(&self.view.tree[function])
    }

    /// The construct whose list of declarations it stands in.
    pub(super) fn container(self) -> Spot<'db> {
        let owner = self.owner();
        match owner.node() {
            Node::Let { .. } | Node::Import { .. } | Node::Export { .. } => owner
                .ancestors()
                .find(|spot| matches!(spot.node(), Node::Block { .. } | Node::TypeBody { .. }))
                .unwrap_or(owner),
            // A generic in the header of an `impl`.
            Node::Apply { .. } => owner
                .ancestors()
                .find(|spot| matches!(spot.node(), Node::TypeBody { .. }))
                .unwrap_or(owner),
            _ => owner,
        }
    }

    pub(super) fn is_top_level(self) -> bool {
        self.view.block == 0 && self.container().id == self.view.tree.root()
    }

    /// The kind of type that it is a member of.
    pub(super) fn member_of(self) -> Option<TypeKind> {
        let Node::TypeBody { kind, .. } = self.container().node() else { return None };
        (!matches!(self.owner().node(), Node::Apply { .. })).then_some(kind)
    }

    fn declared_kind(self) -> Kind {
        let constant_if = |constant| if constant { Kind::Constant } else { Kind::Variable };
        match self.owner().node() {
            Node::Function(_) => match self.function() {
                Some(Function { receiver: Some(_), .. }) => Kind::Method,
                Some(_) => Kind::Function,
                None => Kind::Parameter,
            },
            Node::Closure { .. }
            | Node::TypedFunction(_)
            | Node::FunctionType(_)
            | Node::Apply { .. } => Kind::Parameter,
            Node::Import { .. } => Kind::Module,
            Node::Export { .. } => Kind::Constant,
            Node::TypeBody { kind: TypeKind::Enum | TypeKind::Errors, .. } => Kind::Case,
            Node::TypeBody { .. } => Kind::Property,
            Node::Let { constant, .. } => match self.value().map(Spot::node) {
                Some(Node::TypedFunction(_)) if self.member_of().is_some() => Kind::Method,
                Some(Node::TypedFunction(_)) => Kind::Function,
                Some(Node::Include { .. }) if !self.is_destructured() => Kind::Module,
                Some(Node::TypeBody { kind, .. }) => match kind {
                    TypeKind::Struct | TypeKind::Impl => Kind::Struct,
                    TypeKind::Enum | TypeKind::Errors => Kind::Enum,
                    TypeKind::Contract => Kind::Contract,
                },
                Some(
                    Node::Wrapped { .. }
                    | Node::ArrayType { .. }
                    | Node::FallibleType { .. }
                    | Node::FunctionType(_),
                ) => Kind::Type,
                _ => constant_if(constant),
            },
            Node::Capture { constant, .. } => constant_if(constant),
            _ => Kind::Variable,
        }
    }

    pub(super) fn is_destructured(self) -> bool {
        self.parent().is_some_and(|parent| matches!(parent.node(), Node::Destructure(_)))
    }

    /// The names that this statement, or this member of a type, declares.
    pub(super) fn declared_names(self) -> Vec<Spot<'db>> {
        let tree = self.view.tree;
        let names: Vec<NodeId> = match tree[tree.without_attributes(self.id)] {
            Node::Let { binding, .. } => tree.bindings(binding).collect(),
            Node::Function(function) => vec![tree[function].name],
            Node::Import { alias, .. } => alias.into_iter().collect(),
            Node::Annotated { target, .. } => vec![target],
            Node::Label(_) => vec![tree.without_attributes(self.id)],
            Node::Broken { partial, .. } => return self.to(partial).declared_names(),
            _ => Vec::new(),
        };
        names.into_iter().map(|name| self.to(name)).filter(|name| name.is_name()).collect()
    }

    /// The names that this body of a type declares.
    pub(super) fn members(self) -> impl Iterator<Item = Spot<'db>> {
        let members = match self.node() {
            Node::TypeBody { members, .. } => &self.view.tree[members],
            _ => &[],
        };
        members.iter().flat_map(move |&member| self.to(member).declared_names())
    }
}
