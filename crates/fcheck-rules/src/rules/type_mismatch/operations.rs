//! An operator, an index, a condition or a loop is given a value that it does not take.

use fcheck_sema::finding::{Operand, Operator};
use fcheck_sema::host;
use fcheck_sema::semantics::{NodeInFile, Question};
use fcheck_sema::ty::{Kinds, Ty};
use fcheck_syntax::{BinaryOp, Literal, Node, UnaryOp};

use super::RULE;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, HostNeed};
use crate::host_verdict::Lack;
use crate::wording::{list, with_operands};

pub(super) const NUMBER_AS_BOOL: &str = "no number is true or false: compare it, as in `!= 0`";

/// `contract` is the one through which an impl could give the operands their operator.
pub(crate) fn bad_operands(
    cx: &Context<'_>,
    operation: NodeInFile<'_>,
    operator: Operator,
    operands: &[Operand],
    contract: Option<&'static str>,
) -> Option<Diagnostic> {
    let types: Vec<&Ty> = operands.iter().map(|operand| &operand.ty).collect();
    if may_be_implemented(cx, contract, &types) {
        return None;
    }
    let listed = list(types.iter().map(|ty| format!("`{}`", cx.display(ty))), "and");
    let equals = if matches!(operator, Operator::Assignment(_)) { "=" } else { "" };
    let message = format!("`{}{equals}` does not apply to {listed}", operator.symbol());
    let hint = operand_hint(operator, &types).or_else(|| declared_hint(operation, operands));
    let diagnostic = RULE.at(operation.range(), message, "").maybe_help(hint);
    let diagnostic = with_operands(cx, diagnostic, operation, operands);
    unless_host_has_operator(cx, operator.symbol(), &types, diagnostic)
}

fn operand_hint(operator: Operator, types: &[&Ty]) -> Option<&'static str> {
    let has = |kinds| types.iter().any(|ty| ty.is_only(kinds));
    let is_membership = matches!(operator, Operator::Binary(BinaryOp::In | BinaryOp::NotIn));
    Some(match operator {
        Operator::Unary(UnaryOp::Not) => "only `bool` has a negation: compare the value instead",
        _ if operator.symbol() == "+" && has(Kinds::ARRAY) => {
            "add one item to an array with `.push(item)` or `+=`"
        }
        _ if has(Kinds::STRING) && has(Kinds::NUMBER) && !is_membership => {
            "read a number from a string with `parse_int` or `parse_float`"
        }
        _ if types.iter().all(|ty| ty.is_only(Kinds::RANGES)) => {
            "`a..b` and `a..=b` are of two types, and only ranges of one type compare, \
             with `==` and `!=`"
        }
        _ if has(Kinds::FN) => {
            "a function's name without `(...)` is a pointer to it, not its result"
        }
        _ => return None,
    })
}

