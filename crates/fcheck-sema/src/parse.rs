//! The query that turns a block's text into its tree.

use fcheck_syntax::Tree;

use crate::input::{Block, Db};

/// Lexes and parses. Tokens are cheaper to make than to keep, so they get no query of their own.
#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn Db, block: Block) -> Tree {
    fcheck_syntax::parse(block.text(db))
}
