//! Recognises habits from other languages in a token that cannot follow an expression.

use super::messages as m;
use crate::parser::Parser;
use crate::token::TokenKind::*;

/// Fails with a hint, and returns true, if there is one.
#[cold]
pub(super) fn after_expression(p: &mut Parser<'_>) -> bool {
    let (previous, here) = (p.previous().map_or(p.gap(), |token| token.range), p.token_range());
    let (range, wording) = match (p.text_at(previous), p.current()) {
        (_, As) => (here, &m::CAST),
        (_, Colon) if p.peek(1) == Dot => (here, &m::FORMAT_SPECIFIER),
        (_, Colon) => (here, &m::COLON),
        (_, Equals) => (here, &m::CHAINED_ASSIGNMENT),
        (_, FatArrow) => (here, &m::ARROW_FUNCTION),
        (_, Identifier) if matches!(p.token_text(), "and" | "or") => (here, &m::WORD_OPERATOR),
        ("not", Identifier | True | False) => (previous, &m::WORD_OPERATOR),
        ("function" | "def" | "func" | "fun", Identifier) => (previous, &m::FUNCTION_KEYWORD),
        ("lambda", Identifier) => (previous, &m::LAMBDA),
        ("local" | "val" | "auto" | "int" | "float" | "bool" | "string", Identifier) => {
            (previous, &m::DECLARATION_KEYWORD)
        }
        ("elif" | "elseif" | "elsif", _) => (previous, &m::ELSE_IF),
        ("pub", Fn) => (previous, &m::PUB),
        ("typeof", _) => (previous, &m::TYPEOF),
        ("finally", LeftBrace | Hole) => (previous, &m::FINALLY),
        ("f", String) if previous.end() == here.start() => (previous, &m::FORMAT_STRING),
        (_, Identifier) if p.token_text() == "from" && p.peek(1) == String => {
            (here, &m::IMPORT_FROM)
        }
        ("from", Identifier) if p.peek(1) == Import => (previous, &m::IMPORT_FROM),
        _ => return false,
    };
    p.fail(range, wording);
    true
}
