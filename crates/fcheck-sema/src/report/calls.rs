//! Calls that no function fits.

use text_size::TextRange;

use super::Report;
use super::host::{function_for, params_of};
use super::index::{CallStyle, Declared, Declarer, Holds};
use super::repeats::Repeats;
use super::spelling::Origin;
use super::wording::{count, list};
use crate::declarations::FunctionDeclaration;
use crate::diagnostic::{Diagnostic, Rule, Severity};
use crate::ty::{Kinds, Ty};
use crate::{host, library};

/// How many overloads a hint lists.
const MAX_LISTED: usize = 4;
/// Each call of an unknown name is compared with this many others, which keeps a report linear.
const MAX_CALLS_COMPARED: usize = 100;

impl<'db> Report<'db> {
    pub(super) fn function_names(&self) -> impl Iterator<Item = &'db str> + use<'db> {
        self.declared.functions.iter().map(|function| function.name.text.as_str())
    }

    pub(super) fn host_function_names(&self) -> impl Iterator<Item = &'db str> + use<'db> {
        self.host.global.functions.keys().map(|name| name.as_str())
    }

    /// Reports the calls that no function fits.
    pub(super) fn failed_calls(&mut self, mut calls: Vec<(TextRange, &[Ty], bool)>) {
        if calls.is_empty() {
            return;
        }
        calls.sort_by_key(|call| call.0.start());
        let mut repeats = Repeats::of(self);
        for (range, args, is_method) in calls {
            let name = self.text(range);
            if repeats.are_dropped(name) {
                continue;
            }
            let Some(diagnostic) = self.no_overload(range, args, is_method) else { continue };
            // Other calls of a name that has some function may be wrong in another way.
            let is_unheard_of = || {
                library::functions(name).is_empty()
                    && !self.host.global.functions.contains_key(name)
                    && self.declared.named(name).next().is_none()
            };
            if diagnostic.rule == Rule::UnknownFunction && is_unheard_of() {
                repeats.note(name, &diagnostic);
            }
            self.diagnostics.push(diagnostic);
        }
    }

    fn no_overload(
        &mut self,
        range: TextRange,
        args: &[Ty],
        is_method: bool,
    ) -> Option<Diagnostic> {
        let name = self.text(range);
        let is_scripts = self.declared.named(name).next().is_some();
        if self.index().excuses(name, range.start())
            || (!is_scripts && self.is_importers_function(name))
        {
            return None;
        }
        if is_method && self.may_have_method(&args[0], name, is_scripts) {
            return None;
        }
        self.unknown_names.insert(name);
        let standard = library::functions(name)
            .iter()
            .map(|overload| overload.params.iter().map(|&param| param.into()).collect());
        let overloads: Vec<Vec<Ty>> =
            params_of(&self.host.global.functions, name).chain(standard).collect();
        // A script that wraps a function of its own name may mean the library's or the host's.
        if is_scripts && !overloads.iter().any(|params| params.len() == args.len()) {
            return Some(self.wrong_count(range, args, is_method));
        }
        let is_described = |receiver: &Ty| is_method && receiver.host_type().is_some();
        let is_for_others = args.first().is_some_and(|receiver| {
            is_described(receiver)
                && !overloads
                    .iter()
                    .any(|params| params.first().is_some_and(|first| receiver.may_fit(first)))
        });
        if (!overloads.is_empty() && !is_for_others) || matches!(name, "call" | "curry") {
            // A starter's `?` would hide every wrong argument of the overloads that exist.
            let is_new_count = !overloads.iter().any(|params| params.len() == args.len());
            let need = function_for(
                name,
                args.iter().map(|arg| if is_new_count { Ty::UNKNOWN } else { arg.clone() }),
            );
            let mut diagnostic = no_such_overload(range, name, args, is_method, overloads);
            let variable = self.index().declaration_at(name, range.start());
            if let Some(closure) = variable.filter(|it| !is_method && it.holds != Holds::Other) {
                diagnostic = self.calling_variable(diagnostic, closure, args.len());
            }
            return Some(self.unless_host_provides(name, need, diagnostic));
        }
        let diagnostic = self.unknown_function(range, args, is_method);
        let params = args.iter().map(|arg| if is_for_others { arg.clone() } else { Ty::UNKNOWN });
        let mut diagnostic =
            self.unless_host_provides(name, function_for(name, params), diagnostic);
        if let Some((module, may_be_global)) = self.module_with(name) {
            diagnostic =
                diagnostic.suggest((!is_method).then(|| format!("{module}::{name}")).as_deref());
            if may_be_global {
                diagnostic.severity = Severity::Warning;
                diagnostic = diagnostic.help(format!("call `{module}::{name}`; if the host makes it global, define it outside its module too"));
            }
        }
        Some(diagnostic)
    }

