//! Where strings and comments end. The brace scan and the lexer share this, so they always agree.

use memchr::{memchr2, memchr3};

use crate::bytes::next_of;

/// The end of the `#!` line that a script file may start with.
pub(super) fn shebang_end(text: &[u8]) -> usize {
    if text.starts_with(b"#!") { memchr::memchr(b'\n', text).unwrap_or(text.len()) } else { 0 }
}

/// The end of the comment that starts at `start`, if one does. A block comment nests, and the
/// engine lets the end of the file close it.
pub(super) fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 2;
    match text.get(start..at)? {
        b"//" => Some(next_of(text, at, b"\n\r")),
        b"/*" => {
            let mut level = 1;
            while level > 0 {
                let Some(found) = memchr2(b'/', b'*', &text[at..]) else { return Some(text.len()) };
                at += found + 1;
                match (text[at - 1], text.get(at)) {
                    (b'/', Some(b'*')) => (level, at) = (level + 1, at + 1),
                    (b'*', Some(b'/')) => (level, at) = (level - 1, at + 1),
                    _ => {}
                }
            }
            Some(at)
        }
        _ => None,
    }
}

/// The end of the `"` or `'` literal that starts at `start`; `Err` if its line ends first.
pub(super) fn quoted_end(text: &[u8], start: usize) -> Result<usize, usize> {
    let quote = text[start];
    let mut at = start + 1;
    while at < text.len() {
        at = next_of(text, at, &[quote, b'\\', b'\n']);
        match text[at..] {
            [] => break,
            [b'\n', ..] => return Err(at),
            [b'\\', b'\r', b'\n', ..] => at += 3,
            [b'\\', ..] => at += 2,
            // A doubled quote stands for one.
            [_, next, ..] if next == quote => at += 2,
            _ => return Ok(at + 1),
        }
    }
    Err(text.len())
}

/// The end of the `#"..."#` string that starts at `start`, if one does; `Err` if it has none.
pub(super) fn raw_string_end(text: &[u8], start: usize) -> Option<Result<usize, usize>> {
    let hashes = hash_run(text, start);
    let body = start + hashes + 1;
    (text.get(body - 1) == Some(&b'"')).then(|| {
        memchr::memchr_iter(b'"', &text[body..])
            .map(|quote| body + quote + 1)
            .find(|&after| hash_run(text, after) >= hashes)
            .map(|after| after + hashes)
            .ok_or(text.len())
    })
}

pub(super) fn hash_run(text: &[u8], start: usize) -> usize {
    text[start..].iter().take_while(|&&byte| byte == b'#').count()
}

/// How a stretch of text in a back-tick string ends.
pub(super) enum TemplateStop {
    /// After the closing back-tick.
    End(usize),
    /// At the `{` of a `${`.
    Interpolation(usize),
    Unterminated,
}

pub(super) fn template_stop(text: &[u8], mut at: usize) -> TemplateStop {
    while let Some(found) = memchr3(b'`', b'$', b'\\', &text[at..]) {
        at += found;
        match text[at..] {
            [b'`', b'`', ..] => at += 2,
            [b'`', ..] => return TemplateStop::End(at + 1),
            [b'$', b'{', ..] => return TemplateStop::Interpolation(at + 1),
            [b'\\', b'$', b'{', ..] => at += 3,
            _ => at += 1,
        }
    }
    TemplateStop::Unterminated
}

/// The characters that a `"` or `'` literal stands for, with `None` for a malformed escape.
pub(super) fn unescape(literal: &str) -> impl Iterator<Item = Option<char>> {
    let quote = char::from(literal.as_bytes()[0]);
    let mut chars = literal[1..literal.len() - 1].chars();
    std::iter::from_fn(move || {
        let first = chars.next()?;
        if first == quote {
            return Some(chars.next());
        }
        if first != '\\' {
            return Some(Some(first));
        }
        let digits = match chars.next() {
            Some('n') => return Some(Some('\n')),
            Some('r') => return Some(Some('\r')),
            Some('t') => return Some(Some('\t')),
            Some('x') => 2,
            Some('u') => 4,
            Some('U') => 8,
            // Only a string may go on in the next line.
            Some('\n') if quote == '"' => return Some(Some('\n')),
            Some('\r') if quote == '"' => return Some(chars.next().filter(|&next| next == '\n')),
            other => return Some(other.filter(|&escaped| escaped == quote || escaped == '\\')),
        };
        let code =
            (0..digits).try_fold(0, |code: u32, _| Some(code << 4 | chars.next()?.to_digit(16)?));
        Some(code.and_then(char::from_u32))
    })
}
