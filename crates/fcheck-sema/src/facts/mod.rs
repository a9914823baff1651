//! What rules and editor requests need to know of a block, memoised.
//!
//! Each query here runs only once something asks for it, so a clean file pays for none. No fact
//! holds an offset in the file: [`FileFacts`](crate::semantics::FileFacts) places and merges them.
//! The targets of a block's calls are among its [`details`](crate::infer::details).

mod block;
mod file_names;
mod impls;
mod parents;
mod scope_index;
mod words;

pub use block::CallForm;
pub(crate) use block::{BlockFacts, GuardReach, KeyUse, block_facts};
pub(crate) use file_names::{UsedNames, declared_variables, used_names};
pub(crate) use impls::{Impls, impls_of_file};
pub(crate) use parents::node_parents;
pub(crate) use scope_index::block_scopes;
pub(crate) use words::code_words;

use crate::input::{Block, Db, File};

/// All blocks of a file, without reading its layout, which changes with every edit.
fn blocks_of(db: &dyn Db, file: File) -> impl Iterator<Item = Block> {
    let mut pending = vec![file.top_level(db)];
    std::iter::from_fn(move || {
        let block = pending.pop()?;
        pending.extend(block.children(db));
        Some(block)
    })
}
