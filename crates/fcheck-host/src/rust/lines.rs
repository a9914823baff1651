//! Turns a place into a path and a line.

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

    pub(super) fn locate(&mut self, place: Place) -> Location {
        let source = &self.index.sources[place.source];
        let find_breaks = || memchr::memchr_iter(b'\n', source.file.text.as_bytes()).collect();
        let breaks = self.breaks.entry(place.source).or_insert_with(find_breaks);
        let line = 1 + breaks.partition_point(|&offset| offset < usize::from(place.range.start()));
        Location { path: source.path.clone(), range: place.range, line: line as u32 }
    }
}
