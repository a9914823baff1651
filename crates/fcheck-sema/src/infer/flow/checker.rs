//! The constructs that all languages have, but that mean one thing where types are inferred from
//! values and another where they are declared. Blocks, scopes and control flow are the same in both.

use fcheck_syntax::{BinaryOp, Literal, NodeId, NodeList, UnaryOp};

use crate::finding::Operand;
use crate::infer::Inferrer;
use crate::ty::Ty;

pub(crate) trait Typing: Sync {
    /// A variable keeps the type that it is declared with, and a field's name is a free name.
    fn is_static(&self) -> bool;
    fn literal(&self, cx: &mut Inferrer<'_>, id: NodeId, literal: Literal) -> Ty;
    fn array(&self, cx: &mut Inferrer<'_>, items: NodeList) -> Ty;
    fn unary(&self, cx: &mut Inferrer<'_>, id: NodeId, op: UnaryOp, operand: NodeId) -> Ty;
    fn binary(
        &self,
        cx: &mut Inferrer<'_>,
        id: NodeId,
        op: BinaryOp,
        lhs: NodeId,
        rhs: NodeId,
    ) -> Ty;
    /// A field, an index or a method call.
    fn access(&self, cx: &mut Inferrer<'_>, id: NodeId) -> Ty;
    fn declaration(
        &self,
        cx: &mut Inferrer<'_>,
        binding: NodeId,
        value: Option<NodeId>,
        constant: bool,
    );
    fn assignment(
        &self,
        cx: &mut Inferrer<'_>,
        id: NodeId,
        op: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    );
    /// Declares the variables of a `for`, and returns each with the type that every pass gives it.
    fn loop_variables(
        &self,
        cx: &mut Inferrer<'_>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)>;
    fn is_condition(&self, ty: &Ty) -> bool;
    /// The type of a choice between two branches.
    fn join(&self, cx: &mut Inferrer<'_>, first: Operand, second: Operand) -> Ty;
}
