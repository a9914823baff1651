//! The scan that finds a Rhai file's braces for the outline.

use super::quoted::{self, TemplateStop};
use crate::bytes::next_of;
use crate::outline::{Brace, BraceKind, line_before};

pub(super) fn scan(text: &str) -> Vec<Brace> {
    let text = text.as_bytes();
    let mut scan = Scan { text, braces: Vec::with_capacity(text.len() / 48), open: Vec::new() };
    let mut at = quoted::shebang_end(text);
    loop {
        at = next_of(text, at, b"{}\"'`/#>");
        if at == text.len() {
            return scan.braces;
        }
        at = scan.step(at);
    }
}

struct Scan<'t> {
    text: &'t [u8],
    braces: Vec<Brace>,
    open: Vec<OpenBrace>,
}

struct OpenBrace {
    index: usize,
    is_interpolation: bool,
}

impl Scan<'_> {
    /// Handles the stop at `at`, and returns where to go on.
    fn step(&mut self, at: usize) -> usize {
        let text = self.text;
        match text[at] {
            b'{' => self.open(at, BraceKind::OpenBlock, false),
            b'}' => {
                self.braces.push(Brace { offset: at as u32, kind: BraceKind::Close });
                match self.open.pop() {
                    Some(OpenBrace { is_interpolation: true, .. }) => self.template(at + 1),
                    _ => at + 1,
                }
            }
            b'"' | b'\'' => quoted::quoted_end(text, at).unwrap_or_else(|end| end),
            b'`' => self.template(at + 1),
            b'/' => quoted::comment_end(text, at).unwrap_or(at + 1),
            b'#' if text.get(at + 1) == Some(&b'{') => {
                self.open(at + 1, BraceKind::OpenOther, false)
            }
            b'#' => match quoted::raw_string_end(text, at) {
                Some(Ok(end) | Err(end)) => end,
                None => at + quoted::hash_run(text, at),
            },
            _ => {
                // Only the cases of a `switch` hold a `=>`.
                if let (Some(b'='), Some(open)) = (text[..at].last(), self.open.last()) {
                    self.braces[open.index].kind = BraceKind::OpenOther;
                }
                at + 1
            }
        }
    }

    fn open(&mut self, at: usize, kind: BraceKind, is_interpolation: bool) -> usize {
        self.open.push(OpenBrace { index: self.braces.len(), is_interpolation });
        self.braces.push(Brace { offset: at as u32, kind });
        at + 1
    }

    fn template(&mut self, at: usize) -> usize {
        match quoted::template_stop(self.text, at) {
            TemplateStop::End(end) => end,
            TemplateStop::Interpolation(brace) => self.open(brace, BraceKind::OpenOther, true),
            TemplateStop::Unterminated => self.text.len(),
        }
    }
}

/// Braces without a `=>` are a block, unless they are a `switch` that is empty or half typed.
pub(super) fn is_block(before: &str, inner: &str) -> bool {
    !follows_switch(line_before(before, before.len())) && !is_blank(inner.as_bytes())
}

fn follows_switch(header: &str) -> bool {
    if !header.contains("switch") {
        return false;
    }
    // A function's body must be cut, whatever a comment or its receiver's name says.
    let code = header.rsplit("*/").next().unwrap_or(header);
    let statement = code.rsplit(['{', '}', ';']).next().unwrap_or(code);
    let mut words = statement.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.find(|word| matches!(*word, "fn" | "switch")) == Some("switch")
}

fn is_blank(mut text: &[u8]) -> bool {
    while let Some(end) = quoted::comment_end(text.trim_ascii_start(), 0) {
        text = &text.trim_ascii_start()[end..];
    }
    text.trim_ascii_start().is_empty()
}
