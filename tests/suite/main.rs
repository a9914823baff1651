//! One test binary, since each one costs a link.

mod case;
mod cases;
mod command_line;
mod hard_input;
mod incremental;
mod support;
#[cfg(target_os = "linux")]
mod watch;
