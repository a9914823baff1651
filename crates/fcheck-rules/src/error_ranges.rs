//! Where a file has syntax errors, which must set off no other diagnostic.

use std::ops::Range;

use text_size::{TextRange, TextSize};

use crate::diagnostic::Diagnostic;
use crate::rules::{discarded_value, encoding, trailing_semicolon};

/// Each list is in order, and has no overlaps.
#[derive(Default)]
pub(crate) struct SyntaxErrorRanges {
    /// The lines with an error, without their line breaks.
    pub(crate) lines: Vec<TextRange>,
    /// Blocks may end elsewhere than their author meant.
    pub(crate) has_unbalanced_braces: bool,
    /// For each such brace, the top-level item that it is in.
    pub(crate) unbalanced_items: Vec<TextRange>,
    /// The lists of statements of which one run has passed a limit of the parser.
    pub(crate) past_limit: Vec<TextRange>,
}

impl SyntaxErrorRanges {
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(crate) fn touch(&self, range: TextRange) -> bool {
        touches_any(&self.lines, range)
    }

    /// Is it unsure here which statement is the last of its block?
    pub(crate) fn is_in_unbalanced_item(&self, range: TextRange) -> bool {
        touches_any(&self.unbalanced_items, range)
    }

    /// A run that is not parsed may have declared anything, so its whole list is not checked.
    pub(crate) fn is_past_limit(&self, range: TextRange) -> bool {
        touches_any(&self.past_limit, range)
    }

    /// Could a warning be only the result of a syntax error?
    pub(crate) fn may_explain(&self, warning: &Diagnostic) -> bool {
        let start = TextRange::empty(warning.primary.range.start());
        let needs_end_of_block =
            [&discarded_value::RULE, &trailing_semicolon::RULE].contains(&warning.rule);
        *warning.rule != encoding::RULE
            && (self.touch(start) || (needs_end_of_block && self.is_in_unbalanced_item(start)))
    }

    /// Notes a brace that is missing or stray at `offset`. The item around it reaches from one line
    /// that starts with a word to the next.
    pub(crate) fn mark_unbalanced_item(&mut self, text: &str, offset: TextSize) {
        self.has_unbalanced_braces = true;
        let known = self.unbalanced_items.last().map_or(0, |last| last.end().into());
        let bytes = text.as_bytes();
        let offset = usize::from(offset);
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
        self.unbalanced_items.push(TextRange::new((start as u32).into(), (end as u32).into()));
    }

    pub(crate) fn unbalanced_item_at(&self, offset: TextSize) -> Option<TextRange> {
        let next = self.unbalanced_items.partition_point(|item| item.end() < offset);
        self.unbalanced_items.get(next).filter(|item| item.start() <= offset).copied()
    }
}

fn touches_any(sorted: &[TextRange], range: TextRange) -> bool {
    let next = sorted.partition_point(|known| known.end() < range.start());
    sorted.get(next).is_some_and(|known| known.start() <= range.end())
}
