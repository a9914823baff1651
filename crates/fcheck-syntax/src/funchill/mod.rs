//! FunChill 2.0. A line break ends a statement, unless the token before it swallows it.

mod control;
mod expressions;
mod functions;
mod habits;
mod lexer;
mod messages;
mod statements;

use crate::language::Grammar;
use crate::parser::Parser;
use crate::scanner::flat_braces;
use crate::token::Comments;

pub(crate) static GRAMMAR: Grammar = Grammar {
    braces: |text| flat_braces(text.as_bytes(), b""),
    is_block: |_, _| true,
    statement_ends: |_, _, _| Vec::new(),
    item_starts: &["fun ", "main ", "main:", "main("],
    keywords: "do else false for fun if in main return true unless until while",
    lex: lexer::lex,
    parse: |block| functions::root(Parser::new(block, lexer::lex(block, Comments::Skip))),
};
