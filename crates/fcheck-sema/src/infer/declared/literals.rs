//! Literals, which have no settled type until their place gives them one.

use fcheck_syntax::{Literal, NodeId, NodeList, Number};

use super::Inferrer;
use crate::finding::{Operand, Problem};
use crate::ty::{Declared, IntType, IntValue, Ty};

impl Inferrer<'_> {
    pub(super) fn literal(&mut self, id: NodeId, literal: Literal) -> Ty {
        let text = &self.tree.text()[self.tree.range(id)];
        let number = Number::new(text);
        match literal {
            Literal::Unit => Ty::UNIT,
            Literal::Bool(_) => Ty::BOOL,
            Literal::Int => {
                let constant = Declared::IntConstant(Some(number.value())).into();
                let Some(int) = IntType::named(number.suffix) else { return constant };
                self.coerce(id, constant, &int.into());
                Declared::Int(int, IntValue::Known(number.value())).into()
            }
            Literal::Float => match number.suffix.get(1..).and_then(|bits| bits.parse().ok()) {
                Some(bits) => Declared::Float { bits }.into(),
                None => Declared::FloatConstant.into(),
            },
            Literal::Char => {
                // The value of an escape is not worked out.
                let plain = text.chars().nth(1).filter(|&first| first != '\\');
                Declared::IntConstant(plain.map(|code| u32::from(code).into())).into()
            }
            Literal::String => Declared::Slice { constant: true, of: IntType::U8.into() }.into(),
            Literal::Null => Declared::Null.into(),
            Literal::Undefined => Ty::UNKNOWN,
        }
    }

    pub(super) fn array(&mut self, items: NodeList) -> Ty {
        let mut all: Option<Operand> = None;
        for &node in &self.tree[items] {
            let item = Operand { node, ty: self.value(node).without_value() };
            all = Some(match all {
                Some(first) => Operand { node: first.node, ty: self.agreed_type(first, item) },
                None => item,
            });
        }
        let of = all.map_or(Ty::UNKNOWN, |all| all.ty);
        Declared::Array { len: Some(items.len() as i128), of }.into()
    }

    /// The type that two branches or two items have in common.
    pub(super) fn agreed_type(&mut self, first: Operand, second: Operand) -> Ty {
        match self.common(&first.ty, &second.ty) {
            Some(common) => common,
            None => self.fail(second.node, Problem::Disagreement { first, found: second.ty }),
        }
    }
}
