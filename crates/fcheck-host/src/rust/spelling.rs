//! Writes a Rust type as definitions spell it.
//!
//! Two types that get one name are harmless: each seems to have the members of both. One type that
//! gets two names would give false errors. So wrappers and type arguments are dropped, and a type
//! of another crate, whose name may be an alias, is `?` unless the host registers something for it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::facts::{Fact, MemberKind};
use super::ty::{Home, Named, Type, is_number_name};

pub(super) const UNKNOWN: &str = "?";

/// In definitions these mean something else, so a type of the host cannot have them.
const RESERVED: &[&str] = &[
    "Array",
    "BTreeMap",
    "Blob",
    "Decimal",
    "Dynamic",
    "ExclusiveRange",
    "FLOAT",
    "Fn",
    "FnPtr",
    "INT",
    "ImmutableString",
    "InclusiveRange",
    "Instant",
    "Map",
    "RhaiResult",
    "String",
    "_",
    "any",
    "array",
    "blob",
    "bool",
    "char",
    "float",
    "int",
    "map",
    "never",
    "number",
    "range",
    "str",
    "string",
    "timestamp",
    "unit",
    "void",
];

pub(super) struct Speller {
    /// By the Rust name.
    display_names: FxHashMap<SmolStr, SmolStr>,
    /// The types that the host names, or that some function takes as `&mut`.
    registered: FxHashSet<SmolStr>,
    int: &'static str,
    float: &'static str,
}

impl Speller {
    pub(super) fn new(facts: &[Fact], features: &BTreeSet<SmolStr>) -> Speller {
        let mut speller = Speller {
            display_names: FxHashMap::default(),
            registered: FxHashSet::default(),
            int: if features.contains("only_i32") { "i32" } else { "i64" },
            float: if features.contains("f32_float") { "f32" } else { "f64" },
        };
        for fact in facts {
            match fact {
                Fact::TypeName { ty, name } if let Some(named) = nominal(ty) => {
                    speller.registered.insert(named.name.clone());
                    if is_identifier(name)
                        && !RESERVED.contains(&name.as_str())
                        && !is_number_name(name)
                    {
                        let known =
                            speller.display_names.entry(named.name.clone()).or_insert(name.clone());
                        *known = name.min(known).clone();
                    }
                }
                Fact::Member { member, .. }
                    if let MemberKind::Function { signature, .. } = &member.kind
                        && let Some((_, receiver)) = signature.params.iter().flatten().next()
                        && (receiver.is("&mut") || member.name.contains('$')) =>
                {
                    speller.registered.extend(nominal(receiver).map(|named| named.name.clone()));
                }
                _ => {}
            }
        }
        speller
    }

    /// A `Result` with Rhai's error is its value, or throws.
    pub(super) fn result(&self, ty: &Type) -> String {
        let error = ty.argument(1);
        let throws = error.peeled().as_named().is_none_or(|named| named.name == "EvalAltResult");
        match ty.is("Result") && throws {
            true => self.value(&ty.argument(0)),
            false => self.value(ty),
        }
    }

    /// A variable that starts as `()` is only waiting for its value.
    pub(super) fn variable(&self, ty: &Type) -> String {
        Some(self.value(ty)).filter(|spelled| spelled != "()").unwrap_or_else(|| UNKNOWN.to_owned())
    }

    pub(super) fn value(&self, ty: &Type) -> String {
        match ty.without_reference() {
            Type::Unknown | Type::Never | Type::Into(_) => UNKNOWN.to_owned(),
            Type::IntLiteral => self.value(&Type::builtin("i32")),
            Type::FloatLiteral => self.value(&Type::builtin("f64")),
            Type::Dynamic(alternatives) => {
                let spelled: BTreeSet<String> =
                    alternatives.iter().map(|ty| self.value(ty)).collect();
                if spelled.is_empty() || spelled.contains(UNKNOWN) {
                    return UNKNOWN.to_owned();
                }
                let (unit, others): (Vec<String>, Vec<String>) =
                    spelled.into_iter().partition(|it| it == "()");
                [others, unit].concat().join(" | ")
            }
            ty @ Type::Named(_) => match nominal(ty) {
                Some(named) => self.name(named),
                None => self.builtin(ty),
            },
        }
    }

    fn name(&self, named: &Named) -> String {
        let name = &named.name;
        match self.display_names.get(name) {
            Some(display_name) => display_name.to_string(),
            None if !matches!(named.home, Home::Item(_)) && !self.registered.contains(name) => {
                UNKNOWN.to_owned()
            }
            None if RESERVED.contains(&name.as_str()) => format!("Host{name}"),
            None => name.to_string(),
        }
    }

    fn builtin(&self, ty: &Type) -> String {
        let first = ty.argument(0);
        let spelled = match ty.builtin_name() {
            "()" if *ty == Type::unit() => "()",
            "INT" => "int",
            "FLOAT" => "float",
            name if name == self.int => "int",
            name if name == self.float => "float",
            // Definitions take these for `int` and `float`.
            "i64" | "f64" => UNKNOWN,
            name if is_number_name(name) || matches!(name, "bool" | "char") => name,
            "String" | "str" | "ImmutableString" => "string",
            "Vec" if matches!(first, Type::Dynamic(_)) => "array",
            "Vec" if first.is("u8") => "blob",
            "Map" => "map",
            "FnPtr" => "Fn",
            "Instant" => "timestamp",
            "Range" if self.value(&first) == "int" => "ExclusiveRange",
            "RangeInclusive" if self.value(&first) == "int" => "InclusiveRange",
            // The engine does not look inside these.
            name @ ("Option" | "Vec") if first.as_named().is_some() => match self.value(&first) {
                inner if inner == UNKNOWN => UNKNOWN,
                inner => return format!("{name}<{inner}>"),
            },
            _ => UNKNOWN,
        };
        spelled.to_owned()
    }
}

/// The type that gives a value its name in scripts, unless Rhai has a name of its own for it.
fn nominal(ty: &Type) -> Option<&Named> {
    // `Arc<Mutex<Option<Door>>>` is no `Option` to a script.
    let is_wrapped = ty.peeled() != ty.without_reference();
    let ty = if is_wrapped { ty.core() } else { ty };
    let named = ty.peeled().as_named()?;
    let is_hosts = match named.home {
        Home::Item(_) => true,
        Home::External => !ty.peeled().is_fallible(),
        Home::Builtin => {
            matches!(named.name.as_str(), "PathBuf" | "Duration" | "SystemTime" | "File")
        }
    };
    is_hosts.then_some(named)
}

pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|it| it.is_alphanumeric() || it == '_')
}
