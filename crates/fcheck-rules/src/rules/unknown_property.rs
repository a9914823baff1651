use fcheck_sema::host::{self, Overloads};
use fcheck_sema::library::{self, Overload};
use fcheck_sema::semantics::{NodeInFile, Question};
use fcheck_sema::ty::{Declared, Ty};

use super::type_mismatch;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::rule::declare_rule;
use crate::spelling::rhai_name_for;

declare_rule! {
    /// A value's type has no such property, field or case. An error, or a warning where a Rhai host
    /// may provide it. A key that a Rhai map lacks reads as `()`, so that is a warning, and only
    /// where the map has a key that is spelt nearly so.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let box = #{ width: 3 };
    /// print(box.widht);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let box = #{ width: 3 };
    /// print(box.width);
    /// ```
    name: "unknown-property",
    severity: Severity::Error,
}

/// A property of a Rhai value that is no map. `written` is what an assignment stores there.
pub(crate) fn of_value(
    cx: &Context<'_>,
    property: NodeInFile<'_>,
    receiver: &Ty,
    written: Option<&Ty>,
) -> Option<Diagnostic> {
    let name = property.name();
    let range = property.range();
    let global = &cx.host.global;
    let is_readable = |name: &&str| takes(receiver, library::getters(name), &global.getters, name);
    let setter = host::own(&global.setters, name).find(|setter| setter.takes_receiver(receiver));
    let diagnostic = match (written, setter) {
        (Some(value), Some(setter)) => {
            let expected = setter.param_types().pop().unwrap_or(Ty::UNKNOWN);
            let message = format!("`{name}` of `{receiver}` takes `{expected}`, not `{value}`");
            type_mismatch::RULE.at(range, message, "no setter fits")
        }
        (Some(_), None) if is_readable(&name) => {
            RULE.at(range, format!("`{name}` of `{receiver}` can only be read"), "cannot be set")
        }
        _ => {
            let diagnostic = RULE.at(
                range,
                format!("`{receiver}` has no property `{name}`"),
                "unknown property",
            );
            let is_method = takes(receiver, library::functions(name), &global.functions, name)
                || cx.facts.top_level.has_function(name);
            if is_method {
                diagnostic.help(format!("`{name}` is a method: call it as `{name}(...)`"))
            } else {
                let of_host = global.getters.keys().map(|name| name.as_str());
                let known = library::PROPERTY_NAMES.iter().copied().chain(of_host);
                let near = cx.speller.closest(name, || known.filter(is_readable));
                diagnostic.suggest(near.or_else(|| rhai_name_for(name).filter(is_readable)))
            }
        }
    };
    let accessor = format!("{} {name}", if written.is_some() { "set" } else { "get" });
    let need = host_needs::function(&accessor, [receiver].into_iter().chain(written));
    cx.unless_host_provides(Lack::Accessor(name), need, diagnostic)
}

/// Does any overload of the library or of the host take the receiver?
fn takes(receiver: &Ty, standard: &[Overload], of_host: &Overloads, name: &str) -> bool {
    standard.iter().any(|overload| overload.takes(0, receiver))
        || host::own(of_host, name).any(|function| function.takes_receiver(receiver))
}

/// An absent key is no fault, so it takes a near one to suspect it: `#{ name: "a" }.nmae`.
pub(crate) fn of_map(cx: &Context<'_>, key: NodeInFile<'_>, map: &Ty) -> Option<Diagnostic> {
    let name = key.name();
    let fields = map.fields()?;
    let near = cx.speller.closest(name, || fields.iter().map(|field| field.0.as_str()))?;
    // `slot2` beside `slot1` is no slip.
    let differs_in_number =
        name.trim_end_matches(char::is_numeric) == near.trim_end_matches(char::is_numeric);
    if differs_in_number || cx.facts.is_given_key(name) {
        return None;
    }
    let diagnostic = RULE.at(key.range(), format!("this map has no key `{name}`"), "reads as `()`");
    Some(diagnostic.suggest(Some(near)).with_severity(Severity::Warning))
}

pub(crate) fn of_declared_type(cx: &Context<'_>, member: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let name = member.name();
    let ty = if let Some(Declared::Type(named)) = ty.declared() { named } else { ty };
    let (what, near) = match ty.declared() {
        Some(Declared::Cases { cases, .. }) => {
            ("case", cx.speller.closest(name, || cases.iter().map(|case| case.1.as_str())))
        }
        Some(Declared::Struct(definition)) => {
            ("member", cx.speller.closest(name, || definition.member_names()))
        }
        _ => ("member", None),
    };
    let message = format!("`{}` has no {what} `{name}`", cx.display(ty));
    RULE.at(member.range(), message, format!("unknown {what}")).suggest(near)
}

/// A contract's operations are methods too, and conformance is not followed.
pub(crate) fn method_of_declared_type(
    cx: &Context<'_>,
    method: NodeInFile<'_>,
    ty: &Ty,
) -> Option<Diagnostic> {
    (!cx.neighbours.ask(Question::HasImpls)).then(|| of_declared_type(cx, method, ty))
}
