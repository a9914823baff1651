//! Typing where declarations decide: each value must fit the type that its place expects, and
//! branches must agree.

mod expected;
mod fallbacks;
mod functions;
mod hoisting;
mod members;
mod operators;
mod patterns;
pub(super) mod split_statements;
mod types;

use fcheck_syntax::{BinaryOp, Literal, Node, NodeId, NodeList, Number, UnaryOp};

use super::{Inferrer, Typing, VarFlags};
use crate::finding::{Needed, Operand, Problem, Role};
use crate::ty::{Declared, IntType, IntValue, Ty};
pub(super) use hoisting::Hoisted;

pub(crate) struct DeclaredTyping;

impl Typing for DeclaredTyping {
    fn is_static(&self) -> bool {
        true
    }

    fn literal(&self, cx: &mut Inferrer<'_>, id: NodeId, literal: Literal) -> Ty {
        let text = &cx.tree.text()[cx.tree.range(id)];
        let number = Number::new(text);
        match literal {
            Literal::Unit => Ty::UNIT,
            Literal::Bool(_) => Ty::BOOL,
            Literal::Int => {
                let constant = Declared::IntConstant(Some(number.value())).into();
                let Some(int) = IntType::named(number.suffix) else { return constant };
                cx.coerce(id, constant, &int.into());
                Declared::Int(int, IntValue::Known(number.value())).into()
            }
            Literal::Float => number
                .suffix
                .get(1..)
                .and_then(|bits| bits.parse().ok())
                .map_or(Declared::FloatConstant, |bits| Declared::Float { bits })
                .into(),
            Literal::Char => Declared::IntConstant(
                text.chars()
                    .nth(1)
                    .filter(|&first| first != '\\')
                    .map(|code| u32::from(code).into()),
            )
            .into(),
            Literal::String => Declared::Slice { constant: true, of: IntType::U8.into() }.into(),
            Literal::Null => Declared::Null.into(),
            Literal::Undefined => Ty::UNKNOWN,
        }
    }

    fn array(&self, cx: &mut Inferrer<'_>, items: NodeList) -> Ty {
        let mut all: Option<Operand> = None;
        for &node in &cx.tree[items] {
            let item = Operand { node, ty: cx.value(node).without_value() };
            all = Some(match all {
                Some(first) => Operand { node: first.node, ty: self.join(cx, first, item) },
                None => item,
            });
        }
        Declared::Array {
            len: Some(items.len() as i128),
            of: all.map_or(Ty::UNKNOWN, |all| all.ty),
        }
        .into()
    }

    fn unary(&self, cx: &mut Inferrer<'_>, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty {
        cx.prefix(id, op, operand)
    }

    fn binary(
        &self,
        cx: &mut Inferrer<'_>,
        id: NodeId,
        op: BinaryOp,
        lhs: NodeId,
        rhs: NodeId,
    ) -> Ty {
        cx.infix(id, op, lhs, rhs)
    }

    fn access(&self, cx: &mut Inferrer<'_>, id: NodeId) -> Ty {
        cx.place(id).ty
    }

    fn declaration(
        &self,
        cx: &mut Inferrer<'_>,
        binding: NodeId,
        value: Option<NodeId>,
        constant: bool,
    ) {
        cx.typed_declaration(binding, value, constant);
    }

    fn assignment(
        &self,
        cx: &mut Inferrer<'_>,
        _: NodeId,
        _: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    ) {
        let is_undeclared = matches!(cx.tree[target], Node::Name(_))
            && cx
                .resolution
                .slot(target)
                .is_some_and(|slot| cx.flow.get(slot).is(VarFlags::MISSING));
        let place =
            if is_undeclared { cx.name_as(target, Role::Target).into() } else { cx.place(target) };
        // `i32 = 1` lacks a name, which is one fault.
        let is_item = place.refusal.is_some()
            && matches!(place.ty.declared(), Some(Declared::Type(_) | Declared::Function { .. }));
        if is_item {
            cx.value(value);
            cx.report(target, Problem::NotA { needed: Needed::Variable, found: place.ty });
            return;
        }
        cx.check(value, &place.ty.without_value());
        if let Some((node, problem)) = place.refusal {
            cx.report(node, problem);
        }
    }

    fn loop_variables(
        &self,
        cx: &mut Inferrer<'_>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)> {
        let pattern = cx.tree[bindings][0];
        let item = match (cx.tree[pattern], cx.tree[iterable]) {
            // `for i32 i in (0, n, 2)`
            (Node::Annotated { ty: annotation, .. }, Node::Array(range)) => {
                let mut item = cx.type_at(annotation);
                if !item.is_moot() && !item.is_integer() {
                    item =
                        cx.fail(annotation, Problem::NotA { needed: Needed::Integer, found: item });
                }
                for &value in &cx.tree[range] {
                    cx.check(value, &item);
                }
                item
            }
            _ => match cx.value(iterable) {
                ref ty if let Some(Declared::Range { of, .. }) = ty.declared() => settled(of),
                ty if ty.is_number() || ty == Ty::BOOL || ty == Ty::UNIT => {
                    cx.fail(iterable, Problem::NotIterable(ty))
                }
                ty if matches!(ty.declared(), Some(Declared::Fallible { .. })) => {
                    cx.fail(iterable, Problem::NotIterable(ty))
                }
                // What anything else yields is up to a contract.
                _ => Ty::UNKNOWN,
            },
        };
        cx.bind(pattern, item, cx.profile.constant_loop_variables);
        Vec::new()
    }

    fn is_condition(&self, ty: &Ty) -> bool {
        ty.fits(&Ty::BOOL)
    }

    fn join(&self, cx: &mut Inferrer<'_>, first: Operand, second: Operand) -> Ty {
        cx.common(&first.ty, &second.ty).unwrap_or_else(|| {
            cx.fail(second.node, Problem::Disagreement { first, found: second.ty })
        })
    }
}

/// The type of a variable that starts with such a value. A literal does not say what that is.
fn settled(ty: &Ty) -> Ty {
    match ty.declared() {
        Some(Declared::IntConstant(_) | Declared::FloatConstant | Declared::Null) => Ty::UNKNOWN,
        Some(Declared::Array { len, of }) => Declared::Array { len: *len, of: settled(of) }.into(),
        _ => ty.without_value(),
    }
}

impl Inferrer<'_> {
    fn typed_declaration(&mut self, pattern: NodeId, value: Option<NodeId>, constant: bool) {
        let tree = self.tree;
        let ty =
            match (tree[pattern], value.map(|value| (value, tree[tree.without_attributes(value)])))
            {
                (_, Some((_, Node::TypedFunction(function)))) => {
                    return self.function_declaration(pattern, &tree[function]);
                }
                (Node::Binding(_), Some((value, Node::TypeBody { .. }))) => {
                    self.type_body(value, Some(pattern))
                }
                (Node::Annotated { ty: annotation, .. }, _) => {
                    let declared = self.type_at(annotation);
                    let given = value.map(|value| self.check_keeping_value(value, &declared));
                    given
                        .filter(|given| constant && given.int_value() != IntValue::Runtime)
                        .unwrap_or(declared)
                }
                (_, Some((value, _))) if constant => self.standalone(value),
                (_, Some((value, _))) => settled(&self.standalone(value)),
                (_, None) => Ty::UNKNOWN,
            };
        self.bind(pattern, ty, constant);
    }
}
