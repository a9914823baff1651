//! The host as inference reads it: one name at a time. So a changed signature infers again only the
//! blocks that use its name, and a definition that only moves infers none.

use fcheck_host::Form;
use fcheck_host::rust::Subject;
use fcheck_syntax::Features;
use smol_str::SmolStr;

use super::{HostFunction, HostModule, HostModuleId, host};
use crate::input::Db;
use crate::ty::{Kinds, Ty};

/// What every block may depend on. It seldom changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HostTraits {
    pub(crate) features: Features,
    /// Every function and method of the host is known.
    pub(crate) has_known_functions: bool,
    /// Some operator takes two values of standard types, so it may replace a built-in one.
    pub(crate) overloads_standard_operators: bool,
    /// Some function says what it passes to a callback.
    pub(crate) has_typed_callbacks: bool,
    has_definitions: bool,
}

/// All that the host has under one name. `None` stands for the global namespace.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Namesakes {
    /// Without their origins.
    functions: Vec<(Option<HostModuleId>, Form, Vec<HostFunction>)>,
    variables: Vec<(HostModuleId, Ty)>,
    modules: Vec<(HostModuleId, HostModuleId)>,
    /// What an import of this path gives.
    pub(crate) import: Option<HostModuleId>,
}

#[derive(Clone, Copy)]
pub(crate) struct HostLookup<'db> {
    db: &'db dyn Db,
    pub(crate) traits: HostTraits,
}

/// Never dropped: a key that salsa made anew would make its readers run again.
#[salsa::interned(revisions = usize::MAX)]
struct HostName<'db> {
    text: SmolStr,
}

#[salsa::tracked(returns(copy))]
fn traits(db: &dyn Db) -> HostTraits {
    let host = host(db);
    let global = &host.global;
    let is_standard = |function: &HostFunction| {
        !function.is_standard && function.params.iter().all(|it| !it.ty.may_be(Kinds::FOREIGN))
    };
    let modules = || host.modules.values().chain([global]);
    let mut params =
        modules().flat_map(|it| it.functions.values().flatten()).flat_map(|it| &it.params);
    HostTraits {
        features: host.features,
        has_known_functions: host.is_fully_known(&Subject::Functions),
        overloads_standard_operators: global.operators.values().flatten().any(is_standard),
        has_typed_callbacks: params.any(|param| param.ty.callable().is_some()),
        has_definitions: *global != HostModule::default() || !host.modules.is_empty(),
    }
}

#[salsa::tracked]
fn namesakes<'db>(db: &'db dyn Db, name: HostName<'db>) -> Namesakes {
    let host = host(db);
    let name = name.text(db).as_str();
    let mut found = Namesakes { import: host.import(name), ..Namesakes::default() };
    for id in host.modules.iter().map(|(id, _)| Some(id)).chain([None]) {
        let module = host.module(id);
        for form in [Form::Call, Form::Getter, Form::Setter, Form::Operator] {
            if let Some(overloads) = module.overloads(form).get(name) {
                let placeless = |it: &HostFunction| HostFunction { origin: None, ..it.clone() };
                found.functions.push((id, form, overloads.iter().map(placeless).collect()));
            }
        }
        if let Some(id) = id {
            found.variables.extend(module.variables.get(name).map(|it| (id, it.ty.clone())));
            found.modules.extend(module.modules.get(name).map(|&inner| (id, inner)));
            if module.is_from_json && !module.variables.contains_key(name) {
                found.variables.push((id, Ty::UNKNOWN));
            }
        }
    }
    found
}

impl<'db> HostLookup<'db> {
    pub(crate) fn new(db: &'db dyn Db) -> HostLookup<'db> {
        HostLookup { db, traits: traits(db) }
    }

    pub(crate) fn named(self, name: &str) -> &'db Namesakes {
        static NOTHING: Namesakes = Namesakes {
            functions: Vec::new(),
            variables: Vec::new(),
            modules: Vec::new(),
            import: None,
        };
        if !self.traits.has_definitions {
            return &NOTHING;
        }
        namesakes(self.db, HostName::new(self.db, SmolStr::from(name)))
    }

    /// The global overloads of a name.
    pub(crate) fn overloads(self, form: Form, name: &str) -> &'db [HostFunction] {
        self.named(name).overloads(None, form)
    }
}

impl Namesakes {
    pub(crate) fn overloads(&self, module: Option<HostModuleId>, form: Form) -> &[HostFunction] {
        let found = self.functions.iter().find(|it| it.0 == module && it.1 == form);
        found.map_or(&[], |(_, _, overloads)| overloads)
    }

    pub(crate) fn variable_in(&self, module: HostModuleId) -> Option<&Ty> {
        self.variables.iter().find(|it| it.0 == module).map(|(_, ty)| ty)
    }

    pub(crate) fn module_in(&self, outer: HostModuleId) -> Option<HostModuleId> {
        self.modules.iter().find(|it| it.0 == outer).map(|&(_, inner)| inner)
    }
}
