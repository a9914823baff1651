//! One test binary, since each one costs a link.

mod case;
mod cases;
mod command_line;
mod editor;
mod fuzz_findings;
mod hard_input;
mod incremental;
mod lsp;
mod saved_files;
mod support;
#[cfg(target_os = "linux")]
mod watch;
