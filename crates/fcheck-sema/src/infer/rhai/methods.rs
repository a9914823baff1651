//! Method calls. The engine tries a closure in a map, then the script's method for the receiver's
//! type, then the script's function, then the library.

use fcheck_syntax::{NodeId, NodeList};

use super::calls::{Args, LibraryCall, is_engine_contract};
use crate::finding::Problem;
use crate::infer::Inferrer;
use crate::library::{self, Effects};
use crate::resolve::chain_root;
use crate::ty::{Kinds, Ty};

impl Inferrer<'_> {
    /// `types` has the receiver's, and then those of the arguments.
    pub(in crate::infer) fn method_call(
        &mut self,
        id: NodeId,
        (place, name, args): (NodeId, NodeId, NodeList),
        types: Args,
    ) -> Ty {
        if types.iter().any(Ty::is_never) {
            return Ty::NEVER;
        }
        self.note_method(place, name, &self.tree[args], &types[0]);
        let ty = match self.tree.name(name) {
            "call" | "curry" => self.pointer_method(place, name, types),
            _ => self.ordinary_method(id, place, name, types),
        };
        if ty.is_never() { self.diverge() } else { ty }
    }

    /// `f.call(a)` and `f.curry(a)`; or `a.call(f)`, which binds `this` to `a`.
    fn pointer_method(&mut self, place: NodeId, name: NodeId, args: Args) -> Ty {
        self.effects += 1;
        let is_call = self.tree.name(name) == "call";
        let binds_this = is_call
            && !args[0].is_only(Kinds::FN)
            && args.get(1).is_some_and(|arg| arg.may_be(Kinds::FN));
        if binds_this {
            self.store(place, Ty::UNKNOWN);
        } else if !args[0].may_be(Kinds::FN | Kinds::FOREIGN) {
            return self.no_overload(name, args, true);
        }
        if is_call { Ty::UNKNOWN } else { Kinds::FN.into() }
    }

    fn ordinary_method(&mut self, id: NodeId, place: NodeId, name: NodeId, mut args: Args) -> Ty {
        let text = self.tree.name(name);
        let receiver = args[0].clone();
        if receiver.is_unknown() {
            return self.method_of_unknown(id, place, name, &args);
        }
        if receiver.may_be(Kinds::MAP)
            && let Some(field) = receiver.field(text).filter(|field| field.may_be(Kinds::FN))
            && text != "type_of"
        {
            // The closure may replace `this`, but a library name in an unknown map is seldom one.
            let is_library = field.is_unknown() && !library::functions(text).is_empty();
            let stays = is_library && self.script_functions(name).is_empty() && text != "take";
            self.effects += 1;
            self.store(place, if stays { receiver.without_detail() } else { Ty::UNKNOWN });
            return Ty::UNKNOWN;
        }

        // Typed methods come first; each takes its kinds from those that are left.
        let (mut left, mut result, mut after) = (receiver.kinds(), Ty::NEVER, Ty::NEVER);
        let mut is_replaced = false;
        for signature in self.script_functions(name) {
            let taken = left & signature.receiver.unwrap_or(Kinds::ANY);
            if !taken.is_empty() {
                left -= taken;
                // The kinds do not tell one of a host's types from another.
                let is_in_doubt = signature.receiver == Some(Kinds::FOREIGN)
                    && self.script_functions(name).len() > 1;
                result = if is_in_doubt { Ty::UNKNOWN } else { result.join(&signature.result) };
                is_replaced |= signature.this_after.is_some() || is_in_doubt;
                let unchanged = receiver.narrowed(taken).without_detail();
                after = if is_in_doubt {
                    Ty::UNKNOWN
                } else {
                    after.join(signature.this_after.as_ref().unwrap_or(&unchanged))
                };
            }
        }
        if left != receiver.kinds() {
            self.effects += 1;
            args[0] = receiver.narrowed(left).without_detail();
            result = result.join(&self.host_call(id, text, &args).unwrap_or_default());
            if let Some(call) = self.library_call(id, text, &args) {
                (result, after) = (result.join(&call.result), after.join(&call.first_after));
                self.unit_call = None;
            }
            if is_replaced && let Some(slot) = self.resolution.slot(chain_root(self.tree, place)) {
                // If it throws half way, `this` may be anything.
                self.flow.pass_through(slot, self.flow.get(slot).with(Ty::UNKNOWN));
            }
            if is_replaced || receiver.detail().is_some() {
                self.store(place, after.join(&args[0]));
            }
            return result;
        }

        if let Some(result) = self.host_call(id, text, &args) {
            if receiver.may_be(Kinds::CONTAINER) {
                self.store(place, receiver.without_detail());
            }
            return result;
        }
        let Some(call) = self.library_call(id, text, &args) else {
            // A host's method may do anything to its receiver.
            self.store(place, if self.strict { receiver } else { receiver.without_detail() });
            return self.no_overload(name, args, true);
        };
        self.check_constant_receiver(place, name, &call);
        self.apply_to_receiver(place, &receiver, &call);
        call.result
    }

    /// An unknown value may be a host's object or a map of closures, so it has any method.
    fn method_of_unknown(&mut self, id: NodeId, place: NodeId, name: NodeId, args: &[Ty]) -> Ty {
        let text = self.tree.name(name);
        self.effects += 1;
        let scripts = self.script_functions(name);
        if !scripts.is_empty() {
            if scripts.iter().any(|signature| signature.this_after.is_some()) {
                self.store(place, Ty::UNKNOWN);
            }
            return Ty::UNKNOWN;
        }
        if self.host_call(id, text, args).is_some() && !is_engine_contract(text) {
            if chain_root(self.tree, place) != place {
                self.store(place, Ty::UNKNOWN);
            }
            return Ty::UNKNOWN;
        }
        match self.library_call(id, text, args) {
            Some(call) if is_engine_contract(text) => return call.result,
            // The place may be part of a container whose other parts are known.
            Some(call)
                if !call.effects.contains(Effects::RESETS)
                    && chain_root(self.tree, place) == place => {}
            Some(call) if call.effects.is_empty() => {}
            Some(_) => self.store(place, Ty::UNKNOWN),
            None => {
                if chain_root(self.tree, place) != place {
                    self.store(place, Ty::UNKNOWN);
                }
                // Only the whole file can say whether this is a miscounted call of its own function.
                if self.strict {
                    self.no_overload(name, args.into(), true);
                }
            }
        }
        Ty::UNKNOWN
    }

    fn check_constant_receiver(&mut self, place: NodeId, name: NodeId, call: &LibraryCall) {
        if call.all_mutate && self.is_read_only(place) {
            self.report(
                chain_root(self.tree, place),
                Problem::ChangesConstant { method: Some(name) },
            );
        }
    }
}
