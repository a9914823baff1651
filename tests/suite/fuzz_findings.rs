//! What the fuzzer found and a Markdown case cannot say, since it takes more than one state.

use fcheck_ide::{Change, Language, Options, Source, Workspace};

#[test]
fn a_new_dialect_reaches_the_blocks_whose_text_is_the_same() {
    let mut change = Change::new();
    change.set("main.rhai", Source::new(Language::Rhai, "fn near(a) { a within 2 }"));
    let mut workspace = Workspace::new(Options::default());
    workspace.apply(change);
    let has_syntax_error = |workspace: &Workspace| {
        let diagnostics = workspace.snapshot().diagnostics("main.rhai").unwrap();
        diagnostics.iter().any(|found| found.rule == "syntax")
    };
    assert!(has_syntax_error(&workspace));

    let mut options = Options::default();
    options.add_operator("within", 160).unwrap();
    workspace.set_options(options);
    assert!(!has_syntax_error(&workspace));

    workspace.set_options(Options::default());
    assert!(has_syntax_error(&workspace));
}
