//! Any Rust gets a reading. Its places lie in the file, it does not depend on what was parsed
//! before, and the definitions that it prints can be read back.

use std::sync::Arc;

use fcheck_host::rust::{self, RustCrate, RustFile};
use fcheck_host::{print, text};

use super::Property;
use super::bytes::damage;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::edits::History;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::Target;
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

const SAMPLES: [&str; 6] = [
    include_str!("../../../../tests/suite/rust_hosts/samples/functions.rs"),
    include_str!("../../../../tests/suite/rust_hosts/samples/modules.rs"),
    include_str!("../../../../tests/suite/rust_hosts/samples/names.rs"),
    include_str!("../../../../tests/suite/rust_hosts/samples/plugins.rs"),
    include_str!("../../../../tests/suite/rust_hosts/samples/results.rs"),
    include_str!("../../../../tests/suite/rust_hosts/samples/variables.rs"),
];

const TOKENS: [&str; 24] = [
    "$",
    "$(",
    ")*",
    "!",
    "#",
    "r#",
    "'",
    "\"",
    "/*",
    "|",
    "||",
    "->",
    "=>",
    "<",
    ">",
    "::",
    "fn ",
    "use ",
    "mod ",
    "impl ",
    "const ",
    "macro_rules! ",
    "paste!{[<",
    "def_package!{",
];

#[derive(Clone, Debug)]
pub(super) struct RustHost(History);

impl Property for RustHost {
    const NAME: &str = "rust-host";
    const TARGETS: &[Target] = &[Target::Rhai];

    fn generate(choices: &mut Choices, _: Target) -> RustHost {
        let mut text = choices.one_of(&SAMPLES).to_owned();
        choices.list("damage", 0..=6, |choices| match choices.below(5) {
            0 => damage(choices, &mut text),
            1 => {
                let at = text.floor_char_boundary(choices.below(text.len() + 1));
                text.insert_str(at, choices.one_of(&TOKENS));
            }
            // These mostly leave Rust that parses, and so reach the interpreter.
            2 => text = with_foreign_line(choices, &text),
            _ => text = with_other_word(choices, &text),
        });
        let files = vec![("src/main.rs".to_owned(), text)];
        RustHost(History(vec![Project { files, ..Project::default() }]))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let project = self.0.last();
        let Some((path, source)) = project.files.first() else { return Ok(()) };
        let files = vec![(path.into(), Arc::new(RustFile::scan(source.as_str().into())))];
        let crates = [RustCrate { files, ..RustCrate::default() }];
        let reading = rust::read(&crates, Default::default());
        facts.add("definitions", reading.api.items.len());
        facts.add("hosts that are not fully known", usize::from(!reading.gaps.is_empty()));

        if rust::read(&crates, Default::default()) != reading {
            return Err(Failure::new("A second reading differs from the first.", project));
        }
        let of_gaps = reading.gaps.iter().flat_map(|gap| &gap.location);
        for location in reading.origins.iter().flat_map(|origin| &origin.location).chain(of_gaps) {
            if source.get(std::ops::Range::from(location.range)).is_none() {
                return Err(Failure::new(format!("No such place: {location:?}."), project));
            }
        }
        let docs = reading.origins.iter().map(|origin| origin.doc.as_str());
        let printed = print::definitions(reading.api.items.iter().zip(docs));
        match text::read(&printed, "host").faults.first() {
            Some(fault) => Err(Failure::new(format!("{}, in:\n{printed}", fault.message), project)),
            None => Ok(()),
        }
    }

    fn project(&self) -> Project {
        self.0.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<RustHost> {
        self.0.reduction(index).map(RustHost)
    }
}

/// Replaces a line with one of any sample.
fn with_foreign_line(choices: &mut Choices, text: &str) -> String {
    let foreign: Vec<&str> = choices.one_of(&SAMPLES).lines().collect();
    let mut lines: Vec<&str> = text.split('\n').collect();
    let at = choices.below(lines.len());
    lines[at] = choices.one_of(&foreign);
    lines.join("\n")
}

/// Replaces a word with another of the same text.
fn with_other_word(choices: &mut Choices, text: &str) -> String {
    let is_separator = |character: char| !character.is_alphanumeric() && character != '_';
    let mut pieces: Vec<String> = text.split_inclusive(is_separator).map(str::to_owned).collect();
    let words: Vec<usize> =
        (0..pieces.len()).filter(|&at| !pieces[at].starts_with(is_separator)).collect();
    if !words.is_empty() {
        let word = pieces[choices.one_of(&words)].trim_end_matches(is_separator).to_owned();
        let replaced = &mut pieces[choices.one_of(&words)];
        replaced.replace_range(..replaced.trim_end_matches(is_separator).len(), &word);
    }
    pieces.concat()
}
