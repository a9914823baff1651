//! Expands a `macro_rules!` macro, from text to text.
//!
//! It is not hygienic, and a repetition is greedy: it never gives back what it has matched.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::parse::is_fragment;
use super::tokens::{TokenKind, Tokens};

const MAX_EXPANSION_BYTES: usize = 1 << 20;

/// How deep the brackets and repetitions of a rule may nest.
const MAX_DEPTH: usize = 64;

/// How many tokens and fragments one call may try to match.
pub(crate) const MAX_STEPS: usize = 200_000;

/// A fragment such as `|a, b| f::<A, B>()` may pass over this many separators.
const MAX_SEPARATORS: usize = 32;

/// `rules` is what stands between the definition's braces. `None` if no rule matches, or past a
/// limit.
pub(crate) fn expand(rules: &str, arguments: &str) -> Option<String> {
    let rules = Tokens::new(rules);
    let input = Tokens::new(arguments);
    let mut matcher = Matcher { rules: &rules, input: &input, steps: MAX_STEPS };
    let arrows = rules.top_level(0..rules.len()).filter(|&at| rules.text(rules.next(at)) == "=>");
    for pattern in arrows {
        let mut captures = Captures::default();
        let end = matcher.sequence(rules.inside(pattern), 0..input.len(), &mut captures, MAX_DEPTH);
        if end == Some(input.len()) {
            let mut writer =
                Writer { rules: &rules, captures, path: Vec::new(), text: String::new() };
            writer.write(rules.inside(rules.next(pattern) + 1))?;
            return Some(writer.text);
        }
    }
    None
}

type Captures<'t> = FxHashMap<&'t str, Capture<'t>>;

enum Capture<'t> {
    Fragment { kind: &'t str, text: &'t str, is_one_token: bool },
    Repeated(Vec<Capture<'t>>),
}

/// `$( inner ) separator operator`
struct Repetition<'t> {
    inner: Range<usize>,
    separator: Option<&'t str>,
    operator: &'t str,
    end: usize,
}

