//! Watching through the system's file events.

use std::io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
use std::path::{Path, PathBuf};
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

/// How long an unsaved text may name files before they are watched. It keeps that off each edit.
const FOLLOW_DELAY: Duration = Duration::from_millis(200);

/// The events that one pass will be for.
struct Batch {
    touched: FxHashSet<PathBuf>,
    first: Instant,
    last: Instant,
    quiet: Duration,
}

impl Batch {
    fn due(&self) -> Instant {
        (self.first + CEILING).min(self.last + self.quiet)
    }
}

pub(super) struct Events {
    backend: RecommendedWatcher,
    receiver: Receiver<notify::Result<Event>>,
    interest: Interest,
    watched: FxHashSet<PathBuf>,
    batch: Option<Batch>,
    /// The project has changed by other means than events, so the watches must follow by then.
    follow_by: Option<Instant>,
}

impl Events {
    pub(super) fn start(
        project: &mut Project,
        wake: impl Fn() + Send + 'static,
    ) -> notify::Result<Events> {
        let (sender, receiver) = channel();
        // The default mask has the kernel report each file that is opened, by fcheck too.
        let backend = RecommendedWatcher::new(
            move |event| {
                let _ = sender.send(event);
                wake();
            },
            Config::default().with_event_kinds(EventKindMask::CORE),
        )?;
        let mut events = Events {
            backend,
            receiver,
            interest: Interest::default(),
            watched: FxHashSet::default(),
            batch: None,
            follow_by: None,
        };
        events.settle(project, FxHashSet::default())?;
        Ok(events)
    }

    /// Waits for events that matter, and then for quiet.
    pub(super) fn wait(&mut self, project: &mut Project) -> notify::Result<Instant> {
        loop {
            if let Some(touched) = self.take_due_batch(project) {
                let started = Instant::now();
                return self.look_at(project, touched).map(|()| started);
            }
            let event = match &self.batch {
                Some(batch) => {
                    let left = batch.due().saturating_duration_since(Instant::now());
                    self.receiver.recv_timeout(left).ok()
                }
                None => Some(self.receiver.recv()?),
            };
            event.transpose()?.into_iter().for_each(|event| self.note(project, event));
        }
    }

    /// Does what is due without waiting. Returns when more will be, if no event comes first.
    pub(super) fn advance(&mut self, project: &mut Project) -> notify::Result<Option<Instant>> {
        let events: Vec<_> = self.receiver.try_iter().collect();
        // What matters of an event depends on the project as it is now.
        if self.follow_by.take_if(|due| !events.is_empty() || *due <= Instant::now()).is_some() {
            self.settle(project, FxHashSet::default())?;
        }
        for event in events {
            self.note(project, event?);
        }
        if let Some(touched) = self.take_due_batch(project) {
            self.look_at(project, touched)?;
        }
        Ok(self.batch.iter().map(Batch::due).chain(self.follow_by).min())
    }

    pub(super) fn follow_soon(&mut self) {
        self.follow_by.get_or_insert_with(|| Instant::now() + FOLLOW_DELAY);
    }

    fn look_at(
        &mut self,
        project: &mut Project,
        mut touched: FxHashSet<PathBuf>,
    ) -> notify::Result<()> {
        self.interest.add_links(&mut touched);
        // The usual case: files that are known were saved. Nothing else needs a look.
        let is_saved = |path: &PathBuf| {
            project.has_read(path)
                && path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
        };
        if !touched.iter().all(is_saved) {
            project.rediscover(|path| is_under(path, &touched));
            self.settle(project, touched)?;
        } else if project.reload(&touched.iter().collect::<Vec<_>>()) {
            self.settle(project, FxHashSet::default())?;
        }
        Ok(())
    }

    fn take_due_batch(&mut self, project: &Project) -> Option<FxHashSet<PathBuf>> {
        let now = Instant::now();
        let batch = self.batch.as_mut().filter(|batch| batch.due() <= now)?;
        if batch.quiet == QUIET && batch.touched.iter().any(|path| is_emptied(project, path)) {
            batch.quiet = QUIET_AFTER_TRUNCATION;
        }
        Some(self.batch.take_if(|batch| batch.due() <= now)?.touched)
    }

    /// Adds an event to the batch, if it matters.
    fn note(&mut self, project: &Project, event: Event) {
        let mut paths = event.paths.clone();
        paths.retain(|path| !event.kind.is_access() && self.interest.concerns(project, path));
        if event.need_rescan() {
            // The queue overflowed, so anything may have happened.
            paths.extend(self.watched.iter().cloned());
        }
        if !paths.is_empty() {
            let now = Instant::now();
            let (mut touched, first) =
                self.batch.take().map_or((FxHashSet::default(), now), |it| (it.touched, it.first));
            touched.extend(paths);
            self.batch = Some(Batch { touched, first, last: now, quiet: QUIET });
        }
    }

    /// Moves the watches to where the project needs them. What happened in a folder before its
    /// watch began sent no event, so each such folder is looked at again, until no new one turns
    /// up.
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

fn is_emptied(project: &Project, path: &Path) -> bool {
    project.has_read(path) && path.metadata().is_ok_and(|metadata| metadata.len() == 0)
}
