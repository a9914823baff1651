//! The syntax that a host adds, and the constructs that the engine's features take away.

use super::expressions::{expression, identifier};
use super::lexer::int_value;
use super::messages as m;
use super::statements::{block, inner_block};
use crate::dialect::{CustomSyntax, Features, Segment};
use crate::error::Wording;
use crate::parser::Parser;
use crate::token::TokenKind::*;
use crate::{Literal, Node, NodeId, NodeList, SyntaxError, Tree};

/// The precedence of the host's operator at the cursor, if there is one.
#[inline]
pub(super) fn operator(p: &Parser<'_>) -> Option<u8> {
    p.dialect()?.precedence(p.token_text()).filter(|_| !p.at(End))
}

fn forms_here<'t>(p: &Parser<'t>) -> impl Iterator<Item = &'t CustomSyntax> {
    let all = p.dialect().map_or(&[][..], |dialect| &dialect.syntax);
    all.iter().filter(|syntax| *syntax.keyword == *p.token_text() && !p.at(End))
}

#[inline]
pub(super) fn starts_here(p: &Parser<'_>) -> bool {
    p.dialect().is_some() && forms_here(p).next().is_some()
}

// repeat 3 times { }
/// Where several forms share a keyword, each token rules out those that it does not fit.
pub(super) fn syntax(p: &mut Parser<'_>) -> NodeId {
    let mut forms: Vec<&[Segment]> = forms_here(p).map(|syntax| &*syntax.segments).collect();
    let (start, keyword) = (p.mark(), p.token_range());
    p.bump();
    let parts = p.open_list();
    while !p.has_failed() {
        let fitting = forms.iter().filter_map(|form| form.first()).filter(|next| fits(p, next));
        let Some(next) = fitting.min_by_key(|next| generality(next)) else {
            if !forms.iter().any(|form| form.is_empty()) {
                p.fail_with(p.gap(), &m::INCOMPLETE_CUSTOM_SYNTAX, Some(keyword));
            }
            break;
        };
        forms =
            forms.iter().filter_map(|form| form.strip_prefix(std::slice::from_ref(next))).collect();
        segment(p, next, &forms);
    }
    let parts = p.close_list(parts);
    p.node(start, Node::Custom(parts))
}

fn fits(p: &Parser<'_>, segment: &Segment) -> bool {
    let is_word = p.token_text().starts_with(|first: char| first.is_alphanumeric() || first == '_');
    match segment {
        Segment::Tokens | Segment::Inner => true,
        _ if p.at(End) => false,
        Segment::Literal(text) => **text == *p.token_text(),
        Segment::Name => p.at(Identifier),
        Segment::Symbol => !is_word && !matches!(p.current(), String | Char | TemplateStart | Hole),
        Segment::Token => !p.at(Hole),
        Segment::Expression => super::expressions::starts_expression(p.current()),
        Segment::Block => matches!(p.current(), LeftBrace | Hole),
        Segment::Function => {
            matches!(p.current(), LeftBrace | Hole) || p.token_text().starts_with('|')
        }
        Segment::Bool => matches!(p.current(), True | False),
        Segment::Int => p.at(Int),
        Segment::Float => p.at(Float),
        Segment::String => p.at(String),
    }
}

fn generality(segment: &Segment) -> u8 {
    match segment {
        Segment::Literal(_) => 0,
        Segment::Token | Segment::Expression => 2,
        Segment::Tokens | Segment::Inner => 3,
        _ => 1,
    }
}

/// Reads a segment that fits, and pushes what it holds. `rests` are the ways to go on after it.
fn segment(p: &mut Parser<'_>, segment: &Segment, rests: &[&[Segment]]) {
    let start = p.mark();
    let part = match segment {
        Segment::Name => identifier(p, Node::Mention),
        Segment::Block => p.nested(block),
        Segment::Inner => p.nested(inner_block),
        Segment::Function if matches!(p.current(), LeftBrace | Hole) => {
            let (params, body) = (p.list_of(&[]), p.nested(block));
            p.node(start, Node::Closure { params, body })
        }
        Segment::Expression | Segment::Function => expression(p),
        Segment::Tokens => return any_tokens(p, rests),
        _ => return p.bump(),
    };
    p.push(part);
}

fn any_tokens(p: &mut Parser<'_>, rests: &[&[Segment]]) {
    let mut depth = 0_usize;
    loop {
        let ends_statement =
            matches!(p.current(), Semicolon | RightParen | RightBracket | RightBrace);
        let starts_next = rests.iter().filter_map(|rest| rest.first()).any(|next| fits(p, next));
        if p.at(End) || (depth == 0 && (ends_statement || starts_next)) {
            return;
        }
        match p.current() {
            LeftParen | LeftBracket | QuestionBracket | LeftBrace | MapBrace => depth += 1,
            RightParen | RightBracket | RightBrace => depth -= 1,
            _ => {}
        }
        let part = match p.current() {
            Identifier => p.name(Node::Mention),
            Hole => p.hole(),
            _ => {
                p.bump();
                continue;
            }
        };
        p.push(part);
    }
}

/// Did this statement end in a segment after which the engine wants no `;`?
pub(super) fn ends_itself(p: &Parser<'_>, statement: NodeId) -> bool {
    let Node::Custom(parts) = p.get(statement) else { return false };
    p.items(parts).last().is_some_and(|&last| matches!(p.get(last), Node::Closure { .. }))
        || p.previous().is_some_and(|last| matches!(last.kind, RightBrace | Hole | Semicolon))
}

/// Gives literals the types that the engine's features give them, and refuses what they remove.
pub(super) fn apply_features(tree: &mut Tree, features: Features) {
    let has = |feature| features.contains(feature);
    for (id, node) in tree.nodes.iter_mut() {
        let range = tree.ranges.get(id.into_raw().into_u32() as usize);
        let literal = &tree.text[range];
        if *node == Node::Literal(Literal::Int)
            && has(Features::ONLY_I32)
            && !literal.contains(char::is_alphabetic)
            && int_value(literal).is_some_and(|value| i32::try_from(value).is_err())
        {
            *node = Node::Literal(Literal::Float);
        }
        let wording: &'static Wording = match node {
            Node::Literal(Literal::Float) if has(Features::NO_FLOAT | Features::DECIMAL) => {
                *node = Node::Custom(NodeList { start: 0, len: 0 });
                continue;
            }
            Node::Literal(Literal::Float) if has(Features::NO_FLOAT) => &m::NO_FLOAT,
            Node::Array(_) | Node::Index { .. } if has(Features::NO_INDEX) => &m::NO_INDEX,
            Node::Map(_) | Node::Field { .. } | Node::MethodCall { .. }
                if has(Features::NO_OBJECT) =>
            {
                &m::NO_OBJECT
            }
            Node::Function(_) | Node::Closure { .. } if has(Features::NO_FUNCTION) => {
                &m::NO_FUNCTION
            }
            Node::Import { .. }
            | Node::Export { .. }
            | Node::Let { exported: true, .. }
            | Node::Path(_)
                if has(Features::NO_MODULE) =>
            {
                &m::NO_MODULE
            }
            _ => continue,
        };
        tree.rare_parts.get_or_insert_default().errors.push(SyntaxError {
            range,
            related: None,
            wording,
        });
    }
}
