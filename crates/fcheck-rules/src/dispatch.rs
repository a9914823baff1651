//! Hands each problem that inference found to its rule. This is the only match on [`Problem`] that
//! decides whether one is shown, and it has no wildcard.

use fcheck_sema::finding::{Needed, Problem};
use fcheck_sema::semantics::Found;

use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::failed_calls::{self, FailedCall};
use crate::rules::lost_change::ParameterChange;
use crate::rules::type_mismatch::{declared, operations};
use crate::rules::*;
use crate::slips;
use crate::unresolved::{self, UnresolvedName};

/// The problems that are decided together with the others of their kind.
#[derive(Default)]
struct Batches<'db> {
    failed_calls: Vec<FailedCall<'db>>,
    unresolved_names: Vec<UnresolvedName<'db>>,
    parameter_changes: Vec<ParameterChange<'db>>,
}

pub(crate) fn problems(cx: &mut Context<'_>) {
    let mut batches = Batches::default();
    for found in cx.facts.findings() {
        if cx.syntax_errors.is_past_limit(found.range) {
            continue;
        }
        if let Some(diagnostic) = problem(cx, found, &mut batches) {
            let (slip, diagnostic) = slips::classify(cx, found, diagnostic);
            cx.report_slip(slip, diagnostic);
        }
    }
    failed_calls::report(cx, &batches.failed_calls);
    unresolved::report(cx, &batches.unresolved_names);
    lost_change::report(cx, &batches.parameter_changes);
}

