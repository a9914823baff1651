//! Chains such as `a.b[c].d()`, and assignment to the places that they name.

use fcheck_syntax::{BinaryOp, Node, NodeId, with_stack};
use smallvec::SmallVec;

use super::calls::Args;
use crate::finding::{Operand, Problem};
use crate::infer::{Inferrer, VarFlags};
use crate::library::{self, Overload};
use crate::resolve::chain_root;
use crate::ty::{Detail, Kinds, Ty};

impl Ty {
    /// What reading an item of this array gives.
    pub(in crate::infer) fn element(&self) -> Ty {
        placeholder_as_unknown(self.contents())
    }

    /// What reading this map gives, under a key that may not be known.
    fn property(&self, key: Option<&str>) -> Ty {
        match (self.detail(), key) {
            (Some(Detail::Fields(_)), Some(key)) => {
                placeholder_as_unknown(self.field(key).cloned().unwrap_or_default())
            }
            _ => self.element().join(&Ty::UNIT),
        }
    }
}

/// Code that reads what is absent or `()` so far is usually guarded in a way that is not followed.
fn placeholder_as_unknown(ty: Ty) -> Ty {
    if Kinds::UNIT.contains(ty.kinds()) { Ty::UNKNOWN } else { ty }
}

/// A chain that is being followed from its start.
struct Chain {
    /// The indexes and arguments of the links that are still ahead.
    operands: smallvec::IntoIter<[Ty; 4]>,
    /// A `?.` may have ended it.
    may_stop: bool,
}

