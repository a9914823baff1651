//! Finds the uses to rename, and what would go wrong with them.

use fcheck_sema::Namespace;
use fcheck_sema::library::{self, Effects};
use fcheck_sema::semantics::{
    self, BlockInFile, Container, Definition, Kind, MemberKind, NodeInFile, Role, Semantics, Wanted,
};
use fcheck_sema::special::{GLOBAL, SpecialFunction};
use fcheck_sema::ty::Kinds;
use fcheck_syntax::words::is_name;
use fcheck_syntax::{BinaryOp, Node, TypeKind};

use super::RenameError;
use crate::editor::references::{SearchScope, occurrences};

fn refuse_if(condition: bool, error: RenameError) -> Result<(), RenameError> {
    if condition { Err(error) } else { Ok(()) }
}

pub(super) struct Rename<'db> {
    sema: &'db Semantics<'db>,
    old: &'db str,
    /// Several if one use can mean them all, as a pointer does a function's overloads.
    targets: Vec<Definition<'db>>,
    /// Declarations included.
    uses: Vec<NodeInFile<'db>>,
    /// What has the old name and no known meaning.
    unresolved: Vec<NodeInFile<'db>>,
}

/// Where the new name must be written, in path and position order.
pub(super) fn rename(
    name: NodeInFile<'_>,
    new: &str,
) -> Result<Vec<semantics::Location>, RenameError> {
    let rename = Rename::of(name)?;
    if new != rename.old {
        let is_valid =
            is_name(name.tree().language(), new) && !name.block.profile().is_reserved(new);
        refuse_if(!is_valid, RenameError::InvalidName)?;
        refuse_if(rename.names().any(|it| has_rival(it, new)), RenameError::Duplicate)?;
        rename.check_captures(new)?;
    }
    let mut locations: Vec<_> = rename.uses.iter().map(|name| name.location()).collect();
    locations.sort_by_key(|location| (rename.sema.path(location.file), location.range.start()));
    Ok(locations)
}

impl<'db> Rename<'db> {
    pub(super) fn of(name: NodeInFile<'db>) -> Result<Rename<'db>, RenameError> {
        let mut rename = Rename {
            sema: name.block.sema,
            old: name.name(),
            targets: name.definitions(),
            uses: Vec::new(),
            unresolved: Vec::new(),
        };
        while rename.find_uses()? {}
        let is_uncertain =
            rename.names().any(|name| is_tied_by_name(name) || rename.may_hide(name));
        refuse_if(is_uncertain, RenameError::Uncertain)?;
        Ok(rename)
    }

    fn names(&self) -> impl Iterator<Item = NodeInFile<'db>> {
        self.targets.iter().filter_map(Definition::source)
    }

    fn occurrences(&self, text: &str) -> Vec<NodeInFile<'db>> {
        occurrences(self.sema, text, &self.targets, SearchScope::Workspace)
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
        self.uses.clear();
        self.unresolved.clear();
        for name in self.occurrences(self.old) {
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
    fn may_hide(&self, name: NodeInFile<'db>) -> bool {
        let is_shared = name.member_of().is_some() || name.is_top_level();
        let others = || self.occurrences(self.old).into_iter();
        if is_shared && others().any(|other| is_field_pattern(other) && other != name) {
            return true;
        }
        if name.member_of().is_some() {
            let on_unknown = |other: &NodeInFile<'_>| match other.role() {
                Role::Property(ty) | Role::Case(ty) => ty.is_unknown(),
                _ => false,
            };
            return self.unresolved.iter().any(on_unknown);
        }
        match name.function_syntax() {
            Some(_) => self.may_be_mistaken(),
            None => self.is_reached_blindly(name, self.old),
        }
    }

