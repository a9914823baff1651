//! The proptest strategy that builds a case from [`Choices`], and how such a case shrinks.

use proptest::prelude::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::choices::{Choices, Record};
use super::generate::Target;
use super::properties::Property;

/// The cases of a property in one language.
#[derive(Debug)]
pub(super) struct Cases<P>(Target, std::marker::PhantomData<P>);

#[derive(Clone, Debug)]
pub(super) struct Sample<P> {
    pub(super) case: P,
    pub(super) constructs: Vec<&'static str>,
}

impl<P> Cases<P> {
    pub(super) fn of(target: Target) -> Cases<P> {
        Cases(target, std::marker::PhantomData)
    }
}

impl<P: Property> Strategy for Cases<P> {
    type Tree = Shrinker<P>;
    type Value = Sample<P>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = any::<u64>().new_tree(runner)?.current();
        let best = Built::new(self.0, Choices::random(seed));
        Ok(Shrinker { target: self.0, best, trial: None, next: Step::FIRST, has_shrunk: false })
    }
}

struct Built<P> {
    record: Record,
    sample: Sample<P>,
}

impl<P: Property> Built<P> {
    fn new(target: Target, mut choices: Choices) -> Built<P> {
        let case = P::generate(&mut choices, target);
        let (record, constructs) = choices.finish();
        Built { record, sample: Sample { case, constructs } }
    }
}

/// The attempt to make next.
#[derive(Clone, Copy)]
enum Step {
    /// One of the ways to simplify a part of the record. Parts are numbered in preorder.
    Record { part: usize, way: usize },
    /// One of the case's own reductions, which come once the record is as small as it gets.
    Text(usize),
}

impl Step {
    const FIRST: Step = Step::Record { part: 0, way: 0 };
}

/// Tries one small change after another, and goes round again while any of them still fails.
pub(super) struct Shrinker<P> {
    target: Target,
    /// The smallest case that is known to fail.
    best: Built<P>,
    /// The case that is being tried, and the step that made it.
    trial: Option<(Built<P>, Step)>,
    next: Step,
    /// In this round.
    has_shrunk: bool,
}

impl<P: Property> ValueTree for Shrinker<P> {
    type Value = Sample<P>;

    fn current(&self) -> Sample<P> {
        self.trial.as_ref().map_or(&self.best, |(built, _)| built).sample.clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some((failing, step)) = self.trial.take() {
            // Something else has moved into the place of what was taken out.
            (self.best, self.next, self.has_shrunk) = (failing, step, true);
        }
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.trial = self.next_trial();
        self.trial.is_some()
    }
}

impl<P: Property> Shrinker<P> {
    fn next_trial(&mut self) -> Option<(Built<P>, Step)> {
        loop {
            let step = self.next;
            match step {
                Step::Record { part, way } => {
                    let mut record = self.best.record.clone();
                    let Some(edited) = nth_part(&mut record, &mut { part }) else {
                        let goes_round = std::mem::take(&mut self.has_shrunk);
                        self.next = if goes_round { Step::FIRST } else { Step::Text(0) };
                        continue;
                    };
                    let Some(simpler) = simplifications(edited).nth(way) else {
                        self.next = Step::Record { part: part + 1, way: 0 };
                        continue;
                    };
                    *edited = simpler;
                    self.next = Step::Record { part, way: way + 1 };
                    let built = Built::new(self.target, Choices::replay(record));
                    if weight(&built.record) < weight(&self.best.record) {
                        return Some((built, step));
                    }
                }
                Step::Text(index) => match self.best.sample.case.reduction(index) {
                    Some(case) => {
                        self.next = Step::Text(index + 1);
                        let sample = Sample { case, constructs: Vec::new() };
                        return Some((Built { record: Record::default(), sample }, step));
                    }
                    None if std::mem::take(&mut self.has_shrunk) => self.next = Step::Text(0),
                    None => return None,
                },
            }
        }
    }
}

fn nth_part<'r>(record: &'r mut Record, left: &mut usize) -> Option<&'r mut Record> {
    if *left == 0 {
        return Some(record);
    }
    *left -= 1;
    record.parts.iter_mut().find_map(|part| nth_part(part, left))
}

/// What a part could be instead, the boldest first.
fn simplifications(record: &Record) -> impl Iterator<Item = Record> {
    let edited = move |edit: &dyn Fn(&mut Record)| {
        let mut copy = record.clone();
        edit(&mut copy);
        copy
    };
    let items = if record.is_list { 0..record.parts.len() } else { 0..0 };
    let without_item = items.clone().map(move |at| edited(&|list| _ = list.parts.remove(at)));
    // A statement gives way to the statements in its block.
    let unwrapped = items.flat_map(move |at| {
        let item = &record.parts[at];
        let holds_its_like = |inner: &Record| {
            inner.is_list && inner.parts.first().is_some_and(|first| first.kind == item.kind)
        };
        outermost(item, &holds_its_like)
            .into_iter()
            .map(move |inner| edited(&|list| _ = list.parts.splice(at..=at, inner.parts.clone())))
    });
    let inner = outermost(record, &|inner| !record.is_list && inner.kind == record.kind);
    let zeroed = (0..record.picks.len())
        .filter(|&at| record.picks[at] != 0)
        .map(move |at| edited(&|part| part.picks[at] = 0));
    let bold = [Record::default()].into_iter().chain(without_item).chain(unwrapped);
    bold.chain(inner.into_iter().cloned()).chain(zeroed)
}

/// The wanted parts within a record that lie in no other wanted one.
fn outermost<'r>(record: &'r Record, is_wanted: &dyn Fn(&Record) -> bool) -> Vec<&'r Record> {
    let within = |part| if is_wanted(part) { vec![part] } else { outermost(part, is_wanted) };
    record.parts.iter().flat_map(within).collect()
}

/// Every accepted change lowers this, so shrinking ends.
fn weight(record: &Record) -> usize {
    let own = 1 + record.picks.iter().filter(|&&pick| pick != 0).count();
    own + record.parts.iter().map(weight).sum::<usize>()
}
