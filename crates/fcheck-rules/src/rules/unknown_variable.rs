use fcheck_sema::Namespace;
use fcheck_sema::finding::Role;
use fcheck_sema::semantics::{
    Binding, Call, CallForm, Declared, Declarer, FunctionInFile, NodeInFile, Wanted,
};
use text_size::{TextRange, TextSize};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;
use crate::spelling::Origin;
use crate::unresolved::UnresolvedName;
use crate::wording::pass_or_share;

declare_rule! {
    /// A variable is not in scope. An error, or a warning where a Rhai host may provide it. A
    /// variable ends with its block, and a Rhai function that a script calls sees none of the top
    /// level's: a constant is reached through `global::`.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// const LIMIT = 10;
    /// fn fits(n) { n < LIMIT }
    /// print(fits(3));
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// const LIMIT = 10;
    /// fn fits(n) { n < global::LIMIT }
    /// print(fits(3));
    /// ```
    name: "unknown-variable",
    severity: Severity::Error,
    check_file: Some(scope_variables_in_called_functions),
}

// `unresolved.rs` decides why a name is not in scope. The words here also serve an alias, a
// function and a type, under those names' own rules.

pub(crate) fn undeclared<'db>(cx: &Context<'db>, unresolved: UnresolvedName<'db>) -> Diagnostic {
    let UnresolvedName { node, range, role, .. } = unresolved;
    let name = node.name();
    let label = match role {
        Role::Value | Role::Target => "unknown variable",
        Role::Function => "unknown function",
        Role::Type => "unknown type",
    };
    let diagnostic = unresolved.rule().at(range, format!("`{name}` is not declared"), label);
    if is_member_of_self(cx, node) {
        let member = format!("self.{name}");
        let help = format!("a method reaches a member through its receiver: `{member}`");
        return diagnostic.suggest(Some(&member)).help(help);
    }
    if role == Role::Value && !cx.profile.is_dynamic() && cx.facts.is_case(name) {
        let case = format!(".{name}");
        let help = format!("a case follows a `.`, or its type and a `.`: `{case}`");
        return diagnostic.suggest(Some(&case)).help(help);
    }
    if role == Role::Function && node.cursor().variable(name).is_some() {
        return diagnostic.help(format!("`{name}` is a variable, and cannot be called"));
    }
    if let Some(near) = closest_in_scope(cx, node, role) {
        return diagnostic.suggest(Some(near));
    }
    match cx.profile.habits.iter().find(|habit| habit.covers(name)) {
        Some(habit) => diagnostic.suggest(habit.replacement).help(habit.help),
        None if role == Role::Target => {
            let start = cx.profile.declaration_start;
            diagnostic.help(format!("to declare `{name}`, write {start} before it"))
        }
        None => diagnostic,
    }
}

fn closest_in_scope<'db>(cx: &Context<'db>, name: NodeInFile<'db>, role: Role) -> Option<&'db str> {
    cx.speller.closest_from(name.name(), || {
        let variables = name.cursor().bindings(Namespace::Variable, Wanted::All);
        let of_script = variables.map(|it| it.name.name()).chain(cx.facts.function_names());
        let host = cx.profile.has_host.then_some(&cx.host.global);
        let of_host = host.into_iter().flat_map(|it| it.variables.keys().map(|name| name.as_str()));
        let types = if role == Role::Type { cx.profile.common_types } else { "" };
        Origin::Script
            .of(of_script)
            .chain(Origin::Host.of(of_host))
            .chain(Origin::Library.of(types.split_whitespace()))
    })
}

/// Would `self.` before this name make sense?
pub(crate) fn is_member_of_self(cx: &Context<'_>, name: NodeInFile<'_>) -> bool {
    !cx.profile.is_dynamic()
        && cx.facts.is_member(name.name())
        && name.cursor().variable("self").is_some()
}

pub(crate) fn undeclared_global(cx: &Context<'_>, constant: NodeInFile<'_>) -> Diagnostic {
    let name = constant.name();
    let near = cx.speller.closest(name, || {
        let variables = cx.facts.top_level.top_level_variables(Wanted::All).into_iter();
        variables.filter(|it| it.declarer() == Declarer::Const).map(|it| it.name.name())
    });
    RULE.at(constant.range(), format!("`global::{name}` does not exist"), "unknown constant")
        .suggest(near)
}

pub(crate) fn not_global(constant: NodeInFile<'_>, declared: Declared) -> Diagnostic {
    let message = format!("`global::{}` does not exist", constant.name());
    RULE.at(constant.range(), message, "not a constant of the top level")
        .label(declared.name, "declared here")
        .help("`global::` reaches only what the top level declares with `const`")
}

