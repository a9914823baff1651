//! What outlives a run of statements.
//!
//! A run is the one child that is no closed scope. Its parent declares again what the run declares
//! outside all inner scopes, so the later runs find those names among their free ones.

use fcheck_syntax::NodeId;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::resolver::Resolver;
use super::{Declaration, FreeNames, Name, Resolution, Slot};

/// What a parent knows of a run, besides its free names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct RunNames {
    /// In order, those that a later one hides included.
    outliving: Box<[Name]>,
    exports: Box<[(SmolStr, Exported)]>,
    /// It holds more than functions.
    has_statements: bool,
}

/// The variable of an export, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exported {
    Free(usize),
    Outliving(usize),
}

impl<'db> Resolver<'db> {
    /// Once a run is resolved.
    pub(super) fn run_names(&mut self, free_slots: &[Slot]) -> RunNames {
        let tree = self.tree;
        let mut outliving = Vec::new();
        for (slot, info) in self.slots.iter() {
            if let Some(declaration) = info.declaration.filter(|it| it.scope == tree.root()) {
                let text = tree.name(declaration.binding).into();
                outliving.push(Name { namespace: info.namespace, text });
                self.rare_parts.outliving.push(slot);
            }
        }
        let mut exports = Vec::new();
        if !self.rare_parts.exports.is_empty() {
            let free = free_slots.iter().zip((0..).map(Exported::Free));
            let own = self.rare_parts.outliving.iter().zip((0..).map(Exported::Outliving));
            let by_slot: FxHashMap<&Slot, Exported> = free.chain(own).collect();
            for (name, slot) in std::mem::take(&mut self.rare_parts.exports) {
                exports.extend(by_slot.get(&slot).map(|&variable| (name, variable)));
            }
        }
        RunNames {
            outliving: outliving.into(),
            exports: exports.into(),
            has_statements: tree.executed_statements(tree.root()).next().is_some(),
        }
    }

    /// In the parent. The slots for the run's free names start at `first_free` in `hole_slots`.
    pub(super) fn declare_outliving(
        &mut self,
        hole: NodeId,
        run: &'db RunNames,
        first_free: usize,
    ) {
        let first = self.slots.len() as u32;
        let declaration = Declaration { binding: hole, owner: hole, scope: self.tree.root() };
        for name in &run.outliving {
            self.enter((name.namespace, &name.text), Some(declaration));
        }
        self.rare_parts.declared_by_runs.push(first..self.slots.len() as u32);
        for (name, variable) in &run.exports {
            let slot = match *variable {
                Exported::Free(index) => self.hole_slots[first_free + index],
                Exported::Outliving(index) => Slot::from_raw((first + index as u32).into()),
            };
            self.rare_parts.exports.push((name.clone(), slot));
        }
    }
}

impl FreeNames {
    /// The names that outlive a run.
    pub(crate) fn outliving(&self) -> &[Name] {
        self.run.as_ref().map_or(&[], |run| &run.outliving)
    }

    /// Is it a run that holds more than functions?
    pub(crate) fn has_statements(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.has_statements)
    }
}

impl Resolution {
    /// In a run: the slots that outlive it, in order.
    pub(crate) fn outliving(&self) -> &[Slot] {
        &self.rare_parts().outliving
    }

    /// In the parent: its slots for what outlives one of its runs, in the same order.
    pub(crate) fn declared_by_run(&self, hole: u32) -> impl Iterator<Item = Slot> {
        self.rare_parts().declared_by_runs[hole as usize]
            .clone()
            .map(|raw| Slot::from_raw(raw.into()))
    }

    /// In the parent: the run that declares a slot, and the slot's index among what outlives it.
    pub(crate) fn declaring_run(&self, slot: Slot) -> Option<(u32, usize)> {
        let runs = &self.rare_parts().declared_by_runs;
        let raw = slot.into_raw().into_u32();
        let hole = runs.partition_point(|slots| slots.end <= raw);
        let index = raw.checked_sub(runs.get(hole)?.start)?;
        Some((hole as u32, index as usize))
    }
}
