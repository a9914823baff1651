//! Who runs a script's function, which decides whose variables the function can see.

use fcheck_sema::library;
use fcheck_sema::semantics::{Call, CallForm, FunctionInFile, Question};

use crate::context::Context;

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
