//! What must hold of every program. Each property is the type of its cases.

mod affected;
mod bytes;
mod calls;
mod cutting;
mod decoration;
mod detection;
mod incremental;
mod locality;
mod rename;
mod requests;
mod rust_host;
mod soundness;
mod spelling;
mod syntax;

use std::fmt::Debug;

use indicatif::ProgressBar;

use super::choices::Choices;
use super::failure::Failure;
use super::generate::Target;
use super::project::Project;
use super::runner::{self, Plan};
use super::tally::{Counts, Tally};

pub(super) trait Property: Clone + Debug + 'static {
    const NAME: &str;
    const TARGETS: &[Target] = &Target::ALL;

    fn generate(choices: &mut Choices, target: Target) -> Self;

    /// `facts` counts how much there was to judge.
    fn check(&self, facts: &mut Counts) -> Result<(), Failure>;

    /// What to show if the check panics or hangs.
    fn project(&self) -> Project;

    /// The case with some of its text cut out, where the property holds of any text. `None` if
    /// there are no more ways.
    fn reduction(&self, _index: usize) -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) targets: &'static [Target],
    pub(super) run: fn(&Plan, &ProgressBar) -> Tally,
}

pub(super) const ALL: [Entry; 14] = [
    entry::<incremental::Incremental>(),
    entry::<affected::Affected>(),
    entry::<cutting::Cutting>(),
    entry::<locality::Locality>(),
    entry::<syntax::Syntax>(),
    entry::<soundness::Soundness>(),
    entry::<detection::Detection>(),
    entry::<spelling::Respelt>(),
    entry::<decoration::Decoration>(),
    entry::<calls::Calls>(),
    entry::<rename::Rename>(),
    entry::<bytes::Bytes>(),
    entry::<requests::Requests>(),
    entry::<rust_host::RustHost>(),
];

const fn entry<P: Property>() -> Entry {
    Entry { name: P::NAME, targets: P::TARGETS, run: runner::run::<P> }
}
