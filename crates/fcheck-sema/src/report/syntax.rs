//! What the language's own parser would refuse.

use fcheck_syntax::{ErrorClass, SyntaxError};
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::Report;
use super::fixes::repaired;
use super::notices::of_notice;
use crate::diagnostic::{Diagnostic, Rule};
use crate::site::Site;

/// An error with its range in the file.
type Placed<'db> = (TextRange, &'db SyntaxError, Site<'db>);

impl Report<'_> {
    pub(super) fn syntax_error_count(&self, blocks: &[usize]) -> usize {
        blocks.iter().map(|&block| self.site(block).tree.errors().len()).sum()
    }

    pub(super) fn syntax_errors(&mut self, blocks: &[usize]) {
        self.diagnostics.extend(self.layout.notice.as_ref().map(of_notice));
        self.duplicate_functions();

        let mut errors = Vec::new();
        for site in blocks.iter().map(|&block| self.site(block)) {
            errors.extend(
                site.tree.errors().iter().map(|error| (site.absolute(error.range), error, site)),
            );
        }
        // A string that lost its end may have swallowed a brace, which is then no fault of its own.
        let open_strings = errors.iter().filter(|error| is_open_string(error.1));
        let mut open_strings: Vec<TextSize> = open_strings.map(|error| error.0.start()).collect();
        open_strings.sort_unstable();
        errors.sort_by_key(|(range, error, _)| {
            (range.start(), error.class() == ErrorClass::UnbalancedBrace)
        });
        if let Some(endless) =
            errors.iter().position(|error| error.1.class() == ErrorClass::EndlessString)
        {
            self.damage.has_unbalanced_braces = true;
            errors.truncate(endless + 1);
        }
        for (range, error, _) in &errors {
            if error.class() == ErrorClass::UnbalancedBrace {
                self.damage.has_unbalanced_braces = true;
                self.damage.blur(&self.layout.text, range.start());
            }
        }
        if self.profile.hoists_top_level {
            self.drop_echoes_of_braces(&mut errors);
        }
        for (range, error, site) in errors {
            let rule = match error.class() {
                ErrorClass::Duplicate => Rule::DuplicateDefinition,
                ErrorClass::Limit => Rule::Limit,
                _ => Rule::Syntax,
            };
            if error.class() == ErrorClass::UnbalancedBrace {
                let block = self.layout.outline.blocks()[site.block].range;
                let first =
                    open_strings.get(open_strings.partition_point(|&start| start < block.start()));
                if first.is_some_and(|&start| start <= range.start()) {
                    continue;
                }
            }
            if rule != Rule::DuplicateDefinition {
                // A second error on a line is nearly always an echo of the first.
                if self.damage.touches(TextRange::empty(range.start())) {
                    continue;
                }
                self.damage.lines.push(line_around(&self.layout.text, range.start()));
            }
            let mut diagnostic =
                Diagnostic::new(rule, range, error.title(site.tree.text()), error.label());
            if let Some(related) = error.related {
                diagnostic = diagnostic.label(site.absolute(related), error.related_label());
            }
            if error.class() == ErrorClass::UnterminatedString
                && let Some(quote) = curly_quote_in(&self.layout.text, range)
            {
                diagnostic = diagnostic.label(quote, "a curly quote does not end a string");
            }
            if let Some(repair) = error.repair() {
                diagnostic = repaired(diagnostic, repair, &self.layout.text);
            }
            self.diagnostics.push(diagnostic.maybe_help(error.help()));
        }
    }

    /// Leaves one error for a declaration whose braces do not pair up. From the line of a `{` without
    /// its `}` on, there may be no statements at all. A stray `}` shows late, so any error before it is nearer
    /// to the fault.
    fn drop_echoes_of_braces(&self, errors: &mut Vec<Placed<'_>>) {
        let item_of = |error: &Placed<'_>| {
            let start = error.0.start();
            let next = self.damage.blurred.partition_point(|item| item.end() < start);
            self.damage.blurred.get(next).filter(|item| item.start() <= start).copied()
        };
        let mut kept = Vec::new();
        for run in errors.chunk_by(|a, b| item_of(a) == item_of(b)) {
            let unclosed = run.iter().find_map(|&(range, error, site)| {
                let open =
                    error.related.filter(|_| error.class() == ErrorClass::UnbalancedBrace)?;
                Some((site.absolute(open).start(), (range, error, site)))
            });
            let has_open_string = run.iter().any(|error| is_open_string(error.1));
            match unclosed {
                _ if item_of(&run[0]).is_none() || has_open_string => kept.extend(run),
                Some((open, missing)) => {
                    let line = line_around(&self.layout.text, open);
                    kept.extend(run.iter().filter(|error| error.0.start() < line.start()));
                    kept.push(missing);
                }
                None => kept.push(run[0]),
            }
        }
        *errors = kept;
    }

    fn duplicate_functions(&mut self) {
        let site = self.site(0);
        let mut seen = FxHashMap::default();
        for function in self
            .declared
            .functions
            .iter()
            .filter(|function| self.declared.overloads(&function.name).nth(1).is_some())
        {
            let range = site.range(site.tree[function.id].name);
            let first = *seen.entry((&function.name, &function.receiver)).or_insert(range);
            if first != range {
                let message = format!(
                    "`{}` is defined twice with the same number of parameters",
                    function.name.text
                );
                let diagnostic =
                    Diagnostic::new(Rule::DuplicateDefinition, range, message, "defined again")
                        .label(first, "first defined here")
                        .help("functions of one name must differ in their number of parameters");
                self.diagnostics.push(diagnostic);
            }
        }
    }
}

fn is_open_string(error: &SyntaxError) -> bool {
    matches!(error.class(), ErrorClass::UnterminatedString | ErrorClass::EndlessString)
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
