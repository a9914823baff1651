//! The last steps of a report: which diagnostics are shown, and as what.

use std::collections::hash_map::Entry;

use fcheck_syntax::Language;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Severity};
use crate::policy::Policy;

/// Keeps the first warning about each name that the host may provide. Its fix then mends all uses.
pub(crate) fn once_for_each_name(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut kept: Vec<Diagnostic> = Vec::with_capacity(diagnostics.len());
    let mut firsts: FxHashMap<_, usize> = FxHashMap::default();
    for diagnostic in diagnostics {
        match diagnostic.host_name.clone().map(|name| firsts.entry((diagnostic.rule, name))) {
            Some(Entry::Occupied(first)) => {
                if let (Some(all), Some(fix)) = (&mut kept[*first.get()].fix, diagnostic.fix)
                    && (&all.title, all.is_safe) == (&fix.title, fix.is_safe)
                {
                    all.edits.extend(fix.edits);
                }
                continue;
            }
            Some(Entry::Vacant(first)) => {
                first.insert(kept.len());
            }
            None => {}
        }
        kept.push(diagnostic);
    }
    kept
}

pub(crate) fn apply(
    policy: &Policy,
    language: Language,
    mut diagnostics: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    diagnostics.retain_mut(|diagnostic| {
        let Some(&(_, level)) = policy.levels.iter().rfind(|level| level.0 == diagnostic.rule)
        else {
            return !diagnostic.rule.off_for.contains(&language);
        };
        diagnostic.severity = level.unwrap_or(diagnostic.severity);
        if diagnostic.severity == Severity::Error {
            // An error is never folded away.
            diagnostic.host_name = None;
        }
        level.is_some()
    });
    diagnostics
}
