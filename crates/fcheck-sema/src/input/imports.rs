//! A file's imports, and walks over the graph that they form.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Db, File};

/// How many imports away a file is still consulted about a name. Without a bound, each file of a
/// long chain would walk all of the chain.
const MAX_IMPORT_DISTANCE: usize = 64;

/// An `import` statement, and where it leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub(crate) site: ImportSite,
    /// `None` if the path is computed or names no file.
    pub(crate) target: Option<Module>,
    /// It names a module that exists outside the files, such as a standard library.
    pub(crate) is_elsewhere: bool,
    /// Loading the target leads back here, every time.
    pub(crate) is_cyclic: bool,
    /// The path fits several files, and the target is the nearest.
    pub(crate) is_guess: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ImportSite {
    pub(crate) kind: ImportKind,
    /// `None` if it is computed.
    pub(crate) path: Option<SmolStr>,
    pub(crate) alias: Option<SmolStr>,
    /// It runs whenever the file is loaded.
    pub(crate) is_eager: bool,
}

/// How an import's path is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    /// A script's name, to be searched for.
    Script,
    /// A file's path from the importer's folder.
    File,
    /// The name in a manifest.
    Module,
}

/// A file as one importer sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub file: File,
    /// Within an import cycle only names are visible, not types. So no query waits for itself.
    /// Nor are the types of a file that is only a guess.
    pub(crate) has_types: bool,
}

impl ImportSite {
    /// A file's imports are sorted by this, so that one is found by a binary search.
    pub(crate) fn key(&self) -> (Option<&str>, Option<&str>) {
        (self.alias.as_deref(), self.path.as_deref())
    }
}

impl Import {
    /// Those of a file's imports that have this alias.
    pub(crate) fn aliased<'a>(imports: &'a [Import], alias: &str) -> &'a [Import] {
        equal_range(imports, |site| site.alias.as_deref().cmp(&Some(alias)))
    }

    /// Those of a file's imports that are written with this alias and this path.
    pub(crate) fn written<'a>(
        imports: &'a [Import],
        alias: Option<&str>,
        path: &str,
    ) -> &'a [Import] {
        equal_range(imports, |site| site.key().cmp(&(alias, Some(path))))
    }
}

/// The run of sorted imports for which `order` is equal.
fn equal_range(imports: &[Import], order: impl Fn(&ImportSite) -> Ordering) -> &[Import] {
    let rest = &imports[imports.partition_point(|import| order(&import.site).is_lt())..];
    &rest[..rest.partition_point(|import| order(&import.site).is_eq())]
}

impl File {
    /// The files that this one imports.
    pub fn imported(self, db: &dyn Db) -> impl Iterator<Item = File> {
        self.imports(db).iter().filter_map(|import| Some(import.target?.file))
    }

    /// This file and those that it imports, up to [`MAX_IMPORT_DISTANCE`] away.
    pub(crate) fn and_all_imported(self, db: &dyn Db) -> FxHashSet<File> {
        reachable(&[self], MAX_IMPORT_DISTANCE, |file| file.imported(db))
    }

    /// This file and those that import it, up to [`MAX_IMPORT_DISTANCE`] away.
    pub(crate) fn and_all_importers(self, db: &dyn Db) -> FxHashSet<File> {
        reachable(&[self], MAX_IMPORT_DISTANCE, |file| file.importers(db).iter().copied())
    }

    /// These files, all that import them and all that they import, however far away.
    pub(crate) fn connected_to(db: &dyn Db, files: &[File]) -> FxHashSet<File> {
        let mut connected = reachable(files, usize::MAX, |file| file.importers(db).iter().copied());
        connected.extend(reachable(files, usize::MAX, |file| file.imported(db)));
        connected
    }
}

fn reachable<I: Iterator<Item = File>>(
    start: &[File],
    steps: usize,
    next: impl Fn(File) -> I,
) -> FxHashSet<File> {
    let mut seen: FxHashSet<File> = start.iter().copied().collect();
    let mut frontier = start.to_vec();
    for _ in 0..steps {
        frontier = frontier.into_iter().flat_map(&next).filter(|&file| seen.insert(file)).collect();
        if frontier.is_empty() {
            break;
        }
    }
    seen
}
