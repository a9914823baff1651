//! A list of statements that is long enough to be cut into runs gets the answers that a short one does.

use fcheck_ide::FoldKind;

use super::{Fixture, rhai};

/// Some 70 kB, which is cut in several places whatever its lines say.
fn statements(line_end: &str) -> String {
    (0..4000).map(|index| format!("let a{index} = {index};{line_end}")).collect()
}

fn hovered(fixture: &Fixture) -> Option<(usize, String)> {
    let hover = fixture.snapshot.hover(&fixture.path, fixture.offset).unwrap()?;
    Some((hover.span.start.line, hover.signatures[0].text.clone()))
}

#[test]
fn a_closing_brace_has_the_type_of_its_block() {
    let fixture = rhai(&format!("let b = {{\n{}2.5\n$0}};", statements("\n")));
    assert_eq!(hovered(&fixture), Some((1, "float".to_owned())));
}

#[test]
fn the_space_between_statements_belongs_to_the_whole_list() {
    let list = statements("\n");
    let fixture = rhai(&format!("let b = {{\n{list} $0 \n{list}2.5\n}};"));
    let typed = fixture.snapshot.type_at(&fixture.path, fixture.offset..fixture.offset).unwrap();
    assert_eq!(typed.map(|it| (it.span.start.line, it.ty)), Some((1, "float".to_owned())));
}

#[test]
fn comments_fold_across_the_end_of_a_run() {
    let fixture = rhai(&statements(" // one\n// two\n"));
    let folds = fixture.snapshot.folds(&fixture.path).unwrap();
    assert_eq!(folds.iter().filter(|fold| fold.kind == FoldKind::Comments).count(), 4000);
}
