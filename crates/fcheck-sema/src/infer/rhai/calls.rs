//! Calls without a receiver. The engine tries the script's function, then the host's, then the
//! library's.

use fcheck_syntax::{Node, NodeId, NodeList};
use smallvec::SmallVec;

use super::Inferrer;
use crate::finding::{CallStyle, Problem};
use crate::infer::Target;
use crate::infer::flow::Mark;
use crate::infer::instance::Context;
use crate::meaning::{Meaning, Signature};
use crate::resolve::Namespace;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

pub(super) type Args = SmallVec<[Ty; 4]>;

/// A call of a name that is no path.
#[derive(Clone, Copy)]
pub(super) struct Call<'db> {
    /// The whole expression.
    pub(super) node: NodeId,
    pub(super) label: NodeId,
    pub(super) name: &'db str,
    pub(super) special: Option<SpecialFunction>,
    /// What stands in its parentheses.
    pub(super) args: &'db [NodeId],
}

impl<'db> Inferrer<'db> {
    pub(super) fn start_call(&mut self, node: NodeId, label: NodeId, args: NodeList) -> Call<'db> {
        let tree = self.tree;
        let name = tree.name(label);
        self.reset_targets(label);
        Call { node, label, name, special: SpecialFunction::named(name), args: &tree[args] }
    }

    pub(super) fn call(&mut self, id: NodeId) -> Ty {
        let Node::Call { callee, args, in_caller_scope } = self.tree[id] else {
            return Ty::UNKNOWN;
        };
        let call = self.start_call(id, callee, args);
        let start = self.flow.mark();
        let mut types: Args = (0..args.len())
            .map(|at| self.argument(callee, call.args[at], at, args.len()))
            .collect();
        if let Some(&first) = call.args.first()
            && !call.special.is_some_and(SpecialFunction::takes_pointer)
        {
            self.read_last(first, &mut types[0], start);
        }
        let ty = match self.tree[callee] {
            Node::Path(segments) => self.module_call(segments, call.args, &types),
            _ => self.named_call(call, types),
        };
        let is_eval = call.special == Some(SpecialFunction::Eval);
        if is_eval {
            self.context |= Context::OPEN_SCOPE;
        }
        if is_eval || in_caller_scope {
            self.effects += 1;
            self.forget_all_variables();
        }
        if ty.is_never() { self.diverge() } else { ty }
    }

    /// In `f(a, { a = "text"; 1 })` the engine reads `a` after the other arguments, which began at
    /// `start`.
    pub(super) fn read_last(&self, first: NodeId, ty: &mut Ty, start: Mark) {
        if self.tree.is_variable(first)
            && self.flow.was_written_since(start)
            && let Some(slot) = self.resolution.slot(first)
            && self.flow.ever_written_since(start).iter().any(|write| write.0 == slot)
        {
            *ty = self.flow.get(slot).read();
        }
    }

    fn named_call(&mut self, call: Call<'db>, types: Args) -> Ty {
        let of_script = self.script_call(call.label, call.name, call.args.len());
        if types.iter().any(Ty::is_never) {
            return Ty::NEVER;
        }
        if let Some(result) = of_script {
            self.effects += 1;
            return result;
        }
        match (call.special, &types[..]) {
            (Some(SpecialFunction::Call), [pointer, ..]) if pointer.may_be(Kinds::FN) => {
                self.effects += 1;
                return Ty::UNKNOWN;
            }
            (Some(SpecialFunction::Curry), [pointer, _, ..]) if pointer.may_be(Kinds::FN) => {
                self.effects += 1;
                return Kinds::FN.into();
            }
            (Some(SpecialFunction::Fn), [_]) => self.note_pointer(call.args[0]),
            _ => {}
        }
        if let Some(result) = self.host_call(call, &types) {
            self.lend_to_host(call.args, &types);
            return result;
        }
        let Some(mut library) = self.library_call(call, &types) else {
            self.lend_to_host(call.args, &types);
            return self.no_overload(call, types, CallStyle::Function);
        };
        // The engine passes a variable that comes first by reference, unless a closure holds it.
        if let Some(&first) = call.args.first()
            && self.tree.is_variable(first)
        {
            library.first_after = library.first_after.join(&types[0]);
            self.apply_to_receiver(first, &types[0], &library);
        }
        library.result
    }

    fn module_call(&mut self, segments: NodeList, args: &[NodeId], types: &[Ty]) -> Ty {
        self.effects += 1;
        let namespace = Namespace::Function { arity: args.len() as u32 };
        let function = self.path_member(segments, namespace, types);
        let result = plain_result(function.signatures());
        let root = self.var_at(self.tree[segments][0]);
        if result.is_none() || root.is_some_and(|it| matches!(it.meaning, Meaning::HostModule(_))) {
            self.lend_to_host(args, types);
        }
        result.unwrap_or(Ty::UNKNOWN)
    }

    /// The script's functions that a node names.
    pub(super) fn script_functions(&self, node: NodeId) -> &[Signature] {
        self.var_at(node).map_or(&[], |var| var.meaning.signatures())
    }

    /// The result of calling the script function that a node names, if there is one.
    pub(super) fn script_call(&mut self, node: NodeId, name: &str, arity: usize) -> Option<Ty> {
        let result = plain_result(self.script_functions(node))?;
        let target = || Target::Function { name: name.into(), arity: arity as u32, receiver: None };
        self.record_targets(node, || [target()]);
        Some(result)
    }

    /// A host's function may change the contents of a variable that is its first argument.
    fn lend_to_host(&mut self, args: &[NodeId], types: &[Ty]) {
        if let (Some(&first), Some(ty)) = (args.first(), types.first())
            && ty.has_contents()
            && self.tree.is_variable(first)
        {
            self.store(first, ty.without_contents());
        }
    }

    pub(super) fn no_overload(&mut self, call: Call<'db>, args: Args, style: CallStyle) -> Ty {
        self.effects += 1;
        self.fail(call.label, Problem::NoOverload { args: args.into_boxed_slice(), style })
    }
}

/// The result of the function that is not a typed method.
fn plain_result(signatures: &[Signature]) -> Option<Ty> {
    let plain = signatures.iter().find(|signature| signature.receiver.is_none())?;
    Some(plain.result.clone())
}
