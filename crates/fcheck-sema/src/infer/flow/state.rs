//! The state of every slot at one point of a block.
//!
//! A branch does not copy the state. Writes go on a trail, and a branch's outcome is the short list
//! of what it changed. So a branch costs what it writes, however many variables are in scope.

use super::{Var, VarFlags};
use crate::resolve::{Resolution, Slot};
use crate::ty::Ty;

/// The slots that one path through some code changed, sorted, with their states at its end.
pub(in crate::infer) type BranchWrites = Vec<(Slot, Var)>;

#[derive(Clone, Copy)]
pub(in crate::infer) struct Mark {
    trail: usize,
    history: usize,
    declarations: u32,
    is_reachable: bool,
}

pub(in crate::infer) struct Flow {
    vars: Vec<Var>,
    /// For each slot, how many declarations had run before its own.
    declared_at: Vec<u32>,
    declarations: u32,
    /// The state that each write replaced.
    trail: Vec<(Slot, Var)>,
    /// The state that each assignment made. Going back to a mark does not shorten it.
    history: Vec<(Slot, Var)>,
    /// The slots whose state has changed since the last [`Flow::invalidate_all`].
    changed_since_invalidation: Vec<Slot>,
    pub(in crate::infer) is_reachable: bool,
}

fn index(slot: Slot) -> usize {
    slot.into_raw().into_u32() as usize
}

impl Flow {
    pub(in crate::infer) fn new(resolution: &Resolution, meanings: &[Var]) -> Flow {
        let slots = resolution.slots.len() + 1;
        let mut flow = Flow {
            vars: vec![Var::new(Ty::UNKNOWN, VarFlags::empty()); slots],
            declared_at: vec![u32::MAX; slots],
            declarations: 0,
            trail: Vec::new(),
            history: Vec::new(),
            changed_since_invalidation: Vec::with_capacity(slots),
            is_reachable: true,
        };
        flow.declare(flow.unnamed(), Var::default());
        for (&slot, meaning) in resolution.free_slots.iter().zip(meanings) {
            flow.declare(slot, meaning.clone());
        }
        flow
    }

    pub(in crate::infer) fn get(&self, slot: Slot) -> &Var {
        &self.vars[index(slot)]
    }

    /// A slot that stands for the outer variables which the block does not name. Only
    /// [`Flow::invalidate_all`] writes it, so a path that has changed it has changed them all.
    pub(in crate::infer) fn unnamed(&self) -> Slot {
        Slot::from_raw((self.vars.len() as u32 - 1).into())
    }

    fn replace(&mut self, slot: Slot, var: Var) -> Var {
        self.changed_since_invalidation.push(slot);
        std::mem::replace(&mut self.vars[index(slot)], var)
    }

    /// For code that can write any variable: the slots that may have a type to lose. Only these are
    /// visited, so many `eval`s among many variables stay linear.
    pub(in crate::infer) fn invalidate_all(&mut self) -> Vec<Slot> {
        let unnamed = self.unnamed();
        self.assign(unnamed, Ty::UNKNOWN);
        self.changed_since_invalidation.retain(|&slot| slot != unnamed);
        std::mem::take(&mut self.changed_since_invalidation)
    }

    pub(in crate::infer) fn declare(&mut self, slot: Slot, var: Var) {
        self.replace(slot, var);
        self.declared_at[index(slot)] = self.declarations;
        self.declarations += 1;
    }

    /// Gives a slot a meaning that holds on every path, before and after.
    pub(in crate::infer) fn redefine(&mut self, slot: Slot, var: Var) {
        self.replace(slot, var);
    }

    /// Changes what is known of a slot, though the script has not changed the slot.
    pub(in crate::infer) fn set(&mut self, slot: Slot, var: Var) {
        if self.vars[index(slot)] != var {
            let replaced = self.replace(slot, var);
            self.trail.push((slot, replaced));
        }
    }

    /// Notes that the script changes a slot.
    pub(in crate::infer) fn write(&mut self, slot: Slot, var: Var) {
        // In a closure a captured variable starts as `?`, so writing `?` to it is news too.
        if var.ty().is_unknown() || *self.get(slot) != var {
            self.pass_through(slot, var.clone());
            self.set(slot, var);
        }
    }

    pub(in crate::infer) fn assign(&mut self, slot: Slot, ty: Ty) {
        self.write(slot, self.get(slot).with(ty));
    }

    /// Notes that a slot may have had this state on the way here.
    pub(in crate::infer) fn pass_through(&mut self, slot: Slot, var: Var) {
        if self.is_reachable {
            self.history.push((slot, var));
        }
    }

