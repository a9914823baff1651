//! Where to look for a host, and what lies there.

use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::manifest::Manifest;
use crate::discover::repository_of;
use crate::encoding::decode;
use crate::kind::Kind;
use crate::read::read_regular_file;

pub(crate) const MANIFEST_FILE: &str = "Cargo.toml";

/// A search stops here, since the root may be all of someone's home.
const MAX_ENTRIES: usize = 200_000;

/// How far below a root without a manifest one is looked for: `a/b/c/Cargo.toml`.
const MAX_MANIFEST_DEPTH: usize = 4;

/// The manifests, the Rust files and the scripts under one folder.
#[derive(Default)]
pub(super) struct Listing {
    pub(super) manifests: Vec<PathBuf>,
    pub(super) rust_files: Vec<PathBuf>,
    pub(super) scripts: Vec<PathBuf>,
}

/// The folders that may hold the host of the scripts at this path, the likeliest first: the Cargo
/// workspace around it, the path itself, and then the whole project.
pub(super) fn roots_for(scripts: &Path, project: Option<&Path>) -> Vec<PathBuf> {
    let repository = repository_of(scripts);
    let own = scripts.is_dir().then_some(scripts);
    let mut roots: Vec<PathBuf> = Vec::new();
    for root in [cargo_root(scripts), own, project, repository].into_iter().flatten() {
        if !roots.iter().any(|earlier| root.starts_with(earlier)) {
            roots.push(root.to_owned());
        }
    }
    roots
}

/// The root of the workspace that a path is in, or else of its package.
pub(super) fn cargo_root(path: &Path) -> Option<&Path> {
    let repository = repository_of(path);
    let within =
        path.ancestors().take_while(|folder| repository.is_none_or(|it| folder.starts_with(it)));
    let with_manifest: Vec<&Path> =
        within.filter(|folder| folder.join(MANIFEST_FILE).is_file()).collect();
    let is_workspace = |folder: &&Path| {
        read_manifest(&folder.join(MANIFEST_FILE))
            .is_ok_and(|manifest| manifest.workspace.is_some())
    };
    with_manifest.iter().copied().find(is_workspace).or(with_manifest.first().copied())
}

/// The error says why it cannot be read.
pub(super) fn read_manifest(path: &Path) -> Result<Manifest, String> {
    let bytes = read_regular_file(path).map_err(|error| error.to_string())?;
    let decoded = decode(&bytes).ok_or("it is binary data, not text")?;
    Manifest::parse(&decoded.text).map_err(|error| {
        let before =
            decoded.text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        format!("line {}: {}", 1 + before.matches('\n').count(), error.message().trim_end())
    })
}

impl Listing {
    /// Most projects without a manifest at their root have none at all, so those are not walked
    /// far.
    pub(super) fn add_crates_under(&mut self, root: &Path) {
        if root.join(MANIFEST_FILE).is_file() {
            return self.add(root);
        }
        let mut shallow = Listing::default();
        shallow.walk(root, Some(MAX_MANIFEST_DEPTH));
        let folders: Vec<&Path> =
            shallow.manifests.iter().filter_map(|path| path.parent()).collect();
        for folder in &folders {
            if !folder.ancestors().skip(1).any(|above| folders.contains(&above)) {
                self.add(folder);
            }
        }
    }

    pub(super) fn add(&mut self, root: &Path) {
        self.walk(root, None);
    }

    fn walk(&mut self, root: &Path, max_depth: Option<usize>) {
        // Cargo's output holds copies of other crates, and `cargo vendor` does.
        let is_foreign = |entry: &DirEntry| {
            let name = entry.file_name();
            let is_beside_manifest = || entry.path().with_file_name(MANIFEST_FILE).is_file();
            name == "node_modules"
                || ((name == "target" || name == "vendor") && is_beside_manifest())
        };
        let walk = WalkBuilder::new(root)
            .standard_filters(false)
            .max_depth(max_depth)
            .hidden(true)
            .parents(true)
            .git_ignore(true)
            .require_git(repository_of(root).is_some())
            .filter_entry(move |entry| entry.depth() == 0 || !is_foreign(entry))
            .build();
        for entry in walk.take(MAX_ENTRIES).flatten() {
            if entry.file_name() == MANIFEST_FILE {
                self.manifests.push(entry.into_path());
            } else if is_rust_file(entry.path())
                && entry.file_type().is_some_and(|kind| !kind.is_dir())
            {
                self.rust_files.push(entry.into_path());
            } else if Kind::of(entry.path()) == Some(Kind::RHAI) {
                self.scripts.push(entry.into_path());
            }
        }
        for paths in [&mut self.manifests, &mut self.rust_files, &mut self.scripts] {
            paths.sort();
            paths.dedup();
        }
    }
}

pub(crate) fn is_rust_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}
