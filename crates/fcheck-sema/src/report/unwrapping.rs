//! Optionals and error results that are used as the value in them: a missing `orelse` or `try`.

use text_size::TextRange;

use super::echoes::Slip;
use super::index::Declarer;
use super::{Report, Site};
use crate::diagnostic::Diagnostic;
use crate::finding::{Operand, Problem};
use crate::ty::{Declared, Ty};

impl<'db> Report<'db> {
    /// Says how to take the value out, if that is what the problem lacks. A variable that holds such
    /// a value is one slip, however often it is used.
    pub(super) fn explain_wrapped(
        &self,
        site: Site<'db>,
        problem: &Problem,
        diagnostic: Diagnostic,
    ) -> (Option<Slip<'db>>, Diagnostic) {
        let Some((operand, ty)) = wrapped_operand(site, diagnostic.primary.range, problem) else {
            return (None, diagnostic);
        };
        let (help, label) = match ty.declared() {
            Some(Declared::Optional(_)) => {
                ("take the value out with `orelse`, `.?` or `if const`", "may be `null`")
            }
            _ => ("handle the error with `try` or `catch`", "may be an error"),
        };
        let diagnostic = diagnostic.help(help);
        let name = self.text(operand);
        match self.index().declaration_at(name, operand.start()) {
            Some(declared) if matches!(declared.declarer, Declarer::Let { .. }) => {
                let slip = Slip::NotUnwrapped(declared.name.start());
                (Some(slip), diagnostic.label(declared.name, format!("`{name}` {label}")))
            }
            _ => (None, diagnostic),
        }
    }
}

fn wrapped_operand<'p>(
    site: Site<'_>,
    range: TextRange,
    problem: &'p Problem,
) -> Option<(TextRange, &'p Ty)> {
    let wrapped = |operand: &'p Operand| {
        payload(&operand.ty).map(|_| (site.range(operand.node), &operand.ty))
    };
    match problem {
        Problem::Mismatch { expected, found } | Problem::WrongArgument { expected, found } => {
            payload(found)?.fits(expected).then_some((range, found))
        }
        Problem::NotACondition(found) | Problem::NotIterable(found) => {
            payload(found).map(|_| (range, found))
        }
        Problem::MemberOfWrapped(receiver) | Problem::NotIndexable { receiver, .. } => {
            wrapped(receiver)
        }
        Problem::BadOperands { operands, .. } => operands.iter().find_map(wrapped),
        Problem::NoImplementation { fault, .. } => wrapped_operand(site, range, fault),
        _ => None,
    }
}

fn payload(ty: &Ty) -> Option<&Ty> {
    match ty.declared()? {
        Declared::Optional(value) | Declared::Fallible { value, .. } => Some(value),
        _ => None,
    }
}
