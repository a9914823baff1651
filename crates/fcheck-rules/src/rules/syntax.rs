use fcheck_sema::semantics::NodeInFile;
use fcheck_syntax::Node;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The language's parser refuses this. An error; a line gets at most one, and a missing token
    /// is reported at the end of the token before it. It covers a misplaced `break`, `fn`, `export`
    /// or `this` too.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let width = 4
    /// print(width);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let width = 4;
    /// print(width);
    /// ```
    name: "syntax",
    severity: Severity::Error,
}

// The parser words its own errors, which `syntax_errors.rs` places. These take more than a parser.

pub(crate) fn in_definitions(cx: &mut Context<'_>) {
    for fault in cx.host.faults.get(&cx.file).into_iter().flatten() {
        cx.report(RULE.at(fault.range, &fault.message, fault.label).maybe_help(fault.help));
    }
}

pub(crate) fn jump_outside_loop(cx: &Context<'_>, jump: NodeInFile<'_>) -> Option<Diagnostic> {
    if cx.syntax_errors.has_unbalanced_braces {
        return None;
    }
    let keyword = if jump.node() == Node::Continue { "continue" } else { "break" };
    let help = if cx.profile.is_dynamic() {
        "a function or a closure is left with `return`"
    } else {
        "leave a function with `return`"
    };
    Some(
        RULE.at(jump.range(), format!("`{keyword}` is not inside a loop"), "no loop to leave")
            .help(help),
    )
}

pub(crate) fn this_outside_function(cx: &Context<'_>, this: NodeInFile<'_>) -> Option<Diagnostic> {
    if cx.syntax_errors.has_unbalanced_braces {
        return None;
    }
    let message = "`this` exists only in a function or a closure";
    Some(RULE.at(this.range(), message, "outside any function"))
}

pub(crate) fn not_a_field_entry(entry: NodeInFile<'_>) -> Diagnostic {
    let message = "a struct's value names each field, as `.name = value`";
    RULE.at(entry.range(), message, "expected `.name = value`")
}

pub(crate) fn misplaced_binder(binder: NodeInFile<'_>) -> Diagnostic {
    let message = "only the header of an `impl` can declare a generic in place";
    RULE.at(binder.range(), message, "not in such a header")
}
