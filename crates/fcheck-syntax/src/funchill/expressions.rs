//! FunChill's operators, calls and operands.

use super::control::{conditional, conditional_loop, for_loop};
use super::statements::block;
use super::{habits, messages as m};
use crate::parser::{Context, Mark, Parser};
use crate::token::TokenKind::*;
use crate::{BinaryOp as Op, Literal, Node, NodeId, NodeList, UnaryOp};

pub(super) fn expression(p: &mut Parser<'_>) -> NodeId {
    p.nested(|p| match p.current() {
        If | Unless => conditional(p),
        While | Until | Do => conditional_loop(p),
        For => for_loop(p),
        _ => binary(p, 0),
    })
}

fn precedence(op: Op) -> u8 {
    match op {
        Op::Multiply | Op::Divide | Op::Remainder => 6,
        Op::Add | Op::Subtract => 5,
        Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual => 4,
        Op::Equal | Op::NotEqual => 3,
        Op::And => 2,
        _ => 1,
    }
}

// a + b * c
fn binary(p: &mut Parser<'_>, looser: u8) -> NodeId {
    let start = p.mark();
    let mut lhs = unary(p);
    while let Some(op) = operator(p).filter(|&op| precedence(op) > looser) {
        if p.eat(LineBreak) {
            p.error(p.token_range(), &m::OPERATOR_ON_NEW_LINE);
        } else if p.at(Identifier) {
            p.error(p.token_range(), if op == Op::And { &m::WORD_AND } else { &m::WORD_OR });
        } else if let Some(both) = p.at_increment() {
            p.fail(both, &m::INCREMENT);
        }
        p.bump();
        let rhs = p.nested(|p| binary(p, precedence(op)));
        p.chain_link();
        lhs = p.node(start, Node::Binary { op, lhs, rhs });
    }
    if p.at(Identifier) && p.token_text() == "as" {
        p.fail(p.token_range(), &m::CONVERSION);
    }
    lhs
}

/// The infix operator that comes next. One that starts a line, where it cannot start a statement,
/// is read as its author meant it, so that the line before is not blamed for ending early.
fn operator(p: &Parser<'_>) -> Option<Op> {
    match (p.current(), p.peek(1)) {
        (Operator(op), _) => Some(op),
        (LineBreak, Operator(Op::Add | Op::Subtract)) if !p.context.in_brackets => None,
        (LineBreak, Operator(op)) => Some(op),
        (Identifier, _) => habits::word_operator(p),
        _ => None,
    }
}

// -a    +a    !a    f(a)
fn unary(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let op = match p.current() {
        Operator(Op::Subtract) => UnaryOp::Negate,
        Operator(Op::Add) => UnaryOp::Plus,
        Bang => UnaryOp::Not,
        Identifier if habits::at_word_not(p) => {
            p.error(p.token_range(), &m::WORD_NOT);
            UnaryOp::Not
        }
        _ => {
            let mut callee = primary(p);
            while p.at(LeftParen) {
                let args = parenthesized_list(p, expression);
                p.chain_link();
                callee = p.node(start, Node::Apply { callee, args });
            }
            return callee;
        }
    };
    p.bump();
    let operand = p.nested(unary);
    p.node(start, Node::Unary { op, operand })
}

fn primary(p: &mut Parser<'_>) -> NodeId {
    match p.current() {
        Identifier => return p.name(Node::Name),
        Int => return p.leaf(Node::Literal(Literal::Int)),
        True | False => return p.leaf(Node::Literal(Literal::Bool(p.at(True)))),
        LeftBrace | Hole => return block(p),
        If | Unless | While | Until | Do | For => {
            let start = p.mark();
            let operand = expression(p);
            p.error(p.range_from(start), &m::CONDITIONAL_AS_OPERAND);
            return operand;
        }
        Main => p.fail(p.token_range(), &m::MAIN_AS_NAME),
        LeftParen => {
            let open = p.mark();
            p.bump();
            let inner = p.within(Context::IN_BRACKETS, expression);
            close_paren(p, open);
            return inner;
        }
        Fn => p.fail(p.token_range(), &m::NESTED_FUNCTION),
        Return => p.fail(p.token_range(), &m::STATEMENT_AS_VALUE),
        End | LineBreak | Semicolon | Comma | RightParen | RightBrace if p.previous().is_some() => {
            p.fail(p.gap(), &m::MISSING_EXPRESSION)
        }
        _ => p.fail(p.token_range(), &m::NOT_AN_EXPRESSION),
    }
    p.missing()
}

// (a, b)    (a, b,)    (, a)
pub(super) fn parenthesized_list(
    p: &mut Parser<'_>,
    item: fn(&mut Parser<'_>) -> NodeId,
) -> NodeList {
    let open = p.mark();
    p.bump();
    let list = p.open_list();
    p.eat(Comma);
    let mut has_more = !p.at(RightParen);
    while has_more {
        let node = p.within(Context::IN_BRACKETS, item);
        p.push(node);
        has_more = p.eat(Comma) && !p.at(RightParen);
    }
    let next = if p.at(LineBreak) { p.peek(1) } else { p.current() };
    match next {
        Identifier | Int | True | False if !p.has_failed() && p.is_closed(open) => {
            p.fail(p.gap(), &m::MISSING_COMMA);
        }
        Semicolon if p.is_closed(open) => p.fail(p.token_range(), &m::SEMICOLON_IN_LIST),
        RightParen if p.at(LineBreak) => {
            p.error(p.gap(), &m::CLOSER_WITHOUT_COMMA);
            p.bump();
        }
        _ => {}
    }
    close_paren(p, open);
    p.close_list(list)
}

pub(super) fn close_paren(p: &mut Parser<'_>, open: Mark) {
    if p.at(Equals) {
        p.fail(p.token_range(), &m::ASSIGNMENT_AS_VALUE);
    }
    let is_too_late = p.at(LineBreak) && p.is_closed(open);
    let wording = if is_too_late { &m::CLOSER_ON_NEW_LINE } else { &m::MISSING_PAREN };
    p.expect_closer(open, RightParen, wording);
}
