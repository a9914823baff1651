//! Notes the code that may have fallen into one of Rhai's traps. Where that takes the whole file to
//! tell, a rule decides.

use fcheck_host::Form;
use fcheck_syntax::{BinaryOp, Node, NodeId, UnaryOp};

use super::Inferrer;
use super::calls::Call;
use crate::finding::{Change, Continuation, Operand, Problem, UnitResult};
use crate::infer::flow::{Previous, VarFlags};
use crate::library::{self, Effects, Overload};
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

/// A call of a library function that gives `()`.
#[derive(Clone, Copy)]
pub(super) struct UnitCall {
    pub(super) node: NodeId,
    pub(super) result: UnitResult,
}

impl<'db> Inferrer<'db> {
    /// `let name = text.trim();`, where `value` is an expression whose value is used.
    pub(super) fn lint_unit_value(&mut self, value: NodeId) {
        if let Some(call) = self.checker.unit_call.take_if(|call| call.node == value)
            && let Node::Call { callee: name, .. } | Node::MethodCall { name, .. } =
                self.tree[value]
        {
            self.report(name, Problem::UnitValue(call.result));
        }
    }

    /// `count == "3"`, where `count` is an integer.
    pub(super) fn lint_constant_comparison(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        operands: [Operand; 2],
    ) {
        let left = operands[0].ty.kinds();
        let right = operands[1].ty.kinds();
        let both = left | right;
        let families = [Kinds::NUMBER, Kinds::TEXT, Kinds::RANGES];
        let can_be_equal = left == right
            || !left.is_certain()
            || !right.is_certain()
            || both.intersects(Kinds::UNIT | Kinds::FOREIGN)
            || families.iter().any(|family| family.contains(both));
        if can_be_equal {
            return;
        }
        let of_host = self.checker.host.overloads(Form::Operator, op.symbol());
        if !of_host.iter().any(|function| function.compares(left, right)) {
            self.report(id, Problem::ConstantComparison { op, operands: operands.into() });
        }
    }

    /// `if big { 10 } else { 1 } + bonus`, where the `if` is a statement that ends at its `}`.
    pub(super) fn lint_operator_after_block(&mut self, previous: &Previous, statement: NodeId) {
        let could_be_operand = matches!(
            self.tree[previous.node],
            Node::Block { .. }
                | Node::Hole(_)
                | Node::If { otherwise: Some(_), .. }
                | Node::Switch { .. }
        );
        if !could_be_operand {
            return;
        }
        let Some(start @ Continuation::Sign(sign)) = self.continuation(statement) else { return };
        // A last `-1` is common after an `if` that is there for its effects.
        if sign == UnaryOp::Plus || previous.is_number {
            self.take_findings(previous, |finding| {
                finding.node == statement && matches!(finding.problem, Problem::DiscardedValue(_))
            });
            let problem =
                Problem::SplitStatement { start, previous: previous.node, is_error: false };
            self.report(statement, problem);
        }
    }

    /// For the string in `Fn("name")`.
    pub(super) fn note_pointer(&mut self, literal: NodeId) {
        if let Some(name) = self.tree.plain_string(literal)
            && library::functions(name).is_empty()
            && self.checker.host.overloads(Form::Call, name).is_empty()
        {
            self.report(literal, Problem::UnknownPointer);
        }
    }

    /// `#{ name: "a" }.nmae`
    pub(super) fn note_absent_key(&mut self, name: NodeId, receiver: &Ty) {
        if receiver.fields().is_some()
            && !receiver.may_be(Kinds::ARRAY | Kinds::FOREIGN)
            && receiver.field(self.tree.name(name)).is_none()
        {
            self.report(name, Problem::AbsentKey(receiver.clone()));
        }
    }

    /// `place` is changed, by storing `value` in it if there is one.
    pub(super) fn note_change(&mut self, place: NodeId, value: Option<NodeId>, change: Change) {
        let root = self.tree.chain_root(place);
        if self.has_flag(root, VarFlags::PARAMETER) {
            let of_root = if root == place { change } else { Change::InPlace };
            self.report(root, Problem::ChangedParameter(of_root));
        }
        // After `handler = || i;` the closure is as likely to be used before the next pass.
        let is_collected =
            change == Change::InPlace || matches!(self.tree[place], Node::Index { .. });
        if is_collected
            && self.jumps.is_some()
            && let Some(closure) = value
            && matches!(self.tree[closure], Node::Closure { .. })
        {
            self.report(closure, Problem::CollectedClosure { collection: root });
        }
    }

    /// For a method call on `place`.
    pub(super) fn note_method(&mut self, call: Call<'db>, place: NodeId, receiver: &Ty) {
        if !self.script_functions(call.label).is_empty() {
            return;
        }
        let overloads = library::functions(call.name).iter();
        let overloads = overloads.filter(|overload| overload.params.len() == call.args.len() + 1);
        let calls_back = receiver.is_only(Kinds::CONTAINER)
            && overloads.clone().any(|overload| overload.effects.contains(Effects::CALLS_BACK));
        // `list.map("name")`, where no other overload takes the string as a value.
        if calls_back
            && receiver.is_only(Kinds::ARRAY)
            && let Some(&callback) = call.args.first()
            && overloads.clone().all(takes_string_only_as_callback)
        {
            self.note_pointer(callback);
        }
        if overloads.clone().next().is_some() && overloads.clone().all(only_mutates) {
            let stored = if calls_back { None } else { call.args.last().copied() };
            self.note_change(place, stored, Change::InPlace);
        }
        let binds_this = call.special == Some(SpecialFunction::Call) && !receiver.may_be(Kinds::FN);
        if (calls_back || binds_this)
            && self.has_flag(place, VarFlags::CAPTURED)
            && let Some(&callback) = call.args.first()
        {
            self.report(place, Problem::CapturedReceiver { callback });
        }
    }

    fn has_flag(&self, node: NodeId, flag: VarFlags) -> bool {
        matches!(self.tree[node], Node::Name(_)) && self.var_at(node).is_some_and(|it| it.is(flag))
    }
}

fn takes_string_only_as_callback(overload: &Overload) -> bool {
    match overload.params.get(1) {
        Some(&Kinds::STRING) => overload.effects.contains(Effects::CALLS_BACK),
        Some(param) => !param.contains(Kinds::STRING),
        None => true,
    }
}

fn only_mutates(overload: &Overload) -> bool {
    overload.effects.contains(Effects::MUTATES) && overload.result == Kinds::UNIT
}
