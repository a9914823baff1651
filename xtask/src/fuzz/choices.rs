//! The decisions from which a test case is built.
//!
//! A generator never sees a random number: it asks [`Choices`], which either rolls dice or replays
//! a record. Any record builds a well-formed case, and the choice 0 is always the plainest. So a
//! case shrinks by editing its record, and no generator has shrinking code of its own.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;
use std::vec;

/// What was decided for one construct. The record is a tree, so that taking out one statement
/// leaves the choices of all others in place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Record {
    pub(super) kind: &'static str,
    /// Its parts are the items of a list, and their number is the list's length.
    pub(super) is_list: bool,
    pub(super) picks: Vec<u32>,
    pub(super) parts: Vec<Record>,
}

/// A record that is being made, with what is left of the one that is replayed.
#[derive(Default)]
struct Frame {
    made: Record,
    picks: vec::IntoIter<u32>,
    parts: vec::IntoIter<Record>,
}

impl Frame {
    fn new(kind: &'static str, replayed: Record) -> Frame {
        Frame {
            made: Record { kind, ..Record::default() },
            picks: replayed.picks.into_iter(),
            parts: replayed.parts.into_iter(),
        }
    }
}

pub(super) struct Choices {
    /// `None` when replaying.
    dice: Option<fastrand::Rng>,
    frame: Frame,
    /// How many more parts may open before nothing grows any further.
    room: usize,
    constructs: Vec<&'static str>,
}

impl Choices {
    pub(super) fn random(seed: u64) -> Choices {
        Choices { dice: Some(fastrand::Rng::with_seed(seed)), ..Choices::replay(Record::default()) }
    }

    pub(super) fn replay(record: Record) -> Choices {
        Choices { dice: None, frame: Frame::new("", record), room: 0, constructs: Vec::new() }
    }

    /// What was decided, and the constructs that were counted.
    pub(super) fn finish(self) -> (Record, Vec<&'static str>) {
        (self.frame.made, self.constructs)
    }

    /// Notes a construct for the closing report.
    pub(super) fn count(&mut self, construct: &'static str) {
        self.constructs.push(construct);
    }

    /// Builds something whose constructs do not count.
    pub(super) fn uncounted<T>(&mut self, build: impl FnOnce(&mut Choices) -> T) -> T {
        let counted = self.constructs.len();
        let built = build(self);
        self.constructs.truncate(counted);
        built
    }

    fn decide(&mut self, roll: impl FnOnce(&mut fastrand::Rng) -> u32) -> u32 {
        match &mut self.dice {
            Some(dice) => roll(dice),
            None => self.frame.picks.next().unwrap_or(0),
        }
    }

    fn keep(&mut self, pick: usize) -> usize {
        self.frame.made.picks.push(pick as u32);
        pick
    }

    /// `bound` must not be 0.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        let pick = self.decide(|dice| dice.u32(..bound as u32));
        self.keep((pick as usize).min(bound - 1))
    }

    pub(super) fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub(super) fn chance(&mut self, percent: u32) -> bool {
        let pick = self.decide(|dice| (dice.u32(..100) < percent).into());
        self.keep((pick != 0).into()) != 0
    }

    /// Lets about this many more parts be made before [`Choices::grows`] says no.
    pub(super) fn make_room(&mut self, parts: usize) {
        self.room = parts;
    }

    /// A chance to nest deeper.
    pub(super) fn grows(&mut self, percent: u32) -> bool {
        self.chance(if self.room > 0 { percent } else { 0 })
    }

    /// A row by its weight. Rows of weight 0 do not apply here; one at least must.
    pub(super) fn weighted<'r, T>(&mut self, rows: &'r [T], weight: impl Fn(&T) -> u32) -> &'r T {
        let pick = self.decide(|dice| {
            let mut left = dice.u32(..rows.iter().map(&weight).sum::<u32>());
            let passes = |row: &&T| left.checked_sub(weight(row)).map(|rest| left = rest).is_some();
            rows.iter().take_while(passes).count() as u32
        });
        let applies = |&index: &usize| rows.get(index).is_some_and(|row| weight(row) > 0);
        let index = [pick as usize].into_iter().chain(0..rows.len()).find(applies);
        &rows[self.keep(index.expect("no row applies"))]
    }

    /// A candidate that is remembered by its name, so that it stays chosen while others go.
    pub(super) fn named<T, N: Hash>(
        &mut self,
        candidates: impl IntoIterator<Item = T>,
        name: impl Fn(&T) -> N,
    ) -> Option<T> {
        let key = |candidate: &T| {
            let mut hasher = DefaultHasher::new();
            name(candidate).hash(&mut hasher);
            hasher.finish() as u32
        };
        let mut candidates: Vec<T> = candidates.into_iter().collect();
        let index = match &mut self.dice {
            Some(dice) => dice.usize(..candidates.len().max(1)),
            None => {
                let wanted = self.frame.picks.next();
                candidates.iter().position(|found| Some(key(found)) == wanted).unwrap_or(0)
            }
        };
        let chosen = (index < candidates.len()).then(|| candidates.swap_remove(index));
        self.keep(chosen.as_ref().map_or(0, key) as usize);
        chosen
    }
}

/// Whatever builds a case from choices.
pub(super) trait Builder: Sized {
    fn choices(&mut self) -> &mut Choices;

    /// Builds something that shrinks by itself, and may give way to a part of its kind within it.
    fn part<T>(&mut self, kind: &'static str, build: impl FnOnce(&mut Self) -> T) -> T {
        let choices = self.choices();
        choices.room = choices.room.saturating_sub(1);
        let replayed = choices.frame.parts.next().unwrap_or_default();
        let outer = std::mem::replace(&mut choices.frame, Frame::new(kind, replayed));
        let built = build(self);
        let frame = &mut self.choices().frame;
        let inner = std::mem::replace(frame, outer);
        frame.made.parts.push(inner.made);
        built
    }

    /// Builds parts, any of which may be taken out.
    fn list<T>(
        &mut self,
        kind: &'static str,
        length: RangeInclusive<usize>,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        self.part("list", |this| {
            let choices = this.choices();
            choices.frame.made.is_list = true;
            let length = match &mut choices.dice {
                Some(dice) => dice.usize(length),
                None => choices.frame.parts.len().clamp(*length.start(), *length.end()),
            };
            (0..length).map(|_| this.part(kind, &mut item)).collect()
        })
    }
}

impl Builder for Choices {
    fn choices(&mut self) -> &mut Choices {
        self
    }
}
