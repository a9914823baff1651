//! What inference reads of another file.

use std::sync::Arc;

use fcheck_syntax::with_stack;

use crate::declarations::declarations;
use crate::infer::{infer, infer_file};
use crate::input::{Db, File, Import, Module};
use crate::meaning::{Meaning, Receiver, Signature};
use crate::resolve::{Name, Namespace, Usage, free_names};
use crate::ty::Ty;

/// The key of [`member`]: `lib::f` is the module `lib` and the name `f`.
/// Tracked, because salsa drops an interned key that goes unused for a few revisions.
#[salsa::tracked(debug)]
pub(crate) struct Lookup<'db> {
    #[returns(copy)]
    pub(crate) module: Module,
    pub(crate) name: Name,
}

/// What a module exports under one name. Blocks depend on this, not on the whole module.
#[salsa::tracked]
pub(crate) fn member<'db>(db: &'db dyn Db, lookup: Lookup<'db>) -> Option<Meaning> {
    find_member(db, lookup.module(db), lookup.name(db))
}

pub(crate) fn find_member(db: &dyn Db, module: Module, name: &Name) -> Option<Meaning> {
    let declared = declarations(db, module.file);
    let found = match name.namespace {
        Namespace::Function { .. } => exported_function(db, module, name),
        Namespace::Module => {
            declared.submodules.contains(&name.text).then(|| submodule(db, module, &name.text))
        }
        Namespace::Variable | Namespace::Global if !declared.exports.contains(&name.text) => None,
        _ if !module.has_types => Some(Meaning::UNKNOWN),
        Namespace::Variable | Namespace::Global | Namespace::Member => {
            let exports = &infer(db, infer_file(db, module.file).top_level).exports;
            let from_name = &exports[exports.partition_point(|export| export.0 < *name)..];
            let of_name = from_name.iter().take_while(|export| export.0 == *name);
            Some(of_name.fold(Meaning::default(), |all, export| all.join(&export.1)))
        }
    };
    found.or(declared.is_incomplete.then_some(Meaning::UNKNOWN))
}

fn exported_function(db: &dyn Db, module: Module, name: &Name) -> Option<Meaning> {
    let declared = declarations(db, module.file);
    let index = declared.overloads(name).find(|&index| declared.functions[index].is_exported())?;
    let result = if module.has_types {
        infer_file(db, module.file).functions[index].signature.result.clone()
    } else {
        Ty::UNKNOWN
    };
    Some(Meaning::Functions([Signature { result, ..Signature::default() }].into()))
}

/// The `inner` of `lib::inner::f()`.
fn submodule(db: &dyn Db, outer: Module, alias: &str) -> Meaning {
    match alias_target(outer.file.imports(db), alias) {
        AliasTarget::Module(inner) => {
            Meaning::Module(Module { has_types: outer.has_types && inner.has_types, ..inner })
        }
        AliasTarget::NotImported | AliasTarget::Unknown => Meaning::UNKNOWN,
    }
}

/// What an alias stands for anywhere in a file.
pub(crate) enum AliasTarget {
    NotImported,
    /// Its imports lead to no file, or to several.
    Unknown,
    Module(Module),
}

pub(crate) fn alias_target(imports: &[Import], alias: &str) -> AliasTarget {
    let [first, others @ ..] = Import::aliased(imports, alias) else {
        return AliasTarget::NotImported;
    };
    match first.target {
        Some(module) if others.iter().all(|other| other.target == first.target) => {
            AliasTarget::Module(module)
        }
        _ => AliasTarget::Unknown,
    }
}

/// What importing a Rhai module does to a script, beside giving it names to look up.
#[derive(PartialEq)]
pub(crate) struct ModuleEffects {
    typed_methods: Vec<(Name, Arc<Receiver>)>,
    writes_importers_variables: bool,
}

impl ModuleEffects {
    pub(crate) fn of(db: &dyn Db, module: File) -> ModuleEffects {
        ModuleEffects {
            typed_methods: typed_methods(db, module).to_vec(),
            writes_importers_variables: writes_importers_variables(db, module),
        }
    }
}

/// Importing a module makes its typed methods callable without a path.
#[salsa::tracked(returns(deref))]
pub(crate) fn typed_methods(db: &dyn Db, module: File) -> Vec<(Name, Arc<Receiver>)> {
    let methods = declarations(db, module).functions.iter().filter(|it| it.is_public_method());
    methods.filter_map(|method| Some((method.name.clone(), method.receiver.clone()?))).collect()
}

/// A module's top level runs in its importer's scope, and so do those of the modules that it
/// imports.
#[salsa::tracked(returns(copy))]
pub(crate) fn writes_importers_variables(db: &dyn Db, module: File) -> bool {
    let writes_itself = |file: File| {
        let free = free_names(db, file.top_level(db));
        free.reaches_all || free.names.iter().any(|(_, usage)| usage.contains(Usage::REPLACED))
    };
    let writes = |inner: Module| {
        if inner.has_types {
            with_stack(|| writes_importers_variables(db, inner.file))
        } else {
            writes_itself(inner.file)
        }
    };
    writes_itself(module) || module.imports(db).iter().filter_map(|it| it.target).any(writes)
}
