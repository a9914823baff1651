//! Catalyst's branches, loops and jumps.

use super::{BEFORE_BODY, continues, value};
use crate::catalyst::declarations::{block, pattern};
use crate::catalyst::{habits, messages as m};
use crate::parser::Parser;
use crate::token::TokenKind::*;
use crate::{LoopKind, Node, NodeId};

// return a    break    continue
pub(super) fn jump(p: &mut Parser<'_>) -> NodeId {
    let (start, keyword) = (p.mark(), p.current());
    p.bump();
    let has_value = !p.at_line_start()
        && !matches!(p.current(), End | Semicolon | Comma | RightParen | RightBracket | RightBrace);
    if has_value && keyword != Return {
        p.fail(p.token_range(), &m::JUMP_VALUE);
    }
    let node = match keyword {
        Return => Node::Return(has_value.then(|| value(p))),
        Break => Node::Break(None),
        _ => Node::Continue,
    };
    p.node(start, node)
}

fn before_body(p: &mut Parser<'_>) -> NodeId {
    let value = p.within(BEFORE_BODY, value);
    if p.at(As) {
        p.fail(p.token_range(), &m::CONVERSION);
    } else if p.at(Equals) {
        p.fail(p.token_range(), &m::ASSIGNMENT_AS_CONDITION);
    }
    value
}

// a    const a = b
fn condition(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let constant = p.at(Const);
    if p.token_text() == "let" && p.peek(1) == Identifier {
        p.fail(p.token_range(), &m::IF_LET);
    }
    if !p.eat(Const) && !p.eat(Var) {
        return before_body(p);
    }
    let binding = pattern(p, Node::Binding);
    p.expect(Equals, &m::MISSING_EQUALS);
    let value = before_body(p);
    p.node(start, Node::Capture { binding, value, constant })
}

// if a { } else if b { } else { }
pub(super) fn if_else(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let condition = condition(p);
    let then = block(p);
    if p.at(Else) && !continues(p) {
        p.error(p.token_range(), &m::ELSE_ON_NEW_LINE);
    }
    let otherwise = if habits::at_else_if(p) {
        p.error(p.token_range(), &m::ELSE_IF);
        Some(p.nested(if_else))
    } else {
        p.eat(Else).then(|| if p.at(If) { p.nested(if_else) } else { block(p) })
    };
    p.node(start, Node::If { condition, then, otherwise })
}

// while a { }    while const a = b { }    for var a in b { }
pub(super) fn loop_expression(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let kind = LoopKind { body_first: false, until: false };
    let node = if p.at(Identifier) {
        p.error(p.token_range(), &m::NO_LOOP);
        p.bump();
        Node::Loop { kind, condition: None, body: block(p) }
    } else if p.eat(While) {
        if p.at(Var) {
            p.error(p.token_range(), &m::WHILE_VAR);
        }
        let condition = Some(condition(p));
        Node::Loop { kind, condition, body: block(p) }
    } else {
        p.bump();
        if p.at(LeftParen) {
            p.fail(p.token_range(), &m::PARENTHESIZED_FOR);
        }
        p.eat(Var);
        let binding = pattern(p, Node::Binding);
        let bindings = p.list_of(&[binding]);
        if p.token_text() != "in" || !p.eat(ReservedWord) {
            p.fail(p.gap(), &m::MISSING_IN);
        }
        let iterable = before_body(p);
        Node::For { bindings, iterable, body: block(p) }
    };
    p.node(start, node)
}
