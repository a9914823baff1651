//! Types as each language writes them.

use std::fmt::{self, Display, Formatter};

use super::{Declared, Detail, IntType, Kinds, Ty};
use crate::rules::Rules;

pub(crate) struct Spelled<'a>(&'a Ty, &'static Rules);

impl Ty {
    pub(crate) fn spelled(&self, rules: &'static Rules) -> Spelled<'_> {
        Spelled(self, rules)
    }
}

impl Display for Spelled<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Spelled(ty, rules) = *self;
        match ty.detail() {
            Some(Detail::Declared(declared)) => write_declared(f, declared, rules),
            Some(Detail::Module(_) | Detail::HostModule(_)) => f.write_str("Namespace"),
            _ if *ty == Ty::UNIT => f.write_str(rules.unit),
            _ => ty.fmt(f),
        }
    }
}

fn write_declared(
    f: &mut Formatter<'_>,
    declared: &Declared,
    rules: &'static Rules,
) -> fmt::Result {
    let qualifier = |constant: &bool| if *constant { "const " } else { "" };
    match declared {
        Declared::Int(int, _) => int.fmt(f),
        Declared::IntConstant(_) if let Some(int) = rules.default_integer => int.fmt(f),
        Declared::IntConstant(_) => f.write_str("comptime_int"),
        Declared::Float { bits } => write!(f, "f{bits}"),
        Declared::FloatConstant => f.write_str("comptime_float"),
        Declared::Null => f.write_str("null"),
        Declared::Pointer { constant, to } => {
            write!(f, "*{}{}", qualifier(constant), to.spelled(rules))
        }
        Declared::Slice { constant, of } => {
            write!(f, "[]{}{}", qualifier(constant), of.spelled(rules))
        }
        Declared::Array { len: Some(len), of } => write!(f, "[{len}]{}", of.spelled(rules)),
        Declared::Array { len: None, of } => write!(f, "[?]{}", of.spelled(rules)),
        Declared::Optional(inner) => write!(f, "?{}", inner.spelled(rules)),
        Declared::Fallible { value, errors } => match errors.spelled(rules).to_string() {
            _ if errors.is_unknown() => write!(f, "{}!", value.spelled(rules)),
            errors if errors.contains(' ') => write!(f, "{}!({errors})", value.spelled(rules)),
            errors => write!(f, "{}!{errors}", value.spelled(rules)),
        },
        Declared::Range { is_inclusive: false, of } => write!(f, "Range({})", of.spelled(rules)),
        Declared::Range { is_inclusive: true, of } => {
            write!(f, "RangeInclusive({})", of.spelled(rules))
        }
        Declared::Function { params, result, .. } => {
            let params: Vec<String> =
                params.iter().map(|param| param.spelled(rules).to_string()).collect();
            write!(f, "fn({}) {}", params.join(", "), result.spelled(rules))
        }
        Declared::Struct(definition) => f.write_str(&definition.name),
        Declared::Cases { name, .. } => f.write_str(name),
        Declared::AnyError => f.write_str("Error"),
        Declared::Type(_) => f.write_str("Type"),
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
        if self.may_be(Kinds::FOREIGN) {
            f.write_str(self.host_type().map_or("?", |name| name))?;
            if self.is_unknown() {
                return Ok(());
            }
        }
        let members = Kinds::NAMES.iter().filter(|(kinds, _)| self.may_be(*kinds));
        for (index, &(kinds, name)) in members.enumerate() {
            write!(
                f,
                "{}{name}",
                if index == 0 && !self.may_be(Kinds::FOREIGN) { "" } else { " | " }
            )?;
            if let (Kinds::ARRAY, Some(Detail::Elements(element))) = (kinds, self.detail())
                && !element.is_never()
            {
                write!(f, "<{element}>")?;
            }
        }
        Ok(())
    }
}
