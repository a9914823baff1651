//! Renaming, which is refused if any name would mean something else afterwards.

use std::fmt;

use fcheck_syntax::words::is_name;
use fcheck_syntax::{BinaryOp, Node, TypeKind};
use text_size::{TextRange, TextSize};

use super::definition::{Definition, Wanted};
use super::meaning::Role;
use super::members::{self, Container, GLOBAL};
use super::view::{Spot, View};
use super::{Editor, Kind, Location, scope};
use crate::input::File;
use crate::library::{self, Effects};
use crate::resolve::{Namespace, free_names};
use crate::ty::Kinds;

/// Why a rename is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RenameError {
    /// There is no name at the place, or no script declares it.
    NotDeclared,
    /// The new name is a keyword, is reserved, or is no name at all.
    InvalidName,
    /// The new name is already declared beside the old one.
    Duplicate,
    /// A use of the old name would mean a nearer declaration of the new one.
    Captured,
    /// A use of the new name that means something else would mean the renamed declaration.
    Captures,
    /// Some uses cannot be told for certain, such as those in an `eval` or on a value whose type is
    /// not known.
    Uncertain,
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RenameError::NotDeclared => "only a name that a script declares can be renamed",
            RenameError::InvalidName => "the new name is a keyword, is reserved, or is no name",
            RenameError::Duplicate => "the new name is already declared there",
            RenameError::Captured => "a nearer declaration of the new name would capture a use",
            RenameError::Captures => "the declaration would capture another use of the new name",
            RenameError::Uncertain => "not all uses of this name can be found for certain",
        })
    }
}

impl std::error::Error for RenameError {}

fn refuse_if(condition: bool, error: RenameError) -> Result<(), RenameError> {
    if condition { Err(error) } else { Ok(()) }
}

struct Rename<'db> {
    editor: &'db Editor<'db>,
    old: &'db str,
    /// Several if one use can mean them all, as a pointer does a function's overloads.
    targets: Vec<Definition<'db>>,
    /// Declarations included.
    uses: Vec<Spot<'db>>,
    /// What has the old name and no known meaning.
    unresolved: Vec<Spot<'db>>,
}

impl<'db> Editor<'db> {
    /// The name at an offset, if it can be renamed at all.
    pub fn rename_target(&'db self, file: File, at: TextSize) -> Result<TextRange, RenameError> {
        let name = self.cursor(file, at).name().ok_or(RenameError::NotDeclared)?;
        Rename::of(name).map(|_| name.location().range)
    }

    /// Where the new name must be written, in path and position order.
    pub fn rename(
        &'db self,
        file: File,
        at: TextSize,
        new: &str,
    ) -> Result<Vec<Location>, RenameError> {
        let name = self.cursor(file, at).name().ok_or(RenameError::NotDeclared)?;
        let rename = Rename::of(name)?;
        if new != rename.old {
            let is_reserved = (name.view.profile().prelude)(new).is_some_and(|it| it.is_reserved)
                || (new == "Self" && !name.view.profile().is_dynamic());
            let is_name = is_name(name.view.tree.language(), new);
            refuse_if(is_reserved || !is_name, RenameError::InvalidName)?;
            refuse_if(rename.names().any(|it| has_rival(it, new)), RenameError::Duplicate)?;
            rename.check_captures(new)?;
        }
        let mut locations: Vec<_> = rename.uses.iter().map(|name| name.location()).collect();
        locations.sort_by_key(|location| (location.file.path(self.db), location.range.start()));
        Ok(locations)
    }
}

impl<'db> Rename<'db> {
    fn of(name: Spot<'db>) -> Result<Rename<'db>, RenameError> {
        let (editor, old, targets) = (name.view.editor, name.name(), name.definitions());
        let mut rename = Rename { editor, old, targets, uses: Vec::new(), unresolved: Vec::new() };
        while rename.find_uses()? {}
        let is_uncertain =
            rename.names().any(|name| is_tied_by_name(name) || rename.may_hide(name));
        refuse_if(is_uncertain, RenameError::Uncertain)?;
        Ok(rename)
    }

    fn names(&self) -> impl Iterator<Item = Spot<'db>> {
        self.targets.iter().filter_map(Definition::source)
    }

    fn is_target(&self, definition: &Definition<'db>) -> bool {
        self.targets.iter().any(|target| target.is_same(definition))
    }

