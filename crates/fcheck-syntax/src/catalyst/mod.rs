//! Catalyst V1. The lexer knows nothing of lines: the parser asks whether a token starts one
//! wherever a statement could end.

mod declarations;
mod expressions;
mod habits;
mod lexer;
mod messages;
mod types;

use crate::language::Grammar;
use crate::outline::line_before;
use crate::parser::Parser;
use crate::scanner::{flat_braces, flat_comment_end, is_word_byte, line_string_end};
use crate::token::Comments;

pub(crate) static GRAMMAR: Grammar = Grammar {
    braces: |text| flat_braces(text.as_bytes(), b"\"'"),
    is_block,
    statement_ends: |_, _, _| Vec::new(),
    item_starts: &["fn ", "pub ", "priv ", "impl ", "import ", "comptime fn "],
    keywords: "and as break catch comptime const continue contract defer dyn else enum error false \
        fn for if impl import in move not null opaque or orelse priv pub return struct true try \
        undefined var void while",
    lex: lexer::lex,
    parse: |block| declarations::root(Parser::new(block, lexer::lex(block, Comments::Skip))),
};

/// Braces also hold a type's members, a struct's value and a pattern. What stands before them or
/// first within them tells those apart.
fn is_block(before: &str, inner: &str) -> bool {
    let mut inner = inner.trim_ascii_start();
    while let Some(Ok(end)) = flat_comment_end(inner.as_bytes(), 0) {
        inner = inner[end..].trim_ascii_start();
    }
    let (first, rest) =
        inner.split_at(inner.bytes().take_while(|&byte| is_word_byte(byte)).count());
    let starts_like_members = matches!(first, "fn" | "pub" | "priv")
        || (first == "comptime" && rest.trim_ascii_start().starts_with("fn"))
        || (first.is_empty() && (rest.is_empty() || rest.starts_with(['@', '.'])))
        || rest.trim_ascii_start().starts_with([':', ',']);

    let header = last_line_of_code(before);
    let mut words = header
        .rsplit(['{', '}', ';'])
        .next()
        .unwrap_or(header)
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    // `Pair{ left = 1 }` lacks its `.`, which the parser can say only if it sees the entry.
    let is_after_type =
        words.clone().next_back().is_some_and(|word| word.starts_with(char::is_uppercase));
    let is_like_value = is_after_type
        && rest.trim_ascii_start().starts_with('=')
        && !words.clone().any(|word| word == "fn");
    let opens_members = header.trim_ascii_start().trim_start_matches("pub ").starts_with("impl ")
        || matches!(words.clone().next_back(), Some("const" | "var"))
        || words.any(|word| matches!(word, "struct" | "enum" | "error" | "contract"));
    // A comment may hide what the braces belong to, and they can always be parsed in place.
    let has_comment = header.contains("*/");
    !starts_like_members
        && !is_like_value
        && !opens_members
        && !has_comment
        && !header.ends_with(['.', '(', ','])
}

/// Passes over the comments at the end of `text`, so that adding one changes no cut.
fn last_line_of_code(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_end();
        let line = line_before(text, text.len());
        match trailing_comment(line) {
            Some(comment) => text = &text[..text.len() - comment.len()],
            None => return line,
        }
    }
}

fn trailing_comment(line: &str) -> Option<&str> {
    let (bytes, mut at) = (line.as_bytes(), 0);
    loop {
        let start = at + memchr::memchr3(b'/', b'"', b'\'', &bytes[at..])?;
        at = match (bytes[start], flat_comment_end(bytes, start)) {
            (b'/', Some(Ok(end))) if end == line.len() => {
                // A `//` before a `*/` may lie within a comment that began on an earlier line.
                let is_doubtful =
                    |comment: &&str| comment.starts_with("//") && comment.contains("*/");
                return Some(&line[start..]).filter(|comment| !is_doubtful(comment));
            }
            (b'/', end) => end.unwrap_or(Ok(start + 1)).ok()?,
            _ => line_string_end(bytes, start).ok()?,
        };
    }
}
