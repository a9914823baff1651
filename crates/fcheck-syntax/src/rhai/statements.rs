//! Rhai's statements, and the constructs that are both statements and expressions.

use text_size::TextSize;

use super::expressions::{self, expression, identifier};
use super::{custom, habits, messages as m, switch};
use crate::parser::{Mark, Parser, Recovery, Statements};
use crate::token::TokenKind::{self, *};
use crate::{BinaryOp, Function, LoopKind, Node, NodeId, NodeList, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Top,
    Nested,
}

const RECOVERY: Recovery = Recovery { ends_here: statement_ends_here, block };

pub(super) fn root(p: Parser<'_>) -> Tree {
    let top_level: Statements = |p| statements(p, Level::Top);
    let nested: Statements = |p| statements(p, Level::Nested);
    let statements = if p.is_top_level() { top_level } else { nested };
    let features = p.dialect().map(|dialect| dialect.features()).unwrap_or_default();
    let mut tree = p.root(statements, block);
    if !features.is_empty() {
        custom::apply_features(&mut tree, features);
    }
    tree
}

/// Pushes the statements up to a `}`, and returns where the last one's `;` stands.
fn statements(p: &mut Parser<'_>, level: Level) -> Option<TextSize> {
    let mut semicolon = None;
    while !matches!(p.current(), End | RightBrace) {
        if p.eat(Semicolon) {
            continue;
        }
        let start = p.mark();
        let needs_semicolon = !ends_in_block(p.current());
        let has_value = matches!(p.current(), If | Switch | LeftBrace | Hole);
        let mut node = statement(p, level);
        if needs_semicolon
            && !matches!(p.current(), Semicolon | End | RightBrace)
            && !custom::ends_itself(p, node)
        {
            missing_semicolon(p, start, node);
        } else if has_value && at_infix_only(p) {
            p.fail(p.token_range(), &m::OPERATOR_AFTER_BLOCK);
        }
        if p.has_failed() {
            node = p.recover(start, node, &RECOVERY);
        }
        semicolon = p.at(Semicolon).then(|| p.token_range().start());
        p.push(node);
    }
    semicolon
}

/// Does a statement that starts with this token need no `;` or `,` after it?
pub(super) fn ends_in_block(first: TokenKind) -> bool {
    matches!(first, LeftBrace | Hole | If | Switch | While | Loop | For | Try | Fn | Private)
}

/// Is the cursor at what can only go on with an operand, as in `if a { 1 } else { 2 } * 3`?
fn at_infix_only(p: &Parser<'_>) -> bool {
    match p.current() {
        // `*pointer` and `&value` have a message of their own.
        Operator(BinaryOp::Multiply | BinaryOp::BitAnd) => p.is_before_space(),
        kind @ Operator(_) => !expressions::starts_expression(kind),
        kind => matches!(kind, Dot | QuestionDot),
    }
}

fn is_after_brace(p: &Parser<'_>) -> bool {
    p.previous().is_some_and(|token| matches!(token.kind, RightBrace | Hole))
}

fn starts_statement(kind: TokenKind) -> bool {
    matches!(
        kind,
        Let | Const | Fn | Private | Import | Export | Try | Return | Throw | Break | Continue
    )
}

fn missing_semicolon(p: &mut Parser<'_>, statement: Mark, node: NodeId) {
    let starts_next = starts_statement(p.current()) || expressions::starts_expression(p.current());
    let is_word_operator = matches!(p.token_text(), "and" | "or");
    if p.at_line_start()
        && starts_next
        && !is_word_operator
        && !matches!(p.current(), Invalid | LeftBrace | Hole)
    {
        let indentations = p.indentation_at(p.mark()).zip(p.indentation_at(statement));
        let may_go_on = indentations.is_none_or(|(next, own)| next > own);
        let wording = match p.get(node) {
            _ if may_go_on => &m::MISSING_SEMICOLON,
            Node::Let { .. } | Node::Assign { .. } if is_after_brace(p) => {
                &m::MISSING_SEMICOLON_AFTER_BLOCK
            }
            _ => &m::MISSING_LAST_SEMICOLON,
        };
        return p.error(p.gap(), wording);
    }
    if !habits::after_expression(p) {
        match starts_next {
            true => p.fail(p.gap(), &m::MISSING_SEMICOLON),
            false => p.fail(p.token_range(), &m::UNEXPECTED),
        }
    }
}

fn statement_ends_here(p: &Parser<'_>) -> bool {
    match p.current() {
        Semicolon | RightBrace | Fn => true,
        If | While | Loop | For | Do | Switch => p.at_line_start(),
        Identifier | ReservedWord | This | LeftBrace | Hole => {
            is_after_brace(p) && p.at_line_start()
        }
        kind => starts_statement(kind) && p.at_line_start(),
    }
}

