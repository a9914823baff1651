//! Tells a well-known host from the files beside its scripts.

use std::path::Path;

use rustc_hash::FxHashSet;

/// Each file, with the built-in package that it calls for.
const MARKERS: [(&str, &str); 2] =
    [("cargo-generate.toml", "cargo-generate"), ("router.yaml", "apollo-router")];

/// How many folders above a script are looked into.
const MAX_DISTANCE: usize = 3;

pub(super) fn packages<'a>(scripts: impl Iterator<Item = &'a Path>) -> Vec<String> {
    let folders: FxHashSet<&Path> =
        scripts.flat_map(|script| script.ancestors().skip(1).take(MAX_DISTANCE)).collect();
    let found =
        MARKERS.iter().filter(|(file, _)| folders.iter().any(|folder| folder.join(file).is_file()));
    found.map(|&(_, package)| package.to_owned()).collect()
}
