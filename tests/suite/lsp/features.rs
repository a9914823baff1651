//! Each request. What the answers should be is tested in `editor`; here it is how they are sent.

use serde_json::{Value, json};

use super::client::{Client, each, range, with};

const MAIN: &str = "import \"lib\" as lib;
let total = lib::area(2, 3);
total += roll(6);
";
const LIBRARY: &str = "/// Width times height.
fn area(w, h) {
    1
}
";
const HOST: &str = "module static;\n/// Throws a die.\nfn roll(sides: int) -> int;\n";

fn project() -> Client {
    Client::editing(&[("main.rhai", MAIN), ("lib.rhai", LIBRARY), ("host.d.rhai", HOST)])
}

fn capable(name: &str, text: &str, capabilities: Value) -> Client {
    let mut client = Client::spawn(&[]);
    client.initialize(&[""], json!({ "textDocument": capabilities }));
    client.open(name, text);
    client
}

#[test]
fn hover_shows_signature_and_doc_comment() {
    let mut client = project();
    let hover = client.ask("hover", client.place("main.rhai", 1, 18));
    let value = "fn area(w, h) -> int\n\nWidth times height.";
    assert_eq!(
        hover,
        json!({ "contents": { "kind": "plaintext", "value": value }, "range": range([1, 17, 1, 21]) })
    );
    let hover = client.ask("hover", client.place("main.rhai", 2, 10));
    assert_eq!(hover["contents"]["value"], "fn roll(sides: int) -> int\n\nThrows a die.");
    assert_eq!(client.ask("hover", client.place("main.rhai", 3, 0)), Value::Null);
}

#[test]
fn a_doc_comment_stays_text_in_markdown() {
    let text = "/// ```\n/// ![a](b) <c>\nfn f() {}";
    let mut client = capable("a.rhai", text, json!({ "hover": { "contentFormat": ["markdown"] } }));
    let value = "```rhai\nfn f() -> ()\n```\n\n````text\n```\n![a](b) <c>\n````";
    let hover = client.ask("hover", client.place("a.rhai", 2, 3));
    assert_eq!(hover["contents"], json!({ "kind": "markdown", "value": value }));
}

#[test]
fn definitions_lead_to_modules_and_definition_files() {
    let mut client = project();
    for (character, line, file, at) in
        [(18, 1, "lib.rhai", [1, 3, 1, 7]), (9, 2, "host.d.rhai", [2, 3, 2, 7])]
    {
        let found = client.ask("definition", client.place("main.rhai", line, character));
        assert_eq!(found, json!([{ "uri": client.uri(file), "range": range(at) }]));
    }
}

#[test]
fn references_and_highlights() {
    let mut client = project();
    for (includes, files) in [(true, &["lib.rhai", "main.rhai"][..]), (false, &["main.rhai"])] {
        let context = json!({ "context": { "includeDeclaration": includes } });
        let found = client.ask("references", with(client.place("lib.rhai", 1, 3), context));
        assert_eq!(each(&found, "uri"), Vec::from_iter(files.iter().map(|it| client.uri(it))));
    }
    let found = client.ask("documentHighlight", client.place("main.rhai", 0, 16));
    let expected = json!([{ "range": range([0, 16, 0, 19]), "kind": 3 }, { "range": range([1, 12, 1, 15]), "kind": 2 }]);
    assert_eq!(found, expected);
}

#[test]
fn rename_edits_every_file_or_says_why_not() {
    let mut client = project();
    let place = client.place("main.rhai", 1, 18);
    assert_eq!(client.ask("prepareRename", place.clone()), range([1, 17, 1, 21]));
    let edit = client.ask("rename", with(place.clone(), json!({ "newName": "size" })));
    let expected = json!({
        client.uri("lib.rhai"): [{ "range": range([1, 3, 1, 7]), "newText": "size" }],
        client.uri("main.rhai"): [{ "range": range([1, 17, 1, 21]), "newText": "size" }],
    });
    assert_eq!(edit["changes"], expected);
    let refused = client.respond_to("textDocument/rename", with(place, json!({ "newName": "fn" })));
    assert!(refused["error"]["message"].as_str().unwrap().contains("keyword"));
    let of_host = client.place("main.rhai", 2, 10);
    assert_eq!(client.error_code("textDocument/prepareRename", of_host), -32803);
}

#[test]
fn completion_follows_what_is_being_typed() {
    let mut client = project();
    client.edit("main.rhai", 2, &[([3, 0, 3, 0], "lib:")]);
    let colon = json!({ "context": { "triggerKind": 2, "triggerCharacter": ":" } });
    let found = client.ask("completion", with(client.place("main.rhai", 3, 4), colon.clone()));
    assert_eq!(found, json!([]));
    client.edit("main.rhai", 3, &[([3, 4, 3, 4], ":")]);
    let found = client.ask("completion", with(client.place("main.rhai", 3, 5), colon));
    let (detail, doc) = ("fn area(w, h) -> int", "Width times height.");
    let area = json!({ "label": "area", "kind": 3, "detail": detail, "documentation": doc, "sortText": "1" });
    assert_eq!(found, json!([area]));
    client.edit("main.rhai", 4, &[([3, 0, 3, 5], "total.")]);
    let labels = each(&client.ask("completion", client.place("main.rhai", 3, 6)), "label");
    assert!(labels.contains(&json!("roll")) && labels.contains(&json!("abs")));
    assert!(!labels.contains(&json!("push")));
}

