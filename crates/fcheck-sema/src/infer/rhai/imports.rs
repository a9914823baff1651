//! `import`, `export`, and paths into modules.

use fcheck_syntax::{NodeId, NodeList};

use crate::declarations::exports_of;
use crate::finding::{Problem, Role};
use crate::infer::{Inferrer, Var, VarFlags};
use crate::input::Import;
use crate::modules::{Lookup, member, writes_importers_variables};
use crate::resolve::{Name, Namespace};
use crate::ty::{Declared, Detail, Kinds, Ty};

impl Inferrer<'_> {
    pub(in crate::infer) fn import(
        &mut self,
        id: NodeId,
        path: NodeId,
        alias: Option<NodeId>,
    ) -> Ty {
        self.effects += 1;
        let mut module = self.imported_module(path, alias);
        let Some(alias) = alias else { return Ty::UNIT };
        let outer = self.resolution.slot(id).map(|slot| self.flow.get(slot).flags);
        if outer.is_some_and(|flags| !flags.intersects(VarFlags::MISSING | VarFlags::INHERITED)) {
            // Which of the two the engine then uses depends on what else is imported.
            module = self.fail(alias, Problem::ShadowedImport);
        }
        if let Some(slot) = self.resolution.slot(alias) {
            self.flow.declare(slot, Var::new(module, VarFlags::CONSTANT));
        }
        Ty::UNIT
    }

    pub(in crate::infer) fn imported_module(&mut self, path: NodeId, alias: Option<NodeId>) -> Ty {
        let ty = self.node(path);
        if !ty.is_never()
            && !ty.may_be(Kinds::STRING)
            && !matches!(ty.declared(), Some(Declared::Slice { .. }))
        {
            return self.fail(path, Problem::NotAPath(ty));
        }
        let Some(name) = self.tree.plain_string(path) else { return Ty::UNKNOWN };
        let alias = alias.map(|alias| self.tree.name(alias));
        let mut imports = Import::written(self.file.imports(self.db), alias, name).iter();
        if imports.clone().any(|import| import.is_cyclic) {
            return self.fail(path, Problem::ImportCycle);
        }
        if imports.clone().any(|import| import.is_elsewhere) {
            return Ty::UNKNOWN;
        }
        let Some(module) = imports.find_map(|import| import.target) else {
            let of_host = self.host.import(name).filter(|_| self.profile.has_host);
            return of_host
                .map_or_else(|| self.fail(path, Problem::UnresolvedImport), Ty::host_module);
        };
        if !self.profile.hoists_top_level && writes_importers_variables(self.db, module.file) {
            self.forget_all_variables();
        }
        Ty::module(module)
    }

    /// `module::NAME`, `global::NAME`
    pub(in crate::infer) fn module_variable(&mut self, segments: NodeList) -> Ty {
        let name = self.tree[segments][segments.len() - 1];
        match self.resolution.slot(name).map(|slot| self.flow.get(slot)) {
            Some(global) if global.is(VarFlags::MISSING) => {
                self.unresolved(name, Namespace::Global, Role::Value)
            }
            Some(global) => global.read(),
            None => {
                let ty = self.member(segments, Namespace::Variable, &[]);
                let alias = self.resolution.slot(self.tree[segments][0]);
                let is_distrusted =
                    alias.is_some_and(|slot| self.flow.get(slot).is(VarFlags::DISTRUSTED));
                if is_distrusted { Ty::UNKNOWN } else { ty }
            }
        }
    }

    /// What the last segment of a path means in `namespace`. `args` are those of a call.
    pub(in crate::infer) fn member(
        &mut self,
        segments: NodeList,
        namespace: Namespace,
        args: &[Ty],
    ) -> Ty {
        let tree = self.tree;
        let [root, rest @ ..] = &tree[segments] else { return Ty::UNKNOWN };
        let mut ty = match self.resolution.slot(*root).map(|slot| self.flow.get(slot)) {
            Some(alias) if !alias.is(VarFlags::MISSING) => alias.ty.clone(),
            _ => return self.unresolved(*root, Namespace::Module, Role::Value),
        };
        for (index, &segment) in rest.iter().enumerate() {
            let namespace = if index + 1 == rest.len() { namespace } else { Namespace::Module };
            let module = match ty.detail() {
                Some(&Detail::Module(module)) => module,
                Some(&Detail::HostModule(module)) => {
                    ty = self.host_member(module, segment, namespace, args);
                    continue;
                }
                _ => return Ty::UNKNOWN,
            };
            let name = Name { namespace, text: tree.name(segment).into() };
            ty = match member(self.db, Lookup::new(self.db, module, name)) {
                Some(found) => found.clone(),
                None => {
                    return self
                        .fail(segment, Problem::UnknownMember { module: module.file, namespace });
                }
            };
        }
        ty
    }

    /// The exported variables as they are when the top level ends, and the members of its structs.
    /// They are sorted by name.
    pub(in crate::infer) fn exports(&self) -> Vec<(Name, Ty)> {
        if !self.tree.is_top_level() {
            return Vec::new();
        }
        let may_exit = self.resolution.free_names().any(|(name, _)| name.text == "exit");
        let ends_here = self.flow.is_reachable && self.returned.is_never() && !may_exit;
        let export = |(name, variable): (NodeId, NodeId)| {
            let var = self.flow.get(self.resolution.slot(variable)?);
            let ty = if ends_here || var.is(VarFlags::CONSTANT) { var.read() } else { Ty::UNKNOWN };
            Some((Name { namespace: Namespace::Variable, text: self.tree.name(name).into() }, ty))
        };
        let members =
            self.resolution.free_names().filter(|(name, _)| name.namespace == Namespace::Member);
        let members = members.map(|(name, slot)| (name.clone(), self.flow.get(slot).ty.clone()));
        let mut exports: Vec<_> = exports_of(self.tree).filter_map(export).chain(members).collect();
        exports.sort_by(|a, b| a.0.cmp(&b.0));
        exports
    }
}
