//! Lists of statements, and statements with a syntax error.

use fcheck_syntax::{Node, NodeId, NodeList};

use super::loops::Jumps;
use super::{Checker, Inferrer, Mutability};
use crate::finding::{Finding, Problem};
use crate::infer::instance::Context;
use crate::ty::{Kinds, Ty};

/// What is asked of a block's value.
pub(in crate::infer) struct Want {
    pub(in crate::infer) expected: Ty,
    /// Some of [`Context::USAGE`].
    pub(in crate::infer) usage: Context,
}

impl Want {
    pub(in crate::infer) const ANY: Want = Want::with_usage(Context::empty());
    pub(in crate::infer) const USED: Want = Want::with_usage(Context::VALUE_USED);
    pub(in crate::infer) const DROPPED: Want = Want::with_usage(Context::VALUE_DROPPED);

    const fn with_usage(usage: Context) -> Want {
        Want { expected: Ty::UNKNOWN, usage }
    }
}

/// The statement before the one that is being inferred.
pub(in crate::infer) struct Previous {
    pub(in crate::infer) node: NodeId,
    pub(in crate::infer) is_number: bool,
    /// How many findings there were before it.
    pub(in crate::infer) findings: usize,
}

impl<'db, C: Checker<'db>> Inferrer<'db, C> {
    /// A block that is part of a larger statement. Whether it is cut out must make no difference.
    pub(in crate::infer) fn nested_block(&mut self, id: NodeId, want: &Want) -> Ty {
        self.effects += 1;
        let was_muted = std::mem::take(&mut self.is_muted);
        let infer = |this: &mut Self| match this.tree[id] {
            Node::Hole(hole) => this.child(hole, want),
            _ => this.block_in_place(id, want),
        };
        let ty = if self.flow.is_reachable { infer(self) } else { self.detached(infer) };
        self.is_muted = was_muted;
        self.record_type(id, ty)
    }

    /// The dead code after `{ a = "text"; break; }` sees the `a` from before the block, since the
    /// summary of a child that never completes has no later state.
    fn block_in_place(&mut self, id: NodeId, want: &Want) -> Ty {
        let start = self.flow.mark();
        let ty = self.block(id, want);
        if !self.flow.is_reachable {
            self.flow.go_back(start);
            self.flow.is_reachable = false;
        }
        ty
    }

    pub(in crate::infer) fn block(&mut self, id: NodeId, want: &Want) -> Ty {
        let context = self.context;
        let last = self.statements(id, want);
        self.context = context;
        C::block_value(self, id, last, want)
    }

    /// Infers a block's statements, and returns the type of the last.
    pub(super) fn statements(&mut self, block: NodeId, want: &Want) -> Ty {
        let mut statements = self.tree.executed_statements(block);
        let Some(last) = statements.clone().next_back() else {
            return C::coerce(self, block, Ty::UNIT, &want.expected);
        };
        let was_reachable = self.flow.is_reachable;
        let ends_function = self.context & Context::ENDS_FUNCTION;
        self.context -= Context::ENDS_FUNCTION;
        let mut value = Ty::UNIT;
        let mut previous = None;
        while let Some(statement) = statements.next() {
            let findings = self.findings.len();
            value = if statement == last {
                self.context |= ends_function;
                C::last_statement(self, statement, want)
            } else {
                C::discarded(self, statement)
            };
            if let Some(previous) = &previous {
                C::explain_split(self, previous, statement);
            }
            let inferred = previous.insert(Previous {
                node: statement,
                is_number: value.is_only(Kinds::NUMBER),
                findings: findings.min(self.findings.len()),
            });
            if was_reachable && !self.flow.is_reachable {
                self.unreachable(block, inferred, statements);
                return Ty::NEVER;
            }
        }
        value
    }

    /// Checks the statements after one that never completes.
    fn unreachable(
        &mut self,
        block: NodeId,
        cause: &Previous,
        mut rest: impl Iterator<Item = NodeId>,
    ) {
        let Some(first) = rest.next() else { return };
        self.report(first, Problem::Unreachable { cause: cause.node });
        self.detached(|this| {
            this.node(first);
            C::explain_split(this, cause, first);
            this.dead_statements(rest);
            this.flow.is_reachable = true;
            this.note_end_of_run(block);
        });
    }

    /// Each is checked as if it could be reached.
    pub(super) fn dead_statements(&mut self, statements: impl Iterator<Item = NodeId>) {
        for statement in statements {
            self.flow.is_reachable = true;
            self.node(statement);
        }
    }

    /// Infers what gives its parent's value.
    pub(in crate::infer) fn branch(&mut self, id: NodeId, expected: &Ty) -> Ty {
        if expected.is_unknown() { self.node(id) } else { C::check(self, id, expected) }
    }

    /// Infers code that does not run from here, for its findings only.
    pub(in crate::infer) fn detached<T>(&mut self, infer: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.flow.mark();
        let returned = self.returned.clone();
        let jumps = self.jumps.take();
        self.jumps = jumps.is_some().then(|| Jumps::new(mark));
        self.flow.is_reachable = true;
        let result = infer(self);
        self.flow.discard(mark);
        self.returned = returned;
        self.jumps = jumps;
        result
    }

    /// Takes out some of the findings about `previous` and the statement after it.
    pub(in crate::infer) fn take_findings(
        &mut self,
        previous: &Previous,
        is_wanted: impl Fn(&Finding) -> bool,
    ) -> Vec<Finding> {
        self.findings.extract_if(previous.findings.., |finding| is_wanted(finding)).collect()
    }

    /// A statement with a syntax error. It may have done anything to the names in it.
    pub(super) fn broken(&mut self, partial: NodeId, salvaged: NodeList) -> Ty {
        self.effects += 1;
        let context = self.context;
        self.context |= Context::SALVAGED;
        let result = std::mem::replace(&mut self.result, Ty::UNKNOWN);
        self.muted(|this| this.parts_of_broken(partial, salvaged));
        self.context = context;
        self.result = result;
        Ty::UNKNOWN
    }

    fn parts_of_broken(&mut self, partial: NodeId, salvaged: NodeList) {
        let tree = self.tree;
        let resolution = self.resolution;
        let earlier_bindings = self.bindings.len();
        // What was parsed comes first, so that an editor knows the receiver of a half-typed `s.`.
        self.detached(|this| this.node(partial));
        for slot in tree[salvaged].iter().filter_map(|&part| resolution.slot(part)) {
            self.forget_variable(slot);
        }
        for &part in &tree[salvaged] {
            self.detached(|this| this.node(part));
        }
        let parts = std::iter::once(partial).chain(tree[salvaged].iter().copied());
        for slot in parts.flat_map(|part| resolution.slots_within(tree, part)) {
            self.forget_variable(slot);
        }
        match tree[partial] {
            Node::Let { binding, constant, .. } => {
                // In `let a - 1) { let b; }` the `a` is not the last to have been listed.
                let mut listed = self.bindings.split_off(earlier_bindings);
                listed.retain(|(listed, _)| tree.bindings(binding).all(|name| name != *listed));
                self.bindings.append(&mut listed);
                C::bind_broken(self, binding, Mutability::of(constant));
            }
            Node::Return(_) => self.returned = Ty::UNKNOWN,
            _ => {}
        }
        self.leave_loop_body(Some(&Ty::UNKNOWN));
    }
}
