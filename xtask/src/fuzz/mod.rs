//! `cargo xtask fuzz`: generated programs, with the real engine as the judge of Rhai.
//!
//! ```text
//! choices ─ generate ─▶ draft ─ spell ─▶ project ─ edits ─▶ history
//!                         │                 └──────▶ fcheck ◀──┘
//!                         └─ probes ─▶ engine
//! ```
//!
//! Each of the [`properties`] builds its case along this way and compares what comes out.

mod choices;
mod decorate;
mod draft;
mod edits;
mod engine;
mod failure;
mod generate;
mod panics;
mod probes;
mod project;
mod properties;
mod runner;
mod script;
mod strategy;
mod tally;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;
use indicatif::{ProgressBar, ProgressStyle};

use generate::Target;
use runner::Plan;
use tally::Counts;

const DEFAULT_CASES: u64 = 1000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many programs to try for each property [default: 1000, or as many as `--time` allows]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// The seed of the first program; each further one takes the next number [default: random]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop after this long, which the properties share evenly
    #[arg(long, value_name = "SECONDS")]
    time: Option<u64>,
    /// Only this language (repeatable)
    #[arg(long, value_name = "L")]
    language: Vec<Target>,
    /// Only this property (repeatable)
    #[arg(long, value_name = "P", value_parser = PossibleValuesParser::new(properties::ALL.map(|it| it.name)))]
    property: Vec<String>,
    /// How many failures end the run of a property
    #[arg(long, value_name = "N", default_value_t = 1)]
    failures: usize,
}

/// Returns whether every property held.
pub(crate) fn run(args: &Args) -> Result<bool> {
    let mut chosen = Vec::new();
    for property in properties::ALL {
        let mut targets = property.targets.to_vec();
        targets.retain(|target| args.language.is_empty() || args.language.contains(target));
        let is_named =
            args.property.is_empty() || args.property.iter().any(|it| it == property.name);
        chosen.extend((is_named && !targets.is_empty()).then_some((property, targets)));
    }
    ensure!(!chosen.is_empty(), "only Rhai has an engine to judge that property");

    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    let cases = args.cases.or(args.time.is_none().then_some(DEFAULT_CASES));
    let time =
        args.time.map_or(Duration::MAX, |all| Duration::from_secs(all) / chosen.len() as u32);
    println!("seed {seed}");
    let mut constructs: BTreeMap<Target, Counts> = BTreeMap::new();
    let (mut programs, mut failures) = (0, 0);
    for (property, targets) in chosen {
        let plan = Plan {
            seed,
            cases: cases.unwrap_or(u64::MAX),
            time,
            max_failures: args.failures,
            targets,
        };
        let (start, progress) = (Instant::now(), progress_bar(property.name, cases)?);
        let tally = (property.run)(&plan, &progress);
        progress.finish_and_clear();
        tally.failures.iter().for_each(|case| println!("\n{case}"));
        println!(
            "{}: {} programs in {:.1} s, {} failed{}",
            property.name,
            tally.programs,
            start.elapsed().as_secs_f64(),
            tally.failures.len(),
            tally.facts,
        );
        for (&target, counts) in &tally.constructs {
            constructs.entry(target).or_default().merge(counts);
        }
        (programs, failures) = (programs + tally.programs, failures + tally.failures.len());
    }
    constructs
        .iter()
        .for_each(|(target, counts)| println!("\n{} constructs:{counts}", target.name()));
    println!("\n{programs} programs, {failures} failed");
    Ok(failures == 0)
}

fn progress_bar(name: &'static str, cases: Option<u64>) -> Result<ProgressBar> {
    let (bar, template) = match cases {
        Some(cases) => (ProgressBar::new(cases), "{prefix} {wide_bar} {pos}/{len}, {eta} left"),
        None => (ProgressBar::no_length(), "{prefix} {pos} programs in {elapsed}"),
    };
    Ok(bar.with_style(ProgressStyle::with_template(template)?).with_prefix(name))
}
