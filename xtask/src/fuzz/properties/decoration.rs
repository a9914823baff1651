//! Comments and strings made of the program's own tokens, spacing and brackets change no verdict.

use fcheck_ide::Diagnostic;
use fcheck_syntax::Language;

use super::Property;
use crate::fuzz::choices::Choices;
use crate::fuzz::decorate::{Insertion, Rewritten, Style, insertions, remarks, rewrite};
use crate::fuzz::engine;
use crate::fuzz::failure::{Failure, first_difference};
use crate::fuzz::generate::{Target, program_or_namesakes};
use crate::fuzz::project::Project;
use crate::fuzz::script::Script;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Decoration {
    project: Project,
    style: Style,
}

impl Property for Decoration {
    const NAME: &str = "decoration";

    fn generate(choices: &mut Choices, target: Target) -> Decoration {
        let style = Style {
            comments: choices.chance(60),
            strings: choices.chance(60),
            spacing: choices.chance(60),
            brackets: choices.chance(60),
            sparseness: choices.one_of(&[0, 0, 1, 4]),
            seed: choices.below(1 << 16) as u64,
        };
        Decoration { project: program_or_namesakes(choices, target).plain(), style }
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let (plain, decorated) = self.versions(facts);
        let plain_project = self.with_texts(&plain);
        let decorated_project = self.with_texts(&decorated);
        let expected = plain_project.check()?;
        let found = decorated_project.check()?;
        for (file, (path, _)) in self.project.files.iter().enumerate() {
            facts.add("diagnostics", expected[file].diagnostics.len());
            if let Some(difference) = first_difference(
                &verdicts(&expected[file].diagnostics, &plain[file]),
                &verdicts(&found[file].diagnostics, &decorated[file]),
            ) {
                let message = format!("Decoration matters in `{path}`: {difference}.");
                let failure = Failure::new(message, &decorated_project);
                return Err(failure.beside("Without it", &plain_project));
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.with_texts(&self.versions(&mut Counts::default()).1)
    }

    fn reduction(&self, index: usize) -> Option<Decoration> {
        Some(Decoration { project: self.project.reduction(index)?, style: self.style })
    }
}

impl Decoration {
    /// Each file plain, and each file decorated.
    fn versions(&self, facts: &mut Counts) -> (Vec<Rewritten>, Vec<Rewritten>) {
        let files = &self.project.files;
        let scripts: Vec<_> = files.iter().map(|(path, text)| Script::new(path, text)).collect();
        // Those of all files, so that an importer's comment names what a module has.
        let remarks: Vec<&str> = scripts.iter().flatten().flat_map(remarks).collect();
        let mut versions = (Vec::new(), Vec::new());
        for ((_, text), script) in files.iter().zip(&scripts) {
            let sound = script.as_ref().filter(|script| script.tree.errors().is_empty());
            let kept = sound.and_then(|script| {
                let all = insertions(script, &remarks, self.style);
                keeps_meaning(script, &all).then_some(all)
            });
            facts.note("files left plain", kept.is_none());
            let kept = kept.unwrap_or_default();
            facts.add("insertions", kept.len());
            versions.0.push(rewrite(text, &kept, |it| &it.plain));
            versions.1.push(rewrite(text, &kept, |it| &it.decorated));
        }
        versions
    }

    fn with_texts(&self, texts: &[Rewritten]) -> Project {
        let mut project = self.project.clone();
        for (file, rewritten) in project.files.iter_mut().zip(texts) {
            file.1.clone_from(&rewritten.text);
        }
        project
    }
}

/// For Rhai: but for the new strings, does the engine compile both versions to the same?
fn keeps_meaning(script: &Script, insertions: &[Insertion]) -> bool {
    if script.tree.language() != Language::Rhai {
        return true;
    }
    let text = script.tree.text();
    let plain = engine::compiled(&rewrite(text, insertions, |it| &it.plain).text);
    let with_empty_strings =
        rewrite(text, insertions, |it| if it.plain.is_empty() { &it.decorated } else { &it.plain });
    plain.is_some() && plain == engine::compiled(&with_empty_strings.text)
}

/// Each with its place in the text that had no insertions.
fn verdicts(diagnostics: &[Diagnostic], text: &Rewritten) -> Vec<([usize; 2], String)> {
    let verdict = |found: &Diagnostic| {
        let place = [found.span.start, found.span.end].map(|end| text.origins[end.offset]);
        (place, format!("{:?} {}: {}", found.severity, found.rule, found.message))
    };
    let mut verdicts: Vec<_> = diagnostics.iter().map(verdict).collect();
    // Of two that start at one place, either may get a `(` first.
    verdicts.sort();
    verdicts
}
