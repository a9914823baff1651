//! What an editor asks about a place in a file.
//!
//! A request starts at the block that holds its place and works outwards, so it builds no index and
//! reads no other block unless it is about the whole file. Four modules know what names mean:
//!
//! | Module | Answers |
//! |---|---|
//! | `view` | Which block and which node is at a place, and what is its type? |
//! | `scope` | What can be named here without a qualifier? |
//! | `members` | What can be named after this `.` or `::`? |
//! | `meaning` | Which of those does this name mean? |
//!
//! Each request has a module on top of these. Ranges count from the start of the file, and the
//! caller sees to it that they lie in the text, between characters.

mod completion;
mod definition;
mod describe;
mod hover;
mod kind;
mod meaning;
mod members;
mod references;
mod rename;
mod scope;
mod signature;
mod structure;
mod symbols;
mod tokens;
mod view;

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use text_size::TextRange;

use crate::database::Database;
use crate::host::Host;
use crate::input::File;
use crate::site::Inferred;
pub use completion::Completion;
pub use describe::Description;
pub use kind::Kind;
pub use references::{Access, Reference};
pub use rename::RenameError;
pub use signature::Call;
pub use structure::FoldKind;
pub use symbols::Symbol;
pub use tokens::Token;

/// One revision of a workspace, to ask about.
pub struct Editor<'db> {
    pub db: &'db Database,
    pub inferred: &'db Inferred,
    pub files: &'db FxHashMap<PathBuf, File>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

impl<'db> Editor<'db> {
    fn host(&self) -> &'db Host {
        crate::host::host(self.db)
    }
}
