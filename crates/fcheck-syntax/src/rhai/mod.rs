//! Rhai 1.27 with default features. The engine is the judge: where it has a quirk, so does this.

mod braces;
mod custom;
mod doc_comments;
mod expressions;
mod habits;
mod lexer;
mod messages;
mod quoted;
mod runs;
mod statements;
mod switch;

use crate::language::Grammar;
use crate::parser::Parser;
use crate::token::Comments;
pub(crate) use lexer::{is_reserved_word, is_standard_token};

pub(crate) static GRAMMAR: Grammar = Grammar {
    braces: braces::scan,
    is_block: braces::is_block,
    statement_ends: runs::statement_ends,
    item_starts: &["fn ", "private fn "],
    keywords: "as break catch const continue do else export false fn for if import in let loop \
        private return switch this throw true try until while",
    lex: lexer::lex,
    parse: |block| {
        let mut tree = statements::root(Parser::new(block, lexer::lex(block, Comments::Skip)));
        doc_comments::report_strays(block, &mut tree);
        tree
    },
};
