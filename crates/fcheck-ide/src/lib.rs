//! Checks scripts that are held in memory. This is the public Rust API of fcheck.
//!
//! ```
//! let diagnostics = fcheck_ide::check(fcheck_ide::Language::Rhai, "{ let a = 1; } print(a);");
//! assert_eq!(diagnostics[0].rule, "unknown-variable");
//! assert_eq!(diagnostics[0].span.start.column, 22);
//! ```
//!
//! For several files, or to check again after an edit, use a [`Workspace`]. A [`Snapshot`] of one
//! answers what an editor asks: hover, completion, definitions, rename and the rest.
//!
//! This crate does no I/O, and shows no type of the compiler behind it: results are plain data.

#![warn(missing_docs)]

mod change;
mod diagnostic;
mod editor;
mod language;
mod options;
mod position;
mod rust_host;
mod snapshot;
mod workspace;

pub use change::{Change, Source};
pub use diagnostic::{Diagnostic, Fix, HostNeed, Label, Severity, TextEdit, TypedName};
pub use editor::{
    Access, Completion, FileEdit, Fold, FoldKind, Hover, InlayHint, Kind, Location, Reference,
    RenameError, Signature, SignatureHelp, Symbol, Token, Typed,
};
pub use language::Language;
pub use options::{Calls, InvalidOption, Options, Patterns, explain, rules};
pub use position::{Position, Span};
pub use rust_host::{HostGap, RustCrate, RustHost};
pub use snapshot::{Cancelled, Snapshot};
pub use workspace::{Activity, Applied, Workspace};

/// The size of the largest text that is checked. A larger one gets a `limit` error.
pub const MAX_SOURCE_BYTES: usize = fcheck_sema::MAX_FILE_BYTES;

/// The name of the file that makes a folder a Catalyst module. [`Workspace::missing_imports`] asks
/// for these too. Add one like a source of any language, and ask for no diagnostics of it.
pub const MODULE_MANIFEST: &str = fcheck_sema::MANIFEST;

/// Checks one text with the default [`Options`].
pub fn check(language: Language, text: &str) -> Vec<Diagnostic> {
    // Only a change can cancel a request, and there is no workspace to change.
    Snapshot::of(language, "script", text).diagnostics("script").unwrap_or_default()
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Guide;
