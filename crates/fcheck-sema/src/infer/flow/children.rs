//! A block that is cut out is inferred in a query of its own. Its parent goes on from its summary.

use super::loops::Jumps;
use super::runs::RunEnd;
use super::state::BranchWrites;
use super::{Checker, Inferrer, Var, VarFlags, Want};
use crate::infer::instance::{Context, Environment};
use crate::infer::{Instance, summary};
use crate::resolve::{Slot, Usage, free_names};
use crate::ty::Ty;

/// All that a block's parent knows of the block when inferring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::infer) struct Summary {
    pub(in crate::infer) value: Ty,
    /// How it reaches its end, if it can.
    pub(in crate::infer) completes: Option<Writes>,
    breaks: Option<Writes>,
    break_value: Ty,
    continues: Option<Writes>,
    /// `never` if it has no `return`.
    pub(in crate::infer) returned: Ty,
    /// The union of all that it writes on the way, which a `catch` or a closure's owner may see.
    pub(in crate::infer) ever_written: Writes,
    /// Only for a run.
    pub(super) run_end: Option<Box<RunEnd<Writes>>>,
}

/// New states of free names, by their index. A name that is left out is as it was on entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::infer) struct Writes(Box<[(u32, Var)]>);

impl Writes {
    /// The index that stands for all the variables that a block does not name.
    const UNNAMED: u32 = u32::MAX;

    pub(in crate::infer) fn get(&self, free_name: usize) -> Option<&Var> {
        self.0.iter().find(|write| write.0 as usize == free_name).map(|write| &write.1)
    }

    /// Was there an `eval` or the like, which may have written any variable?
    fn invalidate_all(&self) -> bool {
        self.0.last().is_some_and(|write| write.0 == Writes::UNNAMED)
    }
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(super) fn child(&mut self, hole: u32, want: &Want) -> Ty {
        let environment = self.environment_of_child(hole, want);
        let summary = self.infer_child(hole, environment);
        let slots = self.resolution.hole_slots(hole);
        match &summary.completes {
            Some(writes) => self.follow(slots, writes),
            None => self.flow.is_reachable = false,
        }
        summary.value.clone()
    }

    pub(super) fn environment_of_child(&mut self, hole: u32, want: &Want) -> Environment {
        let free = free_names(self.db, self.child_blocks[hole as usize]);
        let slots = self.resolution.hole_slots(hole);
        for &slot in slots {
            C::before_use(self, slot);
        }
        let meanings = slots.iter().zip(&free.names).map(|(&slot, (_, usage))| {
            let mut meaning = self.flow.get(slot).clone();
            if !usage.contains(Usage::DEFERRED) {
                // Otherwise a first assignment anywhere would infer all the variable's readers
                // again.
                meaning.flags -= VarFlags::STABLE;
            }
            meaning
        });
        let mut context = self.context | want.usage;
        context.set(Context::IN_LOOP, self.jumps.is_some());
        Environment {
            meanings: meanings.collect(),
            context,
            expected: want.expected.clone(),
            result: self.result.clone(),
            run: None,
        }
    }

    /// Takes in every way out of the child, but for the one through its end.
    pub(super) fn infer_child(&mut self, hole: u32, environment: Environment) -> &'db Summary {
        let block = self.child_blocks[hole as usize];
        let instance = Instance::new(self.db, self.file, block, environment);
        self.children.push((hole, instance));
        let summary = summary(self.db, instance);
        let slots = self.resolution.hole_slots(hole);
        let start = self.flow.mark();
        if summary.ever_written.invalidate_all()
            && !summary.completes.as_ref().is_some_and(Writes::invalidate_all)
        {
            // It has happened on the way, which going back does not undo.
            self.forget_all_variables();
            self.flow.go_back(start);
        }
        for (slot, var) in self.states(slots, &summary.ever_written) {
            self.flow.pass_through(slot, var);
        }
        if let Some(writes) = &summary.breaks {
            self.follow(slots, writes);
            self.leave_loop_body(Some(&summary.break_value));
            self.flow.go_back(start);
        }
        if let Some(writes) = &summary.continues {
            self.follow(slots, writes);
            self.leave_loop_body(None);
            self.flow.go_back(start);
        }
        self.returned = self.returned.join(&summary.returned);
        summary
    }

    /// What a child wrote to its free names, which have these slots here.
    fn states(&self, slots: &[Slot], writes: &Writes) -> BranchWrites {
        let state = |(index, var): &(u32, Var)| {
            let slot = *slots.get(*index as usize)?;
            let flags = var.flags | (self.flow.get(slot).flags & VarFlags::STABLE);
            Some((slot, Var { flags, ..var.clone() }))
        };
        writes.0.iter().filter_map(state).collect()
    }

    /// Goes along one way through a child.
    pub(super) fn follow(&mut self, slots: &[Slot], writes: &Writes) {
        let mut states = BranchWrites::new();
        if writes.invalidate_all() {
            // The child knows better what became of the variables that it names.
            states.extend(slots.iter().map(|&slot| (slot, self.flow.get(slot).clone())));
            self.forget_all_variables();
        }
        states.extend(self.states(slots, writes));
        for (slot, var) in states {
            self.flow.set(slot, var);
        }
    }

    /// Ends the inference of the whole block.
    pub(super) fn summarize(&mut self, value: Ty) -> Summary {
        let start = self.start;
        let ever_written = self.flow.ever_written_since(start);
        let completes = self.flow.end_branch(start);
        let jumps = self.jumps.take().unwrap_or_else(|| Jumps::new(start)).finish(&self.flow);
        Summary {
            value,
            completes: completes.map(|path| self.changes(path)),
            breaks: self.flow.union(jumps.breaks).map(|path| self.changes(path)),
            break_value: jumps.value,
            continues: self.flow.union(jumps.continues).map(|path| self.changes(path)),
            returned: self.returned.clone(),
            ever_written: self.by_free_name(ever_written),
            run_end: self.run_end.take().map(|end| Box::new(self.summarize_run(end))),
        }
    }

    /// Only once the flow is back at the start of the block.
    pub(super) fn changes(&self, mut path: BranchWrites) -> Writes {
        path.retain(|(slot, var)| var != self.flow.get(*slot));
        self.by_free_name(path)
    }

    fn by_free_name(&self, mut path: BranchWrites) -> Writes {
        if path.is_empty() {
            return Writes::default();
        }
        let free_slots = (0..).zip(self.resolution.free_slots.iter().copied());
        let mut writes = Vec::with_capacity(path.len());
        for (index, slot) in free_slots.chain([(Writes::UNNAMED, self.flow.unnamed())]) {
            if let Ok(found) = path.binary_search_by_key(&slot, |write| write.0) {
                writes.push((index, std::mem::take(&mut path[found].1)));
            }
        }
        Writes(writes.into())
    }
}
