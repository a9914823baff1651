//! Paths and calls: what is called.

use smol_str::{SmolStr, ToSmolStr};
use text_size::TextRange;

use super::value::{Content, Value};
use super::{Call, Callable, Callee, Code, Interpreter, Mode};
use crate::rust::index::{Found, ItemId, Namespace};
use crate::rust::syntax::outline::ItemKind;
use crate::rust::syntax::tree::{Expr, ExprId, Path, Segment};
use crate::rust::ty::{Home, Type, is_number_name};

/// What a path in an expression names.
enum Target {
    Items(Vec<ItemId>),
    /// Something of this type that the source does not declare, such as a variant or `Engine::new`.
    Associated(Type),
    /// A function of the standard library.
    Standard,
    External,
}

impl Interpreter<'_> {
    pub(super) fn path(&mut self, code: &Code, path: &Path) -> Value {
        if let Some(id) = path.as_name().and_then(|name| self.variable(name)) {
            return self.bindings[id].value.clone();
        }
        let Some(last) = path.segments.last() else { return Value::default() };
        if last.name == "None" {
            return Value::new(Type::generic("Option", vec![Type::Never]), Content::Nothing);
        }
        match self.target(code, path) {
            Target::Items(items) => {
                let generics = self.generics(code, last);
                let values = items.iter().map(|&item| self.value_of_item(item, generics.clone()));
                Value::one_of(values.collect::<Vec<_>>())
            }
            Target::Associated(owner) => self.associated_constant(&owner, &last.name),
            Target::Standard | Target::External => Value::default(),
        }
    }

    fn value_of_item(&mut self, item: ItemId, generics: Vec<Type>) -> Value {
        let callee = Callee { item, generics };
        match self.index.item(item).kind {
            ItemKind::Function => {
                let callable = self.callables.alloc(Callable::Function(callee));
                if self.mode == Mode::Effects && self.session.helpers.contains(&item) {
                    self.uncalled.push(callable);
                }
                Value::new(Type::Unknown, Content::Callable(callable))
            }
            ItemKind::Constant => self.call_function(callee, Vec::new()),
            // `struct Marker;` is a value, and `struct Meters(f64);` a function.
            _ if self.index.header(item).is_some_and(|header| header.fields.is_empty()) => {
                let name = self.index.item(item).name.clone();
                Value::of_type(Type::named(name, Vec::new(), Home::Item(item)))
            }
            _ => Value::default(),
        }
    }

    fn target(&mut self, code: &Code, path: &Path) -> Target {
        self.spend(8);
        let [prefix @ .., last] = &path.segments[..] else { return Target::External };
        let from = code.scope.item;
        let owner = match (&path.qualifier, prefix.last()) {
            (Some(qualifier), _) => self.ty(code, qualifier),
            (None, Some(Segment { name, .. })) if is_type_name(name) => {
                self.index.type_of_path(&code.scope, prefix)
            }
            (None, _) => {
                let names: Vec<SmolStr> = path.segments.iter().map(|it| it.name.clone()).collect();
                return match self.index.resolve(from, &names, Namespace::Values) {
                    Found::Items(items) => Target::Items(items),
                    Found::Missing
                        if let Some(item) =
                            self.index.only_item(from, &last.name, Namespace::Values) =>
                    {
                        Target::Items(vec![item])
                    }
                    Found::External(path) if matches!(path[0].as_str(), "std" | "core") => {
                        Target::Standard
                    }
                    _ => Target::External,
                };
            }
        };
        let members = self.methods(&owner, &last.name);
        if members.is_empty() { Target::Associated(owner) } else { Target::Items(members) }
    }

    /// A type's own members. Failing those, the helpers of that name that the call may mean: the
    /// receiver's type may be unknown, or the method may come from a trait or through `Deref`.
    fn methods(&mut self, owner: &Type, name: &str) -> Vec<ItemId> {
        let namesakes = self.index.members(name);
        self.spend(namesakes.len() / 16);
        let own = self.index.members_of(owner, name);
        let is_local = owner.peeled().as_named().is_none_or(|it| matches!(it.home, Home::Item(_)));
        if !own.is_empty() || !is_local || matches!(name, "new" | "default") {
            return own;
        }
        namesakes.iter().copied().filter(|item| self.session.helpers.contains(item)).collect()
    }

    fn generics(&self, code: &Code, segment: &Segment) -> Vec<Type> {
        segment.arguments.iter().map(|ty| self.ty(code, ty)).collect()
    }

    /// The type that `Point { .. }`, `Meters(..)` or `Shape::Circle { .. }` makes.
    pub(super) fn type_of_constructor(&self, code: &Code, path: &Path) -> Type {
        match &path.segments[..] {
            [prefix @ .., owner, _] if is_type_name(&owner.name) => {
                self.index.type_of_path(&code.scope, &path.segments[..=prefix.len()])
            }
            segments => self.index.type_of_path(&code.scope, segments),
        }
    }

    pub(super) fn call(
        &mut self,
        code: &Code,
        callee: ExprId,
        args: &[ExprId],
        name: TextRange,
    ) -> Value {
        self.mark_reached(code, name);
        let place = self.place(code, name);
        let args = self.eval_all(code, args);
        let (path, last) = match &code.body.exprs[callee] {
            Expr::Path(path)
                if let Some(last) = path.segments.last()
                    && path.as_name().and_then(|name| self.variable(name)).is_none() =>
            {
                (path, last)
            }
            _ => {
                let function = self.eval(code, callee);
                return self.call_value(&function, &args);
            }
        };
        let call =
            Call { code, name: &last.name, generics: self.generics(code, last), args, place };
        if let Some(value) = self.prelude_function(&call) {
            return value;
        }
        if last.name.starts_with(char::is_uppercase) {
            let ty = self.type_of_constructor(code, path);
            let is_local = ty.as_named().is_some_and(|named| matches!(named.home, Home::Item(_)));
            let fields = (0_usize..).map(|position| position.to_smolstr()).zip(call.args).collect();
            return self.record(code, if is_local { ty } else { Type::Unknown }, fields);
        }
        match self.target(code, path) {
            Target::Items(items) => self.call_items(&items, &call),
            Target::Associated(owner) => self.associated_function(&owner, call),
            Target::External if call.name == "rhai_module_generate" => {
                let names = path.segments.iter().map(|segment| segment.name.clone());
                self.exported_module(
                    code,
                    &names.take(path.segments.len() - 1).collect::<Vec<_>>(),
                    place,
                )
            }
            Target::Standard => Value::default(),
            Target::External => self.external_call(&call),
        }
    }

    pub(super) fn method_call(
        &mut self,
        code: &Code,
        receiver_expr: ExprId,
        method: &Segment,
        args: &[ExprId],
        name: TextRange,
    ) -> Value {
        let receiver = self.eval(code, receiver_expr);
        let args = self.eval_all(code, args);
        self.mark_reached(code, name);
        let generics = self.generics(code, method);
        let call = Call { code, name: &method.name, generics, args, place: self.place(code, name) };
        self.change_list(receiver_expr, &receiver, &call);
        self.call_method(&receiver, call)
    }

    pub(super) fn call_method(&mut self, receiver: &Value, mut call: Call<'_>) -> Value {
        let mut methods = self.methods(&receiver.ty, call.name);
        methods.retain(|&item| {
            self.index.header(item).is_some_and(|header| header.params.len() == call.args.len() + 1)
        });
        let is_own =
            !methods.is_empty() && !self.index.members_of(&receiver.ty, call.name).is_empty();
        let known = if is_own {
            None
        } else {
            self.rhai_method(receiver, &call).or_else(|| self.standard_method(receiver, &call))
        };
        if methods.is_empty() {
            return known.unwrap_or_else(|| self.unknown_method(receiver, &call));
        }
        call.args.insert(0, receiver.clone());
        let result = self.call_items(&methods, &call);
        // A helper that only has the right name says nothing about the result.
        if is_own { result } else { known.unwrap_or_default() }
    }

    fn call_items(&mut self, items: &[ItemId], call: &Call<'_>) -> Value {
        let callee = |&item| Callee { item, generics: call.generics.clone() };
        let results = items.iter().map(|item| self.call_function(callee(item), call.args.clone()));
        Value::one_of(results.collect::<Vec<_>>())
    }
}

fn is_type_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase) || is_number_name(name)
}
