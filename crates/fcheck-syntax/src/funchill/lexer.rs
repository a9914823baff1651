//! FunChill's tokens.

use super::messages as m;
use crate::error::Wording;
use crate::scanner::{Scanner, is_word_byte};
use crate::token::{Comments, Lexed, TokenKind, TokenKind::*};
use crate::{BinaryOp as Op, BlockText, Delimiters};

pub(super) fn lex(block: &BlockText, comments: Comments) -> Lexed {
    let mut s = Scanner::new(block, comments);
    // Outside all braces a line break means nothing.
    let mut depth = u32::from(block.delimiters != Delimiters::None);
    let mut after_backslash = false;
    while let Some(&first) = s.text.get(s.at) {
        match first {
            b'\n' if depth > 0 && !after_backslash && !swallows_line_breaks(s.last()) => {
                s.push(LineBreak, s.at + 1)
            }
            _ if first.is_ascii_whitespace() => s.at += 1,
            b'/' if s.skip_flat_comment() => continue,
            b'\\' if ends_line(&s) => s.at += 1,
            b'{' => depth += u32::from(s.left_brace() == LeftBrace),
            b'}' => {
                depth =
                    depth.saturating_sub(1).max(u32::from(block.delimiters != Delimiters::None));
                s.push(RightBrace, s.at + 1);
            }
            _ if is_word_byte(first) => {
                let end = s.end_of_run(s.at, is_word_byte);
                if first.is_ascii_digit() {
                    number(&mut s, end);
                } else {
                    s.push(keyword(&s.text[s.at..end]), end);
                }
            }
            0x80.. => s.unknown_character(),
            _ => s.symbol(symbol(&s.text[s.at..])),
        }
        let is_on_same_line = first.is_ascii_whitespace() && first != b'\n';
        after_backslash = first == b'\\' || (after_backslash && is_on_same_line);
    }
    s.finish()
}

/// `end` is that of the word that starts with a digit.
fn number(s: &mut Scanner<'_>, end: usize) {
    let digits = s.end_of_run(s.at, |byte| byte.is_ascii_digit());
    if s.byte(digits) == b'.' && s.byte(digits + 1).is_ascii_digit() {
        s.invalid(&m::FRACTION, s.end_of_run(digits + 1, is_word_byte));
    // A keyword needs no space before it: `if (a) 1else 2`.
    } else if digits == end || matches!(keyword(&s.text[digits..end]), Else | While | Until) {
        s.push(Int, digits);
    } else {
        s.invalid(&m::MALFORMED_NUMBER, end);
    }
}

fn swallows_line_breaks(last: Option<TokenKind>) -> bool {
    matches!(
        last,
        None | Some(
            LineBreak
                | Semicolon
                | Colon
                | Comma
                | LeftBrace
                | LeftParen
                | Operator(_)
                | Bang
                | Equals
        )
    )
}

/// Is the backslash at the cursor the last thing on its line, but for a comment?
fn ends_line(s: &Scanner<'_>) -> bool {
    let next = s.end_of_run(s.at + 1, |byte| matches!(byte, b' ' | b'\t' | b'\r'));
    matches!(s.text[next..], [] | [b'\n', ..] | [b'/', b'/', ..])
}

fn keyword(word: &[u8]) -> TokenKind {
    match word {
        b"do" => Do,
        b"else" => Else,
        b"false" => False,
        b"for" => For,
        b"fun" => Fn,
        b"if" => If,
        b"in" => ReservedWord,
        b"main" => Main,
        b"return" => Return,
        b"true" => True,
        b"unless" => Unless,
        b"until" => Until,
        b"while" => While,
        _ => Identifier,
    }
}

fn symbol(text: &[u8]) -> (Result<TokenKind, &'static Wording>, usize) {
    let operator = |op, len| (Ok(Operator(op)), len);
    match text {
        [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..] => (Err(&m::COMPOUND_ASSIGNMENT), 2),
        [b'-', b'>', ..] => (Err(&m::ARROW), 2),
        [b'=', b'>' | b'<', ..] => (Err(&m::REVERSED_COMPARISON), 2),
        [b'=', b'=', ..] => operator(Op::Equal, 2),
        [b'!', b'=', ..] => operator(Op::NotEqual, 2),
        [b'<', b'<', ..] | [b'>', b'>', ..] => (Err(&m::BITWISE), 2),
        [b'<', b'=', ..] => operator(Op::LessOrEqual, 2),
        [b'>', b'=', ..] => operator(Op::GreaterOrEqual, 2),
        [b'&', b'&', ..] => operator(Op::And, 2),
        [b'|', b'|', ..] => operator(Op::Or, 2),
        [b'<', ..] => operator(Op::Less, 1),
        [b'>', ..] => operator(Op::Greater, 1),
        [b'+', ..] => operator(Op::Add, 1),
        [b'-', ..] => operator(Op::Subtract, 1),
        [b'*', ..] => operator(Op::Multiply, 1),
        [b'/', ..] => operator(Op::Divide, 1),
        [b'%', ..] => operator(Op::Remainder, 1),
        [b'!', ..] => (Ok(Bang), 1),
        [b'=', ..] => (Ok(Equals), 1),
        [b'(', ..] => (Ok(LeftParen), 1),
        [b')', ..] => (Ok(RightParen), 1),
        [b',', ..] => (Ok(Comma), 1),
        [b':', ..] => (Ok(Colon), 1),
        [b';', ..] => (Ok(Semicolon), 1),
        [b'\\', ..] => (Err(&m::BACKSLASH), 1),
        [b'&' | b'|' | b'^' | b'~', ..] => (Err(&m::BITWISE), 1),
        [b'"' | b'\'', ..] => (Err(&m::TEXT), 1),
        [b'[' | b']', ..] => (Err(&m::ARRAY), 1),
        [b'?', ..] => (Err(&m::TERNARY), 1),
        [b'#', ..] => (Err(&m::HASH_COMMENT), 1),
        [b'.', b'.', ..] => (Err(&m::RANGE_OPERATOR), 2),
        _ => (Err(&m::UNKNOWN_CHARACTER), 1),
    }
}
