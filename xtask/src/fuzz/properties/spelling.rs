//! Comments, spacing, CRLF, other names, and `;` for a line break change no diagnostic and no type.

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::draft::{Draft, Spelling};
use crate::fuzz::failure::{Failure, first_difference};
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::{Project, Report};
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Respelt {
    draft: Draft,
    spelling: Spelling,
}

impl Property for Respelt {
    const NAME: &str = "spelling";

    fn generate(choices: &mut Choices, target: Target) -> Respelt {
        let mut uses = |construct| {
            let is_used = choices.chance(50);
            is_used.then(|| choices.count(construct)).is_some()
        };
        let spelling = Spelling {
            omits_faults: false,
            comments: uses("spelling: comments"),
            spacing: uses("spelling: spacing"),
            crlf: uses("spelling: CRLF"),
            renames: uses("spelling: other names"),
            joins_lines: uses("spelling: joined lines"),
            sparseness: choices.one_of(&[0, 1, 4, 4, 20]),
            seed: choices.below(1 << 16) as u64,
        };
        Respelt { draft: target.program(choices, Mode::Hosted, Size::Full), spelling }
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let (plain, respelt) =
            (self.draft.spell(Spelling::default()), self.draft.spell(self.spelling));
        let (expected, found) = (plain.project.check()?, respelt.project.check()?);
        for (file, report) in expected.iter().enumerate() {
            facts.add("diagnostics", report.diagnostics.len());
            facts.add("types", report.types.len());
            let Some(difference) = first_difference(
                &self.essence(report, &plain.origins[file]),
                &self.essence(&found[file], &respelt.origins[file]),
            ) else {
                continue;
            };
            let mut failure =
                Failure::new(format!("Spelling matters: {difference}."), &respelt.project);
            for (file, report) in expected.iter().enumerate() {
                for diagnostic in &report.diagnostics {
                    let origin = plain.origins[file][diagnostic.span.start.offset];
                    let offset = respelt.origins[file].partition_point(|&other| other < origin);
                    let line = 1 + respelt.project.files[file].1[..offset].matches('\n').count();
                    failure = failure.asserting_diagnostic(file, line, diagnostic);
                }
            }
            return Err(failure.beside("Spelt plainly", &plain.project));
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.draft.spell(self.spelling).project
    }
}

impl Respelt {
    /// What must not change, each with its place in the draft.
    fn essence(&self, report: &Report, origins: &[usize]) -> Vec<(usize, String)> {
        let diagnostics = report.diagnostics.iter().map(|found| {
            let message = if self.spelling.renames { "" } else { &found.message };
            (found.span, format!("{:?} {} {message}", found.severity, found.rule))
        });
        let types = report.types.iter().map(|typed| (typed.span, typed.ty.clone()));
        diagnostics.chain(types).map(|(span, what)| (origins[span.start.offset], what)).collect()
    }
}
