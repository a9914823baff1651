//! Runs the Markdown cases: on the binary, on the real engine, and with every block cut out.

use std::collections::BTreeSet;

use fcheck_rules::Policy;
use fcheck_sema::semantics::{Inferred, Semantics};
use fcheck_sema::{Database, Edit, Sources};
use fcheck_syntax::{InlineLimit, Language};
use rhai::module_resolvers::{FileModuleResolver, ModuleResolversCollection};
use serde_json::Value;

use crate::case_format::{self, Assertion, Case};
use crate::support::Folder;

fn check_all(problems_of: impl Fn(&Case) -> Vec<String>) {
    let failures = case_format::all()
        .into_iter()
        .map(|case| (problems_of(&case), case.title))
        .filter(|(problems, _)| !problems.is_empty());
    let failures: Vec<String> = failures
        .map(|(problems, title)| format!("{title}\n    {}", problems.join("\n    ")))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn folder_of(case: &Case, line_end: &str) -> Folder {
    let folder = Folder::with(&[]);
    case.files.iter().for_each(|(name, text)| folder.write(name, text.replace('\n', line_end)));
    folder
}

#[test]
fn the_binary_reports_what_each_case_asserts() {
    check_all(|case| problems_of_binary(case, "\n"));
}

#[test]
fn line_ends_make_no_difference() {
    check_all(|case| problems_of_binary(case, "\r\n"));
}

fn problems_of_binary(case: &Case, line_end: &str) -> Vec<String> {
    let flags: Vec<&str> = case.flags.iter().map(String::as_str).chain(["--types"]).collect();
    let run = folder_of(case, line_end).json(&flags);
    let (diagnostics, types) = (run.records("diagnostic"), run.records("type"));
    let text = |record: &Value, field: &str| record[field].as_str().unwrap_or_default().to_owned();
    let assertions = case.assertions();

    let mut missing: Vec<&Assertion> =
        assertions.iter().filter(|row| matches!(&*row.kind, "error" | "warning")).collect();
    let expects_error = missing.iter().any(|row| row.kind == "error");
    let asserts_unused = missing.iter().any(|row| row.value.starts_with("unused-"));
    let mut problems = Vec::new();
    for record in diagnostics
        .iter()
        .filter(|record| asserts_unused || !text(record, "rule").starts_with("unused-"))
    {
        let is_it = |row: &&Assertion| {
            is_on_line(record, row) && record["severity"] == row.kind && record["rule"] == row.value
        };
        match missing.iter().position(is_it) {
            Some(found) => _ = missing.remove(found),
            None => problems.push(format!(
                "unexpected {}: {}",
                crate::support::brief(record),
                record["message"]
            )),
        }
    }
    problems.extend(
        missing
            .iter()
            .map(|row| format!("missing {}:{} {} {}", row.file, row.line, row.kind, row.value)),
    );

    for row in &assertions {
        let found = match &*row.kind {
            "type" => types
                .iter()
                .find(|record| is_on_line(record, row))
                .map(|record| text(record, "type")),
            "says" => Some(
                diagnostics
                    .iter()
                    .filter(|record| is_on_line(record, row))
                    .map(Value::to_string)
                    .collect(),
            ),
            _ => continue,
        };
        let found = found.unwrap_or("nothing".to_owned());
        let keeps_detail = row.value.contains('<');
        let holds = if row.kind == "says" {
            found.contains(&row.value)
        } else {
            members(&found, keeps_detail) == members(&row.value, keeps_detail)
        };
        if !holds {
            problems.push(format!("{}:{} has {found}, not {}", row.file, row.line, row.value));
        }
    }
    if run.status != Some(expects_error.into()) {
        problems.push(format!("exit status {:?} {}", run.status, run.stderr));
    }
    problems
}

fn is_on_line(record: &Value, row: &Assertion) -> bool {
    record["file"] == row.file && record["line"] == row.line
}

fn members(ty: &str, keeps_detail: bool) -> BTreeSet<String> {
    let mut ty = ty.to_owned();
    while let Some(open) = ty.rfind('<').filter(|_| !keeps_detail) {
        ty.replace_range(open..=open + ty[open..].find('>').unwrap(), "");
    }
    ty.split('|').map(|member| member.trim().to_owned()).collect()
}

/// The cases themselves are judged by the engine. One without an error must run. Where `main.rhai`
/// has errors that are each a whole statement on a line, each of them alone must make the engine
/// raise, and it must run without them.
#[test]
fn the_engine_agrees_with_each_case() {
    check_all(|case| {
        let Some((_, main)) =
            case.files.iter().find(|file| file.0 == "main.rhai").filter(|_| !case.skips_engine)
        else {
            return Vec::new();
        };
        let errors: Vec<Assertion> =
            case.assertions().into_iter().filter(|row| row.kind == "error").collect();
        let faulty: BTreeSet<usize> =
            errors.iter().filter(|row| row.file == "main.rhai").map(|row| row.line).collect();
        let folder = folder_of(case, "\n");
        let run_keeping = |kept: &dyn Fn(usize) -> bool| {
            let lines = main
                .lines()
                .zip(1..)
                .map(|(text, line)| if !faulty.contains(&line) || kept(line) { text } else { "" });
            folder.write("main.rhai", lines.collect::<Vec<_>>().join("\n"));
            let mut engine = rhai::Engine::new();
            engine
                .set_optimization_level(rhai::OptimizationLevel::None)
                .set_max_expr_depths(0, 0)
                .set_max_call_levels(24);
            engine
                .on_print(|_| {})
                .on_debug(|_, _, _| {})
                .set_module_resolver(resolver_for(case, &folder));
            engine.run_file(folder.path("main.rhai"))
        };
        match run_keeping(&|_| true) {
            Ok(()) if !errors.is_empty() => vec!["the engine runs it without an error".to_owned()],
            Err(error) if errors.is_empty() => vec![format!("the engine raises: {error}")],
            _ if run_keeping(&|_| false).is_err() => Vec::new(),
            _ => {
                let is_whole = |line: usize| !main.lines().nth(line - 1).unwrap().starts_with(' ');
                let harmless = faulty
                    .iter()
                    .filter(|&&line| is_whole(line) && run_keeping(&|other| other == line).is_ok());
                harmless.map(|line| format!("the engine raises nothing for line {line}")).collect()
            }
        }
    });
}

/// The engine's own resolver would look in the working folder, which tests share.
fn resolver_for(case: &Case, folder: &Folder) -> ModuleResolversCollection {
    let mut resolvers = ModuleResolversCollection::new();
    for (name, _) in &case.files {
        resolvers.push(FileModuleResolver::new_with_path(folder.path(name).parent().unwrap()));
    }
    resolvers
}

/// Most cases are small enough to be one query. Cut up, they exercise the summaries.
#[test]
fn cutting_out_every_block_changes_nothing() {
    check_all(|case| {
        let results = |inline_limit| {
            let (mut db, mut sources) =
                (Database::default(), Sources::with_inline_limit(inline_limit));
            db.set_strict(case.flags.iter().any(|flag| flag == "--strict"));
            let language = |name: &str| match name.rsplit('.').next() {
                Some("fc") => Language::FunChill,
                Some("ct") => Language::Catalyst,
                _ => Language::Rhai,
            };
            let edits = case.files.iter().map(|(name, text)| {
                let (text, notice) = (text.as_str().into(), None);
                let edit = match name.ends_with(".d.rhai") {
                    true => Edit::Define { text, notice },
                    false => Edit::Set { language: language(name), text, notice },
                };
                (name.into(), edit)
            });
            sources.apply(&mut db, edits.collect());
            let inferred = Inferred::default();
            let policy = Policy::default();
            let sema = Semantics::new(&db, &inferred, sources.files());
            let mut results = BTreeSet::new();
            for file in sema.files() {
                let path = sema.path(file);
                for diagnostic in fcheck_rules::diagnostics(&sema, &policy, file) {
                    results.insert(format!("{path:?}: {diagnostic:?}"));
                }
                for (name, ty) in sema.facts(file).types() {
                    let ty = ty.display(name.block.profile());
                    results.insert(format!("{path:?}: {:?}: {ty}", name.range()));
                }
            }
            results
        };
        let cut = results(InlineLimit::NONE);
        let whole = results(InlineLimit::ALL);
        cut.symmetric_difference(&whole).cloned().collect()
    });
}
