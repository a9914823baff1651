//! Types: a set of kinds of value, and what more is known of the values of each kind.

mod containers;
mod declared;
mod display;
mod kinds;

use std::sync::Arc;

use smol_str::SmolStr;

use containers::Entries;
pub use declared::{Declared, IntType, IntValue, StructType};
pub use kinds::Kinds;

/// A union of more of the host's types is `?`.
const MAX_HOST_TYPES: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ty {
    kinds: Kinds,
    detail: Option<Arc<Detail>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Detail {
    /// Never without a part.
    Parts(Parts),
    /// What [`Kinds::FOREIGN`] stands for where types are declared.
    Declared(Declared),
}

/// Each part describes one kind, so a union keeps them all. A part that is left out says nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Parts {
    /// For [`Kinds::ARRAY`]. They are `never` if the array is known to be empty.
    items: Option<Ty>,
    /// For [`Kinds::MAP`].
    entries: Option<Entries>,
    /// For [`Kinds::FN`].
    callable: Option<Arc<Callable>>,
    /// For [`Kinds::FOREIGN`]: the names of the host's types, sorted.
    host_types: Box<[SmolStr]>,
}

/// The signature of a closure or of a function pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callable {
    pub params: Box<[Ty]>,
    pub result: Ty,
}

impl From<Kinds> for Ty {
    fn from(kinds: Kinds) -> Ty {
        // Without its detail, nothing is known of a foreign type.
        Ty { kinds: if kinds.contains(Kinds::FOREIGN) { Kinds::ANY } else { kinds }, detail: None }
    }
}

impl From<Callable> for Ty {
    fn from(callable: Callable) -> Ty {
        Ty::with_parts(Kinds::FN, Parts { callable: Some(Arc::new(callable)), ..Parts::default() })
    }
}

impl Ty {
    pub const NEVER: Ty = Ty { kinds: Kinds::NEVER, detail: None };
    pub const UNKNOWN: Ty = Ty { kinds: Kinds::ANY, detail: None };
    pub const UNIT: Ty = Ty { kinds: Kinds::UNIT, detail: None };
    pub const BOOL: Ty = Ty { kinds: Kinds::BOOL, detail: None };

    fn with_parts(kinds: Kinds, parts: Parts) -> Ty {
        if parts == Parts::default() {
            return kinds.into();
        }
        Ty { kinds, detail: Some(Arc::new(Detail::Parts(parts))) }
    }

    /// A type that some definition describes.
    pub(crate) fn host(name: &str) -> Ty {
        Ty::with_parts(Kinds::FOREIGN, Parts::of_host_type(name))
    }

    /// A type that no definition describes is `?` with a name: it may even be a Rust alias of a
    /// standard type.
    pub(crate) fn undescribed_host(name: &str) -> Ty {
        Ty::with_parts(Kinds::ANY, Parts::of_host_type(name))
    }

    pub fn kinds(&self) -> Kinds {
        self.kinds
    }

    fn parts(&self) -> Option<&Parts> {
        match self.detail.as_deref() {
            Some(Detail::Parts(parts)) => Some(parts),
            Some(Detail::Declared(_)) | None => None,
        }
    }

    pub fn is_never(&self) -> bool {
        self.kinds.is_empty()
    }

    pub fn is_unknown(&self) -> bool {
        self.kinds == Kinds::ANY
    }

