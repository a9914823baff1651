//! FunChill's conditionals and loops.

use super::expressions::{IN_PARENS, close_paren, expression, parenthesized_list};
use super::functions::typed_name;
use super::messages as m;
use crate::parser::Parser;
use crate::token::TokenKind::{self, *};
use crate::{LoopKind, Node, NodeId, UnaryOp};

/// Takes one of these keywords, which may start the next line.
fn eat_continuation(p: &mut Parser<'_>, keyword: TokenKind) -> bool {
    if p.at(LineBreak) && p.peek(1) == keyword {
        p.bump();
    }
    p.eat(keyword)
}

/// Line breaks between the parts of a conditional or a loop are skipped.
fn part(p: &mut Parser<'_>) -> NodeId {
    p.eat(LineBreak);
    expression(p)
}

// (a)
fn condition(p: &mut Parser<'_>) -> NodeId {
    p.eat(LineBreak);
    let open = p.mark();
    p.expect(LeftParen, &m::MISSING_CONDITION);
    let condition = p.within(IN_PARENS, expression);
    if !eat_continuation(p, RightParen) {
        close_paren(p, open);
    }
    condition
}

// if (a) b else c    unless (a) b
pub(super) fn conditional(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let is_negated = p.at(Unless);
    p.bump();
    let mut condition = condition(p);
    if is_negated {
        condition =
            p.node_at(p.range_of(condition), Node::Unary { op: UnaryOp::Not, operand: condition });
    }
    let then = part(p);
    let otherwise = eat_continuation(p, Else).then(|| part(p));
    p.node(start, Node::If { condition, then, otherwise })
}

// while (a) b    until (a) b    do b while (a)    do b until (a)
pub(super) fn conditional_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let first_body = p.eat(Do).then(|| part(p));
    let until = eat_continuation(p, Until);
    if !until && !eat_continuation(p, While) {
        p.fail(p.gap(), &m::MISSING_WHILE);
    }
    let condition = Some(condition(p));
    let kind = LoopKind { body_first: first_body.is_some(), until };
    let body = first_body.unwrap_or_else(|| part(p));
    p.node(start, Node::Loop { kind, condition, body })
}

// for i32 i in (0, n) a    for (i32 i in (0, n)) a
pub(super) fn for_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    p.eat(LineBreak);
    let open = p.mark();
    let is_parenthesized = p.eat(LeftParen);
    if p.at(Identifier) && p.peek(1) == ReservedWord {
        p.fail(p.token_range(), &m::UNTYPED_LOOP_VARIABLE);
    }
    let variable = typed_name(p);
    let bindings = p.list_of(&[variable]);
    p.eat(LineBreak);
    p.expect(ReservedWord, &m::MISSING_IN);
    p.eat(LineBreak);
    let range = p.mark();
    if !p.at(LeftParen) {
        p.fail(p.gap(), &m::MISSING_RANGE);
    }
    let values = parenthesized_list(p, expression);
    if !matches!(values.len(), 2 | 3) {
        p.error(p.range_from(range), &m::MISSING_RANGE);
    }
    let iterable = p.node(range, Node::Array(values));
    if is_parenthesized {
        close_paren(p, open);
    }
    let mut body = part(p);
    // Unlike the other loops' bodies it may have any type, as a statement may.
    if !matches!(p.get(body), Node::Block { .. } | Node::Hole(_)) {
        let statements = p.list_of(&[body]);
        body = p.node_at(p.range_of(body), Node::Block { statements, semicolon: None });
    }
    p.node(start, Node::For { bindings, iterable, body })
}
