//! Loads the files that are only reached by an import.

use std::path::{Path, PathBuf};

use fcheck_ide::{Change, MODULE_MANIFEST};
use rustc_hash::FxHashSet;

use crate::kind::Kind;
use crate::part::Part;

impl Part {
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
                        matches!(self.config.kind_of(path), Some(Kind::Script(_)))
                            && !self.loaded.contains_key(path)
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
                    .map(|path| (path.clone(), self.config.kind_of(&path).unwrap_or(Kind::RHAI)))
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
        let mut pending: Vec<&Path> = self
            .discovery
            .files
            .keys()
            .chain(self.joined_scripts())
            .map(PathBuf::as_path)
            .collect();
        let mut reachable: FxHashSet<&Path> = pending.iter().copied().collect();
        while let Some(path) = pending.pop() {
            pending.extend(
                snapshot
                    .imports(path)
                    .into_iter()
                    .flatten()
                    .filter(|&module| reachable.insert(module)),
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
}

/// Through a link to its own folder, a file can import itself under ever longer paths.
fn runs_through_a_loop(path: &Path) -> bool {
    let mut targets = FxHashSet::default();
    let links = path.ancestors().skip(1).filter(|folder| folder.is_symlink());
    path.exists() && links.flat_map(Path::canonicalize).any(|target| !targets.insert(target))
}
