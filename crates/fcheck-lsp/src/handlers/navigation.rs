//! Definitions, references and renaming.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fcheck_ide::{Access, Snapshot, Span};
use lsp_types::*;

use super::{Answer, File};
use crate::session::Session;

/// Spans by file, each once, with a snapshot that has the file.
#[derive(Default)]
struct Spans(BTreeMap<PathBuf, (Snapshot, BTreeSet<Span>)>);

impl Spans {
    fn add(&mut self, snapshot: &Snapshot, path: PathBuf, spans: impl IntoIterator<Item = Span>) {
        self.0.entry(path).or_insert_with(|| (snapshot.clone(), BTreeSet::new())).1.extend(spans);
    }

    fn ranges(self, session: &Session) -> impl Iterator<Item = (Uri, Vec<Range>)> {
        self.0.into_iter().map(|(path, (snapshot, spans))| {
            let text = session.text(&snapshot, &path);
            (session.uri(&path), spans.into_iter().map(|span| text.range(span)).collect())
        })
    }

    fn locations(self, session: &Session) -> Vec<Location> {
        let of_file = |(uri, ranges): (Uri, Vec<Range>)| {
            ranges.into_iter().map(move |range| Location::new(uri.clone(), range))
        };
        self.ranges(session).flat_map(of_file).collect()
    }
}

/// A place in one project at which to ask for all uses of a name.
struct Start<'s> {
    snapshot: Snapshot,
    path: PathBuf,
    offset: usize,
    /// The project's folder, unless it is the project that the request is about.
    other_project: Option<&'s Path>,
}

impl Start<'_> {
    /// An outer project has an inner one's files too, but reads them with the wrong configuration.
    fn speaks_for(&self, session: &Session, path: &Path) -> bool {
        self.other_project.is_none_or(|folder| {
            session.projects.views_of(path).first().is_some_and(|home| home.folder == folder)
        })
    }
}

/// At the name, and at its definition in each project that has that, since projects may share a
/// file.
fn starts<'s>(session: &'s Session, place: &TextDocumentPositionParams) -> Answer<Vec<Start<'s>>> {
    let (File { snapshot, path, .. }, offset) = File::at(session, place)?;
    let definitions = snapshot.definition(&path, offset)?;
    let mut starts = vec![Start { snapshot, path, offset, other_project: None }];
    for found in definitions {
        let views = session.projects.views_of(&found.path);
        if views.len() > 1 && found.span.start != found.span.end {
            starts.extend(views.into_iter().map(|view| Start {
                snapshot: view.snapshot,
                path: found.path.clone(),
                offset: found.span.start.offset,
                other_project: Some(view.folder),
            }));
        }
    }
    Ok(starts)
}

pub(super) fn definition(session: &Session, params: GotoDefinitionParams) -> Answer<Vec<Location>> {
    let (file, offset) = File::at(session, &params.text_document_position_params)?;
    let mut spans = Spans::default();
    for found in file.snapshot.definition(&file.path, offset)? {
        spans.add(&file.snapshot, found.path, [found.span]);
    }
    Ok(spans.locations(session))
}

pub(super) fn references(session: &Session, params: ReferenceParams) -> Answer<Vec<Location>> {
    let mut spans = Spans::default();
    for start in starts(session, &params.text_document_position)? {
        for found in start.snapshot.references(&start.path, start.offset)? {
            let is_wanted =
                params.context.include_declaration || found.access != Access::Declaration;
            if is_wanted && start.speaks_for(session, &found.location.path) {
                spans.add(&start.snapshot, found.location.path, [found.location.span]);
            }
        }
    }
    Ok(spans.locations(session))
}

pub(super) fn highlights(
    session: &Session,
    params: DocumentHighlightParams,
) -> Answer<Vec<DocumentHighlight>> {
    let (file, offset) = File::at(session, &params.text_document_position_params)?;
    let highlight = |found: fcheck_ide::Reference| DocumentHighlight {
        range: file.text.range(found.location.span),
        kind: Some(match found.access {
            Access::Read => DocumentHighlightKind::READ,
            _ => DocumentHighlightKind::WRITE,
        }),
    };
    Ok(file.snapshot.highlights(&file.path, offset)?.into_iter().map(highlight).collect())
}

pub(super) fn prepare_rename(
    session: &Session,
    params: TextDocumentPositionParams,
) -> Answer<Range> {
    let (file, offset) = File::at(session, &params)?;
    Ok(file.text.range(file.snapshot.rename_target(&file.path, offset)??))
}

pub(super) fn rename(session: &Session, params: RenameParams) -> Answer<WorkspaceEdit> {
    let mut spans = Spans::default();
    for start in starts(session, &params.text_document_position)? {
        for file in start.snapshot.rename(&start.path, start.offset, &params.new_name)?? {
            if start.speaks_for(session, &file.path) {
                spans.add(&start.snapshot, file.path, file.edits.iter().map(|edit| edit.span));
            }
        }
    }
    let edit = |range| TextEdit::new(range, params.new_name.clone());
    let of_file = |(uri, ranges): (Uri, Vec<Range>)| (uri, ranges.into_iter().map(edit).collect());
    Ok(WorkspaceEdit::new(spans.ranges(session).map(of_file).collect()))
}
