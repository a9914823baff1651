pub(crate) mod declared;
pub(crate) mod operations;

use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::{Declared, Ty};
use fcheck_syntax::Node;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::{Rule, declare_rule};

declare_rule! {
    /// An operand, condition, index, iterated value, initialiser or result has the wrong type. An
    /// error; for a union, only if it fails for every member. A missing operator or setter on a
    /// type of a Rhai host is a warning without `--strict`.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// let items = [1, 2];
    /// if items.len() { print("some"); }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// let items = [1, 2];
    /// if items.len() > 0 { print("some"); }
    /// ```
    name: "type-mismatch",
    severity: Severity::Error,
    check_file: Some(check_result),
}

/// The host wants a value of one type from each script, and a last `;` does not drop the value.
fn check_result(cx: &mut Context<'_>) {
    let Some(written) = &cx.policy.result else { return };
    if !cx.profile.has_host || cx.sema.is_imported(cx.file) || !cx.syntax_errors.is_empty() {
        return;
    }
    let mut statements = cx.facts.top_level.statements();
    let Some(last) = statements.rfind(|it| !matches!(it.node(), Node::Function(_))) else { return };
    let expected = cx.host.type_named(written);
    if expected.is_unknown() && written != "?" {
        let message = format!("`rhai.result` is `{written}`, which is no type that fcheck knows");
        let diagnostic = RULE
            .at(last.range(), message, "the script's value is not checked")
            .with_severity(Severity::Warning)
            .help("write a type such as `bool` or `int | ()`, or one that the host describes");
        return cx.report(diagnostic);
    }
    if let Some(found) = last.ty().filter(|found| !found.is_never() && !found.may_fit(&expected)) {
        let message = format!("the host wants `{written}` from this script, and gets `{found}`");
        let diagnostic = RULE.at(last.range(), message, "the script's value");
        let help = (expected == Ty::UNIT)
            .then_some("a last `;` keeps the value: end the script with `()`");
        cx.report(diagnostic.maybe_help(help));
    }
}

pub(crate) fn check(
    cx: &Context<'_>,
    value: NodeInFile<'_>,
    expected: &Ty,
    found: &Ty,
) -> Option<Diagnostic> {
    (!may_be_due_to_brace(cx, value, [expected, found]))
        .then(|| mismatch(cx, &RULE, value, expected, found))
}

/// Where a brace is at fault, another statement than was meant may end a block.
fn may_be_due_to_brace(cx: &Context<'_>, value: NodeInFile<'_>, types: [&Ty; 2]) -> bool {
    types.contains(&&Ty::UNIT) && cx.syntax_errors.is_in_unbalanced_item(value.range())
}

pub(crate) fn mismatch(
    cx: &Context<'_>,
    rule: &'static Rule,
    value: NodeInFile<'_>,
    expected: &Ty,
    found: &Ty,
) -> Diagnostic {
    let wanted = cx.display(expected);
    if found.known_integer().is_some() && expected.is_integer() {
        return rule.at(
            value.range(),
            format!("this number does not fit `{wanted}`"),
            "out of range",
        );
    }
    let given = cx.display(found);
    let message = format!("expected `{wanted}`, found `{given}`");
    rule.at(value.range(), message, format!("this is `{given}`"))
        .maybe_help(hint(cx, expected, found))
}

fn hint(cx: &Context<'_>, expected: &Ty, found: &Ty) -> Option<&'static str> {
    let has_void = cx.profile.blocks_have_values && !cx.profile.is_dynamic();
    Some(match found.declared() {
        Some(Declared::Function { result, .. }) if result.fits(expected) => {
            "to call the function, add `(...)`"
        }
        Some(Declared::Slice { constant: true, .. })
            if matches!(expected.declared(), Some(Declared::Slice { constant: false, .. })) =>
        {
            "what is constant gives only a `[]const` slice"
        }
        Some(Declared::Pointer { to, .. }) if !to.is_unknown() && to.fits(expected) => {
            "to read through the pointer, write `.*` after it"
        }
        _ if let Some(Declared::Pointer { to, .. }) = expected.declared()
            && !to.is_unknown()
            && found.fits(to) =>
        {
            "to take the address, write `&` before it"
        }
        _ if found.is_number() && *expected == Ty::BOOL => operations::NUMBER_AS_BOOL,
        _ if found.is_number() && expected.is_number() => {
            "a number converts only where no value can be lost"
        }
        _ if has_void && *expected == Ty::UNIT => "to drop the value, write `_ = ` before it",
        _ if has_void && *found == Ty::UNIT => {
            "a block gives the value of its last statement; \
             a declaration, an assignment and a loop give `void`"
        }
        _ => return None,
    })
}