    /// Returns whether a use brought more targets, whose uses are still to be found.
    fn find_uses(&mut self) -> Result<bool, RenameError> {
        // A pointer can mean the script's function or the library's, which the script's hides.
        self.targets.retain(|target| target.source().is_some());
        refuse_if(self.targets.is_empty(), RenameError::NotDeclared)?;
        let known = self.targets.len();
        (self.uses, self.unresolved) = (Vec::new(), Vec::new());
        for name in self.editor.occurrences(self.old, &self.targets, None) {
            let mut meanings = name.definitions();
            if meanings.is_empty() {
                self.unresolved.push(name);
            } else if meanings.iter().any(|meaning| self.is_target(meaning)) {
                self.uses.push(name);
                meanings.retain(|meaning| meaning.source().is_some() && !self.is_target(meaning));
                self.targets.extend(meanings);
            }
        }
        Ok(self.targets.len() > known)
    }

    /// Could it have a use that does not resolve to it?
    fn may_hide(&self, name: Spot<'db>) -> bool {
        let is_shared = name.member_of().is_some() || name.is_top_level();
        let others = || self.editor.occurrences(self.old, &self.targets, None).into_iter();
        if is_shared && others().any(|other| is_field_pattern(other) && other != name) {
            return true;
        }
        if name.member_of().is_some() {
            let on_unknown = |other: &Spot<'_>| match other.role() {
                Role::Property(ty) | Role::Case(ty) => ty.is_unknown(),
                _ => false,
            };
            return self.unresolved.iter().any(on_unknown);
        }
        name.function()
            .map_or_else(|| self.is_reached_blindly(name, self.old), |_| self.may_be_mistaken())
    }

    /// Could a method call mean a closure in a map instead, or a string mean the function?
    fn may_be_mistaken(&self) -> bool {
        let may_be_map = |name: &Spot<'_>| matches!(name.role(), Role::Call { receiver: Some(ty), .. } if ty.may_be(Kinds::MAP));
        let is_key = |name: &Spot<'_>| matches!(name.parent().map(Spot::node), Some(Node::Entry { key: it, .. } | Node::Field { name: it, .. }) if it == name.id);
        let is_callback = |string: &Spot<'_>| {
            let Some(Node::MethodCall { name, .. } | Node::Call { callee: name, .. }) =
                string.parent().map(Spot::node)
            else {
                return false;
            };
            let mut overloads = library::functions(string.to(name).name()).iter();
            !string.is_name() && overloads.any(|it| it.effects.contains(Effects::CALLS_BACK))
        };
        let all = self.editor.occurrences(self.old, &self.targets, None);
        (self.uses.iter().any(may_be_map) && all.iter().any(is_key)) || all.iter().any(is_callback)
    }

    /// An `eval` or an `f!()` lends its scope to code that stands elsewhere or in a string. Is a
    /// variable in that scope, and could such code have a name?
    fn is_reached_blindly(&self, variable: Spot<'db>, text: &str) -> bool {
        let lends_scope = |call: &Spot<'db>| {
            let Node::Call { callee, in_caller_scope, .. } = call.node() else { return false };
            let sees_it = || {
                let seen =
                    scope::visible(call.cursor(), Namespace::Variable, Wanted::Named(&[self.old]));
                seen.iter().any(|it| it.source() == Some(variable))
            };
            (in_caller_scope || call.to(callee).name() == "eval") && sees_it()
        };
        let blocks = || self.editor.blocks(variable.view.file);
        let may_lend = |view: &View<'_>| free_names(view.db(), view.input()).reaches_all;
        let may_mean_it = |spot: Spot<'db>| match spot.node() {
            Node::Literal(_) | Node::Interpolation(_) => {
                spot.view.tree.text()[spot.own_range()].split(is_separator).any(|word| word == text)
            }
            Node::Name(_) if spot.name() == text => {
                let is_outer = |it: &Definition<'_>| it.source().is_none_or(Spot::is_top_level);
                let function = self.editor.function_at(spot.view.file, spot.range().start());
                function.is_some() && spot.definitions().iter().all(is_outer)
            }
            _ => false,
        };
        variable.view.resolution();
        blocks().filter(may_lend).flat_map(View::spots).any(|call| lends_scope(&call))
            && blocks().flat_map(View::spots).any(may_mean_it)
    }

    fn check_captures(&self, new: &str) -> Result<(), RenameError> {
        let rivals = self.editor.occurrences(new, &self.targets, None);
        // Only what a script or the host declares can be nearer.
        for &name in &self.uses {
            let is_lost = match name.role() {
                Role::Scoped(namespace) if !rivals.is_empty() => {
                    !self.is_found_from(name, namespace, new)
                }
                Role::Call { receiver, args: Some(args) } => {
                    let wanted = Wanted::Named(std::slice::from_ref(&new));
                    let functions = match receiver {
                        Some(ty) => members::methods(name.view, &ty, wanted),
                        None => scope::functions(name.view, wanted),
                    };
                    functions
                        .iter()
                        .any(|it| it.source().is_some() && it.arity() == Some(args.len()))
                }
                _ => false,
            };
            refuse_if(is_lost, RenameError::Captured)?;
        }
        for name in rivals {
            let is_taken = match name.role() {
                Role::Scoped(namespace) => self.is_found_from(name, namespace, new),
                Role::Call { receiver, args } => self.targets.iter().any(|target| {
                    let is_in_reach = |function: Spot<'_>| {
                        function.view.file == name.view.file
                            || (receiver.is_some() && target.kind() == Kind::Method)
                            || name.definitions().is_empty()
                    };
                    target.arity().is_some_and(|arity| args.is_none_or(|args| args.len() == arity))
                        && target.source().is_some_and(is_in_reach)
                }),
                Role::Pointer => self.names().any(|name| name.function().is_some()),
                Role::Member { path, namespace: Namespace::Variable, .. } => {
                    path == [GLOBAL]
                        && self
                            .names()
                            .any(|it| it.is_top_level() && it.view.file == name.view.file)
                }
                _ => false,
            };
            refuse_if(is_taken, RenameError::Captures)?;
        }
        // `a in b` calls `contains(b, a)`.
        let has_in = |name: Spot<'db>| {
            let is_in = |spot: Spot<'_>| {
                matches!(spot.node(), Node::Binary { op: BinaryOp::In | BinaryOp::NotIn, .. })
            };
            Definition::Source(name).arity() == Some(2)
                && self.editor.blocks(name.view.file).flat_map(View::spots).any(is_in)
        };
        let changes_in = [self.old, new].contains(&"contains") && self.names().any(has_in);
        let is_blind = self.names().any(|name| self.is_reached_blindly(name, new));
        refuse_if(changes_in || is_blind, RenameError::Uncertain)
    }

    /// After the rename, would the new name at this place mean a target?
    fn is_found_from(&self, name: Spot<'db>, namespace: Namespace, new: &str) -> bool {
        let nearest_first =
            scope::reachable(name.cursor(), namespace, Wanted::Named(&[self.old, new]));
        let found = nearest_first.iter().find(|it| it.name() == new || self.is_target(it));
        found.is_some_and(|definition| self.is_target(definition))
    }
}

