//! The named files, kept in step with the disk. Each script is checked under the nearest
//! `fcheck.toml` above it, and under the overrides that match it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_ide::{HostGap, Language, Snapshot, Source};
use rustc_hash::FxHashSet;

use crate::config::{self, CONFIG_FILE, Configs, News, config_for};
use crate::discover::Targets;
use crate::host::{Hosts, print_definitions};
use crate::kind::Kind;
use crate::part::{Buffers, Part, PartKey};
use crate::paths::{absolute, relative};
use crate::read::{source_of_bytes, source_of_text};
use crate::{OpenError, Request};

pub struct Project {
    /// Its paths are absolute.
    pub(crate) request: Request,
    /// There is always one, and an outer configuration's come before an inner one's.
    pub(crate) parts: Vec<Part>,
    configs: Configs,
    hosts: Hosts,
    buffers: Buffers,
    warnings: Vec<String>,
    /// The files that a part reported on before it was dropped.
    pub(crate) abandoned: FxHashSet<PathBuf>,
}

impl Project {
    pub fn open(request: Request) -> Result<Project, OpenError> {
        let mut project = Project {
            request: request.located()?,
            parts: Vec::new(),
            configs: Configs::default(),
            hosts: Hosts::default(),
            buffers: Buffers::default(),
            warnings: Vec::new(),
            abandoned: FxHashSet::default(),
        };
        if let Some((path, bytes)) = project.request.unsaved.take() {
            let kind = project.request.language.map_or(Kind::RHAI, Kind::Script);
            let path = absolute(&project.request.cwd, &path);
            project.buffers.insert(path, (source_of_bytes(&bytes, kind), kind));
        }
        project.rediscover(|_| true);
        if let Some(fault) = project.config_faults().next()
            && !project.request.tolerates_bad_config
        {
            return Err(OpenError::Config(fault.to_owned()));
        }
        let mut warnings = BTreeSet::new();
        for part in &project.parts {
            project.check_languages(part)?;
            warnings.extend(part.layout.warnings(&project.request.cwd));
            warnings.extend(project.empty_definition_folders(part));
        }
        project.warnings.extend(warnings);
        Ok(project)
    }

    fn check_languages(&self, part: &Part) -> Result<(), OpenError> {
        let is_unknown = |path: &&PathBuf| part.config.kind_of(path).is_none() && !path.is_dir();
        match part.targets.paths.iter().find(is_unknown) {
            Some(path) if self.request.language.is_none() => {
                Err(OpenError::UnknownLanguage(relative(&self.request.cwd, path).into()))
            }
            _ => Ok(()),
        }
    }

    fn empty_definition_folders(&self, part: &Part) -> Vec<String> {
        let holds_definitions = |named: &PathBuf| {
            let mut files = part.discovery.files.iter();
            files.any(|(path, &kind)| kind == Kind::Definitions && path.starts_with(named))
        };
        let complaint = |named: &PathBuf| {
            let folder = relative(&self.request.cwd, named);
            format!("`{folder}` holds no `.d.rhai` file; name a file of another kind by itself")
        };
        part.named_definitions(&self.request)
            .filter(|it| !holds_definitions(it))
            .map(complaint)
            .collect()
    }

    /// Is there no script to check, and no definition file that was named?
    pub fn is_empty(&self) -> bool {
        self.parts.iter().all(|part| {
            part.checked().all(|path| {
                part.loaded.get(path) == Some(&Kind::Definitions)
                    && !self.request.paths.contains(path)
            })
        })
    }

    /// What the host's Rust source says, as a `.d.rhai` file. `None` if there is no such source.
    /// Where scripts have different hosts, it is that of the first path.
    pub fn host_definitions(&mut self) -> Option<String> {
        let Request { cwd, paths, .. } = &self.request;
        let first = paths.first().unwrap_or(cwd);
        let part = self.parts.iter().find(|part| part.is_checked(first)).or(self.part_for(first))?;
        let part = &self.parts[self.parts.element_offset(part)?];
        let layout = self.hosts.layout(&self.request, part);
        if layout != part.layout {
            self.warnings.extend(layout.warnings(cwd));
        }
        Some(print_definitions(&self.hosts.host(&layout)?.rust, cwd))
    }

