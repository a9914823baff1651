//! `switch`, whose cases must be literals in an order that the engine can index.

use rustc_hash::FxHashSet;

use super::expressions::{alternative, expression};
use super::lexer::int_value;
use super::messages as m;
use super::statements::{block, condition, embedded_statement, ends_in_block};
use crate::parser::{Parser, Recovery};
use crate::token::TokenKind::*;
use crate::{BinaryOp as Op, Literal, Node, NodeId, UnaryOp, with_stack};

const RECOVERY: Recovery =
    Recovery { ends_here: |p| matches!(p.current(), Comma | RightBrace), block };

/// What the cases so far rule out for the later ones.
#[derive(Default)]
struct Seen {
    default: bool,
    range: bool,
}

// switch a { 1 | 2 => b, 3..9 if c => { } _ => d }
pub(super) fn switch(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let subject = expression(p);
    let open = p.mark();
    p.unopened_blocks += u32::from(!p.has_failed() && !matches!(p.current(), LeftBrace | Hole));
    p.expect(LeftBrace, &m::MISSING_CASES);
    let list = p.open_list();
    let mut seen = Seen::default();
    while !matches!(p.current(), RightBrace | End) && (!p.at(Semicolon) || p.is_closed(open)) {
        let arm_start = p.mark();
        let mut node = arm(p, &mut seen);
        if p.has_failed() && p.is_closed(open) {
            node = p.recover(arm_start, node, &RECOVERY);
        }
        p.eat(Comma);
        p.push(node);
    }
    let arms = p.close_list(list);
    p.expect_closer(open, RightBrace, &m::UNCLOSED_BRACE);
    p.node(start, Node::Switch { subject, arms })
}

fn arm(p: &mut Parser<'_>, seen: &mut Seen) -> NodeId {
    let start = p.mark();
    if std::mem::take(&mut seen.default) {
        p.error(p.token_range(), &m::CASE_AFTER_DEFAULT);
    }
    let is_default = p.eat(Underscore);
    seen.default = is_default;
    if is_default && p.at(If) {
        p.error(p.token_range(), &m::GUARDED_DEFAULT);
        seen.default = false;
    }
    if !is_default {
        pattern(p, seen);
        while p.eat(Operator(Op::BitOr)) {
            pattern(p, seen);
        }
    }
    let guard = p.eat(If).then(|| condition(p));
    p.expect(FatArrow, &m::MISSING_ARROW);
    let needs_comma = !ends_in_block(p.current());
    let body = embedded_statement(p);
    if needs_comma && !matches!(p.current(), Comma | RightBrace | End) {
        if p.at(Semicolon) {
            p.error(p.token_range(), &m::SEMICOLON_AFTER_CASE);
            p.bump();
        } else if p.at_line_start() && !p.at(Invalid) && !matches!(p.current(), Let | Const | Fn) {
            p.error(p.gap(), &m::MISSING_COMMA);
        } else {
            p.fail(p.gap(), &m::MISSING_COMMA);
        }
    }
    p.node(start, Node::Arm { guard, body, is_default })
}

fn pattern(p: &mut Parser<'_>, seen: &mut Seen) {
    let node = alternative(p);
    if let Some(is_empty) = range_is_empty(p, node) {
        seen.range |= !is_empty;
    } else if !is_constant(p, node) && !is_function_pointer(p, node) {
        p.fail(p.range_of(node), &m::CASE_NOT_LITERAL);
    } else if seen.range && is_number(p, node) {
        p.error(p.range_of(node), &m::NUMBER_AFTER_RANGE);
    }
}

/// `None` if the node is no range of integer literals.
fn range_is_empty(p: &Parser<'_>, node: NodeId) -> Option<bool> {
    let Node::Binary { op: op @ (Op::Range | Op::RangeInclusive), lhs, rhs } = p.get(node) else {
        return None;
    };
    let is_unit = |bound| p.get(bound) == Node::Literal(Literal::Unit);
    let (start, end) = match (is_unit(lhs), is_unit(rhs)) {
        (false, true) => (integer(p, lhs)?, i64::MAX),
        (true, _) => (0, integer(p, rhs)?),
        _ => (integer(p, lhs)?, integer(p, rhs)?),
    };
    Some(start > end || (start == end && op == Op::Range))
}

/// The node under any `+` and `-` signs, and whether they negate it.
fn without_signs(p: &Parser<'_>, mut node: NodeId) -> (NodeId, bool) {
    let mut negated = false;
    while let Node::Unary { op: op @ (UnaryOp::Negate | UnaryOp::Plus), operand } = p.get(node) {
        (node, negated) = (operand, negated != (op == UnaryOp::Negate));
    }
    (node, negated)
}

fn integer(p: &Parser<'_>, node: NodeId) -> Option<i64> {
    let (node, negated) = without_signs(p, node);
    if p.get(node) != Node::Literal(Literal::Int) {
        return None;
    }
    // The start of `..b` has no text.
    let value = int_value(p.text_at(p.range_of(node))).unwrap_or(0);
    if negated { value.checked_neg() } else { Some(value) }
}

fn is_number(p: &Parser<'_>, node: NodeId) -> bool {
    matches!(p.get(without_signs(p, node).0), Node::Literal(Literal::Int | Literal::Float))
}

fn is_constant(p: &Parser<'_>, node: NodeId) -> bool {
    with_stack(|| match p.get(node) {
        Node::Literal(_) => true,
        Node::Array(items) | Node::Map(items) => {
            p.items(items).iter().all(|&item| is_constant(p, item))
        }
        Node::Entry { value, .. } => is_constant(p, value),
        // A single `|` only separates cases.
        Node::Closure { .. } => p.text_at(p.range_of(node)).starts_with("||") && !captures(p, node),
        _ => is_number(p, node),
    })
}

/// Does a closure use a name that it does not declare? If not, the engine makes it a constant.
fn captures(p: &Parser<'_>, closure: NodeId) -> bool {
    let start = p.range_of(closure).start();
    let earlier = (0..closure.into_raw().into_u32()).rev().map(|raw| NodeId::from_raw(raw.into()));
    let inner = earlier.take_while(|&id| p.range_of(id).start() >= start).map(|id| p.get(id));
    let declared: FxHashSet<_> = inner
        .clone()
        .filter_map(|node| if let Node::Binding(name) = node { Some(name) } else { None })
        .collect();
    inner.into_iter().any(|node| matches!(node, Node::Name(name) if !declared.contains(&name)))
}

// Fn("name")
fn is_function_pointer(p: &Parser<'_>, node: NodeId) -> bool {
    let Node::Call { callee, args, .. } = p.get(node) else { return false };
    p.text_at(p.range_of(callee)) == "Fn"
        && matches!(p.items(args), &[name] if p.get(name) == Node::Literal(Literal::String))
}
