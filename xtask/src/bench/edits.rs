//! The cost of edits to the generated workloads under `--watch`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use super::daemon::Daemon;
use super::timings::{EDITS, Timings, site_of_edit};
use super::workload::{self, Shape};
use super::{Args, Bench};

const SMALL_WORKSPACE_LINES: usize = 10_000;
const MEMORY_EDITS: usize = 10_000;
const MEMORY_WARM_UP: usize = 1_000;

impl Bench {
    pub(super) fn edits(&self, args: &Args) -> Result<()> {
        println!("\nOne changed number under --watch, in CPU time");
        Timings::print_header(&["a whole check"]);
        for shape in Shape::ONE_FILE {
            let folder = workload::temporary(shape, args.lines)?;
            let whole = self.best_whole_check(folder.path(), &["--strict"])?;
            let mut script = WatchedScript::start(&self.fcheck, folder.path(), "main.rhai")?;
            let timings = (0..EDITS).map(|edit| script.time_edit(edit));
            timings.collect::<Result<Timings>>()?.print_row(shape.name(), &[whole]);
        }

        let small = workload::temporary(Shape::Workspace, SMALL_WORKSPACE_LINES)?;
        let large = workload::temporary(Shape::Workspace, args.workspace_lines)?;
        println!("\nThe same in `workspace`, at {} lines", args.workspace_lines);
        Timings::print_header(&[&format!("{SMALL_WORKSPACE_LINES} lines")]);
        for (name, file) in
            [("a file that none imports", "p0/m7.rhai"), ("a library", "p0/m1.rhai")]
        {
            let mut in_small = WatchedScript::start(&self.fcheck, small.path(), file)?;
            let mut in_large = WatchedScript::start(&self.fcheck, large.path(), file)?;
            let mut of_small = Vec::new();
            let mut of_large = Vec::new();
            // In turns, so that a busy moment slows both.
            for edit in 0..EDITS {
                of_small.push(in_small.time_edit(edit)?);
                of_large.push(in_large.time_edit(edit)?);
            }
            Timings::from_iter(of_large).print_row(name, &[Timings::from_iter(of_small).median()]);
        }
        Ok(())
    }

    pub(super) fn memory(&self, args: &Args) -> Result<()> {
        println!("\nResident memory under --watch, over edits that keep bringing new names");
        let folder = workload::temporary(Shape::Functions, args.lines)?;
        let mut script = WatchedScript::start(&self.fcheck, folder.path(), "main.rhai")?;
        let mut warm = 0;
        for edit in 1..=MEMORY_EDITS {
            let statement = format!(
                "let new_{edit} = #{{ key_{edit}: {edit} }}; \
                 if total > 0 {{ total += new_{edit}.key_{edit}; call_{edit}(); }}"
            );
            let function = format!("fn call_{edit}() {{ {edit} }}\n");
            let text = script.text_with(edit, &statement) + function.as_str();
            let summary = script.daemon.save(&script.file, &text)?;
            ensure!(summary["errors"] == 0, "the edit made an error");
            if edit == MEMORY_WARM_UP {
                warm = script.daemon.resident_kib()?;
            }
        }
        let last = script.daemon.resident_kib()?;
        let ratio = last as f64 / warm as f64;
        println!("{warm} KiB after {MEMORY_WARM_UP} edits, {last} KiB after {MEMORY_EDITS}");
        println!("ratio {ratio:.3}");
        Ok(())
    }
}

/// One file of a generated workload.
struct WatchedScript {
    daemon: Daemon,
    file: PathBuf,
    original: String,
    /// Each statement `total += NUMBER;`.
    sites: Vec<Range<usize>>,
}

impl WatchedScript {
    fn start(fcheck: &Path, folder: &Path, file: &str) -> Result<WatchedScript> {
        let file = folder.join(file);
        let original = std::fs::read_to_string(&file)?;
        let site = |(start, prefix): (usize, &str)| {
            let number = start + prefix.len();
            let end = number + original[number..].find(|digit: char| !digit.is_ascii_digit())?;
            original[end..].starts_with(";\n").then_some(start..end + 1)
        };
        let sites: Vec<_> = original.match_indices("total += ").filter_map(site).collect();
        ensure!(!sites.is_empty(), "the workload has no place to edit");
        let daemon = Daemon::start(fcheck, folder, &["--strict"])?;
        Ok(WatchedScript { daemon, file, original, sites })
    }

    fn text_with(&self, edit: usize, statement: &str) -> String {
        let site = site_of_edit(&self.sites, edit);
        [&self.original[..site.start], statement, &self.original[site.end..]].concat()
    }

    fn time_edit(&mut self, edit: usize) -> Result<Duration> {
        // The first save also undoes the edit before, so only the second is one edit.
        self.daemon.save(&self.file, &self.text_with(edit, "total += 1;"))?;
        let pass = self.daemon.timed_save(&self.file, &self.text_with(edit, "total += 10001;"))?;
        let summary = pass.summary;
        ensure!(summary["errors"] == 0, "the edit made an error");
        let blocks = summary["blocks_checked"].as_u64().unwrap_or_default();
        ensure!((1..=8).contains(&blocks), "not one edit: {summary}");
        Ok(pass.cpu)
    }
}
