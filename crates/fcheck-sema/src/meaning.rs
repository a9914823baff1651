//! What a name means. Only a value has a type: functions, modules and members are no values.

use std::sync::Arc;

use smol_str::SmolStr;

use crate::host::HostModuleId;
use crate::input::Module;
use crate::ty::{Kinds, Ty};

/// In how many structs of a file the type of one member's name is followed. Each block that names
/// the member is given them all.
const MAX_OWNERS: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Value(Ty),
    /// The script's functions of one name and parameter count, in the order that the engine tries.
    Functions(Arc<[Signature]>),
    Module(Module),
    HostModule(HostModuleId),
    /// The type of one member in each struct that has it, by the struct's name.
    Members(Arc<[(SmolStr, Ty)]>),
}

/// What callers know of a script function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) receiver: Option<Arc<Receiver>>,
    /// It is a typed method that an import brought into scope.
    pub(crate) is_imported: bool,
    pub(crate) result: Ty,
    /// What `this` is afterwards, if the function replaces it.
    pub(crate) this_after: Option<Ty>,
}

/// What a typed method is for: `int` in `fn int.twice() { this * 2 }`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Receiver {
    /// As `type_of` spells it.
    pub name: SmolStr,
    pub(crate) kinds: Kinds,
}

impl Receiver {
    pub(crate) fn named(name: &str) -> Receiver {
        let kinds = Kinds::of_type_name(name);
        Receiver { name: name.into(), kinds: if kinds.is_empty() { Kinds::FOREIGN } else { kinds } }
    }

    /// Could the method be called on a value of this type?
    pub(crate) fn accepts(&self, ty: &Ty) -> bool {
        if self.kinds == Kinds::FOREIGN && !ty.is_unknown() {
            return ty.host_types().contains(&self.name);
        }
        ty.may_be(self.kinds)
    }
}

impl Default for Meaning {
    fn default() -> Meaning {
        Meaning::Value(Ty::NEVER)
    }
}

impl From<Ty> for Meaning {
    fn from(ty: Ty) -> Meaning {
        Meaning::Value(ty)
    }
}

impl Meaning {
    pub(crate) const UNKNOWN: Meaning = Meaning::Value(Ty::UNKNOWN);

    /// `?` for what is no value.
    pub(crate) fn ty(&self) -> &Ty {
        static UNKNOWN: Ty = Ty::UNKNOWN;
        match self {
            Meaning::Value(ty) => ty,
            _ => &UNKNOWN,
        }
    }

    pub(crate) fn signatures(&self) -> &[Signature] {
        match self {
            Meaning::Functions(signatures) => signatures,
            _ => &[],
        }
    }

    /// What a name means after either of two paths.
    pub(crate) fn join(&self, other: &Meaning) -> Meaning {
        match (self, other) {
            (Meaning::Value(first), Meaning::Value(second)) => first.join(second).into(),
            _ if self == other || other.ty().is_never() => self.clone(),
            _ if self.ty().is_never() => other.clone(),
            _ => Meaning::UNKNOWN,
        }
    }

    fn members(&self) -> &[(SmolStr, Ty)] {
        match self {
            Meaning::Members(members) => members,
            _ => &[],
        }
    }

    /// The type that this member has in the struct `owner`.
    pub(crate) fn member_of(&self, owner: &str) -> Option<&Ty> {
        self.members().iter().find(|member| member.0 == owner).map(|member| &member.1)
    }

    /// Adds the type that this member has in one more struct; `None` if there is no room.
    pub(crate) fn with_member(&self, owner: &SmolStr, ty: Ty) -> Option<Meaning> {
        if self.members().len() >= MAX_OWNERS {
            return None;
        }
        // Two structs of one name cannot be told apart.
        let is_ambiguous = self.member_of(owner).is_some_and(|known| *known != ty);
        let ty = if is_ambiguous { Ty::UNKNOWN } else { ty };
        let others = self.members().iter().filter(|member| member.0 != *owner).cloned();
        Some(Meaning::Members(others.chain([(owner.clone(), ty)]).collect()))
    }
}
