//! What the types in definitions mean, as Rhai, the engine and Rust spell them.

use fcheck_syntax::Features;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::ty::{Callable, Kinds, Ty};

/// Aliases and wrappers are followed this far, so that a circle of aliases ends.
const MAX_DEPTH: usize = 8;

/// The engine does not look inside an `Option`, so a script gets a value of a type of that name.
pub(super) const OPTION: &str = "Option";

#[derive(Default)]
pub(super) struct Types<'a> {
    pub(super) features: Features,
    pub(super) aliases: FxHashMap<&'a str, &'a str>,
    /// The host's types that have some property, method or operator.
    pub(super) described: FxHashSet<SmolStr>,
    /// The types come from Rust source, and mean just what they say.
    pub(super) is_exact: bool,
}

impl Types<'_> {
    pub(super) fn meaning(&self, written: &str) -> Ty {
        self.union(written, MAX_DEPTH)
    }

    /// The engine never converts between number types, so `250` is no `u32`. But definitions that
    /// people write say `i32` and `f32` for any number, and `Option<int>` for an argument that may
    /// be `()`.
    pub(super) fn of_parameter(&self, written: &str) -> Ty {
        let ty = self.meaning(written);
        match ty.host_type().map(SmolStr::as_str) {
            Some(OPTION) => Ty::UNKNOWN,
            Some("i32") if !self.is_exact => Kinds::INT.into(),
            Some("f32") if !self.is_exact => Kinds::FLOAT.into(),
            Some(name) if sized_number(name).is_some() => Ty::host(name),
            _ => ty,
        }
    }

    /// `Fn(Reply, int) -> bool`
    fn callback(&self, written: &str, depth: usize) -> Option<Ty> {
        let rest = written.strip_prefix("Fn(")?;
        let (params, result) = rest
            .rsplit_once("->")
            .filter(|(params, _)| params.trim_end().ends_with(')'))
            .unwrap_or((rest, "?"));
        let params =
            split(params.trim_end().strip_suffix(')')?, ',').filter(|param| !param.is_empty());
        let params = params.map(|param| self.union(param, depth)).collect();
        Some(Callable { params, result: self.union(result.trim(), depth) }.into())
    }

    fn union(&self, written: &str, depth: usize) -> Ty {
        let Some(depth) = depth.checked_sub(1) else { return Ty::UNKNOWN };
        split(written, '|')
            .map(|member| self.member(member, depth))
            .reduce(|all, member| all.join(&member))
            .unwrap_or(Ty::UNKNOWN)
    }

    fn member(&self, written: &str, depth: usize) -> Ty {
        let written = without_reference(written);
        if let Some(callback) = self.callback(written, depth) {
            return callback;
        }
        if let Some(&target) = self.aliases.get(written).filter(|&&target| target != written) {
            return self.union(target, depth);
        }
        let (path, arguments) =
            match written.strip_suffix('>').and_then(|open| open.split_once('<')) {
                Some((path, arguments)) => (path, Some(arguments)),
                None => (written, None),
            };
        let name = path.rsplit("::").next().unwrap_or(path).trim();
        let first = arguments.and_then(|arguments| split(arguments, ',').next());
        match (name, first) {
            ("Result" | "RhaiResultOf", Some(value)) => self.union(value, depth),
            ("array" | "Array", Some(item)) => Ty::array(self.union(item, depth)),
            ("Vec", Some("u8")) => Kinds::BLOB.into(),
            ("Vec", Some(item)) if item == "?" || item.ends_with("Dynamic") => Kinds::ARRAY.into(),
            ("BTreeMap", _) if written.ends_with("Dynamic>") => Kinds::MAP.into(),
            ("map" | "Map", _) => Kinds::MAP.into(),
            ("Range", Some("int" | "i64" | "INT")) => Kinds::RANGE.into(),
            ("RangeInclusive", Some("int" | "i64" | "INT")) => Kinds::INCLUSIVE_RANGE.into(),
            (OPTION, Some(_)) => Ty::host(OPTION),
            (_, Some(_)) => Ty::UNKNOWN,
            _ if let Some(kinds) = self.standard(name) => kinds.into(),
            _ if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                Ty::UNKNOWN
            }
            _ if name != written => self.union(name, depth),
            _ if self.described.contains(name) => Ty::host(name),
            _ => Ty::undescribed_host(name),
        }
    }

    fn standard(&self, name: &str) -> Option<Kinds> {
        Some(match name {
            "Dynamic" | "RhaiResult" | "any" | "_" => Kinds::ANY,
            "()" | "unit" | "void" => Kinds::UNIT,
            "never" | "!" => Kinds::NEVER,
            "bool" => Kinds::BOOL,
            "int" | "INT" | "i64" => Kinds::INT,
            "i32" if self.features.contains(Features::ONLY_I32) => Kinds::INT,
            "float" | "FLOAT" | "f64" => Kinds::FLOAT,
            "f32" if self.features.contains(Features::F32_FLOAT) => Kinds::FLOAT,
            "number" => Kinds::NUMBER,
            "char" => Kinds::CHAR,
            "string" | "String" | "str" | "ImmutableString" => Kinds::STRING,
            "array" | "Array" => Kinds::ARRAY,
            "blob" | "Blob" => Kinds::BLOB,
            "range" => Kinds::RANGES,
            "ExclusiveRange" => Kinds::RANGE,
            "range=" | "InclusiveRange" => Kinds::INCLUSIVE_RANGE,
            "Fn" | "FnPtr" => Kinds::FN,
            "timestamp" | "Instant" => Kinds::TIMESTAMP,
            _ => return None,
        })
    }
}

/// The standard type that is nearest to a number type of Rust.
pub(super) fn sized_number(name: &str) -> Option<Kinds> {
    match name.split_at_checked(1)? {
        ("i" | "u", "8" | "16" | "32" | "64" | "128" | "size") => Some(Kinds::INT),
        ("f", "32") => Some(Kinds::FLOAT),
        _ => None,
    }
}

fn without_reference(written: &str) -> &str {
    let Some(referent) = written.strip_prefix('&') else { return written };
    referent.trim_start_matches("'static").trim_start().trim_start_matches("mut ").trim_start()
}

/// Splits at the separators that are outside any brackets.
fn split(written: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let mut previous = ' ';
    let parts = written.split(move |next| {
        let closes = next == ')' || (next == '>' && previous != '-');
        depth += i32::from(matches!(next, '<' | '(')) - i32::from(closes);
        previous = next;
        next == separator && depth == 0
    });
    parts.map(str::trim)
}
