//! The items of all crates, by name.

mod expansions;
mod resolve;
mod types;

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use la_arena::{Arena, ArenaMap, Idx};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use text_size::TextRange;

use super::file::{RustCrate, RustFile};
use super::syntax::outline::{Item, ItemKind, LocalItemId};
use super::syntax::tree::Header;
pub(crate) use resolve::{Found, Namespace};
pub(crate) use types::TypeScope;

pub(crate) type SourceId = Idx<Source>;
type RustModuleId = Idx<RustModule>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ItemId {
    pub(crate) source: SourceId,
    pub(crate) local: LocalItemId,
}

/// A range in a file that the user wrote, never in an expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) source: SourceId,
    pub(crate) range: TextRange,
}

/// A file, or the items that a macro expands to.
pub(crate) struct Source {
    pub(crate) file: Arc<RustFile>,
    pub(crate) path: Arc<Path>,
    /// The macro call that it comes from.
    pub(crate) expanded_from: Option<Place>,
    /// How many expansions led to it.
    depth: usize,
    crate_root: RustModuleId,
    /// The module that each item is in.
    modules: ArenaMap<LocalItemId, RustModuleId>,
}

#[derive(Default)]
pub(crate) struct RustModule {
    parent: Option<RustModuleId>,
    children: FxHashMap<SmolStr, RustModuleId>,
    /// Its `mod name { .. }`.
    declarations: Vec<ItemId>,
    /// Each is an index into a source's imports.
    imports: Vec<(SourceId, usize)>,
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) sources: Arena<Source>,
    /// Files that only tests compile. They are not among the sources.
    pub(crate) test_files: Vec<Arc<RustFile>>,
    /// The macro calls whose items are among the sources.
    pub(crate) expanded: FxHashSet<ItemId>,
    crates: FxHashMap<SmolStr, RustModuleId>,
    modules: Arena<RustModule>,
    /// Functions, constants, types and macros, but for those of an `impl` or a trait.
    free: FxHashMap<SmolStr, Vec<ItemId>>,
    members: FxHashMap<SmolStr, Vec<ItemId>>,
    cache: RefCell<FxHashMap<(RustModuleId, SmolStr, Namespace), Found>>,
}

impl Index {
    pub(crate) fn new(crates: &[RustCrate]) -> Index {
        let mut index = Index::default();
        for krate in crates {
            let root = index.modules.alloc(RustModule::default());
            index.crates.insert(krate.name.as_str().into(), root);
            let tests = test_modules(krate);
            for (path, file) in &krate.files {
                let names = module_path(&krate.root, path);
                if (0..=names.len()).any(|len| tests.contains(&names[..len])) {
                    index.test_files.push(file.clone());
                    continue;
                }
                let module = names.iter().fold(root, |module, name| index.child(module, name));
                let source = Source {
                    file: file.clone(),
                    path: path.as_path().into(),
                    expanded_from: None,
                    depth: 0,
                    crate_root: root,
                    modules: ArenaMap::default(),
                };
                index.add(source, module);
            }
        }
        index.expand_macro_calls();
        index
    }

    fn add(&mut self, source: Source, module: RustModuleId) {
        let file = source.file.clone();
        let source = self.sources.alloc(source);
        let items = &file.outline.items;
        // The module that an item's children are in.
        let mut inner: ArenaMap<LocalItemId, RustModuleId> = ArenaMap::default();
        for (local, item) in items.iter().filter(|(_, item)| !item.is_test) {
            let id = ItemId { source, local };
            let outer = item.parent.map_or(module, |parent| inner[parent]);
            self.sources[source].modules.insert(local, outer);
            inner.insert(local, outer);
            let parent_kind = item.parent.map(|parent| items[parent].kind);
            let table = match (item.kind, parent_kind) {
                (ItemKind::Module, _) => {
                    let own = self.child(outer, &item.name);
                    self.modules[own].declarations.extend(item.body.map(|_| id));
                    inner.insert(local, own);
                    continue;
                }
                (ItemKind::Impl | ItemKind::MacroCall, _) => continue,
                (_, Some(ItemKind::Impl | ItemKind::Trait)) => &mut self.members,
                _ => &mut self.free,
            };
            table.entry(item.name.clone()).or_default().push(id);
        }
        for (position, import) in file.outline.imports.iter().enumerate() {
            let module = import.parent.map_or(module, |parent| inner[parent]);
            self.modules[module].imports.push((source, position));
        }
    }

