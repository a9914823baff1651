//! What an editor can fold. It takes only the syntax.

use std::path::Path;

use fcheck_sema::semantics::{BlockInFile, NodeInFile};
use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::TextRange;

use crate::position::spanned;
use crate::{Cancelled, Snapshot, Span};

/// What a stretch that can be folded holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FoldKind {
    /// Code, from an opening bracket to its closer.
    Brackets,
    /// Comments on adjacent lines.
    Comments,
    /// Imports on adjacent lines.
    Imports,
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

impl Snapshot {
    /// What can be folded in a file, in position order.
    pub fn folds(&self, path: impl AsRef<Path>) -> Result<Vec<Fold>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let mut folds: Vec<_> =
                sema.blocks(file).flat_map(|block| folds_of(block, text)).collect();
            folds.retain(|fold| text[fold.0].contains('\n'));
            folds.sort_by_key(|fold| (fold.0.start(), std::cmp::Reverse(fold.0.end())));
            let folds = spanned(text, folds, |fold| fold.0);
            Some(folds.map(|(span, (_, kind))| Fold { span, kind }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

fn folds_of(block: BlockInFile<'_>, text: &str) -> Vec<(TextRange, FoldKind)> {
    let mut folds = Vec::new();
    let mut open = Vec::new();
    let mut comments = Vec::new();
    if !block.tree.is_top_level() && !block.is_run() {
        folds.push((block.range(), FoldKind::Brackets));
    }
    for word in block.words() {
        let range = block.absolute(word.range);
        match word.class {
            Class::OpenParen | Class::OpenBrace | Class::Open => open.push(range),
            Class::Close => {
                folds.extend(open.pop().map(|open| (open.cover(range), FoldKind::Brackets)))
            }
            Class::Comment => comments.push(range),
            _ => {}
        }
    }
    let mut imports = Vec::new();
    if !block.is_run() {
        imports.extend(block.statements().filter(is_import).map(NodeInFile::range));
    }
    let are_adjacent = |first: &TextRange, second: &TextRange| {
        let gap = text[TextRange::new(first.end(), second.start())].trim_start_matches(';');
        gap.trim_ascii().is_empty() && gap.matches('\n').count() <= 1
    };
    for (ranges, kind) in [(comments, FoldKind::Comments), (imports, FoldKind::Imports)] {
        let groups = ranges.chunk_by(are_adjacent);
        folds.extend(groups.map(|group| (group[0].cover(group[group.len() - 1]), kind)));
    }
    folds
}

fn is_import(statement: &NodeInFile<'_>) -> bool {
    match statement.node() {
        Node::Let { value: Some(value), .. } => {
            matches!(statement.to(value).node(), Node::Include { .. })
        }
        node => matches!(node, Node::Import { .. } | Node::Use(_)),
    }
}