    pub fn may_be(&self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    /// Is there a value of this type, and is every such value of one of these kinds?
    pub fn is_only(&self, kinds: Kinds) -> bool {
        !self.is_never() && kinds.contains(self.kinds)
    }

    /// The names of the host's types that a value may be of.
    pub fn host_types(&self) -> &[SmolStr] {
        self.parts().map_or(&[], |parts| &parts.host_types)
    }

    pub fn has_host_type(&self) -> bool {
        !self.host_types().is_empty()
    }

    /// The name of the host's type, if a value may be of just one.
    pub(crate) fn host_type(&self) -> Option<&SmolStr> {
        match self.host_types() {
            [name] => Some(name),
            _ => None,
        }
    }

    pub fn callable(&self) -> Option<&Callable> {
        self.parts()?.callable.as_deref()
    }

    /// Could some value be of both types?
    pub fn may_fit(&self, other: &Ty) -> bool {
        let is_described = |ty: &Ty| ty.has_host_type() && !ty.is_unknown();
        let are_unlike = is_described(self)
            && is_described(other)
            && !self.host_types().iter().any(|name| other.host_types().contains(name));
        self.may_be(if are_unlike { other.kinds - Kinds::FOREIGN } else { other.kinds })
    }

    /// The part of the type that is of these kinds. Nothing is learnt about `?`.
    pub fn narrowed(&self, kinds: Kinds) -> Ty {
        if self.is_unknown() || self.declared().is_some() {
            return self.clone();
        }
        let kinds = self.kinds & kinds;
        match self.parts() {
            None => kinds.into(),
            Some(parts) if kinds.contains(parts.described_kinds()) => {
                Ty { kinds, detail: self.detail.clone() }
            }
            Some(parts) => Ty::with_parts(kinds, parts.only(kinds)),
        }
    }

    /// The union of two types. Declared types have none, so it is the type that both convert to.
    pub fn join(&self, other: &Ty) -> Ty {
        let kinds = self.kinds | other.kinds;
        if self.detail.is_none() && other.detail.is_none() {
            return kinds.into();
        }
        if self.declared().is_some() || other.declared().is_some() {
            return self.common(other).unwrap_or(Ty::UNKNOWN);
        }
        if self.detail == other.detail {
            return Ty { kinds, detail: self.detail.clone() };
        }
        if self.is_unknown() || other.is_unknown() {
            // `Vec3 | ()` keeps the name of a `Vec3` that no definition describes.
            let (unknown, known) = if self.is_unknown() { (self, other) } else { (other, self) };
            let keeps_name = !known.may_be(Kinds::CONTAINER | Kinds::FOREIGN);
            return if keeps_name { unknown.clone() } else { Ty::UNKNOWN };
        }
        for (described, plain) in [(self, other), (other, self)] {
            if let (Some(parts), None) = (described.parts(), plain.parts())
                && !plain.may_be(parts.described_kinds())
            {
                return Ty { kinds, detail: described.detail.clone() };
            }
        }
        self.join_parts(other)
    }

    fn join_parts(&self, other: &Ty) -> Ty {
        let mut host_types = [self.host_types(), other.host_types()].concat();
        host_types.sort_unstable();
        host_types.dedup();
        if host_types.len() > MAX_HOST_TYPES {
            return Ty::UNKNOWN;
        }
        let both = [self, other];
        let parts = Parts {
            items: join_part(both, Kinds::ARRAY, |parts| &parts.items, containers::join_items),
            entries: join_part(both, Kinds::MAP, |parts| &parts.entries, Entries::join),
            callable: join_part(both, Kinds::FN, |parts| &parts.callable, join_callables),
            host_types: host_types.into(),
        };
        Ty::with_parts(self.kinds | other.kinds, parts)
    }
}

/// The part that describes `kind` in a union. A type that is never of that kind has no say.
fn join_part<T: Clone>(
    [first, second]: [&Ty; 2],
    kind: Kinds,
    part: fn(&Parts) -> &Option<T>,
    join: fn(&T, &T) -> Option<T>,
) -> Option<T> {
    let of_first = first.parts().and_then(|parts| part(parts).as_ref());
    let of_second = second.parts().and_then(|parts| part(parts).as_ref());
    match (first.may_be(kind), second.may_be(kind)) {
        (true, true) => join(of_first?, of_second?),
        (true, false) => of_first.cloned(),
        (false, _) => of_second.cloned(),
    }
}

fn join_callables(first: &Arc<Callable>, second: &Arc<Callable>) -> Option<Arc<Callable>> {
    if first.params != second.params {
        return None;
    }
    let result = first.result.join(&second.result);
    Some(Arc::new(Callable { params: first.params.clone(), result }))
}

impl Parts {
    fn of_host_type(name: &str) -> Parts {
        Parts { host_types: [name.into()].into(), ..Parts::default() }
    }

    fn described_kinds(&self) -> Kinds {
        let mut kinds = Kinds::NEVER;
        kinds.set(Kinds::ARRAY, self.items.is_some());
        kinds.set(Kinds::MAP, self.entries.is_some());
        kinds.set(Kinds::FN, self.callable.is_some());
        kinds.set(Kinds::FOREIGN, !self.host_types.is_empty());
        kinds
    }

    /// Without the parts that describe other kinds.
    fn only(&self, kinds: Kinds) -> Parts {
        let mut kept = Parts::default();
        if kinds.contains(Kinds::ARRAY) {
            kept.items = self.items.clone();
        }
        if kinds.contains(Kinds::MAP) {
            kept.entries = self.entries.clone();
        }
        if kinds.contains(Kinds::FN) {
            kept.callable = self.callable.clone();
        }
        if kinds.contains(Kinds::FOREIGN) {
            kept.host_types = self.host_types.clone();
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn closure(params: usize) -> Ty {
        Callable { params: vec![Ty::UNKNOWN; params].into(), result: Ty::BOOL }.into()
    }

    #[test]
    fn a_union_keeps_what_is_known_of_each_member() {
        let members = [
            Ty::array(Kinds::INT.into()),
            Ty::map(vec![("name".into(), Kinds::STRING.into())]),
            closure(2),
            Ty::host("Room"),
            Ty::host("Door"),
        ];
        let union = members.iter().fold(Ty::NEVER, |all, member| all.join(member));
        assert_eq!(union.to_string(), "Door | Room | array<int> | map | Fn");
        assert_eq!(union.narrowed(Kinds::ARRAY), members[0]);
        assert_eq!(union.narrowed(Kinds::MAP), members[1]);
        assert_eq!(union.narrowed(Kinds::FN), members[2]);
        assert!(union.may_fit(&Ty::host("Door")) && !union.may_fit(&Ty::host("Key")));
        assert_eq!(members.iter().rev().fold(Ty::NEVER, |all, member| all.join(member)), union);
    }

    #[test]
    fn a_member_without_a_part_makes_the_union_lose_it() {
        assert_eq!(Ty::array(Ty::BOOL).join(&Kinds::ARRAY.into()), Kinds::ARRAY.into());
        assert_eq!(closure(1).join(&closure(2)), Kinds::FN.into());
        assert_eq!(Ty::host("Room").join(&Ty::UNKNOWN), Ty::UNKNOWN);
        let hosts = ["A", "B", "C", "D", "E"].map(Ty::host);
        assert_eq!(hosts.iter().fold(Ty::NEVER, |all, host| all.join(host)), Ty::UNKNOWN);
    }
}
