//! What clients send against the letter of the protocol, made readable.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;

const ILLEGAL_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Some clients leave brackets, spaces and accents in a URI as they are.
pub(crate) fn escape_uris(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(escape_uris),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(uri) if key == "uri" || key == "rootUri" => {
                        *uri = utf8_percent_encode(uri, ILLEGAL_IN_URI).to_string();
                    }
                    _ => escape_uris(field),
                }
            }
        }
        _ => {}
    }
}

/// Puts U+FFFD for stray bytes and lone surrogates. To drop the message would lose an edit, and
/// every later one would land in the wrong text.
pub(crate) fn mended(body: &[u8]) -> String {
    let mut json = String::from_utf8_lossy(body).into_owned();
    let mut at = 0;
    while let Some(found) = memchr::memchr(b'\\', json.as_bytes().get(at..).unwrap_or_default()) {
        at += found;
        at += match (escaped_unit(&json, at), escaped_unit(&json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                json.replace_range(at..at + 6, r"\ufffd");
                6
            }
            _ => 2,
        };
    }
    json
}

fn escaped_unit(json: &str, at: usize) -> Option<u16> {
    u16::from_str_radix(json.get(at..at + 6)?.strip_prefix(r"\u")?, 16).ok()
}
