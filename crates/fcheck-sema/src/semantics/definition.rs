//! What a name can mean.

use fcheck_host::rust;
use smol_str::SmolStr;
use text_size::TextRange;

use super::{FunctionInFile, Kind, Location, NodeInFile, Semantics};
use crate::host::{FileOrigin, HostFunction, HostModule, HostVariable, Origin};
use crate::input::File;
use crate::library::Overload;
use crate::ty::Ty;

#[derive(Clone)]
pub enum Definition<'db> {
    /// The name in a declaration.
    Source(NodeInFile<'db>),
    /// What an import's path leads to.
    File(File),
    /// Its kind says whether it is a function, a method or a property.
    HostFunction(&'db str, Kind, &'db HostFunction),
    HostVariable(&'db str, &'db HostVariable),
    HostModule(&'db str, &'db HostModule),
    /// One overload in the standard library.
    Library(&'db str, Kind, &'static Overload),
    /// A name of the language's own, or a key that a map's type has.
    Implicit(SmolStr, Kind, Ty),
}

/// Which names a search is for.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    Named(&'a [&'a str]),
}

impl Wanted<'_> {
    pub(super) fn has(self, name: &str) -> bool {
        match self {
            Wanted::All => true,
            Wanted::Named(names) => names.contains(&name),
        }
    }
}

impl<'db> From<FunctionInFile<'db>> for Definition<'db> {
    fn from(function: FunctionInFile<'db>) -> Definition<'db> {
        Definition::Source(function.name())
    }
}

impl<'db> Definition<'db> {
    pub fn name(&self) -> &str {
        match self {
            Definition::Source(name) => name.name(),
            Definition::File(_) => "",
            Definition::HostFunction(name, ..)
            | Definition::HostVariable(name, _)
            | Definition::HostModule(name, _)
            | Definition::Library(name, ..) => name,
            Definition::Implicit(name, ..) => name,
        }
    }

    pub fn source(&self) -> Option<NodeInFile<'db>> {
        if let Definition::Source(name) = self { Some(*name) } else { None }
    }

    pub fn script_function(&self) -> Option<FunctionInFile<'db>> {
        self.source()?.named_function()
    }

    /// Where a definition file has it.
    pub fn origin(&self) -> Option<&'db FileOrigin> {
        match self.host_origin()? {
            Origin::File(origin) => Some(origin),
            Origin::Rust(_) => None,
        }
    }

    /// Where the host's Rust source registers it.
    pub fn registration(&self, sema: &Semantics<'db>) -> Option<&'db rust::Origin> {
        match *self.host_origin()? {
            Origin::File(_) => None,
            Origin::Rust(position) => sema.rust_host()?.origins.get(position),
        }
    }

    fn host_origin(&self) -> Option<&'db Origin> {
        match self {
            Definition::HostFunction(_, _, function) => function.origin.as_ref(),
            Definition::HostVariable(_, variable) => Some(&variable.origin),
            Definition::HostModule(_, module) => module.origin.as_ref(),
            _ => None,
        }
    }

    pub fn location(&self) -> Option<Location> {
        match self {
            Definition::Source(name) => Some(name.location()),
            Definition::File(file) => Some(Location { file: *file, range: TextRange::default() }),
            _ => self.origin().map(|origin| Location { file: origin.file, range: origin.name }),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Definition::Source(name) => name.declared_kind(),
            Definition::File(_) | Definition::HostModule(..) => Kind::Module,
            Definition::HostVariable(_, variable) if variable.is_constant => Kind::Constant,
            Definition::HostVariable(..) => Kind::Variable,
            Definition::HostFunction(_, kind, _)
            | Definition::Library(_, kind, _)
            | Definition::Implicit(_, kind, _) => *kind,
        }
    }

    /// How many arguments a call writes in its parentheses, where that chooses among overloads.
    pub fn arity(&self) -> Option<usize> {
        let params = match self {
            // The receiver of a script's function is `this`, and no parameter.
            Definition::Source(name) => return Some(name.function_syntax()?.params.len()),
            Definition::HostFunction(_, _, function) if !function.is_variadic => {
                function.params.len()
            }
            Definition::Library(_, _, overload) => overload.params.len(),
            _ => return None,
        };
        params.checked_sub(usize::from(self.kind() == Kind::Method))
    }

    /// Could a function of the host or of the library take this as its argument at `index`?
    pub fn takes(&self, index: usize, ty: &Ty) -> bool {
        match self {
            Definition::HostFunction(_, _, function) => function.takes(index, ty),
            Definition::Library(_, _, overload) => overload.takes(index, ty),
            _ => true,
        }
    }

    /// What it holds at first, or what calling it gives.
    pub(super) fn value_type(&self) -> Option<Ty> {
        match self {
            Definition::Source(name) => name.initial_type().cloned(),
            Definition::HostVariable(_, variable) => Some(variable.ty.clone()),
            Definition::HostFunction(_, _, function) => Some(function.result.clone()),
            Definition::Library(_, _, overload) => Some(overload.result.into()),
            Definition::Implicit(_, Kind::Property, ty) => Some(ty.clone()),
            Definition::Implicit(..) | Definition::File(_) | Definition::HostModule(..) => None,
        }
    }

    /// Are the uses of one also uses of the other?
    pub fn is_same(&self, other: &Definition<'db>) -> bool {
        match (self, other) {
            (Definition::Source(ours), Definition::Source(theirs)) => ours == theirs,
            // A map's keys belong to its type, and nothing ties two maps together.
            (Definition::Implicit(_, Kind::Property, _), _) => false,
            (Definition::Source(_), _) | (_, Definition::Source(_)) => false,
            _ => {
                self.name() == other.name()
                    && self.location() == other.location()
                    && self.host_origin() == other.host_origin()
            }
        }
    }
}
