//! A top level whose declarations can be used in any order.
//!
//! Each declaration is inferred when it is first needed, and one that needs itself sees `?`. The
//! bodies of functions with a written result come last, when every type is complete.

use fcheck_syntax::{Node, NodeId, Tree};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Inferrer;
use super::functions::Body;
use crate::declarations::declarations;
use crate::finding::{Needed, Problem};
use crate::infer::flow::{ImportTarget, Var, VarFlags};
use crate::infer::instance::Context;
use crate::input::{Db, File};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{Name, Namespace, Slot};
use crate::ty::{Declared, Ty};

/// Up to this many unknown names are all looked up in an imported namespace, so that a file does
/// not depend on what else the namespace has.
const MAX_NAMES_LOOKED_UP: usize = 64;

#[derive(Default)]
pub(super) struct Hoisted<'db> {
    /// The statement that declares each slot, until it is inferred.
    pending: FxHashMap<Slot, NodeId>,
    /// The names that no `import` has given a meaning so far. Listed at the first one.
    unknown: Option<FxHashMap<&'db str, Slot>>,
    /// `Some` while the declarations are being inferred.
    bodies: Option<Vec<Body<'db>>>,
}

impl<'db> Inferrer<'db> {
    pub(super) fn hoisted_top_level(&mut self) -> Ty {
        let tree = self.tree;
        let resolution = self.resolution;
        let statements = tree.statements(tree.root());
        let bindings = |statement| match tree[tree.without_attributes(statement)] {
            Node::Let { binding, .. } => Some(tree.bindings(binding)).into_iter().flatten(),
            _ => None.into_iter().flatten(),
        };
        for &statement in statements {
            for binding in bindings(statement) {
                self.checker
                    .hoisted
                    .pending
                    .extend(resolution.slot(binding).map(|slot| (slot, statement)));
            }
        }
        for (binding, _) in prelude_conflicts(tree) {
            self.report(binding, Problem::RedeclaresPrelude);
        }
        self.checker.hoisted.bodies = Some(Vec::new());
        let is_use = |statement: &&NodeId| matches!(tree[**statement], Node::Use(_));
        for &statement in statements.iter().filter(is_use) {
            self.node(statement);
        }
        let declared = statements.iter().flat_map(|&statement| bindings(statement));
        for slot in declared.filter_map(|binding| resolution.slot(binding)) {
            self.force(slot);
        }
        for body in self.checker.hoisted.bodies.take().unwrap_or_default() {
            self.body(body);
        }
        for statement in statements {
            if !is_use(&statement) && bindings(*statement).next().is_none() {
                self.detached(|this| this.node(*statement));
            }
        }
        Ty::UNIT
    }

    /// Infers the declaration of a slot, if that is still to be done.
    pub(super) fn force(&mut self, slot: Slot) {
        if self.checker.hoisted.pending.is_empty() {
            return;
        }
        let Some(statement) = self.checker.hoisted.pending.remove(&slot) else { return };
        if let Node::Let { binding, .. } = self.tree[self.tree.without_attributes(statement)] {
            for slot in
                self.tree.bindings(binding).filter_map(|binding| self.resolution.slot(binding))
            {
                self.checker.hoisted.pending.remove(&slot);
            }
        }
        // Whatever needed it, it is inferred as it stands: at the top level.
        let result = std::mem::replace(&mut self.result, Ty::UNKNOWN);
        let was_muted = std::mem::take(&mut self.is_muted);
        let jumps = self.jumps.take();
        let context = self.context;
        self.context -= Context::SALVAGED;
        self.detached(|this| this.node(statement));
        self.result = result;
        self.is_muted = was_muted;
        self.jumps = jumps;
        self.context = context;
        self.mark_as_item(self.tree.without_attributes(statement));
    }

    /// Notes that a declaration is no local one. The compiler evaluates such a constant.
    pub(super) fn mark_as_item(&mut self, declaration: NodeId) {
        let Node::Let { binding, value, constant, .. } = self.tree[declaration] else { return };
        for slot in self.tree.bindings(binding).filter_map(|name| self.resolution.slot(name)) {
            let var = self.flow.get(slot);
            let ty = if constant && value.is_some() {
                var.ty().known_to_compiler()
            } else {
                var.ty().clone()
            };
            self.flow.redefine(slot, Var::new(ty, var.flags | VarFlags::ITEM));
        }
    }

