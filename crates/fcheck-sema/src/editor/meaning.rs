//! Which definitions a name means.

use fcheck_syntax::{Node, NodeId};
use text_size::TextSize;

use super::Kind;
use super::definition::{Definition, Wanted};
use super::members::{self, FUNCTIONS};
use super::scope;
use super::view::{Cursor, Spot};
use crate::resolve::{Namespace, free_names};
use crate::ty::{Kinds, Ty};

/// A guess at a chain's type reads all of the chain, so none is made for one of more bytes.
const LONGEST_GUESS: TextSize = TextSize::new(200);

/// A module can import itself, so a path can be of any length. A longer one is not followed.
const LONGEST_PATH: usize = 32;

/// How a name is used, which decides where it is looked up.
pub(super) enum Role<'db> {
    Declaration,
    /// A variable, or the alias that starts a path.
    Scoped(Namespace),
    /// A dynamic language's call. A broken statement may not say with which arguments.
    Call {
        receiver: Option<Ty>,
        args: Option<&'db [NodeId]>,
    },
    /// The name of a function, in a string.
    Pointer,
    Property(Ty),
    Case(Ty),
    /// A later segment of a path, with those before it.
    Member {
        path: Vec<&'db str>,
        namespace: Namespace,
        args: Option<&'db [NodeId]>,
    },
    ImportPath,
    None,
}

