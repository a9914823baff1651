//! Fields, indexes and pointers: what they give, and whether they can be written.

use fcheck_syntax::{BinaryOp, Node, NodeId, NodeList, UnaryOp, with_stack};
use rustc_hash::FxHashSet;

use super::Inferrer;
use crate::finding::{MISSING_FIELDS_NAMED, Needed, Operand, Problem, Role};
use crate::infer::Target;
use crate::infer::flow::VarFlags;
use crate::input::Module;
use crate::resolve::{Name, Namespace};
use crate::ty::{Declared, IntType, IntValue, StructType, Ty};

pub(super) struct Place {
    pub(super) ty: Ty,
    /// Why it cannot be written, and where to say so.
    pub(super) refusal: Option<(NodeId, Problem)>,
    /// It is a constant of the top level or a part of one, so the compiler knows its value.
    is_known: bool,
    /// It is a range of an array's or a slice's items.
    pub(super) is_slicing: bool,
}

impl From<Ty> for Place {
    fn from(ty: Ty) -> Place {
        Place { ty, refusal: None, is_known: false, is_slicing: false }
    }
}

impl Place {
    /// What a pointer or a slice leads to. Only its own type says whether that can be written.
    fn behind(view: NodeId, view_ty: &Ty, constant: bool, ty: &Ty) -> Place {
        Place {
            refusal: constant.then(|| (view, Problem::WritesThroughConst(view_ty.clone()))),
            ..ty.clone().into()
        }
    }

    /// Fields and indexes reach through a pointer.
    fn dereferenced(self, node: NodeId) -> Place {
        match self.ty.declared() {
            Some(Declared::Pointer { constant, to }) => {
                Place::behind(node, &self.ty, *constant, to)
            }
            _ => self,
        }
    }
}

