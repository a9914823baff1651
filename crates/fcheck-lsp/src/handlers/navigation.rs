//! Definitions, references and renaming.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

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

/// Where to ask for all uses of a name: at the name, and at its definition in each project that
/// has that, since projects may share a file.
fn starts(
    session: &Session,
    place: &TextDocumentPositionParams,
) -> Answer<Vec<(Snapshot, PathBuf, usize)>> {
    let (file, offset) = File::at(session, place)?;
    let mut starts = Vec::new();
    for found in file.snapshot.definition(&file.path, offset)? {
        let snapshots = session.projects.snapshots_with(&found.path);
        if snapshots.len() > 1 && found.span.start != found.span.end {
            let at = |snapshot| (snapshot, found.path.clone(), found.span.start.offset);
            starts.extend(snapshots.into_iter().map(at));
        }
    }
    starts.insert(0, (file.snapshot, file.path, offset));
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
    for (snapshot, path, offset) in starts(session, &params.text_document_position)? {
        for found in snapshot.references(path, offset)? {
            if params.context.include_declaration || found.access != Access::Declaration {
                spans.add(&snapshot, found.location.path, [found.location.span]);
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
    for (snapshot, path, offset) in starts(session, &params.text_document_position)? {
        for file in snapshot.rename(path, offset, &params.new_name)?? {
            spans.add(&snapshot, file.path, file.edits.iter().map(|edit| edit.span));
        }
    }
    let edit = |range| TextEdit::new(range, params.new_name.clone());
    let of_file = |(uri, ranges): (Uri, Vec<Range>)| (uri, ranges.into_iter().map(edit).collect());
    Ok(WorkspaceEdit::new(spans.ranges(session).map(of_file).collect()))
}
