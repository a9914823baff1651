//! Which subjects a gap leaves not fully known.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::index::Place;
use super::lines::Lines;
use super::mount::Mount;
use super::reading::{Gap, Reason, Subject};
use super::vocabulary::Stake;
use crate::{Item, ItemKind};

#[derive(Default)]
pub(super) struct Gaps {
    /// The gap to show for each subject.
    first: BTreeMap<Subject, (Reason, Option<Place>)>,
    /// The subjects that have a name which is computed.
    pub(super) computed: FxHashSet<Subject>,
}

impl Gaps {
    pub(super) fn reason(&self, subject: &Subject) -> Option<Reason> {
        self.first.get(subject).map(|&(reason, _)| reason)
    }

    /// For a gap in a module other than the engine.
    pub(super) fn open_module(
        &mut self,
        stake: Stake,
        mount: &Mount,
        reason: Reason,
        place: Place,
    ) {
        let place = Some(place);
        if mount.path.is_empty() && !mount.is_unnamed {
            if matches!(stake, Stake::Functions | Stake::Everything) {
                self.add(Subject::Functions, reason, place);
            }
            if matches!(stake, Stake::Variables | Stake::Everything) {
                self.add(Subject::Variables, reason, place);
            }
            return;
        }
        if !mount.is_unnamed {
            self.add(Subject::Module(mount.path.clone()), reason, place);
        }
        // Some of what is missing may be global, such as a getter. Nothing of a script is.
        if stake == Stake::Everything && reason != Reason::Script {
            self.add(Subject::Functions, reason, place);
        }
    }

    pub(super) fn open(&mut self, stake: Stake, reason: Reason, place: Option<Place>) {
        let subjects = match stake {
            Stake::Nothing => Vec::new(),
            Stake::Functions => vec![Subject::Functions],
            Stake::Variables | Stake::MaybeVariables => vec![Subject::Variables],
            Stake::ModuleNames => vec![Subject::ModuleNames],
            Stake::Imports => vec![Subject::Imports],
            Stake::Calls => vec![Subject::Calls],
            // The empty path stands for each module, until all are known.
            Stake::Everything | Stake::MaybeEverything => vec![
                Subject::Functions,
                Subject::Variables,
                Subject::ModuleNames,
                Subject::Module(Vec::new()),
                Subject::Imports,
                Subject::Calls,
            ],
        };
        for subject in subjects {
            self.add(subject, reason, place);
        }
    }

    fn add(&mut self, subject: Subject, reason: Reason, place: Option<Place>) {
        if matches!(reason, Reason::ComputedName | Reason::Callback) {
            self.computed.insert(subject.clone());
        }
        let order = |(reason, place): &(Reason, Option<Place>)| {
            (*reason, place.map(|it| (it.source, it.range.start())))
        };
        let known = self.first.entry(subject).or_insert((reason, place));
        *known = std::cmp::min_by_key(*known, (reason, place), order);
    }

    pub(super) fn finish(mut self, items: &[Item], lines: &mut Lines<'_>) -> Vec<Gap> {
        if let Some(gap) = self.first.remove(&Subject::Module(Vec::new())) {
            for module in items.iter().filter(|item| item.kind == ItemKind::Module) {
                self.first.entry(Subject::Module(module.module.clone())).or_insert(gap);
            }
        }
        let mut gaps = Vec::new();
        for (subject, (reason, place)) in self.first {
            gaps.push(Gap { subject, reason, location: place.map(|place| lines.locate(place)) });
        }
        gaps
    }
}
