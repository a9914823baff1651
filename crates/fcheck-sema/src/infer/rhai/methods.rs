//! Method calls. The engine tries a closure in a map, then the script's method for the receiver's
//! type, then the script's function, then the host's, then the library's.

use fcheck_syntax::NodeId;

use super::Inferrer;
use super::calls::{Args, Call};
use crate::finding::{CallStyle, Problem};
use crate::infer::Target;
use crate::library::{self, Effects};
use crate::meaning::Signature;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

/// What the script's functions that take a receiver do with it.
struct ScriptCall {
    /// The receiver's kinds that none of them takes.
    left: Kinds,
    result: Ty,
    receiver_after: Ty,
    replaces_receiver: bool,
}

impl<'db> Inferrer<'db> {
    /// `place` is the receiver. `types` has the receiver's, and then those of the arguments.
    pub(super) fn method_call(&mut self, call: Call<'db>, place: NodeId, types: Args) -> Ty {
        if types.iter().any(Ty::is_never) {
            self.record_possible_methods(call, &vec![Ty::UNKNOWN; types.len()]);
            return Ty::NEVER;
        }
        self.note_method(call, place, &types[0]);
        let ty = if call.special.is_some_and(SpecialFunction::takes_pointer) {
            self.pointer_method(call, place, types)
        } else if types[0].is_unknown() {
            self.method_of_unknown(call, place, &types)
        } else if let Some(field) = closure_in_map(call, &types[0]) {
            self.method_of_map(call, place, field, &types)
        } else if let Some(script) = self.script_method(call, &types[0]) {
            self.apply_script_method(call, place, script, types)
        } else {
            self.native_method(call, place, types)
        };
        if ty.is_never() { self.diverge() } else { ty }
    }

    /// `f.call(a)` and `f.curry(a)`; or `a.call(f)`, which binds `this` to `a`.
    fn pointer_method(&mut self, call: Call<'db>, place: NodeId, args: Args) -> Ty {
        self.effects += 1;
        let is_call = call.special == Some(SpecialFunction::Call);
        let binds_this = is_call
            && !args[0].is_only(Kinds::FN)
            && args.get(1).is_some_and(|arg| arg.may_be(Kinds::FN));
        if binds_this {
            self.store(place, Ty::UNKNOWN);
        } else if !args[0].may_be(Kinds::FN | Kinds::FOREIGN) {
            return self.no_overload(call, args, CallStyle::Method);
        }
        self.record_targets(call.label, || [Target::PointerMethod]);
        if is_call { Ty::UNKNOWN } else { Kinds::FN.into() }
    }

    /// `#{ run: || 1 }.run()`. `field` is what the map may hold under the method's name.
    fn method_of_map(&mut self, call: Call<'db>, place: NodeId, field: &Ty, args: &[Ty]) -> Ty {
        let receiver = &args[0];
        if receiver.fields().is_some() {
            self.record_targets(call.label, || [Target::MapKey(field.clone())]);
        }
        if receiver.fields().is_none() || !field.is_only(Kinds::FN) || !receiver.is_only(Kinds::MAP)
        {
            self.record_possible_methods(call, args);
        }
        // The closure may replace `this`, but in `settings.len()` the `len` is seldom a closure.
        let keeps_kind = field.is_unknown()
            && !library::functions(call.name).is_empty()
            && self.script_functions(call.label).is_empty()
            && call.special != Some(SpecialFunction::Take);
        self.effects += 1;
        self.store(place, if keeps_kind { receiver.without_contents() } else { Ty::UNKNOWN });
        Ty::UNKNOWN
    }

    /// `None` if none of the script's functions takes the receiver.
    fn script_method(&mut self, call: Call<'db>, receiver: &Ty) -> Option<ScriptCall> {
        let signatures = self.script_functions(call.label);
        let mut script = ScriptCall {
            left: receiver.kinds(),
            result: Ty::NEVER,
            receiver_after: Ty::NEVER,
            replaces_receiver: false,
        };
        // Typed methods come first. Each takes its kinds from those that are left.
        for signature in signatures {
            let wanted = signature.receiver.as_ref().map_or(Kinds::ANY, |it| it.kinds);
            let taken = script.left & wanted;
            if taken.is_empty() {
                continue;
            }
            script.left -= taken;
            // `fn Door.open()` and `fn Chest.open()` are both for the kind `FOREIGN`.
            if wanted == Kinds::FOREIGN && signatures.len() > 1 {
                script.result = Ty::UNKNOWN;
                script.receiver_after = Ty::UNKNOWN;
                script.replaces_receiver = true;
                continue;
            }
            let unchanged = receiver.narrowed(taken).without_contents();
            let after = signature.this_after.as_ref().unwrap_or(&unchanged);
            script.result = script.result.join(&signature.result);
            script.receiver_after = script.receiver_after.join(after);
            script.replaces_receiver |= signature.this_after.is_some();
        }
        if script.left == receiver.kinds() {
            return None;
        }
        self.record_script_methods(call, receiver);
        Some(script)
    }