    fn may_have_method(&self, receiver: &Ty, name: &str, is_scripts: bool) -> bool {
        if receiver.is_unknown() {
            return !is_scripts || self.may_be_map_key(name);
        }
        // An optional callback is absent or `()` until it is set, and a test guards its call.
        let is_unset = receiver.may_be(Kinds::MAP)
            && receiver.field(name).is_none_or(|field| field.may_be(Kinds::UNIT));
        (is_unset && self.index().is_key(name)) || self.is_method_of_nested_module(name)
    }

    /// Could a map hold a closure under this name? Any mention outside a call counts.
    fn may_be_map_key(&self, name: &str) -> bool {
        self.index().is_key(name) || self.modules_mention(name) || self.importers_mention(name)
    }

    fn wrong_count(&self, range: TextRange, args: &[Ty], is_method: bool) -> Diagnostic {
        let (name, site) = (self.text(range), self.site(0));
        let given = args.len() - usize::from(is_method);
        let overloads = || self.declared.named(name);
        let typed = overloads()
            .filter(|function| function.arity() == given)
            .find_map(|function| Some(&function.receiver.as_ref()?.name));
        let (message, help) = match typed {
            Some(receiver) if is_method => {
                (format!("`{name}` is a method of `{receiver}`, not of `{}`", args[0]), None)
            }
            Some(receiver) => (
                format!("`{name}` is a method of `{receiver}`"),
                Some(format!("call it on a value: `value.{name}(...)`")),
            ),
            None => {
                let takes_receiver =
                    is_method && overloads().any(|function| function.arity() == args.len());
                let help = format!(
                    "a method call binds `this`, not the first parameter: write `{name}(value, ...)`"
                );
                (wrong_count_message(name, overloads(), given), takes_receiver.then_some(help))
            }
        };
        let diagnostic = Diagnostic::new(
            Rule::WrongArguments,
            range,
            message,
            format!("called with {}", count(given, "argument")),
        );
        let definitions =
            overloads().take(MAX_LISTED).map(|function| site.range(site.tree[function.id].name));
        let diagnostic = definitions.fold(diagnostic.maybe_help(help), |all, definition| {
            all.label(definition, "defined here")
        });
        // A function that calls its own name with another count is wrapping a function of the host.
        let caller = self
            .index()
            .function_at(range.start())
            .map(|function| &self.declared.functions[function]);
        if caller.is_some_and(|caller| caller.name.text == name && caller.arity() != given) {
            return self.unless_host_provides(
                name,
                function_for(name, args.iter().map(|_| Ty::UNKNOWN)),
                diagnostic,
            );
        }
        diagnostic
    }

    /// Adds to a failed call that its name is a variable's.
    fn calling_variable(
        &self,
        diagnostic: Diagnostic,
        variable: &Declared,
        arity: usize,
    ) -> Diagnostic {
        let range = diagnostic.primary.range;
        let name = self.text(range);
        let diagnostic = diagnostic
            .label(variable.name, "this is a variable")
            .help(format!("a closure or function pointer is called as `{name}.call(...)`"));
        // A call where the variable is not in scope shows that the host has such a function.
        let is_meant = [Holds::Pointer, Holds::Closure { params: arity }].contains(&variable.holds)
            && self.layout.text[range.end().into()..].starts_with('(')
            && (self.strict
                || self.index().calls(name).iter().take(MAX_CALLS_COMPARED).all(|call| {
                    call.style != CallStyle::Plain
                        || self.index().declaration_at(name, call.name.start()).is_some()
                }));
        if !is_meant {
            return diagnostic;
        }
        diagnostic
            .safe_fix(format!("Write `{name}.call`"), [(TextRange::empty(range.end()), ".call")])
    }

