//! `cargo xtask bench`: the CPU time of the real binary, as a ratio to the engine's `compile` of the
//! same text in the same run. Runs alternate and the best of each counts, since noise only adds.

mod edits;
mod process;
mod scaling;
mod server;
mod typed_workload;
mod workload;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nix::time::ClockId;

use workload::Shape;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folders of real scripts to time as well
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The lines of the `workspace` workload
    #[arg(long, default_value_t = 1_000_000)]
    workspace_lines: usize,
    /// The lines of each one-file workload
    #[arg(long, default_value_t = 20_000)]
    lines: usize,
    /// How often each is timed
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Run only this part
    #[arg(long, value_enum)]
    only: Option<Part>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// Time and peak memory on ten times the input
    Scaling,
    /// A whole check
    Whole,
    /// Two threads against one
    Threads,
    /// A file of ten lines against `--version`
    StartUp,
    /// One edit under `--watch`
    Edits,
    /// An edit and requests in `fcheck lsp`
    Server,
    /// Memory over many edits under `--watch`
    Memory,
}

struct Bench {
    fcheck: PathBuf,
    engine: rhai::Engine,
    runs: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let bench = Bench { fcheck: build_fcheck()?, engine: crate::engine(), runs: args.runs };
    let wants = |part| args.only.is_none_or(|only| only == part);
    // First, while this process is still small.
    if wants(Part::Scaling) {
        bench.scaling(args)?;
    }
    if wants(Part::Whole) {
        println!("\nThe whole check on one thread, in CPU time");
        print_header();
        for shape in Shape::ALL {
            let lines = if shape == Shape::Workspace { args.workspace_lines } else { args.lines };
            bench.whole_check(shape.name(), workload::temporary(shape, lines)?.path(), true)?;
        }
        for folder in &args.folders {
            bench.whole_check(
                &folder.file_name().unwrap_or_default().to_string_lossy(),
                folder,
                false,
            )?;
        }
    }
    if wants(Part::Threads) {
        bench.threads(args)?;
    }
    if wants(Part::StartUp) {
        bench.start_up()?;
    }
    if wants(Part::Edits) {
        bench.edits(args)?;
    }
    if wants(Part::Server) {
        bench.server(args)?;
    }
    if wants(Part::Memory) {
        bench.memory(args)?;
    }
    Ok(())
}

fn print_header() {
    println!("{:<28} {:>9} {:>11} {:>11} {:>7}", "workload", "lines", "engine", "fcheck", "ratio");
}

fn print_row(name: &str, texts: &[String], theirs: Duration, ours: Duration) {
    let lines: usize = texts.iter().map(|text| text.lines().count()).sum();
    println!(
        "{name:<28} {lines:>9} {theirs:>11.2?} {ours:>11.2?} {:>7.3}",
        ours.div_duration_f64(theirs)
    );
}

fn build_fcheck() -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(crate::project_root()).args([
        "build",
        "--quiet",
        "--release",
        "--message-format=json-render-diagnostics",
    ]);
    let output = cargo.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "fcheck does not build");
    let messages = serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter::<serde_json::Value>()
        .flatten();
    messages
        .filter_map(|message| Some(message["executable"].as_str()?.into()))
        .last()
        .context("cargo built no binary")
}

impl Bench {
    /// A generated workload is checked with `--strict`, and must have no error.
    fn whole_check(&self, name: &str, folder: &Path, is_generated: bool) -> Result<()> {
        let texts = texts_under(folder)?;
        let (mut theirs, mut ours) = (Duration::MAX, Duration::MAX);
        for _ in 0..self.runs {
            theirs = theirs.min(self.compile_time(&texts)?);
            let cost = match is_generated {
                true => self.run_clean(folder, &["--threads", "1", "--strict"])?,
                false => self.run_once(folder, &["--threads", "1"])?.0,
            };
            ours = ours.min(cost.cpu);
        }
        print_row(name, &texts, theirs, ours);
        Ok(())
    }

    /// Neither reading the files nor freeing the trees is counted.
    fn compile_time(&self, texts: &[String]) -> Result<Duration> {
        let now = || ClockId::CLOCK_THREAD_CPUTIME_ID.now().map(Duration::from);
        texts.iter().try_fold(Duration::ZERO, |total, text| {
            let start = now()?;
            let _tree = self.engine.compile(text);
            Ok(total + (now()? - start))
        })
    }
}

fn texts_under(folder: &Path) -> Result<Vec<String>> {
    let read = |path: &PathBuf| {
        Ok(crate::conform::as_default_engine_sees(&String::from_utf8_lossy(&std::fs::read(path)?)))
    };
    crate::files_under(folder, "rhai")?.iter().map(read).collect()
}
