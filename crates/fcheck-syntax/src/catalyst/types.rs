//! Catalyst's type syntax, and attributes. A type is an expression, so the two grammars meet.

use super::declarations::{Place, annotated, items};
use super::expressions::{self, BEFORE_BODY, comma_list, continues, expression, unary};
use super::messages as m;
use crate::parser::{Context, Parser};
use crate::token::TokenKind::*;
use crate::{BinaryOp as Op, Node, NodeId, NodeList, TypeKind, TypedFunction, Wrapper};

/// The type after a `:`, or a function's result.
pub(super) fn type_expression(p: &mut Parser<'_>) -> NodeId {
    match p.current() {
        Bang => p.fail(p.token_range(), &m::BARE_ERROR_TYPE),
        Equals | Comma | RightParen | LeftBrace | Hole | End => p.fail(p.gap(), &m::MISSING_TYPE),
        Identifier if p.peek(1) == Operator(Op::Less) => {
            p.fail(p.token_range(), &m::ANGLE_BRACKETS)
        }
        _ => {}
    }
    p.within(Context { before_body: true, ..p.context }, expressions::value)
}

/// The result of a function or of a function's type, if one is written.
pub(super) fn result(p: &mut Parser<'_>) -> Option<NodeId> {
    let is_absent = matches!(
        p.current(),
        LeftBrace
            | Hole
            | FatArrow
            | If
            | Semicolon
            | Comma
            | Equals
            | RightParen
            | RightBracket
            | RightBrace
            | End
    );
    (!is_absent && continues(p)).then(|| type_expression(p))
}

// T!    T!Errors    T!(A | B)
pub(super) fn fallible(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let value = unary(p);
    if !p.at(Bang) || !continues(p) {
        return value;
    }
    p.bump();
    let errors =
        (matches!(p.current(), Identifier | LeftParen) && continues(p)).then(|| p.nested(unary));
    if continues(p) && matches!(p.current(), Error | Operator(Op::BitOr)) {
        p.fail(p.token_range(), &m::UNPARENTHESIZED_ERRORS);
    }
    p.node(start, Node::FallibleType { value, errors })
}

// *const T    ?T    dyn C
pub(super) fn wrapped(p: &mut Parser<'_>) -> NodeId {
    let (start, first) = (p.mark(), p.current());
    p.bump();
    let wrapper = match first {
        Question => Wrapper::Optional,
        Impl | Dyn => Wrapper::Conforming,
        _ => Wrapper::Pointer { constant: p.eat(Const) },
    };
    let inner = element(p);
    p.node(start, Node::Wrapped { wrapper, inner })
}

/// The type after a prefix.
pub(super) fn element(p: &mut Parser<'_>) -> NodeId {
    p.within(Context { before_body: true, ..p.context }, |p| p.nested(unary))
}

/// After a `]`: does a type follow, which makes the brackets a prefix and not an array?
pub(super) fn at_element(p: &Parser<'_>) -> bool {
    /// Keeps a long chain of indexes linear.
    const LOOKAHEAD: usize = 64;
    let (mut ahead, mut depth) = (0, 0);
    while (depth > 0 || p.peek(ahead) == LeftBracket) && ahead < LOOKAHEAD {
        depth += i32::from(p.peek(ahead) == LeftBracket) - i32::from(p.peek(ahead) == RightBracket);
        ahead += 1;
    }
    let starts_type = match p.peek(ahead) {
        _ if depth > 0 => false,
        Identifier | Unit | Const | Question | Fn | Struct | Enum | Error | Dyn | Comptime | At => {
            true
        }
        // An array cannot be called.
        LeftParen => true,
        Operator(Op::Multiply) => ahead > 0 || !p.is_before_space(),
        _ => false,
    };
    starts_type && !p.at_line_start()
}

// fn(n: i32, bool) i32
pub(super) fn function_type(p: &mut Parser<'_>) -> NodeId {
    let (start, name) = (p.mark(), p.token_range());
    p.bump();
    let open = p.mark();
    p.expect(LeftParen, &m::MISSING_PARAMETERS);
    let params = comma_list(p, open, RightParen, |p| {
        let start = p.mark();
        if p.at(LeftBrace) {
            p.fail(p.token_range(), &m::PATTERN_IN_TYPE);
        }
        if p.at(Comptime) || p.peek(1) == Colon {
            return annotated(p, Node::Binding);
        }
        let (target, ty) = (p.missing(), type_expression(p));
        p.node(start, Node::Annotated { target, ty, default: None, is_comptime: false })
    });
    let result = result(p);
    if matches!(p.current(), LeftBrace | Hole | FatArrow) && !p.context.before_body && continues(p)
    {
        p.fail(name, &m::ANONYMOUS_FUNCTION);
    }
    p.typed_function(
        start,
        Node::FunctionType,
        TypedFunction {
            name,
            params,
            result,
            guard: None,
            body: None,
            is_public: true,
            is_comptime: false,
        },
    )
}

