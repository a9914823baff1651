//! Adds the items that macros declare.

use std::sync::Arc;

use la_arena::ArenaMap;

use super::{Index, ItemId, Source, SourceId};
use crate::rust::file::RustFile;
use crate::rust::syntax::outline::ItemKind;
use crate::rust::syntax::{expand, package, paste};

/// For all expansions together, since a macro may call itself without end.
const MAX_EXPANDED_BYTES: usize = 4 << 20;

/// What trying an expansion counts for, whatever it gives.
const BYTES_FOR_EACH_CALL: usize = 1024;

/// How many times an expansion may call a macro whose expansion calls another.
const MAX_DEPTH: usize = 64;

impl Index {
    pub(super) fn expand_macro_calls(&mut self) {
        let mut budget = MAX_EXPANDED_BYTES;
        // Expansions join the sources, and get their turn.
        for raw in 0.. {
            if raw as usize == self.sources.len() {
                break;
            }
            let source = SourceId::from_raw(la_arena::RawIdx::from_u32(raw));
            if self.sources[source].depth == MAX_DEPTH {
                continue;
            }
            let file = self.sources[source].file.clone();
            for (local, item) in file.outline.items.iter() {
                let call = ItemId { source, local };
                if item.kind != ItemKind::MacroCall
                    || item.is_test
                    || !self.is_worth_expanding(call)
                {
                    continue;
                }
                let text = self.expansion(call);
                let cost = BYTES_FOR_EACH_CALL + text.as_ref().map_or(0, String::len);
                let Some(rest) = budget.checked_sub(cost) else { return };
                budget = rest;
                if let Some(text) = text {
                    self.add_expansion(call, &text);
                }
            }
        }
    }

    fn is_worth_expanding(&self, call: ItemId) -> bool {
        let definition = self.macro_named(call, &self.item(call).name);
        self.is_near_rhai(call.source) || definition.is_some_and(|it| self.is_near_rhai(it.source))
    }

    fn expansion(&self, call: ItemId) -> Option<String> {
        let item = self.item(call);
        let arguments = &self.file(call).text[item.body?];
        let items = match (self.macro_named(call, &item.name), item.name.as_str()) {
            (Some(rules), _) => expand::expand(self.macro_rules(rules), arguments)?,
            (None, "def_package") => package::expand(arguments)?,
            (None, "paste") => paste::expand(arguments),
            (None, _) => return None,
        };
        let Some(owner) = self.owner(call) else { return Some(items) };
        let owner = self.item(owner);
        let header = &self.file(call).text[owner.range.start().into()..owner.body?.start().into()];
        Some(format!("{header} {{ {items} }}"))
    }

    fn add_expansion(&mut self, call: ItemId, text: &str) {
        let caller = &self.sources[call.source];
        let module = caller.modules[call.local];
        let source = Source {
            file: Arc::new(RustFile::scan(text.into())),
            path: caller.path.clone(),
            expanded_from: Some(self.place_of_name(call)),
            depth: caller.depth + 1,
            crate_root: caller.crate_root,
            modules: ArenaMap::default(),
        };
        self.add(source, module);
        self.expanded.insert(call);
    }

    /// The `macro_rules!` that a call in this item means: the nearest of that name.
    pub(crate) fn macro_named(&self, from: ItemId, name: &str) -> Option<ItemId> {
        let here = self.place(from.source, self.item(from).range);
        let distance = |&id: &ItemId| {
            let start = self.item(id).range.start();
            (
                self.parent(id) != Some(from),
                id.source != here.source,
                self.sources[id.source].crate_root != self.sources[from.source].crate_root,
                start > here.range.end(),
                u32::from(start).abs_diff(here.range.start().into()),
            )
        };
        let candidates = self.free.get(name)?.iter().copied();
        candidates.filter(|&id| self.item(id).kind == ItemKind::MacroRules).min_by_key(distance)
    }

    /// What stands between the braces of a `macro_rules!`.
    pub(crate) fn macro_rules(&self, id: ItemId) -> &str {
        self.item(id).body.map_or("", |body| &self.file(id).text[body])
    }
}
