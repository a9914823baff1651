//! `--format json`: one object on each line. Users script against these fields.

use std::io::{self, Write};

use fcheck_ide::{Diagnostic, Span};
use serde::Serialize;

use super::severity_name;
use super::text::write_json_line;
use crate::results::{Results, Update};

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Record<'a> {
    File {
        file: &'a str,
    },
    Diagnostic {
        file: &'a str,
        #[serde(flatten)]
        place: Place,
        severity: &'a str,
        rule: &'a str,
        message: &'a str,
        labels: Vec<Label<'a>>,
        help: Option<&'a str>,
        fix: Option<Fix<'a>>,
        maybe_host: bool,
    },
    Type {
        file: &'a str,
        line: usize,
        column: usize,
        name: &'a str,
        r#type: &'a str,
    },
    Summary {
        files: usize,
        errors: usize,
        warnings: usize,
        blocks_parsed: usize,
        blocks_checked: usize,
        bytes_checked: usize,
        micros: u64,
    },
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    place: Place,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    safe: bool,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place,
    text: &'a str,
}

impl From<Span> for Place {
    fn from(Span { start, end, .. }: Span) -> Place {
        Place { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

pub(super) fn write(out: &mut impl Write, results: &Results, update: &Update) -> io::Result<()> {
    let mut write = |record: Record<'_>| write_json_line(out, &record);
    for name in &update.changed {
        let file = name.shown.as_str();
        write(Record::File { file })?;
        let Some(report) = results.get(name) else { continue };
        for diagnostic in &report.diagnostics {
            write(diagnostic_record(file, diagnostic))?;
        }
        for typed in &report.types {
            let start = typed.span.start;
            write(Record::Type {
                file,
                line: start.line,
                column: start.column,
                name: &typed.name,
                r#type: &typed.ty,
            })?;
        }
    }
    let totals = results.totals();
    write(Record::Summary {
        files: totals.files,
        errors: totals.errors,
        warnings: totals.warnings,
        blocks_parsed: update.activity.blocks_parsed,
        blocks_checked: update.activity.blocks_checked,
        bytes_checked: update.activity.bytes_checked,
        micros: update.started.elapsed().as_micros() as u64,
    })
}

fn diagnostic_record<'a>(file: &'a str, diagnostic: &'a Diagnostic) -> Record<'a> {
    Record::Diagnostic {
        file,
        place: diagnostic.span.into(),
        severity: severity_name(diagnostic.severity),
        rule: diagnostic.rule,
        message: &diagnostic.message,
        labels: diagnostic
            .related
            .iter()
            .map(|label| Label { place: label.span.into(), message: &label.message })
            .collect(),
        help: diagnostic.help.as_deref(),
        maybe_host: diagnostic.host_name.is_some(),
        fix: diagnostic.fix.as_ref().map(|fix| Fix {
            title: &fix.title,
            safe: fix.is_safe,
            edits: fix
                .edits
                .iter()
                .map(|edit| Edit { place: edit.span.into(), text: &edit.text })
                .collect(),
        }),
    }
}
