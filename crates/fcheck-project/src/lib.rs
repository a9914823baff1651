//! The disk: finding files, decoding them, and keeping a workspace in step with them.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never prints.

mod discover;
mod paths;
mod project;
mod read;
mod watch;

pub use paths::{absolute, relative};
pub use project::{FileReport, OpenError, Pass, Project, Request};
pub use read::decode;
pub use watch::Watcher;
