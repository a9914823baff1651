//! Diagnostics as buffers, the disk and the workspace folders change.

use serde_json::json;

use super::client::{Client, each, range, with};

const MAIN: &str = "import \"lib\" as lib;\nlib::f();";
const BROKEN: [&str; 1] = ["1:5 error unknown-member"];
const CLEAN: [&str; 0] = [];

#[test]
fn a_diagnostic_has_its_help_and_related_places() {
    let mut client = Client::start(&[("a b.rhai", "{ let a = 1; }\nprint(a);")]);
    let found = client.published("a b.rhai")["diagnostics"][0].take();
    assert_eq!((&found["range"], &found["source"]), (&range([1, 6, 1, 7]), &json!("fcheck")));
    assert!(found["message"].as_str().unwrap().contains("\nhelp: declare `a`"));
    assert_eq!(found["relatedInformation"][0]["location"]["range"], range([0, 6, 0, 7]));
}

#[test]
fn an_unsaved_edit_breaks_an_importer_until_it_is_dropped() {
    let mut client = Client::editing(&[("lib.rhai", "fn f() {}"), ("main.rhai", MAIN)]);
    client.edit("lib.rhai", 2, &[([0, 3, 0, 4], "g")]);
    assert_eq!(client.diagnostics("main.rhai"), BROKEN);
    client.close("lib.rhai");
    assert_eq!(client.diagnostics("main.rhai"), CLEAN);
}

#[test]
fn the_disk_counts_for_all_but_open_files() {
    let mut client = Client::editing(&[("main.rhai", MAIN), ("lib.rhai", "fn g() {}")]);
    client.await_diagnostics("main.rhai", &BROKEN);
    client.folder.write("main.rhai", "let");
    client.folder.write("lib.rhai", "fn f() {}");
    client.await_diagnostics("main.rhai", &CLEAN);
    client.folder.write("new/a.fc", "main { bool b = 1; }");
    client.await_diagnostics(
        "new/a.fc",
        &["0:12 warning unused-variable", "0:16 error type-mismatch"],
    );
    std::fs::remove_dir_all(client.folder.path("new")).unwrap();
    client.await_diagnostics("new/a.fc", &CLEAN);
    assert_eq!(client.diagnostics("main.rhai"), CLEAN);
}

#[test]
fn the_configuration_and_definitions_are_followed() {
    let mut client = Client::editing(&[("a.rhai", "roll();")]);
    client.await_diagnostics("a.rhai", &["0:0 warning unknown-function"]);
    client.folder.write("fcheck.toml", "[rhai]\nstrict = true\n");
    client.await_diagnostics("a.rhai", &["0:0 error unknown-function"]);
    client.open("host.d.rhai", "module static;\nfn roll();");
    assert_eq!(client.diagnostics("a.rhai"), CLEAN);
    client.folder.write("fcheck.toml", "[rhai]\nstricter = true\n");
    client.await_message("stricter");
}

#[test]
fn a_file_has_its_nearest_configuration() {
    let strict = ("inner/fcheck.toml", "[rhai]\nstrict = true\n[extensions]\nvsl = \"rhai\"\n");
    let mut client = Client::editing(&[("inner/a.vsl", "roll();"), strict, ("b.rhai", "roll();")]);
    assert_eq!(client.diagnostics("inner/a.vsl"), ["0:0 error unknown-function"]);
    assert_eq!(client.diagnostics("b.rhai"), ["0:0 warning unknown-function"]);
}

