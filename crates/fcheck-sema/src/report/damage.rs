//! Where a file has syntax errors, which must set off no other diagnostic.

use std::ops::Range;

use text_size::{TextRange, TextSize};

use crate::diagnostic::{Diagnostic, Rule};

#[derive(Default)]
pub(super) struct Damage {
    /// The lines with an error, in order, without their line breaks.
    pub(super) lines: Vec<TextRange>,
    /// Blocks may end elsewhere than their author meant.
    pub(super) has_unbalanced_braces: bool,
    /// For each such brace, in order, the top-level item that it is in.
    pub(super) blurred: Vec<TextRange>,
}

impl Damage {
    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(super) fn touches(&self, range: TextRange) -> bool {
        touches_any(&self.lines, range)
    }

    /// Is it unsure here which statement is the last of its block?
    pub(super) fn blurs_blocks_at(&self, range: TextRange) -> bool {
        touches_any(&self.blurred, range)
    }

    pub(super) fn spoils_line(&self, diagnostic: &Diagnostic) -> bool {
        let start = TextRange::empty(diagnostic.primary.range.start());
        match diagnostic.rule {
            Rule::Encoding => false,
            Rule::DiscardedValue | Rule::TrailingSemicolon if self.blurs_blocks_at(start) => true,
            _ => self.touches(start),
        }
    }

    /// Notes a brace that is missing or stray at `offset`. The item around it reaches from one line
    /// that starts with a word to the next.
    pub(super) fn blur(&mut self, text: &str, offset: TextSize) {
        let known = self.blurred.last().map_or(0, |last| last.end().into());
        let (bytes, offset) = (text.as_bytes(), usize::from(offset));
        if offset < known {
            return;
        }
        let starts_item =
            |&newline: &usize| bytes.get(newline + 1).is_some_and(u8::is_ascii_alphabetic);
        let breaks = |within: Range<usize>| {
            memchr::memchr_iter(b'\n', &bytes[within.clone()]).map(move |at| within.start + at)
        };
        let start = breaks(known..offset).rfind(starts_item).map_or(known, |newline| newline + 1);
        let end = breaks(offset..bytes.len()).find(starts_item).unwrap_or(bytes.len());
        self.blurred.push(TextRange::new((start as u32).into(), (end as u32).into()));
    }
}

/// `sorted` has no overlaps.
fn touches_any(sorted: &[TextRange], range: TextRange) -> bool {
    let next = sorted.partition_point(|known| known.end() < range.start());
    sorted.get(next).is_some_and(|known| known.start() <= range.end())
}
