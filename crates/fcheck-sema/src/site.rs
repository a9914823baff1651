//! Blocks placed in their file, for whoever needs absolute positions: reports and editor requests.

use std::sync::{Mutex, PoisonError};

use fcheck_syntax::{NodeId, Tree};
use rustc_hash::FxHashSet;
use text_size::TextRange;

use crate::database::Database;
use crate::infer::infer_file;
use crate::infer::{Inference, Instance, infer};
use crate::input::{File, Layout};
use crate::parse::parse;

/// A block, placed in its file.
#[derive(Clone, Copy)]
pub(crate) struct Site<'db> {
    pub(crate) layout: &'db Layout,
    /// Its index in the outline.
    pub(crate) block: usize,
    pub(crate) tree: &'db Tree,
}

impl<'db> Site<'db> {
    pub(crate) fn new(db: &'db Database, layout: &'db Layout, block: usize) -> Site<'db> {
        Site { layout, block, tree: parse(db, layout.blocks[block]) }
    }

    pub(crate) fn absolute(self, range: TextRange) -> TextRange {
        self.layout.outline.absolute(self.block, range)
    }

    pub(crate) fn range(self, node: NodeId) -> TextRange {
        self.absolute(self.tree.range(node))
    }

    /// The outline's index of the block that a hole stands for.
    pub(crate) fn child(self, hole: u32) -> usize {
        self.layout.outline.child(self.block, hole)
    }
}

/// A block as it was last inferred.
pub(crate) struct InferredBlock<'db> {
    /// Its index in the outline.
    pub(crate) block: usize,
    pub(crate) instance: Instance<'db>,
    pub(crate) inference: &'db Inference<'db>,
}

/// Each block of an inferred file, but for those that a syntax error has cut off.
pub(crate) fn inferred_blocks(db: &Database, file: File) -> Vec<InferredBlock<'_>> {
    let (outline, whole) = (&file.layout(db).outline, infer_file(db, file));
    let declared = crate::declarations::declarations(db, file).functions.iter();
    let bodies =
        declared.zip(&whole.functions).filter_map(|(declared, inferred)| match declared.body {
            crate::declarations::Body::Block { hole, .. } => {
                Some((outline.child(0, hole), inferred.body?))
            }
            _ => None,
        });
    let mut pending: Vec<_> = bodies.collect();
    pending.push((0, whole.top_level));
    let mut all = Vec::with_capacity(outline.blocks().len());
    while let Some((block, instance)) = pending.pop() {
        let inference = infer(db, instance);
        let children = inference.children.iter();
        pending.extend(children.map(|&(hole, child)| (outline.child(block, hole), child)));
        all.push(InferredBlock { block, instance, inference });
    }
    all
}

/// The files that are known to be inferred in one revision.
#[derive(Default)]
pub struct Inferred(Mutex<FxHashSet<File>>);

impl Inferred {
    /// Infers a file after all that it imports, so that a long chain of imports takes no stack.
    pub(crate) fn ensure(&self, db: &Database, file: File) {
        let done = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut pending = vec![(file, false)];
        while let Some((file, imports_are_done)) = pending.pop() {
            if done().contains(&file) {
                continue;
            }
            if !imports_are_done {
                pending.push((file, true));
                let modules = file.imports(db).iter().filter_map(|import| import.target);
                pending.extend(
                    modules.filter(|module| module.has_types).map(|module| (module.file, false)),
                );
                continue;
            }
            // salsa verifies nested blocks by recursion, with no place to grow the stack.
            let depth =
                file.imported(db).chain([file]).map(|file| file.layout(db).outline.depth()).max();
            let needed = 512 * 1024 + depth.unwrap_or(0) * 32 * 1024;
            stacker::maybe_grow(needed, needed + 1024 * 1024, || infer_file(db, file));
            done().insert(file);
        }
    }
}
