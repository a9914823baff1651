//! The kinds of value that a type is a set of.

bitflags::bitflags! {
    /// The empty set is `never`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Kinds: u32 {
        const BOOL = 1 << 0;
        const INT = 1 << 1;
        const FLOAT = 1 << 2;
        const CHAR = 1 << 3;
        const STRING = 1 << 4;
        const ARRAY = 1 << 5;
        const MAP = 1 << 6;
        const BLOB = 1 << 7;
        const RANGE = 1 << 8;
        const INCLUSIVE_RANGE = 1 << 9;
        const INT_STEPS = 1 << 10;
        const FLOAT_STEPS = 1 << 11;
        const CHARS = 1 << 12;
        const BITS = 1 << 13;
        const FN = 1 << 14;
        const TIMESTAMP = 1 << 15;
        const UNIT = 1 << 16;
        /// Anything that the standard library does not have. By itself, it is what the detail says.
        /// It must stay the last kind.
        const FOREIGN = 1 << 17;

        const ANY = (Self::FOREIGN.bits() << 1) - 1;
    }
}

impl Kinds {
    /// How many kinds the standard library has.
    pub(crate) const STANDARD_COUNT: usize = Kinds::FOREIGN.bits().trailing_zeros() as usize;
    pub const NEVER: Kinds = Kinds::empty();
    pub const CONTAINER: Kinds = Kinds::ARRAY.union(Kinds::MAP);
    pub const NUMBER: Kinds = Kinds::INT.union(Kinds::FLOAT);
    pub const TEXT: Kinds = Kinds::CHAR.union(Kinds::STRING);
    /// Rhai calls every iterator a range.
    pub const RANGES: Kinds = Kinds::RANGE
        .union(Kinds::INCLUSIVE_RANGE)
        .union(Kinds::INT_STEPS)
        .union(Kinds::FLOAT_STEPS)
        .union(Kinds::CHARS)
        .union(Kinds::BITS);

    pub(super) const NAMES: [(Kinds, &str); 12] = [
        (Kinds::BOOL, "bool"),
        (Kinds::INT, "int"),
        (Kinds::FLOAT, "float"),
        (Kinds::CHAR, "char"),
        (Kinds::STRING, "string"),
        (Kinds::ARRAY, "array"),
        (Kinds::MAP, "map"),
        (Kinds::BLOB, "blob"),
        (Kinds::RANGES, "range"),
        (Kinds::FN, "Fn"),
        (Kinds::TIMESTAMP, "timestamp"),
        (Kinds::UNIT, "()"),
    ];

    /// The kinds that the engine's `type_of` gives this name; none for a host's type.
    pub(crate) fn of_type_name(name: &str) -> Kinds {
        match name {
            "i64" => Kinds::INT,
            "f64" => Kinds::FLOAT,
            "int" | "float" => Kinds::NEVER,
            "range=" => Kinds::INCLUSIVE_RANGE,
            "range" => Kinds::RANGES - Kinds::INCLUSIVE_RANGE,
            _ => Kinds::NAMES
                .iter()
                .find(|known| known.1 == name)
                .map_or(Kinds::NEVER, |known| known.0),
        }
    }

    /// Is there just one kind, as users see them?
    pub fn is_certain(self) -> bool {
        self.bits().count_ones() == 1 || (!self.is_empty() && Kinds::RANGES.contains(self))
    }

    /// The index of each standard kind in the set.
    pub(crate) fn indexes(self) -> impl Iterator<Item = usize> {
        let mut bits = (self - Kinds::FOREIGN).bits();
        std::iter::from_fn(move || {
            let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(index)
        })
    }
}
