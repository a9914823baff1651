//! What the interpreter notes as it runs. The order of facts means nothing.

use smol_str::SmolStr;

use super::index::Place;
use super::reading::{CallStyle, Reason};
use super::ty::Type;
use super::vocabulary::Stake;
use crate::Package;

/// A Rhai module that the host builds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ModuleId {
    /// The global namespace. All engines count as one.
    Engine,
    Made(u32),
    /// Whatever is stored in this field of this struct, anywhere.
    Field {
        owner: SmolStr,
        field: SmolStr,
    },
}

pub(crate) enum Fact {
    /// Some code creates an engine.
    Engine,
    Member {
        module: ModuleId,
        member: Member,
    },
    Link {
        outer: ModuleId,
        inner: ModuleId,
        link: Link,
        place: Place,
    },
    /// The module may hold more than its members. For the engine, `stake` says of what.
    Gap {
        module: ModuleId,
        stake: Stake,
        reason: Reason,
        place: Place,
    },
    /// The module holds the functions of a script.
    FromScript {
        module: ModuleId,
        place: Place,
    },
    Package(ModuleId, &'static Package),
    TypeName {
        ty: Type,
        name: SmolStr,
    },
    Iterable(Type),
    Hook {
        name: SmolStr,
        arguments: Option<Vec<Type>>,
    },
    /// A call of a script's function, with the scope that it gets if that is known.
    Call {
        style: CallStyle,
        scope: Option<u32>,
    },
    /// A script runs and leaves its variables in this scope.
    Run {
        scope: Option<u32>,
    },
    Setting(Setting),
}

impl Fact {
    /// The module whose contents it is about.
    pub(crate) fn module(&self) -> Option<&ModuleId> {
        match self {
            Fact::Member { module, .. }
            | Fact::Link { outer: module, .. }
            | Fact::Gap { module, .. }
            | Fact::FromScript { module, .. }
            | Fact::Package(module, _) => Some(module),
            _ => None,
        }
    }

    pub(crate) fn slows_operators(&self) -> bool {
        matches!(self, Fact::Setting(Setting::SlowOperators))
    }
}

pub(crate) struct Member {
    /// As the engine has it: `get$hp` for a getter.
    pub(crate) name: SmolStr,
    pub(crate) kind: MemberKind,
    pub(crate) place: Place,
    pub(crate) doc: SmolStr,
}

pub(crate) enum MemberKind {
    Function { signature: Signature, reach: Reach },
    Variable { ty: Type, storage: Storage },
}

#[derive(Clone, Default)]
pub(crate) struct Signature {
    /// `None` if it may take any arguments.
    pub(crate) params: Option<Vec<(SmolStr, Type)>>,
    pub(crate) result: Type,
}

/// How a script calls a function of a static module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    ByPath,
    Global,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    ScopeVariable,
    ScopeConstant,
    /// A module's constant.
    Constant,
    /// `on_var` gives it.
    Resolved,
}

/// How one module becomes part of another.
#[derive(Clone)]
pub(crate) enum Link {
    /// Its members and its sub-modules become the other's.
    Merge,
    /// So do the members of its sub-modules.
    Flatten,
    /// Its members become global, and its sub-modules are dropped.
    Global,
    Child(SmolStr),
    /// It is a child whose name is computed.
    Unnamed,
    /// A resolver gives it for this path.
    Import(SmolStr),
}

pub(crate) enum Setting {
    Operator { symbol: SmolStr, precedence: u8 },
    Syntax(Vec<SmolStr>),
    RawSyntax(SmolStr),
    ResolverFolder(SmolStr),
    MaxExprDepths([u32; 2]),
    SlowOperators,
    InlinesConstants,
    JoinsScripts,
    FreedWord(SmolStr),
}
