//! Small pieces of text for people and their terminals.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Would a terminal obey it, or reorder a line for it? JSON escapes only the controls below these.
fn is_high_control(character: char) -> bool {
    matches!(character, '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Writes one line of JSON, in which every control character is an escape.
pub(super) fn write_json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    struct Escaping;
    impl Formatter for Escaping {
        fn write_string_fragment<W: Write + ?Sized>(
            &mut self,
            out: &mut W,
            text: &str,
        ) -> io::Result<()> {
            if text.bytes().all(|byte| byte < 0x7f) {
                return out.write_all(text.as_bytes());
            }
            let mut written = 0;
            for (at, control) in text.char_indices().filter(|found| is_high_control(found.1)) {
                write!(out, "{}\\u{:04x}", &text[written..at], u32::from(control))?;
                written = at + control.len_utf8();
            }
            out.write_all(&text.as_bytes()[written..])
        }
    }
    value.serialize(&mut Serializer::with_formatter(&mut *out, Escaping))?;
    out.write_all(b"\n")
}

/// Replaces what a terminal would obey, or what would reorder a line, by a visible sign.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let visible = |character: char| match character {
        '\t' => character,
        // Unicode has a picture of each of these.
        '\0'..='\x1f' => {
            char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        _ if is_high_control(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    if text.chars().all(|character| visible(character) == character) {
        return text.into();
    }
    text.chars().map(visible).collect()
}

/// `1 error`, `3,855 blocks`
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub(super) fn grouped(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}
