//! Calls of the standard library, and what they do to the containers involved.

use fcheck_syntax::NodeId;
use smallvec::SmallVec;

use super::calls::Call;
use super::lints::UnitCall;
use super::{Inferrer, chains};
use crate::finding::UnitResult;
use crate::infer::Target;
use crate::library::{self, Effects, Overload};
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

/// What the library overloads that fit a call have in common.
pub(super) struct LibraryCall {
    pub(super) result: Ty,
    /// What some of them do.
    pub(super) effects: Effects,
    pub(super) all_mutate: bool,
    /// What the first argument holds afterwards.
    pub(super) first_after: Ty,
}

impl<'db> Inferrer<'db> {
    /// `None` if no overload fits any members of the arguments' types.
    pub(super) fn library_call(&mut self, call: Call<'db>, args: &[Ty]) -> Option<LibraryCall> {
        let kinds: SmallVec<[Kinds; 4]> = args.iter().map(Ty::kinds).collect();
        let fitting = library::functions(call.name).iter().filter(|it| it.accepts(&kinds));
        self.record_targets(call.label, || fitting.clone().map(Target::Library));

        let mut all = None::<LibraryCall>;
        let mut receivers = Kinds::NEVER;
        for overload in fitting {
            receivers |= overload.params.first().copied().unwrap_or_default();
            let all = all.get_or_insert(LibraryCall {
                result: Ty::NEVER,
                effects: Effects::empty(),
                all_mutate: true,
                first_after: Ty::NEVER,
            });
            all.result = all.result.join(&result_of(call.name, overload, args));
            all.first_after = all.first_after.join(&first_after(overload, args));
            all.effects |= overload.effects;
            all.all_mutate &= overload.effects.contains(Effects::MUTATES);
        }
        let mut all = all?;
        let gives_unit = all.result == Ty::UNIT;
        if !all.effects.is_empty() || gives_unit {
            self.effects += 1;
        }
        // In `fn f(x) { x.clear() }` a host's overload may take `x`. But few of those share a name
        // with the library's functions on text.
        let may_be_hosts = !self.checker.is_strict
            && !call.special.is_some_and(SpecialFunction::has_fixed_result)
            && args.first().is_some_and(Ty::is_unknown);
        if gives_unit && (!may_be_hosts || Kinds::TEXT.contains(receivers)) {
            let result =
                if all.all_mutate { UnitResult::WorksInPlace } else { UnitResult::HasNone };
            self.checker.unit_call = Some(UnitCall { node: call.node, result });
        }
        let is_ambiguous = args.iter().any(Ty::is_unknown) && !all.result.kinds().is_certain();
        if (may_be_hosts || is_ambiguous) && !all.result.is_never() {
            self.effects += 1;
            all.result = Ty::UNKNOWN;
        }
        Some(all)
    }

    /// Notes what a library call did to the place that it was given first.
    pub(super) fn apply_to_receiver(&mut self, place: NodeId, before: &Ty, call: &LibraryCall) {
        let may_change_contents = !call.effects.is_empty() && before.has_contents();
        if call.effects.contains(Effects::RESETS) || may_change_contents {
            self.store(place, call.first_after.clone());
        }
    }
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
            chains::read_item(&args[0]).join(&Ty::UNIT)
        }
        _ => overload.result.into(),
    }
}

fn first_after(overload: &Overload, args: &[Ty]) -> Ty {
    let Some(first) = args.first() else { return Ty::NEVER };
    match overload.params {
        _ if overload.effects.is_empty() => first.clone(),
        _ if overload.effects.contains(Effects::RESETS) => Ty::UNIT,
        _ if overload.effects.contains(Effects::CALLS_BACK) => first.without_contents(),
        // An array's function can only add what it is given: `list.push(1)`, `list.pad(3, 1)`.
        [Kinds::ARRAY, .., Kinds::ANY] => first.with_item(&args[args.len() - 1]),
        [Kinds::ARRAY, rest @ ..] if !rest.contains(&Kinds::ARRAY) => first.clone(),
        _ => first.without_contents(),
    }
}
