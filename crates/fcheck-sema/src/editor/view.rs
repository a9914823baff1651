//! Finds the block and the node at a place, and the way from there to their surroundings.

use std::ops::Deref;

use fcheck_syntax::words::{Word, words};
use fcheck_syntax::{Delimiters, Node, NodeId, OutlineBlock};
use la_arena::ArenaMap;
use text_size::{TextRange, TextSize};

use super::{Editor, Location};
use crate::database::Database;
use crate::declarations::declarations;
use crate::infer::infer_file;
use crate::infer::{Instance, binding_types, details, infer};
use crate::input::{Block, Db, File};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{Resolution, resolve};
use crate::site::Site;
use crate::ty::Ty;

/// The length of `{}`, which stands for a child in its parent's text.
const HOLE: TextSize = TextSize::new(2);

/// A block of a file.
#[derive(Clone, Copy)]
pub(super) struct View<'db> {
    pub(super) editor: &'db Editor<'db>,
    pub(super) file: File,
    site: Site<'db>,
}

/// A node of a file.
#[derive(Clone, Copy)]
pub(super) struct Spot<'db> {
    pub(super) view: View<'db>,
    pub(super) id: NodeId,
}

/// A place between two characters.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'db> {
    pub(super) view: View<'db>,
    /// In the block's own text. It is past the end in the white space after an unclosed block.
    pub(super) at: TextSize,
}

impl<'db> Editor<'db> {
    pub(super) fn top_level(&'db self, file: File) -> View<'db> {
        View { editor: self, file, site: Site::new(self.db, file.layout(self.db), 0) }
    }

    pub(super) fn cursor(&'db self, file: File, offset: TextSize) -> Cursor<'db> {
        let text = &file.layout(self.db).text;
        let view = self.top_level(file).descend(
            |block| match block.delimiters {
                _ if offset <= block.range.start() => false,
                Delimiters::Unclosed => text
                    .get(block.range.end().into()..offset.into())
                    .is_none_or(|gap| gap.trim_ascii_start().is_empty()),
                _ => offset < block.range.end(),
            },
            offset,
        );
        Cursor { view, at: view.own_offset(offset) }
    }

    /// The innermost block that holds all of a range, or the character after an empty one.
    pub(super) fn block_around(&'db self, file: File, range: TextRange) -> View<'db> {
        let holds = |block: &OutlineBlock| {
            block.range.contains(range.start()) && block.range.contains_range(range)
        };
        self.top_level(file).descend(holds, range.start())
    }

    /// The blocks that overlap a range, each before its children.
    pub(super) fn blocks_in(
        &'db self,
        file: File,
        range: TextRange,
    ) -> impl Iterator<Item = View<'db>> {
        let top_level = self.top_level(file);
        let blocks = top_level.site.layout.outline.blocks().iter().enumerate();
        blocks
            .filter(move |(_, block)| block.range.intersect(range).is_some())
            .map(move |(index, _)| top_level.with_block(index))
    }

    pub(super) fn blocks(&'db self, file: File) -> impl Iterator<Item = View<'db>> {
        self.blocks_in(file, TextRange::up_to(u32::MAX.into()))
    }
}

impl<'db> Deref for View<'db> {
    type Target = Site<'db>;

    fn deref(&self) -> &Site<'db> {
        &self.site
    }
}

impl<'db> View<'db> {
    pub(super) fn db(self) -> &'db Database {
        self.editor.db
    }

    pub(super) fn profile(self) -> &'static LanguageProfile {
        LanguageProfile::of(self.tree.language())
    }

