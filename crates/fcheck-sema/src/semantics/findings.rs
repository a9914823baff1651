//! What the queries found in a whole file, placed in it.

use fcheck_syntax::SyntaxError;
use text_size::TextRange;

use super::{Binding, BlockInFile, FileFacts, NodeInFile};
use crate::declarations::Body;
use crate::finding::Problem;
use crate::infer::{Inference, infer, infer_file};
use crate::ty::Ty;

/// A problem that inference found.
#[derive(Clone, Copy)]
pub struct Found<'db> {
    /// Where the problem is about a name, this is the name.
    pub node: NodeInFile<'db>,
    /// The node's.
    pub range: TextRange,
    pub problem: &'db Problem,
}

/// A variable or an alias that nothing reads.
pub struct Unread<'db> {
    pub binding: Binding<'db>,
    pub is_assigned: bool,
}

/// The inference of each block of a file, by its index in the outline. A block that a syntax error
/// has cut off from its parent has none.
pub(super) fn inferences(top_level: BlockInFile<'_>) -> Vec<Option<&Inference<'_>>> {
    let db = top_level.db();
    let outline = &top_level.layout.outline;
    let mut all = vec![None; outline.blocks().len()];
    if top_level.layout.is_definitions {
        return all;
    }
    top_level.sema.ensure_inferred(top_level.file);
    let whole = infer_file(db, top_level.file);
    let mut pending = vec![(0, whole.top_level)];
    for (declared, inferred) in top_level.declarations().functions.iter().zip(&whole.functions) {
        if let (Body::Block { hole, .. }, Some(instance)) = (declared.body, inferred.body) {
            let holder = declared.run.map_or(0, |run| outline.child(0, run));
            pending.push((outline.child(holder, hole), instance));
        }
    }
    while let Some((index, instance)) = pending.pop() {
        let inference = infer(db, instance);
        let children = inference.children.iter();
        pending.extend(children.map(|&(hole, child)| (outline.child(index, hole), child)));
        all[index] = Some(inference);
    }
    all
}

impl<'db> FileFacts<'db> {
    /// A report follows each edit, so it leaves the trees of the other blocks alone.
    fn inferred_blocks(
        &self,
        is_wanted: impl Fn(&Inference<'db>) -> bool,
    ) -> impl Iterator<Item = (BlockInFile<'db>, &'db Inference<'db>)> {
        self.inferences.iter().enumerate().filter_map(move |(index, &inference)| {
            let inference = inference.filter(|it| is_wanted(it))?;
            Some((self.top_level.with_index(index), inference))
        })
    }

    /// The blocks that may hold a syntax error, a mention or a guard.
    pub(super) fn irregular_blocks(&self) -> impl Iterator<Item = BlockInFile<'db>> {
        let inferences = self.inferences.iter().enumerate();
        let irregular = inferences.filter(|(_, it)| it.is_none_or(|it| it.is_irregular));
        irregular.map(|(index, _)| self.top_level.with_index(index))
    }

    pub fn syntax_errors(&self) -> impl Iterator<Item = (BlockInFile<'db>, &'db SyntaxError)> {
        let errors_of =
            |block: BlockInFile<'db>| block.tree.errors().iter().map(move |it| (block, it));
        self.irregular_blocks().flat_map(errors_of)
    }

    pub fn finding_count(&self) -> usize {
        self.inferences.iter().flatten().map(|inference| inference.findings.len()).sum()
    }

    /// In position order.
    pub fn findings(&self) -> Vec<Found<'db>> {
        let mut all = Vec::with_capacity(self.finding_count());
        for (block, inference) in self.inferred_blocks(|it| !it.findings.is_empty()) {
            for finding in &inference.findings {
                let node = block.node(finding.node);
                all.push(Found { node, range: node.range(), problem: &finding.problem });
            }
        }
        all.sort_by_cached_key(|found| found.range.start());
        all
    }

    /// The host can read the variables of a script's top level, so those are left out.
    pub fn unread(&self) -> Vec<Unread<'db>> {
        let mut all = Vec::new();
        for (block, inference) in self.inferred_blocks(|it| !it.unread.is_empty()) {
            all.extend(inference.unread.iter().filter_map(|unread| {
                let binding = block.binding_of(unread.slot)?;
                Some(Unread { binding, is_assigned: unread.is_assigned })
            }));
        }
        all
    }

    /// The type of each binding and the result of each function, in position order.
    pub fn types(&self) -> Vec<(NodeInFile<'db>, &'db Ty)> {
        let mut types: Vec<_> =
            self.top_level.functions().map(|it| (it.name(), it.result())).collect();
        for (block, inference) in self.inferred_blocks(|it| !it.bindings.is_empty()) {
            types.extend(inference.bindings.iter().map(|(name, ty)| (block.node(*name), ty)));
        }
        types.sort_by_cached_key(|(name, _)| name.range().start());
        types
    }
}
