use fcheck_sema::semantics::{Binding, CallForm, Declarer, NodeInFile, Question};
use fcheck_sema::special::SpecialFunction;
use fcheck_sema::ty::Ty;
use fcheck_sema::{host, library};
use fcheck_syntax::Node;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::failed_calls::FailedCall;
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::rule::declare_rule;
use crate::spelling::{Origin, rhai_name_for};

declare_rule! {
    /// A function or method does not exist. An error, or a warning where a Rhai host may provide
    /// it. The name in `Fn("name")` gets a warning, and a closure in a variable is not a function
    /// of that name.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let double = |n| n * 2;
    /// print(double(4));
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let double = |n| n * 2;
    /// print(double.call(4));
    /// ```
    name: "unknown-function",
    severity: Severity::Error,
}

/// Each call of an unknown name is compared with this many others, which keeps a report linear.
const MAX_CALLS_COMPARED: usize = 100;

pub(crate) fn check<'db>(cx: &Context<'db>, call: FailedCall<'db>) -> Diagnostic {
    let name = call.name.name();
    let range = call.name.range();
    if let Some(receiver) = call.receiver() {
        let message = if receiver.is_unknown() {
            format!("there is no method `{name}`")
        } else {
            format!("`{receiver}` has no method `{name}`")
        };
        let diagnostic = RULE.at(range, message, "unknown method");
        return diagnostic.suggest(closest(cx, name, Some(receiver)));
    }
    let diagnostic = RULE.at(range, format!("there is no function `{name}`"), "unknown function");
    if let Some(variable) = call.name.cursor().variable(name) {
        return calling_variable(cx, call, variable, diagnostic);
    }
    if let Some(outside) = cx.facts.top_level_variable(name)
        && function_held_by(outside).is_some()
        && call.name.function().is_some()
    {
        let help = match outside.declarer() {
            Declarer::Const => format!("write `global::{name}.call(...)`"),
            _ => format!("pass `{name}` as an argument, and write `{name}.call(...)`"),
        };
        return diagnostic
            .label(outside.name.range(), "this is a variable of the top level")
            .help(help);
    }
    diagnostic.suggest(closest(cx, name, None))
}

fn closest<'db>(cx: &Context<'db>, name: &str, receiver: Option<&Ty>) -> Option<&'db str> {
    let of_host = &cx.host.global.functions;
    let fits = |origin, known: &str| {
        receiver.is_none_or(|ty| match origin {
            Origin::Script => true,
            Origin::Host => host::own(of_host, known).any(|function| function.takes_receiver(ty)),
            Origin::Library => library::functions(known).iter().any(|it| it.takes(0, ty)),
        })
    };
    let near = cx.speller.closest_function(name, || all_functions(cx), fits);
    near.or_else(|| rhai_name_for(name).filter(|known| fits(Origin::Library, known)))
}

fn all_functions<'db>(cx: &Context<'db>) -> impl Iterator<Item = (Origin, &'db str)> + use<'db> {
    let of_host = cx.host.global.functions.keys().map(|name| name.as_str());
    (Origin::Script.of(cx.facts.function_names()))
        .chain(Origin::Host.of(of_host))
        .chain(Origin::Library.of(library::FUNCTION_NAMES.iter().copied()))
}

/// For a call with wrong arguments: `let max = || 9; max()` was meant to call the closure.
pub(crate) fn note_closure<'db>(
    cx: &Context<'db>,
    call: FailedCall<'db>,
    diagnostic: Diagnostic,
) -> Diagnostic {
    if call.receiver().is_some() {
        return diagnostic;
    }
    match call.name.cursor().variable(call.name.name()) {
        Some(variable) if function_held_by(variable).is_some() => {
            calling_variable(cx, call, variable, diagnostic)
        }
        _ => diagnostic,
    }
}

