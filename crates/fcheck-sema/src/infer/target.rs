//! What inference took a name to mean.

use std::sync::Arc;

use fcheck_host::Form;
use smol_str::SmolStr;

use crate::host::HostModuleId;
use crate::input::File;
use crate::library::Overload;
use crate::meaning::Receiver;
use crate::resolve::Namespace;
use crate::ty::Ty;

/// A call on a union or on `?` has several. None holds a position, so an edit that only moves a
/// declaration changes no target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A function of this file. For `a in b` the name is `contains`.
    Function {
        name: SmolStr,
        arity: u32,
        receiver: Option<Arc<Receiver>>,
    },
    /// A typed method of a module that this file imports.
    ImportedMethod {
        arity: u32,
        receiver: Arc<Receiver>,
    },
    /// `lib::name`, or `lib.name` where a namespace is a value.
    Export {
        module: File,
        namespace: Namespace,
    },
    /// One overload, by its index. Without a module, it is a global one.
    HostFunction {
        module: Option<HostModuleId>,
        form: Form,
        overload: usize,
    },
    /// A constant or a module within a module of the host.
    HostMember {
        module: HostModuleId,
        namespace: Namespace,
    },
    Library(&'static Overload),
    /// `pointer.call()` or `pointer.curry()`
    PointerMethod,
    /// A key that the map is known to have, with the type of its value.
    MapKey(Ty),
    /// A member of a value of this declared type, or of the type itself.
    Member(Ty),
    /// `.name`, as a case of this type.
    Case(Ty),
}
