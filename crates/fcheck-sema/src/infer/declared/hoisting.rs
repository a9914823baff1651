//! A top level whose declarations can be used in any order.
//!
//! Each declaration is inferred when it is first needed, and one that needs itself sees `?`. The
//! bodies of functions with a written result come last, when every type is complete.

use fcheck_syntax::{Node, NodeId, Tree};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::functions::Body;
use crate::declarations::declarations;
use crate::finding::{Needed, Problem};
use crate::infer::{Context, Inferrer, Var, VarFlags};
use crate::input::{Db, File};
use crate::modules::{Lookup, member};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{Name, Namespace, Slot};
use crate::ty::{Detail, Ty};

#[derive(Default)]
pub(in crate::infer) struct Hoisted<'db> {
    /// The statement that declares each slot, until it is inferred.
    pending: FxHashMap<Slot, NodeId>,
    /// The names that no `import` has given a meaning so far. Listed at the first one.
    unknown: Option<FxHashMap<&'db str, Slot>>,
    /// `Some` while the declarations are being inferred.
    bodies: Option<Vec<Body<'db>>>,
}

impl<'db> Inferrer<'db> {
    pub(in crate::infer) fn hoisted_top_level(&mut self) -> Ty {
        let (tree, resolution) = (self.tree, self.resolution);
        let statements = tree.statements(tree.root());
        let bindings = |statement| match tree[tree.without_attributes(statement)] {
            Node::Let { binding, .. } => Some(tree.bindings(binding)).into_iter().flatten(),
            _ => None.into_iter().flatten(),
        };
        for &statement in statements {
            for binding in bindings(statement) {
                self.hoisted.pending.extend(resolution.slot(binding).map(|slot| (slot, statement)));
            }
        }
        for (binding, _) in prelude_conflicts(tree) {
            self.report(binding, Problem::RedeclaresPrelude);
        }
        self.hoisted.bodies = Some(Vec::new());
        let (uses, others): (Vec<NodeId>, Vec<NodeId>) =
            statements.iter().partition(|&&statement| matches!(tree[statement], Node::Use(_)));
        uses.into_iter().for_each(|statement| _ = self.node(statement));
        let (declarations, others): (Vec<NodeId>, Vec<NodeId>) =
            others.into_iter().partition(|&statement| bindings(statement).next().is_some());
        declarations
            .into_iter()
            .flat_map(bindings)
            .filter_map(|binding| resolution.slot(binding))
            .for_each(|slot| self.force(slot));
        for body in self.hoisted.bodies.take().unwrap_or_default() {
            self.body(body);
        }
        others.into_iter().for_each(|statement| _ = self.detached(|this| this.node(statement)));
        Ty::UNIT
    }

    /// Infers the declaration of a slot, if that is still to be done.
    pub(in crate::infer) fn force(&mut self, slot: Slot) {
        if self.hoisted.pending.is_empty() {
            return;
        }
        let Some(statement) = self.hoisted.pending.remove(&slot) else { return };
        if let Node::Let { binding, .. } = self.tree[self.tree.without_attributes(statement)] {
            for slot in
                self.tree.bindings(binding).filter_map(|binding| self.resolution.slot(binding))
            {
                self.hoisted.pending.remove(&slot);
            }
        }
        // Whatever needed it, it is inferred as it stands: at the top level.
        let outer = (
            std::mem::replace(&mut self.result, Ty::UNKNOWN),
            std::mem::take(&mut self.is_muted),
            self.jumps.take(),
            self.context,
        );
        self.context -= Context::SALVAGED;
        self.detached(|this| this.node(statement));
        (self.result, self.is_muted, self.jumps, self.context) = outer;
        self.mark_as_item(self.tree.without_attributes(statement));
    }

    /// Notes that a declaration is no local one. The compiler evaluates such a constant.
    pub(super) fn mark_as_item(&mut self, declaration: NodeId) {
        let Node::Let { binding, value, constant, .. } = self.tree[declaration] else { return };
        for slot in self.tree.bindings(binding).filter_map(|name| self.resolution.slot(name)) {
            let var = self.flow.get(slot);
            let ty = if constant && value.is_some() {
                var.ty.known_to_compiler()
            } else {
                var.ty.clone()
            };
            self.flow.redefine(slot, Var::new(ty, var.flags | VarFlags::ITEM));
        }
    }

    pub(super) fn check_body_later(&mut self, body: Body<'db>) {
        match &mut self.hoisted.bodies {
            Some(bodies) => bodies.push(body),
            None => _ = self.body(body),
        }
    }

    /// `import namespace`: gives a meaning to each name that has none, if the namespace has it.
    pub(in crate::infer) fn use_namespace(&mut self, namespace: NodeId) -> Ty {
        let ty = self.value(namespace);
        let Some(&Detail::Module(module)) = ty.detail() else {
            if !ty.is_moot() {
                self.report(namespace, Problem::NotA { needed: Needed::Namespace, found: ty });
            }
            self.context |= Context::OPEN_SCOPE;
            return Ty::UNIT;
        };
        for name in exported_prelude_conflicts(self.db, module.file) {
            self.report(namespace, Problem::ImportsPreludeName(name.clone()));
        }
        let mut unknown = self.hoisted.unknown.take().unwrap_or_else(|| self.unknown_names());
        for (text, slot) in self.candidates(&unknown, module.file) {
            let name = Name { namespace: Namespace::Variable, text: text.into() };
            if let Some(ty) = member(self.db, Lookup::new(self.db, module, name)) {
                self.flow.redefine(slot, Var::new(ty.clone(), VarFlags::CONSTANT | VarFlags::ITEM));
                unknown.remove(text);
            }
        }
        self.hoisted.unknown = Some(unknown);
        Ty::UNIT
    }

    fn unknown_names(&self) -> FxHashMap<&'db str, Slot> {
        let is_unknown = |&(name, slot): &(&Name, Slot)| {
            name.namespace == Namespace::Variable && self.flow.get(slot).is(VarFlags::MISSING)
        };
        let unknown = self.resolution.free_names().filter(is_unknown);
        unknown.map(|(name, slot)| (name.text.as_str(), slot)).collect()
    }

    /// The unknown names that are worth looking up in a module. A few are all looked up, so that
    /// this file does not depend on what else the module exports.
    fn candidates(
        &self,
        unknown: &FxHashMap<&'db str, Slot>,
        module: File,
    ) -> Vec<(&'db str, Slot)> {
        const FEW: usize = 64;
        let entry = |(&name, &slot)| (name, slot);
        match (unknown.len() > FEW).then(|| declarations(self.db, module)) {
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
        let Node::Let { mut binding, value, exported, .. } = tree[tree.without_attributes(statement)]
        else {
            return None;
        };
        if let Node::Annotated { target, .. } = tree[binding] {
            binding = target;
        }
        let name = tree.name(binding);
        let is_passed_on = value.is_some_and(
            |value| matches!(tree[value], Node::Field { name: field, .. } if tree.name(field) == name),
        );
        (prelude(name)?.is_reserved && !is_passed_on).then_some((binding, exported))
    })
}

#[salsa::tracked(returns(deref))]
fn exported_prelude_conflicts(db: &dyn Db, module: File) -> Vec<SmolStr> {
    let tree = parse(db, module.top_level(db));
    let exported = prelude_conflicts(tree).filter(|&(_, is_exported)| is_exported);
    exported.map(|(binding, _)| tree.name(binding).into()).collect()
}
