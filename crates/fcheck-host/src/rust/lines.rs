//! Turns a place into a path and a line.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::{Index, Place, SourceId};
use super::reading::Location;

pub(super) struct Lines<'a> {
    index: &'a Index,
    /// The offsets of the line breaks of each file that was asked about.
    breaks: FxHashMap<SourceId, Vec<usize>>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(index: &'a Index) -> Lines<'a> {
        Lines { index, breaks: FxHashMap::default() }
    }

    /// Of the files that were asked about.
    pub(super) fn texts(&self) -> BTreeMap<Arc<Path>, Arc<str>> {
        let sources = self.breaks.keys().map(|&id| &self.index.sources[id]);
        sources.map(|source| (source.path.clone(), source.file.text.clone())).collect()
    }

    pub(super) fn locate(&mut self, place: Place) -> Location {
        let source = &self.index.sources[place.source];
        let find_breaks = || memchr::memchr_iter(b'\n', source.file.text.as_bytes()).collect();
        let breaks = self.breaks.entry(place.source).or_insert_with(find_breaks);
        let line = 1 + breaks.partition_point(|&offset| offset < usize::from(place.range.start()));
        Location { path: source.path.clone(), range: place.range, line: line as u32 }
    }
}
