use super::{Discarded, Habit, LanguageProfile, Typing};

pub(super) static PROFILE: LanguageProfile = LanguageProfile {
    hoists_top_level: false,
    allows_redeclaration: true,
    separates_namespaces: false,
    entry_point: None,
    // The standard library has only functions, which are overloaded and no values.
    prelude: |_| None,
    may_be_predeclared: |_| false,
    has_host: true,
    import_keywords: &["import"],

    typing: Typing::Values,
    default_integer: None,
    blocks_have_values: true,
    constant_loop_variables: false,

    discarded: Discarded::WithoutEffect,
    lints_all_trailing_semicolons: false,

    unit: "()",
    export_keyword: "export",
    variable_keyword: "let",
    declaration_start: "`let`",
    common_types: "",
    habits: HABITS,
};

const CONSTANT_AS_FUNCTION: &str = "the library has this constant as a function: add `()`";

const HABITS: &[Habit] = &[
    Habit::TRUE,
    Habit::FALSE,
    Habit::replace("None undefined NULL", "()", "the absent value is `()`"),
    Habit::replace("self", "this", "a method's receiver is `this`"),
    Habit::replace("PI", "PI()", CONSTANT_AS_FUNCTION),
    Habit::replace("E", "E()", CONSTANT_AS_FUNCTION),
    Habit::explain("console", "print with `print(...)`"),
];
