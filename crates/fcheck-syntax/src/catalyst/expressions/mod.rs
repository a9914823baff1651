//! Catalyst's expressions.

mod control;

use self::control::{if_else, jump, loop_expression};
use super::declarations::{annotated, block, pattern};
use super::{habits, messages as m, types};
use crate::parser::{Context, Mark, Parser};
use crate::token::TokenKind::{self, *};
use crate::{BinaryOp as Op, Literal, Node, NodeId, NodeList, UnaryOp, Wrapper};

/// A condition or a guard: it is not complete before its body, so no line break ends it.
pub(super) const BEFORE_BODY: Context = Context { before_body: true, ..Context::IN_BRACKETS };

const HANDLING: u8 = 1;

/// May the current token go on with what is already complete?
pub(super) fn continues(p: &Parser<'_>) -> bool {
    p.context.in_brackets || !p.at_line_start()
}

// a = b    _ = b
pub(super) fn expression(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    if p.at(Underscore) && p.peek(1) == Equals {
        p.bump();
        p.bump();
        let value = value(p);
        return p.node(start, Node::Discard(value));
    }
    let target = value(p);
    if !p.at(Equals) || !continues(p) {
        return target;
    }
    match p.get(target) {
        Node::Name(_)
        | Node::Field { .. }
        | Node::Index { .. }
        | Node::Unary { op: UnaryOp::Dereference | UnaryOp::Unwrap, .. } => {}
        Node::Wrapped { wrapper: Wrapper::Pointer { .. }, .. } => {
            p.fail(p.range_of(target), &m::WRITE_THROUGH_PREFIX)
        }
        _ => p.fail(p.range_of(target), &m::NOT_ASSIGNABLE),
    }
    p.bump();
    let value = value(p);
    p.node(start, Node::Assign { op: None, target, value })
}

/// An expression that is no assignment.
pub(super) fn value(p: &mut Parser<'_>) -> NodeId {
    p.nested(|p| binary(p, 0))
}

/// The level of an operator, and whether it may be chained.
fn level(op: Op) -> (u8, bool) {
    match op {
        Op::Coalesce => (HANDLING, true),
        Op::Or => (2, true),
        Op::And => (3, true),
        Op::Equal | Op::NotEqual => (4, false),
        Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual => (5, false),
        Op::Range | Op::RangeInclusive => (6, false),
        Op::BitOr => (7, true),
        Op::BitAnd => (8, true),
        Op::Add | Op::Subtract => (9, true),
        _ => (10, true),
    }
}

// a + b    a orelse b    a catch as e { }
fn binary(p: &mut Parser<'_>, looser: u8) -> NodeId {
    let start = p.mark();
    let mut lhs = types::fallible(p);
    let mut previous = None;
    loop {
        let node = match p.current() {
            Operator(op) if level(op).0 > looser && (continues(p) || is_only_infix(p, op)) => {
                if !continues(p) {
                    p.error(p.token_range(), &m::OPERATOR_ON_NEW_LINE);
                } else if let Some(both) = p.at_increment() {
                    p.fail(both, &m::INCREMENT);
                }
                if previous.replace(level(op)) == Some((level(op).0, false)) {
                    p.fail(p.token_range(), &m::NO_CHAINING);
                }
                p.bump();
                let is_open = op == Op::Range && p.at(RightBracket);
                let rhs = if is_open { p.missing() } else { p.nested(|p| binary(p, level(op).0)) };
                Node::Binary { op, lhs, rhs }
            }
            Catch if HANDLING > looser => {
                if !continues(p) {
                    p.error(p.token_range(), &m::CATCH_ON_NEW_LINE);
                }
                p.bump();
                let binding = p.eat(As).then(|| pattern(p, Node::Binding));
                let handler =
                    p.nested(|p| if binding.is_some() { block(p) } else { binary(p, HANDLING) });
                Node::Catch { operand: lhs, binding, handler }
            }
            // Before a body it may be part of an `impl`.
            As if !p.context.before_body => {
                p.fail(p.token_range(), &m::CONVERSION);
                return lhs;
            }
            _ => return lhs,
        };
        p.chain_link();
        lhs = p.node(start, node);
    }
}

/// Such an operator cannot start a statement. At the start of a line it is read as its author meant
/// it, so that the line before is not blamed for ending early.
fn is_only_infix(p: &Parser<'_>, op: Op) -> bool {
    match op {
        Op::Subtract | Op::BitAnd => p.context.among_declarations,
        Op::Multiply => p.is_before_space(),
        _ => true,
    }
}

