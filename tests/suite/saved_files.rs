//! However a file is saved, its diagnostics are those of the clean file.

use serde_json::Value;

use crate::support::Folder;

/// Each has a tab and characters beyond ASCII before a fault, and a fault on its last line.
const SAMPLES: [(&str, &str); 3] = [
    ("rhai", "// café\nfn f(n) {\n\tprint(\"é€\" - 1); n\n}\nf();\n"),
    ("fc", "// café\nfun f(i32 n) {\n\t/* é€ */ bool _b = n\n}\nmain { f(); }\n"),
    ("ct", "// café\npub fn f(n: u8) bool {\n\t_ = \"é€\"; n\n}\npub const a = f()\n"),
];

/// All but the file's name.
fn diagnostics(name: &str, bytes: impl AsRef<[u8]>) -> Vec<Value> {
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    let mut records = folder.json(&[]).records("diagnostic");
    for record in &mut records {
        assert_eq!(record["file"].take(), name);
    }
    records
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|character| if character == '€' { 0x80 } else { character as u8 }).collect()
}

#[test]
fn another_encoding_only_adds_a_warning() {
    for (extension, text) in SAMPLES {
        let name = format!("a.{extension}");
        let clean = diagnostics(&name, text);
        assert_eq!(clean.len(), 2, "{name}");
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            windows_1252(text),
        ] {
            let found = diagnostics(&name, &bytes);
            assert!(found[0]["rule"] == "encoding" && found[0]["severity"] == "warning");
            assert_eq!(found[1..], clean, "{name}: {bytes:?}");
        }
    }
}

#[test]
fn lone_crs_are_a_fault_except_in_rhai() {
    assert_eq!(rhai::Engine::new().eval::<i64>("// one\rlet n = 1;\rn").ok(), Some(1));
    for (extension, text) in SAMPLES {
        let name = format!("a.{extension}");
        let mut found = diagnostics(&name, text.replace('\n', "\r"));
        if extension != "rhai" {
            let first = found.remove(0);
            assert!(first["rule"] == "encoding" && first["severity"] == "warning");
        }
        assert_eq!(found, diagnostics(&name, text), "{name}");
    }
}

#[test]
fn under_strict_a_script_that_the_engine_cannot_read_is_an_error() {
    let folder = Folder::with(&[
        ("a.rhai", "\u{feff}print(1);"),
        ("b.fc", "\u{feff}main { }"),
        ("c.d.rhai", "\u{feff}module static;"),
    ]);
    let found = folder.json(&["--strict"]).records("diagnostic");
    let severities: Vec<&Value> = found.iter().map(|record| &record["severity"]).collect();
    assert_eq!(severities, ["error", "warning", "warning"]);
    assert!(found.iter().all(|record| record["rule"] == "encoding"));
}

#[test]
fn line_ends_widths_and_names_make_no_difference() {
    for (extension, text) in SAMPLES {
        let name = format!("a.{extension}");
        let clean = diagnostics(&name, text);
        for saved in [
            text.replace('\n', "\r\n"),
            text.replacen('\n', "\r\n", 2),
            text.replace('\t', " "),
            text.replace("é€", "漢🙂"),
            text.trim_end().to_owned(),
        ] {
            assert_eq!(diagnostics(&name, &saved), clean, "{saved:?}");
        }
        for name in [name.to_uppercase(), format!("mes scripts/été 2.{extension}")] {
            assert_eq!(diagnostics(&name, text), clean, "{name}");
        }
    }
}

#[test]
fn an_import_finds_a_file_however_that_is_saved() {
    let folder = Folder::with(&[
        ("a.rhai", "import \"mes été\" as m; print(m::f() - 1);"),
        ("b.ct", "pub const b: bool = include(\"mes été.ct\").n"),
    ]);
    folder.write("mes été.rhai", utf16("\u{feff}fn f() { \"é\" }", u16::to_le_bytes));
    folder.write("mes été.ct", windows_1252("// é\r\npub const n = 1"));
    assert_eq!(
        folder.json(&["a.rhai", "b.ct"]).diagnostics(),
        ["a.rhai:1:30 error type-mismatch", "b.ct:1:21 error type-mismatch"]
    );
}

#[test]
fn a_no_break_space_is_named_wherever_it_stands_and_spoils_nothing() {
    let programs = [
        ("rhai", "fn f(n) {\n if n > 1 { 2 }\n else { 3 }\n}\nlet m = #{\n a: f(1)\n};"),
        ("fc", "fun f(i32 n): i32 {\n if (n > 1) { n = 2; }\n else { }\n return n\n}"),
        ("ct", "pub const S = struct {\n n: u8\n fn f(s: Self) u8 {\n _ = s\n s.n\n }\n}"),
    ];
    let folder = Folder::with(&[]);
    let mut files = 0;
    for (extension, text) in programs {
        for (at, _) in text.match_indices(' ') {
            let spoilt = format!("{}\u{a0}{}", &text[..at], &text[at + 1..]);
            folder.write(&format!("{at}.{extension}"), spoilt);
            files += 1;
        }
    }
    let found = folder.json(&[]).records("diagnostic");
    let is_named = |record: &&Value| record["message"].to_string().contains("no-break space");
    assert_eq!((found.iter().filter(is_named).count(), found.len()), (files, files), "{found:?}");
}

#[test]
fn a_curly_quote_is_named() {
    for (name, text) in [
        ("a.rhai", "print(“two words”);"),
        ("a.rhai", "print(\"two words”);"),
        ("a.fc", "main { i32 _a = ‘1’; }"),
        ("a.ct", "pub const a = “two words”"),
        ("a.ct", "pub const a = \"two words”"),
    ] {
        let found = diagnostics(name, text);
        assert!(found.len() == 1 && found[0].to_string().contains("curly quote"), "{found:?}");
    }
}

#[cfg(unix)]
#[test]
fn no_format_passes_on_a_control_character() {
    const CONTROLS: &str = "\x1b[2J\x07\x08\u{9b}\u{202e}";
    let folder = Folder::with(&[]);
    for (extension, code) in [
        ("rhai", "import \"§\" as m; §"),
        ("fc", "main { /* § */ § }"),
        ("ct", "const a = include(\"§\")\n§"),
    ] {
        // Without the comment there are so many that the file counts as binary.
        let text = format!("// {}\n{}", "-".repeat(200), code.replace('§', CONTROLS));
        folder.write(&format!("{CONTROLS}.{extension}"), text);
    }
    assert!(
        folder
            .json(&[])
            .diagnostics()
            .iter()
            .all(|found| found.starts_with(CONTROLS) && !found.contains("encoding"))
    );
    for format in ["human", "short", "json", "github", "sarif"] {
        let run = folder.run(&["--types", "--format", format]);
        let is_raw = |character| !"[2J".contains(character) && CONTROLS.contains(character);
        assert_eq!(run.status, Some(1));
        assert!(
            !run.stdout.contains(is_raw) && !run.stderr.contains(is_raw),
            "{format}: {:?}",
            run.stdout
        );
    }
}
