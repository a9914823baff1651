//! What is asked of whole files: symbols, hints, folds, selections and tokens.

use std::ops::RangeBounds;
use std::path::{Path, PathBuf};

use fcheck_sema::File;
use fcheck_sema::editor::{self as sema, Editor};
use text_size::TextRange;

use crate::position::{Positions, checked_offset, checked_range, spanned};
use crate::{Cancelled, FoldKind, Kind, Position, Snapshot, Span};

/// A declaration of a file's top level, or a member of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name. An `impl` has its header instead.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// The file that it is in.
    pub path: PathBuf,
    /// The whole declaration.
    pub span: Span,
    /// The part of `span` to go to.
    pub name_span: Span,
    /// The name of the symbol that it is a member of. Its span lies within that symbol's.
    pub container: Option<String>,
}

/// A type that the code leaves unwritten.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    /// Where it would stand.
    pub position: Position,
    /// `: int` after a variable, or ` -> int` after a function's parameters.
    pub text: String,
}

/// A stretch of several lines that an editor can fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// The stretch.
    pub span: Span,
    /// What it holds.
    pub kind: FoldKind,
}

/// A token to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// A string or a comment may take several lines.
    pub span: Span,
    /// What it is.
    pub kind: Kind,
    /// It is a name, and this is where it is declared.
    pub is_declaration: bool,
}

impl Snapshot {
    /// A file's symbols in position order, each before its members.
    pub fn symbols(&self, path: impl AsRef<Path>) -> Result<Vec<Symbol>, Cancelled> {
        let found =
            self.ask_file(path.as_ref(), |editor, file, _| Some(symbols(editor, file, "")))?;
        Ok(found.unwrap_or_default())
    }

    /// The symbols of all files whose names have the letters of `query` in that order, in any case.
    /// Exact matches come first, then those that start with it.
    pub fn workspace_symbols(&self, query: &str) -> Result<Vec<Symbol>, Cancelled> {
        let query = query.to_ascii_lowercase();
        let mut found: Vec<Symbol> = self.ask(|editor| {
            let mut files: Vec<_> = editor.files.iter().collect();
            files.sort_by_key(|file| file.0);
            files.into_iter().flat_map(|(_, &file)| symbols(editor, file, &query)).collect()
        })?;
        found.sort_by_cached_key(|symbol| {
            let name = symbol.name.to_ascii_lowercase();
            (name != query, !name.starts_with(&query), !name.contains(&query))
        });
        Ok(found)
    }

    /// The hints within a range, in position order. Pass `..` for the whole file.
    pub fn inlay_hints(
        &self,
        path: impl AsRef<Path>,
        range: impl RangeBounds<usize>,
    ) -> Result<Vec<InlayHint>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let hints = editor.type_hints(file, checked_range(text, range)?);
            let hints = spanned(text, hints, |hint| TextRange::empty(hint.0));
            Some(hints.map(|(span, (_, text))| InlayHint { position: span.start, text }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }

    /// What can be folded in a file, in position order.
    pub fn folds(&self, path: impl AsRef<Path>) -> Result<Vec<Fold>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let folds = spanned(text, editor.folds(file), |fold| fold.0);
            Some(folds.map(|(span, (_, kind))| Fold { span, kind }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }

    /// Ever larger stretches of syntax around an offset. The last is the whole file.
    pub fn selections(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Span>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let ranges = editor.selections(file, checked_offset(text, offset)?);
            Some(spanned(text, ranges, |&range| range).map(|(span, _)| span).collect())
        })?;
        Ok(found.unwrap_or_default())
    }

    /// The tokens that overlap a range, in position order, without punctuation. Pass `..` for the
    /// whole file.
    pub fn tokens(
        &self,
        path: impl AsRef<Path>,
        range: impl RangeBounds<usize>,
    ) -> Result<Vec<Token>, Cancelled> {
        let token =
            |(span, sema::Token { kind, is_declaration, .. })| Token { span, kind, is_declaration };
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let tokens = editor.tokens(file, checked_range(text, range)?);
            Some(spanned(text, tokens, |token| token.range).map(token).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// `query` is in lower case.
fn symbols<'db>(editor: &'db Editor<'db>, file: File, query: &str) -> Vec<Symbol> {
    let all = editor.symbols(file);
    let matching = all.iter().filter(|symbol| {
        let mut letters = symbol.name.chars().map(|letter| letter.to_ascii_lowercase());
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    });
    let ranges = matching.clone().flat_map(|symbol| [symbol.range, symbol.name_range]);
    let positions = Positions::new(file.text(editor.db), ranges);
    let place = |symbol: &sema::Symbol| Symbol {
        name: symbol.name.clone(),
        kind: symbol.kind,
        path: file.path(editor.db).to_owned(),
        span: positions.span(symbol.range),
        name_span: positions.span(symbol.name_range),
        container: symbol.parent.map(|parent| all[parent].name.clone()),
    };
    matching.map(place).collect()
}
