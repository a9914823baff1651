//! The names that a host may provide, though no registration of them was followed.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::index::Index;
use super::reading::{Api, Subject};

/// `computed` are the subjects for which the host computes a name. Any of its strings may be that
/// name.
pub(super) fn add_possible(index: &Index, computed: &FxHashSet<Subject>, api: &mut Api) {
    let mut declared: Vec<SmolStr> = Vec::new();
    let mut strings: FxHashSet<SmolStr> = FxHashSet::default();
    for (id, source) in index.sources.iter() {
        let words = &source.file.outline.words;
        declared.extend(words.test_names.iter().cloned());
        if index.is_near_rhai(id) {
            declared.extend(words.script_names.iter().cloned());
        }
        if computed.iter().any(|subject| *subject != Subject::Calls) {
            strings.extend(words.strings.iter().map(|&range| source.file.string_at(range)));
        }
    }
    for file in &index.test_files {
        let words = &file.outline.words;
        declared.extend(words.test_names.iter().cloned());
        declared.extend(words.first_strings().map(|range| file.string_at(range)));
    }
    let in_module = computed.iter().any(|subject| matches!(subject, Subject::Module(_)));
    let kinds = [
        (Subject::Functions, &mut api.possible_functions),
        (Subject::Variables, &mut api.possible_variables),
    ];
    for (subject, names) in kinds {
        names.extend(declared.iter().cloned());
        if in_module || computed.contains(&subject) {
            names.extend(strings.iter().cloned());
        }
    }
}
