//! Finds the files to check under the paths that the user named.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use fcheck_ide::Language;
use ignore::{DirEntry, WalkBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

const VERSION_CONTROL_FOLDERS: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

#[derive(Default)]
pub(crate) struct Discovery {
    pub(crate) files: FxHashMap<PathBuf, Language>,
    /// Those of the files that are links.
    pub(crate) links: Vec<PathBuf>,
    /// The folders that were listed.
    pub(crate) folders: FxHashSet<PathBuf>,
    /// The folders that could not be listed, each with the reason.
    pub(crate) unreadable: FxHashMap<PathBuf, String>,
}

/// `language` overrides the extension of a file that is named itself.
pub(crate) fn discover(targets: &[PathBuf], language: Option<Language>) -> Discovery {
    let mut found = Discovery::default();
    for target in targets.iter().filter(|target| target.is_dir()) {
        found.walk(target);
    }
    for target in targets.iter().filter(|target| !target.is_dir() && !is_definition_file(target)) {
        found.files.extend(
            language.or(Language::from_path(target)).map(|language| (target.clone(), language)),
        );
    }
    found
}

impl Discovery {
    /// Links to files are followed and links to folders are not, so no loop of links is entered.
    fn walk(&mut self, root: &Path) {
        let is_wanted = |entry: &DirEntry| {
            entry.depth() == 0
                || !VERSION_CONTROL_FOLDERS.iter().any(|&name| entry.file_name() == name)
        };
        let walk = WalkBuilder::new(root)
            .standard_filters(false)
            .parents(true)
            .git_ignore(true)
            // Within a repository, the ignore files above it do not count.
            .require_git(repository_of(root).is_some())
            .filter_entry(is_wanted)
            .build();
        for entry in walk {
            match entry {
                Ok(entry)
                    if entry.depth() == 0
                        || entry.file_type().is_some_and(|kind| kind.is_dir()) =>
                {
                    self.folders.insert(entry.into_path());
                }
                Ok(entry) => {
                    if let Some(language) = script_language(entry.path()) {
                        self.links.extend(entry.path_is_symlink().then(|| entry.path().to_owned()));
                        self.files.insert(entry.into_path(), language);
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

fn repository_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| folder.join(".git").exists())
}

/// The language of a file that a walk comes across, if it is a script.
pub(crate) fn script_language(path: &Path) -> Option<Language> {
    // Emacs and macOS put a lock or metadata beside a file, under its name with these prefixes.
    let is_sidecar = matches!(path.file_name()?.as_encoded_bytes(), [b'.', b'#' | b'_', ..]);
    Language::from_path(path).filter(|_| !is_sidecar && !is_definition_file(path))
}

/// A `.d.rhai` file describes a host. It is no script.
pub(crate) fn is_definition_file(path: &Path) -> bool {
    let inner_extension = path.file_stem().map(Path::new).and_then(Path::extension);
    Language::from_path(path) == Some(Language::Rhai)
        && inner_extension.is_some_and(|inner: &OsStr| inner.eq_ignore_ascii_case("d"))
}
