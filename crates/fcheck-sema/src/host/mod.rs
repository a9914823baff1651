//! What a Rhai host adds to the standard library, as its definition files and its Rust source
//! describe it.

mod build;
mod lookup;
mod types;

use std::sync::Arc;

pub use fcheck_host::rust::{Api, CallStyle, Subject};
use fcheck_host::{Fault, Form};
use fcheck_syntax::{Dialect, Features};
use la_arena::{Arena, Idx};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::input::{Db, File, Settings};
use crate::library;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};
pub(crate) use lookup::HostLookup;

/// The symbols under which the operators hold `a[b]` and `a[b] = c`.
pub const INDEX_GETTER: &str = "[]";
pub const INDEX_SETTER: &str = "[]=";

pub type HostModuleId = Idx<HostModule>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Host {
    pub features: Features,
    /// What a script can name without a path or an import.
    pub global: HostModule,
    pub modules: Arena<HostModule>,
    /// The modules that the host's resolver gives for an import's path.
    pub importable: FxHashMap<SmolStr, HostModuleId>,
    /// The types that some definition describes.
    pub types: FxHashMap<SmolStr, Ty>,
    /// What is wrong in each definition file.
    pub faults: FxHashMap<File, Vec<Fault>>,
    /// What was read from its Rust source, if anything was.
    pub rust: Option<Arc<Api>>,
    /// The functions of a script that it calls, by name and arity, with what it passes to each.
    pub(crate) hooks: FxHashMap<(SmolStr, usize), Vec<Ty>>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct HostModule {
    pub origin: Option<Origin>,
    pub functions: Overloads,
    pub getters: Overloads,
    pub setters: Overloads,
    /// By symbol. An indexer's is `[]` or `[]=`.
    pub operators: Overloads,
    pub variables: FxHashMap<SmolStr, HostVariable>,
    pub modules: FxHashMap<SmolStr, HostModuleId>,
    /// The engine's JSON leaves variables out, so a module that it describes may have any.
    pub is_from_json: bool,
    /// It is known which of its functions can be called without its path.
    pub tells_global_functions: bool,
    /// The Rust source shows that it has no other members.
    pub is_fully_known: bool,
}

pub type Overloads = FxHashMap<SmolStr, Vec<HostFunction>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostFunction {
    /// The receiver of a method or a property comes first.
    pub params: Box<[Param]>,
    /// It takes any further arguments.
    pub is_variadic: bool,
    pub result: Ty,
    /// The standard library has it too, and knows more of it. It is kept for its documentation.
    pub is_standard: bool,
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param {
    /// `_` if the definition gives none.
    pub name: SmolStr,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostVariable {
    pub ty: Ty,
    pub is_constant: bool,
    /// It is certainly in the `Scope`, which a function that the script calls cannot see.
    pub is_in_scope_only: bool,
    pub origin: Origin,
}

/// Where something is defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(FileOrigin),
    /// The position of its item in what was read from Rust.
    Rust(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileOrigin {
    pub file: File,
    /// Its name. Empty, at the start, in the engine's JSON.
    pub name: TextRange,
    /// Its doc comment without the markers, as Markdown. It may be empty.
    pub doc: Box<str>,
}

/// Puts the definition files and the Rust source together. Blocks read it through [`HostLookup`].
#[salsa::tracked]
pub(crate) fn host(db: &dyn Db) -> Host {
    let settings = Settings::get(db);
    build::build(
        db,
        settings.definition_files(db),
        settings.rust_api(db).as_ref(),
        settings.features(db),
    )
}

/// `op apart(int, int) -> int;` makes `apart` an operator. Definitions give no precedence.
pub(crate) fn add_defined_operators(db: &dyn Db, dialect: &mut Dialect) {
    const PRECEDENCE_OF_PLUS: u8 = 150;
    for &file in Settings::get(db).definition_files(db) {
        for symbol in build::read_file(db, file).operators {
            // The engine writes a function whose name is reserved as an operator too.
            let is_function = !library::functions(&symbol).is_empty()
                || SpecialFunction::named(&symbol).is_some();
            if !is_function && !dialect.has_operator(&symbol) {
                _ = dialect.add_operator(&symbol, PRECEDENCE_OF_PLUS);
            }
        }
    }
}

impl HostModule {
    pub fn overloads(&self, form: Form) -> &Overloads {
        match form {
            Form::Call => &self.functions,
            Form::Getter => &self.getters,
            Form::Setter => &self.setters,
            Form::Operator => &self.operators,
        }
    }
}

impl Host {
    /// Does the Rust source show that the host has nothing more of this kind?
    pub fn is_fully_known(&self, subject: &Subject) -> bool {
        self.rust.as_ref().is_some_and(|api| api.is_fully_known(subject))
    }

    /// Does the Rust source call a script's function of this name?
    pub fn calls_hook(&self, name: &str) -> bool {
        self.rust.iter().flat_map(|api| &api.settings.hooks).any(|hook| hook.name == name)
    }

    /// What a type means, as a definition file would write it.
    pub fn type_named(&self, written: &str) -> Ty {
        let described = self.types.keys().cloned().collect();
        types::Types { features: self.features, described, ..Default::default() }.meaning(written)
    }

    /// `None` stands for what a script can name without a path.
    pub fn module(&self, id: Option<HostModuleId>) -> &HostModule {
        id.map_or(&self.global, |id| &self.modules[id])
    }

    /// Each part is as a definition file writes it.
    pub fn path_of(&self, id: HostModuleId) -> Vec<String> {
        if let Some((path, _)) = self.importable.iter().find(|entry| *entry.1 == id) {
            return vec![format!("\"{path}\"")];
        }
        let outers = self.modules.iter().map(|(outer, _)| Some(outer)).chain([None]);
        for outer in outers {
            if let Some((name, _)) = self.module(outer).modules.iter().find(|entry| *entry.1 == id)
            {
                let mut path = outer.map(|outer| self.path_of(outer)).unwrap_or_default();
                path.push(name.to_string());
                return path;
            }
        }
        Vec::new()
    }

    /// The module that an import of this path gives, where no file does.
    pub fn import(&self, path: &str) -> Option<HostModuleId> {
        self.importable.get(path).or_else(|| self.global.modules.get(path)).copied()
    }
}

/// The overloads of one name that the standard library does not have.
pub fn own<'a>(
    all: &'a Overloads,
    name: &str,
) -> impl Iterator<Item = &'a HostFunction> + Clone + use<'a> {
    all.get(name).into_iter().flatten().filter(|function| !function.is_standard)
}

/// The union of the results of the overloads that these arguments could pick, if there are any.
pub(crate) fn result_of(overloads: &[HostFunction], args: &[Ty]) -> Option<Ty> {
    let fitting =
        overloads.iter().filter(|function| !function.is_standard && function.accepts(args));
    fitting.map(|function| function.result.clone()).reduce(|all, result| all.join(&result))
}

impl HostFunction {
    pub fn param_types(&self) -> Vec<Ty> {
        self.params.iter().map(|param| param.ty.clone()).collect()
    }

    pub fn takes_count(&self, count: usize) -> bool {
        count == self.params.len() || (self.is_variadic && count > self.params.len())
    }

    /// Is it for exactly these two kinds of value?
    pub fn compares(&self, left: Kinds, right: Kinds) -> bool {
        !self.is_standard && self.params.iter().map(|param| param.ty.kinds()).eq([left, right])
    }

    pub fn accepts(&self, args: &[Ty]) -> bool {
        self.takes_count(args.len())
            && args.iter().zip(&self.params).all(|(arg, param)| arg.may_fit(&param.ty))
    }

    /// Could it take this as its argument at `index`?
    pub fn takes(&self, index: usize, ty: &Ty) -> bool {
        self.params.get(index).map_or(self.is_variadic, |param| ty.may_fit(&param.ty))
    }

    /// Could its first parameter take this value?
    pub fn takes_receiver(&self, receiver: &Ty) -> bool {
        self.params.first().is_some_and(|first| receiver.may_fit(&first.ty))
    }
}
