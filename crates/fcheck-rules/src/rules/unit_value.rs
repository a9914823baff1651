use fcheck_sema::finding::UnitResult;
use fcheck_sema::semantics::NodeInFile;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The result of a library function that gives `()` is used. A warning. `trim`, `sort`,
    /// `replace` and their kin change their receiver in place.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let name = " ada ";
    /// print(name.trim());
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let name = " ada ";
    /// name.trim();
    /// print(name);
    /// ```
    name: "unit-value",
    severity: Severity::Warning,
}

pub(crate) fn check(function: NodeInFile<'_>, result: UnitResult) -> Diagnostic {
    let diagnostic = RULE.at(
        function.range(),
        format!("`{}` gives `()`", function.name()),
        "its result is used",
    );
    match result {
        UnitResult::WorksInPlace => diagnostic.help(
            "it changes its receiver in place: call it as a statement, then use the variable",
        ),
        UnitResult::HasNone => diagnostic,
    }
}
