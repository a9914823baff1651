//! The walk that resolves one tree.

use std::sync::Arc;

use fcheck_syntax::{BinaryOp, Node, NodeId, NodeList, Tree, with_stack};
use la_arena::Arena;
use smallvec::SmallVec;

use super::visible::{Key, Visible};
use super::{
    Declaration, FreeNames, NO_SLOT, Name, Namespace, RareParts, Resolution, Slot, SlotInfo,
    TALL_LOOP, Usage, free_names,
};
use crate::declarations::exports_of;
use crate::input::{Block, Db};
use crate::profile::LanguageProfile;
use crate::special::{GLOBAL, SpecialFunction, THIS};

pub(super) fn resolve<'db>(db: &'db dyn Db, tree: &'db Tree, children: &'db [Block]) -> Resolution {
    let mut resolver = Resolver {
        db,
        tree,
        profile: LanguageProfile::of(tree.language()),
        children,
        rare_parts: RareParts::default(),
        vouches_for_names: false,
        slots: Arena::with_capacity(tree.name_count() + 8),
        targets: vec![NO_SLOT; tree.nodes().len()],
        visible: Visible::new(tree),
        shadowed: SmallVec::new(),
        free: SmallVec::new(),
        scope: tree.root(),
        hole_ranges: vec![(0, 0); children.len()],
        hole_slots: Vec::new(),
        loop_height: 0,
        deferred: Usage::empty(),
        reached: 0,
        reaches_all: false,
        returns_value: false,
    };
    resolver.node(tree.root());
    resolver.finish()
}

/// Whether a scope may declare a name that it has already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Redeclaration {
    Allowed,
    Refused,
}

