//! The key of inference: a block, and all that it is told about its surroundings.

use super::flow::{RunEnvironment, Var};
use crate::input::{Block, File};
use crate::ty::Ty;

/// The parent's inference creates each instance, so salsa frees it with the parent. An interned key
/// would be freed once unused for a few edits, and a file that nobody had asked about for a while
/// would be inferred again.
#[salsa::tracked(debug)]
pub(crate) struct Instance<'db> {
    #[returns(copy)]
    pub(crate) file: File,
    #[returns(copy)]
    pub(crate) block: Block,
    #[tracked]
    pub(super) environment: Environment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Environment {
    /// One for each free name.
    pub(super) meanings: Box<[Var]>,
    pub(super) context: Context,
    /// The type that the block's value must fit; `?` if it is free.
    pub(super) expected: Ty,
    /// The same for what it returns.
    pub(super) result: Ty,
    /// Only for a run.
    pub(super) run: Option<Box<RunEnvironment>>,
}

impl Environment {
    /// For a top level, and for a function whose result is inferred.
    pub(super) fn outermost(meanings: Box<[Var]>) -> Environment {
        Environment {
            meanings,
            context: Context::empty(),
            expected: Ty::UNKNOWN,
            result: Ty::UNKNOWN,
            run: None,
        }
    }
}

bitflags::bitflags! {
    /// Where a block stands.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Context: u8 {
        const IN_LOOP = 1;
        /// Any name may have been declared, by an `eval` or by an import of something unknown.
        const OPEN_SCOPE = 1 << 1;
        /// It is an initialiser, an operand or an argument.
        const VALUE_USED = 1 << 2;
        /// It belongs to a broken statement, which may have been a function or a loop.
        const SALVAGED = 1 << 3;
        /// Its last statement is as discarded as the others.
        const VALUE_DROPPED = 1 << 4;
        /// Its end is the end of a function that needs a `return` with a value.
        const ENDS_FUNCTION = 1 << 5;

        const USAGE = Self::VALUE_USED.bits() | Self::VALUE_DROPPED.bits();
    }
}
