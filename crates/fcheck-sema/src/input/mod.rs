//! The inputs of the database. Nothing here depends on a query, and only
//! [`Sources`](crate::Sources) sets the inputs of files.

mod imports;

use std::path::PathBuf;
use std::sync::Arc;

use fcheck_host::rust::{Api, Reading};
use fcheck_syntax::{BlockText, Features, Outline};
use text_size::TextSize;

pub(crate) use imports::ImportSite;
pub use imports::{Import, ImportKind, Module};
pub(crate) use salsa::Database as Db;

#[salsa::input(singleton)]
pub(crate) struct Settings {
    /// The host provides nothing beyond the standard library and the definitions.
    #[returns(copy)]
    pub(crate) strict: bool,
    /// The Cargo features with which the host builds the engine.
    #[returns(copy)]
    pub(crate) features: Features,
    /// The files that describe the host, in path order.
    #[returns(deref)]
    pub(crate) definition_files: Vec<File>,
    /// What the host's Rust source registers.
    pub(crate) rust_api: Option<Arc<Api>>,
    /// The same with its places and doc comments. No query reads it, since those change too often.
    pub(crate) rust_reading: Option<Arc<Reading>>,
}

/// A block of some file. It keeps its identity through edits inside and around it.
#[salsa::input(debug)]
pub struct Block {
    pub(crate) text: BlockText,
    /// The blocks that its holes stand for.
    #[returns(deref)]
    pub(crate) children: Box<[Block]>,
    /// This block, and those that stay in its text. Only for counting.
    #[returns(copy)]
    pub(crate) source_blocks: u32,
}

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub(crate) top_level: Block,
    /// Its text could not be checked, so importers assume that it exports any name.
    #[returns(copy)]
    pub(crate) is_opaque: bool,
    #[returns(deref)]
    pub(crate) imports: Vec<Import>,
    /// Some file imports it.
    #[returns(copy)]
    pub(crate) is_imported: bool,
    /// No query about a script reads this or the layout, which change too often.
    #[returns(deref)]
    pub(crate) importers: Vec<File>,
    pub(crate) layout: Layout,
}

impl File {
    pub fn text(self, db: &dyn Db) -> &Arc<str> {
        &self.layout(db).text
    }

    /// How many source blocks it has, its top level included.
    pub fn block_count(self, db: &dyn Db) -> usize {
        self.layout(db).outline.blocks().iter().map(|block| block.source_blocks as usize).sum()
    }
}

/// Where a file's blocks are.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) text: Arc<str>,
    pub(crate) outline: Outline,
    /// One for each block of the outline.
    pub(crate) blocks: Vec<Block>,
    pub(crate) notice: Option<Notice>,
    /// It describes the host, and its outline is empty.
    pub(crate) is_definitions: bool,
}

/// Something to say about a file as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// The text had to be decoded from this encoding.
    Decoded(String),
    /// There is no text, for this reason.
    Unreadable(String),
    TooLarge,
    TooManyBlocks,
    TooDeep(TextSize),
}
