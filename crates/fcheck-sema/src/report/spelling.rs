//! Spelling suggestions.

use std::cell::Cell;

/// Each search reads every known name, so a file with thousands of unknown ones gets this many.
const MAX_SEARCHES: usize = 500;
/// How many names all searches for one file may read, so that a huge file gets fewer.
const MAX_NAMES_READ: usize = 2_000_000;
/// A search also passes over the file's names that are out of scope: about one in this many bytes.
const BYTES_PER_NAME: usize = 16;

/// Where a name comes from. Of two that are equally near, the author more likely meant the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Script,
    Host,
    Library,
}

impl Origin {
    pub(super) fn of<'a>(
        self,
        names: impl Iterator<Item = &'a str>,
    ) -> impl Iterator<Item = (Origin, &'a str)> {
        names.map(move |name| (self, name))
    }
}

pub(super) struct Speller {
    budget: Cell<usize>,
    /// What a search costs before it has read a name.
    base_cost: usize,
}

impl Speller {
    pub(super) fn for_file(bytes: usize) -> Speller {
        let base_cost = (bytes / BYTES_PER_NAME).max(MAX_NAMES_READ / MAX_SEARCHES);
        Speller { budget: Cell::new(MAX_NAMES_READ), base_cost }
    }

    fn spend(&self, cost: usize) {
        self.budget.set(self.budget.get().saturating_sub(cost));
    }

    /// The known name that `name` is most likely a slip for.
    pub(super) fn closest<'a, I: Iterator<Item = &'a str>>(
        &self,
        name: &str,
        known: impl FnOnce() -> I,
    ) -> Option<&'a str> {
        self.closest_from(name, || known().map(|known| (Origin::Script, known)))
    }

    /// The same, among names of several origins.
    pub(super) fn closest_from<'a, I: Iterator<Item = (Origin, &'a str)>>(
        &self,
        name: &str,
        known: impl FnOnce() -> I,
    ) -> Option<&'a str> {
        if self.budget.get() == 0 {
            return None;
        }
        self.spend(self.base_cost);
        // Short names are all near each other, and a wrong guess is worse than none.
        let allowed = match name.len() {
            0..=3 => 0,
            4..=9 => 1,
            _ => 2,
        };
        let (wanted, letters, counts) = (folded(name), letter_set(name), letter_counts(name));
        // An edit changes at most two counts, which rules out most names before the dear test.
        let near = known().inspect(|_| self.spend(1)).filter(|&(_, other)| {
            other.len().abs_diff(name.len()) <= 3
                && (letter_set(other) ^ letters).count_ones() as usize <= 2 * allowed
                && letter_counts(other)
                    .iter()
                    .zip(counts)
                    .map(|(a, b)| usize::from(a.abs_diff(b)))
                    .sum::<usize>()
                    <= 2 * allowed
                && other != name
        });
        let distances = near.map(|other| (strsim::osa_distance(&wanted, &folded(other.1)), other));
        distances.filter(|&(distance, _)| distance <= allowed).min().map(|(_, other)| other.1)
    }
}

/// `toUpper` and `to_upper` count as the same spelling.
fn folded(name: &str) -> String {
    name.chars().filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()).collect()
}

/// One of 32 classes, which is the same for both cases of a letter.
fn class_of(byte: u8) -> usize {
    usize::from(byte % 32)
}

fn letter_set(name: &str) -> u32 {
    name.bytes().fold(0, |set, byte| set | 1 << class_of(byte)) & !(1 << class_of(b'_'))
}

fn letter_counts(name: &str) -> [u8; 32] {
    let mut counts = [0_u8; 32];
    name.bytes().for_each(|byte| counts[class_of(byte)] = counts[class_of(byte)].saturating_add(1));
    counts[class_of(b'_')] = 0;
    counts
}

/// Rhai's name for what other languages call `name`.
pub(super) fn rhai_name_for(name: &str) -> Option<&'static str> {
    Some(match folded(name).as_str() {
        "length" | "lenght" | "size" | "count" => "len",
        "println" | "printf" | "puts" => "print",
        "tolowercase" | "lower" => "to_lower",
        "touppercase" | "upper" => "to_upper",
        "substring" | "substr" => "sub_string",
        "includes" | "containskey" | "haskey" => "contains",
        "strip" => "trim",
        "ceil" => "ceiling",
        "every" => "all",
        "any" => "some",
        "fold" => "reduce",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        let closest = |name| {
            Speller::for_file(0)
                .closest(name, || ["scale", "to_upper", "total_amount", "abs"].into_iter())
        };
        assert_eq!(closest("scael"), Some("scale"));
        assert_eq!(closest("toUpper"), Some("to_upper"));
        assert_eq!(closest("totl_amont"), Some("total_amount"));
        assert_eq!(closest("abc"), None);
        assert_eq!(closest("shade"), None);
    }
}