impl<'db> Spot<'db> {
    pub(super) fn role(self) -> Role<'db> {
        let tree = self.view.tree;
        let Some(parent) = self.parent() else { return Role::None };
        let type_of = |spot: Spot<'_>| spot.ty().cloned().unwrap_or(Ty::UNKNOWN);
        match (self.node(), parent.node()) {
            (Node::Binding(_), _) => Role::Declaration,
            (Node::Name(_), _) => Role::Scoped(Namespace::Variable),
            (Node::Mention(_), _) => self.role_by_punctuation(),
            (Node::Literal(_), Node::Import { .. } | Node::Include { .. }) => Role::ImportPath,
            (Node::Literal(_), Node::Call { callee, args, .. }) => match tree.name(callee) {
                "Fn" => Role::Pointer,
                "is_def_fn" if args.len() == 2 => Role::Pointer,
                "is_def_var" => Role::Scoped(Namespace::Variable),
                _ => Role::None,
            },
            (Node::Literal(_), _) => Role::None,
            (_, Node::Call { args, .. }) => Role::Call { receiver: None, args: Some(&tree[args]) },
            (_, Node::Infix { .. }) => Role::Call { receiver: None, args: None },
            (_, Node::MethodCall { receiver, args, .. }) => Role::Call {
                receiver: Some(self.to(receiver).likely_type()),
                args: Some(&tree[args]),
            },
            (_, Node::Field { receiver, .. }) => Role::Property(self.to(receiver).likely_type()),
            (_, Node::Entry { .. }) => match parent.parent() {
                Some(whole) if matches!(whole.node(), Node::Aggregate { .. }) => {
                    Role::Property(type_of(whole))
                }
                _ => Role::None,
            },
            (_, Node::Shorthand(_)) => Role::Case(type_of(parent)),
            (_, Node::Path(segments)) => self.role_in_path(parent, &tree[segments]),
            (_, Node::Function(_)) if self.function().is_none() => Role::None,
            // What is left is the label of a function, a field, a case or an export.
            _ => Role::Declaration,
        }
    }

    fn role_in_path(self, path: Spot<'db>, segments: &[NodeId]) -> Role<'db> {
        if !segments.iter().take(LONGEST_PATH).any(|&segment| segment == self.id) {
            return Role::None;
        }
        let before = segments.iter().take_while(|&&segment| segment != self.id);
        let before: Vec<&str> = before.map(|&segment| self.to(segment).name()).collect();
        let args = match path.parent().map(Spot::node) {
            Some(Node::Call { callee, args, .. }) if callee == path.id => {
                Some(&self.view.tree[args])
            }
            _ => None,
        };
        match (before.len(), args) {
            (0, _) => Role::Scoped(Namespace::Module),
            (index, _) if index + 1 < segments.len() => {
                Role::Member { path: before, namespace: Namespace::Module, args: None }
            }
            (_, Some(_)) => Role::Member { path: before, namespace: FUNCTIONS, args },
            (_, None) => Role::Member { path: before, namespace: Namespace::Variable, args },
        }
    }

    /// In the part of a statement that did not parse, only its neighbours say what a name is.
    fn role_by_punctuation(self) -> Role<'db> {
        let (text, range) = (self.view.tree.text(), self.own_range());
        let before = text[..range.start().into()].trim_ascii_end();
        let after = text[range.end().into()..].trim_ascii_start();
        let is_called = after.starts_with('(') && self.view.profile().is_dynamic();
        let namespace = match is_called {
            true => FUNCTIONS,
            false if after.starts_with("::") => Namespace::Module,
            false => Namespace::Variable,
        };
        if let Some(dot) = before.strip_suffix('.').filter(|rest| !rest.ends_with('.')) {
            // Only a variable is followed, which is then the node before this one.
            let previous = self.id.into_raw().into_u32().saturating_sub(1);
            let receiver = self.to(NodeId::from_raw(previous.into()));
            let is_variable = receiver.own_range().end() == TextSize::of(dot)
                && !text[..receiver.own_range().start().into()].trim_ascii_end().ends_with('.');
            let ty = if is_variable { receiver.likely_type() } else { Ty::UNKNOWN };
            return match is_called {
                true => Role::Call { receiver: Some(ty), args: None },
                false => Role::Property(ty),
            };
        }
        match path_before(before) {
            path if !path.is_empty() => Role::Member { path, namespace, args: None },
            _ if is_called => Role::Call { receiver: None, args: None },
            _ => Role::Scoped(namespace),
        }
    }

    /// All that has this name where it is looked up, whatever the arguments are.
    pub(super) fn candidates(self, role: &Role<'db>) -> Vec<Definition<'db>> {
        let (view, names) = (self.view, [self.name()]);
        let wanted = Wanted::Named(&names);
        match role {
            Role::Declaration => vec![Definition::Source(self)],
            Role::Scoped(namespace) => match self.declaration() {
                Some(binding) if binding.is_in(*namespace) => vec![Definition::Source(binding)],
                _ => nearest(scope::reachable(self.cursor(), *namespace, wanted)),
            },
            // A closure in a map comes before any function.
            Role::Call { receiver: Some(ty), .. }
                if ty.fields().is_some()
                    && ty.field(names[0]).is_some_and(|field| field.may_be(Kinds::FN)) =>
            {
                members::properties(view, ty, wanted)
            }
            Role::Call { receiver: Some(ty), .. } => members::methods(view, ty, wanted),
            Role::Call { receiver: None, .. } | Role::Pointer => {
                let found = scope::functions(view, wanted);
                if found.is_empty() { scope::importers_functions(view, names[0]) } else { found }
            }
            Role::Property(ty) => members::properties(view, ty, wanted),
            Role::Case(ty) => members::cases(view, ty, wanted),
            Role::Member { path, namespace, .. } => members::container(self.cursor(), path)
                .map(|container| members::of_container(view.editor, container, *namespace, wanted))
                .unwrap_or_default(),
            Role::ImportPath => members::imported(self).into_iter().collect(),
            Role::None => Vec::new(),
        }
    }

    /// What it means. That is several definitions where the choice is made as the code runs.
    pub(super) fn definitions(self) -> Vec<Definition<'db>> {
        let role = self.role();
        let mut found = self.candidates(&role);
        let (Role::Call { args, .. } | Role::Member { args, .. }) = role else {
            return found;
        };
        if let Some(args) = args {
            found.retain(|function| function.arity().is_none_or(|arity| arity == args.len()));
        }
        // The script's function hides the library's. A typed method hides all that come after it,
        // unless the receiver may be of another type.
        if found.iter().any(|function| function.source().is_some()) {
            found.retain(|function| function.source().is_some());
            if matches!(&role, Role::Call { receiver: Some(ty), args: Some(_) } if ty.kinds().is_certain())
            {
                found.truncate(1);
            }
        }
        found
    }

    /// What it means; or else, as in a call with too few arguments, what it was meant to.
    pub(super) fn likely_definitions(self) -> Vec<Definition<'db>> {
        let found = self.definitions();
        if found.is_empty() { self.candidates(&self.role()) } else { found }
    }

    /// The binding that name resolution tied it to, in this block or one around it.
    fn declaration(self) -> Option<Spot<'db>> {
        let (mut view, mut resolution) = (self.view, self.view.resolution());
        let mut slot = resolution.slot(self.id)?;
        loop {
            if let Some(declaration) = resolution.slots[slot].declaration {
                return Some(view.spot(declaration.binding));
            }
            let key = (resolution.slots[slot].namespace, self.name());
            let free = &free_names(view.db(), view.input()).names;
            let index = free.binary_search_by_key(&key, |(it, _)| (it.namespace, &it.text)).ok()?;
            let (parent, hole) = view.parent()?;
            (view, resolution) = (parent, parent.resolution());
            slot = *resolution.hole_slots(hole).get(index)?;
        }
    }

    /// The namespace of the name in a declaration.
    pub(super) fn is_in(self, namespace: Namespace) -> bool {
        matches!(self.owner().node(), Node::Import { .. }) == (namespace == Namespace::Module)
    }

    /// An expression's type. A half-typed statement makes the checker forget what the variables in
    /// it hold, so there they are taken to hold what they started with.
    pub(super) fn likely_type(self) -> Ty {
        if let Some(ty) = self.ty().filter(|ty| !ty.is_unknown_or_never()) {
            return ty.clone();
        }
        if self.view.tree.errors().is_empty() || self.own_range().len() > LONGEST_GUESS {
            return Ty::UNKNOWN;
        }
        let inner = |node| self.to(node).likely_type();
        let guess = match self.node() {
            Node::Name(_) | Node::Mention(_) | Node::Label(_) => {
                self.definitions().first().and_then(Definition::value_type)
            }
            Node::Field { name, .. } | Node::MethodCall { name, .. } => Some(inner(name)),
            Node::Index { receiver, .. } => Some(inner(receiver).items().clone()),
            _ => None,
        };
        guess.filter(|ty| !ty.is_never()).unwrap_or(Ty::UNKNOWN)
    }
}

