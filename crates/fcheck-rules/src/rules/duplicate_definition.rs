use fcheck_sema::semantics::NodeInFile;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A function, declaration, parameter, member or key is given twice. An error. Rhai functions
    /// of one name must differ in their number of parameters. FunChill's compiler accepts a second
    /// declaration of anything but `main`, so there the rule is a warning.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// fn describe(number) { `number ${number}` }
    /// fn describe(text) { `text ${text}` }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// fn describe(value) { `${type_of(value)} ${value}` }
    /// ```
    name: "duplicate-definition",
    severity: Severity::Error,
    check_file: Some(duplicate_functions),
}

fn duplicate_functions(cx: &mut Context<'_>) {
    let mut firsts = FxHashMap::default();
    for function in cx.facts.top_level.overloaded_functions() {
        let declaration = function.declaration;
        let key = (declaration.name(), declaration.arity(), &declaration.receiver);
        let first = *firsts.entry(key).or_insert(function);
        if first == function {
            continue;
        }
        let message =
            format!("`{}` is defined twice with the same number of parameters", declaration.name());
        let diagnostic = RULE
            .at(function.name().range(), message, "defined again")
            .label(first.name().range(), "first defined here");
        cx.report(
            diagnostic.help("functions of one name must differ in their number of parameters"),
        );
    }
}

pub(crate) fn redeclared(
    cx: &Context<'_>,
    again: NodeInFile<'_>,
    first: NodeInFile<'_>,
) -> Diagnostic {
    let name = again.name();
    let diagnostic = RULE
        .at(again.range(), format!("`{name}` is declared twice"), "declared again")
        .label(first.range(), "first declared here");
    if cx.profile.allows_redeclaration || cx.profile.entry_point == Some(name) {
        return diagnostic;
    }
    // FunChill's compiler lets `i32 count = 0` be followed by `i32 count = 1`.
    let help = "choose another name; to assign to a variable, leave out the type before it";
    diagnostic.with_severity(Severity::Warning).help(help)
}

pub(crate) fn of_prelude_name(name: NodeInFile<'_>) -> Diagnostic {
    let message = format!("`{}` is already a name of the language", name.name());
    RULE.at(name.range(), message, "declared again").help("choose another name")
}

pub(crate) fn imported_prelude_name(namespace: NodeInFile<'_>, name: &str) -> Diagnostic {
    let message =
        format!("this import brings in `{name}`, which is already a name of the language");
    RULE.at(namespace.range(), message, format!("exports its own `{name}`")).help("rename it there")
}
