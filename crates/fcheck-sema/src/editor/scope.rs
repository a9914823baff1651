//! What can be named at a place without a qualifier.
//!
//! Each search gives the nearest definitions first, and keeps those that nearer ones hide.

use fcheck_syntax::{Node, NodeId};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::definition::{Definition, Wanted};
use super::members::{self, Container};
use super::view::{Cursor, Spot, View};
use super::{Editor, Kind};
use crate::declarations::declarations;
use crate::input::{Block, Db, File};
use crate::library;
use crate::parse::parse;
use crate::resolve::{Declaration, Namespace, Slot, resolve};
use crate::ty::Declared;

/// A prelude is a rule and no list, since any `u1` to `u128` is a type. These are tried against it.
const USUAL_PRELUDE_NAMES: [&str; 18] = [
    "bool", "i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64",
    "never", "Type", "Error", "include", "module",
];

/// The variables or the aliases that a name at the cursor can mean for certain.
pub(super) fn visible<'db>(
    cursor: Cursor<'db>,
    namespace: Namespace,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    let view = cursor.view;
    let mut found = Vec::new();
    let mut is_in_function = false;
    for cursor in std::iter::successors(Some(cursor), |cursor| cursor.parent()) {
        if let Some(params) = cursor.function_parameters() {
            is_in_function = true;
            let params = params.iter().map(|&param| cursor.view.spot(param));
            let is_wanted =
                |param: &Spot<'_>| namespace == Namespace::Variable && wanted.has(param.name());
            found.extend(params.filter(is_wanted).map(Definition::Source));
            break;
        }
        let names = declared_in(cursor.view, namespace, wanted).filter(|&it| cursor.sees(it));
        found.extend(names.map(|declared| Definition::Source(cursor.view.spot(declared.binding))));
    }
    match namespace {
        Namespace::Module if is_in_function => found.extend(aliases(view.top_level(), wanted)),
        Namespace::Variable => found.extend(predeclared(view.top_level(), wanted)),
        _ => {}
    }
    if view.profile().has_host {
        let host = Container::Host(&view.editor.host().global);
        found.extend(members::of_container(view.editor, host, namespace, wanted));
    }
    found
}

/// [`visible`], and then what a script's name may mean, depending on who runs the code.
pub(super) fn reachable<'db>(
    cursor: Cursor<'db>,
    namespace: Namespace,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    let (mut found, view) = (visible(cursor, namespace, wanted), cursor.view);
    if view.profile().hoists_top_level {
        return found;
    }
    let hosts = found.split_off(found.partition_point(|known| known.source().is_some()));
    let outermost = std::iter::successors(Some(cursor), |cursor| cursor.parent()).last();
    let is_in_function = outermost.and_then(Cursor::function_parameters).is_some();
    // The host calls a function with the variables that the top level has left.
    if namespace == Namespace::Variable {
        found.extend(top_level_variables(view.top_level(), wanted).filter(|_| is_in_function));
        found.extend(script_functions(view.top_level(), wanted));
    }
    found.extend(hosts);
    // A module runs in its importer's scope.
    for importer in view.editor.importers(view.file) {
        if namespace == Namespace::Module {
            found.extend(aliases(importer, wanted));
        } else if !is_in_function {
            found.extend(top_level_variables(importer, wanted));
        }
    }
    found
}

/// The functions that a call without a receiver can mean.
pub(super) fn functions<'db>(view: View<'db>, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    let mut found: Vec<_> = script_functions(view.top_level(), wanted).collect();
    found.retain(|function| function.kind() == Kind::Function);
    if view.profile().has_host {
        let host = &view.editor.host().global.functions;
        found.extend(members::host_functions(host, Kind::Function, wanted));
        let names = library::FUNCTION_NAMES;
        found.extend(members::library(names, library::functions, Kind::Function, wanted));
    }
    found
}

/// A module's code can call the functions of whichever script runs it.
pub(super) fn importers_functions<'db>(view: View<'db>, name: &str) -> Vec<Definition<'db>> {
    let names = [name];
    let importers = view.editor.importers(view.file).into_iter();
    importers.flat_map(|importer| script_functions(importer, Wanted::Named(&names))).collect()
}

/// Typed methods come first among those of one name, as the engine tries them.
pub(super) fn script_functions<'db>(
    top_level: View<'db>,
    wanted: Wanted<'_>,
) -> impl Iterator<Item = Definition<'db>> + use<'db> {
    let declared = declarations(top_level.db(), top_level.file);
    let functions: Vec<_> = match wanted {
        Wanted::All => declared.functions.iter().collect(),
        Wanted::Named(names) => names.iter().flat_map(|name| declared.named(name)).collect(),
    };
    functions
        .into_iter()
        .map(move |function| Definition::Source(top_level.spot(top_level.tree[function.id].name)))
}

/// The last declaration comes first.
pub(super) fn top_level_variables<'db>(
    top_level: View<'db>,
    wanted: Wanted<'_>,
) -> impl Iterator<Item = Definition<'db>> {
    declared_in(top_level, Namespace::Variable, wanted)
        .filter(move |declared| declared.scope == top_level.tree.root())
        .map(move |declared| Definition::Source(top_level.spot(declared.binding)))
}

