use fcheck_sema::File;
use fcheck_sema::semantics::{NodeInFile, Semantics};
use fcheck_sema::ty::Ty;

use crate::position::{Positions, Span};

/// How certain a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The code fails whenever it runs.
    Error,
    /// The code is suspect, or fails unless the host provides something.
    Warning,
}

/// A fault in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule's name, such as `unknown-variable`.
    pub rule: &'static str,
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is wrong.
    pub span: Span,
    /// A few words to show at `span`. It may be empty.
    pub label: String,
    /// Other places in the file that explain it.
    pub related: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
    /// A known name that was perhaps meant.
    pub suggestion: Option<String>,
    /// The name that a host would have to provide, where that would make the code right and the
    /// host is not fully known. JSON has `maybe_host` where this is set.
    pub host_name: Option<String>,
    /// What the host's definitions would have to say to make the code right, where they could.
    pub host_need: Option<HostNeed>,
    /// How to mend it.
    pub fix: Option<Fix>,
}

/// A definition that some code needs of its host.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostNeed {
    /// The path of its module, each part as a `.d.rhai` file writes it after `module`.
    pub module: Vec<String>,
    /// Such as `fn log(_: ?) -> ?;`. It is empty if only the module is needed.
    pub item: String,
}

/// Edits that mend a [`Diagnostic`], all in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// In position order. They do not overlap.
    pub edits: Vec<TextEdit>,
    /// It keeps behaviour or mends a certain error, so it may be applied unasked. Any other fix is
    /// a guess, such as another spelling.
    pub is_safe: bool,
}

/// New text for a stretch of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextEdit {
    /// What is replaced. It is empty for an insertion.
    pub span: Span,
    /// What takes its place.
    pub text: String,
}

/// A place that explains a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// What matters about it.
    pub message: String,
}

/// A binding with its type, or a function with its result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypedName {
    /// Where it is declared.
    pub span: Span,
    /// Its name.
    pub name: String,
    /// As the language spells it, such as `int | ()`; `?` if it is not known.
    pub ty: String,
}

pub(crate) fn place_diagnostics(
    text: &str,
    diagnostics: Vec<fcheck_rules::Diagnostic>,
) -> Vec<Diagnostic> {
    let labels = diagnostics
        .iter()
        .flat_map(|diagnostic| diagnostic.related.iter().chain([&diagnostic.primary]));
    let edits =
        diagnostics.iter().flat_map(|diagnostic| &diagnostic.fix).flat_map(|fix| &fix.edits);
    let positions =
        Positions::new(text, labels.map(|label| label.range).chain(edits.map(|edit| edit.0)));
    let edit = |(range, text)| TextEdit { span: positions.span(range), text };
    let label = |label: fcheck_rules::Label| Label {
        span: positions.span(label.range),
        message: label.message,
    };
    let place = |diagnostic: fcheck_rules::Diagnostic| Diagnostic {
        rule: diagnostic.rule.name,
        severity: match diagnostic.severity {
            fcheck_rules::Severity::Error => Severity::Error,
            fcheck_rules::Severity::Warning => Severity::Warning,
        },
        message: diagnostic.message,
        span: positions.span(diagnostic.primary.range),
        label: diagnostic.primary.message,
        related: diagnostic.related.into_iter().map(label).collect(),
        help: diagnostic.help,
        suggestion: diagnostic.suggestion,
        host_name: diagnostic.host_name,
        host_need: diagnostic
            .host_need
            .map(|need| HostNeed { module: need.module, item: need.item }),
        fix: diagnostic.fix.map(|fix| Fix {
            title: fix.title,
            edits: fix.edits.into_iter().map(edit).collect(),
            is_safe: fix.is_safe,
        }),
    };
    diagnostics.into_iter().map(place).collect()
}

pub(crate) fn typed_names<'db>(sema: &'db Semantics<'db>, file: File) -> Vec<TypedName> {
    if sema.is_definitions(file) {
        return Vec::new();
    }
    let types = sema.facts(file).types();
    let positions = Positions::new(sema.text(file), types.iter().map(|(name, _)| name.range()));
    let typed_name = |(name, ty): (NodeInFile<'_>, &Ty)| TypedName {
        span: positions.span(name.range()),
        name: name.name().to_owned(),
        ty: ty.display(name.block.profile()).to_string(),
    };
    types.into_iter().map(typed_name).collect()
}
