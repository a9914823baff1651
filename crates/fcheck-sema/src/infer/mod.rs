//! Completion-type inference, one block at a time.
//!
//! The queries are keyed by an [`Instance`]: a block together with what its free names mean.
//! [`infer`] does the work. [`summary`] is the part of its result that the parent reads, so an edit
//! that keeps the summary stops there. The grain is the block because salsa's bookkeeping costs
//! about as much as inferring a line.
//!
//! There are two checkers on one core, and neither can call the other:
//!
//! | Folder | Its job |
//! |---|---|
//! | `flow` | Blocks, branches, loops, summaries, and the state of each variable |
//! | `rhai` | Values decide: calls, methods, operators, the library and the host |
//! | `declared` | Declarations decide, as in FunChill and Catalyst |

mod declared;
mod flow;
mod instance;
mod rhai;
mod target;

use std::sync::Arc;

use fcheck_syntax::NodeId;
use la_arena::ArenaMap;

use crate::finding::Finding;
use crate::input::{Db, File};
use crate::meaning::{Meaning, Signature};
use crate::modules::Lookup;
use crate::parse::parse;
use crate::profile::{LanguageProfile, Typing};
use crate::resolve::{Name, Slot};
use crate::ty::Ty;
use flow::{Inferrer, Summary};
pub(crate) use instance::Instance;
pub(crate) use target::Target;

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Inference<'db> {
    summary: Arc<Summary>,
    pub(crate) findings: Box<[Finding]>,
    /// The type that each binding starts with.
    pub(crate) bindings: Box<[(NodeId, Ty)]>,
    /// What a top level exports, sorted by name.
    pub(crate) exports: Box<[(Name, Meaning)]>,
    /// For each hole, by its index, the child as it was inferred.
    pub(crate) children: Box<[(u32, Instance<'db>)]>,
    /// What it has looked up in other files.
    pub(crate) lookups: Box<[Lookup<'db>]>,
    pub(crate) unread: Box<[UnreadSlot]>,
    /// The block has a syntax error, a mention or a guard. A report looks for those only there.
    pub(crate) is_irregular: bool,
}

/// A variable or an alias that nothing reads.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct UnreadSlot {
    pub(crate) slot: Slot,
    pub(crate) is_assigned: bool,
}

/// What inference knows of each node of one block.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Details {
    /// The completion type of each statement and expression that was inferred.
    pub(crate) types: ArenaMap<NodeId, Ty>,
    /// What the name of each call, property and member means. The list is empty if nothing fits.
    pub(crate) targets: ArenaMap<NodeId, Vec<Target>>,
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct FileInference<'db> {
    pub(crate) top_level: Instance<'db>,
    /// In the order of the file's declarations.
    pub(crate) functions: Vec<FunctionInference<'db>>,
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct FunctionInference<'db> {
    /// `None` if the body is empty or has a syntax error.
    pub(crate) body: Option<Instance<'db>>,
    pub(crate) signature: Signature,
}

impl<'db> Inference<'db> {
    pub(crate) fn child(&self, hole: u32) -> Option<Instance<'db>> {
        Some(self.children.iter().rfind(|child| child.0 == hole)?.1)
    }
}

/// Hands each of a file's outermost blocks the meanings of its free names, and infers it.
#[salsa::tracked]
pub(crate) fn infer_file<'db>(db: &'db dyn Db, file: File) -> FileInference<'db> {
    let _span = tracing::debug_span!("infer_file", path = ?file.path(db)).entered();
    // The imports are read first: if they changed, no module is verified along an edge that is
    // gone.
    file.imports(db);
    let profile = crate::declarations::declarations(db, file).profile();
    let inference = match profile.typing {
        Typing::Values => rhai::infer_functions(db, file),
        Typing::Declarations => declared::top_level(db, file, profile),
    };
    summary(db, inference.top_level);
    inference
}

#[salsa::tracked]
pub(crate) fn infer<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Inference<'db> {
    run(db, instance, None)
}

#[salsa::tracked(returns(deref))]
fn summary<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Arc<Summary> {
    infer(db, instance).summary.clone()
}

/// These are wanted for few blocks. So the block is inferred again, and [`infer`] keeps none.
#[salsa::tracked]
pub(crate) fn details<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Details {
    let mut details = Details::default();
    run(db, instance, Some(&mut details));
    details
}

/// What each binding starts with, or a function's result. It is cheaper than the [`details`].
#[salsa::tracked]
pub(crate) fn binding_types<'db>(db: &'db dyn Db, instance: Instance<'db>) -> ArenaMap<NodeId, Ty> {
    infer(db, instance).bindings.iter().cloned().collect()
}

fn run<'db>(
    db: &'db dyn Db,
    instance: Instance<'db>,
    details: Option<&mut Details>,
) -> Inference<'db> {
    let tree = parse(db, instance.block(db));
    match LanguageProfile::of(tree.language()).typing {
        Typing::Values => Inferrer::<rhai::Rhai<'_>>::run(db, instance, tree, details),
        Typing::Declarations => {
            Inferrer::<declared::DeclaredTypes<'_>>::run(db, instance, tree, details)
        }
    }
}