    /// One for each group of scripts that share their settings.
    pub fn snapshots(&self) -> impl Iterator<Item = Snapshot> {
        self.parts.iter().map(|part| part.workspace.snapshot())
    }

    /// Of the groups that have read this file, that which checks it first.
    pub fn snapshots_with(&self, path: &Path) -> Vec<Snapshot> {
        let mut parts: Vec<&Part> =
            self.parts.iter().filter(|part| part.loaded.contains_key(path)).collect();
        parts.sort_by_key(|part| !part.is_checked(path));
        parts.into_iter().map(|part| part.workspace.snapshot()).collect()
    }

    /// What the user should be told, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Why a configuration on the disk is not the one in use.
    pub fn config_faults(&self) -> impl Iterator<Item = &str> {
        self.configs.faults()
    }

    /// Has it read this file, to check it or because it is imported?
    pub fn has(&self, path: &Path) -> bool {
        self.kind_of_loaded(path).is_some()
    }

    /// Is it a script, a definition file or a Rust file that it has read?
    pub(crate) fn has_read(&self, path: &Path) -> bool {
        self.has(path) || self.hosts.has(path)
    }

    /// Why the hosts are not fully known.
    pub(crate) fn host_gaps(&self) -> BTreeSet<HostGap> {
        self.parts.iter().flat_map(|part| &part.host).flat_map(|host| host.rust.gaps()).collect()
    }

    pub(crate) fn kind_of_loaded(&self, path: &Path) -> Option<Kind> {
        self.parts.iter().find_map(|part| part.loaded.get(path).copied())
    }

    /// Is it known what a file at this path holds? `language` counts where nothing else says.
    pub fn understands(&self, path: &Path, language: Option<Language>) -> bool {
        self.kind_of_buffer(path, language).is_some()
    }

    fn kind_of_buffer(&self, path: &Path, language: Option<Language>) -> Option<Kind> {
        let mut named = self.parts.iter().flat_map(|part| part.named_definitions(&self.request));
        if named.any(|it| it == path) {
            return Some(Kind::Definitions);
        }
        let configured =
            self.part_for(path).map_or(Kind::of(path), |part| part.config.kind_of(path));
        configured.or(language.map(Kind::Script)).or(self.kind_of_loaded(path))
    }

    /// Of the innermost configuration in use around a path, without its overrides.
    fn part_for(&self, path: &Path) -> Option<&Part> {
        let governs = |part: &&Part| {
            self.request.config.is_some()
                || part.config.root.as_ref().is_none_or(|root| path.starts_with(root))
        };
        self.parts.iter().filter(|part| part.key.overrides.is_empty()).rfind(governs)
    }

    /// Puts a text in place of a file's, if it [understands](Project::understands) the file.
    pub fn set_buffer(&mut self, path: &Path, text: Arc<str>, language: Option<Language>) {
        if let Some(kind) = self.kind_of_buffer(path, language) {
            self.set_buffers(vec![(path.to_owned(), source_of_text(text, kind), kind)]);
        }
    }

    /// Goes back to the disk for these files.
    pub fn drop_buffers(&mut self, paths: &[PathBuf]) {
        let of_parts = self.parts.iter_mut().map(|part| &mut part.buffers);
        for buffers in of_parts.chain([&mut self.buffers]) {
            buffers.retain(|path, _| !paths.contains(path));
        }
        self.refresh(paths);
    }

    pub(crate) fn set_buffers(&mut self, new: Vec<(PathBuf, Source, Kind)>) {
        let of_parts = self.parts.iter_mut().map(|part| &mut part.buffers);
        for buffers in of_parts.chain([&mut self.buffers]) {
            buffers.extend(new.iter().cloned().map(|(path, source, kind)| (path, (source, kind))));
        }
        let is_known = |(path, _, kind): &(PathBuf, Source, Kind)| {
            self.parts.iter().any(|part| part.discovery.files.get(path) == Some(kind))
        };
        let paths: Vec<&PathBuf> = new.iter().map(|(path, ..)| path).collect();
        if new.iter().all(is_known) {
            self.reload(&paths);
        } else {
            self.rediscover(|path| paths.iter().any(|&set| set == path));
        }
    }

