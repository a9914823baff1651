//! `--fix` and `--diff`

use std::fs;

use serde_json::json;

use crate::support::Folder;

/// Also sees that the result is clean, and that a second run changes nothing.
#[track_caller]
fn fixed(name: &str, text: &str) -> String {
    let folder = Folder::with(&[(name, text)]);
    let run = folder.json(&["--fix"]);
    let after = fs::read_to_string(folder.path(name)).unwrap();
    assert_eq!((run.status, run.diagnostics()), (Some(0), vec![]), "{after}");
    assert!(folder.run(&["--fix"]).stderr.contains("made 0 changes"));
    assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), after);
    after
}

#[test]
fn certain_faults_are_mended_and_the_engine_runs_the_result() {
    let before = "const MAX = 3 // At most.\nfn fits(n) { n < MAX }\nlet mut twice = |n| n * 2\nvar a = { twice(1) };\nprint(fits(twice(a)));\n";
    let after = "const MAX = 3; // At most.\nfn fits(n) { n < global::MAX }\nlet twice = |n| n * 2;\nlet a = { twice.call(1) };\nprint(fits(twice.call(a)));\n";
    assert_eq!(fixed("main.rhai", before), after);
    rhai::Engine::new().on_print(|_| {}).run(after).unwrap();
}

#[test]
fn else_and_catch_move_to_their_line() {
    let before = "pub fn pick(a: bool, b: u8!Error) u8 {\n    if a {\n        return 1;\n    }\n    else {\n        return b\n            catch 2\n    }\n}\npub fn one() u8 { 1; }\n";
    let after = fixed("main.ct", before);
    assert!(
        after.contains("} else {") && after.contains("return b catch 2") && after.contains("{ 1 }"),
        "{after}"
    );
}

#[test]
fn funchill_is_rewritten_as_its_compiler_takes_it() {
    let lines = [
        ("fun main {", "main {"),
        ("    i32 n = 1;;", "    i32 n = 1;"),
        ("    for(i32 i in (0, 3)) { n = n + i; }", "    for i32 i in (0, 3) { n = n + i; }"),
        ("    while n > 9 { n = n - 1; }", "    while (n > 9) { n = n - 1; }"),
        ("    if (n > 1 and n < 5) { n = 0 }", "    if (n > 1 && n < 5) { n = 0; }"),
        ("    elif (n == 7 or n == 8) { n = 1; }", "    else if (n == 7 || n == 8) { n = 1; }"),
        ("    return 1 + if (n > 0) 1 else 2", "    return 1 + (if (n > 0) 1 else 2)"),
        ("};", "}"),
    ];
    let before = lines.map(|line| line.0).join("\n");
    let after = lines.map(|line| line.1).join("\n");
    assert_eq!(fixed("main.fc", &before), after);
}

#[test]
fn a_closure_is_called_as_one_though_the_library_has_its_name() {
    let after = fixed("main.rhai", "let log = |text| print(text);\nlog(\"a\");\n");
    assert_eq!(after, "let log = |text| print(text);\nlog.call(\"a\");\n");
}

#[test]
fn an_operator_moves_up_only_to_its_left_operand() {
    let chain = fixed("main.ct", "pub fn f(a: i32) i32 {\n    a\n    + 1\n    + 2\n}\n");
    assert!(chain.contains("a + 1 + 2"), "{chain}");
    for (name, text) in [
        ("main.ct", "pub fn f(a: i32) i32 {\n    const b = a\n    - 2\n    + 3\n    b\n}\n"),
        ("main.ct", "pub fn f(a: i32) i32 {\n    return\n    + a\n}\n"),
        ("main.ct", "pub fn f(a: bool) i32 {\n    if a { return 1 }\n    + 2\n}\n"),
        ("main.fc", "fun f(i32 a) {\n    a = a\n    + 1\n    * 2\n}\n"),
    ] {
        let folder = Folder::with(&[(name, text)]);
        assert_eq!(folder.json(&["--fix"]).status, Some(1), "{text}");
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), text);
    }
}

