//! A text with its lines, to turn the protocol's positions into offsets and back.
//!
//! An edit moves the starts of the later lines, and reads nothing but what it inserts.

use std::cell::OnceCell;
use std::sync::Arc;

use fcheck_ide::Span;
use lsp_types::{Position, Range};

/// What a position's `character` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
}

#[derive(Clone)]
pub(crate) struct Text {
    text: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// The end of each character that takes fewer units than bytes, with the bytes saved so far.
    savings: OnceCell<Vec<(usize, usize)>>,
}

impl Text {
    pub(crate) fn new(text: String, encoding: Encoding) -> Text {
        let line_starts = std::iter::once(0).chain(line_ends(&text, 0..text.len())).collect();
        Text { text, encoding, line_starts, savings: OnceCell::new() }
    }

    pub(crate) fn shared(&self) -> Arc<str> {
        self.text.as_str().into()
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn replace(&mut self, range: std::ops::Range<usize>, new: &str) {
        self.text.replace_range(range.clone(), new);
        // The byte before the edit may be a `\r` that has gained or lost its `\n`.
        let first = self.line_starts.partition_point(|&start| start < range.start.max(1));
        let after = self.line_starts.partition_point(|&start| start <= range.end);
        for start in &mut self.line_starts[after..] {
            *start = *start - range.len() + new.len();
        }
        let touched = range.start.saturating_sub(1)..range.start + new.len();
        self.line_starts.splice(first..after, line_ends(&self.text, touched));
        self.savings.take();
    }

    /// A line without its break.
    pub(crate) fn line(&self, line: u32) -> Option<std::ops::Range<usize>> {
        let start = *self.line_starts.get(line as usize)?;
        let end = self.line_starts.get(line as usize + 1).copied().unwrap_or(self.text.len());
        Some(start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len())
    }

    /// `None` past the last line. As the protocol asks, a line's end stands for all columns past
    /// it.
    pub(crate) fn offset(&self, position: Position) -> Option<usize> {
        let range = self.line(position.line)?;
        let (line, column) = (&self.text[range.clone()], position.character as usize);
        if self.encoding == Encoding::Utf8 {
            return Some(range.start + line.floor_char_boundary(column));
        }
        let mut units = 0;
        let beyond = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        Some(beyond.map_or(range.end, |(index, _)| range.start + index))
    }

    /// Clients name the end of a text by the line after its last. `None` if the range is reversed.
    pub(crate) fn offsets(&self, range: Range) -> Option<std::ops::Range<usize>> {
        let [start, end] =
            [range.start, range.end].map(|it| self.offset(it).unwrap_or(self.text.len()));
        (start <= end).then_some(start..end)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, self.width(self.line_starts[line]..offset))
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start.offset), self.position(span.end.offset))
    }

    /// How many units some bytes of the text take.
    pub(crate) fn width(&self, bytes: std::ops::Range<usize>) -> u32 {
        let savings = self.savings.get_or_init(|| {
            if self.encoding == Encoding::Utf8 || self.text.is_ascii() {
                return Vec::new();
            }
            let wide = self.text.char_indices().filter(|(_, character)| !character.is_ascii());
            let running = wide.scan(0, |saved, (index, character)| {
                *saved += character.len_utf8() - character.len_utf16();
                Some((index + character.len_utf8(), *saved))
            });
            running.collect()
        });
        let saved_by = |offset: usize| {
            savings[..savings.partition_point(|it| it.0 <= offset)].last().map_or(0, |it| it.1)
        };
        (bytes.len() - (saved_by(bytes.end) - saved_by(bytes.start))) as u32
    }
}

/// The offset after each line break that ends in some bytes: `\n`, `\r\n` or a lone `\r`.
fn line_ends(text: &str, bytes: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
    let text = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[bytes.clone()]);
    ends.map(move |found| bytes.start + found + 1)
        .filter(|&end| text[end - 1] == b'\n' || text.get(end) != Some(&b'\n'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_leaves_the_lines_of_a_fresh_text() {
        let text = "a\r\n\n\r\ré\r";
        let cuts = || (0..=text.len()).filter(|&cut| text.is_char_boundary(cut));
        for (start, end) in cuts().flat_map(|start| cuts().map(move |end| (start, end))) {
            for new in ["", "b", "\n", "\r", "\nb\r"].into_iter().filter(|_| start <= end) {
                let mut edited = Text::new(text.into(), Encoding::Utf16);
                edited.replace(start..end, new);
                let fresh = Text::new(edited.text.clone(), Encoding::Utf16);
                assert_eq!(edited.line_starts, fresh.line_starts, "{start}..{end} {new:?}");
            }
        }
    }

    #[test]
    fn columns_count_units_and_never_split_a_character() {
        for (encoding, of_b) in [(Encoding::Utf16, 3), (Encoding::Utf8, 6)] {
            let text = Text::new("é\ré😀b\r\n".into(), encoding);
            assert_eq!(text.position(9), Position::new(1, of_b));
            assert_eq!(text.offset(Position::new(1, of_b)), Some(9));
            assert_eq!(text.offset(Position::new(1, of_b - 1)), Some(5));
            assert_eq!(text.offset(Position::new(1, 99)), Some(10));
            assert_eq!(text.offset(Position::new(3, 0)), None);
        }
    }
}
