//! A bar on the terminal, for a run that is taking a while.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use fcheck_project::Progress;
use indicatif::ProgressStyle;

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

/// It is wiped off when dropped.
pub(crate) struct ProgressBar(Option<(Sender<()>, JoinHandle<()>)>);

impl ProgressBar {
    pub(crate) fn start(progress: Arc<Progress>) -> ProgressBar {
        // The lines of `--verbose` would break the bar up.
        if !io::stderr().is_terminal() || tracing::dispatcher::has_been_set() {
            return ProgressBar(None);
        }
        let (stop, stopped) = channel();
        let goes_on_after =
            move |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
        let thread = std::thread::Builder::new().spawn(move || {
            if goes_on_after(DELAY) {
                show(&progress, || goes_on_after(FRAME));
            }
        });
        ProgressBar(thread.ok().map(|thread| (stop, thread)))
    }
}

fn show(progress: &Progress, goes_on: impl Fn() -> bool) {
    let style = ProgressStyle::with_template("checking {wide_bar} {pos}/{len} files");
    let bar = indicatif::ProgressBar::new(0)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    loop {
        bar.set_length(progress.total.load(Ordering::Relaxed) as u64);
        bar.set_position(progress.done.load(Ordering::Relaxed) as u64);
        if !goes_on() {
            return bar.finish_and_clear();
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
