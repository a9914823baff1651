//! A small seeded run of each property. Each also asserts that it had something to judge.

use std::time::Duration;

use indicatif::ProgressBar;

use super::choices::Choices;
use super::failure::Failure;
use super::generate::{Mode, Size, Target};
use super::project::Project;
use super::properties::{self, Property};
use super::runner::{self, Plan};
use super::tally::Counts;

/// Returns what the property counted.
fn holds(name: &str, cases: u64) -> Counts {
    let property = properties::ALL.into_iter().find(|property| property.name == name).unwrap();
    let targets = property.targets.to_vec();
    let plan = Plan { seed: 1, cases, time: Duration::MAX, max_failures: 1, targets };
    let tally = (property.run)(&plan, &ProgressBar::hidden());
    assert!(tally.failures.is_empty(), "\n{}", tally.failures.concat());
    assert_eq!(tally.programs as u64, cases);
    tally.facts
}

#[test]
fn incremental_results_equal_fresh_ones() {
    let facts = holds("incremental", 45);
    assert!(facts.of("on several threads") > 5);
    assert!((20..facts.of("steps") - 20).contains(&facts.of("steps with a syntax error")));
}

#[test]
fn a_file_whose_report_changes_is_affected() {
    let facts = holds("affected", 45);
    assert!(facts.of("reports changed by an edit elsewhere") > 5);
    assert!(facts.of("files spared") > 50);
}

#[test]
fn no_answer_depends_on_how_a_file_is_cut() {
    let facts = holds("cutting", 30);
    assert!(facts.of("runs") > 100);
    assert!(facts.of("items of editor answers") > 5000);
}

#[test]
fn an_edit_that_keeps_a_summary_stays_in_its_block() {
    let facts = holds("locality", 60);
    assert!(facts.of("programs of more than 8 blocks") > 30);
    assert!(facts.of("blocks inferred after an edit") >= facts.of("edits"));
}

#[test]
fn the_engine_accepts_the_same_syntax() {
    let facts = holds("syntax", 100);
    assert!(facts.of("texts that the engine accepts") > 100);
    assert!(facts.of("texts that it refuses") > 100);
}

#[test]
fn what_the_engine_runs_is_no_error_and_has_its_type() {
    let facts = holds("soundness", 100);
    assert!(facts.of("programs that the engine ran to the end") > 40);
    assert!(facts.of("values of a known type") > 1000);
    assert!(facts.of("errors") > 20);
}

#[test]
fn planted_faults_are_found_and_nothing_else() {
    let facts = holds("detection", 90);
    assert!(facts.of("planted faults") > 90);
    assert!(facts.of("programs that the engine ran to the end") > 20);
}

#[test]
fn spelling_changes_nothing() {
    assert!(holds("spelling", 60).of("diagnostics") > 200);
}

#[test]
fn comments_strings_and_brackets_change_no_verdict() {
    let facts = holds("decoration", 60);
    assert!(facts.of("insertions") > 1000);
    assert!(facts.of("diagnostics") > 200);
    assert!(facts.of("files left plain") < 5);
}

#[test]
fn a_call_leads_to_the_function_that_the_engine_runs() {
    let facts = holds("calls", 300);
    assert!(facts.of("calls that ran a script's function") > 100);
    assert!(facts.of("of them in another file") > 10);
}

#[test]
fn an_accepted_rename_keeps_verdicts_and_results() {
    let facts = holds("rename", 45);
    assert!(facts.of("renames") > 60);
    assert!(facts.of("renames that the engine judged") > 20);
    assert!(facts.of("refusals") > 10);
}

#[test]
fn any_bytes_get_a_verdict() {
    assert!(holds("bytes", 150).of("spans") > 1000);
}

#[test]
fn every_request_is_answered_at_every_offset() {
    assert!(holds("requests", 3).of("spans") > 1000);
}

#[test]
fn any_rust_gets_a_reading() {
    let facts = holds("rust-host", 150);
    assert!(facts.of("definitions") > 500);
    assert!((20..130).contains(&facts.of("hosts that are not fully known")));
}

/// A property that is false: no program has the word `while`.
#[derive(Clone, Debug)]
struct NoWhile(Project);

impl Property for NoWhile {
    const NAME: &str = "no-while";

    fn generate(choices: &mut Choices, target: Target) -> NoWhile {
        NoWhile(target.program(choices, Mode::Wild, Size::Full).plain())
    }

    fn check(&self, _: &mut Counts) -> Result<(), Failure> {
        let Some(line) = self.0.files[0].1.lines().position(|line| line.contains("while")) else {
            return Ok(());
        };
        Err(Failure::new("It has one.", &self.0).asserting(0, line + 1, "error: syntax".to_owned()))
    }

    fn project(&self) -> Project {
        self.0.clone()
    }
}

#[test]
fn a_failure_is_shrunk_to_a_case_that_its_seed_repeats() {
    let run = |seed, cases| {
        let targets = vec![Target::Funchill];
        let plan = Plan { seed, cases, time: Duration::MAX, max_failures: 1, targets };
        runner::run::<NoWhile>(&plan, &ProgressBar::hidden())
    };
    let tally = run(1, 50);
    let (seed, case) = (tally.programs as u64, &tally.failures[0]);
    assert!(case.contains(&format!("--language funchill --seed {seed} --cases 1")), "{case}");
    assert_eq!(run(seed, 1).failures, tally.failures);

    let code = case.split("```funchill\n").nth(1).unwrap();
    assert!(code.lines().any(|line| line.contains("while") && line.ends_with("// error: syntax")));
    assert!(code.lines().count() <= 12, "{case}");
}
