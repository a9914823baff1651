//! `max-expr-depths`, held against the engine's own limit.

use fcheck_ide::{Change, Language, Options, Source, Workspace};

use crate::case_format;

/// The lowest limit under which the engine compiles a script. `None` if it never does.
fn depth_for_engine(engine: &mut rhai::Engine, script: &str) -> Option<usize> {
    (1..100).find(|&depth| engine.set_max_expr_depths(depth, depth).compile(script).is_ok())
}

fn engine() -> rhai::Engine {
    let mut engine = rhai::Engine::new_raw();
    engine.set_optimization_level(rhai::OptimizationLevel::None);
    engine
}

fn is_refused(script: &str, top_level: usize, functions: usize) -> bool {
    let mut options = Options::default();
    options.set_max_expr_depths(top_level, functions);
    let mut workspace = Workspace::new(options);
    let mut change = Change::new();
    change.set("main.rhai", Source::new(Language::Rhai, script));
    workspace.apply(change);
    workspace.snapshot().diagnostics("main.rhai").unwrap().iter().any(|it| it.rule == "limit")
}

/// Each `§` takes another of the expressions.
const EXPRESSIONS: [&str; 25] = [
    "x",
    "-§",
    "!§",
    "§ + x + x",
    "x + x * x - §",
    "x ** x ** §",
    "x ?? return §",
    "f(x, §)",
    "f()",
    "[§]",
    "[]",
    "#{ key: § }",
    "`a ${§} b`",
    "x.a.b(§).c",
    "x[x][§].a[x]",
    "x.a.b.c.d.e",
    "|| §",
    "{ § }",
    "{ }",
    "if § { }",
    "if x { } else if x { } else { § }",
    "switch x { 1 if § => x }",
    "switch x { _ => § }",
    "loop { break §; }",
    "for i in § { continue; }",
];

const STATEMENTS: [&str; 10] = [
    "§",
    "let a = §;",
    "export const A = §;",
    "x = §;",
    "import § as a;",
    "throw §;",
    "while x { §; }",
    "do { let a = §; } until x;",
    "try { } catch { §; }",
    "fn f(x) { § }",
];

#[test]
fn without_parentheses_the_limit_is_the_engines() {
    let mut engine = engine();
    let pairs = EXPRESSIONS.iter().flat_map(|outer| {
        EXPRESSIONS.map(|inner| format!("let a = {};", outer.replace('§', inner)))
    });
    let placed = STATEMENTS.iter().flat_map(|outer| EXPRESSIONS.map(|it| outer.replace('§', it)));
    let mut compared = 0;
    let mut wrong = Vec::new();
    for script in pairs.chain(placed).map(|script| script.replace('§', "x")) {
        let Some(depth) = depth_for_engine(&mut engine, &script) else { continue };
        compared += 1;
        if is_refused(&script, depth, depth) || !is_refused(&script, depth - 1, depth - 1) {
            wrong.push((script, depth));
        }
    }
    assert_eq!(wrong, []);
    assert!(compared > 800, "{compared}");
}

#[test]
fn no_script_that_the_engine_compiles_is_refused() {
    let mut engine = engine();
    let files = case_format::all().into_iter().flat_map(|case| case.files);
    let scripts = files.filter(|(name, _)| name.ends_with(".rhai")).map(|(_, text)| text);
    let bracketed = ["(x + x + x + x) + [[[x]]]", "(x.a.b.c.d).e([[x]])", "(x[0][0][0][0])[[x]]"];
    for script in scripts.chain(bracketed.map(String::from)) {
        let Some(depth) = depth_for_engine(&mut engine, &script) else { continue };
        assert!(!is_refused(&script, depth, depth), "{depth}: {script}");
    }
}

#[test]
fn functions_have_a_limit_of_their_own_and_zero_is_none() {
    let script = "fn f() { [[[1]]] } f()";
    assert!(is_refused(script, 0, 5));
    assert!(!is_refused(script, 5, 0));
}
