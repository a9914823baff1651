//! What is known of the inside of an array or a map.

use smol_str::SmolStr;

use super::{Kinds, Parts, Ty};

/// Contents are kept for containers in containers and no deeper, which bounds a type's size.
const MAX_NESTING: usize = 2;

/// The fields of a map with more keys share one type.
const MAX_FIELDS: usize = 32;

static UNKNOWN: Ty = Ty::UNKNOWN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Entries {
    /// All the keys that the map may have, sorted.
    Fields(Box<[(SmolStr, Ty)]>),
    /// The values of a map whose keys are not known.
    Values(Ty),
}

impl Ty {
    pub(crate) fn array(items: Ty) -> Ty {
        Ty::with_parts(Kinds::ARRAY, Parts { items: as_content(items), ..Parts::default() })
    }

    pub(crate) fn map(fields: Vec<(SmolStr, Ty)>) -> Ty {
        let entries = Entries::of_fields(fields);
        Ty::with_parts(Kinds::MAP, Parts { entries, ..Parts::default() })
    }

    fn entries(&self) -> Option<&Entries> {
        self.parts()?.entries.as_ref()
    }

    /// Is anything known of what the array or the map holds?
    pub(crate) fn has_contents(&self) -> bool {
        self.parts().is_some_and(|parts| parts.items.is_some() || parts.entries.is_some())
    }

    /// Forgets what the array or the map holds.
    pub fn without_contents(&self) -> Ty {
        match self.parts() {
            Some(parts) if self.has_contents() => {
                Ty::with_parts(self.kinds, parts.only(!Kinds::CONTAINER))
            }
            _ => self.clone(),
        }
    }

    /// The union of the array's items; `never` if the array is known to be empty.
    pub fn items(&self) -> &Ty {
        self.parts().and_then(|parts| parts.items.as_ref()).unwrap_or(&UNKNOWN)
    }

    /// The union of the map's values; `never` if the map is known to be empty.
    pub(crate) fn values(&self) -> Ty {
        self.entries().map_or(Ty::UNKNOWN, Entries::values)
    }

    /// All the keys that the map may have, if they are known.
    pub fn fields(&self) -> Option<&[(SmolStr, Ty)]> {
        match self.entries()? {
            Entries::Fields(fields) => Some(fields),
            Entries::Values(_) => None,
        }
    }

    /// What a key of the map may hold; `None` if the key is known to be absent.
    pub fn field(&self, key: &str) -> Option<&Ty> {
        match self.entries() {
            Some(Entries::Fields(fields)) => find_field(fields, key),
            Some(Entries::Values(values)) => Some(values),
            None => Some(&UNKNOWN),
        }
    }

    /// The type after its array is given an item.
    pub(crate) fn with_item(&self, item: &Ty) -> Ty {
        let Some(parts @ Parts { items: Some(items), .. }) = self.parts() else {
            return self.clone();
        };
        let joined = items.join(item);
        if joined == *items {
            return self.clone();
        }
        Ty::with_parts(self.kinds, Parts { items: as_content(joined), ..parts.clone() })
    }

    /// The type after its map is given a value under a key that is not known.
    pub(crate) fn with_map_value(&self, value: &Ty) -> Ty {
        let Some(entries) = self.entries() else { return self.clone() };
        let joined = entries.values().join(value);
        match entries {
            Entries::Values(values) if *values == joined => self.clone(),
            _ => self.with_entries(Entries::of_values(joined)),
        }
    }

    /// The type after one key of its map is set.
    pub(crate) fn with_field(&self, key: &str, value: Ty) -> Ty {
        let Some(fields) = self.fields() else { return self.with_map_value(&value) };
        if find_field(fields, key) == Some(&value) {
            return self.clone();
        }
        let others = fields.iter().filter(|field| field.0 != key).cloned();
        self.with_entries(Entries::of_fields(others.chain([(key.into(), value)]).collect()))
    }

    fn with_entries(&self, entries: Option<Entries>) -> Ty {
        let others = self.parts().map(|parts| parts.only(!Kinds::MAP)).unwrap_or_default();
        Ty::with_parts(self.kinds, Parts { entries, ..others })
    }

    /// How many levels of containers the type describes.
    fn nesting(&self) -> usize {
        let Some(parts) = self.parts() else { return 0 };
        let in_array = parts.items.as_ref().map_or(0, |items| 1 + items.nesting());
        let in_map = match &parts.entries {
            Some(Entries::Fields(fields)) => {
                1 + fields.iter().map(|(_, ty)| ty.nesting()).max().unwrap_or(0)
            }
            Some(Entries::Values(values)) => 1 + values.nesting(),
            None => 0,
        };
        in_array.max(in_map)
    }
}

impl Entries {
    fn of_values(values: Ty) -> Option<Entries> {
        as_content(values).map(Entries::Values)
    }

    fn of_fields(mut fields: Vec<(SmolStr, Ty)>) -> Option<Entries> {
        if fields.len() > MAX_FIELDS {
            return Entries::of_values(union_of_fields(&fields));
        }
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        let fields = fields.into_iter().map(|(key, ty)| (key, within_nesting_limit(ty)));
        Some(Entries::Fields(fields.collect()))
    }

    fn values(&self) -> Ty {
        match self {
            Entries::Fields(fields) => union_of_fields(fields),
            Entries::Values(values) => values.clone(),
        }
    }

    /// A key that only one side has reads as `()` on the other: `#{ a: 1 }` or `#{}` has
    /// `a: int | ()`.
    pub(super) fn join(&self, other: &Entries) -> Option<Entries> {
        let (Entries::Fields(ours), Entries::Fields(theirs)) = (self, other) else {
            return Entries::of_values(self.values().join(&other.values()));
        };
        let new_in_theirs = theirs.iter().filter(|(key, _)| find_field(ours, key).is_none());
        let joined = ours.iter().chain(new_in_theirs).map(|(key, _)| {
            let in_ours = find_field(ours, key).cloned().unwrap_or(Ty::UNIT);
            let in_theirs = find_field(theirs, key).cloned().unwrap_or(Ty::UNIT);
            (key.clone(), in_ours.join(&in_theirs))
        });
        Entries::of_fields(joined.collect())
    }
}

pub(super) fn join_items(first: &Ty, second: &Ty) -> Option<Ty> {
    as_content(first.join(second))
}

fn find_field<'a>(fields: &'a [(SmolStr, Ty)], key: &str) -> Option<&'a Ty> {
    fields.iter().find(|field| field.0 == key).map(|field| &field.1)
}

fn union_of_fields(fields: &[(SmolStr, Ty)]) -> Ty {
    fields.iter().fold(Ty::NEVER, |all, (_, ty)| all.join(ty))
}

/// The type as the part of a container; `None` if it says nothing.
fn as_content(ty: Ty) -> Option<Ty> {
    (!ty.is_unknown()).then(|| within_nesting_limit(ty))
}

fn within_nesting_limit(ty: Ty) -> Ty {
    if ty.nesting() < MAX_NESTING { ty } else { ty.without_contents() }
}
