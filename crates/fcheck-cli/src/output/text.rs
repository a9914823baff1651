//! Small pieces of text for people.

use std::borrow::Cow;

/// Replaces what a terminal would obey, or what would reorder a line, by a visible sign.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let visible = |character: char| match character {
        '\t' => character,
        // Unicode has a picture of each of these.
        '\0'..='\x1f' => {
            char::from_u32(0x2400 + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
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
