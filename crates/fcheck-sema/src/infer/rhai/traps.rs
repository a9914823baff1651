//! Notes the code that may have fallen into one of Rhai's traps. Whether it has takes the whole
//! file, so the report decides.

use fcheck_syntax::{Node, NodeId};

use crate::finding::{Problem, Trap};
use crate::infer::{Inferrer, VarFlags};
use crate::library::{self, Effects};
use crate::resolve::chain_root;
use crate::ty::{Detail, Kinds, Ty};

impl Inferrer<'_> {
    // Fn("name")
    pub(super) fn note_pointer(&mut self, args: &[NodeId]) {
        if let [literal] = *args
            && let Some(name) = self.tree.plain_string(literal)
            && library::functions(name).is_empty()
            && !self.host.global.functions.contains_key(name)
        {
            self.report(literal, Problem::Trap(Trap::Pointer));
        }
    }

    pub(super) fn note_absent_key(&mut self, name: NodeId, receiver: &Ty) {
        if matches!(receiver.detail(), Some(Detail::Fields(_)))
            && receiver.field(self.tree.name(name)).is_none()
        {
            self.report(name, Problem::Trap(Trap::AbsentKey(receiver.clone())));
        }
    }

    /// `place` is changed, by storing `value` in it if there is one.
    pub(super) fn note_change(&mut self, place: NodeId, value: Option<NodeId>, replaces: bool) {
        let root = chain_root(self.tree, place);
        if self.has_flag(root, VarFlags::PARAMETER) {
            self.report(
                root,
                Problem::Trap(Trap::ChangedCopy { is_replaced: replaces && root == place }),
            );
        }
        // A closure that replaces the last one is as likely to be used before the next pass.
        let is_collected = !replaces || matches!(self.tree[place], Node::Index { .. });
        if let Some(closure) = value.filter(|_| is_collected && self.jumps.is_some())
            && matches!(self.tree[closure], Node::Closure { .. })
        {
            self.report(closure, Problem::Trap(Trap::CollectedClosure { collection: root }));
        }
    }

    pub(super) fn note_method(
        &mut self,
        place: NodeId,
        name: NodeId,
        args: &[NodeId],
        receiver: &Ty,
    ) {
        if !self.script_functions(name).is_empty() {
            return;
        }
        let name = self.tree.name(name);
        let mut overloads = library::functions(name)
            .iter()
            .filter(|overload| overload.params.len() == args.len() + 1)
            .peekable();
        let calls_back = overloads.peek().is_some_and(|_| receiver.is_only(Kinds::CONTAINER))
            && overloads.clone().any(|overload| overload.effects.contains(Effects::CALLS_BACK));
        // `list.map("name")`, where no other overload takes the string as a value.
        let mut taking_text = overloads.clone().filter(|overload| {
            overload.params.get(1).is_some_and(|param| param.contains(Kinds::STRING))
        });
        if calls_back
            && receiver.is_only(Kinds::ARRAY)
            && taking_text.all(|overload| {
                overload.effects.contains(Effects::CALLS_BACK)
                    && overload.params[1] == Kinds::STRING
            })
        {
            self.note_pointer(args.get(..1).unwrap_or_default());
        }
        if overloads.peek().is_some()
            && overloads.all(|overload| {
                overload.effects.contains(Effects::MUTATES) && overload.result == Kinds::UNIT
            })
        {
            self.note_change(place, args.last().copied().filter(|_| !calls_back), false);
        }
        let binds_this = name == "call" && !receiver.may_be(Kinds::FN);
        if (calls_back || binds_this)
            && self.has_flag(place, VarFlags::CAPTURED)
            && let Some(&callback) = args.first()
        {
            self.report(place, Problem::Trap(Trap::CapturedReceiver { callback }));
        }
    }

    fn has_flag(&self, node: NodeId, flag: VarFlags) -> bool {
        matches!(self.tree[node], Node::Name(_))
            && self.resolution.slot(node).is_some_and(|slot| self.flow.get(slot).is(flag))
    }
}
