//! Symbols, hints, folds, selections and tokens.

use fcheck_ide::FoldKind;

use super::{Fixture, catalyst, files, funchill, rhai};

impl Fixture {
    pub(super) fn symbols(&self) -> Vec<String> {
        let symbols = self.snapshot.symbols(&self.path).unwrap().into_iter();
        let container = |name: Option<String>| name.map(|name| name + ".").unwrap_or_default();
        symbols.map(|it| format!("{:?} {}{}", it.kind, container(it.container), it.name)).collect()
    }

    fn with_hints(&self) -> String {
        let mut text = self.snapshot.text(&self.path).unwrap().unwrap().to_string();
        for hint in self.snapshot.inlay_hints(&self.path, ..).unwrap().iter().rev() {
            text.insert_str(hint.position.offset, &format!("«{}»", hint.text));
        }
        text
    }

    fn tokens(&self) -> String {
        let tokens = self.snapshot.tokens(&self.path, ..).unwrap().into_iter().map(|token| {
            let mark = if token.is_declaration { "*" } else { "" };
            format!("{}={:?}{mark}", self.source(token.span), token.kind)
        });
        tokens.collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn symbols_are_the_top_level_and_its_members() {
    let text = "import \"a\" as a; const B = 1; fn c() { let local = 1; } fn int.d() {} let e = ";
    let expected = ["Module a", "Constant B", "Function c", "Method d", "Variable e"];
    assert_eq!(rhai(text).symbols(), expected);
    assert_eq!(funchill("fun f() {}\nmain {").symbols(), ["Function f", "Function main"]);
    let text = "const P = struct { x: u8\n fn f() void {} }\nconst E = enum { a }\nimpl P as Sized { fn g() void {} }";
    let expected = [
        "Struct P",
        "Property P.x",
        "Method P.f",
        "Enum E",
        "Case E.a",
        "Struct impl P as Sized",
        "Method impl P as Sized.g",
    ];
    assert_eq!(catalyst(text).symbols(), expected);
}

#[test]
fn workspace_symbols_rank_closer_matches_first() {
    let fixture = files(&[("a.rhai", "fn total_cost() {} fn other() {}"), ("b.fc", "fun TC() {}")]);
    let found = fixture.snapshot.workspace_symbols("tc").unwrap();
    assert_eq!(found.iter().map(|it| &it.name).collect::<Vec<_>>(), ["TC", "total_cost"]);
}

#[test]
fn hints_give_the_types_that_are_known_and_not_written() {
    let hinted = rhai("fn f(a) { let b = a; for i in 0..2 {} 1.5 }\nlet c = [f(1)];").with_hints();
    let expected = "fn f(a)« -> float» { let b = a; for i«: int» in 0..2 {} 1.5 }\nlet c«: array<float>» = [f(1)];";
    assert_eq!(hinted, expected);
    let hinted = catalyst("fn f(a: u8) => a > 1\nconst b: bool = f(1)\nconst c = b").with_hints();
    assert_eq!(hinted, "fn f(a: u8)« -> bool» => a > 1\nconst b: bool = f(1)\nconst c«: bool» = b");
    let fixture = rhai("let a = 1; let b = 2;");
    assert_eq!(fixture.snapshot.inlay_hints("main.rhai", 10..).unwrap().len(), 1);
}

#[test]
fn brackets_comments_and_imports_fold() {
    let text =
        "import \"a\";\nimport \"b\";\n// one\n// two\nfn f() {\n    [1,\n     2]; { 1 }\n}\n";
    let folds = rhai(text).snapshot.folds("main.rhai").unwrap();
    let folds: Vec<_> =
        folds.iter().map(|it| (it.span.start.line, it.span.end.line, it.kind)).collect();
    use FoldKind::*;
    assert_eq!(folds, [(1, 2, Imports), (3, 4, Comments), (5, 8, Brackets), (6, 7, Brackets)]);
}

#[test]
fn selections_grow_through_blocks() {
    let fixture = rhai("fn f(a) { g(1 + $0a); }\n");
    let spans = fixture.snapshot.selections("main.rhai", fixture.offset).unwrap();
    let texts: Vec<_> = spans.into_iter().map(|span| fixture.source(span)).collect();
    let whole = "fn f(a) { g(1 + a); }";
    assert_eq!(texts, ["a", "1 + a", "g(1 + a)", "{ g(1 + a); }", whole, &format!("{whole}\n")]);
}

#[test]
fn tokens_say_what_each_name_is() {
    assert_eq!(
        rhai("const K = 'c'; fn f(a) { m::g(a.b, f) } // d").tokens(),
        "const=Keyword K=Constant* ==Operator 'c'=String fn=Keyword f=Function* a=Parameter* \
         m=Module g=Function a=Parameter b=Property f=Function // d=Comment"
    );
    assert_eq!(
        funchill("main { u8 n = 1; }").tokens(),
        "main=Function* u8=Type n=Variable* ==Operator 1=Number"
    );
    assert_eq!(
        catalyst("const E = enum { a }\nvar e: E = .a").tokens(),
        "const=Keyword E=Enum* ==Operator enum=Keyword a=Case* var=Keyword e=Variable* E=Enum \
         ==Operator a=Case"
    );
}

#[test]
fn a_stray_bracket_ends_no_block() {
    let folds = rhai("{\n{\n1)\n}\n}").snapshot.folds("main.rhai").unwrap();
    let lines: Vec<_> = folds.iter().map(|it| (it.span.start.line, it.span.end.line)).collect();
    assert_eq!(lines, [(1, 5), (2, 4)]);
}
