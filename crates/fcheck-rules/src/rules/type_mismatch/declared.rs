//! The mismatches that only declared types give.

use fcheck_sema::finding::{MISSING_FIELDS_NAMED, Needed, Operand};
use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::Ty;
use fcheck_syntax::Node;

use super::{RULE, may_be_due_to_brace};
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::rule::Rule;
use crate::rules::unreachable_code::{BARE_RETURN, LOST_VALUE, RETURN_ENDS_AT_LINE_BREAK};
use crate::wording::{list, with_operands};

pub(crate) fn not_a(
    cx: &Context<'_>,
    rule: &'static Rule,
    value: NodeInFile<'_>,
    needed: Needed,
    found: &Ty,
) -> Diagnostic {
    let what = match needed {
        Needed::Variable => "a variable",
        Needed::Type => "a type",
        Needed::Function => "a function",
        Needed::Integer => "an integer type",
        Needed::Pointer => "a pointer",
        Needed::Optional => "an optional",
        Needed::Fallible => "a value that can fail",
        Needed::ErrorSet => "an error set",
        Needed::Struct => "a struct",
        Needed::Namespace => "a namespace",
    };
    let message = format!("expected {what}, found `{}`", cx.display(found));
    rule.at(value.range(), message, format!("not {what}"))
}

/// Two branches, or two items of an array.
pub(crate) fn disagreement(
    cx: &Context<'_>,
    second: NodeInFile<'_>,
    first: &Operand,
    found: &Ty,
) -> Option<Diagnostic> {
    if may_be_due_to_brace(cx, second, [&first.ty, found]) {
        return None;
    }
    let found = cx.display(found);
    let message = format!("`{}` and `{found}` have no type in common", cx.display(&first.ty));
    let diagnostic = RULE.at(second.range(), message, format!("this is `{found}`"));
    Some(with_operands(cx, diagnostic, second, [first]))
}

pub(crate) fn ambiguous_case(cx: &Context<'_>, case: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let message =
        format!("several members of `{}` have the case `{}`", cx.display(ty), case.name());
    RULE.at(case.range(), message, "ambiguous").help("put the name of its type before it")
}

pub(crate) fn no_expected_type(value: NodeInFile<'_>) -> Diagnostic {
    let message = match value.node() {
        Node::Shorthand(case) => {
            format!("nothing says which type `.{}` belongs to", value.to(case).name())
        }
        _ => "nothing says which type this value has".to_owned(),
    };
    RULE.at(value.range(), message, "no type is expected here")
        .help("write the type: before the `.`, or after the declared name")
}

pub(crate) fn missing_fields(
    cx: &Context<'_>,
    value: NodeInFile<'_>,
    ty: &Ty,
    missing: &[impl AsRef<str>],
) -> Diagnostic {
    let fields = missing.iter().enumerate().map(|(index, field)| match index {
        MISSING_FIELDS_NAMED => "more".to_owned(),
        _ => format!("`{}`", field.as_ref()),
    });
    let message = format!("this `{}` lacks {}", cx.display(ty), list(fields, "and"));
    RULE.at(value.range(), message, "a field without a default is left out")
}

pub(crate) fn cannot_pass_on(
    cx: &Context<'_>,
    attempt: NodeInFile<'_>,
    errors: &Ty,
    result: &Ty,
) -> Diagnostic {
    let what = if errors.is_unknown() {
        "an error".to_owned()
    } else {
        format!("`{}`", cx.display(errors))
    };
    let result = cx.display(result);
    let message = format!("`try` cannot pass {what} on from a function that returns `{result}`");
    RULE.at(attempt.range(), message, "may fail")
        .help("handle it with `catch`, or add its errors to the function's result")
}

pub(crate) fn not_unitable(cx: &Context<'_>, member: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let message = format!("`{}` cannot be part of this union", cx.display(ty));
    RULE.at(member.range(), message, "`|` joins enums with enums, and error sets with error sets")
}

pub(crate) fn prefix_dereference(value: NodeInFile<'_>) -> Diagnostic {
    let message = "a `*` in front makes a pointer type, and does not read through a pointer";
    RULE.at(value.range(), message, "not a type").help("write `.*` after the pointer")
}

pub(crate) fn unexpected_result(cx: &Context<'_>, value: NodeInFile<'_>, found: &Ty) -> Diagnostic {
    let found = cx.display(found);
    let help = if cx.profile.blocks_have_values {
        "change the function's result type from `void`, or return no value".to_owned()
    } else {
        format!("declare the result type after the parameters: `: {found}`")
    };
    let message = format!("this function has no result, but returns `{found}`");
    RULE.at(value.range(), message, format!("this is `{found}`")).help(help)
}

pub(crate) fn block_as_value(cx: &Context<'_>, block: NodeInFile<'_>, expected: &Ty) -> Diagnostic {
    let message = format!("expected `{}`, found a block", cx.display(expected));
    RULE.at(block.range(), message, "a block is always `()`")
        .help("write the value without braces, or assign to a variable inside the block")
}

pub(crate) fn missing_else(
    cx: &Context<'_>,
    branch: NodeInFile<'_>,
    expected: &Ty,
) -> Option<Diagnostic> {
    if cx.syntax_errors.has_unbalanced_braces {
        return None;
    }
    let message = format!("expected `{}`, found an `if` without `else`", cx.display(expected));
    let diagnostic = RULE.at(branch.range(), message, format!("this is `{}`", cx.profile.unit));
    Some(diagnostic.help("add an `else` with the value for the other case"))
}

/// A bare `return` in a function with a result, and that result on the next line.
pub(crate) fn value_after_return(
    cx: &Context<'_>,
    jump: NodeInFile<'_>,
    value: NodeInFile<'_>,
    result: &Ty,
) -> Diagnostic {
    let message = format!("this `return` ends before its `{}` value", cx.display(result));
    RULE.at(jump.range(), message, BARE_RETURN)
        .label(value.range(), LOST_VALUE)
        .help(RETURN_ENDS_AT_LINE_BREAK)
}
