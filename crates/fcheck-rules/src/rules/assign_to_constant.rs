use fcheck_sema::semantics::{Declarer, NodeInFile};
use fcheck_sema::ty::Ty;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A constant, or a module's variable, is changed. An error, for a method that changes its
    /// receiver too.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// const SIZES = [1, 2];
    /// SIZES.push(3);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let sizes = [1, 2];
    /// sizes.push(3);
    /// ```
    name: "assign-to-constant",
    severity: Severity::Error,
}

/// An assignment, or else a call of `method`, changes the constant.
pub(crate) fn check(
    cx: &Context<'_>,
    constant: NodeInFile<'_>,
    method: Option<NodeInFile<'_>>,
) -> Diagnostic {
    let label = match method {
        Some(method) => format!("`{}` needs a value that it may change", method.name()),
        None => "assigned here".to_owned(),
    };
    let diagnostic =
        RULE.at(constant.range(), format!("`{}` is a constant", constant.source()), label);
    match constant.binding() {
        Some(binding) if binding.declarer() == Declarer::Const => {
            let help =
                format!("declare it with `{}` if it must change", cx.profile.variable_keyword);
            diagnostic.label(binding.name.range(), "declared with `const`").help(help)
        }
        _ => diagnostic.help("copy it into a variable of your own, and change that"),
    }
}

/// A write through a `*const` pointer or a `[]const` slice.
pub(crate) fn through_view(cx: &Context<'_>, view: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let message = format!("nothing can be written through `{}`", cx.display(ty));
    RULE.at(view.range(), message, "read-only")
}
