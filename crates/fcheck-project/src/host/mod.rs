//! Finds a host's Rust source on the disk, and keeps its reading up to date. It never runs Cargo.

mod layout;
mod manifest;
mod markers;
mod print;
mod search;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_host::rust::{
    self, Gap, MAX_RUST_BYTES, Reading, Reason, RustCrate, RustFile, Settings, Subject,
};
use fcheck_ide::RustHost;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Request;
use crate::encoding::decode;
use crate::kind::Kind;
use crate::part::Part;
use crate::read::read_regular_file;
pub(crate) use layout::Layout;
pub use print::describe_gap;
pub(crate) use print::print_definitions;
pub(crate) use search::{MANIFEST_FILE, is_rust_file};

/// Which Rust source to read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum HostChoice {
    /// The crates around the scripts that depend on `rhai`.
    #[default]
    Search,
    /// These files and folders, which may be none.
    Paths(Vec<PathBuf>),
}

/// A reading, with what it means on this disk.
pub(crate) struct Host {
    pub(crate) rust: RustHost,
    /// The base folders of its resolvers.
    pub(crate) module_paths: Vec<PathBuf>,
    /// The scripts that it may join to those that are checked.
    pub(crate) joined_scripts: Vec<PathBuf>,
}

impl Host {
    fn new(mut reading: Reading, layout: &Layout) -> Host {
        let settings = &reading.api.settings;
        let found: Vec<Vec<PathBuf>> =
            settings.resolver_folders.iter().map(|it| layout.folders_named(it)).collect();
        let joined_scripts =
            if settings.joins_scripts { layout.scripts.clone() } else { Vec::new() };
        if (found.is_empty() || found.iter().any(Vec::is_empty))
            && reading.api.open.insert(Subject::Imports)
        {
            let reason =
                if found.is_empty() { Reason::WorkingFolder } else { Reason::MissingFolder };
            reading.gaps.push(Gap { subject: Subject::Imports, reason, location: None });
        }
        Host { rust: reading.into(), module_paths: found.concat(), joined_scripts }
    }
}

/// Where a layout was looked for.
#[derive(PartialEq, Eq, Hash)]
enum Origin {
    /// For each path of scripts, the folders to try in turn.
    Roots(BTreeSet<Vec<PathBuf>>),
    Paths(Vec<PathBuf>),
}

/// The hosts of a project's parts. Parts often share one, or some of its files.
#[derive(Default)]
pub(crate) struct Hosts {
    layouts: FxHashMap<Origin, Layout>,
    files: FxHashMap<PathBuf, Arc<RustFile>>,
    readings: Vec<(Layout, Arc<Host>)>,
}

impl Hosts {
    /// The next look for a layout goes to the disk again.
    pub(crate) fn forget_layouts(&mut self) {
        self.layouts.clear();
    }

    pub(crate) fn layout(&mut self, request: &Request, part: &Part) -> Layout {
        let origin = match (&request.host, &part.settings.host) {
            (HostChoice::Paths(paths), _) | (HostChoice::Search, Some(paths)) => {
                Origin::Paths(paths.clone())
            }
            (HostChoice::Search, None) => {
                // The files of one folder have the same roots.
                let mut folders = FxHashSet::default();
                let paths = part.targets.paths.iter().chain(&part.targets.open);
                let paths = paths.filter(|path| path.is_dir() || folders.insert(path.parent()));
                Origin::Roots(
                    paths
                        .map(|path| search::roots_for(path, part.config.root.as_deref()))
                        .collect(),
                )
            }
        };
        let is_searched = matches!(origin, Origin::Roots(_));
        let layout = self.layouts.entry(origin).or_insert_with_key(|origin| match origin {
            Origin::Roots(roots) => Layout::around(roots),
            Origin::Paths(paths) => Layout::within(paths),
        });
        let mut layout = layout.clone();
        if is_searched && layout.crates.is_empty() {
            let scripts = part.discovery.files.iter().filter(|(_, kind)| **kind == Kind::RHAI);
            layout.packages.extend(markers::packages(scripts.map(|(path, _)| path.as_path())));
        }
        layout.features.extend(part.settings.features.iter().flatten().cloned());
        layout.packages.extend(part.settings.packages.iter().flatten().cloned());
        layout
    }

    /// `None` if there is neither Rust source nor a package.
    pub(crate) fn host(&mut self, layout: &Layout) -> Option<Arc<Host>> {
        if layout.crates.is_empty() && layout.packages.is_empty() {
            return None;
        }
        if let Some((_, host)) = self.readings.iter().find(|(known, _)| known == layout) {
            return Some(host.clone());
        }
        let _span = tracing::debug_span!("read_host", crates = layout.crates.len()).entered();
        let missing =
            layout.files().filter(|&path| !self.files.contains_key(path)).cloned().collect();
        self.scan(missing);
        let with_files = |layout: &layout::CrateLayout| RustCrate {
            name: layout.name.clone(),
            root: layout.root.clone(),
            files: layout
                .files
                .iter()
                .map(|path| (path.clone(), self.files[path].clone()))
                .collect(),
        };
        let crates: Vec<RustCrate> = layout.crates.iter().map(with_files).collect();
        let settings = Settings {
            features: layout.features.iter().map(Into::into).collect(),
            packages: layout.packages.iter().map(Into::into).collect(),
            ..Settings::default()
        };
        let host = Arc::new(Host::new(rust::read(&crates, settings), layout));
        self.readings.push((layout.clone(), host.clone()));
        Some(host)
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// Reads the files that `is_touched` again. A host is read again only if a text has changed.
    pub(crate) fn refresh(&mut self, mut is_touched: impl FnMut(&Path) -> bool) {
        let touched = self.files.keys().filter(|path| is_touched(path)).cloned().collect();
        let changed = self.scan(touched);
        self.readings.retain(|(layout, _)| !layout.files().any(|path| changed.contains(path)));
    }

    /// Drops whatever these layouts do not need.
    pub(crate) fn retain(&mut self, layouts: &[&Layout]) {
        self.readings.retain(|(layout, _)| layouts.contains(&layout));
        let needed: FxHashSet<&PathBuf> =
            layouts.iter().flat_map(|layout| layout.files()).collect();
        self.files.retain(|path, _| needed.contains(path));
    }

    /// Returns the files that are new or have changed.
    fn scan(&mut self, paths: Vec<PathBuf>) -> FxHashSet<PathBuf> {
        if paths.is_empty() {
            return FxHashSet::default();
        }
        let scan_if_changed = |path: PathBuf| {
            let text = read_text(&path);
            if self.files.get(&path).is_some_and(|known| known.text() == text.as_ref()) {
                return None;
            }
            Some((path, Arc::new(text.map_or_else(RustFile::unreadable, RustFile::scan))))
        };
        let scanned: Vec<_> = paths.into_par_iter().filter_map(scan_if_changed).collect();
        let changed = scanned.iter().map(|(path, _)| path.clone()).collect();
        self.files.extend(scanned);
        changed
    }
}

fn read_text(path: &Path) -> Option<Arc<str>> {
    if path.metadata().ok()?.len() > MAX_RUST_BYTES as u64 {
        return None;
    }
    Some(decode(&read_regular_file(path).ok()?)?.text.as_ref().into())
}
