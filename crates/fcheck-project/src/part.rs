//! The scripts that share their settings and their host, in a workspace of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_ide::{Change, Language, Source, Workspace};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Request;
use crate::config::{Config, Layer};
use crate::discover::{Discovery, Targets, discover};
use crate::host::{Host, Hosts, Layout};
use crate::kind::Kind;
use crate::read::read;

/// Fewer files than this are not worth waking other threads for.
pub(crate) const PARALLEL_FROM: usize = 8;

/// The texts that stand in for the disk's. These files are always checked.
pub(crate) type Buffers = FxHashMap<PathBuf, (Source, Kind)>;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PartKey {
    /// The `fcheck.toml` that governs its scripts.
    pub(crate) config: Option<PathBuf>,
    /// The overrides that match them, by position.
    pub(crate) overrides: Vec<usize>,
}

/// It loads all the scripts under its configuration, since any may import its own, and reports on
/// those that its overrides match.
pub(crate) struct Part {
    pub(crate) key: PartKey,
    pub(crate) workspace: Workspace,
    pub(crate) config: Arc<Config>,
    /// The configuration's keys, after the overrides.
    pub(crate) settings: Layer,
    pub(crate) targets: Targets,
    pub(crate) discovery: Discovery,
    /// Where the Rust source of its host is. It is empty while there is no Rhai script.
    pub(crate) layout: Layout,
    pub(crate) host: Option<Arc<Host>>,
    pub(crate) buffers: Buffers,
    /// Every file in the workspace. Those that were only reached by an import are not reported on.
    pub(crate) loaded: FxHashMap<PathBuf, Kind>,
    /// Where an import or a target was looked for, and the disk had nothing.
    pub(crate) absent: FxHashSet<PathBuf>,
    /// The files that the next pass has to look at. `None` if no source has changed.
    pub(crate) stale: Option<FxHashSet<PathBuf>>,
    /// The files that were checked when the last pass ended.
    pub(crate) reported: FxHashSet<PathBuf>,
}

impl Part {
    pub(crate) fn new(key: PartKey, buffers: Buffers) -> Part {
        Part {
            key,
            workspace: Workspace::new(Default::default()),
            config: Arc::default(),
            settings: Layer::default(),
            targets: Targets::default(),
            discovery: Discovery::default(),
            layout: Layout::default(),
            host: None,
            buffers,
            loaded: FxHashMap::default(),
            absent: FxHashSet::default(),
            stale: Some(FxHashSet::default()),
            reported: FxHashSet::default(),
        }
    }

    pub(crate) fn is_checked(&self, path: &Path) -> bool {
        let is_found = (self.discovery.files.contains_key(path) && self.loaded.contains_key(path))
            || self.discovery.unreadable.contains_key(path);
        is_found
            && (self.config.overrides_for(path) == self.key.overrides
                || self.loaded.get(path) == Some(&Kind::Definitions))
    }

    pub(crate) fn checked(&self) -> impl Iterator<Item = &PathBuf> {
        let found = self.discovery.files.keys().chain(self.discovery.unreadable.keys());
        found.filter(|path| self.is_checked(path))
    }

