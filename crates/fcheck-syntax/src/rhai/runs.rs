//! Finds the places at which a long list of Rhai statements can be cut into runs.
//!
//! The parser must do with each run just what it would do with the whole list, errors included. So
//! a list is cut only between lines, and only in these two ways:
//!
//! ```rhai
//! let a = 1;          // after a `;` outside all brackets, and before a word
//! if a > 0 { }        // after a statement that needs no `;`, and before a keyword
//! let b = 2;
//! ```

use std::ops::Range;

use text_size::TextRange;

use super::quoted::{self, TemplateStop};
use crate::bytes::{next_of, space_end, word_end};

/// `list` is where the statements are in `text`, and `children` are the blocks that are cut out of
/// them. Each result is the offset of a line break.
pub(super) fn statement_ends(text: &str, list: Range<usize>, children: &[TextRange]) -> Vec<usize> {
    let text = &text.as_bytes()[..list.end];
    let mut at = if list.start == 0 { quoted::shebang_end(text) } else { list.start };
    let mut scan = Scan {
        text,
        children,
        braces: Vec::new(),
        brackets: 0,
        needs_semicolon: Following::after(text, at).needs_semicolon(),
        ends: Vec::new(),
    };
    loop {
        at = next_of(text, at, b";(){}[]\"'`/#");
        if at == text.len() {
            return scan.ends;
        }
        match scan.step(at) {
            Some(next) => at = next,
            // What the parser makes of a stray `}` depends on all that came before it.
            None => return Vec::new(),
        }
    }
}

struct Scan<'t> {
    text: &'t [u8],
    /// Those that are still ahead.
    children: &'t [TextRange],
    braces: Vec<OpenBrace>,
    /// The `(` and `[` that are open outside all braces.
    brackets: usize,
    /// The statement does not end with its block, as `let a = { 1 }` does not.
    needs_semicolon: bool,
    ends: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenBrace {
    Interpolation,
    Other,
}

impl Scan<'_> {
    /// Handles the stop at `at`, and returns where to go on.
    fn step(&mut self, at: usize) -> Option<usize> {
        let text = self.text;
        match text[at] {
            b'{' => match self.children.split_first() {
                Some((child, rest)) if usize::from(child.start()) == at => {
                    self.children = rest;
                    self.after_block(child.end().into());
                    return Some(child.end().into());
                }
                _ => self.braces.push(OpenBrace::Other),
            },
            b'}' if self.braces.pop()? == OpenBrace::Interpolation => {
                return Some(self.template(at + 1));
            }
            b'}' => self.after_block(at + 1),
            b'"' | b'\'' => return Some(quoted::quoted_end(text, at).unwrap_or_else(|end| end)),
            b'`' => return Some(self.template(at + 1)),
            b'/' => return Some(quoted::comment_end(text, at).unwrap_or(at + 1)),
            b'#' => {
                let after_hashes = at + quoted::hash_run(text, at);
                let string = quoted::raw_string_end(text, at);
                return Some(string.map_or(after_hashes, |end| end.unwrap_or_else(|end| end)));
            }
            _ if !self.braces.is_empty() => {}
            b'(' | b'[' => self.brackets += 1,
            b')' | b']' => self.brackets = self.brackets.saturating_sub(1),
            _ => self.after_semicolon(at),
        }
        Some(at + 1)
    }

    fn template(&mut self, at: usize) -> usize {
        match quoted::template_stop(self.text, at) {
            TemplateStop::End(end) => end,
            TemplateStop::Interpolation(brace) => {
                self.braces.push(OpenBrace::Interpolation);
                brace + 1
            }
            TemplateStop::Unterminated => self.text.len(),
        }
    }

    fn after_semicolon(&mut self, semicolon: usize) {
        let following = Following::after(self.text, semicolon + 1);
        // In `|x| ;` the `;` is the closure's body. A space or a comment may hide the `|`.
        let last = self.text[..semicolon].last();
        let ends_statement =
            self.brackets == 0 && last.is_some_and(|it| !b"|/".contains(it) && *it > b' ');
        self.needs_semicolon = !ends_statement || following.needs_semicolon();
        let Some(line_break) = following.line_break else { return };
        if ends_statement && following.word.first().is_some_and(u8::is_ascii_alphabetic) {
            self.ends.push(line_break);
        }
        // No bracket is taken to close beyond a `;` that ends a line.
        self.brackets = 0;
    }

    fn after_block(&mut self, end: usize) {
        if self.needs_semicolon || self.brackets > 0 || !self.braces.is_empty() {
            return;
        }
        let following = Following::after(self.text, end);
        if matches!(following.word, b"else" | b"catch") {
            return;
        }
        self.needs_semicolon = following.needs_semicolon();
        // A `while` may be the end of a `do` within a condition.
        let is_keyword = matches!(following.word, b"let" | b"const" | b"import" | b"export")
            || (!self.needs_semicolon && !matches!(following.word, b"" | b"while"));
        if is_keyword {
            self.ends.extend(following.line_break);
        }
    }
}

/// What comes after a place, past white space and comments.
struct Following<'t> {
    /// Set if nothing but a `//` comment is left on the line.
    line_break: Option<usize>,
    /// It is empty if the next token is no word.
    word: &'t [u8],
    is_block: bool,
}

impl<'t> Following<'t> {
    fn after(text: &'t [u8], place: usize) -> Following<'t> {
        let mut at =
            place + text[place..].iter().take_while(|it| matches!(it, b' ' | b'\t')).count();
        // A doc comment belongs to the next statement.
        if text[at..].starts_with(b"//") && !text[at..].starts_with(b"///") {
            at = next_of(text, at, b"\n\r");
        }
        let line_break = matches!(text[at..], [b'\n', ..] | [b'\r', b'\n', ..]).then_some(at);
        at = space_end(text, at);
        while let Some(end) = quoted::comment_end(text, at) {
            at = space_end(text, end);
        }
        let end = word_end(text, at);
        // With Unicode names, `iffé` is no keyword.
        let word =
            if text.get(end).is_some_and(|next| !next.is_ascii()) { b"" } else { &text[at..end] };
        Following { line_break, word, is_block: text.get(at) == Some(&b'{') }
    }

    fn needs_semicolon(&self) -> bool {
        let ends_in_block = matches!(
            self.word,
            b"if" | b"switch" | b"while" | b"loop" | b"for" | b"try" | b"fn" | b"private"
        );
        !ends_in_block && !self.is_block
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each `§` marks a line break at which the text may be cut.
    #[test]
    fn a_list_is_cut_only_where_a_statement_is_certain_to_end() {
        for marked in [
            "let a = 1; // b;§\n/// c\nprint(a);§\r\nlet d = 2; let e = 3;\n-1",
            "if a { b;\nc }\nelse { }§\nfor i in 0..1 { }§\nfn f() { }\nf()",
            "let a = { 1 }\nlet b = 2;§\nif a { } b = { }\nlet c;",
            "let f = || ;\nf.call(); let g = || /* */;\ng",
            "f(a;\nb);§\nlet s = `;\na${ 1;\nb };\nc`;§\nlet r = #\";\na\"#; /* ;\na */",
            "if f({ 1 }\nlet a = 1;\nb",
            "a;\nb }\nc;\nd",
            "a; /// b\nfn c() { }",
        ] {
            let mut text = marked.replace('§', "");
            for end in statement_ends(&text, 0..text.len(), &[]).into_iter().rev() {
                text.insert(end, '§');
            }
            assert_eq!(text, marked);
        }
    }
}
