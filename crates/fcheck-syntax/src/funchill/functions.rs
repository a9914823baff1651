//! FunChill's top level: functions, and the types and names in their headers.

use text_size::TextSize;

use super::expressions::parenthesized_list;
use super::statements::{block, statements};
use super::{habits, messages as m};
use crate::parser::{Parser, Recovery, Statements};
use crate::token::TokenKind::*;
use crate::{Literal, Node, NodeId, Tree, TypedFunction};

const IN_FILE: Recovery = Recovery {
    ends_here: |p| p.at(RightBrace) || (at_function(p) && (p.at(Fn) || p.at_line_start())),
    block,
};

pub(super) fn root(p: Parser<'_>) -> Tree {
    let items: Statements = if p.is_top_level() { functions } else { statements };
    p.root(items, block)
}

fn at_function(p: &Parser<'_>) -> bool {
    matches!(p.current(), Fn | Main)
}

fn functions(p: &mut Parser<'_>) -> Option<TextSize> {
    let overrun = p.next_overrun();
    while !matches!(p.current(), End | RightBrace) {
        if let Some(skipped) = p.skip_overrun(&overrun, block) {
            p.push(skipped);
            continue;
        }
        let start = p.mark();
        if p.at(Semicolon) {
            p.error(p.token_range(), &m::SEMICOLON_AFTER_FUNCTION);
            p.bump();
            continue;
        }
        if p.peek(1) == Main && (p.at(Fn) || (p.at(Identifier) && p.next_on_line().is_some())) {
            p.error(p.token_range(), &m::WORD_BEFORE_MAIN);
            p.bump();
        } else if !at_function(p) {
            p.fail(p.token_range(), habits::at_top_level(p));
        }
        let mut node = function(p);
        if p.has_failed() {
            node = p.recover(start, node, &IN_FILE);
        }
        p.push(node);
    }
    None
}

// fun name(i32 a, bool b): i32 { }    main { }
fn function(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let binding = if p.at(Main) {
        p.name(Node::Binding)
    } else {
        p.bump();
        if p.at(Identifier) && p.peek(1) == Identifier && p.peek(2) == LeftParen {
            p.fail(p.token_range(), &m::RESULT_BEFORE_NAME);
        }
        p.identifier(Node::Binding)
    };
    let signature = p.mark();
    let params = if p.at(LeftParen) { parenthesized_list(p, parameter) } else { p.list_of(&[]) };
    if p.at(Identifier) && matches!(p.peek(1), LeftBrace | Hole) {
        p.fail(p.gap(), &m::RESULT_WITHOUT_COLON);
    }
    let result = result(p);
    let body = p.nested(block);
    if p.has_failed() {
        return p.missing();
    }
    let function = TypedFunction {
        name: p.range_of(binding),
        params,
        result: Some(result),
        guard: None,
        body: Some(body),
        is_public: true,
        is_comptime: false,
    };
    let value = Some(p.typed_function(signature, Node::TypedFunction, function));
    p.node(start, Node::Let { binding, value, constant: true, exported: true })
}

// : i32    : ()
fn result(p: &mut Parser<'_>) -> NodeId {
    let is_written = p.eat(Colon);
    if is_written && !at_unit(p) {
        return type_name(p);
    }
    let start = p.mark();
    if is_written {
        p.bump();
        p.bump();
    }
    p.node(start, Node::Literal(Literal::Unit))
}

fn parameter(p: &mut Parser<'_>) -> NodeId {
    if p.at(Identifier) && matches!(p.peek(1), Comma | RightParen) {
        p.fail(p.token_range(), &m::INCOMPLETE_PARAMETER);
    }
    typed_name(p)
}

fn at_unit(p: &Parser<'_>) -> bool {
    p.at(LeftParen) && p.peek(1) == RightParen
}

fn type_name(p: &mut Parser<'_>) -> NodeId {
    match p.current() {
        Identifier => return p.name(Node::Name),
        _ if at_unit(p) => p.fail(p.token_range(), &m::UNIT_TYPE),
        _ => p.fail(p.gap(), &m::MISSING_TYPE),
    }
    p.missing()
}

// i32 a
pub(super) fn typed_name(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    if habits::at_name_before_type(p) {
        p.fail(p.token_range(), &m::NAME_BEFORE_TYPE);
    }
    let ty = type_name(p);
    let target = p.identifier(Node::Binding);
    p.node(start, Node::Annotated { target, ty, default: None, is_comptime: false })
}
