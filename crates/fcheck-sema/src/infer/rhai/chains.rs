//! Chains such as `a.b[c].d()`.

use fcheck_syntax::{Node, NodeId, with_stack};
use smallvec::SmallVec;

use super::Inferrer;
use super::calls::Args;
use crate::finding::{Operand, Problem};
use crate::infer::Target;
use crate::ty::{Kinds, Ty};
use crate::{host, library};

/// A chain that is being followed from its start.
pub(super) struct Chain {
    /// The indexes and arguments of the links that are still ahead.
    operands: smallvec::IntoIter<[Ty; 4]>,
    /// A `?.` may have ended it.
    may_stop: bool,
}

/// Where an operand stands in a method call, counting the receiver.
struct Argument {
    method: NodeId,
    position: usize,
    count: usize,
}

impl Inferrer<'_> {
    pub(super) fn chain(&mut self, id: NodeId) -> Ty {
        let mut chain = self.start_chain(id);
        let ty = self.link(id, &mut chain);
        if chain.may_stop { ty.join(&Ty::UNIT) } else { ty }
    }

    /// The engine evaluates all of a chain's indexes and arguments before what it starts with.
    pub(super) fn start_chain(&mut self, id: NodeId) -> Chain {
        let tree = self.tree;
        let mut last_first: SmallVec<[(NodeId, Option<Argument>); 4]> = SmallVec::new();
        let mut link = id;
        loop {
            link = match tree[link] {
                Node::Field { receiver, .. } => receiver,
                Node::Index { receiver, index, .. } => {
                    last_first.push((index, None));
                    receiver
                }
                Node::MethodCall { receiver, name, args, .. } => {
                    for (at, &arg) in tree[args].iter().enumerate().rev() {
                        let argument =
                            Argument { method: name, position: at + 1, count: args.len() + 1 };
                        last_first.push((arg, Some(argument)));
                    }
                    receiver
                }
                _ => break,
            };
        }
        let operand = |(node, argument)| match argument {
            Some(Argument { method, position, count }) => {
                self.argument(method, node, position, count)
            }
            None => self.value(node),
        };
        let operands: Args = last_first.into_iter().rev().map(operand).collect();
        Chain { operands: operands.into_iter(), may_stop: false }
    }

    /// The type of a chain up to this link, unless a `?.` has ended it.
    fn link(&mut self, id: NodeId, chain: &mut Chain) -> Ty {
        match self.tree[id] {
            Node::Field { name, .. } => {
                let receiver = self.receiver(id, chain);
                self.note_absent_key(name, &receiver);
                self.reset_targets(name);
                self.field(name, &receiver, None)
            }
            Node::Index { .. } => {
                let receiver = self.receiver(id, chain);
                self.index(id, receiver, chain, None)
            }
            Node::MethodCall { receiver: place, name, args, .. } => {
                let mut types = Args::from_elem(self.receiver(id, chain), 1);
                types.extend(chain.operands.by_ref().take(args.len()));
                let was_reachable = self.flow.is_reachable;
                let call = self.start_call(id, name, args);
                let ty = self.method_call(call, place, types);
                self.flow.is_reachable |= was_reachable && chain.may_stop;
                ty
            }
            _ => self.node(id),
        }
    }

    pub(super) fn receiver(&mut self, link: NodeId, chain: &mut Chain) -> Ty {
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
    pub(super) fn field(&mut self, name: NodeId, receiver: &Ty, written: Option<&Ty>) -> Ty {
        if receiver.is_unknown_or_never() {
            // A host's getter may have an effect.
            self.effects += 1;
            return receiver.kinds().into();
        }
        let text = self.tree.name(name);
        if let Some(field) = receiver.fields().and_then(|_| receiver.field(text)) {
            self.record_targets(name, || [Target::MapKey(field.clone())]);
        }
        let native = self.native_property(name, receiver, written);
        if receiver.may_be(Kinds::MAP) {
            return read_key(receiver, Some(text)).join(&native);
        }
        if native.is_never() {
            let receiver = receiver.clone();
            return self
                .fail(name, Problem::UnknownProperty { receiver, written: written.cloned() });
        }
        native
    }

    /// What the host and the library give for a receiver that is no map; `never` if nothing.
    fn native_property(&mut self, name: NodeId, receiver: &Ty, written: Option<&Ty>) -> Ty {
        let kinds = receiver.kinds() - Kinds::MAP;
        if kinds.is_empty() {
            return Ty::NEVER;
        }
        let of_host = self.host_property(name, receiver.narrowed(kinds), written);
        let text = self.tree.name(name);
        let (overloads, args): (_, &[Kinds]) = match written {
            Some(value) => (library::setters(text), &[kinds, value.kinds()]),
            None => (library::getters(text), &[kinds]),
        };
        let fitting = overloads.iter().filter(|overload| overload.accepts(args));
        if written.is_none() {
            self.record_targets(name, || fitting.clone().map(Target::Library));
        }
        Ty::from(fitting.fold(Kinds::NEVER, |all, overload| all | overload.result)).join(&of_host)
    }

    /// `written` is what an assignment replaces the item with.
    pub(super) fn index(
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
        let mut ty = standard_index(&receiver_ty, &index_ty, self.tree.plain_string(index));
        if ty.is_never() || receiver_ty.may_be(Kinds::FOREIGN) {
            let mut operands = vec![receiver_ty.clone(), index_ty.clone()];
            operands.extend(written.cloned());
            let indexer = if written.is_some() { host::INDEX_SETTER } else { host::INDEX_GETTER };
            let of_host = self.host_operator(indexer, &operands);
            let is_set_by_host = written.is_some() && !of_host.is_never();
            ty = if is_set_by_host { Ty::UNKNOWN } else { ty.join(&of_host) };
        }
        if ty.is_never() {
            let receiver = Operand { node: receiver, ty: receiver_ty };
            let index = Operand { node: index, ty: index_ty };
            return self.fail(id, Problem::NotIndexable { receiver, index, contract: None });
        }
        // In `text[at]` an unknown `at` could be a position or a range, so the results say little.
        let is_ambiguous = index_ty.is_unknown()
            && !receiver_ty.is_only(Kinds::CONTAINER)
            && !ty.kinds().is_certain();
        if is_ambiguous { Ty::UNKNOWN } else { ty }
    }
}

