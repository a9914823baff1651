//! Typing where values decide: a variable's type follows its assignments, branches join into a
//! union, and an operation is a fault only if it fails for every member.

mod calls;
pub(super) mod functions;
mod host;
mod imports;
mod methods;
mod narrowing;
mod operators;
mod places;
mod traps;

use fcheck_syntax::{BinaryOp, Literal, Node, NodeId, NodeList, UnaryOp};

use super::{Inferrer, Typing, Want};
use crate::finding::{Operand, Problem};
use crate::library;
use crate::ty::{Kinds, Ty};

pub(crate) struct DynamicTyping;

impl Typing for DynamicTyping {
    fn is_static(&self) -> bool {
        false
    }

    fn literal(&self, _: &mut Inferrer<'_>, _: NodeId, literal: Literal) -> Ty {
        literal_kind(literal).into()
    }

    fn array(&self, cx: &mut Inferrer<'_>, items: NodeList) -> Ty {
        Ty::array(cx.tree[items].iter().fold(Ty::NEVER, |all, &item| all.join(&cx.value(item))))
    }

    fn unary(&self, cx: &mut Inferrer<'_>, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        cx.unary(id, op, operand)
    }

    fn binary(
        &self,
        cx: &mut Inferrer<'_>,
        id: NodeId,
        op: BinaryOp,
        lhs: NodeId,
        rhs: NodeId,
    ) -> Ty {
        cx.binary(id, op, lhs, rhs)
    }

    fn access(&self, cx: &mut Inferrer<'_>, id: NodeId) -> Ty {
        cx.chain(id)
    }

    fn declaration(
        &self,
        cx: &mut Inferrer<'_>,
        binding: NodeId,
        value: Option<NodeId>,
        constant: bool,
    ) {
        let ty = value.map_or(Ty::UNIT, |value| cx.value(value));
        cx.declare(binding, ty, constant);
    }

    fn assignment(
        &self,
        cx: &mut Inferrer<'_>,
        id: NodeId,
        op: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    ) {
        cx.assignment(id, op, target, value);
    }

    fn loop_variables(
        &self,
        cx: &mut Inferrer<'_>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)> {
        let ty = cx.value(iterable);
        let item = match library::item(ty.kinds() - Kinds::ARRAY) {
            // Definitions do not say which of a host's types can be iterated.
            _ if ty.is_never() || ty.may_be(Kinds::FOREIGN) => Ty::UNKNOWN,
            others if ty.may_be(Kinds::ARRAY) => ty.element().join(&others.into()),
            Kinds::NEVER => cx.fail(iterable, Problem::NotIterable(ty)),
            item => item.into(),
        };
        let variables: Vec<_> =
            cx.tree[bindings].iter().copied().zip([item, Kinds::INT.into()]).collect();
        variables.iter().for_each(|(binding, ty)| cx.declare(*binding, ty.clone(), false));
        variables
    }

    fn is_condition(&self, ty: &Ty) -> bool {
        ty.is_never() || ty.may_be(Kinds::BOOL)
    }

    fn join(&self, _: &mut Inferrer<'_>, first: Operand, second: Operand) -> Ty {
        first.ty.join(&second.ty)
    }
}

pub(crate) fn literal_kind(literal: Literal) -> Kinds {
    match literal {
        Literal::Unit | Literal::Null | Literal::Undefined => Kinds::UNIT,
        Literal::Bool(_) => Kinds::BOOL,
        Literal::Int => Kinds::INT,
        Literal::Float => Kinds::FLOAT,
        Literal::Char => Kinds::CHAR,
        Literal::String => Kinds::STRING,
    }
}

impl Inferrer<'_> {
    pub(super) fn interpolation(&mut self, parts: NodeList) -> Ty {
        for &part in &self.tree[parts] {
            self.block(part, &Want::ANY);
            if let Some(&last) = self.tree.statements(part).last() {
                self.lint_unit_value(last);
            }
        }
        Kinds::STRING.into()
    }

    pub(super) fn map(&mut self, entries: NodeList) -> Ty {
        let tree = self.tree;
        let mut fields = Vec::with_capacity(entries.len());
        let mut keys_are_plain = true;
        for &entry in &tree[entries] {
            if let Node::Entry { key, value } = tree[entry] {
                keys_are_plain &= !tree.name(key).contains(['\\', '"', '`']);
                fields.push((tree.name(key).into(), self.value(value)));
            }
        }
        if keys_are_plain { Ty::map(fields) } else { Kinds::MAP.into() }
    }
}
