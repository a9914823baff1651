//! `fcheck PATH...`

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fcheck_ide::MAX_SOURCE_BYTES;
use fcheck_project::{HostChoice, Project, Request};

use crate::args::{Args, Format};
use crate::output::{self, Printer};
use crate::progress::ProgressBar;
use crate::results::Results;
use crate::{COULD_NOT_RUN, FOUND_ERRORS, fix, ignore_closed_pipe, verbose, watch, working_folder};

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let started = Instant::now();
    if args.verbose {
        verbose::show_spans();
    }
    if let Some(threads) = args.threads {
        // More threads than a few for each core only cost memory.
        let threads =
            threads.get().min(4 * std::thread::available_parallelism().map_or(1, usize::from));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().context("cannot start the threads")?;
    }
    let request = request(args)?;
    if args.print_defs {
        return print_definitions(request);
    }
    let cwd = request.cwd.clone();
    let printer = Printer::new(args);
    let (mut results, bar) =
        (Results::new(cwd.clone()), ProgressBar::start(request.progress.clone()));
    let again = (args.fix && !args.diff).then(|| request.clone());
    let mut project = Project::open(request)?;
    if args.watch {
        ignore_closed_pipe(watch::run(project, results, &printer, args.poll, (started, bar)))?;
        return Ok(ExitCode::SUCCESS);
    }

    let has_files = !project.is_empty();
    let warnings = project.take_warnings();
    let mut pass = project.check().unwrap_or_default();
    let mut mended = Vec::new();
    if args.diff {
        mended.extend(project.mend(&pass).into_iter().map(|file| (Ok(()), file)));
    } else if let Some(request) = again {
        mended.extend(project.mend(&pass).into_iter().map(|file| (file.write(), file)));
        pass = Project::open(request)?.check().unwrap_or_default();
    } else {
        // The system takes the memory back much faster than freeing it piece by piece.
        std::mem::forget(project);
    }
    drop(bar);
    warnings.iter().for_each(|warning| output::complain(&format!("warning: {warning}")));
    ensure!(has_files, "found no file to check");

    let update = results.update(pass, started);
    ignore_closed_pipe(if args.diff {
        fix::print_patch(&cwd, &mended)
    } else {
        printer.print(&results, &update)
    })?;
    if (args.fix || args.diff) && !fix::print_summary(&cwd, &mended, args.diff) {
        return Ok(ExitCode::from(COULD_NOT_RUN));
    }
    let totals = results.totals();
    std::mem::forget(results);
    let has_failed = totals.errors > 0 || (args.deny_warnings && totals.warnings > 0);
    Ok(if has_failed { ExitCode::from(FOUND_ERRORS) } else { ExitCode::SUCCESS })
}

fn print_definitions(request: Request) -> Result<ExitCode> {
    let mut project = Project::open(request)?;
    let definitions = project.host_definitions();
    for warning in project.take_warnings() {
        output::complain(&format!("warning: {warning}"));
    }
    let missing = "found no Rust source of a crate that depends on `rhai`; name it with `--host`";
    ignore_closed_pipe(io::stdout().write_all(definitions.context(missing)?.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}

fn request(args: &Args) -> Result<Request> {
    ensure!(
        !(args.watch && args.format == Format::Sarif),
        "SARIF is one document, so it cannot be watched"
    );
    let (stdin, paths): (Vec<_>, Vec<_>) =
        args.paths.iter().cloned().partition(|path| path == Path::new("-"));
    let mut unsaved = None;
    if !stdin.is_empty() {
        ensure!(!args.watch, "standard input cannot be watched");
        ensure!(!args.fix || args.diff, "standard input cannot be fixed in place; use `--diff`");
        let mut bytes = Vec::new();
        io::stdin()
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .context("cannot read standard input")?;
        unsaved = Some(("<stdin>".into(), bytes));
    }
    Ok(Request {
        paths,
        unsaved,
        language: args.language,
        config: args.config.clone(),
        module_paths: args.module_paths.clone(),
        definitions: args.definitions.clone(),
        host: if args.host.is_empty() && !args.no_host {
            HostChoice::Search
        } else {
            HostChoice::Paths(args.host.clone())
        },
        strict: args.strict,
        with_types: args.types,
        ..Request::new(working_folder()?)
    })
}
