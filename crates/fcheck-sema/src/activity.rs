//! Counts the work that salsa really did, from its own events.

use std::sync::{Arc, Mutex, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use salsa::plumbing::{AsId, FromId};

use crate::infer::Instance;
use crate::input::{Block, Db};

/// How many source blocks each stage ran on. A block that ran twice counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub parsed: usize,
    pub resolved: usize,
    pub inferred: usize,
    /// The size of the inferred blocks' own texts, which leave out their children.
    pub inferred_bytes: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Recorder(Arc<Stages>);

#[derive(Default)]
struct Stages {
    parsed: Mutex<Blocks>,
    resolved: Mutex<Blocks>,
    inferred: Mutex<Blocks>,
}

/// A set, so it stays small where nobody takes the counts.
#[derive(Default)]
struct Blocks {
    members: Vec<Block>,
    /// By salsa's index. Neighbours share a cache line here, as they would not in a hash set.
    is_member: FixedBitSet,
}

impl Blocks {
    fn insert(&mut self, block: Block) {
        if !self.is_member.contains(index(block)) {
            self.is_member.grow_and_insert(index(block));
            self.members.push(block);
        }
    }

    fn take(&mut self) -> Vec<Block> {
        for &block in &self.members {
            self.is_member.remove(index(block));
        }
        std::mem::take(&mut self.members)
    }
}

fn index(block: Block) -> usize {
    block.as_id().index() as usize
}

impl Recorder {
    pub(crate) fn listener(&self) -> impl Fn(salsa::Event) + Send + Sync + 'static {
        let recorder = self.clone();
        move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                salsa::with_attached_database(|db| recorder.record(db, database_key));
            }
        }
    }

    fn record(&self, db: &dyn salsa::Database, key: salsa::DatabaseKeyIndex) {
        let id = key.key_index();
        let (stage, block) = match &*db.ingredient_debug_name(key.ingredient_index()) {
            "parse" => (&self.0.parsed, Block::from_id(id)),
            "resolve" => (&self.0.resolved, Block::from_id(id)),
            "infer" => (&self.0.inferred, Instance::from_id(id).block(db)),
            _ => return,
        };
        stage.lock().unwrap_or_else(PoisonError::into_inner).insert(block);
    }

    pub(crate) fn take(&self, db: &dyn Db) -> Activity {
        let take =
            |stage: &Mutex<Blocks>| stage.lock().unwrap_or_else(PoisonError::into_inner).take();
        let inferred = take(&self.0.inferred);
        Activity {
            parsed: source_blocks(db, &take(&self.0.parsed)),
            resolved: source_blocks(db, &take(&self.0.resolved)),
            inferred: source_blocks(db, &inferred),
            inferred_bytes: inferred.iter().map(|block| block.text(db).source_len()).sum(),
        }
    }
}

/// A run is part of its parent, and counts as one block only where the parent does not count.
fn source_blocks(db: &dyn Db, blocks: &[Block]) -> usize {
    let lists = blocks.iter().filter(|block| block.text(db).is_cut_into_runs);
    let counted_runs: FxHashSet<Block> =
        lists.flat_map(|list| list.children(db)).copied().collect();
    let others = blocks.iter().filter(|block| !counted_runs.contains(block));
    others.map(|block| block.source_blocks(db).max(1) as usize).sum()
}
