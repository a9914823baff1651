//! `// fcheck: ignore[rule, ...]` and `// fcheck: ignore-file[rule, ...]`

use memchr::memmem;
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::rule::Rule;
use crate::rules::unused_suppression;

const MARKER: &str = "fcheck:";

#[derive(Default)]
pub(crate) struct Suppressions<'db> {
    text: &'db str,
    /// Where each line starts. It is empty if the file has no marker.
    lines: Vec<usize>,
    all: Vec<Suppression<'db>>,
    /// The comments that try to be a suppression, and fail.
    malformed: Vec<TextRange>,
}

/// One rule's name in a comment.
struct Suppression<'db> {
    name: &'db str,
    range: TextRange,
    reach: Reach,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Reach {
    /// The line that starts at this offset.
    Line(usize),
    File,
}

impl<'db> Suppressions<'db> {
    pub(crate) fn of(cx: &Context<'db>) -> Suppressions<'db> {
        let text = cx.sema.text(cx.file);
        let markers = markers_in_comments(cx, text);
        if markers.is_empty() {
            return Suppressions::default();
        }
        let later_lines = text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = std::iter::once(0).chain(later_lines).collect();
        let mut found = Suppressions { text, lines, ..Suppressions::default() };
        let mut last_line = None;
        let mut next_code = 0;
        for marker in markers {
            let line = found.line_of(marker);
            let Some(code) = code_before_comment(&text[line..marker]) else { continue };
            if last_line.replace(line) == Some(line) {
                continue;
            }
            // A comment on a line of its own is for the next line of code.
            if code.is_empty() && next_code <= line {
                let comments = text[line..].split_inclusive('\n').take_while(|it| is_comment(it));
                next_code = line + comments.map(str::len).sum::<usize>();
            }
            found.read(marker, if code.is_empty() { next_code } else { line });
        }
        found
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Reads the comment at a marker. An `ignore` there is for the line that starts at `line`.
    fn read(&mut self, marker: usize, line: usize) {
        let comment = self.text[marker..].lines().next().unwrap_or_default().trim_end();
        let request = comment[MARKER.len()..].trim_start();
        let parts = request.split_once('[');
        let parts = parts.and_then(|(verb, rest)| Some((verb.trim(), rest.split_once(']')?.0)));
        let (reach, names) = match parts {
            Some(("ignore-file", names)) if !names.trim().is_empty() => (Reach::File, names),
            Some(("ignore", names)) if !names.trim().is_empty() => (Reach::Line(line), names),
            None if !request.starts_with("ignore") => return,
            _ => return self.malformed.push(self.range_of(comment)),
        };
        for name in names.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            self.all.push(Suppression { name, range: self.range_of(name), reach });
        }
    }

    /// `diagnostics` are in position order, and stay so.
    pub(crate) fn apply(&self, cx: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
        if self.lines.is_empty() {
            return;
        }
        let mut is_used: FxHashMap<_, _> =
            self.all.iter().map(|it| ((it.name, it.reach), false)).collect();
        diagnostics.retain(|diagnostic| !self.silence(diagnostic, &mut is_used));

        let malformed = self.malformed.iter().copied();
        let mut faults: Vec<_> = malformed.map(unused_suppression::malformed).collect();
        for &Suppression { name, range, reach } in &self.all {
            match Rule::named(name) {
                None => faults.push(unused_suppression::unknown_rule(cx, name, range)),
                Some(_) if is_used[&(name, reach)] => {}
                Some(rule) => faults.extend(unused_suppression::check(cx, rule, range, reach)),
            }
        }
        faults.retain(|fault| !self.silence(fault, &mut is_used));
        diagnostics.extend(faults);
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.range.start());
    }

    /// Marks the suppressions of a diagnostic as used, and returns whether there are any.
    fn silence(
        &self,
        diagnostic: &Diagnostic,
        is_used: &mut FxHashMap<(&'db str, Reach), bool>,
    ) -> bool {
        let line = self.line_of(diagnostic.primary.range.start().into());
        let mut is_silenced = false;
        for reach in [Reach::Line(line), Reach::File] {
            if let Some(is_used) = is_used.get_mut(&(diagnostic.rule.name, reach)) {
                *is_used = true;
                is_silenced = true;
            }
        }
        is_silenced
    }

    fn line_of(&self, offset: usize) -> usize {
        self.lines[self.lines.partition_point(|&start| start <= offset) - 1]
    }

    /// `part` is a slice of the file's text.
    fn range_of(&self, part: &str) -> TextRange {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        TextRange::at(TextSize::new(start as u32), TextSize::of(part))
    }
}

/// The offsets of the markers, in order. The lexer says which are in a comment, and only the blocks
/// that hold a marker are lexed again for that.
fn markers_in_comments(cx: &Context<'_>, text: &str) -> Vec<usize> {
    let mut markers: Vec<usize> = memmem::find_iter(text.as_bytes(), MARKER).collect();
    // A file without a tree, such as a definition file, has no strings to be confused with.
    if !cx.sema.is_checked_script(cx.file) {
        return markers;
    }
    let mut comments = FxHashMap::<TextRange, Vec<TextRange>>::default();
    markers.retain(|&marker| {
        let offset = TextSize::new(marker as u32);
        let block = cx.sema.cursor(cx.file, offset).block;
        let comments = comments.entry(block.range()).or_insert_with(|| block.comments().collect());
        let next = comments.partition_point(|comment| comment.end() <= offset);
        comments.get(next).is_some_and(|comment| comment.contains(offset))
    });
    markers
}

/// Given a line up to a marker, the code on it; `None` if the marker does not start a comment.
fn code_before_comment(line: &str) -> Option<&str> {
    let line = line.trim_end_matches([' ', '\t']);
    let code = line.strip_suffix("//").or(line.strip_suffix("/*"))?.trim_end_matches('/').trim();
    // `// let a = 1; // fcheck: ignore[...]` is commented out together with its suppression.
    (!code.starts_with("//")).then_some(code)
}

fn is_comment(line: &str) -> bool {
    let line = line.trim();
    line.starts_with("//") || (line.starts_with("/*") && line.ends_with("*/"))
}
