//! A block's tokens, for the code that did not parse.

use fcheck_syntax::words::{self, Word};

use crate::input::{Block, Db};

/// Without the comments.
#[salsa::tracked(returns(deref))]
pub(crate) fn code_words(db: &dyn Db, block: Block) -> Vec<Word> {
    let mut words = words::words(block.text(db));
    words.retain(|word| word.class != words::Class::Comment);
    words
}
