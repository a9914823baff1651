//! Name resolution, one block at a time.
//!
//! Each name that a block declares or needs from outside gets a [`Slot`]. A child's free names are
//! resolved as if they stood at its hole. Functions are free names too: only the file knows them.

mod resolver;
mod runs;
mod typed;
mod visible;

use std::ops::Range;
use std::sync::Arc;

use fcheck_syntax::{Node, NodeId, Tree};
use la_arena::{Arena, Idx};
use smol_str::SmolStr;

use crate::input::{Block, Db};
use crate::parse::parse;
use runs::RunNames;

pub(crate) type Slot = Idx<SlotInfo>;

/// Loops that hold this many levels of loops are not inferred to a fixed point, whose cost would
/// multiply with each level.
const TALL_LOOP: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Variable,
    /// An import's alias.
    Module,
    /// What the top level declares, whatever hides it: `global::NAME`, or a FunChill callee.
    Global,
    /// A member of any struct. It is never declared in a scope.
    Member,
    /// Functions are overloaded by their number of parameters.
    Function {
        arity: u32,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name {
    pub(crate) namespace: Namespace,
    pub(crate) text: SmolStr,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Usage: u8 {
        const READ = 1;
        /// It may be given a value of another kind.
        const REPLACED = 1 << 1;
        /// It is used in a closure, a loop or custom syntax, where it matters whether anything
        /// replaces it.
        const DEFERRED = 1 << 2;
        /// It is used in a closure.
        const CAPTURED = 1 << 3;
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SlotInfo {
    pub(crate) namespace: Namespace,
    pub(crate) usage: Usage,
    /// `None` for a free name, and for a closure's `this`.
    pub(crate) declaration: Option<Declaration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Declaration {
    /// A [`Node::Binding`], or the [`Node::Hole`] for the run that has it.
    pub(crate) binding: NodeId,
    /// The statement or construct that declares it.
    pub(crate) owner: NodeId,
    /// The node at whose end it goes out of scope.
    pub(crate) scope: NodeId,
}

/// All that a block's parent knows of it when resolving.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FreeNames {
    /// Sorted by name.
    pub(crate) names: Box<[(Name, Usage)]>,
    /// It holds an `eval` or a `f!()`, which can read and write any variable in scope.
    pub(crate) reaches_all: bool,
    /// It holds a `return` with a value. Noted only where a block has no value of its own.
    pub(crate) returns_value: bool,
    /// How deep its loops nest, up to [`TALL_LOOP`].
    loop_height: u8,
    /// Only for a run.
    run: Option<Box<RunNames>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Resolution {
    pub(crate) slots: Arena<SlotInfo>,
    /// For each node, the raw slot that it names, or [`NO_SLOT`].
    targets: Box<[u32]>,
    free: Arc<FreeNames>,
    /// The slot of each free name.
    pub(crate) free_slots: Box<[Slot]>,
    /// For each hole, where the slots of its child's free names start in `hole_slots`, and end.
    hole_ranges: Box<[(u32, u32)]>,
    hole_slots: Box<[Slot]>,
    /// It holds a mention, an `is_def_var` or an `is_def_fn`.
    pub(crate) vouches_for_names: bool,
    rare_parts: Option<Box<RareParts>>,
}

/// What few blocks have, and the others keep no room for.
#[derive(Debug, Default, PartialEq, Eq)]
struct RareParts {
    /// Sorted.
    tall_loops: Vec<NodeId>,
    /// Each binding that its scope already has, with the first one.
    redeclarations: Vec<(NodeId, NodeId)>,
    /// The name of each export of a top level, with the slot of its variable.
    exports: Vec<(SmolStr, Slot)>,
    /// The slots that outlive a run, in order.
    outliving: Vec<Slot>,
    /// In a list that is cut into runs: for each run, the raw slots for what outlives it.
    declared_by_runs: Vec<Range<u32>>,
}

const NO_SLOT: u32 = u32::MAX;

impl Resolution {
    /// The slot that a node declares or uses. A closure declares `this`; an import uses the alias
    /// that it would shadow, and `in` the function `contains`. A type's body declares `Self`, and
    /// each of its members uses the slot of that member's name.
    pub(crate) fn slot(&self, node: NodeId) -> Option<Slot> {
        let raw = self.targets[node.into_raw().into_u32() as usize];
        (raw != NO_SLOT).then(|| Slot::from_raw(raw.into()))
    }

    pub(crate) fn free_names(&self) -> impl Iterator<Item = (&Name, Slot)> {
        self.free.names.iter().map(|(name, _)| name).zip(self.free_slots.iter().copied())
    }

    /// What the block declares in its own text, in any of its scopes.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = (Namespace, Declaration)> {
        self.own_slots().filter_map(|(_, info)| Some((info.namespace, info.declaration?)))
    }

    /// Without those that stand for a declaration in a run.
    pub(crate) fn own_slots(&self) -> impl Iterator<Item = (Slot, &SlotInfo)> {
        self.slots.iter().filter(|&(slot, _)| self.declaring_run(slot).is_none())
    }

    fn rare_parts(&self) -> &RareParts {
        static NONE: RareParts = RareParts {
            tall_loops: Vec::new(),
            redeclarations: Vec::new(),
            exports: Vec::new(),
            outliving: Vec::new(),
            declared_by_runs: Vec::new(),
        };
        self.rare_parts.as_deref().unwrap_or(&NONE)
    }

    pub(crate) fn redeclarations(&self) -> &[(NodeId, NodeId)] {
        &self.rare_parts().redeclarations
    }

    pub(crate) fn exports(&self) -> &[(SmolStr, Slot)] {
        &self.rare_parts().exports
    }

    /// The slots that stand for a child's free names, in their order.
    pub(crate) fn hole_slots(&self, hole: u32) -> &[Slot] {
        let (start, end) = self.hole_ranges[hole as usize];
        &self.hole_slots[start as usize..end as usize]
    }

    /// The slots that a construct mentions, some of them more than once.
    pub(crate) fn slots_within(&self, tree: &Tree, node: NodeId) -> impl Iterator<Item = Slot> {
        tree.subtree(node).flat_map(|inner| {
            let of_child =
                if let Node::Hole(hole) = tree[inner] { self.hole_slots(hole) } else { &[] };
            of_child.iter().copied().chain(self.slot(inner))
        })
    }

    pub(crate) fn is_tall_loop(&self, node: NodeId) -> bool {
        self.rare_parts().tall_loops.binary_search(&node).is_ok()
    }
}

impl FreeNames {
    /// The index of a name among the free ones.
    pub(crate) fn position(&self, namespace: Namespace, text: &str) -> Option<usize> {
        let key = (namespace, text);
        self.names.binary_search_by_key(&key, |(name, _)| (name.namespace, &name.text)).ok()
    }

    pub(crate) fn variable(&self, text: &str) -> Option<(usize, Usage)> {
        let index = self.position(Namespace::Variable, text)?;
        Some((index, self.names[index].1))
    }
}

#[salsa::tracked]
pub(crate) fn resolve(db: &dyn Db, block: Block) -> Resolution {
    resolver::resolve(db, parse(db, block), block.children(db))
}

#[salsa::tracked(returns(deref))]
pub(crate) fn free_names(db: &dyn Db, block: Block) -> Arc<FreeNames> {
    resolve(db, block).free.clone()
}
