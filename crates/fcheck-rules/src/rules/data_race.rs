use fcheck_sema::semantics::NodeInFile;
use fcheck_syntax::Node;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A Rhai method runs a closure that captures the method's receiver. A warning: once the
    /// closure is called, the engine raises a data race, and with its `sync` feature it may hang.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let scores = [3, 5];
    /// print(scores.map(|score| score / scores.len()));
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let scores = [3, 5];
    /// let count = scores.len();
    /// print(scores.map(|score| score / count));
    /// ```
    name: "data-race",
    severity: Severity::Warning,
}

/// Some closure holds `receiver`, on which a method is called that runs `callback`.
pub(crate) fn check(receiver: NodeInFile<'_>, callback: NodeInFile<'_>) -> Option<Diagnostic> {
    let closure = match callback.node() {
        Node::Name(_) => callback.binding()?.name.value()?,
        _ => callback,
    };
    let Node::Closure { .. } = closure.node() else { return None };
    let name = receiver.name();
    let variable = receiver.binding();
    let captures =
        closure.variables_within().filter(|it| it.name() == name && it.binding() == variable);
    let capture = captures.map(NodeInFile::range).min_by_key(|range| range.start())?;
    let message =
        format!("`{name}` is both the receiver of this call and a capture of its closure");
    let diagnostic = RULE
        .at(receiver.range(), message, "locked while the closure runs")
        .label(capture, "captured here");
    Some(diagnostic.help("the engine raises a data race: let the closure capture a copy"))
}
