//! Blocks, the variables that they declare, and closures.

use fcheck_syntax::{Node, NodeId, NodeList};

use crate::finding::{Problem, Role};
use crate::infer::declared::split_statements::Previous;
use crate::infer::flow::loops::Jumps;
use crate::infer::flow::state::{Mark, Path};
use crate::infer::{
    Context, Environment, Inferrer, Instance, Summary, Var, VarFlags, Want, Writes, summary,
};
use crate::resolve::{Namespace, Slot, Usage, free_names};
use crate::ty::{Kinds, Ty};

/// The index in [`Writes`] of all the variables that a block does not name.
const UNNAMED: u32 = u32::MAX;

fn is_wipe(writes: &Writes) -> bool {
    writes.last().is_some_and(|write| write.0 == UNNAMED)
}

impl Inferrer<'_> {
    /// A block that is part of a larger statement. Whether it is cut out must make no difference.
    pub(in crate::infer) fn nested_block(&mut self, id: NodeId, want: &Want) -> Ty {
        self.effects += 1;
        let was_muted = std::mem::take(&mut self.is_muted);
        let infer = |this: &mut Self| match this.tree[id] {
            Node::Hole(hole) => this.child(hole, want),
            _ => this.block(id, want),
        };
        let ty = if self.flow.is_reachable { infer(self) } else { self.detached(infer) };
        self.is_muted = was_muted;
        self.record_type(id, ty)
    }

    pub(in crate::infer) fn block(&mut self, id: NodeId, want: &Want) -> Ty {
        let tree = self.tree;
        let context = self.context;
        // Functions are hoisted, so they neither run nor give the block its value.
        let mut statements = tree
            .statements(id)
            .iter()
            .copied()
            .filter(|&node| !matches!(tree[node], Node::Function(_)));
        let last = statements.clone().next_back();
        let mut value =
            if last.is_none() { self.coerce(id, Ty::UNIT, &want.expected) } else { Ty::UNIT };
        let was_reachable = self.flow.is_reachable;
        self.context -= Context::ENDS_FUNCTION;
        let mut previous = None;
        while let Some(statement) = statements.next() {
            let mut findings = self.findings.len();
            value = match Some(statement) == last {
                true if context.contains(Context::ENDS_FUNCTION) => self.end_of_function(statement),
                true if !self.profile.blocks_have_values && want.usage != Context::VALUE_USED => {
                    self.discarded(statement)
                }
                true if !want.usage.contains(Context::VALUE_DROPPED) => {
                    self.branch(statement, &want.expected)
                }
                _ => self.discarded(statement),
            };
            if let Some(previous) = &previous {
                self.explain_split(previous, statement);
                findings = findings.min(self.findings.len());
            }
            let inferred = previous.insert(Previous::new(statement, &value, findings));
            if was_reachable && !self.flow.is_reachable {
                self.unreachable(statement, inferred, &mut statements);
                value = Ty::NEVER;
            }
        }
        self.context = context;
        if !self.profile.blocks_have_values && !value.is_never() {
            // A broken statement may have been a `return`.
            let is_broken =
                tree.statements(id).iter().any(|&node| matches!(tree[node], Node::Broken { .. }));
            return if is_broken
                || value.is_unknown() && last.is_some_and(|last| self.ends_in_block(last))
            {
                Ty::UNKNOWN
            } else {
                Ty::UNIT
            };
        }
        if let Some(last) = last.filter(|_| {
            want.usage == Context::VALUE_USED || self.profile.lints_all_trailing_semicolons
        }) {
            self.lint_trailing_semicolon(id, last, &value);
        }
        value
    }

    fn ends_in_block(&self, statement: NodeId) -> bool {
        matches!(self.tree[statement], Node::Block { .. } | Node::Hole(_) | Node::If { .. })
    }

    /// Infers what gives its parent's value.
    pub(in crate::infer) fn branch(&mut self, id: NodeId, expected: &Ty) -> Ty {
        if expected.is_unknown() { self.node(id) } else { self.check(id, expected) }
    }

    /// The last statement of a function that gives its result only through `return`.
    fn end_of_function(&mut self, statement: NodeId) -> Ty {
        if self.ends_in_block(statement) {
            self.context |= Context::ENDS_FUNCTION;
        }
        let findings = self.findings.len();
        let ty = self.discarded(statement);
        if ty.is_moot() || !ty.fits(&self.result) {
            return ty;
        }
        let range = self.tree.range(statement);
        if self.findings[findings..].last().is_some_and(|finding| finding.range == range) {
            self.findings.pop();
        }
        self.report(statement, Problem::ValueWithoutReturn);
        // From here on it counts as the `return` that was meant.
        self.diverge()
    }

    fn discarded(&mut self, statement: NodeId) -> Ty {
        let before = (self.effects, self.findings.len());
        let ty = self.node(statement);
        if self.profile.typing.is_static() && self.needs_expected_type(statement) {
            return self.fail(statement, Problem::NoExpectedType);
        }
        self.lint_discarded_value(statement, &ty, before != (self.effects, self.findings.len()));
        ty
    }

    /// Checks the statements after one that never completes.
    fn unreachable(
        &mut self,
        cause: NodeId,
        inferred: &Previous,
        rest: &mut impl Iterator<Item = NodeId>,
    ) {
        let Some(first) = rest.next() else { return };
        if !matches!(self.tree[first], Node::Broken { .. }) {
            self.report(first, Problem::Unreachable { cause });
        }
        self.detached(|this| {
            this.node(first);
            this.explain_split(inferred, first);
            for statement in rest {
                this.node(statement);
            }
        });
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
        (self.returned, self.jumps) = (returned, jumps);
        result
    }

    /// Infers a child block in its own query, and goes on from its summary.
    fn child(&mut self, hole: u32, want: &Want) -> Ty {
        let block = self.child_blocks[hole as usize];
        let free = free_names(self.db, block);
        let slots = self.resolution.hole_slots(hole);
        slots.iter().for_each(|&slot| self.force(slot));
        let meanings = slots.iter().zip(&free.names).map(|(&slot, (_, usage))| {
            let mut meaning = self.flow.get(slot).clone();
            if !usage.contains(Usage::DEFERRED) {
                // Otherwise a first assignment anywhere would infer all the variable's readers again.
                meaning.flags -= VarFlags::STABLE;
            }
            meaning
        });
        let mut context = self.context | want.usage;
        context.set(Context::IN_LOOP, self.jumps.is_some());
        let instance = Instance::new(
            self.db,
            self.file,
            block,
            Environment {
                meanings: meanings.collect(),
                context,
                expected: want.expected.clone(),
                result: self.result.clone(),
            },
        );
        self.children.push((hole, instance));

        let summary = summary(self.db, instance);
        let start = self.flow.mark();
        if is_wipe(&summary.ever_written) && !summary.completes.as_ref().is_some_and(is_wipe) {
            // It has happened on the way, which going back does not undo.
            self.forget_all_variables();
            self.flow.go_back(start);
        }
        for (slot, var) in self.states(slots, &summary.ever_written) {
            self.flow.pass_through(slot, var);
        }
        for (writes, value) in
            [(&summary.breaks, Some(&summary.break_value)), (&summary.continues, None)]
        {
            if let Some(writes) = writes {
                self.follow(slots, writes);
                self.leave_loop_body(value);
                self.flow.go_back(start);
            }
        }
        self.returned = self.returned.join(&summary.returned);
        match &summary.completes {
            Some(writes) => self.follow(slots, writes),
            None => self.flow.is_reachable = false,
        }
        summary.value.clone()
    }

    /// What a child wrote to its free names, which have these slots here.
    fn states(&self, slots: &[Slot], writes: &Writes) -> Path {
        let state = |(index, var): &(u32, Var)| {
            let slot = *slots.get(*index as usize)?;
            let flags = var.flags | (self.flow.get(slot).flags & VarFlags::STABLE);
            Some((slot, Var { flags, ..var.clone() }))
        };
        writes.iter().filter_map(state).collect()
    }

    /// Goes along one way through a child.
    fn follow(&mut self, slots: &[Slot], writes: &Writes) {
        let mut states = Path::new();
        if is_wipe(writes) {
            // The child knows better what became of the variables that it names.
            states.extend(slots.iter().map(|&slot| (slot, self.flow.get(slot).clone())));
            self.forget_all_variables();
        }
        states.extend(self.states(slots, writes));
        states.into_iter().for_each(|(slot, var)| self.flow.set(slot, var));
    }

    /// Ends the inference of the whole block, which began at `start`.
    pub(in crate::infer) fn summarize(&mut self, start: Mark, value: Ty) -> Summary {
        let ever_written = self.flow.written_since(start);
        let completes = self.flow.end_branch(start);
        let jumps = self.jumps.take().unwrap_or_else(|| Jumps::new(start)).finish(&self.flow);
        let writes = |mut path: Path| -> Writes {
            if path.is_empty() {
                return Writes::default();
            }
            let free_slots = (0..).zip(self.resolution.free_slots.iter().copied());
            let mut take = |slot: Slot| {
                let found = path.binary_search_by_key(&slot, |write| write.0).ok()?;
                Some(std::mem::take(&mut path[found].1))
            };
            let slots = free_slots.chain([(UNNAMED, self.flow.unnamed())]);
            slots.filter_map(|(index, slot)| Some((index, take(slot)?))).collect()
        };
        let changes = |mut path: Path| {
            path.retain(|(slot, var)| var != self.flow.get(*slot));
            writes(path)
        };
        Summary {
            value,
            completes: completes.map(changes),
            breaks: self.flow.union(jumps.breaks).map(changes),
            break_value: jumps.value,
            continues: self.flow.union(jumps.continues).map(changes),
            returned: self.returned.clone(),
            ever_written: writes(ever_written),
        }
    }

    /// A statement with a syntax error. It may have done anything to the names in it.
    pub(in crate::infer) fn broken(&mut self, partial: NodeId, salvaged: NodeList) -> Ty {
        let tree = self.tree;
        self.effects += 1;
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let context = self.context;
        self.context |= Context::SALVAGED;
        let result = std::mem::replace(&mut self.result, Ty::UNKNOWN);
        // What was parsed comes first, so that an editor knows the receiver of a half-typed `s.`.
        self.detached(|this| this.node(partial));
        for slot in tree[salvaged].iter().filter_map(|&part| self.resolution.slot(part)) {
            self.forget_variable(slot);
        }
        tree[salvaged].iter().for_each(|&part| _ = self.detached(|this| this.node(part)));
        let parts = std::iter::once(partial).chain(tree[salvaged].iter().copied());
        for slot in parts.flat_map(|part| self.resolution.slots_within(tree, part)) {
            if self.resolution.slots[slot].usage.contains(Usage::REPLACED) {
                self.forget_variable(slot);
            }
        }
        match tree[partial] {
            Node::Let { binding, constant, .. } => {
                self.bindings.pop_if(|(last, _)| tree.bindings(binding).any(|name| name == *last));
                self.bind(binding, Ty::UNKNOWN, constant);
            }
            Node::Return(_) => self.returned = Ty::UNKNOWN,
            _ => {}
        }
        self.leave_loop_body(Some(&Ty::UNKNOWN));
        (self.is_muted, self.context, self.result) = (was_muted, context, result);
        Ty::UNKNOWN
    }

    pub(in crate::infer) fn declare(&mut self, binding: NodeId, ty: Ty, constant: bool) {
        if self.resolution.slot(binding).is_some() {
            self.bindings.push((binding, ty.clone()));
            self.declare_unlisted(binding, ty, constant);
        }
    }

    /// Declares a variable, and leaves it out of the list of types.
    pub(in crate::infer) fn declare_unlisted(&mut self, binding: NodeId, ty: Ty, constant: bool) {
        let Some(slot) = self.resolution.slot(binding) else { return };
        let mut flags = if constant { VarFlags::CONSTANT } else { VarFlags::empty() };
        let is_replaced = self.resolution.slots[slot].usage.contains(Usage::REPLACED);
        flags.set(VarFlags::STABLE, !is_replaced || self.profile.typing.is_static());
        let ty = self.record_type(binding, ty);
        self.flow.declare(slot, Var::new(ty, flags));
    }

    pub(in crate::infer) fn variable(&mut self, id: NodeId) -> Ty {
        self.name(id, Role::Value)
    }

    pub(in crate::infer) fn name(&mut self, id: NodeId, role: Role) -> Ty {
        let Some(slot) = self.resolution.slot(id) else { return Ty::UNKNOWN };
        self.force(slot);
        let var = self.flow.get(slot);
        if !var.is(VarFlags::MISSING) {
            return var.read();
        }
        match self.tree[id] {
            Node::This if self.context.contains(Context::SALVAGED) => Ty::UNKNOWN,
            Node::This => self.fail(id, Problem::ThisOutsideFunction),
            _ => self.unresolved(id, Namespace::Variable, role),
        }
    }

    pub(in crate::infer) fn unresolved(
        &mut self,
        name: NodeId,
        namespace: Namespace,
        role: Role,
    ) -> Ty {
        if self.context.contains(Context::OPEN_SCOPE) {
            return Ty::UNKNOWN;
        }
        self.fail(name, Problem::Unresolved(namespace, role))
    }

    /// After code that can write any variable in scope.
    pub(in crate::infer) fn forget_all_variables(&mut self) {
        let now = self.flow.mark();
        for slot in self.flow.wipe() {
            if self.flow.existed_at(now, slot) {
                self.forget_variable(slot);
            }
        }
    }

    pub(in crate::infer) fn forget_variable(&mut self, slot: Slot) {
        if self.resolution.slots[slot].namespace == Namespace::Variable
            && !self.profile.typing.is_static()
        {
            self.flow.assign(slot, Ty::UNKNOWN);
        }
    }

    /// A closure runs at any later time. So it knows of its captures only what always holds, and
    /// whatever it writes to them may be there from now on.
    pub(in crate::infer) fn closure(&mut self, id: NodeId, params: NodeList, body: NodeId) -> Ty {
        let (tree, resolution) = (self.tree, self.resolution);
        let start = self.flow.mark();
        let captures: Vec<Slot> =
            resolution.slots_within(tree, id).filter(|&slot| self.can_be_captured(slot)).collect();
        let (effects, context) = (self.effects, self.context);
        let written = self.detached(|this| {
            this.jumps = None;
            captures.iter().for_each(|&slot| this.flow.forget(slot));
            if let Some(receiver) = resolution.slot(id) {
                this.flow.declare(receiver, Var::new(Ty::UNKNOWN, VarFlags::empty()));
            }
            tree[params].iter().for_each(|&param| this.declare(param, Ty::UNKNOWN, false));
            this.node(body);
            this.flow.written_since(start)
        });
        (self.effects, self.context) = (effects, context);

        let writes_all = written.last().is_some_and(|write| write.0 == self.flow.unnamed());
        for slot in captures {
            let found = written.binary_search_by_key(&slot, |write| write.0).ok();
            let kinds = found.map(|found| written[found].1.ty.kinds() | written[found].1.shared);
            self.share(slot, if writes_all { Some(Kinds::ANY) } else { kinds });
        }
        Kinds::FN.into()
    }

    pub(in crate::infer) fn can_be_captured(&self, slot: Slot) -> bool {
        self.flow.existed_at(self.flow.mark(), slot)
            && !self.flow.get(slot).flags.intersects(VarFlags::CONSTANT | VarFlags::MISSING)
    }

    /// Notes that a closure holds a variable, and what it writes there, if anything.
    pub(in crate::infer) fn share(&mut self, slot: Slot, written: Option<Kinds>) {
        let mut var = self.flow.get(slot).clone();
        if written.is_none() && var.is(VarFlags::STABLE) && !var.ty.may_be(Kinds::CONTAINER) {
            return;
        }
        var.shared |= written.unwrap_or_default();
        var.flags |= VarFlags::CAPTURED;
        if var != *self.flow.get(slot) {
            self.flow.write(slot, var);
        }
    }
}
