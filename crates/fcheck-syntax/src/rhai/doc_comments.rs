//! With the engine's `metadata` feature a doc comment is a token, which only a function may follow.
//!
//! ```rhai
//! /// Refused.
//! const LIMIT = 3;
//! ```

use super::{lexer, messages as m};
use crate::token::{Comments, TokenKind};
use crate::{BlockText, Features, SyntaxError, Tree};

/// Adds one error for each series of doc comments that is followed by anything else.
pub(super) fn report_strays(block: &BlockText, tree: &mut Tree) {
    let Some(features) = block.dialect.as_ref().map(|dialect| dialect.features()) else { return };
    if !features.contains(Features::METADATA) || features.contains(Features::NO_FUNCTION) {
        return;
    }
    let lexed = lexer::lex(block, Comments::List);
    let mut last_blamed = None;
    for &range in lexed.comments.iter().filter(|&&range| is_doc_comment(&block.text[range])) {
        let next = lexed.tokens.partition_point(|token| token.range.start() < range.end());
        let kind = lexed.tokens.get(next).map(|token| token.kind);
        if matches!(kind, Some(TokenKind::Fn | TokenKind::Private)) || last_blamed == Some(next) {
            continue;
        }
        last_blamed = Some(next);
        let error = SyntaxError { range, related: None, wording: &m::STRAY_DOC_COMMENT };
        tree.rare_parts.get_or_insert_default().errors.push(error);
    }
}

fn is_doc_comment(comment: &str) -> bool {
    (comment.starts_with("///") && !comment.starts_with("////"))
        || (comment.starts_with("/**") && !comment.starts_with("/***"))
}
