//! What a Rhai host adds to the standard library, as its definition files describe it.
//!
//! It is one input, and no query: it changes seldom, and nearly every block reads it.

use la_arena::{Arena, Idx};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::db::File;
use crate::ty::Ty;

pub(crate) type HostModuleId = Idx<HostModule>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Host {
    /// What a script can name without a path or an import.
    pub(crate) global: HostModule,
    pub(crate) modules: Arena<HostModule>,
    /// The modules that the host's resolver gives for an import's path.
    pub(crate) importable: FxHashMap<SmolStr, HostModuleId>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct HostModule {
    pub(crate) origin: Option<Origin>,
    pub(crate) functions: Overloads,
    pub(crate) getters: Overloads,
    pub(crate) setters: Overloads,
    /// By symbol. An indexer's is `[]` or `[]=`.
    pub(crate) operators: Overloads,
    pub(crate) variables: FxHashMap<SmolStr, HostVariable>,
    pub(crate) modules: FxHashMap<SmolStr, HostModuleId>,
}

pub(crate) type Overloads = FxHashMap<SmolStr, Vec<HostFunction>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HostFunction {
    /// The receiver of a method or a property comes first.
    pub(crate) params: Box<[Param]>,
    pub(crate) result: Ty,
    /// The standard library has it too, and knows more of it. It is kept for its documentation.
    pub(crate) is_standard: bool,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Param {
    /// `_` if the definition gives none.
    pub(crate) name: SmolStr,
    pub(crate) ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HostVariable {
    pub(crate) ty: Ty,
    pub(crate) is_constant: bool,
    pub(crate) origin: Origin,
}

/// Where something is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) file: File,
    /// Its name. Empty, at the start, in the engine's JSON.
    pub(crate) name: TextRange,
    /// Its doc comment without the markers, as Markdown. It may be empty.
    pub(crate) doc: Box<str>,
}

impl HostFunction {
    /// Could its first parameter take this value?
    pub(crate) fn takes_receiver(&self, receiver: &Ty) -> bool {
        self.params.first().is_some_and(|first| receiver.may_fit(&first.ty))
    }
}
