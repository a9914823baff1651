//! Every request at every offset of the Markdown cases, whole and half typed.

use std::path::Path;

use fcheck_ide::{Access, Kind, Language, Snapshot, Span};

use super::rename::edited;
use super::workspace_of;
use crate::case_format::{self, Case};

fn sources(case: &Case) -> impl Iterator<Item = (&str, &str)> + Clone {
    case.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
}

fn is_script(file: &(&str, &str)) -> bool {
    Language::from_path(Path::new(file.0)).is_some()
}

fn holds(span: Span, offset: usize) -> bool {
    (span.start.offset..=span.end.offset).contains(&offset)
}

fn ask_at(snapshot: &Snapshot, path: &str, offset: usize) {
    let hover = snapshot.hover(path, offset).unwrap();
    assert!(hover.is_none_or(|it| holds(it.span, offset) && !it.signatures.is_empty()));
    assert!(
        snapshot.type_at(path, offset..offset).unwrap().is_none_or(|it| holds(it.span, offset))
    );
    assert!(snapshot.completions(path, offset).unwrap().iter().all(|it| !it.name.is_empty()));
    if let Some(help) = snapshot.signature_help(path, offset).unwrap() {
        let signature = &help.signatures[help.active_signature];
        assert!(signature.parameters.iter().all(|it| signature.text.get(it.clone()).is_some()));
    }
    snapshot.definition(path, offset).unwrap();
    let references = snapshot.references(path, offset).unwrap();
    let highlights = snapshot.highlights(path, offset).unwrap();
    assert!(highlights.iter().all(|it| references.contains(it)));
    let is_renamed = snapshot.rename(path, offset, "renamed_9").unwrap().is_ok();
    assert!(!is_renamed || snapshot.rename_target(path, offset).unwrap().is_ok());
    let selections = snapshot.selections(path, offset).unwrap();
    assert!(selections.iter().all(|&span| holds(span, offset)));
    assert!(selections.is_sorted_by(|a, b| b.start <= a.start && a.end <= b.end));
}

fn ask_about_file(snapshot: &Snapshot, path: &str) {
    let tokens = snapshot.tokens(path, ..).unwrap();
    assert!(tokens.is_sorted_by(|a, b| a.span.end <= b.span.start));
    let symbols = snapshot.symbols(path).unwrap();
    assert!(symbols.iter().all(|it| holds(it.span, it.name_span.end.offset)));
    assert!(snapshot.workspace_symbols("").unwrap().len() >= symbols.len());
    assert!(snapshot.inlay_hints(path, ..).unwrap().is_sorted_by_key(|hint| hint.position));
    assert!(snapshot.folds(path).unwrap().iter().all(|it| it.span.start.line < it.span.end.line));
}

/// Comments are most of a case's text, and one place in each is enough.
fn without_comments(text: &str) -> String {
    let line =
        |line: &str| line.split_once(" // ").map_or(line.into(), |parts| format!("{} //", parts.0));
    text.lines().map(line).collect::<Vec<String>>().join("\n")
}

/// Names the input that a panic is about.
struct OnPanic<'a>(&'a str, usize);

impl Drop for OnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("at offset {} of:\n{}", self.1, self.0);
        }
    }
}

/// All cases take minutes without optimisation, so that test runs only when asked for.
const SAMPLE_STEP: usize = 8;

#[test]
fn every_request_at_every_offset() {
    at_every_offset(case_format::all().into_iter().step_by(SAMPLE_STEP));
}

#[test]
fn every_request_in_half_typed_code() {
    in_half_typed_code(case_format::all().into_iter().skip(1).step_by(SAMPLE_STEP));
}

#[test]
#[ignore = "slow"]
fn every_request_in_every_case() {
    at_every_offset(case_format::all());
    in_half_typed_code(case_format::all());
}

fn at_every_offset(cases: impl IntoIterator<Item = Case>) {
    for case in cases {
        for (path, text) in sources(&case).filter(is_script) {
            let text = without_comments(text);
            let snapshot = workspace_of(sources(&case).chain([(path, &*text)])).snapshot();
            ask_about_file(&snapshot, path);
            for offset in 0..=text.len() {
                let _context = OnPanic(&text, offset);
                ask_at(&snapshot, path, offset);
            }
        }
    }
}

/// The text is cut off at a token, or lacks the rest of that line. The cursor is at the cut.
fn in_half_typed_code(cases: impl IntoIterator<Item = Case>) {
    for case in cases {
        for (path, text) in sources(&case).filter(is_script) {
            let text = without_comments(text);
            let cuts = text.match_indices(|it: char| it.is_ascii_punctuation());
            for (turn, (before, _)) in cuts.enumerate() {
                let (typed, rest) = text.split_at(before + 1);
                let rest = rest.find('\n').filter(|_| turn % 2 == 0).map_or("", |end| &rest[end..]);
                let text = [typed, rest].concat();
                let _context = OnPanic(&text, typed.len());
                let snapshot = workspace_of(sources(&case).chain([(path, &*text)])).snapshot();
                ask_about_file(&snapshot, path);
                [before, typed.len()]
                    .into_iter()
                    .for_each(|offset| ask_at(&snapshot, path, offset));
            }
        }
    }
}

