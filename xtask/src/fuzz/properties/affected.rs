//! A file that a change does not list as affected has the report that it had.
//!
//! `incremental` holds any edit to that, but few of its edits matter to another file. Here the files
//! share their names, and each is reported again only when it is listed, as the watcher does.

use std::path::Path;

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::edits::History;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Target, namesakes};
use crate::fuzz::project::{Project, Report};
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Affected(History);

impl Property for Affected {
    const NAME: &str = "affected";
    const TARGETS: &[Target] = &[Target::Rhai];

    fn generate(choices: &mut Choices, _: Target) -> Affected {
        let first = namesakes::program(choices);
        Affected(History::of_small_steps(choices, first))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let states = &self.0.0;
        let mut workspace = states[0].open();
        let mut known = states[0].reports(&workspace)?;
        for (step, pair) in states.windows(2).enumerate() {
            let (before, state) = (&pair[0], &pair[1]);
            let affected = workspace.apply(state.change_from(before)).affected;
            let fresh = state.check()?;
            facts.add("steps", 1);
            for (index, (path, text)) in state.files.iter().enumerate() {
                let is_edited = before.text(path) != Some(text);
                let has_changed = known[index] != fresh[index];
                facts.note("reports changed by an edit elsewhere", has_changed && !is_edited);
                let is_affected = affected.iter().any(|file| file == Path::new(path));
                facts.note("files spared", !is_affected);
                if is_affected {
                    known[index] = Report::of(&workspace.snapshot(), path);
                }
                if let Some(difference) = fresh[index].difference(&known[index]) {
                    let message = format!("`{path}` is stale, after {affected:?}: {difference}.");
                    let failure = Failure::new(message, state).granting(&fresh, |_| true);
                    return Err(failure.after(&states[..=step]));
                }
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Affected> {
        self.0.reduction(index).map(Affected)
    }
}
