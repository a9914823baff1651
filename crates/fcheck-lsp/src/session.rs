//! The open documents and the projects of one client, and the notifications that change them.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crossbeam_channel::Sender;
use fcheck_ide::{Language, Snapshot};
use lsp_types::notification::*;
use lsp_types::request::{InlayHintRefreshRequest, SemanticTokensRefresh};
use lsp_types::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::client::Client;
use crate::diagnostics::to_protocol;
use crate::projects::{Buffer, Checked, Projects};
use crate::text::Text;
use crate::transport::{Event, Output};
use crate::uri;

struct Document {
    /// As the client spells it.
    uri: Uri,
    version: i32,
    language: Option<Language>,
    text: Text,
}

pub(crate) struct Session {
    pub(crate) client: Client,
    pub(crate) projects: Projects,
    documents: FxHashMap<PathBuf, Document>,
    /// The documents with edits that are not checked yet.
    edited: FxHashSet<PathBuf>,
    /// What the client shows, where that is anything, and under which URI.
    published: FxHashMap<PathBuf, (Uri, Vec<Diagnostic>)>,
}

impl Session {
    pub(crate) fn new(client: Client, params: InitializeParams, waker: Sender<Event>) -> Session {
        #[expect(deprecated, reason = "it is all that a client without workspace folders sends")]
        let root = params.root_uri;
        let folders = params
            .workspace_folders
            .filter(|all| !all.is_empty())
            .map(|all| all.into_iter().map(|it| it.uri).collect());
        let mut projects = Projects::new(waker);
        for uri in folders.unwrap_or(Vec::from_iter(root)) {
            uri::to_path(&uri).into_iter().for_each(|folder| projects.add_folder(folder));
        }
        let (documents, edited, published) = Default::default();
        Session { client, projects, documents, edited, published }
    }

    pub(crate) fn path(&self, uri: &Uri) -> PathBuf {
        uri::to_path(uri).unwrap_or_else(|| {
            let open = self.documents.iter().find(|(_, document)| document.uri == *uri);
            let new = || self.projects.default_folder().join(uri::stand_in_name(uri));
            open.map_or_else(new, |(path, _)| path.clone())
        })
    }

