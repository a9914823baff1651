//! Which folders to watch, and which of the paths in them matter.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::host::{MANIFEST_FILE, is_rust_file};
use crate::part::Part;
use crate::{CONFIG_FILE, Project, absolute};

/// How many links in a row are followed, which is as many as Linux does.
const MAX_LINKS: usize = 40;

/// Linux watches a folder for the price of its own entries. Elsewhere the price is its whole tree.
const ANCESTORS_WATCHED: usize = if cfg!(target_os = "linux") { usize::MAX } else { 1 };

#[derive(Default)]
pub(super) struct Interest {
    /// Each is watched by itself, not recursively, so that ignored folders cost nothing.
    pub(super) folders: FxHashSet<PathBuf>,
    /// Those of the folders that hold a host's source.
    host_folders: FxHashSet<PathBuf>,
    /// The paths that matter although no walk lists them, and the folders that lead to them.
    landmarks: FxHashSet<PathBuf>,
    /// For the target of a link, the links that stand for it.
    links: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl Interest {
    pub(super) fn of(project: &Project) -> Interest {
        let mut interest = Interest::default();
        for path in project.request.paths.iter().chain(&project.config_candidates()) {
            interest.add(path, MAX_LINKS);
        }
        for part in &project.parts {
            interest.folders.extend(part.discovery.folders.iter().cloned());
            interest.host_folders.extend(part.layout.folders().map(Path::to_owned));
            let imported =
                part.loaded.keys().filter(|&path| !part.discovery.files.contains_key(path));
            let named = part.named_definitions(&project.request).chain(&part.key.config);
            for path in named.chain(&part.absent).chain(imported).chain(&part.discovery.links) {
                interest.add(path, MAX_LINKS);
            }
        }
        interest.folders.extend(interest.host_folders.iter().cloned());
        interest
    }

    /// A path changes when it does, when a folder above it is replaced, or when a link's target is.
    fn add(&mut self, path: &Path, links_left: usize) {
        let existing = path.ancestors().skip(1).skip_while(|folder| !folder.is_dir());
        self.folders.extend(existing.take(ANCESTORS_WATCHED).map(Path::to_owned));
        for step in path.ancestors() {
            if !self.landmarks.insert(step.to_owned()) {
                break;
            }
            if let (Ok(target), Some(folder), 1..) = (step.read_link(), step.parent(), links_left) {
                let target = absolute(folder, &target);
                self.links.entry(target.clone()).or_default().push(step.to_owned());
                self.add(&target, links_left - 1);
            }
        }
    }

    pub(super) fn concerns(&self, project: &Project, path: &Path) -> bool {
        let concerns_walk = |part: &Part| {
            let folders = &part.discovery.folders;
            let is_in_walk = path.parent().is_some_and(|folder| folders.contains(folder));
            let is_taken = || {
                part.config.kind_in_walk(path).is_some()
                    || path.ends_with(CONFIG_FILE)
                    || path.is_dir()
            };
            folders.contains(path)
                || (is_in_walk && is_taken() && !part.config.exclude.matches(path))
        };
        let is_in_host = path.parent().is_some_and(|folder| self.host_folders.contains(folder));
        let is_rust = || is_rust_file(path) || (path.is_dir() && !path.ends_with("target"));
        self.landmarks.contains(path)
            || self.host_folders.contains(path)
            || (is_in_host && is_rust())
            || path.ends_with(MANIFEST_FILE)
            || project.parts.iter().any(concerns_walk)
            || path.ends_with(".gitignore")
            // It decides which ignore files count.
            || path.ends_with(".git")
    }

    /// Adds the links whose targets are among the touched paths, or lie under one.
    pub(super) fn add_links(&self, touched: &mut FxHashSet<PathBuf>) {
        loop {
            let links = self
                .links
                .iter()
                .filter(|(target, _)| is_under(target, touched))
                .flat_map(|(_, links)| links);
            let new: Vec<PathBuf> =
                links.filter(|&link| !touched.contains(link)).cloned().collect();
            if new.is_empty() {
                return;
            }
            touched.extend(new);
        }
    }
}

pub(super) fn is_under(path: &Path, touched: &FxHashSet<PathBuf>) -> bool {
    path.ancestors().any(|step| touched.contains(step))
}
