//! When a host counts as fully known, and which line is to blame when it does not.

use fcheck_host::rust::{Reading, Reason, Subject};

use super::{declarations, read, read_files, read_main};

/// Each gap as `subject reason line`. The statements of [`read_main`] start on line 2.
fn gaps(reading: &Reading) -> Vec<String> {
    let brief = |gap: &fcheck_host::rust::Gap| {
        let subject = match &gap.subject {
            Subject::Module(path) => format!("Module({})", path[0].as_str()),
            subject => format!("{subject:?}"),
        };
        format!("{subject} {:?} {}", gap.reason, gap.location.as_ref().map_or(0, |it| it.line))
    };
    reading.gaps.iter().map(brief).collect()
}

#[test]
fn each_way_to_lose_track_opens_its_subject_and_no_other() {
    let cases: &[(&str, &[&str])] = &[
        ("engine.register_fn(std::env::var(\"A\").unwrap(), || 1);", &["Functions ComputedName 2"]),
        ("engine.register_fn(name().unwrap_or(\"a\"), || 1);", &["Functions ComputedName 2"]),
        (
            "let mut name = \"a\".to_owned(); name.push('b'); engine.register_fn(name, f);",
            &["Functions ComputedName 2"],
        ),
        (
            "let mut all = vec![\"a\"]; more(&mut all); for it in all { engine.register_fn(it, \
             f); }",
            &["Functions ComputedName 2"],
        ),
        ("engine.on_missing_function(|_, _, _, _| Ok(None));", &["Functions Callback 2"]),
        ("scope.push(name(), 1);", &["Variables ComputedName 2"]),
        ("scope.extend(pairs());", &["Variables ComputedName 2"]),
        ("other::fill(&mut scope);", &["Variables HandedOver 2"]),
        (
            "engine.on_var(move |name, _, _| Ok(table.get(name).cloned()));",
            &["Variables Callback 2"],
        ),
        (
            "engine.on_var(|name, _, _| match name { \"a\" => Ok(None), _ => Ok(Some(1.into())) \
             });",
            &["Variables Callback 2"],
        ),
        (
            "engine.register_custom_syntax([\"var\", \"$ident$\"], true, f);",
            &["Variables Callback 2"],
        ),
        (
            "engine.register_static_module(name(), Module::new().into());",
            &["ModuleNames ComputedName 2"],
        ),
        (
            "let mut m = Module::new(); m.set_native_fn(name(), f); \
             engine.register_static_module(\"m\", m.into());",
            &["Module(m) ComputedName 2"],
        ),
        (
            "engine.register_static_module(\"m\", other::module());",
            &["Functions UnknownModule 2", "Module(m) UnknownModule 2"],
        ),
        (
            "let mut m = Module::new(); other::fill(&mut m); \
             engine.register_global_module(m.into());",
            &["Functions HandedOver 2", "Variables HandedOver 2"],
        ),
        (
            "other::OtherPackage::new().register_into_engine(&mut engine);",
            &["Functions Package 2", "Variables Package 2"],
        ),
        ("engine.set_module_resolver(other::Resolver);", &["Imports CustomResolver 2"]),
        ("engine.call_fn(&mut scope, &ast, name(), ());", &["Calls ComputedName 2"]),
        ("other::odd! { engine.register_fn(#name, f) }", &["Functions NotFollowed 2"]),
    ];
    for (statements, expected) in cases {
        assert_eq!(gaps(&read_main(statements, "")), *expected, "{statements}");
    }
}

#[test]
fn what_registers_nothing_opens_nothing() {
    let cases = [
        "other::run(&engine, &scope);",
        "let shared = std::sync::Arc::new(engine); std::mem::take(&mut scope);",
        "let mut list = Vec::new(); list.push(name());",
        "std::env::set_var(name(), \"a\");",
        "// engine.register_fn(name(), f);\nlet text = \"engine.register_fn(name(), f)\";",
        "engine.register_global_module(packages::StandardPackage::new().as_shared_module());",
        "engine.register_custom_syntax([\"twice\", \"$block$\"], false, f);",
        "engine.set_module_resolver(FileModuleResolver::new_with_path(\"lib\"));",
    ];
    for statements in cases {
        let reading = read_main(statements, "use rhai::packages;");
        assert_eq!(gaps(&reading), [""; 0], "{statements}");
    }
}

#[test]
fn an_engine_that_is_elsewhere_or_handed_over_opens_everything() {
    let library =
        read("pub fn add(engine: &mut rhai::Engine) { engine.register_fn(\"a\", || true); }");
    assert_eq!(declarations(&library), ["fn a() -> bool;"]);
    let handed_over = read_main("other::register(&mut engine);", "");
    let extended = read_main("engine.register_extras();", "");
    let generated = read_main("", "include!(concat!(env!(\"OUT_DIR\"), \"/api.rs\"));");
    let cases = [
        (library, Reason::NoEngine),
        (handed_over, Reason::HandedOver),
        (extended, Reason::HandedOver),
        (generated, Reason::NotFollowed),
    ];
    for (reading, reason) in cases {
        assert_eq!(reading.gaps.iter().map(|gap| gap.reason).collect::<Vec<_>>(), [reason; 5]);
    }
}

