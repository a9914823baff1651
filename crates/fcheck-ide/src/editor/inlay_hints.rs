//! The types that the code leaves unwritten.

use std::ops::RangeBounds;
use std::path::Path;

use fcheck_sema::semantics::{BlockInFile, Kind, NodeInFile};
use fcheck_syntax::Node;
use text_size::{TextRange, TextSize};

use crate::position::{checked_range, spanned};
use crate::{Cancelled, Position, Snapshot};

/// A type that the code leaves unwritten.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    /// Where it would stand.
    pub position: Position,
    /// `: int` after a variable, or ` -> int` after a function's parameters.
    pub text: String,
}

impl Snapshot {
    /// The hints within a range, in position order. Pass `..` for the whole file.
    pub fn inlay_hints(
        &self,
        path: impl AsRef<Path>,
        range: impl RangeBounds<usize>,
    ) -> Result<Vec<InlayHint>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let range = checked_range(text, range)?;
            let nodes = sema.top_level(file).blocks_in(range).flat_map(BlockInFile::nodes);
            let hints = nodes.filter(|node| node.is_name()).filter_map(type_hint);
            let mut hints: Vec<_> = hints.filter(|hint| range.contains_inclusive(hint.0)).collect();
            hints.sort();
            let hints = spanned(text, hints, |hint| TextRange::empty(hint.0));
            Some(hints.map(|(span, (_, text))| InlayHint { position: span.start, text }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// For a variable or a function whose type is known and not written: where the type would stand,
/// and its text.
fn type_hint(name: NodeInFile<'_>) -> Option<(TextSize, String)> {
    let body = match (name.function_syntax(), name.node()) {
        (Some(function), _) => Some(function.body),
        (None, Node::Binding(_)) => match name.typed_function() {
            Some(function) if function.result.is_some() || function.guard.is_some() => return None,
            Some(function) => Some(function.body?),
            None => None,
        },
        _ => return None,
    };
    let is_written = matches!(name.parent()?.node(), Node::Annotated { .. });
    let is_variable = matches!(name.declared_kind(), Kind::Variable | Kind::Constant);
    if body.is_none() && (is_written || !is_variable) {
        return None;
    }
    let ty = name.initial_type().filter(|ty| !ty.is_unknown())?.display(name.block.profile());
    let Some(body) = body else { return Some((name.range().end(), format!(": {ty}"))) };
    let start = name.to(body).range().start();
    let header = name.block.sema.text(name.file())[..start.into()].trim_ascii_end();
    let header = header.strip_suffix("=>").unwrap_or(header).trim_ascii_end();
    Some((TextSize::of(header), format!(" -> {ty}")))
}