/// In a test's small stack, which a recursion over any of these would overflow.
#[test]
fn every_request_in_deep_and_long_code() {
    let links = |link: &str| link.repeat(4_000);
    for (path, before, after) in [
        ("a.rhai", "{ let a = a; ".repeat(400) + "a", "}".repeat(400)),
        ("a.rhai", format!("let a; a{}.", links(".b()")), String::new()),
        ("a.rhai", format!("let = a{}", links(".b")), String::new()),
        ("a.rhai", format!("import \"a\" as a; a{}", links("::a")), ";".into()),
        ("a.rhai", "f(".repeat(1_000), ")".repeat(1_000)),
        ("a.ct", "const A = struct { ".repeat(300), "}".repeat(300)),
    ] {
        let snapshot = workspace_of([(path, &*format!("{before}{after}"))]).snapshot();
        ask_about_file(&snapshot, path);
        ask_at(&snapshot, path, before.len());
    }
}

/// What the checker makes of some files, without their names.
fn verdict(snapshot: &Snapshot, case: &Case) -> Vec<String> {
    let diagnostics =
        sources(case).filter(is_script).flat_map(|(path, _)| snapshot.diagnostics(path).unwrap());
    // A name that starts with `_` is never unused, and one that the host may give is reported once.
    let errors = diagnostics.filter(|it| !it.rule.starts_with("unused") && it.host_name.is_none());
    errors.map(|it| format!("{} {}", it.span.start.line, it.rule)).collect()
}

/// Renames each declaration to a new name and to each name near it.
#[test]
fn a_rename_that_is_allowed_changes_no_meaning() {
    let mut allowed = 0;
    for case in case_format::all() {
        let snapshot = workspace_of(sources(&case)).snapshot();
        let before = verdict(&snapshot, &case);
        let has_unknown_names = |line: &String| line.contains("unknown") || line.contains("syntax");
        if before.iter().any(|line| {
            has_unknown_names(line)
                || line.contains("duplicate")
                || line.contains("wrong")
                || line.contains("shadowed")
        }) {
            continue;
        }
        for (path, text) in sources(&case).filter(is_script) {
            let mut names = snapshot.tokens(path, ..).unwrap();
            names.retain(|token| token.is_declaration);
            let spelling = |span: Span| &text[span.start.offset..span.end.offset];
            for (index, name) in names.iter().enumerate() {
                let offset = name.span.start.offset;
                let near =
                    names[index.saturating_sub(1)..].iter().take(3).map(|it| spelling(it.span));
                for new in near.filter(|&new| new != spelling(name.span)).chain(["renamed_9"]) {
                    let _context = OnPanic(text, offset);
                    let Ok(edits) = snapshot.rename(path, offset, new).unwrap() else { continue };
                    let texts: Vec<_> = edits.iter().map(|file| edited(&snapshot, file)).collect();
                    let renamed = edits
                        .iter()
                        .zip(&texts)
                        .map(|(file, text)| (file.path.to_str().unwrap(), &**text));
                    let after = workspace_of(sources(&case).chain(renamed)).snapshot();
                    assert_eq!(verdict(&after, &case), before, "to {new}");

                    let own = edits.iter().find(|file| file.path == Path::new(path)).unwrap();
                    let earlier =
                        own.edits.iter().filter(|edit| edit.span.start.offset < offset).count();
                    let offset = offset + earlier * new.len() - earlier * spelling(name.span).len();
                    let uses = |snapshot: &Snapshot, offset| {
                        snapshot.references(path, offset).unwrap().len()
                    };
                    assert_eq!(
                        uses(&after, offset),
                        uses(&snapshot, name.span.start.offset),
                        "to {new}"
                    );
                    allowed += 1;
                }
            }
        }
    }
    assert!(allowed > 1_000, "{allowed}");
}

/// Completion works scopes out from positions, and name resolution from a walk. They must agree.
#[test]
fn each_local_name_in_use_is_offered_where_it_stands() {
    let mut offered = 0;
    for case in case_format::all() {
        let snapshot = workspace_of(sources(&case)).snapshot();
        let is_sound =
            |path| snapshot.diagnostics(path).unwrap().iter().all(|it| it.rule != "syntax");
        for (path, text) in sources(&case).filter(|file| is_script(file) && is_sound(file.0)) {
            let functions = snapshot.symbols(path).unwrap();
            let item_at = |offset| functions.iter().position(|it| holds(it.span, offset));
            for token in snapshot.tokens(path, ..).unwrap() {
                let (start, end) = (token.span.start.offset, token.span.end.offset);
                let highlights = snapshot.highlights(path, start).unwrap();
                let declaration = highlights.iter().find(|it| it.access == Access::Declaration);
                if matches!(token.kind, Kind::Variable | Kind::Constant | Kind::Parameter)
                    && !token.is_declaration
                    && !text[..start].ends_with("::")
                    && declaration
                        .is_some_and(|it| item_at(it.location.span.start.offset) == item_at(start))
                {
                    let _context = OnPanic(text, start);
                    let found = snapshot.completions(path, end).unwrap();
                    assert!(found.iter().any(|it| it.name == text[start..end]));
                    offered += 1;
                }
            }
        }
    }
    assert!(offered > 300, "{offered}");
}
