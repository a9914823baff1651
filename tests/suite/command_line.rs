//! Arguments, files on disk, report formats and exit statuses.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, Run};

const FAULT: &str = "print(1 - \"a\");\n";

#[test]
fn a_diagnostic_explains_itself() {
    let text = "let level = 2;\n{\n    let bonus = level * 10;\n}\nlet total = 1;\n\nprint(total + bonus);\n";
    let expected = "\
error[unknown-variable]: `bonus` is not in scope here
  ┌─ scripts/score.rhai:7:15
  │
3 │     let bonus = level * 10;
  │         ----- declared inside this block
4 │ }
  │ - which ends here
  ·
7 │ print(total + bonus);
  │               ^^^^^ used after the block
  │
  = help: declare `bonus` before the block, or make it the block's value

1 error, 0 warnings in 1 file
";
    assert_eq!(Folder::with(&[("scripts/score.rhai", text)]).run(&[]).stdout, expected);
}

#[test]
fn the_readme_shows_what_the_example_really_gives() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let run =
        Run::from(Folder::with(&[]).command(&["docs/example"]).current_dir(root).output().unwrap());
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    assert!(
        run.stdout.starts_with("warning[")
            && readme.contains(run.stdout.split("\n\n").next().unwrap()),
        "{}",
        run.stdout
    );
    assert_eq!(run.status, Some(0));
}

#[test]
fn short_is_one_line_for_each_diagnostic_and_type() {
    let run = Folder::with(&[("a.rhai", "let total = 1;\nprint(totl);")])
        .run(&["--format", "short", "--types"]);
    let expected = "a.rhai:2:7: warning[unknown-variable]: `totl` is not declared; did you mean `total`?\na.rhai:1:5: total: int\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn json_has_the_documented_records() {
    let run = Folder::with(&[("a.rhai", "let s = \"é😀\"; print(nope);")])
        .json(&["--strict", "--types", "./"]);
    assert_eq!(run.records("file"), [json!({"kind": "file", "file": "a.rhai"})]);
    let diagnostic = json!({
        "kind": "diagnostic", "file": "a.rhai", "line": 1, "column": 21, "end_line": 1, "end_column": 25, "severity": "error",
        "rule": "unknown-variable", "message": "`nope` is not declared", "labels": [], "help": null, "fix": null,
        "maybe_host": false,
    });
    assert_eq!(run.records("diagnostic"), [diagnostic]);
    assert_eq!(
        run.records("type"),
        [
            json!({"kind": "type", "file": "a.rhai", "line": 1, "column": 5, "name": "s", "type": "string"})
        ]
    );
    let summary = &run.records("summary")[0];
    assert_eq!(
        ["files", "errors", "warnings", "blocks_parsed", "blocks_checked", "bytes_checked"]
            .map(|field| &summary[field]),
        [1, 1, 0, 1, 1, 30]
    );
    assert!(summary["micros"].is_u64());
}

#[test]
fn a_missing_token_is_reported_at_the_end_of_the_one_before() {
    assert_eq!(
        Folder::with(&[("a.rhai", "let a = 1 // one\n\nlet b = a;")]).json(&[]).diagnostics(),
        ["a.rhai:1:10 error syntax"]
    );
}

#[test]
fn the_exit_status_tells_errors_from_failure_to_run() {
    let folder = Folder::with(&[
        ("good.rhai", "print(1);"),
        ("warns.rhai", "host();"),
        ("bad.rhai", FAULT),
        ("empty/notes.txt", ""),
    ]);
    let cases: [(&[&str], i32); 12] = [
        (&["good.rhai"], 0),
        (&["warns.rhai"], 0),
        (&["warns.rhai", "--deny-warnings"], 1),
        (&["warns.rhai", "--strict"], 1),
        (&[], 1),
        (&["empty/notes.txt", "--language", "rhai"], 0),
        (&["empty/notes.txt"], 2),
        (&["empty"], 2),
        (&["good.rhai", "absent.rhai"], 2),
        (&["--module-path", "absent"], 2),
        (&["--threads", "0"], 2),
        (&["--no-such-flag"], 2),
    ];
    for (args, status) in cases {
        let run = folder.run(args);
        assert_eq!((run.status, run.stderr.is_empty()), (Some(status), status != 2), "{args:?}");
    }
}

