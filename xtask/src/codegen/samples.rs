//! An engine to experiment on, and sample values of every standard kind.

use std::any::TypeId;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use rhai::{Dynamic, Engine, EvalAltResult, OptimizationLevel};

/// The name of each kind in `fcheck-sema`, and expressions of that kind. Containers come with
/// unlike contents, so that a result which depends on the contents shows.
pub(super) const KINDS: [(&str, &[&str]); 17] = [
    ("BOOL", &["true"]),
    ("INT", &["1", "0", "10"]),
    ("FLOAT", &["0.001"]),
    ("CHAR", &["'a'"]),
    ("STRING", &["\"callback\"", "\"12\""]),
    ("ARRAY", &["[1, 2, 3]", "[\"a\", \"b\", \"c\"]"]),
    ("MAP", &["#{ callback: 1 }", "#{ callback: \"a\" }"]),
    ("BLOB", &["blob(8, 65)"]),
    ("RANGE", &["(0..2)"]),
    ("INCLUSIVE_RANGE", &["(0..=1)"]),
    ("INT_STEPS", &["range(0, 4, 2)"]),
    ("FLOAT_STEPS", &["range(0.0, 1.0, 0.5)"]),
    ("CHARS", &["\"ab\".chars()"]),
    ("BITS", &["5.bits()"]),
    ("FN", &["Fn(\"callback\")"]),
    ("TIMESTAMP", &["timestamp()"]),
    ("UNIT", &["()"]),
];

/// An index into [`KINDS`], or [`ANY`].
pub(super) type Kind = usize;
pub(super) const ANY: Kind = KINDS.len();

pub(super) fn kind_named(name: &str) -> Option<Kind> {
    KINDS.iter().position(|kind| kind.0 == name)
}

pub(super) fn samples(kind: Kind) -> &'static [&'static str] {
    KINDS.get(kind).map_or(&["1"], |kind| kind.1)
}

/// A set of kinds as a constant expression of `fcheck-sema`.
pub(super) fn spell(kinds: &BTreeSet<Kind>) -> String {
    let constant = |kind: &Kind| format!("K::{}", KINDS.get(*kind).map_or("ANY", |kind| kind.0));
    if kinds.len() > KINDS.len() / 2 && !kinds.contains(&ANY) {
        let others = (0..KINDS.len()).filter(|kind| !kinds.contains(kind));
        return others.fold("K::ANY".to_owned(), |all, other| {
            format!("{all}.difference({})", constant(&other))
        });
    }
    kinds
        .iter()
        .map(constant)
        .reduce(|all, next| format!("{all}.union({next})"))
        .unwrap_or("K::NEVER".to_owned())
}

pub(super) struct Lab {
    pub(super) engine: Engine,
    type_ids: Vec<TypeId>,
    called_back: Rc<Cell<bool>>,
}

impl Lab {
    pub(super) fn new() -> Result<Lab> {
        let mut engine = Engine::new();
        engine
            .set_optimization_level(OptimizationLevel::None)
            .on_print(|_| {})
            .on_debug(|_, _, _| {});
        let called_back = Rc::new(Cell::new(false));
        for arity in 0..=3 {
            let called_back = called_back.clone();
            engine.register_raw_fn(
                "callback",
                vec![TypeId::of::<Dynamic>(); arity],
                move |_, _| {
                    called_back.set(true);
                    Ok(true)
                },
            );
        }
        let type_id = |source: &str| {
            engine
                .eval::<Dynamic>(source)
                .map(|value| value.type_id())
                .map_err(|error| anyhow!("{source}: {error}"))
        };
        let type_ids = KINDS.iter().map(|kind| type_id(kind.1[0])).collect::<Result<_>>()?;
        Ok(Lab { engine, type_ids, called_back })
    }

    /// `None` for a type that only a host can make, such as `u8`.
    pub(super) fn kind_of_type(&self, type_id: TypeId) -> Option<Kind> {
        if type_id == TypeId::of::<Dynamic>() {
            return Some(ANY);
        }
        self.type_ids.iter().position(|&known| known == type_id)
    }

    pub(super) fn run(&self, script: &str) -> Result<Kind, Box<EvalAltResult>> {
        Ok(self.kind_of_type(self.engine.eval::<Dynamic>(script)?.type_id()).unwrap_or(ANY))
    }

    pub(super) fn calls_back(&self, script: &str) -> bool {
        self.called_back.set(false);
        let _ = self.run(script);
        self.called_back.get()
    }

    /// The kind that a script gives, for all samples of its operands for which it runs: `ANY` if
    /// they differ, and `None` if it never runs.
    pub(super) fn observe(
        &self,
        operands: &[Kind],
        script: impl Fn(&[&str]) -> String,
    ) -> Option<Kind> {
        let results =
            combinations(operands).into_iter().filter_map(|values| self.run(&script(&values)).ok());
        results.reduce(|all, next| if all == next { all } else { ANY })
    }
}

pub(super) fn combinations(kinds: &[Kind]) -> Vec<Vec<&'static str>> {
    kinds.iter().fold(vec![Vec::new()], |heads, &kind| {
        heads
            .iter()
            .flat_map(|head| {
                samples(kind).iter().map(move |&sample| [head, &[sample][..]].concat())
            })
            .collect()
    })
}
