//! Runs one property on one seed after another, on a thread that is watched for hangs.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use super::failure::Failure;
use super::generate::Target;
use super::panics;
use super::properties::Property;
use super::strategy::{Cases, Sample};
use super::tally::{Counts, Tally};

/// A case takes milliseconds.
const HANG: Duration = Duration::from_secs(60);
const MAX_SHRINK_STEPS: u32 = 20_000;
/// The engine recurses over a program, with large frames in a debug build.
const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The first case's. Each one after it takes the next number.
    pub(super) seed: u64,
    pub(super) cases: u64,
    pub(super) time: Duration,
    pub(super) max_failures: usize,
    /// Taken in turn.
    pub(super) targets: Vec<Target>,
}

impl Plan {
    fn case(&self, index: u64) -> (u64, Target) {
        (self.seed.wrapping_add(index), self.targets[index as usize % self.targets.len()])
    }
}

pub(super) fn run<P: Property>(plan: &Plan, progress: &ProgressBar) -> Tally {
    let tally = Arc::new(Mutex::new(Tally::default()));
    let (heartbeat, heartbeats) = mpsc::channel();
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn({
        let (plan, progress, tally) = (plan.clone(), progress.clone(), tally.clone());
        move || {
            panics::watch_this_thread();
            let start = Instant::now();
            for index in (0..plan.cases).take_while(|_| start.elapsed() < plan.time) {
                let (seed, target) = plan.case(index);
                let outcome = try_case::<P>(seed, target, &|| _ = heartbeat.send(()));
                let mut tally = tally.lock().expect("nothing panics with the tally");
                tally.programs += 1;
                tally.facts.merge(&outcome.facts);
                let constructs = tally.constructs.entry(target).or_default();
                outcome.constructs.into_iter().for_each(|construct| constructs.add(construct, 1));
                tally.failures.extend(outcome.failure.map(|it| markdown::<P>(&it, seed, target)));
                progress.inc(1);
                if tally.failures.len() >= plan.max_failures {
                    break;
                }
            }
        }
    });
    let worker = worker.expect("a thread can be started");
    let end = std::iter::repeat_with(|| heartbeats.recv_timeout(HANG)).find_map(Result::err);
    let mut tally = std::mem::take(&mut *tally.lock().expect("nothing panics with the tally"));
    let (seed, target) = plan.case(tally.programs as u64);
    if end == Some(RecvTimeoutError::Timeout) {
        // No thread can be stopped, so this one is left behind and its case is not shrunk.
        let (_, tree) = draw::<P>(seed, target);
        let message = format!("No verdict after {} seconds.", HANG.as_secs());
        let failure = Failure::new(message, &tree.current().case.project());
        tally.failures.push(markdown::<P>(&failure, seed, target));
    } else if worker.join().is_err() {
        // Here the panic is not silenced.
        draw::<P>(seed, target);
        panic!("the generator of `{}` failed on the seed {seed}", P::NAME);
    }
    tally
}

struct Outcome {
    facts: Counts,
    constructs: Vec<&'static str>,
    failure: Option<Failure>,
}

fn draw<P: Property>(seed: u64, target: Target) -> (TestRunner, impl ValueTree<Value = Sample<P>>) {
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(seed),
        max_shrink_iters: MAX_SHRINK_STEPS,
        failure_persistence: None,
        ..Config::default()
    });
    let tree = Cases::<P>::of(target).new_tree(&mut runner).expect("no case is rejected");
    (runner, tree)
}

fn try_case<P: Property>(seed: u64, target: Target, heartbeat: &dyn Fn()) -> Outcome {
    let (mut runner, tree) = draw::<P>(seed, target);
    let Sample { case, constructs } = tree.current();
    let mut facts = Counts::default();
    heartbeat();
    let failure = judge(&case, &mut facts).err().map(|unshrunk| {
        let shrunk = runner.run_one(tree, |sample| {
            heartbeat();
            let verdict = judge(&sample.case, &mut Counts::default());
            verdict.map_err(|failure| TestCaseError::fail(failure.message))
        });
        // A race between threads may not happen again.
        match shrunk {
            Err(TestError::Fail(_, sample)) => {
                judge(&sample.case, &mut Counts::default()).err().unwrap_or(unshrunk)
            }
            _ => unshrunk,
        }
    });
    Outcome { facts, constructs, failure }
}

/// A panic breaks every property, even if fcheck catches it.
fn judge<P: Property>(case: &P, facts: &mut Counts) -> Result<(), Failure> {
    let verdict = catch_unwind(AssertUnwindSafe(|| case.check(facts)));
    match (panics::take(), verdict) {
        (None, Ok(verdict)) => verdict,
        (Some(panic), Ok(Err(mut failure))) => {
            failure.message = format!("{}: {panic}", failure.message);
            Err(failure)
        }
        (panic, _) => Err(Failure::new(panic.unwrap_or("A panic.".to_owned()), &case.project())),
    }
}

fn markdown<P: Property>(failure: &Failure, seed: u64, target: Target) -> String {
    let (property, language) = (P::NAME, target.name());
    failure.markdown(
        &format!("The property `{property}` fails on the seed {seed}"),
        &format!(
            "cargo xtask fuzz --property {property} --language {language} --seed {seed} --cases 1"
        ),
    )
}
