//! Tokens, one arena tree for all languages, and a grammar folder for each.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never knows salsa, and it never fails: [`parse`] returns a tree and errors for any text.
//!
//! A file is never parsed as a whole. [`Outline`] cuts it into blocks, and each block's
//! [`BlockText`] is parsed alone, with a hole where a child block was cut out.

mod bytes;
mod catalyst;
mod dialect;
mod error;
mod funchill;
mod language;
mod messages;
mod misspelt;
mod number;
mod operator;
mod outline;
mod parser;
mod ranges;
mod rhai;
mod scanner;
mod token;
mod tree;
pub mod words;

pub use dialect::{Dialect, Features};
pub use error::{ErrorClass, Repair, SyntaxError};
pub use language::Language;
pub use number::Number;
pub use operator::{BinaryOp, UnaryOp};
pub use outline::{BlockText, Delimiters, HOLE_LEN, InlineLimit, Outline, OutlineBlock, TooDeep};
pub use tree::{
    Function, FunctionId, Literal, LoopKind, NameId, Node, NodeId, NodeList, Tree, TypeKind,
    TypedFunction, TypedFunctionId, Wrapper,
};

/// How deep braces may nest in a file.
pub const MAX_BRACE_DEPTH: usize = 1_000;

/// How deep the tree of one block may grow. A chain of operators, calls or `else if`s adds a
/// level for each link.
const MAX_TREE_DEPTH: u32 = 5_000;

/// A file with more syntax errors and findings than this gets one `limit` error instead.
pub const MAX_PROBLEMS: usize = 500_000;

/// Lexes and parses one block.
pub fn parse(block: &BlockText) -> Tree {
    (block.language.grammar().parse)(block)
}

/// Runs one step of a recursion over a tree, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}