    /// The files and folders that are named as definitions.
    pub(crate) fn named_definitions<'a>(
        &'a self,
        request: &'a Request,
    ) -> impl Iterator<Item = &'a PathBuf> {
        request.definitions.iter().chain(self.settings.definitions.iter().flatten())
    }

    pub(crate) fn install_options(&mut self, request: &Request) {
        let mut options = self.settings.options();
        options.strict |= request.strict;
        options.module_paths.splice(..0, request.module_paths.iter().cloned());
        options.module_paths.extend(self.host.iter().flat_map(|host| &host.module_paths).cloned());
        let folders = self.targets.paths.iter();
        let outside = folders.filter(|path| !path.starts_with(&request.cwd) && path.is_dir());
        options.roots = outside.chain([&request.cwd]).chain(&self.config.root).cloned().collect();
        self.workspace.set_options(options);
        self.stale.get_or_insert_default().extend(self.loaded.keys().cloned());
    }

    /// Walks the targets again. Then it reads the new files, and those that `is_touched`.
    pub(crate) fn update(
        &mut self,
        request: &Request,
        config: Arc<Config>,
        targets: Targets,
        hosts: &mut Hosts,
        is_touched: &mut dyn FnMut(&Path) -> bool,
    ) {
        let are_options_stale =
            !Arc::ptr_eq(&self.config, &config) || self.targets.paths != targets.paths;
        self.config = config;
        self.targets = targets;
        if are_options_stale {
            self.settings = self.config.settings(&self.key.overrides);
            self.install_options(request);
        }

        let named: Vec<&PathBuf> = self.named_definitions(request).collect();
        let mut found = discover(request, &self.config, &self.targets, &named);
        let open = self
            .targets
            .open
            .iter()
            .filter_map(|path| Some((path.clone(), self.buffers.get(path)?.1)));
        found.files.extend(open);
        let old = std::mem::replace(&mut self.discovery, found);
        let has_rhai = self.discovery.files.values().any(|&kind| kind == Kind::RHAI);
        self.layout = if has_rhai { hosts.layout(request, self) } else { Layout::default() };
        self.update_host(request, hosts);

        let mut change = Change::new();
        for path in old.unreadable.keys() {
            change.remove(path);
        }
        for (path, reason) in &self.discovery.unreadable {
            change.set(path, Source::unreadable(Language::Rhai, reason));
        }
        self.apply(change);

        self.absent.retain(|path| !is_touched(path));
        let touched = self.loaded.iter().filter(|(path, _)| is_touched(path));
        let new =
            self.discovery.files.iter().filter(|&(path, kind)| self.loaded.get(path) != Some(kind));
        let wanted: FxHashMap<&PathBuf, &Kind> = touched.chain(new).collect();
        self.load(wanted.into_iter().map(|(path, &kind)| (path.clone(), kind)).collect());
        self.load_joined_scripts();
        self.follow_imports();

        // A file can enter or leave the report without any change to its text.
        let entered = self.checked().filter(|&path| !self.reported.contains(path));
        let left = self.reported.iter().filter(|path| !self.is_checked(path));
        let moved: Vec<PathBuf> = entered.chain(left).cloned().collect();
        self.mark_stale(moved);
    }

    /// Returns whether the scripts may now need other files.
    pub(crate) fn update_host(&mut self, request: &Request, hosts: &mut Hosts) -> bool {
        let new = hosts.host(&self.layout);
        if new.as_ref().map(Arc::as_ptr) == self.host.as_ref().map(Arc::as_ptr) {
            return false;
        }
        let old = std::mem::replace(&mut self.host, new);
        let applied = self.workspace.set_host(self.host.as_ref().map(|host| host.rust.clone()));
        self.mark_stale(applied.affected);
        if old.as_ref().map(|it| &it.module_paths) != self.host.as_ref().map(|it| &it.module_paths)
        {
            self.install_options(request);
        }
        applied.imports_changed
    }

    /// They are not reported on, but what they declare may be in reach of the scripts that are.
    pub(crate) fn joined_scripts(&self) -> &[PathBuf] {
        self.host.as_ref().map_or(&[], |host| &host.joined_scripts)
    }

    pub(crate) fn load_joined_scripts(&mut self) {
        let missing = self.joined_scripts().iter().filter(|&path| !self.loaded.contains_key(path));
        self.load(missing.map(|path| (path.clone(), Kind::RHAI)).collect());
    }

    /// Reads again those of the files that it has. Returns whether imports may now lead elsewhere.
    pub(crate) fn reload(&mut self, paths: &[&PathBuf]) -> bool {
        let known = paths.iter().filter_map(|&path| Some((path.clone(), *self.loaded.get(path)?)));
        let have_imports_changed = self.load(known.collect());
        if have_imports_changed {
            self.follow_imports();
        }
        have_imports_changed
    }

    /// Reads files into the workspace. Returns whether imports may now lead elsewhere.
    pub(crate) fn load(&mut self, files: Vec<(PathBuf, Kind)>) -> bool {
        let buffers = &self.buffers;
        let read = |(path, kind): (PathBuf, Kind)| match buffers.get(&path) {
            Some((source, _)) => (Some(source.clone()), path, kind),
            None => (read(&path, kind), path, kind),
        };
        let sources: Vec<_> = if files.len() < PARALLEL_FROM {
            files.into_iter().map(read).collect()
        } else {
            files.into_par_iter().map(read).collect()
        };
        let mut change = Change::new();
        for (source, path, kind) in sources {
            if let Some(source) = source {
                self.absent.remove(&path);
                self.loaded.insert(path.clone(), kind);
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

    pub(crate) fn apply(&mut self, change: Change) -> bool {
        let applied = self.workspace.apply(change);
        self.mark_stale(applied.affected);
        applied.imports_changed
    }

    pub(crate) fn mark_stale(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.stale.get_or_insert_default().insert(path);
        }
    }
}
