//! Turns file texts into inputs, changing as few as it can.
//!
//! Two things are worked out here and not in queries. Which block of a new text is which block of
//! the old one needs both texts, and a query sees only the new. And whether an import is part of a
//! circle depends on every file, so a query would make every edit verify every file.

mod blocks;
mod content;
mod imports;
mod links;
mod script_names;
mod search;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_host::rust::Reading;
use fcheck_syntax::{Dialect, InlineLimit, Language};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Setter;

use crate::database::Database;
use crate::host;
use crate::input::{Block, File, Layout, Notice, Settings};
use crate::semantics::{Inferred, Semantics, readers_of};
use content::{Content, Cutter};
pub use script_names::ScriptName;
pub(crate) use script_names::ScriptNames;
pub use search::{MANIFEST, SearchPaths};

/// The size of the largest file that is checked.
pub const MAX_FILE_BYTES: usize = 32 * 1024 * 1024;

/// Each block that is cut out takes a few kilobytes, however short its text is.
pub const MAX_BLOCKS: usize = 400_000;

#[derive(Clone, Debug)]
pub enum Edit {
    Set {
        language: Language,
        text: Arc<str>,
        notice: Option<Notice>,
    },
    /// Sets a file that describes the host.
    Define {
        text: Arc<str>,
        notice: Option<Notice>,
    },
    Remove,
}

pub struct Applied {
    /// The files whose reports may have changed.
    pub affected: Vec<File>,
    /// The imports were resolved afresh.
    pub is_relinked: bool,
}

/// The files of a database.
#[derive(Default)]
pub struct Sources {
    files: Arc<FxHashMap<PathBuf, File>>,
    /// As it was set. The cutter's has the operators of the definition files too.
    dialect: Dialect,
    cutter: Cutter,
    links: links::Links,
    /// salsa never frees an input, so those of deleted files and blocks are used again.
    spare_files: Vec<File>,
    spare_blocks: Vec<Block>,
}

impl Sources {
    pub fn with_inline_limit(inline_limit: InlineLimit) -> Sources {
        Sources { cutter: Cutter { inline_limit, dialect: None }, ..Sources::default() }
    }

    pub fn files(&self) -> &Arc<FxHashMap<PathBuf, File>> {
        &self.files
    }

    /// Paths at which some import looked for a file and found none.
    pub fn missing_paths(&self) -> impl Iterator<Item = &Path> {
        self.links.missing_paths()
    }

    pub fn set_search_paths(&mut self, db: &mut Database, paths: SearchPaths) {
        self.links.search_paths = paths;
        self.links.relink(db, &self.files);
        db.read_log().clear();
    }

    /// Returns whether any report may change. A host whose code only moved changes none.
    pub fn set_rust_host(&mut self, db: &mut Database, reading: Option<Arc<Reading>>) -> bool {
        let settings = Settings::get(db);
        let api = reading.as_ref().map(|reading| &reading.api);
        let had_host = settings.rust_api(db).is_some();
        let is_new = settings.rust_api(db).as_deref() != api;
        if is_new {
            settings.set_rust_api(db).to(api.cloned().map(Arc::new));
            db.read_log().clear();
        }
        if had_host != reading.is_some() {
            db.script_names().clear();
            self.update_script_names(db, self.files.values().copied().collect());
        }
        if had_host || reading.is_some() {
            settings.set_rust_reading(db).to(reading);
        }
        is_new
    }

    /// Returns the files whose reports may change with that.
    fn update_script_names(&self, db: &Database, files: Vec<File>) -> Vec<File> {
        if Settings::get(db).rust_api(db).is_none() {
            return Vec::new();
        }
        let names = for_each(db, files, |db, file| (file, script_names::declared_in(db, file)));
        let mut affected = db.script_names().update(names);
        affected.retain(|file| self.files.get(file.path(db)) == Some(file));
        affected
    }

    pub fn set_dialect(&mut self, db: &mut Database, dialect: Dialect) {
        self.dialect = dialect;
        self.update_dialect(db);
    }

    fn update_dialect(&mut self, db: &mut Database) {
        let mut dialect = self.dialect.clone();
        host::add_defined_operators(db, &mut dialect);
        let dialect = (dialect != Dialect::default()).then(|| Arc::new(dialect));
        if self.cutter.dialect != dialect {
            self.cutter.dialect = dialect;
            let edits = self
                .files
                .iter()
                .map(|(path, file)| (path.clone(), Content::of(file.layout(db)).into()));
            let edits = edits.collect();
            self.apply(db, edits);
            self.describe_host(db);
        }
    }

