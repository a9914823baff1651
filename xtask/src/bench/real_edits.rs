//! The cost of edits to a real project under `--watch`. They are made in a copy.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::daemon::Daemon;
use super::real_project::Contents;
use super::timings::{EDITS, Timings, site_of_edit};
use super::{Args, Bench, engine_text};

/// A line that is added to a script.
struct Addition {
    name: &'static str,
    line: &'static str,
    place: Place,
}

enum Place {
    TopOfFile,
    /// Each function gets its turn.
    TopOfFunction,
}

const ADDITIONS: [Addition; 4] = [
    Addition { name: "a statement", line: "    print(1);\n", place: Place::TopOfFunction },
    Addition { name: "a comment at the top", line: "// A note.\n", place: Place::TopOfFile },
    Addition { name: "a changed result", line: "    return 'c';\n", place: Place::TopOfFunction },
    Addition { name: "an open brace", line: "    if true {\n", place: Place::TopOfFunction },
];

impl Bench {
    /// `script` counts from the first folder of `args`.
    pub(super) fn real_edits(&self, args: &Args, contents: Contents, script: &Path) -> Result<()> {
        let project = &args.folders[0];
        let copy = contents.copy_from(project)?;
        let file = copy.path().join(script);
        let original = std::fs::read_to_string(&file)
            .with_context(|| format!("cannot read {}", project.join(script).display()))?;
        let functions = function_body_starts(&original);
        ensure!(!functions.is_empty(), "{} has no function to edit", script.display());

        let flags = args.real_flags();
        let whole = self.best_whole_check(copy.path(), &flags)?;
        let for_engine = [engine_text(&file)?];
        let mut daemon = Daemon::start(&self.fcheck, copy.path(), &flags)?;
        println!("\nA line added to {} under --watch, {}", script.display(), contents.name());
        Timings::print_header(&["its compile", "a whole check"]);
        for addition in ADDITIONS {
            let mut theirs = Vec::new();
            let mut ours = Vec::new();
            // In turns, so that a busy moment slows both.
            for edit in 0..EDITS {
                let offset = match addition.place {
                    Place::TopOfFile => 0,
                    Place::TopOfFunction => *site_of_edit(&functions, edit),
                };
                let edited = [&original[..offset], addition.line, &original[offset..]].concat();
                theirs.push(self.compile_time(&for_engine)?);
                ours.push(daemon.timed_save(&file, &edited)?.cpu);
                daemon.save(&file, &original)?;
            }
            let compile = Timings::from_iter(theirs).median();
            Timings::from_iter(ours).print_row(addition.name, &[compile, whole]);
        }
        Ok(())
    }
}

/// The offset of the line after each `fn name(...) {`.
fn function_body_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        offset += line.len();
        if line.starts_with("fn ") && line.trim_end().ends_with('{') {
            starts.push(offset);
        }
    }
    starts
}
