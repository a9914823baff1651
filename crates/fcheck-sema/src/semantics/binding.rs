//! The declarations of variables and aliases, as name resolution found them.

use fcheck_syntax::Node;

use super::{BlockInFile, Definition, NodeInFile};
use crate::resolve::{Declaration, Namespace, Slot};

/// The declaration of a variable, a parameter or an import's alias.
#[derive(Clone, Copy, PartialEq)]
pub struct Binding<'db> {
    pub namespace: Namespace,
    pub name: NodeInFile<'db>,
    /// The statement or construct that declares it.
    pub owner: NodeInFile<'db>,
    /// The node at whose end it goes out of scope.
    pub scope: NodeInFile<'db>,
}

/// The sort of construct that declares a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declarer {
    Let,
    Const,
    Import,
    Closure,
    Loop,
    /// A function's parameter, a `catch` or a condition.
    Other,
}

impl Binding<'_> {
    pub fn is_top_level(self) -> bool {
        self.scope.is_file_scope()
    }

    pub fn declarer(self) -> Declarer {
        match self.owner.node() {
            Node::Let { constant: true, .. } => Declarer::Const,
            Node::Let { .. } => Declarer::Let,
            Node::Import { .. } => Declarer::Import,
            Node::Closure { .. } => Declarer::Closure,
            Node::For { .. } => Declarer::Loop,
            _ => Declarer::Other,
        }
    }
}

impl<'db> From<Binding<'db>> for Definition<'db> {
    fn from(binding: Binding<'db>) -> Definition<'db> {
        Definition::Source(binding.name)
    }
}

impl<'db> BlockInFile<'db> {
    /// `None` for a free name. A slot that stands for a declaration in a run leads there.
    pub(super) fn binding_of(self, slot: Slot) -> Option<Binding<'db>> {
        let resolution = self.resolution();
        if let Some((hole, index)) = resolution.declaring_run(slot) {
            let run = self.child(hole);
            return run.binding_of(run.resolution().outliving()[index]);
        }
        let info = &resolution.slots[slot];
        Some(self.binding(info.namespace, info.declaration?))
    }

    pub(super) fn binding(self, namespace: Namespace, declaration: Declaration) -> Binding<'db> {
        Binding {
            namespace,
            name: self.node(declaration.binding),
            owner: self.node(declaration.owner),
            scope: self.node(declaration.scope).as_scope(),
        }
    }
}

impl<'db> NodeInFile<'db> {
    /// The declaration that name resolution tied this name to.
    pub fn binding(self) -> Option<Binding<'db>> {
        let mut block = self.block;
        let mut slot = block.resolution().slot(self.id)?;
        let namespace = block.resolution().slots[slot].namespace;
        loop {
            if let Some(binding) = block.binding_of(slot) {
                return Some(binding);
            }
            let index = block.free_names().position(namespace, self.name())?;
            let (parent, hole) = block.parent()?;
            let Some(&outer) = parent.resolution().hole_slots(hole).get(index) else {
                // Nothing of the top level is in scope in a function's body.
                let mut params = self.function()?.parameter_bindings();
                return params
                    .find(|it| it.namespace == namespace && it.name.name() == self.name());
            };
            block = parent;
            slot = outer;
        }
    }
}
