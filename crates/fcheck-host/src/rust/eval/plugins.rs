//! What Rhai's procedural macros make: `#[export_module]` and `#[derive(CustomType)]`.

use smol_str::{SmolStr, format_smolstr};

use super::value::{Content, Value};
use super::{Callee, Code, Interpreter};
use crate::rust::facts::{Fact, Link, Member, MemberKind, ModuleId, Reach, Signature, Storage};
use crate::rust::index::{ItemId, Place};
use crate::rust::reading::Reason;
use crate::rust::syntax::outline::ItemKind;
use crate::rust::syntax::tree::{Attributes, Header, Visibility};
use crate::rust::ty::{Home, Type};
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    // exported_module!(path)
    pub(super) fn exported_module(&mut self, code: &Code, path: &[SmolStr], place: Place) -> Value {
        let declarations = self.index.module_declarations(code.scope.item, path);
        let module = if declarations.is_empty() {
            self.open_new_module(Reason::UnknownModule, place)
        } else {
            self.new_module()
        };
        for declaration in declarations {
            self.export_items(&module, declaration);
        }
        Value::builtin("Module", Content::Module(module))
    }

    fn export_items(&mut self, module: &ModuleId, declaration: ItemId) {
        let index = self.index;
        let outer = index.header(declaration).map(|header| &header.attributes);
        for item in index.children(declaration) {
            let kind = index.item(item).kind;
            let place = index.place_of_name(item);
            let header = match index.header(item) {
                _ if !self.spend(64) => return,
                Some(header) if index.file(item).outline.is_well_formed => header,
                _ if matches!(kind, ItemKind::Function | ItemKind::Constant | ItemKind::Module) => {
                    let stake = Stake::Everything;
                    self.note(Fact::Gap {
                        module: module.clone(),
                        stake,
                        reason: Reason::Unreadable,
                        place,
                    });
                    continue;
                }
                _ => continue,
            };
            let name = &index.item(item).name;
            let is_public = header.visibility == Visibility::Public;
            let ty = || {
                header
                    .ty
                    .as_ref()
                    .map_or(Type::Unknown, |ty| index.ty(&index.scope_of(item, &[]), ty))
            };
            match kind {
                ItemKind::Function
                    if is_exported(
                        outer,
                        header,
                        name,
                        header.visibility != Visibility::Private,
                    ) =>
                {
                    self.export_function(module, item, header);
                }
                ItemKind::Constant if is_public => {
                    let kind = MemberKind::Variable { ty: ty(), storage: Storage::Constant };
                    let member =
                        Member { name: name.clone(), kind, place, doc: doc_of(&header.attributes) };
                    self.note(Fact::Member { module: module.clone(), member });
                }
                ItemKind::Alias if is_public => {
                    self.note(Fact::TypeName { ty: ty(), name: name.clone() })
                }
                ItemKind::Module if is_exported(outer, header, name, is_public) => {
                    let inner = self.new_module();
                    self.nested(place, |this| {
                        this.export_items(&inner, item);
                        Value::unit()
                    });
                    let link = Link::Child(
                        header.attributes.values("name").last().unwrap_or(name).clone(),
                    );
                    self.note(Fact::Link { outer: module.clone(), inner, link, place });
                }
                _ => {}
            }
        }
    }

    fn export_function(&mut self, module: &ModuleId, item: ItemId, header: &Header) {
        let attributes = &header.attributes;
        let mut names: Vec<SmolStr> = attributes.values("name").cloned().collect();
        names.extend(attributes.values("get").map(|property| format_smolstr!("get${property}")));
        names.extend(attributes.values("set").map(|property| format_smolstr!("set${property}")));
        names.extend(attributes.values("index_get").map(|_| "index$get$".into()));
        names.extend(attributes.values("index_set").map(|_| "index$set$".into()));
        let is_global = attributes.has("global") || names.iter().any(|name| name.contains('$'));
        let reach = if is_global { Reach::Global } else { Reach::ByPath };
        if names.is_empty() {
            names.push(self.index.item(item).name.clone());
        }
        let signature = self.signature_of_function(&Callee { item, generics: Vec::new() });
        for name in names {
            let kind = MemberKind::Function { signature: signature.clone(), reach };
            let member = Member {
                name,
                kind,
                place: self.index.place_of_name(item),
                doc: doc_of(attributes),
            };
            self.note(Fact::Member { module: module.clone(), member });
        }
    }

    /// Each field gets a getter and a setter.
    pub(super) fn derive_custom_type(&mut self, item: ItemId) {
        let index = self.index;
        let place = index.place_of_name(item);
        let Some(header) = index.header(item) else { return };
        if !header.attributes.has("CustomType") {
            return;
        }
        let own_name = &index.item(item).name;
        let ty = Type::named(own_name.clone(), Vec::new(), Home::Item(item));
        let name = header.attributes.values("name").last().unwrap_or(own_name).clone();
        self.note(Fact::TypeName { ty: ty.clone(), name });
        let scope = index.scope_of(item, &[]);
        for field in header.fields.iter().filter(|field| !field.attributes.has("skip")) {
            let attributes = &field.attributes;
            let name = match attributes.values("name").last() {
                Some(name) => name.clone(),
                None if field.name.parse::<usize>().is_ok() => {
                    format_smolstr!("field{}", field.name)
                }
                None => field.name.clone(),
            };
            let value = match index.ty(&scope, &field.ty) {
                _ if ["get", "get_mut", "set"].iter().any(|custom| attributes.has(custom)) => {
                    Type::Unknown
                }
                // Only here does Rhai look inside an `Option`.
                option if option.is("Option") => {
                    Type::dynamic(&option.argument(0)).join(&Type::dynamic(&Type::unit()))
                }
                ty => ty,
            };
            let receiver = (SmolStr::from("_"), ty.clone());
            let mut accessors = vec![("get", vec![receiver.clone()], value.clone())];
            if !attributes.has("readonly") {
                accessors.push(("set", vec![receiver, ("value".into(), value)], Type::unit()));
            }
            for (form, params, result) in accessors {
                let signature = Signature { params: Some(params), result };
                let kind = MemberKind::Function { signature, reach: Reach::Global };
                let member = Member {
                    name: format_smolstr!("{form}${name}"),
                    kind,
                    place,
                    doc: doc_of(attributes),
                };
                self.note(Fact::Member { module: ModuleId::Engine, member });
            }
        }
    }
}

fn is_exported(module: Option<&Attributes>, item: &Header, name: &str, is_visible: bool) -> bool {
    let prefix = module.and_then(|module| module.values("export_prefix").last());
    !item.attributes.has("skip")
        && match prefix {
            Some(prefix) => name.starts_with(prefix.as_str()),
            None => is_visible || module.is_some_and(|module| module.has("export_all")),
        }
}

pub(super) fn doc_of(attributes: &Attributes) -> SmolStr {
    attributes.doc.trim().into()
}
