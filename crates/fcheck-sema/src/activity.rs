//! Counts the work that salsa really did, from its own events.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;
use salsa::plumbing::FromId;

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
pub(crate) struct Recorder(Arc<Stages>);

#[derive(Default)]
struct Stages {
    parsed: Mutex<Blocks>,
    resolved: Mutex<Blocks>,
    inferred: Mutex<Blocks>,
}

/// A set, so it stays small where nobody takes the counts.
type Blocks = FxHashSet<Block>;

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

    pub(crate) fn take(&self, db: &Database) -> Activity {
        let count = |stage: &Mutex<Blocks>| {
            let blocks = std::mem::take(&mut *stage.lock().unwrap_or_else(PoisonError::into_inner));
            blocks.iter().map(|block| block.source_blocks(db) as usize).sum()
        };
        Activity {
            parsed: count(&self.0.parsed),
            resolved: count(&self.0.resolved),
            inferred: count(&self.0.inferred),
        }
    }
}
