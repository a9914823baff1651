//! `import`, and paths into modules.

use fcheck_syntax::{NodeId, NodeList};

use super::Inferrer;
use crate::finding::{Problem, Role};
use crate::infer::flow::{ImportTarget, Var, VarFlags};
use crate::meaning::Meaning;
use crate::modules::writes_importers_variables;
use crate::resolve::Namespace;
use crate::ty::Ty;

impl Inferrer<'_> {
    pub(super) fn import(&mut self, id: NodeId, path: NodeId, alias: Option<NodeId>) {
        let mut module = self.imported_module(path, alias);
        let Some(alias) = alias else { return };
        let can_be_hidden = VarFlags::MISSING | VarFlags::INHERITED;
        if self.var_at(id).is_some_and(|outer| !outer.flags.intersects(can_be_hidden)) {
            // Which of the two the engine then uses depends on what else is imported.
            module = self.fail(alias, Problem::ShadowedImport).into();
        }
        if let Some(slot) = self.resolution.slot(alias) {
            self.flow.declare(slot, Var::new(module, VarFlags::CONSTANT));
        }
    }

    fn imported_module(&mut self, path: NodeId, alias: Option<NodeId>) -> Meaning {
        match self.import_target(path, alias) {
            ImportTarget::Module(module) => {
                if writes_importers_variables(self.db, module.file) {
                    self.forget_all_variables();
                }
                Meaning::Module(module)
            }
            ImportTarget::NotFound(name) => match self.checker.host.named(name).import {
                Some(module) => Meaning::HostModule(module),
                None => self.fail(path, Problem::UnresolvedImport).into(),
            },
            ImportTarget::Unknown => Meaning::UNKNOWN,
        }
    }

    /// `module::NAME`, `global::NAME`
    pub(super) fn module_variable(&mut self, segments: NodeList) -> Ty {
        let [alias, .., name] = self.tree[segments] else { return Ty::UNKNOWN };
        if let Some(global) = self.var_at(name) {
            if global.is(VarFlags::MISSING) {
                return self.unresolved(name, Namespace::Global, Role::Value);
            }
            return global.read();
        }
        let member = self.path_member(segments, Namespace::Variable, &[]);
        if self.var_at(alias).is_some_and(|alias| alias.is(VarFlags::EXPORTS_UNKNOWN)) {
            return Ty::UNKNOWN;
        }
        member.ty().clone()
    }

    /// What the last segment of a path means in `namespace`. `args` are those of a call.
    pub(super) fn path_member(
        &mut self,
        segments: NodeList,
        namespace: Namespace,
        args: &[Ty],
    ) -> Meaning {
        let [root, rest @ ..] = &self.tree[segments] else { return Meaning::UNKNOWN };
        let mut meaning = match self.var_at(*root) {
            Some(alias) if !alias.is(VarFlags::MISSING) => alias.meaning.clone(),
            _ => return self.unresolved(*root, Namespace::Module, Role::Value).into(),
        };
        for (index, &segment) in rest.iter().enumerate() {
            let namespace = if index + 1 == rest.len() { namespace } else { Namespace::Module };
            self.reset_targets(segment);
            meaning = match meaning {
                Meaning::Module(module) => self.export_of(module, segment, namespace),
                Meaning::HostModule(module) => self.host_member(module, segment, namespace, args),
                _ => return Meaning::UNKNOWN,
            };
        }
        meaning
    }
}
