//! Folding and selection, which need only the syntax.

use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::{TextRange, TextSize};

use super::Editor;
use super::view::{Spot, View};
use crate::input::File;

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

impl<'db> Editor<'db> {
    /// The stretches of several lines, in order.
    pub fn folds(&'db self, file: File) -> Vec<(TextRange, FoldKind)> {
        let text = file.text(self.db);
        let mut folds: Vec<_> = self.blocks(file).flat_map(folds_of).collect();
        folds.retain(|fold| text[fold.0].contains('\n'));
        folds.sort_by_key(|fold| (fold.0.start(), std::cmp::Reverse(fold.0.end())));
        folds
    }

    /// Ever larger stretches around an offset, up to the whole file.
    pub fn selections(&'db self, file: File, offset: TextSize) -> Vec<TextRange> {
        let name = self.cursor(file, offset).name().map(Spot::range);
        let mut innermost = self.node_around(file, name.unwrap_or(TextRange::empty(offset)));
        let mut ranges: Vec<TextRange> = Vec::new();
        while let Some(spot) = innermost {
            ranges.extend(spot.ancestors().map(Spot::range));
            innermost = spot.view.parent().and_then(|(parent, hole)| {
                parent.spots().find(|spot| spot.node() == Node::Hole(hole))
            });
        }
        ranges.push(TextRange::up_to(TextSize::of(&**file.text(self.db))));
        ranges.retain(|range| range.contains_inclusive(offset));
        ranges.dedup_by(|outer, inner| outer == inner || !outer.contains_range(*inner));
        ranges
    }
}

fn folds_of(view: View<'_>) -> Vec<(TextRange, FoldKind)> {
    let text = view.tree.text();
    let (mut folds, mut open, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    if view.block > 0 {
        folds.push((view.tree.range(view.tree.root()), FoldKind::Brackets));
    }
    for word in view.words() {
        match word.class {
            Class::OpenParen | Class::OpenBrace | Class::Open => open.push(word.range),
            Class::Close => {
                folds.extend(open.pop().map(|open| (open.cover(word.range), FoldKind::Brackets)));
            }
            Class::Comment => comments.push(word.range),
            _ => {}
        }
    }
    let is_import = |statement: &Spot<'_>| match statement.node() {
        Node::Let { value: Some(value), .. } => matches!(view.tree[value], Node::Include { .. }),
        node => matches!(node, Node::Import { .. } | Node::Use(_)),
    };
    let imports = view.statements().filter(is_import).map(Spot::own_range).collect();
    let are_adjacent = |first: &TextRange, second: &TextRange| {
        let gap = text[TextRange::new(first.end(), second.start())].trim_start_matches(';');
        gap.trim_ascii().is_empty() && gap.matches('\n').count() <= 1
    };
    for (ranges, kind) in [(comments, FoldKind::Comments), (imports, FoldKind::Imports)] {
        let runs = ranges.chunk_by(are_adjacent);
        folds.extend(runs.map(|run| (run[0].cover(run[run.len() - 1]), kind)));
    }
    folds.into_iter().map(|(range, kind)| (view.absolute(range), kind)).collect()
}
