//! The types of the languages that declare them, and which of them convert to which.
//!
//! `bool`, unit, `never` and `?` are the same as in a dynamic language. A `?` within a type matches
//! anything, so what needs compile-time evaluation raises nothing.

mod listing;

use std::sync::Arc;

use smol_str::SmolStr;

use super::{Detail, Kinds, Ty};
use crate::input::{File, Module};
use listing::Listing;

/// A type of more parts than this is `?`, which bounds every recursion over one.
const MAX_PARTS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declared {
    Int(IntType, IntValue),
    Float {
        bits: u8,
    },
    /// A literal that no context has given a type yet.
    IntConstant(Option<i128>),
    FloatConstant,
    Null,
    Pointer {
        constant: bool,
        to: Ty,
    },
    Slice {
        constant: bool,
        of: Ty,
    },
    Array {
        len: Option<i128>,
        of: Ty,
    },
    Optional(Ty),
    Fallible {
        value: Ty,
        errors: Ty,
    },
    Range {
        is_inclusive: bool,
        of: Ty,
    },
    /// The first `required` parameters have no default.
    Function {
        params: Box<[Ty]>,
        required: usize,
        result: Ty,
    },
    Struct(StructType),
    /// An enum or an error set, or a union of them. Each case is its owner's name and its own,
    /// and they are sorted.
    Cases {
        name: SmolStr,
        are_errors: bool,
        cases: Listing<(SmolStr, SmolStr)>,
    },
    AnyError,
    /// The value is this type.
    Type(Ty),
    /// What `include` gives.
    Namespace(Module),
}

/// An integer that is known at compile time converts to any type that its value fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntValue {
    Runtime,
    /// The compiler knows it and fcheck does not, so it is taken to fit.
    Comptime,
    Known(i128),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntType {
    pub(crate) is_signed: bool,
    pub(crate) bits: u8,
    /// Only a spelling: it is an alias of the 64-bit type.
    pub(crate) is_pointer_sized: bool,
}

/// The types of the members are not part of it, so it can refer to itself. They are the meanings of
/// the names in [`crate::resolve::Namespace::Member`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StructType {
    pub(crate) file: File,
    pub(crate) name: SmolStr,
    /// Each member, and whether a value must give it.
    pub(crate) members: Listing<(SmolStr, bool)>,
    /// Indexes into `members`: all in the order of their names, and those that a value must give.
    by_name: Listing<u32>,
    required: Listing<u32>,
    /// It has members that are not listed: a contract's, or some lost to a syntax error.
    pub(crate) is_open: bool,
}

impl StructType {
    pub(crate) fn new(
        file: File,
        name: SmolStr,
        members: Vec<(SmolStr, bool)>,
        is_open: bool,
    ) -> StructType {
        let mut by_name: Vec<u32> = (0..members.len() as u32).collect();
        let required: Vec<u32> =
            by_name.iter().copied().filter(|&index| members[index as usize].1).collect();
        by_name.sort_unstable_by_key(|&index| &members[index as usize].0);
        StructType {
            file,
            name,
            members: members.into(),
            by_name: by_name.into(),
            required: required.into(),
            is_open,
        }
    }

    fn name_at(&self, index: u32) -> &SmolStr {
        &self.members[index as usize].0
    }

    pub(crate) fn has(&self, member: &str) -> bool {
        self.by_name.binary_search_by_key(&member, |&index| self.name_at(index)).is_ok()
    }

    pub fn member_names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.0.as_str())
    }

    /// The fields without a default.
    pub(crate) fn required(&self) -> impl Iterator<Item = &SmolStr> {
        self.required.iter().map(|&index| self.name_at(index))
    }
}

impl IntType {
    pub(crate) const I32: IntType = IntType { is_signed: true, bits: 32, is_pointer_sized: false };
    pub(crate) const U8: IntType = IntType { is_signed: false, bits: 8, is_pointer_sized: false };
    pub(crate) const USIZE: IntType =
        IntType { is_signed: false, bits: 64, is_pointer_sized: true };

