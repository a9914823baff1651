//! Renaming.

use fcheck_ide::RenameError::{self, *};
use fcheck_ide::{FileEdit, Options, Snapshot};

use super::{Fixture, catalyst, files, funchill, rhai, workspace_of};

pub(super) fn edited(snapshot: &Snapshot, file: &FileEdit) -> String {
    let mut text = snapshot.text(&file.path).unwrap().unwrap().to_string();
    for edit in file.edits.iter().rev() {
        text.replace_range(edit.span.start.offset..edit.span.end.offset, &edit.text);
    }
    text
}

impl Fixture {
    /// The new texts of the edited files, with ` | ` between them.
    pub(super) fn rename(&self, new: &str) -> Result<String, RenameError> {
        let edits = self.snapshot.rename(&self.path, self.offset, new).unwrap()?;
        Ok(edits.iter().map(|file| edited(&self.snapshot, file)).collect::<Vec<_>>().join(" | "))
    }
}

#[test]
fn all_uses_and_no_others_are_renamed() {
    for (before, after) in [
        ("let $0a = 1; { let a = a; a } a.a", "let z = 1; { let a = z; a } z.a"),
        ("fn f($0a) { `a${a}` } let a = 1;", "fn f(z) { `a${z}` } let a = 1;"),
        ("fn $0f(a) {} fn f() {} f(1); 1.f(2); f();", "fn z(a) {} fn f() {} z(1); 1.z(2); f();"),
        ("fn $0f(a) {} fn f() {} Fn(\"f\"); f();", "fn z(a) {} fn z() {} Fn(\"z\"); z();"),
        ("fn $0f() {} #{ f: || 1 }.f(); f();", "fn z() {} #{ f: || 1 }.f(); z();"),
        ("const $0A = 1; fn f() { global::A }", "const z = 1; fn f() { global::z }"),
        ("let $0a = 1; fn on_tick() { a += 1; }", "let z = 1; fn on_tick() { z += 1; }"),
        ("{ let z = 1; let $0a = z; a }", "{ let z = 1; let z = z; z }"),
        ("let $0a = 1; print(a + ; let = a", "let z = 1; print(z + ; let = z"),
    ] {
        assert_eq!(rhai(before).rename("z").as_deref(), Ok(after));
    }
    let renamed = funchill("fun f(i32 n): i32 { return $0f(n); }").rename("z");
    assert_eq!(renamed.unwrap(), "fun z(i32 n): i32 { return z(n); }");
    let renamed =
        catalyst("const P = struct { $0n: u8 }\nfn f(n: u8) u8 { P{ .n = n }.n }").rename("z");
    assert_eq!(renamed.unwrap(), "const P = struct { z: u8 }\nfn f(n: u8) u8 { P{ .z = n }.z }");
}

#[test]
fn a_typed_method_is_renamed_with_its_calls() {
    let renamed = rhai("fn int.$0f() {} fn string.f() {} 1.f(); \"a\".f();").rename("z");
    assert_eq!(renamed.unwrap(), "fn int.z() {} fn string.f() {} 1.z(); \"a\".f();");

    let text = "fn i32.twice() { this * 2 } let n = 4; n.twice();";
    let mut workspace = workspace_of([("main.rhai", text)]);
    let mut options = Options::default();
    options.add_feature("only_i32").unwrap();
    workspace.set_options(options);
    let offset = text.rfind("twice").unwrap();
    let fixture = Fixture { snapshot: workspace.snapshot(), path: "main.rhai".into(), offset };
    assert_eq!(fixture.definition(), ["main.rhai:1:8"]);
    assert_eq!(fixture.rename("z").unwrap(), text.replace("twice", "z"));
}

