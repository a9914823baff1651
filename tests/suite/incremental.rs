//! What an edit costs, counted from salsa's own events.

use fcheck_ide::{Activity, Change, Diagnostic, Language, Options, Source, TypedName, Workspace};

struct Editor {
    workspace: Workspace,
    files: Vec<(&'static str, String)>,
    /// By the last edit, in name order.
    affected: Vec<String>,
}

type Results = Vec<(Vec<Diagnostic>, Vec<TypedName>)>;

impl Editor {
    fn open(files: &[(&'static str, &str)]) -> Editor {
        let files: Vec<_> = files.iter().map(|&(name, text)| (name, text.to_owned())).collect();
        let editor = Editor { workspace: workspace_of(&files), files, affected: Vec::new() };
        editor.results();
        editor.workspace.take_activity();
        editor
    }

    fn results(&self) -> Results {
        results_of(&self.workspace, &self.files)
    }

    /// Replaces the first `old` in a file, and checks that the results equal a fresh run's.
    fn edit(&mut self, name: &str, old: &str, new: &str) -> Activity {
        let (_, text) = self.files.iter_mut().find(|file| file.0 == name).unwrap();
        assert!(text.contains(old), "no `{old}` in {name}");
        *text = text.replacen(old, new, 1);
        let mut change = Change::new();
        change.set(name, source(name, text));
        let affected = self.workspace.apply(change).affected;
        self.affected = affected.iter().map(|path| path.display().to_string()).collect();
        self.affected.sort();
        assert!(
            self.results() == results_of(&workspace_of(&self.files), &self.files),
            "stale results after `{new}`"
        );
        self.workspace.take_activity()
    }

    fn diagnostics(&self, name: &str) -> Vec<(usize, &'static str)> {
        let diagnostics = self.workspace.snapshot().diagnostics(name).unwrap();
        diagnostics.iter().map(|diagnostic| (diagnostic.span.start.line, diagnostic.rule)).collect()
    }
}

fn source(name: &str, text: &str) -> Source {
    Source::new(Language::from_path(name.as_ref()).unwrap(), text)
}

fn workspace_of(files: &[(&str, String)]) -> Workspace {
    let (mut workspace, mut change) = (Workspace::new(Options::default()), Change::new());
    files.iter().for_each(|(name, text)| _ = change.set(name, source(name, text)));
    workspace.apply(change);
    workspace
}

fn results_of(workspace: &Workspace, files: &[(&str, String)]) -> Results {
    let snapshot = workspace.snapshot();
    files
        .iter()
        .map(|(name, _)| (snapshot.diagnostics(name).unwrap(), snapshot.types(name).unwrap()))
        .collect()
}

fn counts(activity: Activity) -> [usize; 3] {
    [activity.blocks_parsed, activity.blocks_resolved, activity.blocks_checked]
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn branches(count: usize) -> String {
    repeated(count, |index| {
        format!("if total > {index} {{\n    total += {index};\n}} else {{\n    total -= 1;\n}}")
    })
}

fn functions(count: usize) -> String {
    repeated(count, |index| {
        format!("fn f{index}() {{\n    let total = {index};\n    total + 1\n}}")
    })
}

#[test]
fn an_edit_in_a_function_costs_that_block_alone() {
    let mut editor = Editor::open(&[("main.rhai", &(functions(5_000) + "print(f70());"))]);
    assert_eq!(counts(editor.edit("main.rhai", "total = 70;", "total = 7000;")), [1, 1, 1]);
}

#[test]
fn an_edit_in_a_block_of_a_long_script_costs_that_block_alone() {
    let mut editor =
        Editor::open(&[("main.rhai", &format!("let total = 0;\n{}", branches(4_000)))]);
    assert_eq!(
        counts(editor.edit("main.rhai", "total += 2000;", "total += 1;\n    total *= 2;")),
        [1, 1, 1]
    );
}

#[test]
fn an_edit_in_a_block_of_a_long_function_costs_that_block_alone() {
    let mut editor = Editor::open(&[(
        "main.rhai",
        &format!("fn run() {{\nlet total = 0;\n{}total }}", branches(4_000)),
    )]);
    assert_eq!(counts(editor.edit("main.rhai", "total += 2000;", "total += 1;")), [1, 1, 1]);
}

#[test]
fn a_new_fault_in_a_block_does_not_reach_its_parent() {
    let mut editor = Editor::open(&[("main.rhai", &format!("let total = 0;\n{}", branches(50)))]);
    assert_eq!(
        counts(editor.edit("main.rhai", "total += 20;", "let bad = 1 - \"a\"; total += 20;")),
        [1, 1, 1]
    );
    assert_eq!(editor.diagnostics("main.rhai"), [(103, "unused-variable"), (103, "type-mismatch")]);
}

#[test]
fn tiny_blocks_share_a_query_with_few_others() {
    let mut editor = Editor::open(&[(
        "main.rhai",
        &format!("fn small(total) {{\n{}}}\n{}", branches(2), functions(20)),
    )]);
    assert_eq!(counts(editor.edit("main.rhai", "total += 1;", "total += 9;")), [5, 5, 5]);
}

#[test]
fn a_changed_summary_infers_the_parent_and_only_the_siblings_that_read_it() {
    let text = format!(
        "let total = 0;\nlet other = 1;\n{{ other = 2; }}\n{}{{ print(other); }}",
        branches(50)
    );
    let mut editor = Editor::open(&[("main.rhai", &text)]);
    assert_eq!(counts(editor.edit("main.rhai", "other = 2;", "other = 2.5;")), [1, 1, 3]);
}

#[test]
fn a_block_is_inferred_against_its_own_free_names_only() {
    let mut editor = Editor::open(&[(
        "main.rhai",
        &format!("let total = 0;\nlet other = 1;\n{}", branches(50)),
    )]);
    assert_eq!(
        counts(editor.edit("main.rhai", "other = 1;", "other = \"text\"; let more = [];")),
        [1, 1, 1]
    );
}

#[test]
fn text_inserted_above_a_block_only_moves_its_diagnostics() {
    let text = format!("// top\n{}fn bad() {{\n    1 - \"a\"\n}}", functions(10));
    let mut editor = Editor::open(&[("main.rhai", &text)]);
    assert_eq!(editor.diagnostics("main.rhai"), [(43, "type-mismatch")]);
    assert_eq!(counts(editor.edit("main.rhai", "// top", "// a comment\n// top")), [1, 1, 1]);
    assert_eq!(counts(editor.edit("main.rhai", "// top", "let line = 1;\n// top")), [1, 1, 1]);
    assert_eq!(counts(editor.edit("main.rhai", "// top", "fn first() { 1 }\n// top")), [2, 2, 2]);
    assert_eq!(counts(editor.edit("main.rhai", "total = 3;", "total = 3;\n\n")), [1, 1, 1]);
    assert_eq!(editor.diagnostics("main.rhai"), [(48, "type-mismatch")]);
}

#[test]
fn a_block_inserted_among_lookalikes_disturbs_none_of_them() {
    let text = format!(
        "let total = 0;\n{}",
        repeated(100, |index| format!("try {{ total += {index}; }} catch {{ total = 0; }}"))
    );
    let mut editor = Editor::open(&[("main.rhai", &text)]);
    assert_eq!(
        counts(editor.edit("main.rhai", "try {", "try { total = 7; } catch { total = 0; }\ntry {")),
        [3, 3, 3]
    );
}

#[test]
fn moving_a_function_infers_only_the_top_level() {
    let mut editor =
        Editor::open(&[("main.rhai", "fn a() { 1 }\nfn b() { 2.0 }\nfn c() { a() + b() }\n")]);
    assert_eq!(
        counts(editor.edit(
            "main.rhai",
            "fn a() { 1 }\nfn b() { 2.0 }",
            "fn b() { 2.0 }\nfn a() { 1 }"
        )),
        [1, 1, 1]
    );
}

#[test]
fn a_changed_result_infers_its_callers_and_no_others() {
    let text = format!(
        "fn source() {{ 1 }}\nfn reader() {{ print(source()); }}\nfn next() {{ reader() }}\n{}",
        functions(50)
    );
    let mut editor = Editor::open(&[("main.rhai", &text)]);
    assert_eq!(counts(editor.edit("main.rhai", "{ 1 }", "{ 2 }")), [1, 1, 1]);
    assert_eq!(counts(editor.edit("main.rhai", "{ 2 }", "{ \"two\" }")), [1, 1, 2]);
}

#[test]
fn a_changed_export_infers_the_blocks_that_read_it_and_no_others() {
    let library = "export const A = 1;\nexport const B = 2;\nfn f() { 1 }\nfn g() { 2 }";
    let main = "import \"lib\" as lib;\nfn a() { lib::A - 1 }\nfn b() { lib::B - 1 }\nfn f() { lib::f() - 1 }\nfn g() { lib::g() - 1 }";
    let mut editor = Editor::open(&[("lib.rhai", library), ("main.rhai", main)]);
    assert_eq!(counts(editor.edit("lib.rhai", "A = 1", "A = \"one\"")), [1, 1, 2]);
    assert_eq!(counts(editor.edit("lib.rhai", "{ 2 }", "{ \"two\" }")), [1, 1, 2]);
    assert_eq!(editor.diagnostics("main.rhai"), [(2, "type-mismatch"), (5, "type-mismatch")]);
    assert_eq!(counts(editor.edit("lib.rhai", "fn f()", "fn h() { 3 }\nfn f()")), [2, 2, 2]);
}

#[test]
fn an_edit_in_a_recursive_function_costs_that_block_alone() {
    let text = "fn even(n) { n == 0 || odd(n - 1) }\nfn odd(n) { n != 0 && even(n - 1) }";
    assert_eq!(
        counts(Editor::open(&[("main.rhai", text)]).edit("main.rhai", "n != 0", "n > 0")),
        [1, 1, 1]
    );
}

#[test]
fn a_file_that_was_left_alone_for_a_while_is_still_warm() {
    let mut editor = Editor::open(&[
        ("a.rhai", &functions(20)),
        ("b.rhai", &format!("let total = 0;\n{}", branches(20))),
    ]);
    for round in 0..20 {
        let mut change = Change::new();
        change.set(
            "a.rhai",
            source("a.rhai", &functions(20 + round).replace("total", &format!("name{round}"))),
        );
        editor.workspace.apply(change);
        editor.workspace.snapshot().diagnostics("a.rhai").unwrap();
    }
    editor.edit("a.rhai", "f1()", "g1()");
    assert_eq!(counts(editor.edit("b.rhai", "total += 7;", "total += 8;")), [1, 1, 1]);
}

#[test]
fn a_half_typed_block_spoils_only_its_neighbourhood() {
    let mut editor = Editor::open(&[(
        "main.rhai",
        &format!("{}fn last() {{\n    1 - \"a\"\n}}", functions(100)),
    )]);
    assert!(
        editor.edit("main.rhai", "let total = 7;", "let total = 7; if total > 1 {").blocks_checked
            <= 3
    );
    assert_eq!(editor.diagnostics("main.rhai"), [(31, "syntax"), (402, "type-mismatch")]);
    assert!(editor.edit("main.rhai", "if total > 1 {", "print(\"open").blocks_checked <= 3);
    assert_eq!(editor.diagnostics("main.rhai"), [(30, "syntax"), (402, "type-mismatch")]);
}

#[test]
fn results_equal_a_fresh_run_while_a_program_is_typed_in() {
    let program = "import \"lib\" as lib;\nfn f(n) {\n    let s = `a ${n} }`;\n    for i in 0..n {\n        if i > 1 { s = [i]; break; }\n    }\n    switch n { 1 => { s } _ => #{ k: lib::g() } }\n}\n/* { */ let v = f(2);\n";
    let mut editor = Editor::open(&[
        ("main.rhai", "§\nfn after() { missing }"),
        ("lib.rhai", "import \"main\" as back;\nfn g() { back::f(1) }"),
    ]);
    for character in program.chars() {
        editor.edit("main.rhai", "§", &format!("{character}§"));
    }
    editor.edit("main.rhai", "§", "");
    assert_eq!(editor.diagnostics("main.rhai"), [(1, "import-cycle"), (11, "unknown-variable")]);
}

#[test]
fn results_do_not_depend_on_which_file_or_thread_asks_first() {
    let files = [
        ("a.rhai", "fn f() { import \"b\" as b; b::g() }\nfn one() { 1 }"),
        ("b.rhai", "import \"c\" as c;\nfn g() { c::h() }"),
        ("c.rhai", "import \"a\" as a;\nfn h() { a::one() }"),
    ];
    let expected = Editor::open(&files).results();
    let files: Vec<_> = files.iter().map(|&(name, text)| (name, text.to_owned())).collect();
    for _ in 0..20 {
        let workspace = workspace_of(&files);
        std::thread::scope(|scope| {
            for (name, _) in files.iter().rev() {
                let snapshot = workspace.snapshot();
                scope.spawn(move || snapshot.diagnostics(name).unwrap());
            }
        });
        assert_eq!(results_of(&workspace, &files), expected);
    }
}

/// One program in each language with declared types: many small functions, and one long function.
fn typed_programs() -> [(&'static str, String); 2] {
    let small_fc =
        repeated(2_000, |index| format!("fun g{index}: i32 {{\n    return {index} + 1\n}}"));
    let long_fc = repeated(4_000, |index| {
        format!("    if (total > {index}) {{\n        total = total + {index}\n    }}")
    });
    let small_ct =
        repeated(2_000, |index| format!("pub fn g{index}() i32 {{\n    return {index} + 1\n}}"));
    let long_ct = repeated(4_000, |index| {
        format!("    if total > {index} {{\n        total = total + {index}\n    }}")
    });
    [
        (
            "main.fc",
            format!(
                "// top\n{small_fc}fun reader: i32 {{ return g7(); }}\nfun long {{\n    i32 total = 0\n{long_fc}}}\n"
            ),
        ),
        (
            "main.ct",
            format!(
                "// top\n{small_ct}pub fn reader() i32 {{ return g7() }}\npub fn long() void {{\n    var total: i32 = 0\n{long_ct}}}\n"
            ),
        ),
    ]
}

#[test]
fn edits_cost_as_little_where_types_are_declared() {
    for (name, text) in typed_programs() {
        let mut editor = Editor::open(&[(name, &text)]);
        assert_eq!(editor.diagnostics(name), []);
        assert_eq!(
            counts(editor.edit(name, "return 70 + 1", "return 71 * 2")),
            [1, 1, 1],
            "{name}"
        );
        assert_eq!(counts(editor.edit(name, "total + 2000", "total + true")), [1, 1, 1], "{name}");
        assert_eq!(editor.diagnostics(name), [(12_006, "type-mismatch")]);
        assert_eq!(counts(editor.edit(name, "// top", "// top\n// more")), [1, 1, 1], "{name}");
        assert_eq!(editor.diagnostics(name), [(12_007, "type-mismatch")]);
        // The top level, the function's own body, and its one reader.
        let (old, new) =
            if name == "main.fc" { ("g7: i32", "g7: i64") } else { ("g7() i32", "g7() i64") };
        assert_eq!(counts(editor.edit(name, old, new)), [1, 1, 3], "{name}");
        assert_eq!(editor.diagnostics(name).len(), 2);
    }
}

#[test]
fn a_changed_field_infers_the_blocks_that_read_it_and_no_others() {
    let library = "pub const P = struct {\n    x: i32\n    y: i32\n}\npub const unrelated = 1";
    let main = "const lib = include(\"lib.ct\")\npub fn x(p: lib.P) i32 { p.x }\npub fn y(p: lib.P) i32 { p.y }";
    let mut editor = Editor::open(&[("lib.ct", library), ("main.ct", main)]);
    assert_eq!(counts(editor.edit("lib.ct", "unrelated = 1", "unrelated = true")), [1, 1, 1]);
    assert_eq!(counts(editor.edit("lib.ct", "y: i32", "y: bool")), [1, 1, 2]);
    assert_eq!(editor.diagnostics("main.ct"), [(3, "type-mismatch")]);
}

#[test]
fn results_equal_a_fresh_run_while_each_typed_case_is_typed_in_and_deleted() {
    let files = crate::case_format::all().into_iter().flat_map(|case| case.files);
    for (name, text) in files.filter_map(|(name, text)| {
        Some((["main.fc", "main.ct"].into_iter().find(|known| *known == name)?, text))
    }) {
        let mut editor = Editor::open(&[(name, "§")]);
        let pieces: Vec<&str> = text.split_inclusive([' ', '\n', '(', '.', '{']).collect();
        for piece in pieces.chunk_by(|_, next| next.trim().is_empty()).map(<[_]>::concat) {
            editor.edit(name, "§", &format!("{piece}§"));
        }
        for line in text.lines().filter(|line| !line.is_empty()) {
            editor.edit(name, line, "");
            assert!(editor.diagnostics(name).iter().all(|found| found.1 != "internal-error"));
        }
    }
}

#[test]
fn a_comment_above_a_bare_block_leaves_it_cut_out() {
    let branches = "if true { _ = 1 } else { _ = 2 }\n".repeat(8);
    let text = format!("fn main() void {{\n{{\n{branches}}}\n}}\n");
    for comment in [
        "// A remark.",
        "/* A remark. */",
        "// Two\n/* remarks. */",
        "_ = \"//\"",
        "_ = 1 // A struct,",
    ] {
        let mut editor = Editor::open(&[("main.ct", &text)]);
        let activity = editor.edit("main.ct", "{\n{", &format!("{{\n{comment}\n{{"));
        assert_eq!((activity.blocks_parsed, activity.blocks_checked), (1, 1), "{comment}");
    }
}

fn flat_script(lines: usize) -> String {
    repeated(lines, |index| format!("let v{index} = {index}; print(v{index});"))
}

#[test]
fn an_edit_in_a_long_flat_list_checks_a_small_part_of_it() {
    for (before, after) in [("", ""), ("fn run() {\n", "}\nrun();")] {
        let text = [before, &flat_script(10_000), after].concat();
        let mut editor = Editor::open(&[("main.rhai", &text)]);
        for (old, new) in [
            ("v5000 = 5000;", "v5000 = 5001;"),
            ("let v7000 ", "print(nope);\nlet v7000 "),
            ("let v100 ", "// A note.\nlet v100 "),
        ] {
            let bytes = editor.edit("main.rhai", old, new).bytes_checked;
            assert!((1..text.len() / 20).contains(&bytes), "{new}: {bytes}");
        }
    }
}

#[test]
fn a_changed_type_infers_only_the_runs_that_read_it() {
    let text = format!("let first = 1;\n{}first.abs();", flat_script(10_000));
    let mut editor = Editor::open(&[("main.rhai", &text)]);
    let bytes = editor.edit("main.rhai", "first = 1;", "first = \"1\";").bytes_checked;
    assert!(bytes < text.len() / 20, "{bytes}");
    assert_eq!(editor.diagnostics("main.rhai"), [(10_002, "wrong-arguments")]);
}

#[test]
fn a_whole_check_counts_each_byte_once() {
    let text = flat_script(2_000) + functions(20).as_str();
    let files = [("main.rhai", text.clone())];
    let workspace = workspace_of(&files);
    results_of(&workspace, &files);
    assert_eq!(workspace.take_activity().bytes_checked, text.len());
}

#[test]
fn an_importer_is_affected_only_by_what_it_reads() {
    let mut editor = Editor::open(&[
        ("lib.rhai", "fn one() { 1 }\nfn two() { 2 }\n"),
        ("a.rhai", "import \"lib\" as lib; fn get() { lib::one() } print(get());"),
        ("b.rhai", "import \"lib\" as lib; print(lib::two());"),
        ("c.rhai", "import \"a\" as a; print(a::get());"),
    ]);
    editor.edit("lib.rhai", "fn one() { 1 }", "// A note.\nfn one() { print(0); 1 }");
    assert_eq!(editor.affected, ["lib.rhai"]);
    editor.edit("lib.rhai", "{ 2 }", "{ 2.5 }");
    assert_eq!(editor.affected, ["b.rhai", "lib.rhai"]);
    editor.edit("lib.rhai", "; 1 }", "; 'x' }");
    assert_eq!(editor.affected, ["a.rhai", "c.rhai", "lib.rhai"]);
    editor.edit("c.rhai", "print(", "debug(");
    assert_eq!(editor.affected, ["c.rhai"]);
}

#[test]
fn a_module_is_affected_by_what_its_rules_asked_of_its_importers() {
    let mut editor = Editor::open(&[
        ("lib.rhai", "fn run() { helper() }"),
        ("main.rhai", "import \"lib\" as lib; fn helper() { 1 } print(lib::run());"),
    ]);
    assert_eq!(editor.diagnostics("lib.rhai"), []);
    editor.edit("main.rhai", "{ 1 }", "{ 2 }");
    assert_eq!(editor.affected, ["main.rhai"]);
    editor.edit("main.rhai", "fn helper", "fn other");
    assert_eq!(editor.affected, ["lib.rhai", "main.rhai"]);
    assert_eq!(editor.diagnostics("lib.rhai"), [(1, "unknown-function")]);
}
