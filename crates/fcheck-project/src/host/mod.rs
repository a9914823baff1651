//! Finds a host's Rust source on the disk and loads it. It never runs Cargo.

mod layout;
mod manifest;
mod print;
mod search;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_host::rust::{MAX_RUST_BYTES, Reading, RustCrate, RustFile};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::encoding::decode;
use crate::paths::relative;
use crate::read::read_regular_file;
use layout::Layout;
pub(crate) use print::print_definitions;

/// Which Rust source to read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum HostChoice {
    /// The crates around the scripts that depend on `rhai`.
    #[default]
    Search,
    /// These files and folders, which may be none.
    Paths(Vec<PathBuf>),
}

/// The Rust files of one host, scanned.
#[derive(Default)]
pub(crate) struct HostSource {
    layout: Layout,
    files: FxHashMap<PathBuf, Arc<RustFile>>,
}

impl HostSource {
    /// `project` is the folder that the search may widen to.
    pub(crate) fn load(
        choice: &HostChoice,
        scripts: &[PathBuf],
        project: Option<&Path>,
    ) -> HostSource {
        let layout = match choice {
            HostChoice::Search => Layout::around(scripts, project),
            HostChoice::Paths(paths) => Layout::within(paths),
        };
        let paths: Vec<&PathBuf> = layout.crates.iter().flat_map(|it| &it.files).collect();
        let files =
            paths.into_par_iter().map(|path| (path.clone(), Arc::new(scan(path)))).collect();
        HostSource { layout, files }
    }

    /// `None` if there is no Rust source.
    pub(crate) fn read(&self) -> Option<Reading> {
        let with_files = |layout: &layout::CrateLayout| RustCrate {
            name: layout.name.clone(),
            root: layout.root.clone(),
            files: layout
                .files
                .iter()
                .map(|path| (path.clone(), self.files[path].clone()))
                .collect(),
        };
        let crates: Vec<RustCrate> = self.layout.crates.iter().map(with_files).collect();
        let features = self.layout.features.iter().map(Into::into).collect();
        (!crates.is_empty()).then(|| fcheck_host::rust::read(&crates, features))
    }

    /// A broken manifest matters only if no host was found, since it may be the host's.
    pub(crate) fn warnings(&self, cwd: &Path) -> Vec<String> {
        let faults = self.layout.faults.iter().filter(|_| self.layout.crates.is_empty());
        faults
            .map(|(path, fault)| {
                format!("cannot read `{}` to find the host: {fault}", relative(cwd, path))
            })
            .collect()
    }
}

fn scan(path: &Path) -> RustFile {
    let is_small = path.metadata().is_ok_and(|metadata| metadata.len() <= MAX_RUST_BYTES as u64);
    let bytes = is_small.then(|| read_regular_file(path).ok()).flatten();
    match bytes.as_deref().and_then(decode) {
        Some(decoded) => RustFile::scan(decoded.text.as_ref().into()),
        None => RustFile::unreadable(),
    }
}
