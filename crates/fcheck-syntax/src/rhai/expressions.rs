//! Rhai's expressions.

use text_size::{TextRange, TextSize};

use super::statements::{block, block_like, embedded_statement, parameters};
use super::{custom, habits, messages as m};
use crate::parser::{Mark, Parser};
use crate::token::TokenKind::{self, *};
use crate::{BinaryOp as Op, Literal, NameId, Node, NodeId, NodeList, UnaryOp};

/// The reserved words that may be called as methods. They and [`RESERVED_FUNCTIONS`] may be called
/// as functions.
const RESERVED_METHODS: [&str; 4] = ["call", "curry", "is_shared", "type_of"];
const RESERVED_FUNCTIONS: [&str; 6] = ["print", "debug", "Fn", "eval", "is_def_var", "is_def_fn"];

pub(super) fn starts_expression(kind: TokenKind) -> bool {
    matches!(
        kind,
        Identifier
            | ReservedWord
            | This
            | Int
            | Float
            | Char
            | String
            | TemplateStart
            | True
            | False
            | Unit
            | LeftParen
            | LeftBracket
            | MapBrace
            | LeftBrace
            | Hole
            | Bang
            | Invalid
            | If
            | Switch
            | While
            | Loop
            | Do
            | For
            | Operator(
                Op::Add | Op::Subtract | Op::BitOr | Op::Or | Op::Range | Op::RangeInclusive
            )
    )
}

pub(super) fn expression(p: &mut Parser<'_>) -> NodeId {
    operand(p, 0)
}

/// An expression whose operators all bind tighter than `looser`.
#[inline]
fn operand(p: &mut Parser<'_>, looser: u8) -> NodeId {
    // Most are a single token, which need not go down through every level of the grammar.
    if matches!(p.peek(1), Semicolon | Comma | RightParen | RightBracket) && p.dialect().is_none() {
        match p.current() {
            Identifier => return p.name(Node::Name),
            Int => return p.leaf(Node::Literal(Literal::Int)),
            String => return p.leaf(Node::Literal(Literal::String)),
            _ => {}
        }
    }
    p.nested(|p| binary(p, looser))
}

/// An expression that a `|` ends, as in the cases of a `switch`.
pub(super) fn alternative(p: &mut Parser<'_>) -> NodeId {
    operand(p, precedence(Op::BitOr))
}

fn precedence(op: Op) -> u8 {
    match op {
        Op::Or | Op::BitXor | Op::BitOr => 30,
        Op::And | Op::BitAnd => 60,
        Op::Equal | Op::NotEqual => 90,
        Op::In | Op::NotIn => 110,
        Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual => 130,
        Op::Coalesce => 135,
        Op::Range | Op::RangeInclusive => 140,
        Op::Add | Op::Subtract => 150,
        Op::Multiply | Op::Divide | Op::Remainder => 180,
        Op::Power => 190,
        Op::ShiftLeft | Op::ShiftRight => 210,
    }
}

// a + b * c    a ?? return b    a..
fn binary(p: &mut Parser<'_>, looser: u8) -> NodeId {
    let start = p.mark();
    let mut lhs = unary(p);
    loop {
        let op = match (custom::operator(p), p.current()) {
            (Some(precedence), _) if precedence > looser => {
                let name = p.name(Node::Label);
                let rhs = operand(p, precedence);
                p.chain_link();
                lhs = p.node(start, Node::Infix { name, lhs, rhs });
                continue;
            }
            (None, Operator(op)) if precedence(op) > looser => op,
            _ => return lhs,
        };
        p.bump();
        let rhs = match (op, p.current()) {
            (Op::Coalesce, Break | Continue | Return | Throw) => embedded_statement(p),
            (
                Op::Range | Op::RangeInclusive,
                RightBracket | RightParen | RightBrace | End | Comma | Semicolon | FatArrow,
            ) if !p.at_end_of_file() => p.node_at(p.gap(), Node::Literal(Literal::Unit)),
            // Only `**` groups to the right.
            _ => operand(p, precedence(op) - u8::from(op == Op::Power)),
        };
        p.chain_link();
        lhs = p.node(start, Node::Binary { op, lhs, rhs });
    }
}

