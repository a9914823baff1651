//! What both checkers share: blocks, branches, loops and the state of each variable.

mod blocks;
mod branches;
mod checker;
mod children;
mod imports;
mod lints;
mod loops;
mod runs;
mod state;
mod var;
mod variables;

use std::sync::Arc;

use fcheck_syntax::{MAX_PROBLEMS, Node, NodeId, Tree, with_stack};

use super::instance::Context;
use super::{Details, Inference, Instance, Target};
use crate::finding::{Finding, Problem, Role};
use crate::input::{Block, Db, File};
use crate::modules::Lookup;
use crate::profile::LanguageProfile;
use crate::resolve::{Resolution, resolve};
use crate::ty::Ty;
pub(super) use blocks::{Previous, Want};
pub(super) use checker::Checker;
pub(super) use children::Summary;
pub(super) use imports::ImportTarget;
use loops::Jumps;
use runs::RunEnd;
pub(super) use runs::RunEnvironment;
pub(super) use state::Mark;
use state::{BranchWrites, Flow};
pub(super) use var::{Mutability, Var, VarFlags};

/// The inference of one block.
pub(super) struct Inferrer<'db, C> {
    pub(super) db: &'db dyn Db,
    pub(super) file: File,
    pub(super) tree: &'db Tree,
    pub(super) resolution: &'db Resolution,
    pub(super) child_blocks: &'db [Block],
    pub(super) profile: &'static LanguageProfile,
    /// The state that only one checker has.
    pub(super) checker: C,

    // Where it stands.
    start: Mark,
    /// Only for a run.
    run: Option<&'db RunEnvironment>,
    pub(super) context: Context,
    pub(super) flow: Flow,
    /// What a `return` must fit.
    pub(super) result: Ty,
    /// The `break`s and `continue`s of the innermost loop.
    pub(super) jumps: Option<Jumps>,
    /// Within a broken statement nothing is reported.
    pub(super) is_muted: bool,

    // What it has found.
    pub(super) returned: Ty,
    /// Counts what may have had an effect. An expression that leaves it unchanged has none.
    pub(super) effects: u32,
    pub(super) findings: Vec<Finding>,
    pub(super) bindings: Vec<(NodeId, Ty)>,
    children: Vec<(u32, Instance<'db>)>,
    run_end: Option<RunEnd<BranchWrites>>,
    /// What it has looked up in other files.
    lookups: Vec<Lookup<'db>>,
    /// Only while the query [`details`](super::details) runs.
    details: Option<Details>,
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(super) fn run(
        db: &'db dyn Db,
        instance: Instance<'db>,
        tree: &'db Tree,
        details: Option<&mut Details>,
    ) -> Inference<'db> {
        let block = instance.block(db);
        let resolution = resolve(db, block);
        let environment = instance.environment(db);
        let flow = Flow::new(resolution, &environment.meanings);
        let start = flow.mark();
        let mut cx = Inferrer {
            db,
            file: instance.file(db),
            tree,
            resolution,
            child_blocks: block.children(db),
            profile: LanguageProfile::of(tree.language()),
            checker: C::new(db),
            start,
            run: environment.run.as_deref(),
            context: environment.context - Context::USAGE,
            flow,
            result: environment.result.clone(),
            jumps: environment.context.contains(Context::IN_LOOP).then(|| Jumps::new(start)),
            is_muted: false,
            returned: Ty::NEVER,
            effects: 0,
            findings: Vec::new(),
            bindings: Vec::new(),
            children: Vec::new(),
            run_end: None,
            lookups: Vec::new(),
            details: details.is_some().then(Details::default),
        };
        let want = Want {
            expected: environment.expected.clone(),
            usage: environment.context & Context::USAGE,
        };
        let value = match cx.run {
            Some(run) => cx.run_of_statements(run, &want),
            None if tree.is_cut_into_runs() => cx.runs(&want),
            None => C::root(&mut cx, &want),
        };
        let value = cx.record_type(tree.root(), value);
        let is_whole_top_level = tree.is_top_level() && !tree.is_run();
        let mut exports = if is_whole_top_level { C::exports(&cx) } else { Vec::new() };
        exports.sort_by(|a, b| a.0.cmp(&b.0));
        let summary = Arc::new(cx.summarize(value));
        let unread = cx.unread();
        if let (Some(wanted), Some(recorded)) = (details, cx.details) {
            *wanted = recorded;
        }
        Inference {
            summary,
            exports: exports.into(),
            findings: exact_copy(cx.findings),
            bindings: exact_copy(cx.bindings),
            children: exact_copy(cx.children),
            lookups: exact_copy(cx.lookups),
            unread,
            is_irregular: !tree.errors().is_empty() || resolution.vouches_for_names,
        }
    }

    /// The completion type of a statement or an expression.
    pub(super) fn node(&mut self, id: NodeId) -> Ty {
        let ty = match self.tree[id] {
            Node::Literal(literal) => C::literal(self, id, literal),
            Node::Name(_) | Node::This => self.variable(id, Role::Value),
            _ => with_stack(|| self.compound_node(id)),
        };
        self.record_type(id, ty)
    }

    fn compound_node(&mut self, id: NodeId) -> Ty {
        match self.tree[id] {
            Node::Broken { partial, salvaged } => self.broken(partial, salvaged),
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, &Want::ANY),
            Node::If { condition, then, otherwise } => {
                self.if_else(condition, then, otherwise, &Ty::UNKNOWN)
            }
            Node::Loop { kind, condition, body } => {
                self.conditional_loop(id, kind, condition, body)
            }
            Node::For { bindings, iterable, body } => self.for_loop(id, bindings, iterable, body),
            Node::Return(value) => self.return_value(id, value),
            Node::Break(_) | Node::Continue => self.jump(id),
            _ => C::node(self, id),
        }
    }

    /// Infers an initialiser, an operand or an argument.
    pub(super) fn value(&mut self, id: NodeId) -> Ty {
        let ty = match self.tree[id] {
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, &Want::USED),
            _ => self.node(id),
        };
        C::value_is_used(self, id);
        ty
    }

    /// Completes a statement that is there for its effect.
    pub(super) fn effect(&mut self) -> Ty {
        self.effects += 1;
        Ty::UNIT
    }

    /// Passes a node's type on, and keeps it among the details.
    #[inline(always)]
    pub(super) fn record_type(&mut self, id: NodeId, ty: Ty) -> Ty {
        #[cold]
        fn keep(details: &mut Details, id: NodeId, ty: &Ty) {
            details.types.insert(id, ty.clone());
        }
        if let Some(details) = &mut self.details {
            keep(details, id, &ty);
        }
        ty
    }

    pub(super) fn records_details(&self) -> bool {
        self.details.is_some()
    }

    /// Starts to look a name up. Of the passes through a loop, only the last counts.
    pub(super) fn reset_targets(&mut self, name: NodeId) {
        if let Some(details) = &mut self.details {
            details.targets.insert(name, Vec::new());
        }
    }

    /// Notes what a name may mean. The targets are made only if the details are wanted.
    #[inline]
    pub(super) fn record_targets<I: IntoIterator<Item = Target>>(
        &mut self,
        name: NodeId,
        targets: impl FnOnce() -> I,
    ) {
        let Some(details) = &mut self.details else { return };
        let known = details.targets.entry(name).or_default();
        for target in targets() {
            if !known.contains(&target) {
                known.push(target);
            }
        }
    }

    pub(super) fn report(&mut self, node: NodeId, problem: Problem) {
        if !self.is_muted && self.findings.len() <= MAX_PROBLEMS {
            self.findings.push(Finding { node, problem });
        }
    }

    /// Reports an error. Its result is `?`, so that one fault gets one diagnostic.
    pub(super) fn fail(&mut self, node: NodeId, problem: Problem) -> Ty {
        self.report(node, problem);
        Ty::UNKNOWN
    }

    /// Infers something a second time, for its type only.
    pub(super) fn muted<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let result = infer(self);
        self.is_muted = was_muted;
        result
    }
}

/// A memo lives long, and shrinking a vector in place does not give its spare room back.
fn exact_copy<T>(items: Vec<T>) -> Box<[T]> {
    let mut exact = Vec::with_capacity(items.len());
    exact.extend(items);
    exact.into()
}
