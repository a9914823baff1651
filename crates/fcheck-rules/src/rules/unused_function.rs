use fcheck_sema::semantics::{NodeInFile, Unread};
use fcheck_sema::special::SpecialFunction;
use fcheck_syntax::Node;

use super::unused_variable::private_value;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// Nothing else calls or names a private function. A warning, but not for a name that starts
    /// with `_`, nor for a hook.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// private fn twice(n) { n * 2 }
    /// fn quadruple(n) { n * 4 }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// private fn twice(n) { n * 2 }
    /// fn quadruple(n) { twice(twice(n)) }
    /// ```
    name: "unused-function",
    severity: Severity::Warning,
    check_file: Some(check_file),
}

fn check_file(cx: &mut Context<'_>) {
    if !cx.syntax_errors.is_empty() {
        return;
    }
    for function in cx.facts.top_level.private_functions() {
        let name = function.declaration.name();
        let may_be_used = cx.policy.is_hook(name, function.declaration.arity())
            || cx.host.calls_hook(name)
            || cx.blamed.excuses(name)
            || cx.facts.is_used_outside_itself(function)
            || !cx.facts.calls(SpecialFunction::Eval.name()).is_empty();
        if !may_be_used {
            cx.report(unused(function.name(), "never called"));
        }
    }
    if !cx.profile.hoists_top_level {
        return;
    }
    for Unread { binding, .. } in cx.facts.unread() {
        if let Some(Node::TypedFunction(function)) = private_value(cx, binding)
            && !binding.owner.tree()[function].is_public
        {
            cx.report(unused(binding.name, "never used"));
        }
    }
}

fn unused(function: NodeInFile<'_>, label: &str) -> Diagnostic {
    RULE.at(
        function.range(),
        format!("the private function `{}` is not used", function.name()),
        label,
    )
}
