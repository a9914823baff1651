//! A fast scan of Rust's tokens that pairs the brackets, and accepts any text.

use std::ops::Range;

use text_size::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A name or a keyword.
    Word,
    String,
    /// A number or a character.
    Literal,
    Lifetime,
    Open,
    Close,
    Punctuation,
    /// What lies past the last token.
    End,
}

#[derive(Clone, Copy)]
struct Token {
    kind: TokenKind,
    first_byte: u8,
    start: u32,
    end: u32,
    /// The index of the token after this one, or after the group that this one opens.
    next: u32,
}

/// Tokens are addressed by index. Any index is valid.
pub(crate) struct Tokens<'t> {
    source: &'t str,
    list: Vec<Token>,
    /// Each bracket, string and comment is closed.
    pub(crate) is_well_formed: bool,
}

impl<'t> Tokens<'t> {
    pub(crate) fn new(source: &'t str) -> Tokens<'t> {
        let bytes = source.as_bytes();
        let mut list: Vec<Token> = Vec::with_capacity(bytes.len() / 6);
        let mut open: Vec<usize> = Vec::new();
        let mut is_well_formed = true;
        let mut at = 0;
        while at < bytes.len() {
            if bytes[at..].starts_with(b"    ") {
                at += 4;
                continue;
            }
            if bytes[at].is_ascii_whitespace() {
                at += 1;
                continue;
            }
            let (kind, len) = token_at(&bytes[at..]).unwrap_or_else(|| {
                is_well_formed = false;
                (None, bytes.len() - at)
            });
            if let Some(kind) = kind {
                let next = list.len() as u32 + 1;
                match kind {
                    TokenKind::Open => open.push(list.len()),
                    TokenKind::Close => match open.pop() {
                        Some(opener) => list[opener].next = next,
                        None => is_well_formed = false,
                    },
                    _ => {}
                }
                list.push(Token {
                    kind,
                    first_byte: bytes[at],
                    start: at as u32,
                    end: (at + len) as u32,
                    next,
                });
            }
            at += len;
        }
        for opener in open {
            list[opener].next = list.len() as u32 + 1;
            is_well_formed = false;
        }
        Tokens { source, list, is_well_formed }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn kind(&self, index: usize) -> TokenKind {
        self.list.get(index).map_or(TokenKind::End, |token| token.kind)
    }

    pub(crate) fn text(&self, index: usize) -> &'t str {
        match self.list.get(index) {
            Some(token) => &self.source[token.start as usize..token.end as usize],
            None => "",
        }
    }

    /// Does the token start with this byte? It is much faster to ask than its text.
    pub(crate) fn is(&self, index: usize, first_byte: u8) -> bool {
        self.list.get(index).is_some_and(|token| token.first_byte == first_byte)
    }

    /// The text of the token that stands `count` places before this one.
    pub(crate) fn before(&self, index: usize, count: usize) -> &'t str {
        self.text(index.wrapping_sub(count))
    }

    /// A word without the `r#` of a raw identifier.
    pub(crate) fn name(&self, index: usize) -> &'t str {
        let word = self.text(index);
        word.strip_prefix("r#").unwrap_or(word)
    }

    /// What stands between the quotes of a string, with its escapes as they are written.
    pub(crate) fn string(&self, index: usize) -> &'t str {
        let after_quote = self.text(index).split_once('"').unwrap_or_default().1;
        after_quote.rsplit_once('"').unwrap_or_default().0
    }

    /// Steps over a token, or over the whole group that it opens.
    pub(crate) fn next(&self, index: usize) -> usize {
        self.list.get(index).map_or(index + 1, |token| token.next as usize)
    }

    /// The tokens between the bracket at `open` and its partner.
    pub(crate) fn inside(&self, open: usize) -> Range<usize> {
        open + 1..(self.next(open) - 1).max(open + 1)
    }

    /// The tokens of a run that are not inside one of its groups.
    pub(crate) fn top_level(&self, run: Range<usize>) -> impl Iterator<Item = usize> {
        let end = run.end.min(self.len());
        std::iter::successors(Some(run.start), |&index| Some(self.next(index)))
            .take_while(move |&index| index < end)
    }

    pub(crate) fn start(&self, index: usize) -> TextSize {
        self.list.get(index).map_or(TextSize::of(self.source), |token| token.start.into())
    }

    pub(crate) fn end(&self, index: usize) -> TextSize {
        self.list.get(index).map_or(TextSize::of(self.source), |token| token.end.into())
    }

    pub(crate) fn range(&self, run: Range<usize>) -> TextRange {
        let start = self.start(run.start);
        TextRange::new(start, if run.is_empty() { start } else { self.end(run.end - 1) })
    }

    pub(crate) fn slice(&self, run: Range<usize>) -> &'t str {
        &self.source[self.range(run)]
    }
}