    pub(super) fn spot(self, id: NodeId) -> Spot<'db> {
        Spot { view: self, id }
    }

    pub(super) fn spots(self) -> impl Iterator<Item = Spot<'db>> {
        self.tree.nodes().map(move |(id, _)| self.spot(id))
    }

    pub(super) fn statements(self) -> impl DoubleEndedIterator<Item = Spot<'db>> {
        let tree = self.tree;
        tree.statements(tree.root()).iter().map(move |&id| self.spot(tree.without_attributes(id)))
    }

    pub(super) fn top_level(self) -> View<'db> {
        self.with_block(0)
    }

    pub(super) fn with_block(self, block: usize) -> View<'db> {
        View { site: Site::new(self.db(), self.layout, block), ..self }
    }

    pub(super) fn input(self) -> Block {
        self.layout.blocks[self.block]
    }

    pub(super) fn outline(self) -> &'db OutlineBlock {
        &self.site.layout.outline.blocks()[self.block]
    }

    fn children(self) -> &'db [OutlineBlock] {
        &self.site.layout.outline.blocks()[self.outline().children.clone()]
    }

    /// Enters the last child that starts by `offset`, for as long as that is `wanted`.
    fn descend(mut self, wanted: impl Fn(&OutlineBlock) -> bool, offset: TextSize) -> View<'db> {
        loop {
            let children = self.children();
            match children.partition_point(|child| child.range.start() <= offset).checked_sub(1) {
                Some(last) if wanted(&children[last]) => {
                    self = self.with_block(self.child(last as u32))
                }
                _ => return self,
            }
        }
    }

    /// Turns an offset in the file into one in this block's text. One in a child is in its hole.
    pub(super) fn own_offset(self, offset: TextSize) -> TextSize {
        let children = self.children();
        match children.partition_point(|child| child.range.start() < offset).checked_sub(1) {
            None => offset - self.outline().range.start(),
            Some(last) => {
                let hole = self.input().text(self.db()).holes[last];
                let after = offset.checked_sub(children[last].range.end());
                hole + after.map_or(1.into(), |after| HOLE + after)
            }
        }
    }

    /// The enclosing block, and the index of this one's hole there.
    pub(super) fn parent(self) -> Option<(View<'db>, u32)> {
        // The outline is breadth first, so the children of later blocks come later.
        let earlier = &self.layout.outline.blocks()[..self.block];
        let parent = earlier.partition_point(|block| block.children.end <= self.block);
        let hole = self.block - earlier.get(parent)?.children.start;
        Some((self.with_block(parent), hole as u32))
    }

    pub(super) fn words(self) -> Vec<Word> {
        words(self.input().text(self.db()))
    }

    pub(super) fn resolution(self) -> &'db Resolution {
        self.editor.inferred.ensure(self.db(), self.file);
        resolve(self.db(), self.input())
    }

    /// `None` for a block that a syntax error has cut off from its parent.
    fn instance(self) -> Option<Instance<'db>> {
        self.editor.inferred.ensure(self.db(), self.file);
        let whole = infer_file(self.db(), self.file);
        let mut holes: Vec<u32> = std::iter::successors(self.parent(), |(view, _)| view.parent())
            .map(|up| up.1)
            .collect();
        let start = self.outline().range.start();
        let mut instance =
            match self.editor.function_at(self.file, start).filter(|_| self.block > 0) {
                Some(function) => {
                    holes.pop();
                    whole.functions[function].body?
                }
                None => whole.top_level,
            };
        while let Some(hole) = holes.pop() {
            instance = infer(self.db(), instance).child(hole)?;
        }
        Some(instance)
    }

    pub(super) fn node_types(self) -> Option<&'db ArenaMap<NodeId, Ty>> {
        let instance = self.instance()?;
        // salsa verifies nested blocks by recursion, with no place to grow the stack.
        let needed = 512 * 1024 + self.layout.outline.depth() * 32 * 1024;
        Some(stacker::maybe_grow(needed, needed + 1024 * 1024, || {
            &details(self.db(), instance).types
        }))
    }

    /// What each binding starts with, or a function's result. It is cheaper than all nodes' types.
    pub(super) fn binding_types(self) -> Option<&'db ArenaMap<NodeId, Ty>> {
        Some(binding_types(self.db(), self.instance()?))
    }

    /// Some names in order, each once: a broken statement repeats those that it has parsed.
    pub(super) fn names(self, is_wanted: impl Fn(&Spot<'db>) -> bool) -> Vec<Spot<'db>> {
        let mut names: Vec<_> = self.spots().filter(is_wanted).collect();
        names.sort_by_key(|name| name.own_range().start());
        names.dedup_by_key(|name| name.own_range());
        names
    }
}

impl<'db> Editor<'db> {
    /// The index of the script's function whose definition holds the character at an offset.
    pub(super) fn function_at(&'db self, file: File, offset: TextSize) -> Option<usize> {
        let (top_level, functions) = (self.top_level(file), &declarations(self.db, file).functions);
        let range = |id| {
            let function: &fcheck_syntax::Function = &top_level.tree[id];
            top_level.range(function.name).cover(top_level.range(function.body))
        };
        let next = functions.partition_point(|function| range(function.id).end() <= offset);
        range(functions.get(next)?.id).contains(offset).then_some(next)
    }
}

impl<'db> Spot<'db> {
    pub(super) fn node(self) -> Node {
        self.view.tree[self.id]
    }

    /// Another node of the same block.
    pub(super) fn to(self, id: NodeId) -> Spot<'db> {
        self.view.spot(id)
    }

    pub(super) fn is_name(self) -> bool {
        self.view.tree.name_id(self.id).is_some()
    }

    /// The name that it spells, or that it holds as a string.
    pub(super) fn name(self) -> &'db str {
        let tree = self.view.tree;
        tree.plain_string(self.id).unwrap_or_else(|| tree.name(self.id))
    }

    pub(super) fn own_range(self) -> TextRange {
        self.view.tree.range(self.id)
    }

    pub(super) fn range(self) -> TextRange {
        self.view.range(self.id)
    }

    /// Where its name is, without any quotes.
    pub(super) fn location(self) -> Location {
        let (range, len) = (self.range(), TextSize::of(self.name()));
        let quote = TextSize::new(u32::from(range.len() - len) / 2);
        Location { file: self.view.file, range: TextRange::at(range.start() + quote, len) }
    }

    pub(super) fn cursor(self) -> Cursor<'db> {
        Cursor { view: self.view, at: self.own_range().start() }
    }

    /// Within its block.
    pub(super) fn parent(self) -> Option<Spot<'db>> {
        Some(self.to(*parents(self.view.db(), self.view.input()).get(self.id)?))
    }

    /// This node and those around it, within its block.
    pub(super) fn ancestors(self) -> impl Iterator<Item = Spot<'db>> {
        std::iter::successors(Some(self), |spot| spot.parent())
    }

    pub(super) fn ty(self) -> Option<&'db Ty> {
        self.view.node_types()?.get(self.id)
    }
}

