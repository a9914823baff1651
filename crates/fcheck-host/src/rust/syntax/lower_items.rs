//! From `syn`'s item headers, types and patterns to ours.

use proc_macro2::TokenTree;
use smol_str::{SmolStr, ToSmolStr};

use super::tree::{
    Attributes, Field, Header, Literal, Path, Pattern, Segment, TypeRef, Visibility,
};

/// Types and patterns are cut off here, so that no later walk over one needs a guard.
const MAX_DEPTH: usize = 12;

const KEPT_ATTRIBUTES: [&str; 6] =
    ["derive", "export_module", "export_fn", "rhai_fn", "rhai_mod", "rhai_type"];

pub(super) fn header(item: &syn::Item) -> Option<Header> {
    let base = |attrs: &[syn::Attribute], vis: &syn::Visibility| Header {
        attributes: attributes(attrs),
        visibility: match vis {
            syn::Visibility::Public(_) => Visibility::Public,
            syn::Visibility::Restricted(_) => Visibility::Restricted,
            syn::Visibility::Inherited => Visibility::Private,
        },
        ..Header::default()
    };
    Some(match item {
        syn::Item::Fn(it) => Header {
            generics: generics(&it.sig.generics),
            params: it.sig.inputs.iter().map(parameter).collect(),
            ty: Some(result(&it.sig.output).unwrap_or(TypeRef::Tuple(Vec::new()))),
            ..base(&it.attrs, &it.vis)
        },
        syn::Item::Struct(it) => Header {
            generics: generics(&it.generics),
            fields: it.fields.iter().enumerate().map(field).collect(),
            ..base(&it.attrs, &it.vis)
        },
        syn::Item::Type(it) => Header {
            generics: generics(&it.generics),
            ty: Some(ty(&it.ty)),
            ..base(&it.attrs, &it.vis)
        },
        syn::Item::Impl(it) => Header {
            generics: generics(&it.generics),
            ty: Some(ty(&it.self_ty)),
            ..Header::default()
        },
        syn::Item::Const(it) => Header { ty: Some(ty(&it.ty)), ..base(&it.attrs, &it.vis) },
        syn::Item::Static(it) => Header { ty: Some(ty(&it.ty)), ..Header::default() },
        syn::Item::Mod(it) => base(&it.attrs, &it.vis),
        syn::Item::Enum(it) => base(&it.attrs, &it.vis),
        _ => return None,
    })
}

fn generics(generics: &syn::Generics) -> Vec<(SmolStr, Option<TypeRef>)> {
    let lower = |param: &syn::TypeParam| {
        (name_of(&param.ident), param.default.as_ref().map(|(_, default)| ty(default)))
    };
    generics.type_params().map(lower).collect()
}

fn parameter(input: &syn::FnArg) -> Pattern {
    match input {
        syn::FnArg::Typed(it) => Pattern::Typed(Box::new(pattern(&it.pat)), ty(&it.ty)),
        syn::FnArg::Receiver(it) => {
            let name = Pattern::Name { name: "self".into(), is_mutable: it.mutability.is_some() };
            Pattern::Typed(Box::new(name), TypeRef::Path(Path::of_name("Self")))
        }
    }
}

fn field((position, field): (usize, &syn::Field)) -> Field {
    Field {
        name: field.ident.as_ref().map_or_else(|| position.to_smolstr(), name_of),
        ty: ty(&field.ty),
        attributes: attributes(&field.attrs),
    }
}

fn attributes(written: &[syn::Attribute]) -> Attributes {
    let mut attributes = Attributes::default();
    for attribute in written {
        let name = last_name(attribute.path()).unwrap_or_default();
        match &attribute.meta {
            syn::Meta::NameValue(syn::MetaNameValue { value: syn::Expr::Lit(value), .. }) => {
                if let (syn::Lit::Str(text), "doc") = (&value.lit, &*name) {
                    for line in text.value().split('\n') {
                        attributes.doc += line.strip_prefix(' ').unwrap_or(line).trim_end();
                        attributes.doc.push('\n');
                    }
                }
            }
            syn::Meta::List(list) if KEPT_ATTRIBUTES.contains(&&*name) || name == "cfg_attr" => {
                attribute_arguments(list.tokens.clone(), &mut attributes.arguments, MAX_DEPTH);
            }
            _ => {}
        }
    }
    attributes
}

