//! FunChill's top level: functions, and the types and names in their headers.

use text_size::TextSize;

use super::expressions::parenthesized_list;
use super::messages as m;
use super::statements::{block, statements};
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
    p.at(Fn) || (p.at(Identifier) && p.token_text() == "main")
}

fn functions(p: &mut Parser<'_>) -> Option<TextSize> {
    let overrun = p.next_overrun();
    while !matches!(p.current(), End | RightBrace) {
        if let Some(skipped) = p.skip_overrun(&overrun, block) {
            p.push(skipped);
            continue;
        }
        let start = p.mark();
        if !at_function(p) {
            let is_foreign = matches!(p.token_text(), "fn" | "func" | "function" | "def");
            p.fail(
                p.token_range(),
                if is_foreign { &m::FUNCTION_KEYWORD } else { &m::NOT_A_FUNCTION },
            );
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
    p.eat(Fn);
    let binding = p.identifier(Node::Binding);
    let signature = p.mark();
    let params = if p.at(LeftParen) { parenthesized_list(p, typed_name) } else { p.list_of(&[]) };
    if p.at(Identifier) && matches!(p.peek(1), LeftBrace | Hole) && !at_function(p) {
        p.fail(p.gap(), &m::RESULT_WITHOUT_COLON);
    }
    let result = match p.eat(Colon) {
        true if !at_unit(p) => type_name(p),
        has_result => {
            let unit = p.mark();
            (0..if has_result { 2 } else { 0 }).for_each(|_| p.bump());
            p.node(unit, Node::Literal(Literal::Unit))
        }
    };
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
    let ty = type_name(p);
    let target = p.identifier(Node::Binding);
    p.node(start, Node::Annotated { target, ty, default: None, is_comptime: false })
}
