//! Modules that helpers build, fill, store and nest.

use rhai::{Engine, FnNamespace, FuncRegistration, Module, Scope, Shared};

struct Library {
    shared: Shared<Module>,
}

fn everywhere(name: &str) -> FuncRegistration {
    FuncRegistration::new(name).in_global_namespace()
}

fn fill(module: &mut Module, prefix: &str) {
    module.set_native_fn(format!("{prefix}_read"), |path: &str| Ok(path.len() as i64));
    module.set_var("LIMIT", 3_i64);
}

#[allow(deprecated)]
fn files() -> Module {
    let mut module = Module::new();
    fill(&mut module, "file");
    everywhere("file_size").set_into_module(&mut module, || 1_i64);
    let hash = module.set_native_fn("touch", || Ok(()));
    module.update_fn_namespace(hash, FnNamespace::Global);
    module.set_sub_module("links", {
        let mut inner = Module::new();
        fill(&mut inner, "link");
        inner
    });
    module
}

impl Library {
    fn new() -> Library {
        let mut module = Module::new();
        module.set_native_fn("now", || Ok(1.5));
        module.set_var("EPOCH", "long ago".to_owned());
        Library { shared: module.into() }
    }

    fn install(&self, engine: &mut Engine) {
        engine.register_global_module(self.shared.clone());
    }
}

pub fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine.register_static_module("os::fs", files().into());
    Library::new().install(&mut engine);
    FuncRegistration::new("direct").register_into_engine(&mut engine, |flag: bool| !flag);
    (engine, Scope::new())
}