impl PartialEq for Spot<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.view.input(), self.id) == (other.view.input(), other.id)
    }
}

impl<'db> Cursor<'db> {
    /// The same place, as the enclosing block sees it.
    pub(super) fn parent(self) -> Option<Cursor<'db>> {
        let (view, hole) = self.view.parent()?;
        let hole = view.input().text(view.db()).holes[hole as usize];
        Some(Cursor { view, at: hole + TextSize::new(1) })
    }

    /// The name or the string that the cursor is in, or else is just after.
    pub(super) fn name(self) -> Option<Spot<'db>> {
        let touched = self
            .view
            .spots()
            .filter(|spot| spot.own_range().contains_inclusive(self.at) && !spot.name().is_empty());
        touched.min_by_key(|spot| spot.own_range().end() == self.at)
    }
}

#[salsa::tracked]
fn parents(db: &dyn Db, block: Block) -> ArenaMap<NodeId, NodeId> {
    let tree = parse(db, block);
    let (mut parents, mut orphans) = (ArenaMap::with_capacity(tree.nodes().len()), Vec::new());
    for (id, node) in tree.nodes() {
        // A mention repeats names that other nodes have, and is not around them.
        let adopts = !matches!(node, Node::Mention(_) | Node::Missing | Node::Literal(_));
        let is_within = |inner: &mut NodeId| tree.range(*inner).start() >= tree.range(id).start();
        while adopts && let Some(child) = orphans.pop_if(is_within) {
            parents.insert(child, id);
        }
        orphans.push(id);
    }
    parents
}
