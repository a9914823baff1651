//! The projects of a session, and which of them a file belongs to.
//!
//! There is one for each workspace folder. An open file gets another if its `fcheck.toml` is nearer
//! than that, or if it lies in no folder. A file belongs to the innermost project around it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::Sender;
use fcheck_ide::{Language, Snapshot};
use fcheck_project::{FileReport, Project, Request, Watcher, config_for};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::transport::Event;

pub(crate) type Buffer = (Arc<str>, Option<Language>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    WorkspaceFolder,
    Configuration,
    /// Only the open files and what they import are read: the folder may be anything.
    LooseFile,
}

struct Root {
    folder: PathBuf,
    reason: Reason,
    project: Project,
    watcher: Watcher,
    /// The files that it has the editor's text of.
    buffers: FxHashSet<PathBuf>,
    /// Only those with diagnostics.
    reports: FxHashMap<PathBuf, FileReport>,
}

pub(crate) struct Projects {
    roots: Vec<Root>,
    buffers: FxHashMap<PathBuf, Buffer>,
    /// The buffers that their projects have not seen yet.
    edited: FxHashSet<PathBuf>,
    /// The files whose diagnostics may have changed since [`Projects::check`].
    changed: FxHashSet<PathBuf>,
    warnings: Vec<String>,
    waker: Sender<Event>,
}

impl Projects {
    pub(crate) fn new(waker: Sender<Event>) -> Projects {
        Projects {
            roots: Vec::new(),
            buffers: FxHashMap::default(),
            edited: FxHashSet::default(),
            changed: FxHashSet::default(),
            warnings: Vec::new(),
            waker,
        }
    }

    pub(crate) fn add_folder(&mut self, folder: PathBuf) {
        self.open(folder, Reason::WorkspaceFolder);
    }

    pub(crate) fn remove_folder(&mut self, folder: &Path) {
        self.close(|root| {
            root.folder == folder
                || (root.reason != Reason::WorkspaceFolder && root.folder.starts_with(folder))
        });
        let open: Vec<PathBuf> = self.buffers.keys().cloned().collect();
        open.iter().for_each(|path| self.find_home(path));
    }

    /// Where a document that is on no disk is taken to be.
    pub(crate) fn default_folder(&self) -> PathBuf {
        let first = self.roots.iter().find(|root| root.reason == Reason::WorkspaceFolder);
        first
            .map_or_else(|| std::env::current_dir().unwrap_or_default(), |root| root.folder.clone())
    }

    fn open(&mut self, folder: PathBuf, reason: Reason) {
        let mut request = Request::new(folder.clone());
        request.tolerates_bad_config = true;
        request.paths.extend((reason != Reason::LooseFile).then(|| folder.clone()));
        let mut project = match Project::open(request) {
            Ok(project) => project,
            Err(fault) => return self.warnings.push(fault.to_string()),
        };
        let waker = self.waker.clone();
        let watcher =
            Watcher::start_waking(&mut project, false, move || _ = waker.send(Event::Disk));
        self.close(|root| {
            root.folder == folder
                || (root.reason == Reason::LooseFile && root.folder.starts_with(&folder))
        });
        let (buffers, reports) = Default::default();
        self.roots.push(Root { folder, reason, project, watcher, buffers, reports });
    }

    /// Files may belong to another project afterwards, so all diagnostics count as changed.
    fn close(&mut self, is_unwanted: impl Fn(&Root) -> bool) {
        self.changed.extend(self.roots.iter().flat_map(|root| root.reports.keys().cloned()));
        self.roots.retain(|root| !is_unwanted(root));
    }

    /// Opens the project that a file should belong to, unless that is open.
    pub(crate) fn find_home(&mut self, path: &Path) {
        let owner = self.owner(path).map(|root| &root.folder);
        let configured = config_for(path).and_then(|config| Some(config.parent()?.to_owned()));
        match (configured, owner, path.parent()) {
            (Some(folder), ..) if owner.is_none_or(|owner| !owner.starts_with(&folder)) => {
                self.open(folder, Reason::Configuration)
            }
            (_, None, Some(folder)) => self.open(folder.to_owned(), Reason::LooseFile),
            _ => {}
        }
    }

    fn owner(&self, path: &Path) -> Option<&Root> {
        let around = self.roots.iter().filter(|root| path.starts_with(&root.folder));
        around.max_by_key(|root| root.folder.as_os_str().len())
    }