// name = "top", global
fn attribute_arguments(
    tokens: proc_macro2::TokenStream,
    arguments: &mut Vec<(SmolStr, SmolStr)>,
    depth: usize,
) {
    for token in tokens {
        match token {
            TokenTree::Ident(key) => arguments.push((name_of(&key), SmolStr::default())),
            TokenTree::Literal(value) => {
                if let (syn::Lit::Str(text), Some(last)) =
                    (syn::Lit::new(value), arguments.last_mut())
                {
                    last.1 = text.value().into();
                }
            }
            // cfg_attr(feature = "rhai", derive(CustomType))
            TokenTree::Group(group) if depth > 0 => {
                attribute_arguments(group.stream(), arguments, depth - 1);
            }
            _ => {}
        }
    }
}

pub(super) fn name_of(ident: &syn::Ident) -> SmolStr {
    let name = ident.to_smolstr();
    name.strip_prefix("r#").map_or_else(|| name.clone(), SmolStr::from)
}

fn last_name(path: &syn::Path) -> Option<SmolStr> {
    path.segments.last().map(|last| name_of(&last.ident))
}

pub(super) fn member_name(member: &syn::Member) -> SmolStr {
    match member {
        syn::Member::Named(name) => name_of(name),
        syn::Member::Unnamed(position) => position.index.to_smolstr(),
    }
}

pub(super) fn literal(literal: &syn::Lit) -> Literal {
    match literal {
        syn::Lit::Str(it) => Literal::String(it.value().into()),
        syn::Lit::Char(it) => Literal::Char(it.value()),
        syn::Lit::Bool(it) => Literal::Bool(it.value),
        syn::Lit::Int(it) => {
            Literal::Int { value: it.base10_parse().ok(), suffix: it.suffix().into() }
        }
        syn::Lit::Float(it) => Literal::Float { suffix: it.suffix().into() },
        _ => Literal::Other,
    }
}

pub(super) fn pattern(pattern: &syn::Pat) -> Pattern {
    Depth(MAX_DEPTH).pattern(pattern)
}

pub(super) fn ty(ty: &syn::Type) -> TypeRef {
    Depth(MAX_DEPTH).ty(ty)
}

pub(super) fn result(result: &syn::ReturnType) -> Option<TypeRef> {
    Depth(MAX_DEPTH).result(result)
}

pub(super) fn path(qualifier: Option<&syn::QSelf>, path: &syn::Path) -> Path {
    Depth(MAX_DEPTH).path(qualifier, path)
}

pub(super) fn arguments(arguments: &syn::AngleBracketedGenericArguments) -> Vec<TypeRef> {
    Depth(MAX_DEPTH).arguments(arguments)
}

/// How many more levels may be lowered.
#[derive(Clone, Copy)]
struct Depth(usize);

impl Depth {
    fn pattern(self, pattern: &syn::Pat) -> Pattern {
        let Some(inner) = self.0.checked_sub(1).map(Depth) else {
            return Pattern::Other(Vec::new());
        };
        let has_rest = |parts: &syn::punctuated::Punctuated<syn::Pat, _>| {
            parts.iter().any(|part| matches!(part, syn::Pat::Rest(_)))
        };
        match pattern {
            syn::Pat::Ident(it) => {
                Pattern::Name { name: name_of(&it.ident), is_mutable: it.mutability.is_some() }
            }
            syn::Pat::Type(it) => {
                Pattern::Typed(Box::new(inner.pattern(&it.pat)), inner.ty(&it.ty))
            }
            syn::Pat::Reference(it) => inner.pattern(&it.pat),
            syn::Pat::Paren(it) => inner.pattern(&it.pat),
            syn::Pat::Lit(syn::PatLit { lit: syn::Lit::Str(text), .. }) => {
                Pattern::String(text.value().into())
            }
            syn::Pat::Tuple(syn::PatTuple { elems, .. })
            | syn::Pat::TupleStruct(syn::PatTupleStruct { elems, .. })
                if has_rest(elems) =>
            {
                Pattern::Other(inner.patterns(elems))
            }
            syn::Pat::Tuple(it) => Pattern::Tuple(inner.patterns(&it.elems)),
            syn::Pat::TupleStruct(it) => {
                let mut parts = inner.patterns(&it.elems);
                match last_name(&it.path).as_deref() {
                    Some("Some" | "Ok") if parts.len() == 1 => {
                        Pattern::Present(Box::new(parts.remove(0)))
                    }
                    Some("Err") => Pattern::Other(parts),
                    _ => {
                        Pattern::Struct((0_usize..).map(|it| it.to_smolstr()).zip(parts).collect())
                    }
                }
            }
            syn::Pat::Struct(it) => {
                let field = |it: &syn::FieldPat| (member_name(&it.member), inner.pattern(&it.pat));
                Pattern::Struct(it.fields.iter().map(field).collect())
            }
            syn::Pat::Or(it) => Pattern::Or(inner.patterns(&it.cases)),
            syn::Pat::Slice(it) => Pattern::Other(inner.patterns(&it.elems)),
            _ => Pattern::Other(Vec::new()),
        }
    }