fn not_in_scope(unresolved: UnresolvedName<'_>, label: impl Into<String>) -> Diagnostic {
    let message = format!("`{}` is not in scope here", unresolved.node.name());
    unresolved.rule().at(unresolved.range, message, label)
}

pub(crate) fn after_its_scope(
    cx: &Context<'_>,
    unresolved: UnresolvedName<'_>,
    declared: Declared,
) -> Diagnostic {
    let name = unresolved.node.name();
    let (construct, help) = match declared.declarer {
        Declarer::Loop => {
            ("loop", format!("copy `{name}` to a variable that is declared before the loop"))
        }
        Declarer::Closure => ("closure", format!("`{name}` exists only within the closure")),
        Declarer::Import => ("block", format!("import `{name}` before the block")),
        _ if !cx.profile.blocks_have_values => {
            ("block", format!("declare `{name}` before the block"))
        }
        _ => ("block", format!("declare `{name}` before the block, or make it the block's value")),
    };
    let done = if declared.declarer == Declarer::Import { "imported" } else { "declared" };
    not_in_scope(unresolved, format!("used after the {construct}"))
        .label(declared.name, format!("{done} inside this {construct}"))
        .label(cx.sema.character_before(cx.file, declared.scope.end()), "which ends here")
        .help(help)
}

pub(crate) fn before_its_declaration(
    unresolved: UnresolvedName<'_>,
    declared: Declared,
) -> Diagnostic {
    let label = if unresolved.node.is_in_closure() {
        "a closure captures only what exists already"
    } else {
        "used too early"
    };
    let (verb, done) = match declared.declarer {
        Declarer::Import => ("import", "imported"),
        _ => ("declare", "declared"),
    };
    not_in_scope(unresolved, label)
        .label(declared.name, format!("{done} later, here"))
        .help(format!("{verb} `{}` before its first use", unresolved.node.name()))
}

/// A function that a script calls reads a variable of the top level. `first_call` is where the top
/// level first calls any function.
pub(crate) fn of_top_level(
    variable: NodeInFile<'_>,
    binding: Binding<'_>,
    call: Option<Call<'_>>,
    first_call: TextSize,
) -> Diagnostic {
    let name = variable.name();
    let range = variable.range();
    let is_constant = binding.declarer() == Declarer::Const;
    let help = if is_constant { format!("write `global::{name}`") } else { pass_or_share(name) };
    let message = format!("a function cannot see the top-level `{name}`");
    let mut diagnostic = RULE
        .at(range, message, "not in scope in this function")
        .label(binding.name.range(), "declared outside the function")
        .help(help);
    if let Some(call) = call {
        diagnostic = diagnostic.label(call.name.range(), "this call starts with an empty scope");
    }
    // `global::` finds a constant only once it is declared, and cannot change it.
    if is_constant && binding.owner.range().end() <= first_call && !variable.may_be_changed() {
        let edit = (TextRange::empty(range.start()), "global::");
        diagnostic = diagnostic.safe_fix(format!("Write `global::{name}`"), [edit]);
    }
    diagnostic
}

/// A function that the host calls sees the variables of its `Scope`, and that function's helpers do
/// not.
fn scope_variables_in_called_functions(cx: &mut Context<'_>) {
    let variables = &cx.host.global.variables;
    if !cx.profile.has_host || !variables.values().any(|variable| variable.is_in_scope_only) {
        return;
    }
    for function in cx.facts.top_level.functions() {
        for name in function.outer_variables() {
            if variables.get(name).is_some_and(|variable| variable.is_in_scope_only) {
                cx.report(out_of_reach(cx, function, name));
            }
        }
    }
}

fn out_of_reach<'db>(
    cx: &Context<'db>,
    function: FunctionInFile<'db>,
    name: &str,
) -> Option<Diagnostic> {
    let mut calls = cx.facts.calls_like(function);
    if calls.clone().any(|call| call.form == CallForm::InCallerScope) {
        return None;
    }
    let call = calls.find(|call| call.form == CallForm::Plain)?;
    let of_host = function.body().variables_within().filter(|variable| {
        variable.name() == name
            && variable.binding().is_none()
            && !cx.facts.may_be_declared(name, variable.range().start())
    });
    let first = of_host.map(NodeInFile::range).min_by_key(|range| range.start())?;
    let message = format!("a function that the script calls cannot see the host's `{name}`");
    let diagnostic = RULE
        .at(first, message, "not in scope in this function")
        .label(call.name.range(), "this call starts with an empty scope");
    Some(diagnostic.help(pass_or_share(name)))
}
