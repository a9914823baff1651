//! Definitions, references and highlights.

use fcheck_ide::Access;

use super::{Fixture, brief, catalyst, files, funchill, rhai};

impl Fixture {
    pub(super) fn definition(&self) -> Vec<String> {
        self.snapshot.definition(&self.path, self.offset).unwrap().iter().map(brief).collect()
    }

    pub(super) fn references(&self) -> Vec<String> {
        let found = self.snapshot.references(&self.path, self.offset).unwrap();
        found.iter().map(|reference| brief(&reference.location)).collect()
    }
}

#[test]
fn a_name_leads_to_the_declaration_that_is_in_scope() {
    assert_eq!(rhai("let a = 1;\nlet a = $0a;").definition(), ["main.rhai:1:5"]);
    assert_eq!(rhai("let a = 1;\nfn f(a) { || { a$0 } }").definition(), ["main.rhai:2:6"]);
    assert_eq!(rhai("fn f() {}\nfn f(a) {}\n$0f(1);").definition(), ["main.rhai:2:4"]);
    assert_eq!(rhai("fn f() {}\nfn int.f() {}\n1.$0f();").definition(), ["main.rhai:2:8"]);
    assert_eq!(rhai("fn f(a) {}\nFn(\"$0f\");").definition(), ["main.rhai:1:4"]);
    assert_eq!(rhai("const A = 1;\nfn f() { global::$0A }").definition(), ["main.rhai:1:7"]);
    assert_eq!(rhai("{ let a = 1; } $0a;").definition(), [""; 0]);
    assert_eq!(funchill("main { $0f(); }\nfun f() {}").definition(), ["main.fc:2:5"]);
    let field =
        "const A = struct { n: i32 }\nconst B = struct { n: i32 }\nfn f(b: *B) i32 { b.$0n }";
    assert_eq!(catalyst(field).definition(), ["main.ct:2:20"]);
}

#[test]
fn half_typed_code_still_leads_somewhere() {
    assert_eq!(rhai("let a = 1;\nprint($0a +").definition(), ["main.rhai:1:5"]);
    assert_eq!(rhai("fn f(a, b) {}\n$0f(1").definition(), ["main.rhai:1:4"]);
    assert_eq!(rhai("fn f() {}\nlet = 1 + $0f();").definition(), ["main.rhai:1:4"]);
    assert_eq!(rhai("fn f(a) {\n    if true {\n        $0a\n").definition(), ["main.rhai:1:6"]);
}

#[test]
fn definitions_cross_files() {
    let library = "fn f() {}\nlet a = 1;\nexport a;\nexport a as b;";
    let at = |text| files(&[("main.rhai", text), ("lib.rhai", library)]).definition();
    assert_eq!(at("import \"l$0ib\" as m;"), ["lib.rhai:1:1"]);
    assert_eq!(at("import \"lib\" as m; fn g() { $0m::f() }"), ["main.rhai:1:17"]);
    assert_eq!(at("import \"lib\" as m; m::$0f();"), ["lib.rhai:1:4"]);
    assert_eq!(at("import \"lib\" as m; m::$0a;"), ["lib.rhai:2:5"]);
    assert_eq!(at("import \"lib\" as m; m::$0b;"), ["lib.rhai:4:13"]);

    let library = "pub const Way = enum { up, down }\npub fn go(way: Way) void {}";
    let at = |text| files(&[("main.ct", text), ("lib.ct", library)]).definition();
    assert_eq!(at("import include(\"lib.ct\")\nfn f() void { $0go(.up) }"), ["lib.ct:2:8"]);
    assert_eq!(at("const l = include(\"lib.ct\")\nfn f() void { l.go(.$0down) }"), ["lib.ct:1:28"]);
}

#[test]
fn references_are_found_in_every_importer() {
    let fixture = files(&[
        ("a.rhai", "import \"lib\" as x; x::f(1); x::f(); fn f(a) {} f(1);"),
        ("b.rhai", "import \"a\" as a;\nif true { a::x::f(2); } // f"),
        ("lib.rhai", "fn $0f(a) { f(a) }\nfn f() { \"f\" }"),
    ]);
    assert_eq!(
        fixture.references(),
        ["a.rhai:1:23", "b.rhai:2:17", "lib.rhai:1:4", "lib.rhai:1:11"]
    );
}

#[test]
fn highlights_tell_reads_from_writes_and_skip_shadows() {
    let fixture = rhai("let $0a = #{}; a.b = 1; { let a = 2; a += 1; } print(`${a}`);");
    let found = fixture.snapshot.highlights("main.rhai", fixture.offset).unwrap();
    let found: Vec<_> = found.iter().map(|it| (it.location.span.start.column, it.access)).collect();
    assert_eq!(found, [(5, Access::Declaration), (14, Access::Write), (55, Access::Read)]);
}

#[test]
fn a_call_leads_to_every_function_that_the_engine_may_run() {
    let in_module = |importer, module| {
        let importer = format!("import \"lib\" as lib;\n{importer}");
        files(&[("main.rhai", &importer), ("lib.rhai", module)]).definition()
    };
    assert_eq!(in_module("fn abs(a) {}", "$0abs(1);"), ["main.rhai:2:4"]);
    assert_eq!(in_module("fn f() {}", "fn f() {} $0f();"), ["lib.rhai:1:4"]);
    for pointer in ["fn f() {} 1.call($0f);", "fn f() {} Fn(\"$0f\");"] {
        assert_eq!(in_module("fn f() {}", pointer), ["lib.rhai:1:4", "main.rhai:2:4"]);
    }
    assert_eq!(
        in_module("fn f(a) {} [1].map($0f);", "fn int.f() {}"),
        ["main.rhai:2:4", "lib.rhai:1:8"]
    );
    assert_eq!(rhai("fn int.f() {} 1.call(Fn(\"$0f\"));").definition(), ["main.rhai:1:8"]);

    let of_sibling = files(&[
        ("main.rhai", "import \"a\" as a; import \"b\" as b;"),
        ("a.rhai", "fn int.f() {}"),
        ("b.rhai", "fn f() {} 1.$0f();"),
    ]);
    assert_eq!(of_sibling.definition(), ["b.rhai:1:4", "a.rhai:1:8"]);
}

#[test]
fn an_alias_that_is_imported_twice_leads_to_both_modules() {
    let fixture = files(&[
        ("main.rhai", "import \"a\" as m; import \"b\" as m; m::$0f();"),
        ("a.rhai", "fn f() {}"),
        ("b.rhai", "fn f() {}"),
    ]);
    assert_eq!(fixture.definition(), ["b.rhai:1:4", "a.rhai:1:4"]);
}

/// Each link's type is guessed from the link before it, which must happen only once.
#[test]
fn a_long_half_typed_chain_leads_somewhere() {
    let text = format!("import \"lib\" as lib;\nfn f() {{}}\nprint(1{}.$0f() +", ".f()".repeat(45));
    assert_eq!(files(&[("main.rhai", &text), ("lib.rhai", "")]).definition(), ["main.rhai:2:4"]);
}

#[test]
fn an_alias_in_a_function_hides_those_of_other_blocks() {
    let text = "fn f() { import \"a\" as m; }\nfn g() { import \"b\" as m; $0m::h() }";
    assert_eq!(rhai(text).definition(), ["main.rhai:2:24"]);
}
