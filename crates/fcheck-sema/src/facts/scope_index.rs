//! A large block's declarations by name, so that a search for one name does not read them all.

use fcheck_syntax::NodeId;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use text_size::TextSize;

use crate::input::{Block, Db};
use crate::parse::parse;
use crate::resolve::{Namespace, Slot, free_names, resolve};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct ScopeIndex(FxHashMap<(Namespace, SmolStr), Vec<Entry>>);

/// The entries of one name are in source order.
#[derive(Debug, PartialEq, Eq)]
struct Entry {
    slot: Slot,
    start: TextSize,
    scope: NodeId,
    /// The index of the nearest earlier entry whose scope ends later.
    outer: Option<usize>,
}

#[salsa::tracked]
pub(crate) fn block_scopes(db: &dyn Db, block: Block) -> ScopeIndex {
    let tree = parse(db, block);
    let resolution = resolve(db, block);
    let mut index = ScopeIndex::default();
    for (slot, info) in resolution.slots.iter() {
        let Some(declaration) = info.declaration else { continue };
        let name = match resolution.declaring_run(slot) {
            Some((hole, nth)) => {
                let run = free_names(db, block.children(db)[hole as usize]);
                run.outliving()[nth].text.clone()
            }
            None => tree.name(declaration.binding).into(),
        };
        let start = tree.range(declaration.binding).start();
        let entry = Entry { slot, start, scope: declaration.scope, outer: None };
        index.0.entry((info.namespace, name)).or_default().push(entry);
    }
    for entries in index.0.values_mut() {
        entries.sort_by_key(|entry| entry.start);
        for next in 1..entries.len() {
            let end_of = |index: usize| tree.range(entries[index].scope).end();
            let mut earlier = std::iter::successors(Some(next - 1), |&it| entries[it].outer);
            entries[next].outer = earlier.find(|&outer| end_of(outer) > end_of(next));
        }
    }
    index
}

impl ScopeIndex {
    fn entries(&self, namespace: Namespace, name: &str) -> &[Entry] {
        self.0.get(&(namespace, name.into())).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn all(&self, namespace: Namespace, name: &str) -> impl Iterator<Item = Slot> {
        self.entries(namespace, name).iter().map(|entry| entry.slot)
    }

    /// The declarations that start by an offset and whose scope `is_open` there, the last first.
    pub(crate) fn in_scope<F: Fn(NodeId) -> bool + Copy>(
        &self,
        namespace: Namespace,
        name: &str,
        offset: TextSize,
        is_open: F,
    ) -> impl Iterator<Item = Slot> + use<'_, F> {
        let entries = self.entries(namespace, name);
        let last = entries.partition_point(|entry| entry.start <= offset).checked_sub(1);
        let before = move |&index: &usize| {
            if is_open(entries[index].scope) { index.checked_sub(1) } else { entries[index].outer }
        };
        let visited = std::iter::successors(last, before).map(|index| &entries[index]);
        visited.filter(move |entry| is_open(entry.scope)).map(|entry| entry.slot)
    }
}