    fn child(&mut self, parent: RustModuleId, name: &SmolStr) -> RustModuleId {
        if let Some(&child) = self.modules[parent].children.get(name) {
            return child;
        }
        let child =
            self.modules.alloc(RustModule { parent: Some(parent), ..RustModule::default() });
        self.modules[parent].children.insert(name.clone(), child);
        child
    }

    pub(crate) fn file(&self, id: ItemId) -> &RustFile {
        &self.sources[id.source].file
    }

    pub(crate) fn item(&self, id: ItemId) -> &Item {
        &self.file(id).outline.items[id.local]
    }

    pub(crate) fn header(&self, id: ItemId) -> Option<&Arc<Header>> {
        self.file(id).header(id.local)
    }

    pub(crate) fn parent(&self, id: ItemId) -> Option<ItemId> {
        self.item(id).parent.map(|local| ItemId { local, ..id })
    }

    /// The `impl` or the trait that an item is a member of.
    pub(crate) fn owner(&self, id: ItemId) -> Option<ItemId> {
        self.parent(id).filter(|&it| matches!(self.item(it).kind, ItemKind::Impl | ItemKind::Trait))
    }

    pub(crate) fn children(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        let end = self.item(id).range.end();
        let later =
            self.file(id).outline.items.iter().skip(id.local.into_raw().into_u32() as usize);
        later
            .take_while(move |(_, item)| item.range.start() < end)
            .filter(move |(_, item)| item.parent == Some(id.local) && !item.is_test)
            .map(move |(local, _)| ItemId { local, ..id })
    }

    /// The functions and constants of this name in all `impl`s and traits.
    pub(crate) fn members(&self, name: &str) -> &[ItemId] {
        self.members.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn place(&self, source: SourceId, range: TextRange) -> Place {
        self.sources[source].expanded_from.unwrap_or(Place { source, range })
    }

    pub(crate) fn place_of_name(&self, id: ItemId) -> Place {
        self.place(id.source, self.item(id).name_range)
    }

    /// Is the item in a file that has the word `rhai`, or in an expansion within one?
    pub(crate) fn is_near_rhai(&self, source: SourceId) -> bool {
        let written = self.place(source, TextRange::default()).source;
        self.sources[source].file.names_rhai || self.sources[written].file.names_rhai
    }
}

/// `["script", "rooms"]` for `src/script/rooms.rs` or `src/script/rooms/mod.rs`.
fn module_path(root: &Path, file: &Path) -> Vec<SmolStr> {
    let relative = file.strip_prefix(root).unwrap_or(file);
    let relative = relative.strip_prefix("src").unwrap_or(relative).with_extension("");
    let mut names: Vec<SmolStr> =
        relative.iter().map(|part| part.to_string_lossy().into()).collect();
    names.pop_if(|last| matches!(last.as_str(), "mod" | "lib" | "main"));
    names
}

/// The paths of the modules that only tests compile: Cargo's folders, and each
/// `#[cfg(test)] mod x;`.
fn test_modules(krate: &RustCrate) -> FxHashSet<Vec<SmolStr>> {
    let mut paths = FxHashSet::from_iter([vec!["tests".into()], vec!["benches".into()]]);
    for (path, file) in &krate.files {
        for item in file.outline.items.values() {
            if item.is_test && item.kind == ItemKind::Module && item.body.is_none() {
                paths.insert([module_path(&krate.root, path), vec![item.name.clone()]].concat());
            }
        }
    }
    paths
}
