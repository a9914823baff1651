//! A workspace that mirrors the named files, and the files that they import.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use fcheck_ide::{
    Activity, Change, Diagnostic, Language, MODULE_MANIFEST, Options, Snapshot, Source, TypedName,
    Workspace,
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::{Discovery, discover, is_definition_file};
use crate::paths::absolute;
use crate::read::read;

/// Fewer files than this are not worth waking other threads for.
const PARALLEL_FROM: usize = 8;

/// What the user asked to have checked. Paths count from `cwd`.
pub struct Request {
    pub cwd: PathBuf,
    pub paths: Vec<PathBuf>,
    /// A text that is on no disk, and the path to check it under.
    pub unsaved: Option<(PathBuf, Source)>,
    /// Overrides the extension of the named files.
    pub language: Option<Language>,
    pub module_paths: Vec<PathBuf>,
    pub strict: bool,
    pub with_types: bool,
}

#[derive(Debug)]
pub enum OpenError {
    Missing(PathBuf, io::Error),
    UnknownLanguage(PathBuf),
    NotAFolder(PathBuf),
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            OpenError::Missing(path, error) => {
                write!(f, "cannot open `{}`: {error}", path.display())
            }
            OpenError::UnknownLanguage(path) => {
                write!(
                    f,
                    "the extension of `{}` names no language; give one with `--language`",
                    path.display()
                )
            }
            OpenError::NotAFolder(path) => {
                write!(f, "the module path `{}` is not a folder", path.display())
            }
        }
    }
}

impl std::error::Error for OpenError {}

pub struct FileReport {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub diagnostics: Vec<Diagnostic>,
    pub types: Vec<TypedName>,
    pub blocks: usize,
}

/// The outcome of checking what has changed.
pub struct Pass {
    /// The files whose results may have changed, in no order.
    pub reports: Vec<FileReport>,
    /// The files that are no longer checked.
    pub removed: Vec<PathBuf>,
    pub activity: Activity,
}

pub struct Project {
    workspace: Workspace,
    with_types: bool,
    pub(crate) targets: Vec<PathBuf>,
    language: Option<Language>,
    pub(crate) discovery: Discovery,
    unsaved: Option<PathBuf>,
    /// Every file in the workspace. Those that were only reached by an import are not reported on.
    pub(crate) loaded: FxHashMap<PathBuf, Language>,
    /// Where an import or a target was looked for, and the disk had nothing.
    pub(crate) absent: FxHashSet<PathBuf>,
    /// The files that the next pass has to look at. `None` if no source has changed.
    stale: Option<FxHashSet<PathBuf>>,
    /// The files that the last pass left reported on.
    reported: FxHashSet<PathBuf>,
}

impl Project {
    pub fn open(request: Request) -> Result<Project, OpenError> {
        let locate = |path: &PathBuf| absolute(&request.cwd, path);
        for path in &request.paths {
            let target = locate(path);
            target.symlink_metadata().map_err(|error| OpenError::Missing(path.clone(), error))?;
            if !target.is_dir()
                && !is_definition_file(&target)
                && request.language.or(Language::from_path(&target)).is_none()
            {
                return Err(OpenError::UnknownLanguage(path.clone()));
            }
        }
        if let Some(path) = request.module_paths.iter().find(|path| !locate(path).is_dir()) {
            return Err(OpenError::NotAFolder(path.clone()));
        }
        let targets: Vec<PathBuf> = request.paths.iter().map(locate).collect();
        let mut options = Options::default();
        options.strict = request.strict;
        options.module_paths = request.module_paths.iter().map(locate).collect();
        let folders =
            targets.iter().filter(|target| target.is_dir() && !target.starts_with(&request.cwd));
        options.roots = folders.chain([&request.cwd]).cloned().collect();

        let mut project = Project {
            workspace: Workspace::new(options),
            with_types: request.with_types,
            targets,
            language: request.language,
            discovery: Discovery::default(),
            unsaved: request.unsaved.as_ref().map(|(path, _)| locate(path)),
            loaded: FxHashMap::default(),
            absent: FxHashSet::default(),
            stale: Some(FxHashSet::default()),
            reported: FxHashSet::default(),
        };
        if let Some((path, source)) = &request.unsaved {
            let mut change = Change::new();
            change.set(locate(path), source.clone());
            project.apply(change);
        }
        project.rediscover(|_| true);
        Ok(project)
    }

