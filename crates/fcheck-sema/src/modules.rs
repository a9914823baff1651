//! What one file reads of another.

use fcheck_syntax::with_stack;

use crate::declarations::declarations;
use crate::infer::infer;
use crate::infer::infer_file;
use crate::input::{Db, File, Import, Module};
use crate::resolve::{Name, Namespace, Usage, free_names};
use crate::ty::{Kinds, Signature, Ty};

/// One use of a module's member. It is a tracked struct for the reason that an instance is.
#[salsa::tracked]
pub(crate) struct Lookup<'db> {
    #[returns(copy)]
    module: Module,
    name: Name,
}

/// What a module exports under one name. Blocks depend on this, not on the whole module.
#[salsa::tracked]
pub(crate) fn member<'db>(db: &'db dyn Db, lookup: Lookup<'db>) -> Option<Ty> {
    let (Module { file, has_types }, name) = (lookup.module(db), lookup.name(db));
    let declared = declarations(db, file);
    let found = match name.namespace {
        Namespace::Function { .. } => {
            let index =
                declared.overloads(name).find(|&index| declared.functions[index].is_exported());
            index.map(|index| {
                let result = if has_types {
                    infer_file(db, file).functions[index].signature.result.clone()
                } else {
                    Ty::UNKNOWN
                };
                Ty::functions([Signature { result, ..Signature::default() }].into())
            })
        }
        Namespace::Module => declared.submodules.contains(&name.text).then(|| {
            let inner = module_of_alias(file.imports(db), &name.text).flatten();
            inner.map_or(Ty::UNKNOWN, |inner| {
                Ty::module(Module { has_types: has_types && inner.has_types, ..inner })
            })
        }),
        Namespace::Variable | Namespace::Global if !declared.exports.contains(&name.text) => None,
        _ if !has_types => Some(Ty::UNKNOWN),
        _ => {
            let exports = &infer(db, infer_file(db, file).top_level).exports;
            let from_name = &exports[exports.partition_point(|export| export.0 < *name)..];
            let of_name = from_name.iter().take_while(|export| export.0 == *name);
            Some(of_name.fold(Ty::NEVER, |all, export| all.join(&export.1)))
        }
    };
    found.or(declared.is_incomplete.then_some(Ty::UNKNOWN))
}

/// What an alias stands for anywhere in a file: `None` if no import gives it, and `Some(None)` if
/// that is not one known module.
pub(crate) fn module_of_alias(imports: &[Import], alias: &str) -> Option<Option<Module>> {
    let mut targets = Import::aliased(imports, alias).iter().map(|import| import.target);
    let first = targets.next()?;
    Some(first.filter(|_| targets.all(|other| other == first)))
}

/// Importing a module makes its typed methods callable without a path.
#[salsa::tracked(returns(deref))]
pub(crate) fn typed_methods(db: &dyn Db, module: File) -> Vec<(Name, Kinds)> {
    let public = declarations(db, module).functions.iter().filter(|function| !function.is_private);
    public
        .filter_map(|function| Some((function.name.clone(), function.receiver_kinds()?)))
        .collect()
}

/// A module's top level runs in its importer's scope, and so do those of the modules that it imports.
#[salsa::tracked(returns(copy))]
pub(crate) fn writes_importers_variables(db: &dyn Db, module: File) -> bool {
    let writes_itself = |file: File| {
        let free = free_names(db, file.top_level(db));
        free.reaches_all || free.names.iter().any(|(_, usage)| usage.contains(Usage::REPLACED))
    };
    let mut imported = module.imports(db).iter().filter_map(|import| import.target);
    writes_itself(module)
        || imported.any(|Module { file, has_types }| match has_types {
            true => with_stack(|| writes_importers_variables(db, file)),
            false => writes_itself(file),
        })
}
