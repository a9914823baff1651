use std::ops::RangeInclusive;

use fcheck_sema::FunctionDeclaration;
use fcheck_sema::finding::CallStyle;
use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::{Kinds, Ty};
use fcheck_syntax::Node;

use super::{type_mismatch, unknown_variable};
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::failed_calls::FailedCall;
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::rule::declare_rule;
use crate::wording::{count, list};

declare_rule! {
    /// A known function is given arguments that none of its overloads takes. An error, or a warning
    /// where a Rhai host may add the overload. A Rhai method call binds `this`, and not the first
    /// parameter.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn area(width, height) { width * height }
    /// print(area(3));
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn area(width, height) { width * height }
    /// print(area(3, 4));
    /// ```
    name: "wrong-arguments",
    severity: Severity::Error,
}

/// How many overloads a diagnostic lists.
const MAX_LISTED: usize = 4;

/// The script has functions of the call's name, and none takes these arguments.
pub(crate) fn count_for_script<'db>(
    cx: &Context<'db>,
    call: FailedCall<'db>,
) -> Option<Diagnostic> {
    let name = call.name.name();
    let given = call.args.len() - usize::from(call.style == CallStyle::Method);
    let overloads = || cx.facts.top_level.functions_named(name);
    let declarations = || cx.facts.functions_declared_as(name);
    let typed = declarations().filter(|it| it.arity() == given).find_map(|it| it.receiver.as_ref());
    let mut diagnostic = wrong_count(call.name, declarations(), given);
    match (typed, call.receiver()) {
        (Some(typed), Some(receiver)) => {
            diagnostic.message =
                format!("`{name}` is a method of `{}`, not of `{receiver}`", typed.name);
        }
        (Some(typed), None) => {
            diagnostic.message = format!("`{name}` is a method of `{}`", typed.name);
            diagnostic = diagnostic.help(format!("call it on a value: `value.{name}(...)`"));
        }
        (None, Some(_)) if declarations().any(|it| it.arity() == call.args.len()) => {
            diagnostic = diagnostic.help(format!(
                "a method call binds `this`, not the first parameter: write `{name}(value, ...)`"
            ));
        }
        (None, _) => {}
    }
    for function in overloads().take(MAX_LISTED) {
        diagnostic = diagnostic.label(function.name().range(), "defined here");
    }
    // `fn log(text) { log("info", text) }` wraps a function of the host.
    let caller = call.name.function().map(|function| function.declaration);
    let is_wrapper = caller.is_some_and(|caller| caller.name() == name && caller.arity() != given);
    // A script that the host joins to this one may have another overload.
    if is_wrapper || cx.is_taken_as_provided(Lack::Function(name)) {
        let need = host_needs::untyped_function(name, call.args.len());
        return cx.unless_host_provides(Lack::Function(name), need, diagnostic);
    }
    Some(diagnostic)
}

pub(crate) fn wrong_count<'a>(
    name: NodeInFile<'_>,
    overloads: impl Iterator<Item = &'a FunctionDeclaration>,
    given: usize,
) -> Diagnostic {
    let mut counts: Vec<usize> = overloads.map(FunctionDeclaration::arity).collect();
    counts.sort_unstable();
    counts.dedup();
    let noun = if counts == [1] { "argument" } else { "arguments" };
    let message =
        format!("`{}` takes {} {noun}, not {given}", name.name(), list(counts.iter(), "or"));
    RULE.at(name.range(), message, format!("called with {}", count(given, "argument")))
}

/// `overloads` holds the parameters of each that the host or the library has.
pub(crate) fn no_overload(call: FailedCall<'_>, mut overloads: Vec<Vec<Ty>>) -> Diagnostic {
    let message =
        format!("no overload of `{}` fits {}", call.name.name(), signature(call, call.args));
    let diagnostic = RULE.at(call.name.range(), message, "wrong arguments");
    if call.receiver().is_some_and(|receiver| receiver.is_only(Kinds::UNIT)) {
        let help = "the receiver is `()`; \
                    methods that work in place, such as `trim` and `sort`, give that";
        return diagnostic.help(help);
    }
    overloads.retain(|params| call.style == CallStyle::Function || !params.is_empty());
    let takes_first = |params: &Vec<Ty>| {
        params.first().zip(call.args.first()).is_some_and(|(param, arg)| arg.may_fit(param))
    };
    if overloads.iter().any(takes_first) {
        overloads.retain(takes_first);
    }
    let mut signatures: Vec<String> = overloads.iter().map(|it| signature(call, it)).collect();
    signatures.dedup();
    if signatures.is_empty() {
        return diagnostic;
    }
    if signatures.len() > MAX_LISTED {
        let others = signatures.split_off(MAX_LISTED - 1).len();
        signatures.push(format!("{others} more"));
    }
    diagnostic.help(format!("it takes {}", list(signatures.iter(), "or")))
}

/// `` `max(int, int)` `` or `` `string.pad(int, char)` ``, in the style of the call.
fn signature(call: FailedCall<'_>, params: &[Ty]) -> String {
    let mut params = params.iter().map(|param| param.without_contents().to_string());
    let receiver = match call.style {
        CallStyle::Method => params.next().map(|receiver| receiver + ".").unwrap_or_default(),
        CallStyle::Function => String::new(),
    };
    format!("`{receiver}{}({})`", call.name.name(), params.collect::<Vec<_>>().join(", "))
}

/// An argument that does not fit its declared parameter.
pub(crate) fn of_type(
    cx: &Context<'_>,
    arg: NodeInFile<'_>,
    expected: &Ty,
    found: &Ty,
) -> Diagnostic {
    type_mismatch::mismatch(cx, &RULE, arg, expected, found)
}

pub(crate) fn count_for_declared(
    cx: &Context<'_>,
    call: NodeInFile<'_>,
    callee: NodeInFile<'_>,
    allowed: RangeInclusive<usize>,
    given: usize,
) -> Diagnostic {
    let (required, at_most) = allowed.into_inner();
    let takes = if required == at_most {
        count(required, "argument")
    } else {
        format!("{required} to {at_most} arguments")
    };
    let name = match callee.node() {
        Node::Field { name, .. } => callee.to(name).name(),
        Node::Name(_) => callee.name(),
        _ => callee.source(),
    };
    let label = format!("called with {}", count(given, "argument"));
    let diagnostic = RULE.at(call.range(), format!("`{name}` takes {takes}, not {given}"), label);
    if given < required && callee.is_name() && unknown_variable::is_member_of_self(cx, callee) {
        return diagnostic.help(format!("call a method on its receiver: `self.{name}(...)`"));
    }
    diagnostic
}