    pub fn is_empty(&self) -> bool {
        self.checked().next().is_none()
    }

    fn is_checked(&self, path: &Path) -> bool {
        (self.discovery.files.contains_key(path) && self.loaded.contains_key(path))
            || self.discovery.unreadable.contains_key(path)
            || self.unsaved.as_deref() == Some(path)
    }

    fn checked(&self) -> impl Iterator<Item = &PathBuf> {
        let found = self.discovery.files.keys().filter(|&path| self.loaded.contains_key(path));
        found.chain(self.discovery.unreadable.keys()).chain(&self.unsaved)
    }

    /// Walks the targets again, and reads the new files and those that `is_touched`.
    pub(crate) fn rediscover(&mut self, mut is_touched: impl FnMut(&Path) -> bool) {
        let old = std::mem::replace(&mut self.discovery, discover(&self.targets, self.language));
        let mut change = Change::new();
        for path in old.unreadable.keys() {
            change.remove(path);
        }
        for (path, reason) in &self.discovery.unreadable {
            change.set(path, Source::unreadable(Language::Rhai, reason));
        }
        self.apply(change);

        self.absent.retain(|path| !is_touched(path));
        let new = self.discovery.files.iter().filter(|(path, _)| !self.loaded.contains_key(*path));
        let touched = self.loaded.iter().filter(|(path, _)| is_touched(path));
        self.load(new.chain(touched).map(|(path, &language)| (path.clone(), language)).collect());
        self.follow_imports();

        // A file can enter or leave the report without any change to its text.
        let entered = self.checked().filter(|&path| !self.reported.contains(path));
        let left = self.reported.iter().filter(|path| !self.is_checked(path));
        let moved: Vec<PathBuf> = entered.chain(left).cloned().collect();
        self.mark_stale(moved);
    }

    /// Reads files into the workspace. Returns whether imports may now lead elsewhere.
    pub(crate) fn load(&mut self, files: Vec<(PathBuf, Language)>) -> bool {
        let read = |(path, language): (PathBuf, Language)| (read(&path, language), path, language);
        let sources: Vec<_> = if files.len() < PARALLEL_FROM {
            files.into_iter().map(read).collect()
        } else {
            files.into_par_iter().map(read).collect()
        };
        let mut change = Change::new();
        for (source, path, language) in sources {
            if let Some(source) = source {
                self.absent.remove(&path);
                self.loaded.insert(path.clone(), language);
                change.set(path, source);
                continue;
            }
            if self.loaded.remove(&path).is_some() {
                change.remove(&path);
                self.mark_stale([path.clone()]);
            }
            self.absent.insert(path);
        }
        self.apply(change)
    }

    fn apply(&mut self, change: Change) -> bool {
        let applied = self.workspace.apply(change);
        self.mark_stale(applied.affected);
        applied.imports_changed
    }

    fn mark_stale(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        paths.into_iter().for_each(|path| _ = self.stale.get_or_insert_default().insert(path));
    }

