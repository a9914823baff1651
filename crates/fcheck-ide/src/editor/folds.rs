//! What an editor can fold. It takes only the syntax.

use std::path::Path;

use fcheck_sema::semantics::{BlockInFile, NodeInFile};
use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word};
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
            let mut folds = Vec::new();
            let mut comments = Vec::new();
            let mut imports = Vec::new();
            for block in sema.blocks(file) {
                let words = block.words();
                let pairs = brackets(block, &words);
                folds.extend(pairs.into_iter().map(|range| (range, FoldKind::Brackets)));
                let own = words.iter().filter(|word| word.class == Class::Comment);
                comments.extend(own.map(|word| block.absolute(word.range)));
                let lists = block.nodes().map(|node| block.tree.statements(node.id));
                let statements = lists.flatten().map(|&id| block.node(id));
                imports.extend(statements.filter(is_import).map(NodeInFile::range));
            }
            folds.extend(groups(comments, text).into_iter().map(|it| (it, FoldKind::Comments)));
            folds.extend(groups(imports, text).into_iter().map(|it| (it, FoldKind::Imports)));
            folds.retain(|fold| text[fold.0].contains('\n'));
            folds.sort_by_key(|fold| (fold.0.start(), std::cmp::Reverse(fold.0.end())));
            let folds = spanned(text, folds, |fold| fold.0);
            Some(folds.map(|(span, (_, kind))| Fold { span, kind }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// From each bracket to its partner. A stray `(` or `)` disturbs nothing beyond its statement.
fn brackets(block: BlockInFile<'_>, words: &[Word]) -> Vec<TextRange> {
    let mut pairs = Vec::new();
    if !block.tree.is_top_level() && !block.is_run() {
        pairs.push(block.range());
    }
    let text = block.tree.text();
    let is_brace = |range: &TextRange| text[*range].ends_with(['{', '}']);
    let mut open: Vec<TextRange> = Vec::new();
    for &Word { class, range } in words {
        if matches!(&text[range], ";" | "}") {
            while open.pop_if(|it| !is_brace(it)).is_some() {}
        }
        match class {
            Class::OpenParen | Class::OpenBrace | Class::Open => open.push(range),
            Class::Close => {
                let partner = open.pop_if(|it| is_brace(it) == is_brace(&range));
                pairs.extend(partner.map(|it| block.absolute(it.cover(range))));
            }
            _ => {}
        }
    }
    pairs
}

/// Joins the ranges that have neither code nor an empty line between them.
fn groups(mut ranges: Vec<TextRange>, text: &str) -> Vec<TextRange> {
    ranges.sort_by_key(|range| range.start());
    let are_adjacent = |first: &TextRange, second: &TextRange| {
        // One import may lie within another.
        let Some(gap) = text.get(first.end().into()..second.start().into()) else { return false };
        let gap = gap.trim_start_matches(';');
        gap.trim_ascii().is_empty() && gap.matches('\n').count() <= 1
    };
    let groups = ranges.chunk_by(are_adjacent);
    groups.map(|group| group[0].cover(group[group.len() - 1])).collect()
}

fn is_import(statement: &NodeInFile<'_>) -> bool {
    match statement.node() {
        Node::Let { value: Some(value), .. } => {
            matches!(statement.to(value).node(), Node::Include { .. })
        }
        node => matches!(node, Node::Import { .. } | Node::Use(_)),
    }
}
