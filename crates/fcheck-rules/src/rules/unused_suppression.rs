use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::{Rule, declare_rule};
use crate::suppressions::Reach;

declare_rule! {
    /// A suppression comment names no known rule, or silences nothing. A warning: a stale one would
    /// hide the next real fault.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// print(1 + 2); // fcheck: ignore[type-mismatch]
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// print(1 + 2);
    /// ```
    name: "unused-suppression",
    severity: Severity::Warning,
}

/// For a suppression that silenced nothing.
pub(crate) fn check(
    cx: &Context<'_>,
    rule: &Rule,
    range: TextRange,
    reach: Reach,
) -> Option<Diagnostic> {
    // A syntax error may hide what the comment is for.
    if !cx.syntax_errors.is_empty() || *rule == RULE {
        return None;
    }
    let place = match reach {
        Reach::Line(_) => "on its line",
        Reach::File => "in this file",
    };
    let message = format!("this silences nothing: there is no `{}` {place}", rule.name);
    Some(RULE.at(range, message, "not needed").help("remove it"))
}

pub(crate) fn unknown_rule(cx: &Context<'_>, name: &str, range: TextRange) -> Diagnostic {
    RULE.at(range, format!("there is no rule `{name}`"), "unknown rule")
        .help("`fcheck explain` lists the rules")
        .suggest(cx.speller.closest(name, || Rule::all().map(|rule| rule.name)))
}

pub(crate) fn malformed(comment: TextRange) -> Diagnostic {
    RULE.at(comment, "this is no suppression", "silences nothing")
        .help("write `fcheck: ignore[rule]` or `fcheck: ignore-file[rule]`")
}
