//! Puts the items of all definition files and of the Rust source together.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use fcheck_host::rust::{Api, Subject};
use fcheck_host::{
    Definitions, Form, Item, ItemKind, ModuleName, Signature, read_definitions, stem_of,
};
use fcheck_syntax::Features;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::types::{OPTION, Types, sized_number};
use super::{
    FileOrigin, Host, HostFunction, HostModule, HostModuleId, HostVariable, Origin, Param,
};
use crate::input::{Db, File};
use crate::library::{self, Overload};
use crate::ty::{Kinds, Ty};

pub(super) fn build(
    db: &dyn Db,
    files: &[File],
    rust: Option<&Arc<Api>>,
    features: Features,
) -> Host {
    let files: Vec<DefinitionFile> =
        files.iter().map(|&file| DefinitionFile::read(db, file)).collect();
    let written = || files.iter().flat_map(|file| &file.definitions.items);
    let types = types_of(written().chain(rust.iter().flat_map(|api| &api.items)), features);
    let mut builder = Builder {
        host: Host { features, rust: rust.cloned(), ..Host::default() },
        second_names: second_names(written(), &types),
        types,
    };
    for name in &builder.types.described {
        builder.host.types.insert(name.clone(), Ty::host(name));
    }
    for file in &files {
        builder.add_file(file);
    }
    if let Some(api) = rust {
        builder.add_rust(api, written().filter_map(key_of).collect());
    }
    builder.host
}

pub(super) fn read_file(db: &dyn Db, file: File) -> Definitions {
    read_definitions(
        file.text(db),
        &file.path(db).file_name().unwrap_or_default().to_string_lossy(),
    )
}

struct DefinitionFile {
    file: File,
    /// Its name without the extensions.
    stem: SmolStr,
    definitions: Definitions,
}

impl DefinitionFile {
    fn read(db: &dyn Db, file: File) -> DefinitionFile {
        let name = file.path(db).file_name().unwrap_or_default().to_string_lossy();
        DefinitionFile { file, stem: stem_of(&name).into(), definitions: read_file(db, file) }
    }
}

/// A written definition replaces those from Rust that have the same key.
#[derive(PartialEq, Eq, Hash)]
struct Key<'a> {
    module: &'a [ModuleName],
    name: &'a str,
    /// A function's form, arity and receiver. A variable has none.
    function: Option<(Form, usize, Option<&'a str>)>,
}

fn key_of(item: &Item) -> Option<Key<'_>> {
    let function = match &item.kind {
        ItemKind::Function(Signature { form, params, .. }) => {
            let receiver = params.first().map(|(_, ty)| ty.trim_start_matches("&mut "));
            Some((*form, params.len(), receiver))
        }
        ItemKind::Variable { .. } => None,
        ItemKind::Module | ItemKind::Alias(_) => return None,
    };
    Some(Key { module: &item.module, name: &item.name, function })
}

/// Where an item comes from, and what that source knows beyond the item.
struct Source {
    origin: Origin,
    /// A variable that is not constant is in the `Scope` only.
    is_scope: bool,
}

fn signatures<'a>(items: impl Iterator<Item = &'a Item>) -> impl Iterator<Item = &'a Signature> {
    items.filter_map(|item| match &item.kind {
        ItemKind::Function(signature) => Some(signature),
        _ => None,
    })
}

fn types_of<'a>(items: impl Iterator<Item = &'a Item> + Clone, features: Features) -> Types<'a> {
    let mut types = Types { features, ..Types::default() };
    for item in items.clone() {
        if let ItemKind::Alias(target) = &item.kind {
            types.aliases.insert(&item.name, target);
            // A plugin module spells a type as its source does, without the path.
            let short = item.name.rsplit("::").next().filter(|_| !item.name.contains('<'));
            short.into_iter().for_each(|short| _ = types.aliases.entry(short).or_insert(target));
        }
    }
    let receivers = signatures(items).filter_map(|signature| signature.params.first());
    let described = receivers.filter_map(|(_, ty)| types.meaning(ty).host_type().cloned());
    types.described =
        described.filter(|name| sized_number(name).is_none() && name != OPTION).collect();
    types
}

