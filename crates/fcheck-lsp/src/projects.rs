//! The projects of a session, and which of them a file belongs to.
//!
//! There is one for each workspace folder. An open file that lies in none gets another, at its
//! `fcheck.toml` or else at its own folder. A file belongs to the innermost project around it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::Sender;
use fcheck_ide::{Language, Snapshot};
use fcheck_project::{CONFIG_FILE, FileReport, Project, Request, Watcher, config_for};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::transport::Event;

/// The editor's text of a document, and the language that it names.
pub(crate) struct Buffer {
    pub(crate) text: Arc<str>,
    pub(crate) language: Option<Language>,
}

/// What one project knows of a file.
pub(crate) struct View<'p> {
    pub(crate) folder: &'p Path,
    pub(crate) snapshot: Snapshot,
}

/// What [`Projects::check`] did.
pub(crate) struct Checked {
    /// The files whose diagnostics may differ.
    pub(crate) changed: FxHashSet<PathBuf>,
    /// An open file was checked again although it was not edited, so its types may differ.
    pub(crate) has_affected_open_file: bool,
    /// When to check again at the latest.
    pub(crate) due: Option<Instant>,
}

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

impl Root {
    fn holds(&self, path: &Path) -> bool {
        match self.reason {
            Reason::LooseFile => path.parent() == Some(&self.folder),
            _ => path.starts_with(&self.folder),
        }
    }
}

