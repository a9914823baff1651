//! `--format sarif`: one SARIF 2.1.0 log.

use std::io::{self, Write};

use fcheck_ide::{Diagnostic, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::text::write_json_line;
use super::{printable, severity_name};
use crate::explain::{self, Explanation};
use crate::results::Results;

const NOT_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn write(out: &mut impl Write, results: &Results) -> io::Result<()> {
    let rules: Vec<Explanation> = explain::all().collect();
    let diagnostics = results
        .iter()
        .flat_map(|(name, report)| report.diagnostics.iter().map(move |it| (name, it)));
    let driver = json!({
        "name": "fcheck",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": rules.iter().map(rule).collect::<Vec<_>>(),
    });
    let results = diagnostics.map(|(name, diagnostic)| result(name, diagnostic, &rules));
    let run = json!({
        "tool": { "driver": driver },
        "columnKind": "unicodeCodePoints",
        "results": results.collect::<Vec<_>>(),
    });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    });
    write_json_line(out, &log)
}

fn rule(explanation: &Explanation) -> Value {
    json!({
        "id": explanation.rule,
        "shortDescription": { "text": explanation.summary() },
        "help": { "text": explanation.text, "markdown": explanation.text },
    })
}

fn result(name: &str, diagnostic: &Diagnostic, rules: &[Explanation]) -> Value {
    let artifact = json!({ "uri": utf8_percent_encode(name, NOT_IN_A_PATH).to_string() });
    let place = |span| json!({ "artifactLocation": artifact, "region": region(span) });
    let related = diagnostic.related.iter().enumerate().map(|(id, label)| {
        let message = message(&label.message);
        json!({ "id": id, "physicalLocation": place(label.span), "message": message })
    });
    let fixes = diagnostic.fix.iter().map(|fix| {
        let replacements = fix.edits.iter().map(|edit| {
            json!({ "deletedRegion": region(edit.span), "insertedContent": { "text": edit.text } })
        });
        let replacements: Vec<Value> = replacements.collect();
        let change = json!({ "artifactLocation": artifact, "replacements": replacements });
        json!({ "description": message(&fix.title), "artifactChanges": [change] })
    });
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    let rule_index = rules.iter().position(|it| it.rule == diagnostic.rule);
    json!({
        "ruleId": diagnostic.rule,
        "ruleIndex": rule_index.map_or(-1, |index| index as i64),
        "level": severity_name(diagnostic.severity),
        "message": message(&format!("{}{help}", diagnostic.message)),
        "locations": [{ "physicalLocation": place(diagnostic.span) }],
        "relatedLocations": related.collect::<Vec<_>>(),
        "fixes": fixes.collect::<Vec<_>>(),
    })
}

fn region(Span { start, end, .. }: Span) -> Value {
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

/// In a message, `{0}` is a placeholder and `[text](target)` a link.
fn message(text: &str) -> Value {
    let mut text = printable(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}
