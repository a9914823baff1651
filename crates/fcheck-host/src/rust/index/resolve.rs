//! Finds what a path names, through modules, `use` and globs. Privacy is ignored.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Index, ItemId, RustModuleId};
use crate::rust::syntax::outline::ItemKind;

/// How many imports and globs one look-up may pass through.
const MAX_STEPS: usize = 4_000;

/// How many re-exports one name may pass through.
const MAX_DEPTH: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    /// Modules too.
    Types,
    Values,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Found {
    /// Several under different `#[cfg]`s.
    Items(Vec<ItemId>),
    Module(RustModuleId),
    /// In a crate that is not read. The path starts with that crate's name.
    External(Vec<SmolStr>),
    Missing,
}

impl Index {
    pub(crate) fn resolve(&self, from: ItemId, path: &[SmolStr], namespace: Namespace) -> Found {
        let module = self.sources[from.source].modules[from.local];
        let mut search = Search { index: self, seen: FxHashSet::default(), steps: 0, depth: 0 };
        let [first, rest @ ..] = path else { return Found::Missing };
        let wanted = if rest.is_empty() { namespace } else { Namespace::Types };
        if let Some(found) = search.in_functions(from, first, wanted) {
            return search.descend(found, rest, namespace);
        }
        let key = (module, SmolStr::from(path.join("::")), namespace);
        let mut cache = self.cache.borrow_mut();
        cache.entry(key).or_insert_with(|| search.path(module, path, namespace)).clone()
    }

    /// The only item of this name in the crate. It stands in where [`Index::resolve`] loses its
    /// way, as it does at `#[path]` and in `src/bin`.
    pub(crate) fn only_item(
        &self,
        from: ItemId,
        name: &str,
        namespace: Namespace,
    ) -> Option<ItemId> {
        let root = self.sources[from.source].crate_root;
        let mut items = self
            .free_items(name, namespace)
            .filter(|id| self.sources[id.source].crate_root == root);
        items.next().filter(|_| items.next().is_none())
    }

    /// The `mod name { .. }` that a path names.
    pub(crate) fn module_declarations(&self, from: ItemId, path: &[SmolStr]) -> Vec<ItemId> {
        if let Found::Module(module) = self.resolve(from, path, Namespace::Types)
            && !self.modules[module].declarations.is_empty()
        {
            return self.modules[module].declarations.clone();
        }
        let namesakes =
            self.modules.values().filter_map(|module| module.children.get(path.last()?));
        let all: Vec<ItemId> =
            namesakes.flat_map(|&it| self.modules[it].declarations.clone()).collect();
        if all.len() == 1 { all } else { Vec::new() }
    }

    fn free_items(&self, name: &str, namespace: Namespace) -> impl Iterator<Item = ItemId> {
        let is_wanted = move |&id: &ItemId| match self.item(id).kind {
            ItemKind::Function | ItemKind::Constant => namespace == Namespace::Values,
            ItemKind::Enum | ItemKind::Alias | ItemKind::Trait => namespace == Namespace::Types,
            // `Meters(3)` is a call.
            ItemKind::Struct => namespace == Namespace::Types || self.item(id).body.is_none(),
            _ => false,
        };
        self.free.get(name).into_iter().flatten().copied().filter(is_wanted)
    }

    fn is_in_function(&self, id: ItemId) -> bool {
        self.parent(id).is_some_and(|parent| self.item(parent).kind == ItemKind::Function)
    }
}

struct Search<'a> {
    index: &'a Index,
    /// Globs import each other in circles.
    seen: FxHashSet<(RustModuleId, SmolStr, Namespace)>,
    steps: usize,
    depth: usize,
}