    /// Loads what the imports lead to, and drops what they no longer do.
    pub(crate) fn follow_imports(&mut self) {
        for round in 0.. {
            let mut wanted: FxHashSet<PathBuf> = self
                .workspace
                .missing_imports()
                .filter(|&path| !self.absent.contains(path))
                .map(Path::to_owned)
                .collect();
            if wanted.is_empty() {
                break;
            }
            // Each round resolves all imports again, so a long chain is fetched a folder at a time.
            if round >= 16 {
                let folders: FxHashSet<&Path> =
                    wanted.iter().filter_map(|path| path.parent()).collect();
                let siblings = folders
                    .into_iter()
                    .flat_map(std::fs::read_dir)
                    .flatten()
                    .flatten()
                    .map(|entry| entry.path());
                let siblings: Vec<PathBuf> = siblings
                    .filter(|path| {
                        Language::from_path(path).is_some() && !self.loaded.contains_key(path)
                    })
                    .collect();
                wanted.extend(siblings);
            }
            let (looping, wanted): (Vec<_>, Vec<_>) =
                wanted.into_iter().partition(|path| runs_through_a_loop(path));
            self.absent.extend(looping);
            self.load(
                wanted
                    .into_iter()
                    .map(|path| {
                        (path.clone(), Language::from_path(&path).unwrap_or(Language::Rhai))
                    })
                    .collect(),
            );
        }
        self.drop_unreachable();
        let missing: FxHashSet<&Path> = self.workspace.missing_imports().collect();
        self.absent.retain(|path| {
            missing.contains(path.as_path()) || self.discovery.files.contains_key(path)
        });
    }

    fn drop_unreachable(&mut self) {
        if self.loaded.keys().all(|path| self.discovery.files.contains_key(path)) {
            return;
        }
        let snapshot = self.workspace.snapshot();
        let mut pending: Vec<&Path> = self.checked().map(PathBuf::as_path).collect();
        let mut reachable: FxHashSet<&Path> = pending.iter().copied().collect();
        while let Some(path) = pending.pop() {
            pending.extend(
                snapshot.imports(path).into_iter().filter(|&module| reachable.insert(module)),
            );
        }
        let unreachable: Vec<PathBuf> = self
            .loaded
            .keys()
            .filter(|path| !reachable.contains(path.as_path()) && !path.ends_with(MODULE_MANIFEST))
            .cloned()
            .collect();
        drop(snapshot);
        let mut change = Change::new();
        for path in unreachable {
            self.loaded.remove(&path);
            change.remove(path);
        }
        self.apply(change);
    }

    /// Checks what has changed since the last pass; `None` if no source has.
    pub fn check(&mut self) -> Option<Pass> {
        let (stale, mut removed): (Vec<_>, Vec<_>) =
            self.stale.take()?.into_iter().partition(|path| self.is_checked(path));
        removed.retain(|path| self.reported.remove(path));
        self.reported.extend(stale.iter().cloned());
        let (snapshot, with_types) = (self.workspace.snapshot(), self.with_types);
        let reports = if stale.len() < PARALLEL_FROM {
            stale.into_iter().map(|path| report(&snapshot, path, with_types)).collect()
        } else {
            let mut stale = stale;
            // Neighbours import the same modules, which one thread then has at hand.
            stale.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
            stale
                .into_par_iter()
                .map_with(snapshot, |snapshot, path| report(snapshot, path, with_types))
                .collect()
        };
        Some(Pass { reports, removed, activity: self.workspace.take_activity() })
    }
}

/// Nothing cancels these requests: the project is borrowed while they run.
fn report(snapshot: &Snapshot, path: PathBuf, with_types: bool) -> FileReport {
    FileReport {
        text: snapshot.text(&path).unwrap_or_default(),
        diagnostics: snapshot.diagnostics(&path).unwrap_or_default(),
        types: if with_types { snapshot.types(&path).unwrap_or_default() } else { Vec::new() },
        blocks: snapshot.block_count(&path),
        path,
    }
}

/// Through a link to its own folder, a file can import itself under ever longer paths.
fn runs_through_a_loop(path: &Path) -> bool {
    let mut targets = FxHashSet::default();
    let links = path.ancestors().skip(1).filter(|folder| folder.is_symlink());
    path.exists() && links.flat_map(Path::canonicalize).any(|target| !targets.insert(target))
}
