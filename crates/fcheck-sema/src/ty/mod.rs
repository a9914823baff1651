//! Types: a set of kinds of value, and what is known about the inside of a container.

mod declared;
mod display;

use std::sync::Arc;

use smol_str::SmolStr;

use crate::host::HostModuleId;
use crate::input::Module;
pub(crate) use declared::{Declared, IntType, IntValue, StructType};

bitflags::bitflags! {
    /// The empty set is `never`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Kinds: u32 {
        const BOOL = 1 << 0;
        const INT = 1 << 1;
        const FLOAT = 1 << 2;
        const CHAR = 1 << 3;
        const STRING = 1 << 4;
        const ARRAY = 1 << 5;
        const MAP = 1 << 6;
        const BLOB = 1 << 7;
        const RANGE = 1 << 8;
        const INCLUSIVE_RANGE = 1 << 9;
        const INT_STEPS = 1 << 10;
        const FLOAT_STEPS = 1 << 11;
        const CHARS = 1 << 12;
        const BITS = 1 << 13;
        const FN = 1 << 14;
        const TIMESTAMP = 1 << 15;
        const UNIT = 1 << 16;
        /// Anything that the standard library does not have. By itself, it is what the detail says.
        const FOREIGN = 1 << 17;

        const ANY = (1 << 18) - 1;
    }
}

impl Kinds {
    /// How many kinds the standard library has.
    pub(crate) const STANDARD_COUNT: usize = 17;
    pub(crate) const NEVER: Kinds = Kinds::empty();
    pub(crate) const CONTAINER: Kinds = Kinds::ARRAY.union(Kinds::MAP);
    pub(crate) const NUMBER: Kinds = Kinds::INT.union(Kinds::FLOAT);
    pub(crate) const TEXT: Kinds = Kinds::CHAR.union(Kinds::STRING);
    /// Rhai calls every iterator a range.
    pub(crate) const RANGES: Kinds = Kinds::from_bits_retain(0b11_1111 << 8);

    const NAMES: [(Kinds, &str); 12] = [
        (Kinds::BOOL, "bool"),
        (Kinds::INT, "int"),
        (Kinds::FLOAT, "float"),
        (Kinds::CHAR, "char"),
        (Kinds::STRING, "string"),
        (Kinds::ARRAY, "array"),
        (Kinds::MAP, "map"),
        (Kinds::BLOB, "blob"),
        (Kinds::RANGES, "range"),
        (Kinds::FN, "Fn"),
        (Kinds::TIMESTAMP, "timestamp"),
        (Kinds::UNIT, "()"),
    ];

    /// The kinds that the engine's `type_of` gives this name; none for a host's type.
    pub(crate) fn of_type_name(name: &str) -> Kinds {
        match name {
            "i64" => Kinds::INT,
            "f64" => Kinds::FLOAT,
            "int" | "float" => Kinds::NEVER,
            "range=" => Kinds::INCLUSIVE_RANGE,
            "range" => Kinds::RANGES - Kinds::INCLUSIVE_RANGE,
            _ => Kinds::NAMES
                .iter()
                .find(|known| known.1 == name)
                .map_or(Kinds::NEVER, |known| known.0),
        }
    }

    /// Is there just one kind, as users see them?
    pub(crate) fn is_certain(self) -> bool {
        self.bits().count_ones() == 1 || (!self.is_empty() && Kinds::RANGES.contains(self))
    }