    /// Applies at most one edit for each path.
    pub fn apply(&mut self, db: &mut Database, edits: Vec<(PathBuf, Edit)>) -> Applied {
        let _span = tracing::debug_span!("apply", files = edits.len()).entered();
        let mut changed = Vec::new();
        let mut removed = Vec::new();
        let mut added = Vec::new();
        let mut host_differs = false;
        for (path, edit) in edits {
            match (Content::set_by(edit), self.files.get(&path).copied()) {
                (Some(content), Some(file)) => {
                    let old = file.layout(db);
                    if Content::of(old) != content || self.cutter.is_out_of_date(old) {
                        host_differs |= old.is_definitions || content.language.is_none();
                        self.update(db, file, self.cutter.cut(content));
                        changed.push(file);
                    }
                }
                (Some(content), None) => {
                    host_differs |= content.language.is_none();
                    added.push((path, content));
                }
                (None, Some(file)) => {
                    host_differs |= file.layout(db).is_definitions;
                    let empty =
                        Content { text: "".into(), notice: None, ..Content::of(file.layout(db)) };
                    self.update(db, file, self.cutter.cut(empty));
                    Arc::make_mut(&mut self.files).remove(&path);
                    removed.push(file);
                }
                (None, None) => {}
            }
        }
        let files_differ = !added.is_empty()
            || !removed.is_empty()
            || changed.iter().any(|file| file.path(db).ends_with(MANIFEST));

        while let Some(&file) = self.spare_files.last()
            && let Some((path, content)) = added.pop()
        {
            self.spare_files.pop();
            file.set_path(db).to(path.clone());
            self.update(db, file, self.cutter.cut(content));
            Arc::make_mut(&mut self.files).insert(path, file);
            changed.push(file);
        }
        let cutter = &self.cutter;
        for file in for_each(db, added, |db, (path, content)| create(db, path, cutter.cut(content)))
        {
            Arc::make_mut(&mut self.files).insert(file.path(db).to_owned(), file);
            changed.push(file);
        }

        let askers = self.update_script_names(db, [&changed[..], &removed].concat());
        let sites = for_each(db, changed.clone(), |db, file| (file, imports::sites(db, file)));
        let is_relinked = self.links.update_sites(sites, &removed) || files_differ;
        if is_relinked {
            changed.extend(self.links.relink(db, &self.files));
        }
        for &file in &removed {
            file.set_imports(db).to(Vec::new());
            file.set_importers(db).to(Vec::new());
            file.set_is_imported(db).to(false);
        }
        db.read_log().forget(removed.iter().copied());
        self.spare_files.extend(removed);
        let mut affected = if host_differs {
            self.describe_host(db);
            self.update_dialect(db);
            self.files.values().copied().collect()
        } else if is_relinked {
            File::connected_to(db, &changed)
        } else {
            self.readers_of(db, &changed)
        };
        affected.extend(askers);
        db.read_log().forget(affected.iter().copied());
        Applied { affected: affected.into_iter().collect(), is_relinked }
    }

    fn readers_of(&self, db: &Database, changed: &[File]) -> FxHashSet<File> {
        let inferred = Inferred::default();
        let sema = Semantics::new(db, &inferred, &self.files);
        // If inference panics, it will again in the file's own report, which tells the user.
        catch_unwind(AssertUnwindSafe(|| readers_of(&sema, changed)))
            .unwrap_or_else(|_| File::connected_to(db, changed))
    }

    fn describe_host(&self, db: &mut Database) {
        let mut files: Vec<File> =
            self.files.values().copied().filter(|file| file.layout(db).is_definitions).collect();
        files.sort_by_key(|file| file.path(db));
        let features = self.cutter.dialect.as_ref().map(|dialect| dialect.features());
        let features = features.unwrap_or_default();
        let settings = Settings::get(db);
        if settings.definition_files(db) != files {
            settings.set_definition_files(db).to(files);
        }
        if settings.features(db) != features {
            settings.set_features(db).to(features);
        }
    }

    fn update(&mut self, db: &mut Database, file: File, mut layout: Layout) {
        layout.blocks = blocks::reconcile(db, file, &layout, &mut self.spare_blocks);
        if file.is_opaque(db) != is_opaque(&layout) {
            file.set_is_opaque(db).to(is_opaque(&layout));
        }
        file.set_layout(db).to(layout);
    }
}

/// Maps items on the current thread pool, if there are enough to be worth waking it.
fn for_each<T: Send, R: Send>(
    db: &Database,
    items: Vec<T>,
    map: impl Fn(&Database, T) -> R + Sync,
) -> Vec<R> {
    if items.len() < 8 {
        return items.into_iter().map(|item| map(db, item)).collect();
    }
    items.into_par_iter().map_with(db.clone(), |db, item| map(db, item)).collect()
}

fn is_opaque(layout: &Layout) -> bool {
    layout.is_definitions || !matches!(layout.notice, None | Some(Notice::Decoded(_)))
}

fn create(db: &Database, path: PathBuf, mut layout: Layout) -> File {
    layout.blocks = blocks::create(db, &layout);
    File::new(db, path, layout.blocks[0], is_opaque(&layout), Vec::new(), false, Vec::new(), layout)
}
