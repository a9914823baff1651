//! Recognises what other languages write. Most of their keywords are plain names in Catalyst, so
//! each test matches only tokens that could not be right.

use super::messages as m;
use crate::misspelt::{self, CONST, FOR, IF, RETURN, VAR, WHILE};
use crate::parser::Parser;
use crate::token::TokenKind::*;
use crate::{Node, NodeId};

/// Words that start a statement in other languages are plain names here. Two names in a row are
/// always an error, and these have a better message than that the statement lacks its end.
pub(super) fn reject_foreign_keyword(p: &mut Parser<'_>) {
    let wording = match p.token_text() {
        "match" | "switch" => &m::NO_MATCH,
        "let" => &m::NO_LET,
        "type" => &m::NO_TYPE,
        "func" | "fun" | "function" | "def" => &m::FUNCTION_KEYWORD,
        "errdefer" => &m::NO_ERRDEFER,
        _ => return reject_misspelt_keyword(p),
    };
    if p.peek(1) == Identifier && p.next_on_line().is_some() {
        p.fail(p.token_range(), wording);
    }
}

/// `retrun 0`
fn reject_misspelt_keyword(p: &mut Parser<'_>) {
    if matches!(p.peek(1), Identifier | Int | Float | String | True | False | Null)
        && p.next_on_line().is_some()
        && let Some(wording) =
            misspelt::nearest(p.token_text(), &[CONST, FOR, IF, RETURN, VAR, WHILE])
    {
        p.fail(p.token_range(), wording);
    }
}

/// For a token that follows a whole statement on its line.
pub(super) fn reject_rest_of_line(p: &mut Parser<'_>, statement: NodeId) {
    let is_name = matches!(p.get(statement), Node::Name(_));
    let (range, wording) = match (p.current(), p.peek(1)) {
        (Equals, _) => (p.token_range(), &m::CHAINED_ASSIGNMENT),
        (Question, _) => (p.token_range(), &m::POSTFIX_QUESTION),
        (Colon, Colon) => (p.token_range(), &m::DOUBLE_COLON),
        // `count: i32 = 0`, `i32 count = 0`
        (Colon, _) | (Identifier, Equals) if is_name => {
            (p.range_of(statement), &m::MISSING_DECLARATION_KEYWORD)
        }
        (ReservedWord | As, _) => (p.token_range(), &m::RESERVED_WORD),
        _ => (p.gap(), &m::MISSING_END),
    };
    p.fail(range, wording);
}

/// `elif` is a plain name, but none can follow a branch on its line, nor precede another name.
pub(super) fn at_else_if(p: &Parser<'_>) -> bool {
    p.at(Identifier)
        && matches!(p.token_text(), "elif" | "elsif" | "elseif")
        && (!p.at_line_start() || (p.peek(1) == Identifier && p.next_on_line().is_some()))
}

/// `loop` is a plain name, but one that is followed by a body was meant as a keyword.
pub(super) fn at_endless_loop(p: &Parser<'_>) -> bool {
    let has_body = p.peek(1) == Hole || (p.peek(1) == LeftBrace && p.peek(2) != Dot);
    has_body && p.token_text() == "loop" && !p.context.before_body && p.next_on_line().is_some()
}

/// `= { x: i32 }`, `= { .x = 1 }`
pub(super) fn at_untyped_fields(p: &Parser<'_>) -> bool {
    let is_initialiser = p.previous().is_some_and(|token| token.kind == Equals);
    (is_initialiser && p.peek(1) == Identifier && p.peek(2) == Colon)
        || (p.peek(1) == Dot && p.peek(3) == Equals)
}
