use fcheck_sema::semantics::NodeInFile;
use fcheck_syntax::Node;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A statement follows one that never completes. A warning, at the first such statement.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn half(n) {
    ///     return n / 2;
    ///     print("halved");
    /// }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn half(n) {
    ///     print("halved");
    ///     return n / 2;
    /// }
    /// ```
    name: "unreachable-code",
    severity: Severity::Warning,
}

pub(crate) const BARE_RETURN: &str = "returns no value";
pub(crate) const LOST_VALUE: &str = "a statement of its own, which never runs";
pub(crate) const RETURN_ENDS_AT_LINE_BREAK: &str =
    "a line break ends a `return`: start the value on the same line";

/// `first` is the statement after `cause`. Either may be the hole for a run of statements.
pub(crate) fn check(
    cx: &Context<'_>,
    first: NodeInFile<'_>,
    cause: NodeInFile<'_>,
) -> Option<Diagnostic> {
    let first = *first.statements_of_run().first()?;
    let cause = *cause.statements_of_run().last()?;
    if cx.syntax_errors.has_unbalanced_braces || matches!(first.node(), Node::Broken { .. }) {
        return None;
    }
    let label = match cause.node() {
        Node::Return(_) | Node::Throw(_) | Node::Break(_) | Node::Continue => "this leaves first",
        _ => "this never completes",
    };
    Some(RULE.at(first.range(), "this code never runs", "unreachable").label(cause.range(), label))
}

/// A bare `return`, with its value on the next line.
pub(crate) fn value_after_return(jump: NodeInFile<'_>, value: NodeInFile<'_>) -> Diagnostic {
    RULE.at(value.range(), "this value is not part of the `return` before it", LOST_VALUE)
        .label(jump.range(), BARE_RETURN)
        .help(RETURN_ENDS_AT_LINE_BREAK)
}
