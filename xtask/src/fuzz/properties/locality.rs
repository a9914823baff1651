//! An edit that keeps its block's summary infers no other block again.

use super::Property;
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::edits::any_statement;
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

/// Small blocks share a query, so a few count as one.
const MAX_SOURCE_BLOCKS: usize = 8;

/// Each state has one more line than the one before, which no other code can notice.
#[derive(Clone, Debug)]
pub(super) struct Locality(Vec<Project>);

impl Property for Locality {
    const NAME: &str = "locality";

    fn generate(choices: &mut Choices, target: Target) -> Locality {
        let mut draft = target.program(choices, Mode::Hosted, Size::Full);
        let mut states = vec![draft.plain()];
        choices.list("edit", 1..=3, |choices| {
            let Some((file, statement)) = any_statement(choices, &draft) else { return };
            let name = format!("extra{}", states.len());
            // None names a type: that would be a new free name, which the parent has to resolve.
            let line = match (choices.below(3), target) {
                (0, _) => "/* a remark */\n".to_owned(),
                (1, Target::Rhai) => format!("let {name} = 1 + 2;\n"),
                (_, Target::Rhai) => format!("let {name} = 1 - \"a fault\";\n"),
                (1, Target::Funchill) => "1 + 2\n".to_owned(),
                (_, Target::Funchill) => "1 + true\n".to_owned(),
                (1, Target::Catalyst) => format!("const {name} = 1 + 2\n"),
                (_, Target::Catalyst) => format!("const {name} = 1 + true\n"),
            };
            draft.files[file].1.insert_str(statement.start, &line);
            states.push(draft.plain());
        });
        Locality(states)
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let mut workspace = self.0[0].open();
        self.0[0].reports(&workspace)?;
        let blocks = workspace.take_activity().blocks_checked;
        facts.add("blocks", blocks);
        facts.note("programs of more than 8 blocks", blocks > MAX_SOURCE_BLOCKS);
        for pair in self.0.windows(2) {
            workspace.apply(pair[1].change_from(&pair[0]));
            let reports = pair[1].reports(&workspace)?;
            let activity = workspace.take_activity();
            let (parsed, inferred) = (activity.blocks_parsed, activity.blocks_checked);
            facts.add("edits", 1);
            facts.add("blocks inferred after an edit", inferred);
            if inferred > parsed || parsed > MAX_SOURCE_BLOCKS {
                let message = format!("One new line parses {parsed} blocks and infers {inferred}.");
                let failure = Failure::new(message, &pair[1]).granting(&reports, |_| true);
                return Err(failure.beside("Before the edit", &pair[0]));
            }
        }
        Ok(())
    }

    fn project(&self) -> Project {
        self.0[self.0.len() - 1].clone()
    }
}
