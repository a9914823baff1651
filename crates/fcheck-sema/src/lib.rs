//! The queries: blocks, names, modules and types.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never does I/O. Text comes in through [`Sources`], and answers go out through [`semantics`].
//!
//! Nothing declared in a block outlives it, so a block means what its text and its free names
//! mean. That makes the block the unit of memoisation. The main queries are:
//!
//! | Query | Key | Result |
//! |---|---|---|
//! | `parse` | block | its tree, with holes for its children |
//! | `resolve` | block | the slot that each name refers to |
//! | `free_names` | block | what it needs from outside: all that its parent's `resolve` sees |
//! | `infer` | block and the meanings of its free names | findings and the types of bindings |
//! | `summary` | the same | its value, exits and writes: all that its parent's `infer` sees |
//! | `details` | the same | each node's type, and what each call and member means |
//! | `block_facts` | block | its calls, keys, writes and guards, for the rules |
//! | `declarations` | file | its functions and exports |
//! | `infer_file` | file | hands its functions, then its top level, their free names' meanings |
//! | `member` | module and name | one export, so that importers depend on no other |
//! | `host` | none | the definition files, put together |
//!
//! No query holds an offset from the start of the file, and no query is part of a cycle.

mod activity;
mod database;
mod declarations;
mod facts;
pub mod finding;
pub mod host;
mod infer;
mod input;
pub mod library;
mod meaning;
mod modules;
mod parse;
pub mod profile;
mod resolve;
pub mod semantics;
mod sources;
pub mod special;
pub mod ty;

pub use activity::Activity;
pub use database::Database;
pub use declarations::FunctionDeclaration;
pub use input::{File, Import, ImportKind, Module, Notice};
pub use meaning::Receiver;
pub use resolve::Namespace;
pub use sources::{
    Applied, Edit, MANIFEST, MAX_BLOCKS, MAX_FILE_BYTES, ScriptName, SearchPaths, Sources,
};