    fn patterns<'p>(self, patterns: impl IntoIterator<Item = &'p syn::Pat>) -> Vec<Pattern> {
        patterns.into_iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn ty(self, ty: &syn::Type) -> TypeRef {
        let Some(inner) = self.0.checked_sub(1).map(Depth) else { return TypeRef::Unknown };
        match ty {
            syn::Type::Path(it) => TypeRef::Path(inner.path(it.qself.as_ref(), &it.path)),
            syn::Type::Reference(it) if it.mutability.is_some() => {
                TypeRef::Mut(Box::new(inner.ty(&it.elem)))
            }
            syn::Type::Reference(it) => inner.ty(&it.elem),
            syn::Type::Paren(it) => inner.ty(&it.elem),
            syn::Type::Tuple(it) => {
                TypeRef::Tuple(it.elems.iter().map(|it| inner.ty(it)).collect())
            }
            syn::Type::Array(syn::TypeArray { elem, .. })
            | syn::Type::Slice(syn::TypeSlice { elem, .. }) => {
                TypeRef::Array(Box::new(inner.ty(elem)))
            }
            syn::Type::FnPtr(it) => inner.function(&it.inputs, &it.output),
            syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => bounds
                .iter()
                .find_map(|bound| inner.function_bound(bound))
                .unwrap_or(TypeRef::Unknown),
            _ => TypeRef::Unknown,
        }
    }

    fn function_bound(self, bound: &syn::TypeParamBound) -> Option<TypeRef> {
        let syn::TypeParamBound::Trait(bound) = bound else { return None };
        match &bound.path.segments.last()?.arguments {
            syn::PathArguments::Parenthesized(it) => Some(self.function(&it.inputs, &it.output)),
            _ => None,
        }
    }

    fn function<'p>(
        self,
        inputs: impl IntoIterator<Item = &'p syn::NamedArg>,
        output: &syn::ReturnType,
    ) -> TypeRef {
        TypeRef::Function {
            params: inputs.into_iter().map(|input| self.ty(&input.ty)).collect(),
            result: Box::new(self.result(output).unwrap_or(TypeRef::Tuple(Vec::new()))),
        }
    }

    fn result(self, result: &syn::ReturnType) -> Option<TypeRef> {
        match result {
            syn::ReturnType::Default => None,
            syn::ReturnType::Type(_, ty) => Some(self.ty(ty)),
        }
    }

    fn path(self, qualifier: Option<&syn::QSelf>, path: &syn::Path) -> Path {
        let segment = |segment: &syn::PathSegment| Segment {
            name: name_of(&segment.ident),
            arguments: match &segment.arguments {
                syn::PathArguments::AngleBracketed(arguments) => self.arguments(arguments),
                _ => Vec::new(),
            },
        };
        let of_trait = qualifier.map_or(0, |qualifier| qualifier.position);
        Path {
            qualifier: qualifier.map(|qualifier| Box::new(self.ty(&qualifier.ty))),
            segments: path.segments.iter().skip(of_trait).map(segment).collect(),
        }
    }

    fn arguments(self, arguments: &syn::AngleBracketedGenericArguments) -> Vec<TypeRef> {
        let types = arguments.args.iter().filter_map(|argument| match argument {
            syn::GenericArgument::Type(ty) => Some(self.ty(ty)),
            _ => None,
        });
        types.collect()
    }
}