impl Cursor<'_> {
    /// The type of the receiver of the `.` or `?.` at the cursor.
    pub(super) fn type_before(self) -> Ty {
        let receiver = self.view.spots().find_map(|spot| match spot.node() {
            Node::Field { receiver, name, .. } | Node::MethodCall { receiver, name, .. } => {
                let (receiver, name) = (spot.to(receiver), spot.to(name));
                let is_here =
                    receiver.own_range().end() <= self.at && self.at < name.own_range().start();
                is_here.then_some(receiver)
            }
            _ => None,
        });
        let name = || self.name().filter(|name| name.own_range().end() == self.at);
        receiver.or_else(name).map_or(Ty::UNKNOWN, Spot::likely_type)
    }
}

/// The segments of the `a::b::` that a text ends in.
pub(super) fn path_before(mut text: &str) -> Vec<&str> {
    let mut path = Vec::new();
    while let Some(rest) = text.trim_ascii_end().strip_suffix("::").map(str::trim_ascii_end) {
        text = rest.trim_end_matches(|last: char| last.is_ascii_alphanumeric() || last == '_');
        path.push(&rest[text.len()..]);
        if path.len() > LONGEST_PATH {
            return vec![""];
        }
    }
    path.reverse();
    path
}

/// The first definition, or all overloads if that is a script's function.
fn nearest(mut found: Vec<Definition<'_>>) -> Vec<Definition<'_>> {
    let is_overload = |definition: &&Definition<'_>| {
        definition.arity().is_some() && definition.kind() != Kind::Property
    };
    found.truncate(found.iter().take_while(is_overload).count().max(1));
    found
}
