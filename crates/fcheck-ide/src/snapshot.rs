use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use fcheck_rules::{Policy, internal_error};
use fcheck_sema::semantics::{Inferred, Semantics};
use fcheck_sema::{Database, File};
use rustc_hash::FxHashMap;

use crate::diagnostic::{place_diagnostics, typed_names};
use crate::{Change, Diagnostic, Language, Options, Source, TypedName, Workspace};

/// A workspace at one moment. Clones are cheap, and any thread can use one.
///
/// The next change to the workspace cancels it: its running and later requests give [`Cancelled`].
/// A snapshot that is kept holds up no change.
///
/// Places are byte offsets in a file's text. A path that the workspace does not have gives an empty
/// result, and so does an offset that is past the end or inside a character.
///
/// ```
/// use fcheck_ide::{Change, Language, Options, Source, Workspace};
///
/// let mut workspace = Workspace::new(Options::default());
/// let mut change = Change::new();
/// change.set("a.rhai", Source::new(Language::Rhai, "let a = 1;"));
/// workspace.apply(change.clone());
///
/// let snapshot = workspace.snapshot();
/// let shared = snapshot.clone();
/// assert!(std::thread::spawn(move || shared.diagnostics("a.rhai")).join().unwrap().is_ok());
///
/// change.set("a.rhai", Source::new(Language::Rhai, "let a = 2;"));
/// workspace.apply(change);
/// assert!(snapshot.diagnostics("a.rhai").is_err());
/// ```
#[derive(Clone)]
pub struct Snapshot {
    files: Arc<FxHashMap<PathBuf, File>>,
    revision: Arc<Revision>,
}

/// What all snapshots of one moment share.
struct Revision {
    /// A write waits for every handle on the database. So this one is taken away first, and those
    /// that are left belong to running requests, which the write cancels.
    db: Mutex<Option<Database>>,
    inferred: Inferred,
    policy: Arc<Policy>,
}

impl Revision {
    fn db(&self) -> MutexGuard<'_, Option<Database>> {
        self.db.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A workspace's hold on the snapshots that it has given out.
#[derive(Default)]
pub(crate) struct Snapshots(OnceLock<Arc<Revision>>);

impl Snapshots {
    pub(crate) fn take(
        &self,
        db: &Database,
        files: Arc<FxHashMap<PathBuf, File>>,
        policy: &Arc<Policy>,
    ) -> Snapshot {
        let new = || Revision {
            db: Mutex::new(Some(db.clone())),
            inferred: Inferred::default(),
            policy: policy.clone(),
        };
        Snapshot { files, revision: self.0.get_or_init(|| Arc::new(new())).clone() }
    }

    /// Must come before each write to the database.
    pub(crate) fn cancel(&mut self) {
        if let Some(revision) = self.0.take() {
            *revision.db() = None;
        }
    }
}

/// The workspace has changed. Take a new snapshot, and ask again.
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
    /// A snapshot of one file with the default [`Options`], which nothing can cancel.
    pub fn of(language: Language, path: impl Into<PathBuf>, text: &str) -> Snapshot {
        let mut change = Change::new();
        change.set(path, Source::new(language, text));
        let mut workspace = Workspace::new(Options::default());
        workspace.apply(change);
        workspace.snapshot()
    }

    /// A file's diagnostics, in position order. Should fcheck itself fail on the file, there is
    /// one, of the rule `internal-error`.
    pub fn diagnostics(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Cancelled> {
        let found = self.guarded(path.as_ref(), |sema, file| {
            let diagnostics = fcheck_rules::diagnostics(sema, &self.revision.policy, file);
            place_diagnostics(sema.text(file), diagnostics)
        })?;
        Ok(found.unwrap_or_else(|_| place_diagnostics("", vec![internal_error::diagnostic()])))
    }

    /// The type of each binding and the result of each function in a file, in position order.
    pub fn types(&self, path: impl AsRef<Path>) -> Result<Vec<TypedName>, Cancelled> {
        Ok(self.guarded(path.as_ref(), typed_names)?.unwrap_or_default())
    }

    /// A file's text, if the workspace has the file, or if its host registers something there.
    pub fn text(&self, path: impl AsRef<Path>) -> Result<Option<Arc<str>>, Cancelled> {
        match self.read(path.as_ref(), |db, file| Some(file.text(db).clone()))? {
            None => self.ask(|sema| sema.rust_host()?.texts.get(path.as_ref()).cloned()),
            text => Ok(text),
        }
    }

    /// The files that a file's imports lead to.
    pub fn imports(&self, path: impl AsRef<Path>) -> Result<Vec<&Path>, Cancelled> {
        self.read(path.as_ref(), |db, file| {
            let modules = file.imported(db).map(|module| module.path(db));
            modules.filter_map(|path| Some(self.files.get_key_value(path)?.0.as_path())).collect()
        })
    }

    /// How many source blocks a file has, its top level included.
    pub fn block_count(&self, path: impl AsRef<Path>) -> Result<usize, Cancelled> {
        self.read(path.as_ref(), |db, file| file.block_count(db))
    }

    /// Reads inputs, which is too quick to be worth interrupting.
    fn read<T: Default>(
        &self,
        path: &Path,
        read: impl FnOnce(&Database, File) -> T,
    ) -> Result<T, Cancelled> {
        let db = self.revision.db();
        let db = db.as_ref().ok_or(Cancelled)?;
        Ok(self.files.get(path).map(|&file| read(db, file)).unwrap_or_default())
    }

    /// Runs a request about a file. The inner error is a panic, here or on a thread that it awaits.
    fn guarded<T: Default>(
        &self,
        path: &Path,
        request: impl for<'db> FnOnce(&'db Semantics<'db>, File) -> T,
    ) -> Result<std::thread::Result<T>, Cancelled> {
        let file = self.files.get(path).copied();
        self.catching(|sema| file.map(|file| request(sema, file)).unwrap_or_default())
    }

    fn catching<T>(
        &self,
        request: impl for<'db> FnOnce(&'db Semantics<'db>) -> T,
    ) -> Result<std::thread::Result<T>, Cancelled> {
        let db = self.revision.db().clone().ok_or(Cancelled)?;
        let sema = Semantics::new(&db, &self.revision.inferred, &self.files);
        match catch_unwind(AssertUnwindSafe(|| request(&sema))) {
            // To a thread that waits for it, a cancelled request looks like one that panicked.
            Err(payload) if payload.is::<salsa::Cancelled>() && self.revision.db().is_none() => {
                Err(Cancelled)
            }
            outcome => Ok(outcome),
        }
    }

    /// Runs a request about the workspace. A panic is a bug in fcheck, and is not hidden.
    pub(crate) fn ask<T>(
        &self,
        request: impl for<'db> FnOnce(&'db Semantics<'db>) -> T,
    ) -> Result<T, Cancelled> {
        Ok(self.catching(request)?.unwrap_or_else(|payload| resume_unwind(payload)))
    }

    /// The same about one file; `None` if there is no such file.
    pub(crate) fn ask_file<T>(
        &self,
        path: &Path,
        request: impl for<'db> FnOnce(&'db Semantics<'db>, File, &'db str) -> Option<T>,
    ) -> Result<Option<T>, Cancelled> {
        self.ask(|sema| {
            let file = *self.files.get(path)?;
            request(sema, file, sema.text(file))
        })
    }
}