// struct(A, pub B) { }    enum { a, b }    error { A }    contract(Base) { }
pub(super) fn type_body(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    let kind = match p.current() {
        Struct => TypeKind::Struct,
        Enum => TypeKind::Enum,
        Error => TypeKind::Errors,
        _ => TypeKind::Contract,
    };
    p.bump();
    let open = p.mark();
    let header = if matches!(kind, TypeKind::Struct | TypeKind::Contract) && p.eat(LeftParen) {
        comma_list(p, open, RightParen, |p| {
            p.eat(Pub);
            expression(p)
        })
    } else {
        p.list_of(&[])
    };
    let members = members(p, kind);
    p.node(start, Node::TypeBody { kind, header, members })
}

// impl Cell(comptime T: Type) as Sized if guard { }
pub(super) fn implementation(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    p.bump();
    let subject = type_expression(p);
    if p.at(For) {
        p.fail(p.token_range(), &m::IMPL_FOR);
    }
    p.expect(As, &m::MISSING_AS);
    let contract = type_expression(p);
    let guard = p.eat(If).then(|| p.within(BEFORE_BODY, expression));
    let header = p.list_of(&[subject, contract].into_iter().chain(guard).collect::<Vec<_>>());
    let members = members(p, TypeKind::Impl);
    p.node(start, Node::TypeBody { kind: TypeKind::Impl, header, members })
}

fn members(p: &mut Parser<'_>, kind: TypeKind) -> NodeList {
    let open = p.mark();
    if p.at(Hole) {
        // Members are cut out only if their `}` is missing. They still see `Self`.
        let (range, hole) = (p.token_range(), p.hole());
        p.fail(range, &m::MISSING_MEMBERS);
        return p.list_of(&[hole]);
    }
    p.unopened_blocks += u32::from(!p.has_failed() && !p.at(LeftBrace));
    p.expect(LeftBrace, &m::MISSING_MEMBERS);
    let members = if matches!(kind, TypeKind::Enum | TypeKind::Errors) {
        comma_list(p, open, RightBrace, |p| attributed(p, &case))
    } else {
        let list = p.open_list();
        p.within(Context::default(), |p| items(p, Place::Members(kind)));
        p.expect_closer(open, RightBrace, &m::UNCLOSED_BRACE);
        p.close_list(list)
    };
    p.reject_duplicates(members, &m::DUPLICATE_MEMBER);
    members
}

fn case(p: &mut Parser<'_>) -> NodeId {
    let name = p.identifier(Node::Label);
    if matches!(p.current(), Equals | LeftParen | Colon) {
        p.fail(p.token_range(), &m::CASE_WITH_DATA);
    }
    name
}

// @a @b.c(d) target
pub(super) fn attributed(
    p: &mut Parser<'_>,
    target: &dyn std::ops::Fn(&mut Parser<'_>) -> NodeId,
) -> NodeId {
    if !p.at(At) {
        return target(p);
    }
    let start = p.mark();
    let attribute = attribute(p);
    let target = p.nested(|p| attributed(p, target));
    p.node(start, Node::Attributed { attribute, target })
}

// @resource struct { }    @callconv(.c) fn() void
pub(super) fn attributed_type(p: &mut Parser<'_>) -> NodeId {
    let (start, at_sign) = (p.mark(), p.token_range());
    let name = p.next_on_line().map_or(at_sign, |name| at_sign.cover(name));
    if p.peek(1) != Identifier {
        p.fail(name, &m::MISPLACED_ATTRIBUTE);
    }
    let attribute = attribute(p);
    // A name may be an alias of a function's type.
    let is_function_type =
        (p.at(Fn) && p.peek(1) == LeftParen) || (p.at(Identifier) && !p.at_line_start());
    if !is_function_type && !matches!(p.current(), At | Struct | Enum | Error | Contract) {
        p.fail(name, &m::MISPLACED_ATTRIBUTE);
    }
    let target = p.nested(unary);
    p.node(start, Node::Attributed { attribute, target })
}

pub(super) fn attribute(p: &mut Parser<'_>) -> NodeId {
    p.bump();
    let start = p.mark();
    let mut callee = p.identifier(Node::Name);
    while p.eat(Dot) {
        let name = p.identifier(Node::Label);
        p.chain_link();
        callee = p.node(start, Node::Field { receiver: callee, name, optional: false });
    }
    let open = p.mark();
    if p.at_line_start() || !p.eat(LeftParen) {
        return callee;
    }
    let args = comma_list(p, open, RightParen, expression);
    p.node(start, Node::Apply { callee, args })
}
