//! Finds the files to check under the paths that the user named, and the definitions for them.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use ignore::{DirEntry, Walk, WalkBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Request;
use crate::config::{CONFIG_FILE, Config};
use crate::kind::{Kind, is_sidecar};

/// Where the engine's own example puts definitions.
const USUAL_DEFINITIONS: &str = ".rhai/definitions";

const VERSION_CONTROL_FOLDERS: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// What to check under one configuration.
#[derive(Clone, Default)]
pub(crate) struct Targets {
    pub(crate) paths: Vec<PathBuf>,
    /// The files whose text comes from elsewhere than the disk.
    pub(crate) open: Vec<PathBuf>,
}

#[derive(Default)]
pub(crate) struct Discovery {
    pub(crate) files: FxHashMap<PathBuf, Kind>,
    /// Those of the files that are links.
    pub(crate) links: Vec<PathBuf>,
    /// The folders that were listed.
    pub(crate) folders: FxHashSet<PathBuf>,
    /// The folders that a walk passed over, since they have a configuration of their own.
    pub(crate) nested: Vec<PathBuf>,
    /// The folders that could not be listed, each with the reason.
    pub(crate) unreadable: FxHashMap<PathBuf, String>,
}

/// `definitions` are the files and folders that are named as such.
pub(crate) fn discover(
    request: &Request,
    config: &Config,
    targets: &Targets,
    definitions: &[&PathBuf],
) -> Discovery {
    let _span = tracing::debug_span!("discover").entered();
    let mut found = Discovery::default();
    let (folders, files): (Vec<&Path>, Vec<&Path>) =
        targets.paths.iter().map(PathBuf::as_path).partition(|path| path.is_dir());
    for folder in &folders {
        let nested = found.walk(folder, request, config, |path| config.kind_in_walk(path));
        found.nested.extend(nested);
    }
    for &file in &files {
        let kind = match (config.kind_of(file), request.language) {
            (Some(Kind::Definitions), _) => Some(Kind::Definitions),
            (kind, language) => language.map(Kind::Script).or(kind),
        };
        found.files.extend(kind.map(|kind| (file.to_owned(), kind)));
    }
    let checked = targets.paths.iter().chain(&targets.open).map(PathBuf::as_path);
    found.find_definitions(request, config, checked.collect());
    // What an override names is only for the scripts that it matches.
    let is_kept =
        |path: &PathBuf| files.contains(&path.as_path()) || !config.is_named_by_override(path);
    found.files.retain(|path, kind| *kind != Kind::Definitions || is_kept(path));
    found.add_named_definitions(definitions);
    found
}

impl Discovery {
    /// A script gets the same definitions whether it is named itself or through a folder above it.
    fn find_definitions(&mut self, request: &Request, config: &Config, checked: Vec<&Path>) {
        let definition =
            |path: &Path| config.kind_in_walk(path).filter(|&kind| kind == Kind::Definitions);
        match &config.root {
            Some(root) if self.folders.contains(root) => {}
            Some(root) => {
                // A folder that cannot be listed is a fault only where scripts were asked for.
                let unreadable = std::mem::take(&mut self.unreadable);
                self.walk(root, request, config, definition);
                self.unreadable = unreadable;
            }
            // Without a root, a walk could run through all of the user's home.
            None => {
                let above = checked.iter().flat_map(|path| {
                    let is_near = |&(steps, folder): &(usize, &Path)| {
                        folder.starts_with(&request.cwd) || (steps == 1 && !path.is_dir())
                    };
                    path.ancestors()
                        .enumerate()
                        .skip(1)
                        .take_while(is_near)
                        .map(|(_, folder)| folder)
                });
                for folder in
                    above.filter(|&folder| !self.folders.contains(folder)).collect::<FxHashSet<_>>()
                {
                    self.list(folder, definition);
                    self.list(&folder.join(USUAL_DEFINITIONS), definition);
                }
            }
        }
        if let Some(root) = &config.root {
            // Generated files are often ignored, and these are where people put them.
            let is_wanted =
                |path: &Path| definition(path).filter(|_| !config.exclude.matches(path));
            self.list(root, is_wanted);
            self.list(&root.join(USUAL_DEFINITIONS), is_wanted);
        }
    }

    fn add_named_definitions(&mut self, paths: &[&PathBuf]) {
        for &path in paths {
            if path.is_dir() {
                let walk = WalkBuilder::new(path).standard_filters(false).build();
                self.take(walk, |path| {
                    Kind::of(path).filter(|&kind| kind == Kind::Definitions && !is_sidecar(path))
                });
            } else {
                self.files.insert(path.clone(), Kind::Definitions);
            }
        }
    }

    /// Takes the files of one folder, ignored or not.
    fn list(&mut self, folder: &Path, kind_of: impl Fn(&Path) -> Option<Kind>) {
        let Ok(entries) = folder.read_dir() else { return };
        self.folders.insert(folder.to_owned());
        let paths = entries.flatten().map(|entry| entry.path());
        self.files.extend(paths.filter_map(|path| kind_of(&path).map(|kind| (path, kind))));
    }

    /// Returns the folders that it left to their own configurations.
    fn walk(
        &mut self,
        root: &Path,
        request: &Request,
        config: &Config,
        kind_of: impl Fn(&Path) -> Option<Kind>,
    ) -> Vec<PathBuf> {
        let exclude = config.exclude.clone();
        let has_one_config = request.config.is_some();
        let (sender, nested) = mpsc::channel();
        let is_wanted = move |entry: &DirEntry| {
            if entry.depth() == 0 {
                return true;
            }
            let is_version_control =
                VERSION_CONTROL_FOLDERS.iter().any(|&name| entry.file_name() == name);
            if is_version_control || exclude.matches(entry.path()) {
                return false;
            }
            let is_nested = !has_one_config
                && entry.file_type().is_some_and(|kind| kind.is_dir())
                && entry.path().join(CONFIG_FILE).symlink_metadata().is_ok();
            if is_nested {
                _ = sender.send(entry.path().to_owned());
            }
            !is_nested
        };
        let walk = WalkBuilder::new(root)
            .standard_filters(false)
            .parents(true)
            .git_ignore(true)
            // Within a repository, the ignore files above it do not count.
            .require_git(repository_of(root).is_some())
            .filter_entry(is_wanted)
            .build();
        self.take(walk, kind_of);
        nested.try_iter().collect()
    }

    /// Links to files are followed and links to folders are not, so no loop of links is entered.
    fn take(&mut self, walk: Walk, kind_of: impl Fn(&Path) -> Option<Kind>) {
        for entry in walk {
            match entry {
                Ok(entry)
                    if entry.depth() == 0
                        || entry.file_type().is_some_and(|kind| kind.is_dir()) =>
                {
                    self.folders.insert(entry.into_path());
                }
                Ok(entry) => {
                    if let Some(kind) = kind_of(entry.path()) {
                        self.links.extend(entry.path_is_symlink().then(|| entry.path().to_owned()));
                        self.files.insert(entry.into_path(), kind);
                    }
                }
                Err(error) => self.unreadable.extend(unreadable_folder(&error)),
            }
        }
    }
}

fn unreadable_folder(error: &ignore::Error) -> Option<(PathBuf, String)> {
    match error {
        ignore::Error::WithDepth { err, .. } => unreadable_folder(err),
        ignore::Error::WithPath { path, err } if path.is_dir() => Some((
            path.clone(),
            format!("it is a folder that cannot be listed ({})", err.io_error()?.kind()),
        )),
        _ => None,
    }
}

pub(crate) fn repository_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| folder.join(".git").exists())
}
