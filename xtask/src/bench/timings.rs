//! Many timings of one kind of edit, and how they are taken.

use std::process::Child;
use std::time::Duration;

use anyhow::Result;
use nix::time::ClockId;
use nix::unistd::Pid;

/// How often each kind of edit is timed.
pub(super) const EDITS: usize = 60;

/// Sorted.
pub(super) struct Timings(Vec<Duration>);

impl FromIterator<Duration> for Timings {
    fn from_iter<I: IntoIterator<Item = Duration>>(times: I) -> Timings {
        let mut times: Vec<Duration> = times.into_iter().collect();
        times.sort_unstable();
        Timings(times)
    }
}

impl Timings {
    pub(super) fn median(&self) -> Duration {
        self.0[self.0.len() / 2]
    }

    /// Where the slowest tenth begins.
    pub(super) fn slowest_tenth(&self) -> Duration {
        self.0[self.0.len() * 9 / 10]
    }

    /// `peers` names what [`Timings::print_row`] divides by.
    pub(super) fn print_header(peers: &[&str]) {
        print!("{:<28} {:>10} {:>13}", "", "median", "slowest tenth");
        for peer in peers {
            print!(" {:>17}", format!("of {peer}"));
        }
        println!();
    }

    pub(super) fn print_row(&self, name: &str, peers: &[Duration]) {
        print!("{name:<28} {:>10.2?} {:>13.2?}", self.median(), self.slowest_tenth());
        for &peer in peers {
            let median = self.median().div_duration_f64(peer);
            let slow = self.slowest_tenth().div_duration_f64(peer);
            print!(" {median:>9.3} ({slow:.3})");
        }
        println!();
    }
}

/// Spreads the edits over all of the places.
pub(super) fn site_of_edit<T>(sites: &[T], edit: usize) -> &T {
    const LARGE_PRIME: usize = 7_919;
    &sites[edit * LARGE_PRIME % sites.len()]
}

/// Of all of its threads.
pub(super) fn cpu_time(process: &Child) -> Result<Duration> {
    let clock = ClockId::pid_cpu_clock_id(Pid::from_raw(process.id().cast_signed()))?;
    Ok(clock.now()?.into())
}

/// A thread's time is booked when it goes to sleep.
pub(super) fn settle() {
    std::thread::sleep(Duration::from_millis(2));
}
