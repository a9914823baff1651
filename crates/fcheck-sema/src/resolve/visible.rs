//! What each name means at one point of a walk.
//!
//! The tree has interned its names already, so most look-ups index a table and hash no text.

use fcheck_syntax::{NameId, Tree};
use rustc_hash::FxHashMap;

use super::{Namespace, Slot};

/// A name of the tree, or one that only a child block or the resolver itself brings up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

pub(super) type Key = (Namespace, Symbol);

impl From<NameId> for Symbol {
    fn from(name: NameId) -> Symbol {
        Symbol(name.into_raw().into_u32())
    }
}

pub(super) struct Visible<'db> {
    tree: &'db Tree,
    /// The text of each symbol that follows the tree's own.
    others: Vec<&'db str>,
    /// Filled when it is first needed.
    by_text: FxHashMap<&'db str, Symbol>,
    /// For each symbol, its meaning in the first namespace that it was seen in.
    first: Vec<Option<(Namespace, Option<Slot>)>>,
    further: FxHashMap<Key, Option<Slot>>,
}

impl<'db> Visible<'db> {
    pub(super) fn new(tree: &'db Tree) -> Visible<'db> {
        Visible {
            tree,
            others: Vec::new(),
            by_text: FxHashMap::default(),
            first: vec![None; tree.name_count()],
            further: FxHashMap::default(),
        }
    }

    pub(super) fn symbol(&mut self, text: &'db str) -> Symbol {
        if self.by_text.is_empty() {
            self.by_text.reserve(self.first.len() + 8);
            let own = (0..self.first.len() as u32).map(Symbol);
            self.by_text
                .extend(own.map(|symbol| (&self.tree[NameId::from_raw(symbol.0.into())], symbol)));
        }
        *self.by_text.entry(text).or_insert_with(|| {
            self.others.push(text);
            self.first.push(None);
            Symbol(self.first.len() as u32 - 1)
        })
    }

    pub(super) fn text(&self, symbol: Symbol) -> &'db str {
        match (symbol.0 as usize).checked_sub(self.tree.name_count()) {
            Some(other) => self.others[other],
            None => &self.tree[NameId::from_raw(symbol.0.into())],
        }
    }

    #[inline]
    pub(super) fn meaning(&mut self, key @ (namespace, symbol): Key) -> &mut Option<Slot> {
        match self.first[symbol.0 as usize].get_or_insert((namespace, None)) {
            (first, slot) if *first == namespace => slot,
            _ => self.further.entry(key).or_default(),
        }
    }
}
