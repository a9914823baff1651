/// The parts of a number literal in a language with declared types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number<'t> {
    radix: u32,
    /// Without the prefix of its radix.
    digits: &'t str,
    /// The name of its type, or nothing.
    pub suffix: &'t str,
}

impl<'t> Number<'t> {
    pub fn new(literal: &'t str) -> Number<'t> {
        let (radix, body) = match literal.as_bytes() {
            [b'0', b'x' | b'X', ..] => (16, &literal[2..]),
            [b'0', b'o' | b'O', ..] => (8, &literal[2..]),
            [b'0', b'b' | b'B', ..] => (2, &literal[2..]),
            _ => (10, literal),
        };
        let starts_suffix = |letter| matches!(letter, 'i' | 'u') || (letter == 'f' && radix == 10);
        let (digits, suffix) = body.split_at(body.find(starts_suffix).unwrap_or(body.len()));
        Number { radix, digits, suffix }
    }

    /// An integer's value. Beyond `i128` it is `i128::MAX`, which is too large for the same types.
    pub fn value(self) -> i128 {
        let digits = self.digits.chars().filter_map(|digit| digit.to_digit(self.radix));
        digits.fold(0, |value: i128, digit| {
            value.saturating_mul(self.radix.into()).saturating_add(digit.into())
        })
    }

    pub(crate) fn is_float(self) -> bool {
        self.radix == 10 && (self.digits.contains(['.', 'e', 'E']) || self.suffix.starts_with('f'))
    }

    /// Is each `_` between two digits, and the suffix a type that suits it?
    pub(crate) fn is_well_formed(self) -> bool {
        let is_run = |run: &str| {
            run.split('_').all(|part| {
                !part.is_empty() && part.chars().all(|digit| digit.is_digit(self.radix))
            })
        };
        if !self.is_float() {
            let is_width = |width: &str| {
                width == "size" || width.parse().is_ok_and(|bits: u8| (1..=128).contains(&bits))
            };
            return is_run(self.digits) && self.suffix.get(1..).is_none_or(is_width);
        }
        let (mantissa, exponent) = self.digits.split_once(['e', 'E']).unwrap_or((self.digits, "0"));
        mantissa.splitn(2, '.').all(is_run)
            && is_run(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
            && matches!(self.suffix, "" | "f32" | "f64")
    }
}
