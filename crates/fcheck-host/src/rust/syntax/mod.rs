//! From Rust text to trees, a piece at a time.
//!
//! `syn` is too slow to parse a large host whole. So a scan of [`tokens`] makes an [`outline`] of
//! each file, and only the items and bodies that the interpreter asks for are parsed. They are
//! lowered to a small [`tree`] that, unlike `syn`'s, can be kept and shared between threads.

pub(crate) mod expand;
mod imports;
mod lower;
mod lower_items;
pub(crate) mod outline;
pub(crate) mod package;
pub(crate) mod parse;
pub(crate) mod paste;
pub(crate) mod tokens;
pub(crate) mod tree;
mod words;

pub(crate) use words::{Mention, Qualifier, hash_of};

/// Runs one step of a recursion, on a new stack segment if this one is nearly full.
pub(crate) fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}
