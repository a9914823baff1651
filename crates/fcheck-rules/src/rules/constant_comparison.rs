use fcheck_sema::finding::Operand;
use fcheck_sema::semantics::NodeInFile;
use fcheck_syntax::BinaryOp;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;
use crate::wording::with_operands;

declare_rule! {
    /// `==` or `!=` compares two Rhai values whose types are never equal. A warning: the engine
    /// gives `false` without a word. Comparing with `()`, or an `int` with a `float`, is left
    /// alone.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let answer = "3";
    /// print(answer == 3);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let answer = "3";
    /// print(parse_int(answer) == 3);
    /// ```
    name: "constant-comparison",
    severity: Severity::Warning,
}

pub(crate) fn check(
    cx: &Context<'_>,
    comparison: NodeInFile<'_>,
    op: BinaryOp,
    operands: &[Operand],
) -> Diagnostic {
    let message = format!("this comparison is always `{}`", op == BinaryOp::NotEqual);
    let diagnostic = RULE
        .at(comparison.range(), message, "")
        .help("values of unlike types are never equal: convert one side first");
    with_operands(cx, diagnostic, comparison, operands)
}
