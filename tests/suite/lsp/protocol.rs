//! The life cycle, positions, and what a client may get wrong.

use serde_json::{Value, json};

use super::client::{Client, framed, range, with};

#[test]
fn an_orderly_shutdown_exits_with_zero() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.error_code("workspace/symbol", json!({ "query": "" })), -32002);
    assert_eq!(client.error_code("initialize", json!(7)), -32602);
    client.initialize(&[], json!({}));
    assert_eq!(client.error_code("initialize", json!({ "capabilities": {} })), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error_code("workspace/symbol", json!({ "query": "" })), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), Some(0));
}

#[test]
fn any_other_end_exits_with_one() {
    let mut client = Client::start(&[]);
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), Some(1));
    let mut client = Client::start(&[]);
    client.write("Content-Length: 90\r\n\r\n{");
    assert_eq!(client.finish(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_lives_on() {
    let mut client = Client::editing(&[("a.rhai", "let a = 1;")]);
    let cases: [(Vec<u8>, Value, i32); 9] = [
        (framed("{ nope").into(), Value::Null, -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe".into(), Value::Null, -32700),
        (b"Content-Length: 3\r\n\r\n{\"too\":\"short\"}".into(), Value::Null, -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}".into(), Value::Null, -32700),
        (b"No-Length: at all\r\n\r\n{}".into(), Value::Null, -32700),
        (framed("[".repeat(9_000)).into(), Value::Null, -32700),
        (framed("[]").into(), Value::Null, -32600),
        (framed(r#"{"id":null,"method":"shutdown"}"#).into(), Value::Null, -32600),
        (framed(r#"{"id":"x","method":7}"#).into(), json!("x"), -32600),
    ];
    for (bytes, id, code) in cases {
        client.write(bytes);
        let response = client.next_response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)));
        assert!(client.ask("hover", client.place("a.rhai", 0, 4)).is_object());
    }
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    client.await_message("ignored in `textDocument/didChange`");
    client.notify("$/unheardOf", Value::Null);
    assert_eq!(client.error_code("textDocument/unheardOf", json!({})), -32601);
    assert_eq!(client.error_code("textDocument/hover", json!({})), -32602);
}

#[test]
fn a_request_out_of_range_gets_an_error() {
    let mut client = Client::editing(&[("a.rhai", "let a = 1; a")]);
    for place in [
        client.place("a.rhai", 1, 0),
        client.place("a.rhai", u32::MAX, 0),
        client.place("b.rhai", 0, 0),
    ] {
        assert_eq!(client.error_code("textDocument/hover", place), -32602);
    }
    let reversed = with(client.document("a.rhai"), json!({ "range": range([0, 5, 0, 1]) }));
    assert_eq!(client.error_code("textDocument/inlayHint", reversed), -32602);
    // The protocol says that a column past a line's end is its end.
    let hover = client.ask("hover", client.place("a.rhai", 0, u32::MAX));
    assert_eq!(hover["range"], range([0, 11, 0, 12]));
}

#[test]
fn a_cancelled_request_gets_one_reply() {
    let mut client = Client::editing(&[("a.rhai", "let a = 1;")]);
    let hover = json!({ "id": "h", "method": "textDocument/hover", "params": client.place("a.rhai", 0, 4) });
    let cancel = framed(json!({ "method": "$/cancelRequest", "params": { "id": "h" } }));
    client.write(framed(hover) + cancel.as_str());
    let response = client.next_response();
    assert_eq!((&response["id"], &response["error"]["code"]), (&json!("h"), &json!(-32800)));
    client.write(cancel);
    assert!(client.ask("hover", client.place("a.rhai", 0, 4)).is_object());
}

#[test]
fn positions_count_utf16_unless_utf8_is_offered() {
    for (offered, chosen, column) in
        [(json!(["utf-32"]), "utf-16", 13), (json!(["utf-16", "utf-8"]), "utf-8", 16)]
    {
        let mut client = Client::spawn(&[]);
        let capabilities =
            client.initialize(&[""], json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(capabilities["positionEncoding"], chosen);
        client.open("a.rhai", "print(\"é😀\", a);");
        assert!(
            client.diagnostics("a.rhai").contains(&format!("0:{column} warning unknown-variable"))
        );
        client.edit("a.rhai", 2, &[([0, column - 2, 0, column + 1], "")]);
        assert_eq!(client.diagnostics("a.rhai"), [""; 0]);
    }
}

#[test]
fn edits_apply_in_order_with_any_line_break() {
    let mut client = Client::editing(&[("a.rhai", "let a = 1;\r\nlet b = 2;\rlet c = 3;\n")]);
    client.edit(
        "a.rhai",
        2,
        &[([1, 8, 1, 9], "true"), ([0, 0, 0, 0], "\n"), ([4, 0, 9, 0], "a - b;")],
    );
    assert_eq!(client.diagnostics("a.rhai"), ["4:0 error type-mismatch"]);
    assert_eq!(client.published("a.rhai")["version"], 2);
    let document = json!({ "uri": client.uri("a.rhai"), "version": 3 });
    let whole = json!({ "textDocument": document, "contentChanges": [{ "text": "1" }] });
    client.notify("textDocument/didChange", whole);
    assert_eq!(
        client.published("a.rhai"),
        json!({ "uri": client.uri("a.rhai"), "diagnostics": [], "version": 3 })
    );
}

#[test]
fn an_edit_survives_a_lone_surrogate_and_a_reversed_neighbour() {
    let mut client = Client::editing(&[("a.rhai", "print(\"\");")]);
    let document = json!({ "uri": client.uri("a.rhai"), "version": 2 });
    let changes = json!([{ "range": range([0, 7, 0, 7]), "text": "HALVES" }]);
    let params = json!({ "textDocument": document, "contentChanges": changes });
    let message = json!({ "method": "textDocument/didChange", "params": params }).to_string();
    client.write(framed(message.replace("HALVES", r"\ud83d\ud83d\ude00\\\\ud83d")));
    client.edit("a.rhai", 3, &[([0, 5, 0, 1], ""), ([0, 18, 0, 18], " + a")]);
    assert_eq!(client.diagnostics("a.rhai"), ["0:21 warning unknown-variable"]);
    client.await_message("ends before it starts");
}

#[test]
fn a_root_counts_with_no_folders_and_with_characters_left_unescaped() {
    let mut client = Client::spawn(&[("[é]/a+b.rhai", "let")]);
    let params =
        json!({ "capabilities": {}, "workspaceFolders": [], "rootUri": client.uri("[é]") });
    client.request("initialize", params);
    assert_eq!(client.diagnostics("%5B%C3%A9%5D/a%2Bb.rhai"), ["0:3 error syntax"]);
    client.open("[é]/a+b.rhai", "const");
    assert_eq!(client.diagnostics("%5B%C3%A9%5D/a+b.rhai"), ["0:5 error syntax"]);
    assert_eq!(client.diagnostics("%5B%C3%A9%5D/a%2Bb.rhai"), [""; 0]);
}
