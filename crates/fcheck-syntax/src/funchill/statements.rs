//! FunChill's blocks and statements.

use text_size::TextSize;

use super::expressions::expression;
use super::functions::typed_name;
use super::{habits, messages as m};
use crate::parser::{Parser, Recovery};
use crate::token::TokenKind::*;
use crate::{BinaryOp as Op, Node, NodeId};

const IN_BLOCK: Recovery =
    Recovery { ends_here: |p| p.at(RightBrace) || (at_end(p) && p.peek(1) != Else), block };

pub(super) fn block(p: &mut Parser<'_>) -> NodeId {
    p.block(statements)
}

fn at_end(p: &Parser<'_>) -> bool {
    matches!(p.current(), Semicolon | LineBreak)
}

pub(super) fn statements(p: &mut Parser<'_>) -> Option<TextSize> {
    while !matches!(p.current(), End | RightBrace) {
        if p.at(Semicolon) {
            p.error(p.token_range(), &m::EMPTY_STATEMENT);
            p.bump();
            continue;
        }
        let start = p.mark();
        let mut node = statement(p);
        expect_end(p, node);
        if p.has_failed() {
            node = p.recover(start, node, &IN_BLOCK);
        }
        if at_end(p) {
            p.bump();
        }
        p.push(node);
    }
    None
}

fn expect_end(p: &mut Parser<'_>, statement: NodeId) {
    let (range, wording) = match (p.current(), p.get(statement)) {
        (Semicolon | LineBreak, _) => return,
        (RightBrace | End, _) if p.lacks_closing_brace() => {
            return p.error(p.gap(), &m::UNCLOSED_BRACE);
        }
        (RightBrace | End, _) => return p.error(p.gap(), &m::LAST_STATEMENT_END),
        (
            Equals,
            Node::Literal(_) | Node::Apply { .. } | Node::Binary { .. } | Node::Unary { .. },
        ) => (p.token_range(), &m::NOT_A_VARIABLE),
        (Equals, Node::Let { .. } | Node::Assign { .. } | Node::Return(_)) => {
            (p.token_range(), &m::ASSIGNMENT_AS_VALUE)
        }
        (Equals, _) => (p.token_range(), &m::STATEMENT_AS_VALUE),
        (Comma, Node::Let { .. }) => (p.token_range(), &m::SEVERAL_VARIABLES),
        (RightParen, _) => (p.token_range(), &m::STRAY_PAREN),
        _ => (p.gap(), &m::MISSING_END),
    };
    p.fail(range, wording);
}

// return a    i32 a = 1    a = 1    f(a)
fn statement(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let node = match (p.current(), p.peek(1)) {
        (Return, next) => {
            p.bump();
            Node::Return(
                (!matches!(next, Semicolon | LineBreak | RightBrace | End)).then(|| expression(p)),
            )
        }
        (Identifier, _) if let Some(wording) = habits::at_statement(p) => {
            p.fail(p.token_range(), wording);
            Node::Missing
        }
        // In `i32 if = 1`, a keyword was meant as the name.
        (Identifier, next)
            if next != Identifier
                && next != Equals
                && p.peek(2) == Equals
                && p.next_on_line()
                    .is_some_and(|word| p.text_at(word).starts_with(char::is_alphabetic)) =>
        {
            return typed_name(p);
        }
        (Identifier, Identifier | Colon | Main) | (LeftParen, RightParen) => {
            let binding = typed_name(p);
            Node::Let {
                binding,
                value: p.eat(Equals).then(|| expression(p)),
                constant: false,
                exported: false,
            }
        }
        (Identifier, Equals) => {
            let target = p.name(Node::Name);
            p.bump();
            Node::Assign { op: None, target, value: expression(p) }
        }
        (Else, _) => {
            p.fail(p.token_range(), &m::STRAY_ELSE);
            Node::Missing
        }
        (Operator(op), _) if !matches!(op, Op::Add | Op::Subtract) => {
            p.fail(p.token_range(), &m::LEADING_OPERATOR);
            Node::Missing
        }
        _ => return expression(p),
    };
    p.node(start, node)
}
