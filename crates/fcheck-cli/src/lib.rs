//! The `fcheck` command: its arguments, its report formats and the watch screen.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never analyses. All results come through `fcheck-project` from `fcheck-ide`.

mod args;
mod output;
mod results;
mod watch;

use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use fcheck_ide::{Language, MAX_SOURCE_BYTES};
use fcheck_project::{Project, Request};

use args::{Args, Command};
use output::Printer;
use results::Results;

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
    if let Some(Command::Lsp { .. }) = args.command {
        return fcheck_lsp::run();
    }
    let started = Instant::now();
    if let Some(threads) = args.threads {
        // More threads than a few for each core only cost memory.
        let threads =
            threads.get().min(4 * std::thread::available_parallelism().map_or(1, usize::from));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().context("cannot start the threads")?;
    }
    let request = request(args)?;
    let mut results = Results::new(request.cwd.clone());
    let mut project = Project::open(request)?;
    let printer = Printer::new(args);
    if args.watch {
        written(watch::run(project, results, &printer, args.poll, started))?;
        return Ok(ExitCode::SUCCESS);
    }
    let Some(pass) = project.check().filter(|_| !project.is_empty()) else {
        bail!("found no file to check");
    };
    let update = results.update(pass, started);
    written(printer.print(&results, &update))?;
    let totals = results.totals();
    let has_failed = totals.errors > 0 || (args.deny_warnings && totals.warnings > 0);
    // The system takes the memory back much faster than freeing it piece by piece.
    std::mem::forget((project, results));
    Ok(if has_failed { ExitCode::from(FOUND_ERRORS) } else { ExitCode::SUCCESS })
}

fn written(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        // The reader has seen all that it wanted.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write the report"),
    }
}

fn request(args: &Args) -> Result<Request> {
    let (stdin, paths): (Vec<_>, Vec<_>) =
        args.paths.iter().cloned().partition(|path| path == Path::new("-"));
    let mut unsaved = None;
    if !stdin.is_empty() {
        ensure!(!args.watch, "standard input cannot be watched");
        let mut bytes = Vec::new();
        io::stdin()
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .context("cannot read standard input")?;
        unsaved = Some((
            "<stdin>".into(),
            fcheck_project::decode(&bytes, args.language.unwrap_or(Language::Rhai)),
        ));
    }
    Ok(Request {
        cwd: std::env::current_dir().context("cannot find the working folder")?,
        paths,
        unsaved,
        language: args.language,
        module_paths: args.module_paths.clone(),
        strict: args.strict,
        with_types: args.types,
    })
}