impl<'t> Repetition<'t> {
    fn at(rules: &Tokens<'t>, dollar: usize) -> Repetition<'t> {
        let after = rules.next(dollar + 1);
        let separator = Some(rules.text(after)).filter(|text| !matches!(*text, "*" | "+" | "?"));
        let operator = after + usize::from(separator.is_some());
        let inner = rules.inside(dollar + 1);
        Repetition { inner, separator, operator: rules.text(operator), end: operator + 1 }
    }

    fn names(&self, rules: &Tokens<'t>) -> impl Iterator<Item = &'t str> {
        self.inner.clone().filter(|&at| rules.before(at, 1) == "$").map(|at| rules.text(at))
    }
}

struct Matcher<'a, 't> {
    rules: &'a Tokens<'t>,
    input: &'a Tokens<'t>,
    steps: usize,
}

impl<'t> Matcher<'_, 't> {
    /// Matches the start of `input`, and returns where the match ends.
    fn sequence(
        &mut self,
        pattern: Range<usize>,
        mut input: Range<usize>,
        captures: &mut Captures<'t>,
        depth: usize,
    ) -> Option<usize> {
        let depth = depth.checked_sub(1)?;
        let mut at = pattern.start;
        while at < pattern.end {
            self.steps = self.steps.checked_sub(1)?;
            if self.rules.text(at) == "$" && self.rules.text(at + 1) == "(" {
                let repetition = Repetition::at(self.rules, at);
                input.start = self.repetition(&repetition, input.clone(), captures, depth)?;
                at = repetition.end;
            } else if self.rules.text(at) == "$" {
                let kind = self.rules.text(at + 3);
                let fragment = input.start..self.end_of_fragment(kind, input.clone())?;
                input.start = fragment.end;
                let is_one_token = self.input.next(fragment.start) == fragment.end;
                let text = self.input.slice(fragment);
                captures.insert(
                    self.rules.text(at + 1),
                    Capture::Fragment { kind, text, is_one_token },
                );
                at += 4;
            } else {
                if input.is_empty() || self.rules.text(at) != self.input.text(input.start) {
                    return None;
                }
                if self.rules.kind(at) == TokenKind::Open {
                    let inside = self.input.inside(input.start);
                    let end = self.sequence(self.rules.inside(at), inside.clone(), captures, depth);
                    (end? == inside.end).then_some(())?;
                }
                input.start = self.input.next(input.start);
                at = self.rules.next(at);
            }
        }
        Some(input.start)
    }

    fn repetition(
        &mut self,
        repetition: &Repetition<'t>,
        input: Range<usize>,
        captures: &mut Captures<'t>,
        depth: usize,
    ) -> Option<usize> {
        let mut rounds: Vec<Captures<'t>> = Vec::new();
        let mut end = input.start;
        while repetition.operator != "?" || rounds.is_empty() {
            let start = match repetition.separator {
                Some(separator) if !rounds.is_empty() && self.input.text(end) != separator => break,
                Some(_) if !rounds.is_empty() => end + 1,
                _ => end,
            };
            let mut round = Captures::default();
            match self.sequence(repetition.inner.clone(), start..input.end, &mut round, depth) {
                Some(matched) if matched > start => end = matched,
                _ => break,
            }
            rounds.push(round);
        }
        self.steps = self.steps.checked_sub(repetition.inner.len())?;
        for name in repetition.names(self.rules) {
            let values = rounds.iter_mut().filter_map(|round| round.remove(name));
            captures.entry(name).or_insert(Capture::Repeated(values.collect()));
        }
        (repetition.operator != "+" || !rounds.is_empty()).then_some(end)
    }

    fn end_of_fragment(&mut self, kind: &str, input: Range<usize>) -> Option<usize> {
        let tokens = self.input;
        let start = input.start;
        let first = if input.is_empty() { TokenKind::End } else { tokens.kind(start) };
        let is_one_token = match kind {
            "vis" if first == TokenKind::End || tokens.text(start) != "pub" => return Some(start),
            "vis" if tokens.text(start + 1) == "(" => return Some(tokens.next(start + 1)),
            _ if first == TokenKind::End => false,
            "tt" | "vis" => true,
            "ident" => first == TokenKind::Word,
            "lifetime" => first == TokenKind::Lifetime,
            "block" => tokens.text(start) == "{",
            "literal" if tokens.text(start) == "-" => return Some(start + 2),
            "literal" => {
                matches!(first, TokenKind::String | TokenKind::Literal)
                    || matches!(tokens.text(start), "true" | "false")
            }
            _ => return self.end_of_long_fragment(kind, input),
        };
        is_one_token.then(|| tokens.next(start))
    }

    /// Rust lets only a few tokens follow each kind of fragment. The fragment ends at the first of
    /// those before which it parses.
    fn end_of_long_fragment(&mut self, kind: &str, input: Range<usize>) -> Option<usize> {
        let tokens = self.input;
        let may_end_before = |&at: &usize| match (kind, tokens.text(at)) {
            ("item", _) => matches!(tokens.before(at, 1), ";" | "}"),
            (_, "," | ";" | "=>") => true,
            ("ty" | "path", "=" | "|" | ":" | ">" | "[" | "{" | "as" | "where") => true,
            ("pat" | "pat_param", "=" | "if" | "in") => true,
            _ => false,
        };
        let ends =
            tokens.top_level(input.clone()).skip(1).filter(may_end_before).chain([input.end]);
        for end in ends.take(MAX_SEPARATORS) {
            self.steps = self.steps.checked_sub(end - input.start)?;
            let is_atom = end == input.start + 1
                && (tokens.kind(input.start) == TokenKind::Word
                    || (kind == "expr" && tokens.kind(input.start) == TokenKind::String));
            if is_atom || is_fragment(kind, tokens.slice(input.start..end)) {
                return Some(end);
            }
        }
        None
    }
}

struct Writer<'a, 't> {
    rules: &'a Tokens<'t>,
    captures: Captures<'t>,
    /// The round of each repetition around the token.
    path: Vec<usize>,
    text: String,
}

impl<'t> Writer<'_, 't> {
    fn write(&mut self, template: Range<usize>) -> Option<()> {
        let mut at = template.start;
        while at < template.end {
            if self.text.len() > MAX_EXPANSION_BYTES || self.path.len() > MAX_DEPTH {
                return None;
            }
            let token = self.rules.text(at);
            let next = self.rules.text(at + 1);
            if token == "$"
                && next == "("
                && let repetition = Repetition::at(self.rules, at)
            {
                self.repeat(&repetition)?;
                at = repetition.end;
            } else if token == "$"
                && let Some(written) = self.fragment(at + 1)
            {
                self.text += &written;
                at += 2;
            } else {
                self.text += token;
                at += 1;
            }
            // The scan splits `<<`, `>>` and a few more, which must stay together.
            if self.rules.before(at, 2) == "$" || self.rules.end(at - 1) != self.rules.start(at) {
                self.text.push(' ');
            }
        }
        Some(())
    }

    fn repeat(&mut self, repetition: &Repetition<'t>) -> Option<()> {
        let count = repetition.names(self.rules).find_map(|name| match self.capture(name)? {
            Capture::Repeated(rounds) => Some(rounds.len()),
            Capture::Fragment { .. } => None,
        })?;
        for round in 0..count {
            if round > 0 {
                self.text += repetition.separator.unwrap_or_default();
            }
            self.text.push(' ');
            self.path.push(round);
            self.write(repetition.inner.clone())?;
            self.path.pop();
            self.text.push(' ');
        }
        Some(())
    }

    fn capture(&self, name: &str) -> Option<&Capture<'t>> {
        let mut capture = self.captures.get(name)?;
        for &round in &self.path {
            if let Capture::Repeated(rounds) = capture {
                capture = rounds.get(round)?;
            }
        }
        Some(capture)
    }

    /// A fragment stays one unit, whatever stands around it.
    fn fragment(&self, name: usize) -> Option<String> {
        if self.rules.text(name) == "crate" {
            return Some(" crate".to_owned());
        }
        let Capture::Fragment { kind, text, is_one_token } = self.capture(self.rules.text(name))?
        else {
            return None;
        };
        Some(match *kind {
            "expr" | "expr_2021" if !is_one_token => format!(" ({text})"),
            "ty" if text.ends_with('>') && self.rules.text(name + 1) == "::" => {
                format!(" <{text}>")
            }
            _ => format!(" {text}"),
        })
    }
}