impl Inferrer<'_> {
    pub(in crate::infer) fn chain(&mut self, id: NodeId) -> Ty {
        let mut chain = self.start_chain(id);
        let ty = self.link(id, &mut chain);
        if chain.may_stop { ty.join(&Ty::UNIT) } else { ty }
    }

    /// The engine evaluates all of a chain's indexes and arguments before what it starts with.
    fn start_chain(&mut self, id: NodeId) -> Chain {
        let tree = self.tree;
        let mut last_first: SmallVec<[NodeId; 4]> = SmallVec::new();
        let mut link = id;
        while let Node::Field { receiver, .. }
        | Node::Index { receiver, .. }
        | Node::MethodCall { receiver, .. } = tree[link]
        {
            match tree[link] {
                Node::Index { index, .. } => last_first.push(index),
                Node::MethodCall { args, .. } => {
                    last_first.extend(tree[args].iter().rev().copied())
                }
                _ => {}
            }
            link = receiver;
        }
        let operands: Args = last_first.iter().rev().map(|&operand| self.value(operand)).collect();
        Chain { operands: operands.into_iter(), may_stop: false }
    }

    /// The type of a chain up to this link, unless a `?.` has ended it.
    fn link(&mut self, id: NodeId, chain: &mut Chain) -> Ty {
        match self.tree[id] {
            Node::Field { name, .. } => {
                let receiver = self.receiver(id, chain);
                self.note_absent_key(name, &receiver);
                self.field(name, &receiver, None)
            }
            Node::Index { .. } => {
                let receiver = self.receiver(id, chain);
                self.index(id, receiver, chain, None)
            }
            Node::MethodCall { receiver: place, name, args, .. } => {
                let receiver = self.receiver(id, chain);
                let was_reachable = self.flow.is_reachable;
                let mut types = Args::from_elem(receiver, 1);
                types.extend(chain.operands.by_ref().take(args.len()));
                let ty = self.method_call(id, (place, name, args), types);
                self.flow.is_reachable |= was_reachable && chain.may_stop;
                ty
            }
            _ => self.node(id),
        }
    }

    fn receiver(&mut self, link: NodeId, chain: &mut Chain) -> Ty {
        let (Node::Field { receiver, optional, .. }
        | Node::Index { receiver, optional, .. }
        | Node::MethodCall { receiver, optional, .. }) = self.tree[link]
        else {
            return Ty::UNKNOWN;
        };
        let ty = with_stack(|| self.link(receiver, chain));
        let ty = self.record_type(receiver, ty);
        if !optional || !ty.may_be(Kinds::UNIT) {
            return ty;
        }
        chain.may_stop = true;
        ty.narrowed(!Kinds::UNIT)
    }

    /// Reads a property, or else checks that `written` can be stored in it.
    fn field(&mut self, name: NodeId, receiver: &Ty, written: Option<&Ty>) -> Ty {
        if receiver.is_never() || receiver.is_unknown() {
            // A host's getter may have an effect.
            self.effects += 1;
            return receiver.kinds().into();
        }
        let text = self.tree.name(name);
        let others = receiver.kinds() - Kinds::MAP;
        let result = |overloads: &[Overload], args: &[Kinds]| {
            overloads
                .iter()
                .filter(|overload| overload.accepts(args))
                .fold(Kinds::NEVER, |all, overload| all | overload.result)
        };
        let of_others = Ty::from(match written {
            _ if others.is_empty() => Kinds::NEVER,
            Some(value) => result(library::setters(text), &[others, value.kinds()]),
            None => result(library::getters(text), &[others]),
        });
        let of_others = match others {
            Kinds::NEVER => of_others,
            _ => of_others.join(&self.host_property(text, &receiver.narrowed(others), written)),
        };
        if receiver.may_be(Kinds::MAP) {
            receiver.property(Some(text)).join(&of_others)
        } else if of_others.is_never() {
            self.fail(
                name,
                Problem::UnknownProperty { receiver: receiver.clone(), written: written.cloned() },
            )
        } else {
            of_others
        }
    }

    /// `written` is what an assignment replaces the item with.
    fn index(
        &mut self,
        id: NodeId,
        receiver_ty: Ty,
        chain: &mut Chain,
        written: Option<&Ty>,
    ) -> Ty {
        let Node::Index { receiver, index, .. } = self.tree[id] else { return Ty::UNKNOWN };
        let index_ty = chain.operands.next().unwrap_or(Ty::UNKNOWN);
        if receiver_ty.is_never() || index_ty.is_never() {
            return Ty::NEVER;
        }
        if receiver_ty.is_unknown() {
            self.effects += 1;
            return Ty::UNKNOWN;
        }
        let gives = |kinds: Kinds| library::index(receiver_ty.kinds() & kinds, index_ty.kinds());
        let mut ty = Ty::from(gives(!Kinds::CONTAINER));
        if !gives(Kinds::ARRAY).is_empty() {
            ty = ty.join(&receiver_ty.element());
        }
        if !gives(Kinds::MAP).is_empty() {
            ty = ty.join(&receiver_ty.property(self.tree.plain_string(index)));
        }
        if ty.is_never() || receiver_ty.may_be(Kinds::FOREIGN) {
            let mut operands = vec![receiver_ty.clone(), index_ty.clone()];
            operands.extend(written.cloned());
            let of_host =
                self.host_operator(if written.is_some() { "[]=" } else { "[]" }, &operands);
            ty = if written.is_some() && !of_host.is_never() {
                Ty::UNKNOWN
            } else {
                ty.join(&of_host)
            };
        }
        if ty.is_never() {
            let receiver = Operand { node: receiver, ty: receiver_ty };
            return self.fail(
                id,
                Problem::NotIndexable { receiver, index: Operand { node: index, ty: index_ty } },
            );
        }
        // An unknown index could be a position or a range, so the two results say little.
        if index_ty.is_unknown()
            && !receiver_ty.is_only(Kinds::CONTAINER)
            && !ty.kinds().is_certain()
        {
            return Ty::UNKNOWN;
        }
        ty
    }

    pub(in crate::infer) fn assignment(
        &mut self,
        id: NodeId,
        op: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    ) {
        let mut new = self.value(value);
        let reported = self.findings.len();
        let mut chain = self.start_chain(target);
        let old = match self.tree[target] {
            Node::Field { name, .. } => {
                let receiver = self.receiver(target, &mut chain);
                let is_replaced = op.is_none() && receiver.host_type().is_some() && !new.is_never();
                let settable = self.field(
                    name,
                    &receiver,
                    Some(if is_replaced { &new } else { &Ty::UNKNOWN }),
                );
                let is_sound = self.findings.len() == reported;
                if is_sound && op.is_some() { self.field(name, &receiver, None) } else { settable }
            }
            Node::Index { .. } => {
                let receiver = self.receiver(target, &mut chain);
                let old =
                    self.index(target, receiver.clone(), &mut chain, op.is_none().then_some(&new));
                // A character, a bit or a byte can only be replaced by another. A slice of a string
                // takes the text of any value.
                if op.is_none()
                    && !receiver.may_be(Kinds::CONTAINER)
                    && !old.may_be(Kinds::STRING)
                    && !new.is_never()
                    && !old.is_never()
                    && !new.may_be(old.kinds())
                {
                    self.report(
                        value,
                        Problem::Mismatch { expected: old.clone(), found: new.clone() },
                    );
                }
                old
            }
            _ => self.node(target),
        };
        if self.findings.len() == reported && self.is_read_only(target) {
            self.report(chain_root(self.tree, target), Problem::ChangesConstant { method: None });
            return;
        }
        self.note_change(target, Some(value), op.is_none());
        if let Some(op) = op {
            new = self.compound(id, op, (target, old), (value, new));
        }
        self.store(target, new);
    }

    /// Is the engine certain to refuse a change to this place?
    pub(in crate::infer) fn is_read_only(&mut self, place: NodeId) -> bool {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let is_read_only = self.read_only_type(place).is_some();
        self.is_muted = was_muted;
        is_read_only
    }

    /// The engine marks a constant and the items that it has at first. So a new key can still be
    /// added to a constant map, and a host's type decides for itself.
    fn read_only_type(&mut self, place: NodeId) -> Option<Ty> {
        let (receiver, key) = match self.tree[place] {
            Node::Path(_) => return Some(self.node(place)),
            Node::Name(_) => {
                let var = self.flow.get(self.resolution.slot(place)?);
                return var.is(VarFlags::CONSTANT).then(|| var.read());
            }
            Node::Field { receiver, name, .. } => (receiver, Some(self.tree.name(name))),
            Node::Index { receiver, index, .. } => (receiver, self.tree.plain_string(index)),
            _ => return None,
        };
        let container = with_stack(|| self.read_only_type(receiver))?;
        match (container.kinds(), container.detail(), key) {
            (Kinds::ARRAY, _, None) => Some(container.element()),
            (Kinds::MAP, Some(Detail::Fields(_)), Some(key)) => {
                container.field(key).filter(|ty| !ty.may_be(Kinds::UNIT)).cloned()
            }
            _ => None,
        }
    }

    /// Notes that a place now holds a value of this type.
    pub(in crate::infer) fn store(&mut self, place: NodeId, ty: Ty) {
        let tree = self.tree;
        // The keys from the place up to its variable; `None` for an index that is not a plain string.
        let mut keys: SmallVec<[Option<&str>; 4]> = SmallVec::new();
        let (mut root, mut may_stop) = (place, false);
        loop {
            let (receiver, key, optional) = match tree[root] {
                Node::Field { receiver, name, optional } => {
                    (receiver, Some(tree.name(name)), optional)
                }
                Node::Index { receiver, index, optional } => {
                    (receiver, tree.plain_string(index), optional)
                }
                _ => break,
            };
            keys.push(key);
            (root, may_stop) = (receiver, may_stop || optional);
        }
        let (Node::Name(_) | Node::This, Some(slot)) = (tree[root], self.resolution.slot(root))
        else {
            return;
        };
        let var = self.flow.get(slot);
        if var.is(VarFlags::MISSING) || (var.is(VarFlags::CONSTANT) && keys.is_empty()) {
            return;
        }
        // What is added to a constant is not read-only, which an unknown type stands for.
        let ty = if var.is(VarFlags::CONSTANT) { Ty::UNKNOWN } else { ty };
        if keys.is_empty() {
            return self.flow.assign(slot, ty);
        }
        let changed = if may_stop { var.ty.without_detail() } else { stored(&var.ty, &keys, ty) };
        if changed != var.ty {
            self.flow.assign(slot, changed);
        }
    }
}

/// A container after a store under these keys, the outermost last.
fn stored(container: &Ty, keys: &[Option<&str>], value: Ty) -> Ty {
    let [inner_keys @ .., key] = keys else { return value };
    if container.detail().is_none() || container.may_be(Kinds::FOREIGN) {
        return container.clone();
    }
    match key {
        Some(key) if container.may_be(Kinds::MAP) => {
            let inner = container.field(key).unwrap_or(&Ty::UNKNOWN).clone();
            container.with_field(key, stored(&inner, inner_keys, value))
        }
        // A property of an array, such as its tag.
        Some(_) => container.clone(),
        None => container.with_element(&stored(&container.contents(), inner_keys, value)),
    }
}
