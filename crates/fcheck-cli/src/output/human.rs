//! `--format human`: each diagnostic with its source lines.

use std::collections::BTreeSet;
use std::io::{self, Write};

use codespan_reporting::diagnostic as shown;
use codespan_reporting::files::Error as RenderError;
use codespan_reporting::term::termcolor::Ansi;
use codespan_reporting::term::{self, Config};
use fcheck_ide::{Diagnostic, Severity};

use super::excerpt::Excerpt;
use super::text::{count, printable};
use super::write_types;
use crate::results::Results;

/// With more names than this that a host may provide, they are folded into one note.
const MAX_HOST_NAMES: usize = 10;
const MAX_NAMES_IN_NOTE: usize = 20;
const MAX_GAPS_IN_NOTE: usize = 8;

pub(super) fn write(out: &mut impl Write, results: &Results, has_color: bool) -> io::Result<()> {
    let diagnostics = || results.iter().flat_map(|(_, report)| &report.diagnostics);
    let host_names: BTreeSet<&str> =
        diagnostics().filter_map(|diagnostic| diagnostic.host_name.as_deref()).collect();
    let mut folded: Vec<&str> = Vec::new();
    let config = Config::default();
    for (name, report) in results.iter() {
        for diagnostic in &report.diagnostics {
            match &diagnostic.host_name {
                Some(host_name)
                    if host_names.len() > MAX_HOST_NAMES && diagnostic.suggestion.is_none() =>
                {
                    folded.push(host_name)
                }
                _ => render(out, &config, has_color, (name, &report.text), diagnostic)?,
            }
        }
        write_types(out, name, report)?;
    }
    write_folded(out, &folded)?;
    let in_doubt = diagnostics().filter(|diagnostic| diagnostic.host_name.is_some());
    write_gaps(
        out,
        results.host_gaps(&in_doubt.map(|diagnostic| diagnostic.rule).collect()).collect(),
    )
}

fn write_gaps(out: &mut impl Write, gaps: Vec<String>) -> io::Result<()> {
    if gaps.is_empty() {
        return Ok(());
    }
    writeln!(out, "note: the host may have more than fcheck could read from its Rust source")?;
    for gap in gaps.iter().take(MAX_GAPS_IN_NOTE) {
        writeln!(out, "  = {}", printable(gap))?;
    }
    writeln!(out)
}

fn render(
    out: &mut impl Write,
    config: &Config,
    has_color: bool,
    (name, text): (&str, &str),
    diagnostic: &Diagnostic,
) -> io::Result<()> {
    let spans = diagnostic.related.iter().map(|label| label.span);
    let excerpt = Excerpt::new(name, text, diagnostic.span, spans);
    let label = |style, span, message: &str| {
        Some(shown::Label::new(style, (), excerpt.range(span)?).with_message(printable(message)))
    };
    let related = diagnostic
        .related
        .iter()
        .filter_map(|related| label(shown::LabelStyle::Secondary, related.span, &related.message));
    let severity = if diagnostic.severity == Severity::Error {
        shown::Severity::Error
    } else {
        shown::Severity::Warning
    };
    let shown = shown::Diagnostic::new(severity)
        .with_code(diagnostic.rule)
        .with_message(printable(&diagnostic.message))
        .with_labels_iter(
            label(shown::LabelStyle::Primary, diagnostic.span, &diagnostic.label)
                .into_iter()
                .chain(related),
        )
        .with_notes_iter(diagnostic.help.iter().map(|help| format!("help: {}", printable(help))));
    let rendered = if has_color {
        term::emit_to_write_style(&mut Ansi::new(out), config, &excerpt, &shown)
    } else {
        term::emit_to_io_write(out, config, &excerpt, &shown)
    };
    rendered.map_err(|error| match error {
        RenderError::Io(error) => error,
        other => io::Error::other(other),
    })
}

fn write_folded(out: &mut impl Write, folded: &[&str]) -> io::Result<()> {
    let names: BTreeSet<&str> = folded.iter().copied().collect();
    if names.is_empty() {
        return Ok(());
    }
    let mut listed: Vec<String> =
        names.iter().take(MAX_NAMES_IN_NOTE).map(|name| format!("`{}`", printable(name))).collect();
    if names.len() > listed.len() {
        listed.push(format!("and {} more", names.len() - listed.len()));
    }
    writeln!(
        out,
        "note: {} about {} that the host may provide: {}",
        count(folded.len(), "warning"),
        count(names.len(), "name"),
        listed.join(", ")
    )?;
    writeln!(
        out,
        "  = help: `fcheck init` writes definitions for them, and `--format short` lists each one\n"
    )
}
