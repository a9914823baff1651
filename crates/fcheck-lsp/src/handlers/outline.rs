//! Symbols, hints, folds, selections and tokens.

use std::iter::Peekable;
use std::vec::IntoIter;

use fcheck_ide::{FoldKind, Span, Symbol};
use lsp_types::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, File};
use crate::convert::{symbol_kind, token_class};
use crate::session::Session;
use crate::text::Text;

/// Clients ask again as the query grows.
const MOST_WORKSPACE_SYMBOLS: usize = 1_000;

/// Symbols and selections nest no deeper, since clients limit how deep JSON may.
const DEEPEST_NESTING: usize = 48;

pub(super) fn document_symbols(
    session: &Session,
    params: DocumentSymbolParams,
) -> Answer<DocumentSymbolResponse> {
    let file = File::new(session, &params.text_document)?;
    let symbols = file.snapshot.symbols(&file.path)?.into_iter();
    Ok(match session.client.nests_symbols {
        true => nested(&mut symbols.peekable(), None, &file.text, 0).into(),
        false => Vec::from_iter(symbols.map(|it| flat(session, it, &file.text))).into(),
    })
}

/// Takes the symbols that are members of the one with this span, or else all.
fn nested(
    symbols: &mut Peekable<IntoIter<Symbol>>,
    outer: Option<Span>,
    text: &Text,
    depth: usize,
) -> Vec<DocumentSymbol> {
    let is_member = |symbol: &Symbol| {
        outer.is_none_or(|outer| symbol.container.is_some() && symbol.span.end <= outer.end)
    };
    let mut level = Vec::new();
    while depth < DEEPEST_NESTING
        && let Some(symbol) = symbols.next_if(is_member)
    {
        let children = nested(symbols, Some(symbol.span), text, depth + 1);
        #[expect(deprecated, reason = "the field must be given")]
        level.push(DocumentSymbol {
            name: symbol.name,
            detail: None,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: text.range(symbol.span),
            selection_range: text.range(symbol.name_span),
            children: (!children.is_empty()).then_some(children),
        });
    }
    level
}

#[expect(deprecated, reason = "the field must be given")]
fn flat(session: &Session, symbol: Symbol, text: &Text) -> SymbolInformation {
    SymbolInformation {
        name: symbol.name,
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        location: Location::new(session.uri(&symbol.path), text.range(symbol.name_span)),
        container_name: symbol.container,
    }
}

pub(super) fn workspace_symbols(
    session: &Session,
    params: WorkspaceSymbolParams,
) -> Answer<Vec<SymbolInformation>> {
    let (mut all, mut seen, mut texts) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
    for snapshot in session.projects.snapshots() {
        let found = snapshot.workspace_symbols(&params.query)?.into_iter();
        for symbol in found.take(MOST_WORKSPACE_SYMBOLS) {
            if seen.insert((symbol.path.clone(), symbol.name_span)) {
                let text = texts.entry(symbol.path.clone());
                let text = text.or_insert_with_key(|path| session.text(&snapshot, path));
                all.push(flat(session, symbol, text));
            }
        }
    }
    Ok(all)
}

pub(super) fn inlay_hints(session: &Session, params: InlayHintParams) -> Answer<Vec<InlayHint>> {
    let file = File::new(session, &params.text_document)?;
    let hint = |found: fcheck_ide::InlayHint| InlayHint {
        position: file.text.position(found.position.offset),
        label: found.text.trim_start().to_owned().into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: found.text.starts_with(' ').then_some(true),
        padding_right: None,
        data: None,
    };
    let hints = file.snapshot.inlay_hints(&file.path, file.offsets(params.range)?)?;
    Ok(hints.into_iter().map(hint).collect())
}

pub(super) fn folds(session: &Session, params: FoldingRangeParams) -> Answer<Vec<FoldingRange>> {
    let file = File::new(session, &params.text_document)?;
    let fold = |fold: fcheck_ide::Fold| {
        let Range { start, end } = file.text.range(fold.span);
        // A closing bracket stays in view, since an `else` may follow it.
        let last_line = &file.text.as_str()[file.text.line(end.line)?];
        let keeps_last =
            fold.kind == FoldKind::Brackets && last_line.trim_start().starts_with(['}', ']', ')']);
        let end_line = end.line - u32::from(keeps_last);
        let kind = match fold.kind {
            FoldKind::Comments => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            _ => None,
        };
        let range = FoldingRange { start_line: start.line, end_line, kind, ..Default::default() };
        (start.line < end_line).then_some(range)
    };
    Ok(file.snapshot.folds(&file.path)?.into_iter().filter_map(fold).collect())
}

pub(super) fn selections(
    session: &Session,
    params: SelectionRangeParams,
) -> Answer<Vec<SelectionRange>> {
    let file = File::new(session, &params.text_document)?;
    let selection = |position| {
        let mut spans = file.snapshot.selections(&file.path, file.offset(position)?)?;
        if spans.len() > DEEPEST_NESTING {
            spans.drain(DEEPEST_NESTING - 1..spans.len() - 1);
        }
        let nested = spans.into_iter().rev().fold(None, |parent, span| {
            Some(Box::new(SelectionRange { range: file.text.range(span), parent }))
        });
        let empty = SelectionRange { range: Range::new(position, position), parent: None };
        Ok(nested.map_or(empty, |innermost| *innermost))
    };
    params.positions.into_iter().map(selection).collect()
}

pub(super) fn all_tokens(
    session: &Session,
    params: SemanticTokensParams,
) -> Answer<SemanticTokens> {
    let file = File::new(session, &params.text_document)?;
    tokens(&file, 0..file.text.as_str().len())
}

pub(super) fn tokens_in_range(
    session: &Session,
    params: SemanticTokensRangeParams,
) -> Answer<SemanticTokens> {
    let file = File::new(session, &params.text_document)?;
    tokens(&file, file.offsets(params.range)?)
}

/// Few clients take a token of several lines, so each line of one is a token.
fn tokens(file: &File<'_>, range: std::ops::Range<usize>) -> Answer<SemanticTokens> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for token in file.snapshot.tokens(&file.path, range)? {
        let (token_type, token_modifiers_bitset) = token_class(&token);
        let Range { start, end } = file.text.range(token.span);
        for line in (start.line..=end.line).filter_map(|line| file.text.line(line)) {
            let part = line.start.max(token.span.start.offset)..line.end.min(token.span.end.offset);
            if part.is_empty() {
                continue;
            }
            let at = file.text.position(part.start);
            data.push(SemanticToken {
                delta_line: at.line - last.line,
                delta_start: at.character - if at.line == last.line { last.character } else { 0 },
                length: file.text.width(part),
                token_type,
                token_modifiers_bitset,
            });
            last = at;
        }
    }
    Ok(SemanticTokens { result_id: None, data })
}
