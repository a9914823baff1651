//! One slip that shows in several places, such as each use of a variable that was never declared.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use text_size::TextSize;

use crate::diagnostic::Diagnostic;

/// How many of the later places the first diagnostic points to.
const MAX_LABELS: usize = 4;

/// What the diagnostics of one slip have in common. Offsets are those of a declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slip<'db> {
    /// This function or top-level item uses a name that is not in scope.
    UnknownName(TextSize, &'db str),
    /// This function returns values, and declares no result.
    MissingResult(TextSize),
    /// This variable holds an optional or an error result, and is used as the value in it.
    NotUnwrapped(TextSize),
}

/// Keeps the first diagnostic of each slip. Its fix then mends all places.
pub(super) fn merged(mut all: Vec<(Slip<'_>, Diagnostic)>) -> Vec<Diagnostic> {
    all.sort_by_key(|(_, diagnostic)| diagnostic.primary.range.start());
    let mut kept: Vec<Diagnostic> = Vec::new();
    let mut firsts = FxHashMap::default();
    for (slip, diagnostic) in all {
        let index = match firsts.entry(slip) {
            Entry::Occupied(first) => *first.get(),
            Entry::Vacant(first) => {
                first.insert(kept.len());
                kept.push(diagnostic);
                continue;
            }
        };
        let first = &mut kept[index];
        if first.related.len() < MAX_LABELS {
            let mut label = diagnostic.primary;
            label.message = "also here".to_owned();
            first.related.push(label);
        }
        if let (Some(fix), Some(other)) = (&mut first.fix, diagnostic.fix)
            && fix.title == other.title
        {
            fix.edits.extend(other.edits);
        }
    }
    kept
}
