//! What the engine runs without raising has no error, and each value lies within its binding's type.

use fcheck_ide::TypedName;
use rhai::Dynamic;

use super::Property;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::draft::{Draft, Spelling, Spelt};
use crate::fuzz::edits::edit_statement;
use crate::fuzz::engine::{self, type_name};
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Soundness(Draft);

impl Property for Soundness {
    const NAME: &str = "soundness";
    const TARGETS: &[Target] = &[Target::Rhai];

    fn generate(choices: &mut Choices, target: Target) -> Soundness {
        let mut draft = target.program(choices, Mode::Wild, Size::Full);
        if choices.chance(25) {
            choices.list("edit", 1..=3, |choices| edit_statement(choices, &mut draft));
        }
        Soundness(draft)
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let Spelt { project, origins } = self.0.spell(Spelling::default());
        let reports = project.check()?;
        let (run, probed) = engine::run(&self.0);
        facts.note("programs that the engine ran to the end", run.stop.is_none());

        for (file, report) in reports.iter().enumerate() {
            for error in report.errors() {
                facts.add("errors", 1);
                let has_run = |offsets: [usize; 2]| {
                    let stretch = probed[file].stretch_around(offsets.map(|at| origins[file][at]));
                    stretch.is_some_and(|start| run.completed.contains(&(file, start)))
                };
                let first = error.span.start.offset;
                let last = error.span.end.offset.saturating_sub(1).max(first);
                // Its end may have been skipped, after a `?.`. And both sides of `a && b` may have
                // run, though what takes the whole then raised.
                if [[first, first], [last, last], [first, last]].into_iter().all(has_run) {
                    let message =
                        format!("The engine runs this without raising: {}.", error.message);
                    return Err(
                        Failure::new(message, &project).granting(&reports, |it| it != error)
                    );
                }
            }
        }
        for (&(file, origin), values) in &run.values {
            let is_it = |typed: &&TypedName| origins[file][typed.span.start.offset] == origin;
            let Some(binding) = reports[file].types.iter().find(is_it) else {
                return Err(Failure::new("A binding that the engine made has no type.", &project));
            };
            facts.add("values", values.len());
            facts.add("values of a known type", if binding.ty == "?" { 0 } else { values.len() });
            if let Some(value) = values.iter().find(|value| !lies_within(value, &binding.ty)) {
                let (name, ty, line) = (&binding.name, &binding.ty, binding.span.start.line);
                let message = format!("`{name}` is inferred as `{ty}`, and takes `{value:?}`.");
                let failure = Failure::new(message, &project).granting(&reports, |_| true);
                let wider = format!("type: {ty} | {}", type_name(value)).replace("never | ", "");
                return Err(failure.asserting(file, line, wider));
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.plain()
    }
}

/// `ty` is spelt as fcheck does. A union has at most one array, so at most one pair of `<>`.
fn lies_within(value: &Dynamic, ty: &str) -> bool {
    let (before, rest) = ty.split_once('<').unwrap_or((ty, "?>"));
    let (item_ty, after) = rest.rsplit_once('>').unwrap_or_default();
    let mut members = before.split(" | ").chain(after.split(" | "));
    let items_fit = || match value.as_array_ref() {
        Ok(items) => items.iter().all(|item| lies_within(&item.flatten_clone(), item_ty)),
        Err(_) => true,
    };
    ty == "?" || (members.any(|member| member == type_name(value)) && items_fit())
}

#[test]
fn a_value_is_held_to_every_level_of_its_type() {
    let value: Dynamic = crate::engine().eval("[[1], ()]").unwrap();
    for ty in ["?", "array", "int | array<array<int> | ()> | map", "array<array | ()>"] {
        assert!(lies_within(&value, ty), "{ty}");
    }
    for ty in ["never", "map | ()", "array<array<int>> | ()", "array<array<char> | ()>"] {
        assert!(!lies_within(&value, ty), "{ty}");
    }
}