#[test]
fn a_guess_is_offered_and_not_applied() {
    let text = "let total = 1; print(totl);\nlet log = |text| log(\"app\", text); log(\"a\");\nlet count = count(); count();\nlet a = 1 let b = 2;\nlet c = a\n    within (1..9);\nlet d = a > 1\nand (b > 2);";
    let folder = Folder::with(&[("main.rhai", text)]);
    let edit = json!({ "line": 1, "column": 22, "end_line": 1, "end_column": 26, "text": "total" });
    let offered = json!({ "title": "Change to `total`", "safe": false, "edits": [edit] });
    assert_eq!(folder.json(&["--fix"]).records("diagnostic")[0]["fix"], offered);
    assert_eq!(fs::read_to_string(folder.path("main.rhai")).unwrap(), text);
}

#[test]
fn a_change_that_would_only_make_another_fault_is_not_applied() {
    for text in [
        "let send = |m| host_log(m); send(\"a\", \"b\");",
        "const X = 1; fn f() { X = 2; } f();",
        "const X = [1]; fn f() { X.push(2); } f();",
        "f(); const X = 1; fn f() { X }",
    ] {
        let folder = Folder::with(&[("main.rhai", text)]);
        assert!(!folder.json(&["--fix"]).diagnostics().is_empty(), "{text}");
        assert_eq!(fs::read_to_string(folder.path("main.rhai")).unwrap(), text);
    }
}

#[test]
fn diff_shows_a_patch_and_changes_nothing() {
    let text = "let a = 1\r\nprint(\"\x1b[2J\");\r\n";
    let folder = Folder::with(&[("main.rhai", text)]);
    for args in [&["--diff"][..], &["--fix", "--diff"]] {
        let run = folder.run(args);
        let patch = "--- a/main.rhai\n+++ b/main.rhai\n@@ -1,2 +1,2 @@\n-let a = 1\r\n+let a = 1;\r\n print(\"␛[2J\");\r\n";
        assert_eq!((run.status, run.stdout.as_str()), (Some(1), patch));
        assert_eq!(fs::read_to_string(folder.path("main.rhai")).unwrap(), text);
    }
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|character| character as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[]);
        folder.write("main.rhai", encode("let a = \"café\"\r\nprint(a);"));
        folder.run(&["--fix"]);
        assert_eq!(
            fs::read(folder.path("main.rhai")).unwrap(),
            encode("let a = \"café\";\r\nprint(a);")
        );
    }
}

#[test]
fn a_file_that_would_lose_bytes_is_left_alone() {
    let (folder, bytes) = (Folder::with(&[]), b"\xef\xbb\xbflet a = \"\xff\"\nprint(a);");
    folder.write("main.rhai", bytes);
    let run = folder.run(&["--fix"]);
    assert!(
        run.status == Some(2) && run.stderr.contains("cannot fix `main.rhai`"),
        "{}",
        run.stderr
    );
    assert_eq!(fs::read(folder.path("main.rhai")).unwrap(), bytes);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[
        ("real.rhai", "let a = 1\nprint(a);"),
        ("locked/b.rhai", "let b = 1\nprint(b);"),
    ]);
    let set_mode = |name, mode| {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap()
    };
    set_mode("real.rhai", 0o750);
    set_mode("locked/b.rhai", 0o444);
    symlink("real.rhai", folder.path("link.rhai")).unwrap();
    assert!(folder.run(&["--fix"]).stderr.contains("cannot fix `locked/b.rhai`: it is read-only"));
    assert!(folder.path("link.rhai").is_symlink());
    assert_eq!(fs::read_to_string(folder.path("link.rhai")).unwrap(), "let a = 1;\nprint(a);");
    assert_eq!(folder.path("real.rhai").metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(folder.root().read_dir().unwrap().count(), 3);
}