#[test]
fn workspace_folders_come_and_go() {
    let importer = MAIN.replace("\"lib\"", "\"../one/lib\"");
    let files =
        [("one/lib.rhai", "fn f() {}"), ("two/main.rhai", &importer), ("three/a.rhai", "let")];
    let mut client = Client::spawn(&files);
    client.initialize(&["one", "two"], json!({}));
    client.open("one/lib.rhai", "fn f() {}");
    let rename = with(client.place("one/lib.rhai", 0, 3), json!({ "newName": "g" }));
    assert_eq!(client.ask("rename", rename)["changes"].as_object().unwrap().len(), 2);
    client.edit("one/lib.rhai", 2, &[([0, 3, 0, 4], "g")]);
    assert_eq!(client.diagnostics("two/main.rhai"), BROKEN);
    assert_eq!(client.diagnostics("three/a.rhai"), CLEAN);

    let [added, removed] = ["three", "two"].map(|name| [client.workspace_folder(name)]);
    let event = json!({ "event": { "added": added, "removed": removed } });
    client.notify("workspace/didChangeWorkspaceFolders", event);
    assert_eq!(client.diagnostics("two/main.rhai"), CLEAN);
    assert_eq!(client.diagnostics("three/a.rhai"), ["0:3 error syntax"]);
}

#[test]
fn without_a_folder_only_open_files_and_their_imports_are_read() {
    let mut client = Client::spawn(&[("lib.rhai", "fn g() {}"), ("other.rhai", "let")]);
    client.initialize(&[], json!({}));
    client.open("main.rhai", MAIN);
    assert_eq!(client.diagnostics("main.rhai"), BROKEN);
    assert_eq!(client.diagnostics("other.rhai"), CLEAN);
    let symbols = client.request("workspace/symbol", json!({ "query": "g" }));
    assert_eq!(each(&symbols, "name"), ["g"]);
    client.folder.write("lib.rhai", "fn f() {}");
    client.await_diagnostics("main.rhai", &CLEAN);
    client.open("lib.rhai", "");
    assert_eq!(client.diagnostics("main.rhai"), BROKEN);
    client.close("main.rhai");
    assert_eq!(client.diagnostics("main.rhai"), CLEAN);
}

#[test]
fn a_document_without_a_file_has_the_language_that_the_client_names() {
    let mut client = Client::start(&[]);
    client.open_as("untitled:1", "catalyst", "pub const a: bool = 1");
    client.open_as("notes.txt", "plaintext", "no script");
    assert_eq!(client.diagnostics("untitled:1"), ["0:20 error type-mismatch"]);
    assert_eq!(client.diagnostics("notes.txt"), CLEAN);
    let found = client.ask("definition", client.place("untitled:1", 0, 10));
    assert_eq!(each(&found, "uri"), ["untitled:1"]);
    client.close("untitled:1");
    assert_eq!(client.diagnostics("untitled:1"), CLEAN);
}

#[test]
fn a_new_folder_takes_over_the_loose_files_in_it() {
    let mut client = Client::spawn(&[("inner/other.rhai", "let")]);
    client.initialize(&[], json!({}));
    client.open("inner/main.rhai", "const");
    assert_eq!(client.diagnostics("inner/other.rhai"), CLEAN);
    let folder = [client.workspace_folder("")];
    let change =
        |added: &[_], removed: &[_]| json!({ "event": { "added": added, "removed": removed } });
    client.notify("workspace/didChangeWorkspaceFolders", change(&folder, &[]));
    assert_eq!(client.diagnostics("inner/other.rhai"), ["0:3 error syntax"]);
    client.notify("workspace/didChangeWorkspaceFolders", change(&[], &folder));
    assert_eq!(client.diagnostics("inner/other.rhai"), CLEAN);
    assert_eq!(client.diagnostics("inner/main.rhai"), ["0:5 error syntax"]);
}

#[test]
fn a_loose_file_outlives_its_neighbour_and_ignores_other_folders() {
    let mut client = Client::spawn(&[("inner/host.d.rhai", "module static;\nfn roll();")]);
    client.initialize(&[], json!({}));
    client.open("inner/a.rhai", "roll();");
    assert_eq!(client.diagnostics("inner/a.rhai"), CLEAN);
    client.open("inner/b.rhai", "let");
    client.close("inner/a.rhai");
    client.open("outer.rhai", "roll();");
    assert_eq!(client.diagnostics("inner/b.rhai"), ["0:3 error syntax"]);
    assert_eq!(client.diagnostics("outer.rhai"), ["0:0 warning unknown-function"]);
}

