//! FunChill's functions, statements and expressions.

use text_size::TextSize;

use super::messages as m;
use crate::parser::{Context, Mark, Parser, Recovery, Statements};
use crate::token::TokenKind::{self, *};
use crate::{
    BinaryOp as Op, Literal, LoopKind, Node, NodeId, NodeList, Tree, TypedFunction, UnaryOp,
};

const IN_PARENS: Context = Context { in_brackets: true, before_body: false };

const IN_FILE: Recovery = Recovery {
    ends_here: |p| p.at(RightBrace) || (at_function(p) && (p.at(Fn) || p.at_line_start())),
    block,
};
const IN_BLOCK: Recovery =
    Recovery { ends_here: |p| p.at(RightBrace) || (at_end(p) && p.peek(1) != Else), block };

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
fn typed_name(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let ty = type_name(p);
    let target = p.identifier(Node::Binding);
    p.node(start, Node::Annotated { target, ty, default: None, is_comptime: false })
}

// (a, b)
fn parenthesized_list(p: &mut Parser<'_>, item: fn(&mut Parser<'_>) -> NodeId) -> NodeList {
    let open = p.mark();
    p.bump();
    let list = p.open_list();
    let mut has_more = !p.at(RightParen);
    while has_more {
        let node = p.within(IN_PARENS, item);
        p.push(node);
        has_more = p.eat(Comma) && !p.at(RightParen);
    }
    if matches!(p.current(), Identifier | Int | True | False) {
        p.fail(p.gap(), &m::MISSING_COMMA);
    }
    close_paren(p, open);
    p.close_list(list)
}

fn close_paren(p: &mut Parser<'_>, open: Mark) {
    p.expect_closer(
        open,
        RightParen,
        if p.at(LineBreak) { &m::CLOSER_ON_NEW_LINE } else { &m::MISSING_PAREN },
    );
}

fn block(p: &mut Parser<'_>) -> NodeId {
    p.block(statements)
}

fn at_end(p: &Parser<'_>) -> bool {
    matches!(p.current(), Semicolon | LineBreak)
}

fn statements(p: &mut Parser<'_>) -> Option<TextSize> {
    while !matches!(p.current(), End | RightBrace) {
        if p.eat(Semicolon) || p.eat(LineBreak) {
            continue;
        }
        let start = p.mark();
        let mut node = statement(p);
        match p.current() {
            Semicolon | LineBreak => {}
            RightBrace | End => p.error(
                p.gap(),
                if p.lacks_closing_brace() { &m::UNCLOSED_BRACE } else { &m::LAST_STATEMENT_END },
            ),
            Equals
                if matches!(
                    p.get(node),
                    Node::Literal(_)
                        | Node::Apply { .. }
                        | Node::Binary { .. }
                        | Node::Unary { .. }
                ) =>
            {
                p.fail(p.token_range(), &m::NOT_A_VARIABLE)
            }
            Equals => p.fail(p.token_range(), &m::STATEMENT_AS_VALUE),
            _ => p.fail(p.gap(), &m::MISSING_END),
        }
        if p.has_failed() {
            node = p.recover(start, node, &IN_BLOCK);
        }
        p.push(node);
    }
    None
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
        (Identifier, Identifier) | (LeftParen, RightParen) => {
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
        (Operator(op), _) if !matches!(op, Op::Add | Op::Subtract) => {
            p.fail(p.token_range(), &m::LEADING_OPERATOR);
            Node::Missing
        }
        _ => return expression(p),
    };
    p.node(start, node)
}

fn expression(p: &mut Parser<'_>) -> NodeId {
    p.nested(|p| binary(p, 0))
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

/// The infix operator that comes next. One that starts a line, where it cannot start a statement, is
/// read as its author meant it, so that the line before is not blamed for ending early.
fn operator(p: &Parser<'_>) -> Option<Op> {
    match (p.current(), p.peek(1)) {
        (Operator(op), _) => Some(op),
        (LineBreak, Operator(Op::Add | Op::Subtract)) if !p.context.in_brackets => None,
        (LineBreak, Operator(op)) => Some(op),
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
        If | Unless => return conditional(p),
        While | Until | Do => return conditional_loop(p),
        For => return for_loop(p),
        LeftParen => {
            let open = p.mark();
            p.bump();
            let inner = p.within(IN_PARENS, expression);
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
fn conditional(p: &mut Parser<'_>) -> NodeId {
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
fn conditional_loop(p: &mut Parser<'_>) -> NodeId {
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
fn for_loop(p: &mut Parser<'_>) -> NodeId {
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
