//! A place between two characters.

use fcheck_syntax::{Delimiters, NodeId};
use text_size::TextSize;

use super::{BlockInFile, NodeInFile, Semantics};
use crate::input::File;

#[derive(Clone, Copy)]
pub struct Cursor<'db> {
    pub block: BlockInFile<'db>,
    /// In the block's own text. It is past the end in the white space after an unclosed block.
    pub own_offset: TextSize,
}

impl<'db> Semantics<'db> {
    /// The offset must lie in the file's text, between characters.
    pub fn cursor(&'db self, file: File, offset: TextSize) -> Cursor<'db> {
        let text = self.text(file);
        let block = self.top_level(file).descend(offset, |block| match block.delimiters {
            // The runs of a list leave no gap, and one ends where the next begins.
            Delimiters::Run { .. } => offset <= block.range.end(),
            _ if offset <= block.range.start() => false,
            Delimiters::Unclosed => text
                .get(block.range.end().into()..offset.into())
                .is_none_or(|gap| gap.trim_ascii_start().is_empty()),
            Delimiters::None | Delimiters::Braces => offset < block.range.end(),
        });
        Cursor { block, own_offset: block.own_offset(offset) }
    }
}

impl<'db> Cursor<'db> {
    /// The same place, as the enclosing block sees it: within this block's hole.
    pub fn parent(self) -> Option<Cursor<'db>> {
        let (parent, _) = self.block.parent()?;
        Some(Cursor { block: parent, own_offset: self.block.outline().hole + TextSize::new(1) })
    }

    /// This cursor, and the same place in each block around it.
    pub(super) fn outwards(self) -> impl Iterator<Item = Cursor<'db>> {
        std::iter::successors(Some(self), |cursor| cursor.parent())
    }

    /// The name or the string that the cursor is in, or else is just after.
    pub fn name(self) -> Option<NodeInFile<'db>> {
        let touched = self.block.nodes().filter(|node| {
            node.own_range().contains_inclusive(self.own_offset) && !node.name().is_empty()
        });
        touched.min_by_key(|node| node.own_range().end() == self.own_offset)
    }

    /// Would what is typed here be part of a node? It would until a `}` or the end of the line
    /// closes the node: `|x| x + ` still has `x` in scope.
    pub(super) fn is_within(self, node: NodeId) -> bool {
        let node = self.block.node(node);
        let range = node.own_range();
        let Some(gap) = self.own_offset.checked_sub(range.end()) else {
            return self.own_offset >= range.start();
        };
        if node.tree().text()[range].ends_with('}') {
            return false;
        }
        // The file's text is read, since that of an unclosed block ends before its last spaces.
        let rest = self.block.layout.text[node.range().end().into()..].bytes();
        rest.take(gap.into()).all(|byte| matches!(byte, b' ' | b'\t'))
    }
}
