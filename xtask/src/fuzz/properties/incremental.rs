//! After every step of some edits, the results equal a new database's, on any number of threads.

use std::path::Path;

use fcheck_ide::Workspace;

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::edits::History;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::{Project, Report};
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Incremental {
    history: History,
    threads: usize,
    /// Only the files that a change says it affects are asked about, as the watcher does. The
    /// others then have memos of older revisions.
    trusts_affected: bool,
}

impl Property for Incremental {
    const NAME: &str = "incremental";

    fn generate(choices: &mut Choices, target: Target) -> Incremental {
        let threads = choices.one_of(&[1, 1, 1, 1, 1, 2, 3, 4]);
        let trusts_affected = choices.chance(50);
        let first = target.program(choices, Mode::Hosted, Size::Full);
        Incremental { history: History::of_work(choices, first), threads, trusts_affected }
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let states = &self.history.0;
        let mut workspace = states[0].open();
        let first = states[0].reports(&workspace)?;
        let mut known: Vec<(&str, Report)> = paths(&states[0]).zip(first).collect();
        facts.note("on several threads", self.threads > 1);
        for (step, pair) in states.windows(2).enumerate() {
            let (before, state) = (&pair[0], &pair[1]);
            let affected = workspace.apply(state.change_from(before)).affected;
            if state.settings != before.settings {
                workspace.set_options(state.options());
            }
            known.retain(|(path, _)| {
                self.trusts_affected
                    && state.settings == before.settings
                    && state.text(path).is_some()
                    && !affected.iter().any(|file| file == Path::new(path))
            });
            let asked: Vec<&str> =
                paths(state).filter(|path| known.iter().all(|kept| kept.0 != *path)).collect();
            known.extend(self.ask(&workspace, &asked));

            let fresh = state.check()?;
            facts.add("steps", 1);
            let is_broken = fresh.iter().flat_map(Report::errors).any(|it| it.rule == "syntax");
            facts.note("steps with a syntax error", is_broken);
            for (path, report) in &known {
                let expected = &fresh[paths(state).take_while(|other| other != path).count()];
                if let Some(difference) = expected.difference(report) {
                    let message = format!("After the edits `{path}` is stale: {difference}.");
                    let failure = Failure::new(message, state).granting(&fresh, |_| true);
                    return Err(failure.after(&states[..=step]));
                }
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.history.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Incremental> {
        Some(Incremental { history: self.history.reduction(index)?, ..*self })
    }
}

impl Incremental {
    /// Every thread asks about every file, and each starts with another.
    fn ask<'p>(&self, workspace: &Workspace, paths: &[&'p str]) -> Vec<(&'p str, Report)> {
        let task = |thread: usize| {
            let snapshot = workspace.snapshot();
            let order = paths.iter().rev().cycle().skip(thread).take(paths.len());
            move || order.map(|&path| (path, Report::of(&snapshot, path))).collect::<Vec<_>>()
        };
        std::thread::scope(|scope| {
            let others: Vec<_> =
                (1..self.threads).map(|thread| scope.spawn(task(thread))).collect();
            let mut reports = task(0)();
            reports.extend(others.into_iter().flat_map(|other| other.join().expect("no panic")));
            reports
        })
    }
}

fn paths(project: &Project) -> impl Iterator<Item = &str> {
    project.files.iter().map(|file| file.0.as_str())
}
