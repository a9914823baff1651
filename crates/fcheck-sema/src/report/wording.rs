//! The words for the findings that need nothing but their own facts.

use std::fmt::Display;

use fcheck_syntax::Node;
use text_size::TextRange;

use super::index::Declarer;
use super::{Report, Site};
use crate::diagnostic::{Diagnostic, Rule};
use crate::finding::{Operand, Problem};
use crate::resolve::Namespace;
use crate::ty::{Kinds, Ty};

/// `None` for the problems that are worded elsewhere.
pub(super) fn of_problem<'db>(
    report: &Report<'db>,
    site: Site<'db>,
    range: TextRange,
    problem: &Problem,
) -> Option<Diagnostic> {
    let text = report.text(range);
    let mismatch =
        |message: String, label: String| Diagnostic::new(Rule::TypeMismatch, range, message, label);
    let with_operands = |diagnostic: Diagnostic, operands: &[Operand]| {
        operands.iter().fold(diagnostic, |all, operand| {
            all.label(site.range(operand.node), format!("this is `{}`", report.spell(&operand.ty)))
        })
    };
    Some(match problem {
        Problem::ImportCycle => {
            Diagnostic::new(Rule::ImportCycle, range, format!("importing {text} leads back to this file"), "loaded again and again")
                .help("move what the files share into a module of its own, or import inside the function that needs it")
        }
        Problem::ShadowedImport => {
            let first = report.index().in_scope(Namespace::Module, text, range.start()).next();
            let diagnostic = Diagnostic::new(Rule::ShadowedImport, range, format!("`{text}` is already imported"), "imported again")
                .help("the engine may go on using the first module: choose another alias");
            first.into_iter().fold(diagnostic, |diagnostic, first| diagnostic.label(first.name, "imported before, here"))
        }

        Problem::BadOperands { operator, operands } => {
let is_assignment = &matches!(operator, crate::finding::Operator::Assignment(_));
let operator = operator.symbol();
            let types = list(operands.iter().map(|operand| format!("`{}`", report.spell(&operand.ty))), "and");
            let message = format!("`{operator}{}` does not apply to {types}", if *is_assignment { "=" } else { "" });
            with_operands(mismatch(message, String::new()), operands).maybe_help(operand_hint(operator, operands))
        }
        Problem::NotACondition(ty) => {
            let hint = match ty.kinds() {
                _ if ty.is_number() || matches!(ty.kinds(), Kinds::INT | Kinds::FLOAT) => "no number is true or false: compare it, as in `!= 0`",
                Kinds::STRING | Kinds::ARRAY | Kinds::MAP | Kinds::BLOB => "to test whether it has contents, use `.is_empty()`",
                _ if !report.profile.is_dynamic() => "only `true` and `false` are conditions",
                _ if ty.may_be(Kinds::UNIT) && *ty != Ty::UNIT => "to test whether there is a value, compare it: `!= ()`",
                _ => "only `true` and `false` are conditions",
            };
            mismatch(format!("a condition must be `bool`, not `{ty}`", ty = report.spell(ty)), format!("this is `{ty}`", ty = report.spell(ty))).help(hint)
        }
        Problem::NotIterable(ty) => {
            let hint = match ty.kinds() {
                Kinds::MAP => Some("iterate over its `.keys()` or `.values()`"),
                Kinds::INT => Some("to count, use a range: `0..n`"),
                _ => None,
            };
            mismatch(format!("`for` cannot iterate over `{ty}`", ty = report.spell(ty)), format!("this is `{ty}`", ty = report.spell(ty))).maybe_help(hint)
        }
        Problem::NotAPath(ty) => mismatch(format!("an import's path must be a string, not `{ty}`", ty = report.spell(ty)), format!("this is `{ty}`", ty = report.spell(ty))),
        Problem::NotIndexable { receiver, index } => {
            let hint = match receiver.ty.kinds() {
                Kinds::MAP => Some("a map's keys are strings"),
                Kinds::ARRAY | Kinds::BLOB if index.ty.may_be(Kinds::RANGES) => Some("take a part with `.extract(range)`"),
                _ if index.ty.is_only(Kinds::FLOAT) => Some("convert the index with `.to_int()`"),
                _ => None,
            };
            let message = format!("`{}` cannot be indexed by `{}`", report.spell(&receiver.ty), report.spell(&index.ty));
            with_operands(mismatch(message, String::new()), &[receiver.clone(), index.clone()]).maybe_help(hint)
        }
        Problem::ChangesConstant { method } => {
            let label = method.map_or("assigned here".to_owned(), |method| format!("`{}` needs a value that it may change", site.tree.name(method)));
            let diagnostic = Diagnostic::new(Rule::AssignToConstant, range, format!("`{text}` is a constant"), label);
            let constant = report.index().declaration_at(text, range.start()).filter(|declared| declared.declarer == Declarer::Let { constant: true });
            match constant {
                Some(constant) => diagnostic.label(constant.name, "declared with `const`").help(format!("declare it with `{}` if it must change", report.profile.variable_keyword)),
                None => diagnostic.help("copy it into a variable of your own, and change that"),
            }
        }
        Problem::JumpOutsideLoop => {
            let keyword = if text.starts_with("break") { "break" } else { "continue" };
            Diagnostic::new(Rule::Syntax, range, format!("`{keyword}` is not inside a loop"), "no loop to leave")
                .help(if !report.profile.is_dynamic() { "leave a function with `return`" } else { "a function or a closure is left with `return`" })
        }
        Problem::ThisOutsideFunction => {
            Diagnostic::new(Rule::Syntax, range, "`this` exists only in a function or a closure", "outside any function")
        }

        Problem::Unreachable { cause } => {
            let is_jump = matches!(site.tree[*cause], Node::Return(_) | Node::Throw(_) | Node::Break(_) | Node::Continue);
            Diagnostic::new(Rule::UnreachableCode, range, "this code never runs", "unreachable")
                .label(site.range(*cause), if is_jump { "this leaves first" } else { "this never completes" })
        }
        Problem::TrailingSemicolon(ty) => {
            let message = if ty.is_unknown() { "this `;` does not drop the block's value".to_owned() } else { format!("this `;` does not drop the block's `{ty}` value", ty = report.spell(ty)) };
            Diagnostic::new(Rule::TrailingSemicolon, range, message, "changes nothing")
                .help(format!("remove it; to give no value, end the block with `{}`", report.profile.unit))
                .safe_fix("Remove the `;`", [(range, "")])
        }
        Problem::NeedlessSemicolon => {
            Diagnostic::new(Rule::TrailingSemicolon, range, "this `;` is not needed", "separates nothing")
                .help("a line break ends a statement: `;` is only for two statements on one line")
                .safe_fix("Remove the `;`", [(range, "")])
        }
        Problem::UnitValue { in_place } => {
            Diagnostic::new(Rule::UnitValue, range, format!("`{text}` gives `()`"), "its result is used")
                .maybe_help(in_place.then_some("it changes its receiver in place: call it as a statement, then use the variable"))
        }
        Problem::ConstantComparison { is_equal, operands } => {
            let message = format!("this comparison is always `{}`", !is_equal);
            with_operands(Diagnostic::new(Rule::ConstantComparison, range, message, ""), operands)
                .help("values of unlike types are never equal: convert one side first")
        }
        _ => return None,
    })
}

fn operand_hint(operator: &str, operands: &[Operand]) -> Option<&'static str> {
    let has = |kinds| operands.iter().map(|operand| &operand.ty).any(|ty: &Ty| ty.is_only(kinds));
    match operator {
        "!" => Some("only `bool` has a negation: compare the value instead"),
        "+" if has(Kinds::ARRAY) => Some("add one item to an array with `.push(item)` or `+=`"),
        _ if has(Kinds::STRING) && has(Kinds::NUMBER) && !operator.ends_with("in") => {
            Some("read a number from a string with `parse_int` or `parse_float`")
        }
        _ if operands.iter().all(|operand| operand.ty.is_only(Kinds::RANGES)) => Some(
            "`a..b` and `a..=b` are of two types, and only ranges of one type compare, with `==` and `!=`",
        ),
        _ if has(Kinds::FN) => {
            Some("a function's name without `(...)` is a pointer to it, not its result")
        }
        _ => None,
    }
}

/// `1 argument`, `2 arguments`
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a, b and c`
pub(super) fn list(items: impl Iterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => items.concat(),
    }
}