    pub(crate) fn set_buffer(&mut self, path: &Path, buffer: Buffer) {
        self.buffers.insert(path.to_owned(), buffer);
        self.edited.insert(path.to_owned());
    }

    pub(crate) fn drop_buffer(&mut self, path: &Path) {
        self.buffers.remove(path);
        let is_idle = |root: &&Root| {
            root.reason == Reason::LooseFile
                && !self.buffers.keys().any(|open| open.starts_with(&root.folder))
        };
        let idle: Vec<_> =
            self.roots.iter().filter(is_idle).map(|root| root.folder.clone()).collect();
        if !idle.is_empty() {
            self.close(|root| idle.contains(&root.folder));
        }
        for root in &mut self.roots {
            if root.buffers.remove(path) {
                root.project.set_buffer(path, None);
                root.watcher.follow_soon();
            }
        }
    }

    /// For what the client says has changed on disk.
    pub(crate) fn refresh(&mut self, paths: &[PathBuf]) {
        for root in &mut self.roots {
            root.project.refresh(paths);
            root.watcher.follow_soon();
        }
    }

    /// Takes in edits and the disk's changes, and checks. Returns the files whose diagnostics may
    /// differ, and when to call it again at the latest.
    pub(crate) fn check(&mut self) -> (FxHashSet<PathBuf>, Option<Instant>) {
        let edited = std::mem::take(&mut self.edited);
        let mut due = None;
        for index in 0..self.roots.len() {
            // A file that the disk changes may come to import one that is open, and the reverse.
            self.share_buffers(index, &edited);
            let root = &mut self.roots[index];
            due = due.into_iter().chain(root.watcher.advance(&mut root.project)).min();
            self.share_buffers(index, &FxHashSet::default());

            let root = &mut self.roots[index];
            self.warnings.extend(root.project.take_warnings());
            self.warnings.extend(root.watcher.take_warnings());
            let Some(pass) = root.project.check() else { continue };
            let (clean, faulty): (Vec<_>, Vec<_>) =
                pass.reports.into_iter().partition(|report| report.diagnostics.is_empty());
            let gone = clean.into_iter().map(|report| report.path).chain(pass.removed);
            self.changed.extend(gone.filter(|path| root.reports.remove(path).is_some()));
            self.changed.extend(faulty.iter().map(|report| report.path.clone()));
            root.reports.extend(faulty.into_iter().map(|report| (report.path.clone(), report)));
        }
        (std::mem::take(&mut self.changed), due)
    }

    /// Gives a project the buffers of its own files, and of those that it has read from elsewhere.
    fn share_buffers(&mut self, index: usize, edited: &FxHashSet<PathBuf>) {
        let root = &self.roots[index];
        let mut wanted: Vec<&PathBuf> =
            edited.iter().filter(|&path| root.buffers.contains(path)).collect();
        loop {
            let root = &self.roots[index];
            let is_needed = |path: &&PathBuf| {
                self.owner(path).is_some_and(|owner| owner.folder == root.folder)
                    || root.project.snapshot().text(path).is_some()
            };
            let missing = self.buffers.keys().filter(|&path| !root.buffers.contains(path));
            wanted.extend(missing.filter(is_needed));
            if wanted.is_empty() {
                return;
            }
            let root = &mut self.roots[index];
            for path in wanted.drain(..) {
                root.buffers.insert(path.clone());
                root.project.set_buffer(path, self.buffers.get(path).cloned());
            }
            root.watcher.follow_soon();
        }
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// `None` if the file has no diagnostics.
    pub(crate) fn report(&self, path: &Path) -> Option<&FileReport> {
        self.owner(path)?.reports.get(path)
    }

    pub(crate) fn snapshots(&self) -> impl Iterator<Item = Snapshot> {
        self.roots.iter().map(|root| root.project.snapshot())
    }

    /// Of the projects that have a file, its own first.
    pub(crate) fn snapshots_with(&self, path: &Path) -> Vec<Snapshot> {
        let mut roots: Vec<&Root> = self.roots.iter().collect();
        let owner = self.owner(path).map(|owner| &owner.folder);
        roots.sort_by_key(|root| Some(&root.folder) != owner);
        let snapshots = roots.into_iter().map(|root| root.project.snapshot());
        snapshots.filter(|snapshot| snapshot.text(path).is_some()).collect()
    }
}
