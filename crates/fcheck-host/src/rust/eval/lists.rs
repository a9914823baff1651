//! Lists and iterators whose items are known.

use super::value::{Content, Value};
use super::{Call, Interpreter, Mode};
use crate::rust::syntax::tree::ExprId;
use crate::rust::ty::Type;

impl Interpreter<'_> {
    /// A method is called on a list in a variable, and may change it.
    pub(super) fn change_list(&mut self, target: ExprId, list: &Value, call: &Call<'_>) {
        if !matches!(list.content, Content::List(_)) {
            return;
        }
        let added = match call.name {
            "push" | "push_back" | "push_front" | "insert" => {
                call.args.last().into_iter().cloned().collect()
            }
            "extend" | "extend_from_slice" | "append" => self.items(&call.arg(0)),
            // These add nothing.
            "iter" | "into_iter" | "len" | "is_empty" | "contains" | "clone" | "sort" | "dedup"
            | "sort_unstable" | "retain" | "drain" | "pop" | "join" => return,
            _ => vec![Value::default()],
        };
        self.add_to_list(call.code, target, &added);
    }

    pub(super) fn list_method(&mut self, list: &Value, call: &Call<'_>) -> Option<Value> {
        let is_list = |value: &Value| match value.content {
            Content::List(_) => !value.ty.is("()"),
            Content::Argument if value.ty == Type::Unknown => true,
            Content::Deferred(_) | Content::Argument => {
                matches!(value.ty.peeled().builtin_name(), "Vec" | "[]")
            }
            _ => false,
        };
        // `Some(list).map(..)` gets the list, and not its items.
        if self.mode == Mode::Typing
            || list.ty.is_fallible()
            || !list.alternatives().iter().any(is_list)
        {
            return None;
        }
        let items = match call.name {
            "iter" | "into_iter" | "to_vec" | "as_slice" | "copied" | "cloned" | "rev"
            | "filter" | "skip" | "take" | "drain" => self.items(list),
            "collect" => {
                return Some(list.with_type(call.generic(0)));
            }
            "chain" => [self.items(list), self.items(&call.arg(0))].concat(),
            // The reader's list may be longer than the real one, so positions are not known.
            "enumerate" | "zip" => {
                let other = Value::one_of(self.items(&call.arg(0)));
                let pair = |item| match call.name {
                    "zip" => Value::tuple(vec![item, other.clone()]),
                    _ => Value::tuple(vec![Value::default(), item]),
                };
                self.items(list).into_iter().map(pair).collect()
            }
            "map" | "for_each" | "try_for_each" => {
                let items = self.items(list);
                items.into_iter().map(|item| self.call_value(&call.arg(0), &[item])).collect()
            }
            _ => return None,
        };
        Some(Value::new(Type::Unknown, Content::List(items.into())))
    }
}
