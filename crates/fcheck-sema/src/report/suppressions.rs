//! `// fcheck: ignore[rule, ...]` and `// fcheck: ignore-file[rule, ...]`

use fcheck_syntax::{Literal, Node};
use memchr::memmem;
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::Report;
use crate::diagnostic::{Diagnostic, Rule};

const MARKER: &str = "fcheck:";

/// One rule's name in a comment.
struct Suppression<'t> {
    name: &'t str,
    range: TextRange,
    /// Where the line that it silences starts; `None` for the whole file.
    line: Option<usize>,
}

impl<'db> Report<'db> {
    /// `diagnostics` are in position order, and stay so.
    pub(super) fn suppress(&self, diagnostics: &mut Vec<Diagnostic>) {
        let text: &str = &self.layout.text;
        if memmem::find(text.as_bytes(), MARKER.as_bytes()).is_none() {
            return;
        }
        let lines: Vec<usize> =
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let line_of = |offset: usize| lines[lines.partition_point(|&start| start <= offset) - 1];
        let (suppressions, mut faults) = self.suppressions(line_of);

        let mut is_used: FxHashMap<_, _> =
            suppressions.iter().map(|it| ((it.name, it.line), false)).collect();
        let mut is_kept = |diagnostic: &Diagnostic| {
            let reaches = [Some(line_of(diagnostic.primary.range.start().into())), None];
            let silenced = reaches.map(|line| {
                is_used.get_mut(&(diagnostic.rule.name(), line)).map(|used| *used = true)
            });
            silenced == [None, None]
        };
        diagnostics.retain(&mut is_kept);
        for suppression in &suppressions {
            let Suppression { name, range, line } = *suppression;
            let fault =
                |message, label| Diagnostic::new(Rule::UnusedSuppression, range, message, label);
            if Rule::from_name(name).is_none() {
                let names = || Rule::ALL.iter().map(|rule| rule.name());
                let fault = fault(format!("there is no rule `{name}`"), "unknown rule");
                faults.push(
                    fault
                        .help("`fcheck explain` lists the rules")
                        .suggest(self.speller.closest(name, names)),
                );
            // A syntax error may hide what the comment is for.
            } else if !is_used[&(name, line)]
                && self.damage.is_empty()
                && name != Rule::UnusedSuppression.name()
            {
                let place = if line.is_some() { "on its line" } else { "in this file" };
                faults.push(
                    fault(
                        format!("this silences nothing: there is no `{name}` {place}"),
                        "not needed",
                    )
                    .help("remove it"),
                );
            }
        }
        let is_silenced = |line| is_used.contains_key(&(Rule::UnusedSuppression.name(), line));
        faults.retain(|fault| {
            !is_silenced(None) && !is_silenced(Some(line_of(fault.primary.range.start().into())))
        });
        diagnostics.extend(faults);
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.range.start());
    }

    /// The file's suppressions, and a diagnostic for each comment that fails to be one.
    fn suppressions(
        &self,
        line_of: impl Fn(usize) -> usize,
    ) -> (Vec<Suppression<'db>>, Vec<Diagnostic>) {
        let text: &'db str = &self.layout.text;
        let range_of = |part: &str| {
            TextRange::at(
                TextSize::new((part.as_ptr().addr() - text.as_ptr().addr()) as u32),
                TextSize::of(part),
            )
        };
        let strings = self.strings();
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        let (mut last_line, mut next_code) = (None, 0);
        for (at, _) in text.match_indices(MARKER) {
            let start = line_of(at);
            let before = text[start..at].trim_end_matches([' ', '\t']);
            let Some(code) = before.strip_suffix("//").or(before.strip_suffix("/*")) else {
                continue;
            };
            let code = code.trim_end_matches('/');
            let is_quoted = strings
                [..strings.partition_point(|string| usize::from(string.start()) < at)]
                .last()
                .is_some_and(|string| usize::from(string.end()) > at);
            // The second test passes over code that is commented out with its suppression.
            if is_quoted
                || code.trim_start().starts_with("//")
                || last_line.replace(start) == Some(start)
            {
                continue;
            }
            let comment = text[at..].lines().next().unwrap_or_default().trim_end();
            let parts = comment[MARKER.len()..]
                .split_once('[')
                .and_then(|(verb, rest)| Some((verb.trim(), rest.split_once(']')?.0)));
            let (line, names) = match parts.filter(|(_, names)| !names.trim().is_empty()) {
                Some(("ignore-file", names)) => (None, names),
                Some(("ignore", names)) if code.trim().is_empty() => {
                    if next_code <= start {
                        let comments =
                            text[start..].split_inclusive('\n').take_while(|line| is_comment(line));
                        next_code = start + comments.map(str::len).sum::<usize>();
                    }
                    (Some(next_code), names)
                }
                Some(("ignore", names)) => (Some(start), names),
                _ if parts.is_some()
                    || comment[MARKER.len()..].trim_start().starts_with("ignore") =>
                {
                    let fault = Diagnostic::new(
                        Rule::UnusedSuppression,
                        range_of(comment),
                        "this is no suppression",
                        "silences nothing",
                    );
                    faults.push(
                        fault.help("write `fcheck: ignore[rule]` or `fcheck: ignore-file[rule]`"),
                    );
                    continue;
                }
                _ => continue,
            };
            let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
            found.extend(names.map(|name| Suppression { name, range: range_of(name), line }));
        }
        (found, faults)
    }

    /// The stretches of quoted text, in order.
    fn strings(&self) -> Vec<TextRange> {
        let mut strings = Vec::new();
        for site in (0..self.layout.blocks.len()).map(|block| self.site(block)) {
            for (id, node) in site.tree.nodes() {
                match *node {
                    Node::Literal(Literal::String) | Node::Label(_) => strings.push(site.range(id)),
                    Node::Interpolation(parts) => {
                        let mut from = site.range(id).start();
                        for part in site.tree[parts].iter().map(|&part| site.range(part)) {
                            strings.push(TextRange::new(from.min(part.start()), part.start()));
                            from = part.end();
                        }
                        strings.push(TextRange::new(from, from.max(site.range(id).end())));
                    }
                    _ => {}
                }
            }
        }
        strings.sort_by_key(|string| string.start());
        strings
    }
}

fn is_comment(line: &str) -> bool {
    let line = line.trim();
    line.starts_with("//") || (line.starts_with("/*") && line.ends_with("*/"))
}
