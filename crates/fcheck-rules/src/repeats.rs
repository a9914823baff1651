//! A name that the host may provide is reported once in a file. Real scripts use such names all the
//! time, so the diagnostics for the later uses are not even built.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::diagnostic::Diagnostic;

/// For uses that are visited in position order, and that all have one rule.
pub(crate) struct Repeats<Key> {
    /// `None` where the first diagnostic may itself be dropped, which leaves the next to be shown.
    reported: Option<FxHashSet<Key>>,
}

impl<Key: Eq + Hash> Repeats<Key> {
    pub(crate) fn of(cx: &Context<'_>) -> Repeats<Key> {
        let keeps_first = !cx.is_strict && cx.syntax_errors.is_empty() && !cx.has_suppressions;
        Repeats { reported: keeps_first.then(FxHashSet::default) }
    }

    pub(crate) fn note(&mut self, key: Key, diagnostic: &Diagnostic) {
        // A fix gathers the edits of the later diagnostics.
        if let Some(reported) = &mut self.reported
            && diagnostic.host_name.is_some()
            && diagnostic.fix.is_none()
        {
            reported.insert(key);
        }
    }

    pub(crate) fn are_dropped(&self, key: Key) -> bool {
        self.reported.as_ref().is_some_and(|reported| reported.contains(&key))
    }
}
