//! The manual's page on rules: its examples, and `fcheck explain`.

use crate::case_format;
use crate::support::Folder;

const PAGE: &str = include_str!("../../docs/rules.md");

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n## ").skip(1).map(|section| section.split_once('\n').unwrap())
}

/// The rules that an example sets off. Its first line may say how it is saved.
fn rules_in(example: &str) -> Vec<String> {
    let folder = Folder::with(&[]);
    let heading = example.lines().next().unwrap();
    for (name, text) in example.split("\n```").skip(1).step_by(2).map(case_format::file) {
        if heading.contains("UTF-16") {
            folder.write(&name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        } else if heading.contains("first line repeated 2,000 times") {
            folder.write(
                &name,
                text.split_inclusive('\n').next().unwrap().repeat(1_999) + text.as_str(),
            );
        } else {
            folder.write(&name, text);
        }
    }
    let records = folder.json(&["--strict"]).records("diagnostic");
    records.iter().map(|record| record["rule"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_wrong_example_sets_off_its_rule_and_each_right_one_nothing() {
    for (rule, text) in sections().filter(|(rule, _)| rule.trim() != "internal-error") {
        let (wrong, right) = text.split_once("\nWrong").unwrap().1.split_once("\nRight").unwrap();
        let mut found = rules_in(wrong);
        found.dedup();
        assert_eq!(found, [rule.trim()]);
        assert_eq!(rules_in(right), [""; 0], "{rule}");
    }
}

#[test]
fn explain_prints_a_section_or_lists_the_rules() {
    let folder = Folder::with(&[]);
    let one = folder.run(&["explain", "unit-value"]).stdout;
    assert!(
        one.starts_with("unit-value\n\nThe result") && one.contains("\nRight:\n\n    let name"),
        "{one}"
    );
    assert_eq!(folder.run(&["explain"]).stdout.lines().count(), fcheck_ide::rules().count());
    let unknown = folder.run(&["explain", "no-such"]);
    assert_eq!(unknown.status, Some(2));
    assert!(unknown.stderr.contains("there is no rule `no-such`"));
}
