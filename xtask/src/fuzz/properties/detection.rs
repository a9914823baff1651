//! A valid program has no error. With faults planted in it, it has those errors and no others.

use fcheck_ide::{Language, Severity};

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::draft::{Draft, Spelling, Spelt, faults};
use crate::fuzz::engine;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Detection(Draft);

impl Property for Detection {
    const NAME: &str = "detection";

    fn generate(choices: &mut Choices, target: Target) -> Detection {
        Detection(target.program(choices, Mode::Planted, Size::Full))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let mut stop = None;
        if self.0.language == Language::Rhai {
            stop = engine::run(&self.0).0.stop;
            // It vouches for the generator: what stops a valid program is a value, such as an index.
            facts.add("Rhai programs", 1);
            facts.note("programs that the engine ran to the end", stop.is_none());
        }
        if let Err(mut failure) =
            self.compare(Spelling { omits_faults: true, ..Spelling::default() })
        {
            failure.message.extend(stop.map(|stop| format!(" The engine stops with: {stop}.")));
            return Err(failure);
        }
        facts.add("planted faults", self.compare(Spelling::default())?);
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.plain()
    }
}

impl Detection {
    /// Returns how many faults were found.
    fn compare(&self, spelling: Spelling) -> Result<usize, Failure> {
        let Spelt { project, origins } = self.0.spell(spelling);
        let reports = project.check()?;
        let (mut planted, mut complaint) = (Vec::new(), None);
        for (file, report) in reports.iter().enumerate() {
            let mut errors: Vec<_> = report.errors().collect();
            for (rule, range) in faults(&self.0.files[file].1).filter(|_| !spelling.omits_faults) {
                let found = errors.iter().position(|error| {
                    error.rule == rule && range.contains(&origins[file][error.span.start.offset])
                });
                match found {
                    Some(found) => _ = errors.remove(found),
                    None => complaint = Some(format!("A planted `{rule}` is missed.")),
                }
                let start = origins[file].partition_point(|&origin| origin < range.start);
                planted.push((
                    file,
                    1 + project.files[file].1[..start].matches('\n').count(),
                    rule,
                ));
            }
            if let Some(error) = errors.first() {
                let (line, message) = (error.span.start.line, &error.message);
                complaint = Some(format!("The valid line {line} has an error: {message}."));
            }
        }
        let Some(complaint) = complaint else { return Ok(planted.len()) };
        let failure = Failure::new(complaint, &project)
            .granting(&reports, |found| found.severity != Severity::Error);
        Err(planted.into_iter().fold(failure, |failure, (file, line, rule)| {
            failure.asserting(file, line, format!("error: {rule}"))
        }))
    }
}
