//! The variables of a scope, and those of `on_var`.

use rhai::{Dynamic, Engine, Scope};

struct Session {
    scope: Scope<'static>,
}

impl Session {
    fn put(&mut self, name: &str, value: Dynamic) {
        self.scope.push_dynamic(name, value);
    }
}

fn ratio(name: &str) -> Option<f64> {
    match name {
        "HALF" | "MIDDLE" => Some(0.5),
        _ => None,
    }
}

#[allow(deprecated)]
pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine.on_var(|name, _, _| {
        if name == "App" {
            return Ok(Some("demo".into()));
        }
        Ok(ratio(name).map(Dynamic::from))
    });
    let mut session = Session { scope: Scope::new() };
    session.scope.push("level", 1_i64).push_constant("MAX", 9.5).push("small", 1);
    session.scope.set_value("player", String::from("Ida"));
    session.put("alive", Dynamic::from(true));
    (engine, session.scope)
}
