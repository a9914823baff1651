//! Definitions, the configuration, ignore files and manifests change.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::Folder;

use super::{BAD, Daemon, GOOD, Watch};

#[test]
fn definitions_appear_change_and_go() {
    let folder = Folder::with(&[("app/main.rhai", "print(roll() - 1);"), ("api/empty.d.rhai", "")]);
    let mut watch = Watch::start(folder, "app", &["--strict", "--defs", "../api"], &[]);
    watch.expect(1, 1);
    watch.write("app/host.d.rhai", "fn roll() -> int;");
    watch.expect(1, 0);
    watch.write("app/host.d.rhai", "fn roll() -> map;\nnonsense;");
    watch.expect(2, 2);
    fs::remove_file(watch.path("app/host.d.rhai")).unwrap();
    watch.expect(1, 1);
    watch.write("api/deep/dice.d.rhai", "fn roll() -> float;");
    watch.expect(1, 0);
}

#[test]
fn the_configuration_appears_changes_and_goes() {
    for polling in [&[][..], &["--poll"]] {
        let folder = Folder::with(&[
            ("app/main.rhai", "print(1 near 2);"),
            ("app/old/a.rhai", BAD),
            ("app/b.vsl", GOOD),
        ]);
        let mut watch = Watch::start(folder, "app", &[], polling);
        watch.expect(2, 2);
        watch.write("fcheck.toml", "rhai.custom-operators.near = 160");
        watch.expect(2, 1);
        watch.write("app/fcheck.toml", "exclude = [\"old\"]");
        watch.expect(1, 1);
        watch.write("app/fcheck.toml", "extensions.vsl = \"rhai\"\nrules.syntax = \"off\"");
        watch.expect(3, 1);
        fs::remove_file(watch.path("app/fcheck.toml")).unwrap();
        watch.expect(2, 1);
    }
}

#[test]
fn a_rust_host_appears_changes_and_goes() {
    let rust = |result: &str| {
        format!("fn main() {{ rhai::Engine::new().register_fn(\"roll\", || {result}); }}")
    };
    for polling in [&[][..], &["--poll"]] {
        let folder = Folder::with(&[
            ("app/scripts/main.rhai", "print(roll() - 1); print(deal());"),
            ("app/Cargo.toml", "package.name = \"game\""),
            ("app/src/main.rs", &rust("1_i64")),
        ]);
        let mut watch = Watch::start(folder, "app/scripts", &["--strict"], polling);
        watch.expect(1, 2);
        watch.write("app/Cargo.toml", "package.name = \"game\"\ndependencies.rhai = \"1\"");
        watch.expect(1, 1);
        watch.write("app/src/main.rs", &rust("true"));
        watch.expect(1, 2);
        watch.write("app/src/cards/mod.rs", &rust("1").replace("roll", "deal"));
        watch.expect(1, 1);
        fs::remove_dir_all(watch.path("app/src/cards")).unwrap();
        watch.expect(1, 2);
    }
}

#[test]
fn a_rust_edit_that_changes_no_api_leads_to_no_pass() {
    let rust = "fn main() { rhai::Engine::new().register_fn(\"roll\", || 1_i64); }";
    let mut watch = Watch::on(&[
        ("app/main.rhai", "print(roll());"),
        ("app/Cargo.toml", "dependencies.rhai = \"1\""),
        ("app/src/main.rs", rust),
    ]);
    watch.write("app/draft.tmp", &format!("// A die.\n{}", rust.replace("1_i64", "4_i64")));
    watch.rename("app/draft.tmp", "app/src/main.rs");
    watch.expect_no_pass();
}

#[test]
fn nested_configurations_and_overrides_come_and_go() {
    for polling in [&[][..], &["--poll"]] {
        let folder = Folder::with(&[("app/a.rhai", BAD), ("app/deep/b.rhai", BAD)]);
        let mut watch = Watch::start(folder, "app", &[], polling);
        watch.expect(2, 2);
        watch.write("app/deep/fcheck.toml", "rules.type-mismatch = \"off\"");
        watch.expect(2, 1);
        watch.write(
            "app/fcheck.toml",
            "overrides = [{ files = [\"a.*\"], rules.type-mismatch = \"off\" }]",
        );
        watch.expect(2, 0);
        fs::remove_file(watch.path("app/deep/fcheck.toml")).unwrap();
        watch.expect(2, 1);
        fs::remove_file(watch.path("app/a.rhai")).unwrap();
        watch.expect(1, 1);
    }
}

#[test]
fn a_broken_configuration_keeps_the_last_good_one_and_says_so() {
    let folder =
        Folder::with(&[("main.rhai", BAD), ("fcheck.toml", "rules.type-mismatch = \"warning\"")]);
    let mut daemon =
        Daemon::spawn(folder.command(&["--watch", "--format", "short"]).stderr(Stdio::piped()));
    let mut complaints = BufReader::new(daemon.child.stderr.take().unwrap()).lines();
    let verdict = || {
        std::iter::repeat_with(|| daemon.line()).find(|line| line.contains("re-checked")).unwrap()
    };
    assert!(verdict().starts_with("0 errors, 1 warning"));
    folder.write("draft", "[rules\n");
    fs::rename(folder.path("draft"), folder.path("fcheck.toml")).unwrap();
    assert!(verdict().starts_with("0 errors, 1 warning"));
    let complaint = complaints.next().unwrap().unwrap();
    assert!(
        complaint.contains("fcheck.toml:1:7") && complaint.contains("last good configuration"),
        "{complaint}"
    );
    folder.write("fcheck.toml", "");
    assert!(verdict().starts_with("1 error, 0 warnings"));
}

#[test]
fn ignore_files_change() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD), ("app/gen/a.rhai", BAD)]);
    watch.write("app/.gitignore", "gen/");
    watch.expect(1, 0);
    watch.write("app/gen/b.rhai", BAD);
    watch.write("app/.gitignore", "");
    watch.expect(3, 2);
    watch.write(".gitignore", "b.rhai");
    watch.expect(2, 1);
}

#[test]
fn all_languages_and_a_module_manifest_are_watched() {
    let files = [
        ("app/a.fc", "fun f {}"),
        ("app/main.ct", "pub const n: u8 = module(\"lib\").n"),
        ("app/lib/one.ct", "pub const n = 1"),
        ("app/lib/two.ct", "pub const n = 300"),
    ];
    let mut watch = Watch::on(&files);
    watch.expect(4, 1);
    watch.write("app/lib/module.toml", "name = \"lib\"\nmain = \"one.ct\"");
    watch.expect(4, 0);
    watch.write("app/lib/module.toml", "name = \"lib\"\nmain = \"two.ct\"");
    watch.expect(4, 1);
    watch.write("app/a.fc", "fun f { g(); }");
    watch.expect(4, 2);
}
