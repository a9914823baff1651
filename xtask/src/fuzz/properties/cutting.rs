//! No diagnostic, type or editor answer depends on how files are cut into blocks and runs.
//!
//! One workspace is cut finely and follows some edits. After each, a new one is cut as little as can be.

use std::fmt::Debug;

use fcheck_ide::{Cancelled, Snapshot};
use fcheck_syntax::{InlineLimit, Outline};

use super::Property;
use crate::conform::mutate::tokens;
use crate::fuzz::choices::Choices;
use crate::fuzz::edits::History;
use crate::fuzz::failure::{Failure, first_difference};
use crate::fuzz::generate::{Mode, Size, Target, program_or_namesakes};
use crate::fuzz::project::Project;
use crate::fuzz::script::syntax_of;
use crate::fuzz::tally::Counts;

/// The editor asks at about this many tokens of each file.
const PLACES: usize = 12;

#[derive(Clone, Debug)]
pub(super) struct Cutting {
    history: History,
    limit: InlineLimit,
    /// The editor asks after this many steps, or after the last.
    asked_step: usize,
}

impl Property for Cutting {
    const NAME: &str = "cutting";
    /// Only Rhai has runs.
    const TARGETS: &[Target] =
        &[Target::Rhai, Target::Funchill, Target::Rhai, Target::Catalyst, Target::Rhai];

    fn generate(choices: &mut Choices, target: Target) -> Cutting {
        let (first, limit) = if target == Target::Rhai && choices.chance(5) {
            (target.program(choices, Mode::Wild, Size::Long), InlineLimit::default())
        } else {
            // With 0 each statement is a run, and with more a run has several.
            let min_run_bytes = choices.one_of(&[0, 0, 3, 8]);
            let blocks = choices.one_of(&[InlineLimit::NONE, InlineLimit::default()]);
            (program_or_namesakes(choices, target), InlineLimit { min_run_bytes, ..blocks })
        };
        Cutting { history: History::of_work(choices, first), limit, asked_step: choices.below(6) }
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let states = &self.history.0;
        let mut cut = states[0].open_cut_at(self.limit);
        for (step, state) in states.iter().enumerate() {
            let before = &states[step.saturating_sub(1)];
            cut.apply(state.change_from(before));
            if state.settings != before.settings {
                cut.set_options(state.options());
            }
            self.count_runs(state, facts);
            let whole = state.open_cut_at(InlineLimit::ALL);
            let expected = state.reports(&whole)?;
            let found = state.reports(&cut)?;
            let mut difference = expected.iter().zip(&found).find_map(|(a, b)| a.difference(b));
            if difference.is_none() && step == self.asked_step.min(states.len() - 1) {
                difference = editor_difference(state, &whole.snapshot(), &cut.snapshot(), facts);
            }
            if let Some(difference) = difference {
                let message = format!("The cut at {:?} matters: {difference}.", self.limit);
                let failure = Failure::new(message, state).granting(&expected, |_| true);
                return Err(failure.after(&states[..step]));
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.history.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Cutting> {
        Some(Cutting { history: self.history.reduction(index)?, ..*self })
    }
}

impl Cutting {
    fn count_runs(&self, project: &Project, facts: &mut Counts) {
        let is_default = self.limit == InlineLimit::default();
        for (path, text) in &project.files {
            let outline = syntax_of(path).and_then(|it| Outline::new(it, text, self.limit).ok());
            let runs = outline.iter().flat_map(Outline::blocks).filter(|it| it.is_run()).count();
            facts.add(if is_default { "runs at the default limit" } else { "runs" }, runs);
        }
    }
}

fn editor_difference(
    project: &Project,
    whole: &Snapshot,
    cut: &Snapshot,
    facts: &mut Counts,
) -> Option<String> {
    let unchanged = "nothing changes the workspace meanwhile";
    for (path, text) in &project.files {
        let expected = answers(whole, path, text).expect(unchanged);
        let found = answers(cut, path, text).expect(unchanged);
        facts.add("items of editor answers", expected.len());
        if let Some(difference) = first_difference(&expected, &found) {
            return Some(format!("in `{path}`, {difference}"));
        }
    }
    None
}

/// Each item of each answer as text, after its request.
fn answers(snapshot: &Snapshot, path: &str, text: &str) -> Result<Vec<String>, Cancelled> {
    fn items(request: &str, answer: impl IntoIterator<Item: Debug>) -> Vec<String> {
        answer.into_iter().map(|item| format!("{request}: {item:?}")).collect()
    }
    let mut answers = vec![
        items("tokens", snapshot.tokens(path, ..)?),
        items("folds", snapshot.folds(path)?),
        items("inlay_hints", snapshot.inlay_hints(path, ..)?),
        items("symbols", snapshot.symbols(path)?),
    ];
    let tokens = tokens(text);
    for (index, token) in tokens.iter().step_by(1 + tokens.len() / PLACES).enumerate() {
        let at = if index % 2 == 0 { token.start } else { token.end };
        let here = |request: &str| format!("{request} at {at}");
        answers.extend([
            items(&here("hover"), snapshot.hover(path, at)?),
            items(&here("type_at"), snapshot.type_at(path, at..at)?),
            items(&here("selections"), snapshot.selections(path, at)?),
            items(&here("signature_help"), snapshot.signature_help(path, at)?),
            items(&here("definition"), snapshot.definition(path, at)?),
            items(&here("references"), snapshot.references(path, at)?),
            items(&here("rename"), [snapshot.rename(path, at, "total")?]),
        ]);
        // They list the whole library, which takes longer than all the rest.
        if index % 3 == 0 {
            let completions = snapshot.completions(path, at)?.into_iter();
            answers.push(items(&here("completions"), completions.map(|it| it.signature.text)));
        }
    }
    Ok(answers.concat())
}
