//! Calls of functions: the script's, a module's, and the standard library's.

use fcheck_syntax::{Node, NodeId, NodeList};
use smallvec::SmallVec;

use crate::finding::Problem;
use crate::infer::flow::lints::UnitCall;
use crate::infer::flow::state::Mark;
use crate::infer::{Context, Inferrer};
use crate::library::{self, Effects, Overload};
use crate::resolve::Namespace;
use crate::ty::{Detail, Kinds, Signature, Ty};

pub(in crate::infer) type Args = SmallVec<[Ty; 4]>;

/// What the library overloads that fit a call have in common.
pub(in crate::infer) struct LibraryCall {
    pub(in crate::infer) result: Ty,
    /// What some of them do.
    pub(in crate::infer) effects: Effects,
    pub(in crate::infer) all_mutate: bool,
    /// What the first argument holds afterwards.
    pub(in crate::infer) first_after: Ty,
}

impl Inferrer<'_> {
    pub(in crate::infer) fn call(
        &mut self,
        id: NodeId,
        callee: NodeId,
        args: NodeList,
        in_caller_scope: bool,
    ) -> Ty {
        let tree = self.tree;
        let start = self.flow.mark();
        let mut types: Args = tree[args].iter().map(|&arg| self.value(arg)).collect();
        if let Some(&first) = tree[args].first()
            && !matches!(tree.name(callee), "call" | "curry")
        {
            self.read_last(first, &mut types[0], start);
        }
        let ty = match tree[callee] {
            Node::Path(segments) => self.module_call(segments, &tree[args], &types),
            _ if types.iter().any(Ty::is_never) => Ty::NEVER,
            _ => self.named_call(id, callee, &tree[args], types),
        };
        let is_eval = tree.name(callee) == "eval";
        if is_eval {
            self.context |= Context::OPEN_SCOPE;
        }
        if is_eval || in_caller_scope {
            self.effects += 1;
            self.forget_all_variables();
        }
        if ty.is_never() { self.diverge() } else { ty }
    }

    /// The engine reads a first argument that is a variable after the others, which began at `start`.
    pub(in crate::infer) fn read_last(&self, first: NodeId, ty: &mut Ty, start: Mark) {
        if matches!(self.tree[first], Node::Name(_) | Node::This)
            && self.flow.was_written_since(start)
            && let Some(slot) = self.resolution.slot(first)
            && self.flow.written_since(start).iter().any(|write| write.0 == slot)
        {
            *ty = self.flow.get(slot).read();
        }
    }

    fn named_call(&mut self, id: NodeId, callee: NodeId, args: &[NodeId], types: Args) -> Ty {
        if let Some(result) = self.script_result(callee) {
            self.effects += 1;
            return result;
        }
        let name = self.tree.name(callee);
        if let ("call" | "curry", [pointer, rest @ ..]) = (name, &types[..])
            && pointer.may_be(Kinds::FN)
            && (name == "call" || !rest.is_empty())
        {
            self.effects += 1;
            return if name == "call" { Ty::UNKNOWN } else { Kinds::FN.into() };
        }
        if name == "Fn" {
            self.note_pointer(args);
        }
        if let Some(result) = self.host_call(id, name, &types) {
            self.lend_to_host(args, &types);
            return result;
        }
        let Some(mut call) = self.library_call(id, name, &types) else {
            self.lend_to_host(args, &types);
            return self.no_overload(callee, types, false);
        };
        // The engine passes a variable that comes first by reference, unless a closure holds it.
        if let Some(&first) = args.first()
            && matches!(self.tree[first], Node::Name(_) | Node::This)
        {
            call.first_after = call.first_after.join(&types[0]);
            self.apply_to_receiver(first, &types[0], &call);
        }
        call.result
    }

    fn module_call(&mut self, segments: NodeList, args: &[NodeId], types: &[Ty]) -> Ty {
        self.effects += 1;
        let function =
            self.member(segments, Namespace::Function { arity: args.len() as u32 }, types);
        let result = plain_result(function.signatures());
        let root = self.resolution.slot(self.tree[segments][0]).map(|slot| &self.flow.get(slot).ty);
        if result.is_none() || matches!(root.and_then(Ty::detail), Some(Detail::HostModule(_))) {
            self.lend_to_host(args, types);
        }
        result.unwrap_or(Ty::UNKNOWN)
    }

    /// The script's functions that a node names.
    pub(in crate::infer) fn script_functions(&self, node: NodeId) -> &[Signature] {
        self.resolution.slot(node).map_or(&[], |slot| self.flow.get(slot).ty.signatures())
    }

    /// The result of calling the script function that a node names, if there is one.
    pub(in crate::infer) fn script_result(&self, node: NodeId) -> Option<Ty> {
        plain_result(self.script_functions(node))
    }

    /// A host's function may change the contents of a variable that is its first argument.
    fn lend_to_host(&mut self, args: &[NodeId], types: &[Ty]) {
        if let (Some(&first), Some(ty)) = (args.first(), types.first())
            && ty.detail().is_some()
            && matches!(self.tree[first], Node::Name(_) | Node::This)
        {
            self.store(first, ty.without_detail());
        }
    }

    pub(in crate::infer) fn no_overload(
        &mut self,
        name: NodeId,
        args: Args,
        is_method: bool,
    ) -> Ty {
        self.effects += 1;
        self.fail(name, Problem::NoOverload { args: args.into_boxed_slice(), is_method })
    }

    /// `None` if no overload fits any members of the arguments' types.
    pub(in crate::infer) fn library_call(
        &mut self,
        id: NodeId,
        name: &str,
        args: &[Ty],
    ) -> Option<LibraryCall> {
        let kinds: SmallVec<[Kinds; 4]> = args.iter().map(Ty::kinds).collect();
        let mut call = None::<LibraryCall>;
        let mut receivers = Kinds::NEVER;
        for overload in library::functions(name).iter().filter(|overload| overload.accepts(&kinds))
        {
            let (result, first_after) =
                (result_of(name, overload, args), first_after(overload, args));
            receivers |= overload.params.first().copied().unwrap_or_default();
            let all = call.get_or_insert(LibraryCall {
                result: Ty::NEVER,
                effects: Effects::empty(),
                all_mutate: true,
                first_after: Ty::NEVER,
            });
            all.result = all.result.join(&result);
            all.first_after = all.first_after.join(&first_after);
            all.effects |= overload.effects;
            all.all_mutate &= overload.effects.contains(Effects::MUTATES);
        }
        let mut call = call?;
        let gives_unit = call.result == Ty::UNIT;
        if !call.effects.is_empty() || gives_unit {
            self.effects += 1;
        }
        // A host's overload may take an unknown first argument, but few share a name with the
        // library's functions on text.
        let may_be_hosts =
            !self.strict && !is_engine_contract(name) && args.first().is_some_and(Ty::is_unknown);
        if gives_unit && (!may_be_hosts || Kinds::TEXT.contains(receivers)) {
            self.unit_call = Some(UnitCall { node: id, in_place: call.all_mutate });
        }
        let is_ambiguous = args.iter().any(Ty::is_unknown) && !call.result.kinds().is_certain();
        if (may_be_hosts || is_ambiguous) && !call.result.is_never() {
            self.effects += 1;
            call.result = Ty::UNKNOWN;
        }
        Some(call)
    }

    /// Notes what a library call did to the place that it was given first.
    pub(in crate::infer) fn apply_to_receiver(
        &mut self,
        place: NodeId,
        before: &Ty,
        call: &LibraryCall,
    ) {
        if call.effects.contains(Effects::RESETS)
            || (!call.effects.is_empty() && before.detail().is_some())
        {
            self.store(place, call.first_after.clone());
        }
    }
}

