//! What one run of the binary costs, as the system counts it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use wait4::Wait4;

use super::Bench;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// In the process and in the kernel.
    pub(super) cpu: Duration,
    pub(super) elapsed: Duration,
    /// Linux starts a child's count at its parent's, so this is only right while xtask is small.
    pub(super) peak_bytes: u64,
}

impl Cost {
    pub(super) const MAX: Cost =
        Cost { cpu: Duration::MAX, elapsed: Duration::MAX, peak_bytes: u64::MAX };

    pub(super) fn min(self, other: Cost) -> Cost {
        Cost {
            cpu: self.cpu.min(other.cpu),
            elapsed: self.elapsed.min(other.elapsed),
            peak_bytes: self.peak_bytes.min(other.peak_bytes),
        }
    }
}

impl Bench {
    /// Also returns whether it found errors.
    pub(super) fn run_once(&self, folder: &Path, flags: &[&str]) -> Result<(Cost, bool)> {
        let mut command = Command::new(&self.fcheck);
        command.current_dir(folder).args(flags).stdout(Stdio::null());
        let started = Instant::now();
        let wait4::ResUse { status, rusage } = command.spawn()?.wait4()?;
        let cost = Cost {
            cpu: rusage.utime + rusage.stime,
            elapsed: started.elapsed(),
            peak_bytes: rusage.maxrss,
        };
        ensure!(matches!(status.code(), Some(0 | 1)), "fcheck in {}: {status}", folder.display());
        Ok((cost, !status.success()))
    }

    /// For a generated workload, which must have no error.
    pub(super) fn run_clean(&self, folder: &Path, flags: &[&str]) -> Result<Cost> {
        let (cost, has_errors) = self.run_once(folder, flags)?;
        ensure!(!has_errors, "fcheck finds errors in a generated workload");
        Ok(cost)
    }
}
