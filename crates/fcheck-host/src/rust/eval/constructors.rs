//! Associated functions and constants of the standard library, of `rhai` and of packages.

use std::rc::Rc;

use super::value::{Content, Registration, Value};
use super::{Call, Callable, Interpreter};
use crate::rust::facts::{Fact, Reach};
use crate::rust::syntax::outline::ItemKind;
use crate::rust::ty::{Home, Type};

impl Interpreter<'_> {
    pub(super) fn associated_constant(&mut self, owner: &Type, name: &str) -> Value {
        let dynamic = |inner| Value::of_type(Type::dynamic(&Type::builtin(inner)));
        match (owner, name) {
            (Type::Dynamic(_), "UNIT") => dynamic("()"),
            (Type::Dynamic(_), "TRUE" | "FALSE") => dynamic("bool"),
            (Type::Dynamic(_), "ZERO" | "ONE" | "TWO" | "NEGATIVE_ONE") => dynamic("INT"),
            (Type::Dynamic(_), "from") => Value::new(
                Type::Unknown,
                Content::Callable(self.callables.alloc(Callable::DynamicFrom)),
            ),
            (_, "MAX" | "MIN" | "INFINITY" | "NAN" | "EPSILON") if owner.is_number() => {
                Value::of_type(owner.clone())
            }
            (_, "Global" | "Internal")
                if owner.as_named().is_some_and(|it| it.name == "FnNamespace") =>
            {
                Value::new(owner.clone(), Content::Text(name.into()))
            }
            _ if self.is_enum(owner) && name.starts_with(char::is_uppercase) => {
                Value::of_type(owner.clone())
            }
            _ => Value::default(),
        }
    }

    fn is_enum(&self, ty: &Type) -> bool {
        match ty.as_named().map(|named| named.home) {
            Some(Home::Item(item)) => self.index.item(item).kind == ItemKind::Enum,
            _ => false,
        }
    }

    pub(super) fn associated_function(&mut self, owner: &Type, mut call: Call<'_>) -> Value {
        if let Type::Dynamic(_) = owner {
            return dynamic_function(&call);
        }
        if let Some(value) =
            self.rhai_constructor(owner, &call).or_else(|| self.package(owner, &call))
        {
            return value;
        }
        let first = call.arg(0);
        let Some(named) = owner.as_named() else { return self.external_call(&call) };
        let holding =
            |inner: &Type| Type::named(named.name.clone(), vec![inner.clone()], named.home);
        match (named.name.as_str(), call.name) {
            _ if matches!(named.home, Home::Item(_)) && call.name == "default" => {
                Value::of_type(owner.clone())
            }
            _ if matches!(named.home, Home::Item(_)) => self.external_call(&call),
            ("Arc" | "Rc" | "Box" | "Shared", "new") => first.with_type(holding(&first.ty)),
            ("Arc" | "Rc" | "Shared", "clone") => first,
            ("Mutex" | "RwLock" | "RefCell", "new") => match first.content {
                Content::List(_) => Value::of_type(holding(&first.ty.mutable())),
                _ => first.mutable().with_type(holding(&first.ty.mutable())),
            },
            ("Lazy" | "LazyLock" | "LazyCell", "new") => {
                let value = self.call_value(&first, &[]);
                value.with_type(holding(&value.ty))
            }
            ("String" | "ImmutableString" | "PathBuf", "from") | ("Path", "new") => {
                first.with_type(owner.clone())
            }
            ("Vec", "new" | "with_capacity") => {
                Value::new(holding(&owner.argument(0)), Content::List(Rc::new([])))
            }
            ("String" | "ImmutableString" | "Map", "new" | "default") => {
                Value::of_type(owner.clone())
            }
            (_, "from") if owner.is_number() => Value::derived(owner.clone(), &call.args),
            // `Engine::register_fn(&mut engine, ..)`
            ("Engine" | "Module" | "Scope", _) if first.ty.peeled() == owner => {
                call.args.remove(0);
                self.call_method(&first, call)
            }
            _ if named.home == Home::Builtin => Value::default(),
            _ => self.external_call(&call),
        }
    }

    fn rhai_constructor(&mut self, owner: &Type, call: &Call<'_>) -> Option<Value> {
        let registration = |prefix, name, reach| {
            Content::Registration(Rc::new(Registration { name, prefix, reach, doc: "".into() }))
        };
        let content = match (owner.builtin_name(), call.name) {
            ("Engine", "new" | "new_raw" | "default") => {
                self.note(Fact::Engine);
                Content::Unknown
            }
            ("Module", "new" | "default" | "with_capacity") => Content::Module(self.new_module()),
            ("Module", "eval_ast_as_new" | "eval_ast_as_new_raw") => {
                return Some(self.module_of_script(call));
            }
            ("Scope", "new" | "default" | "with_capacity") => Content::Scope(self.new_identity()),
            ("Scope", "from_iter") => {
                self.push_all(&call.arg(0), call);
                Content::Scope(self.new_identity())
            }
            ("CallFnOptions", "new" | "default") => {
                Content::CallOptions { runs_top_level: true, rewinds: true }
            }
            ("FuncRegistration", "new") => registration("", call.arg(0), Reach::ByPath),
            ("FuncRegistration", "new_getter") => registration("get$", call.arg(0), Reach::Global),
            ("FuncRegistration", "new_setter") => registration("set$", call.arg(0), Reach::Global),
            ("FuncRegistration", "new_index_getter") => {
                registration("", Value::text("index$get$"), Reach::Global)
            }
            ("FuncRegistration", "new_index_setter") => {
                registration("", Value::text("index$set$"), Reach::Global)
            }
            ("FileModuleResolver", "new_with_path" | "new_with_path_and_extension") => {
                self.resolver_folder(call);
                Content::Unknown
            }
            (
                "FileModuleResolver"
                | "StaticModuleResolver"
                | "ModuleResolversCollection"
                | "DummyModuleResolver",
                _,
            ) => Content::Unknown,
            _ => return None,
        };
        Some(Value::new(owner.clone(), content))
    }
}

fn dynamic_function(call: &Call<'_>) -> Value {
    let value = call.arg(0);
    let inner = match call.name {
        "from" => value.ty.clone(),
        "from_int" => Type::builtin("INT"),
        "from_float" => Type::builtin("FLOAT"),
        "from_bool" => Type::builtin("bool"),
        "from_char" => Type::builtin("char"),
        "from_map" => Type::builtin("Map"),
        "from_array" | "from_iter" => Type::generic("Vec", vec![Type::any_dynamic()]),
        "from_blob" => Type::generic("Vec", vec![Type::builtin("u8")]),
        "default" => Type::unit(),
        _ => return Value::derived(Type::Unknown, &call.args),
    };
    value.with_type(Type::dynamic(&inner))
}
