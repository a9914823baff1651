//! The tokens and the tree of a whole file, for the properties that rewrite one.

use std::ops::Range;

use fcheck_syntax::words::{Class, words};
use fcheck_syntax::{BlockText, Delimiters, Language, Tree};

use super::project::language_of;

pub(super) struct Script {
    /// Without the comments.
    pub(super) tokens: Vec<(Class, Range<usize>)>,
    pub(super) tree: Tree,
}

impl Script {
    /// `None` for a file of definitions.
    pub(super) fn new(path: &str, text: &str) -> Option<Script> {
        let block = BlockText {
            language: syntax_of(path)?,
            dialect: None,
            text: text.into(),
            holes: Box::default(),
            delimiters: Delimiters::None,
            is_cut_into_runs: false,
        };
        let code = words(&block).into_iter().filter(|word| word.class != Class::Comment);
        let tokens = code.map(|word| (word.class, word.range.into())).collect();
        Some(Script { tokens, tree: fcheck_syntax::parse(&block) })
    }

    /// Each name, with its offset.
    pub(super) fn names(&self) -> impl Iterator<Item = (usize, &str)> {
        let names = self.tokens.iter().filter(|token| token.0 == Class::Name);
        names.map(|(_, range)| (range.start, &self.tree.text()[range.clone()]))
    }
}

pub(super) fn syntax_of(path: &str) -> Option<Language> {
    Some(match language_of(path)? {
        fcheck_ide::Language::FunChill => Language::FunChill,
        fcheck_ide::Language::Catalyst => Language::Catalyst,
        _ => Language::Rhai,
    })
}
