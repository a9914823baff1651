//! The report formats.

mod excerpt;
mod github;
mod human;
mod json;
mod sarif;
mod text;

use std::io::{self, BufWriter, IsTerminal, Write};

use clap::ColorChoice;
use fcheck_ide::Severity;
use fcheck_project::FileReport;

use crate::args::{Args, Format};
use crate::results::{Results, Update};
use text::grouped;
pub(crate) use text::{count, printable};

/// Moves the cursor home, and clears the screen and what scrolled off it.
const CLEAR_SCREEN: &[u8] = b"\x1b[H\x1b[2J\x1b[3J";

pub(crate) struct Printer {
    format: Format,
    has_color: bool,
    redraws: bool,
}

impl Printer {
    pub(crate) fn new(args: &Args) -> Printer {
        let is_set = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
        let has_color = match args.color {
            ColorChoice::Auto => is_capable_terminal() && !is_set("NO_COLOR"),
            choice => choice == ColorChoice::Always,
        };
        Printer { format: args.format, has_color, redraws: is_capable_terminal() }
    }

    pub(crate) fn redraws(&self) -> bool {
        self.redraws && self.format != Format::Json
    }

    pub(crate) fn print(&self, results: &Results, update: &Update) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(64 * 1024, io::stdout().lock());
        match self.format {
            Format::Json => json::write(&mut out, results, update)?,
            Format::Sarif => sarif::write(&mut out, results)?,
            Format::Short | Format::Github => self.write_reports(&mut out, results)?,
            Format::Human => {
                self.write_reports(&mut out, results)?;
                writeln!(out, "{} in {}", verdict(results), count(results.totals().files, "file"))?;
            }
        }
        out.flush()
    }

    /// One pass of `--watch`. JSON gives what changed; the other formats give all results, then
    /// a status line.
    pub(crate) fn print_pass(&self, results: &Results, update: &Update) -> io::Result<()> {
        if self.format == Format::Json {
            return self.print(results, update);
        }
        let mut out = BufWriter::with_capacity(64 * 1024, io::stdout().lock());
        if self.redraws {
            out.write_all(CLEAR_SCREEN)?;
        }
        self.write_reports(&mut out, results)?;
        let checked = grouped(update.activity.blocks_checked);
        let blocks = count(results.totals().blocks, "block");
        let millis = update.started.elapsed().as_secs_f64() * 1e3;
        writeln!(out, "{} · re-checked {checked} of {blocks} in {millis:.1} ms", verdict(results))?;
        out.flush()
    }

    fn write_reports(&self, out: &mut impl Write, results: &Results) -> io::Result<()> {
        match self.format {
            Format::Human => human::write(out, results, self.has_color),
            Format::Github => github::write(out, results),
            _ => results.iter().try_for_each(|(name, report)| write_short(out, name, report)),
        }
    }
}

fn is_capable_terminal() -> bool {
    io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// `2 errors, 1 warning`
fn verdict(results: &Results) -> String {
    let totals = results.totals();
    format!("{}, {}", count(totals.errors, "error"), count(totals.warnings, "warning"))
}

fn write_short(out: &mut impl Write, name: &str, report: &FileReport) -> io::Result<()> {
    for diagnostic in &report.diagnostics {
        let (start, severity) = (diagnostic.span.start, severity_name(diagnostic.severity));
        let guess = diagnostic
            .suggestion
            .as_ref()
            .map(|name| format!("; did you mean `{name}`?"))
            .unwrap_or_default();
        let line = format!(
            "{name}:{}:{}: {severity}[{}]: {}{guess}",
            start.line, start.column, diagnostic.rule, diagnostic.message
        );
        writeln!(out, "{}", printable(&line))?;
    }
    write_types(out, name, report)
}

fn write_types(out: &mut impl Write, name: &str, report: &FileReport) -> io::Result<()> {
    report.types.iter().try_for_each(|typed| {
        let start = typed.span.start;
        writeln!(
            out,
            "{}:{}:{}: {}: {}",
            printable(name),
            start.line,
            start.column,
            typed.name,
            typed.ty
        )
    })
}

fn severity_name(severity: Severity) -> &'static str {
    if severity == Severity::Error { "error" } else { "warning" }
}

/// Writes a line to standard error, which may be closed.
pub(crate) fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "fcheck: {}", printable(message));
}
