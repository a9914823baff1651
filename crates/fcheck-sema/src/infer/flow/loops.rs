//! Loops, `break` and `continue`.
//!
//! A loop is inferred again while its end brings new types to its start; most need one pass. If a
//! few passes do not settle it, or it holds deeply nested loops, its variables are widened once on
//! entry instead. So the cost stays linear in the depth.

use fcheck_syntax::{Literal, LoopKind, Node, NodeId, NodeList};

use super::state::{BranchWrites, Flow, Mark};
use super::{Checker, Inferrer, VarFlags};
use crate::finding::Problem;
use crate::infer::instance::Context;
use crate::resolve::{Slot, Usage, free_names};
use crate::ty::{Kinds, Ty};

const EXACT_PASSES: usize = 3;

/// Each jump costs as much as all the changes before it. Once those of one loop add up to this, its
/// further jumps are taken to leave with any value that the loop has written.
const MAX_JUMP_COST: usize = 100_000;

/// The ways out of one pass through a loop, as paths from its start.
pub(in crate::infer) struct Jumps {
    start: Mark,
    pub(super) breaks: Vec<BranchWrites>,
    pub(super) value: Ty,
    pub(super) continues: Vec<BranchWrites>,
    cost: usize,
}

impl Jumps {
    pub(super) fn new(start: Mark) -> Jumps {
        Jumps { start, breaks: Vec::new(), value: Ty::NEVER, continues: Vec::new(), cost: 0 }
    }

    /// Adds a `break` with this value from where `flow` is, or else a `continue`.
    fn add(&mut self, flow: &Flow, value: Option<&Ty>) {
        if !flow.is_reachable {
            return;
        }
        self.cost = self.cost.saturating_add(flow.changes_since(self.start));
        let path = if self.cost > MAX_JUMP_COST {
            Some(BranchWrites::new())
        } else {
            flow.writes_since(self.start)
        };
        match value {
            Some(value) => {
                self.breaks.extend(path);
                self.value = self.value.join(value);
            }
            None => self.continues.extend(path),
        }
    }

    /// Makes up for the paths that were too costly to follow.
    pub(super) fn finish(mut self, flow: &Flow) -> Jumps {
        for paths in [&mut self.breaks, &mut self.continues] {
            if self.cost > MAX_JUMP_COST && !paths.is_empty() {
                paths.push(flow.ever_written_since(self.start));
            }
        }
        self
    }
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    pub(super) fn conditional_loop(
        &mut self,
        id: NodeId,
        kind: LoopKind,
        condition: Option<NodeId>,
        body: NodeId,
    ) -> Ty {
        // `while true { }` ends only at a `break`.
        let endless = Node::Literal(Literal::Bool(!kind.until));
        let condition = condition.filter(|&condition| self.tree[condition] != endless);
        self.repeat(id, |this, mut jumps| {
            if kind.body_first {
                jumps = this.loop_body(body, jumps);
            }
            if let Some(condition) = condition {
                let test = this.condition(condition);
                let tested = this.flow.mark();
                this.assume(test, kind.until);
                jumps.add(&this.flow, Some(&Ty::UNIT));
                this.flow.go_back(tested);
                this.assume(test, !kind.until);
            }
            if kind.body_first { jumps } else { this.loop_body(body, jumps) }
        })
    }

    pub(super) fn for_loop(
        &mut self,
        id: NodeId,
        bindings: NodeList,
        iterable: NodeId,
        body: NodeId,
    ) -> Ty {
        let variables = C::loop_variables(self, bindings, iterable);
        self.repeat(id, |this, mut jumps| {
            jumps.add(&this.flow, Some(&Ty::UNIT));
            // All passes share one variable, which matters once a closure holds it.
            for (binding, ty) in variables.iter().cloned() {
                if let Some(slot) = this.resolution.slot(binding) {
                    this.flow.set(slot, this.flow.get(slot).with(ty));
                }
            }
            this.loop_body(body, jumps)
        })
    }

    fn loop_body(&mut self, body: NodeId, jumps: Jumps) -> Jumps {
        let start = jumps.start;
        let outer = self.jumps.replace(jumps);
        C::lone_body(self, body);
        std::mem::replace(&mut self.jumps, outer).unwrap_or_else(|| Jumps::new(start))
    }

    /// Infers passes through a loop until the last one stands for all.
    fn repeat(&mut self, id: NodeId, pass: impl Fn(&mut Self, Jumps) -> Jumps) -> Ty {
        let mut passes_left = if self.resolution.is_tall_loop(id) { 0 } else { EXACT_PASSES };
        loop {
            if passes_left == 0 {
                self.widen_on_entry(id);
            }
            let findings = self.findings.len();
            let bindings = self.bindings.len();
            let children = self.children.len();
            let returned = self.returned.clone();
            let start = self.flow.mark();
            let jumps = pass(self, Jumps::new(start)).finish(&self.flow);
            let end = self.flow.end_branch(start);
            let brings_news = self.flow.widen(jumps.continues.into_iter().chain(end).flatten());
            if !brings_news || passes_left == 0 {
                self.flow.merge(jumps.breaks);
                return jumps.value;
            }
            passes_left -= 1;
            self.findings.truncate(findings);
            self.bindings.truncate(bindings);
            self.children.truncate(children);
            self.returned = returned;
        }
    }

    /// Allows for all that earlier passes may have done, so that one pass stands for all.
    fn widen_on_entry(&mut self, id: NodeId) {
        for slot in self.resolution.slots_within(self.tree, id) {
            self.flow.forget(slot);
        }
        // A closure from an earlier pass may write to its captures at any point of this one.
        for slot in self.captures_within(id) {
            let may_be_replaced = !self.flow.get(slot).is(VarFlags::STABLE);
            self.share(slot, may_be_replaced.then_some(Kinds::ANY));
        }
    }

    /// The outer variables that the closures within a node hold.
    fn captures_within(&self, id: NodeId) -> Vec<Slot> {
        let mut captures = Vec::new();
        let mut closure_start = None;
        // Parents come first, so a closure is seen before what it holds.
        for node in self.tree.subtree(id) {
            let start = self.tree.range(node).start();
            closure_start = closure_start.filter(|&closure| closure <= start);
            let is_in_closure = closure_start.is_some();
            match self.tree[node] {
                Node::Closure { .. } => closure_start = closure_start.or(Some(start)),
                Node::Hole(hole) => {
                    let names = &free_names(self.db, self.child_blocks[hole as usize]).names;
                    let uses = self.resolution.hole_slots(hole).iter().zip(names);
                    let held =
                        uses.filter(|(_, it)| is_in_closure || it.1.contains(Usage::CAPTURED));
                    captures.extend(held.map(|(&slot, _)| slot));
                }
                _ if is_in_closure => captures.extend(self.resolution.slot(node)),
                _ => {}
            }
        }
        captures.retain(|&slot| self.can_be_captured(slot));
        captures
    }

    pub(super) fn jump(&mut self, id: NodeId) -> Ty {
        let value = match self.tree[id] {
            Node::Break(value) => Some(value.map_or(Ty::UNIT, |value| self.node(value))),
            _ => None,
        };
        if self.jumps.is_none() && !self.context.contains(Context::SALVAGED) {
            return self.fail(id, Problem::JumpOutsideLoop);
        }
        self.leave_loop_body(value.as_ref());
        self.diverge()
    }

    /// Notes a `break` with this value from here, or else a `continue`.
    pub(super) fn leave_loop_body(&mut self, value: Option<&Ty>) {
        if let Some(jumps) = &mut self.jumps {
            jumps.add(&self.flow, value);
        }
    }
}