/// The kind and length of the token that starts `rest`. A comment has no kind. `None` if a string
/// or a comment never ends.
#[inline]
fn token_at(rest: &[u8]) -> Option<(Option<TokenKind>, usize)> {
    let (kind, len) = match rest {
        [b'(' | b'[' | b'{', ..] => (TokenKind::Open, 1),
        [b')' | b']' | b'}', ..] => (TokenKind::Close, 1),
        [b'/', b'/', ..] => return Some((None, memchr::memchr(b'\n', rest).unwrap_or(rest.len()))),
        [b'/', b'*', ..] => return Some((None, block_comment_len(rest)?)),
        [b'"', ..] => (TokenKind::String, quoted_len(rest, b'"')?),
        [b'\'', b'\\', ..] => (TokenKind::Literal, quoted_len(rest, b'\'')?),
        [b'\'', after @ ..] => match word_len(after) {
            0 if after.get(1) == Some(&b'\'') => (TokenKind::Literal, 3),
            len if after.get(len) == Some(&b'\'') => (TokenKind::Literal, len + 2),
            len => (TokenKind::Lifetime, len + 1),
        },
        [b'0'..=b'9', ..] => match &rest[word_len(rest)..] {
            [b'.', fraction @ ..] if fraction.first().is_some_and(u8::is_ascii_digit) => {
                (TokenKind::Literal, word_len(rest) + 1 + word_len(fraction))
            }
            _ => (TokenKind::Literal, word_len(rest)),
        },
        [first, ..] if is_word_byte(*first) => word_or_raw_string(rest)?,
        [b'.', b'.', b'=', ..] => (TokenKind::Punctuation, 3),
        [b'-' | b'=', b'>', ..]
        | [b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'|' | b'&', b'=', ..] => {
            (TokenKind::Punctuation, 2)
        }
        [first @ (b':' | b'.' | b'&' | b'|'), second, ..] if first == second => {
            (TokenKind::Punctuation, 2)
        }
        _ => (TokenKind::Punctuation, 1),
    };
    Some((Some(kind), len))
}

fn is_word_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [true; 256];
        let mut byte = 0_u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

fn word_len(rest: &[u8]) -> usize {
    rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len())
}

// name    r#type    r"text"    br#"text"#
fn word_or_raw_string(rest: &[u8]) -> Option<(TokenKind, usize)> {
    let len = word_len(rest);
    if !matches!(rest, [b'r', b'#' | b'"', ..] | [b'b' | b'c', b'r', b'#' | b'"', ..]) {
        return Some((TokenKind::Word, len));
    }
    let hashes = rest[len..].iter().take_while(|&&byte| byte == b'#').count();
    let quote = len + hashes;
    if rest.get(quote) != Some(&b'"') {
        return Some((TokenKind::Word, quote + word_len(&rest[quote..])));
    }
    let closer = [b"\"", &rest[len..quote]].concat();
    let text_len = memchr::memmem::find(&rest[quote + 1..], &closer)?;
    Some((TokenKind::String, quote + 1 + text_len + closer.len()))
}

fn quoted_len(rest: &[u8], quote: u8) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr2(quote, b'\\', rest.get(at..)?)?;
        if rest[at] == quote {
            return Some(at + 1);
        }
        at += 2;
    }
}

fn block_comment_len(rest: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let mut at = 0;
    loop {
        match rest.get(at..at + 2)? {
            b"/*" => depth += 1,
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
}