/// What a block declares in any of its scopes, the last first.
fn declared_in<'db>(
    view: View<'db>,
    namespace: Namespace,
    wanted: Wanted<'_>,
) -> impl Iterator<Item = Declaration> + use<'db> {
    let all = &view.resolution().slots;
    let mut slots: Vec<Slot> = match wanted {
        Wanted::All => all.iter().map(|(slot, _)| slot).collect(),
        Wanted::Named(names) => {
            let by_name = slots_by_name(view.db(), view.input());
            names.iter().filter_map(|&name| by_name.get(name)).flatten().copied().collect()
        }
    };
    slots.sort_unstable();
    let slots = slots.into_iter().rev().map(|slot| &all[slot]);
    slots.filter(move |slot| slot.namespace == namespace).filter_map(|slot| slot.declaration)
}

/// Colouring a file looks up each of its names, which must not read all declarations each time.
#[salsa::tracked]
fn slots_by_name(db: &dyn Db, block: Block) -> FxHashMap<SmolStr, Vec<Slot>> {
    let (tree, mut by_name) = (parse(db, block), FxHashMap::<_, Vec<_>>::default());
    for (slot, info) in resolve(db, block).slots.iter() {
        if let Some(declaration) = info.declaration {
            by_name.entry(tree.name(declaration.binding).into()).or_default().push(slot);
        }
    }
    by_name
}

/// The aliases of all imports in a file: a function sees those of whoever calls it.
pub(super) fn aliases<'db>(top_level: View<'db>, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    let imports = top_level.file.imports(top_level.db()).iter();
    let expected =
        imports.filter_map(|import| import.site.alias.as_ref()).filter(|alias| wanted.has(alias));
    // They usually stand at the top level, and then no other block is read.
    let spots = top_level.editor.blocks(top_level.file).flat_map(View::spots);
    let aliases = spots.filter_map(|spot| match spot.node() {
        Node::Import { alias, .. } => Some(spot.to(alias?)),
        _ => None,
    });
    let aliases = aliases.filter(|alias| wanted.has(alias.name()));
    aliases.take(expected.count()).map(Definition::Source).collect()
}

/// What the prelude has, and what the top level brings in from other namespaces.
fn predeclared<'db>(top_level: View<'db>, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    let profile = top_level.profile();
    if !profile.hoists_top_level {
        return Vec::new();
    }
    let names = if let Wanted::Named(names) = wanted { names } else { &USUAL_PRELUDE_NAMES };
    let prelude = names.iter().filter_map(|&name| {
        let ty = (profile.prelude)(name)?.ty;
        let is_type = matches!(ty.declared(), Some(Declared::Type(_)))
            || name.starts_with(char::is_uppercase);
        let kind = if is_type { Kind::Type } else { Kind::Function };
        Some(Definition::Implicit(name.into(), kind, ty))
    });
    let has_imports = !top_level.file.imports(top_level.db()).is_empty();
    let statements = top_level.statements().take_while(|_| has_imports);
    let used = statements.filter_map(|statement| match statement.node() {
        Node::Use(namespace) => statement.to(namespace).ty(),
        _ => None,
    });
    prelude.chain(used.flat_map(|ty| members::properties(top_level, ty, wanted))).collect()
}

impl<'db> Editor<'db> {
    /// The top levels of the other files that import one, directly or not, in path order.
    fn importers(&'db self, file: File) -> Vec<View<'db>> {
        let mut files: Vec<File> = file.and_all_importers(self.db).into_iter().collect();
        files.retain(|&other| other != file);
        files.sort_by_key(|file| file.path(self.db));
        files.into_iter().map(|file| self.top_level(file)).collect()
    }
}

impl<'db> Cursor<'db> {
    /// The parameters of the script's function that the cursor is in, if this is the top level.
    fn function_parameters(self) -> Option<&'db [NodeId]> {
        let tree = self.view.tree;
        let statements = if tree.is_top_level() { tree.statements(tree.root()) } else { &[] };
        let next = statements.partition_point(|&statement| tree.range(statement).end() <= self.at);
        let Node::Function(function) = tree[*statements.get(next)?] else { return None };
        let function = &tree[function];
        (self.at > tree.range(function.name).start()).then(|| &tree[function.params])
    }

    fn sees(self, Declaration { binding, owner, scope }: Declaration) -> bool {
        let tree = self.view.tree;
        let is_after = |node| self.at >= tree.range(node).end() && !self.is_within(node);
        let is_hoisted = matches!(tree[scope], Node::TypeBody { .. })
            || (self.view.profile().hoists_top_level
                && tree.is_top_level()
                && scope == tree.root());
        let has_begun = match tree[owner] {
            _ if is_hoisted => true,
            // A function can call itself, and a type can refer to itself.
            Node::Let { value: Some(value), .. }
                if matches!(tree[value], Node::TypedFunction(_) | Node::TypeBody { .. }) =>
            {
                self.at >= tree.range(value).start()
            }
            Node::Let { .. } | Node::Import { .. } | Node::Capture { .. } => is_after(owner),
            Node::For { iterable, .. } => self.at > tree.range(iterable).end(),
            _ => self.at >= tree.range(binding).start(),
        };
        has_begun && (scope == tree.root() || self.is_within(scope))
    }

    /// Would what is typed here be part of a node? It is until a `}` or the line's end closes that.
    fn is_within(self, node: NodeId) -> bool {
        let (text, range) = (self.view.tree.text(), self.view.tree.range(node));
        let Some(gap) = self.at.checked_sub(range.end()) else { return self.at >= range.start() };
        // The file's text is read, since that of an unclosed block ends before its last spaces.
        let rest = self.view.layout.text[self.view.range(node).end().into()..].bytes();
        !text[range].ends_with('}') && rest.take(gap.into()).all(|it| matches!(it, b' ' | b'\t'))
    }
}