    fn unknown_function(&self, range: TextRange, args: &[Ty], is_method: bool) -> Diagnostic {
        let (name, receiver) = (self.text(range), args.first().filter(|_| is_method));
        let (message, label) = match receiver {
            Some(receiver) => (format!("`{receiver}` has no method `{name}`"), "unknown method"),
            None => (format!("there is no function `{name}`"), "unknown function"),
        };
        let diagnostic = Diagnostic::new(Rule::UnknownFunction, range, message, label);
        if let Some(variable) =
            self.index().declaration_at(name, range.start()).filter(|_| receiver.is_none())
        {
            return self.calling_variable(diagnostic, variable, args.len());
        }
        if let Some(outside) = self.index().top_level_variable(name)
            && outside.holds != Holds::Other
            && !is_method
            && self.index().function_at(range.start()).is_some()
        {
            return diagnostic.label(outside.name, "this is a variable of the top level").help(
                match outside.declarer {
                    Declarer::Let { constant: true } => format!("write `global::{name}.call(...)`"),
                    _ => format!("pass `{name}` as an argument, and write `{name}.call(...)`"),
                },
            );
        }
        let fits = move |known: &&str| {
            let takes = |ty: &Ty| {
                library::functions(known)
                    .iter()
                    .any(|overload| overload.params.first().is_some_and(|&first| ty.may_be(first)))
            };
            receiver.is_none_or(takes)
        };
        let of_host = self.host_function_names().filter(|known| {
            receiver.is_none_or(|ty| {
                host::own(&self.host.global.functions, known)
                    .any(|function| function.takes_receiver(ty))
            })
        });
        let known = || {
            (Origin::Script.of(self.function_names()))
                .chain(Origin::Host.of(of_host))
                .chain(Origin::Library.of(library::FUNCTION_NAMES.iter().copied().filter(fits)))
        };
        diagnostic.suggest(
            self.speller
                .closest_from(name, known)
                .or_else(|| super::spelling::rhai_name_for(name).filter(fits)),
        )
    }
}

pub(super) fn wrong_count_message<'a>(
    name: &str,
    overloads: impl Iterator<Item = &'a FunctionDeclaration>,
    given: usize,
) -> String {
    let mut counts: Vec<usize> = overloads.map(FunctionDeclaration::arity).collect();
    counts.sort_unstable();
    counts.dedup();
    let noun = if counts == [1] { "argument" } else { "arguments" };
    format!("`{name}` takes {} {noun}, not {given}", list(counts.iter(), "or"))
}

/// `overloads` holds the parameters of each that there is.
pub(super) fn no_such_overload(
    range: TextRange,
    name: &str,
    args: &[Ty],
    is_method: bool,
    mut overloads: Vec<Vec<Ty>>,
) -> Diagnostic {
    let signature = |params: &mut dyn Iterator<Item = Ty>| {
        let receiver = if is_method {
            params.next().map(|receiver| format!("{}.", receiver.without_contents()))
        } else {
            None
        };
        let params: Vec<String> =
            params.map(|param| param.without_contents().to_string()).collect();
        format!("`{}{name}({})`", receiver.unwrap_or_default(), params.join(", "))
    };
    let message = format!("no overload of `{name}` fits {}", signature(&mut args.iter().cloned()));
    let diagnostic = Diagnostic::new(Rule::WrongArguments, range, message, "wrong arguments");
    if is_method && args[0].is_only(Kinds::UNIT) {
        return diagnostic.help("the receiver is `()`; methods that work in place, such as `trim` and `sort`, give that");
    }
    overloads.retain(|params| !is_method || !params.is_empty());
    let takes_first = |params: &Vec<Ty>| {
        params.first().zip(args.first()).is_some_and(|(param, arg)| arg.may_fit(param))
    };
    if overloads.iter().any(takes_first) {
        overloads.retain(takes_first);
    }
    let mut signatures: Vec<String> =
        overloads.iter().map(|params| signature(&mut params.iter().cloned())).collect();
    signatures.dedup();
    if signatures.len() > MAX_LISTED {
        let others = signatures.split_off(MAX_LISTED - 1).len();
        signatures.push(format!("{others} more"));
    }
    diagnostic.maybe_help(
        (!signatures.is_empty()).then(|| format!("it takes {}", list(signatures.iter(), "or"))),
    )
}