    pub(crate) fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| uri::from_path(path), |open| open.uri.clone())
    }

    /// The text that a snapshot's offsets count in.
    pub(crate) fn text(&self, snapshot: &Snapshot, path: &Path) -> Cow<'_, Text> {
        self.indexed(path, &snapshot.text(path).ok().flatten().unwrap_or_default())
    }

    /// `text` is what was checked, which is the editor's if the file is open.
    pub(crate) fn indexed(&self, path: &Path, text: &str) -> Cow<'_, Text> {
        match self.documents.get(path) {
            Some(open) if open.text.as_str().len() == text.len() => Cow::Borrowed(&open.text),
            _ => Cow::Owned(Text::new(text.to_owned(), self.client.encoding)),
        }
    }

    /// A notification has no reply, so what is wrong with one goes to the client's log.
    pub(crate) fn notification(
        &mut self,
        lsp_server::Notification { method, params }: lsp_server::Notification,
        output: &mut Output,
    ) -> io::Result<()> {
        fn parsed<T: serde::de::DeserializeOwned>(params: serde_json::Value) -> Result<T, String> {
            serde_json::from_value(params).map_err(|fault| fault.to_string())
        }
        let outcome = match method.as_str() {
            DidOpenTextDocument::METHOD => parsed(params).map(|params| self.open(params)),
            DidChangeTextDocument::METHOD => parsed(params).and_then(|params| self.change(params)),
            DidCloseTextDocument::METHOD => parsed(params).map(|params| self.close(params)),
            DidChangeWorkspaceFolders::METHOD => parsed(params).map(|it| self.change_folders(it)),
            DidChangeWatchedFiles::METHOD => parsed(params).map(|params| self.refresh(params)),
            _ => Ok(()),
        };
        let Err(fault) = outcome else { return Ok(()) };
        let message = format!("ignored in `{method}`: {fault}");
        output.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let (path, language) = (self.path(&uri), Language::from_name(&language_id));
        // Manifests and the engine's metadata are in a project too, but are no scripts.
        if path.extension().is_some_and(|extension| extension == "toml" || extension == "json") {
            return;
        }
        // Any other is kept: the configuration may come to give its extension a language.
        let text = Text::new(text, self.client.encoding);
        self.documents.insert(path.clone(), Document { uri, version, language, text });
        self.edited.insert(path);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let path = self.path(&params.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else { return Ok(()) };
        document.version = params.text_document.version;
        self.edited.insert(path);
        let mut outcome = Ok(());
        for change in params.content_changes {
            let whole = Some(0..document.text.as_str().len());
            match change.range.map_or(whole, |range| document.text.offsets(range)) {
                Some(range) => document.text.replace(range, &change.text),
                None => outcome = Err("a change whose range ends before it starts".to_owned()),
            }
        }
        outcome
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        if self.documents.remove(&path).is_some() {
            self.edited.remove(&path);
            self.projects.drop_buffer(&path);
        }
    }

    fn change_folders(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let path = |folder: &WorkspaceFolder| uri::to_path(&folder.uri);
        event.removed.iter().filter_map(path).for_each(|it| self.projects.remove_folder(&it));
        event.added.iter().filter_map(path).for_each(|it| self.projects.add_folder(it));
    }

    fn refresh(&mut self, params: DidChangeWatchedFilesParams) {
        let paths: Vec<_> = params.changes.iter().filter_map(|it| uri::to_path(&it.uri)).collect();
        self.projects.refresh(&paths);
    }

    /// Checks what has changed, and publishes what differs. Returns when to call it again.
    pub(crate) fn catch_up(&mut self, output: &mut Output) -> io::Result<Option<Instant>> {
        let edited = std::mem::take(&mut self.edited);
        for (path, document) in edited.iter().filter_map(|it| self.documents.get_key_value(it)) {
            self.projects.set_buffer(
                path,
                Buffer { text: document.text.shared(), language: document.language },
            );
        }
        let Checked { changed, has_affected_open_file, due } = self.projects.check();
        for message in self.projects.take_warnings() {
            output
                .notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message })?;
        }
        // An edited file is always answered, so that the client knows its version to be checked.
        edited.iter().try_for_each(|path| self.publish(path, true, output))?;
        changed.difference(&edited).try_for_each(|path| self.publish(path, false, output))?;
        if has_affected_open_file && self.client.refreshes_hints {
            output.ask::<InlayHintRefreshRequest>()?;
        }
        if has_affected_open_file && self.client.refreshes_tokens {
            output.ask::<SemanticTokensRefresh>()?;
        }
        Ok(due)
    }

    fn publish(&mut self, path: &Path, always: bool, output: &mut Output) -> io::Result<()> {
        let open = self.documents.get(path);
        let (uri, shown) = match (self.published.remove(path), open) {
            // The client spells the URI otherwise, and may keep the two apart.
            (Some((old, _)), Some(open)) if old != open.uri => {
                output.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                    old,
                    Vec::new(),
                    None,
                ))?;
                (open.uri.clone(), Vec::new())
            }
            (published, _) => published.unwrap_or_else(|| (self.uri(path), Vec::new())),
        };
        let diagnostics: Vec<_> = self.projects.report(path).map_or(Vec::new(), |report| {
            let text = self.indexed(path, &report.text);
            report.diagnostics.iter().map(|found| to_protocol(found, &uri, &text)).collect()
        });
        let version = open.map(|document| document.version);
        if !diagnostics.is_empty() {
            self.published.insert(path.to_owned(), (uri.clone(), diagnostics.clone()));
        }
        if !always && diagnostics == shown {
            return Ok(());
        }
        output.notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri, diagnostics, version })
    }
}
