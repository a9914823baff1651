//! Development tasks: `cargo xtask --help`.

mod bench;
mod codegen;
mod conform;
mod fuzz;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Writes the table of Rhai's standard library from the engine, and docs/rules.md from the rules
    Codegen,
    /// Compares fcheck with the engine's `compile` on a folder of scripts
    Conform(conform::Args),
    /// Tests properties on generated programs, with the engine as the judge
    Fuzz(fuzz::Args),
    /// Times fcheck beside the engine's `compile`
    Bench(bench::Args),
}

fn main() -> anyhow::Result<ExitCode> {
    let has_passed = match Task::parse() {
        Task::Codegen => codegen::run().map(|()| true),
        Task::Conform(args) => conform::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Bench(args) => bench::run(&args).map(|()| true),
    };
    Ok(if has_passed? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn project_root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The engine as fcheck's peer: it only parses, and takes any depth.
fn engine() -> rhai::Engine {
    let mut engine = rhai::Engine::new();
    engine.set_optimization_level(rhai::OptimizationLevel::None).set_max_expr_depths(0, 0);
    engine
}

/// The files under a folder that have this extension, in order. Definition files are left out.
fn files_under(folder: &Path, extension: &str) -> anyhow::Result<Vec<std::path::PathBuf>> {
    let mut files = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).build() {
        let path = entry?.into_path();
        let is_wanted = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
        if is_wanted && path.is_file() && !path.to_string_lossy().ends_with(".d.rhai") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
