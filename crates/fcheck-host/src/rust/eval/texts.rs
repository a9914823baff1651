//! Strings that are computed from known ones.

use smol_str::{SmolStr, ToSmolStr};

use super::value::{Content, Value};
use super::{Call, Interpreter};
use crate::rust::ty::Type;

/// How many texts joining alternatives may give.
const MAX_COMBINATIONS: usize = 1_024;

/// The texts that a value may be.
#[derive(Default)]
pub(super) struct Texts {
    pub(super) known: Vec<SmolStr>,
    /// It may also be any other.
    pub(super) is_open: bool,
}

impl Interpreter<'_> {
    pub(super) fn texts(&mut self, value: &Value) -> Texts {
        let mut texts = Texts::default();
        for value in self.forced(value).alternatives() {
            match &value.content {
                Content::Text(text) => texts.known.push(text.clone()),
                Content::Int(number) => texts.known.push(number.to_smolstr()),
                _ => texts.is_open = true,
            }
        }
        self.spend(texts.known.iter().map(|text| 1 + text.len() / 64).sum());
        texts
    }

    /// As [`Self::texts`], for a text that a fact is made from.
    pub(super) fn names(&mut self, value: &Value) -> Texts {
        let value = self.forced(value);
        self.depend_on(&value);
        self.texts(&value)
    }

    pub(super) fn concatenated(&mut self, parts: &[Value]) -> Value {
        let mut results = vec![String::new()];
        for part in parts {
            let part = self.forced_if_text(part);
            let texts = self.texts_if_forced(&part);
            if texts.is_open || results.len() * texts.known.len() > MAX_COMBINATIONS {
                return Value::derived(Type::builtin("String"), parts.iter().chain([&part]));
            }
            let extend = |start: &String| {
                texts.known.iter().map(|end| format!("{start}{end}")).collect::<Vec<_>>()
            };
            results = results.iter().flat_map(extend).collect();
            if !self.spend(results.iter().map(|text| text.len() / 16).sum()) {
                return Value::default();
            }
        }
        Value::one_of(results.into_iter().map(Value::text)).with_type(Type::builtin("String"))
    }

    /// Following a call just to print its result would cost much and tell nothing.
    fn forced_if_text(&mut self, value: &Value) -> Value {
        if value.ty.is_string() { self.forced(value) } else { value.clone() }
    }

    fn texts_if_forced(&mut self, value: &Value) -> Texts {
        match value.content {
            Content::Deferred(_) => Texts { known: Vec::new(), is_open: true },
            _ => self.texts(value),
        }
    }

    /// `format!("{}_{side}", name)`. `named` gives the value of a hole with a name.
    pub(super) fn formatted(
        &mut self,
        template: &str,
        args: &[Value],
        mut named: impl FnMut(&mut Self, &str) -> Value,
    ) -> Value {
        let mut parts = Vec::new();
        let mut positional = args.iter();
        let mut rest = template;
        while let Some((text, hole, after)) = split_at_hole(rest) {
            parts.push(Value::text(text));
            parts.push(match hole {
                "" => positional.next().cloned().unwrap_or_default(),
                _ if let Ok(position) = hole.parse::<usize>() => {
                    args.get(position).cloned().unwrap_or_default()
                }
                _ if hole.contains([':', '{']) => Value::derived(Type::Unknown, args),
                _ => named(self, hole),
            });
            rest = after;
        }
        parts.push(Value::text(rest));
        self.concatenated(&parts)
    }

    pub(super) fn text_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        let is_text = receiver.ty.is_string() || receiver.ty.is("char");
        let arg = |position: usize| match call.arg(position).content {
            Content::Text(text) => Some(text),
            _ => None,
        };
        let split = |parts: &mut dyn Iterator<Item = &str>| {
            Value::new(Type::Unknown, Content::List(parts.map(Value::text).collect()))
        };
        let apply = |text: &str| {
            Some(match call.name {
                "to_lowercase" | "to_ascii_lowercase" => Value::text(text.to_lowercase()),
                "to_uppercase" | "to_ascii_uppercase" => Value::text(text.to_uppercase()),
                "to_snake_case" => Value::text(heck::AsSnakeCase(text).to_string()),
                "trim" => Value::text(text.trim()),
                "replace" if text.len() < 256 => Value::text(text.replace(&*arg(0)?, &arg(1)?)),
                "split" => split(&mut text.split(&*arg(0)?)),
                "split_whitespace" => split(&mut text.split_whitespace()),
                "chars" => split(&mut text.split_inclusive(|_| true)),
                _ => return None,
            })
        };
        let ty = match call.name {
            "to_lowercase" | "to_uppercase" | "to_ascii_lowercase" | "to_ascii_uppercase"
            | "trim" | "trim_start" | "trim_end" | "replace" | "repeat"
                if receiver.ty.is_string() =>
            {
                Type::builtin("String")
            }
            "to_lowercase" | "to_uppercase" | "to_ascii_lowercase" | "to_ascii_uppercase"
            | "to_snake_case" | "split" | "split_whitespace" | "chars"
                if is_text =>
            {
                Type::Unknown
            }
            _ => return None,
        };
        let receiver = self.forced(receiver);
        let texts = self.texts(&receiver);
        let results: Option<Vec<Value>> = texts.known.iter().map(|text| apply(text)).collect();
        Some(match results {
            Some(results) if !texts.is_open => Value::one_of(results).with_type(ty),
            _ => Value::derived(ty, call.args.iter().chain([&receiver])),
        })
    }
}

fn split_at_hole(template: &str) -> Option<(&str, &str, &str)> {
    let (text, rest) = template.split_once('{')?;
    let (hole, after) = rest.split_once('}')?;
    Some((text, hole, after))
}
