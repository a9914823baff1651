//! What a written type means: aliases, generics and `Self` are replaced.

use smol_str::SmolStr;

use super::{Found, Index, ItemId, Namespace};
use crate::rust::syntax::outline::ItemKind;
use crate::rust::syntax::tree::{Path, Segment, TypeRef};
use crate::rust::syntax::with_stack;
use crate::rust::ty::{Home, Type, is_number_name};

/// How many aliases and parts one type may take to work out.
const MAX_STEPS: usize = 256;

/// What a bare name means if nothing in the crate declares or imports it: it comes from the
/// prelude, or from a glob such as `rhai::plugin::*`.
const BUILTIN_NAMES: &[&str] = &[
    "AST",
    "Arc",
    "Array",
    "Blob",
    "Box",
    "CallFnOptions",
    "Dynamic",
    "Engine",
    "EvalAltResult",
    "FileModuleResolver",
    "FnPtr",
    "FuncRegistration",
    "ImmutableString",
    "Map",
    "Module",
    "ModuleResolversCollection",
    "NativeCallContext",
    "Option",
    "Rc",
    "Result",
    "RhaiResult",
    "RhaiResultOf",
    "Scope",
    "Shared",
    "StaticModuleResolver",
    "String",
    "TypeBuilder",
    "Vec",
    "bool",
    "char",
    "str",
];

/// Where a type is written.
#[derive(Clone)]
pub(crate) struct TypeScope {
    pub(crate) item: ItemId,
    /// The type parameters in scope, and `Self`. The last of a name counts.
    pub(crate) generics: Vec<(SmolStr, Type)>,
}

impl TypeScope {
    fn generic(&self, name: &str) -> Option<&Type> {
        self.generics.iter().rev().find(|(known, _)| known == name).map(|(_, ty)| ty)
    }
}

impl Index {
    /// The scope inside an item, with these arguments for its own type parameters.
    pub(crate) fn scope_of(&self, item: ItemId, arguments: &[Type]) -> TypeScope {
        let mut generics = Vec::new();
        if let Some(owner) = self.owner(item) {
            let mut scope = self.own_scope(owner, &[]);
            let written = self.header(owner).and_then(|header| header.ty.as_ref());
            let own = written.map_or(Type::Unknown, |ty| self.ty(&scope, ty));
            scope.generics.push(("Self".into(), own));
            generics = scope.generics;
        }
        generics.extend(self.own_scope(item, arguments).generics);
        TypeScope { item, generics }
    }

    fn own_scope(&self, item: ItemId, arguments: &[Type]) -> TypeScope {
        let names = self.header(item).into_iter().flat_map(|header| &header.generics);
        let arguments = arguments.iter().cloned().chain(std::iter::repeat(Type::Unknown));
        TypeScope { item, generics: names.map(|(name, _)| name.clone()).zip(arguments).collect() }
    }

    pub(crate) fn ty(&self, scope: &TypeScope, written: &TypeRef) -> Type {
        Resolver { index: self, steps: MAX_STEPS }.ty(scope, written)
    }

    /// The type that the first segments of a path name, as `Door` in `Door::new`.
    pub(crate) fn type_of_path(&self, scope: &TypeScope, segments: &[Segment]) -> Type {
        Resolver { index: self, steps: MAX_STEPS }.segments(scope, segments)
    }

    /// The type of a struct's field.
    pub(crate) fn type_of_field(&self, owner: &Type, name: &str) -> Option<Type> {
        let named = owner.peeled().as_named()?;
        let Home::Item(item) = named.home else { return None };
        let field = self.header(item)?.fields.iter().find(|field| field.name == name)?;
        let mut scope = self.own_scope(item, &named.arguments);
        scope.generics.push(("Self".into(), owner.peeled().clone()));
        Some(self.ty(&scope, &field.ty))
    }

    /// The functions or constants of this name in the `impl`s of a type.
    pub(crate) fn members_of(&self, owner: &Type, name: &str) -> Vec<ItemId> {
        let Some(named) = owner.peeled().as_named() else { return Vec::new() };
        let is_of_owner = |&member: &ItemId| {
            self.owner(member).is_some_and(|block| self.item(block).name == named.name)
                && self
                    .scope_of(member, &[])
                    .generic("Self")
                    .and_then(Type::as_named)
                    .is_some_and(|own| own.home == named.home)
        };
        self.members(name).iter().copied().filter(is_of_owner).collect()
    }
}

