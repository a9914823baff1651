//! What both checkers share: blocks, branches, loops and the state of each variable.

pub(super) mod blocks;
pub(super) mod branches;
pub(super) mod checker;
pub(super) mod lints;
pub(super) mod loops;
pub(super) mod state;
