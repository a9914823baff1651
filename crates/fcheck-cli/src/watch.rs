//! `fcheck --watch`

use std::io;
use std::time::Instant;

use fcheck_project::{Project, Watcher};

use crate::output::{self, Printer};
use crate::progress::ProgressBar;
use crate::results::Results;

/// Runs until Ctrl-C, or until the output can no longer be written.
pub(crate) fn run(
    mut project: Project,
    mut results: Results,
    printer: &Printer,
    polls: bool,
    (mut started, bar): (Instant, ProgressBar),
) -> io::Result<()> {
    // Without the handler Ctrl-C still ends the process, only with another status.
    let _ = ctrlc::set_handler(|| std::process::exit(0));
    #[cfg(unix)]
    exit_when_the_reader_leaves();
    let mut watcher = Watcher::start(&mut project, polls);
    let mut bar = Some(bar);
    loop {
        let pass = project.check();
        drop(bar.take());
        let mut warnings = project.take_warnings();
        if let Some(pass) = pass {
            let update = results.update(pass, started);
            printer.print_pass(&results, &update)?;
            if printer.redraws() && warnings.is_empty() {
                // The redraw has wiped the message off, and the fault is still there.
                warnings.extend(project.config_faults().map(str::to_owned));
            }
        }
        for warning in warnings.into_iter().chain(watcher.take_warnings()) {
            output::complain(&format!("warning: {warning}"));
        }
        started = watcher.wait(&mut project);
    }
}

/// A closed pipe would otherwise go unnoticed until the next edit.
#[cfg(unix)]
fn exit_when_the_reader_leaves() {
    use rustix::event::{PollFd, PollFlags, poll};
    let _ = std::thread::Builder::new().spawn(|| {
        let stdout = io::stdout();
        // With no flags, only an error or a hang-up ends the wait.
        let mut waited_for = [PollFd::new(&stdout, PollFlags::empty())];
        if rustix::io::retry_on_intr(|| poll(&mut waited_for, None)).is_ok()
            && waited_for[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
        {
            std::process::exit(0);
        }
    });
}
