//! A workspace that mirrors the named files, and the files that they import.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_ide::{Change, Language, Snapshot, Source, Workspace};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::config::{self, Config};
use crate::discover::{Discovery, discover};
use crate::host::{HostSource, print_definitions};
use crate::kind::Kind;
use crate::paths::{absolute, relative};
use crate::read::{read, read_regular_file, source_of_bytes, source_of_text};
use crate::{OpenError, Request};

/// Fewer files than this are not worth waking other threads for.
pub(crate) const PARALLEL_FROM: usize = 8;

pub struct Project {
    pub(crate) workspace: Workspace,
    /// Its paths are absolute.
    pub(crate) request: Request,
    /// The last one that could be read.
    pub(crate) config: Config,
    /// The file that `config` was read from, with its bytes.
    config_source: Option<(PathBuf, Vec<u8>)>,
    config_fault: Option<String>,
    warnings: Vec<String>,
    pub(crate) discovery: Discovery,
    /// The texts that stand in for the disk's. These files are always checked.
    pub(crate) buffers: FxHashMap<PathBuf, (Source, Kind)>,
    /// Every file in the workspace. Those that were only reached by an import are not reported on.
    pub(crate) loaded: FxHashMap<PathBuf, Kind>,
    /// Where an import or a target was looked for, and the disk had nothing.
    pub(crate) absent: FxHashSet<PathBuf>,
    /// The files that the next pass has to look at. `None` if no source has changed.
    pub(crate) stale: Option<FxHashSet<PathBuf>>,
    /// The files that were checked when the last pass ended.
    pub(crate) reported: FxHashSet<PathBuf>,
}

impl Project {
    pub fn open(request: Request) -> Result<Project, OpenError> {
        let request = request.located()?;
        let mut project = Project {
            workspace: Workspace::new(request.options(&Config::default())),
            request,
            config: Config::default(),
            config_source: None,
            config_fault: None,
            warnings: Vec::new(),
            discovery: Discovery::default(),
            buffers: FxHashMap::default(),
            loaded: FxHashMap::default(),
            absent: FxHashSet::default(),
            stale: Some(FxHashSet::default()),
            reported: FxHashSet::default(),
        };
        project.reconfigure();
        if let Some(fault) = project.config_fault.take_if(|_| !project.request.tolerates_bad_config)
        {
            return Err(OpenError::Config(fault));
        }
        let Request { cwd, paths, language, .. } = &project.request;
        let is_unknown = |path: &&PathBuf| {
            language.is_none() && project.config.kind_of(path).is_none() && !path.is_dir()
        };
        if let Some(path) = paths.iter().find(is_unknown) {
            return Err(OpenError::UnknownLanguage(relative(cwd, path).into()));
        }
        if let Some((path, bytes)) = project.request.unsaved.take() {
            let kind = project.request.language.map_or(Kind::RHAI, Kind::Script);
            project.buffers.insert(
                absolute(&project.request.cwd, &path),
                (source_of_bytes(&bytes, kind), kind),
            );
        }
        project.discover_and_load(|_| true);
        for named in project.request.definitions.iter().chain(&project.config.definitions) {
            if !project
                .discovery
                .files
                .iter()
                .any(|(path, &kind)| kind == Kind::Definitions && path.starts_with(named))
            {
                let folder = relative(&project.request.cwd, named);
                project.warnings.push(format!(
                    "`{folder}` holds no `.d.rhai` file; name a file of another kind by itself"
                ));
            }
        }
        Ok(project)
    }

    /// Is there no script to check, and no definition file that was named?
    pub fn is_empty(&self) -> bool {
        let is_asked_for = |path: &PathBuf| {
            self.loaded.get(path) != Some(&Kind::Definitions) || self.request.paths.contains(path)
        };
        !self.checked().any(is_asked_for)
    }

    /// What the host's Rust source says, as a `.d.rhai` file. `None` if there is no such source.
    pub fn host_definitions(&mut self) -> Option<String> {
        let Request { cwd, paths, host, .. } = &self.request;
        let scripts = if paths.is_empty() { std::slice::from_ref(cwd) } else { paths };
        let source = HostSource::load(host, scripts, self.config.root.as_deref());
        self.warnings.extend(source.warnings(cwd));
        Some(print_definitions(&source.read()?, cwd))
    }

    pub fn snapshot(&self) -> Snapshot {
        self.workspace.snapshot()
    }

    /// What the user should be told, since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Why the configuration on the disk is not the one in use.
    pub fn config_fault(&self) -> Option<&str> {
        self.config_fault.as_deref()
    }

    /// Has it read this file, to check it or because it is imported?
    pub fn has(&self, path: &Path) -> bool {
        self.loaded.contains_key(path)
    }

    /// Is it known what a file at this path holds? `language` counts where nothing else says.
    pub fn understands(&self, path: &Path, language: Option<Language>) -> bool {
        self.kind_of_buffer(path, language).is_some()
    }