    /// Could a method call mean a closure in a map instead, or a string mean the function?
    fn may_be_mistaken(&self) -> bool {
        let may_be_called_on_map = |name: &NodeInFile<'_>| match name.role() {
            Role::Call { receiver: Some(ty), .. } => ty.may_be(Kinds::MAP),
            _ => false,
        };
        let is_key = |name: &NodeInFile<'_>| match name.parent().map(NodeInFile::node) {
            Some(Node::Entry { key, .. } | Node::Field { name: key, .. }) => key == name.id,
            _ => false,
        };
        // `list.map("double")`
        let is_callback = |string: &NodeInFile<'_>| {
            let Some(Node::MethodCall { name, .. } | Node::Call { callee: name, .. }) =
                string.parent().map(NodeInFile::node)
            else {
                return false;
            };
            let mut overloads = library::functions(string.to(name).name()).iter();
            !string.is_name() && overloads.any(|it| it.effects.contains(Effects::CALLS_BACK))
        };
        let all = self.occurrences(self.old);
        (self.uses.iter().any(may_be_called_on_map) && all.iter().any(is_key))
            || all.iter().any(is_callback)
    }

    /// An `eval` or an `f!()` lends its scope to code that stands elsewhere or in a string. Is a
    /// variable in that scope, and could such code have a name?
    fn is_reached_blindly(&self, variable: NodeInFile<'db>, text: &str) -> bool {
        let lends_scope = |call: &NodeInFile<'db>| {
            let Node::Call { callee, in_caller_scope, .. } = call.node() else { return false };
            let is_eval = SpecialFunction::Eval.is_named(call.to(callee).name());
            let sees_it = || {
                let seen = call.cursor().visible(Namespace::Variable, Wanted::Named(&[self.old]));
                seen.iter().any(|it| it.source() == Some(variable))
            };
            (in_caller_scope || is_eval) && sees_it()
        };
        let blocks = || self.sema.blocks(variable.file());
        let may_mean_it = |node: NodeInFile<'db>| match node.node() {
            Node::Literal(_) | Node::Interpolation(_) => {
                node.tree().text()[node.own_range()].split(is_separator).any(|word| word == text)
            }
            Node::Name(_) if node.name() == text => {
                let is_outer =
                    |it: &Definition<'_>| it.source().is_none_or(NodeInFile::is_top_level);
                node.function().is_some() && node.definitions().iter().all(is_outer)
            }
            _ => false,
        };
        blocks()
            .filter(|block| block.shares_its_scope())
            .flat_map(BlockInFile::nodes)
            .any(|call| lends_scope(&call))
            && blocks().flat_map(BlockInFile::nodes).any(may_mean_it)
    }

    fn check_captures(&self, new: &str) -> Result<(), RenameError> {
        let rivals = self.occurrences(new);
        // Only what a script or the host declares can be nearer.
        for &name in &self.uses {
            let is_lost = match name.role() {
                Role::Scoped(namespace) if !rivals.is_empty() => {
                    !self.found_from(name, namespace, new).iter().all(|it| self.is_target(it))
                }
                Role::Call { receiver, args: Some(args) } => {
                    let wanted = Wanted::Named(std::slice::from_ref(&new));
                    let functions = match receiver {
                        Some(ty) => name.block.methods(&ty, wanted),
                        None => name.block.callable_functions(wanted),
                    };
                    functions
                        .iter()
                        .any(|it| it.source().is_some() && it.arity() == Some(args.len()))
                }
                _ => false,
            };
            let elsewhere = name.functions_elsewhere(new, &name.definitions());
            refuse_if(is_lost || !elsewhere.is_empty(), RenameError::Captured)?;
        }
        for name in rivals {
            let is_taken = match name.role() {
                Role::Scoped(namespace) => {
                    self.found_from(name, namespace, new).iter().any(|it| self.is_target(it))
                }
                Role::Call { receiver, args } => self.targets.iter().any(|target| {
                    let is_in_reach = |function: NodeInFile<'_>| {
                        function.file() == name.file()
                            || (receiver.is_some() && target.kind() == Kind::Method)
                            || name.definitions().is_empty()
                    };
                    target.arity().is_some_and(|arity| args.is_none_or(|args| args.len() == arity))
                        && target.source().is_some_and(is_in_reach)
                }),
                Role::Pointer => self.names().any(|name| name.function_syntax().is_some()),
                Role::Member { path, kind: MemberKind::Variable, .. } => {
                    path == [GLOBAL]
                        && self.names().any(|it| it.is_top_level() && it.file() == name.file())
                }
                _ => false,
            };
            let elsewhere = name.functions_elsewhere(self.old, &name.definitions());
            let is_taken = is_taken || elsewhere.iter().any(|it| self.is_target(it));
            refuse_if(is_taken, RenameError::Captures)?;
        }
        // `a in b` calls `contains(b, a)`.
        let has_in = |name: NodeInFile<'db>| {
            let is_in = |node: NodeInFile<'_>| {
                matches!(node.node(), Node::Binary { op: BinaryOp::In | BinaryOp::NotIn, .. })
            };
            Definition::Source(name).arity() == Some(2)
                && self.sema.blocks(name.file()).flat_map(BlockInFile::nodes).any(is_in)
        };
        let changes_in =
            [self.old, new].contains(&SpecialFunction::Contains.name()) && self.names().any(has_in);
        let is_blind = self.names().any(|name| self.is_reached_blindly(name, new));
        refuse_if(changes_in || is_blind, RenameError::Uncertain)
    }

    /// After the rename, what could the new name at this place mean?
    fn found_from(
        &self,
        name: NodeInFile<'db>,
        namespace: Namespace,
        new: &str,
    ) -> Vec<Definition<'db>> {
        let mut found = name.cursor().reachable(namespace, Wanted::Named(&[self.old, new]));
        found.retain(|it| it.name() == new || self.is_target(it));
        name.cursor().nearest(found)
    }
}

