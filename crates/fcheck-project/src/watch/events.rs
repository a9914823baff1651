//! Watching through the system's file events.

use std::io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Config, ErrorKind, Event, EventKindMask, PathOp, RecommendedWatcher, Watcher};
use rustc_hash::FxHashSet;

use super::interest::{Interest, is_under};
use crate::Project;

/// A save is several events, so a pass waits for this much quiet.
const QUIET: Duration = Duration::from_millis(10);
/// Some editors empty a file and write it a moment later.
const QUIET_AFTER_TRUNCATION: Duration = Duration::from_millis(100);
/// Counted from a batch's first event, so that constant writes still get results.
const CEILING: Duration = Duration::from_millis(250);

pub(super) struct Events {
    backend: RecommendedWatcher,
    receiver: Receiver<notify::Result<Event>>,
    interest: Interest,
    watched: FxHashSet<PathBuf>,
}

impl Events {
    pub(super) fn start(project: &mut Project) -> notify::Result<Events> {
        let (sender, receiver) = channel();
        // The default mask has the kernel report each file that is opened, by fcheck too.
        let backend = RecommendedWatcher::new(
            sender,
            Config::default().with_event_kinds(EventKindMask::CORE),
        )?;
        let mut events = Events {
            backend,
            receiver,
            interest: Interest::default(),
            watched: FxHashSet::default(),
        };
        events.settle(project, FxHashSet::default())?;
        Ok(events)
    }

    pub(super) fn wait(&mut self, project: &mut Project) -> notify::Result<Instant> {
        let mut touched = self.next_batch(project)?;
        let started = Instant::now();
        self.interest.add_links(&mut touched);
        // The usual case: files that are known were saved. Nothing else needs a look.
        let saved = |path: &PathBuf| {
            let language = *project.loaded.get(path)?;
            path.symlink_metadata()
                .is_ok_and(|metadata| metadata.is_file())
                .then(|| (path.clone(), language))
        };
        match touched.iter().map(saved).collect() {
            Some(files) => {
                if project.load(files) {
                    project.follow_imports();
                    self.settle(project, FxHashSet::default())?;
                }
            }
            None => {
                project.rediscover(|path| is_under(path, &touched));
                self.settle(project, touched)?;
            }
        }
        Ok(started)
    }

    /// Waits for events that matter, and then for quiet. Returns their paths.
    fn next_batch(&self, project: &Project) -> notify::Result<FxHashSet<PathBuf>> {
        let mut touched = FxHashSet::default();
        while touched.is_empty() {
            self.note(project, self.receiver.recv()??, &mut touched);
        }
        let first = Instant::now();
        let (mut last, mut quiet) = (first, QUIET);
        loop {
            let left = (first + CEILING).min(last + quiet).checked_duration_since(Instant::now());
            match left.and_then(|left| self.receiver.recv_timeout(left).ok()) {
                Some(event) => {
                    if self.note(project, event?, &mut touched) {
                        (last, quiet) = (Instant::now(), QUIET);
                    }
                }
                None if quiet == QUIET && touched.iter().any(|path| is_emptied(project, path)) => {
                    quiet = QUIET_AFTER_TRUNCATION
                }
                None => return Ok(touched),
            }
        }
    }

    /// Returns whether the event matters.
    fn note(&self, project: &Project, event: Event, touched: &mut FxHashSet<PathBuf>) -> bool {
        let mut paths = event.paths.clone();
        paths.retain(|path| !event.kind.is_access() && self.interest.concerns(project, path));
        if event.need_rescan() {
            // The queue overflowed, so anything may have happened.
            paths.extend(self.watched.iter().cloned());
        }
        let matters = !paths.is_empty();
        touched.extend(paths);
        matters
    }

    /// Moves the watches to where the project needs them. What happened in a folder before its watch
    /// began sent no event, so each such folder is looked at again, until no new one turns up.
    fn settle(
        &mut self,
        project: &mut Project,
        mut replaced: FxHashSet<PathBuf>,
    ) -> notify::Result<()> {
        loop {
            self.interest = Interest::of(project);
            let wanted = &self.interest.folders;
            // A watch follows the folder and not its name, so one that was touched is made anew.
            let stale = self
                .watched
                .extract_if(|folder| !wanted.contains(folder) || is_under(folder, &replaced));
            let mut operations: Vec<PathOp> = stale.map(PathOp::unwatch).collect();
            let mut fresh: FxHashSet<PathBuf> = wanted.difference(&self.watched).cloned().collect();
            operations.extend(fresh.iter().map(PathOp::watch_non_recursive));
            self.update(operations)?;
            if fresh.is_empty() {
                return Ok(());
            }
            self.watched.extend(fresh.iter().cloned());
            self.interest.add_links(&mut fresh);
            project.rediscover(|path| is_under(path, &fresh));
            replaced.clear();
        }
    }

    /// A folder that is gone or closed is passed over: its parent's watch reports its return.
    fn update(&mut self, mut operations: Vec<PathOp>) -> notify::Result<()> {
        while let Err(failure) = self.backend.update_paths(operations) {
            let is_harmless = match &failure.source.kind {
                ErrorKind::PathNotFound | ErrorKind::WatchNotFound => true,
                ErrorKind::Io(error) => {
                    matches!(error.kind(), NotFound | NotADirectory | PermissionDenied)
                }
                _ => false,
            };
            if !is_harmless && !matches!(failure.origin, Some(PathOp::Unwatch(_))) {
                return Err(failure.source);
            }
            operations = failure.remaining;
        }
        Ok(())
    }
}

fn is_emptied(project: &Project, path: &PathBuf) -> bool {
    project.loaded.contains_key(path) && path.metadata().is_ok_and(|metadata| metadata.len() == 0)
}
