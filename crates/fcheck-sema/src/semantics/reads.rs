//! What each file's last report read of other files, and so which files an edit can affect.
//!
//! salsa would find that out too, but only by verifying every block of every importer. To look up
//! again the few names that an importer uses costs far less.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FileFacts, Neighbours, Question, Semantics};
use crate::input::{File, Module};
use crate::meaning::Meaning;
use crate::modules::{ModuleEffects, find_member, member};
use crate::resolve::Name;

/// Comparing a file's exports infers the file, on one thread and beyond cancelling. Once this many
/// files have changed or are affected, all that imports connect them to counts as affected.
const MAX_FILES_COMPARED: usize = 64;

/// A file that has no entry counts as having read everything.
#[derive(Clone, Default)]
pub(crate) struct ReadLog(Arc<Mutex<FxHashMap<File, Arc<Reads>>>>);

#[derive(Default)]
struct Reads {
    /// What inference looked up.
    members: Box<[(Module, Name, Option<Meaning>)]>,
    /// For each direct module.
    effects: Box<[(File, ModuleEffects)]>,
    /// What the rules asked.
    answers: Box<[(Question, bool)]>,
    /// The modules of which a rule listed every name.
    listed: Box<[File]>,
}

impl ReadLog {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<File, Arc<Reads>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn forget(&self, files: impl IntoIterator<Item = File>) {
        let mut entries = self.entries();
        for file in files {
            entries.remove(&file);
        }
    }

    pub(crate) fn clear(&self) {
        self.entries().clear();
    }
}

impl<'db> Semantics<'db> {
    /// Ends the report of a file.
    pub fn remember_reads(&self, facts: &FileFacts<'db>, neighbours: Neighbours<'db>) {
        let db = self.db;
        let file = facts.top_level.file;
        // It has no neighbour, and a new one makes it affected anyway.
        if file.imports(db).is_empty() && file.importers(db).is_empty() {
            return;
        }
        // `import namespace` reads more of a module than the names that it looks up.
        if facts.top_level.profile().hoists_top_level {
            return;
        }
        let lookups = facts.inferences.iter().flatten().flat_map(|inference| &inference.lookups);
        let mut seen = FxHashSet::default();
        let mut members = Vec::new();
        for &lookup in lookups {
            let module = lookup.module(db);
            let name = lookup.name(db);
            if seen.insert((module, name)) {
                members.push((module, name.clone(), member(db, lookup).clone()));
            }
        }
        let modules = neighbours.direct_modules().iter();
        let reads = Reads {
            members: members.into(),
            effects: modules.map(|&it| (it, ModuleEffects::of(db, it))).collect(),
            answers: neighbours.answers.into_inner().into_iter().collect(),
            listed: neighbours.listed.into_inner().into_iter().collect(),
        };
        db.read_log().entries().insert(file, Arc::new(reads));
    }
}

/// The files whose reports may differ now that these have changed, these included. The import graph
/// must be as it was.
pub(crate) fn readers_of<'db>(sema: &'db Semantics<'db>, changed: &[File]) -> FxHashSet<File> {
    let connected = File::connected_to(sema.db, changed);
    if changed.len() > MAX_FILES_COMPARED {
        return connected;
    }
    let mut affected: FxHashSet<File> = changed.iter().copied().collect();
    // For each module, the files that looked into it, with all that they read.
    let mut readers = FxHashMap::<File, Vec<(File, Arc<Reads>)>>::default();
    // The files whose types may have changed.
    let mut pending = changed.to_vec();
    for &file in connected.iter().filter(|file| !changed.contains(file)) {
        let Some(reads) = sema.db.read_log().entries().get(&file).cloned() else {
            affected.insert(file);
            pending.push(file);
            continue;
        };
        if reads.listed.iter().any(|it| changed.contains(it)) || has_new_answer(sema, file, &reads)
        {
            affected.insert(file);
        }
        let of_members = reads.members.iter().map(|(module, ..)| module.file);
        let modules: FxHashSet<File> =
            of_members.chain(reads.effects.iter().map(|it| it.0)).collect();
        for module in modules {
            readers.entry(module).or_default().push((file, reads.clone()));
        }
    }
    let mut compared = 0;
    while let Some(module) = pending.pop() {
        let Some(readers) = readers.remove(&module) else { continue };
        compared += 1;
        if compared > MAX_FILES_COMPARED {
            return connected;
        }
        sema.ensure_inferred(module);
        for (reader, reads) in readers {
            if reads_anew(sema, module, &reads) {
                affected.insert(reader);
                pending.push(reader);
            }
        }
    }
    affected
}

fn has_new_answer<'db>(sema: &'db Semantics<'db>, file: File, reads: &Reads) -> bool {
    let neighbours = sema.neighbours(file);
    reads.answers.iter().any(|(question, answer)| neighbours.answer(question) != *answer)
}

/// Would inference now find anything else in the module?
fn reads_anew(sema: &Semantics<'_>, module: File, reads: &Reads) -> bool {
    let mut members = reads.members.iter().filter(|(it, ..)| it.file == module);
    let mut effects = reads.effects.iter().filter(|(it, _)| *it == module);
    members.any(|(module, name, meaning)| find_member(sema.db, *module, name) != *meaning)
        || effects.any(|(_, effects)| ModuleEffects::of(sema.db, module) != *effects)
}