    /// The index of each standard kind in the set.
    pub(crate) fn indexes(self) -> impl Iterator<Item = usize> {
        let mut bits = (self - Kinds::FOREIGN).bits();
        std::iter::from_fn(move || {
            let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(index)
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ty {
    kinds: Kinds,
    /// Describes the array or the map in `kinds`; never present when there are both.
    detail: Option<Arc<Detail>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// The items of an array, or the values of a map whose keys are not known.
    Elements(Ty),
    /// All the keys that a map may have, sorted.
    Fields(Box<[(SmolStr, Ty)]>),
    /// The script's functions of one name and parameter count.
    Functions(Box<[Signature]>),
    Module(Module),
    HostModule(HostModuleId),
    /// The name of the host's type that [`Kinds::FOREIGN`] stands for.
    Host(SmolStr),
    Declared(Declared),
    /// The type of one member in each struct that has it, by the struct's name.
    Members(Box<[(SmolStr, Ty)]>),
}

/// What callers know of a script function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    /// What a typed method may be called on.
    pub(crate) receiver: Option<Kinds>,
    pub(crate) result: Ty,
    /// What `this` is afterwards, if the function replaces it.
    pub(crate) this_after: Option<Ty>,
}

/// Detail is kept for containers in containers and no deeper, which bounds a type's size.
const MAX_NESTING: usize = 2;
const MAX_FIELDS: usize = 32;

impl From<Kinds> for Ty {
    fn from(kinds: Kinds) -> Ty {
        // Without its detail, nothing is known of a foreign type.
        Ty { kinds: if kinds.contains(Kinds::FOREIGN) { Kinds::ANY } else { kinds }, detail: None }
    }
}

impl Ty {
    pub(crate) const NEVER: Ty = Ty { kinds: Kinds::NEVER, detail: None };
    pub(crate) const UNKNOWN: Ty = Ty { kinds: Kinds::ANY, detail: None };
    pub(crate) const UNIT: Ty = Ty { kinds: Kinds::UNIT, detail: None };
    pub(crate) const BOOL: Ty = Ty { kinds: Kinds::BOOL, detail: None };

    fn detailed(kinds: Kinds, detail: Detail) -> Ty {
        Ty { kinds, detail: Some(Arc::new(detail)) }
    }

    pub(crate) fn array(element: Ty) -> Ty {
        Ty::from(Kinds::ARRAY).with_elements(element)
    }

    pub(crate) fn map(fields: Vec<(SmolStr, Ty)>) -> Ty {
        Ty::from(Kinds::MAP).with_fields(fields)
    }

    pub(crate) fn functions(signatures: Box<[Signature]>) -> Ty {
        Ty::detailed(Kinds::FN, Detail::Functions(signatures))
    }

    pub(crate) fn module(module: Module) -> Ty {
        Ty::detailed(Kinds::FOREIGN, Detail::Module(module))
    }

    pub(crate) fn host_module(module: HostModuleId) -> Ty {
        Ty::detailed(Kinds::FOREIGN, Detail::HostModule(module))
    }

    /// A type that no definition describes is `?` with a name: it may even be a Rust alias of a
    /// standard type.
    pub(crate) fn host(name: &str, is_described: bool) -> Ty {
        Ty::detailed(
            if is_described { Kinds::FOREIGN } else { Kinds::ANY },
            Detail::Host(name.into()),
        )
    }

    pub(crate) fn kinds(&self) -> Kinds {
        self.kinds
    }

    pub(crate) fn detail(&self) -> Option<&Detail> {
        self.detail.as_deref()
    }

    pub(crate) fn is_never(&self) -> bool {
        self.kinds.is_empty()
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.kinds == Kinds::ANY
    }

    pub(crate) fn may_be(&self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    /// The name of the host's type that a value may be of.
    pub(crate) fn host_type(&self) -> Option<&SmolStr> {
        match self.detail() {
            Some(Detail::Host(name)) => Some(name),
            _ => None,
        }
    }

    /// Could some value be of both types?
    pub(crate) fn may_fit(&self, other: &Ty) -> bool {
        let are_unlike =
            matches!((self.host_type(), other.host_type()), (Some(a), Some(b)) if a != b);
        self.may_be(if are_unlike && !self.is_unknown() && !other.is_unknown() {
            other.kinds - Kinds::FOREIGN
        } else {
            other.kinds
        })
    }

    /// Is there a value of this type, and is every such value of one of these kinds?
    pub(crate) fn is_only(&self, kinds: Kinds) -> bool {
        !self.is_never() && kinds.contains(self.kinds)
    }

    pub(crate) fn signatures(&self) -> &[Signature] {
        match self.detail() {
            Some(Detail::Functions(signatures)) => signatures,
            _ => &[],
        }
    }

    pub(crate) fn member_of(&self, owner: &str) -> Option<&Ty> {
        self.members().iter().find(|member| member.0 == owner).map(|member| &member.1)
    }

    pub(crate) fn with_member(&self, owner: &SmolStr, ty: Ty) -> Ty {
        // Two structs of one name cannot be told apart.
        let ty = self
            .member_of(owner)
            .map_or(ty.clone(), |known| if *known == ty { ty } else { Ty::UNKNOWN });
        let others = self.members().iter().filter(|member| member.0 != *owner).cloned();
        Ty::detailed(Kinds::FOREIGN, Detail::Members(others.chain([(owner.clone(), ty)]).collect()))
    }

    fn members(&self) -> &[(SmolStr, Ty)] {
        match self.detail() {
            Some(Detail::Members(members)) => members,
            _ => &[],
        }
    }

    /// Forgets what a container holds.
    pub(crate) fn without_detail(&self) -> Ty {
        if self.may_be(Kinds::FOREIGN) { self.clone() } else { self.kinds.into() }
    }

    /// The part of the type that is of these kinds. Nothing is learnt about `?`.
    pub(crate) fn narrowed(&self, kinds: Kinds) -> Ty {
        if self.is_unknown() || (self.may_be(Kinds::FOREIGN) && self.host_type().is_none()) {
            return self.clone();
        }
        let kinds = self.kinds & kinds;
        let keeps_detail = kinds.intersects(Kinds::CONTAINER | Kinds::FOREIGN);
        Ty { kinds, detail: self.detail.clone().filter(|_| keeps_detail) }
    }

    /// The union of two types. Declared types have none, so it is the type that both convert to.
    pub(crate) fn join(&self, other: &Ty) -> Ty {
        if self.host_type().is_some() {
            return self.join_host(other);
        }
        if other.host_type().is_some() {
            return other.join_host(self);
        }
        if self.kinds == Kinds::FOREIGN || other.kinds == Kinds::FOREIGN {
            return self.common(other).unwrap_or(Ty::UNKNOWN);
        }
        let kinds = self.kinds | other.kinds;
        if self.detail.is_none() && other.detail.is_none() || kinds.contains(Kinds::CONTAINER) {
            return kinds.into();
        }
        if !other.may_be(Kinds::CONTAINER) || self.detail == other.detail {
            return Ty { kinds, detail: self.detail.clone() };
        }
        if !self.may_be(Kinds::CONTAINER) {
            return Ty { kinds, detail: other.detail.clone() };
        }
        let joined = Ty::from(kinds);
        match (self.detail(), other.detail()) {
            (Some(Detail::Fields(ours)), Some(Detail::Fields(theirs))) => {
                let new_keys = theirs.iter().filter(|(key, _)| self.field(key).is_none());
                let field = |map: &Ty, key| map.field(key).cloned().unwrap_or(Ty::UNIT);
                let keys = ours.iter().chain(new_keys).map(|(key, _)| key);
                joined.with_fields(
                    keys.map(|key| (key.clone(), field(self, key).join(&field(other, key))))
                        .collect(),
                )
            }
            _ => joined.with_elements(self.contents().join(&other.contents())),
        }
    }

    /// There is room for one detail, so a host's type joins with neither another nor a container.
    fn join_host(&self, other: &Ty) -> Ty {
        if self.detail == other.detail || !other.may_be(Kinds::CONTAINER | Kinds::FOREIGN) {
            Ty { kinds: self.kinds | other.kinds, detail: self.detail.clone() }
        } else {
            Ty::UNKNOWN
        }
    }

    /// The union of all that the container holds; `never` if it is known to be empty.
    pub(crate) fn contents(&self) -> Ty {
        match self.detail() {
            Some(Detail::Elements(element)) => element.clone(),
            Some(Detail::Fields(fields)) => {
                fields.iter().fold(Ty::NEVER, |all, (_, ty)| all.join(ty))
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// What a key of the map may hold; `None` if it is known to be absent.
    pub(crate) fn field(&self, key: &str) -> Option<&Ty> {
        static UNKNOWN: Ty = Ty::UNKNOWN;
        match self.detail() {
            Some(Detail::Fields(fields)) => {
                fields.iter().find(|field| field.0 == key).map(|field| &field.1)
            }
            Some(Detail::Elements(element)) => Some(element),
            _ => Some(&UNKNOWN),
        }
    }

    /// The container after it is given a value under some index or key.
    pub(crate) fn with_element(&self, value: &Ty) -> Ty {
        if self.detail.is_none() || self.may_be(Kinds::FOREIGN) {
            return self.clone();
        }
        let element = self.contents().join(value);
        match self.detail() {
            Some(Detail::Elements(known)) if *known == element => self.clone(),
            _ => self.with_elements(element),
        }
    }

    /// The map after one key is set.
    pub(crate) fn with_field(&self, key: &str, value: Ty) -> Ty {
        match self.detail() {
            Some(Detail::Fields(_)) if self.field(key) == Some(&value) => self.clone(),
            Some(Detail::Fields(fields)) => {
                let others = fields.iter().filter(|field| field.0 != key).cloned();
                self.with_fields(others.chain([(key.into(), value)]).collect())
            }
            _ if self.may_be(Kinds::MAP) => self.with_element(&value),
            _ => self.clone(),
        }
    }

    fn with_elements(&self, element: Ty) -> Ty {
        if element.is_unknown() {
            return self.without_detail();
        }
        Ty::detailed(self.kinds, Detail::Elements(element.as_content()))
    }

    fn with_fields(&self, mut fields: Vec<(SmolStr, Ty)>) -> Ty {
        if fields.len() > MAX_FIELDS {
            return self.with_elements(fields.iter().fold(Ty::NEVER, |all, (_, ty)| all.join(ty)));
        }
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        let fields = fields.into_iter().map(|(key, ty)| (key, ty.as_content()));
        Ty::detailed(self.kinds, Detail::Fields(fields.collect()))
    }

    /// The type as a container may hold it.
    fn as_content(&self) -> Ty {
        if self.nesting() < MAX_NESTING { self.clone() } else { self.without_detail() }
    }

    fn nesting(&self) -> usize {
        match self.detail() {
            Some(Detail::Elements(element)) => 1 + element.nesting(),
            Some(Detail::Fields(fields)) => {
                1 + fields.iter().map(|(_, ty)| ty.nesting()).max().unwrap_or(0)
            }
            _ => 0,
        }
    }
}