    /// `i1` to `u128`, `isize` and `usize`.
    pub(crate) fn named(name: &str) -> Option<IntType> {
        let width = name.strip_prefix(['i', 'u']).filter(|width| !width.starts_with('0'))?;
        let is_pointer_sized = width == "size";
        let bits = if is_pointer_sized {
            64
        } else {
            width.parse().ok().filter(|bits| (1..=128).contains(bits))?
        };
        Some(IntType { is_signed: name.starts_with('i'), bits, is_pointer_sized })
    }

    /// The bits that are left for the magnitude.
    fn digits(self) -> u8 {
        self.bits - u8::from(self.is_signed)
    }

    pub(crate) fn holds(self, value: i128) -> bool {
        let magnitude = if value < 0 { !value } else { value };
        (value >= 0 || self.is_signed)
            && i128::BITS - magnitude.leading_zeros() <= self.digits().into()
    }

    fn holds_all_of(self, other: IntType) -> bool {
        (self.is_signed || !other.is_signed) && self.digits() >= other.digits()
    }
}

impl From<IntType> for Ty {
    fn from(int: IntType) -> Ty {
        Declared::Int(int, IntValue::Runtime).into()
    }
}

impl From<Declared> for Ty {
    fn from(declared: Declared) -> Ty {
        if declared.size() > MAX_PARTS {
            Ty::UNKNOWN
        } else {
            Ty { kinds: Kinds::FOREIGN, detail: Some(Arc::new(Detail::Declared(declared))) }
        }
    }
}

impl Declared {
    /// How many of the enums or error sets in this one have a case.
    pub(crate) fn owners_of(&self, case: &str) -> usize {
        let Declared::Cases { cases, .. } = self else { return 0 };
        let mut rest = &cases[..];
        let mut owners = 0;
        while let [(owner, _), ..] = rest {
            let (own, others) = rest.split_at(rest.partition_point(|next| next.0 == *owner));
            owners += usize::from(own.binary_search_by_key(&case, |known| &known.1).is_ok());
            rest = others;
        }
        owners
    }

    /// The types that this one is made of.
    pub fn parts(&self) -> impl Iterator<Item = &Ty> {
        let (many, first, second): (&[Ty], _, _) = match self {
            Declared::Pointer { to: inner, .. }
            | Declared::Slice { of: inner, .. }
            | Declared::Array { of: inner, .. }
            | Declared::Optional(inner)
            | Declared::Range { of: inner, .. }
            | Declared::Type(inner) => (&[], Some(inner), None),
            Declared::Fallible { value, errors } => (&[], Some(value), Some(errors)),
            Declared::Function { params, result, .. } => (params, Some(result), None),
            _ => (&[], None, None),
        };
        many.iter().chain(first).chain(second)
    }

    fn size(&self) -> usize {
        1 + self.parts().map(|part| part.declared().map_or(1, Declared::size)).sum::<usize>()
    }

