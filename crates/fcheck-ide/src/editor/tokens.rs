//! What each token is, for colouring.

use std::ops::RangeBounds;
use std::path::Path;

use fcheck_sema::semantics::{BlockInFile, Definition, Kind, NodeInFile};
use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::TextRange;

use crate::position::{checked_range, spanned};
use crate::{Cancelled, Snapshot, Span};

/// A token to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// A string or a comment may take several lines.
    pub span: Span,
    /// What it is.
    pub kind: Kind,
    /// It is a name, and this is where it is declared.
    pub is_declaration: bool,
}

impl Snapshot {
    /// The tokens that overlap a range, in position order, without punctuation. Pass `..` for the
    /// whole file.
    pub fn tokens(
        &self,
        path: impl AsRef<Path>,
        range: impl RangeBounds<usize>,
    ) -> Result<Vec<Token>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let range = checked_range(text, range)?;
            let blocks = sema.top_level(file).blocks_in(range);
            let mut tokens: Vec<_> = blocks.flat_map(|block| tokens_of(block, range)).collect();
            tokens.sort_by_key(|token| token.0.start());
            let tokens = spanned(text, tokens, |token| token.0);
            Some(
                tokens
                    .map(|(span, (_, kind, is_declaration))| Token { span, kind, is_declaration })
                    .collect(),
            )
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// Each with its kind, and whether it is a name where it is declared.
fn tokens_of(
    block: BlockInFile<'_>,
    wanted: TextRange,
) -> impl Iterator<Item = (TextRange, Kind, bool)> {
    let names = block.names(|node| node.is_name());
    block.words().into_iter().filter_map(move |word| {
        let range = block.absolute(word.range);
        range.intersect(wanted).filter(|&shared| !shared.is_empty())?;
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
        Some((range, kind, is_declaration))
    })
}

/// Members are told by their syntax alone. Resolving them would take the type of every node.
fn classify(name: NodeInFile<'_>) -> (Kind, bool) {
    let parent = name.parent().unwrap_or(name);
    let is_called = |callee: NodeInFile<'_>| match callee.parent().map(NodeInFile::node) {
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
        (Node::Label(_), Node::Function(_)) if name.function_syntax().is_none() => Kind::Type,
        _ => return (name.declared_kind(), true),
    };
    (kind, false)
}
