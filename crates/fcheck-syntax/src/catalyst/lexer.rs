//! Catalyst's tokens.

use super::messages as m;
use crate::error::Wording;
use crate::scanner::{Scanner, is_word_byte, line_string_end};
use crate::token::{Comments, Lexed, TokenKind, TokenKind::*};
use crate::{BinaryOp as Op, BlockText, Number};

pub(super) fn lex(block: &BlockText, comments: Comments) -> Lexed {
    let mut s = Scanner::new(block, comments);
    while let Some(&first) = s.text.get(s.at) {
        match first {
            _ if first.is_ascii_whitespace() => {
                s.at = s.end_of_run(s.at, |byte| byte.is_ascii_whitespace())
            }
            b'/' if s.skip_flat_comment() => {}
            b'{' => _ = s.left_brace(),
            b'"' | b'\'' => quoted(&mut s),
            b'0'..=b'9' => number(&mut s),
            _ if is_word_byte(first) => {
                let end = s.end_of_run(s.at, is_word_byte);
                s.push(keyword(&s.text[s.at..end]), end);
            }
            0x80.. => s.unknown_character(),
            _ => s.symbol(symbol(&s.text[s.at..])),
        }
    }
    s.finish()
}

fn quoted(s: &mut Scanner<'_>) {
    let end = match line_string_end(s.text, s.at) {
        Ok(end) => end,
        Err(end) => {
            return s.invalid(&m::UNTERMINATED_STRING, s.text[..end].trim_ascii_end().len());
        }
    };
    let inner = &s.source[s.at + 1..end - 1];
    match s.text[s.at] {
        b'"' => s.push(String, end),
        _ if inner.starts_with('\\') || inner.chars().count() == 1 => s.push(Char, end),
        _ => s.invalid(&m::MALFORMED_CHAR, end),
    }
}

fn number(s: &mut Scanner<'_>) {
    let mut end = s.end_of_run(s.at, is_word_byte);
    let is_decimal = !matches!(s.byte(s.at + 1), b'x' | b'X');
    for (separators, after) in [(&b"."[..], None), (b"+-", Some(b'e'))] {
        let may_follow = after.is_none_or(|letter| s.text[end - 1].to_ascii_lowercase() == letter);
        if is_decimal
            && may_follow
            && separators.contains(&s.byte(end))
            && s.byte(end + 1).is_ascii_digit()
        {
            end = s.end_of_run(end + 1, is_word_byte);
        }
    }
    match Number::new(&s.source[s.at..end]) {
        number if !number.is_well_formed() => s.invalid(&m::MALFORMED_NUMBER, end),
        number => s.push(if number.is_float() { Float } else { Int }, end),
    }
}

fn keyword(word: &[u8]) -> TokenKind {
    match word {
        b"_" => Underscore,
        b"and" => Operator(Op::And),
        b"as" => As,
        b"break" => Break,
        b"catch" => Catch,
        b"comptime" => Comptime,
        b"const" => Const,
        b"continue" => Continue,
        b"contract" => Contract,
        b"defer" => Defer,
        b"dyn" => Dyn,
        b"else" => Else,
        b"enum" => Enum,
        b"error" => Error,
        b"false" => False,
        b"fn" => Fn,
        b"for" => For,
        b"if" => If,
        b"impl" => Impl,
        b"import" => Import,
        b"in" | b"is" | b"not" | b"opaque" => ReservedWord,
        b"move" => Move,
        b"null" => Null,
        b"or" => Operator(Op::Or),
        b"orelse" => Operator(Op::Coalesce),
        b"priv" => Priv,
        b"pub" => Pub,
        b"return" => Return,
        b"struct" => Struct,
        b"true" => True,
        b"try" => Try,
        b"undefined" => Undefined,
        b"var" => Var,
        b"void" => Unit,
        b"while" => While,
        _ => Identifier,
    }
}

fn symbol(text: &[u8]) -> (Result<TokenKind, &'static Wording>, usize) {
    let operator = |op, len| (Ok(Operator(op)), len);
    match text {
        [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..] => (Err(&m::COMPOUND_ASSIGNMENT), 2),
        [b'-', b'>', ..] => (Err(&m::ARROW), 2),
        [b'<', b'<', ..] | [b'>', b'>', ..] => (Err(&m::BITWISE), 2),
        [b'^' | b'~', ..] => (Err(&m::BITWISE), 1),
        [b'&', b'&', ..] | [b'|', b'|', ..] => (Err(&m::SYMBOLIC_LOGIC), 2),
        [b'.', b'.', b'=', ..] => operator(Op::RangeInclusive, 3),
        [b'.', b'.', ..] => operator(Op::Range, 2),
        [b'.', b'*', ..] => (Ok(DotStar), 2),
        [b'=', b'>', ..] => (Ok(FatArrow), 2),
        [b'=', b'=', ..] => operator(Op::Equal, 2),
        [b'!', b'=', ..] => operator(Op::NotEqual, 2),
        [b'<', b'=', ..] => operator(Op::LessOrEqual, 2),
        [b'>', b'=', ..] => operator(Op::GreaterOrEqual, 2),
        [b'<', ..] => operator(Op::Less, 1),
        [b'>', ..] => operator(Op::Greater, 1),
        [b'+', ..] => operator(Op::Add, 1),
        [b'-', ..] => operator(Op::Subtract, 1),
        [b'*', ..] => operator(Op::Multiply, 1),
        [b'/', ..] => operator(Op::Divide, 1),
        [b'%', ..] => operator(Op::Remainder, 1),
        [b'&', ..] => operator(Op::BitAnd, 1),
        [b'|', ..] => operator(Op::BitOr, 1),
        [b'!', ..] => (Ok(Bang), 1),
        [b'?', ..] => (Ok(Question), 1),
        [b'@', ..] => (Ok(At), 1),
        [b'=', ..] => (Ok(Equals), 1),
        [b'.', ..] => (Ok(Dot), 1),
        [b'(', ..] => (Ok(LeftParen), 1),
        [b')', ..] => (Ok(RightParen), 1),
        [b'[', ..] => (Ok(LeftBracket), 1),
        [b']', ..] => (Ok(RightBracket), 1),
        [b'}', ..] => (Ok(RightBrace), 1),
        [b',', ..] => (Ok(Comma), 1),
        [b':', ..] => (Ok(Colon), 1),
        [b';', ..] => (Ok(Semicolon), 1),
        _ => (Err(&m::UNKNOWN_CHARACTER), 1),
    }
}
