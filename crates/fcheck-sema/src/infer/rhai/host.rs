//! The functions, operators, modules and syntax that the host adds.

use fcheck_host::Form;
use fcheck_syntax::{Features, Node, NodeId, NodeList};

use super::Inferrer;
use super::calls::{Args, Call};
use crate::finding::Problem;
use crate::host::{self, HostModuleId};
use crate::infer::Target;
use crate::infer::flow::VarFlags;
use crate::library;
use crate::meaning::{Meaning, Signature};
use crate::resolve::Namespace;
use crate::ty::{Kinds, Ty};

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

impl<'db> Inferrer<'db> {
    /// The result of the host's functions that fit, and of the library's that fit as well.
    pub(super) fn host_call(&mut self, call: Call<'db>, args: &[Ty]) -> Option<Ty> {
        let has_decimals = self.checker.host.traits.features.contains(Features::DECIMAL);
        let result = match self.host_overloads(call.label, None, Form::Call, args) {
            Some(result) => result,
            None if has_decimals && DECIMAL_FUNCTIONS.contains(&call.name) => Ty::UNKNOWN,
            None => return None,
        };
        self.effects += 1;
        let standard = self.library_call(call, args);
        self.checker.unit_call = None;
        Some(standard.map_or(result.clone(), |standard| result.join(&standard.result)))
    }

    /// Notes the functions of the host and of the library that fit, and calls none.
    pub(super) fn record_native_functions(&mut self, call: Call<'db>, args: &[Ty]) {
        self.host_overloads(call.label, None, Form::Call, args);
        let kinds: Vec<Kinds> = args.iter().map(Ty::kinds).collect();
        let standard = library::functions(call.name).iter().filter(|it| it.accepts(&kinds));
        self.record_targets(call.label, || standard.map(Target::Library));
    }

    /// The union of the results of the overloads that the name in `label` means for these
    /// arguments, if there are any.
    fn host_overloads(
        &mut self,
        label: NodeId,
        module: Option<HostModuleId>,
        form: Form,
        args: &[Ty],
    ) -> Option<Ty> {
        let overloads = self.checker.host.named(self.tree.name(label)).overloads(module, form);
        if overloads.is_empty() {
            return None;
        }
        self.record_targets(label, || {
            let all = overloads.iter().enumerate();
            let fitting = all.filter(|(_, function)| function.accepts(args));
            fitting.map(move |(overload, _)| Target::HostFunction { module, form, overload })
        });
        host::result_of(overloads, args)
    }

    /// An argument of the call of `label`. `position` and `count` include a method's receiver. In
    /// `on_reply(|reply| ..)` the host's definition may say what `reply` is.
    pub(super) fn argument(
        &mut self,
        label: NodeId,
        arg: NodeId,
        position: usize,
        count: usize,
    ) -> Ty {
        if self.checker.host.traits.has_typed_callbacks
            && matches!(self.tree[arg], Node::Closure { .. })
        {
            self.checker.callback =
                self.callback_params(label, position, count).map(|it| (arg, it));
        }
        self.value(arg)
    }

    /// `None` unless each function that the call may mean passes the same types.
    fn callback_params(&self, label: NodeId, position: usize, count: usize) -> Option<&'db [Ty]> {
        if matches!(self.tree[label], Node::Path(_)) || !self.script_functions(label).is_empty() {
            return None;
        }
        let name = self.tree.name(label);
        let overloads = self.checker.host.overloads(Form::Call, name).iter();
        let mut callbacks = overloads
            .filter(|it| it.takes_count(count))
            .map(|it| it.params.get(position)?.ty.callable());
        let first = callbacks.next()??;
        let is_only_meaning =
            library::functions(name).is_empty() && callbacks.all(|other| other == Some(first));
        is_only_meaning.then_some(&first.params)
    }

    /// `never` if the host has no such operator.
    pub(super) fn host_operator(&mut self, symbol: &str, operands: &[Ty]) -> Ty {
        let result = host::result_of(self.checker.host.overloads(Form::Operator, symbol), operands);
        self.effects += u32::from(result.is_some());
        result.unwrap_or(Ty::NEVER)
    }

    /// What reading a property gives, or `()` if it can be set; `never` if the host lacks it.
    pub(super) fn host_property(&mut self, name: NodeId, receiver: Ty, written: Option<&Ty>) -> Ty {
        let (form, indexer) = match written {
            Some(_) => (Form::Setter, host::INDEX_SETTER),
            None => (Form::Getter, host::INDEX_GETTER),
        };
        let mut args = Args::from_elem(receiver, 1);
        args.extend(written.cloned());
        if let Some(result) = self.host_overloads(name, None, form, &args) {
            self.effects += 1;
            return result;
        }
        // Where there is no property, the engine tries `receiver["name"]`.
        args.insert(1, Kinds::STRING.into());
        self.host_operator(indexer, &args)
    }

    /// What a segment of a path means in a module of the host.
    pub(super) fn host_member(
        &mut self,
        id: HostModuleId,
        segment: NodeId,
        namespace: Namespace,
        args: &[Ty],
    ) -> Meaning {
        let namesakes = self.checker.host.named(self.tree.name(segment));
        let found = match namespace {
            Namespace::Function { .. } => {
                let result = self.host_overloads(segment, Some(id), Form::Call, args);
                let signature = result.map(|result| Signature { result, ..Signature::default() });
                signature.map(|signature| Meaning::Functions([signature].into()))
            }
            Namespace::Module => namesakes.module_in(id).map(Meaning::HostModule),
            _ => namesakes.variable_in(id).map(|ty| ty.clone().into()),
        };
        let Some(found) = found else {
            let problem = Problem::UnknownHostMember { module: id, namespace, args: args.into() };
            return self.fail(segment, problem).into();
        };
        if !matches!(namespace, Namespace::Function { .. }) {
            self.record_targets(segment, || [Target::HostMember { module: id, namespace }]);
        }
        found
    }

    /// The configuration vouches for the operator, so it needs no definition.
    pub(super) fn custom_operator(&mut self, name: NodeId, lhs: NodeId, rhs: NodeId) -> Ty {
        let operands = [self.value(lhs), self.value(rhs)];
        self.effects += 1;
        self.reset_targets(name);
        let result = self
            .script_call(name, self.tree.name(name), operands.len())
            .or_else(|| self.host_overloads(name, None, Form::Operator, &operands))
            .or_else(|| self.host_overloads(name, None, Form::Call, &operands));
        result.filter(|result| !result.is_never()).unwrap_or(Ty::UNKNOWN)
    }

    /// The host runs each part any number of times, in any order.
    pub(super) fn custom_syntax(&mut self, id: NodeId, parts: NodeList) -> Ty {
        self.effects += 1;
        for slot in self.resolution.slots_within(self.tree, id) {
            // The slot's usage would tell more, but depends on where the blocks are cut.
            if !self.flow.get(slot).flags.intersects(VarFlags::STABLE | VarFlags::CONSTANT) {
                self.forget_variable(slot);
            }
        }
        for &part in &self.tree[parts] {
            self.perhaps(|this| this.node(part));
        }
        Ty::UNKNOWN
    }
}
