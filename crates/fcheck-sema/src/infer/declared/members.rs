//! Fields, indexes and pointers: what they give, and whether they can be written.

use fcheck_syntax::{Node, NodeId, NodeList, UnaryOp, with_stack};

use crate::db::Module;
use crate::finding::{Needed, Operand, Problem};
use crate::infer::{Inferrer, VarFlags};
use crate::modules::{Lookup, member};
use crate::resolve::{Name, Namespace};
use crate::ty::{Declared, Detail, IntType, StructType, Ty};

pub(super) struct Place {
    pub(super) ty: Ty,
    /// Why it cannot be written, and where to say so.
    pub(super) refusal: Option<(NodeId, Problem)>,
}

impl From<Ty> for Place {
    fn from(ty: Ty) -> Place {
        Place { ty, refusal: None }
    }
}

impl Place {
    /// What a pointer or a slice leads to. Only its own type says whether that can be written.
    fn behind(view: NodeId, view_ty: &Ty, constant: bool, ty: &Ty) -> Place {
        Place {
            ty: ty.clone(),
            refusal: constant.then(|| (view, Problem::WritesThroughConst(view_ty.clone()))),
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
        let place = self.unnoted_place(id);
        Place { ty: self.noted(id, place.ty), ..place }
    }

    fn unnoted_place(&mut self, id: NodeId) -> Place {
        with_stack(|| match self.tree[id] {
            Node::Name(_) => {
                let ty = self.variable(id);
                let is_constant = self
                    .resolution
                    .slot(id)
                    .is_some_and(|slot| self.flow.get(slot).is(VarFlags::CONSTANT));
                Place {
                    ty,
                    refusal: is_constant.then_some((id, Problem::ChangesConstant { method: None })),
                }
            }
            Node::Field { receiver, name, .. } => {
                let container = self.place(receiver).dereferenced(receiver);
                self.member_of(container, name)
            }
            Node::Index { receiver, index, .. } => self.element_of(id, receiver, index),
            Node::Unary { op: UnaryOp::Unwrap, operand } => {
                let optional = self.place(operand);
                Place { ty: self.payload_of(operand, optional.ty), ..optional }
            }
            Node::Unary { op: UnaryOp::Dereference, operand } => match self.value(operand) {
                ty if matches!(ty.declared(), Some(Declared::Pointer { .. })) || ty.is_moot() => {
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
        if let Some(&Detail::Module(module)) = container.ty.detail() {
            let ty = match member(
                self.db,
                Lookup::new(
                    self.db,
                    module,
                    Name { namespace: Namespace::Variable, text: text.into() },
                ),
            ) {
                Some(ty) => ty.clone(),
                None => self.fail(
                    name,
                    Problem::UnknownMember { module: module.file, namespace: Namespace::Variable },
                ),
            };
            return ty.into();
        }
        let found = match (container.ty.declared(), text) {
            _ if container.ty.is_moot() => return container.ty.into(),
            (Some(Declared::Struct(definition)), _) => self.struct_member(definition, name),
            (Some(Declared::Slice { .. } | Declared::Array { .. }), "len") => {
                Some(IntType::USIZE.into())
            }
            (Some(Declared::Slice { .. }), "ptr") | (Some(Declared::Range(_)), _) => {
                Some(Ty::UNKNOWN)
            }
            (Some(Declared::Type(named)), _) => match named.declared() {
                Some(Declared::Cases { cases, .. }) => {
                    cases.iter().any(|case| case.1 == text).then(|| named.clone())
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
        if !definition.members.iter().any(|member| member.0 == text) {
            return definition.is_open.then_some(Ty::UNKNOWN);
        }
        let table = if definition.file == self.file {
            self.resolution.slot(name).map(|slot| &self.flow.get(slot).ty)
        } else {
            // Its type came from an import with types, so that file is not waiting for this one.
            let module = Module { file: definition.file, has_types: true };
            member(
                self.db,
                Lookup::new(
                    self.db,
                    module,
                    Name { namespace: Namespace::Member, text: text.into() },
                ),
            )
            .as_ref()
        };
        Some(
            table
                .and_then(|table| table.member_of(&definition.name))
                .unwrap_or(&Ty::UNKNOWN)
                .clone(),
        )
    }

    fn element_of(&mut self, id: NodeId, receiver: NodeId, index: NodeId) -> Place {
        let container = self.place(receiver).dereferenced(receiver);
        let index_ty = self.value(index);
        let is_position = index_ty.is_integer() || index_ty.is_never();
        match container.ty.declared() {
            _ if container.ty.is_moot() => container.ty.into(),
            Some(Declared::Slice { constant, of }) if is_position => {
                Place::behind(receiver, &container.ty, *constant, of)
            }
            Some(Declared::Array { of, .. }) if is_position => {
                Place { ty: of.clone(), refusal: container.refusal }
            }
            Some(Declared::Struct(_)) => Ty::UNKNOWN.into(),
            Some(Declared::Slice { .. } | Declared::Array { .. })
                if index_ty.is_unknown()
                    || matches!(index_ty.declared(), Some(Declared::Range(_))) =>
            {
                Ty::UNKNOWN.into()
            }
            _ => {
                let (receiver, index) = (
                    Operand { node: receiver, ty: container.ty },
                    Operand { node: index, ty: index_ty },
                );
                self.fail(id, Problem::NotIndexable { receiver, index }).into()
            }
        }
    }

    /// `{ .a = 1 }`, as a value of type `ty`.
    pub(in crate::infer) fn aggregate(&mut self, id: NodeId, ty: &Ty, entries: NodeList) -> Ty {
        let tree = self.tree;
        let definition = match ty.declared() {
            Some(Declared::Struct(definition)) => Some(definition),
            _ => None,
        };
        let mut is_understood = true;
        for &entry in &tree[entries] {
            let Node::Entry { key, value } = tree[entry] else {
                is_understood = false;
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
        let is_given = |name: &str| {
            tree[entries].iter().any(
                |&entry| matches!(tree[entry], Node::Entry { key, .. } if tree.name(key) == name),
            )
        };
        let missing: Box<[_]> = definition
            .members
            .iter()
            .filter(|(name, is_required)| *is_required && !is_given(name))
            .map(|member| member.0.clone())
            .collect();
        if is_understood && !missing.is_empty() {
            self.report(id, Problem::MissingFields { ty: ty.clone(), missing });
        }
        ty.clone()
    }
}
