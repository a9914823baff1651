//! The functions, operators, modules and syntax that the host adds.

use fcheck_syntax::{Features, NodeId, NodeList};

use crate::finding::Problem;
use crate::host::{self, HostModuleId};
use crate::infer::{Inferrer, VarFlags};
use crate::resolve::Namespace;
use crate::ty::{Kinds, Signature, Ty};

/// What the `decimal` feature adds. A decimal's type is `?`.
const DECIMAL_FUNCTIONS: [&str; 7] = [
    "parse_decimal",
    "to_decimal",
    "round",
    "round_up",
    "round_down",
    "round_half_up",
    "round_half_down",
];

impl Inferrer<'_> {
    /// The result of the host's functions that fit, and of the library's that fit as well.
    pub(super) fn host_call(&mut self, id: NodeId, name: &str, args: &[Ty]) -> Option<Ty> {
        let result = match host::result_of(&self.host.global.functions, name, args) {
            Some(result) => result,
            None if self.host.features.contains(Features::DECIMAL)
                && DECIMAL_FUNCTIONS.contains(&name) =>
            {
                Ty::UNKNOWN
            }
            None => return None,
        };
        self.effects += 1;
        let standard = self.library_call(id, name, args);
        self.unit_call = None;
        Some(standard.map_or(result.clone(), |standard| result.join(&standard.result)))
    }

    /// `never` if the host has no such operator.
    pub(super) fn host_operator(&mut self, symbol: &str, operands: &[Ty]) -> Ty {
        let result = host::result_of(&self.host.global.operators, symbol, operands);
        self.effects += u32::from(result.is_some());
        result.unwrap_or(Ty::NEVER)
    }

    /// What reading a property gives, or `()` if it can be set; `never` if the host lacks it.
    pub(super) fn host_property(&mut self, name: &str, receiver: &Ty, written: Option<&Ty>) -> Ty {
        let global = &self.host.global;
        let (receiver, key) = (receiver.clone(), Ty::from(Kinds::STRING));
        // The engine tries an indexer where there is no property.
        let result = match written.cloned() {
            Some(value) => {
                host::result_of(&global.setters, name, &[receiver.clone(), value.clone()])
                    .or_else(|| host::result_of(&global.operators, "[]=", &[receiver, key, value]))
            }
            None => host::result_of(&global.getters, name, std::slice::from_ref(&receiver))
                .or_else(|| host::result_of(&global.operators, "[]", &[receiver, key])),
        };
        self.effects += u32::from(result.is_some());
        result.unwrap_or(Ty::NEVER)
    }

    /// What a segment of a path means in a module of the host.
    pub(in crate::infer) fn host_member(
        &mut self,
        id: HostModuleId,
        segment: NodeId,
        namespace: Namespace,
        args: &[Ty],
    ) -> Ty {
        let (module, name) = (&self.host.modules[id], self.tree.name(segment));
        let found = match namespace {
            Namespace::Module => module.modules.get(name).map(|&inner| Ty::host_module(inner)),
            Namespace::Function { .. } => host::result_of(&module.functions, name, args)
                .map(|result| Ty::functions([Signature { result, ..Signature::default() }].into())),
            _ => module
                .variables
                .get(name)
                .map(|variable| variable.ty.clone())
                .or(module.is_from_json.then_some(Ty::UNKNOWN)),
        };
        found.unwrap_or_else(|| {
            self.fail(
                segment,
                Problem::UnknownHostMember { module: id, namespace, args: args.into() },
            )
        })
    }

    /// The configuration vouches for the operator, so it needs no definition.
    pub(in crate::infer) fn custom_operator(
        &mut self,
        name: NodeId,
        lhs: NodeId,
        rhs: NodeId,
    ) -> Ty {
        let operands = [self.value(lhs), self.value(rhs)];
        let (global, symbol) = (&self.host.global, self.tree.name(name));
        self.effects += 1;
        self.script_result(name)
            .or_else(|| host::result_of(&global.operators, symbol, &operands))
            .or_else(|| host::result_of(&global.functions, symbol, &operands))
            .filter(|result| !result.is_never())
            .unwrap_or(Ty::UNKNOWN)
    }

    /// The host runs each part any number of times, in any order.
    pub(in crate::infer) fn custom_syntax(&mut self, id: NodeId, parts: NodeList) -> Ty {
        let (tree, resolution) = (self.tree, self.resolution);
        self.effects += 1;
        for slot in resolution.slots_within(tree, id) {
            // The slot's usage would tell more, but depends on where the blocks are cut.
            if !self.flow.get(slot).flags.intersects(VarFlags::STABLE | VarFlags::CONSTANT) {
                self.forget_variable(slot);
            }
        }
        for &part in &tree[parts] {
            self.perhaps(|this| this.node(part));
        }
        Ty::UNKNOWN
    }
}