fn is_separator(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}

/// `const { a } = b` names a member of `b` too.
fn is_field_pattern(name: NodeInFile<'_>) -> bool {
    let text = name.tree().text();
    name.is_destructured() && name.parent().is_some_and(|it| text[it.own_range()].starts_with('{'))
}

/// Does something besides its uses depend on how a declaration is spelt?
fn is_tied_by_name(name: NodeInFile<'_>) -> bool {
    let is_binding = matches!(name.node(), Node::Binding(_));
    let is_script_parameter = matches!(name.owner().node(), Node::Function(_));
    // A syntax error has cut it off from its uses.
    let is_lost = matches!(name.owner().node(), Node::Broken { .. })
        || (is_binding && !is_script_parameter && name.binding().is_none());
    let is_entry_point =
        name.typed_function().is_some() && name.is_top_level() && name.name() == "main";
    is_lost
        || is_entry_point
        || is_field_pattern(name)
        || name.typed_function().is_some_and(|function| function.guard.is_some())
        || matches!(name.member_of(), Some(TypeKind::Contract | TypeKind::Impl))
}

/// Would a declaration under its new name clash with one beside it?
fn has_rival(name: NodeInFile<'_>, new: &str) -> bool {
    let block = name.block;
    let names = [new];
    let wanted = Wanted::Named(&names);
    if let Some(function) = name.function_syntax() {
        let mut named = block.functions_named(new);
        return named.any(|other| other.declaration.arity() == function.params.len());
    }
    if name.namespace() == Namespace::Module {
        return new == GLOBAL || !block.aliases(wanted).is_empty();
    }
    let container = name.container();
    let exports =
        |wanted| Container::File(block.file).members(block.sema, MemberKind::Variable, wanted);
    let is_exported = || exports(Wanted::All).iter().any(|it| it.source() == Some(name));
    if name.is_top_level() && is_exported() && !exports(wanted).is_empty() {
        return true;
    }
    // The host sees the top level's variables by name, so none may hide another.
    let may_repeat = matches!(container.node(), Node::Block { .. })
        && block.profile().allows_redeclaration
        && !name.is_top_level();
    let is_sibling = |other: NodeInFile<'_>| {
        other.name() == new
            && matches!(other.role(), Role::Declaration)
            && other.function_syntax().is_none()
            && other.namespace() == Namespace::Variable
            && other.container() == container
            && (!may_repeat || other.owner() == name.owner())
    };
    block.whole_list().runs().flat_map(BlockInFile::nodes).any(is_sibling)
}