    /// Keeps only what holds of a variable at any time.
    pub(in crate::infer) fn forget(&mut self, slot: Slot) {
        let var = self.get(slot);
        if !var.is(VarFlags::CONSTANT) {
            let ty =
                if var.is(VarFlags::STABLE) { var.ty().without_contents() } else { Ty::UNKNOWN };
            self.set(slot, var.with(ty));
        }
    }

    pub(in crate::infer) fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            history: self.history.len(),
            declarations: self.declarations,
            is_reachable: self.is_reachable,
        }
    }

    pub(in crate::infer) fn existed_at(&self, mark: Mark, slot: Slot) -> bool {
        self.declared_at[index(slot)] < mark.declarations
    }

    /// What it costs to make the path from `mark` to here.
    pub(in crate::infer) fn changes_since(&self, mark: Mark) -> usize {
        self.trail.len() - mark.trail
    }

    /// The path from `mark` to here; `None` if here cannot be reached.
    pub(in crate::infer) fn writes_since(&self, mark: Mark) -> Option<BranchWrites> {
        self.is_reachable.then(|| self.changed_since(mark))
    }

    /// The same, whether or not here can be reached.
    pub(super) fn changed_since(&self, mark: Mark) -> BranchWrites {
        let changed = self.trail[mark.trail..].iter().map(|&(slot, _)| slot);
        let mut slots: Vec<Slot> = changed.filter(|&slot| self.existed_at(mark, slot)).collect();
        slots.sort_unstable();
        slots.dedup();
        slots.into_iter().map(|slot| (slot, self.get(slot).clone())).collect()
    }

    pub(in crate::infer) fn go_back(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail
            && let Some((slot, var)) = self.trail.pop()
        {
            self.replace(slot, var);
        }
        self.is_reachable = mark.is_reachable;
    }

    /// Ends one branch, and goes back to where it began.
    pub(in crate::infer) fn end_branch(&mut self, mark: Mark) -> Option<BranchWrites> {
        let path = self.writes_since(mark);
        self.go_back(mark);
        path
    }

    /// The one path that stands for several from here; `None` if there are none.
    pub(in crate::infer) fn union(
        &self,
        paths: impl IntoIterator<Item = BranchWrites>,
    ) -> Option<BranchWrites> {
        let mut count = 0;
        let mut writes = BranchWrites::new();
        for path in paths {
            count += 1;
            writes.extend(path);
        }
        writes.sort_by_key(|&(slot, _)| slot);
        let joined = writes.chunk_by(|a, b| a.0 == b.0).map(|states| {
            let slot = states[0].0;
            let first = if states.len() < count { self.get(slot) } else { &states[0].1 };
            (slot, states.iter().fold(first.clone(), |all, (_, var)| all.join(var)))
        });
        (count > 0).then(|| joined.collect())
    }

    /// Goes on from the end of whichever of these paths was taken.
    pub(in crate::infer) fn merge(&mut self, paths: impl IntoIterator<Item = BranchWrites>) {
        let Some(writes) = self.union(paths) else {
            self.is_reachable = false;
            return;
        };
        for (slot, var) in writes {
            self.set(slot, var);
        }
    }

    /// Allows for these states too. Returns whether that changed anything.
    pub(in crate::infer) fn widen(
        &mut self,
        states: impl IntoIterator<Item = (Slot, Var)>,
    ) -> bool {
        let before = self.trail.len();
        for (slot, var) in states {
            self.set(slot, self.get(slot).join(&var));
        }
        self.trail.len() > before
    }

    pub(in crate::infer) fn was_written_since(&self, mark: Mark) -> bool {
        self.history.len() > mark.history
    }

    /// For each slot that existed at `mark`, the union of all that was written to it since.
    pub(in crate::infer) fn ever_written_since(&self, mark: Mark) -> BranchWrites {
        let mut writes: Vec<_> = self.history[mark.history..]
            .iter()
            .filter(|write| self.existed_at(mark, write.0))
            .collect();
        writes.sort_by_key(|write| write.0);
        let joined = writes.chunk_by(|a, b| a.0 == b.0);
        joined
            .map(|states| {
                (states[0].0, states.iter().fold(Var::default(), |all, write| all.join(&write.1)))
            })
            .collect()
    }

    /// Goes back as if the code since `mark` had never run.
    pub(in crate::infer) fn discard(&mut self, mark: Mark) {
        self.go_back(mark);
        self.history.truncate(mark.history);
    }
}
