//! What each token is, for colouring.

use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::TextRange;

use super::definition::Definition;
use super::view::{Spot, View};
use super::{Editor, Kind};
use crate::input::File;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub kind: Kind,
    pub is_declaration: bool,
}

impl<'db> Editor<'db> {
    /// The tokens that overlap a range, in order. Punctuation is left out.
    pub fn tokens(&'db self, file: File, range: TextRange) -> Vec<Token> {
        let blocks = self.blocks_in(file, range);
        let mut tokens: Vec<_> = blocks.flat_map(|view| tokens_of(view, range)).collect();
        tokens.sort_by_key(|token| token.range.start());
        tokens
    }
}

fn tokens_of(view: View<'_>, wanted: TextRange) -> impl Iterator<Item = Token> {
    let names = view.names(|spot| spot.is_name());
    view.words().into_iter().filter_map(move |word| {
        let range = view.absolute(word.range);
        range.intersect(wanted).filter(|shared| !shared.is_empty())?;
        let name = names.binary_search_by_key(&word.range.start(), |name| name.own_range().start());
        let (kind, is_declaration) = match (word.class, name) {
            (Class::Name | Class::Keyword, Ok(index)) => classify(names[index]),
            (Class::Name, _) => (Kind::Variable, false),
            (Class::Keyword, _) => (Kind::Keyword, false),
            (Class::Number, _) => (Kind::Number, false),
            (Class::String, _) => (Kind::String, false),
            (Class::Comment, _) => (Kind::Comment, false),
            (Class::Operator, _) => (Kind::Operator, false),
            _ => return None,
        };
        Some(Token { range, kind, is_declaration })
    })
}

/// Members are told by their syntax alone. Resolving them would take the type of every node.
fn classify(name: Spot<'_>) -> (Kind, bool) {
    let parent = name.parent().unwrap_or(name);
    let is_called = |callee: Spot<'_>| match callee.parent().map(Spot::node) {
        Some(Node::Call { callee: id, .. } | Node::Apply { callee: id, .. }) => id == callee.id,
        _ => false,
    };
    let resolved = || name.definitions().first().map(Definition::kind);
    let kind = match (name.node(), parent.node()) {
        (Node::Name(_), _) if is_called(name) => resolved().unwrap_or(Kind::Function),
        (Node::Name(_), _) => resolved().unwrap_or(Kind::Variable),
        (Node::Mention(_), _) => Kind::Variable,
        (Node::Label(_), Node::Call { .. } | Node::Infix { .. } | Node::Broken { .. }) => {
            Kind::Function
        }
        (Node::Label(_), Node::MethodCall { .. }) => Kind::Method,
        (Node::Label(_), Node::Field { .. }) if is_called(parent) => Kind::Method,
        (Node::Label(_), Node::Field { .. } | Node::Entry { .. }) => Kind::Property,
        (Node::Label(_), Node::Shorthand(_)) => Kind::Case,
        (Node::Label(_), Node::Path(_)) if name.own_range().end() < parent.own_range().end() => {
            Kind::Module
        }
        (Node::Label(_), Node::Path(_)) if is_called(parent) => Kind::Function,
        (Node::Label(_), Node::Path(_)) => Kind::Constant,
        (Node::Label(_), Node::Function(_)) if name.function().is_none() => Kind::Type,
        _ => return (Definition::Source(name).kind(), true),
    };
    (kind, false)
}
