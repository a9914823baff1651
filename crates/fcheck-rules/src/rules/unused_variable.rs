use fcheck_sema::Namespace;
use fcheck_sema::semantics::{Binding, NodeInFile, Unread};
use fcheck_syntax::{MAX_PROBLEMS, Node};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A variable is never read. A warning, but not for a name that starts with `_`, nor for what a
    /// host or an importer could use: top-level Rhai variables, and the parameters of public
    /// functions.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn area(side) { let square = side * side; side }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn area(side) { let square = side * side; square }
    /// ```
    name: "unused-variable",
    severity: Severity::Warning,
    check_file: Some(check_file),
}

fn check_file(cx: &mut Context<'_>) {
    // One more than the limit is enough to show that the file is past it.
    for Unread { binding, is_assigned } in cx.facts.unread().into_iter().take(MAX_PROBLEMS + 1) {
        if binding.namespace != Namespace::Variable {
            continue;
        }
        if binding.is_top_level() {
            if private_value(cx, binding)
                .is_some_and(|it| !matches!(it, Node::TypedFunction(_) | Node::Include { .. }))
            {
                let message =
                    format!("the private declaration `{}` is not used", binding.name.name());
                cx.report(RULE.at(binding.name.range(), message, "never used"));
            }
        } else if !is_for_others(binding) && !cx.blamed.may_be_misspelt(binding) {
            let label = if is_assigned { ONLY_ASSIGNED } else { NEVER_READ };
            cx.report(unused(cx, binding.name, label));
        }
    }
    // Any other function has the parameters that the host or an importer expects.
    for function in cx.facts.top_level.private_functions() {
        let declaration = function.declaration;
        if cx.policy.is_hook(declaration.name(), declaration.arity()) {
            continue;
        }
        for param in function.params().filter(|param| !function.reads(param.name())) {
            let label = if function.assigns(param.name()) { ONLY_ASSIGNED } else { NEVER_READ };
            cx.report(unused(cx, param, label));
        }
    }
}

const NEVER_READ: &str = "never read";
const ONLY_ASSIGNED: &str = "assigned, but never read";

/// Where the top level is hoisted: the value of an unread declaration that no other file can see.
pub(crate) fn private_value(cx: &Context<'_>, binding: Binding<'_>) -> Option<Node> {
    let Node::Let { value: Some(value), exported: false, .. } = binding.owner.node() else {
        return None;
    };
    let may_be_used = !cx.profile.hoists_top_level
        || !binding.is_top_level()
        || cx.blamed.excuses(binding.name.name())
        || !cx.syntax_errors.is_empty();
    (!may_be_used).then(|| binding.owner.to(value).node())
}

/// A member of a type, or a parameter that other code dictates.
fn is_for_others(binding: Binding<'_>) -> bool {
    match binding.scope.node() {
        Node::TypedFunction(function) => {
            let function = &binding.scope.tree()[function];
            function.is_public || function.body.is_none()
        }
        scope => matches!(scope, Node::FunctionType(_) | Node::TypeBody { .. }),
    }
}

fn unused(cx: &Context<'_>, variable: NodeInFile<'_>, label: &str) -> Option<Diagnostic> {
    let name = variable.name();
    let range = variable.range();
    // Its use may have been lost to a syntax error.
    let errors = &cx.syntax_errors;
    let is_near_error = !errors.is_empty()
        && (errors.has_unbalanced_braces
            || cx.facts.item_at(range.start()).is_none_or(|item| errors.touch(item)));
    if is_near_error || cx.blamed.excuses(name) {
        return None;
    }
    let help = format!("remove it, or name it `_{name}` if it is meant to be unused");
    Some(RULE.at(range, format!("`{name}` is not used"), label).help(help))
}
