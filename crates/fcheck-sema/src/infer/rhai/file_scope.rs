//! What the names that no block declares mean in a script: its functions, its imports and
//! constants, and what the host provides.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::constants::top_level_variables;
use crate::declarations::{Body, Declarations, FunctionDeclaration, declarations};
use crate::host::{Host, HostModuleId, host};
use crate::infer::FunctionInference;
use crate::infer::flow::{Mutability, Var, VarFlags};
use crate::input::{Db, File, Import};
use crate::meaning::{Meaning, Receiver, Signature};
use crate::modules::{AliasTarget, alias_target, typed_methods};
use crate::resolve::{FreeNames, Name, Namespace, free_names};
use crate::special::{GLOBAL, THIS};
use crate::ty::{Kinds, Ty};

/// Of the typed methods of one name for a host's types, this many are told apart.
const MAX_IMPORTED_RECEIVERS: usize = 32;

const ALIAS_OF_CALLER: VarFlags = VarFlags::CONSTANT.union(VarFlags::INHERITED);

pub(super) struct FileScope<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) file: File,
    pub(super) declarations: &'db Declarations,
    /// What is known of each function so far.
    pub(super) functions: Vec<FunctionInference<'db>>,
    host: &'db Host,
    imports: &'db [Import],
    imported_methods: FxHashMap<&'db Name, Vec<&'db Arc<Receiver>>>,
}

impl<'db> FileScope<'db> {
    pub(super) fn new(db: &'db dyn Db, file: File) -> FileScope<'db> {
        let imports = file.imports(db);
        let declarations = declarations(db, file);
        let functions = declarations.functions.iter().map(|function| FunctionInference {
            body: None,
            signature: Signature { receiver: function.receiver.clone(), ..Signature::default() },
        });
        FileScope {
            db,
            file,
            declarations,
            functions: functions.collect(),
            host: host(db),
            imports,
            imported_methods: imported_methods(db, file),
        }
    }

    /// The meanings of the free names of a function's body.
    pub(super) fn meanings_in(
        &self,
        function: &FunctionDeclaration,
        free: &FreeNames,
    ) -> Box<[Var]> {
        let mut declared = vec![None; free.names.len()];
        let passed = self.passed_by_host(function);
        for (position, param) in function.params.iter().enumerate() {
            if let Some((index, _)) = free.variable(param) {
                let ty = passed.map_or(Ty::UNKNOWN, |types| types[position].clone());
                declared[index] = Some(Var::new(ty, VarFlags::PARAMETER));
            }
        }
        if let Some((index, _)) = free.variable(THIS) {
            declared[index] = Some(Var::new(self.type_of_this(function), VarFlags::empty()));
        }
        let names = free.names.iter().zip(declared);
        names
            .map(|((name, _), var)| var.unwrap_or_else(|| self.meaning_in_function(name)))
            .collect()
    }

    /// What the host passes to a hook, if no script may pass anything else.
    fn passed_by_host(&self, function: &FunctionDeclaration) -> Option<&'db [Ty]> {
        let types = self.host.hooks.get(&(function.name.text.clone(), function.arity()))?;
        let bodies = self.declarations.functions.iter().filter_map(|other| match other.body {
            Body::Block { block, .. } => Some(block),
            Body::Empty | Body::Broken => None,
        });
        let mut names = bodies
            .chain([self.file.top_level(self.db)])
            .flat_map(|block| &free_names(self.db, block).names);
        let is_named = names.any(|(name, _)| name.text == function.name.text);
        (!is_named && function.receiver.is_none() && !self.file.is_imported(self.db))
            .then_some(types)
    }

    fn type_of_this(&self, function: &FunctionDeclaration) -> Ty {
        let Some(receiver) = &function.receiver else { return Ty::UNKNOWN };
        self.host.types.get(&receiver.name).cloned().unwrap_or(receiver.kinds.into())
    }

