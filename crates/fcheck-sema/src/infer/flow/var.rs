//! What a name means at one point of a block.

use crate::meaning::Meaning;
use crate::ty::{Kinds, Ty};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::infer) struct Var {
    pub(in crate::infer) meaning: Meaning,
    /// What a closure may put into it at any time.
    pub(in crate::infer) shared: Kinds,
    pub(in crate::infer) flags: VarFlags,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(in crate::infer) struct VarFlags: u8 {
        /// Nothing in scope has the name.
        const MISSING = 1;
        const CONSTANT = 1 << 1;
        /// Nothing replaces it, though its contents may change.
        const STABLE = 1 << 2;
        /// A closure holds it, and may change its contents at any time.
        const CAPTURED = 1 << 3;
        /// An alias that a function gets from its caller. Importing it again hides it.
        const INHERITED = 1 << 4;
        /// It holds a copy of what a function was given.
        const PARAMETER = 1 << 5;
        /// A hoisted top level or a type declares it, and no function or block.
        const ITEM = 1 << 6;
        /// Set on `cfg` in `if cfg::LIMIT != () { cfg::LIMIT - 1 }` while `LIMIT` is `()`.
        /// The branch cannot run, so `cfg`'s variables read as `?` there and raise no error.
        const EXPORTS_UNKNOWN = 1 << 7;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::infer) enum Mutability {
    Variable,
    Constant,
}

impl Mutability {
    /// For the `constant` field of a declaration's node.
    pub(in crate::infer) fn of(constant: bool) -> Mutability {
        if constant { Mutability::Constant } else { Mutability::Variable }
    }

    pub(in crate::infer) fn flags(self) -> VarFlags {
        match self {
            Mutability::Variable => VarFlags::empty(),
            Mutability::Constant => VarFlags::CONSTANT,
        }
    }
}

impl Var {
    pub(in crate::infer) const MISSING: Var =
        Var { meaning: Meaning::UNKNOWN, shared: Kinds::NEVER, flags: VarFlags::MISSING };

    pub(in crate::infer) fn new(meaning: impl Into<Meaning>, flags: VarFlags) -> Var {
        Var { meaning: meaning.into(), shared: Kinds::NEVER, flags }
    }

    pub(in crate::infer) fn is(&self, flag: VarFlags) -> bool {
        self.flags.contains(flag)
    }

    pub(in crate::infer) fn ty(&self) -> &Ty {
        self.meaning.ty()
    }

    /// The type of a use of the variable.
    pub(in crate::infer) fn read(&self) -> Ty {
        if self.is(VarFlags::CAPTURED) {
            let kinds = self.ty().kinds() | self.shared;
            return if kinds.is_empty() { Ty::UNKNOWN } else { kinds.into() };
        }
        // In `let a = 1; if a == () { a.x }` the test rules out every type that `a` has.
        // The code is dead, and nothing there is a fault.
        if self.ty().is_never() { Ty::UNKNOWN } else { self.ty().clone() }
    }

    pub(in crate::infer) fn with(&self, ty: Ty) -> Var {
        Var { meaning: ty.into(), shared: self.shared, flags: self.flags }
    }

    /// After a test has shown that it holds one of these kinds.
    pub(in crate::infer) fn narrowed(&self, kinds: Kinds) -> Var {
        let mut var = self.with(self.ty().narrowed(kinds));
        // A closure may write again after the test, but not in code that the test makes dead.
        if var.ty().is_never() && Ty::from(self.shared).narrowed(kinds).is_never() {
            var.shared = Kinds::NEVER;
        }
        var
    }

    pub(super) fn join(&self, other: &Var) -> Var {
        // A path that is not dead speaks for both.
        let on_one_path_only = (self.flags ^ other.flags) & VarFlags::EXPORTS_UNKNOWN;
        Var {
            meaning: self.meaning.join(&other.meaning),
            shared: self.shared | other.shared,
            flags: (self.flags | other.flags) - on_one_path_only,
        }
    }
}
