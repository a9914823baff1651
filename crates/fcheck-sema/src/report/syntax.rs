//! What the language's own parser would refuse, and what is wrong with a file as a whole.

use fcheck_syntax::{ErrorClass, MAX_BRACE_DEPTH};
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::Report;
use super::fixes::repaired;
use crate::db::Notice;
use crate::diagnostic::{Diagnostic, Rule, Severity};
use crate::sources::MAX_FILE_BYTES;

/// Where a file has syntax errors, which must set off no other diagnostic.
#[derive(Default)]
pub(super) struct Damage {
    /// The lines with an error, in order, without their line breaks.
    lines: Vec<TextRange>,
    /// Blocks may end elsewhere than their author meant.
    pub(super) has_unbalanced_braces: bool,
}

impl Damage {
    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(super) fn touches(&self, range: TextRange) -> bool {
        let next = self.lines.partition_point(|line| line.end() < range.start());
        self.lines.get(next).is_some_and(|line| line.start() <= range.end())
    }

    pub(super) fn spoils_line(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.rule != Rule::Encoding
            && self.touches(TextRange::empty(diagnostic.primary.range.start()))
    }
}

impl Report<'_> {
    pub(super) fn syntax_errors(&mut self) {
        self.diagnostics.extend(self.layout.notice.as_ref().map(of_notice));
        self.duplicate_functions();

        let mut errors = Vec::new();
        for site in (0..self.layout.blocks.len()).map(|block| self.site(block)) {
            errors.extend(
                site.tree.errors().iter().map(|error| (site.absolute(error.range), error, site)),
            );
        }
        // A string that lost its end may have swallowed a brace, which is then no fault of its own.
        let open_strings = errors.iter().filter(|error| {
            matches!(error.1.class(), ErrorClass::UnterminatedString | ErrorClass::EndlessString)
        });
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
        for (range, error, site) in errors {
            let rule = match error.class() {
                ErrorClass::Duplicate => Rule::DuplicateDefinition,
                ErrorClass::Limit => Rule::Limit,
                _ => Rule::Syntax,
            };
            if error.class() == ErrorClass::UnbalancedBrace {
                self.damage.has_unbalanced_braces = true;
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
            if let Some(repair) = error.repair() {
                diagnostic = repaired(diagnostic, repair, &self.layout.text);
            }
            self.diagnostics.push(diagnostic.maybe_help(error.help()));
        }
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

fn line_around(text: &str, offset: TextSize) -> TextRange {
    let (before, after) = text.as_bytes().split_at(offset.into());
    let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
    let end = before.len() + memchr::memchr(b'\n', after).unwrap_or(after.len());
    TextRange::new((start as u32).into(), (end as u32).into())
}

fn of_notice(notice: &Notice) -> Diagnostic {
    let start = TextRange::default();
    match notice {
        Notice::Decoded(encoding) => Diagnostic::new(
            Rule::Encoding,
            start,
            format!("this file is saved as {encoding}"),
            "the engine cannot read it",
        )
        .help("save it as UTF-8 without a byte-order mark"),
        Notice::Unreadable(reason) => Diagnostic {
            severity: Severity::Error,
            ..Diagnostic::new(
                Rule::Encoding,
                start,
                format!("this file cannot be checked: {reason}"),
                "",
            )
        },
        Notice::TooLarge => {
            let message = format!(
                "this file is larger than {} MiB, and is not checked",
                MAX_FILE_BYTES >> 20
            );
            Diagnostic::new(Rule::Limit, start, message, "").help("split it into modules")
        }
        Notice::TooDeep(offset) => {
            let message = format!(
                "braces nest more than {MAX_BRACE_DEPTH} deep, so this file is not checked"
            );
            Diagnostic::new(
                Rule::Limit,
                TextRange::at(*offset, 1.into()),
                message,
                "the limit is passed here",
            )
        }
    }
}