impl Inferrer<'_> {
    pub(super) fn place(&mut self, id: NodeId) -> Place {
        let place = self.unrecorded_place(id);
        let ty = if place.is_known { place.ty.known_to_compiler() } else { place.ty };
        Place { ty: self.record_type(id, ty), ..place }
    }

    fn unrecorded_place(&mut self, id: NodeId) -> Place {
        with_stack(|| match self.tree[id] {
            Node::Name(_) => {
                let ty = self.variable(id, Role::Value);
                let slot = self.resolution.slot(id);
                let is = |flags| slot.is_some_and(|slot| self.flow.get(slot).is(flags));
                Place {
                    refusal: is(VarFlags::CONSTANT)
                        .then_some((id, Problem::ChangesConstant { method: None })),
                    is_known: is(VarFlags::CONSTANT | VarFlags::ITEM),
                    ..ty.into()
                }
            }
            Node::Field { receiver, name, .. } => {
                let container = self.place(receiver).dereferenced(receiver);
                if let Some(Declared::Optional(_) | Declared::Fallible { .. }) =
                    container.ty.declared()
                {
                    let receiver = Operand { node: receiver, ty: container.ty };
                    return self.fail(name, Problem::MemberOfWrapped(receiver)).into();
                }
                self.member_of(container, name)
            }
            Node::Index { receiver, index, .. } => self.element_of(id, receiver, index),
            Node::Unary { op: UnaryOp::Unwrap, operand } => {
                let optional = self.place(operand);
                Place { ty: self.payload_of(operand, optional.ty), ..optional }
            }
            Node::Unary { op: UnaryOp::Dereference, operand } => match self.value(operand) {
                ty if matches!(ty.declared(), Some(Declared::Pointer { .. }))
                    || ty.is_unknown_or_never() =>
                {
                    Place::from(ty).dereferenced(operand)
                }
                found => {
                    self.fail(operand, Problem::NotA { needed: Needed::Pointer, found }).into()
                }
            },
            _ => self.value(id).into(),
        })
    }

    pub(super) fn member_of(&mut self, container: Place, name: NodeId) -> Place {
        let text = self.tree.name(name);
        if let Some(&Declared::Namespace(module)) = container.ty.declared() {
            let export = self.export_of(module, name, Namespace::Variable);
            return Place { is_known: true, ..export.ty().clone().into() };
        }
        let found = match (container.ty.declared(), text) {
            _ if container.ty.is_unknown_or_never() => return container.ty.into(),
            (Some(Declared::Struct(definition)), _) => self.struct_member(definition, name),
            (Some(Declared::Array { len, .. }), "len") => {
                let len = len.map_or(IntValue::Comptime, IntValue::Known);
                Some(Declared::Int(IntType::USIZE, len).into())
            }
            (Some(Declared::Slice { .. }), "len") => Some(IntType::USIZE.into()),
            (Some(Declared::Slice { .. }), "ptr") | (Some(Declared::Range { .. }), _) => {
                Some(Ty::UNKNOWN)
            }
            (Some(Declared::Type(named)), _) => match named.declared() {
                Some(cases @ Declared::Cases { .. }) => {
                    self.record_targets(name, || [Target::Case(named.clone())]);
                    (cases.owners_of(text) > 0).then(|| named.clone())
                }
                // A type also has members for reflection.
                Some(Declared::Struct(definition)) => {
                    self.struct_member(definition, name).or(Some(Ty::UNKNOWN))
                }
                _ => Some(Ty::UNKNOWN),
            },
            _ => None,
        };
        match found {
            Some(ty)
                if ty.is_unknown()
                    && !matches!(container.ty.declared(), Some(Declared::Struct(_))) =>
            {
                ty.into()
            }
            Some(ty) => Place { ty, ..container },
            None => self.fail(name, Problem::NoSuchMember(container.ty)).into(),
        }
    }

    /// `None` if the struct has no such member.
    pub(super) fn struct_member(&mut self, definition: &StructType, name: NodeId) -> Option<Ty> {
        let text = self.tree.name(name);
        if !definition.has(text) {
            return definition.is_open.then_some(Ty::UNKNOWN);
        }
        self.record_targets(name, || [Target::Member(Declared::Struct(definition.clone()).into())]);
        let members = if definition.file == self.file {
            self.var_at(name).map(|var| &var.meaning)
        } else {
            // Its type came from an import with types, so that file is not waiting for this one.
            let module = Module { file: definition.file, has_types: true };
            self.look_up(module, Name { namespace: Namespace::Member, text: text.into() })
        };
        let ty = members.and_then(|members| members.member_of(&definition.name));
        Some(ty.cloned().unwrap_or(Ty::UNKNOWN))
    }

    fn element_of(&mut self, id: NodeId, receiver: NodeId, index: NodeId) -> Place {
        let container = self.place(receiver).dereferenced(receiver);
        let index_ty = self.value(index);
        let is_position = index_ty.is_integer() || index_ty.is_never();
        let is_range = matches!(index_ty.declared(), Some(Declared::Range { .. }))
            || matches!(
                self.tree[index],
                Node::Binary { op: BinaryOp::Range | BinaryOp::RangeInclusive, .. }
            );
        match container.ty.declared() {
            _ if container.ty.is_unknown_or_never() => container.ty.into(),
            Some(Declared::Slice { constant, of }) if is_position => {
                Place::behind(receiver, &container.ty, *constant, of)
            }
            Some(Declared::Array { of, .. }) if is_position => {
                let is_known = container.is_known && index_ty.int_value() != IntValue::Runtime;
                Place { ty: of.clone(), is_known, is_slicing: false, refusal: container.refusal }
            }
            Some(Declared::Slice { constant, .. }) if is_range => Place {
                is_slicing: true,
                ..Place::behind(receiver, &container.ty, *constant, &Ty::UNKNOWN)
            },
            Some(Declared::Array { .. }) if is_range => {
                Place { ty: Ty::UNKNOWN, is_slicing: true, ..container }
            }
            Some(Declared::Struct(_)) => Ty::UNKNOWN.into(),
            Some(Declared::Slice { .. } | Declared::Array { .. }) if index_ty.is_unknown() => {
                Ty::UNKNOWN.into()
            }
            _ => {
                let problem = Problem::NotIndexable {
                    receiver: Operand { node: receiver, ty: container.ty },
                    index: Operand { node: index, ty: index_ty },
                    contract: Some("Indexable"),
                };

                self.fail(id, problem).into()
            }
        }
    }

    /// Is it written `.name = value`?
    pub(super) fn is_field_entry(&self, entry: NodeId) -> bool {
        matches!(self.tree[entry], Node::Entry { .. })
            && self.tree.text()[self.tree.range(entry)].starts_with('.')
    }

    /// `{ .a = 1 }`, as a value of type `ty`.
    pub(super) fn aggregate(&mut self, id: NodeId, ty: &Ty, entries: NodeList) -> Ty {
        let tree = self.tree;
        let definition = match ty.declared() {
            Some(Declared::Struct(definition)) => Some(definition),
            _ => None,
        };
        let misspelt = tree[entries].iter().find(|&&entry| !self.is_field_entry(entry));
        if let (Some(&entry), Some(_)) = (misspelt, definition) {
            self.report(entry, Problem::NotAFieldEntry);
        }
        let mut is_understood = misspelt.is_none();
        for &entry in &tree[entries] {
            let Node::Entry { key, value } = tree[entry] else {
                self.value(entry);
                continue;
            };
            let field = definition
                .map_or(Some(Ty::UNKNOWN), |definition| self.struct_member(definition, key));
            is_understood &= field.is_some();
            let expected =
                field.unwrap_or_else(|| self.fail(key, Problem::NoSuchMember(ty.clone())));
            self.check(value, &expected);
        }
        let Some(definition) = definition else {
            let is_lenient =
                ty.is_unknown() || matches!(ty.declared(), Some(Declared::Array { .. }));
            return if is_lenient {
                ty.clone()
            } else {
                self.fail(id, Problem::NotA { needed: Needed::Struct, found: ty.clone() })
            };
        };
        let key = |&entry: &NodeId| match tree[entry] {
            Node::Entry { key, .. } => Some(tree.name(key)),
            _ => None,
        };
        let given: FxHashSet<&str> = tree[entries].iter().filter_map(key).collect();
        let missing = definition.required().filter(|name| !given.contains(name.as_str()));
        let missing: Box<[_]> = missing.take(MISSING_FIELDS_NAMED + 1).cloned().collect();
        if is_understood && !missing.is_empty() {
            self.report(id, Problem::MissingFields { ty: ty.clone(), missing });
        }
        ty.clone()
    }
}
