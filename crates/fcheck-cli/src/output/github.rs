//! `--format github`: the workflow commands that make annotations.

use std::io::{self, Write};

use super::{printable, severity_name};
use crate::results::Results;

pub(super) fn write(out: &mut impl Write, results: &Results) -> io::Result<()> {
    for (name, report) in results.iter() {
        let file = escaped(name).replace(':', "%3A").replace(',', "%2C");
        for diagnostic in &report.diagnostics {
            let (start, end) = (diagnostic.span.start, diagnostic.span.end);
            write!(
                out,
                "::{} file={file},line={},endLine={}",
                severity_name(diagnostic.severity),
                start.line,
                end.line
            )?;
            // GitHub takes columns only within one line.
            if start.line == end.line {
                write!(out, ",col={},endColumn={}", start.column, end.column)?;
            }
            let help = diagnostic.help.as_ref().map(|help| format!("%0Ahelp: {}", escaped(help)));
            writeln!(
                out,
                ",title={}::{}{}",
                diagnostic.rule,
                escaped(&diagnostic.message),
                help.unwrap_or_default()
            )?;
        }
    }
    Ok(())
}

/// A raw line break would end the command, and what follows could be taken for another.
fn escaped(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}
