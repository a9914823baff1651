//! Where a name is declared.

use std::path::{Path, PathBuf};

use fcheck_sema::semantics::{self, Definition, Semantics};

use crate::position::{Positions, checked_offset};
use crate::{Cancelled, Snapshot, Span};

/// A stretch of some file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, as it was given to the workspace.
    pub path: PathBuf,
    /// The stretch.
    pub span: Span,
}

impl Snapshot {
    /// Where the name at an offset is declared, in a script, in a definition file or in the host's
    /// Rust source. An import's path leads to the start of its file.
    pub fn definition(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Location>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let name = sema.cursor(file, checked_offset(text, offset)?).name()?;
            let definitions = name.likely_definitions();
            let mut locations: Vec<_> =
                definitions.iter().filter_map(Definition::location).collect();
            locations.dedup();
            let mut located = locate(sema, &locations);
            located.extend(definitions.iter().filter_map(|definition| in_rust(sema, definition)));
            located.dedup();
            Some(located)
        })?;
        Ok(found.unwrap_or_default())
    }
}

fn in_rust<'db>(sema: &Semantics<'db>, definition: &Definition<'db>) -> Option<Location> {
    let location = definition.registration(sema)?.location.as_ref()?;
    let text = sema.rust_host()?.texts.get(&location.path)?;
    let span = Positions::new(text, [location.range].into_iter()).span(location.range);
    Some(Location { path: location.path.to_path_buf(), span })
}

/// Reads a file once for each run of locations in it.
pub(super) fn locate(sema: &Semantics<'_>, locations: &[semantics::Location]) -> Vec<Location> {
    let mut located = Vec::with_capacity(locations.len());
    for run in locations.chunk_by(|a, b| a.file == b.file) {
        let path = sema.path(run[0].file);
        let text = sema.text(run[0].file);
        let positions = Positions::new(text, run.iter().map(|location| location.range));
        let spans = run.iter().map(|location| positions.span(location.range));
        located.extend(spans.map(|span| Location { path: path.to_owned(), span }));
    }
    located
}
