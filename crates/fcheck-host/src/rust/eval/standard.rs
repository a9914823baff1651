//! The methods of Rust's standard library that pass a value on, or whose result has a known type.

use super::value::{Content, Value};
use super::{Call, Interpreter, Mode};
use crate::rust::ty::Type;

impl Interpreter<'_> {
    pub(super) fn prelude_function(&mut self, call: &Call<'_>) -> Option<Value> {
        let [value] = &call.args[..] else { return None };
        Some(match call.name {
            "Some" => value.with_type(Type::generic("Option", vec![value.ty.clone()])),
            "Ok" => {
                value.with_type(Type::generic("Result", vec![value.ty.clone(), call.generic(1)]))
            }
            "Err" => {
                let ty = Type::generic("Result", vec![Type::Never, value.ty.settled()]);
                Value::new(ty, Content::Nothing)
            }
            "drop" => Value::unit(),
            _ => return None,
        })
    }

    pub(super) fn standard_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        if let Some(value) =
            self.list_method(receiver, call).or_else(|| self.text_method(receiver, call))
        {
            return Some(value);
        }
        let ty = &receiver.ty;
        let is_standard = !ty.peeled().builtin_name().is_empty();
        let derived = |name| Value::derived(Type::builtin(name), [receiver]);
        Some(match (call.name, call.args.len()) {
            ("clone" | "to_owned", 0) => receiver.with_type(ty.without_reference().clone()),
            ("into", 0) => receiver.with_type(Type::converted(ty.without_reference())),
            ("to_string", 0) => match receiver.content {
                // Another type's `Display` may print anything.
                Content::Deferred(_) if !ty.is_string() => derived("String"),
                _ => receiver.with_type(Type::builtin("String")),
            },
            ("as_str", 0) if ty.is_string() => receiver.clone(),
            ("as_ref" | "as_mut" | "as_deref" | "cloned" | "copied" | "take", 0)
                if ty.is_fallible() =>
            {
                receiver.clone()
            }
            ("as_ref" | "as_str" | "as_mut" | "as_path" | "to_path_buf" | "into_owned", 0) => {
                receiver.with_type(if is_rhai_object(ty) { ty.clone() } else { Type::Unknown })
            }
            // A guard counts as what it guards, with or without the `Result` of the standard locks.
            ("borrow" | "borrow_mut" | "lock" | "read" | "write", 0)
                if ty.peeled() != ty.without_reference() =>
            {
                receiver.with_type(Type::generic("Guard", vec![ty.peeled().clone()]))
            }
            ("is_some" | "is_none" | "is_ok" | "is_err" | "is_empty", 0) => derived("bool"),
            ("contains" | "contains_key" | "starts_with" | "ends_with", 1) if is_standard => {
                derived("bool")
            }
            ("len", 0) if is_standard => derived("usize"),
            ("join", 1) if ty.element().is_string() => derived("String"),
            ("collect" | "cast" | "clone_cast" | "sum", 0) => {
                Value::derived(call.generic(0), [receiver])
            }
            (
                "abs" | "min" | "max" | "clamp" | "pow" | "powi" | "powf" | "sqrt" | "floor"
                | "ceil" | "round" | "sin" | "cos" | "rem_euclid" | "saturating_add"
                | "saturating_sub",
                _,
            ) if ty.is_number() => Value::derived(ty.clone(), [receiver]),
            ("then" | "then_some", 1) => self.then(receiver, call),
            // `ENGINE.with(|engine| ..)`, for a `thread_local!`
            ("with" | "with_borrow" | "with_borrow_mut", 1) if is_rhai_object(ty) => {
                self.call_value(&call.arg(0), std::slice::from_ref(receiver))
            }
            _ => return self.fallible_method(receiver, call),
        })
    }

    /// The methods of `Option` and `Result`.
    fn fallible_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        let ty = receiver.ty.without_reference();
        let inner = receiver.with_type(ty.unwrapped());
        let rewrapped = |value: &Value, name: &str, error: Type| {
            value.with_type(Type::generic(name, vec![value.ty.clone(), error]))
        };
        Some(match call.name {
            "unwrap" | "expect" => inner,
            "unwrap_or" => Value::one_of([inner, call.arg(0)]),
            "unwrap_or_else" => {
                Value::one_of([inner, self.call_closure(&call.arg(0), Value::default())])
            }
            "unwrap_or_default" => {
                let is_dynamic = matches!(inner.ty, Type::Dynamic(_));
                let default = if is_dynamic { Type::dynamic(&Type::unit()) } else { Type::Unknown };
                Value::one_of([inner, Value::of_type(default)])
            }
            "map_or" | "map_or_else" => {
                let default = match call.name {
                    "map_or" => call.arg(0),
                    _ => self.call_closure(&call.arg(0), Value::default()),
                };
                Value::one_of([default, self.call_closure(&call.arg(1), inner)])
            }
            "ok" => inner.with_type(Type::generic("Option", vec![inner.ty.clone()])),
            "ok_or" | "ok_or_else" | "map_err" | "context" | "with_context" if ty.is_fallible() => {
                rewrapped(&inner, "Result", Type::Unknown)
            }
            // On an unknown receiver this may be an iterator's `map`. Only `unwrap` and the like
            // look inside the result, and iterators have none of those.
            "map" if call.args.len() == 1 => {
                let mapped = self.call_closure(&call.arg(0), inner);
                match ty.as_named() {
                    Some(named) if ty.is_fallible() => {
                        rewrapped(&mapped, &named.name, ty.argument(1))
                    }
                    _ => Value::derived(Type::generic("Mapped", vec![mapped.ty]), [receiver]),
                }
            }
            "and_then" if call.args.len() == 1 => self.call_closure(&call.arg(0), inner),
            _ => return None,
        })
    }

    /// Calls a callback of the standard library, unless it could tell nothing.
    fn call_closure(&mut self, function: &Value, arg: Value) -> Value {
        let is_of_use = self.mode == Mode::Typing
            || !matches!(arg.content, Content::Unknown | Content::Argument | Content::Deferred(_));
        if is_of_use {
            self.call_value(function, &[arg])
        } else {
            Value::derived(Type::Unknown, [&arg])
        }
    }

    // (name == "App").then(|| ..)
    fn then(&mut self, condition: &Value, call: &Call<'_>) -> Value {
        let value = self.under_condition(call.code, condition, |this| match call.name {
            "then" => this.call_value(&call.arg(0), &[]),
            _ => call.arg(0),
        });
        let ty = Type::generic("Option", vec![value.ty.clone()]);
        if condition.ty.is("bool") { value.with_type(ty) } else { Value::default() }
    }
}

fn is_rhai_object(ty: &Type) -> bool {
    matches!(ty.peeled().builtin_name(), "Engine" | "Module" | "Scope" | "AST")
}
