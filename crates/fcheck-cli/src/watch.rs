//! `fcheck --watch`

use std::io;
use std::time::Instant;

use fcheck_project::{Project, Watcher};

use crate::output::{self, Printer};
use crate::results::Results;

/// Runs until Ctrl-C, or until the output can no longer be written.
pub(crate) fn run(
    mut project: Project,
    mut results: Results,
    printer: &Printer,
    polls: bool,
    mut started: Instant,
) -> io::Result<()> {
    // Without the handler Ctrl-C still ends the process, only with another status.
    let _ = ctrlc::set_handler(|| std::process::exit(0));
    #[cfg(unix)]
    exit_when_the_reader_leaves();
    let mut watcher = Watcher::start(&mut project, polls);
    loop {
        if let Some(pass) = project.check() {
            let update = results.update(pass, started);
            printer.print_pass(&results, &update)?;
        }
        for warning in watcher.take_warnings() {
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
