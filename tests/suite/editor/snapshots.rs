//! Snapshots under change, and the work that a request takes.

use std::sync::mpsc::channel;

use fcheck_ide::{Change, Language, Source, Workspace};

use super::workspace_of;

fn functions(count: usize, number: usize) -> String {
    let function = |index| format!("fn f{index}(a) {{\n    let n = {index};\n    n + a\n}}\n");
    (0..count).map(function).collect::<String>().replacen("n = 0", &format!("n = {number}"), 1)
}

fn edit(workspace: &mut Workspace, text: String) {
    let mut change = Change::new();
    change.set("main.rhai", Source::new(Language::Rhai, text));
    workspace.apply(change);
}

#[test]
fn a_change_cancels_a_snapshot_that_its_own_thread_holds() {
    let mut workspace = workspace_of([("main.rhai", "let a = 1;")]);
    let snapshot = workspace.snapshot();
    workspace.apply(Change::new());
    assert!(snapshot.hover("main.rhai", 4).is_ok());
    edit(&mut workspace, "let a = 2.0;".into());
    assert!(snapshot.hover("main.rhai", 4).is_err());
    assert!(snapshot.diagnostics("absent.rhai").is_err());
    assert!(snapshot.text("main.rhai").is_err() && snapshot.imports("main.rhai").is_err());
    let snapshot = workspace.snapshot();
    assert_eq!(snapshot.types("main.rhai").unwrap()[0].ty, "float");
    workspace.set_options(Default::default());
    assert!(snapshot.types("main.rhai").is_err());
}

#[test]
fn a_change_cancels_requests_on_other_threads() {
    let mut workspace = workspace_of([]);
    for round in 0..20 {
        edit(&mut workspace, functions(200, 0).replace("n + a", &format!("n + {round}")));
        let (started, has_started) = channel();
        let ask = |_| {
            let (snapshot, started) = (workspace.snapshot(), started.clone());
            std::thread::spawn(move || {
                started.send(()).unwrap();
                while let Ok(diagnostics) = snapshot.diagnostics("main.rhai") {
                    assert_eq!(diagnostics, []);
                    let tokens = snapshot.tokens("main.rhai", ..);
                    assert!(tokens.is_err() || tokens.is_ok_and(|tokens| tokens.len() == 2_000));
                }
            })
        };
        let threads: Vec<_> = (0..3).map(ask).collect();
        (0..3).for_each(|_| has_started.recv().unwrap());
        edit(&mut workspace, String::new());
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    }
}

#[test]
fn hover_and_completion_after_an_edit_work_on_its_block_alone() {
    let mut workspace = workspace_of([("main.rhai", &*functions(300, 0))]);
    workspace.snapshot().diagnostics("main.rhai").unwrap();
    workspace.take_activity();
    let text = functions(300, 12);
    let offset = text.find("n + a").unwrap();
    edit(&mut workspace, text);
    assert!(workspace.snapshot().hover("main.rhai", offset).unwrap().is_some());
    assert!(workspace.snapshot().completions("main.rhai", offset).unwrap().len() > 300);
    let activity = workspace.take_activity();
    assert_eq!((activity.blocks_parsed, activity.blocks_checked), (1, 1));
}

#[test]
fn a_place_outside_the_text_gives_nothing() {
    let snapshot = workspace_of([("main.rhai", "let a = \"é\";")]).snapshot();
    for (path, offset) in [("main.rhai", 10), ("main.rhai", usize::MAX), ("absent.rhai", 0)] {
        assert_eq!(snapshot.hover(path, offset), Ok(None));
        assert_eq!(snapshot.completions(path, offset), Ok(Vec::new()));
        assert_eq!(snapshot.tokens(path, offset..=offset), Ok(Vec::new()));
    }
}
