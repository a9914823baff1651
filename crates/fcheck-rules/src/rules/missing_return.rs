use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::Ty;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A FunChill function with a result can reach its end. An error: its body is a block, which
    /// has no value. A last statement such as `n * 2` needs `return` before it.
    ///
    /// Wrong:
    ///
    /// ```funchill
    /// fun sign(i32 n): i32 {
    ///     if (n < 0) {
    ///         return -1
    ///     }
    /// }
    /// ```
    ///
    /// Right:
    ///
    /// ```funchill
    /// fun sign(i32 n): i32 {
    ///     if (n < 0) {
    ///         return -1
    ///     }
    ///     return 1
    /// }
    /// ```
    name: "missing-return",
    severity: Severity::Error,
}

/// `name` is the function's, in the own text of the block that holds `body`.
pub(crate) fn check(
    cx: &Context<'_>,
    body: NodeInFile<'_>,
    name: TextRange,
    result: &Ty,
) -> Option<Diagnostic> {
    if cx.syntax_errors.has_unbalanced_braces {
        return None;
    }
    let function = &body.tree().text()[name];
    let message =
        format!("`{function}` can reach its end without returning `{}`", cx.display(result));
    let diagnostic = RULE.at(body.block.absolute(name), message, "not every path returns");
    Some(diagnostic.help("end each path with `return` and a value"))
}

pub(crate) fn value_without_return(cx: &Context<'_>, value: NodeInFile<'_>) -> Option<Diagnostic> {
    if cx.syntax_errors.has_unbalanced_braces {
        return None;
    }
    let diagnostic =
        RULE.at(value.range(), "this value ends the function, but is not returned", "dropped");
    Some(diagnostic.help("a block has no value of its own: write `return` before the value"))
}
