//! Catalyst's lists of statements and members, and the declarations in them.

use text_size::TextSize;

use super::expressions::{BEFORE_BODY, comma_list, continues, expression};
use super::{habits, messages as m, types};
use crate::parser::{Context, Mark, Parser, Recovery, Statements};
use crate::token::TokenKind::*;
use crate::{NameId, Node, NodeId, NodeList, Tree, TypeKind, TypedFunction};

/// What kind of list a declaration stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    File,
    Block,
    Members(TypeKind),
}

const RECOVERY: Recovery = Recovery {
    ends_here: |p| {
        let is_incomplete =
            p.previous().is_some_and(|token| matches!(token.kind, Comma | FatArrow));
        let goes_on = matches!(
            p.current(),
            Else | Catch | LeftBrace | Hole | FatArrow | Operator(_) | RightParen | RightBracket
        );
        matches!(p.current(), Semicolon | RightBrace)
            || (p.at_line_start()
                && !goes_on
                && (!is_incomplete || p.peek(1) == Colon || starts_declaration(p)))
    },
    block,
};

pub(super) fn root(p: Parser<'_>) -> Tree {
    let statements: Statements =
        if p.is_top_level() { |p| items(p, Place::File) } else { |p| items(p, Place::Block) };
    p.root(statements, block)
}

pub(super) fn block(p: &mut Parser<'_>) -> NodeId {
    p.block(|p| items(p, Place::Block))
}

fn starts_declaration(p: &Parser<'_>) -> bool {
    matches!(p.current(), Const | Var | Fn | Pub | Priv | Impl | Import | At | Comptime)
}

/// Pushes the items up to a `}`, and returns where the last one's `;` stands.
pub(super) fn items(p: &mut Parser<'_>, place: Place) -> Option<TextSize> {
    let takes_commas = matches!(place, Place::Members(_));
    let mut semicolon = None;
    let overrun = (place == Place::File).then(|| p.next_overrun());
    while !matches!(p.current(), End | RightBrace) {
        if p.at(Semicolon) {
            separator(p, place, semicolon);
            continue;
        }
        if let Some(skipped) = overrun.as_ref().and_then(|lines| p.skip_overrun(lines, block)) {
            p.push(skipped);
            continue;
        }
        let start = p.mark();
        let context = Context { among_declarations: place != Place::Block, ..p.context };
        let mut node = p.within(context, |p| p.nested(|p| item(p, place)));
        let is_ended = matches!(p.current(), Semicolon | End | RightBrace)
            || p.at_line_start()
            || (takes_commas && p.at(Comma));
        if !is_ended {
            habits::reject_rest_of_line(p, node);
        }
        if p.has_failed() {
            node = p.recover(start, node, &RECOVERY);
        }
        semicolon = p.at(Semicolon).then(|| p.token_range().start());
        if takes_commas {
            p.eat(Comma);
        }
        p.push(node);
    }
    semicolon
}

/// Takes a `;`, and notes it if no statement follows on its line. `own` is where the `;` of the
/// statement before stands.
fn separator(p: &mut Parser<'_>, place: Place, own: Option<TextSize>) {
    let offset = p.token_range().start();
    let is_needed = p.next_on_line().is_some() && !matches!(p.peek(1), Semicolon | RightBrace);
    let mut ahead = 1;
    while own == Some(offset) && p.peek(ahead) == Semicolon {
        ahead += 1;
    }
    let is_blocks_own =
        place == Place::Block && own == Some(offset) && matches!(p.peek(ahead), RightBrace | End);
    if !is_needed && !is_blocks_own {
        p.needless_semicolons.push(offset);
    }
    p.bump();
}

