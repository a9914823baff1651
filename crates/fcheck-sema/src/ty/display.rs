//! Types as each language writes them.

use std::fmt::{self, Display, Formatter};

use super::{Declared, IntType, Kinds, Ty};
use crate::profile::LanguageProfile;

pub struct TyDisplay<'a>(&'a Ty, &'static LanguageProfile);

impl Ty {
    pub fn display(&self, profile: &'static LanguageProfile) -> TyDisplay<'_> {
        TyDisplay(self, profile)
    }
}

impl Display for TyDisplay<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let TyDisplay(ty, profile) = *self;
        match ty.declared() {
            Some(declared) => write_declared(f, declared, profile),
            _ if *ty == Ty::UNIT => f.write_str(profile.unit),
            _ => ty.fmt(f),
        }
    }
}

fn write_declared(
    f: &mut Formatter<'_>,
    declared: &Declared,
    profile: &'static LanguageProfile,
) -> fmt::Result {
    let qualifier = |constant: &bool| if *constant { "const " } else { "" };
    match declared {
        Declared::Int(int, _) => int.fmt(f),
        Declared::IntConstant(_) if let Some(int) = profile.default_integer => int.fmt(f),
        Declared::IntConstant(_) => f.write_str("comptime_int"),
        Declared::Float { bits } => write!(f, "f{bits}"),
        Declared::FloatConstant => f.write_str("comptime_float"),
        Declared::Null => f.write_str("null"),
        Declared::Pointer { constant, to } => {
            write!(f, "*{}{}", qualifier(constant), to.display(profile))
        }
        Declared::Slice { constant, of } => {
            write!(f, "[]{}{}", qualifier(constant), of.display(profile))
        }
        Declared::Array { len: Some(len), of } => write!(f, "[{len}]{}", of.display(profile)),
        Declared::Array { len: None, of } => write!(f, "[?]{}", of.display(profile)),
        Declared::Optional(inner) => write!(f, "?{}", inner.display(profile)),
        Declared::Fallible { value, errors } => match errors.display(profile).to_string() {
            _ if errors.is_unknown() => write!(f, "{}!", value.display(profile)),
            errors if errors.contains(' ') => write!(f, "{}!({errors})", value.display(profile)),
            errors => write!(f, "{}!{errors}", value.display(profile)),
        },
        Declared::Range { is_inclusive: false, of } => write!(f, "Range({})", of.display(profile)),
        Declared::Range { is_inclusive: true, of } => {
            write!(f, "RangeInclusive({})", of.display(profile))
        }
        Declared::Function { params, result, .. } => {
            let params: Vec<String> =
                params.iter().map(|param| param.display(profile).to_string()).collect();
            write!(f, "fn({}) {}", params.join(", "), result.display(profile))
        }
        Declared::Struct(definition) => f.write_str(&definition.name),
        Declared::Cases { name, .. } => f.write_str(name),
        Declared::AnyError => f.write_str("Error"),
        Declared::Type(_) => f.write_str("Type"),
        Declared::Namespace(_) => f.write_str("Namespace"),
    }
}

impl Display for IntType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.is_signed { 'i' } else { 'u' };
        if self.is_pointer_sized {
            write!(f, "{sign}size")
        } else {
            write!(f, "{sign}{}", self.bits)
        }
    }
}

/// The spelling of a dynamic type.
impl Display for Ty {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_never() {
            return f.write_str("never");
        }
        if self.is_unknown() || self.declared().is_some() {
            return f.write_str(self.host_type().map_or("?", |name| name));
        }
        let mut separator = "";
        for name in self.host_types() {
            write!(f, "{separator}{name}")?;
            separator = " | ";
        }
        for &(kinds, name) in Kinds::NAMES.iter().filter(|(kinds, _)| self.may_be(*kinds)) {
            write!(f, "{separator}{name}")?;
            separator = " | ";
            if kinds == Kinds::ARRAY && !self.items().is_unknown_or_never() {
                write!(f, "<{}>", self.items())?;
            }
        }
        Ok(())
    }
}
