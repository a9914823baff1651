use fcheck_sema::semantics::{Declarer, NodeInFile};

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A loop collects Rhai closures that capture its variable. A warning: all passes share that
    /// variable, so each closure sees its last value.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let getters = [];
    /// for i in 0..3 { getters.push(|| i); }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let getters = [];
    /// for i in 0..3 { let own = i; getters.push(|| own); }
    /// ```
    name: "shared-loop-variable",
    severity: Severity::Warning,
}

/// A loop adds `closure` to the variable `collection`.
pub(crate) fn check(closure: NodeInFile<'_>, collection: NodeInFile<'_>) -> Option<Diagnostic> {
    let kept_in = collection.binding();
    let shared = closure.captures().filter_map(|capture| {
        let binding = capture.binding().filter(|it| it.declarer() == Declarer::Loop)?;
        // A collection that is declared in the loop ends with each pass.
        let is_inside =
            kept_in.is_some_and(|it| binding.owner.range().contains_range(it.name.range()));
        (!is_inside).then_some((capture, binding))
    });
    let (capture, binding) = shared.min_by_key(|(capture, _)| capture.range().start())?;
    let name = capture.name();
    let message = format!("all closures that this loop makes share one `{name}`");
    let help = format!("copy it in the loop's body, before the closure: `let {name} = {name};`");
    let diagnostic = RULE
        .at(capture.range(), message, "each sees its last value")
        .label(binding.name.range(), "one variable for all passes");
    Some(diagnostic.help(help))
}