// -a    not a    &a    try a    move a    comptime a    *T
pub(super) fn unary(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let op = match p.current() {
        Operator(Op::Subtract) => Some(UnaryOp::Negate),
        Operator(Op::BitAnd) => Some(UnaryOp::AddressOf),
        Bang => Some(UnaryOp::Not),
        ReservedWord if p.token_text() == "not" => Some(UnaryOp::Not),
        Try => Some(UnaryOp::Try),
        // The header of an `impl` declares its generics where it uses them.
        Comptime if p.peek(2) == Colon => return annotated(p, Node::Binding),
        Comptime => Some(UnaryOp::Comptime),
        // Moves are not followed.
        Move => None,
        Operator(Op::Multiply) if !p.is_before_space() || !p.at_line_start() => {
            return types::wrapped(p);
        }
        Question | Impl | Dyn => return types::wrapped(p),
        At => return types::attributed_type(p),
        _ => return postfix(p),
    };
    p.bump();
    let operand = p.nested(unary);
    op.map_or(operand, |op| p.node(start, Node::Unary { op, operand }))
}

// a(b)    a[b]    a.b    a.*    a.?    A{ .b = c }
fn postfix(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let mut receiver = primary(p);
    let mut is_reported = false;
    while matches!(p.current(), LeftParen | LeftBracket | Dot | DotStar | LeftBrace) {
        if !continues(p) {
            let is_link = p.at(Dot) && !matches!(p.peek(2), Equals | Colon);
            if !is_link || !p.context.among_declarations {
                break;
            }
            // The first link of a chain stands for all.
            if !std::mem::replace(&mut is_reported, true) {
                p.error(p.token_range(), &m::OPERATOR_ON_NEW_LINE);
            }
        }
        let (open, opener) = (p.mark(), p.current());
        let is_type =
            matches!(p.get(receiver), Node::Name(_) | Node::Field { .. } | Node::Apply { .. });
        let has_entry = p.peek(1) == Dot && p.peek(3) == Equals;
        // A field that is set on a new line, or a case below another, is the next item of a list
        // whose comma is missing.
        let is_next_item = || p.peek(2) == Equals || matches!(p.get(receiver), Node::Shorthand(_));
        if opener == Dot && is_next_item() && p.at_line_start() {
            break;
        }
        if opener == LeftBrace && (!is_type || (p.context.before_body && !has_entry)) {
            break;
        }
        if opener == LeftBrace && !has_entry && p.at_possible_hole() {
            break;
        }
        p.bump();
        let node = match opener {
            LeftParen => call(p, open, receiver),
            LeftBracket => {
                let index = p.within(Context::IN_BRACKETS, value);
                p.expect_closer(open, RightBracket, &m::MISSING_BRACKET);
                Node::Index { receiver, index, optional: false }
            }
            LeftBrace => Node::Aggregate { ty: Some(receiver), entries: entries(p, open) },
            DotStar => Node::Unary { op: UnaryOp::Dereference, operand: receiver },
            _ if p.eat(Question) => Node::Unary { op: UnaryOp::Unwrap, operand: receiver },
            _ => Node::Field { receiver, name: p.identifier(Node::Label), optional: false },
        };
        p.chain_link();
        receiver = p.node(start, node);
    }
    receiver
}

fn call(p: &mut Parser<'_>, open: Mark, callee: NodeId) -> Node {
    let args = comma_list(p, open, RightParen, |p| {
        if p.at(Identifier) && matches!(p.peek(1), Equals | Colon) {
            p.fail(p.token_range(), &m::NAMED_ARGUMENT);
        }
        expression(p)
    });
    match (p.text_at(p.range_of(callee)), p.items(args)) {
        (name @ ("include" | "module"), &[path]) => {
            Node::Include { path, is_module: name == "module" }
        }
        _ => Node::Apply { callee, args },
    }
}

// .a = 1, .b = 2 }    name: Type }
fn entries(p: &mut Parser<'_>, open: Mark) -> NodeList {
    let entries = comma_list(p, open, RightBrace, |p| {
        let start = p.mark();
        if p.at(Identifier) && p.peek(1) == Equals {
            p.fail(p.token_range(), &m::FIELD_WITHOUT_DOT);
        }
        let is_field = p.at(Dot) && p.peek(2) == Equals;
        if !is_field && p.peek(1) != Colon {
            return value(p);
        }
        p.eat(Dot);
        let key = p.identifier(Node::Label);
        p.bump();
        let value = value(p);
        p.node(start, Node::Entry { key, value })
    });
    p.reject_duplicates(entries, &m::DUPLICATE_MEMBER);
    entries
}