#[test]
fn a_rename_minds_what_a_module_sees_of_its_importers() {
    let rename = |importer: &str, module| {
        let importer = format!("{importer} import \"lib\";");
        files(&[("a.rhai", &importer), ("lib.rhai", module)]).rename("z")
    };
    assert_eq!(rename("fn $0abs(a) {}", "abs(1);").unwrap(), "fn z(a) {} import \"lib\"; | z(1);");
    assert_eq!(rename("fn z() {}", "fn $0f() {} f();").unwrap(), "fn z() {} z();");
    assert_eq!(rename("let $0a = 1;", "fn z() {} z.call();"), Err(Captures));
    assert_eq!(rename("let z = 1;", "fn $0f() {} f.call();"), Err(Captured));
    assert_eq!(rename("fn z() {}", "fn $0f() {} Fn(\"f\");"), Err(Captured));

    let fixture = files(&[
        ("a.rhai", "let $0n = 1; import \"lib\";"),
        ("b.rhai", "let n = 2; import \"lib\";"),
        ("lib.rhai", "print(n);"),
    ]);
    assert_eq!(
        fixture.rename("z").unwrap(),
        "let z = 1; import \"lib\"; | let z = 2; import \"lib\"; | print(z);"
    );
}

#[test]
fn a_rename_crosses_files() {
    let fixture =
        files(&[("a.rhai", "import \"b\" as b; b::$0n;"), ("b.rhai", "let n = 1; export n;")]);
    assert_eq!(fixture.rename("z").unwrap(), "import \"b\" as b; b::z; | let z = 1; export z;");
    let fixture = files(&[
        ("a.ct", "import include(\"b.ct\")\npub const m = n\nconst taken = 1"),
        ("b.ct", "pub const $0n = 1"),
    ]);
    assert!(fixture.rename("z").unwrap().ends_with("m = z\nconst taken = 1 | pub const z = 1"));
    assert_eq!(fixture.rename("taken"), Err(Captured));
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    for (text, error) in [
        ("let $0a = 1; { let z = 2; a }", Captured),
        ("let $0a = 1; [1].map(|z| a + z);", Captured),
        ("fn f($0a) { for z in 0..2 { a } }", Captured),
        ("let z = 1; { let $0a = 2; z }", Captures),
        ("{ let $0a = 1; print(z); }", Captures),
        ("fn $0f(a) {} z(1);", Captures),
        ("fn z() {} { let $0a = 1; z.call(); }", Captures),
        ("fn f($0a, z) {}", Duplicate),
        ("fn $0f(a) {} fn z(b) {}", Duplicate),
        ("export let $0a = 1; let b = 2; export b as z;", Duplicate),
        ("import \"a\" as $0a; { import \"b\" as z; }", Duplicate),
        ("let $0a = 1; eval(\"a + 1\");", Uncertain),
        ("fn f() { a } { let $0a = 1; f!(); }", Uncertain),
        ("fn $0f() {} let m = #{ f: || 1 }; fn g(it) { it.f() }", Uncertain),
        ("fn $0f(a) {} [1].map(\"f\");", Uncertain),
        ("$0print(1);", NotDeclared),
        ("$0host_value;", NotDeclared),
        ("$01;", NotDeclared),
    ] {
        assert_eq!(rhai(text).rename("z"), Err(error), "{text}");
    }
    assert_eq!(rhai("fn $0f(a) {} len([]);").rename("len"), Err(Captures));
    assert_eq!(funchill("main { i32 $0a; i32 z; }").rename("z"), Err(Duplicate));
    assert_eq!(funchill("fun z() {}\nmain { i32 $0a; z(); }").rename("z"), Err(Captures));
    assert_eq!(catalyst("const P = struct { $0n: u8, z: u8 }").rename("z"), Err(Duplicate));
    assert_eq!(catalyst("fn $0main() void {}").rename("z"), Err(Uncertain));
    let generic = "const P = struct { $0n: u8 }\nfn f(comptime T: Type, t: T) u8 { t.n }";
    assert_eq!(catalyst(generic).rename("z"), Err(Uncertain));
}

#[test]
fn a_keyword_is_no_new_name() {
    for new in ["while", "this", "print", "_", "", "1a", "a b", "a.b", "é"] {
        assert_eq!(rhai("let $0a = 1;").rename(new), Err(InvalidName), "{new}");
    }
    assert_eq!(funchill("main { i32 $0a; }").rename("unless"), Err(InvalidName));
    assert_eq!(catalyst("const $0a = 1").rename("u8"), Err(InvalidName));
    assert!(rhai("let $0a = 1;").rename("unless").is_ok());
}
