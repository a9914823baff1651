//! Rhai's standard library and operators, as `cargo xtask codegen` found them by running the
//! engine.
//!
//! Everything is a constant, so nothing is built at start-up.

#[rustfmt::skip]
mod generated;

use fcheck_syntax::{BinaryOp, UnaryOp};

use crate::ty::{Kinds, Ty};

bitflags::bitflags! {
    /// What a library function does besides giving a result.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Effects: u8 {
        /// The engine refuses to call it on a constant.
        const MUTATES = 1;
        /// It leaves `()` in its first argument.
        const RESETS = 1 << 1;
        /// It calls a function that it is given, which may change the container's items.
        const CALLS_BACK = 1 << 2;
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Overload {
    pub params: &'static [Kinds],
    pub result: Kinds,
    pub effects: Effects,
}

impl Overload {
    /// Could it take this as its argument at `index`?
    pub fn takes(&self, index: usize, ty: &Ty) -> bool {
        self.params.get(index).is_some_and(|&param| ty.may_be(param))
    }

    /// Could a call with arguments of these kinds pick this overload?
    pub fn accepts(&self, args: &[Kinds]) -> bool {
        self.params.len() == args.len()
            && self.params.iter().zip(args).all(|(param, arg)| param.intersects(*arg))
    }
}

pub use generated::{FUNCTION_NAMES, PROPERTY_NAMES, functions, getters, setters};

/// Does some overload of this function change its first argument?
pub(crate) fn may_mutate(name: &str) -> bool {
    functions(name).iter().any(|overload| overload.effects.contains(Effects::MUTATES))
}

/// The result for each pair of kinds; `never` where the engine has none.
struct PairTable([[Kinds; Kinds::STANDARD_COUNT]; Kinds::STANDARD_COUNT]);

impl PairTable {
    /// Each row is the left kind, the right kinds, and their result.
    const fn new(rows: &[(Kinds, Kinds, Kinds)]) -> PairTable {
        let mut table = [[Kinds::NEVER; Kinds::STANDARD_COUNT]; Kinds::STANDARD_COUNT];
        let mut cell = 0;
        while cell < rows.len() * Kinds::STANDARD_COUNT {
            let (left, rights, result) = rows[cell / Kinds::STANDARD_COUNT];
            let right = cell % Kinds::STANDARD_COUNT;
            if rights.bits() & (1 << right) != 0 {
                table[left.bits().trailing_zeros() as usize][right] = result;
            }
            cell += 1;
        }
        PairTable(table)
    }

    fn get(&self, left: Kinds, right: Kinds) -> Kinds {
        let cells =
            left.indexes().flat_map(|left| right.indexes().map(move |right| self.0[left][right]));
        cells.fold(Kinds::NEVER, Kinds::union)
    }
}

// Each of these gives the union of the results for the members that work, so `never` means that the
// operation fails for every member.

pub fn binary(op: BinaryOp, lhs: Kinds, rhs: Kinds) -> Kinds {
    generated::binary(op).map_or(Kinds::NEVER, |table| table.get(lhs, rhs))
}

/// What the target holds after `target op= value`.
pub fn compound(op: BinaryOp, target: Kinds, value: Kinds) -> Kinds {
    generated::compound(op).map_or(Kinds::NEVER, |table| table.get(target, value))
}

pub fn index(receiver: Kinds, index: Kinds) -> Kinds {
    generated::INDEX.get(receiver, index)
}

pub fn unary(op: UnaryOp, operand: Kinds) -> Kinds {
    lookup(generated::unary(op), operand)
}

/// What `for` takes from a value.
pub fn item(iterable: Kinds) -> Kinds {
    lookup(generated::ITEMS, iterable)
}

fn lookup(rows: &[(Kinds, Kinds)], operand: Kinds) -> Kinds {
    rows.iter().filter(|row| row.0.intersects(operand)).fold(Kinds::NEVER, |all, row| all | row.1)
}
