//! Finding a host's crates on the disk, as `--print-defs` shows them.

use crate::support::Folder;

fn manifest(name: &str, dependencies: &str) -> String {
    format!("[package]\nname = \"{name}\"\n[dependencies]\n{dependencies}\n")
}

fn registering(name: &str) -> String {
    format!("fn main() {{ rhai::Engine::new().register_fn(\"{name}\", |n: i32| true); }}")
}

fn workspace() -> Folder {
    Folder::with(&[
        (
            "Cargo.toml",
            "[workspace]\n[workspace.dependencies]\nvm = { package = \"rhai\", \
             features = [\"sync\"] }",
        ),
        (
            "host/Cargo.toml",
            &manifest(
                "the-host",
                "vm = { workspace = true, features = [\"no_float\"] }\nids = \"1\"",
            ),
        ),
        (
            "host/src/lib.rs",
            "pub fn add(e: &mut rhai::Engine, name: &str) { e.register_fn(name, \
             |id: ids::Id| id); }",
        ),
        ("host/scripts/main.rhai", "print(1);"),
        ("ids/Cargo.toml", &manifest("ids", "")),
        ("ids/src/lib.rs", "pub type Id = String;"),
        ("app/Cargo.toml", &manifest("app", "the-host = \"1\"")),
        ("app/src/main.rs", "fn main() { the_host::add(&mut engine(), \"from_app\"); }"),
        (
            "tool/Cargo.toml",
            &manifest(
                "tool",
                "[target.'cfg(unix)'.dependencies]\nrhai = { features = [\"only_i32\"] }",
            ),
        ),
        ("tool/src/main.rs", &registering("from_tool")),
        ("apart/Cargo.toml", &manifest("apart", "")),
        ("apart/src/main.rs", &registering("from_apart")),
        ("target/debug/copy/Cargo.toml", &manifest("copy", "rhai = \"1\"")),
        ("target/debug/copy/src/main.rs", &registering("from_target")),
    ])
}

#[test]
fn the_workspace_is_read_whichever_part_of_it_is_named() {
    let expected = "// The host, as fcheck read it from its Rust source.\n//\n// Settings:\n\
        //   features: only_i32, sync\n//\n// Not fully known:\n\
        //   imports: paths count from the folder in which the host runs\n\nmodule static;\n\n\
        fn from_app(id: string) -> string;\nfn from_tool(n: int) -> bool;\n";
    let folder = workspace();
    for path in [".", "host/scripts", "host/scripts/main.rhai"] {
        assert_eq!(folder.run(&["--print-defs", path]).stdout, expected, "{path}");
    }
}

#[test]
fn a_crate_beside_the_scripts_is_found_within_the_repository() {
    let folder = Folder::with(&[
        (".git/HEAD", ""),
        ("scripts/main.rhai", "ping(unknown());"),
        ("server/Cargo.toml", &manifest("server", "rhai = \"1\"")),
        ("server/src/main.rs", &registering("ping")),
    ]);
    let definitions = folder.run(&["--print-defs", "scripts"]).stdout;
    assert!(definitions.ends_with("fn ping(n: i32) -> bool;\n"), "{definitions}");
    folder.write("host.d.rhai", definitions);
    let run = folder.json(&["--no-host", "--defs", "host.d.rhai", "scripts"]);
    assert_eq!(run.diagnostics(), ["scripts/main.rhai:1:6 warning unknown-function"]);
}

#[test]
fn the_flag_host_names_the_source() {
    let folder = workspace();
    for (path, name) in [("apart", "from_apart"), ("tool/src/main.rs", "from_tool")] {
        let printed = folder.run(&["--print-defs", "--host", path]).stdout;
        let functions: Vec<&str> = printed.lines().filter(|line| line.starts_with("fn ")).collect();
        assert!(matches!(functions[..], [only] if only.contains(name)), "{printed}");
    }
    let missing = folder.run(&["--print-defs", "--host", "nowhere"]);
    assert!(missing.status == Some(2) && missing.stderr.contains("cannot open `nowhere`"));
}

#[test]
fn a_gap_is_printed_with_its_line() {
    let folder = Folder::with(&[
        ("Cargo.toml", &manifest("host", "rhai = \"1\"")),
        (
            "src/main.rs",
            "\u{feff}use rhai::Engine;\r\nfn main() {\r\n    Engine::new().register_fn(name(), \
             f);\r\n}",
        ),
    ]);
    let printed = folder.run(&["--print-defs"]).stdout;
    assert!(
        printed.contains("//   functions: a name is computed when the host runs (src/main.rs:3)\n"),
        "{printed}"
    );
}

#[test]
fn the_closing_note_names_the_line_behind_the_warnings_in_doubt() {
    let folder = Folder::with(&[
        ("Cargo.toml", &manifest("host", "rhai = \"1\"")),
        (
            "src/main.rs",
            "fn main() {\nrhai::Engine::new().register_fn(name(), f);\n\
             scope.push_constant(name(), 1);\n}",
        ),
        ("main.rhai", "hammer();"),
    ]);
    let report = folder.run(&[]).stdout;
    assert!(
        report.contains(
            "  = functions: a name is computed when the host runs (src/main.rs:2)\n\n0 errors"
        ),
        "{report}"
    );
    folder.write("main.rhai", "print(1);");
    assert!(!folder.run(&[]).stdout.contains("note"));
}

#[test]
fn without_a_host_there_is_an_error_that_names_a_broken_manifest() {
    let folder =
        Folder::with(&[("Cargo.toml", "[package]\nname = \n"), ("src/main.rs", &registering("a"))]);
    let run = folder.run(&["--print-defs"]);
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""));
    assert!(
        run.stderr.contains("cannot read `Cargo.toml` to find the host: line 2"),
        "{}",
        run.stderr
    );
    assert!(run.stderr.contains("found no Rust source"));
}