/// Adds to a failed call that its name is a variable's.
fn calling_variable<'db>(
    cx: &Context<'db>,
    call: FailedCall<'db>,
    variable: Binding<'db>,
    diagnostic: Diagnostic,
) -> Diagnostic {
    let name = call.name.name();
    let diagnostic = diagnostic
        .label(variable.name.range(), "this is a variable")
        .help(format!("a closure or function pointer is called as `{name}.call(...)`"));
    let takes_the_arguments = function_held_by(variable).is_some_and(|function| {
        let callable = function.ty().and_then(Ty::callable);
        callable.is_none_or(|callable| callable.params.len() == call.args.len())
    });
    let whole_call = call.name.parent().map(NodeInFile::node);
    // A call where the variable is not in scope shows that the host has such a function.
    let is_always_in_scope = || {
        let calls = cx.facts.calls(name).iter().take(MAX_CALLS_COMPARED);
        calls
            .filter(|it| it.form == CallForm::Plain)
            .all(|it| it.name.cursor().variable(name).is_some())
    };
    let is_meant = takes_the_arguments
        && matches!(whole_call, Some(Node::Call { in_caller_scope: false, .. }))
        && (cx.is_strict || is_always_in_scope());
    if !is_meant {
        return diagnostic;
    }
    let edit = (TextRange::empty(call.name.range().end()), ".call");
    diagnostic.safe_fix(format!("Write `{name}.call`"), [edit])
}

/// The closure or the `Fn("name")` that a variable starts as.
fn function_held_by(variable: Binding<'_>) -> Option<NodeInFile<'_>> {
    let Node::Let { value, .. } = variable.owner.node() else { return None };
    let value = variable.owner.to(value?);
    match value.node() {
        Node::Closure { .. } => Some(value),
        Node::Call { callee, .. } if SpecialFunction::Fn.is_named(value.to(callee).name()) => {
            Some(value)
        }
        _ => None,
    }
}

/// `read(path)`, where the host has `fs::read`.
pub(crate) fn note_host_module(
    cx: &Context<'_>,
    call: FailedCall<'_>,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let name = call.name.name();
    let modules = cx.host.global.modules.iter().map(|(name, &id)| (name, &cx.host.modules[id]));
    let having = modules.filter(|(_, module)| module.functions.contains_key(name));
    let Some((module_name, module)) = having.min_by_key(|(name, _)| *name) else {
        return diagnostic;
    };
    let path = format!("{module_name}::{name}");
    if call.receiver().is_none() {
        diagnostic = diagnostic.suggest(Some(&path));
    }
    // A `.d.rhai` file does not say which of a module's functions are global too.
    if module.tells_global_functions {
        return diagnostic;
    }
    let help =
        format!("call `{path}`; if the host makes it global, define it outside its module too");
    diagnostic.with_severity(Severity::Warning).help(help)
}

/// For the string in `Fn("name")` or in `list.map("name")`.
pub(crate) fn of_pointer<'db>(cx: &Context<'db>, literal: NodeInFile<'db>) -> Option<Diagnostic> {
    let name = literal.name();
    // The pointer is followed wherever it is called.
    let may_exist = !name.chars().all(|c| c.is_alphanumeric() || c == '_')
        || cx.facts.is_incomplete()
        || cx.facts.top_level.has_function(name)
        || cx.facts.may_be_declared(name, literal.range().start())
        || cx.neighbours.ask(Question::ModuleMayDefine(name.into()))
        || cx.neighbours.ask(Question::ImporterDefinesFunction(name.into()));
    if may_exist {
        return None;
    }
    let message = format!("there is no function `{name}`");
    let diagnostic = RULE
        .at(literal.location().range, message, "a call of this pointer fails")
        .suggest(cx.speller.closest_function(name, || all_functions(cx), |_, _| true));
    let diagnostic = cx.unless_host_provides(
        Lack::Function(name),
        host_needs::untyped_function(name, 0),
        diagnostic,
    )?;
    // A `.d.rhai` file does not say which of a module's functions are global too.
    let mut modules = cx.host.modules.values().filter(|module| !module.tells_global_functions);
    let may_be_global = modules.any(|module| module.functions.contains_key(name));
    // Only a call raises, and some of the library's functions swallow even that.
    if is_called_at_once(literal) && !may_be_global {
        Some(diagnostic)
    } else {
        Some(diagnostic.with_severity(Severity::Warning))
    }
}

/// `Fn("name").call()`
fn is_called_at_once(literal: NodeInFile<'_>) -> bool {
    let mut around = literal.ancestors().skip(1);
    let (Some(pointer), Some(outer)) = (around.next(), around.next()) else { return false };
    match (pointer.node(), outer.node()) {
        (Node::Call { .. }, Node::MethodCall { receiver, name, .. }) => {
            receiver == pointer.id && SpecialFunction::Call.is_named(outer.to(name).name())
        }
        _ => false,
    }
}
