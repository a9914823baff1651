//! Names that come from constants, helpers, tables, loops and macros.

use rhai::{Engine, Scope};

#[derive(Clone, Default)]
pub struct Ship {
    hull: i64,
    name: String,
}

struct Unit {
    name: &'static str,
    meters: f64,
}

const GREETING: &str = concat!("say", "_", "hello");
const UNITS: &[Unit] = &[Unit { name: "mile", meters: 1609.0 }, Unit { name: "foot", meters: 0.3 }];

macro_rules! getters {
    ($engine:expr, $ty:ty, $($field:ident),+ $(,)?) => {
        $($engine.register_get(stringify!($field), |it: &mut $ty| it.$field.clone());)+
    };
}

macro_rules! command {
    ($engine:ident, $name:ident($($param:ident: $ty:ty),*)) => {
        command!($engine, $name($($param: $ty),*) as $name)
    };
    ($engine:ident, $function:ident($($param:ident: $ty:ty),*) as $name:ident) => {
        $engine.register_fn(stringify!($name), |$($param: $ty),*| $function($($param),*))
    };
}

macro_rules! declare {
    ($function:ident => $name:literal) => {
        fn $function(engine: &mut Engine) {
            engine.register_fn($name, || true);
        }
    };
}

declare!(add_ready => "is_ready");

fn steer(degrees: f64, _: bool) -> f64 {
    degrees
}

fn constant(engine: &mut Engine, name: impl Into<String>, value: i64) {
    engine.register_fn(name.into(), move || value);
}

fn constants(engine: &mut Engine, names: &[&str]) {
    names.iter().for_each(|name| constant(engine, name.to_uppercase(), 0));
}

fn describe<T: Clone + 'static>(engine: &mut Engine) {
    engine.register_fn("describe", |_: &mut T| "something");
}

fn sides() -> Vec<&'static str> {
    vec!["port", "starboard"]
}

thread_local! {
    static ADD_LATE: fn(&mut Engine) = |engine| {
        engine.register_fn("late", || 'z');
    };
}

pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine.register_fn(GREETING, || "hello");
    for unit in UNITS {
        let meters = unit.meters;
        engine.register_fn(format!("{}s", unit.name), move |count: f64| count * meters);
    }
    let mut turns = sides();
    turns.push("about");
    for (index, side) in turns.into_iter().enumerate() {
        engine.register_fn(format!("turn_{side}"), move || index as i64);
    }
    for deck in 1..=2 {
        constant(&mut engine, "deck".to_owned() + deck.to_string().as_str(), deck);
    }
    let mut flag = |name: &str| _ = engine.register_fn(name, || false);
    flag("is_sunk");
    flag("is_docked");
    constants(&mut engine, &["north", "south"]);
    getters!(engine, Ship, hull, name);
    command!(engine, steer(degrees: f64, gently: bool));
    describe::<Ship>(&mut engine);
    add_ready(&mut engine);
    ADD_LATE.with(|add| add(&mut engine));
    (engine, Scope::new())
}
