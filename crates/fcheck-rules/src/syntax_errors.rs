//! Places what the parser refused, and leaves out the errors that only follow from another.
//!
//! Which errors those are goes by lines, so this is the one step that reads the file's text.

use fcheck_sema::semantics::BlockInFile;
use fcheck_syntax::{ErrorClass, SyntaxError};
use text_size::{TextRange, TextSize};

use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::error_ranges::SyntaxErrorRanges;
use crate::repairs::repaired;
use crate::rules::{duplicate_definition, limit, syntax};

#[derive(Clone, Copy)]
struct Placed<'db> {
    range: TextRange,
    error: &'db SyntaxError,
    block: BlockInFile<'db>,
}

impl Placed<'_> {
    fn is_brace(&self) -> bool {
        self.error.class() == ErrorClass::UnbalancedBrace
    }

    fn is_open_string(&self) -> bool {
        matches!(self.error.class(), ErrorClass::UnterminatedString | ErrorClass::EndlessString)
    }
}

pub(crate) fn report(cx: &mut Context<'_>) {
    let text = cx.sema.text(cx.file);

    let all = cx.facts.syntax_errors();
    let mut errors: Vec<_> = all
        .map(|(block, error)| Placed { range: block.absolute(error.range), error, block })
        .collect();
    errors.sort_by_key(|placed| (placed.range.start(), placed.is_brace()));
    let open_strings = errors.iter().filter(|placed| placed.is_open_string());
    let open_strings: Vec<TextSize> = open_strings.map(|placed| placed.range.start()).collect();

    let ranges = &mut cx.syntax_errors;
    if let Some(endless) =
        errors.iter().position(|it| it.error.class() == ErrorClass::EndlessString)
    {
        ranges.has_unbalanced_braces = true;
        errors.truncate(endless + 1);
    }
    for brace in errors.iter().filter(|placed| placed.is_brace()) {
        ranges.mark_unbalanced_item(text, brace.range.start());
    }
    if cx.profile.hoists_top_level {
        errors = without_echoes_of_braces(&errors, ranges, text);
    }
    for placed in errors {
        if placed.is_brace() && follows_open_string(placed, &open_strings) {
            continue;
        }
        if placed.error.class() == ErrorClass::Limit && placed.block.is_run() {
            let list = placed.block.whole_list().range();
            while ranges.past_limit.pop_if(|inner| list.contains_range(*inner)).is_some() {}
            if !ranges.is_past_limit(list) {
                ranges.past_limit.push(list);
            }
        }
        if placed.error.class() != ErrorClass::Duplicate {
            // A second error on a line is nearly always an echo of the first.
            if ranges.touch(TextRange::empty(placed.range.start())) {
                continue;
            }
            ranges.lines.push(line_around(text, placed.range.start()));
        }
        cx.diagnostics.push(diagnostic_of(placed, text));
    }
}

/// In `{ print("a); }` the string has swallowed the brace, which is no fault of its own.
fn follows_open_string(brace: Placed<'_>, open_strings: &[TextSize]) -> bool {
    let block = brace.block.whole_list().range();
    let first = open_strings.get(open_strings.partition_point(|&start| start < block.start()));
    first.is_some_and(|&start| start <= brace.range.start())
}

fn diagnostic_of(Placed { range, error, block }: Placed<'_>, text: &str) -> Diagnostic {
    let rule = match error.class() {
        ErrorClass::Duplicate => &duplicate_definition::RULE,
        ErrorClass::Limit => &limit::RULE,
        ErrorClass::Malformed
        | ErrorClass::UnterminatedString
        | ErrorClass::EndlessString
        | ErrorClass::UnbalancedBrace => &syntax::RULE,
    };
    let mut diagnostic = rule.at(range, error.title(block.tree.text()), error.label());
    if let Some(related) = error.related {
        diagnostic = diagnostic.label(block.absolute(related), error.related_label());
    }
    if error.class() == ErrorClass::UnterminatedString
        && let Some(quote) = curly_quote_in(text, range)
    {
        diagnostic = diagnostic.label(quote, "a curly quote does not end a string");
    }
    if let Some(repair) = error.repair() {
        diagnostic = repaired(diagnostic, repair, text);
    }
    diagnostic.maybe_help(error.help())
}

/// Leaves one error for a declaration whose braces do not pair up. From the line of a `{` without
/// its `}` on, there may be no statements at all. A stray `}` shows late, so any error before it is
/// nearer to the fault.
fn without_echoes_of_braces<'db>(
    errors: &[Placed<'db>],
    ranges: &SyntaxErrorRanges,
    text: &str,
) -> Vec<Placed<'db>> {
    let item_of = |placed: &Placed<'_>| ranges.unbalanced_item_at(placed.range.start());
    let mut kept = Vec::new();
    for in_item in errors.chunk_by(|a, b| item_of(a) == item_of(b)) {
        if item_of(&in_item[0]).is_none() || in_item.iter().any(Placed::is_open_string) {
            kept.extend(in_item);
            continue;
        }
        let mut braces = in_item.iter().filter(|placed| placed.is_brace());
        match braces.find_map(|&missing| Some((missing.error.related?, missing))) {
            Some((open, missing)) => {
                let line = line_around(text, missing.block.absolute(open).start());
                kept.extend(in_item.iter().filter(|placed| placed.range.start() < line.start()));
                kept.push(missing);
            }
            None => kept.push(in_item[0]),
        }
    }
    kept
}

fn curly_quote_in(text: &str, string: TextRange) -> Option<TextRange> {
    let (offset, quote) = text[string].rmatch_indices(['“', '”', '‘', '’']).next()?;
    Some(TextRange::at(string.start() + TextSize::new(offset as u32), TextSize::of(quote)))
}

fn line_around(text: &str, offset: TextSize) -> TextRange {
    let (before, after) = text.as_bytes().split_at(offset.into());
    let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
    let end = before.len() + memchr::memchr(b'\n', after).unwrap_or(after.len());
    TextRange::new((start as u32).into(), (end as u32).into())
}