#[test]
fn standard_input_imports_from_the_working_folder() {
    let folder = Folder::with(&[("lib.rhai", "fn f() { \"a\" }")]);
    let mut child = folder
        .command(&["-", "--format", "json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"import \"lib\" as l;\nprint(l::f() - 1);").unwrap();
    assert_eq!(
        Run::from(child.wait_with_output().unwrap()).diagnostics(),
        ["<stdin>:2:7 error type-mismatch"]
    );
}

#[test]
fn the_order_of_results_does_not_depend_on_the_threads() {
    let folder = Folder::with(&[]);
    (0..40).for_each(|index| {
        folder.write(&format!("d{}/f{index}.rhai", index % 3), format!("{FAULT}missing();"))
    });
    let one = folder.run(&["--format", "short", "--threads", "1"]).stdout;
    assert!(one.lines().count() == 80 && one.lines().is_sorted());
    assert_eq!(folder.run(&["--format", "short", "--threads", "4"]).stdout, one);
}

#[test]
fn a_walk_finds_scripts_and_honours_gitignore() {
    let folder = Folder::with(&[(".gitignore", "out/\n*.gen.rhai\n")]);
    let names = [
        "A.RHAI",
        ".config/b.rhai",
        "dé jà/c.rhai",
        "out/d.rhai",
        "src/e.gen.rhai",
        ".git/f.rhai",
        "host.d.rhai",
        "._g.rhai",
    ];
    names.iter().for_each(|name| folder.write(name, ""));
    let files = |args: &[&str]| {
        folder
            .json(args)
            .records("file")
            .iter()
            .map(|record| record["file"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(files(&[]), [".config/b.rhai", "A.RHAI", "dé jà/c.rhai"]);
    assert_eq!(files(&["out/d.rhai", "src", "./out/../out/d.rhai"]), ["out/d.rhai"]);
}

#[test]
fn an_import_is_looked_up_in_module_paths_then_beside_then_above() {
    let folder = Folder::with(&[
        ("a/b/main.rhai", "import \"m\" as m; let v = m::f();"),
        ("m.rhai", "fn f() { 1 }"),
        ("lib/m.rhai", "fn f() { 'c' }"),
    ]);
    let found = |args: &[&str]| {
        folder.json(&[args, &["a/b/main.rhai", "--types"]].concat()).records("type")[0]["type"]
            .clone()
    };
    assert_eq!(found(&[]), "int");
    folder.write("a/m.rhai", "fn f() { 1.5 }");
    assert_eq!(found(&[]), "float");
    folder.write("a/b/m.rhai", "fn f() { true }");
    assert_eq!(found(&[]), "bool");
    assert_eq!(found(&["--module-path", "lib"]), "char");
}

#[test]
fn a_file_that_is_only_imported_is_read_but_not_reported() {
    let folder = Folder::with(&[
        ("app/main.rhai", "import \"../lib/m\" as m; m::gone();"),
        ("lib/m.rhai", FAULT),
    ]);
    assert_eq!(folder.json(&["app"]).diagnostics(), ["app/main.rhai:1:28 error unknown-member"]);
}

#[cfg(unix)]
#[test]
fn a_file_without_text_is_an_error_and_the_others_are_still_checked() {
    let folder =
        Folder::with(&[("d.rhai", &format!("import \"a\" as a; a::anything();\n{FAULT}"))]);
    folder.write("a.rhai", (0..=255).collect::<Vec<u8>>());
    std::os::unix::fs::symlink("nowhere", folder.path("b.rhai")).unwrap();
    assert!(
        std::process::Command::new("mkfifo").arg(folder.path("c.rhai")).status().unwrap().success()
    );
    let expected = [
        "a.rhai:1:1 error encoding",
        "b.rhai:1:1 error encoding",
        "c.rhai:1:1 error encoding",
        "d.rhai:2:7 error type-mismatch",
    ];
    assert_eq!(folder.json(&[]).diagnostics(), expected);
    assert!(folder.run(&[]).stdout.contains("it is binary data"));
}

#[cfg(unix)]
#[test]
fn loops_of_links_end() {
    let folder = Folder::with(&[(
        "main.rhai",
        "fn f() { import \"x/main\" as a; import \"y/main\" as b; a::f(); b::f() }",
    )]);
    ["x", "y"].iter().for_each(|name| std::os::unix::fs::symlink(".", folder.path(name)).unwrap());
    let run = folder.json(&[]);
    assert_eq!((run.records("file").len(), run.status), (1, Some(0)));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::with(&[(
        "a.rhai",
        "import \"\x1b[2J\u{9b}\u{202e}\" as m; m::f();\nlet b = \x07 1;\r print(2);",
    )]);
    for format in ["human", "short"] {
        let output = folder.run(&["--format", format]).stdout;
        assert!(
            output.contains('␛') && !output.contains(['\x1b', '\x07', '\r', '\u{9b}', '\u{202e}']),
            "{output:?}"
        );
    }
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let folder = Folder::with(&[("a.rhai", FAULT)]);
    assert_eq!(
        [&[][..], &["--color", "always"]].map(|args| folder.run(args).stdout.contains('\x1b')),
        [false, true]
    );
}

#[test]
fn many_host_names_are_folded_except_for_likely_typos() {
    let calls = |count: usize| {
        (0..count).map(|index| format!("host_{index}();\n")).collect::<String>() + "pritn(1);"
    };
    let shown = |count| Folder::with(&[("a.rhai", &calls(count))]).run(&[]).stdout;
    assert_eq!(shown(9).matches("warning[").count(), 10);
    let folded = shown(10);
    assert_eq!(folded.matches("warning[").count(), 1);
    assert!(
        folded.contains("did you mean `print`?")
            && folded.contains("10 names that the host may provide"),
        "{folded}"
    );
}

#[test]
fn verbose_names_each_step_on_standard_error_and_changes_no_result() {
    let folder = Folder::with(&[("a.rhai", "print(nope);")]);
    let quiet = folder.run(&["--format", "short"]);
    let verbose = folder.run(&["--format", "short", "--verbose"]);
    assert_eq!(verbose.stdout, quiet.stdout);
    for step in ["discover", "apply{files=1}", "infer_file{path=", "report{path="] {
        assert!(verbose.stderr.contains(step), "{step}: {}", verbose.stderr);
        assert!(!quiet.stderr.contains(step));
    }
    assert!(!verbose.stderr.contains("salsa"));
}