// @export(.c) pub fn f() void { }
fn item(p: &mut Parser<'_>, place: Place) -> NodeId {
    match (p.current(), place) {
        (Pub | Priv | Import, Place::Block) => p.fail(p.token_range(), &m::NOT_LOCAL),
        (At, Place::Block) => return statement(p),
        (Identifier, _) => habits::reject_foreign_keyword(p),
        _ => {}
    }
    let is_attributed = p.at(At);
    types::attributed(p, &|p| {
        let start = p.mark();
        let is_public = visibility(p).unwrap_or(matches!(place, Place::Members(_)));
        // What has an attribute or is the entry point may be used from outside.
        let is_used = is_public || is_attributed;
        match (p.current(), p.peek(1), place) {
            (Const | Var, ..) => {
                variable(p, start, is_public, place == Place::File && !is_attributed)
            }
            (Fn, Identifier | Invalid, _) | (Comptime, Fn, _) => {
                function(p, start, place, is_public, is_used)
            }
            (Fn, _, Place::File | Place::Members(_)) => {
                function(p, start, place, is_public, is_used)
            }
            (Struct | Enum | Error | Contract, Identifier, _) => {
                p.fail(p.token_range(), &m::NAMED_TYPE_BODY);
                p.missing()
            }
            (Impl, _, Place::File) => types::implementation(p),
            (Import, _, Place::File) => {
                p.bump();
                let namespace = expression(p);
                p.node(start, Node::Use(namespace))
            }
            (Identifier, _, Place::Members(TypeKind::Struct)) => annotated(p, Node::Label),
            (_, _, Place::Block) | (Comptime, _, Place::File) => statement(p),
            _ => {
                p.fail(
                    p.token_range(),
                    if place == Place::File { &m::NOT_A_DECLARATION } else { &m::NOT_A_MEMBER },
                );
                p.missing()
            }
        }
    })
}

fn visibility(p: &mut Parser<'_>) -> Option<bool> {
    let mut is_public = None;
    while matches!(p.current(), Pub | Priv) {
        if is_public.is_some() {
            p.error(p.token_range(), &m::REPEATED_VISIBILITY);
        } else if p.peek(1) == Import {
            p.error(p.token_range(), &m::VISIBLE_IMPORT);
        }
        is_public = Some(p.at(Pub) || is_public == Some(true));
        p.bump();
        if p.at(At) {
            p.fail(p.token_range(), &m::ATTRIBUTE_AFTER_VISIBILITY);
        }
    }
    is_public
}

// defer a    a
fn statement(p: &mut Parser<'_>) -> NodeId {
    let start = p.mark();
    if p.eat(Defer) {
        let deferred = expression(p);
        return p.node(start, Node::Defer(deferred));
    }
    expression(p)
}

// const a: i32 = 1    var { a, b } = c
fn variable(p: &mut Parser<'_>, start: Mark, exported: bool, needs_value: bool) -> NodeId {
    let constant = p.at(Const);
    p.bump();
    if p.token_text() == "mut" && p.peek(1) == Identifier && p.next_on_line().is_some() {
        p.fail(p.token_range(), &m::NO_MUT);
    }
    let name = p.mark();
    let mut binding = pattern(p, Node::Binding);
    if p.eat(Colon) {
        let ty = types::type_expression(p);
        binding = p
            .node(name, Node::Annotated { target: binding, ty, default: None, is_comptime: false });
    }
    let has_type = matches!(p.get(binding), Node::Annotated { .. });
    if !p.at(Equals) && (!has_type || (constant && needs_value)) {
        p.fail(p.gap(), &m::MISSING_VALUE);
    }
    let value = p.eat(Equals).then(|| expression(p));
    p.node(start, Node::Let { binding, value, constant, exported })
}

// a    { a, b }    [a, b]    _
pub(super) fn pattern(p: &mut Parser<'_>, name: fn(NameId) -> Node) -> NodeId {
    let start = p.mark();
    let closer = match p.current() {
        LeftBrace => RightBrace,
        LeftBracket => RightBracket,
        Underscore => return p.leaf(Node::Missing),
        _ => return p.identifier(name),
    };
    p.bump();
    let parts = comma_list(p, start, closer, |p| {
        // An attribute of a name is parsed, and has no bearing on the name.
        while p.at(At) {
            types::attribute(p);
        }
        if p.at(Underscore) { p.leaf(Node::Missing) } else { p.identifier(Node::Binding) }
    });
    p.reject_duplicates(parts, &m::DUPLICATE_MEMBER);
    p.node(start, Node::Destructure(parts))
}

