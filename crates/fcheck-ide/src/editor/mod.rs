//! The requests of an editor, and their results as plain data.

mod assistance;
mod navigation;
mod outline;

pub use assistance::{Completion, Hover, Signature, SignatureHelp, Typed};
pub use fcheck_sema::editor::{Access, FoldKind, Kind, RenameError};
pub use navigation::{FileEdit, Location, Reference};
pub use outline::{Fold, InlayHint, Symbol, Token};
