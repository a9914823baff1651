//! Input far beyond real scripts. Each must end with a verdict, and not overflow the stack.

use crate::support::Folder;

fn rules_of(folder: &Folder, args: &[&str]) -> Vec<String> {
    let run = folder.json(args);
    assert!(matches!(run.status, Some(0 | 1)), "{:?} {}", run.status, run.stderr);
    run.records("diagnostic")
        .iter()
        .map(|record| record["rule"].as_str().unwrap().to_owned())
        .collect()
}

fn rules(text: &str) -> Vec<String> {
    rules_of(&Folder::with(&[("main.rhai", text)]), &["--strict"])
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("let a = [1]; let b = {}{middle}{};", open.repeat(depth), close.repeat(depth))
}

const SHAPES: [(&str, &str, &str); 11] = [
    ("(", "1", ")"),
    ("[", "1", "]"),
    ("{", "1", "}"),
    ("#{a:", "1", "}"),
    ("`${", "1", "}`"),
    ("!", "true", ""),
    ("||", "1", ""),
    ("", "1", " + 1"),
    ("", "1", ".abs()"),
    ("", "true", " && a != ()"),
    ("if a == () { 1 } else ", "{ 2 }", ""),
];

#[test]
fn nesting_past_the_limits_is_one_limit_error() {
    for (open, middle, close) in SHAPES {
        assert_eq!(rules(&nested(open, middle, close, 100_000)), ["limit"], "{open}{close}");
    }
}

#[test]
fn nesting_within_the_limits_is_checked() {
    for (open, middle, close) in SHAPES {
        assert_eq!(
            rules(&(nested(open, middle, close, 990) + "missing")),
            ["unknown-variable"],
            "{open}{close}"
        );
    }
}

#[test]
fn brackets_that_never_close_or_open_get_a_verdict() {
    for piece in [
        "(",
        "[",
        "{",
        "}",
        ")",
        "`${",
        "\"",
        "/*",
        "#",
        "if ",
        "fn f(",
        "switch a { 1 => ",
        "a.",
        "\\",
    ] {
        let found = rules(&piece.repeat(20_001));
        assert!(
            found.len() <= 1 && found.iter().all(|rule| rule == "syntax" || rule == "limit"),
            "{piece}: {found:?}"
        );
    }
}

#[test]
fn a_long_chain_of_calls_is_followed_to_its_end() {
    let chain: String =
        (0..20_000).map(|index| format!("fn f{index}() {{ f{}() }}\n", index + 1)).collect();
    assert_eq!(
        rules(&format!("{chain}fn f20000() {{ \"end\" }}\nprint(f0() - 1);")),
        ["type-mismatch"]
    );
}

#[test]
fn a_long_chain_of_imports_is_followed_to_its_end() {
    let folder = Folder::with(&[
        ("main.rhai", "import \"m0\" as m; print(m::f() - 1);"),
        ("m5000.rhai", "fn f() { \"end\" }"),
    ]);
    for index in 0..5_000 {
        folder.write(
            &format!("m{index}.rhai"),
            format!("import \"m{}\" as m; fn f() {{ m::f() }}", index + 1),
        );
    }
    assert_eq!(rules_of(&folder, &[]), ["type-mismatch"]);
    assert_eq!(rules_of(&folder, &["main.rhai"]), ["type-mismatch"]);
}

#[test]
fn many_functions_may_call_each_other() {
    let function = |index: usize| {
        format!(
            "fn f{index}(n) {{ if n > 0 {{ f{}(n - 1) }} else {{ {index} }} }}\n",
            (index + 1) % 2_000
        )
    };
    assert_eq!(
        rules(&((0..2_000).map(function).collect::<String>() + "print(f0(3) - \"a\");")),
        ["type-mismatch"]
    );
}

#[test]
fn nested_loops_that_change_types_are_not_exponential() {
    let open: String = (0..40)
        .map(|depth| {
            format!("let v{depth} = 1; for _i in 0..2 {{ print(v{depth} + 1); v{depth} = \"s\"; ")
        })
        .collect();
    assert_eq!(rules(&format!("{open}{} missing", "}".repeat(40))), ["unknown-variable"]);
}

#[test]
fn every_one_of_very_many_errors_is_reported() {
    let text: String =
        (0..30_000).map(|index| format!("print(missing_{index});\nlet = {index};\n")).collect();
    assert_eq!(rules(&text).len(), 60_000);
}

#[test]
fn the_report_on_a_very_long_line_stays_short() {
    let filler = "print(\"é\"); ".repeat(40_000);
    let run =
        Folder::with(&[("main.rhai", &format!("{filler}print(1 - \"a\"); {filler}"))]).run(&[]);
    assert!(
        run.stdout.contains("main.rhai:1:480007") && run.stdout.contains("print(1 - \"a\")"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.len() < 2_000);
}

#[test]
fn a_file_past_the_size_limit_is_not_read() {
    let folder = Folder::with(&[("small.rhai", "print(1 - \"a\");")]);
    std::fs::File::create(folder.path("huge.rhai"))
        .unwrap()
        .set_len(fcheck_ide::MAX_SOURCE_BYTES as u64 + 1)
        .unwrap();
    assert_eq!(rules_of(&folder, &[]), ["limit", "type-mismatch"]);
}

#[test]
fn deep_nesting_gets_a_verdict_where_types_are_declared() {
    let funchill = [
        ("(", "1", ")"),
        ("-", "1", ""),
        ("", "1", " + 1"),
        ("if (true) 1 else ", "2", ""),
        ("f(", "1", ")"),
    ];
    let catalyst = [
        ("(", "1", ")"),
        ("{", "1", "}"),
        ("[", "1", "]"),
        ("?", "u8", ""),
        ("", "f", ".*.a"),
        ("if true { 1 } else ", "{ 2 }", ""),
        ("@f ", "u8", ""),
        ("struct { a: ", "u8", " }"),
    ];
    let programs = [
        ("main.fc", "fun f(i32 n): i32 { return ", "; }", &funchill[..]),
        ("main.ct", "pub const f = undefined\npub const g = ", "", &catalyst[..]),
    ];
    for (name, before, after, shapes) in programs {
        for (open, middle, close) in shapes {
            let rules = |depth| {
                rules_of(
                    &Folder::with(&[(
                        name,
                        &format!(
                            "{before}{}{middle}{}{after}",
                            open.repeat(depth),
                            close.repeat(depth)
                        ),
                    )]),
                    &[],
                )
            };
            assert_eq!(
                (rules(900), rules(100_000)),
                (vec![], vec!["limit".to_owned()]),
                "{name}: {open}{close}"
            );
        }
    }
}

#[test]
fn a_long_chain_of_inferred_results_is_followed_to_its_end() {
    let chain: String =
        (0..20_000).map(|index| format!("fn g{index}() => g{}()\n", index + 1)).collect();
    let text = format!("pub const first: bool = g0()\n{chain}fn g20000() => 1u8");
    assert_eq!(rules_of(&Folder::with(&[("main.ct", &text)]), &[]), ["type-mismatch"]);
}
