//! Recognises what other languages write. Their keywords are plain names in FunChill, so each test
//! matches only tokens that could not be right.

use super::messages as m;
use crate::BinaryOp;
use crate::error::Wording;
use crate::misspelt::{self, FOR, IF, RETURN, UNLESS, UNTIL, WHILE};
use crate::parser::Parser;
use crate::token::TokenKind::*;

/// What to say of a token at the top level that starts no function.
pub(super) fn at_top_level(p: &Parser<'_>) -> &'static Wording {
    match (p.token_text(), p.peek(1), p.peek(2)) {
        ("fn" | "func" | "function" | "def", ..) => &m::FUNCTION_KEYWORD,
        (_, Identifier, LeftParen) => &m::RESULT_BEFORE_NAME,
        (_, LeftParen, _) => &m::MISSING_FUN,
        (_, Identifier, Equals | Identifier) => &m::GLOBAL_VARIABLE,
        _ => &m::NOT_A_FUNCTION,
    }
}

/// For a statement that starts with a name.
pub(super) fn at_statement(p: &Parser<'_>) -> Option<&'static Wording> {
    match (p.token_text(), p.peek(1), p.peek(2)) {
        ("let" | "var" | "val" | "const" | "mut", Identifier, Identifier | Colon) => {
            Some(&m::DECLARATION_KEYWORD)
        }
        ("loop", LeftBrace | Hole, _) => Some(&m::NO_LOOP),
        ("match" | "switch", Identifier, LeftBrace | Hole) => Some(&m::NO_MATCH),
        ("match" | "switch", ..) if is_header_with_block(p, 1) => Some(&m::NO_MATCH),
        (word, LeftParen, _) if is_header_with_block(p, 1) => {
            misspelt::nearest(word, &[IF, UNLESS, UNTIL, WHILE])
        }
        (word, Identifier, Identifier) => misspelt::nearest(word, &[FOR]),
        // `retrun total` would declare a variable, of a type that does not exist.
        (word, Identifier | Int | True | False | Bang, _) => misspelt::nearest(word, &[RETURN]),
        _ => None,
    }
}

/// `count: i32`, `count i32`
pub(super) fn at_name_before_type(p: &Parser<'_>) -> bool {
    let is_type =
        |word| matches!(word, "bool" | "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64");
    p.at(Identifier)
        && (p.peek(1) == Colon || (is_type(p.peek_text(1)) && !is_type(p.token_text())))
}

/// After a conditional's first arm: `elif (a) {`.
pub(super) fn at_else_if(p: &Parser<'_>) -> bool {
    let ahead = usize::from(p.at(LineBreak));
    !p.has_failed()
        && matches!(p.peek_text(ahead), "elif" | "elsif" | "elseif")
        && (ahead == 0 || is_header_with_block(p, ahead + 1))
}

/// After an operand: `and`, `or`. In `if (a) and(b)` the name follows a condition, and no operand.
pub(super) fn word_operator(p: &Parser<'_>) -> Option<BinaryOp> {
    match p.token_text() {
        "and" => Some(BinaryOp::And),
        "or" => Some(BinaryOp::Or),
        _ => None,
    }
}

/// `not ready`
pub(super) fn at_word_not(p: &Parser<'_>) -> bool {
    p.token_text() == "not" && matches!(p.peek(1), Identifier | True | False)
}

/// Do parentheses start this many tokens ahead, with a block after them on the same line?
fn is_header_with_block(p: &Parser<'_>, mut ahead: usize) -> bool {
    /// Keeps a long run of open parentheses linear.
    const LOOKAHEAD: usize = 64;
    let mut depth = 0;
    while ahead < LOOKAHEAD {
        match p.peek(ahead) {
            LeftParen => depth += 1,
            _ if depth == 0 => return false,
            RightParen if depth == 1 => return matches!(p.peek(ahead + 1), LeftBrace | Hole),
            RightParen => depth -= 1,
            _ => {}
        }
        ahead += 1;
    }
    false
}