#[test]
fn signature_help_marks_the_parameter() {
    let mut client = project();
    let help = client.ask("signatureHelp", client.place("main.rhai", 1, 25));
    assert_eq!(help["activeParameter"], 1);
    assert_eq!(each(&help["signatures"][0]["parameters"], "label"), ["w", "h"]);

    let offsets = json!({ "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } });
    let text = "fun f(i32 a) {}\nmain { f( }";
    let mut client = capable("a.fc", text, json!({ "signatureHelp": offsets }));
    let help = client.ask("signatureHelp", client.place("a.fc", 1, 9));
    assert_eq!(
        help["signatures"],
        json!([{ "label": "fun f(i32 a)", "parameters": [{ "label": [6, 11] }] }])
    );
}

#[test]
fn a_fix_is_a_code_action() {
    let mut client = Client::editing(&[("a.rhai", "let a = 1;\nlet mut b = a;\n")]);
    let params = |line, only: Value| {
        let context = json!({ "diagnostics": [], "only": only });
        with(
            client.document("a.rhai"),
            json!({ "range": range([line, 0, line, 0]), "context": context }),
        )
    };
    let [wanted, elsewhere, other_kind] =
        [params(1, Value::Null), params(0, Value::Null), params(1, json!(["refactor"]))];
    let actions = client.ask("codeAction", wanted);
    assert_eq!(
        (each(&actions, "kind"), each(&actions, "isPreferred")),
        (vec![json!("quickfix")], vec![json!(true)])
    );
    let edits = &actions[0]["edit"]["changes"][client.uri("a.rhai")];
    assert_eq!(*edits, json!([{ "range": range([1, 4, 1, 8]), "newText": "" }]));
    assert_eq!(client.ask("codeAction", elsewhere), json!([]));
    assert_eq!(client.ask("codeAction", other_kind), json!([]));
}

#[test]
fn symbols_nest_where_the_client_can_show_that() {
    let text = "const P = struct { x: u8, y: u8 }\nfn f() void {}";
    let nests = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut client = capable("a.ct", text, nests);
    let symbols = client.ask("documentSymbol", client.document("a.ct"));
    assert_eq!(each(&symbols, "name"), ["P", "f"]);
    assert_eq!(each(&symbols[0]["children"], "name"), ["x", "y"]);

    let mut client = project();
    let symbols = client.ask("documentSymbol", client.document("main.rhai"));
    assert_eq!(symbols[1]["location"]["range"], range([1, 4, 1, 9]));
    let found = client.request("workspace/symbol", json!({ "query": "r" }));
    assert_eq!(each(&found, "name"), ["roll", "area"]);
}

#[test]
fn hints_folds_and_selections() {
    let mut client = project();
    let all = json!({ "range": range([0, 0, 99, 0]) });
    let hints = client.ask("inlayHint", with(client.document("main.rhai"), all));
    assert_eq!(
        hints,
        json!([{ "position": { "line": 1, "character": 9 }, "label": ": int", "kind": 1 }])
    );
    let folds = client.ask("foldingRange", client.document("lib.rhai"));
    assert_eq!(folds, json!([{ "startLine": 1, "endLine": 2 }]));
    let positions = json!({ "positions": [{ "line": 2, "character": 14 }] });
    let found = client.ask("selectionRange", with(client.document("main.rhai"), positions));
    assert_eq!(found[0]["range"], range([2, 14, 2, 15]));
    assert_eq!(found[0]["parent"]["range"], range([2, 9, 2, 16]));
}

#[test]
fn semantic_tokens_are_split_at_line_ends() {
    let mut client = Client::spawn(&[]);
    let capabilities = client.initialize(&[""], json!({}));
    let legend = capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].as_array().unwrap();
    let [comment, keyword, variable] = ["comment", "keyword", "variable"]
        .map(|name| legend.iter().position(|it| it == name).unwrap());
    client.open("a.rhai", "/* 😀\r\n\r\n*/ const A;");
    let all = json!([
        0, 0, 5, comment, 0, 2, 0, 2, comment, 0, 0, 3, 5, keyword, 0, 0, 6, 1, variable, 3
    ]);
    assert_eq!(client.ask("semanticTokens/full", client.document("a.rhai"))["data"], all);
    let part = with(client.document("a.rhai"), json!({ "range": range([2, 9, 2, 11]) }));
    assert_eq!(client.ask("semanticTokens/range", part)["data"], json!([2, 9, 1, variable, 3]));
}
