//! Whether a Rhai call that no function fits is a fault, and which rule's: `unknown-function` or
//! `wrong-arguments`.

use fcheck_sema::finding::CallStyle;
use fcheck_sema::semantics::{NodeInFile, Question};
use fcheck_sema::special::SpecialFunction;
use fcheck_sema::ty::{Kinds, Ty};
use fcheck_sema::{host, library};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::repeats::Repeats;
use crate::rules::{unknown_function, wrong_arguments};

#[derive(Clone, Copy)]
pub(crate) struct FailedCall<'db> {
    pub(crate) name: NodeInFile<'db>,
    /// For a method, the receiver comes first.
    pub(crate) args: &'db [Ty],
    pub(crate) style: CallStyle,
}

impl<'db> FailedCall<'db> {
    pub(crate) fn receiver(self) -> Option<&'db Ty> {
        match self.style {
            CallStyle::Function => None,
            CallStyle::Method => self.args.first(),
        }
    }
}

/// `calls` are in position order.
pub(crate) fn report<'db>(cx: &mut Context<'db>, calls: &[FailedCall<'db>]) {
    let mut repeats = Repeats::of(cx);
    for &call in calls {
        let name = call.name.name();
        if repeats.are_dropped(name) {
            continue;
        }
        let is_scripts = cx.facts.top_level.has_function(name);
        if may_succeed(cx, call, is_scripts) {
            continue;
        }
        let Some(diagnostic) = diagnose(cx, call, is_scripts) else { continue };
        cx.blamed.names.insert(name);
        // Other calls of a name that has some function may be wrong in another way.
        let is_unheard_of = !is_scripts
            && library::functions(name).is_empty()
            && !cx.host.global.functions.contains_key(name);
        if is_unheard_of && *diagnostic.rule == unknown_function::RULE {
            repeats.note(name, &diagnostic);
        }
        cx.report(diagnostic);
    }
}

/// `is_scripts` says that the file has some function of the call's name.
fn may_succeed(cx: &Context<'_>, call: FailedCall<'_>, is_scripts: bool) -> bool {
    let name = call.name.name();
    let ask = |question| cx.neighbours.ask(question);
    if cx.facts.may_be_declared(name, call.name.range().start())
        || (!is_scripts && ask(Question::ImporterDefinesFunction(name.into())))
    {
        return true;
    }
    let Some(receiver) = call.receiver() else { return false };
    if receiver.is_unknown() {
        // It may be a host's object, or a map that holds a closure under this name.
        return (!is_scripts && !cx.certainly_lacks(Lack::Function(name)))
            || cx.facts.is_key(name)
            || ask(Question::NeighbourHasKey(name.into()))
            || (!is_scripts && ask(Question::IndirectModuleHasMethod(name.into())));
    }
    // In `if door.on_open != () { door.on_open() }` the callback is absent or `()` until it is set.
    let is_unset = receiver.may_be(Kinds::MAP)
        && receiver.field(name).is_none_or(|field| field.may_be(Kinds::UNIT));
    (is_unset && cx.facts.is_key(name)) || ask(Question::IndirectModuleHasMethod(name.into()))
}

fn diagnose<'db>(cx: &Context<'db>, call: FailedCall<'db>, is_scripts: bool) -> Option<Diagnostic> {
    let name = call.name.name();
    let overloads = native_overloads(cx, name);
    let has_count = overloads.iter().any(|params| params.len() == call.args.len());
    // A script that wraps a function of its own name may mean the library's or the host's.
    if is_scripts && !has_count {
        return wrong_arguments::count_for_script(cx, call);
    }
    let lack = Lack::Function(name);
    // Wording a diagnostic searches for a near name, which is too slow to waste.
    if cx.is_taken_as_provided(lack) {
        return None;
    }
    // `door.len()`, where every `len` is for another type than the host's `Door`.
    let is_for_other_types = call.receiver().is_some_and(|receiver| {
        let takes_it = |params: &Vec<Ty>| params.first().is_some_and(|it| receiver.may_fit(it));
        receiver.has_host_type() && !overloads.iter().any(takes_it)
    });
    let is_built_in = SpecialFunction::named(name).is_some_and(SpecialFunction::takes_pointer);
    let has_overloads = (!overloads.is_empty() && !is_for_other_types) || is_built_in;
    // A `?` in the definition would hide every wrong argument of the overloads that exist.
    let need = if (has_overloads && has_count) || (!has_overloads && is_for_other_types) {
        host_needs::function(name, call.args)
    } else {
        host_needs::untyped_function(name, call.args.len())
    };
    let diagnostic = if has_overloads {
        let diagnostic = wrong_arguments::no_overload(call, overloads);
        cx.unless_host_provides(lack, need, unknown_function::note_closure(cx, call, diagnostic))?
    } else {
        let diagnostic = cx.unless_host_provides(lack, need, unknown_function::check(cx, call))?;
        unknown_function::note_host_module(cx, call, diagnostic)
    };
    // A value of unknown type may yet be a map of closures that another script made.
    if call.receiver().is_some_and(Ty::is_unknown) {
        return Some(diagnostic.with_severity(Severity::Warning));
    }
    Some(diagnostic)
}

/// The parameters of each overload that the host or the library has.
fn native_overloads(cx: &Context<'_>, name: &str) -> Vec<Vec<Ty>> {
    let of_host = host::own(&cx.host.global.functions, name).map(host::HostFunction::param_types);
    let standard = library::functions(name).iter();
    of_host
        .chain(standard.map(|it| it.params.iter().map(|&param| param.into()).collect()))
        .collect()
}
