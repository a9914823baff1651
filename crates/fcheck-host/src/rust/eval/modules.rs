//! Modules that are built by hand, packages and resolvers.

use smol_str::SmolStr;

use super::engine::{lent, may_be};
use super::patterns::module_in_field;
use super::value::{Content, Registration, Value};
use super::{Call, Code, Interpreter};
use crate::Package;
use crate::rust::facts::{Fact, Link, ModuleId, Reach, Setting, Storage};
use crate::rust::index::Place;
use crate::rust::reading::Reason;
use crate::rust::ty::{Home, Type};
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    pub(super) fn new_module(&mut self) -> ModuleId {
        ModuleId::Made(self.new_identity())
    }

    pub(super) fn open_new_module(&mut self, reason: Reason, place: Place) -> ModuleId {
        let module = self.new_module();
        self.note(Fact::Gap { module: module.clone(), stake: Stake::Everything, reason, place });
        module
    }

    /// The modules that a value may be. An unknown value is a new module that may hold anything.
    pub(super) fn modules(&mut self, value: &Value, place: Place) -> Vec<ModuleId> {
        let value = self.forced(value);
        self.depend_on(&value);
        let module = |this: &mut Self, value: &Value| match &value.content {
            Content::Module(module) => module.clone(),
            _ => this.open_new_module(Reason::UnknownModule, place),
        };
        value.alternatives().iter().map(|value| module(self, value)).collect()
    }

    pub(super) fn link(&mut self, outer: &[ModuleId], inner: &Value, link: Link, call: &Call<'_>) {
        for inner in self.modules(inner, call.place) {
            for outer in outer {
                let link = link.clone();
                self.note(Fact::Link {
                    outer: outer.clone(),
                    inner: inner.clone(),
                    link,
                    place: call.place,
                });
            }
        }
    }

    /// For a call whose arguments are a name and a module.
    pub(super) fn link_by_name(
        &mut self,
        outer: &[ModuleId],
        link: fn(SmolStr) -> Link,
        call: &Call<'_>,
    ) {
        let names = self.names(&call.arg(0));
        for name in names.known {
            self.link(outer, &call.arg(1), link(name), call);
        }
        if !names.is_open {
            return;
        }
        let stake = if call.name == "insert" { Stake::Imports } else { Stake::ModuleNames };
        for module in outer {
            self.note(Fact::Gap {
                module: module.clone(),
                stake,
                reason: Reason::ComputedName,
                place: call.place,
            });
        }
        // Its global functions need no path.
        self.link(outer, &call.arg(1), Link::Unnamed, call);
    }

    /// A field is given a value. If that is a module, the field's module takes it in.
    pub(super) fn store_module(
        &mut self,
        code: &Code,
        owner: &Type,
        field: &SmolStr,
        value: &Value,
    ) {
        if self.index.type_of_field(owner, field).is_some_and(|ty| ty.core().is("Module"))
            && let Some(outer) = module_in_field(owner, field)
        {
            let place = self.index.place_of_name(code.scope.item);
            for inner in self.modules(value, place) {
                self.note(Fact::Link { outer: outer.clone(), inner, link: Link::Merge, place });
            }
        }
    }

    pub(super) fn module_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        if let Some(value) =
            self.package_method(receiver, call).or_else(|| self.resolver_method(receiver, call))
        {
            return Some(value);
        }
        let is_certain =
            receiver.ty.peeled().is("Module") || matches!(receiver.content, Content::Module(_));
        let is_only_of_modules = match (call.name, call.args.len()) {
            ("set_native_fn" | "set_sub_module", 2) | ("combine_flatten", 1) => true,
            ("set_raw_fn" | "set_fn_raw_with_options", _) => true,
            ("set_var", 2) => self.index.is_near_rhai(call.place.source),
            (name, _) => {
                ["set_getter_", "set_setter_", "set_indexer_"].iter().any(|it| name.starts_with(it))
                    && name.ends_with("_fn")
            }
        };
        let is_change = is_only_of_modules
            || matches!(call.name, "combine" | "merge" | "fill_with" | "set_fn" | "set_script_fn")
            || matches!(call.name, "set_custom_type" | "update_fn_namespace")
            || call.name.starts_with("set_iter");
        if !is_change || !(is_certain || (is_only_of_modules && may_be(receiver, "Module"))) {
            return None;
        }
        let modules = self.modules(receiver, call.place);
        let by_path =
            Registration { reach: Reach::ByPath, ..Registration::global("", call.arg(0)) };
        match call.name {
            "set_native_fn" => {
                self.define(&modules, &by_path, &call.arg(1), call);
                // The hash that it returns leads `update_fn_namespace` to the function.
                let function = Value::tuple(vec![call.arg(0), call.arg(1)]);
                return Some(function.with_type(Type::builtin("u64")));
            }
            "update_fn_namespace" => {
                let [name, function] =
                    ["0", "1"].map(|part| self.field(&call.arg(0), &part.into()));
                self.define(&modules, &Registration::global("", name), &function, call);
            }
            "set_fn" | "set_raw_fn" | "set_fn_raw_with_options" | "set_script_fn" => {
                self.define(
                    &modules,
                    &Registration::global("", call.arg(0)),
                    &Value::default(),
                    call,
                );
            }
            "set_var" => self.define_variable(
                &modules,
                &call.arg(0),
                &call.arg(1),
                Storage::Constant,
                call.place,
            ),
            "set_sub_module" => self.link_by_name(&modules, Link::Child, call),
            "combine" | "merge" | "fill_with" => {
                self.link(&modules, &call.arg(0), Link::Merge, call)
            }
            "combine_flatten" => self.link(&modules, &call.arg(0), Link::Flatten, call),
            "set_custom_type" => self.name_type(call.generic(0), &call.arg(0)),
            name if name.starts_with("set_iter") => self.note(Fact::Iterable(call.generic(0))),
            name => {
                self.register_functions(
                    &modules,
                    name.trim_start_matches("set_").trim_end_matches("_fn"),
                    call,
                );
            }
        }
        Some(lent(receiver, "Module"))
    }

    /// `RandomPackage::new()` or `RandomPackage::init(module)`, for a package that is not the
    /// host's own.
    pub(super) fn package(&mut self, owner: &Type, call: &Call<'_>) -> Option<Value> {
        let named = owner.as_named().filter(|named| named.name.ends_with("Package"))?;
        let module = match (named.home, Package::of_rust_type(&named.name)) {
            (Home::Item(_), _) => return None,
            // The standard library.
            (Home::Builtin, _) => self.new_module(),
            (Home::External, None) => self.open_new_module(Reason::Package, call.place),
            (Home::External, Some(package)) => {
                let module = self.open_new_module(Reason::Package, call.place);
                self.note(Fact::Package(module.clone(), package));
                module
            }
        };
        let package = Value::builtin("Module", Content::Module(module));
        if call.name == "init" {
            let outer = self.modules(&call.arg(0), call.place);
            self.link(&outer, &package, Link::Merge, call);
        }
        Some(package)
    }

    /// The methods of the trait `Package`.
    fn package_method(&mut self, package: &Value, call: &Call<'_>) -> Option<Value> {
        let is_module =
            package.alternatives().iter().all(|it| matches!(it.content, Content::Module(_)));
        let as_module = |this: &mut Self| {
            if is_module || this.index.members_of(&package.ty, "as_shared_module").is_empty() {
                return package.with_type(Type::builtin("Module"));
            }
            let call =
                Call { name: "as_shared_module", args: Vec::new(), generics: Vec::new(), ..*call };
            this.call_method(package, call)
        };
        match (call.name, call.args.len()) {
            ("as_shared_module", 0) if is_module => return Some(as_module(self)),
            ("register_into_engine", 1) => {
                let module = as_module(self);
                self.link(&[ModuleId::Engine], &module, Link::Global, call);
            }
            ("register_into_engine_as", 2) => {
                let args = vec![call.arg(1), as_module(self)];
                self.link_by_name(
                    &[ModuleId::Engine],
                    Link::Child,
                    &Call { args, generics: Vec::new(), ..*call },
                );
            }
            _ => return None,
        }
        Some(package.clone())
    }

    fn resolver_method(&mut self, resolver: &Value, call: &Call<'_>) -> Option<Value> {
        match (resolver.ty.peeled().builtin_name(), call.name) {
            ("StaticModuleResolver", "insert") => {
                self.link_by_name(&[ModuleId::Engine], Link::Import, call)
            }
            ("FileModuleResolver", "set_base_path") => self.resolver_folder(call),
            ("ModuleResolversCollection", "push") => self.set_resolver(call),
            _ => return None,
        }
        Some(resolver.clone())
    }

    pub(super) fn resolver_folder(&mut self, call: &Call<'_>) {
        let folders = self.names(&call.arg(0));
        if folders.is_open {
            self.gap(Stake::Imports, Reason::CustomResolver, call.place);
        }
        for folder in folders.known {
            self.note(Fact::Setting(Setting::ResolverFolder(folder)));
        }
    }

    pub(super) fn set_resolver(&mut self, call: &Call<'_>) {
        if !call.arg(0).ty.builtin_name().contains("ModuleResolver") {
            self.gap(Stake::Imports, Reason::CustomResolver, call.place);
        }
    }
}
