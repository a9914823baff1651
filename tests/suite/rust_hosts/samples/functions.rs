//! Closures, functions, methods, properties, indexers and operators.

use std::sync::{Arc, Mutex};

use rhai::{Array, Blob, Dynamic, Engine, EvalAltResult, FnPtr, ImmutableString, Map, Scope};
use rhai::{INT, NativeCallContext};

type Context<'a> = NativeCallContext<'a>;
type Outcome<T = ()> = Result<T, Box<EvalAltResult>>;
type Volts = f64;

#[derive(Clone, Default)]
pub struct Lamp {
    level: i64,
    label: String,
    hours: u32,
}

#[derive(Clone, Default)]
pub struct Socket(Volts);

impl Lamp {
    fn new() -> Self {
        Lamp::default()
    }

    /// Makes it darker.
    fn dim(&mut self, by: i64) {
        self.level -= by;
    }

    fn is_on(&self) -> bool {
        self.level > 0
    }
}

fn checked_level(_: Context<'_>, level: INT) -> Outcome<INT> {
    if level < 0 { Err("below zero".into()) } else { Ok(level) }
}

fn scaled(by: f64) -> impl Fn(Volts) -> Volts {
    move |volts| volts * by
}

fn same<T>(value: T) -> T {
    value
}

pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    let shout = |text: ImmutableString| text.to_uppercase();
    engine
        .register_type_with_name::<Lamp>("Light")
        .register_fn("lamp", Lamp::new)
        .register_fn("dim", Lamp::dim)
        .register_fn("checked_level", checked_level)
        .register_fn("shout", shout)
        .register_fn("doubled", scaled(2.0))
        .register_fn("same", same::<bool>)
        .register_fn("is_on", |lamp: &mut Lamp| lamp.is_on())
        .register_fn("socket", || Socket(230.0))
        .register_fn("shared", || Arc::new(Mutex::new(Socket(110.0))))
        .register_fn("reset", |_: Context<'_>| -> Outcome { Ok(()) })
        .register_fn("all", |_: Array, _: Blob, _: Map, _: FnPtr, _: Dynamic, _: char| 1)
        .register_fn("+", |left: Lamp, right: Lamp| Lamp {
            level: left.level + right.level,
            ..left
        })
        .register_fn("get$volts", |socket: &mut Socket| socket.0)
        .register_get("hours", |lamp: &mut Lamp| lamp.hours)
        .register_get("days", |lamp: &mut Lamp| lamp.hours as i64 / 24)
        .register_get_set(
            "label",
            |lamp: &mut Lamp| lamp.label.clone(),
            |lamp: &mut Lamp, label: String| lamp.label = label,
        )
        .register_indexer_get(|lamp: &mut Lamp, bit: i64| lamp.level & bit != 0)
        .register_indexer_set(|lamp: &mut Lamp, _: i64, _: bool| lamp.level = 0);
    (engine, Scope::new())
}
