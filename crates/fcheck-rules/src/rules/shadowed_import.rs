use fcheck_sema::Namespace;
use fcheck_sema::semantics::{NodeInFile, Wanted};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A Rhai alias is imported again while the first is in scope. A warning: the engine may go on
    /// using the first module.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// import "old" as api;
    /// import "new" as api;
    /// api::start();
    /// ```
    ///
    /// ```rhai old.rhai
    /// fn start() {}
    /// ```
    ///
    /// ```rhai new.rhai
    /// fn start() {}
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "new" as api;
    /// api::start();
    /// ```
    ///
    /// ```rhai new.rhai
    /// fn start() {}
    /// ```
    name: "shadowed-import",
    severity: Severity::Warning,
}

pub(crate) fn check<'db>(cx: &mut Context<'db>, alias: NodeInFile<'db>) -> Diagnostic {
    let name = alias.name();
    cx.blamed.names.insert(name);
    let diagnostic = RULE
        .at(alias.range(), format!("`{name}` is already imported"), "imported again")
        .help("the engine may go on using the first module: choose another alias");
    match alias.cursor().bindings(Namespace::Module, Wanted::Named(&[name])).next() {
        Some(first) => diagnostic.label(first.name.range(), "imported before, here"),
        None => diagnostic,
    }
}