struct Resolver<'a> {
    index: &'a Index,
    steps: usize,
}

impl Resolver<'_> {
    fn ty(&mut self, scope: &TypeScope, written: &TypeRef) -> Type {
        let Some(steps) = self.steps.checked_sub(1) else { return Type::Unknown };
        self.steps = steps;
        with_stack(|| match written {
            TypeRef::Path(Path { qualifier: None, segments }) => self.segments(scope, segments),
            TypeRef::Mut(inner) => Type::generic("&mut", vec![self.ty(scope, inner)]),
            TypeRef::Tuple(parts) => Type::generic("()", self.types(scope, parts)),
            TypeRef::Array(element) => Type::generic("[]", vec![self.ty(scope, element)]),
            TypeRef::Function { params, result } => {
                let mut parts = self.types(scope, params);
                parts.push(self.ty(scope, result));
                Type::generic("fn", parts)
            }
            TypeRef::Path(_) | TypeRef::Unknown => Type::Unknown,
        })
    }

    fn types(&mut self, scope: &TypeScope, written: &[TypeRef]) -> Vec<Type> {
        written.iter().map(|ty| self.ty(scope, ty)).collect()
    }

    fn segments(&mut self, scope: &TypeScope, segments: &[Segment]) -> Type {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else {
            return Type::Unknown;
        };
        if let Some(ty) = scope.generic(&first.name) {
            // `T::Item` is not followed.
            return if segments.len() == 1 { ty.clone() } else { Type::Unknown };
        }
        let name = &last.name;
        if segments.len() == 1 && is_number_name(name) && name.starts_with(char::is_lowercase) {
            return Type::builtin(name);
        }
        let arguments = self.types(scope, &last.arguments);
        let path: Vec<SmolStr> = segments.iter().map(|segment| segment.name.clone()).collect();
        match self.index.resolve(scope.item, &path, Namespace::Types) {
            Found::Items(items) => {
                let mut meanings = items.iter().map(|&item| self.item(item, arguments.clone()));
                let meaning = meanings.next().unwrap_or_default();
                if meanings.all(|other| other == meaning) { meaning } else { Type::Unknown }
            }
            Found::External(path) => {
                let is_builtin = matches!(path[0].as_str(), "std" | "core" | "alloc")
                    || path.iter().any(|segment| segment == "rhai");
                match path.last() {
                    Some(name) if is_builtin => builtin(name, arguments),
                    name => {
                        Type::named(name.cloned().unwrap_or_default(), arguments, Home::External)
                    }
                }
            }
            Found::Module(_) => Type::Unknown,
            Found::Missing if BUILTIN_NAMES.contains(&name.as_str()) || is_number_name(name) => {
                builtin(name, arguments)
            }
            Found::Missing => match self.index.only_item(scope.item, name, Namespace::Types) {
                Some(item) => self.item(item, arguments),
                None => Type::named(name.clone(), arguments, Home::External),
            },
        }
    }

    fn item(&mut self, id: ItemId, mut arguments: Vec<Type>) -> Type {
        let item = self.index.item(id);
        match item.kind {
            ItemKind::Struct | ItemKind::Enum => {
                Type::named(item.name.clone(), arguments, Home::Item(id))
            }
            ItemKind::Alias if let Some(header) = self.index.header(id) => {
                let outside = TypeScope { item: id, generics: Vec::new() };
                for (_, default) in header.generics.iter().skip(arguments.len()) {
                    arguments
                        .push(default.as_ref().map_or(Type::Unknown, |ty| self.ty(&outside, ty)));
                }
                let scope = self.index.own_scope(id, &arguments);
                header.ty.as_ref().map_or(Type::Unknown, |target| self.ty(&scope, target))
            }
            _ => Type::Unknown,
        }
    }
}

/// Replaces the aliases of `rhai`.
fn builtin(name: &str, arguments: Vec<Type>) -> Type {
    let result = |value| Type::generic("Result", vec![value, Type::builtin("EvalAltResult")]);
    match name {
        "Dynamic" => Type::any_dynamic(),
        "Array" => Type::generic("Vec", vec![Type::any_dynamic()]),
        "Blob" => Type::generic("Vec", vec![Type::builtin("u8")]),
        "RhaiResult" => result(Type::any_dynamic()),
        "RhaiResultOf" => result(arguments.into_iter().next().unwrap_or_default()),
        _ => Type::generic(name, arguments),
    }
}
