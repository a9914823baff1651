//! A running `fcheck --watch`.

use std::io::{BufRead, BufReader, Lines};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::Value;

use super::timings::{cpu_time, settle};

pub(super) struct Daemon {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
}

/// What one save led to.
pub(super) struct Pass {
    /// Of the whole process, from the event through reading the file to printing.
    pub(super) cpu: Duration,
    pub(super) summary: Value,
}

impl Daemon {
    pub(super) fn start(fcheck: &Path, folder: &Path, flags: &[&str]) -> Result<Daemon> {
        let mut child = Command::new(fcheck)
            .current_dir(folder)
            .args(["--watch", "--format", "json"])
            .args(flags)
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(child.stdout.take().context("no output")?).lines();
        let mut daemon = Daemon { child, output };
        daemon.next_summary()?;
        Ok(daemon)
    }

    /// Saves as an editor does, and waits for the pass. The text must differ from the file's.
    pub(super) fn save(&mut self, file: &Path, text: &str) -> Result<Value> {
        let draft = file.with_extension("draft");
        std::fs::write(&draft, text)?;
        std::fs::rename(draft, file)?;
        self.next_summary()
    }

    pub(super) fn timed_save(&mut self, file: &Path, text: &str) -> Result<Pass> {
        settle();
        let before = cpu_time(&self.child)?;
        let summary = self.save(file, text)?;
        settle();
        Ok(Pass { cpu: cpu_time(&self.child)? - before, summary })
    }

    fn next_summary(&mut self) -> Result<Value> {
        for line in &mut self.output {
            let record: Value = serde_json::from_str(&line?)?;
            if record["kind"] == "summary" {
                return Ok(record);
            }
        }
        anyhow::bail!("fcheck ended")
    }

    pub(super) fn resident_kib(&self) -> Result<u64> {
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
