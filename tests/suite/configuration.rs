//! `fcheck.toml`

use crate::support::Folder;

const FAULT: &str = "print(1 - \"a\");\n";

fn checked(folder: &Folder, args: &[&str]) -> Vec<String> {
    folder
        .json(args)
        .records("file")
        .iter()
        .map(|record| record["file"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn include_exclude_and_extensions_choose_the_files() {
    let config = "include = [\"./scripts/\", \"*.fc\"]\nexclude = [\"scripts/old/**\", \
     \"**/*.tmp.rhai\"]\n[extensions]\nvsl = \"rhai\"";
    let folder = Folder::with(&[
        ("fcheck.toml", config),
        ("scripts/a.rhai", ""),
        ("scripts/deep/b.VSL", "fn f() {}"),
        ("scripts/deep/c.vsl", "import \"../old/g\" as g; g::f();"),
        ("scripts/old/g.vsl", "fn f() {}"),
        ("scripts/d.tmp.rhai", ""),
        ("scripts/old/e.rhai", ""),
        ("top.fc", ""),
        ("other/f.fc", ""),
    ]);
    assert_eq!(
        checked(&folder, &[]),
        ["scripts/a.rhai", "scripts/deep/b.VSL", "scripts/deep/c.vsl", "top.fc"]
    );
    assert_eq!(checked(&folder, &["scripts/old/e.rhai"]), ["scripts/old/e.rhai"]);
    assert_eq!(folder.json(&["--strict", "scripts/deep/c.vsl"]).diagnostics(), [""; 0]);
}

#[test]
fn each_path_gets_the_nearest_configuration_above_it() {
    let folder = Folder::with(&[
        ("fcheck.toml", "rules.type-mismatch = \"warning\""),
        ("a/deep/main.rhai", FAULT),
        ("b/fcheck.toml", ""),
        ("b/main.rhai", FAULT),
        ("off.toml", "rules.type-mismatch = \"off\""),
    ]);
    let expected =
        ["a/deep/main.rhai:1:7 warning type-mismatch", "b/main.rhai:1:7 error type-mismatch"];
    assert_eq!(folder.json(&["a/deep/main.rhai", "b"]).diagnostics(), expected);
    assert_eq!(folder.json(&["a", "b", "--config", "off.toml"]).diagnostics(), [""; 0]);
    assert_eq!(folder.json(&[]).diagnostics(), expected);
    assert_eq!(folder.json(&["--config", "off.toml"]).diagnostics(), [""; 0]);
}

#[test]
fn a_nested_configuration_keeps_its_definitions_and_its_faults() {
    let folder = Folder::with(&[
        ("host.d.rhai", "fn outer();"),
        ("main.rhai", "outer();\ninner();"),
        ("tool/fcheck.toml", "rhai.strict = true"),
        ("tool/host.d.rhai", "fn inner();"),
        ("tool/deep/main.rhai", "outer();\ninner();"),
    ]);
    let expected = [
        "main.rhai:2:1 warning unknown-function",
        "tool/deep/main.rhai:1:1 error unknown-function",
    ];
    assert_eq!(folder.json(&[]).diagnostics(), expected);
    assert_eq!(folder.json(&[".", "tool", "tool/deep"]).diagnostics(), expected);
    folder.write("tool/fcheck.toml", "nonsense");
    let run = folder.run(&[]);
    assert!(run.status == Some(2) && run.stderr.contains("tool/fcheck.toml:1:"), "{}", run.stderr);
}

#[test]
fn an_override_changes_rules_and_definitions_for_the_files_that_it_matches() {
    let config = "
        rhai.strict = true
        rules.type-mismatch = \"warning\"

        [[overrides]]
        files = [\"ui\"]
        rhai.definitions = [\"ui.d.rhai\"]

        [[overrides]]
        files = [\"**/old.rhai\"]
        rules.type-mismatch = \"off\"
        rhai.strict = false
    ";
    let script = "draw();\nprint(1 - \"a\");";
    let folder = Folder::with(&[
        ("fcheck.toml", config),
        ("ui.d.rhai", "fn draw();"),
        ("ai/main.rhai", script),
        ("ai/old.rhai", script),
        ("ui/main.rhai", script),
        ("ui/old.rhai", script),
    ]);
    let expected = [
        "ai/main.rhai:1:1 error unknown-function",
        "ai/main.rhai:2:7 warning type-mismatch",
        "ai/old.rhai:1:1 warning unknown-function",
        "ui/main.rhai:2:7 warning type-mismatch",
    ];
    let run = folder.json(&[]);
    assert_eq!(run.diagnostics(), expected);
    assert_eq!(run.records("summary")[0]["files"], 4);
    assert_eq!(folder.json(&["ui/main.rhai"]).diagnostics(), expected[3..]);
}

#[test]
fn paths_count_from_the_file_and_flags_win() {
    let folder = Folder::with(&[
        ("app/fcheck.toml", "[rhai]\nmodule-paths = [\"lib\"]\ndefinitions = [\"../api\"]"),
        ("app/main.rhai", "import \"m\" as m; let a = m::f(); let b = roll(); mystery();"),
        ("app/lib/m.rhai", "fn f() { 1 }"),
        ("other/m.rhai", "fn f() { true }"),
        ("api/dice.d.rhai", "fn roll() -> char;"),
    ]);
    let said = |flags: &[&str]| {
        folder.run(&[&["app/main.rhai", "--types", "--format", "short"], flags].concat()).stdout
    };
    assert!(["a: int", "b: char", "warning["].iter().all(|part| said(&[]).contains(part)));
    assert!(
        ["a: bool", "error["]
            .iter()
            .all(|part| said(&["--strict", "--module-path", "other"]).contains(part))
    );
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (config, expected) in [
        ("\n[rhai]\n  strikt = true", "fcheck.toml:3:3: unknown key `strikt`"),
        ("inculde = []", "fcheck.toml:1:1: unknown key `inculde`"),
        ("[rules]\nsyntaxx = \"off\"", "fcheck.toml:2:1: there is no rule `syntaxx`"),
        ("[rules]\nsyntax = \"loud\"", "fcheck.toml:2:10: unknown variant `loud`"),
        ("include = \"scripts\"", "fcheck.toml:1:11: invalid type"),
        ("exclude = [\"a[\"]", "fcheck.toml:1:11: error parsing glob"),
        ("extensions.vsl = \"lua\"", "fcheck.toml:1:18: there is no language `lua`"),
        ("rhai.features = [\"fast\"]", "fcheck.toml:1:18: `fast` is not a feature"),
        ("rhai.definitions = [\"gone\"]", "fcheck.toml:1:21: `gone` does not exist"),
        ("rhai.module-paths = [\"main.rhai\"]", "`main.rhai` is not a folder"),
        ("rhai.custom-operators = { near = 0 }", "must be from 1 to 255"),
        ("rhai.custom-syntax = [[\"$expr$\"]]", "must start with a keyword"),
        ("rhai.custom-syntax = [[\"go\", \"$exp$\"]]", "`$exp$` is no marker"),
        ("rhai.hooks = [{ name = \"start\" }]", "missing field `params`"),
        ("include = [“scripts”]", "this line has a curly quote"),
        ("include\u{a0}= []", "this line has a no-break space"),
    ] {
        let run = Folder::with(&[("fcheck.toml", config), ("main.rhai", "")]).run(&[]);
        assert!(run.status == Some(2) && run.stderr.contains(expected), "{config}: {}", run.stderr);
    }
}

#[test]
fn it_is_decoded_like_a_script() {
    let folder = Folder::with(&[("main.rhai", FAULT)]);
    let text = "\u{feff}# Café\r\n[rules]\r\ntype-mismatch = \"off\"";
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()] {
        folder.write("fcheck.toml", bytes);
        let run = folder.run(&[]);
        assert!(
            run.status == Some(0) && run.stderr.contains("fcheck.toml is saved as"),
            "{}",
            run.stderr
        );
    }
}