pub(super) fn statement(p: &mut Parser<'_>, level: Level) -> NodeId {
    match p.current() {
        LeftBrace | Hole | If | Switch | While | Loop | For | Do => p.nested(block_like),
        Try => p.nested(try_catch),
        Let | Const => declaration(p),
        ReservedWord
            if p.token_text() == "var" && p.peek(1) == Identifier && !custom::starts_here(p) =>
        {
            declaration(p)
        }
        Fn | Private => function(p, level),
        Import => import(p),
        Export => export(p, level),
        Return => jump(p, Node::Return),
        Throw => jump(p, Node::Throw),
        Break => jump(p, Node::Break),
        Continue => p.leaf(Node::Continue),
        _ => expression_or_assignment(p),
    }
}

/// The body of a closure or of a `switch` case, where the engine takes a lone `;` as a statement.
pub(super) fn embedded_statement(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    if p.eat(Semicolon) {
        let statements = p.list_of(&[]);
        return p.node(start, Node::Block { statements, semicolon: None });
    }
    p.nested(|p| statement(p, Level::Nested))
}

pub(super) fn block_like(p: &mut Parser<'_>) -> NodeId {
    match p.current() {
        If => if_else(p),
        Switch => switch::switch(p),
        While | Loop => while_loop(p),
        Do => do_loop(p),
        For => for_loop(p),
        _ => block(p),
    }
}

// { a; b }
pub(super) fn block(p: &mut Parser<'_>) -> NodeId {
    p.block(|p| statements(p, Level::Nested))
}

// a; b }
pub(super) fn inner_block(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let list = p.open_list();
    let semicolon = statements(p, Level::Nested);
    let statements = p.close_list(list);
    p.expect(RightBrace, &m::UNCLOSED_BRACE);
    p.node(start, Node::Block { statements, semicolon })
}

// let a = 1    const A = 1    export let a
fn declaration(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let exported = p.eat(Export);
    let constant = p.at(Const);
    if p.at(ReservedWord) {
        p.error(p.token_range(), &m::VAR);
    }
    p.bump();
    if p.peek(1) == Identifier && p.token_text() == "mut" && !p.at_line_start() {
        p.error(p.token_range(), &m::LET_MUT);
        p.bump();
    }
    if matches!(p.current(), LeftParen | LeftBracket | LeftBrace | Hole) {
        p.fail(p.token_range(), &m::DESTRUCTURING);
    }
    let binding = identifier(p, Node::Binding);
    if p.at(Colon) {
        p.fail(p.token_range(), &m::TYPE_ANNOTATION);
    }
    let value = p.eat(Equals).then(|| expression(p));
    p.node(start, Node::Let { binding, value, constant, exported })
}

// f(a)    a.b[0] += 1
fn expression_or_assignment(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let target = expression(p);
    let op = match p.current() {
        Equals => None,
        CompoundAssign(op) => Some(op),
        _ => return target,
    };
    let mut root = target;
    while let Node::Field { receiver, .. } | Node::Index { receiver, .. } = p.get(root) {
        root = receiver;
    }
    if !matches!(p.get(root), Node::Name(_) | Node::This | Node::Path(_)) {
        p.fail(p.range_of(target), &m::NOT_ASSIGNABLE);
        return target;
    }
    p.bump();
    let value = expression(p);
    p.node(start, Node::Assign { op, target, value })
}

// return    throw a    break a
fn jump(p: &mut Parser<'_>, node: fn(Option<NodeId>) -> Node) -> NodeId {
    let start = p.mark();
    p.bump();
    let value = expressions::starts_expression(p.current()).then(|| expression(p));
    p.node(start, node(value))
}

/// The expression after `if`, `while`, `until` or `in`, which may not start with a block.
pub(super) fn condition(p: &mut Parser<'_>) -> NodeId {
    if matches!(p.current(), LeftBrace | Hole) {
        p.fail(p.gap(), &m::MISSING_CONDITION);
    }
    if p.at(Let) {
        p.fail(p.token_range(), &m::IF_LET);
    }
    let condition = expression(p);
    match p.current() {
        Equals => p.fail(p.token_range(), &m::ASSIGNMENT_AS_CONDITION),
        Identifier | As | True | False if !p.at_line_start() => _ = habits::after_expression(p),
        _ => {}
    }
    condition
}

// if a { } else if b { } else { }
fn if_else(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let condition = condition(p);
    let then = block(p);
    let otherwise = p.eat(Else).then(|| if p.at(If) { p.nested(if_else) } else { block(p) });
    p.node(start, Node::If { condition, then, otherwise })
}

// while a { }    loop { }
fn while_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let has_condition = p.at(While);
    p.bump();
    let condition = has_condition.then(|| condition(p));
    let body = block(p);
    p.node(
        start,
        Node::Loop { kind: LoopKind { body_first: false, until: false }, condition, body },
    )
}