pub(crate) struct Projects {
    roots: Vec<Root>,
    buffers: FxHashMap<PathBuf, Buffer>,
    /// The buffers that their projects have not seen yet.
    edited: FxHashSet<PathBuf>,
    /// The files whose diagnostics may have changed since [`Projects::check`].
    changed: FxHashSet<PathBuf>,
    /// The open files, the folders or the disk have changed, so other projects may be needed.
    needs_rehoming: bool,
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
            needs_rehoming: false,
            warnings: Vec::new(),
            waker,
        }
    }

    pub(crate) fn add_folder(&mut self, folder: PathBuf) {
        self.open(folder, Reason::WorkspaceFolder);
        self.needs_rehoming = true;
    }

    pub(crate) fn remove_folder(&mut self, folder: &Path) {
        self.close(folder);
        self.needs_rehoming = true;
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
        self.close(&folder);
        let (buffers, reports) = Default::default();
        self.roots.push(Root { folder, reason, project, watcher, buffers, reports });
    }

    /// Files may belong to another project afterwards, so all diagnostics count as changed.
    fn close(&mut self, folder: &Path) {
        self.changed.extend(self.roots.iter().flat_map(|root| root.reports.keys().cloned()));
        self.roots.retain(|root| root.folder != folder);
    }

    /// Gives each open file the project that it should belong to, and closes those left over.
    fn rehome(&mut self) {
        let idle = self.roots.iter().filter(|root| !self.is_needed(root));
        for folder in idle.map(|root| root.folder.clone()).collect::<Vec<_>>() {
            self.close(&folder);
        }
        for path in self.buffers.keys().cloned().collect::<Vec<_>>() {
            self.find_home(&path);
        }
    }

    fn is_needed(&self, root: &Root) -> bool {
        let has_open_file = || self.buffers.keys().any(|path| root.holds(path));
        let mut around = self
            .roots
            .iter()
            .filter(|other| other.reason != Reason::LooseFile && other.holds(&root.folder));
        match root.reason {
            Reason::WorkspaceFolder => true,
            Reason::Configuration => {
                root.folder.join(CONFIG_FILE).symlink_metadata().is_ok()
                    && has_open_file()
                    && !around.any(|it| it.reason == Reason::WorkspaceFolder)
            }
            Reason::LooseFile => {
                has_open_file() && around.next().is_none() && config_for(&root.folder).is_none()
            }
        }
    }

    fn find_home(&mut self, path: &Path) {
        if self.owner(path).is_some() {
            return;
        }
        match (config_for(path).as_deref().and_then(Path::parent), path.parent()) {
            (Some(folder), _) => self.open(folder.to_owned(), Reason::Configuration),
            (None, Some(folder)) => self.open(folder.to_owned(), Reason::LooseFile),
            (None, None) => {}
        }
    }

    fn owner(&self, path: &Path) -> Option<&Root> {
        let around = self.roots.iter().filter(|root| root.holds(path));
        around.max_by_key(|root| root.folder.as_os_str().len())
    }

    pub(crate) fn set_buffer(&mut self, path: &Path, buffer: Buffer) {
        self.needs_rehoming |= self.buffers.insert(path.to_owned(), buffer).is_none();
        self.edited.insert(path.to_owned());
    }

    pub(crate) fn drop_buffer(&mut self, path: &Path) {
        self.buffers.remove(path);
        self.needs_rehoming = true;
    }

    /// Something happened in a watched folder, perhaps to an `fcheck.toml` that no project reads.
    pub(crate) fn note_disk_event(&mut self) {
        self.needs_rehoming = true;
    }

    /// For what the client says has changed on disk.
    pub(crate) fn refresh(&mut self, paths: &[PathBuf]) {
        self.note_disk_event();
        for root in &mut self.roots {
            root.project.refresh(paths);
            root.watcher.follow_soon();
        }
    }

    /// Takes in edits and the disk's changes, and checks.
    pub(crate) fn check(&mut self) -> Checked {
        if std::mem::take(&mut self.needs_rehoming) {
            self.rehome();
        }
        let edited = std::mem::take(&mut self.edited);
        let (mut due, mut has_affected_open_file) = (None, false);
        for index in 0..self.roots.len() {
            self.take_back_buffers(index);
            // A file that the disk changes may come to import one that is open, and the reverse.
            self.share_buffers(index, &edited);
            let root = &mut self.roots[index];
            due = due.into_iter().chain(root.watcher.advance(&mut root.project)).min();
            self.share_buffers(index, &FxHashSet::default());

            let root = &mut self.roots[index];
            self.warnings.extend(root.project.take_warnings());
            self.warnings.extend(root.watcher.take_warnings());
            let Some(pass) = root.project.check() else { continue };
            has_affected_open_file |= pass.reports.iter().any(|report| {
                self.buffers.contains_key(&report.path) && !edited.contains(&report.path)
            });
            let (clean, faulty): (Vec<_>, Vec<_>) =
                pass.reports.into_iter().partition(|report| report.diagnostics.is_empty());
            let gone = clean.into_iter().map(|report| report.path).chain(pass.removed);
            self.changed.extend(gone.filter(|path| root.reports.remove(path).is_some()));
            self.changed.extend(faulty.iter().map(|report| report.path.clone()));
            root.reports.extend(faulty.into_iter().map(|report| (report.path.clone(), report)));
        }
        Checked { changed: std::mem::take(&mut self.changed), has_affected_open_file, due }
    }

    /// All at once, since it makes the project walk its folders.
    fn take_back_buffers(&mut self, index: usize) {
        let root = &mut self.roots[index];
        let closed: Vec<_> =
            root.buffers.extract_if(|path| !self.buffers.contains_key(path)).collect();
        if !closed.is_empty() {
            root.project.drop_buffers(&closed);
            root.watcher.follow_soon();
        }
    }

    /// Gives a project the buffers of its own files, and of those that it has read from elsewhere.
    fn share_buffers(&mut self, index: usize, edited: &FxHashSet<PathBuf>) {
        let root = &self.roots[index];
        let mut wanted: Vec<&PathBuf> =
            edited.iter().filter(|&path| root.buffers.contains(path)).collect();
        loop {
            let root = &self.roots[index];
            let is_needed = |path: &Path, buffer: &Buffer| {
                let is_own = self.owner(path).is_some_and(|owner| owner.folder == root.folder);
                root.project.has(path)
                    || (is_own && root.project.understands(path, buffer.language))
            };
            let missing = self
                .buffers
                .iter()
                .filter(|&(path, buffer)| !root.buffers.contains(path) && is_needed(path, buffer));
            wanted.extend(missing.map(|(path, _)| path));
            if wanted.is_empty() {
                return;
            }
            let root = &mut self.roots[index];
            for path in wanted.drain(..) {
                root.buffers.insert(path.clone());
                let Buffer { text, language } = &self.buffers[path];
                root.project.set_buffer(path, text.clone(), *language);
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
        self.roots.iter().flat_map(|root| root.project.snapshots())
    }

    /// Of the projects that have a file, its own first.
    pub(crate) fn views_of(&self, path: &Path) -> Vec<View<'_>> {
        let mut roots: Vec<&Root> = self.roots.iter().filter(|it| it.project.has(path)).collect();
        let owner = self.owner(path).map(|owner| &owner.folder);
        roots.sort_by_key(|root| Some(&root.folder) != owner);
        let mut views = Vec::new();
        for root in roots {
            let snapshots = root.project.snapshots_with(path).into_iter();
            views.extend(snapshots.map(|snapshot| View { folder: &root.folder, snapshot }));
        }
        views
    }
}
