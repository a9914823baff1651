//! Hover, completion, signature help and quick fixes.

use fcheck_ide::{Language, Signature};
use lsp_types::*;
use serde::Serialize;

use super::{Answer, File};
use crate::convert::completion_kind;
use crate::diagnostics::to_protocol;
use crate::session::Session;
use crate::text::Encoding;

/// A library function may have dozens.
const MOST_OVERLOADS_SHOWN: usize = 8;

pub(super) fn hover(session: &Session, params: HoverParams) -> Answer<Option<Hover>> {
    let (file, offset) = File::at(session, &params.text_document_position_params)?;
    let Some(hover) = file.snapshot.hover(&file.path, offset)? else { return Ok(None) };
    let shown = &hover.signatures[..hover.signatures.len().min(MOST_OVERLOADS_SHOWN)];
    let mut lines: Vec<String> = shown.iter().map(|it| it.text.clone()).collect();
    lines.dedup();
    if let hidden @ 1.. = hover.signatures.len() - shown.len() {
        lines.push(format!("// and {hidden} more"));
    }
    let mut docs: Vec<&str> = shown.iter().map(|it| it.doc.as_str()).collect();
    docs.retain(|doc| !doc.is_empty());
    docs.dedup();

    let language = Language::from_path(&file.path);
    let name = Language::names().find(|name| Language::from_name(name) == language);
    let code = lines.join("\n");
    let parts = [(name.unwrap_or("text"), code.as_str())].into_iter();
    let parts = parts.chain(docs.into_iter().map(|doc| ("text", doc)));
    let (kind, parts): (_, Vec<_>) = match session.client.shows_markdown {
        true => (MarkupKind::Markdown, parts.map(|(name, text)| fenced(name, text)).collect()),
        false => (MarkupKind::PlainText, parts.map(|(_, text)| text.to_owned()).collect()),
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value: parts.join("\n\n") });
    Ok(Some(Hover { contents, range: Some(file.text.range(hover.span)) }))
}

/// A block of Markdown that nothing in the text can end, so none of it is taken as markup.
fn fenced(language: &str, text: &str) -> String {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// `lsp_types::CompletionItem` is ten times the size, and a file may have thousands of names.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Item {
    label: String,
    kind: CompletionItemKind,
    #[serde(skip_serializing_if = "String::is_empty")]
    detail: String,
    /// A bare string is plain text.
    #[serde(skip_serializing_if = "String::is_empty")]
    documentation: String,
    sort_text: &'static str,
}

pub(super) fn completion(session: &Session, params: CompletionParams) -> Answer<Vec<Item>> {
    let (file, offset) = File::at(session, &params.text_document_position)?;
    // A `:` asks for completion only as part of a `::`.
    let trigger = params.context.and_then(|context| context.trigger_character);
    if trigger.as_deref() == Some(":") && !file.text.as_str()[..offset].ends_with("::") {
        return Ok(Vec::new());
    }
    let item = |found: fcheck_ide::Completion| {
        use fcheck_ide::Kind::*;
        Item {
            label: found.name,
            kind: completion_kind(found.kind),
            detail: found.signature.text,
            documentation: found.signature.doc,
            sort_text: match found.kind {
                Variable | Constant | Parameter | Property | Case => "0",
                Keyword => "2",
                _ => "1",
            },
        }
    };
    Ok(file.snapshot.completions(&file.path, offset)?.into_iter().map(item).collect())
}

pub(super) fn signature_help(
    session: &Session,
    params: SignatureHelpParams,
) -> Answer<Option<SignatureHelp>> {
    let (file, offset) = File::at(session, &params.text_document_position_params)?;
    let information = |Signature { text, parameters, doc, .. }| {
        let units = |end: usize| match session.client.encoding {
            Encoding::Utf8 => end as u32,
            Encoding::Utf16 => text[..end].encode_utf16().count() as u32,
        };
        let parameters = parameters.into_iter().map(|range| ParameterInformation {
            label: match session.client.takes_label_offsets {
                true => ParameterLabel::LabelOffsets([units(range.start), units(range.end)]),
                false => ParameterLabel::Simple(text[range].to_owned()),
            },
            documentation: None,
        });
        SignatureInformation {
            parameters: Some(parameters.collect()),
            label: text,
            documentation: (!doc.is_empty()).then_some(Documentation::String(doc)),
            active_parameter: None,
        }
    };
    Ok(file.snapshot.signature_help(&file.path, offset)?.map(|help| SignatureHelp {
        signatures: help.signatures.into_iter().map(information).collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    }))
}

/// The fixes of the diagnostics on the lines of a range: a cursor is seldom on the very token.
pub(super) fn code_actions(session: &Session, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let file = File::new(session, &params.text_document)?;
    file.offsets(params.range)?;
    let is_wanted = params.context.only.is_none_or(|kinds| {
        kinds.contains(&CodeActionKind::QUICKFIX) || kinds.contains(&CodeActionKind::EMPTY)
    });
    let report = session.projects.report(&file.path).filter(|_| is_wanted);
    let uri = params.text_document.uri;
    let action = |found: &fcheck_ide::Diagnostic| {
        let (fix, range) = (found.fix.as_ref()?, file.text.range(found.span));
        if range.end.line < params.range.start.line || params.range.end.line < range.start.line {
            return None;
        }
        let edits = fix.edits.iter().map(|edit| file.edit(edit)).collect();
        Some(CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![to_protocol(found, &uri, &file.text)]),
            edit: Some(WorkspaceEdit::new([(uri.clone(), edits)].into())),
            is_preferred: Some(fix.is_safe),
            ..CodeAction::default()
        })
    };
    Ok(report.iter().flat_map(|report| &report.diagnostics).filter_map(action).collect())
}
