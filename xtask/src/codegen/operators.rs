//! The operators, indexing and iteration, tried on every kind or pair of kinds.

use std::collections::{BTreeMap, BTreeSet};

use super::samples::{KINDS, Kind, Lab, spell};

const ARITHMETIC: [(&str, &str); 11] = [
    ("Add", "+"),
    ("Subtract", "-"),
    ("Multiply", "*"),
    ("Divide", "/"),
    ("Remainder", "%"),
    ("Power", "**"),
    ("ShiftLeft", "<<"),
    ("ShiftRight", ">>"),
    ("BitAnd", "&"),
    ("BitOr", "|"),
    ("BitXor", "^"),
];

const WITHOUT_ASSIGNMENT: [(&str, &str); 8] = [
    ("Equal", "=="),
    ("NotEqual", "!="),
    ("Less", "<"),
    ("LessOrEqual", "<="),
    ("Greater", ">"),
    ("GreaterOrEqual", ">="),
    ("Range", ".."),
    ("RangeInclusive", "..="),
];

const UNARY: [(&str, &str); 3] = [("Negate", "-"), ("Plus", "+"), ("Not", "!")];

pub(super) fn generate(lab: &Lab) -> String {
    let binary = ARITHMETIC
        .iter()
        .chain(&WITHOUT_ASSIGNMENT)
        .map(|(name, op)| (name, pairs(lab, &format!("a {op} b"))));
    let compound = ARITHMETIC.iter().map(|(name, op)| (name, pairs(lab, &format!("a {op}= b; a"))));
    let unary: String = UNARY
        .iter()
        .map(|(name, op)| {
            format!("        UnaryOp::{name} => {},\n", singles(lab, &format!("{op}a")))
        })
        .collect();
    [
        by_operator("binary", binary),
        by_operator("compound", compound),
        format!("pub(super) fn unary(op: UnaryOp) -> &'static [(K, K)] {{\n    match op {{\n{unary}        _ => &[],\n    }}\n}}\n"),
        format!("pub(super) static INDEX: PairTable = {};\n", pairs(lab, "a[b]").replace("\n        ", "\n")),
        format!("pub(super) static ITEMS: &[(K, K)] = {};\n", singles(lab, "for item in a { break item }")),
    ]
    .join("\n")
}

fn by_operator<'a>(function: &str, tables: impl Iterator<Item = (&'a &'a str, String)>) -> String {
    let arms: String = tables
        .map(|(name, table)| format!("        BinaryOp::{name} => &const {{ {table} }},\n"))
        .collect();
    format!(
        "pub(super) fn {function}(op: BinaryOp) -> Option<&'static PairTable> {{\n    Some(match op {{\n{arms}        _ => return None,\n    }})\n}}\n"
    )
}

fn pairs(lab: &Lab, script: &str) -> String {
    let mut rows: BTreeMap<(Kind, Kind), BTreeSet<Kind>> = BTreeMap::new();
    for left in 0..KINDS.len() {
        for right in 0..KINDS.len() {
            let result = lab.observe(&[left, right], |values| {
                format!("let a = {}; let b = {}; {script}", values[0], values[1])
            });
            result
                .into_iter()
                .for_each(|result| _ = rows.entry((left, result)).or_default().insert(right));
        }
    }
    let row = |(&(left, result), rights)| {
        format!(
            "            ({}, {}, {}),\n",
            spell(&[left].into()),
            spell(rights),
            spell(&[result].into())
        )
    };
    format!("PairTable::new(&[\n{}        ])", rows.iter().map(row).collect::<String>())
}

fn singles(lab: &Lab, script: &str) -> String {
    let row = |kind: Kind| {
        let result = lab.observe(&[kind], |values| format!("let a = {}; {script}", values[0]))?;
        Some(format!("({}, {})", spell(&[kind].into()), spell(&[result].into())))
    };
    format!("&[{}]", (0..KINDS.len()).filter_map(row).collect::<Vec<_>>().join(", "))
}
