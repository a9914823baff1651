//! What is lost when the engine, a module or a scope goes where the reader cannot follow.

use super::value::{Content, Value};
use super::{Call, Interpreter, Mode};
use crate::rust::facts::Fact;
use crate::rust::index::{ItemId, Place};
use crate::rust::reading::Reason;
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    /// A function of another crate: `other::register(&mut engine)` may register anything.
    pub(super) fn external_call(&mut self, call: &Call<'_>) -> Value {
        for arg in call.args.iter().filter(|arg| arg.ty.is("&mut")) {
            match arg.ty.peeled().builtin_name() {
                "Engine" => self.gap(Stake::Everything, Reason::HandedOver, call.place),
                "Scope" => self.gap(Stake::Variables, Reason::HandedOver, call.place),
                _ => self.open_module(arg, Reason::HandedOver, call.place),
            }
        }
        Value::default()
    }

    pub(super) fn unknown_method(&mut self, receiver: &Value, call: &Call<'_>) -> Value {
        // `FnPtr::call` only reads the engine.
        if call.name == "call" {
            return Value::default();
        }
        // A method of the host's own is read by itself, whatever its receiver.
        if self.index.members(call.name).is_empty() {
            if receiver.ty.peeled().is("Engine") && call.name.starts_with("register") {
                self.gap(Stake::Everything, Reason::HandedOver, call.place);
            }
            self.external_call(call);
        } else {
            for arg in call.args.iter().filter(|arg| arg.ty.is("&mut")) {
                self.open_module(arg, Reason::NotFollowed, call.place);
            }
        }
        Value::default()
    }

    /// A function that is not known, such as a parameter, is called. The closures that it may be
    /// are read by themselves, but they cannot tell which module they fill.
    pub(super) fn depend_on_callback(&mut self, function: &Value, args: &[Value]) {
        if let Some(&item) = self.active.last() {
            for module in args.iter().filter(|arg| arg.ty.peeled().is("Module")) {
                self.depend_on(function);
                self.open_module(module, Reason::NotFollowed, self.index.place_of_name(item));
            }
        }
    }

    /// A function of the host could not be run with these arguments.
    pub(super) fn lose_track(&mut self, function: ItemId, args: &[Value], place: Place) {
        for arg in args {
            self.open_module(arg, Reason::NotFollowed, place);
        }
        // What a helper makes of these arguments is missing, so what it makes of any must stay.
        if self.mode == Mode::Effects {
            self.outcome.not_followed.insert(function);
        }
    }

    fn open_module(&mut self, value: &Value, reason: Reason, place: Place) {
        for value in value.alternatives() {
            if let Content::Module(module) = &value.content {
                self.note(Fact::Gap {
                    module: module.clone(),
                    stake: Stake::Everything,
                    reason,
                    place,
                });
            }
        }
    }
}
