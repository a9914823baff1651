//! Results that only a body shows. Each function takes a flag, and is run with both values.

use rhai::{Array, Dynamic, Engine, EvalAltResult, Map, Scope};

#[derive(Clone, Default)]
pub struct Key {
    teeth: Vec<i64>,
    owner: Option<String>,
}

fn find(flag: bool) -> Option<Key> {
    flag.then(Key::default)
}

fn wrapped(flag: bool) -> Dynamic {
    match find(flag) {
        Some(key) => Dynamic::from(key),
        None => Dynamic::UNIT,
    }
}

macro_rules! or_text {
    ($value:expr) => {
        match $value {
            Some(value) => value,
            None => return "none".into(),
        }
    };
}

pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine.register_fn("bare", |_: bool| 1);
    engine.register_fn("joined", |flag: bool| if flag { 0 } else { flag as i64 });
    engine.register_fn("message", |flag: bool| format!("it is {flag}"));
    engine.register_fn("wrapped", wrapped);
    engine.register_fn("passed_on", |flag: bool| wrapped(!flag));
    engine
        .register_fn("mapped", |flag: bool| find(flag).map(Dynamic::from).unwrap_or(Dynamic::UNIT));
    engine.register_fn("owner", |flag: bool| {
        find(flag).unwrap_or_default().owner.unwrap_or_default()
    });
    engine.register_fn("teeth", |_: bool| -> Dynamic { Key::default().teeth.into() });
    engine.register_fn("early", |flag: bool| -> Dynamic {
        let Some(key) = find(flag) else { return false.into() };
        (key.teeth.len() as i64).into()
    });
    engine.register_fn("hidden_return", |flag: bool| -> Dynamic {
        Dynamic::from(or_text!(find(flag)))
    });
    engine.register_fn("fallible", |flag: bool| -> Result<Dynamic, Box<EvalAltResult>> {
        let key = find(flag).or(find(!flag)).ok_or("no key")?;
        Ok(Dynamic::from(key.teeth.iter().map(|&tooth| tooth.into()).collect::<Array>()))
    });
    engine.register_fn("reassigned", |flag: bool| {
        let mut value = Dynamic::UNIT;
        if flag {
            value = Map::new().into();
        }
        value
    });
    engine.register_fn("counted", |flag: bool| {
        let mut count = 0;
        count += i64::from(flag);
        count
    });
    (engine, Scope::new())
}
