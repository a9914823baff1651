//! Spelling suggestions.

use std::cell::{Cell, OnceCell};

/// Each search reads every known name, so a file with thousands of unknown ones gets this many.
const MAX_SEARCHES: usize = 500;
/// How many names all searches for one file may read, so that a huge file gets fewer.
const MAX_NAMES_READ: usize = 2_000_000;
/// A search also passes over the file's names that are out of scope: about one in this many bytes.
const BYTES_PER_NAME: usize = 16;

/// Where a name comes from. Of two that are equally near, the author more likely meant the earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Script,
    Host,
    Library,
}

impl Origin {
    pub(crate) fn of<'a>(
        self,
        names: impl Iterator<Item = &'a str>,
    ) -> impl Iterator<Item = (Origin, &'a str)> {
        names.map(move |name| (self, name))
    }
}

pub(crate) struct Speller<'db> {
    budget: Cell<usize>,
    /// What a search costs before it has read a name.
    base_cost: usize,
    /// Every unknown function is compared with these, so their letters are looked at only once.
    functions: OnceCell<Vec<Candidate<'db>>>,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    origin: Origin,
    name: &'a str,
    letters: u32,
}

impl<'a> From<(Origin, &'a str)> for Candidate<'a> {
    fn from((origin, name): (Origin, &'a str)) -> Candidate<'a> {
        Candidate { origin, name, letters: letter_set(name) }
    }
}

impl<'db> Speller<'db> {
    pub(crate) fn for_file(bytes: usize) -> Speller<'db> {
        let base_cost = (bytes / BYTES_PER_NAME).max(MAX_NAMES_READ / MAX_SEARCHES);
        Speller { budget: Cell::new(MAX_NAMES_READ), base_cost, functions: OnceCell::new() }
    }

    /// The known name that `name` is most likely a slip for.
    pub(crate) fn closest<'a, I: Iterator<Item = &'a str>>(
        &self,
        name: &str,
        known: impl FnOnce() -> I,
    ) -> Option<&'a str> {
        self.closest_from(name, || Origin::Script.of(known()))
    }

    /// The same, among names of several origins.
    pub(crate) fn closest_from<'a, I: Iterator<Item = (Origin, &'a str)>>(
        &self,
        name: &str,
        known: impl FnOnce() -> I,
    ) -> Option<&'a str> {
        self.search(name, || known().map(Candidate::from), |_, _| true)
    }

    /// The same, among the functions that fit a call. `all` must list the same ones each time.
    pub(crate) fn closest_function<I: Iterator<Item = (Origin, &'db str)>>(
        &self,
        name: &str,
        all: impl FnOnce() -> I,
        fits: impl Fn(Origin, &str) -> bool,
    ) -> Option<&'db str> {
        let functions = || self.functions.get_or_init(|| all().map(Candidate::from).collect());
        self.search(name, || functions().iter().copied(), fits)
    }

    fn search<'a, I: Iterator<Item = Candidate<'a>>>(
        &self,
        name: &str,
        known: impl FnOnce() -> I,
        fits: impl Fn(Origin, &str) -> bool,
    ) -> Option<&'a str> {
        if self.budget.get() == 0 {
            return None;
        }
        // Short names are all near each other, and a wrong guess is worse than none.
        let allowed = match name.len() {
            0..=3 => 0,
            4..=9 => 1,
            _ => 2,
        };
        let letters = letter_set(name);
        let counts = letter_counts(name);
        let mut cost = self.base_cost;
        let mut near = Vec::new();
        for other in known() {
            cost += 1;
            // An edit changes at most two counts, which rules out most names before the dear test.
            let may_be_near = other.name.len().abs_diff(name.len()) <= 3
                && (other.letters ^ letters).count_ones() as usize <= 2 * allowed
                && difference(&letter_counts(other.name), &counts) <= 2 * allowed;
            if may_be_near && other.name != name && fits(other.origin, other.name) {
                let distance = strsim::osa_distance(&folded(name), &folded(other.name));
                near.push((distance, other.origin, other.name));
            }
        }
        self.budget.set(self.budget.get().saturating_sub(cost));
        let (distance, _, closest) = near.into_iter().min()?;
        (distance <= allowed).then_some(closest)
    }
}

fn difference(first: &[u8; 32], second: &[u8; 32]) -> usize {
    first.iter().zip(second).map(|(a, b)| usize::from(a.abs_diff(*b))).sum()
}

/// `toUpper` and `to_upper` count as the same spelling.
fn folded(name: &str) -> String {
    let mut folded = name.to_ascii_lowercase();
    folded.retain(|letter| letter != '_');
    folded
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
    for class in name.bytes().map(class_of) {
        counts[class] = counts[class].saturating_add(1);
    }
    counts[class_of(b'_')] = 0;
    counts
}

/// Rhai's name for what other languages call `name`.
pub(crate) fn rhai_name_for(name: &str) -> Option<&'static str> {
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
