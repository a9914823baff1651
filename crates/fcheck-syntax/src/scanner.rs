//! The byte cursor that all lexers share. A token is a kind and a range, so none allocates.

use text_size::{TextRange, TextSize};

use crate::error::Wording;
use crate::outline::{Brace, BraceKind, HOLE};
use crate::token::{Comments, Lexed, Token, TokenKind};
use crate::{BlockText, messages as m};

pub(crate) struct Scanner<'t> {
    pub(crate) source: &'t str,
    pub(crate) text: &'t [u8],
    pub(crate) at: usize,
    /// The holes that are still ahead.
    holes: &'t [TextSize],
    comments: Comments,
    lexed: Lexed,
}

impl<'t> Scanner<'t> {
    /// Scans what lies between the block's braces.
    pub(crate) fn new(block: &'t BlockText, comments: Comments) -> Scanner<'t> {
        let inner = block.inner_range();
        let source = &block.text[..inner.end];
        let lexed = Lexed { tokens: Vec::with_capacity(inner.len() / 3 + 2), ..Lexed::default() };
        Scanner {
            source,
            text: source.as_bytes(),
            at: inner.start,
            holes: &block.holes,
            comments,
            lexed,
        }
    }

    pub(crate) fn finish(mut self) -> Lexed {
        self.push(TokenKind::End, self.at);
        self.lexed
    }

    /// Adds the token that runs from the cursor to `end`.
    #[inline(always)]
    pub(crate) fn push(&mut self, kind: TokenKind, end: usize) {
        let range = TextRange::new((self.at as u32).into(), (end as u32).into());
        self.lexed.tokens.push(Token { kind, range });
        self.at = end;
    }

    #[cold]
    pub(crate) fn invalid(&mut self, wording: &'static Wording, end: usize) {
        self.lexed.flaws.push((self.lexed.tokens.len(), wording));
        self.push(TokenKind::Invalid, end);
    }

    /// Adds the punctuation that a table found at the cursor, with its length.
    pub(crate) fn symbol(&mut self, (found, len): (Result<TokenKind, &'static Wording>, usize)) {
        match found {
            Ok(kind) => self.push(kind, self.at + len),
            Err(wording) => self.invalid(wording, self.at + len),
        }
    }

    pub(crate) fn last(&self) -> Option<TokenKind> {
        self.lexed.tokens.last().map(|token| token.kind)
    }

    /// Zero past the end.
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    pub(crate) fn end_of_run(&self, from: usize, belongs: impl Fn(u8) -> bool) -> usize {
        from + self.text[from..].iter().take_while(|&&byte| belongs(byte)).count()
    }

    /// Adds the `{` at the cursor, or the hole that starts with it. Returns which.
    pub(crate) fn left_brace(&mut self) -> TokenKind {
        while let [hole, rest @ ..] = self.holes
            && usize::from(*hole) <= self.at
        {
            self.holes = rest;
            if usize::from(*hole) == self.at {
                self.push(TokenKind::Hole, self.at + HOLE.len());
                return TokenKind::Hole;
            }
        }
        self.push(TokenKind::LeftBrace, self.at + 1);
        TokenKind::LeftBrace
    }

    /// Passes over the comment that runs from the cursor to `end`.
    pub(crate) fn skip_comment(&mut self, end: usize) {
        if self.comments == Comments::List {
            // A line's CR is no part of its comment.
            let len = TextSize::of(self.source[self.at..end].trim_ascii_end());
            self.lexed.comments.push(TextRange::at(TextSize::new(self.at as u32), len));
        }
        self.at = end;
    }

    /// Skips a comment of [`flat_comment_end`], if one starts at the cursor.
    pub(crate) fn skip_flat_comment(&mut self) -> bool {
        match flat_comment_end(self.text, self.at) {
            Some(Ok(end)) => self.skip_comment(end),
            Some(Err(end)) => {
                self.invalid(&m::ENDLESS_COMMENT, self.at + 2);
                self.at = end;
            }
            None => return false,
        }
        true
    }

    #[cold]
    pub(crate) fn unknown_character(&mut self) {
        let character = self.source[self.at..].chars().next().unwrap_or_default();
        let wording = match character {
            '\u{a0}' | '\u{202f}' | '\u{2007}' => &m::NO_BREAK_SPACE,
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => &m::INVISIBLE_CHARACTER,
            '‘' | '’' | '“' | '”' | '„' => &m::CURLY_QUOTE,
            _ if character.is_alphabetic() => &m::NON_ASCII_NAME,
            _ => &m::UNKNOWN_CHARACTER,
        };
        self.invalid(wording, self.at + character.len_utf8());
    }
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The end of a `//` comment, or of a `/*` comment that does not nest; `Err` if it has none.
pub(crate) fn flat_comment_end(text: &[u8], start: usize) -> Option<Result<usize, usize>> {
    let (opener, rest) = text[start..].split_at_checked(2)?;
    match opener {
        b"//" => {
            Some(Ok(memchr::memchr(b'\n', rest).map_or(text.len(), |found| start + 2 + found)))
        }
        b"/*" => {
            Some(memchr::memmem::find(rest, b"*/").map(|found| start + found + 4).ok_or(text.len()))
        }
        _ => None,
    }
}

/// The end of a literal on one line, in which `\` escapes; `Err` if the line ends first.
pub(crate) fn line_string_end(text: &[u8], start: usize) -> Result<usize, usize> {
    let mut at = start + 1;
    loop {
        match text[at..] {
            [] | [b'\n', ..] => return Err(at),
            [b'\\', next, ..] if next != b'\n' => at += 2,
            [byte, ..] if byte == text[start] => return Ok(at + 1),
            _ => at += 1,
        }
    }
}

/// The brace scan for a language with flat comments, and with one-line literals in these quotes.
pub(crate) fn flat_braces(text: &[u8], quotes: &[u8]) -> Vec<Brace> {
    let mut braces = Vec::new();
    let mut at = 0;
    while let Some(found) =
        text[at..].iter().position(|byte| matches!(byte, b'{' | b'}' | b'/' | b'"' | b'\''))
    {
        let offset = at + found;
        at = offset + 1;
        match text[offset] {
            b'{' => braces.push(Brace { offset: offset as u32, kind: BraceKind::OpenBlock }),
            b'}' => braces.push(Brace { offset: offset as u32, kind: BraceKind::Close }),
            b'/' => {
                at = flat_comment_end(text, offset).map_or(at, |end| end.unwrap_or_else(|end| end))
            }
            quote if quotes.contains(&quote) => {
                at = line_string_end(text, offset).unwrap_or_else(|end| end)
            }
            _ => {}
        }
    }
    braces
}
