//! A node of a tree, placed in its file.

use fcheck_syntax::{Node, NodeId, NodeList, Tree};
use text_size::{TextRange, TextSize};

use super::{BlockInFile, Cursor, Location};
use crate::facts::{BlockFacts, node_parents};
use crate::input::File;
use crate::ty::Ty;

#[derive(Clone, Copy, PartialEq)]
pub struct NodeInFile<'db> {
    pub block: BlockInFile<'db>,
    pub id: NodeId,
}

impl<'db> NodeInFile<'db> {
    pub fn node(self) -> Node {
        self.block.tree[self.id]
    }

    pub fn tree(self) -> &'db Tree {
        self.block.tree
    }

    pub fn file(self) -> File {
        self.block.file
    }

    /// Another node of the same block.
    pub fn to(self, id: NodeId) -> NodeInFile<'db> {
        self.block.node(id)
    }

    /// Other nodes of the same block.
    pub fn to_each(
        self,
        list: NodeList,
    ) -> impl ExactSizeIterator<Item = NodeInFile<'db>> + DoubleEndedIterator {
        self.tree()[list].iter().map(move |&id| self.to(id))
    }

    pub fn is_name(self) -> bool {
        self.tree().name_id(self.id).is_some()
    }

    /// The name that it spells, or that it holds as a string. It is empty for any other node.
    pub fn name(self) -> &'db str {
        let tree = self.tree();
        match tree.name_id(self.id) {
            Some(name) => &tree[name],
            None => tree.plain_string(self.id).unwrap_or_default(),
        }
    }

    /// Its text as it is written, to quote in a message.
    pub fn source(self) -> &'db str {
        &self.block.layout.text[self.range()]
    }

    pub fn own_range(self) -> TextRange {
        self.tree().range(self.id)
    }

    pub fn range(self) -> TextRange {
        self.block.absolute(self.own_range())
    }

    /// Where its name is, without any quotes.
    pub fn location(self) -> Location {
        let range = self.range();
        let len = TextSize::of(self.name());
        let quote = TextSize::new(u32::from(range.len() - len) / 2);
        Location { file: self.file(), range: TextRange::at(range.start() + quote, len) }
    }

    /// The place just before it.
    pub fn cursor(self) -> Cursor<'db> {
        Cursor { block: self.block, own_offset: self.own_range().start() }
    }

    /// Within its block.
    pub fn parent(self) -> Option<NodeInFile<'db>> {
        Some(self.to(*node_parents(self.block.db(), self.block.input()).get(self.id)?))
    }

    /// This node and those around it, within its block.
    pub fn ancestors(self) -> impl Iterator<Item = NodeInFile<'db>> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// The same up to the top level. After a block's root comes the hole for that block.
    pub fn ancestors_in_file(self) -> impl Iterator<Item = NodeInFile<'db>> {
        std::iter::successors(Some(self), |node| {
            node.parent().or_else(|| {
                let (parent, hole) = node.block.parent()?;
                parent.nodes().find(|it| it.node() == Node::Hole(hole))
            })
        })
    }

    /// Does the innermost statement around it have a syntax error?
    pub(super) fn is_in_broken_statement(self) -> bool {
        let mut within = self.ancestors().take_while(|it| !matches!(it.node(), Node::Block { .. }));
        !self.tree().errors().is_empty()
            && within.any(|it| matches!(it.node(), Node::Broken { .. }))
    }

    /// The completion type of a statement or an expression, if it was inferred.
    pub fn ty(self) -> Option<&'db Ty> {
        self.block.details()?.types.get(self.id)
    }

    /// The variable that a chain such as `a.b[c]` starts from, or whatever else the chain does.
    pub fn chain_root(self) -> NodeInFile<'db> {
        self.to(self.tree().chain_root(self.id))
    }

    /// Is it the root of a run or the hole for one, which the source has no syntax for?
    pub fn is_run(self) -> bool {
        let is_root = self == self.block.root();
        if is_root { self.block.is_run() } else { self.tree().is_cut_into_runs() }
    }

    /// The statements that this one stands for: those that a run executes, or else itself.
    pub fn statements_of_run(self) -> Vec<NodeInFile<'db>> {
        match self.node() {
            Node::Hole(hole) if self.tree().is_cut_into_runs() => {
                let run = self.block.child(hole);
                run.tree.executed_statements(run.tree.root()).map(|id| run.node(id)).collect()
            }
            _ => vec![self],
        }
    }

    /// The uses of variables within it, those of nested blocks included, in no order.
    pub fn variables_within(self) -> impl Iterator<Item = NodeInFile<'db>> {
        self.within(|facts| &facts.variables)
    }

    /// The same for the aliases that start a path: the `a` of `a::b`.
    pub fn aliases_within(self) -> impl Iterator<Item = NodeInFile<'db>> {
        self.within(|facts| &facts.paths).filter_map(|path| match path.node() {
            Node::Path(segments) => path.to_each(segments).next(),
            _ => None,
        })
    }

    fn within(self, list: fn(&BlockFacts) -> &[NodeId]) -> impl Iterator<Item = NodeInFile<'db>> {
        let range = self.range();
        self.block.blocks_in(range).flat_map(move |block| {
            let all = list(block.facts());
            let first = all.partition_point(|&id| block.node(id).range().start() < range.start());
            let from_start = all[first..].iter().map(move |&id| block.node(id));
            from_start.take_while(move |node| node.range().end() <= range.end())
        })
    }

    /// For a closure, the uses of the variables that are declared outside it, in no order.
    pub fn captures(self) -> impl Iterator<Item = NodeInFile<'db>> {
        let range = self.range();
        self.variables_within().filter(move |variable| {
            variable.binding().is_none_or(|binding| !range.contains_range(binding.name.range()))
        })
    }

    pub fn is_in_closure(self) -> bool {
        self.cursor().outwards().any(|at| at.block.facts().is_in_closure(at.own_offset))
    }

    /// The range of the outermost function with declared types that it is in.
    pub fn typed_function_around(self) -> Option<TextRange> {
        let in_block = |at: Cursor<'_>| {
            Some(at.block.absolute(at.block.facts().typed_function_around(at.own_offset)?))
        };
        self.cursor().outwards().filter_map(in_block).last()
    }

    /// For a variable: is it assigned to here, or the receiver of a method that may change it?
    pub fn may_be_changed(self) -> bool {
        let may_change = |method: NodeId| {
            let name = self.tree().name(method);
            self.block.has_function(name) || crate::library::may_mutate(name)
        };
        self.block.facts().writes_to(self.id).any(|write| write.method.is_none_or(may_change))
    }
}
