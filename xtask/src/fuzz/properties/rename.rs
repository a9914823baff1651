//! After a rename that fcheck accepts, the verdicts are the same, and so is what the engine does.
//!
//! The new name is as long as the old, so nothing moves. It is an unused one, or another of the
//! program's own, which fcheck must refuse where the two would be confused.

use fcheck_ide::{Diagnostic, FileEdit};

use super::Property;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::engine::{self, Output};
use crate::fuzz::failure::{Failure, first_difference};
use crate::fuzz::generate::{Target, program_or_namesakes};
use crate::fuzz::project::{Project, Report};
use crate::fuzz::script::Script;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Rename {
    project: Project,
    renames: Vec<Names>,
}

/// The rename is asked for wherever `old` stands.
#[derive(Clone, Debug)]
struct Names {
    old: String,
    new: String,
    /// The program has the new name already.
    is_taken: bool,
}

/// One name is tried at no more places than this.
const MAX_PLACES: usize = 4;

impl Property for Rename {
    const NAME: &str = "rename";

    fn generate(choices: &mut Choices, target: Target) -> Rename {
        Rename::of(program_or_namesakes(choices, target).plain(), choices)
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let project = &self.project;
        let workspace = project.open();
        let snapshot = workspace.snapshot();
        let reports = project.reports(&workspace)?;
        // A syntax error may hide any use.
        if reports.iter().flat_map(Report::errors).any(|error| error.rule == "syntax") {
            return Ok(());
        }
        let is_rhai = project.files.iter().all(|file| file.0.ends_with(".rhai"));
        let output = is_rhai.then(|| engine::output(project)).flatten();
        let all_names = names(project);
        for names in &self.renames {
            let mut tried: Vec<Vec<FileEdit>> = Vec::new();
            for (path, offset, _) in all_names.iter().filter(|name| name.2 == names.old) {
                let edits = snapshot.rename(path, *offset, &names.new);
                let Ok(edits) = edits.expect("nothing changes the workspace meanwhile") else {
                    facts.add("refusals", 1);
                    continue;
                };
                if tried.contains(&edits) || tried.len() == MAX_PLACES {
                    continue;
                }
                facts.add("renames", 1);
                facts.note("renames in several files", edits.len() > 1);
                facts.note("renames that the engine judged", output.is_some());
                let renamed = edited(project, &edits);
                let difference = match &output {
                    Some(output) => names.output_difference(output, &renamed),
                    None => None,
                };
                let found = renamed.check()?;
                let difference =
                    difference.or_else(|| names.verdict_difference(&reports, &found, &renamed));
                if let Some(difference) = difference {
                    let Names { old, new, .. } = names;
                    let message = format!("`{old}` becomes `{new}`, and {difference}.");
                    return Err(Failure::new(message, project).beside("Renamed", &renamed));
                }
                tried.push(edits);
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.project.clone()
    }

    fn reduction(&self, index: usize) -> Option<Rename> {
        Some(Rename { project: self.project.reduction(index)?, renames: self.renames.clone() })
    }
}

impl Rename {
    fn of(project: Project, choices: &mut Choices) -> Rename {
        let all: Vec<String> = names(&project).into_iter().map(|name| name.2).collect();
        let renames = choices.list("rename", 1..=4, |choices| {
            let old = choices.named(&all, |name| *name)?.clone();
            let rivals = all.iter().filter(|name| name.len() == old.len() && **name != old);
            let rival = choices.chance(40).then(|| choices.named(rivals, |name| *name)).flatten();
            Some(Names {
                is_taken: rival.is_some(),
                new: rival.cloned().unwrap_or_else(|| "q".repeat(old.len())),
                old,
            })
        });
        Rename { project, renames: renames.into_iter().flatten().collect() }
    }
}

impl Names {
    /// A message or a function pointer shows either name.
    fn alike(&self, text: &str) -> String {
        engine::without_closure_names(text).replace(&self.new, &self.old)
    }

    fn output_difference(&self, expected: &Output, renamed: &Project) -> Option<String> {
        let Some(found) = engine::output(renamed) else {
            return Some("the engine refuses the program".to_owned());
        };
        let lines = |output: &Output| -> Vec<String> {
            // A second `let` of a name takes the place of the first, so those two may differ.
            let others = output.variables.iter().filter(|it| it.0 != self.old && it.0 != self.new);
            let lines = output.printed.iter().chain(others.map(|it| &it.1)).chain(&output.error);
            lines.map(|line| self.alike(line)).collect()
        };
        let difference = first_difference(&lines(expected), &lines(&found))?;
        Some(format!("the engine's result changes: {difference}"))
    }

    fn verdict_difference(
        &self,
        expected: &[Report],
        found: &[Report],
        renamed: &Project,
    ) -> Option<String> {
        let mentions = |text: &str, diagnostic: &Diagnostic, name: &str| {
            let mut spans = diagnostic.related.iter().map(|it| it.span).chain([diagnostic.span]);
            spans.any(|span| text[span.start.offset..span.end.offset].contains(name))
        };
        // In `fn f() {} f(1)` the call is no use of `f`, yet its verdict speaks of that function.
        let is_about_namesake = |(report, (_, text)): (&Report, &(String, String))| {
            report.diagnostics.iter().filter(|it| !it.rule.starts_with("unused-")).any(|it| {
                mentions(text, it, &self.old) || (self.is_taken && mentions(text, it, &self.new))
            })
        };
        if expected.iter().zip(&renamed.files).any(is_about_namesake) {
            return None;
        }
        // Where in doubt, fcheck lets any namesake excuse a declaration or one of Rhai's calls.
        let has_namesake = self.is_taken || renamed.files.iter().any(|it| it.1.contains(&self.old));
        let verdicts = |report: &Report, (path, text): &(String, String)| -> Vec<_> {
            let may_be_excused = |it: &Diagnostic| {
                let is_call = it.rule == "unknown-function" && path.ends_with(".rhai");
                (is_call || it.rule.starts_with("unused-"))
                    && (mentions(text, it, &self.old) || mentions(text, it, &self.new))
            };
            let kept = report.diagnostics.iter().filter(|it| !(has_namesake && may_be_excused(it)));
            kept.map(|it| (it.span, it.severity, it.rule, self.alike(&it.message))).collect()
        };
        let difference = renamed.files.iter().enumerate().find_map(|(index, file)| {
            first_difference(&verdicts(&expected[index], file), &verdicts(&found[index], file))
        })?;
        Some(format!("a verdict changes: {difference}"))
    }
}

/// Each name of each script, after its path and its offset.
fn names(project: &Project) -> Vec<(&str, usize, String)> {
    let mut names = Vec::new();
    for (path, text) in &project.files {
        let Some(script) = Script::new(path, text) else { continue };
        names.extend(script.names().map(|(at, name)| (path.as_str(), at, name.to_owned())));
    }
    names
}

fn edited(project: &Project, edits: &[FileEdit]) -> Project {
    let mut project = project.clone();
    for (path, text) in &mut project.files {
        let own = edits.iter().filter(|file| file.path == *path);
        for edit in own.flat_map(|file| &file.edits).rev() {
            text.replace_range(edit.span.start.offset..edit.span.end.offset, &edit.text);
        }
    }
    project
}
