//! A host in a workspace: what an edit of its source costs, and what an editor is told of it.

use fcheck_ide::{Change, Language, Options, RustCrate, RustHost, Source, Workspace};

const RUST: &str = r#"
/// Throws a die.
fn roll(sides: i64) -> i64 { sides }
fn main() {
    rhai::Engine::new().register_fn("roll", roll).register_fn("deal", || true);
}"#;

const SCRIPT: &str = "fn a() { print(roll(6)); }\nfn b() { print(deal()); }\nfn c() { print(1); }";

fn host(text: &str) -> Option<RustHost> {
    let mut source = RustCrate::new("game", "");
    source.set("src/main.rs", text);
    Some(RustHost::read(&[source]))
}

fn set(workspace: &mut Workspace, path: &str, text: &str) -> Vec<String> {
    let mut change = Change::new();
    change.set(path, Source::new(Language::Rhai, text));
    let affected = workspace.apply(change).affected;
    let mut affected: Vec<String> = affected.iter().map(|it| it.display().to_string()).collect();
    affected.sort();
    affected
}

fn rules(workspace: &Workspace, path: &str) -> Vec<&'static str> {
    workspace.snapshot().diagnostics(path).unwrap().iter().map(|it| it.rule).collect()
}

fn checked_workspace() -> Workspace {
    let mut workspace = Workspace::new(Options::default());
    workspace.set_host(host(RUST));
    set(&mut workspace, "main.rhai", SCRIPT);
    assert_eq!(rules(&workspace, "main.rhai"), [""; 0]);
    assert_eq!(workspace.take_activity().blocks_checked, 4);
    workspace
}

#[test]
fn an_edit_that_changes_no_api_affects_no_script() {
    let mut workspace = checked_workspace();
    let edited = format!("\n\n{}", RUST.replace("{ sides }", "{ 4 }").replace("a die", "one die"));
    assert_eq!(workspace.set_host(host(&edited)).affected.len(), 0);
    assert_eq!(rules(&workspace, "main.rhai"), [""; 0]);
    assert_eq!(workspace.take_activity().blocks_checked, 0);

    let snapshot = workspace.snapshot();
    let offset = SCRIPT.find("roll").unwrap();
    let hover = format!("{:?}", snapshot.hover("main.rhai", offset).unwrap());
    assert!(
        hover.contains("fn roll(sides: int) -> int") && hover.contains("Throws one die."),
        "{hover}"
    );
    let [found] = &snapshot.definition("main.rhai", offset).unwrap()[..] else { panic!() };
    assert_eq!(
        (found.path.to_str(), found.span.start.line, found.span.start.column),
        (Some("src/main.rs"), 7, 25)
    );
    assert_eq!(snapshot.text(&found.path).unwrap().as_deref(), Some(&*edited));
}

#[test]
fn a_changed_signature_checks_only_the_blocks_that_name_it() {
    let mut workspace = checked_workspace();
    let edited = RUST.replace("sides: i64", "sides: String");
    assert_eq!(workspace.set_host(host(&edited)).affected.len(), 1);
    assert_eq!(rules(&workspace, "main.rhai"), ["wrong-arguments"]);
    assert_eq!(workspace.take_activity().blocks_checked, 1);

    workspace.set_host(host(
        &edited.replace(".register_fn(\"deal", ".register_fn(\"cut\", f).register_fn(\"deal"),
    ));
    assert_eq!(rules(&workspace, "main.rhai"), ["wrong-arguments"]);
    assert_eq!(workspace.take_activity().blocks_checked, 0);
}

#[test]
fn a_function_of_a_joined_script_affects_only_the_scripts_that_asked_for_it() {
    let mut workspace = Workspace::new(Options::default());
    set(&mut workspace, "a.rhai", "twice(1);");
    set(&mut workspace, "b.rhai", "thrice(1);");
    workspace
        .set_host(host("fn main() { rhai::Engine::new().compile_scripts_with_scope(s, all); }"));
    assert_eq!(
        [rules(&workspace, "a.rhai"), rules(&workspace, "b.rhai")],
        [["unknown-function"]; 2]
    );
    assert_eq!(set(&mut workspace, "lib.rhai", "fn twice(n) { n }"), ["a.rhai", "lib.rhai"]);
    assert_eq!(rules(&workspace, "a.rhai"), [""; 0]);
    assert_eq!(set(&mut workspace, "lib.rhai", "fn twice(n) { n * 2 }"), ["lib.rhai"]);
    assert_eq!(
        set(&mut workspace, "lib.rhai", "fn thrice(n) { n }"),
        ["a.rhai", "b.rhai", "lib.rhai"]
    );
    assert_eq!([rules(&workspace, "a.rhai").len(), rules(&workspace, "b.rhai").len()], [1, 0]);
}