    /// Reads files that it has again. Returns whether imports may now lead elsewhere.
    pub(crate) fn reload(&mut self, paths: &[&PathBuf]) -> bool {
        let mut have_imports_changed = false;
        let has_rust = paths.iter().any(|path| self.hosts.has(path));
        if has_rust {
            self.hosts.refresh(|path| paths.iter().any(|&saved| saved == path));
        }
        for part in &mut self.parts {
            if has_rust && part.update_host(&self.request, &mut self.hosts) {
                part.load_joined_scripts();
                part.follow_imports();
                have_imports_changed = true;
            }
            have_imports_changed |= part.reload(paths);
        }
        have_imports_changed
    }

    /// Looks at these paths again, and at all that is under them.
    pub fn refresh(&mut self, paths: &[PathBuf]) {
        self.rediscover(|path| paths.iter().any(|touched| path.starts_with(touched)));
    }

    /// Where a configuration file would count, besides the folders that are walked.
    pub(crate) fn config_candidates(&self) -> FxHashSet<PathBuf> {
        match &self.request.config {
            Some(named) => FxHashSet::from_iter([named.clone()]),
            None => self
                .named()
                .chain(self.buffers.keys())
                .flat_map(|it| config::candidates(it))
                .collect(),
        }
    }

    /// The named paths, or the working folder if there is nothing else to go by.
    fn named(&self) -> impl Iterator<Item = &PathBuf> {
        let has_nothing = self.request.paths.is_empty() && self.buffers.is_empty();
        self.request.paths.iter().chain(has_nothing.then_some(&self.request.cwd))
    }

    /// The named paths and the buffers, by the configuration that governs each.
    fn targets(&self) -> BTreeMap<(usize, Option<PathBuf>), Targets> {
        let key =
            |path: &Path| outer_first(self.request.config.clone().or_else(|| config_for(path)));
        let mut targets: BTreeMap<_, Targets> =
            self.named().map(|it| (key(it), Targets::default())).collect();
        for path in &self.request.paths {
            targets.entry(key(path)).or_default().paths.push(path.clone());
        }
        for path in self.buffers.keys() {
            targets.entry(key(path)).or_default().open.push(path.clone());
        }
        targets
    }

    /// Reads the configurations and walks the targets again. Then it reads the new files, and those
    /// that `is_touched`.
    pub(crate) fn rediscover(&mut self, mut is_touched: impl FnMut(&Path) -> bool) {
        let mut old: BTreeMap<PartKey, Part> =
            self.parts.drain(..).map(|part| (part.key.clone(), part)).collect();
        self.hosts.forget_layouts();
        self.hosts.refresh(&mut is_touched);
        let mut news = News::default();
        let mut queue = self.targets();
        while let Some(((_, path), targets)) = queue.pop_first() {
            let config = self.configs.read(path.as_deref(), &self.request.cwd, &mut news);
            let mut updated = |overrides: Vec<usize>| {
                let key = PartKey { config: path.clone(), overrides };
                let mut part =
                    old.remove(&key).unwrap_or_else(|| Part::new(key, self.buffers.clone()));
                part.update(
                    &self.request,
                    config.clone(),
                    targets.clone(),
                    &mut self.hosts,
                    &mut is_touched,
                );
                part
            };
            let plain = updated(Vec::new());
            for folder in &plain.discovery.nested {
                let nested = queue.entry(outer_first(Some(folder.join(CONFIG_FILE)))).or_default();
                nested.paths.push(folder.clone());
            }
            let groups = plain.discovery.files.keys().map(|script| config.overrides_for(script));
            let groups: BTreeSet<Vec<usize>> = groups.filter(|group| !group.is_empty()).collect();
            self.parts.push(plain);
            self.parts.extend(groups.into_iter().map(updated));
        }
        self.configs
            .retain(|path| self.parts.iter().any(|part| part.key.config.as_deref() == Some(path)));
        self.hosts.retain(&self.parts.iter().map(|part| &part.layout).collect::<Vec<_>>());
        self.abandoned.extend(old.into_values().flat_map(|part| part.reported));
        self.warnings.extend(news.warnings);
        if news.has_fault_changed {
            self.parts[0].stale.get_or_insert_default();
        }
    }
}

/// A walk finds the configurations inside its own, so those must wait for it.
fn outer_first(config: Option<PathBuf>) -> (usize, Option<PathBuf>) {
    (config.as_ref().map_or(0, |path| path.components().count()), config)
}
