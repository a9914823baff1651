//! Any bytes get a verdict, and every span lies in the file, on character boundaries.

use fcheck_ide::{Position, Span};

use super::Property;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::edits::{History, any_offset, any_token, edit_text};
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

#[derive(Clone, Debug)]
pub(super) struct Bytes(History);

impl Property for Bytes {
    const NAME: &str = "bytes";

    fn generate(choices: &mut Choices, target: Target) -> Bytes {
        let mut project = match choices.below(5) {
            0 => {
                choices.count("bytes: noise");
                single_file(target, noise(choices, 200))
            }
            1 => {
                choices.count("bytes: tokens in any order");
                let spaced = |choices: &mut Choices| {
                    [any_token(choices), choices.one_of(&[" ", " ", "", "\n"])].concat()
                };
                single_file(target, choices.list("token", 0..=80, spaced).concat())
            }
            2 => {
                choices.count("bytes: any language's program");
                let other = choices.uncounted(|choices| {
                    choices.one_of(&Target::ALL).program(choices, Mode::Hosted, Size::Small)
                });
                single_file(target, other.plain().files.swap_remove(0).1)
            }
            _ => {
                choices.count("bytes: a damaged program");
                target.program(choices, Mode::Hosted, Size::Full).plain()
            }
        };
        if target == Target::Rhai && choices.chance(10) {
            choices.count("bytes: read as definitions");
            project.files[0].0 = "main.d.rhai".to_owned();
        }
        choices.list("damage", 0..=12, |choices| {
            let file = choices.named(&mut project.files, |file| file.0.clone());
            file.into_iter().for_each(|(_, text)| damage(choices, text));
        });
        Bytes(History(vec![project]))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let project = self.0.last();
        for ((_, text), report) in project.files.iter().zip(project.check()?) {
            let labels = report.diagnostics.iter().flat_map(|found| &found.related);
            let edits =
                report.diagnostics.iter().flat_map(|found| &found.fix).flat_map(|fix| &fix.edits);
            let spans = (report.diagnostics.iter().map(|found| found.span))
                .chain(labels.map(|label| label.span))
                .chain(edits.map(|edit| edit.span))
                .chain(report.types.iter().map(|typed| typed.span));
            facts.add("bytes", text.len());
            for span in spans {
                facts.add("spans", 1);
                if !lies_in(text, ends(span)) {
                    return Err(Failure::new(format!("No such place: {span:?}."), project));
                }
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Bytes> {
        self.0.reduction(index).map(Bytes)
    }
}

pub(super) fn ends(span: Span) -> [Position; 2] {
    [span.start, span.end]
}

pub(super) fn lies_in(text: &str, [start, end]: [Position; 2]) -> bool {
    let is_right = |at: Position| {
        text.get(..at.offset).is_some_and(|before| {
            let line = before.rsplit('\n').next().unwrap_or_default();
            (at.line, at.column) == (1 + before.matches('\n').count(), 1 + line.chars().count())
        })
    };
    start.offset <= end.offset && is_right(start) && is_right(end)
}

fn single_file(target: Target, text: String) -> Project {
    Project { files: vec![(target.path("main"), text)], ..Project::default() }
}

/// Random bytes, decoded as UTF-8 or else as one character each.
fn noise(choices: &mut Choices, most: usize) -> String {
    let bytes = choices.list("byte", 1..=most, |choices| choices.below(256) as u8);
    match choices.chance(50) {
        true => String::from_utf8_lossy(&bytes).into_owned(),
        false => bytes.into_iter().map(char::from).collect(),
    }
}

pub(super) fn damage(choices: &mut Choices, text: &mut String) {
    let inserted = match choices.below(10) {
        0..7 => return edit_text(choices, text),
        7 => noise(choices, 3),
        8 => choices.one_of(&["é", "😀", "\u{2028}", "\u{301}", "“", "\r"]).to_owned(),
        _ => [any_token(choices), any_token(choices)].concat().repeat(choices.one_of(&[2, 9, 300])),
    };
    text.insert_str(any_offset(choices, text), &inserted);
}
