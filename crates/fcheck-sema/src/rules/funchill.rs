use super::{Discarded, LoneBody, Predeclared, Rules};
use crate::infer::DeclaredTyping;
use crate::ty::{Declared, IntType, Ty};

pub(super) static RULES: Rules = Rules {
    hoists_top_level: true,
    allows_redeclaration: false,
    separates_namespaces: true,
    entry_point: Some("main"),
    prelude,
    may_be_predeclared: |_| false,
    has_host: false,
    import_keywords: &[],

    typing: &DeclaredTyping,
    default_integer: Some(IntType::I32),
    blocks_have_values: false,
    lone_body: LoneBody::MustBeUnit,
    constant_loop_variables: false,

    discarded: Discarded::WithoutEffect,
    lints_all_trailing_semicolons: false,
    off_by_default: &[],

    unit: "()",
    export_keyword: "",
    variable_keyword: "a type",
};

fn prelude(name: &str) -> Option<Predeclared> {
    let integer = IntType::named(name)
        .filter(|int| !int.is_pointer_sized && matches!(int.bits, 8 | 16 | 32 | 64));
    let ty = if name == "bool" { Ty::BOOL } else { integer?.into() };
    Some(Predeclared { ty: Declared::Type(ty).into(), is_reserved: false })
}
