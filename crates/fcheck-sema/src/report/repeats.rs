//! A name that the host may provide is reported once in a file. Real scripts use such names all the
//! time, so the diagnostics for the later uses are not even built.

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::Report;
use crate::diagnostic::Diagnostic;

/// For uses that are visited in position order, and that all have one rule.
pub(super) struct Repeats<Key> {
    /// `None` where the first diagnostic may itself be dropped, which leaves the next to be shown.
    reported: Option<FxHashSet<Key>>,
}

impl<Key: Eq + std::hash::Hash> Repeats<Key> {
    pub(super) fn of(report: &Report<'_>) -> Repeats<Key> {
        let may_silence = || memmem::find(report.layout.text.as_bytes(), b"fcheck:").is_some();
        let keeps_first = !report.strict && report.damage.is_empty() && !may_silence();
        Repeats { reported: keeps_first.then(FxHashSet::default) }
    }

    pub(super) fn note(&mut self, key: Key, diagnostic: &Diagnostic) {
        // A fix gathers the edits of the later diagnostics.
        if let Some(reported) = &mut self.reported
            && diagnostic.host_name.is_some()
            && diagnostic.fix.is_none()
        {
            reported.insert(key);
        }
    }

    pub(super) fn are_dropped(&self, key: Key) -> bool {
        self.reported.as_ref().is_some_and(|reported| reported.contains(&key))
    }
}
