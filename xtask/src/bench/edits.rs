//! The cost of one edit under `--watch`: the CPU time of the whole process, from the event through
//! reading the file to printing.

use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nix::time::ClockId;
use nix::unistd::Pid;

use super::workload::{self, Shape};
use super::{Args, Bench, print_header, print_row, texts_under};

pub(super) const EDITS: usize = 60;
const SMALL_WORKSPACE_LINES: usize = 10_000;
const MEMORY_EDITS: usize = 10_000;
const MEMORY_WARM_UP: usize = 1_000;

impl Bench {
    pub(super) fn edits(&self, args: &Args) -> Result<()> {
        println!("\nOne edit inside a block under --watch, in CPU time (the median of {EDITS})");
        print_header();
        for shape in [Shape::Functions, Shape::Script, Shape::Monolith] {
            let folder = workload::temporary(shape, args.lines)?;
            let texts = texts_under(folder.path())?;
            let mut edit = Daemon::start(&self.fcheck, folder.path(), "main.rhai")?.into_timer();
            // In turns, so that a busy moment slows both.
            let (theirs, ours): (Vec<_>, Vec<_>) =
                (0..EDITS).map(|site| (self.compile_time(&texts), edit(site))).unzip();
            print_row(shape.name(), &texts, median(theirs)?, median(ours)?);
        }

        let (small, large) = (SMALL_WORKSPACE_LINES, args.workspace_lines);
        let folders = [
            workload::temporary(Shape::Workspace, small)?,
            workload::temporary(Shape::Workspace, large)?,
        ];
        for (what, file) in
            [("a file that none imports", "p0/m7.rhai"), ("a library", "p0/m1.rhai")]
        {
            let mut in_small = Daemon::start(&self.fcheck, folders[0].path(), file)?.into_timer();
            let mut in_large = Daemon::start(&self.fcheck, folders[1].path(), file)?.into_timer();
            let (smalls, larges): (Vec<_>, Vec<_>) =
                (0..EDITS).map(|edit| (in_small(edit), in_large(edit))).unzip();
            let (of_small, of_large) = (median(smalls)?, median(larges)?);
            let ratio = of_large.div_duration_f64(of_small);
            println!(
                "workspace, {what}: {of_small:.2?} at {small} lines, {of_large:.2?} at {large}: ratio {ratio:.2}"
            );
        }
        Ok(())
    }

    pub(super) fn memory(&self, args: &Args) -> Result<()> {
        println!("\nResident memory under --watch, over edits that keep bringing new names");
        let folder = workload::temporary(Shape::Functions, args.lines)?;
        let mut daemon = Daemon::start(&self.fcheck, folder.path(), "main.rhai")?;
        let mut warm = 0;
        for edit in 1..=MEMORY_EDITS {
            let statement = format!(
                "let new_{edit} = #{{ key_{edit}: {edit} }}; if total > 0 {{ total += new_{edit}.key_{edit}; call_{edit}(); }}"
            );
            daemon.edit(edit, &statement, &format!("fn call_{edit}() {{ {edit} }}\n"))?;
            if edit == MEMORY_WARM_UP {
                warm = daemon.resident_kib()?;
            }
        }
        let last = daemon.resident_kib()?;
        println!(
            "functions: {warm} KiB after {MEMORY_WARM_UP} edits, {last} KiB after {MEMORY_EDITS}: ratio {:.3}",
            last as f64 / warm as f64
        );
        Ok(())
    }
}

/// A thread's time is booked when it goes to sleep.
pub(super) fn settle() {
    std::thread::sleep(Duration::from_millis(2));
}

pub(super) fn median(times: impl IntoIterator<Item = Result<Duration>>) -> Result<Duration> {
    let mut times = times.into_iter().collect::<Result<Vec<_>>>()?;
    times.sort_unstable();
    Ok(times[times.len() / 2])
}

/// A running `fcheck --watch`, and one of its files.
struct Daemon {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
    file: PathBuf,
    original: String,
    /// The line of each place to edit that is inside a small block.
    sites: Vec<std::ops::Range<usize>>,
}

impl Daemon {
    fn start(fcheck: &Path, folder: &Path, file: &str) -> Result<Daemon> {
        let file = folder.join(file);
        let original = std::fs::read_to_string(&file)?;
        let site = |(start, prefix): (usize, &str)| {
            let end = start
                + prefix.len()
                + original[start + prefix.len()..].find(|digit: char| !digit.is_ascii_digit())?;
            original[end..].starts_with(";\n").then_some(start..end + 1)
        };
        let sites: Vec<_> = original.match_indices("total += ").filter_map(site).collect();
        ensure!(!sites.is_empty(), "the workload has no place to edit");
        let mut command = Command::new(fcheck);
        let mut child = command
            .current_dir(folder)
            .args(["--watch", "--strict", "--format", "json"])
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(child.stdout.take().context("no output")?).lines();
        let mut daemon = Daemon { child, output, file, original, sites };
        daemon.next_summary()?;
        Ok(daemon)
    }

    fn next_summary(&mut self) -> Result<serde_json::Value> {
        let line = self
            .output
            .find(|line| line.as_ref().map_or(true, |line| line.contains("\"summary\"")));
        let summary: serde_json::Value = serde_json::from_str(&line.context("fcheck ended")??)?;
        ensure!(summary["errors"] == 0, "the edit made an error");
        Ok(summary)
    }

    /// Saves the original with one site replaced and with `tail` at its end, and waits for the pass.
    fn edit(&mut self, site: usize, statement: &str, tail: &str) -> Result<serde_json::Value> {
        let site = &self.sites[site * 7_919 % self.sites.len()];
        let draft = self.file.with_extension("draft");
        std::fs::write(
            &draft,
            [&self.original[..site.start], statement, &self.original[site.end..], tail].concat(),
        )?;
        std::fs::rename(draft, &self.file)?;
        self.next_summary()
    }

    /// Gives the CPU time of an edit at the given site.
    fn into_timer(mut self) -> impl FnMut(usize) -> Result<Duration> {
        move |site| {
            let clock = ClockId::pid_cpu_clock_id(Pid::from_raw(self.child.id().cast_signed()))?;
            // The first edit also undoes the one at the site before, so only the second is one edit.
            self.edit(site, "total += 1;", "")?;
            settle();
            let before = Duration::from(clock.now()?);
            let summary = self.edit(site, "total += 10001;", "")?;
            ensure!(
                summary["blocks_checked"].as_u64().is_some_and(|blocks| (1..=8).contains(&blocks)),
                "not one edit: {summary}"
            );
            settle();
            Ok(Duration::from(clock.now()?) - before)
        }
    }

    fn resident_kib(&self) -> Result<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id()))
            .context("memory is read from /proc")?;
        let resident =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("no VmRSS")?;
        Ok(resident.trim_end_matches("kB").trim().parse()?)
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