// -a    +a    !a
fn unary(p: &mut Parser<'_>) -> NodeId {
    let op = match p.current() {
        Operator(Op::Subtract) => UnaryOp::Negate,
        Operator(Op::Add) => UnaryOp::Plus,
        Bang => UnaryOp::Not,
        _ => return postfix(p),
    };
    let start = p.mark();
    p.bump();
    let operand = p.nested(unary);
    p.node(start, Node::Unary { op, operand })
}

// a.b    a?.b(c)    a[b]    a::b    a(b)    a!(b)
fn postfix(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let mut receiver = primary(p);
    loop {
        receiver = match p.current() {
            Dot | QuestionDot => member(p, start, receiver),
            LeftBracket | QuestionBracket if !matches!(p.get(receiver), Node::Custom(_)) => {
                index(p, start, receiver)
            }
            LeftParen | Unit | Bang | DoubleColon
                if matches!(p.get(receiver), Node::Name(_) | Node::Path(_)) =>
            {
                if p.at(DoubleColon) { path(p, start, receiver) } else { call(p, start, receiver) }
            }
            _ => return receiver,
        };
        p.chain_link();
    }
}

fn member(p: &mut Parser<'_>, start: Mark, receiver: NodeId) -> NodeId {
    let optional = p.at(QuestionDot);
    p.bump();
    let is_reserved_method = p.at(ReservedWord)
        && matches!(p.peek(1), LeftParen | Unit)
        && RESERVED_METHODS.contains(&p.token_text());
    let name = if is_reserved_method { p.name(Node::Label) } else { identifier(p, Node::Label) };
    let bang = (p.at(Bang) && matches!(p.peek(1), LeftParen | Unit)).then(|| p.token_range());
    if bang.is_some() {
        p.bump();
    }
    if !matches!(p.current(), LeftParen | Unit) {
        return p.node(start, Node::Field { receiver, name, optional });
    }
    let args = arguments(p);
    // Within a chain the engine overlooks the `!`.
    if let Some(bang) = bang
        && !matches!(p.current(), Dot | QuestionDot | LeftBracket | QuestionBracket)
    {
        p.error(bang, &m::METHOD_CALL_IN_SCOPE);
    }
    p.node(start, Node::MethodCall { receiver, name, args, optional })
}

fn index(p: &mut Parser<'_>, start: Mark, receiver: NodeId) -> NodeId {
    let open = p.mark();
    let optional = p.at(QuestionBracket);
    let line_end = p.at_line_start().then(|| p.gap());
    p.bump();
    let index = expression(p);
    // No index has a comma, so this is an array that was meant to start the next statement.
    if let Some(line_end) = line_end
        && p.at(Comma)
    {
        p.fail(line_end, &m::MISSING_SEMICOLON);
    }
    close(p, open, RightBracket);
    p.node(start, Node::Index { receiver, index, optional })
}

fn path(p: &mut Parser<'_>, start: Mark, head: NodeId) -> NodeId {
    let list = p.open_list();
    match p.get(head) {
        Node::Path(segments) => {
            p.items(segments).to_vec().into_iter().for_each(|segment| p.push(segment))
        }
        _ => {
            relabel(p, head);
            p.push(head);
        }
    }
    while p.eat(DoubleColon) {
        let segment = identifier(p, Node::Label);
        p.push(segment);
    }
    let segments = p.close_list(list);
    p.node(start, Node::Path(segments))
}

fn call(p: &mut Parser<'_>, start: Mark, callee: NodeId) -> NodeId {
    relabel(p, callee);
    if p.at(Bang) && matches!(p.get(callee), Node::Path(_)) {
        p.fail(p.token_range(), &m::MODULE_CALL_IN_SCOPE);
    }
    let in_caller_scope = p.eat(Bang);
    let args = arguments(p);
    p.node(start, Node::Call { callee, args, in_caller_scope })
}

