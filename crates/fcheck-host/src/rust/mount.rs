//! Where a script finds the members of a module.

use super::facts::Link;
use crate::ModuleName;

/// The rest of a longer path is dropped.
const MAX_SEGMENTS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Mount {
    pub(super) path: Vec<ModuleName>,
    children: Children,
    /// The module's name is computed, so only its global functions can be placed.
    pub(super) is_unnamed: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Children {
    #[default]
    Nested,
    Flattened,
    Dropped,
}

impl Mount {
    /// `None` if the linked module is out of a script's reach.
    pub(super) fn linked(&self, link: &Link) -> Option<Mount> {
        let mut mount = self.clone();
        match (link, self.children) {
            (Link::Merge, _) | (Link::Child(_) | Link::Unnamed, Children::Flattened) => {}
            (Link::Child(_) | Link::Unnamed, Children::Dropped) => return None,
            (Link::Flatten, _) => mount.children = Children::Flattened,
            (Link::Global, _) => mount.children = Children::Dropped,
            (Link::Unnamed, _) => mount.is_unnamed = true,
            (Link::Child(name), _) => {
                let parts = name.split("::").map(|part| ModuleName::Static(part.trim().into()));
                mount.path.extend(parts.take(MAX_SEGMENTS));
            }
            (Link::Import(path), _) => mount.path.push(ModuleName::Imported(path.clone())),
        }
        Some(mount)
    }
}
