//! Keeps a project in step with the disk.
//!
//! An event is only ever a hint that a path is worth a look: what happened there is read from the
//! disk. So events that are doubled, merged or out of order do no harm.

mod events;
mod interest;
mod poll;

use std::time::Instant;

use crate::Project;
use events::Events;
use poll::Poll;

pub struct Watcher {
    strategy: Strategy,
    warnings: Vec<String>,
}

enum Strategy {
    Events(Box<Events>),
    Poll(Poll),
}

impl Watcher {
    /// Starts watching, and takes in whatever changed since the project was opened.
    pub fn start(project: &mut Project, polls: bool) -> Watcher {
        Watcher::start_waking(project, polls, || {})
    }

    /// The same for a caller that has other things to wait for. Another thread calls `wake` when
    /// [`Watcher::advance`] has an event to look at.
    pub fn start_waking(
        project: &mut Project,
        polls: bool,
        wake: impl Fn() + Send + 'static,
    ) -> Watcher {
        let mut watcher =
            Watcher { strategy: Strategy::Poll(Poll::default()), warnings: Vec::new() };
        match (!polls).then(|| Events::start(project, wake)) {
            Some(Ok(events)) => watcher.strategy = Strategy::Events(Box::new(events)),
            Some(Err(error)) => watcher.fall_back(&error, project),
            None => watcher.strategy = Strategy::Poll(Poll::start(project)),
        }
        watcher
    }

    /// Waits until something may have changed, and updates the project. Returns when that work
    /// began.
    pub fn wait(&mut self, project: &mut Project) -> Instant {
        let updated = match &mut self.strategy {
            Strategy::Events(events) => events.wait(project),
            Strategy::Poll(poll) => Ok(poll.wait(project)),
        };
        updated.unwrap_or_else(|error| {
            let started = Instant::now();
            self.fall_back(&error, project);
            started
        })
    }

    /// Updates the project with what has changed, and does not wait. Returns when to call it again,
    /// unless `wake` says so first.
    pub fn advance(&mut self, project: &mut Project) -> Option<Instant> {
        let due = match &mut self.strategy {
            Strategy::Events(events) => events.advance(project),
            Strategy::Poll(poll) => Ok(poll.advance(project)),
        };
        due.unwrap_or_else(|error| {
            self.fall_back(&error, project);
            Some(Instant::now())
        })
    }

    /// Says that the project was given a text, which may import files that are not watched yet.
    pub fn follow_soon(&mut self) {
        if let Strategy::Events(events) = &mut self.strategy {
            events.follow_soon();
        }
    }

    /// What the user should be told, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    fn fall_back(&mut self, error: &notify::Error, project: &mut Project) {
        self.warnings.push(match error.kind {
            notify::ErrorKind::MaxFilesWatch => String::from(
                "the system's limit on watched folders is reached, so fcheck polls instead; \
                raise it with `sysctl fs.inotify.max_user_watches=524288`, \
                list large folders in `.gitignore`, or pass `--poll`",
            ),
            _ => format!(
                "file events are not available ({error}), so fcheck polls instead; \
                raise `fs.inotify.max_user_instances` if many watchers run, or pass `--poll`"
            ),
        });
        self.strategy = Strategy::Poll(Poll::start(project));
    }
}
