//! The settings that are read from a host.

use fcheck_host::rust::{CallStyle, Hook, Settings};

use super::{declarations, read_main};

fn settings(statements: &str) -> Settings {
    read_main(statements, "").api.settings
}

#[test]
fn the_way_of_calling_is_the_most_generous_that_the_host_uses() {
    let plain = "engine.call_fn(&mut scope, &ast, \"f\", ());";
    let with = |options: &str| {
        format!(
            "engine.call_fn_with_options(CallFnOptions::new(){options}, &mut scope, &ast, \"f\", \
             ());"
        )
    };
    let cases = [
        (String::new(), None),
        (plain.to_owned(), Some(CallStyle::FreshScope)),
        (
            format!("engine.run_ast_with_scope(&mut Scope::new(), &ast); {plain}"),
            Some(CallStyle::FreshScope),
        ),
        (
            format!("engine.run_ast_with_scope(&mut scope, &ast); {plain}"),
            Some(CallStyle::KeptScope),
        ),
        (with(".eval_ast(false)"), Some(CallStyle::WithoutTopLevel)),
        (with(".eval_ast(false)") + plain, Some(CallStyle::FreshScope)),
        (with(".rewind_scope(false)"), Some(CallStyle::KeptScope)),
        (with(".rewind_scope(flag())"), Some(CallStyle::KeptScope)),
    ];
    for (statements, style) in cases {
        assert_eq!(settings(&statements).calls, style, "{statements}");
    }
}

#[test]
fn a_hook_has_the_types_of_its_arguments_through_a_helper() {
    let reading = read_main(
        "call(&engine, \"tick\", (0.5, unknown())); call(&engine, \"stop\", list());",
        "fn call(engine: &Engine, name: &str, args: impl FuncArgs) { engine.call_fn(scope, ast, \
         name, args); }",
    );
    let hooks = [
        Hook { name: "stop".into(), arguments: None },
        Hook { name: "tick".into(), arguments: Some(vec!["?".to_owned(), "?".to_owned()]) },
    ];
    assert_eq!(Vec::from_iter(reading.api.settings.hooks), hooks);
    let direct = settings("engine.call_fn(&mut scope, &ast, \"tick\", (0.5, \"a\"));").hooks;
    assert_eq!(
        direct.first().unwrap().arguments,
        Some(vec!["float".to_owned(), "string".to_owned()])
    );
}

#[test]
fn syntax_limits_folders_and_packages_are_read() {
    let settings = settings(
        "engine.register_custom_operator(\"apart\", 160).unwrap().set_max_expr_depths(64, 0);
         engine.set_max_expr_depths(128, 32);
         engine.register_custom_syntax([\"twice\", \"$block$\"], false, f);
         engine.register_custom_syntax_with_state_raw(\"task\", parse, false, f);
         engine.set_module_resolver(FileModuleResolver::new_with_path(Path::new(\"lib\")));
         engine.register_global_module(rhai_rand::RandomPackage::new().as_shared_module());",
    );
    let expected = Settings {
        custom_operators: [("apart".into(), 160)].into(),
        custom_syntax: [vec!["twice".into(), "$block$".into()]].into(),
        raw_syntax: ["task".into()].into(),
        max_expr_depths: Some([128, 0]),
        resolver_folders: ["lib".into()].into(),
        packages: ["rhai-rand".into()].into(),
        ..Settings::default()
    };
    assert_eq!(settings, expected);
}

#[test]
fn joined_scripts_and_copied_constants_are_noticed() {
    let as_module = |code: &str| {
        let ast = format!("let ast = engine.compile({code})?;");
        read_main(
            &(ast
                + "engine.register_global_module(Module::eval_ast_as_new(Scope::new(), &ast, \
                 &engine)?.into());"),
            "",
        )
    };
    assert!(as_module("include_str!(\"prelude.rhai\")").api.settings.joins_scripts);
    assert_eq!(
        declarations(&as_module("\"fn twice(n) { n * 2 }\"")),
        ["fn twice(...args: ?) -> ?;"]
    );
    assert!(settings("engine.compile(a)?.merge(&other);").joins_scripts);
    let constants = "for (name, _, value) in ast.iter_literal_variables(true, false)";
    let copying =
        read_main(&format!("{constants} {{ scope.push_constant_dynamic(name, value); }}"), "");
    assert!(copying.api.settings.inlines_constants && copying.gaps.is_empty());
    assert!(!settings(&format!("{constants} {{ show(name); }}")).inlines_constants);
}

#[test]
fn an_operator_on_numbers_counts_only_without_fast_operators() {
    let division = "engine.register_fn(\"/\", |a: i64, b: i64| a as f64 / b as f64);";
    assert_eq!(declarations(&read_main(division, "")), [""; 0]);
    let slow = read_main(&format!("{division} engine.set_fast_operators(false);"), "");
    assert_eq!(declarations(&slow), ["op /(a: int, b: int) -> float;"]);
}

#[test]
fn a_static_resolver_gives_modules_by_path() {
    let reading = read_main(
        "let mut resolver = StaticModuleResolver::new(); resolver.insert(\"std/text\", \
         exported_module!(text));
         engine.set_module_resolver(resolver).register_iterator::<Deck>();",
        "#[export_module] mod text { pub fn blank() -> String {} } struct Deck;",
    );
    assert_eq!(declarations(&reading), ["module \"std/text\";", "fn blank() -> string;"]);
    assert_eq!(
        (Vec::from_iter(reading.api.iterables), reading.gaps),
        (vec!["Deck".into()], vec![])
    );
}
