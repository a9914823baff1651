//! One function for each request.

mod assistance;
mod navigation;
mod outline;

use std::borrow::Cow;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use fcheck_ide::{Cancelled, RenameError, Snapshot};
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::*;
use lsp_types::{Position, Range, TextDocumentIdentifier, TextDocumentPositionParams};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::session::Session;
use crate::text::Text;
use crate::transport::{Output, error};

pub(crate) fn answer(
    session: &Session,
    request: lsp_server::Request,
    output: &mut Output,
) -> io::Result<()> {
    let method = request.method.clone();
    let call = Call { session, request, output };
    match method.as_str() {
        HoverRequest::METHOD => call.to(assistance::hover),
        Completion::METHOD => call.to(assistance::completion),
        SignatureHelpRequest::METHOD => call.to(assistance::signature_help),
        CodeActionRequest::METHOD => call.to(assistance::code_actions),
        GotoDefinition::METHOD => call.to(navigation::definition),
        References::METHOD => call.to(navigation::references),
        DocumentHighlightRequest::METHOD => call.to(navigation::highlights),
        PrepareRenameRequest::METHOD => call.to(navigation::prepare_rename),
        Rename::METHOD => call.to(navigation::rename),
        DocumentSymbolRequest::METHOD => call.to(outline::document_symbols),
        WorkspaceSymbolRequest::METHOD => call.to(outline::workspace_symbols),
        InlayHintRequest::METHOD => call.to(outline::inlay_hints),
        FoldingRangeRequest::METHOD => call.to(outline::folds),
        SelectionRangeRequest::METHOD => call.to(outline::selections),
        SemanticTokensFullRequest::METHOD => call.to(outline::all_tokens),
        SemanticTokensRangeRequest::METHOD => call.to(outline::tokens_in_range),
        _ => {
            let fault = error(ErrorCode::MethodNotFound, format!("fcheck has no `{method}`"));
            call.output.refuse(call.request.id, fault)
        }
    }
}

struct Call<'a> {
    session: &'a Session,
    request: lsp_server::Request,
    output: &'a mut Output,
}

impl Call<'_> {
    fn to<P: DeserializeOwned, R: Serialize>(
        self,
        handler: fn(&Session, P) -> Answer<R>,
    ) -> io::Result<()> {
        let run = || {
            let params = serde_json::from_value(self.request.params).map_err(invalid)?;
            handler(self.session, params)
        };
        let outcome = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| {
            Err(Refusal(error(
                ErrorCode::InternalError,
                "this is a bug in fcheck: please report it",
            )))
        });
        self.output.respond(&self.request.id, outcome.map_err(|refusal| refusal.0))
    }
}

type Answer<T> = Result<T, Refusal>;

struct Refusal(ResponseError);

fn invalid(message: impl ToString) -> Refusal {
    Refusal(error(ErrorCode::InvalidParams, message))
}

impl From<Cancelled> for Refusal {
    fn from(cancelled: Cancelled) -> Refusal {
        Refusal(error(ErrorCode::ContentModified, cancelled))
    }
}

impl From<RenameError> for Refusal {
    fn from(reason: RenameError) -> Refusal {
        Refusal(error(ErrorCode::RequestFailed, reason))
    }
}

/// The file that a request is about.
struct File<'a> {
    snapshot: Snapshot,
    path: PathBuf,
    text: Cow<'a, Text>,
}

impl<'a> File<'a> {
    fn new(session: &'a Session, document: &TextDocumentIdentifier) -> Answer<File<'a>> {
        let path = session.path(&document.uri);
        let view = session.projects.views_of(&path).into_iter().next();
        let unknown = || {
            invalid(format!(
                "`{}` is no script that is open or in the workspace",
                document.uri.as_str()
            ))
        };
        let snapshot = view.ok_or_else(unknown)?.snapshot;
        Ok(File { text: session.text(&snapshot, &path), snapshot, path })
    }

    fn at(session: &'a Session, place: &TextDocumentPositionParams) -> Answer<(File<'a>, usize)> {
        let file = File::new(session, &place.text_document)?;
        let offset = file.offset(place.position)?;
        Ok((file, offset))
    }

    fn offset(&self, position: Position) -> Answer<usize> {
        let line = position.line;
        self.text.offset(position).ok_or_else(|| invalid(format!("the file has no line {line}")))
    }

    /// Its end may lie past the text's.
    fn offsets(&self, range: Range) -> Answer<std::ops::Range<usize>> {
        self.offset(range.start)?;
        self.text.offsets(range).ok_or_else(|| invalid("the range ends before it starts"))
    }

    fn edit(&self, edit: &fcheck_ide::TextEdit) -> lsp_types::TextEdit {
        lsp_types::TextEdit::new(self.text.range(edit.span), edit.text.clone())
    }
}