    /// Are the two the same, but for their parts?
    fn has_shape_of(&self, other: &Declared) -> bool {
        use Declared::*;
        match (self, other) {
            (Int(a, _), Int(b, _)) => (a.is_signed, a.bits) == (b.is_signed, b.bits),
            (Float { bits: a }, Float { bits: b }) => a == b,
            (Pointer { constant: a, .. }, Pointer { constant: b, .. })
            | (Slice { constant: a, .. }, Slice { constant: b, .. })
            | (Range { is_inclusive: a, .. }, Range { is_inclusive: b, .. }) => a == b,
            (Array { len: a, .. }, Array { len: b, .. }) => a.zip(*b).is_none_or(|(a, b)| a == b),
            (Function { params: a, .. }, Function { params: b, .. }) => a.len() == b.len(),
            (Struct(a), Struct(b)) => (a.file, &a.name) == (b.file, &b.name),
            (Cases { cases: a, .. }, Cases { cases: b, .. }) => a == b,
            (Namespace(a), Namespace(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Ty {
    pub fn declared(&self) -> Option<&Declared> {
        match self.detail.as_deref() {
            Some(Detail::Declared(declared)) => Some(declared),
            _ => None,
        }
    }

    /// Nothing is known of it, or there is no value to be wrong.
    pub fn is_unknown_or_never(&self) -> bool {
        self.is_unknown() || self.is_never()
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.declared(), Some(Declared::Int(..) | Declared::IntConstant(_)))
    }

    pub fn is_number(&self) -> bool {
        self.is_integer()
            || matches!(self.declared(), Some(Declared::Float { .. } | Declared::FloatConstant))
    }

    pub(crate) fn int_value(&self) -> IntValue {
        match self.declared() {
            Some(&Declared::Int(_, value)) => value,
            Some(Declared::IntConstant(value)) => value.map_or(IntValue::Comptime, IntValue::Known),
            _ => IntValue::Runtime,
        }
    }

    pub fn known_integer(&self) -> Option<i128> {
        if let IntValue::Known(value) = self.int_value() { Some(value) } else { None }
    }

    /// The same type, if it is an integer with that value.
    pub(crate) fn with_value(&self, value: IntValue) -> Ty {
        match (self.declared(), value) {
            (Some(&Declared::Int(int, _)), IntValue::Known(known)) if !int.holds(known) => {
                Declared::Int(int, IntValue::Comptime).into()
            }
            (Some(&Declared::Int(int, _)), _) => Declared::Int(int, value).into(),
            (Some(Declared::IntConstant(_)), IntValue::Known(known)) => {
                Declared::IntConstant(Some(known)).into()
            }
            _ => self.without_value(),
        }
    }

    /// The same type, for a value that the compiler knows.
    pub(crate) fn known_to_compiler(&self) -> Ty {
        match self.declared() {
            Some(Declared::Int(_, IntValue::Runtime)) => self.with_value(IntValue::Comptime),
            _ => self.clone(),
        }
    }

    /// The type of what compile-time code gives. Any integer within it is known too, which only `?`
    /// allows for.
    pub(crate) fn evaluated(&self) -> Ty {
        use Declared::*;
        match self.declared() {
            Some(
                Struct(_)
                | Array { .. }
                | Slice { .. }
                | Optional(_)
                | Fallible { .. }
                | Range { .. },
            ) => Ty::UNKNOWN,
            _ => self.known_to_compiler(),
        }
    }

    /// The type of any value that a variable of this type may hold.
    pub(crate) fn without_value(&self) -> Ty {
        match self.declared() {
            Some(Declared::Int(int, IntValue::Known(_) | IntValue::Comptime)) => (*int).into(),
            Some(Declared::IntConstant(Some(_))) => Declared::IntConstant(None).into(),
            _ => self.clone(),
        }
    }

    fn is_same(&self, other: &Ty) -> bool {
        match (self.declared(), other.declared()) {
            (Some(a), Some(b)) if std::ptr::eq(a, b) => true,
            (Some(a), Some(b)) => {
                a.has_shape_of(b) && a.parts().zip(b.parts()).all(|(a, b)| a.is_same(b))
            }
            _ => self.is_unknown() || other.is_unknown() || self == other,
        }
    }

    /// May a value of this type stand where `expected` is needed?
    pub fn fits(&self, expected: &Ty) -> bool {
        use Declared::*;
        if self.is_never() || self.is_same(expected) {
            return true;
        }
        let keeps_const = |from: &bool, to: &bool| *to || !*from;
        match (self.declared(), expected.declared()) {
            (Some(Null), Some(Optional(_))) => true,
            (Some(Optional(from)), Some(Optional(to))) if from.fits(to) => true,
            (_, Some(Optional(to))) => self.fits(to),
            (Some(Optional(_)), None) => *expected == Ty::BOOL,
            (Some(Fallible { value, errors }), Some(Fallible { value: to, errors: to_errors })) => {
                value.fits(to) && errors.fits(to_errors)
            }
            (from, Some(Fallible { value, errors })) => {
                self.fits(value)
                    || (matches!(from, Some(AnyError | Cases { are_errors: true, .. }))
                        && self.fits(errors))
            }
            (Some(Int(_, IntValue::Known(value)) | IntConstant(Some(value))), Some(Int(to, _))) => {
                to.holds(*value)
            }
            (Some(IntConstant(None) | Int(_, IntValue::Comptime)), Some(Int(..))) => true,
            (Some(Int(from, _)), Some(Int(to, _))) => to.holds_all_of(*from),
            (Some(IntConstant(_) | FloatConstant), Some(Float { .. } | FloatConstant))
            | (
                Some(Int(_, IntValue::Known(_) | IntValue::Comptime)),
                Some(Float { .. } | IntConstant(_)),
            ) => true,
            (Some(Int(from, _)), Some(Float { bits })) => {
                u32::from(from.digits())
                    <= if *bits == 32 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS }
            }
            (Some(Float { bits: from }), Some(Float { bits: to })) => from <= to,
            (Some(Pointer { constant: a, to: from }), Some(Pointer { constant: b, to }))
            | (Some(Slice { constant: a, of: from }), Some(Slice { constant: b, of: to })) => {
                keeps_const(a, b) && from.is_same(to)
            }
            (Some(Pointer { constant, to: array }), Some(Slice { constant: to, .. })) => {
                keeps_const(constant, to)
                    && matches!(array.declared(), Some(Array { .. }) | None)
                    && array.fits(expected)
            }
            (Some(Array { of: from, .. }), Some(Slice { of: to, .. })) => from.fits(to),
            (Some(Array { len: a, of: from }), Some(Array { len: b, of: to })) => {
                a.zip(*b).is_none_or(|(a, b)| a == b) && from.fits(to)
            }
            (Some(Function { .. }), Some(Pointer { to, .. })) => self.is_same(to),
            (Some(Cases { cases: from, .. }), Some(Cases { cases: to, .. })) => {
                from.iter().all(|case| to.binary_search(case).is_ok())
            }
            (Some(Cases { are_errors, .. }), Some(AnyError)) => *are_errors,
            // The unit value is its own type.
            (None, Some(Type(_))) => *self == Ty::UNIT,
            _ => false,
        }
    }

    /// The type that values of both types convert to, if there is one.
    pub(crate) fn common(&self, other: &Ty) -> Option<Ty> {
        use Declared::*;
        let a = self.without_value();
        let b = other.without_value();
        match (a.declared(), b.declared()) {
            _ if self == other || other.is_never() => Some(self.clone()),
            _ if self.is_never() => Some(other.clone()),
            _ if self.is_unknown() || other.is_unknown() => Some(Ty::UNKNOWN),
            (Some(Type(_)), Some(Type(_))) => Some(Type(Ty::UNKNOWN).into()),
            // What is known at compile time takes the type of what is not, if it can.
            (Some(Int(..)), Some(Int(..)))
                if (self.int_value() == IntValue::Runtime)
                    != (other.int_value() == IntValue::Runtime) =>
            {
                let (runtime, known) = if self.int_value() == IntValue::Runtime {
                    (self, other)
                } else {
                    (other, self)
                };
                if known.fits(runtime) { Some(runtime.clone()) } else { a.common(&b) }
            }
            // An optional converts to `bool` only where that is asked for.
            (Some(Optional(_)), None) => other.fits(&a).then_some(a),
            (None, Some(Optional(_))) => self.fits(&b).then_some(b),
            (Some(IntConstant(_)), Some(_)) if self.fits(&b) => Some(b),
            _ if other.fits(&a)
                && (b.fits(&a) || !a.fits(&b))
                && !matches!(a.declared(), Some(IntConstant(_))) =>
            {
                Some(a)
            }
            _ if self.fits(&b) => Some(b),
            // The errors of both are collected, which is not followed.
            (Some(Fallible { value: first, .. }), Some(Fallible { value: second, .. })) => {
                Some(Fallible { value: first.common(second)?, errors: Ty::UNKNOWN }.into())
            }
            (Some(Null), _) => Some(Optional(b).into()),
            (_, Some(Null)) => Some(Optional(a).into()),
            _ => None,
        }
    }
}
