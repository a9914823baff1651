//! Diagnostics as the protocol has them.

use fcheck_ide::Severity;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, Uri,
};

use crate::text::Text;

pub(crate) fn to_protocol(found: &fcheck_ide::Diagnostic, uri: &Uri, text: &Text) -> Diagnostic {
    let related = found.related.iter().map(|label| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), text.range(label.span)),
        message: label.message.clone(),
    });
    let is_unnecessary = found.rule.starts_with("unused-") || found.rule == "unreachable-code";
    Diagnostic {
        range: text.range(found.span),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            _ => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(found.rule.to_owned())),
        source: Some("fcheck".to_owned()),
        message: match &found.help {
            Some(help) => format!("{}\nhelp: {help}", found.message),
            None => found.message.clone(),
        },
        related_information: (!found.related.is_empty()).then(|| related.collect()),
        tags: is_unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}
