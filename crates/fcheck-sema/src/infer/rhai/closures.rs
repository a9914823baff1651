//! Closures, and the variables that they capture.

use fcheck_syntax::{NodeId, NodeList};

use super::Inferrer;
use crate::infer::flow::{Mutability, Var, VarFlags};
use crate::resolve::Slot;
use crate::ty::{Callable, Kinds, Ty};

impl Inferrer<'_> {
    /// A closure runs at any later time. So it knows of its captures only what always holds, and
    /// whatever it writes to them may be there from now on:
    ///
    /// ```rhai
    /// let state = 0;
    /// let reset = || state = "idle";
    /// run(reset);
    /// state       // int | string
    /// ```
    pub(super) fn closure(&mut self, id: NodeId, params: NodeList, body: NodeId) -> Ty {
        let tree = self.tree;
        let resolution = self.resolution;
        let passed = match self.checker.callback.take() {
            Some((closure, types)) if closure == id && types.len() == params.len() => types,
            _ => &[],
        };
        let start = self.flow.mark();
        let captures: Vec<Slot> =
            resolution.slots_within(tree, id).filter(|&slot| self.can_be_captured(slot)).collect();
        let effects = self.effects;
        let context = self.context;
        let written = self.detached(|this| {
            this.jumps = None;
            for &slot in &captures {
                this.flow.forget(slot);
            }
            if let Some(receiver) = resolution.slot(id) {
                this.flow.declare(receiver, Var::new(Ty::UNKNOWN, VarFlags::empty()));
            }
            for (position, &param) in tree[params].iter().enumerate() {
                let ty = passed.get(position).cloned().unwrap_or(Ty::UNKNOWN);
                this.declare(param, ty, Mutability::Variable);
            }
            this.node(body);
            this.flow.ever_written_since(start)
        });
        self.effects = effects;
        self.context = context;

        let writes_all = written.last().is_some_and(|write| write.0 == self.flow.unnamed());
        for slot in captures {
            let found = written.binary_search_by_key(&slot, |write| write.0).ok();
            let kinds = found.map(|found| written[found].1.ty().kinds() | written[found].1.shared);
            self.share(slot, if writes_all { Some(Kinds::ANY) } else { kinds });
        }
        // The result is left open, since it may depend on the arguments.
        Callable { params: vec![Ty::UNKNOWN; params.len()].into(), result: Ty::UNKNOWN }.into()
    }
}
