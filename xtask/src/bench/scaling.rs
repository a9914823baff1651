//! fcheck beside itself: on ten times the input, on two threads, and on next to nothing.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use super::process::Cost;
use super::typed_workload::{self, CATALYST, FUNCHILL};
use super::workload::{self, Shape};
use super::{Args, Bench};

/// A start takes about a millisecond, so many are timed.
const STARTS_FOR_EACH_RUN: u32 = 100;

const TEN_LINES: &str = "\
const LIMIT = 3;
fn label(name, count) {
    let shown = name.to_upper();
    if count > global::LIMIT { `${shown}: many` } else { `${shown}: ${count}` }
}
let stock = #{ nails: 12, screws: 2 };
for name in stock.keys() {
    print(label(name, stock[name]));
}
print(stock.len());
";

const ONE_THREAD: &[&str] = &["--strict", "--threads", "1"];

impl Bench {
    pub(super) fn scaling(&self, args: &Args) -> Result<()> {
        println!("Ten times the input, on one thread");
        println!(
            "{:<12} {:>9} {:>11} {:>7} {:>9} {:>7} {:>9}",
            "workload", "lines", "CPU time", "growth", "peak MiB", "growth", "of source"
        );
        for shape in Shape::ALL {
            let lines =
                if shape == Shape::Workspace { args.workspace_lines / 10 } else { args.lines };
            self.growth(shape.name(), lines, |lines| workload::temporary(shape, lines))?;
        }
        for language in [&FUNCHILL, &CATALYST] {
            self.growth(language.name, args.lines, |lines| {
                typed_workload::temporary(language, lines)
            })?;
        }
        Ok(())
    }

    fn growth(
        &self,
        name: &str,
        lines: usize,
        write: impl Fn(usize) -> std::io::Result<tempfile::TempDir>,
    ) -> Result<()> {
        let folders = [write(lines)?, write(lines * 10)?];
        let [small, large] = self.best_of_each(
            self.runs,
            folders.each_ref().map(|folder| (folder.path(), ONE_THREAD)),
        )?;
        println!(
            "{name:<12} {:>9} {:>11.2?} {:>7.1} {:>9.1} {:>7.1} {:>9.1}",
            lines * 10,
            large.cpu,
            large.cpu.div_duration_f64(small.cpu),
            large.peak_bytes as f64 / f64::from(1 << 20),
            large.peak_bytes as f64 / small.peak_bytes as f64,
            large.peak_bytes as f64 / bytes_under(folders[1].path())? as f64,
        );
        Ok(())
    }

    pub(super) fn threads(&self, args: &Args) -> Result<()> {
        let folder = workload::temporary(Shape::Workspace, args.workspace_lines)?;
        let [one, two] = self.best_of_each(
            self.runs,
            [(folder.path(), ONE_THREAD), (folder.path(), &["--strict", "--threads", "2"])],
        )?;
        println!("\nTwo threads, in elapsed time");
        compare("workspace", ("on one", one.elapsed), ("on two", two.elapsed));
        Ok(())
    }

    pub(super) fn start_up(&self) -> Result<()> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("main.rhai"), TEN_LINES)?;
        let commands = [(folder.path(), &["main.rhai"][..]), (folder.path(), &["--version"])];
        let [check, version] = self.best_of_each(self.runs * STARTS_FOR_EACH_RUN, commands)?;
        println!("\nStart-up, in elapsed time");
        compare(
            "a file of ten lines",
            ("to check", check.elapsed),
            ("for --version", version.elapsed),
        );
        Ok(())
    }

    /// Runs fcheck in these folders with these flags, in turns.
    fn best_of_each<const N: usize>(
        &self,
        runs: u32,
        commands: [(&Path, &[&str]); N],
    ) -> Result<[Cost; N]> {
        let mut best = [Cost::MAX; N];
        for _ in 0..runs {
            for (best, (folder, flags)) in best.iter_mut().zip(commands) {
                *best = best.min(self.run_clean(folder, flags)?);
            }
        }
        Ok(best)
    }
}

fn compare(what: &str, first: (&str, Duration), second: (&str, Duration)) {
    let ratio = first.1.div_duration_f64(second.1);
    println!(
        "{what}: {:.2?} {}, {:.2?} {}: ratio {ratio:.2}",
        first.1, first.0, second.1, second.0
    );
}

fn bytes_under(folder: &Path) -> Result<u64> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    entries.into_iter().try_fold(0, |bytes, entry| {
        let metadata = entry?.metadata()?;
        Ok(bytes + if metadata.is_file() { metadata.len() } else { 0 })
    })
}
