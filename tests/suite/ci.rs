//! The formats for CI, and the other things that a pipeline or a shell needs.

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn github_commands_keep_source_text_as_text() {
    let folder =
        Folder::with(&[("a,b%.rhai", "import \"x%0A::error::\x1b\";\nlet a = [1,\n2] - 1;")]);
    let said = folder.run(&["--format", "github"]).stdout;
    let lines: Vec<&str> = said.lines().collect();
    let first = "::warning file=a%2Cb%25.rhai,line=1,endLine=1,col=8,endColumn=24,title=unresolved-import::no file is found for the import \"x%250A::error::␛\"%0Ahelp: ";
    assert!(lines.len() == 2 && lines[0].starts_with(first), "{said}");
    assert!(
        lines[1].starts_with("::error file=a%2Cb%25.rhai,line=2,endLine=3,title=type-mismatch::"),
        "{said}"
    );
}

#[test]
fn sarif_has_the_rules_places_and_fixes() {
    let folder =
        Folder::with(&[("my scripts/é.rhai", "let é = 1;\nlet a = 1\nimport \"{0}[link](x)\";")]);
    let run = folder.run(&["--format", "sarif"]);
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.status, &log["version"]), (Some(1), &json!("2.1.0")));
    let (rules, results) =
        (&log["runs"][0]["tool"]["driver"]["rules"], log["runs"][0]["results"].as_array().unwrap());
    assert_eq!(results.len(), 3);
    for result in results {
        assert_eq!(rules[result["ruleIndex"].as_u64().unwrap() as usize]["id"], result["ruleId"]);
    }
    let region = json!({ "startLine": 2, "startColumn": 10, "endLine": 2, "endColumn": 10 });
    let place =
        json!({ "artifactLocation": { "uri": "my%20scripts/%C3%A9.rhai" }, "region": region });
    assert_eq!(results[1]["locations"][0]["physicalLocation"], place);
    let replacement = json!({ "deletedRegion": region, "insertedContent": { "text": ";" } });
    assert_eq!(results[1]["fixes"][0]["artifactChanges"][0]["replacements"][0], replacement);
    assert!(results[2]["message"]["text"].as_str().unwrap().contains("{{0}}\\[link\\](x)"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            Folder::with(&[]).run(&["completions", shell]).stdout.contains("module-path"),
            "{shell}"
        );
    }
}
