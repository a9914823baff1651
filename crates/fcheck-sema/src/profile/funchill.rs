use super::{Discarded, Habit, LanguageProfile, Predeclared, Typing};
use crate::ty::{Declared, IntType, Ty};

pub(super) static PROFILE: LanguageProfile = LanguageProfile {
    hoists_top_level: true,
    allows_redeclaration: false,
    separates_namespaces: true,
    entry_point: Some("main"),
    prelude,
    may_be_predeclared: |_| false,
    has_host: false,
    import_keywords: &[],

    typing: Typing::Declarations,
    default_integer: Some(IntType::I32),
    blocks_have_values: false,
    constant_loop_variables: false,

    discarded: Discarded::WithoutEffect,
    lints_all_trailing_semicolons: false,

    unit: "()",
    export_keyword: "",
    variable_keyword: "a type",
    declaration_start: "its type",
    common_types: "bool i8 i16 i32 i64 u8 u16 u32 u64",
    habits: HABITS,
};

const INTEGERS: &str = "the integer types are `i8` to `i64` and `u8` to `u64`";

const HABITS: &[Habit] = &[
    Habit::TRUE,
    Habit::FALSE,
    Habit::explain(
        "break continue",
        "FunChill has no `break` or `continue`: end a loop through its condition, or with `return`",
    ),
    Habit::explain(
        "let var const auto val",
        "a declaration starts with the variable's type: `i32 count = 0`",
    ),
    Habit::explain("elif elsif elseif", "write `else if`"),
    Habit::replace("not", "!", "write `!`"),
    Habit::replace("int", "i32", INTEGERS),
    Habit::explain("long short byte uint unsigned usize isize i128 u128", INTEGERS),
    Habit::replace("boolean", "bool", "the type of `true` and `false` is `bool`"),
    Habit::explain("void unit", "a function without a result leaves out the `:` and the type"),
    Habit::explain(
        "float double f32 f64 char str string String",
        "FunChill has only integers and `bool`",
    ),
    Habit::explain(
        "print println printf puts",
        "FunChill has no built-in functions: a program's only output is the result of `main`",
    ),
    Habit::explain("abs min max pow sqrt exit assert", "FunChill has no built-in functions"),
    Habit::explain(
        "i8 i16 i32 i64 u8 u16 u32 u64 bool",
        "FunChill has no casts: an integer converts by itself where no value can be lost",
    ),
];

fn prelude(name: &str) -> Option<Predeclared> {
    let integer = IntType::named(name)
        .filter(|int| !int.is_pointer_sized && matches!(int.bits, 8 | 16 | 32 | 64));
    let ty = if name == "bool" { Ty::BOOL } else { integer?.into() };
    Some(Predeclared { ty: Declared::Type(ty).into(), is_reserved: true })
}
