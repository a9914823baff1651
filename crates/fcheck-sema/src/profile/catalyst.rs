use super::{Discarded, Habit, LanguageProfile, Predeclared, Typing};
use crate::ty::{Declared, IntType, Ty};

pub(super) static PROFILE: LanguageProfile = LanguageProfile {
    hoists_top_level: true,
    allows_redeclaration: true,
    separates_namespaces: false,
    entry_point: None,
    prelude,
    may_be_predeclared: |name| name.starts_with(char::is_uppercase) && name != "Self",
    has_host: false,
    import_keywords: &["include", "module"],

    typing: Typing::Declarations,
    default_integer: None,
    blocks_have_values: true,
    constant_loop_variables: true,

    discarded: Discarded::WithKnownValue,
    lints_all_trailing_semicolons: true,

    unit: "void",
    export_keyword: "pub",
    variable_keyword: "var",
    declaration_start: "`var` or `const`",
    common_types: "bool void usize isize Type Error",
    habits: HABITS,
};

const NUMBERS: &str = "a number's type gives its width, as in `i32`, `u8`, `usize` and `f64`";

const HABITS: &[Habit] = &[
    Habit::TRUE,
    Habit::FALSE,
    Habit::replace("None nil NULL nullptr", "null", "the absent value is `null`"),
    Habit::explain("Some Ok", "a value converts to an optional or an error result by itself"),
    Habit::explain("Err", "give the error itself, as in `return .NotFound`"),
    Habit::explain("this self", "a method's receiver is its first parameter: `self: *Self`"),
    Habit::explain("int uint long float double", NUMBERS),
    Habit::replace("boolean", "bool", "the type of `true` and `false` is `bool`"),
    Habit::replace("str string String", "[]const u8", "a string is a `[]const u8`"),
    Habit::explain("std", "declare it first: `const std = module(\"std\")`"),
    Habit::explain("min max clamp", "this function is in `module(\"std\").math`"),
    Habit::explain("assert", "this function is in `module(\"std\").testing`"),
    Habit::explain("print println printf", "Catalyst V1 has no function that prints"),
];

/// The reference says that these are in the prelude.
const STATED: &str = "\
    prelude module include Namespace SignedInteger UnsignedInteger Float Box Allocator Range \
    RangeInclusive Ordering Add Sub Mul Div Rem Neg PartialEq PartialOrd Indexable Iterator \
    Iterable attribute callconv export extern link_name resource repr align deprecated";

/// The reference uses these without an import.
const USED: &str = "\
    AllocError Disposable Sequence MutableSequence MutableIndexable MutableIterable box box_dyn \
    satisfies mutable_fields Compiler Scope Attribute ContractSurface CallConv InteropAbi Target \
    SafetyMode";

fn prelude(name: &str) -> Option<Predeclared> {
    let is_in = |names: &str| names.split(' ').any(|known| known == name);
    let (named, is_reserved): (Ty, bool) = match name {
        "bool" => (Ty::BOOL, true),
        "never" => (Ty::NEVER, true),
        "f32" => (Declared::Float { bits: 32 }.into(), true),
        "f64" => (Declared::Float { bits: 64 }.into(), true),
        "comptime_int" => (Declared::IntConstant(None).into(), true),
        "comptime_float" => (Declared::FloatConstant.into(), true),
        "Type" => (Declared::Type(Ty::UNKNOWN).into(), false),
        "Error" => (Declared::AnyError.into(), false),
        _ if let Some(int) = IntType::named(name) => (int.into(), true),
        // What these mean takes compile-time evaluation.
        _ => {
            return (is_in(STATED) || is_in(USED))
                .then(|| Predeclared { ty: Ty::UNKNOWN, is_reserved: is_in(STATED) });
        }
    };
    Some(Predeclared { ty: Declared::Type(named).into(), is_reserved })
}