/// A name that turns out to be called or qualified is no variable.
fn relabel(p: &mut Parser<'_>, node: NodeId) {
    if let Node::Name(name) = p.get(node) {
        p.replace(node, Node::Label(name));
    }
}

fn arguments(p: &mut Parser<'_>) -> NodeList {
    if p.eat(Unit) {
        return p.list_of(&[]);
    }
    let open = p.mark();
    p.expect(LeftParen, &m::MISSING_ARGUMENTS);
    comma_list(p, open, RightParen, expression)
}

/// The items after the bracket at `open`, and the `closer`. A last comma is allowed.
fn comma_list(
    p: &mut Parser<'_>,
    open: Mark,
    closer: TokenKind,
    item: fn(&mut Parser<'_>) -> NodeId,
) -> NodeList {
    let list = p.open_list();
    while !p.at(closer) && !p.at(End) {
        let node = item(p);
        p.push(node);
        if p.eat(Comma) {
            continue;
        }
        if !starts_expression(p.current())
            || p.at(Invalid)
            || !p.is_closed(open)
            || habits::after_expression(p)
        {
            break;
        }
        // Items on lines of their own are plainly two items, so the rest of the list is still read.
        if p.at_line_start() {
            p.error(p.gap(), &m::MISSING_COMMA)
        } else {
            p.fail(p.gap(), &m::MISSING_COMMA)
        }
    }
    close(p, open, closer);
    p.close_list(list)
}

fn close(p: &mut Parser<'_>, open: Mark, closer: TokenKind) {
    match p.current() {
        Colon if closer == RightBracket => p.fail(p.token_range(), &m::SLICE),
        Comma if closer == RightParen => p.fail(p.token_range(), &m::TUPLE),
        As | FatArrow | Identifier if !p.at_line_start() => _ = habits::after_expression(p),
        _ => {}
    }
    let wording = match closer {
        RightParen => &m::MISSING_PAREN,
        RightBracket => &m::MISSING_BRACKET,
        _ => &m::UNCLOSED_MAP,
    };
    p.expect_closer(open, closer, wording);
}

fn primary(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let literal = match p.current() {
        _ if custom::starts_here(p) => return p.nested(custom::syntax),
        Identifier => return p.name(Node::Name),
        Int => Literal::Int,
        Float => Literal::Float,
        Char => Literal::Char,
        String => Literal::String,
        True => Literal::Bool(true),
        False => Literal::Bool(false),
        Unit => Literal::Unit,
        This => return p.leaf(Node::This),
        // `..b` starts at zero.
        Operator(Op::Range | Op::RangeInclusive) => {
            return p
                .node_at(TextRange::empty(p.token_range().start()), Node::Literal(Literal::Int));
        }
        LeftParen => {
            p.bump();
            let inner = expression(p);
            close(p, start, RightParen);
            return inner;
        }
        LeftBracket => {
            p.bump();
            let items = comma_list(p, start, RightBracket, expression);
            return p.node(start, Node::Array(items));
        }
        MapBrace => return map(p),
        TemplateStart => return interpolation(p),
        Operator(Op::BitOr | Op::Or) => return closure(p),
        LeftBrace | Hole | If | Switch | While | Loop | Do | For => return p.nested(block_like),
        ReservedWord if is_reserved_call(p) => {
            let callee = p.name(Node::Label);
            return call(p, start, callee);
        }
        _ => return no_expression(p),
    };
    p.leaf(Node::Literal(literal))
}

fn is_reserved_call(p: &Parser<'_>) -> bool {
    // After such a word, a bad token is the fault to report.
    matches!(p.peek(1), LeftParen | Unit | Bang | Invalid)
        && RESERVED_FUNCTIONS.iter().chain(&RESERVED_METHODS).any(|&word| word == p.token_text())
}

#[cold]
fn no_expression(p: &mut Parser<'_>) -> NodeId {
    let after = p.previous().map(|token| token.kind);
    let starts_statement = matches!(after, None | Some(Semicolon | LeftBrace | RightBrace | Hole));
    let after_operator = matches!(after, Some(Operator(_)));
    let wording = match (p.current(), p.token_text()) {
        (ReservedWord, "null" | "nil" | "void") => &m::NULL,
        (ReservedWord, "match") => &m::MATCH,
        (ReservedWord, "use") => &m::USE,
        (ReservedWord, "new") => &m::NEW,
        (ReservedWord, "case" | "default") => &m::CASE,
        (Dot, _) if p.peek(1) == Int => &m::BARE_FRACTION,
        (ReservedWord, _) => &m::RESERVED_WORD,
        (Underscore, _) => &m::UNDERSCORE,
        (Else, _) => &m::STRAY_ELSE,
        (Operator(Op::Multiply | Op::BitAnd), _) if !after_operator => &m::DEREFERENCE,
        _ if starts_statement => &m::UNEXPECTED,
        (End | Semicolon | Comma | RightParen | RightBracket | RightBrace, _) => {
            &m::MISSING_EXPRESSION
        }
        _ if p.at_line_start() => &m::MISSING_EXPRESSION,
        (Let | Const | Return | Throw | Break | Continue | Try | Import, _) => {
            &m::STATEMENT_AS_VALUE
        }
        (Fn, _) => &m::ANONYMOUS_FN,
        _ => &m::NOT_AN_EXPRESSION,
    };
    p.fail(if *wording == m::MISSING_EXPRESSION { p.gap() } else { p.token_range() }, wording);
    p.missing()
}

pub(super) fn identifier(p: &mut Parser<'_>, node: fn(NameId) -> Node) -> NodeId {
    let is_word = p.token_text().starts_with(|first: char| first.is_ascii_alphabetic());
    match p.current() {
        Identifier => return p.name(node),
        Underscore => p.fail(p.token_range(), &m::UNDERSCORE),
        _ if is_word && !p.at_line_start() => p.fail(p.token_range(), &m::RESERVED_NAME),
        _ => p.fail(p.gap(), &m::MISSING_NAME),
    }
    p.missing()
}

// #{ a: 1, "b c": 2 }
fn map(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let entries = comma_list(p, start, RightBrace, |p| {
        let start = p.mark();
        let key = key(p);
        p.expect(Colon, &m::MISSING_COLON);
        let value = expression(p);
        p.node(start, Node::Entry { key, value })
    });
    p.reject_duplicates(entries, &m::DUPLICATE_KEY);
    p.node(start, Node::Map(entries))
}

/// A name, or a string that stands for one. The label holds the text between the quotes.
pub(super) fn key(p: &mut Parser<'_>) -> NodeId {
    if !p.at(String) {
        return identifier(p, Node::Label);
    }
    let quote =
        TextSize::new(p.token_text().bytes().take_while(|&byte| byte == b'#').count() as u32 + 1);
    let range = p.token_range();
    let name = p.intern(TextRange::new(range.start() + quote, range.end() - quote));
    p.leaf(Node::Label(name))
}

// `a ${b} c`
fn interpolation(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let list = p.open_list();
    p.bump();
    loop {
        let part = p.nested(block);
        p.push(part);
        if !p.eat(TemplateMiddle) {
            break;
        }
    }
    p.expect(TemplateEnd, &m::UNTERMINATED_TEXT);
    let parts = p.close_list(list);
    p.node(start, Node::Interpolation(parts))
}

// |a, b| a + b    || { }
fn closure(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let has_params = p.at(Operator(Op::BitOr));
    p.bump();
    let params = if has_params { parameters(p, Operator(Op::BitOr)) } else { p.list_of(&[]) };
    // The engine lets the end of the file stand for the body.
    let body = if p.at_end_of_file() { p.missing() } else { embedded_statement(p) };
    p.node(start, Node::Closure { params, body })
}
