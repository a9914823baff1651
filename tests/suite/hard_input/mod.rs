//! Input far beyond real scripts. Each must end with a verdict, and not overflow the stack.

#[cfg(target_os = "linux")]
mod session;
#[cfg(target_os = "linux")]
mod shapes;
#[cfg(target_os = "linux")]
mod watching;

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

/// Puts an index in place of `§`, and the next in place of `¶`.
fn numbered(text: &str, index: usize) -> String {
    text.replace('§', &index.to_string()).replace('¶', &(index + 1).to_string())
}

/// What opens a level, what is innermost, and what closes a level.
type Nesting = (&'static str, &'static str, &'static str);

/// A text with room for one expression, and one unknown name after it.
struct Program {
    name: &'static str,
    around: [&'static str; 2],
    shapes: &'static [Nesting],
}

fn nested(program: &Program, (open, middle, close): Nesting, depth: usize) -> String {
    let [before, after] = program.around;
    format!("{before}{}{middle}{}{after}", open.repeat(depth), close.repeat(depth))
}

const PROGRAMS: [Program; 3] = [
    Program {
        name: "main.rhai",
        around: ["let a = [1]; let b = ", "; missing"],
        shapes: &[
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
        ],
    },
    Program {
        name: "main.fc",
        around: ["fun f(i32 n): i32 { n = ", "; return missing; }"],
        shapes: &[
            ("(", "1", ")"),
            ("-", "1", ""),
            ("", "1", " + 1"),
            ("if (true) 1 else ", "2", ""),
            ("f(", "1", ")"),
            ("0; if (true) { n = ", "1", "; }"),
        ],
    },
    Program {
        name: "main.ct",
        around: ["pub const f = undefined\npub const g = ", "\npub const h = missing"],
        shapes: &[
            ("(", "1", ")"),
            ("{", "1", "}"),
            ("[", "1", "]"),
            ("?", "u8", ""),
            ("", "1", " + 1"),
            ("", "f", ".*.a()"),
            ("f orelse ", "1", ""),
            ("if true { 1 } else ", "{ 2 }", ""),
            ("@f ", "u8", ""),
            ("struct { a: ", "u8", " }"),
        ],
    },
];

#[test]
fn nesting_past_the_limits_is_one_limit_error() {
    let folder = Folder::with(&[]);
    let mut files = 0;
    for program in &PROGRAMS {
        for &shape in program.shapes {
            folder.write(&format!("{files}-{}", program.name), nested(program, shape, 10_000));
            files += 1;
        }
    }
    assert_eq!(rules_of(&folder, &["--strict"]), vec!["limit"; files]);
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
        for program in &PROGRAMS {
            let found = rules_of(&Folder::with(&[(program.name, &piece.repeat(20_001))]), &[]);
            assert!(
                found.len() <= 1 && found.iter().all(|rule| rule == "syntax" || rule == "limit"),
                "{}: {piece}: {found:?}",
                program.name
            );
        }
    }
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
fn a_file_of_too_many_tokens_blocks_or_problems_gets_one_limit_error() {
    assert_eq!(rules(&format!("[{}]", "1,".repeat(4_000_000))), ["limit"]);
    assert_eq!(rules(&"{1}".repeat(400_001)), ["limit"]);
    assert_eq!(rules(&"1;".repeat(500_002)), ["limit"]);
    assert_eq!(rules(&"@;\n".repeat(500_002)), ["limit"]);
}
