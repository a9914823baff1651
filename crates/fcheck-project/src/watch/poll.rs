//! Watching where no events arrive, as on network drives.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;

use crate::Project;

const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
/// A large project is scanned less often, so that scanning takes at most this share of the time.
const PAUSE_PER_SCAN: u32 = 10;
/// Some file systems keep times this coarsely. A file that is younger may change unnoticed.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Poll {
    stamps: FxHashMap<PathBuf, Option<Stamp>>,
    /// `None` before the first scan.
    due: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    bytes: u64,
    modified: SystemTime,
    /// On Unix, the inode and its last change, which a tool that keeps `modified` cannot hide.
    identity: (u64, i64, i64),
    is_young: bool,
}

impl Poll {
    pub(super) fn start(project: &mut Project) -> Poll {
        let mut poll = Poll::default();
        poll.scan(project);
        poll
    }

    pub(super) fn wait(&mut self, project: &mut Project) -> Instant {
        let left = self.due.map(|due| due.saturating_duration_since(Instant::now()));
        std::thread::sleep(left.unwrap_or_default());
        let started = Instant::now();
        self.scan(project);
        started
    }

    /// Scans if that is due. Returns when the next scan is.
    pub(super) fn advance(&mut self, project: &mut Project) -> Option<Instant> {
        if self.due.is_none_or(|due| due <= Instant::now()) {
            self.scan(project);
        }
        self.due
    }

    fn scan(&mut self, project: &mut Project) {
        let started = Instant::now();
        let mut stamps = FxHashMap::default();
        project.rediscover(|path| {
            let stamp = stamp(path);
            stamps.insert(path.to_owned(), stamp);
            self.stamps.get(path) != Some(&stamp) || stamp.is_some_and(|stamp| stamp.is_young)
        });
        self.stamps = stamps;
        // The first scan reads every file, which says nothing of the later ones.
        let cost = self.due.map_or(Duration::ZERO, |_| started.elapsed());
        self.due = Some(Instant::now() + SHORTEST_PAUSE.max(cost * PAUSE_PER_SCAN));
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().or_else(|_| path.symlink_metadata()).ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
    };
    #[cfg(not(unix))]
    let identity = (0, 0, 0);
    let modified = metadata.modified().ok()?;
    Some(Stamp {
        bytes: metadata.len(),
        modified,
        identity,
        is_young: !modified.elapsed().is_ok_and(|age| age > CLOCK_GRAIN),
    })
}
