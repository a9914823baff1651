//! Reads what a Rhai host offers its scripts into plain [`Definitions`].
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never knows salsa or the checker's types, and it does no I/O: a type here is the text that
//! was written for it.

mod items;
pub mod json;
pub mod print;
pub mod rust;
pub mod text;

pub use items::{Definitions, Fault, Form, Item, ItemKind, ModuleName, Signature};
