//! What a block reads of other files, and what a top level gives them.

use fcheck_syntax::NodeId;

use super::{Checker, Inferrer, VarFlags};
use crate::finding::Problem;
use crate::infer::Target;
use crate::input::{Import, Module};
use crate::meaning::Meaning;
use crate::modules::{Lookup, member};
use crate::resolve::{Name, Namespace};
use crate::ty::{Declared, Kinds, Ty};

/// Where an import's path leads.
pub(in crate::infer) enum ImportTarget<'db> {
    Module(Module),
    /// No file has this path.
    NotFound(&'db str),
    /// The path is computed, leads out of the project, or is a fault that is reported already.
    Unknown,
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(in crate::infer) fn import_target(
        &mut self,
        path: NodeId,
        alias: Option<NodeId>,
    ) -> ImportTarget<'db> {
        let tree = self.tree;
        let ty = self.node(path);
        let may_be_text =
            ty.may_be(Kinds::STRING) || matches!(ty.declared(), Some(Declared::Slice { .. }));
        if !ty.is_never() && !may_be_text {
            self.report(path, Problem::NotAPath(ty));
            return ImportTarget::Unknown;
        }
        let Some(name) = tree.plain_string(path) else { return ImportTarget::Unknown };
        let alias = alias.map(|alias| tree.name(alias));
        let imports = Import::written(self.file.imports(self.db), alias, name);
        if imports.iter().any(|import| import.is_cyclic) {
            self.report(path, Problem::ImportCycle);
            return ImportTarget::Unknown;
        }
        if imports.iter().any(|import| import.is_elsewhere) {
            return ImportTarget::Unknown;
        }
        let module = imports.iter().find_map(|import| import.target);
        module.map_or(ImportTarget::NotFound(name), ImportTarget::Module)
    }

    /// What another file has under a name. Nothing else of that file's types is ever read.
    pub(in crate::infer) fn look_up(&mut self, module: Module, name: Name) -> Option<&'db Meaning> {
        let lookup = Lookup::new(self.db, module, name);
        self.lookups.push(lookup);
        member(self.db, lookup).as_ref()
    }

    /// What the name in a node means in a module. A name that the module lacks is reported.
    pub(in crate::infer) fn export_of(
        &mut self,
        module: Module,
        name: NodeId,
        namespace: Namespace,
    ) -> Meaning {
        let wanted = Name { namespace, text: self.tree.name(name).into() };
        let Some(found) = self.look_up(module, wanted) else {
            self.report(name, Problem::UnknownMember { module: module.file, namespace });
            return Meaning::UNKNOWN;
        };
        self.record_targets(name, || [Target::Export { module: module.file, namespace }]);
        found.clone()
    }

    /// The exported variables, as they are when the top level ends. If it may end early, only the
    /// constants are known.
    pub(in crate::infer) fn exported_variables(&self, may_exit: bool) -> Vec<(Name, Meaning)> {
        let ends_here = self.flow.is_reachable && self.returned.is_never() && !may_exit;
        let mut exports = Vec::new();
        for (name, slot) in self.resolution.exports() {
            let var = self.flow.get(*slot);
            let ty = if ends_here || var.is(VarFlags::CONSTANT) { var.read() } else { Ty::UNKNOWN };
            exports.push((Name { namespace: Namespace::Variable, text: name.clone() }, ty.into()));
        }
        exports
    }
}
