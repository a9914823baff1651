//! A block, placed in its file.

use fcheck_syntax::words::{Word, comments, words};
use fcheck_syntax::{HOLE_LEN, NodeId, OutlineBlock, Tree};
use text_size::{TextRange, TextSize};

use super::{NodeInFile, Semantics};
use crate::facts::{BlockFacts, block_facts, code_words};
use crate::infer::{Details, Instance, details, infer, infer_file};
use crate::input::{Block, Db, File, Layout};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{FreeNames, Resolution, free_names, resolve};

#[derive(Clone, Copy)]
pub struct BlockInFile<'db> {
    pub sema: &'db Semantics<'db>,
    pub file: File,
    pub tree: &'db Tree,
    pub(super) layout: &'db Layout,
    /// Its index in the outline.
    pub(super) index: usize,
}

impl<'db> Semantics<'db> {
    pub fn top_level(&'db self, file: File) -> BlockInFile<'db> {
        let layout = file.layout(self.db);
        BlockInFile { sema: self, file, tree: parse(self.db, layout.blocks[0]), layout, index: 0 }
    }

    /// The innermost block that holds all of a range, or the character after an empty one.
    fn block_around(&'db self, file: File, range: TextRange) -> BlockInFile<'db> {
        self.top_level(file).descend(range.start(), |block| {
            block.range.contains(range.start()) && block.range.contains_range(range)
        })
    }

    /// The smallest node that holds a range, or the character after an empty one.
    pub fn node_around(&'db self, file: File, range: TextRange) -> Option<NodeInFile<'db>> {
        let block = self.block_around(file, range);
        let own = TextRange::new(block.own_offset(range.start()), block.own_offset(range.end()));
        let holding = block.nodes().filter(|node| {
            node.own_range().contains(own.start()) && node.own_range().contains_range(own)
        });
        let root = block.root().own_range().contains_range(own).then(|| block.root());
        Some(holding.min_by_key(|node| node.own_range().len()).or(root)?.as_scope())
    }

    /// Each block comes before its children.
    pub fn blocks(&'db self, file: File) -> impl Iterator<Item = BlockInFile<'db>> {
        let top_level = self.top_level(file);
        (0..top_level.layout.blocks.len()).map(move |index| top_level.with_index(index))
    }

    /// The blocks that may have a name. The others need not be looked at.
    pub fn blocks_spelling(
        &'db self,
        file: File,
        name: &str,
    ) -> impl Iterator<Item = BlockInFile<'db>> + use<'db> {
        let indexes = self.outline(file).blocks_with(self.text(file), name);
        indexes.into_iter().map(move |index| self.top_level(file).with_index(index))
    }
}

impl<'db> BlockInFile<'db> {
    pub fn profile(self) -> &'static LanguageProfile {
        LanguageProfile::of(self.tree.language())
    }

    pub fn node(self, id: NodeId) -> NodeInFile<'db> {
        NodeInFile { block: self, id }
    }

    pub fn root(self) -> NodeInFile<'db> {
        self.node(self.tree.root())
    }

    /// Children come before their parents.
    pub fn nodes(self) -> impl Iterator<Item = NodeInFile<'db>> {
        self.tree.nodes().map(move |(id, _)| self.node(id))
    }

    /// Some names in order, each once: a broken statement repeats those that it has parsed.
    pub fn names(self, is_wanted: impl Fn(&NodeInFile<'db>) -> bool) -> Vec<NodeInFile<'db>> {
        let mut names: Vec<_> = self.nodes().filter(is_wanted).collect();
        names.sort_by_key(|name| name.own_range().start());
        names.dedup_by_key(|name| name.own_range());
        names
    }

    /// Its tokens and comments.
    pub fn words(self) -> Vec<Word> {
        words(self.input().text(self.db()))
    }

    /// Its tokens without the comments.
    pub fn code_words(self) -> &'db [Word] {
        code_words(self.db(), self.input())
    }

    /// The comments in its own text, by their ranges in the file.
    pub fn comments(self) -> impl Iterator<Item = TextRange> {
        comments(self.input().text(self.db())).into_iter().map(move |own| self.absolute(own))
    }

    /// Braces included.
    pub fn range(self) -> TextRange {
        self.outline().range
    }

    /// Turns a range in the block's own text into one in the file.
    pub fn absolute(self, own: TextRange) -> TextRange {
        self.layout.outline.absolute(self.index, own)
    }

    /// Turns an offset in the file into one in the block's own text. An offset within a child
    /// becomes one within the child's hole.
    pub fn own_offset(self, offset: TextSize) -> TextSize {
        let children = self.outlines_of_children();
        let started = children.partition_point(|child| child.range.start() < offset);
        let Some(child) = children[..started].last() else {
            return offset - self.range().start();
        };
        match offset.checked_sub(child.range.end()) {
            Some(after) => child.hole + HOLE_LEN + after,
            None => child.hole + TextSize::new(1),
        }
    }

    pub fn top_level(self) -> BlockInFile<'db> {
        self.with_index(0)
    }

