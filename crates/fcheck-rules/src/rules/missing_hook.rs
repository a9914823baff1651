use fcheck_sema::semantics::FunctionInFile;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::policy::Hook;
use crate::rule::declare_rule;
use crate::wording::count;

declare_rule! {
    /// A Rhai script lacks a function that its host calls. An error, for the `hooks` of
    /// `fcheck.toml`. The host would find out only when the event comes.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn on_start() { print("started"); }
    /// ```
    ///
    /// ```toml fcheck.toml
    /// rhai.hooks = [{ name = "on_start", params = 1 }]
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn on_start(settings) { print(settings); }
    /// ```
    ///
    /// ```toml fcheck.toml
    /// rhai.hooks = [{ name = "on_start", params = 1 }]
    /// ```
    name: "missing-hook",
    severity: Severity::Error,
    check_file: Some(check_file),
}

fn check_file(cx: &mut Context<'_>) {
    if !cx.profile.has_host || !cx.sema.is_checked_script(cx.file) || !cx.syntax_errors.is_empty() {
        return;
    }
    for hook in &cx.policy.hooks {
        let is_required =
            hook.files.as_ref().is_none_or(|files| files.matches(cx.sema.path(cx.file)));
        let is_defined =
            || plain_functions(cx, &hook.name).any(|it| it.declaration.arity() == hook.params);
        if is_required && !is_defined() {
            cx.report(missing(cx, hook));
        }
    }
}

/// The host cannot call a typed method.
fn plain_functions<'db>(
    cx: &Context<'db>,
    name: &str,
) -> impl Iterator<Item = FunctionInFile<'db>> + use<'db> {
    cx.facts.top_level.functions_named(name).filter(|it| it.declaration.receiver.is_none())
}

fn missing(cx: &Context<'_>, hook: &Hook) -> Diagnostic {
    let name = &hook.name;
    let arguments = count(hook.params, "argument");
    let parameters = count(hook.params, "parameter");
    let message =
        format!("the host calls `{name}` with {arguments}, which this script does not define");
    if let Some(function) = plain_functions(cx, name).next() {
        let label = format!("this has {}", count(function.declaration.arity(), "parameter"));
        return RULE
            .at(function.name().range(), message, label)
            .help(format!("give it {parameters}"));
    }
    let near = cx.speller.closest(name, || {
        let all = cx.facts.top_level.functions().map(|function| function.declaration);
        all.filter(|it| !cx.policy.is_hook(it.name(), it.arity())).map(|it| it.name())
    });
    match near.and_then(|near| plain_functions(cx, near).next()) {
        Some(near) => {
            RULE.at(near.name().range(), message, "this is spelt nearly so").suggest(Some(name))
        }
        None => RULE
            .at(TextRange::default(), message, "")
            .help(format!("add a function `{name}` with {parameters}")),
    }
}
