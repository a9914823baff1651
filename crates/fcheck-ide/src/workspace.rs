use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_rules::Policy;
use fcheck_sema::{Database, Sources};
use fcheck_syntax::InlineLimit;

use crate::snapshot::Snapshots;
use crate::{Change, Options, RustHost, Snapshot};

/// A set of files, and all that has been worked out about them.
///
/// ```
/// use fcheck_ide::{Change, Language, Options, Source, Workspace};
///
/// let mut change = Change::new();
/// change.set("lib.rhai", Source::new(Language::Rhai, "fn answer() { 42 }"));
/// change.set("main.rhai", Source::new(Language::Rhai, "import \"lib\" as lib; let a = lib::answer();"));
/// let mut workspace = Workspace::new(Options::default());
/// workspace.apply(change);
/// assert_eq!(workspace.snapshot().types("main.rhai")?[0].ty, "int");
/// # Ok::<(), fcheck_ide::Cancelled>(())
/// ```
pub struct Workspace {
    db: Database,
    sources: Sources,
    options: Options,
    host: Option<RustHost>,
    policy: Arc<Policy>,
    snapshots: Snapshots,
}

/// What a [`Change`] led to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Applied {
    /// The files whose diagnostics or types may differ now, in no order. Removed ones are left out.
    pub affected: Vec<PathBuf>,
    /// Imports may lead elsewhere now, and [`Workspace::missing_imports`] may have changed.
    pub imports_changed: bool,
}

/// How many source blocks were really worked on. A file's top level counts as a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// Lexed and parsed.
    pub blocks_parsed: usize,
    /// Their names were resolved.
    pub blocks_resolved: usize,
    /// Their types were inferred.
    pub blocks_checked: usize,
    /// The size of the source whose types were inferred.
    pub bytes_checked: usize,
}

impl Workspace {
    /// A workspace without files.
    pub fn new(options: Options) -> Workspace {
        Workspace::with_inline_limit(options, InlineLimit::default())
    }

    /// Not part of the API. With it, fcheck's tests show that no answer depends on how files are
    /// cut.
    #[doc(hidden)]
    pub fn with_inline_limit(options: Options, inline_limit: InlineLimit) -> Workspace {
        let mut workspace = Workspace {
            db: Database::default(),
            sources: Sources::with_inline_limit(inline_limit),
            options: Options::default(),
            host: None,
            policy: Arc::default(),
            snapshots: Snapshots::default(),
        };
        workspace.set_options(options);
        workspace
    }

    /// Replaces the options, which may affect any file. It cancels all snapshots.
    pub fn set_options(&mut self, options: Options) {
        self.snapshots.cancel();
        self.sources.set_dialect(&mut self.db, options.dialect_with(self.host.as_ref()));
        self.policy = Arc::new(options.install(&mut self.db, &mut self.sources));
        self.options = options;
    }

    /// Replaces what is known of the host from its Rust source. Definition files add to that, and
    /// win over it. It cancels all snapshots.
    ///
    /// If the host registers what it did before, no file is affected. Otherwise all are, but only
    /// the blocks that use a changed name are checked again.
    pub fn set_host(&mut self, host: Option<RustHost>) -> Applied {
        self.snapshots.cancel();
        self.host = host;
        let reading = self.host.as_ref().map(|host| host.0.clone());
        if !self.sources.set_rust_host(&mut self.db, reading) {
            return Applied::default();
        }
        self.sources.set_dialect(&mut self.db, self.options.dialect_with(self.host.as_ref()));
        Applied { affected: self.sources.files().keys().cloned().collect(), imports_changed: true }
    }

    /// Applies a change. Many new files are scanned in parallel, on the current `rayon` pool.
    ///
    /// Unless the change is empty, it cancels all snapshots, and waits only until their running
    /// requests have noticed. It may infer a changed module, to learn which importers are affected.
    pub fn apply(&mut self, change: Change) -> Applied {
        if change.is_empty() {
            return Applied::default();
        }
        self.snapshots.cancel();
        let applied = self.sources.apply(&mut self.db, change.edits.into_iter().collect());
        let affected = applied.affected.iter().map(|file| file.path(&self.db).to_owned()).collect();
        Applied { affected, imports_changed: applied.is_relinked }
    }

    /// The paths at which an import looked and the workspace has no file. Whoever has a disk should
    /// add those that exist, and ask again.
    pub fn missing_imports(&self) -> impl Iterator<Item = &Path> {
        self.sources.missing_paths()
    }

    /// The workspace as it is now, to ask about.
    pub fn snapshot(&self) -> Snapshot {
        self.snapshots.take(&self.db, self.sources.files().clone(), &self.policy)
    }

    /// The work that was done since the last call.
    pub fn take_activity(&self) -> Activity {
        let activity = self.db.take_activity();
        Activity {
            blocks_parsed: activity.parsed,
            blocks_resolved: activity.resolved,
            blocks_checked: activity.inferred,
            bytes_checked: activity.inferred_bytes,
        }
    }
}
