//! The few lines of a file that one diagnostic shows, made safe and short enough for a terminal.

use std::ops::Range;

use codespan_reporting::files::{Error, Files};
use fcheck_ide::{Position, Span};

use super::text::printable;

/// How many bytes of a line are shown on each side of the place of interest.
const REACH: usize = 160;

pub(super) struct Excerpt<'a> {
    name: String,
    file: &'a str,
    primary: Position,
    /// What is shown.
    source: String,
    lines: Vec<Line>,
}

struct Line {
    number: usize,
    /// In the file; `None` for a line that only keeps two others apart.
    window: Option<Range<usize>>,
    /// In the excerpt: where the line starts, and where the window does.
    start: usize,
    window_start: usize,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(
        name: &str,
        file: &'a str,
        primary: Span,
        others: impl Iterator<Item = Span>,
    ) -> Excerpt<'a> {
        // The sort is stable, so the primary place decides which part of a long line is shown.
        let mut places: Vec<Position> =
            std::iter::once(primary).chain(others).map(|span| span.start).collect();
        places.sort_by_key(|place| place.line);
        places.dedup_by_key(|place| place.line);
        let mut excerpt = Excerpt {
            name: printable(name).into(),
            file,
            primary: primary.start,
            source: String::new(),
            lines: Vec::new(),
        };
        for place in places {
            if excerpt.lines.last().is_some_and(|last| last.number + 1 < place.line) {
                // codespan marks a gap of two lines or more, and would print a gap of one.
                (0..2).for_each(|_| excerpt.push(place.line - 1, None));
            }
            excerpt.push(place.line, Some(place.offset));
        }
        excerpt
    }

    fn push(&mut self, number: usize, around: Option<usize>) {
        let start = self.source.len();
        let mut line = Line { number, window: None, start, window_start: start };
        if let Some(offset) = around {
            let file = self.file;
            let near = file.ceil_char_boundary(offset.saturating_sub(REACH))
                ..file.floor_char_boundary(offset + REACH);
            let line_start =
                file[near.start..offset].rfind('\n').map(|newline| near.start + newline + 1);
            let line_end = file[offset..near.end].find('\n').map(|newline| offset + newline);
            let (from, to) = (line_start.unwrap_or(near.start), line_end.unwrap_or(near.end));
            let to = offset.max(from + file[from..to].trim_end_matches('\r').len());
            self.source.push_str(if line_start.is_none() && from > 0 { "…" } else { "" });
            (line.window, line.window_start) = (Some(from..to), self.source.len());
            self.source.push_str(&printable(&file[from..to]));
            self.source.push_str(if line_end.is_none() && near.end < file.len() {
                "…"
            } else {
                ""
            });
        }
        self.source.push('\n');
        self.lines.push(line);
    }

    /// The part of a span that is on its first line, if that is shown.
    pub(super) fn range(&self, span: Span) -> Option<Range<usize>> {
        self.lines.iter().find_map(|line| {
            let window = line
                .window
                .clone()
                .filter(|window| (window.start..=window.end).contains(&span.start.offset))?;
            let shown = |offset: usize| {
                line.window_start
                    + printable(&self.file[window.start..offset.min(window.end)]).len()
            };
            Some(shown(span.start.offset)..shown(span.end.offset))
        })
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.source)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.lines.partition_point(|line| line.start <= offset).saturating_sub(1))
    }

    fn line_number(&'a self, (): (), index: usize) -> Result<usize, Error> {
        Ok(self.lines.get(index).map_or(self.primary.line, |line| line.number))
    }

    /// codespan asks only for the column in its header, which is the primary label's.
    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.primary.column)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, Error> {
        let line = self
            .lines
            .get(index)
            .ok_or(Error::LineTooLarge { given: index, max: self.lines.len() })?;
        Ok(line.start..self.lines.get(index + 1).map_or(self.source.len(), |next| next.start))
    }
}