    fn apply_script_method(
        &mut self,
        call: Call<'db>,
        place: NodeId,
        mut script: ScriptCall,
        mut args: Args,
    ) -> Ty {
        self.effects += 1;
        let had_contents = args[0].has_contents();
        // The host and the library get the members of a union that no typed method took.
        args[0] = args[0].narrowed(script.left).without_contents();
        let mut result = script.result.join(&self.host_call(call, &args).unwrap_or_default());
        if let Some(library) = self.library_call(call, &args) {
            result = result.join(&library.result);
            script.receiver_after = script.receiver_after.join(&library.first_after);
            self.checker.unit_call = None;
        }
        if script.replaces_receiver
            && let Some(slot) = self.resolution.slot(self.tree.chain_root(place))
        {
            // If it throws half way, `this` may be anything.
            self.flow.pass_through(slot, self.flow.get(slot).with(Ty::UNKNOWN));
        }
        if script.replaces_receiver || had_contents {
            self.store(place, script.receiver_after.join(&args[0]));
        }
        result
    }

    fn native_method(&mut self, call: Call<'db>, place: NodeId, args: Args) -> Ty {
        let receiver = args[0].clone();
        if let Some(result) = self.host_call(call, &args) {
            if receiver.may_be(Kinds::CONTAINER) {
                self.store(place, receiver.without_contents());
            }
            return result;
        }
        let Some(library) = self.library_call(call, &args) else {
            // A host's method may do anything to its receiver.
            let after = if self.checker.is_strict { receiver } else { receiver.without_contents() };
            self.store(place, after);
            return self.no_overload(call, args, CallStyle::Method);
        };
        if library.all_mutate && self.is_read_only(place) {
            let problem = Problem::ChangesConstant { method: Some(call.label) };
            self.report(self.tree.chain_root(place), problem);
        }
        self.apply_to_receiver(place, &receiver, &library);
        library.result
    }

    /// An unknown value may be a host's object or a map of closures, so it has any method.
    fn method_of_unknown(&mut self, call: Call<'db>, place: NodeId, args: &[Ty]) -> Ty {
        self.effects += 1;
        let scripts = self.script_functions(call.label);
        if !scripts.is_empty() {
            if scripts.iter().any(|signature| signature.this_after.is_some()) {
                self.store(place, Ty::UNKNOWN);
            }
            self.record_possible_methods(call, args);
            return Ty::UNKNOWN;
        }
        let has_fixed_result = call.special.is_some_and(SpecialFunction::has_fixed_result);
        // In `config.items.push(1)` the place is part of a container whose other parts are known.
        let is_part = self.tree.chain_root(place) != place;
        if self.host_call(call, args).is_some() && !has_fixed_result {
            if is_part {
                self.store(place, Ty::UNKNOWN);
            }
            return Ty::UNKNOWN;
        }
        let Some(library) = self.library_call(call, args) else {
            if is_part {
                self.store(place, Ty::UNKNOWN);
            }
            // Only the whole file can say whether this is a miscounted call of its own function,
            // or a call of a closure in a map.
            if self.checker.is_strict || self.checker.host.traits.has_known_functions {
                self.no_overload(call, args.into(), CallStyle::Method);
            }
            return Ty::UNKNOWN;
        };
        if has_fixed_result {
            return library.result;
        }
        if library.effects.contains(Effects::RESETS) || (is_part && !library.effects.is_empty()) {
            self.store(place, Ty::UNKNOWN);
        }
        Ty::UNKNOWN
    }

    /// For a call whose result is `?` whichever function it reaches.
    fn record_possible_methods(&mut self, call: Call<'db>, args: &[Ty]) {
        if self.records_details() && !self.record_script_methods(call, &args[0]) {
            self.record_native_functions(call, args);
        }
    }

    /// Returns whether the script's functions take every value of the receiver's type.
    fn record_script_methods(&mut self, call: Call<'db>, receiver: &Ty) -> bool {
        if !self.records_details() {
            return false;
        }
        let mut targets = Vec::new();
        let mut left = receiver.clone();
        for signature in self.script_functions(call.label) {
            if left.is_never() || signature.receiver.as_ref().is_some_and(|it| !it.accepts(&left)) {
                continue;
            }
            targets.push(method_target(call, signature));
            left = match &signature.receiver {
                None => Ty::NEVER,
                // An imported method may be out of scope here.
                Some(_) if signature.is_imported => left,
                Some(typed) if typed.kinds == Kinds::FOREIGN && left.host_type().is_none() => left,
                Some(typed) => left.narrowed(!typed.kinds),
            };
        }
        self.record_targets(call.label, || targets);
        left.is_never()
    }
}

/// What the receiver may hold under the method's name, if that may be a closure.
fn closure_in_map<'a>(call: Call<'_>, receiver: &'a Ty) -> Option<&'a Ty> {
    if !receiver.may_be(Kinds::MAP) || call.special == Some(SpecialFunction::TypeOf) {
        return None;
    }
    receiver.field(call.name).filter(|field| field.may_be(Kinds::FN))
}

fn method_target(call: Call<'_>, signature: &Signature) -> Target {
    let arity = call.args.len() as u32;
    match signature.receiver.clone() {
        Some(receiver) if signature.is_imported => Target::ImportedMethod { arity, receiver },
        receiver => Target::Function { name: call.name.into(), arity, receiver },
    }
}