pub(super) struct Resolver<'db> {
    db: &'db dyn Db,
    pub(super) tree: &'db Tree,
    pub(super) profile: &'static LanguageProfile,
    pub(super) rare_parts: RareParts,
    vouches_for_names: bool,
    children: &'db [Block],
    pub(super) slots: Arena<SlotInfo>,
    targets: Vec<u32>,
    /// What each name means at this point. A free name stays once it is seen.
    visible: Visible<'db>,
    /// The declarations in scope, each with the slot that it hides.
    shadowed: SmallVec<[(Key, Slot, Option<Slot>); 16]>,
    free: SmallVec<[((Namespace, &'db str), Slot); 16]>,
    scope: NodeId,
    hole_ranges: Vec<(u32, u32)>,
    pub(super) hole_slots: Vec<Slot>,
    /// The deepest nest of loops so far within the innermost loop.
    loop_height: u8,
    /// [`Usage::DEFERRED`] within a closure, a loop or custom syntax, and [`Usage::CAPTURED`]
    /// within a closure.
    deferred: Usage,
    /// How many entries of `shadowed` an `eval` has already been seen to reach.
    reached: usize,
    reaches_all: bool,
    returns_value: bool,
}

impl<'db> Resolver<'db> {
    fn finish(mut self) -> Resolution {
        self.free.sort_unstable_by_key(|&(key, _)| key);
        if self.tree.is_top_level() {
            for export in exports_of(self.tree) {
                let name = self.tree.name(export.name);
                let slot = self.slot_of(export.variable);
                self.rare_parts.exports.extend(slot.map(|slot| (name.into(), slot)));
            }
        }
        let free_slots: Box<[Slot]> = self.free.iter().map(|&(_, slot)| slot).collect();
        let run = self.tree.is_run().then(|| Box::new(self.run_names(&free_slots)));
        let names = self.free.iter().map(|&((namespace, text), slot)| {
            (Name { namespace, text: text.into() }, self.slots[slot].usage)
        });
        Resolution {
            free: Arc::new(FreeNames {
                names: names.collect(),
                reaches_all: self.reaches_all,
                returns_value: self.returns_value,
                loop_height: self.loop_height,
                run,
            }),
            free_slots,
            slots: self.slots.clone(),
            targets: self.targets.into(),
            hole_ranges: self.hole_ranges.into(),
            hole_slots: self.hole_slots.into(),
            vouches_for_names: self.vouches_for_names,
            rare_parts: (self.rare_parts != RareParts::default())
                .then(|| Box::new(self.rare_parts)),
        }
    }

    pub(super) fn node(&mut self, id: NodeId) {
        match self.tree[id] {
            Node::Literal(_) => {}
            Node::Name(_) | Node::This => self.variable(id, Usage::READ),
            _ => with_stack(|| self.compound_node(id)),
        }
    }

    fn compound_node(&mut self, id: NodeId) {
        let tree = self.tree;
        match tree[id] {
            Node::Missing
            | Node::Literal(_)
            | Node::Label(_)
            | Node::Binding(_)
            | Node::Continue => {}
            // The file resolves a function's body, which sees nothing of the top level.
            Node::Function(_) => {}
            Node::Name(_) | Node::This => self.variable(id, Usage::READ),
            Node::Mention(name) => {
                self.vouches_for_names = true;
                self.lookup_key((Namespace::Module, name.into()), Usage::READ);
                self.variable(id, Usage::READ | Usage::REPLACED);
            }
            Node::Broken { partial, salvaged } => {
                self.node(partial);
                self.nodes(salvaged);
            }
            Node::Interpolation(items) | Node::Array(items) | Node::Map(items) => self.nodes(items),
            Node::Custom(parts) => self.deferring(id, |this| this.nodes(parts)),
            Node::Infix { name, lhs, rhs } => {
                self.node(lhs);
                self.node(rhs);
                self.refer(name, Namespace::Function { arity: 2 });
            }
            Node::Entry { value: inner, .. }
            | Node::Unary { operand: inner, .. }
            | Node::Export { variable: inner, .. } => self.node(inner),
            Node::Field { receiver, name, .. } => {
                self.node(receiver);
                if !self.profile.is_dynamic() {
                    self.refer(name, Namespace::Member);
                }
            }
            Node::Return(value) => {
                self.returns_value |= value.is_some() && !self.profile.blocks_have_values;
                self.optional(value);
            }
            Node::Throw(value) | Node::Break(value) => self.optional(value),
            Node::Path(segments) => match tree[segments] {
                [root, name] if tree.name(root) == GLOBAL => self.refer(name, Namespace::Global),
                _ => self.refer(tree[segments][0], Namespace::Module),
            },
            Node::Binary { op, lhs, rhs } => {
                self.node(lhs);
                self.node(rhs);
                if matches!(op, BinaryOp::In | BinaryOp::NotIn) {
                    let name = SpecialFunction::Contains.name();
                    let contains =
                        self.lookup((Namespace::Function { arity: 2 }, name), Usage::READ);
                    self.point(id, contains);
                }
            }
            Node::Call { callee, args, in_caller_scope } => {
                self.call(callee, args);
                if in_caller_scope {
                    self.reach_all();
                }
            }
            Node::MethodCall { receiver, name, args, .. } => {
                self.resolve_as_mutable(receiver, Usage::READ);
                self.nodes(args);
                self.refer(name, Namespace::Function { arity: args.len() as u32 });
            }
            Node::Index { receiver, index, .. } => {
                self.node(receiver);
                self.node(index);
            }
            Node::Closure { params, body } => self.deferring(id, |this| {
                let receiver = this.enter((Namespace::Variable, THIS), None);
                this.point(id, receiver);
                this.declare_all(params, id);
                this.node(body);
            }),
            Node::Block { statements, .. } => self.scoped(id, |this| {
                if this.profile.hoists_top_level && tree.is_top_level() && id == tree.root() {
                    this.hoist(statements);
                }
                this.nodes(statements);
            }),
            Node::Hole(hole) => self.hole(id, hole as usize),
            Node::If { condition, then, otherwise } => {
                // A condition may bind a name for the branch.
                self.scoped(then, |this| {
                    this.node(condition);
                    this.node(then);
                });
                self.optional(otherwise);
            }
            Node::Switch { subject, arms } => {
                self.node(subject);
                self.nodes(arms);
            }
            Node::Arm { guard, body, .. } => {
                self.optional(guard);
                self.scoped(id, |this| this.node(body));
            }
            Node::Loop { condition, body, .. } => self.looping(id, |this| {
                this.optional(condition);
                this.node(body);
            }),
            Node::For { bindings, iterable, body } => {
                self.node(iterable);
                self.looping(id, |this| {
                    this.declare_all(bindings, id);
                    this.node(body);
                });
            }
            Node::Try { body, binding, handler } => {
                self.node(body);
                self.scoped(handler, |this| {
                    if let Some(binding) = binding {
                        this.declare(binding, id, Namespace::Variable);
                    }
                    this.node(handler);
                });
            }
            Node::Let { binding, value, .. } => {
                self.annotation(binding);
                // A function can call itself, and a type can refer to itself.
                let is_recursive = value.is_some_and(|value| {
                    matches!(tree[value], Node::TypedFunction(_) | Node::TypeBody { .. })
                });
                if !is_recursive {
                    self.optional(value);
                }
                self.declare_pattern(binding, id);
                if is_recursive {
                    self.optional(value);
                }
            }
            Node::Assign { op, target, value } => {
                self.node(value);
                self.resolve_as_mutable(
                    target,
                    if op.is_some() { Usage::READ } else { Usage::empty() },
                );
            }
            Node::Import { path, alias } => {
                self.node(path);
                if let Some(alias) = alias {
                    let outer = self.lookup((Namespace::Module, tree.name(alias)), Usage::empty());
                    self.point(id, outer);
                    self.declare(alias, id, Namespace::Module);
                }
            }
            _ => self.typed_node(id),
        }
    }

    pub(super) fn nodes(&mut self, list: NodeList) {
        for &node in &self.tree[list] {
            self.node(node);
        }
    }

    pub(super) fn optional(&mut self, node: Option<NodeId>) {
        if let Some(node) = node {
            self.node(node);
        }
    }

    fn call(&mut self, callee: NodeId, args: NodeList) {
        let tree = self.tree;
        let special = SpecialFunction::named(tree.name(callee));
        self.vouches_for_names |= special.is_some_and(SpecialFunction::is_guard);
        match (special, &tree[args]) {
            (Some(SpecialFunction::Take), &[variable]) => {
                self.resolve_as_mutable(variable, Usage::READ)
            }
            _ => self.nodes(args),
        }
        match tree[callee] {
            Node::Path(segments) => self.refer(tree[segments][0], Namespace::Module),
            _ => self.refer(callee, Namespace::Function { arity: args.len() as u32 }),
        }
        if special == Some(SpecialFunction::Eval) {
            self.reach_all();
        }
    }

    /// Resolves an expression whose value may be replaced, if it is a variable.
    fn resolve_as_mutable(&mut self, node: NodeId, usage: Usage) {
        match self.tree[node] {
            Node::Name(_) | Node::This => self.variable(node, usage | Usage::REPLACED),
            _ => self.node(node),
        }
    }

    fn hole(&mut self, id: NodeId, hole: usize) {
        let free = free_names(self.db, self.children[hole]);
        let start = self.hole_slots.len() as u32;
        for (name, usage) in &free.names {
            let slot = self.lookup((name.namespace, &name.text), *usage);
            self.hole_slots.push(slot);
        }
        self.hole_ranges[hole] = (start, self.hole_slots.len() as u32);
        self.loop_height = self.loop_height.max(free.loop_height);
        self.returns_value |= free.returns_value;
        if free.reaches_all {
            self.reach_all();
        }
        if let Some(run) = &free.run {
            self.declare_outliving(id, run, start as usize);
        }
    }

    fn reach_all(&mut self) {
        for &(_, slot, _) in &self.shadowed[self.reached..] {
            self.slots[slot].usage |= Usage::READ | Usage::REPLACED;
        }
        self.reached = self.shadowed.len();
        self.reaches_all = true;
    }

    // Scopes.

    pub(super) fn scoped(&mut self, scope: NodeId, inside: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.scope, scope);
        let declared = self.shadowed.len();
        inside(self);
        for (key, _, hidden) in self.shadowed.drain(declared..).rev() {
            *self.visible.meaning(key) = hidden;
        }
        self.reached = self.reached.min(declared);
        self.scope = outer;
    }

    fn deferring(&mut self, scope: NodeId, inside: impl FnOnce(&mut Self)) {
        let outer = self.deferred;
        self.deferred |= Usage::DEFERRED;
        if matches!(self.tree[scope], Node::Closure { .. }) {
            self.deferred |= Usage::CAPTURED;
        }
        self.scoped(scope, inside);
        self.deferred = outer;
    }

    fn looping(&mut self, node: NodeId, inside: impl FnOnce(&mut Self)) {
        let siblings = std::mem::take(&mut self.loop_height);
        self.deferring(node, inside);
        if self.loop_height == TALL_LOOP {
            let place = self.rare_parts.tall_loops.partition_point(|&other| other < node);
            self.rare_parts.tall_loops.insert(place, node);
        }
        self.loop_height = siblings.max(TALL_LOOP.min(self.loop_height + 1));
    }

    // Names.

    pub(super) fn declare_all(&mut self, bindings: NodeList, owner: NodeId) {
        for &pattern in &self.tree[bindings] {
            self.annotation(pattern);
            self.declare_pattern(pattern, owner);
        }
    }

    /// Declares the names of a pattern that are not declared yet.
    pub(super) fn declare_pattern(&mut self, pattern: NodeId, owner: NodeId) {
        let is_allowed = self.profile.allows_redeclaration;
        let again = if is_allowed { Redeclaration::Allowed } else { Redeclaration::Refused };
        self.declare_pattern_as(pattern, owner, again);
    }

    pub(super) fn declare_pattern_as(
        &mut self,
        pattern: NodeId,
        owner: NodeId,
        again: Redeclaration,
    ) {
        for binding in self.tree.bindings(pattern) {
            if self.slot_of(binding).is_some() {
                continue;
            }
            self.declare(binding, owner, Namespace::Variable);
            if let Some(&(_, _, Some(hidden))) = self.shadowed.last()
                && let Some(first) =
                    self.slots[hidden].declaration.filter(|first| first.scope == self.scope)
                && again == Redeclaration::Refused
            {
                self.slots[hidden].usage |= Usage::READ;
                // Where a block may declare a name again, the parser compares the parameters.
                let is_left_to_parser = self.profile.allows_redeclaration
                    && !matches!(self.tree[owner], Node::Let { .. });
                if !is_left_to_parser
                    && !self.tree.is_guarded_function(owner)
                    && !self.tree.is_guarded_function(first.owner)
                {
                    self.rare_parts.redeclarations.push((binding, first.binding));
                }
            }
        }
    }

    fn declare(&mut self, binding: NodeId, owner: NodeId, namespace: Namespace) {
        if let Node::Binding(name) = self.tree[binding] {
            let declaration = Declaration { binding, owner, scope: self.scope };
            let slot = self.enter_key((namespace, name.into()), Some(declaration));
            self.point(binding, slot);
        }
    }

    /// Lets a call reach the function that `binding` declares, past any variable of its name.
    pub(super) fn declare_callee(&mut self, binding: NodeId) {
        if let Node::Binding(name) = self.tree[binding] {
            let function = *self.visible.meaning((Namespace::Variable, name.into()));
            *self.visible.meaning((Namespace::Global, name.into())) = function;
        }
    }

    pub(super) fn enter(
        &mut self,
        (namespace, text): (Namespace, &'db str),
        declaration: Option<Declaration>,
    ) -> Slot {
        let symbol = self.visible.symbol(text);
        self.enter_key((namespace, symbol), declaration)
    }

    fn enter_key(&mut self, key: Key, declaration: Option<Declaration>) -> Slot {
        let slot =
            self.slots.alloc(SlotInfo { namespace: key.0, usage: Usage::empty(), declaration });
        self.shadowed.push((key, slot, self.visible.meaning(key).replace(slot)));
        slot
    }

    fn variable(&mut self, node: NodeId, usage: Usage) {
        let slot = match self.tree.name_id(node) {
            Some(name) => self.lookup_key((Namespace::Variable, name.into()), usage),
            None => self.lookup((Namespace::Variable, THIS), usage),
        };
        self.point(node, slot);
    }

    pub(super) fn refer(&mut self, label: NodeId, namespace: Namespace) {
        if let Node::Label(name) | Node::Name(name) = self.tree[label] {
            let slot = self.lookup_key((namespace, name.into()), Usage::READ);
            self.point(label, slot);
        }
    }

    pub(super) fn lookup(
        &mut self,
        (namespace, text): (Namespace, &'db str),
        usage: Usage,
    ) -> Slot {
        let symbol = self.visible.symbol(text);
        self.lookup_key((namespace, symbol), usage)
    }

    fn lookup_key(&mut self, key: Key, mut usage: Usage) -> Slot {
        let slot = self.visible.meaning(key).unwrap_or_else(|| self.add_free_name(key));
        if key.0 == Namespace::Variable {
            usage |= self.deferred;
        }
        self.slots[slot].usage |= usage;
        slot
    }

    fn add_free_name(&mut self, key @ (namespace, symbol): Key) -> Slot {
        let slot =
            self.slots.alloc(SlotInfo { namespace, usage: Usage::empty(), declaration: None });
        self.free.push(((namespace, self.visible.text(symbol)), slot));
        *self.visible.meaning(key).insert(slot)
    }

    fn slot_of(&self, node: NodeId) -> Option<Slot> {
        let raw = self.targets[node.into_raw().into_u32() as usize];
        (raw != NO_SLOT).then(|| Slot::from_raw(raw.into()))
    }

    pub(super) fn point(&mut self, node: NodeId, slot: Slot) {
        self.targets[node.into_raw().into_u32() as usize] = slot.into_raw().into_u32();
    }
}