/// A plugin module gives a type its Rust name, and `register_fn`, which names no parameters, its
/// display name. Where a host uses both, a type that nothing gives may be another's second name.
fn second_names<'a>(
    items: impl Iterator<Item = &'a Item> + Clone,
    types: &Types<'_>,
) -> FxHashSet<SmolStr> {
    let name_of = |written: &str| types.meaning(written).host_type().cloned();
    let methods = signatures(items.clone()).filter(|signature| signature.form != Form::Operator);
    let receivers = methods.filter_map(|signature| signature.params.first());
    let receivers =
        receivers.filter(|(_, ty)| name_of(ty).is_some_and(|name| types.described.contains(&name)));
    if receivers.map(|(name, _)| name == "_").collect::<FxHashSet<bool>>().len() < 2 {
        return FxHashSet::default();
    }
    let given = items.filter_map(|item| match &item.kind {
        ItemKind::Function(Signature { result: ty, .. }) | ItemKind::Variable { ty, .. } => {
            name_of(ty)
        }
        _ => None,
    });
    &types.described - &given.collect()
}

struct Builder<'a> {
    host: Host,
    types: Types<'a>,
    second_names: FxHashSet<SmolStr>,
}

impl Builder<'_> {
    fn add_file(&mut self, file: &DefinitionFile) {
        let definitions = &file.definitions;
        self.host.faults.insert(file.file, definitions.faults.clone());
        self.types.is_exact = false;
        for item in &definitions.items {
            let source = || Source {
                origin: Origin::File(FileOrigin {
                    file: file.file,
                    name: item.range,
                    doc: item.doc.trim().into(),
                }),
                is_scope: file.stem == "__scope__",
            };
            self.add(item, &item.module, source());
            if item.kind == ItemKind::Module && definitions.is_json {
                let module = self.module(&item.module);
                module.is_from_json = true;
                module.tells_global_functions = true;
            }
            // Without a header it may be meant as the static module or as a module of its own.
            if !definitions.has_header && !file.stem.starts_with("__") {
                let own = [ModuleName::Static(file.stem.clone())];
                self.add(item, &[&own[..], &item.module].concat(), source());
            }
        }
    }

    fn add_rust(&mut self, api: &Api, written: FxHashSet<Key<'_>>) {
        self.second_names.clear();
        self.types.is_exact = true;
        for (position, item) in api.items.iter().enumerate() {
            if key_of(item).is_some_and(|key| written.contains(&key)) {
                continue;
            }
            let is_scope = item.module.is_empty() && api.scope_variables.contains(&item.name);
            self.add(item, &item.module, Source { origin: Origin::Rust(position), is_scope });
            if item.kind == ItemKind::Module {
                let is_fully_known = api.is_fully_known(&Subject::Module(item.module.clone()));
                let module = self.module(&item.module);
                module.is_fully_known = is_fully_known;
                module.tells_global_functions |= is_fully_known;
            }
        }
        self.add_hooks(api);
    }

    /// One call whose arguments are not known leaves those of its hook unknown.
    fn add_hooks(&mut self, api: &Api) {
        for hook in &api.settings.hooks {
            let Some(written) = &hook.arguments else { continue };
            let key = (hook.name.clone(), written.len());
            let known =
                self.host.hooks.entry(key).or_insert_with(|| vec![Ty::NEVER; written.len()]);
            for (known, written) in known.iter_mut().zip(written) {
                *known = known.join(&self.types.meaning(written));
            }
        }
        for hook in api.settings.hooks.iter().filter(|hook| hook.arguments.is_none()) {
            self.host.hooks.retain(|(name, _), _| *name != hook.name);
        }
    }

    fn add(&mut self, item: &Item, path: &[ModuleName], Source { origin, is_scope }: Source) {
        match &item.kind {
            ItemKind::Alias(_) => {}
            ItemKind::Module => _ = self.module(path).origin.get_or_insert(origin),
            ItemKind::Variable { ty, is_constant } => {
                let ty = self.types.meaning(ty);
                let variable = HostVariable {
                    // The engine writes the type of the first value, and `()` only holds a place.
                    ty: if Kinds::UNIT.contains(ty.kinds()) { Ty::UNKNOWN } else { ty },
                    is_constant: *is_constant,
                    // The optimiser copies the scope's constants into functions.
                    is_in_scope_only: is_scope && !is_constant,
                    origin,
                };
                match self.module(path).variables.entry(item.name.clone()) {
                    // A host may give each kind of script another value under one name.
                    Entry::Occupied(mut known) => {
                        let known = known.get_mut();
                        known.ty = known.ty.join(&variable.ty);
                        known.is_constant &= variable.is_constant;
                        known.is_in_scope_only &= variable.is_in_scope_only;
                    }
                    Entry::Vacant(place) => _ = place.insert(variable),
                }
            }
            ItemKind::Function(signature) => self.add_function(&item.name, signature, origin, path),
        }
    }

    fn add_function(
        &mut self,
        name: &SmolStr,
        signature: &Signature,
        origin: Origin,
        path: &[ModuleName],
    ) {
        let params = signature
            .params
            .iter()
            .map(|(name, ty)| Param { name: name.clone(), ty: self.parameter(ty) });
        let mut function = HostFunction {
            params: params.collect(),
            is_variadic: signature.is_variadic,
            result: self.types.meaning(&signature.result),
            is_standard: false,
            origin: Some(origin),
        };
        if !path.is_empty() && signature.form == Form::Call {
            self.module(path).functions.entry(name.clone()).or_default().push(function.clone());
            // A `.d.rhai` file does not say which functions are global, but methods nearly always
            // are.
            let receiver = signature.params.first().map(|(_, ty)| self.types.meaning(ty));
            let is_method = receiver.is_some_and(|ty| ty.has_host_type() && !ty.is_unknown());
            if !signature.is_global.unwrap_or(is_method) {
                return;
            }
        }
        // Only definitions that the engine wrote repeat its library.
        function.is_standard = !self.types.is_exact && self.is_standard(name, signature, &function);
        let global = &mut self.host.global;
        let table = match signature.form {
            Form::Call => &mut global.functions,
            Form::Getter => &mut global.getters,
            Form::Setter => &mut global.setters,
            Form::Operator => &mut global.operators,
        };
        let overloads = table.entry(name.clone()).or_default();
        if overloads.last() != Some(&function) {
            overloads.push(function);
        }
    }

    fn parameter(&self, written: &str) -> Ty {
        let ty = self.types.of_parameter(written);
        if !ty.host_types().iter().any(|name| self.second_names.contains(name)) {
            return ty;
        }
        ty.host_type().map_or(Ty::UNKNOWN, |name| Ty::undescribed_host(name))
    }

    /// The engine's definitions repeat its standard library, for every number type of Rust.
    fn is_standard(&self, name: &str, signature: &Signature, function: &HostFunction) -> bool {
        let overloads = match signature.form {
            Form::Call => library::functions(name),
            Form::Getter => library::getters(name),
            Form::Setter => library::setters(name),
            Form::Operator => &[],
        };
        let is_other_number = |(_, ty): &(SmolStr, String)| {
            let is_number = |name: &SmolStr| sized_number(name).is_some() || name == "Decimal";
            ty.contains("Range<") && self.types.meaning(ty).is_unknown()
                || self.types.meaning(ty).host_type().is_some_and(is_number)
        };
        let is_hosts = |param: &Param| {
            param
                .ty
                .host_types()
                .iter()
                .any(|name| name != "Decimal" && sized_number(name).is_none())
        };
        let covers = |overload: &Overload| {
            overload.params.len() == function.params.len()
                && overload
                    .params
                    .iter()
                    .zip(&function.params)
                    .all(|(kinds, param)| kinds.contains(param.ty.kinds()))
                && (function.result.may_be(overload.result) || overload.result.is_empty())
        };
        let is_known = !overloads.is_empty() || signature.form == Form::Operator;
        let is_untyped = function.params.iter().all(|param| param.ty == Ty::UNKNOWN);
        match name {
            // An overload of these only makes the text that the engine then shows.
            "print" | "debug" if function.params.len() < 2 => true,
            _ if function.params.iter().any(is_hosts) => false,
            // The engine lists these without their types, or as the rule for unlike types.
            "to_int" | "to_float" if is_untyped && signature.result.is_empty() => true,
            "==" | "!=" | "<" | "<=" | ">" | ">=" if is_untyped => true,
            // It lists these between the two kinds of range too, where it has none.
            "==" | "!=" if function.params.iter().all(|param| param.ty.is_only(Kinds::RANGES)) => {
                true
            }
            "call" | "curry" if function.is_variadic => true,
            _ => {
                overloads.iter().any(covers)
                    || (is_known && signature.params.iter().any(is_other_number))
            }
        }
    }

    fn module(&mut self, path: &[ModuleName]) -> &mut HostModule {
        let Host { global, modules, importable, .. } = &mut self.host;
        let mut current: Option<HostModuleId> = None;
        for step in path {
            let fresh = HostModuleId::from_raw((modules.len() as u32).into());
            let (names, name) = match (step, current) {
                (ModuleName::Imported(path), _) => (&mut *importable, path),
                (ModuleName::Static(name), None) => (&mut global.modules, name),
                (ModuleName::Static(name), Some(outer)) => (&mut modules[outer].modules, name),
            };
            current = Some(*names.entry(name.clone()).or_insert(fresh));
            if current == Some(fresh) {
                modules.alloc(HostModule::default());
            }
        }
        current.map_or(global, |id| &mut modules[id])
    }
}
