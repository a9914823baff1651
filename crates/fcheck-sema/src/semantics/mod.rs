//! The one door through which rules and editor requests learn what code means.
//!
//! It places the results of the queries in their file, and lets no slot or instance out. So no
//! other crate can resolve a name in a way of its own.
//!
//! | Question | Asked of |
//! |---|---|
//! | What is at this place? | [`Cursor`], [`BlockInFile`] |
//! | What does this name or call mean, and what is its type? | [`NodeInFile`] |
//! | What can be named here, or after this `.` or `::`? | [`Cursor`], [`BlockInFile`], [`Container`] |
//! | What did inference find in this file, and who declares, calls or guards a name? | [`FileFacts`] |
//! | What do the importers and the modules of this file have? | [`Neighbours`] |
//!
//! Ranges count from the start of the file unless their name says `own`.

mod binding;
mod block;
mod cursor;
mod declaration;
mod definition;
mod file_facts;
mod findings;
mod function;
mod inferred;
mod kind;
mod members;
mod neighbours;
mod node;
mod reads;
mod role;
mod scope;
mod targets;

use std::cell::Cell;
use std::path::{Path, PathBuf};

use fcheck_host::rust::Reading;
use fcheck_syntax::Outline;
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use crate::database::Database;
pub use crate::facts::CallForm;
use crate::host::{Host, host};
use crate::input::{File, Import, ImportKind, Notice, Settings};
use crate::modules::{AliasTarget, alias_target};
use crate::sources::ScriptName;
pub use binding::{Binding, Declarer};
pub use block::BlockInFile;
pub use cursor::Cursor;
pub use definition::{Definition, Wanted};
pub use file_facts::{Call, Declared, FileFacts};
pub use findings::{Found, Unread};
pub use function::FunctionInFile;
pub use inferred::Inferred;
pub use kind::Kind;
pub use members::Container;
pub use neighbours::{Exports, Neighbours, Question};
pub use node::NodeInFile;
pub(crate) use reads::{ReadLog, readers_of};
pub use role::{MemberKind, Role};

/// One revision of a database, to ask about.
pub struct Semantics<'db> {
    db: &'db Database,
    inferred: &'db Inferred,
    files: &'db FxHashMap<PathBuf, File>,
    /// Spares the lock on `inferred` while questions stay in one file.
    last_inferred: Cell<Option<File>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

impl<'db> Semantics<'db> {
    /// `inferred` must belong to the database's present revision.
    pub fn new(
        db: &'db Database,
        inferred: &'db Inferred,
        files: &'db FxHashMap<PathBuf, File>,
    ) -> Semantics<'db> {
        Semantics { db, inferred, files, last_inferred: Cell::new(None) }
    }

    /// Must come before any query that follows a file's nested blocks or its imports.
    pub(crate) fn ensure_inferred(&self, file: File) {
        if self.last_inferred.get() != Some(file) {
            self.inferred.ensure(self.db, file);
            self.last_inferred.set(Some(file));
        }
    }

    /// For a query that follows the nested blocks of a file that need not be inferred.
    fn with_stack_for<T>(&self, file: File, query: impl FnOnce() -> T) -> T {
        inferred::with_stack_for_blocks(self.outline(file).depth(), query)
    }

    /// In no order.
    pub fn files(&self) -> impl Iterator<Item = File> + use<'db> {
        self.files.values().copied()
    }

    pub fn path(&self, file: File) -> &'db Path {
        file.path(self.db)
    }

    pub fn text(&self, file: File) -> &'db str {
        file.text(self.db)
    }

    /// The range of the character that ends at an offset.
    pub fn character_before(&self, file: File, end: TextSize) -> TextRange {
        let last = self.text(file)[..end.into()].chars().next_back();
        TextRange::new(end - last.map_or(0.into(), TextSize::of), end)
    }

    fn outline(&self, file: File) -> &'db Outline {
        &file.layout(self.db).outline
    }

    pub fn notice(&self, file: File) -> Option<&'db Notice> {
        file.layout(self.db).notice.as_ref()
    }

    /// Does the file describe the host?
    pub fn is_definitions(&self, file: File) -> bool {
        file.layout(self.db).is_definitions
    }

    /// Is it a script whose text could be checked?
    pub fn is_checked_script(&self, file: File) -> bool {
        !file.is_opaque(self.db)
    }

    pub fn host(&self) -> &'db Host {
        host(self.db)
    }

    pub fn rust_host(&self) -> Option<&'db Reading> {
        Settings::get(self.db).rust_reading(self.db).as_deref()
    }

    /// Known only where there is a Rust host. `asker` is reported again when the answer changes.
    pub fn is_declared_by_another_script(&self, name: ScriptName, asker: File) -> bool {
        self.db.script_names().is_declared_elsewhere(name, asker)
    }

    /// Does any file import this one?
    pub fn is_imported(&self, file: File) -> bool {
        file.is_imported(self.db)
    }

    /// Does the host provide nothing beyond the standard library and the definitions?
    pub fn is_strict(&self) -> bool {
        Settings::get(self.db).strict(self.db)
    }

    /// How the file's import of this path, without an alias, is looked up.
    pub fn import_kind(&self, file: File, path: &str) -> Option<ImportKind> {
        Some(Import::written(file.imports(self.db), None, path).first()?.site.kind)
    }

    /// Does the file import the module by a path that fits other files too?
    pub fn is_guessed_import(&self, file: File, module: File) -> bool {
        let mut guesses = file.imports(self.db).iter().filter(|import| import.is_guess);
        guesses.any(|import| import.target.is_some_and(|target| target.file == module))
    }

    /// The file that every import of this alias leads to.
    pub fn module_of_alias(&self, file: File, alias: &str) -> Option<File> {
        match alias_target(file.imports(self.db), alias) {
            AliasTarget::Module(module) => Some(module.file),
            AliasTarget::NotImported | AliasTarget::Unknown => None,
        }
    }

    /// The files that can run together with these: a module can use what any importer has in scope.
    pub fn files_running_with(&self, files: impl Iterator<Item = File>) -> Vec<File> {
        let mut seen: FxHashSet<File> =
            files.flat_map(|file| file.and_all_importers(self.db)).collect();
        let mut pending: Vec<File> = seen.iter().copied().collect();
        while let Some(file) = pending.pop() {
            pending.extend(file.imported(self.db).filter(|&module| seen.insert(module)));
        }
        seen.into_iter().collect()
    }

    /// The other files that import this one, directly or not, in path order.
    fn importers(&self, file: File) -> Vec<File> {
        self.others_in_path_order(file, file.and_all_importers(self.db))
    }

    /// The other files that this one imports, directly or not, in path order.
    fn modules(&self, file: File) -> Vec<File> {
        self.others_in_path_order(file, file.and_all_imported(self.db))
    }

    fn others_in_path_order(&self, file: File, files: FxHashSet<File>) -> Vec<File> {
        let mut others: Vec<File> = files.into_iter().filter(|&other| other != file).collect();
        others.sort_by_cached_key(|&other| self.path(other));
        others
    }
}
