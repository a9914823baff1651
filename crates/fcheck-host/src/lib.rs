//! Reads what a Rhai host offers its scripts into plain [`Definitions`]: from a `.d.rhai` file
//! ([`text`]), the engine's JSON ([`json`]) or the host's source ([`rust`]).
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never knows salsa or the checker's types, and it does no I/O: a type here is the text that
//! was written for it.

mod items;
pub mod json;
mod packages;
pub mod print;
pub mod rust;
pub mod text;

pub use items::{Definitions, Fault, Form, Item, ItemKind, ModuleName, Signature};
pub use packages::{PACKAGES, Package};

/// Reads a `.d.rhai` file or the engine's JSON, whichever the text or the file's name shows it to
/// be.
pub fn read_definitions(text: &str, file_name: &str) -> Definitions {
    if text.trim_start().starts_with('{') || file_name.to_lowercase().ends_with(".json") {
        json::read(text)
    } else {
        text::read(text, stem_of(file_name))
    }
}

/// A file's name without any extension.
pub fn stem_of(file_name: &str) -> &str {
    file_name.split('.').next().unwrap_or_default()
}