#[test]
fn a_configured_definition_file_is_one_while_it_is_open() {
    let config = ("fcheck.toml", "[rhai]\ndefinitions = [\"host.rhai\"]\n");
    let mut client =
        Client::editing(&[("host.rhai", "fn roll() -> int;"), config, ("a.rhai", "roll();")]);
    assert_eq!(client.diagnostics("host.rhai"), CLEAN);
    assert_eq!(client.diagnostics("a.rhai"), CLEAN);
}

#[test]
fn an_open_file_becomes_a_script_when_its_extension_is_configured() {
    let mut client = Client::start(&[]);
    client.open_as("new.script", "plaintext", "");
    client.edit("new.script", 2, &[([0, 0, 0, 0], "let")]);
    assert_eq!(client.diagnostics("new.script"), CLEAN);
    client.folder.write("fcheck.toml", "[extensions]\nscript = \"rhai\"\n");
    client.await_diagnostics("new.script", &["0:3 error syntax"]);
}

#[test]
fn a_nearer_configuration_comes_and_goes() {
    let mut client = Client::editing(&[("inner/a.rhai", "roll();")]);
    assert_eq!(client.diagnostics("inner/a.rhai"), ["0:0 warning unknown-function"]);
    client.folder.write("inner/fcheck.toml", "[rhai]\nstrict = true\n");
    client.await_diagnostics("inner/a.rhai", &["0:0 error unknown-function"]);
    std::fs::remove_file(client.folder.path("inner/fcheck.toml")).unwrap();
    client.await_diagnostics("inner/a.rhai", &["0:0 warning unknown-function"]);
}

#[test]
fn a_project_outside_the_folders_closes_with_its_last_file() {
    let mut client = Client::spawn(&[("fcheck.toml", ""), ("other.rhai", "let")]);
    client.initialize(&[], json!({}));
    client.open("a.rhai", "");
    assert_eq!(client.diagnostics("other.rhai"), ["0:3 error syntax"]);
    client.close("a.rhai");
    assert_eq!(client.diagnostics("other.rhai"), CLEAN);
}

#[test]
fn a_rename_reads_each_file_with_its_own_configuration() {
    let mut client = Client::editing(&[
        ("game/lib.rhai", "fn f() {}"),
        ("game/fcheck.toml", "[rhai]\nmodule-paths = [\"modules\"]\n"),
        ("game/modules/lib.rhai", "fn f() {}"),
        ("game/main.rhai", MAIN),
        ("tool.rhai", &MAIN.replace("\"lib\"", "\"game/lib\"")),
    ]);
    let rename = with(client.place("game/lib.rhai", 0, 3), json!({ "newName": "g" }));
    let changes = client.ask("rename", rename)["changes"].take();
    let mut edited: Vec<_> = changes.as_object().unwrap().keys().cloned().collect();
    edited.sort();
    assert_eq!(edited, ["game/lib.rhai", "tool.rhai"].map(|name| client.uri(name)));
}

#[test]
fn hints_and_tokens_are_refreshed_when_another_file_changes_them() {
    let mut client = Client::spawn(&[]);
    let refreshes = json!({ "refreshSupport": true });
    client.initialize(
        &[""],
        json!({ "workspace": { "inlayHint": refreshes, "semanticTokens": refreshes } }),
    );
    client.open("lib.rhai", "fn f() { 1 }");
    client.open("main.rhai", MAIN);
    assert_eq!(client.diagnostics("main.rhai"), CLEAN);
    client.told.clear();
    client.edit("lib.rhai", 2, &[([0, 9, 0, 10], "true")]);
    client.await_message("workspace/inlayHint/refresh");
    client.await_message("workspace/semanticTokens/refresh");
}