/// `None` if the rule finds no fault, or if the problem joins a batch.
fn problem<'db>(
    cx: &mut Context<'db>,
    found: Found<'db>,
    batches: &mut Batches<'db>,
) -> Option<Diagnostic> {
    let node = found.node;
    Some(match found.problem {
        // Names.
        &Problem::Unresolved(namespace, role) => {
            batches.unresolved_names.push(UnresolvedName {
                node,
                range: found.range,
                namespace,
                role,
            });
            return None;
        }
        Problem::NoOverload { args, style } => {
            batches.failed_calls.push(FailedCall { name: node, args, style: *style });
            return None;
        }
        Problem::UnknownPointer => unknown_function::of_pointer(cx, node)?,
        Problem::UnknownProperty { receiver, written } => {
            unknown_property::of_value(cx, node, receiver, written.as_ref())?
        }
        Problem::AbsentKey(map) => unknown_property::of_map(cx, node, map)?,
        Problem::NoSuchMember(ty) => unknown_property::of_declared_type(cx, node, ty),
        Problem::MemberOfWrapped(receiver) => {
            unknown_property::of_declared_type(cx, node, &receiver.ty)
        }
        Problem::NoSuchMethod(ty) => unknown_property::method_of_declared_type(cx, node, ty)?,
        Problem::Redeclared { first } => {
            duplicate_definition::redeclared(cx, node, node.to(*first))
        }
        Problem::RedeclaresPrelude => duplicate_definition::of_prelude_name(node),
        Problem::ImportsPreludeName(name) => {
            duplicate_definition::imported_prelude_name(node, name)
        }

        // Modules.
        &Problem::UnknownMember { module, namespace } => {
            unknown_member::of_file(cx, node, module, namespace)
        }
        Problem::UnknownHostMember { module, namespace, args } => {
            unknown_member::of_host(cx, node, *module, *namespace, args)?
        }
        Problem::UnresolvedImport => unresolved_import::check(cx, node)?,
        Problem::ImportCycle => import_cycle::check(node),
        Problem::ShadowedImport => shadowed_import::check(cx, node),

        // Types.
        Problem::BadOperands { operator, operands, contract } => {
            operations::bad_operands(cx, node, *operator, operands, *contract)?
        }
        Problem::NotIndexable { receiver, index, contract } => {
            operations::not_indexable(cx, node, [receiver, index], *contract)?
        }
        Problem::NotACondition(ty) => operations::not_a_condition(cx, node, ty),
        Problem::NotIterable(ty) => operations::not_iterable(cx, node, ty),
        Problem::NoStandardIterator(ty) => operations::no_host_iterator(cx, node, ty)?,
        Problem::NotAPath(ty) => operations::not_a_path(cx, node, ty),
        Problem::Mismatch { expected, found } => type_mismatch::check(cx, node, expected, found)?,
        Problem::WrongArgument { expected, found } => {
            wrong_arguments::of_type(cx, node, expected, found)
        }
        &Problem::WrongCount { callee, required, at_most, given } => {
            wrong_arguments::count_for_declared(
                cx,
                node,
                node.to(callee),
                required..=at_most,
                given,
            )
        }
        Problem::NotA { needed, found } => {
            let rule = match needed {
                Needed::Variable => &assign_to_constant::RULE,
                Needed::Type => &unknown_type::RULE,
                Needed::Function
                | Needed::Integer
                | Needed::Pointer
                | Needed::Optional
                | Needed::Fallible
                | Needed::ErrorSet
                | Needed::Struct
                | Needed::Namespace => &type_mismatch::RULE,
            };
            declared::not_a(cx, rule, node, *needed, found)
        }
        Problem::Disagreement { first, found } => declared::disagreement(cx, node, first, found)?,
        Problem::AmbiguousCase(ty) => declared::ambiguous_case(cx, node, ty),
        Problem::NoExpectedType => declared::no_expected_type(node),
        Problem::MissingFields { ty, missing } => declared::missing_fields(cx, node, ty, missing),
        Problem::CannotPassOn { errors, result } => {
            declared::cannot_pass_on(cx, node, errors, result)
        }
        Problem::NotUnitable(ty) => declared::not_unitable(cx, node, ty),
        Problem::PrefixDereference => declared::prefix_dereference(node),
        Problem::UnexpectedResult(found) => declared::unexpected_result(cx, node, found),
        Problem::BlockAsValue(expected) => declared::block_as_value(cx, node, expected),
        Problem::MissingElse(expected) => declared::missing_else(cx, node, expected)?,
        Problem::ChangesConstant { method } => {
            assign_to_constant::check(cx, node, method.map(|method| node.to(method)))
        }
        Problem::WritesThroughConst(view) => assign_to_constant::through_view(cx, node, view),

        // Statements.
        Problem::NotAFieldEntry => syntax::not_a_field_entry(node),
        Problem::MisplacedBinder => syntax::misplaced_binder(node),
        Problem::JumpOutsideLoop => syntax::jump_outside_loop(cx, node)?,
        Problem::ThisOutsideFunction => syntax::this_outside_function(cx, node)?,
        Problem::MissingReturn { name, result } => missing_return::check(cx, node, *name, result)?,
        Problem::ValueWithoutReturn => missing_return::value_without_return(cx, node)?,
        Problem::Unreachable { cause } => unreachable_code::check(cx, node, node.to(*cause))?,
        Problem::ValueAfterReturn { value, result: None } => {
            unreachable_code::value_after_return(node, node.to(*value))
        }
        Problem::ValueAfterReturn { value, result: Some(result) } => {
            declared::value_after_return(cx, node, node.to(*value), result)
        }
        Problem::DiscardedValue(dropped) => discarded_value::check(cx, node, *dropped),
        &Problem::SplitStatement { start, previous, is_error } => {
            let rule = if is_error { &type_mismatch::RULE } else { &discarded_value::RULE };
            discarded_value::split_statement(cx, rule, node, start, node.to(previous))
        }
        Problem::TrailingSemicolon { offset, value } => {
            trailing_semicolon::after_value(cx, node, *offset, value)
        }
        Problem::NeedlessSemicolon { offset } => trailing_semicolon::needless(node, *offset),

        // Traps.
        &Problem::UnitValue(result) => unit_value::check(node, result),
        Problem::ConstantComparison { op, operands } => {
            constant_comparison::check(cx, node, *op, operands)
        }
        &Problem::ChangedParameter(change) => {
            batches.parameter_changes.push(ParameterChange { variable: node, change });
            return None;
        }
        Problem::CollectedClosure { collection } => {
            shared_loop_variable::check(node, node.to(*collection))?
        }
        Problem::CapturedReceiver { callback } => data_race::check(node, node.to(*callback))?,
    })
}
