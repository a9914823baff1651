//! A long list of statements, which is inferred one run at a time.
//!
//! A run is inferred like any child. In addition it is told how the later runs use what it
//! declares, and its summary gives the states of those variables.

use fcheck_syntax::NodeId;

use super::children::Writes;
use super::state::BranchWrites;
use super::{Checker, Inferrer, Summary, Var, Want};
use crate::finding::Problem;
use crate::infer::instance::Context;
use crate::resolve::{Slot, Usage, free_names};
use crate::ty::Ty;

/// What a run is told about the rest of its list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::infer) struct RunEnvironment {
    /// For each name that outlives it.
    later_usage: Box<[Usage]>,
    reach: Reach,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    Reachable,
    /// An earlier run never completes.
    Dead,
}

/// How a run leaves things for the next one, whether or not the next can be reached.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct RunEnd<W> {
    writes: W,
    outliving: Box<[Var]>,
    /// It holds an `eval`, which may have declared anything.
    opens_scope: bool,
    /// Its last statement is the first that never completes.
    diverges_last: bool,
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    /// Infers the root of a run.
    pub(super) fn run_of_statements(&mut self, run: &RunEnvironment, want: &Want) -> Ty {
        let root = self.tree.root();
        if run.reach == Reach::Dead {
            self.dead_statements(self.tree.executed_statements(root));
            self.flow.is_reachable = true;
            self.note_end_of_run(root);
            return Ty::NEVER;
        }
        let last = self.statements(root, want);
        if self.run_end.is_none() {
            self.note_end_of_run(root);
        }
        C::block_value(self, root, last, want)
    }

    /// Call this after a block's last statement, before any dead code there is undone.
    pub(super) fn note_end_of_run(&mut self, block: NodeId) {
        if !self.tree.is_run() || block != self.tree.root() {
            return;
        }
        let outliving = self.resolution.outliving().iter();
        self.run_end = Some(RunEnd {
            writes: self.flow.changed_since(self.start),
            outliving: outliving.map(|&slot| self.flow.get(slot).clone()).collect(),
            opens_scope: self.context.contains(Context::OPEN_SCOPE),
            diverges_last: !self.flow.is_reachable,
        });
    }

    /// Only once the flow is back at the start of the run.
    pub(super) fn summarize_run(&self, end: RunEnd<BranchWrites>) -> RunEnd<Writes> {
        let RunEnd { writes, outliving, opens_scope, diverges_last } = end;
        RunEnd { writes: self.changes(writes), outliving, opens_scope, diverges_last }
    }

    /// How a variable that this block declares is used, here and in the later runs.
    pub(super) fn usage_of(&self, slot: Slot) -> Usage {
        let own = self.resolution.slots[slot].usage;
        let Some(run) = self.run else { return own };
        let index = self.resolution.outliving().binary_search(&slot);
        index.map_or(own, |index| own | run.later_usage[index])
    }

    /// Infers the root of a list that is cut into runs.
    pub(super) fn runs(&mut self, want: &Want) -> Ty {
        let holes = self.tree.statements(self.tree.root());
        let has_statements =
            |run: usize| free_names(self.db, self.child_blocks[run]).has_statements();
        let executed: Vec<usize> = (0..holes.len()).filter(|&run| has_statements(run)).collect();
        let mut value = Ty::UNIT;
        for run in 0..holes.len() {
            let is_last = executed.last() == Some(&run);
            let want = if is_last { want } else { &Want::DROPPED };
            let summary = self.infer_run(run as u32, want, Reach::Reachable);
            if summary.completes.is_none() {
                if summary.run_end.as_ref().is_some_and(|end| end.diverges_last)
                    && let Some(&next) = executed.iter().find(|&&later| later > run)
                {
                    self.report(holes[next], Problem::Unreachable { cause: holes[run] });
                }
                self.flow.is_reachable = false;
                self.detached(|this| {
                    for later in run + 1..holes.len() {
                        this.infer_run(later as u32, &Want::ANY, Reach::Dead);
                    }
                });
                return Ty::NEVER;
            }
            if is_last {
                value = summary.value.clone();
            }
        }
        value
    }

    fn infer_run(&mut self, hole: u32, want: &Want, reach: Reach) -> &'db Summary {
        let resolution = self.resolution;
        // The other flags would only infer the run again for nothing.
        let usage = |slot: Slot| resolution.slots[slot].usage & (Usage::READ | Usage::REPLACED);
        let later_usage = resolution.declared_by_run(hole).map(usage).collect();
        let mut environment = self.environment_of_child(hole, want);
        environment.run = Some(Box::new(RunEnvironment { later_usage, reach }));
        let summary = self.infer_child(hole, environment);
        if let Some(end) = &summary.run_end {
            self.follow(resolution.hole_slots(hole), &end.writes);
            for (slot, var) in resolution.declared_by_run(hole).zip(&end.outliving) {
                self.flow.declare(slot, var.clone());
            }
            if end.opens_scope {
                self.context |= Context::OPEN_SCOPE;
            }
        }
        summary
    }
}
