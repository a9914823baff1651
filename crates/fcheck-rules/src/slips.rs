//! One slip that shows in several places, such as each use of a variable that was never declared.

use std::collections::hash_map::Entry;

use fcheck_sema::finding::{Operand, Problem};
use fcheck_sema::semantics::{Declarer, Found, NodeInFile};
use fcheck_sema::ty::{Declared, Ty};
use fcheck_syntax::Node;
use rustc_hash::FxHashMap;
use text_size::TextSize;

use crate::context::Context;
use crate::diagnostic::Diagnostic;

/// How many of the later places the first diagnostic points to.
const MAX_LABELS: usize = 4;

/// What the diagnostics of one slip have in common. Offsets are those of a declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Slip<'db> {
    /// This function or top-level item uses a name that is not in scope.
    UnknownName(TextSize, &'db str),
    /// This function returns values or passes errors on, and its result type has none.
    MissingResult(TextSize),
    /// This variable holds an optional or an error result, and is used as the value in it.
    NotUnwrapped(TextSize),
}

/// Says which slip a problem shows, if it is one of those that repeat. Where a `try` or an `orelse`
/// is missing, the diagnostic is also told so.
pub(crate) fn classify<'db>(
    cx: &Context<'db>,
    found: Found<'db>,
    diagnostic: Diagnostic,
) -> (Option<Slip<'db>>, Diagnostic) {
    let lacks_result = match found.problem {
        Problem::CannotPassOn { result, .. } => {
            !matches!(result.declared(), Some(Declared::Fallible { .. }))
        }
        problem => matches!(problem, Problem::UnexpectedResult(_)),
    };
    if lacks_result {
        return (body_around(cx, found.node).map(Slip::MissingResult), diagnostic);
    }
    let Some((operand, ty)) = wrapped_operand(found) else { return (None, diagnostic) };
    let (help, label) = match ty.declared() {
        Some(Declared::Optional(_)) => {
            ("take the value out with `orelse`, `.?` or `if const`", "may be `null`")
        }
        _ => ("handle the error with `try` or `catch`", "may be an error"),
    };
    let diagnostic = diagnostic.help(help);
    let variable = matches!(operand.node(), Node::Name(_)).then(|| operand.binding()).flatten();
    match variable {
        Some(variable) if matches!(variable.declarer(), Declarer::Let | Declarer::Const) => {
            let declared = variable.name.range();
            let diagnostic = diagnostic.label(declared, format!("`{}` {label}", operand.name()));
            (Some(Slip::NotUnwrapped(declared.start())), diagnostic)
        }
        _ => (None, diagnostic),
    }
}

/// Where the function around a node starts, or else the top-level declaration.
pub(crate) fn body_around(cx: &Context<'_>, node: NodeInFile<'_>) -> Option<TextSize> {
    let body = node.typed_function_around().or_else(|| cx.facts.item_at(node.range().start()));
    Some(body?.start())
}

/// The optional or the error result that a problem uses as the value in it.
fn wrapped_operand(found: Found<'_>) -> Option<(NodeInFile<'_>, &Ty)> {
    let node = found.node;
    let operands: &[Operand] = match found.problem {
        Problem::Mismatch { expected, found } | Problem::WrongArgument { expected, found } => {
            return payload(found)?.fits(expected).then_some((node, found));
        }
        Problem::NotACondition(found) | Problem::NotIterable(found) => {
            return payload(found).map(|_| (node, found));
        }
        Problem::MemberOfWrapped(receiver) | Problem::NotIndexable { receiver, .. } => {
            std::slice::from_ref(receiver)
        }
        Problem::BadOperands { operands, .. } => operands,
        // Any other problem is shown as it is.
        _ => &[],
    };
    let wrapped = operands.iter().find(|operand| payload(&operand.ty).is_some())?;
    Some((node.to(wrapped.node), &wrapped.ty))
}

fn payload(ty: &Ty) -> Option<&Ty> {
    match ty.declared()? {
        Declared::Optional(value) | Declared::Fallible { value, .. } => Some(value),
        _ => None,
    }
}

/// Keeps the first diagnostic of each slip. Its fix then mends all places.
pub(crate) fn merged(mut all: Vec<(Slip<'_>, Diagnostic)>) -> Vec<Diagnostic> {
    all.sort_by_key(|(_, diagnostic)| diagnostic.primary.range.start());
    let mut kept: Vec<Diagnostic> = Vec::new();
    let mut firsts = FxHashMap::default();
    for (slip, diagnostic) in all {
        let index = match firsts.entry(slip) {
            Entry::Occupied(first) => *first.get(),
            Entry::Vacant(first) => {
                first.insert(kept.len());
                kept.push(diagnostic);
                continue;
            }
        };
        let first = &mut kept[index];
        if first.related.len() < MAX_LABELS {
            let mut label = diagnostic.primary;
            label.message = "also here".to_owned();
            first.related.push(label);
        }
        if let (Some(fix), Some(other)) = (&mut first.fix, diagnostic.fix)
            && fix.title == other.title
        {
            fix.edits.extend(other.edits);
        }
    }
    kept
}
