//! Words that several rules share.

use std::fmt::Display;

use fcheck_sema::finding::Operand;
use fcheck_sema::semantics::NodeInFile;

use crate::context::Context;
use crate::diagnostic::Diagnostic;

/// `1 argument`, `2 arguments`
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b and c`
pub(crate) fn list(items: impl Iterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => items.concat(),
    }
}

/// Labels each operand of an operation with its type.
pub(crate) fn with_operands<'a>(
    cx: &Context<'_>,
    mut diagnostic: Diagnostic,
    operation: NodeInFile<'_>,
    operands: impl IntoIterator<Item = &'a Operand>,
) -> Diagnostic {
    for operand in operands {
        let label = format!("this is `{}`", cx.display(&operand.ty));
        diagnostic = diagnostic.label(operation.to(operand.node).range(), label);
    }
    diagnostic
}

/// How a function gets at a variable that it cannot see.
pub(crate) fn pass_or_share(variable: &str) -> String {
    format!(
        "pass `{variable}` as an argument, \
         or call the function with `!` to share the caller's scope"
    )
}