// comptime T: Type    n: i32 = 1
pub(super) fn annotated(p: &mut Parser<'_>, name: fn(NameId) -> Node) -> NodeId {
    let start = p.mark();
    let is_comptime = p.eat(Comptime);
    let is_bare_receiver = p.token_text() == "self" && matches!(p.peek(1), Comma | RightParen);
    if is_bare_receiver || (p.token_text() == "&" && matches!(p.peek_text(1), "self" | "mut")) {
        p.fail(p.token_range(), &m::BARE_RECEIVER);
    }
    let target = pattern(p, name);
    let is_reversed =
        p.at(Identifier) && !p.at_line_start() && matches!(p.peek(1), Comma | RightParen);
    p.expect(Colon, if is_reversed { &m::TYPE_BEFORE_NAME } else { &m::MISSING_ANNOTATION });
    let ty = types::type_expression(p);
    let default_start = p.mark();
    let default = p.eat(Equals).then(|| expression(p));
    if let Some(caller) = p.find_since(default_start, &["Scope", ".", "caller"]) {
        p.error(caller, &m::CALLER_IN_DEFAULT);
    }
    p.node(start, Node::Annotated { target, ty, default, is_comptime })
}

// fn f(a: i32) i32 { }    comptime fn f() => a    fn f() void if guard { }
fn function(
    p: &mut Parser<'_>,
    start: Mark,
    place: Place,
    exported: bool,
    is_used: bool,
) -> NodeId {
    let is_comptime = p.eat(Comptime);
    p.bump();
    let binding = p.identifier(Node::Binding);
    let signature = p.mark();
    p.expect(LeftParen, &m::MISSING_PARAMETERS);
    let params = comma_list(p, signature, RightParen, |p| {
        types::attributed(p, &|p| annotated(p, Node::Binding))
    });
    p.reject_duplicates(params, &m::DUPLICATE_PARAMETER);
    if p.at(Colon) {
        p.error(p.token_range(), &m::COLON_BEFORE_RESULT);
        p.bump();
    }
    let is_result_below = p.at(Identifier)
        && matches!(p.peek(1), LeftBrace | Hole | FatArrow)
        && !continues(p)
        && place != Place::Block;
    let result = if is_result_below {
        p.error(p.token_range(), &m::RESULT_ON_NEW_LINE);
        Some(types::type_expression(p))
    } else {
        types::result(p)
    };
    let guard = p.eat(If).then(|| p.within(BEFORE_BODY, expression));

    let has_body = matches!(p.current(), LeftBrace | Hole | FatArrow);
    if has_body && guard.is_none() && !continues(p) {
        p.error(p.gap(), &m::BODY_ON_NEW_LINE);
    } else if !has_body && place != Place::Members(TypeKind::Contract) {
        let is_alone = matches!(p.current(), End | RightBrace | Semicolon)
            || (p.at_line_start() && starts_declaration(p));
        if is_alone {
            p.error(p.gap(), &m::MISSING_BODY)
        } else {
            p.fail(p.gap(), &m::MISSING_BODY)
        }
    }
    check_defaults(p, params, has_body);
    if p.has_failed() {
        return p.missing();
    }
    let body = has_body.then(|| if p.eat(FatArrow) { expression(p) } else { block(p) });
    let name = p.range_of(binding);
    let is_public = is_used || place != Place::File || p.text_at(name) == "main";
    let value = Some(p.typed_function(
        signature,
        Node::TypedFunction,
        TypedFunction { name, params, result, guard, body, is_public, is_comptime },
    ));
    p.node(start, Node::Let { binding, value, constant: true, exported })
}

fn check_defaults(p: &mut Parser<'_>, params: NodeList, has_body: bool) {
    let mut after_default = false;
    for index in 0..params.len() {
        let mut param = p.items(params)[index];
        while let Node::Attributed { target, .. } = p.get(param) {
            param = target;
        }
        let has_default = matches!(p.get(param), Node::Annotated { default: Some(_), .. });
        if has_default && !has_body {
            p.error(p.range_of(param), &m::DEFAULT_WITHOUT_BODY);
        } else if after_default && !has_default {
            p.error(p.range_of(param), &m::MISSING_DEFAULT);
        }
        after_default |= has_default;
    }
}
