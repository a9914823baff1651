//! The disk: finding files, decoding them, `fcheck.toml`, and keeping a workspace in step with
//! them.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never prints.

mod config;
mod discover;
mod encoding;
mod fix;
mod host;
mod imports;
mod init;
mod kind;
mod part;
mod pass;
mod paths;
mod project;
mod read;
mod request;
mod watch;

pub use config::{CONFIG_FILE, config_for};
pub use fix::Mended;
pub use host::{HostChoice, describe_gap};
pub use init::{STARTER_FILE, Starter, create_file, starter_config};
pub use pass::{FileReport, Pass};
pub use paths::{absolute, relative};
pub use project::Project;
pub use request::{OpenError, Progress, Request};
pub use watch::Watcher;
