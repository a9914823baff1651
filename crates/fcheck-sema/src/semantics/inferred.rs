//! Infers files in an order that takes no deep recursion.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use crate::infer::infer_file;
use crate::input::{Db, File};

const BASE_STACK: usize = 512 * 1024;
const STACK_PER_NESTED_BLOCK: usize = 32 * 1024;
const SPARE_STACK: usize = 1024 * 1024;

/// The files that are known to be inferred in one revision.
#[derive(Default)]
pub struct Inferred(Mutex<FxHashSet<File>>);

enum Step {
    VisitImports(File),
    Infer(File),
}

impl Inferred {
    /// Infers a file after all that it imports, so that a long chain of imports takes no stack.
    pub(super) fn ensure(&self, db: &dyn Db, file: File) {
        let mut pending = vec![Step::VisitImports(file)];
        while let Some(step) = pending.pop() {
            match step {
                Step::VisitImports(file) | Step::Infer(file) if self.files().contains(&file) => {}
                Step::VisitImports(file) => {
                    pending.push(Step::Infer(file));
                    let modules = file.imports(db).iter().filter_map(|import| import.target);
                    let typed = modules.filter(|module| module.has_types);
                    pending.extend(typed.map(|module| Step::VisitImports(module.file)));
                }
                Step::Infer(file) => {
                    let files = file.imported(db).chain([file]);
                    let depth = files.map(|file| file.layout(db).outline.depth()).max();
                    with_stack_for_blocks(depth.unwrap_or(0), || infer_file(db, file));
                    self.files().insert(file);
                }
            }
        }
    }

    fn files(&self) -> MutexGuard<'_, FxHashSet<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// salsa verifies nested blocks by recursion, with no place to grow the stack on the way.
pub(super) fn with_stack_for_blocks<T>(depth: usize, query: impl FnOnce() -> T) -> T {
    let needed = BASE_STACK + depth * STACK_PER_NESTED_BLOCK;
    stacker::maybe_grow(needed, needed + SPARE_STACK, query)
}
