//! What the reader finds in each sample, held against the engine that the sample builds.

use std::collections::{BTreeMap, BTreeSet};

use fcheck_host::rust::Reading;
use fcheck_host::{Definitions, Form, Item, ItemKind, ModuleName, json, print, text};
use rhai::{Dynamic, Engine, Scope};

use super::{declarations, read, samples};

type Host = fn() -> (Engine, Scope<'static>);

const SAMPLES: [(&str, Host); 6] = [
    (include_str!("samples/functions.rs"), samples::functions::host),
    (include_str!("samples/modules.rs"), samples::modules::host),
    (include_str!("samples/names.rs"), samples::names::host),
    (include_str!("samples/plugins.rs"), samples::plugins::host),
    (include_str!("samples/results.rs"), samples::results::host),
    (include_str!("samples/variables.rs"), samples::variables::host),
];

/// Rhai's name for a type that the engine or the reader wrote.
fn rhai_name(written: &str) -> String {
    let written = written.trim_start_matches("&mut ").trim_start_matches('&');
    if let Some((_, inner)) = written.split_once("Result<") {
        return rhai_name(inner.split(',').next().unwrap());
    }
    let last = written.trim_end_matches('>').rsplit([':', '<']).next().unwrap();
    match last {
        "i64" => "int",
        "f64" => "float",
        "str" | "String" | "ImmutableString" => "string",
        "Dynamic" if written.contains("Vec<") => "array",
        "Dynamic" if written.contains("Map<") => "map",
        "Dynamic" | "_" => "?",
        "u8" => "blob",
        "FnPtr" => "Fn",
        other => other,
    }
    .to_owned()
}

/// Each function by its path, name, arity and namespace, with the types of its parameters and then
/// of its result. A type is empty if the engine did not record it.
fn functions(items: &[Item]) -> BTreeMap<String, Vec<String>> {
    let aliases = items.iter().filter_map(|item| match &item.kind {
        ItemKind::Alias(display_name) => Some((rhai_name(&item.name), rhai_name(display_name))),
        _ => None,
    });
    let aliases: BTreeMap<String, String> = aliases.collect();
    let name_of =
        |written: &String| aliases.get(&rhai_name(written)).cloned().unwrap_or(rhai_name(written));
    let mut functions = BTreeMap::new();
    for item in items {
        let ItemKind::Function(signature) = &item.kind else { continue };
        let path: Vec<&str> = item.module.iter().map(ModuleName::as_str).collect();
        let key = format!("{path:?} {:?} {}/{}", signature.form, item.name, signature.params.len());
        let is_global = path.is_empty() || signature.is_global == Some(true);
        let types = signature.params.iter().map(|(_, ty)| ty).chain([&signature.result]);
        // `update_fn_namespace` leaves the reader with the function as it was before, too.
        functions.remove(&key);
        functions
            .insert(key + if is_global { " global" } else { "" }, types.map(name_of).collect());
    }
    functions
}

fn metadata(engine: &Engine) -> Definitions {
    json::read(&engine.gen_fn_metadata_to_json(false).unwrap())
}

#[test]
fn each_function_of_the_engine_is_found_with_its_types_and_no_other() {
    let mut compared = 0;
    let mut unknown = Vec::new();
    for (source, host) in SAMPLES {
        let reading = read(source);
        assert_eq!(reading.gaps, []);
        let real = functions(&metadata(&host().0).items);
        let found = functions(&reading.api.items);
        assert_eq!(found.keys().collect::<Vec<_>>(), real.keys().collect::<Vec<_>>());
        for (function, types) in &found {
            for (ty, real) in
                types.iter().zip(&real[function]).filter(|(_, real)| !matches!(&real[..], "" | "?"))
            {
                if ty == "?" {
                    unknown.push(function.clone());
                } else {
                    assert_eq!(ty, real, "{function}");
                    compared += 1;
                }
            }
        }
    }
    assert_eq!(unknown, ["[] Call counted/1 global"]);
    assert!(compared > 100, "{compared}");
}

/// The engine's metadata has no types for these.
#[test]
fn a_native_function_of_a_module_has_the_types_that_its_calls_show() {
    let (engine, mut scope) = samples::modules::host();
    let found = declarations(&read(SAMPLES[1].0));
    let calls = [
        ("fn now()", "now()"),
        ("fn touch()", "touch()"),
        ("fn link_read(path: string)", "os::fs::links::link_read(\"a\")"),
    ];
    for (head, call) in calls {
        let declaration = format!("{head} -> {};", type_of(&engine, &mut scope, call));
        assert!(found.contains(&declaration), "{declaration} in {found:#?}");
    }
}

fn type_of(engine: &Engine, scope: &mut Scope<'_>, expression: &str) -> String {
    let value: Dynamic = engine.eval_with_scope(scope, expression).unwrap();
    rhai_name(engine.map_type_name(value.type_name()))
}

#[test]
fn a_result_that_is_read_from_a_body_has_the_types_of_the_real_values() {
    let (engine, mut scope) = samples::results::host();
    let mut unknown = Vec::new();
    for item in &read(SAMPLES[4].0).api.items {
        let ItemKind::Function(signature) = &item.kind else { continue };
        let real = [true, false]
            .map(|flag| type_of(&engine, &mut scope, &format!("{}({flag})", item.name)));
        if signature.result == "?" {
            unknown.push(item.name.to_string());
        } else {
            let found: BTreeSet<String> =
                signature.result.split(" | ").map(str::to_owned).collect();
            assert_eq!(found, BTreeSet::from(real), "{}", item.name);
        }
    }
    assert_eq!(unknown, ["counted", "reassigned"]);
}

#[test]
fn each_variable_has_the_type_of_the_real_value() {
    let mut found = Vec::new();
    for (source, host) in SAMPLES {
        let (engine, mut scope) = host();
        for item in &read(source).api.items {
            let ItemKind::Variable { ty, .. } = &item.kind else { continue };
            let path = item.module.iter().map(ModuleName::as_str).chain([item.name.as_str()]);
            let path = path.collect::<Vec<_>>().join("::");
            if ty != "?" {
                assert_eq!(*ty, type_of(&engine, &mut scope, &path), "{path}");
            }
            found.push(format!("{path}: {ty}"));
        }
    }
    let expected = [
        "EPOCH: string",
        "os::fs::LIMIT: int",
        "os::fs::links::LIMIT: int",
        "dice::SIDES: int",
        "App: string",
        "HALF: ?",
        "MAX: float",
        "MIDDLE: ?",
        "alive: bool",
        "level: int",
        "player: string",
        "small: i32",
    ];
    assert_eq!(found, expected);
    let in_scope = read(SAMPLES[5].0).api.scope_variables;
    assert_eq!(Vec::from_iter(in_scope), ["alive", "level", "player", "small"]);
}

fn origin_of(reading: &Reading, source: &str, name: &str) -> (String, String) {
    let position = reading.api.items.iter().position(|item| item.name == name).unwrap();
    let origin = &reading.origins[position];
    let location = origin.location.as_ref().unwrap();
    let line = source.lines().nth(location.line as usize - 1).unwrap();
    assert!(line.contains(&source[location.range]));
    (line.trim().to_owned(), origin.doc.clone())
}

#[test]
fn an_item_has_the_place_of_its_registration_and_its_doc_comment() {
    let cases = [
        (0, "dim", r#".register_fn("dim", Lamp::dim)"#, "Makes it darker."),
        (2, "hull", "getters!(engine, Ship, hull, name);", ""),
        (3, "roll", "pub fn roll() -> i64 {", "Throws one die."),
    ];
    for (sample, name, line, doc) in cases {
        let source = SAMPLES[sample].0;
        assert_eq!(origin_of(&read(source), source, name), (line.to_owned(), doc.to_owned()));
    }
    assert!(
        declarations(&read(SAMPLES[0].0))
            .contains(&"fn dim(self: Light, by: int) -> ();".to_owned())
    );
}

#[test]
fn an_edit_that_changes_no_registration_leaves_the_api_equal() {
    let source = SAMPLES[0].0;
    let before = read(source);
    let moved =
        read(&format!("\n\n{}", source.replace("-= by", "-= 2 * by").replace("darker", "dark")));
    assert_eq!(moved.api, before.api);
    assert_ne!(moved.origins, before.origins);
    assert_ne!(read(&source.replace("by: i64", "by: f64")).api, before.api);
}

#[test]
fn printed_definitions_are_read_back() {
    let shape = |item: &Item| match &item.kind {
        // These are global wherever they are declared.
        ItemKind::Function(it) if it.form != Form::Call => {
            format!("{:?} {} {:?} {}", it.form, item.name, it.params, it.result)
        }
        ItemKind::Function(it) => {
            format!("{:?} {} {:?} {}", item.module, item.name, it.params, it.result)
        }
        kind => format!("{:?} {} {kind:?}", item.module, item.name),
    };
    for (source, _) in SAMPLES {
        let reading = read(source);
        let docs = reading.origins.iter().map(|origin| origin.doc.as_str());
        let again = text::read(&print::definitions(reading.api.items.iter().zip(docs)), "host");
        assert_eq!(again.faults.len(), 0);
        for (item, origin) in reading.api.items.iter().zip(&reading.origins) {
            let read_back = again.items.iter().find(|other| shape(other) == shape(item));
            assert_eq!(read_back.map(|it| &it.doc), Some(&origin.doc), "{}", shape(item));
        }
    }
}
