use fcheck_sema::Namespace;
use fcheck_sema::semantics::{Question, Unread};
use fcheck_syntax::Node;

use super::unused_variable::private_value;
use crate::context::Context;
use crate::diagnostic::Severity;
use crate::rule::declare_rule;

declare_rule! {
    /// An alias is never used. A warning, but not for a name that starts with `_`. Without `as`, an
    /// import only runs its module.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// import "setup" as setup;
    /// ```
    ///
    /// ```rhai setup.rhai
    /// print("ready");
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "setup";
    /// ```
    ///
    /// ```rhai setup.rhai
    /// print("ready");
    /// ```
    name: "unused-import",
    severity: Severity::Warning,
    check_file: Some(check_file),
}

fn check_file(cx: &mut Context<'_>) {
    for Unread { binding, .. } in cx.facts.unread() {
        let name = binding.name.name();
        if binding.namespace == Namespace::Module && !may_be_used(cx, name) {
            let message = format!("the module `{name}` is not used");
            let help = format!(
                "remove the import, or only `as {name}` if loading the module is the point"
            );
            cx.report(RULE.at(binding.name.range(), message, "never used").help(help));
        } else if let Some(Node::Include { .. }) = private_value(cx, binding) {
            let message = format!("the namespace `{name}` is not used");
            cx.report(RULE.at(binding.name.range(), message, "never used"));
        }
    }
}

/// An alias is looked up when the code runs. So the file's functions see it, and so do its modules.
/// An importer sees it as `lib::alias`.
fn may_be_used(cx: &Context<'_>, alias: &str) -> bool {
    let ask = |question| cx.neighbours.ask(question);
    let module = cx.sema.module_of_alias(cx.file, alias);
    cx.blamed.excuses(alias)
        || !cx.syntax_errors.is_empty()
        || cx.facts.inherits_alias(alias)
        || cx.facts.shares_a_scope()
        || module.is_some_and(|module| ask(Question::ModuleBringsMethods(module)))
        || ask(Question::ModuleInheritsAlias(alias.into()))
        || ask(Question::ImporterUsesSubmodule(alias.into()))
}
