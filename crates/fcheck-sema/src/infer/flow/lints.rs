//! Statements that run, but not as their author seems to think.

use fcheck_syntax::{BinaryOp, Node, NodeId, UnaryOp};

use super::{Checker, Inferrer};
use crate::finding::{Continuation, Dropped, Problem};
use crate::profile::Discarded;
use crate::ty::{Declared, Kinds, Ty};

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    /// Infers a statement whose value nothing uses. Also returns whether that is suspect.
    pub(in crate::infer) fn infer_discarded(&mut self, statement: NodeId) -> (Ty, bool) {
        let effects = self.effects;
        let findings = self.findings.len();
        let ty = self.node(statement);
        let is_pointless = match self.profile.discarded {
            // A fault in the statement counts as an effect.
            Discarded::WithoutEffect => {
                effects == self.effects
                    && findings == self.findings.len()
                    && !matches!(self.tree[statement], Node::Break(_) | Node::Continue)
            }
            Discarded::WithKnownValue => !ty.is_unknown(),
        };
        (ty, is_pointless)
    }

    pub(in crate::infer) fn report_discarded_value(&mut self, statement: NodeId, ty: &Ty) {
        if Kinds::UNIT.contains(ty.kinds()) {
            return;
        }
        let dropped = match (self.tree[statement], ty.declared()) {
            (_, Some(Declared::Fallible { .. })) => Dropped::Error,
            (_, Some(Declared::Function { .. })) => Dropped::Function,
            (Node::Call { .. } | Node::MethodCall { .. }, _) => Dropped::Result,
            (Node::Binary { op: BinaryOp::Equal, .. }, _) => Dropped::Comparison,
            _ => Dropped::Other,
        };
        self.report(statement, Problem::DiscardedValue(dropped));
    }

    /// For the `;` after the last statement of a block: `let a = { 1; };`
    pub(in crate::infer) fn lint_trailing_semicolon(&mut self, block: NodeId, value: &Ty) {
        let Node::Block { semicolon: Some(offset), .. } = self.tree[block] else { return };
        let Some(last) = self.tree.executed_statements(block).next_back() else { return };
        // In `fn f() void { measure(); }` the mismatch says all, and `value` is what was expected.
        let is_faulty = matches!(self.tree[last], Node::Broken { .. })
            || self.findings.last().is_some_and(|finding| {
                finding.node == last && matches!(finding.problem, Problem::Mismatch { .. })
            });
        if is_faulty {
            return;
        }
        if !Kinds::UNIT.contains(value.kinds()) {
            self.report(block, Problem::TrailingSemicolon { offset, value: value.clone() });
        } else if self.profile.lints_all_trailing_semicolons {
            self.report(block, Problem::NeedlessSemicolon { offset });
        }
    }

    /// The first token of a statement, if that could also have followed an operand.
    pub(in crate::infer) fn continuation(&self, statement: NodeId) -> Option<Continuation> {
        let start = self.tree.range(statement).start();
        let mut node = statement;
        // A part that starts later is in parentheses.
        while self.tree.range(node).start() == start {
            node = match self.tree[node] {
                Node::Unary { op: op @ (UnaryOp::Plus | UnaryOp::Negate), .. } => {
                    return Some(Continuation::Sign(op));
                }
                Node::Shorthand(_) => return Some(Continuation::Member),
                Node::Binary { lhs: first, .. }
                | Node::Apply { callee: first, .. }
                | Node::Field { receiver: first, .. }
                | Node::Index { receiver: first, .. }
                | Node::Catch { operand: first, .. }
                | Node::Unary { op: UnaryOp::Unwrap | UnaryOp::Dereference, operand: first } => {
                    first
                }
                _ => return None,
            };
        }
        None
    }
}