/// For operands of declared types.
fn declared_hint(operation: NodeInFile<'_>, operands: &[Operand]) -> Option<&'static str> {
    let [left, right] = operands else { return None };
    let is_string = |it: &Operand| operation.to(it.node).node() == Node::Literal(Literal::String);
    let is_comparison =
        |node: NodeInFile<'_>| matches!(node.node(), Node::Binary { op, .. } if op.is_comparison());
    if is_comparison(operation) && is_comparison(operation.to(left.node)) && right.ty.is_number() {
        Some("a comparison gives a `bool`: write `a < b < c` as two comparisons")
    } else if (is_string(left) && right.ty.is_integer())
        || (is_string(right) && left.ty.is_integer())
    {
        Some("double quotes make a string: write one character in single quotes")
    } else {
        None
    }
}

pub(crate) fn not_indexable(
    cx: &Context<'_>,
    operation: NodeInFile<'_>,
    operands: [&Operand; 2],
    contract: Option<&'static str>,
) -> Option<Diagnostic> {
    let types @ [receiver, index] = operands.map(|operand| &operand.ty);
    if may_be_implemented(cx, contract, &types) {
        return None;
    }
    let hint = match receiver.kinds() {
        Kinds::MAP => Some("a map's keys are strings"),
        Kinds::ARRAY | Kinds::BLOB if index.may_be(Kinds::RANGES) => {
            Some("take a part with `.extract(range)`")
        }
        _ if index.is_only(Kinds::FLOAT) => Some("convert the index with `.to_int()`"),
        _ => None,
    };
    let message =
        format!("`{}` cannot be indexed by `{}`", cx.display(receiver), cx.display(index));
    let diagnostic = RULE.at(operation.range(), message, "").maybe_help(hint);
    let diagnostic = with_operands(cx, diagnostic, operation, operands);
    unless_host_has_operator(cx, host::INDEX_GETTER, &types, diagnostic)
}

fn may_be_implemented(cx: &Context<'_>, contract: Option<&'static str>, types: &[&Ty]) -> bool {
    contract.is_some_and(|it| {
        cx.neighbours.ask(Question::may_implement(it, &cx.display(types[0]), types))
    })
}

/// An operator on a type of the host is as much the host's to provide as a function.
fn unless_host_has_operator(
    cx: &Context<'_>,
    symbol: &str,
    types: &[&Ty],
    diagnostic: Diagnostic,
) -> Option<Diagnostic> {
    if !types.iter().any(|ty| ty.has_host_type()) {
        return Some(diagnostic);
    }
    let types: Vec<String> = types.iter().map(|ty| ty.without_contents().to_string()).collect();
    let name = format!("{symbol}({})", types.join(", "));
    cx.unless_host_provides(Lack::Accessor(&name), format!("op {name} -> ?;"), diagnostic)
}

pub(crate) fn not_a_condition(cx: &Context<'_>, condition: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let hint = match ty.kinds() {
        kinds if ty.is_number() || kinds == Kinds::INT || kinds == Kinds::FLOAT => NUMBER_AS_BOOL,
        Kinds::STRING | Kinds::ARRAY | Kinds::MAP | Kinds::BLOB => {
            "to test whether it has contents, use `.is_empty()`"
        }
        _ if cx.profile.is_dynamic() && ty.may_be(Kinds::UNIT) && *ty != Ty::UNIT => {
            "to test whether there is a value, compare it: `!= ()`"
        }
        _ => "only `true` and `false` are conditions",
    };
    wrong_type(cx, condition, ty, "a condition must be `bool`, not").help(hint)
}

pub(crate) fn not_iterable(cx: &Context<'_>, iterable: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    let hint = match ty.kinds() {
        Kinds::MAP => Some("iterate over its `.keys()` or `.values()`"),
        Kinds::INT => Some("to count, use a range: `0..n`"),
        _ => None,
    };
    wrong_type(cx, iterable, ty, "`for` cannot iterate over").maybe_help(hint)
}

/// Definitions do not list iterators, so only a host's Rust source can show that one is missing.
pub(crate) fn no_host_iterator(
    cx: &Context<'_>,
    iterable: NodeInFile<'_>,
    ty: &Ty,
) -> Option<Diagnostic> {
    let api = cx.host.rust.as_ref()?;
    let lack = Lack::Accessor("for");
    if !cx.certainly_lacks(lack) || ty.host_types().iter().any(|name| api.may_iterate(name)) {
        return None;
    }
    let diagnostic = wrong_type(cx, iterable, ty, "`for` needs an iterator over")
        .help("a host adds one with `register_iterator`");
    cx.unless_host_provides(lack, HostNeed::default(), diagnostic)
}

pub(crate) fn not_a_path(cx: &Context<'_>, path: NodeInFile<'_>, ty: &Ty) -> Diagnostic {
    wrong_type(cx, path, ty, "an import's path must be a string, not")
}

/// The message is `start`, and then the type.
fn wrong_type(cx: &Context<'_>, value: NodeInFile<'_>, ty: &Ty, start: &str) -> Diagnostic {
    let ty = cx.display(ty);
    RULE.at(value.range(), format!("{start} `{ty}`"), format!("this is `{ty}`"))
}
