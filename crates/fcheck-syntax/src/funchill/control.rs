//! FunChill's conditionals and loops.

use super::expressions::{close_paren, expression, parenthesized_list};
use super::functions::typed_name;
use super::{habits, messages as m};
use crate::parser::{Context, Parser};
use crate::token::TokenKind::{self, *};
use crate::{BinaryOp as Op, LoopKind, Node, NodeId, UnaryOp};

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
    if !p.eat(LeftParen) {
        return bare_condition(p);
    }
    let condition = p.within(Context::IN_BRACKETS, expression);
    if !eat_continuation(p, RightParen) {
        close_paren(p, open);
    }
    if matches!(p.current(), Operator(op) if !matches!(op, Op::Add | Op::Subtract)) {
        p.fail(p.token_range(), &m::OPERATOR_AFTER_CONDITION);
    }
    condition
}

/// `if a > 1 {`. Where a block follows, there is no doubt where the condition ends.
fn bare_condition(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let gap = p.gap();
    if !matches!(p.current(), Identifier | Int | True | False | Bang) {
        p.fail(gap, &m::MISSING_CONDITION);
    }
    let condition = expression(p);
    if matches!(p.current(), LeftBrace | Hole) {
        p.error(p.range_from(start), &m::BARE_CONDITION);
    } else {
        p.fail(gap, &m::MISSING_CONDITION);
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
    let otherwise = if habits::at_else_if(p) {
        p.eat(LineBreak);
        p.error(p.token_range(), &m::ELSE_IF);
        Some(p.nested(conditional))
    } else {
        eat_continuation(p, Else).then(|| part(p))
    };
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

// for i32 i in (0, n) a    for i32 i in (0, n, 2) a
pub(super) fn for_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    p.eat(LineBreak);
    let open = p.mark();
    let is_parenthesized = p.eat(LeftParen);
    if p.at(Semicolon) || p.peek(1) == Equals || p.peek(2) == Equals {
        p.fail(p.range_from(start), &m::C_STYLE_FOR);
    } else if p.at(Identifier) && p.peek(1) == ReservedWord {
        p.fail(p.token_range(), &m::UNTYPED_LOOP_VARIABLE);
    }
    let variable = typed_name(p);
    let bindings = p.list_of(&[variable]);
    p.eat(LineBreak);
    p.expect(ReservedWord, &m::MISSING_IN);
    p.eat(LineBreak);
    let range = p.mark();
    if !p.at(LeftParen) {
        p.fail(p.token_range(), &m::MISSING_RANGE);
    }
    let values = parenthesized_list(p, expression);
    if !matches!(values.len(), 2 | 3) {
        p.error(p.range_from(range), &m::MISSING_RANGE);
    }
    let iterable = p.node(range, Node::Array(values));
    if is_parenthesized {
        close_paren(p, open);
        p.error(p.range_from(open), &m::PARENTHESIZED_FOR);
    }
    let mut body = part(p);
    // Unlike the other loops' bodies it may have any type, as a statement may.
    if !matches!(p.get(body), Node::Block { .. } | Node::Hole(_)) {
        let statements = p.list_of(&[body]);
        body = p.node_at(p.range_of(body), Node::Block { statements, semicolon: None });
    }
    p.node(start, Node::For { bindings, iterable, body })
}