/// The result of the function that is not a typed method.
fn plain_result(signatures: &[Signature]) -> Option<Ty> {
    signatures
        .iter()
        .find(|signature| signature.receiver.is_none())
        .map(|signature| signature.result.clone())
}

/// The engine relies on the result of these for every type, so no host changes it.
pub(in crate::infer) fn is_engine_contract(name: &str) -> bool {
    matches!(
        name,
        "print"
            | "debug"
            | "to_string"
            | "to_debug"
            | "type_of"
            | "Fn"
            | "is_shared"
            | "is_def_var"
            | "is_def_fn"
    )
}

/// An overload's result, with what is known about the containers involved.
fn result_of(name: &str, overload: &Overload, args: &[Ty]) -> Ty {
    match (name, overload.params.first().copied()) {
        _ if overload.effects.contains(Effects::RESETS) => args[0].clone(),
        ("split" | "split_rev", Some(Kinds::STRING)) | ("keys", _) => {
            Ty::array(Kinds::STRING.into())
        }
        ("to_chars", _) => Ty::array(Kinds::CHAR.into()),
        ("pop" | "shift" | "get" | "remove", Some(Kinds::ARRAY)) => {
            args[0].element().join(&Ty::UNIT)
        }
        _ => overload.result.into(),
    }
}

fn first_after(overload: &Overload, args: &[Ty]) -> Ty {
    let Some(first) = args.first() else { return Ty::NEVER };
    match overload.params {
        _ if overload.effects.is_empty() => first.clone(),
        _ if overload.effects.contains(Effects::RESETS) => Ty::UNIT,
        _ if overload.effects.contains(Effects::CALLS_BACK) => first.without_detail(),
        // An array's function can only add what it is given.
        [Kinds::ARRAY, .., Kinds::ANY] => first.with_element(&args[args.len() - 1]),
        [Kinds::ARRAY, rest @ ..] if !rest.contains(&Kinds::ARRAY) => first.clone(),
        _ => first.without_detail(),
    }
}