fn is_separator(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}

/// `const { a } = b` names a member of `b` too.
fn is_field_pattern(name: Spot<'_>) -> bool {
    let text = name.view.tree.text();
    name.is_destructured() && name.parent().is_some_and(|it| text[it.own_range()].starts_with('{'))
}

/// Does something besides its uses depend on how a declaration is spelt?
fn is_tied_by_name(name: Spot<'_>) -> bool {
    let is_binding = matches!(name.node(), Node::Binding(_));
    let is_script_parameter = matches!(name.owner().node(), Node::Function(_));
    // A syntax error has cut it off from its uses.
    let is_lost = matches!(name.owner().node(), Node::Broken { .. })
        || (is_binding && !is_script_parameter && name.view.resolution().slot(name.id).is_none());
    // An entry point that is declared by its name alone.
    let lacks_keyword = name.typed_function().is_some()
        && name.owner().own_range().start() == name.own_range().start();
    is_lost
        || lacks_keyword
        || is_field_pattern(name)
        || name.typed_function().is_some_and(|function| function.guard.is_some())
        || matches!(name.member_of(), Some(TypeKind::Contract | TypeKind::Impl))
}

/// Would a declaration under its new name clash with one beside it?
fn has_rival(name: Spot<'_>, new: &str) -> bool {
    let (view, names) = (name.view, [new]);
    let wanted = Wanted::Named(&names);
    if let Some(function) = name.function() {
        let mut named = scope::script_functions(view, wanted);
        return named.any(|other| other.arity() == Some(function.params.len()));
    }
    if name.is_in(Namespace::Module) {
        return new == GLOBAL || !scope::aliases(view.top_level(), wanted).is_empty();
    }
    let container = name.container();
    let exports = |wanted| {
        members::of_container(view.editor, Container::File(view.file), Namespace::Variable, wanted)
    };
    let is_exported = || exports(Wanted::All).iter().any(|it| it.source() == Some(name));
    if name.is_top_level() && is_exported() && !exports(wanted).is_empty() {
        return true;
    }
    // The host sees the top level's variables by name, so none may hide another.
    let may_repeat = matches!(container.node(), Node::Block { .. })
        && view.profile().allows_redeclaration
        && !name.is_top_level();
    let is_sibling = |other: Spot<'_>| {
        other.name() == new
            && matches!(other.role(), Role::Declaration)
            && other.function().is_none()
            && other.is_in(Namespace::Variable)
            && other.container() == container
            && (!may_repeat || other.owner() == name.owner())
    };
    view.spots().any(is_sibling)
}
