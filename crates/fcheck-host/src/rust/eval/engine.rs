//! The methods of `Engine` and of `TypeBuilder`.

use std::rc::Rc;

use smol_str::SmolStr;

use super::value::{Content, Registration, Value};
use super::{Call, Interpreter};
use crate::rust::facts::{Fact, Link, Member, MemberKind, ModuleId, Reach, Setting};
use crate::rust::reading::Reason;
use crate::rust::ty::{Home, Type};
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    /// Rhai's methods have unusual names, so a receiver of unknown type is taken to be Rhai's.
    pub(super) fn rhai_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        self.registration_method(receiver, call)
            .or_else(|| self.module_method(receiver, call))
            .or_else(|| self.scope_method(receiver, call))
            .or_else(|| self.script_method(receiver, call))
            .or_else(|| self.engine_method(receiver, call))
    }

    fn engine_method(&mut self, engine: &Value, call: &Call<'_>) -> Option<Value> {
        if !may_be(engine, "Engine") && !may_be(engine, "TypeBuilder") {
            return None;
        }
        let is_certain = matches!(engine.ty.peeled().builtin_name(), "Engine" | "TypeBuilder");
        let form = call.name.strip_prefix("register_").or_else(|| {
            call.name
                .strip_prefix("with_")
                .filter(|_| is_certain || self.index.is_near_rhai(call.place.source))
        });
        if form.is_some_and(|form| self.register_functions(&[ModuleId::Engine], form, call)) {
            return Some(lent(engine, "Engine"));
        }
        let built = engine.ty.peeled().argument(0);
        match (call.name, call.args.len()) {
            ("register_raw_fn", 3) => self.register_raw_function(call),
            ("register_type_with_name", 1) => self.name_type(call.generic(0), &call.arg(0)),
            ("with_name", 1) if is_certain => self.name_type(built, &call.arg(0)),
            ("register_iterator" | "register_iterator_result", 0) => {
                self.note(Fact::Iterable(call.generic(0)))
            }
            ("is_iterable", 0) if is_certain => self.note(Fact::Iterable(built)),
            ("on_print" | "on_debug", 1) if engine.ty.peeled().is("TypeBuilder") => {
                let name = if call.name == "on_print" { "to_string" } else { "to_debug" };
                let registration = Registration::global("", Value::text(name));
                let ty = Type::generic("fn", vec![built, Type::builtin("String")]);
                self.define(&[ModuleId::Engine], &registration, &call.arg(0).with_type(ty), call);
            }
            ("register_global_module", 1) => {
                self.link(&[ModuleId::Engine], &call.arg(0), Link::Global, call)
            }
            ("register_static_module", 2) => {
                self.link_by_name(&[ModuleId::Engine], Link::Child, call)
            }
            ("on_var", 1) => self.on_var(call),
            ("on_missing_function", 1) => self.gap(Stake::Functions, Reason::Callback, call.place),
            ("register_custom_operator", 2) => {
                self.custom_operator(call);
                return Some(
                    engine.with_type(Type::generic("Result", vec![lent(engine, "Engine").ty])),
                );
            }
            ("register_custom_syntax", 3) => {
                self.custom_syntax(call);
                return Some(
                    engine.with_type(Type::generic("Result", vec![lent(engine, "Engine").ty])),
                );
            }
            (
                "register_custom_syntax_raw"
                | "register_custom_syntax_with_state_raw"
                | "register_custom_syntax_without_look_ahead_raw",
                4,
            ) => self.raw_syntax(call),
            ("set_module_resolver", 1) => self.set_resolver(call),
            ("set_max_expr_depths", 2) => {
                let depth = |this: &mut Self, position| {
                    let depth = this.forced(&call.arg(position)).as_int();
                    depth.and_then(|depth| depth.try_into().ok()).unwrap_or(0)
                };
                let depths = [depth(self, 0), depth(self, 1)];
                self.note(Fact::Setting(Setting::MaxExprDepths(depths)));
            }
            ("set_fast_operators", 1) if call.arg(0).as_bool() != Some(true) => {
                self.note(Fact::Setting(Setting::SlowOperators));
            }
            ("on_parse_token", 1) => self.free_words(call),
            // `impl CustomType` is read by itself.
            (
                "register_type"
                | "build_type"
                | "register_type_with_name_raw"
                | "register_debugger",
                _,
            ) if is_certain => {}
            (name, _)
                if is_certain
                    && ["set_", "on_", "disable_", "with_", "and_"]
                        .iter()
                        .any(|it| name.starts_with(it)) => {}
            _ => return None,
        }
        Some(lent(engine, "Engine"))
    }

    /// `form` is the method's name without its prefix: `get_set` for `register_get_set`. Returns
    /// whether it is a form that registers functions.
    pub(super) fn register_functions(
        &mut self,
        modules: &[ModuleId],
        form: &str,
        call: &Call<'_>,
    ) -> bool {
        let indexer = |name| Registration::global("", Value::text(name));
        let named = |prefix| Registration::global(prefix, call.arg(0));
        let registrations = match (form.trim_end_matches("_result"), call.args.len()) {
            ("fn" | "result_fn", 2) => vec![named("")],
            ("get" | "getter", 2) => vec![named("get$")],
            ("set" | "setter", 2) => vec![named("set$")],
            ("get_set" | "getter_setter", 3) => vec![named("get$"), named("set$")],
            ("indexer_get", 1) => vec![indexer("index$get$")],
            ("indexer_set", 1) => vec![indexer("index$set$")],
            ("indexer_get_set", 2) => vec![indexer("index$get$"), indexer("index$set$")],
            _ => return false,
        };
        let functions = &call.args[call.args.len() - registrations.len()..];
        for (registration, function) in registrations.iter().zip(functions) {
            self.define(modules, registration, function, call);
        }
        true
    }

    pub(super) fn define(
        &mut self,
        modules: &[ModuleId],
        registration: &Registration,
        function: &Value,
        call: &Call<'_>,
    ) {
        let names = self.names(&registration.name);
        let signatures = self.signatures(function);
        let reach = registration.reach;
        for module in modules {
            if names.is_open {
                let module = module.clone();
                let reason = Reason::ComputedName;
                self.note(Fact::Gap {
                    module: module.clone(),
                    stake: Stake::Functions,
                    reason,
                    place: call.place,
                });
                if reach == Reach::Global && module != ModuleId::Engine {
                    self.gap(Stake::Functions, reason, call.place);
                }
            }
            for (name, (signature, doc)) in
                names.known.iter().flat_map(|name| signatures.iter().map(move |it| (name, it)))
            {
                let member = Member {
                    name: smol_str::format_smolstr!("{}{name}", registration.prefix),
                    kind: MemberKind::Function { signature: signature.clone(), reach },
                    place: call.place,
                    doc: if registration.doc.is_empty() {
                        doc.clone()
                    } else {
                        registration.doc.clone()
                    },
                };
                self.note(Fact::Member { module: module.clone(), member });
            }
        }
    }

    // register_raw_fn("name", [TypeId::of::<i64>()], |context, args| ..)
    fn register_raw_function(&mut self, call: &Call<'_>) {
        let ty = match call.arg(1) {
            Value { ty, content: Content::List(types) } if ty.is("[]") => {
                Type::generic("fn", vec![Type::Unknown; types.len() + 1])
            }
            _ => Type::Unknown,
        };
        self.define(
            &[ModuleId::Engine],
            &Registration::global("", call.arg(0)),
            &Value::of_type(ty),
            call,
        );
    }

    /// The methods of `FuncRegistration`.
    fn registration_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        let mut registration = match &receiver.content {
            Content::Registration(registration) => Registration::clone(registration),
            _ if receiver.ty.is("FuncRegistration") || call.name.starts_with("set_into_module") => {
                Registration::global("", receiver.with_type(Type::Unknown))
            }
            _ => return None,
        };
        match call.name {
            "in_global_namespace" => registration.reach = Reach::Global,
            "in_internal_namespace" => registration.reach = Reach::ByPath,
            "with_namespace" => {
                let is_internal =
                    matches!(call.arg(0).content, Content::Text(name) if name == "Internal");
                registration.reach = if is_internal { Reach::ByPath } else { Reach::Global };
            }
            "with_comments" => {
                let mut doc = String::new();
                for line in self.items(&call.arg(0)) {
                    crate::items::add_doc(&mut doc, &self.texts(&line).known.concat());
                }
                registration.doc = doc.into();
            }
            "register_into_engine" => {
                self.define(&[ModuleId::Engine], &registration, &call.arg(1), call)
            }
            "set_into_module" | "set_into_module_raw" => {
                let modules = self.modules(&call.arg(0), call.place);
                let function = if call.args.len() == 2 { call.arg(1) } else { Value::default() };
                self.define(&modules, &registration, &function, call);
            }
            _ => {}
        }
        Some(Value::builtin("FuncRegistration", Content::Registration(Rc::new(registration))))
    }

    pub(super) fn name_type(&mut self, ty: Type, name: &Value) {
        for name in self.texts(name).known {
            self.note(Fact::TypeName { ty: ty.clone(), name });
        }
    }

    /// The callback's work is not followed, so any string beside it may be a word that it frees.
    fn free_words(&mut self, call: &Call<'_>) {
        let item = call.code.scope.item;
        let file = self.index.file(item);
        let strings = file.outline.words.strings.iter();
        for &string in strings.filter(|&&it| self.index.item(item).range.contains_range(it)) {
            self.note(Fact::Setting(Setting::FreedWord(file.string_at(string))));
        }
    }

    fn custom_operator(&mut self, call: &Call<'_>) {
        let precedence = self.forced(&call.arg(1)).as_int().and_then(|it| it.try_into().ok());
        for symbol in self.names(&call.arg(0)).known {
            // Any precedence lets a script parse. This is that of `+`.
            self.note(Fact::Setting(Setting::Operator {
                symbol,
                precedence: precedence.unwrap_or(150),
            }));
        }
    }

    // register_custom_syntax(["repeat", "$expr$", "$block$"], scope_may_change, ..)
    fn custom_syntax(&mut self, call: &Call<'_>) {
        let segments = self.items(&call.arg(0));
        let segments: Option<Vec<SmolStr>> =
            segments.iter().map(|segment| self.only_name(segment)).collect();
        match segments {
            Some(segments) => self.note(Fact::Setting(Setting::Syntax(segments))),
            None => self.gap(Stake::Variables, Reason::ComputedName, call.place),
        }
        self.may_declare_variables(&call.arg(1), call);
    }

    // register_custom_syntax_raw("rule", parse, scope_may_change, ..)
    fn raw_syntax(&mut self, call: &Call<'_>) {
        for keyword in self.names(&call.arg(0)).known {
            self.note(Fact::Setting(Setting::RawSyntax(keyword)));
        }
        self.may_declare_variables(&call.arg(2), call);
    }

    fn may_declare_variables(&mut self, scope_may_change: &Value, call: &Call<'_>) {
        if scope_may_change.as_bool() != Some(false) {
            self.gap(Stake::Variables, Reason::Callback, call.place);
        }
    }

    fn only_name(&mut self, value: &Value) -> Option<SmolStr> {
        let mut names = self.names(value);
        if names.is_open || names.known.len() > 1 { None } else { names.known.pop() }
    }
}

impl Registration {
    pub(super) fn global(prefix: &'static str, name: Value) -> Registration {
        Registration { name, prefix, reach: Reach::Global, doc: SmolStr::default() }
    }
}

/// Could a method of this type of Rhai's be called on the value? A type of the host may pass its
/// methods on through `Deref`, and another crate may export Rhai's types again.
pub(super) fn may_be(value: &Value, builtin: &str) -> bool {
    value
        .ty
        .peeled()
        .as_named()
        .is_none_or(|named| named.name == builtin || named.home != Home::Builtin)
}

/// What a method gives that returns `&mut Self`.
pub(super) fn lent(receiver: &Value, builtin: &str) -> Value {
    let own = receiver.ty.peeled();
    let own = if own.builtin_name().is_empty() { Type::builtin(builtin) } else { own.clone() };
    receiver.with_type(Type::generic("&mut", vec![own]))
}
