use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_sema::report::{self, Inferred};
use fcheck_sema::{Database, File, Rule};
use rustc_hash::FxHashMap;

use crate::diagnostic::{place_diagnostics, place_types};
use crate::{Diagnostic, TypedName};

/// A workspace at one moment. Clones are cheap, and each can be sent to another thread.
///
/// A path that the workspace does not have gives empty results.
#[derive(Clone)]
pub struct Snapshot {
    // Dropped before `db`, for which a change waits: the map is then free to be changed in place.
    files: Arc<FxHashMap<PathBuf, File>>,
    inferred: Arc<Inferred>,
    db: Database,
}

/// The workspace is being changed. Drop the snapshot, and ask a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the request was cancelled by a change")
    }
}

impl std::error::Error for Cancelled {}

impl Snapshot {
    pub(crate) fn new(db: Database, files: Arc<FxHashMap<PathBuf, File>>) -> Snapshot {
        Snapshot { files, inferred: Arc::default(), db }
    }

    /// A file's diagnostics, in position order. Should fcheck itself fail on the file, there is one,
    /// of the rule `internal-error`.
    pub fn diagnostics(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Cancelled> {
        let Some(&file) = self.files.get(path.as_ref()) else { return Ok(Vec::new()) };
        let text = file.text(&self.db);
        let found = guarded(|| {
            place_diagnostics(text, report::diagnostics(&self.db, &self.inferred, file))
        })?;
        Ok(found.unwrap_or_else(|| {
            let failure = fcheck_sema::Diagnostic::new(
                Rule::InternalError,
                Default::default(),
                "fcheck failed on this file",
                "",
            );
            place_diagnostics(
                text,
                vec![failure.help("this is a bug in fcheck, not in the script: please report it")],
            )
        }))
    }

    /// The type of each binding and the result of each function in a file, in position order.
    pub fn types(&self, path: impl AsRef<Path>) -> Result<Vec<TypedName>, Cancelled> {
        let Some(&file) = self.files.get(path.as_ref()) else { return Ok(Vec::new()) };
        let types = guarded(|| {
            place_types(file.text(&self.db), report::types(&self.db, &self.inferred, file))
        })?;
        Ok(types.unwrap_or_default())
    }

    /// A file's text.
    pub fn text(&self, path: impl AsRef<Path>) -> Option<Arc<str>> {
        Some(self.files.get(path.as_ref())?.text(&self.db).clone())
    }

    /// The files that a file's imports lead to.
    pub fn imports(&self, path: impl AsRef<Path>) -> Vec<&Path> {
        let imported =
            self.files.get(path.as_ref()).into_iter().flat_map(|file| file.imported(&self.db));
        imported.map(|module| module.path(&self.db)).collect()
    }

    /// How many source blocks a file has, its top level included.
    pub fn block_count(&self, path: impl AsRef<Path>) -> usize {
        self.files.get(path.as_ref()).map_or(0, |&file| report::block_count(&self.db, file))
    }
}

/// Runs a request; `None` if it panics, here or on a thread that it waits for.
fn guarded<T>(request: impl FnOnce() -> T) -> Result<Option<T>, Cancelled> {
    match catch_unwind(AssertUnwindSafe(request)) {
        Ok(result) => Ok(Some(result)),
        Err(payload) => match payload.downcast_ref() {
            Some(salsa::Cancelled::PropagatedPanic) | None => Ok(None),
            Some(_) => Err(Cancelled),
        },
    }
}
