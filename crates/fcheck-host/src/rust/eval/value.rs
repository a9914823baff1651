//! What the interpreter knows of a value: its type, and apart from that its content.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{CallableId, DeferredId};
use crate::rust::facts::{ModuleId, Reach};
use crate::rust::ty::Type;

/// Content with more parts is unknown, so that no value grows without end.
const MAX_PARTS: usize = 8_192;
const MAX_DEPTH: usize = 8;
const MAX_TEXT_BYTES: usize = 64 * 1024;

/// How many texts one value may stand for.
const MAX_ALTERNATIVES: usize = 1_024;

#[derive(Clone, Default)]
pub(super) struct Value {
    pub(super) ty: Type,
    pub(super) content: Content,
}

/// It looks through references, `Some`, `Ok`, `Arc` and `Dynamic`: `Some("a")` has the content of
/// `"a"`.
#[derive(Clone, Default)]
pub(super) enum Content {
    #[default]
    Unknown,
    /// Unknown here, but it comes from the parameters of the function at which reading started. Its
    /// callers may know more.
    Argument,
    /// No value at all: that of `None`, of `Err(..)` and of `return`.
    Nothing,
    Text(SmolStr),
    Int(i64),
    Bool(bool),
    /// An array or a tuple. After `filter` and the like, it may have items that the real list
    /// lacks.
    List(Rc<[Value]>),
    Record(Rc<[(SmolStr, Value)]>),
    OneOf(Rc<[Value]>),
    Callable(CallableId),
    /// The result of a call that is followed only if the result is needed.
    Deferred(DeferredId),
    Module(ModuleId),
    Registration(Rc<Registration>),
    /// A `Scope`, by identity.
    Scope(u32),
    CallOptions {
        runs_top_level: bool,
        rewinds: bool,
    },
    /// A script in the project: the text of `include_str!`, or the `AST` of a named file.
    ProjectScript,
    /// The name of one of a script's own constants, as `iter_literal_variables` gives it.
    ScriptConstant,
    /// The name that `on_var` is asked for.
    AskedName,
    /// `name == "App"`, where `name` is that name.
    IsAskedName(Rc<[SmolStr]>),
}

/// A `FuncRegistration`.
#[derive(Clone)]
pub(super) struct Registration {
    pub(super) name: Value,
    /// `get$` for a getter.
    pub(super) prefix: &'static str,
    pub(super) reach: Reach,
    pub(super) doc: SmolStr,
}

impl Value {
    pub(super) fn new(ty: Type, content: Content) -> Value {
        let mut budget = MAX_PARTS;
        let content = if content.fits(&mut budget, MAX_DEPTH) { content } else { Content::Unknown };
        Value { ty, content }
    }

    pub(super) fn of_type(ty: Type) -> Value {
        Value { ty, content: Content::Unknown }
    }

    pub(super) fn builtin(name: &str, content: Content) -> Value {
        Value::new(Type::builtin(name), content)
    }

    pub(super) fn unit() -> Value {
        Value::of_type(Type::unit())
    }

    pub(super) fn never() -> Value {
        Value { ty: Type::Never, content: Content::Nothing }
    }

    pub(super) fn text(text: impl Into<SmolStr>) -> Value {
        Value::builtin("String", Content::Text(text.into()))
    }

    pub(super) fn tuple(parts: Vec<Value>) -> Value {
        let ty = Type::generic("()", parts.iter().map(|part| part.ty.clone()).collect());
        Value::new(ty, Content::List(parts.into()))
    }

    /// `container` is `[]` or `Vec`.
    pub(super) fn list(container: &str, items: Vec<Value>) -> Value {
        let element = items.iter().fold(Type::Never, |all, item| all.join(&item.ty));
        Value::new(Type::generic(container, vec![element]), Content::List(items.into()))
    }

    pub(super) fn one_of(values: impl IntoIterator<Item = Value>) -> Value {
        let mut ty = Type::Never;
        let mut parts: Vec<Value> = Vec::new();
        for value in values {
            ty = ty.join(&value.ty);
            match (&value.content, parts.last().map(|last| &last.content)) {
                (Content::Nothing, _) | (Content::Unknown, Some(Content::Unknown)) => {}
                (Content::OneOf(inner), _) => parts.extend(inner.iter().cloned()),
                _ => parts.push(value),
            }
        }
        match &parts[..] {
            [] => Value { ty, content: Content::Nothing },
            [only] => only.with_type(ty),
            _ if parts.len() > MAX_ALTERNATIVES => Value::of_type(ty),
            _ => Value::new(ty, Content::OneOf(parts.into())),
        }
    }

    /// An unknown value that is computed from others.
    pub(super) fn derived<'v>(ty: Type, sources: impl IntoIterator<Item = &'v Value>) -> Value {
        let is_argument = sources.into_iter().any(Value::is_argument);
        Value { ty, content: if is_argument { Content::Argument } else { Content::Unknown } }
    }

    pub(super) fn with_type(&self, ty: Type) -> Value {
        Value { ty, content: self.content.clone() }
    }

    pub(super) fn alternatives(&self) -> &[Value] {
        match &self.content {
            Content::OneOf(parts) => parts,
            Content::Nothing => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn is_argument(&self) -> bool {
        self.alternatives().iter().any(|value| matches!(value.content, Content::Argument))
    }

    pub(super) fn has_content(&self) -> bool {
        !matches!(self.content, Content::Unknown)
    }

    pub(super) fn may_hold_function(&self) -> bool {
        matches!(
            self.content,
            Content::Callable(_) | Content::List(_) | Content::Record(_) | Content::OneOf(_)
        )
    }

    pub(super) fn as_bool(&self) -> Option<bool> {
        match self.content {
            Content::Bool(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn as_int(&self) -> Option<i64> {
        match self.content {
            Content::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a variable that may be changed later. The reader follows changes to lists and
    /// to Rhai's own types, and forgets the rest.
    pub(super) fn mutable(&self) -> Value {
        let ty = self.ty.mutable();
        match self.content {
            Content::Text(_)
            | Content::Int(_)
            | Content::Bool(_)
            | Content::Record(_)
            | Content::CallOptions { .. }
            | Content::Deferred(_)
            | Content::Nothing => Value::of_type(ty),
            Content::OneOf(_) if !self.ty.core().is("Module") => Value::derived(ty, [self]),
            _ => self.with_type(ty),
        }
    }
}

impl Content {
    fn fits(&self, budget: &mut usize, depth: usize) -> bool {
        let (Some(rest), Some(depth)) = (budget.checked_sub(1), depth.checked_sub(1)) else {
            return false;
        };
        *budget = rest;
        match self {
            Content::Text(text) => text.len() <= MAX_TEXT_BYTES,
            Content::List(parts) | Content::OneOf(parts) => {
                parts.iter().all(|part| part.content.fits(budget, depth))
            }
            Content::Record(fields) => {
                fields.iter().all(|(_, field)| field.content.fits(budget, depth))
            }
            Content::Registration(registration) => registration.name.content.fits(budget, depth),
            Content::IsAskedName(names) => names.len() <= MAX_ALTERNATIVES,
            _ => true,
        }
    }
}
