//! What the client can do, and what it is told that the server can.

use lsp_types::*;

use crate::convert::{TOKEN_MODIFIERS, TOKEN_TYPES};
use crate::text::Encoding;

#[derive(Clone, Copy)]
pub(crate) struct Client {
    pub(crate) encoding: Encoding,
    pub(crate) shows_markdown: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) takes_label_offsets: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_tokens: bool,
    prepares_renames: bool,
}

impl Client {
    pub(crate) fn new(params: &InitializeParams) -> Client {
        let general = params.capabilities.general.clone().unwrap_or_default();
        let text = params.capabilities.text_document.clone().unwrap_or_default();
        let workspace = params.capabilities.workspace.clone().unwrap_or_default();
        let offers_utf8 =
            general.position_encodings.is_some_and(|all| all.contains(&PositionEncodingKind::UTF8));
        let formats = text.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let symbols = text.document_symbol.unwrap_or_default();
        let signature = text.signature_help.and_then(|help| help.signature_information);
        let parameter = signature.and_then(|signature| signature.parameter_information);
        Client {
            encoding: if offers_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            shows_markdown: formats.first() == Some(&MarkupKind::Markdown),
            nests_symbols: symbols.hierarchical_document_symbol_support == Some(true),
            takes_label_offsets: parameter.and_then(|it| it.label_offset_support) == Some(true),
            refreshes_hints: workspace.inlay_hint.and_then(|it| it.refresh_support) == Some(true),
            refreshes_tokens: workspace.semantic_tokens.and_then(|it| it.refresh_support)
                == Some(true),
            prepares_renames: text.rename.and_then(|it| it.prepare_support) == Some(true),
        }
    }

    pub(crate) fn initialize_result(self) -> InitializeResult {
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "fcheck".to_owned(), version });
        InitializeResult { capabilities: self.capabilities(), server_info }
    }

    fn capabilities(self) -> ServerCapabilities {
        let characters = |all: &str| Some(all.chars().map(String::from).collect());
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: SemanticTokensLegend {
                token_types: TOKEN_TYPES.to_vec(),
                token_modifiers: TOKEN_MODIFIERS.to_vec(),
            },
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..Default::default()
        };
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: characters(".:"),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: characters("(,"),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(actions.into()),
            rename_provider: Some(if self.prepares_renames {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}
