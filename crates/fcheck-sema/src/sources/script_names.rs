//! Which functions and variables the scripts declare, for a host that may join scripts.
//!
//! It is no query, since that would make each report depend on every file. It remembers who asked
//! about each name, so that an edit affects only those.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fcheck_syntax::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::declarations::{declarations, top_level_trees};
use crate::input::{Db, File};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ScriptName {
    Function(SmolStr),
    /// Of the top level, like the next.
    Variable(SmolStr),
    Constant(SmolStr),
    /// Of an import at the top level.
    Alias(SmolStr),
}

#[derive(Clone, Default)]
pub(crate) struct ScriptNames(Arc<Mutex<Table>>);

#[derive(Default)]
struct Table {
    of_file: FxHashMap<File, FxHashSet<ScriptName>>,
    declarers: FxHashMap<ScriptName, usize>,
    askers: FxHashMap<ScriptName, FxHashSet<File>>,
}

impl ScriptNames {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_declared_elsewhere(&self, name: ScriptName, asker: File) -> bool {
        let mut table = self.table();
        let is_own = table.of_file.get(&asker).is_some_and(|own| own.contains(&name));
        let declarers = table.declarers.get(&name).copied().unwrap_or_default();
        table.askers.entry(name).or_default().insert(asker);
        declarers > usize::from(is_own)
    }

    /// Returns the files that asked about a name which one of these now has, or no longer.
    pub(super) fn update(&self, files: Vec<(File, FxHashSet<ScriptName>)>) -> Vec<File> {
        let mut table = self.table();
        let mut affected = Vec::new();
        for (file, new) in files {
            let old = table.of_file.remove(&file).unwrap_or_default();
            for name in old.symmetric_difference(&new) {
                let declarers = table.declarers.entry(name.clone()).or_default();
                *declarers = if new.contains(name) { *declarers + 1 } else { *declarers - 1 };
                affected.extend(table.askers.remove(name).into_iter().flatten());
            }
            table.of_file.insert(file, new);
        }
        affected
    }

    pub(super) fn clear(&self) {
        *self.table() = Table::default();
    }
}

pub(super) fn declared_in(db: &dyn Db, file: File) -> FxHashSet<ScriptName> {
    let functions = declarations(db, file).functions.iter();
    let mut names: FxHashSet<_> =
        functions.map(|it| ScriptName::Function(it.name().into())).collect();
    for tree in top_level_trees(db, file) {
        for &statement in tree.statements(tree.root()) {
            names.extend(match tree[statement] {
                Node::Let { binding, constant: true, .. } => {
                    Some(ScriptName::Constant(tree.name(binding).into()))
                }
                Node::Let { binding, .. } => Some(ScriptName::Variable(tree.name(binding).into())),
                Node::Import { alias: Some(alias), .. } => {
                    Some(ScriptName::Alias(tree.name(alias).into()))
                }
                _ => None,
            });
        }
    }
    names
}
