//! Rhai's own macros: plugin modules, packages and custom types.

use rhai::packages::Package;
use rhai::plugin::*;
use rhai::{CustomType, Scope, TypeBuilder, def_package};

#[derive(Clone, Default)]
pub struct Cup(i64);

#[export_module]
mod dice {
    pub const SIDES: i64 = 6;

    /// Throws one die.
    pub fn roll() -> i64 {
        hidden()
    }

    pub(crate) fn cup() -> Cup {
        Cup::default()
    }

    fn hidden() -> i64 {
        4
    }

    #[rhai_fn(skip)]
    pub fn skipped() {}

    #[rhai_fn(name = "best", name = "top", global)]
    pub fn highest(cup: &mut Cup) -> i64 {
        skipped();
        cup.0
    }

    #[rhai_fn(get = "size", pure)]
    pub fn size(cup: &mut Cup) -> i64 {
        cup.0
    }

    #[rhai_fn(index_get, return_raw)]
    pub fn face(cup: &mut Cup, index: i64) -> Result<bool, Box<EvalAltResult>> {
        Ok(cup.0 == index)
    }

    #[rhai_mod(name = "weighted")]
    pub mod loaded {
        pub fn always(face: i64) -> String {
            face.to_string()
        }
    }
}

#[export_module]
mod coins {
    pub fn flip() -> bool {
        true
    }

    pub mod rigged {
        pub fn heads() -> char {
            'h'
        }
    }
}

def_package! {
    /// Its sub-modules are flattened.
    pub Games(module) {
        combine_with_exported_module!(module, "no path", coins);
        module.set_native_fn("wager", |stake: f64| Ok(stake * 2.0));
    } |> |engine| {
        engine.register_fn("dealer", || "Ada");
    }
}

#[derive(Clone, CustomType)]
#[rhai_type(name = "Chip")]
pub struct Token {
    worth: i64,
    #[rhai_type(readonly, name = "colour")]
    hue: String,
    #[rhai_type(skip)]
    _serial: u64,
}

#[derive(Clone)]
pub struct Table;

impl CustomType for Table {
    fn build(mut builder: TypeBuilder<Self>) {
        builder
            .with_name("Felt")
            .with_fn("table", || Table)
            .with_get("seats", |_: &mut Self| 8_i64)
            .on_print(|_| "a table".to_owned());
    }
}

pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine.register_static_module("dice", exported_module!(dice).into());
    engine.build_type::<Token>().build_type::<Table>();
    Games::new().register_into_engine(&mut engine);
    (engine, Scope::new())
}
