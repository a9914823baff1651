//! Expands `paste!`, with which many hosts build names.

use super::tokens::{TokenKind, Tokens};

/// Joins the names between `[<` and `>]`, as the `paste` crate does: `[<get_ hull>]` is `get_hull`.
pub(crate) fn expand(arguments: &str) -> String {
    let tokens = Tokens::new(arguments);
    let mut text = String::new();
    let mut copied = 0;
    let mut at = 0;
    while at < tokens.len() {
        if tokens.text(at) != "[" || tokens.text(at + 1) != "<" {
            at += 1;
            continue;
        }
        let mut parts: Vec<String> = Vec::new();
        for part in tokens.inside(at) {
            match (tokens.kind(part), parts.last_mut()) {
                (TokenKind::Word, Some(last)) if tokens.before(part, 1) == ":" => {
                    *last = in_case(tokens.text(part), last);
                }
                (TokenKind::Word | TokenKind::Literal, _) => {
                    parts.push(tokens.name(part).to_owned())
                }
                (TokenKind::String, _) => parts.push(tokens.string(part).to_owned()),
                _ => {}
            }
        }
        text += &arguments[copied..tokens.start(at).into()];
        text += &parts.concat();
        at = tokens.next(at);
        copied = tokens.end(at - 1).into();
    }
    text + &arguments[copied..]
}

fn in_case(case: &str, name: &str) -> String {
    match case {
        "lower" => name.to_lowercase(),
        "upper" => name.to_uppercase(),
        "snake" => heck::AsSnakeCase(name).to_string(),
        _ => heck::AsUpperCamelCase(name).to_string(),
    }
}
