//! Go-to-definition on a call lists the function that the engine runs for it.

use std::collections::BTreeSet;
use std::path::Path;

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::engine;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::Target;
use crate::fuzz::generate::namesakes::{self, CALLERS, SHARED};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Calls(Project);

impl Property for Calls {
    const NAME: &str = "calls";
    const TARGETS: &[Target] = &[Target::Rhai];

    fn generate(choices: &mut Choices, _: Target) -> Calls {
        Calls(namesakes::program(choices).plain())
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let project = &self.0;
        let Some(output) = engine::output(project) else { return Ok(()) };
        let snapshot = project.open().snapshot();
        let is_call =
            |pair: &&[String]| pair[0].starts_with("call ") && pair[1].starts_with("enter ");
        let calls: BTreeSet<&[String]> = output.printed.windows(2).filter(is_call).collect();
        for pair in calls {
            let call = self.line_that_prints(&pair[0]);
            let function = self.line_that_prints(&pair[1]);
            facts.add("calls that ran a script's function", 1);
            facts.note("of them in another file", call.path != function.path);
            let found = snapshot.definition(call.path, call.callee());
            let found = found.expect("nothing changes the workspace meanwhile");
            // A string that names a callback has no definition, and its function cannot be renamed.
            if found.is_empty() && call.text.contains(".map(\"") {
                continue;
            }
            let places: Vec<_> = found.iter().map(|it| (&*it.path, it.span.start.line)).collect();
            if !places.contains(&(Path::new(function.path), function.number)) {
                let message = format!("`{}` leads to {places:?}, but runs `{}`.", pair[0], pair[1]);
                return Err(Failure::new(message, project));
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.clone()
    }
}

struct Line<'p> {
    path: &'p str,
    number: usize,
    start: usize,
    text: &'p str,
}

impl Calls {
    fn line_that_prints(&self, printed: &str) -> Line<'_> {
        let quoted = format!("\"{printed}\"");
        let line = self.0.files.iter().find_map(|(path, text)| {
            let before = &text[..text.find(&quoted)?];
            let start = before.rfind('\n').map_or(0, |at| at + 1);
            let number = 1 + before.matches('\n').count();
            Some(Line { path, number, start, text: text[start..].lines().next()? })
        });
        line.expect("some line has printed it")
    }
}

impl Line<'_> {
    /// The offset of the name that is called. Any other function's name on the line is a key.
    fn callee(&self) -> usize {
        let mut names =
            SHARED.iter().chain(&CALLERS).flat_map(|name| self.text.match_indices(name));
        let callee = names.find(|(at, name)| !self.text[at + name.len()..].starts_with(':'));
        self.start + callee.expect("a call names its function").0
    }
}
