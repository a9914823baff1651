//! Ever larger stretches of syntax around a place.

use std::path::Path;

use fcheck_sema::File;
use fcheck_sema::semantics::{NodeInFile, Semantics};
use text_size::{TextRange, TextSize};

use crate::position::{checked_offset, spanned};
use crate::{Cancelled, Snapshot, Span};

impl Snapshot {
    /// Ever larger stretches of syntax around an offset. The last is the whole file.
    pub fn selections(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Span>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let ranges = selections(sema, file, checked_offset(text, offset)?);
            Some(spanned(text, ranges, |&range| range).map(|(span, _)| span).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

fn selections<'db>(sema: &'db Semantics<'db>, file: File, offset: TextSize) -> Vec<TextRange> {
    let name = sema.cursor(file, offset).name().map(NodeInFile::range);
    let innermost = sema.node_around(file, name.unwrap_or(TextRange::empty(offset)));
    let around = innermost.into_iter().flat_map(NodeInFile::ancestors_in_file);
    let mut ranges: Vec<_> = around.filter(|it| !it.is_run()).map(NodeInFile::range).collect();
    ranges.push(TextRange::up_to(TextSize::of(sema.text(file))));
    ranges.retain(|range| range.contains_inclusive(offset));
    ranges.dedup_by(|outer, inner| outer == inner || !outer.contains_range(*inner));
    ranges
}