/// The items after the bracket at `open`, and the `closer`. A last comma is allowed.
pub(super) fn comma_list(
    p: &mut Parser<'_>,
    open: Mark,
    closer: TokenKind,
    item: fn(&mut Parser<'_>) -> NodeId,
) -> NodeList {
    let list = p.open_list();
    let mut lacks_commas = false;
    while !p.at(closer) && !matches!(p.current(), RightBrace | End) {
        let node = p.within(Context::IN_BRACKETS, item);
        p.push(node);
        if p.eat(Comma) {
            continue;
        }
        if p.at(Semicolon) && p.is_closed(open) {
            p.fail(p.token_range(), &m::SEMICOLON_IN_LIST);
        }
        if matches!(p.current(), RightParen | RightBracket | RightBrace | Semicolon | End)
            || !p.is_closed(open)
        {
            break;
        }
        if !p.at_line_start() {
            p.fail(p.gap(), &m::MISSING_COMMA);
        } else if !lacks_commas {
            // A list that is written without commas is one slip.
            lacks_commas = true;
            p.error(p.gap(), &m::LINE_BREAK_AS_COMMA);
        }
    }
    let wording = match closer {
        RightParen => &m::MISSING_PAREN,
        RightBracket => &m::MISSING_BRACKET,
        _ => &m::UNCLOSED_BRACE,
    };
    p.expect_closer(open, closer, wording);
    p.close_list(list)
}

fn primary(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let literal = match p.current() {
        Identifier if habits::at_endless_loop(p) => return p.nested(loop_expression),
        Identifier => return p.name(Node::Name),
        Int => Literal::Int,
        Float => Literal::Float,
        Char => Literal::Char,
        String => Literal::String,
        True | False => Literal::Bool(p.at(True)),
        Unit => Literal::Unit,
        Null => Literal::Null,
        Undefined => Literal::Undefined,
        // Both stand for a type or a length that only compile-time evaluation knows.
        ReservedWord if p.token_text() == "opaque" => return p.leaf(Node::Missing),
        Underscore if p.peek(1) == RightBracket => return p.leaf(Node::Missing),
        Operator(Op::Range | Op::RangeInclusive)
            if p.previous().is_some_and(|token| token.kind == LeftBracket) =>
        {
            return p.missing();
        }
        LeftParen => {
            p.bump();
            let inner = p.within(Context::IN_BRACKETS, expression);
            p.expect_closer(start, RightParen, &m::MISSING_PAREN);
            return inner;
        }
        LeftBracket => return brackets(p),
        Dot => return shorthand(p),
        LeftBrace if habits::at_untyped_fields(p) => {
            p.fail(p.token_range(), &m::FIELDS_IN_BLOCK);
            return p.missing();
        }
        LeftBrace | Hole => return p.nested(block),
        If => return p.nested(if_else),
        While | For => return p.nested(loop_expression),
        Return | Break | Continue => return jump(p),
        Fn => return types::function_type(p),
        Struct | Enum | Error | Contract => return p.nested(types::type_body),
        _ => return no_expression(p),
    };
    p.leaf(Node::Literal(literal))
}

#[cold]
fn no_expression(p: &mut Parser<'_>) -> NodeId {
    let is_incomplete = p.previous().is_some_and(|token| {
        matches!(token.kind, Operator(_) | Equals | FatArrow | Comma | LeftParen)
    });
    match p.current() {
        Operator(_) if p.at_line_start() && !is_incomplete => {
            p.fail(p.token_range(), &m::LEADING_OPERATOR)
        }
        End | Semicolon | Comma | RightParen | RightBracket | RightBrace if is_incomplete => {
            p.fail(p.gap(), &m::MISSING_EXPRESSION)
        }
        _ if p.at_line_start() && is_incomplete => p.fail(p.gap(), &m::MISSING_EXPRESSION),
        End => p.fail(p.gap(), &m::MISSING_EXPRESSION),
        _ => p.fail(p.token_range(), &m::NOT_AN_EXPRESSION),
    }
    p.missing()
}

// [a, b]    [4]T    []const T
fn brackets(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let items = comma_list(p, start, RightBracket, value);
    let node = match *p.items(items) {
        [] if types::at_element(p) => {
            let wrapper = Wrapper::Slice { constant: p.eat(Const) };
            Node::Wrapped { wrapper, inner: types::element(p) }
        }
        [len] if types::at_element(p) => Node::ArrayType { len, element: types::element(p) },
        _ => Node::Array(items),
    };
    p.node(start, node)
}

// .name    .{ .a = 1 }
fn shorthand(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let open = p.mark();
    let node = if p.eat(LeftBrace) {
        Node::Aggregate { ty: None, entries: entries(p, open) }
    } else {
        Node::Shorthand(p.identifier(Node::Label))
    };
    p.node(start, node)
}
