//! The requests of an editor, one file for each, with its results as plain data.
//!
//! A request asks [`fcheck_sema::semantics`] what names mean, and has no rule of scope or dispatch
//! of its own. It starts at the block that holds its place and works outwards, so it reads no other
//! block unless it is about the whole file.

mod completion;
mod definition;
mod describe;
mod folds;
mod hover;
mod inlay_hints;
mod references;
mod rename;
mod selections;
mod signature_help;
mod symbols;
mod tokens;

pub use completion::Completion;
pub use definition::Location;
pub use describe::Signature;
pub use fcheck_sema::semantics::Kind;
pub use folds::{Fold, FoldKind};
pub use hover::{Hover, Typed};
pub use inlay_hints::InlayHint;
pub use references::{Access, Reference};
pub use rename::{FileEdit, RenameError};
pub use signature_help::SignatureHelp;
pub use symbols::Symbol;
pub use tokens::Token;
