use std::ops::Range;

use text_size::TextRange;

use crate::outline::{BlockText, Brace};
use crate::token::{Comments, Lexed};
use crate::{Tree, catalyst, funchill, rhai};

/// A language that fcheck has a grammar for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Rhai,
    FunChill,
    Catalyst,
}

/// All that the shared code needs of a grammar folder.
pub(crate) struct Grammar {
    /// Finds the braces of a file that are neither in a string nor in a comment.
    pub(crate) braces: fn(&str) -> Vec<Brace>,
    /// Given the text before a pair of braces and the text inside, is the parser certain to
    /// want a block there? Saying no is always safe: the braces stay in their parent's text.
    pub(crate) is_block: fn(before: &str, inner: &str) -> bool,
    /// Given a file, a list of statements in it and the blocks that are cut out of the list: at
    /// which offsets can the list be cut into runs?
    pub(crate) statement_ends: fn(&str, Range<usize>, &[TextRange]) -> Vec<usize>,
    /// What starts a line that can only stand at the top level. It ends a block that lacks its `}`.
    pub(crate) item_starts: &'static [&'static str],
    /// The keywords that are worth completing, with spaces between them.
    pub(crate) keywords: &'static str,
    pub(crate) lex: fn(&BlockText, Comments) -> Lexed,
    pub(crate) parse: fn(&BlockText) -> Tree,
}

impl Language {
    pub(crate) fn grammar(self) -> &'static Grammar {
        match self {
            Language::Rhai => &rhai::GRAMMAR,
            Language::FunChill => &funchill::GRAMMAR,
            Language::Catalyst => &catalyst::GRAMMAR,
        }
    }
}
