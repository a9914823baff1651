//! Counts the work that salsa really did, from its own events.

use std::sync::{Arc, Mutex, PoisonError};

use salsa::plumbing::{AsId, FromId};

use crate::db::{Block, Database};
use crate::infer::Instance;

/// How many source blocks each stage ran on. A block that ran twice counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Activity {
    pub parsed: usize,
    pub resolved: usize,
    pub inferred: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Recorder(Arc<Mutex<Executions>>);

#[derive(Default)]
struct Executions {
    parsed: Vec<Block>,
    resolved: Vec<Block>,
    inferred: Vec<Block>,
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
        let executions = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let id = key.key_index();
        match &*db.ingredient_debug_name(key.ingredient_index()) {
            "parse" => note(&mut executions().parsed, Block::from_id(id)),
            "resolve" => note(&mut executions().resolved, Block::from_id(id)),
            "infer" => note(&mut executions().inferred, Instance::from_id(id).block(db)),
            _ => {}
        }
    }

    pub(crate) fn take(&self, db: &Database) -> Activity {
        let taken = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let count = |mut blocks: Vec<Block>| {
            deduplicate(&mut blocks);
            blocks.iter().map(|block| block.source_blocks(db) as usize).sum()
        };
        Activity {
            parsed: count(taken.parsed),
            resolved: count(taken.resolved),
            inferred: count(taken.inferred),
        }
    }
}

/// Adds a block, without growing for ever where nobody takes the counts.
fn note(blocks: &mut Vec<Block>, block: Block) {
    if blocks.len() == blocks.capacity() {
        deduplicate(blocks);
        blocks.reserve(blocks.len());
    }
    blocks.push(block);
}

fn deduplicate(blocks: &mut Vec<Block>) {
    blocks.sort_by_key(AsId::as_id);
    blocks.dedup();
}
