//! The `fcheck` command: its arguments, its report formats and the watch screen.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never analyses. All results come through `fcheck-project` from `fcheck-ide`.

mod args;
mod check;
mod explain;
mod fix;
mod init;
mod output;
mod progress;
mod results;
mod verbose;
mod watch;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};

use args::{Args, Command};

// Checking is mostly small allocations, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FOUND_ERRORS: u8 = 1;
const COULD_NOT_RUN: u8 = 2;

pub fn main() -> ExitCode {
    run(&Args::parse()).unwrap_or_else(|error| {
        output::complain(&format!("error: {error:#}"));
        ExitCode::from(COULD_NOT_RUN)
    })
}

fn run(args: &Args) -> Result<ExitCode> {
    let text = match &args.command {
        None => return check::run(args),
        Some(Command::Lsp { .. }) => return fcheck_lsp::run(),
        Some(Command::Explain { rule }) => explain::run(rule.as_deref())?.into_bytes(),
        Some(Command::Init) => init::run()?.into_bytes(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Args::command(), "fcheck", &mut script);
            script
        }
    };
    ignore_closed_pipe(io::stdout().write_all(&text))?;
    Ok(ExitCode::SUCCESS)
}

fn working_folder() -> Result<PathBuf> {
    std::env::current_dir().context("cannot find the working folder")
}

fn ignore_closed_pipe(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        // The reader has seen all that it wanted.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write the report"),
    }
}