/// What indexing gives for the standard members of a type. `key` is the index, if that is known.
fn standard_index(receiver: &Ty, index: &Ty, key: Option<&str>) -> Ty {
    let gives = |kinds: Kinds| library::index(receiver.kinds() & kinds, index.kinds());
    let mut ty = Ty::from(gives(!Kinds::CONTAINER));
    if !gives(Kinds::ARRAY).is_empty() {
        ty = ty.join(&read_item(receiver));
    }
    if !gives(Kinds::MAP).is_empty() {
        ty = ty.join(&read_key(receiver, key));
    }
    ty
}

/// What reading an item of an array gives.
pub(super) fn read_item(array: &Ty) -> Ty {
    placeholder_as_unknown(array.items().clone())
}

/// What reading a map gives, under a key that may not be known.
fn read_key(map: &Ty, key: Option<&str>) -> Ty {
    match (map.fields(), key) {
        (Some(_), Some(key)) => placeholder_as_unknown(map.field(key).cloned().unwrap_or_default()),
        _ => placeholder_as_unknown(map.values()).join(&Ty::UNIT),
    }
}

/// After `let state = #{ last: () };`, code that reads `state.last` is usually guarded in a way
/// that is not followed.
fn placeholder_as_unknown(ty: Ty) -> Ty {
    if Kinds::UNIT.contains(ty.kinds()) { Ty::UNKNOWN } else { ty }
}
