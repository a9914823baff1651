//! One test binary, since each one costs a link.

mod case_format;
mod cases;
mod ci;
mod command_line;
mod configuration;
mod depths;
mod editor;
mod fixes;
mod fuzz_findings;
mod hard_input;
mod hosts;
mod incremental;
mod lsp;
mod rules;
mod rust_hosts;
mod saved_files;
mod support;
#[cfg(target_os = "linux")]
mod watch;
