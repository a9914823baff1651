use std::path::PathBuf;

use fcheck_sema::{Database, SearchPaths, Sources};

/// How a [`crate::Workspace`] checks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The host provides nothing beyond the standard library, so unknown names are errors.
    pub strict: bool,
    /// The folders in which imports are looked up first. Next comes the importing file's folder.
    pub module_paths: Vec<PathBuf>,
    /// Last come the folders above that one, as long as they lie within one of these.
    pub roots: Vec<PathBuf>,
}

impl Options {
    pub(crate) fn install(self, db: &mut Database, sources: &mut Sources) {
        let Options { strict, module_paths, roots } = self;
        db.set_strict(strict);
        sources.set_search_paths(db, SearchPaths { module_paths, roots });
    }
}
