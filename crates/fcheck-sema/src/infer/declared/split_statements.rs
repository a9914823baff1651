//! Statements that end earlier than their author meant.
//!
//! ```text
//! i32 sum = net
//!     + tax(net)
//! ```
//!
//! Each half is inferred as the statement that it is. What that finds are symptoms, and one finding
//! that names the cause takes their place.

use fcheck_syntax::{Node, NodeId};

use super::Inferrer;
use crate::finding::{Continuation, Finding, Problem};
use crate::infer::flow::{Previous, Var};
use crate::ty::Ty;

impl Inferrer<'_> {
    /// Call this once `statement` is inferred.
    pub(super) fn explain_split(&mut self, previous: &Previous, statement: NodeId) {
        if self.findings.len() == previous.findings {
            // Both statements make sense as they stand.
        } else if self.tree[previous.node] == Node::Return(None) {
            self.value_after_return(previous, statement);
        } else {
            self.continuation_on_new_line(previous, statement);
        }
    }

    fn value_after_return(&mut self, previous: &Previous, value: NodeId) {
        let jump = previous.node;
        let result =
            self.findings[previous.findings..].iter().find_map(|finding| match &finding.problem {
                Problem::Mismatch { expected, .. } if finding.node == jump => {
                    Some(expected.clone())
                }
                _ => None,
            });
        let is_value = match self.tree[value] {
            Node::Literal(_)
            | Node::Name(_)
            | Node::Unary { .. }
            | Node::Binary { .. }
            | Node::Field { .. }
            | Node::Index { .. }
            | Node::Array(_)
            | Node::Aggregate { .. }
            | Node::Shorthand(_) => true,
            // These may as well be there for their effects.
            Node::Apply { .. } | Node::If { .. } | Node::Catch { .. } => result.is_some(),
            _ => false,
        };
        if is_value {
            let nodes = [jump, value];
            self.take_findings(previous, |finding| is_symptom(finding, &nodes));
            self.report(previous.node, Problem::ValueAfterReturn { value, result });
        }
    }

    fn continuation_on_new_line(&mut self, previous: &Previous, statement: NodeId) {
        let Some(start) = self.continuation(statement) else { return };
        let Some(operand) = self.last_operand(previous.node) else { return };
        let findings = &self.findings[previous.findings..];
        let is_split = findings.iter().any(|finding| match finding.problem {
            Problem::DiscardedValue(_) if finding.node == previous.node => true,
            // The last `-a` of a block may just have the wrong type.
            Problem::Mismatch { ref expected, .. } => {
                finding.node == statement && *expected == Ty::UNIT
            }
            _ => is_symptom(finding, &[statement]),
        });
        if !is_split {
            return;
        }
        // The first link of a chain stands for all.
        if start == Continuation::Member && self.continuation(previous.node) == Some(start) {
            self.take_findings(previous, |finding| is_symptom(finding, &[statement]));
            return;
        }
        let nodes = [previous.node, operand, statement];
        let symptoms = self.take_findings(previous, |finding| is_symptom(finding, &nodes));
        let is_error = symptoms.iter().any(|finding| {
            !matches!(finding.problem, Problem::DiscardedValue(_) | Problem::Unreachable { .. })
        });
        if start == Continuation::Member && is_error {
            self.forget_declared_type(previous.node);
        }
        let problem = Problem::SplitStatement { start, previous: previous.node, is_error };
        self.report(statement, problem);
    }

    /// The expression with which a statement ends, if an operator could follow it.
    fn last_operand(&self, statement: NodeId) -> Option<NodeId> {
        match self.tree[statement] {
            Node::Let { value, .. } | Node::Return(value) => value,
            Node::Assign { value, .. } | Node::Discard(value) | Node::Defer(value) => Some(value),
            Node::Block { .. }
            | Node::Hole(_)
            | Node::If { .. }
            | Node::Loop { .. }
            | Node::For { .. }
            | Node::Break(_)
            | Node::Continue => None,
            _ => Some(statement),
        }
    }

    /// After `const n = jar` and `.count()`, later lines must not be told that `n` is a `Jar`.
    fn forget_declared_type(&mut self, statement: NodeId) {
        if let Node::Let { binding, .. } = self.tree[statement]
            && let Node::Binding(_) = self.tree[binding]
            && let Some(slot) = self.resolution.slot(binding)
        {
            let flags = self.flow.get(slot).flags;
            self.flow.redefine(slot, Var::new(Ty::UNKNOWN, flags));
        }
    }
}

/// Could the finding be the result of a split, at one of these places?
fn is_symptom(finding: &Finding, nodes: &[NodeId]) -> bool {
    nodes.contains(&finding.node)
        && matches!(
            finding.problem,
            Problem::DiscardedValue(_)
                | Problem::Unreachable { .. }
                | Problem::Mismatch { .. }
                | Problem::NoExpectedType
        )
}
