//! What a run has seen, so that a generator which makes only trivia shows.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::generate::Target;

const LINE_WIDTH: usize = 100;

/// How often each of some things occurred.
#[derive(Debug, Default)]
pub(super) struct Counts(BTreeMap<&'static str, usize>);

impl Counts {
    pub(super) fn add(&mut self, what: &'static str, count: usize) {
        *self.0.entry(what).or_default() += count;
    }

    pub(super) fn note(&mut self, what: &'static str, holds: bool) {
        self.add(what, holds.into());
    }

    pub(super) fn merge(&mut self, other: &Counts) {
        other.0.iter().for_each(|(what, &count)| self.add(what, count));
    }

    #[cfg(test)]
    pub(super) fn of(&self, what: &str) -> usize {
        self.0.get(what).copied().unwrap_or(0)
    }
}

impl Display for Counts {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut column = LINE_WIDTH;
        for (index, (what, count)) in self.0.iter().enumerate() {
            let entry =
                format!("{what} {count}{}", if index + 1 < self.0.len() { "," } else { "" });
            if column + entry.len() >= LINE_WIDTH {
                f.write_str("\n   ")?;
                column = 3;
            }
            write!(f, " {entry}")?;
            column += 1 + entry.len();
        }
        Ok(())
    }
}

#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) programs: usize,
    /// What the property itself counts.
    pub(super) facts: Counts,
    pub(super) constructs: BTreeMap<Target, Counts>,
    /// Each one as a Markdown case.
    pub(super) failures: Vec<String>,
}
