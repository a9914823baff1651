use std::ops::{Bound, RangeBounds};

use text_size::{TextRange, TextSize};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// In bytes from the start of the text.
    pub offset: usize,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

/// A stretch of a file. It is empty where something is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Span {
    /// Where it starts.
    pub start: Position,
    /// Just after its last character.
    pub end: Position,
}

/// The positions of some ranges, found in one pass that stops at the last of them. An index of
/// lines would read the whole file after each edit, and long lines again for each column.
pub(crate) struct Positions(Vec<Position>);

impl Positions {
    pub(crate) fn new(text: &str, ranges: impl Iterator<Item = TextRange>) -> Positions {
        let mut offsets: Vec<usize> =
            ranges.flat_map(|range| [range.start().into(), range.end().into()]).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut at = Position { offset: 0, line: 1, column: 1 };
        let advance = |offset: usize| {
            let mut passed = &text[at.offset..offset];
            if let Some(last_break) = passed.rfind('\n') {
                at.line += memchr::memchr_iter(b'\n', passed.as_bytes()).count();
                (at.column, passed) = (1, &passed[last_break + 1..]);
            }
            at = Position { offset, line: at.line, column: at.column + passed.chars().count() };
            at
        };
        Positions(offsets.into_iter().map(advance).collect())
    }

    /// `range` must be one of those given to [`Positions::new`].
    pub(crate) fn span(&self, range: TextRange) -> Span {
        let position =
            |offset: TextSize| self.0[self.0.partition_point(|known| known.offset < offset.into())];
        Span { start: position(range.start()), end: position(range.end()) }
    }
}

/// Gives each item the span of its range.
pub(crate) fn spanned<T>(
    text: &str,
    items: Vec<T>,
    range: impl Fn(&T) -> TextRange,
) -> impl Iterator<Item = (Span, T)> {
    let positions = Positions::new(text, items.iter().map(&range));
    items.into_iter().map(move |item| (positions.span(range(&item)), item))
}

pub(crate) fn span(text: &str, range: TextRange) -> Span {
    Positions::new(text, std::iter::once(range)).span(range)
}

/// A caller's offset, if it lies in the text and between characters.
pub(crate) fn checked_offset(text: &str, offset: usize) -> Option<TextSize> {
    if !text.is_char_boundary(offset) {
        return None;
    }
    TextSize::try_from(offset).ok()
}

/// The same for a range. An open end is the text's.
pub(crate) fn checked_range(text: &str, range: impl RangeBounds<usize>) -> Option<TextRange> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before.checked_add(1)?,
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last.checked_add(1)?,
        Bound::Excluded(&end) => end,
        Bound::Unbounded => text.len(),
    };
    let start = checked_offset(text, start)?;
    let end = checked_offset(text, end)?;
    (start <= end).then(|| TextRange::new(start, end))
}
