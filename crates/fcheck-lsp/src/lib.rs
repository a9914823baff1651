//! The language server: the protocol, and conversion to and from it.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never analyses. All results come from `fcheck-ide`, and the disk from `fcheck-project`.
//!
//! One thread reads messages, and another handles them in order. An answer takes about a
//! millisecond, so no request runs beside an edit, and none is ever about a text that is gone.

mod client;
mod convert;
mod diagnostics;
mod handlers;
mod leniency;
mod projects;
mod server;
mod session;
mod text;
mod transport;
mod uri;

use std::io;
use std::process::ExitCode;

use anyhow::Context;

/// Serves one client on standard input and output, until it says `exit` or goes away.
pub fn run() -> anyhow::Result<ExitCode> {
    let (sender, events) = crossbeam_channel::unbounded();
    let inbox = sender.clone();
    std::thread::Builder::new()
        .name("reader".to_owned())
        .spawn(move || transport::read_all(io::stdin().lock(), &inbox))
        .context("cannot start a thread")?;
    match server::serve(&events, sender, transport::Output::new(io::stdout().lock())) {
        Ok(server::Ending::Orderly) => Ok(ExitCode::SUCCESS),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to the client")
        }
        Ok(server::Ending::Abrupt) | Err(_) => Ok(ExitCode::FAILURE),
    }
}
