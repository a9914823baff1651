use fcheck_sema::finding::{Continuation, Dropped};
use fcheck_sema::profile::Discarded;
use fcheck_sema::semantics::NodeInFile;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::{Rule, declare_rule};

declare_rule! {
    /// A statement only computes a value, which nothing uses. A warning, for a statement that is
    /// not the last of its block. A FunChill block has no value, so there the last statement counts
    /// too. In Catalyst the rule is for any value that is known and not `void`.
    ///
    /// The rule also finds a `+` or `-` that starts a new statement by accident: at the start of a
    /// line in FunChill and Catalyst, and after a statement such as `if a { 1 } else { 2 }` in
    /// Rhai.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let name = "ada";
    /// name.to_upper();
    /// print(name);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let name = "ada";
    /// name = name.to_upper();
    /// print(name);
    /// ```
    name: "discarded-value",
    severity: Severity::Warning,
}

pub(crate) fn check(cx: &Context<'_>, statement: NodeInFile<'_>, dropped: Dropped) -> Diagnostic {
    let has_discard = cx.profile.discarded == Discarded::WithKnownValue;
    let help = match dropped {
        Dropped::Error => "pass the error on with `try`, or handle it with `catch`",
        Dropped::Function => "to call the function, add `(...)`",
        Dropped::Result => {
            "the function gives a new value and changes nothing: use or assign its result"
        }
        Dropped::Branch => "an `if` without `else` gives `void`: add an `else`",
        Dropped::Comparison => "to assign, write a single `=`",
        Dropped::Other if has_discard => "if that is meant, write `_ = ` before it",
        Dropped::Other => "use the value or remove the statement",
    };
    let (message, label) = match dropped {
        Dropped::Error => ("this can fail, and its error is dropped", "not handled"),
        _ if has_discard => ("this value is dropped", "not used"),
        _ => ("this value is computed and then dropped", "has no effect"),
    };
    RULE.at(statement.range(), message, label).help(help)
}

/// A statement that was meant as the rest of `previous`. Where that also gives a value the wrong
/// type, the rule is `type-mismatch`.
pub(crate) fn split_statement(
    cx: &Context<'_>,
    rule: &'static Rule,
    statement: NodeInFile<'_>,
    start: Continuation,
    previous: NodeInFile<'_>,
) -> Diagnostic {
    let token = match start {
        Continuation::Sign(sign) => sign.symbol(),
        Continuation::Member => ".",
    };
    let help = if cx.profile.is_dynamic() {
        "a statement that starts with `if`, `switch` or `{` ends at its `}`: \
         put that part in parentheses"
            .to_owned()
    } else {
        format!("a line break ends a statement: move the `{token}` to the end of the line before")
    };
    let message = format!("this `{token}` starts a new statement");
    rule.at(statement.range(), message, "not part of the statement before")
        .label(TextRange::empty(previous.range().end()), "the statement before ends here")
        .help(help)
}
