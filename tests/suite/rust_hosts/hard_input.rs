//! Rust that is broken, deep or endless only makes the host less known.

use fcheck_host::rust::Subject;

use super::{declarations, read_files, read_main};

const REGISTRATION: &str = "engine.register_fn(\"a\", || true);";

#[test]
fn a_broken_item_or_file_spoils_only_itself() {
    let sound = "fn main() { rhai::Engine::new().register_fn(\"a\", || true); }";
    let broken = [
        "fn add(e: &mut Engine) { let = ; e.register_fn(\"b\", f); }",
        "fn add(e: &mut Engine) { e.register_fn(\"b\", f; }",
        "use rhai::*; fn add(e: &mut Engine) { \" e.register_fn(name, f); }",
    ];
    for text in broken {
        let reading = read_files(&[("src/main.rs", sound), ("src/more.rs", text)]);
        assert_eq!(declarations(&reading), ["fn a() -> bool;"]);
        assert!(!reading.api.is_fully_known(&Subject::Functions), "{text}");
    }
    let unrelated = read_files(&[("src/main.rs", sound), ("src/more.rs", "fn half() { let x = ")]);
    assert_eq!(unrelated.gaps, []);
}

/// Each is read in full up to some depth, and is a gap beyond it.
#[test]
fn nesting_of_any_kind_and_depth_overflows_no_stack() {
    let shapes = [
        ("(", "1", ")"),
        ("{", "1", "}"),
        ("[", "1", "]"),
        ("-", "1", ""),
        ("&", "1", ""),
        ("|| ", "1", ""),
        ("|a, b| ", "1", ""),
        ("return ", "1", ""),
        ("a = ", "1", ""),
        ("", "a", ".b()"),
        ("", "a", " + 1"),
        ("", "a", "?"),
        ("", "a", "()"),
        ("", "a", "[0]"),
        ("if a {} else ", "{}", ""),
        ("f::<A, ", "A", ">"),
        ("match a { _ => ", "1", "}"),
        ("{ fn f() ", "{}", "}"),
        ("{ mod m { const A: u8 = ", "1", "; } }"),
        ("vec![", "1", "]"),
        ("odd![scope.push(\"v\", 1) ", "1", "]"),
        ("{ let (", "a", ",) = 1; }"),
    ];
    for (before, middle, after) in shapes {
        for depth in [10, 600, 1_900, 4_000, 15_000, 40_000] {
            let deep = format!("{}{middle}{}", before.repeat(depth), after.repeat(depth));
            let reading = read_main(&format!("let _ = {deep}; {REGISTRATION}"), "");
            let is_found = declarations(&reading).contains(&"fn a() -> bool;".to_owned());
            let is_open = !reading.api.is_fully_known(&Subject::Functions);
            assert!(is_found || is_open, "{before}{middle}{after} at {depth}");
        }
    }
}

#[test]
fn a_long_chain_of_registrations_is_read_in_full() {
    let chain: String =
        (0..3_000).map(|index| format!(".register_fn(\"f{index}\", || true)")).collect();
    let reading = read_main(&format!("engine{chain};"), "");
    assert_eq!((reading.api.items.len(), reading.gaps.len()), (3_000, 0));
}

#[test]
fn code_without_end_is_a_gap() {
    let add = "$e.register_fn(\"b\", f);";
    let endless = [
        (
            "again!(engine);",
            format!("macro_rules! again {{ ($e:expr) => {{ {add} again!($e); again!($e); }} }}"),
        ),
        (
            "grow!(engine a);",
            format!(
                "macro_rules! grow {{ ($e:ident $($t:tt)*) => {{ {add} grow!($e $($t)* $($t)*); \
                 }} }}"
            ),
        ),
        (
            "",
            format!(
                "macro_rules! items {{ ($e:ident) => {{ fn f() {{ {add} }} items!($e); \
                 }} }} items!(e);"
            ),
        ),
        (
            "add(&mut engine, \"a\");",
            "fn add(e: &mut Engine, n: &str) { e.register_fn(n, f); add(e, &format!(\"{n}x\")); }"
                .to_owned(),
        ),
        ("engine.register_fn(A, f);", "const A: &str = B; const B: &str = A;".to_owned()),
        (
            "for a in 0..200 { for b in 0..200 { for c in 0..200 { \
             engine.register_fn(format!(\"f{a}\"), f); } } }",
            String::new(),
        ),
    ];
    for (statements, items) in endless {
        assert!(
            !read_main(statements, &items).api.is_fully_known(&Subject::Functions),
            "{statements} {items}"
        );
    }
}

#[test]
fn types_and_modules_that_hold_themselves_end() {
    let reading = read_main(
        "engine.register_fn(\"a\", |a: A, b: B<u8>| true);
         let mut m = Module::new(); m.set_sub_module(\"m\", m.clone());
         m.set_sub_module(\"n\", m.clone());
         engine.register_static_module(\"m\", m.into());",
        "type A = A; type B<T> = B<(T, T)>; use self::x as y; use self::y as x;",
    );
    assert_eq!(declarations(&reading)[0], "fn a(a: ?, b: ?) -> bool;");
}
