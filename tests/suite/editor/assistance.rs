//! Types, hover, completion and signature help.

use fcheck_ide::Kind;

use super::{Fixture, catalyst, files, funchill, rhai};

const SHAPES: &str = "/// A place.
const Point = struct {
    /// Across.
    x: i32
    y: i32
    fn shifted(self: *const Point, by: i32) Point { return Point{ .x = self.x + by, .y = 0 } }
}
const Colour = enum { red, green }
";

fn with_shapes(text: &str) -> Fixture {
    catalyst(&format!("{SHAPES}{text}"))
}

impl Fixture {
    /// Each signature, and its doc comment if it has one.
    pub(super) fn hover(&self) -> Vec<String> {
        let hover = self.snapshot.hover(&self.path, self.offset).unwrap();
        let signatures = hover.into_iter().flat_map(|hover| hover.signatures);
        signatures.flat_map(|it| [it.text, it.doc]).filter(|text| !text.is_empty()).collect()
    }

    /// Without keywords.
    fn completions(&self) -> Vec<String> {
        let found = self.snapshot.completions(&self.path, self.offset).unwrap().into_iter();
        found.filter(|it| it.kind != Kind::Keyword).map(|it| it.name).collect()
    }

    #[track_caller]
    pub(super) fn offers(&self, present: &str, absent: &str) {
        let found = self.completions();
        let has = |name: &&str| found.iter().any(|it| it == name);
        assert!(present.split_whitespace().all(|name| has(&name)), "{present}: {found:?}");
        assert_eq!(absent.split_whitespace().find(has), None);
    }

    /// The active signature, with its active parameter in angle brackets.
    pub(super) fn call(&self) -> Option<String> {
        let mut help = self.snapshot.signature_help(&self.path, self.offset).unwrap()?;
        let mut signature = help.signatures.swap_remove(help.active_signature);
        if let Some(range) = signature.parameters.get(help.active_parameter) {
            signature.text.insert(range.end, '»');
            signature.text.insert(range.start, '«');
        }
        Some(signature.text)
    }
}

#[test]
fn any_expression_and_any_block_has_a_type() {
    let text =
        "fn f(c) { if c { [1] } else { return 2.5; } }\nlet n = { let s = \"a\"; s.len() + 1 };";
    let fixture = rhai(text);
    let type_of = |part: &str| {
        let start = text.find(part).unwrap();
        let typed = fixture.snapshot.type_at("main.rhai", start..start + part.len());
        let typed = typed.unwrap().unwrap();
        assert_eq!(fixture.source(typed.span), part);
        typed.ty
    };
    assert_eq!(type_of("{ [1] }"), "array<int>");
    assert_eq!(type_of("{ return 2.5; }"), "never");
    assert_eq!(type_of("2.5"), "float");
    assert_eq!(type_of("s.len()"), "int");
    assert_eq!(type_of("let s = \"a\""), "()");
    assert_eq!(type_of("{ let s = \"a\"; s.len() + 1 }"), "int");
    assert_eq!(catalyst("fn f(a: u8) bool $0{ a > 1 }").hover(), ["bool"]);
    assert_eq!(funchill("fun f(i8 a): i64 { return a $0* 2; }").hover(), ["i8"]);
    assert_eq!(rhai("let a = { 1.5 $0};").hover(), ["float"]);
}

#[test]
fn hover_gives_signature_and_doc_comment() {
    let area = "/// The area.\n///\n/// In full.\nprivate fn area(w, h) { 1 }\n";
    let expected = ["private fn area(w, h) -> int", "The area.\n\nIn full."];
    assert_eq!(rhai(&format!("{area}ar$0ea(1, 2);")).hover(), expected);
    assert_eq!(rhai("/** One\n * two */\nconst $0A = 1;").hover(), ["const A: int", "One\ntwo"]);
    assert_eq!(rhai("// No doc.\n//// Nor this.\nlet a = 1; a$0;").hover(), ["let a: int"]);
    assert_eq!(rhai("let a = 1; a = \"s\"; print($0a);").hover(), ["let a: string"]);
    assert_eq!(rhai("\"a\".$0len();").hover(), ["fn len(string) -> int"]);
    assert_eq!(rhai("let m = #{ k: 1.0 }; m.$0k;").hover(), ["k: float"]);
    assert_eq!(rhai("let a = 1; // a$0").hover(), [""; 0]);

    let twice = "/// Doubles.\nfun twice(i32 n): i32 { return n * 2; }\nmain { tw$0ice(1); }";
    assert_eq!(funchill(twice).hover(), ["fun twice(i32 n): i32", "Doubles."]);
    assert_eq!(with_shapes("fn f(p: Point) i32 { p.$0x }").hover(), ["x: i32", "Across."]);
    assert_eq!(with_shapes("const c: Colour = .$0red").hover(), ["Colour.red"]);
    assert_eq!(catalyst("pub fn $0f(a: u8) => a > 1").hover(), ["pub fn f(a: u8) bool"]);
}

