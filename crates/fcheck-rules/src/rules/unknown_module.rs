use fcheck_sema::Namespace;
use fcheck_sema::semantics::{Call, CallForm, FunctionInFile, NodeInFile, Question, Wanted};
use fcheck_sema::special::SpecialFunction;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// No import in scope gives this alias. An error, or a warning where a Rhai host may provide
    /// the module. An import ends with its block, also for a function that is called after the
    /// block.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// { import "units" as units; }
    /// print(units::metres(3));
    /// ```
    ///
    /// ```rhai units.rhai
    /// fn metres(feet) { feet * 0.3048 }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "units" as units;
    /// print(units::metres(3));
    /// ```
    ///
    /// ```rhai units.rhai
    /// fn metres(feet) { feet * 0.3048 }
    /// ```
    name: "unknown-module",
    severity: Severity::Error,
    check_file: Some(imports_ended_before_calls),
}

pub(crate) fn undeclared(cx: &Context<'_>, alias: NodeInFile<'_>) -> Diagnostic {
    let name = alias.name();
    let near = cx.speller.closest(name, || {
        // A function also sees the aliases of the top level, which may be its caller.
        let in_scope = alias.cursor().bindings(Namespace::Module, Wanted::All).map(|it| it.name);
        let inherited =
            alias.function().map(|_| alias.block.aliases(Wanted::All)).into_iter().flatten();
        let of_script =
            in_scope.chain(inherited.filter_map(|it| it.source())).map(NodeInFile::name);
        of_script.chain(cx.host.global.modules.keys().map(|name| name.as_str()))
    });
    RULE.at(alias.range(), format!("no module is imported as `{name}`"), "unknown module")
        .suggest(near)
}

/// A function sees the imports of its caller, so only its calls can tell that an import has ended:
///
/// ```rhai
/// { import "tools" as tools; }
/// fn later() { tools::ping(); }
/// later();
/// ```
fn imports_ended_before_calls(cx: &mut Context<'_>) {
    if !cx.profile.has_host || !cx.syntax_errors.is_empty() || !cx.facts.has_inner_imports() {
        return;
    }
    for function in cx.facts.top_level.functions() {
        for alias in function.inherited_aliases() {
            cx.report(ended_import(cx, function, alias));
        }
    }
}

fn ended_import<'db>(
    cx: &Context<'db>,
    function: FunctionInFile<'db>,
    alias: &'db str,
) -> Option<Diagnostic> {
    let imports = cx.facts.declarations(Namespace::Module, alias);
    let import = imports.first()?;
    let first_call = cx.facts.calls_like(function).next()?;
    if first_call.name.range().start() < import.scope.end() {
        return None;
    }
    let lacks_alias = |call: Call<'_>| {
        call.form == CallForm::Plain
            && call.name.function().is_none()
            && !call.name.is_in_closure()
            && call
                .name
                .cursor()
                .bindings(Namespace::Module, Wanted::Named(&[alias]))
                .next()
                .is_none()
    };
    // The function may choose by an argument whether it uses the alias, so no call may have it.
    let may_have_alias = !cx.facts.calls_like(function).all(lacks_alias)
        || cx.host.global.modules.contains_key(alias)
        || cx.neighbours.ask(Question::ImporterHasAlias(alias.into()))
        || !cx.facts.calls(SpecialFunction::Eval.name()).is_empty()
        || imports.iter().any(|import| cx.facts.item_at(import.name.start()).is_some());
    if may_have_alias {
        return None;
    }
    let uses = function.body().aliases_within().filter(|it| it.name() == alias);
    let first_use = uses.map(NodeInFile::range).min_by_key(|range| range.start())?;
    let message = format!("`{alias}` is not in scope when this function is called");
    let diagnostic = RULE
        .at(first_use, message, "its import has ended")
        .label(import.name, "imported inside this block")
        .label(first_call.name.range(), "called after the block");
    Some(diagnostic.help(format!("import `{alias}` at the top level, or inside the function")))
}