    fn meaning_in_function(&self, name: &Name) -> Var {
        match name.namespace {
            // A function sees the imports of whoever calls it.
            Namespace::Module => match alias_target(self.imports, &name.text) {
                AliasTarget::Module(module) => Var::new(Meaning::Module(module), ALIAS_OF_CALLER),
                AliasTarget::Unknown => {
                    let module = self.imported_from_host(&name.text).map(Meaning::HostModule);
                    Var::new(module.unwrap_or(Meaning::UNKNOWN), ALIAS_OF_CALLER)
                }
                AliasTarget::NotImported => self.meaning(name),
            },
            Namespace::Variable => {
                let var = self.meaning(name);
                // If the host calls the function, a top-level variable hides all else of its name.
                let is_hidden = !var.is(VarFlags::MISSING)
                    && top_level_variables(self.db, self.file).contains_key(&name.text);
                if is_hidden { Var::MISSING } else { var }
            }
            _ => self.meaning(name),
        }
    }

    /// The host's module that every import of an alias gives.
    fn imported_from_host(&self, alias: &str) -> Option<HostModuleId> {
        let mut modules = Import::aliased(self.imports, alias).iter().map(|import| {
            // A file of that name hides the host's module.
            if import.target.is_some() {
                return None;
            }
            self.host.import(import.site.path.as_deref()?)
        });
        let first = modules.next()??;
        modules.all(|other| other == Some(first)).then_some(first)
    }

    /// What a name means at the top level.
    pub(super) fn meaning(&self, name: &Name) -> Var {
        let found = match name.namespace {
            Namespace::Variable => self.variable(&name.text),
            Namespace::Module => {
                let module = self.host.global.modules.get(&name.text);
                module.map(|&module| Var::new(Meaning::HostModule(module), ALIAS_OF_CALLER))
            }
            Namespace::Global => {
                self.constant(&name.text).map(|ty| Var::new(ty, VarFlags::CONSTANT))
            }
            Namespace::Function { .. } => {
                self.signatures(name).map(|it| Var::new(Meaning::Functions(it), VarFlags::CONSTANT))
            }
            Namespace::Member => None,
        };
        found.unwrap_or(Var::MISSING)
    }

    fn variable(&self, name: &str) -> Option<Var> {
        if let Some(variable) = self.host.global.variables.get(name) {
            let flags = Mutability::of(variable.is_constant).flags();
            return Some(Var::new(variable.ty.clone(), flags));
        }
        // `list.map(double)`: a function's name is a pointer to it.
        self.declarations.named(name).next()?;
        Some(Var::new(Ty::from(Kinds::FN), VarFlags::CONSTANT))
    }

    /// The type of `global::name`.
    fn constant(&self, name: &str) -> Option<Ty> {
        if let Some(&kinds) = top_level_variables(self.db, self.file).get(name) {
            return kinds.map(Ty::from);
        }
        // A host may register a module under that name.
        let module = &self.host.modules[*self.host.global.modules.get(GLOBAL)?];
        Some(module.variables.get(name)?.ty.clone())
    }

    fn signatures(&self, name: &Name) -> Option<Arc<[Signature]>> {
        let own = self.declarations.overloads(name);
        let mut signatures: SmallVec<[Signature; 2]> =
            own.map(|index| self.functions[index].signature.clone()).collect();
        for &receiver in self.imported_methods.get(name).into_iter().flatten() {
            // The import may be out of scope at the call, so nothing is certain of the result.
            let method = Signature {
                receiver: Some(receiver.clone()),
                is_imported: true,
                result: Ty::UNKNOWN,
                this_after: Some(Ty::UNKNOWN),
            };
            let typed = signatures.partition_point(|signature| signature.receiver.is_some());
            signatures.insert(typed, method);
        }
        (!signatures.is_empty()).then(|| signatures[..].into())
    }
}

/// What each typed method of the imported modules can be called on.
fn imported_methods(db: &dyn Db, file: File) -> FxHashMap<&Name, Vec<&Arc<Receiver>>> {
    let mut methods = FxHashMap::<_, Vec<&Arc<Receiver>>>::default();
    let mut seen = FxHashSet::default();
    for module in file.imported(db).filter(|&module| seen.insert(module)) {
        for (name, receiver) in typed_methods(db, module) {
            let known = methods.entry(name).or_default();
            let has_room = known.len() < MAX_IMPORTED_RECEIVERS
                || known.iter().all(|other| other.kinds != receiver.kinds);
            if has_room && !known.contains(&receiver) {
                known.push(receiver);
            }
        }
    }
    methods
}