#[test]
fn completion_offers_what_is_in_scope_there() {
    let text = "let top = 1; { let ended = 1; } for item in [1] { let own = $0; } let later = 1; fn f() {}";
    rhai(text).offers("top item f print", "ended own later");
    rhai("let top = 1; fn f(a) { let b = 1; if a { $0 } }").offers("a b f", "top");
    rhai("[1].map(|x| x + $0);").offers("x", "");
    rhai("[1].map(|x| x); $0").offers("", "x");
    rhai("try { 1 } catch (error) { e$0 }").offers("error", "");
    rhai("fn f(a) {\n    let b = 1;\n    $0\nfn g(c) { c }").offers("a b g", "c");
    funchill("fun f(i32 a) {\n i32 b = 1\n $0\n i32 c\n}\nfun g() {}").offers("a b g i32", "c");
    catalyst("fn f(a: u8) void {\n    const own = $0").offers("a f", "own");
    with_shapes("fn f(a: ?i32) void { if const b = a { $0 } }").offers("a b Point bool", "x by");
}

#[test]
fn completion_stays_out_of_comments_strings_and_new_names() {
    for text in
        ["// a$0", "/* a$0 */", "\"a$0\"", "\"a $0", "`a$0", "let a$0 = 1;", "let $0", "1.$0 "]
    {
        assert_eq!(rhai(&format!("let ab = 1; {text}")).completions(), [""; 0], "{text}");
    }
    rhai("let ab = 1; `${a$0}`").offers("ab", "");
}

#[test]
fn completion_after_a_path_offers_the_modules_members() {
    let library =
        "import \"inner\" as inner; export const A = 1; let b = 2; export b as c; let d = 3;
        fn open() {} private fn hidden() {}";
    let at =
        |text| files(&[("main.rhai", text), ("lib.rhai", library), ("inner.rhai", "fn deep() {}")]);
    assert_eq!(at("import \"lib\" as m; m::$0").completions(), ["open", "A", "c", "inner"]);
    assert_eq!(at("import \"lib\" as m; fn f() { m::inner::d$0 }").completions(), ["deep"]);
    assert_eq!(at("const K = 1; let v = 2; fn f() { global::$0 }").completions(), ["K"]);
    let main = "const lib = include(\"lib.ct\")\nfn f() void { lib.$0 }";
    let fixture = files(&[("main.ct", main), ("lib.ct", "pub const a = 1\nconst b = 2")]);
    assert_eq!(fixture.completions(), ["a"]);
}

#[test]
fn completion_after_a_dot_fits_the_receivers_type() {
    for text in ["s.$0", "s.$0\nlet t = 1;", "print(s.to$0", "for i in 0..3 { s.$0 }", "s?.$0"] {
        rhai(&format!("let s = \"a\"; {text}")).offers("to_upper len type_of", "push abs print s");
    }
    rhai("let m = #{ list: [1], \"a b\": 1 }; m.$0").offers("list keys", "push");
    rhai("let m = #{ list: [1] }; m.list.$0").offers("push", "keys");
    rhai("(1 + 2.0).$0").offers("floor", "is_odd");
    let methods =
        "fn int.half() { this / 2 } fn string.shout() {} fn show() { this } fn plain() {}";
    rhai(&format!("{methods} let n = 1; n.$0")).offers("half show abs", "shout plain");
    with_shapes("fn f(p: *Point) void { p.$0 }").offers("x y shifted", "len f");
    with_shapes("fn f(s: []u8) void { s.$0 }").offers("len", "x");
    with_shapes("const c = Colour.$0").offers("red green", "x");
    with_shapes("const c: Colour = .$0").offers("red green", "x");
    with_shapes("const p = Point{ .x = 1, .$0 }").offers("y", "shifted red");
}

#[test]
fn signature_help_follows_the_argument() {
    let call = |text: &str| rhai(&format!("fn f(a) {{ 1 }} fn f(a, b) {{ 2.0 }}\n{text}")).call();
    assert_eq!(call("f($0)").unwrap(), "fn f(«a») -> int");
    assert_eq!(call("f([1, 2], $0").unwrap(), "fn f(a, «b») -> float");
    assert_eq!(call("f(#{ a: 1, b: $02 }, 2);").unwrap(), "fn f(«a», b) -> float");
    assert_eq!(call("f(1, f($0));").unwrap(), "fn f(«a») -> int");
    assert_eq!(
        call("let s = \"a\"; s.starts_with($0s").unwrap(),
        "fn starts_with(string, «string») -> bool"
    );
    assert_eq!(call("f(|x, y| x$0)").unwrap(), "fn f(«a») -> int");
    assert_eq!(call("f!(1, if ($0").unwrap(), "fn f(a, «b») -> float");
    assert_eq!(call("f(1)$0;"), None);
    assert_eq!(call("fn g(a, $0) {}"), None);

    let text = "fun f(i32 a, bool b) {}\nmain {\n f(1, $0\n}";
    assert_eq!(funchill(text).call().unwrap(), "fun f(i32 a, «bool b»)");
    let method = with_shapes("fn f(p: Point) void { p.shifted($0) }").call().unwrap();
    assert_eq!(method, "fn shifted(self: *const Point, «by: i32») Point");
}

#[test]
fn a_stray_bracket_in_a_closure_hides_no_call() {
    let fixture = rhai("fn f(a, b) {}\n{ f(|| { 1) }, $0 }");
    let help = fixture.snapshot.signature_help(&fixture.path, fixture.offset).unwrap();
    assert_eq!(help.map(|it| it.active_parameter), Some(1));
}