// do { } while a    do { } until a
fn do_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let body = block(p);
    let until = p.eat(Until);
    if !until {
        p.expect(While, &m::MISSING_WHILE);
    }
    let condition = Some(condition(p));
    p.node(start, Node::Loop { kind: LoopKind { body_first: true, until }, condition, body })
}

// for a in b { }    for (a, index) in b { }
fn for_loop(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let open = p.mark();
    let has_counter = p.eat(LeftParen);
    if p.at(Let) {
        p.fail(p.token_range(), &m::C_STYLE_FOR);
    }
    if p.at(Identifier) && p.peek(1) == Identifier && p.token_text() == "mut" {
        p.error(p.token_range(), &m::FOR_MUT);
        p.bump();
    }
    let item = identifier(p, Node::Binding);
    let bindings = if has_counter {
        p.expect(Comma, &m::MISSING_COUNTER);
        let counter = identifier(p, Node::Binding);
        p.expect_closer(open, RightParen, &m::MISSING_PAREN);
        p.list_of(&[item, counter])
    } else {
        p.list_of(&[item])
    };
    p.reject_duplicates(bindings, &m::DUPLICATE_VARIABLE);
    p.expect(Operator(BinaryOp::In), &m::MISSING_IN);
    let iterable = condition(p);
    let body = block(p);
    p.node(start, Node::For { bindings, iterable, body })
}

// try { } catch (error) { }
fn try_catch(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let body = block(p);
    p.expect(Catch, &m::MISSING_CATCH);
    match p.current() {
        Unit => p.fail(p.token_range(), &m::MISSING_NAME),
        Identifier => p.fail(p.token_range(), &m::BARE_CATCH_VARIABLE),
        _ => {}
    }
    let open = p.mark();
    let binding = p.eat(LeftParen).then(|| {
        let binding = identifier(p, Node::Binding);
        p.expect_closer(open, RightParen, &m::MISSING_PAREN);
        binding
    });
    let handler = block(p);
    p.node(start, Node::Try { body, binding, handler })
}

// import "path" as alias
fn import(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let path = expression(p);
    let alias = p.eat(As).then(|| identifier(p, Node::Binding));
    p.node(start, Node::Import { path, alias })
}

// export a as b    export const A = 1
fn export(p: &mut Parser<'_>, level: Level) -> NodeId {
    if level != Level::Top {
        p.fail(p.token_range(), &m::NESTED_EXPORT);
        return p.missing();
    }
    match p.peek(1) {
        Let | Const => return declaration(p),
        Fn => p.fail(p.token_range(), &m::PUB),
        _ => {}
    }
    let start = p.mark();
    p.bump();
    let variable = identifier(p, Node::Name);
    let alias = p.eat(As).then(|| identifier(p, Node::Label));
    p.node(start, Node::Export { variable, alias })
}

// private fn name(a, b) { }    fn int.name() { }    fn "Type<T>".name() { }
fn function(p: &mut Parser<'_>, level: Level) -> NodeId {
    let start = p.mark();
    let keyword = p.token_range();
    let private = p.eat(Private);
    p.expect(Fn, &m::MISSING_FN);
    if level != Level::Top {
        p.fail(keyword, &m::NESTED_FUNCTION);
    }
    let receiver = (matches!(p.current(), Identifier | String) && p.peek(1) == Dot).then(|| {
        let receiver = expressions::key(p);
        p.bump();
        receiver
    });
    let name = identifier(p, Node::Label);
    let params = if p.eat(Unit) {
        p.list_of(&[])
    } else {
        p.expect(LeftParen, &m::MISSING_PARAMETERS);
        parameters(p, RightParen)
    };
    let body = p.nested(block);
    if p.has_failed() {
        return p.missing();
    }
    let function = p.function(Function { name, receiver, params, body, private });
    p.node(start, Node::Function(function))
}

// a, b)    a, b|
pub(super) fn parameters(p: &mut Parser<'_>, closer: TokenKind) -> NodeList {
    let list = p.open_list();
    while !p.has_failed() && !p.eat(closer) {
        let param = identifier(p, Node::Binding);
        p.push(param);
        match p.current() {
            Comma => p.bump(),
            Colon => p.fail(p.token_range(), &m::TYPE_ANNOTATION),
            Equals => p.fail(p.token_range(), &m::DEFAULT_PARAMETER),
            Identifier => p.fail(p.gap(), &m::MISSING_COMMA),
            kind if kind == closer => {}
            _ => p.fail(
                p.gap(),
                if closer == RightParen { &m::MISSING_PAREN } else { &m::MISSING_PIPE },
            ),
        }
    }
    let params = p.close_list(list);
    p.reject_duplicates(params, &m::DUPLICATE_PARAMETER);
    params
}
