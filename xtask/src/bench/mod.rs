//! `cargo xtask bench`: the CPU time of the real binary, as a ratio to a peer in the same run.
//!
//! The peer is the engine's `compile` only where that is linear: on many small files, and on real
//! scripts. On one huge file it is quadratic, so there fcheck is held against itself.

mod daemon;
mod edits;
mod process;
mod real_edits;
mod real_project;
mod scaling;
mod server;
mod timings;
mod typed_workload;
mod workload;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nix::time::ClockId;

use process::Cost;
use real_project::Contents;
use workload::Shape;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folders of real scripts to time as well
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// A script of the first DIR, counted from there, in which to time edits
    #[arg(long = "edit", value_name = "FILE", requires = "folders")]
    edited_scripts: Vec<PathBuf>,
    /// Where the real scripts' imports are looked up, counted from each DIR
    #[arg(long = "module-path", value_name = "PATH")]
    module_paths: Vec<String>,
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

impl Args {
    fn real_flags(&self) -> Vec<&str> {
        self.module_paths.iter().flat_map(|path| ["--module-path", path]).collect()
    }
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
    /// Edits to the generated workloads under `--watch`
    Edits,
    /// Edits to each `--edit` script under `--watch`
    RealEdits,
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
        bench.whole_checks(args)?;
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
    if wants(Part::RealEdits) {
        for script in &args.edited_scripts {
            for contents in Contents::ALL {
                bench.real_edits(args, contents, script)?;
            }
        }
    }
    if wants(Part::Server) {
        bench.server(args)?;
    }
    if wants(Part::Memory) {
        bench.memory(args)?;
    }
    Ok(())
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
    fn whole_checks(&self, args: &Args) -> Result<()> {
        println!("\nThe whole check on one thread, in CPU time");
        println!("{:<32} {:>9} {:>11} {:>11} {:>7}", "", "lines", "engine", "fcheck", "ratio");
        let workspace = workload::temporary(Shape::Workspace, args.workspace_lines)?;
        self.beside_engine("workspace", workspace.path(), || {
            self.run_clean(workspace.path(), &["--threads", "1", "--strict"])
        })?;
        let flags = [&["--threads", "1"], &args.real_flags()[..]].concat();
        for folder in &args.folders {
            let name = folder.file_name().unwrap_or_default().to_string_lossy();
            for contents in Contents::ALL {
                let copy = contents.copy_from(folder)?;
                let name = format!("{name}, {}", contents.name());
                self.beside_engine(&name, copy.path(), || {
                    Ok(self.run_once(copy.path(), &flags)?.0)
                })?;
            }
        }
        Ok(())
    }

    /// Runs alternate, and the best of each counts, since noise only adds.
    fn beside_engine(
        &self,
        name: &str,
        folder: &Path,
        check: impl Fn() -> Result<Cost>,
    ) -> Result<()> {
        let texts = texts_under(folder)?;
        let mut theirs = Duration::MAX;
        let mut ours = Duration::MAX;
        for _ in 0..self.runs {
            theirs = theirs.min(self.compile_time(&texts)?);
            ours = ours.min(check()?.cpu);
        }
        let lines: usize = texts.iter().map(|text| text.lines().count()).sum();
        let ratio = ours.div_duration_f64(theirs);
        println!("{name:<32} {lines:>9} {theirs:>11.2?} {ours:>11.2?} {ratio:>7.3}");
        Ok(())
    }

    /// In CPU time on one thread.
    fn best_whole_check(&self, folder: &Path, flags: &[&str]) -> Result<Duration> {
        let flags = [&["--threads", "1"], flags].concat();
        let mut best = Duration::MAX;
        for _ in 0..self.runs {
            best = best.min(self.run_once(folder, &flags)?.0.cpu);
        }
        Ok(best)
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
    crate::files_under(folder, "rhai")?.iter().map(|path| engine_text(path)).collect()
}

fn engine_text(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path)?;
    Ok(crate::conform::as_default_engine_sees(&String::from_utf8_lossy(&bytes)))
}
