//! What the core leaves to a checker.

use fcheck_syntax::{Literal, NodeId, NodeList};

use super::{Inferrer, Mutability, Previous, Want};
use crate::finding::Operand;
use crate::input::Db;
use crate::meaning::Meaning;
use crate::resolve::{Name, Slot};
use crate::ty::Ty;

/// A checker's methods are on `Inferrer<'_, Checker>`. So the compiler keeps the core from calling
/// them except through this trait, and one checker from calling the other.
pub(in crate::infer) trait Checker<'db>: Sized {
    /// An assignment may give a variable another type.
    const VARIABLES_CHANGE_TYPE: bool;

    fn new(db: &'db dyn Db) -> Self;

    /// Infers the root of the tree.
    fn root(cx: &mut Inferrer<'db, Self>, want: &Want) -> Ty;

    /// What the top level exports, in any order.
    fn exports(cx: &Inferrer<'db, Self>) -> Vec<(Name, Meaning)>;

    // Expressions.

    fn literal(cx: &mut Inferrer<'db, Self>, id: NodeId, literal: Literal) -> Ty;

    /// Infers a node that is neither a literal, a variable, a block nor control flow.
    fn node(cx: &mut Inferrer<'db, Self>, id: NodeId) -> Ty;

    /// Infers a value that must fit a type.
    fn check(cx: &mut Inferrer<'db, Self>, id: NodeId, _expected: &Ty) -> Ty {
        cx.node(id)
    }

    /// Converts a value that is already inferred to the type that it must fit.
    fn coerce(_: &mut Inferrer<'db, Self>, _: NodeId, found: Ty, _expected: &Ty) -> Ty {
        found
    }

    /// Called for an initialiser, an operand or an argument, once it is inferred.
    fn value_is_used(_: &mut Inferrer<'db, Self>, _: NodeId) {}

    // Variables.

    /// Declares the names of a pattern as `?`, since their statement has a syntax error.
    fn bind_broken(cx: &mut Inferrer<'db, Self>, pattern: NodeId, mutability: Mutability);

    /// Called before a slot is read.
    fn before_use(_: &mut Inferrer<'db, Self>, _: Slot) {}

    // Statements.

    /// Infers a statement whose value nothing uses.
    fn discarded(cx: &mut Inferrer<'db, Self>, statement: NodeId) -> Ty;

    fn last_statement(cx: &mut Inferrer<'db, Self>, statement: NodeId, want: &Want) -> Ty;

    /// The type of a block whose last statement has the type `last`.
    fn block_value(cx: &mut Inferrer<'db, Self>, block: NodeId, last: Ty, want: &Want) -> Ty;

    /// Called once `statement` is inferred, which may have been meant as the rest of `previous`.
    fn explain_split(cx: &mut Inferrer<'db, Self>, previous: &Previous, statement: NodeId);

    // Control flow.

    fn is_condition(ty: &Ty) -> bool;

    /// Narrows variables to what they must be if a condition came out as `outcome`.
    fn assume(_: &mut Inferrer<'db, Self>, _condition: NodeId, _outcome: bool) {}

    /// Infers the first branch of an `if`.
    fn then_branch(
        cx: &mut Inferrer<'db, Self>,
        _condition: NodeId,
        infer: impl FnOnce(&mut Inferrer<'db, Self>) -> Ty,
    ) -> Ty {
        infer(cx)
    }

    /// The type of a choice between two branches.
    fn join(cx: &mut Inferrer<'db, Self>, first: Operand, second: Operand) -> Ty;

    /// Infers the body of a loop, or of an `if` without `else`.
    fn lone_body(cx: &mut Inferrer<'db, Self>, body: NodeId) -> Ty;

    /// Declares the variables of a `for`. Returns those that every pass gives a type anew.
    fn loop_variables(
        cx: &mut Inferrer<'db, Self>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)>;

    /// Infers what the `return` statement `id` gives.
    fn returned_value(cx: &mut Inferrer<'db, Self>, id: NodeId, value: Option<NodeId>) -> Ty;
}