    /// The block that a hole stands for.
    pub fn child(self, hole: u32) -> BlockInFile<'db> {
        self.with_index(self.layout.outline.child(self.index, hole))
    }

    /// The enclosing block, and the index of this block's hole there.
    pub fn parent(self) -> Option<(BlockInFile<'db>, u32)> {
        let (parent, hole) = self.layout.outline.parent(self.index)?;
        Some((self.with_index(parent), hole))
    }

    /// This block and the blocks within it that overlap a range, each before its children.
    pub fn blocks_in(self, range: TextRange) -> impl Iterator<Item = BlockInFile<'db>> {
        let outline = self.layout.outline.blocks();
        let mut pending = vec![self.index];
        std::iter::from_fn(move || {
            let index = pending.pop()?;
            let children = outline[index].children.clone();
            let siblings = &outline[children.clone()];
            let first = siblings.partition_point(|child| child.range.end() < range.start());
            let end = siblings.partition_point(|child| child.range.start() <= range.end());
            pending.extend((children.start + first..children.start + end).rev());
            Some(self.with_index(index))
        })
    }

    /// Is it some of the statements of a long list, and no scope of its own?
    pub fn is_run(self) -> bool {
        self.tree.is_run()
    }

    /// The block whose statements this one holds: itself, unless it is a run.
    pub fn whole_list(self) -> BlockInFile<'db> {
        match self.parent() {
            Some((parent, _)) if self.is_run() => parent,
            _ => self,
        }
    }

    /// The blocks whose trees hold this block's statements: its runs, or else itself.
    pub fn runs(self) -> impl DoubleEndedIterator<Item = BlockInFile<'db>> {
        let is_cut = self.tree.is_cut_into_runs();
        let indexes =
            if is_cut { self.outline().children.clone() } else { self.index..self.index + 1 };
        indexes.map(move |index| self.with_index(index))
    }

    /// Without their attributes.
    pub fn statements(self) -> impl DoubleEndedIterator<Item = NodeInFile<'db>> {
        self.runs().flat_map(|run| {
            let statements = run.tree.statements(run.tree.root()).iter();
            statements.map(move |&id| run.node(run.tree.without_attributes(id)))
        })
    }

    /// Does it hold an `eval` or an `f!()`, which can read and write any variable in scope?
    pub fn shares_its_scope(self) -> bool {
        self.free_names().reaches_all
    }

    pub(super) fn db(self) -> &'db dyn Db {
        self.sema.db
    }

    pub(super) fn with_index(self, index: usize) -> BlockInFile<'db> {
        if index == self.index {
            return self;
        }
        BlockInFile { tree: parse(self.db(), self.layout.blocks[index]), index, ..self }
    }

    pub(super) fn input(self) -> Block {
        self.layout.blocks[self.index]
    }

    pub(super) fn outline(self) -> &'db OutlineBlock {
        &self.layout.outline.blocks()[self.index]
    }

    fn outlines_of_children(self) -> &'db [OutlineBlock] {
        &self.layout.outline.blocks()[self.outline().children.clone()]
    }

    /// Enters the last child that starts by `offset`, for as long as that child `is_wanted`.
    pub(super) fn descend(
        mut self,
        offset: TextSize,
        is_wanted: impl Fn(&OutlineBlock) -> bool,
    ) -> BlockInFile<'db> {
        loop {
            let children = self.outlines_of_children();
            match children.partition_point(|child| child.range.start() <= offset).checked_sub(1) {
                Some(last) if is_wanted(&children[last]) => self = self.child(last as u32),
                _ => return self,
            }
        }
    }

    pub(super) fn resolution(self) -> &'db Resolution {
        self.sema.ensure_inferred(self.file);
        resolve(self.db(), self.input())
    }

    pub(super) fn free_names(self) -> &'db FreeNames {
        self.sema.ensure_inferred(self.file);
        free_names(self.db(), self.input())
    }

    pub(super) fn facts(self) -> &'db BlockFacts {
        block_facts(self.db(), self.input())
    }

    /// `None` for a block that a syntax error has cut off from its parent.
    pub(super) fn instance(self) -> Option<Instance<'db>> {
        self.sema.ensure_inferred(self.file);
        let whole = infer_file(self.db(), self.file);
        let function = if self.tree.is_top_level() { None } else { self.root().function() };
        let (outermost, mut instance) = match function {
            Some(function) => (function.body_block()?.index, whole.functions[function.index].body?),
            None => (0, whole.top_level),
        };
        let mut holes = Vec::new();
        let mut index = self.index;
        while index != outermost {
            let (parent, hole) = self.layout.outline.parent(index)?;
            holes.push(hole);
            index = parent;
        }
        for &hole in holes.iter().rev() {
            instance = infer(self.db(), instance).child(hole)?;
        }
        Some(instance)
    }

    pub(super) fn details(self) -> Option<&'db Details> {
        let instance = self.instance()?;
        Some(self.sema.with_stack_for(self.file, || details(self.db(), instance)))
    }
}

impl PartialEq for BlockInFile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.input() == other.input()
    }
}
