//! fcheck and the engine accept the same Rhai programs, mutated ones included.

use super::Property;
use crate::conform::Verdict;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::edits::{History, edit_text, mutate_token};
use crate::fuzz::engine::with_engine;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

/// A script, and then some mutants of it.
#[derive(Clone, Debug)]
pub(super) struct Syntax(History);

impl Property for Syntax {
    const NAME: &str = "syntax";
    const TARGETS: &[Target] = &[Target::Rhai];

    fn generate(choices: &mut Choices, target: Target) -> Syntax {
        let mut original = target.program(choices, Mode::Wild, Size::Small).plain();
        let file = choices.named(original.files, |file| file.0.clone());
        let text = file.map(|file| file.1).unwrap_or_default();
        original = Project { files: vec![("main.rhai".to_owned(), text)], ..Project::default() };
        let mut states = choices.list("mutant", 0..=8, |choices| {
            let mut mutant = original.clone();
            // One fault mostly hides a second.
            let most = if choices.chance(20) { 3 } else { 1 };
            choices.list("edit", 1..=most, |choices| match choices.chance(25) {
                true => edit_text(choices, &mut mutant.files[0].1),
                false => mutate_token(choices, &mut mutant.files[0].1),
            });
            mutant
        });
        states.insert(0, original);
        Syntax(History(states))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        // A comment that silences a rule may silence `syntax`.
        let is_silenced =
            |state: &&Project| state.files.iter().any(|file| file.1.contains("fcheck:"));
        for state in self.0.0.iter().filter(|state| !is_silenced(state)) {
            let reports = state.check()?;
            for ((_, text), report) in state.files.iter().zip(&reports) {
                let verdict = with_engine(|engine| Verdict::new(engine, text, &report.diagnostics));
                facts.note("texts on which the engine panics", verdict.is_none());
                let Some(Verdict { refusal, disagreement }) = verdict else { continue };
                facts.note("texts that the engine accepts", refusal.is_none());
                facts.note("texts that it refuses", refusal.is_some());
                let Some(disagreement) = disagreement else { continue };
                let failure = Failure::new(format!("They disagree: {disagreement}."), state)
                    .granting(&reports, |it| !matches!(it.rule, "syntax" | "duplicate-definition"));
                return Err(match refusal {
                    Some(refusal) => {
                        let line = refusal.position().line().unwrap_or(1);
                        failure.asserting(0, line, "error: syntax".to_owned())
                    }
                    None => failure,
                });
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Syntax> {
        self.0.reduction(index).map(Syntax)
    }
}