#[test]
fn a_helper_is_known_only_if_each_call_of_it_is() {
    let helper = "fn add(engine: &mut Engine, name: &str) { engine.register_fn(name, || true); }";
    let known = read_main("add(&mut engine, \"a\");", helper);
    assert_eq!((gaps(&known).len(), declarations(&known)), (0, vec!["fn a() -> bool;".to_owned()]));
    let others = [
        "",
        "add(&mut engine, \"a\"); add(&mut engine, name());",
        "add(&mut engine, \"a\"); other::odd! { add(#engine, \"b\") }",
        "add(&mut engine, \"a\"); names().for_each(add);",
    ];
    for statements in others {
        assert_eq!(
            gaps(&read_main(statements, helper)),
            ["Functions ComputedName 4"],
            "{statements}"
        );
    }
}

#[test]
fn engines_and_conditional_code_are_joined() {
    let reading = read_main(
        "if flag() { engine.register_fn(\"a\", pick); } else { Engine::new().register_fn(\"b\", \
         || 1.0); }
         other::select! { line = input.next() => { scope.push(\"line\", true); } }",
        "#[cfg(unix)] fn pick(n: i64) {} #[cfg(not(unix))] fn pick() {}",
    );
    let expected = ["fn a() -> ();", "fn a(n: int) -> ();", "fn b() -> float;", "let line: bool;"];
    assert_eq!(declarations(&reading), expected);
}

#[test]
fn a_function_that_cannot_be_read_takes_anything_and_an_alias_of_another_crate_is_unknown() {
    let reading = read_main(
        "engine.register_fn(\"a\", other::function).register_fn(\"b\", |id: other::Id, \
         map: Map| map);",
        "struct Map;",
    );
    assert_eq!(
        declarations(&reading),
        ["fn a(...args: ?) -> ?;", "fn b(id: ?, map: HostMap) -> HostMap;"]
    );
    assert_eq!(reading.gaps, []);
}

#[test]
fn strings_are_possible_names_only_where_names_are_computed() {
    let items = "const TOOL: &str = \"hammer\"; const PRELUDE: &str = \"fn twice(n) { n * 2 }\";";
    let computed = read_main("engine.register_fn(name(), f);", items).api;
    assert_eq!(Vec::from_iter(computed.possible_functions), ["hammer", "twice"]);
    assert_eq!(Vec::from_iter(computed.possible_variables), ["twice"]);
    assert_eq!(Vec::from_iter(read_main("", items).api.possible_functions), ["twice"]);
}

#[test]
fn what_tests_register_is_possible_but_not_defined() {
    let add = |name: &str| {
        format!("fn f(e: &mut rhai::Engine) {{ e.register_fn(\"{name}\", g).register_fn(x, g); }}")
    };
    let main = format!(
        "fn main() {{ rhai::Engine::new(); }} #[cfg(test)] mod checks; #[cfg(test)] mod inline {{ \
         {} }}",
        add("a")
    );
    let reading = read_files(&[
        ("src/main.rs", &main),
        ("src/checks.rs", &add("b")),
        ("tests/all.rs", &add("c")),
    ]);
    assert_eq!((declarations(&reading).len(), reading.gaps.len()), (0, 0));
    assert_eq!(Vec::from_iter(reading.api.possible_functions), ["a", "b", "c"]);
}

#[test]
fn pasted_names_are_joined() {
    let reading = read_main(
        "add!(engine, SeaLevel);",
        "macro_rules! add { ($e:ident, $name:ident) => {
            paste::paste! { $e.register_fn(stringify!([<get_ $name:snake>]), || true); }
        } }",
    );
    assert_eq!(declarations(&reading), ["fn get_sea_level() -> bool;"]);
}

#[test]
fn names_are_resolved_through_modules_imports_and_globs() {
    let reading = read_files(&[
        (
            "src/main.rs",
            "use rhai::Engine as Vm; use crate::prelude::*; mod a; mod b;
            fn main() { Vm::new().register_fn(\"x\", load).register_fn(\"y\", b::load); }",
        ),
        ("src/prelude.rs", "pub use super::a::{self, *}; pub type Id = i64;"),
        ("src/a/mod.rs", "use crate::prelude::*; pub fn load(id: Id) {}"),
        ("src/b.rs", "use serde_json::Map; pub fn load(map: Map) -> String {}"),
    ]);
    assert_eq!(declarations(&reading), ["fn x(id: int) -> ();", "fn y(map: ?) -> string;"]);
}