    pub(super) fn check_body_later(&mut self, body: Body<'db>) {
        match &mut self.checker.hoisted.bodies {
            Some(bodies) => bodies.push(body),
            None => {
                self.body(body);
            }
        }
    }

    /// `include("path")`
    pub(super) fn include(&mut self, path: NodeId) -> Ty {
        match self.import_target(path, None) {
            ImportTarget::Module(module) => Declared::Namespace(module).into(),
            ImportTarget::NotFound(_) => self.fail(path, Problem::UnresolvedImport),
            ImportTarget::Unknown => Ty::UNKNOWN,
        }
    }

    /// `import namespace`: gives a meaning to each name that has none, if the namespace has it.
    pub(super) fn use_namespace(&mut self, namespace: NodeId) -> Ty {
        let ty = self.value(namespace);
        let Some(&Declared::Namespace(module)) = ty.declared() else {
            if !ty.is_unknown_or_never() {
                self.report(namespace, Problem::NotA { needed: Needed::Namespace, found: ty });
            }
            self.context |= Context::OPEN_SCOPE;
            return Ty::UNIT;
        };
        for name in exported_prelude_conflicts(self.db, module.file) {
            self.report(namespace, Problem::ImportsPreludeName(name.clone()));
        }
        let mut unknown =
            self.checker.hoisted.unknown.take().unwrap_or_else(|| self.unknown_names());
        for (text, slot) in self.candidates(&unknown, module.file) {
            let name = Name { namespace: Namespace::Variable, text: text.into() };
            if let Some(meaning) = self.look_up(module, name) {
                let flags = VarFlags::CONSTANT | VarFlags::ITEM;
                self.flow.redefine(slot, Var::new(meaning.clone(), flags));
                unknown.remove(text);
            }
        }
        self.checker.hoisted.unknown = Some(unknown);
        Ty::UNIT
    }

    fn unknown_names(&self) -> FxHashMap<&'db str, Slot> {
        let is_unknown = |&(name, slot): &(&Name, Slot)| {
            name.namespace == Namespace::Variable && self.flow.get(slot).is(VarFlags::MISSING)
        };
        let unknown = self.resolution.free_names().filter(is_unknown);
        unknown.map(|(name, slot)| (name.text.as_str(), slot)).collect()
    }

    /// The unknown names that are worth looking up in a module.
    fn candidates(
        &self,
        unknown: &FxHashMap<&'db str, Slot>,
        module: File,
    ) -> Vec<(&'db str, Slot)> {
        let entry = |(&name, &slot)| (name, slot);
        match (unknown.len() > MAX_NAMES_LOOKED_UP).then(|| declarations(self.db, module)) {
            Some(declared) if !declared.is_incomplete && declared.exports.len() < unknown.len() => {
                let exports = declared.exports.iter();
                exports.filter_map(|name| unknown.get_key_value(name.as_str())).map(entry).collect()
            }
            _ => unknown.iter().map(entry).collect(),
        }
    }
}

/// The names that a top level declares although the prelude has them, and whether each is exported.
/// To pass on the prelude's own, as `other.Name` or by taking a namespace apart, is no conflict.
fn prelude_conflicts(tree: &Tree) -> impl Iterator<Item = (NodeId, bool)> {
    let prelude = LanguageProfile::of(tree.language()).prelude;
    tree.statements(tree.root()).iter().filter_map(move |&statement| {
        let declaration = tree[tree.without_attributes(statement)];
        let Node::Let { mut binding, value, exported, .. } = declaration else { return None };
        if let Node::Annotated { target, .. } = tree[binding] {
            binding = target;
        }
        let name = tree.name(binding);
        let is_passed_on = match value.map(|value| tree[value]) {
            Some(Node::Field { name: field, .. }) => tree.name(field) == name,
            _ => false,
        };
        (prelude(name)?.is_reserved && !is_passed_on).then_some((binding, exported))
    })
}

#[salsa::tracked(returns(deref))]
fn exported_prelude_conflicts(db: &dyn Db, module: File) -> Vec<SmolStr> {
    let tree = parse(db, module.top_level(db));
    let exported = prelude_conflicts(tree).filter(|&(_, is_exported)| is_exported);
    exported.map(|(binding, _)| tree.name(binding).into()).collect()
}
