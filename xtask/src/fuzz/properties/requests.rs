//! Every editor request gets an answer at every offset, and each span in it is a place in its file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use fcheck_ide::{Cancelled, Position, Snapshot, Span};

use super::Property;
use super::bytes::{ends, lies_in};
use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::edits::{History, any_offset, edit_text};
use crate::fuzz::failure::Failure;
use crate::fuzz::generate::{Mode, Size, Target};
use crate::fuzz::project::Project;
use crate::fuzz::tally::Counts;

/// The first file is the one that is open in the editor.
#[derive(Clone, Debug)]
pub(super) struct Requests(History);

impl Property for Requests {
    const NAME: &str = "requests";

    fn generate(choices: &mut Choices, target: Target) -> Requests {
        let mut project = target.program(choices, Mode::Hosted, Size::Small).plain();
        let open = choices.below(project.files.len());
        project.files.swap(0, open);
        let text = &mut project.files[0].1;
        choices.list("edit", 0..=2, |choices| {
            if choices.chance(50) {
                return edit_text(choices, text);
            }
            choices.count("edit: line half typed");
            let cursor = any_offset(choices, text);
            let rest = text[cursor..].find('\n').unwrap_or(text.len() - cursor);
            text.replace_range(cursor..cursor + rest, choices.one_of(&["", "", ".", "::", "("]));
        });
        Requests(History(vec![project]))
    }

    fn check(&self, facts: &mut Counts) -> Result<(), Failure> {
        let project = self.0.last();
        let Some((path, text)) = project.files.first() else { return Ok(()) };
        let snapshot = project.open().snapshot();
        let mut asker = Asker { snapshot, path: Path::new(path), places: Vec::new() };
        asker.about_file().expect("nothing changes the workspace meanwhile");
        // Those inside a character and past the end too, which an editor may send by mistake.
        for offset in 0..text.len() + 2 {
            asker.at(offset).expect("nothing changes the workspace meanwhile");
        }
        facts.add("offsets", text.len() + 2);
        facts.add("spans", asker.places.len());

        asker.places.sort_unstable();
        asker.places.dedup();
        let is_wrong = |(file, span, _): &&Place| {
            !project.text(&file.to_string_lossy()).is_some_and(|text| lies_in(text, *span))
        };
        match asker.places.iter().find(is_wrong) {
            Some((file, span, request)) => {
                let message = format!("`{request}` gives no place in {file:?}: {span:?}.");
                Err(Failure::new(message, project))
            }
            None => Ok(()),
        }
    }

    fn project(&self) -> Project {
        self.0.last().clone()
    }

    fn reduction(&self, index: usize) -> Option<Requests> {
        self.0.reduction(index).map(Requests)
    }
}

/// A span, with its file and the request that gave it.
type Place = (PathBuf, [Position; 2], &'static str);

struct Asker<'p> {
    snapshot: Snapshot,
    path: &'p Path,
    places: Vec<Place>,
}

impl Asker<'_> {
    fn note(&mut self, request: &'static str, spans: impl IntoIterator<Item = Span>) {
        self.places
            .extend(spans.into_iter().map(|span| (self.path.to_owned(), ends(span), request)));
    }

    fn about_file(&mut self) -> Result<(), Cancelled> {
        let (snapshot, path) = (self.snapshot.clone(), self.path);
        self.note("tokens", snapshot.tokens(path, ..)?.iter().map(|token| token.span));
        self.note("folds", snapshot.folds(path)?.iter().map(|fold| fold.span));
        for hint in snapshot.inlay_hints(path, ..)? {
            self.places.push((path.to_owned(), [hint.position; 2], "inlay_hints"));
        }
        for symbol in snapshot.symbols(path)?.into_iter().chain(snapshot.workspace_symbols("")?) {
            let spans = [symbol.span, symbol.name_span];
            self.places.extend(spans.map(|span| (symbol.path.clone(), ends(span), "symbols")));
        }
        Ok(())
    }

    fn at(&mut self, offset: usize) -> Result<(), Cancelled> {
        let (snapshot, path) = (self.snapshot.clone(), self.path);
        self.note("hover", snapshot.hover(path, offset)?.map(|hover| hover.span));
        self.note("type_at", snapshot.type_at(path, offset..offset)?.map(|typed| typed.span));
        self.note("selections", snapshot.selections(path, offset)?);
        self.note("rename_target", snapshot.rename_target(path, offset)?.ok());

        let completions = snapshot.completions(path, offset)?.into_iter();
        let help = snapshot.signature_help(path, offset)?.into_iter().flat_map(|it| it.signatures);
        for signature in completions.map(|it| it.signature).chain(help) {
            let is_inside = |range: &Range<usize>| signature.text.get(range.clone()).is_some();
            assert!(signature.parameters.iter().all(is_inside), "{signature:?}");
        }

        let uses = [snapshot.references(path, offset)?, snapshot.highlights(path, offset)?];
        let uses = uses.into_iter().flatten().map(|it| (it.location, "references"));
        let definitions =
            snapshot.definition(path, offset)?.into_iter().map(|it| (it, "definition"));
        self.places
            .extend(uses.chain(definitions).map(|(it, request)| (it.path, ends(it.span), request)));
        for file in snapshot.rename(path, offset, "renamed")?.unwrap_or_default() {
            self.places.extend(
                file.edits.iter().map(|edit| (file.path.clone(), ends(edit.span), "rename")),
            );
        }
        Ok(())
    }
}
