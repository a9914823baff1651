//! Variables, patterns, fields and the items of lists.

use smol_str::{SmolStr, ToSmolStr};

use super::value::{Content, Value};
use super::{Binding, BindingId, Code, Interpreter};
use crate::rust::facts::ModuleId;
use crate::rust::syntax::tree::{Expr, ExprId, Pattern};
use crate::rust::ty::{Home, Type};

impl Interpreter<'_> {
    /// The variables that `run` declares go out of scope after it.
    pub(super) fn scoped<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.innermost;
        let result = run(self);
        self.innermost = outer;
        result
    }

    pub(super) fn variable(&mut self, name: &str) -> Option<BindingId> {
        let mut passed = 0;
        let found = std::iter::successors(self.innermost, |&id| self.bindings[id].previous)
            .inspect(|_| passed += 1)
            .find(|&id| self.bindings[id].name == name);
        self.spend(passed / 32);
        found
    }

    pub(super) fn bind(&mut self, code: &Code, pattern: &Pattern, value: &Value) {
        match pattern {
            // `None` and constants look like names.
            Pattern::Name { name, .. } if name.starts_with(char::is_uppercase) => {}
            Pattern::Name { name, is_mutable } => {
                let value = match is_mutable {
                    true if value.ty.is("Vec") => self.forced(value).mutable(),
                    true => value.mutable(),
                    false => value.with_type(value.ty.settled()),
                };
                let binding = Binding {
                    name: name.clone(),
                    value,
                    is_mutable: *is_mutable,
                    previous: self.innermost,
                };
                self.innermost = Some(self.bindings.alloc(binding));
            }
            Pattern::Typed(inner, written) => {
                let ty = self.ty(code, written).refined_by(&value.ty);
                self.bind(code, inner, &value.with_type(ty));
            }
            Pattern::Present(inner) => {
                self.bind(code, inner, &value.with_type(value.ty.unwrapped()))
            }
            Pattern::Tuple(parts) => {
                for (position, part) in parts.iter().enumerate() {
                    let field = self.field(value, &position.to_smolstr());
                    self.bind(code, part, &field);
                }
            }
            Pattern::Struct(fields) => {
                for (name, part) in fields {
                    let field = self.field(value, name);
                    self.bind(code, part, &field);
                }
            }
            Pattern::Or(parts) | Pattern::Other(parts) => {
                for part in parts {
                    self.bind(code, part, &Value::derived(Type::Unknown, [value]));
                }
            }
            Pattern::String(_) => {}
        }
    }

    /// Any branch may be the one that assigns, so the variable keeps its old value too.
    pub(super) fn assign(&mut self, code: &Code, target: ExprId, value: &Value) {
        match &code.body.exprs[target] {
            Expr::Path(path)
                if let Some(id) = path.as_name().and_then(|name| self.variable(name)) =>
            {
                let old = self.bindings[id].value.clone();
                self.bindings[id].value = Value::one_of([old, value.clone()]).mutable();
            }
            Expr::Field { base, name } => {
                let owner = self.eval(code, *base);
                self.store_module(code, &owner.ty, name, value);
            }
            _ => {
                self.eval(code, target);
                self.add_to_list(code, target, std::slice::from_ref(value));
            }
        }
    }

    /// If `target` is a variable that holds a known list, or a part of one, the list gains these
    /// items.
    pub(super) fn add_to_list(&mut self, code: &Code, mut target: ExprId, added: &[Value]) {
        while let Expr::Index { base, .. } = code.body.exprs[target] {
            target = base;
        }
        if let Expr::Path(path) = &code.body.exprs[target]
            && let Some(id) = path.as_name().and_then(|name| self.variable(name))
            && self.bindings[id].is_mutable
            && let Value { ty, content: Content::List(items) } = self.bindings[id].value.clone()
            && self.spend(items.len())
        {
            let items = items.iter().chain(added).cloned().collect();
            // A tuple's parts are found by position, so one more would not hide a changed one.
            let content = if ty.is("()") { Content::Unknown } else { Content::List(items) };
            self.bindings[id].value = Value::new(ty, content);
        }
    }

    pub(super) fn field(&mut self, base: &Value, name: &SmolStr) -> Value {
        let position = name.parse::<usize>().ok();
        let ty = match position {
            Some(position) if base.ty.peeled().is("()") => base.ty.peeled().argument(position),
            _ => self.index.type_of_field(&base.ty, name).unwrap_or_default(),
        };
        if ty.core().is("Module")
            && let Some(module) = module_in_field(&base.ty, name)
        {
            return Value::new(ty, Content::Module(module));
        }
        let base = if base.ty.peeled().is("()") { self.forced(base) } else { base.clone() };
        let of_alternative = |base: &Value| {
            let known = match &base.content {
                Content::List(parts) => position.and_then(|position| parts.get(position)),
                Content::Record(fields) => fields.iter().find(|it| it.0 == *name).map(|it| &it.1),
                _ => None,
            };
            known.cloned().unwrap_or_else(|| Value::derived(Type::Unknown, [base]))
        };
        let value = Value::one_of(base.alternatives().iter().map(of_alternative));
        // The callers of a method seldom know more of `self.world.map` than it does.
        let is_struct = ty.core().as_named().is_some_and(|named| named.home != Home::Builtin);
        if is_struct && matches!(value.content, Content::Argument) {
            return Value::of_type(ty);
        }
        value.with_type(if ty == Type::Unknown { value.ty.settled() } else { ty })
    }

    /// A struct with these fields.
    pub(super) fn record(&mut self, code: &Code, ty: Type, fields: Vec<(SmolStr, Value)>) -> Value {
        for (name, value) in &fields {
            self.store_module(code, &ty, name, value);
        }
        Value::new(ty, Content::Record(fields.into()))
    }

    /// The items that a loop over the list may get. An unknown one stands for all that are not
    /// known.
    pub(super) fn items(&mut self, list: &Value) -> Vec<Value> {
        let element = list.ty.element();
        let mut items = Vec::new();
        for list in self.forced(list).alternatives() {
            match &list.content {
                Content::List(known) if self.spend(known.len()) => {
                    items.extend(known.iter().cloned())
                }
                _ => items.push(Value::derived(element.clone(), [list])),
            }
        }
        items
    }

    pub(super) fn any_item(&mut self, list: &Value) -> Value {
        match &list.content {
            Content::List(items) if !items.is_empty() => Value::one_of(self.items(list)),
            _ => Value::derived(list.ty.element(), [list]),
        }
    }
}

/// The module that stands for all that is ever stored in a struct's field.
pub(super) fn module_in_field(owner: &Type, field: &SmolStr) -> Option<ModuleId> {
    let owner = owner.peeled();
    let named = owner.as_named().filter(|_| !owner.is("()"))?;
    Some(ModuleId::Field { owner: named.name.clone(), field: field.clone() })
}
