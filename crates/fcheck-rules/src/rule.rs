//! What every rule declares.

use std::fmt;
use std::hash::{Hash, Hasher};

use fcheck_syntax::Language;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::rules;

pub struct Rule {
    /// Users script against it.
    pub name: &'static str,
    /// The default. A rule may give one of its diagnostics another.
    pub(crate) severity: Severity,
    /// In these languages the rule is reported only if a project gives it a level.
    pub(crate) off_for: &'static [Language],
    /// Runs once for each script, after all of its problems are dispatched.
    pub(crate) check_file: Option<fn(&mut Context<'_>)>,
    /// The lines of its doc comment.
    pub(crate) doc: &'static [&'static str],
}

/// Declares a file's `RULE`. The doc comment is the rule's section of the manual, and is what
/// `fcheck explain` prints. The tests run its examples.
macro_rules! declare_rule {
    ($(#[doc = $line:literal])+ $($field:ident: $value:expr,)+) => {
        pub(crate) static RULE: $crate::rule::Rule = $crate::rule::Rule {
            doc: &[$($line),+],
            $($field: $value,)+
            ..$crate::rule::Rule::DEFAULT
        };
    };
}
pub(crate) use declare_rule;

impl Rule {
    pub(crate) const DEFAULT: Rule =
        Rule { name: "", severity: Severity::Error, off_for: &[], check_file: None, doc: &[] };

    pub fn all() -> impl Iterator<Item = &'static Rule> {
        rules::ALL.iter().copied()
    }

    pub fn named(name: &str) -> Option<&'static Rule> {
        Rule::all().find(|rule| rule.name == name)
    }

    /// In Markdown.
    pub fn explanation(&self) -> String {
        let lines = self.doc.iter().map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.collect::<Vec<_>>().join("\n")
    }

    /// Its place in the list, which orders the diagnostics that start at one offset.
    pub(crate) fn position(&self) -> Option<usize> {
        Rule::all().position(|rule| rule == self)
    }

    /// `label` is shown at the range, and may be empty.
    pub(crate) fn at(
        &'static self,
        range: TextRange,
        message: impl Into<String>,
        label: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic {
            rule: self,
            severity: self.severity,
            message: message.into(),
            primary: Label { range, message: label.into() },
            related: Vec::new(),
            help: None,
            suggestion: None,
            host_name: None,
            host_need: None,
            fix: None,
        }
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