impl Search<'_> {
    /// Among the items and imports in the bodies of the functions around `from`.
    fn in_functions(
        &mut self,
        from: ItemId,
        name: &SmolStr,
        namespace: Namespace,
    ) -> Option<Found> {
        let index = self.index;
        let module = index.sources[from.source].modules[from.local];
        let around = std::iter::successors(Some(from), |&id| index.parent(id)).take(MAX_DEPTH);
        for function in around.filter(|&id| index.item(id).kind == ItemKind::Function) {
            let items =
                index.free_items(name, namespace).filter(|&id| index.parent(id) == Some(function));
            let items: Vec<ItemId> = items.collect();
            if !items.is_empty() {
                return Some(Found::Items(items));
            }
            for import in &index.file(from).outline.imports {
                if import.parent == Some(function.local) && import.name.as_ref() == Some(name) {
                    return Some(self.path(module, &import.path, namespace));
                }
            }
        }
        None
    }

    fn path(&mut self, module: RustModuleId, path: &[SmolStr], namespace: Namespace) -> Found {
        let [first, rest @ ..] = path else { return Found::Missing };
        let wanted = if rest.is_empty() { namespace } else { Namespace::Types };
        let found = match self.name(module, first, wanted) {
            Found::Missing => match self.index.crates.get(first) {
                Some(&root) if wanted == Namespace::Types => Found::Module(root),
                _ if rest.is_empty() && first != "rhai" => Found::Missing,
                _ => Found::External(vec![first.clone()]),
            },
            found => found,
        };
        self.descend(found, rest, namespace)
    }

    fn descend(&mut self, mut found: Found, path: &[SmolStr], namespace: Namespace) -> Found {
        for (position, name) in path.iter().enumerate() {
            let wanted = if position + 1 == path.len() { namespace } else { Namespace::Types };
            found = match found {
                Found::Module(module) => self.name(module, name, wanted),
                Found::External(prefix) => {
                    return Found::External([&prefix, &path[position..]].concat());
                }
                Found::Items(_) | Found::Missing => return Found::Missing,
            };
        }
        found
    }

    fn name(&mut self, module: RustModuleId, name: &SmolStr, namespace: Namespace) -> Found {
        let index = self.index;
        let ancestors = || std::iter::successors(Some(module), |&it| index.modules[it].parent);
        let special = match name.as_str() {
            "crate" => ancestors().last(),
            "super" => ancestors().nth(1),
            "self" => Some(module),
            _ if namespace == Namespace::Types => index.modules[module].children.get(name).copied(),
            _ => None,
        };
        if let Some(module) = special {
            return Found::Module(module);
        }
        let is_here = |&id: &ItemId| {
            index.sources[id.source].modules[id.local] == module && !index.is_in_function(id)
        };
        let items: Vec<ItemId> = index.free_items(name, namespace).filter(is_here).collect();
        if !items.is_empty() {
            return Found::Items(items);
        }
        let key = (module, name.clone(), namespace);
        if self.depth == MAX_DEPTH || !self.seen.insert(key.clone()) {
            return Found::Missing;
        }
        self.depth += 1;
        let found = self.imported(module, name, namespace);
        self.depth -= 1;
        if found != Found::Missing {
            self.seen.remove(&key);
        }
        found
    }

    fn imported(&mut self, module: RustModuleId, name: &SmolStr, namespace: Namespace) -> Found {
        let index = self.index;
        let imports = || {
            let imports = index.modules[module].imports.iter();
            imports.map(|&(source, position)| &index.sources[source].file.outline.imports[position])
        };
        let named = imports().filter(|import| import.name.as_ref() == Some(name));
        for import in named.chain(imports().filter(|import| import.name.is_none())) {
            self.steps += 1;
            if self.steps > MAX_STEPS {
                break;
            }
            let found = match import.name {
                Some(_) => self.path(module, &import.path, namespace),
                None => match self.path(module, &import.path, Namespace::Types) {
                    Found::Module(other) => self.name(other, name, namespace),
                    _ => Found::Missing,
                },
            };
            if found != Found::Missing {
                return found;
            }
        }
        Found::Missing
    }
}
