//! The names that generated code can use.

use super::forms::Ty;
use crate::fuzz::choices::Choices;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// As it is written where it is used.
    pub(super) text: String,
    /// For a function, its result.
    pub(super) ty: Ty,
    pub(super) role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Variable,
    ReadOnly,
    /// A constant that functions see too.
    Global,
    Function(Signature),
    /// An import's alias.
    Module,
    /// It only hides an outer entry.
    Hidden,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Signature {
    pub(super) params: Vec<Ty>,
    /// The type of `this`, for a Rhai method.
    pub(super) receiver: Option<Ty>,
    /// Its first parameter, besides `params`, is `depth`, which counts down to 0.
    pub(super) is_recursive: bool,
}

impl Entry {
    pub(super) fn is_value(&self) -> bool {
        matches!(self.role, Role::Variable | Role::ReadOnly | Role::Global)
    }

    pub(super) fn signature(&self) -> Option<&Signature> {
        if let Role::Function(signature) = &self.role { Some(signature) } else { None }
    }
}

#[derive(Default)]
pub(super) struct Scope {
    entries: Vec<Entry>,
    /// Where the innermost block's entries start.
    block: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    entries: usize,
    block: usize,
}

impl Scope {
    pub(super) fn mark(&self) -> Mark {
        Mark { entries: self.entries.len(), block: self.block }
    }

    pub(super) fn enter(&mut self) -> Mark {
        let outer = self.mark();
        self.block = self.entries.len();
        outer
    }

    pub(super) fn leave(&mut self, mark: Mark) {
        self.entries.truncate(mark.entries);
        self.block = mark.block;
    }

    pub(super) fn extend(&mut self, entries: &mut Vec<Entry>) {
        self.entries.append(entries);
    }

    pub(super) fn block_has(&self, text: &str) -> bool {
        self.entries[self.block..].iter().any(|entry| entry.text == text)
    }

    /// What a function that is declared here sees.
    pub(super) fn for_function(&self) -> Scope {
        let is_local = |entry: &Entry| matches!(entry.role, Role::Variable | Role::ReadOnly);
        Scope {
            entries: self.entries.iter().filter(|it| !is_local(it)).cloned().collect(),
            block: 0,
        }
    }

    /// One of the wanted entries that no other hides.
    pub(super) fn choose(
        &self,
        choices: &mut Choices,
        is_wanted: impl Fn(&Entry) -> bool,
    ) -> Option<&Entry> {
        let visible = self.entries.iter().enumerate().filter(|&(at, entry)| {
            is_wanted(entry) && self.entries[at + 1..].iter().all(|later| later.text != entry.text)
        });
        choices.named(visible.map(|(_, entry)| entry), |entry| entry.text.as_str())
    }
}
