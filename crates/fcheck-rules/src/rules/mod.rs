//! One file for each rule.

pub(crate) mod assign_to_constant;
pub(crate) mod constant_comparison;
pub(crate) mod data_race;
pub(crate) mod discarded_value;
pub(crate) mod duplicate_definition;
pub(crate) mod encoding;
pub(crate) mod import_cycle;
pub mod internal_error;
pub(crate) mod limit;
pub(crate) mod lost_change;
pub(crate) mod missing_hook;
pub(crate) mod missing_return;
pub(crate) mod shadowed_import;
pub(crate) mod shared_loop_variable;
pub(crate) mod syntax;
pub(crate) mod trailing_semicolon;
pub(crate) mod type_mismatch;
pub(crate) mod unit_value;
pub(crate) mod unknown_function;
pub(crate) mod unknown_member;
pub(crate) mod unknown_module;
pub(crate) mod unknown_property;
pub(crate) mod unknown_type;
pub(crate) mod unknown_variable;
pub(crate) mod unreachable_code;
pub(crate) mod unresolved_import;
pub(crate) mod unused_function;
pub(crate) mod unused_import;
pub(crate) mod unused_suppression;
pub(crate) mod unused_variable;
pub(crate) mod wrong_arguments;

use crate::rule::Rule;

/// In the order of the manual.
pub(crate) static ALL: &[&Rule] = &[
    &syntax::RULE,
    &encoding::RULE,
    &limit::RULE,
    &unknown_variable::RULE,
    &unknown_function::RULE,
    &unknown_module::RULE,
    &unknown_property::RULE,
    &unknown_type::RULE,
    &unknown_member::RULE,
    &unresolved_import::RULE,
    &import_cycle::RULE,
    &wrong_arguments::RULE,
    &type_mismatch::RULE,
    &assign_to_constant::RULE,
    &duplicate_definition::RULE,
    &missing_return::RULE,
    &unreachable_code::RULE,
    &discarded_value::RULE,
    &trailing_semicolon::RULE,
    &unit_value::RULE,
    &shadowed_import::RULE,
    &constant_comparison::RULE,
    &unused_variable::RULE,
    &unused_import::RULE,
    &unused_function::RULE,
    &missing_hook::RULE,
    &lost_change::RULE,
    &shared_loop_variable::RULE,
    &data_race::RULE,
    &unused_suppression::RULE,
    &internal_error::RULE,
];
