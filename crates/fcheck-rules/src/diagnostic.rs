//! A finished diagnostic, placed in its file.

use text_size::TextRange;

use crate::rule::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub range: TextRange,
    pub message: String,
}

/// Edits that mend a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// Each range with its new text, in order. They do not overlap.
    pub edits: Vec<(TextRange, String)>,
    /// It keeps behaviour or mends a certain error. Any other fix is a guess.
    pub is_safe: bool,
}

/// What a definition file would have to say for some code to be right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HostNeed {
    /// The path of a module, each part as it is written after `module`.
    pub module: Vec<String>,
    /// A definition in that module. It is empty if the module itself is needed.
    pub item: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    pub primary: Label,
    pub related: Vec<Label>,
    pub help: Option<String>,
    /// A known name that is spelt nearly like the unknown one.
    pub suggestion: Option<String>,
    /// Set where the diagnostic is only a warning, because the host may provide this name.
    pub host_name: Option<String>,
    /// Set where a host could provide what is lacking, with or without `--strict`.
    pub host_need: Option<HostNeed>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub(crate) fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    pub(crate) fn label(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Label { range, message: message.into() });
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn maybe_help(mut self, help: Option<impl Into<String>>) -> Diagnostic {
        self.help = help.map(Into::into).or(self.help);
        self
    }

    pub(crate) fn suggest(mut self, name: Option<&str>) -> Diagnostic {
        let Some(name) = name else { return self };
        self.suggestion = Some(name.to_owned());
        let edits = vec![(self.primary.range, name.to_owned())];
        self.fix = Some(Fix { title: format!("Change to `{name}`"), edits, is_safe: false });
        self.help(format!("did you mean `{name}`?"))
    }

    pub(crate) fn safe_fix<const N: usize>(
        mut self,
        title: impl Into<String>,
        edits: [(TextRange, &str); N],
    ) -> Diagnostic {
        let edits = edits.map(|(range, text)| (range, text.to_owned())).into();
        self.fix = Some(Fix { title: title.into(), edits, is_safe: true });
        self
    }
}
