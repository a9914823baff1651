use std::collections::BTreeMap;

use fcheck_sema::finding::Change;
use fcheck_sema::semantics::{Call, CallForm, FunctionInFile, NodeInFile};
use fcheck_sema::ty::Kinds;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A Rhai function changes a parameter and never reads it. A warning: arguments are copies, so
    /// the caller sees nothing. A value of the host may be a shared handle, so a change in place is
    /// reported only if a call passes a standard type.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn add(list) { list.push(1); }
    /// let numbers = [];
    /// add(numbers);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn add() { this.push(1); }
    /// let numbers = [];
    /// numbers.add();
    /// ```
    name: "lost-change",
    severity: Severity::Warning,
}

#[derive(Clone, Copy)]
pub(crate) struct ParameterChange<'db> {
    pub(crate) variable: NodeInFile<'db>,
    pub(crate) change: Change,
}

/// `changes` are in position order.
pub(crate) fn report<'db>(cx: &mut Context<'db>, changes: &[ParameterChange<'db>]) {
    let function_of = |it: &ParameterChange<'db>| it.variable.function();
    for in_function in changes.chunk_by(|a, b| function_of(a) == function_of(b)) {
        let Some(function) = function_of(&in_function[0]) else { continue };
        if function.shares_its_scope() || cx.syntax_errors.touch(function.body().range()) {
            continue;
        }
        let mut uses = FxHashMap::<&str, usize>::default();
        for variable in function.body().variables_within() {
            *uses.entry(variable.name()).or_default() += 1;
        }
        let mut by_name = BTreeMap::<&str, Vec<ParameterChange<'db>>>::new();
        for &change in in_function {
            by_name.entry(change.variable.name()).or_default().push(change);
        }
        for (name, changes) in by_name {
            // Any other use may read the change.
            if !name.starts_with('_')
                && uses.get(name) == Some(&changes.len())
                && let Some(diagnostic) = lost(cx, function, &changes)
            {
                cx.blamed.names.insert(name);
                cx.report(diagnostic);
            }
        }
    }
}

/// `changes` are all the uses of one parameter.
fn lost<'db>(
    cx: &Context<'db>,
    function: FunctionInFile<'db>,
    changes: &[ParameterChange<'db>],
) -> Option<Diagnostic> {
    let name = changes[0].variable.name();
    let (position, param) = function.params().enumerate().find(|(_, it)| it.name() == name)?;
    // A host's value may be a handle, through which `door.is_open = true` does reach the caller.
    let is_lost = changes.iter().all(|it| it.change == Change::Replacement)
        || cx.facts.calls_like(function).any(|call| passes_standard_value(call, position));
    if !is_lost {
        return None;
    }
    let diagnostic = RULE
        .at(
            changes[0].variable.range(),
            format!("this change to `{name}` is lost"),
            "changes a copy",
        )
        .label(param.range(), "arguments are passed by value");
    Some(
        diagnostic
            .help(format!("return `{name}`, or make the function a method that changes `this`")),
    )
}

fn passes_standard_value(call: Call<'_>, position: usize) -> bool {
    let is_function_call = matches!(call.form, CallForm::Plain | CallForm::InCallerScope);
    let type_of_argument = || call.argument(position)?.ty();
    is_function_call && type_of_argument().is_some_and(|ty| ty.is_only(!Kinds::FOREIGN))
}
