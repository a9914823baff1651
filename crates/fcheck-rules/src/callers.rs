//! Who runs a script's function, which decides whose variables the function can see.

use fcheck_sema::host::{CallStyle, Subject};
use fcheck_sema::library;
use fcheck_sema::semantics::{Call, CallForm, FunctionInFile, Question};

use crate::context::Context;
use crate::host_verdict::Lack;

#[derive(Clone, Copy)]
pub(crate) enum Callers<'db> {
    /// Some call has a `!`, so the function sees that caller's variables.
    SharingScope,
    /// This call gives the function an empty scope.
    ThisFile(Call<'db>),
    /// Only the host or an importer calls it.
    Elsewhere,
}

pub(crate) fn of<'db>(cx: &Context<'db>, function: FunctionInFile<'db>) -> Callers<'db> {
    let mut calls = cx.facts.calls_like(function);
    if calls.clone().any(|call| call.form == CallForm::InCallerScope) {
        return Callers::SharingScope;
    }
    // `value.name()` may also mean a method of the library, of a map or of the host.
    let name = function.declaration.name();
    let is_only_method = || {
        library::functions(name).is_empty()
            && !cx.facts.is_key(name)
            && (cx.is_strict || function.uses_this())
    };
    let is_certain = |call: &Call<'db>| match call.form {
        CallForm::Plain => call.reaches(function),
        CallForm::Method => is_only_method() && call.reaches(function),
        CallForm::InCallerScope | CallForm::Path => false,
    };
    calls.find(is_certain).map_or(Callers::Elsewhere, Callers::ThisFile)
}

pub(crate) fn is_called_by_importer(cx: &Context<'_>, function: FunctionInFile<'_>) -> bool {
    let name = function.declaration.name().into();
    cx.neighbours.ask(Question::ImporterCalls { name, arity: function.declaration.arity() })
}

/// Does the host compile a script with its constants in the scope, which copies them into
/// functions?
pub(crate) fn inlines_constants(cx: &Context<'_>) -> bool {
    let in_source = || cx.host.rust.as_ref().is_some_and(|api| api.settings.inlines_constants);
    cx.policy.inlines_constants.unwrap_or_else(in_source)
}

/// Is it certain that a function which the host calls cannot see this variable of the top level?
/// Plain `call_fn` runs the top level, but drops its variables before the call.
pub(crate) fn hides_top_level(cx: &Context<'_>, variable: &str) -> bool {
    let in_source = || {
        let style = cx.host.rust.as_ref()?.settings.calls?;
        // The host may put a variable of that name into the scope itself.
        cx.host.is_fully_known(&Subject::Variables).then_some(style)
    };
    cx.policy.calls.or_else(in_source).is_some_and(|style| style != CallStyle::KeptScope)
        && !cx.host.global.variables.contains_key(variable)
        && !cx.is_taken_as_provided(Lack::Variable(variable))
}