    fn kind_of_buffer(&self, path: &Path, language: Option<Language>) -> Option<Kind> {
        if self.request.definitions.iter().chain(&self.config.definitions).any(|it| it == path) {
            return Some(Kind::Definitions);
        }
        self.config.kind_of(path).or(language.map(Kind::Script)).or(self.loaded.get(path).copied())
    }

    /// Puts a text in place of a file's, if it [understands](Project::understands) the file.
    pub fn set_buffer(&mut self, path: &Path, text: Arc<str>, language: Option<Language>) {
        if let Some(kind) = self.kind_of_buffer(path, language) {
            self.set_buffers(vec![(path.to_owned(), source_of_text(text, kind), kind)]);
        }
    }

    /// Goes back to the disk for these files.
    pub fn drop_buffers(&mut self, paths: &[PathBuf]) {
        self.buffers.retain(|path, _| !paths.contains(path));
        self.refresh(paths);
    }

    pub(crate) fn set_buffers(&mut self, buffers: Vec<(PathBuf, Source, Kind)>) {
        let files: Vec<_> = buffers.iter().map(|(path, _, kind)| (path.clone(), *kind)).collect();
        self.buffers.extend(buffers.into_iter().map(|(path, source, kind)| (path, (source, kind))));
        if !files.iter().all(|(path, _)| self.discovery.files.contains_key(path)) {
            self.discover_and_load(|path| files.iter().any(|file| file.0 == path));
        } else if self.load(files) {
            self.follow_imports();
        }
    }

    /// Looks at these paths again, and at all that is under them.
    pub fn refresh(&mut self, paths: &[PathBuf]) {
        self.rediscover(|path| paths.iter().any(|touched| path.starts_with(touched)));
    }

    pub(crate) fn is_checked(&self, path: &Path) -> bool {
        (self.discovery.files.contains_key(path) && self.loaded.contains_key(path))
            || self.discovery.unreadable.contains_key(path)
    }

    pub(crate) fn checked(&self) -> impl Iterator<Item = &PathBuf> {
        let found = self.discovery.files.keys().filter(|&path| self.loaded.contains_key(path));
        found.chain(self.discovery.unreadable.keys())
    }

    /// Where a configuration file would count, the first that exists winning.
    pub(crate) fn config_candidates(&self) -> Vec<PathBuf> {
        match &self.request.config {
            Some(named) => vec![named.clone()],
            None => config::candidates(self.request.paths.first().unwrap_or(&self.request.cwd))
                .collect(),
        }
    }

    /// Reads the configuration if it has changed. If it is broken, the last good one stays.
    fn reconfigure(&mut self) {
        let cwd = &self.request.cwd;
        let is_there =
            |path: &PathBuf| self.request.config.is_some() || path.symlink_metadata().is_ok();
        let source =
            self.config_candidates().into_iter().find(is_there).map(
                |path| match read_regular_file(&path) {
                    Ok(bytes) => Ok((path, bytes)),
                    Err(error) => Err(format!("cannot read `{}`: {error}", relative(cwd, &path))),
                },
            );
        let outcome = source.transpose().and_then(|source| match &source {
            _ if source == self.config_source => Ok(None),
            Some((path, bytes)) => Ok(Some((Config::parse(path, bytes, cwd)?, source))),
            None => Ok(Some((Config::default(), None))),
        });
        let fault = outcome.as_ref().err().cloned();
        if fault != self.config_fault {
            self.warnings.extend(
                fault
                    .iter()
                    .map(|fault| format!("{fault}; the last good configuration stays in use")),
            );
            self.config_fault = fault;
            self.stale.get_or_insert_default();
        }
        if let Ok(Some((config, source))) = outcome {
            self.warnings.extend(config.warning.clone());
            (self.config, self.config_source) = (config, source);
            self.install_options();
        }
    }

    pub(crate) fn install_options(&mut self) {
        self.workspace.set_options(self.request.options(&self.config));
        self.stale.get_or_insert_default().extend(self.loaded.keys().cloned());
    }

    /// Reads the configuration and walks the targets again. Then it reads the new files, and those
    /// that `is_touched`.
    pub(crate) fn rediscover(&mut self, is_touched: impl FnMut(&Path) -> bool) {
        self.reconfigure();
        self.discover_and_load(is_touched);
    }

    fn discover_and_load(&mut self, mut is_touched: impl FnMut(&Path) -> bool) {
        let open: Vec<&Path> = self.buffers.keys().map(PathBuf::as_path).collect();
        let mut found = discover(&self.request, &self.config, &open);
        found.files.extend(self.buffers.iter().map(|(path, &(_, kind))| (path.clone(), kind)));
        let old = std::mem::replace(&mut self.discovery, found);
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
        self.follow_imports();

        // A file can enter or leave the report without any change to its text.
        let entered = self.checked().filter(|&path| !self.reported.contains(path));
        let left = self.reported.iter().filter(|path| !self.is_checked(path));
        let moved: Vec<PathBuf> = entered.chain(left).cloned().collect();
        self.mark_stale(moved);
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

    fn mark_stale(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        paths.into_iter().for_each(|path| _ = self.stale.get_or_insert_default().insert(path));
    }
}
