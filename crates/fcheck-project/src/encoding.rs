//! Text as people save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) struct Decoded<'b> {
    pub(crate) text: Cow<'b, str>,
    encoding: &'static Encoding,
    /// The byte-order mark, if there is one.
    mark: &'b [u8],
    /// Its lines ended in a lone CR, which `text` has as LF.
    has_cr_line_ends: bool,
}

/// Takes bytes as UTF-8, as UTF-16 with or without its mark, or else as Windows-1252. `None` if
/// they are no text.
pub(crate) fn decode(bytes: &[u8]) -> Option<Decoded<'_>> {
    let (encoding, mark) = match (Encoding::for_bom(bytes), unmarked_utf16(bytes)) {
        (Some(marked), _) => marked,
        (None, Some(encoding)) => (encoding, 0),
        (None, None)
            if let Some(text) =
                UTF_8.decode_without_bom_handling_and_without_replacement(bytes) =>
        {
            return Decoded::new(text, UTF_8, &[]);
        }
        (None, None) => (WINDOWS_1252, 0),
    };
    let (mark, body) = bytes.split_at(mark);
    let (text, _) = encoding.decode_without_bom_handling(body);
    Decoded::new(text, encoding, mark)
}

impl<'b> Decoded<'b> {
    fn new(mut text: Cow<'b, str>, encoding: &'static Encoding, mark: &'b [u8]) -> Option<Self> {
        // Positions count lines by LF, and only Rhai ends a comment at a CR.
        let has_cr_line_ends = !text.contains('\n') && text.trim_ascii_end().contains('\r');
        if has_cr_line_ends {
            text = text.replace('\r', "\n").into();
        }
        (!is_binary(&text)).then_some(Decoded { text, encoding, mark, has_cr_line_ends })
    }

    pub(crate) fn unusual_line_ends(&self) -> Option<&'static str> {
        self.has_cr_line_ends.then_some("text whose lines end in a lone CR")
    }

    /// The encoding's name, unless it is plain UTF-8.
    pub(crate) fn unusual_encoding(&self) -> Option<&'static str> {
        match self.encoding {
            encoding if encoding == UTF_8 => {
                (!self.mark.is_empty()).then_some("UTF-8 with a byte-order mark")
            }
            encoding if encoding == WINDOWS_1252 => {
                Some("Windows-1252 or another legacy code page")
            }
            _ => Some("UTF-16"),
        }
    }

    /// Another text, saved as this one was.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark.to_vec();
        let text = &text.replace('\n', if self.has_cr_line_ends { "\r" } else { "\n" });
        match self.encoding {
            encoding if encoding == UTF_16LE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes))
            }
            encoding if encoding == UTF_16BE => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            encoding => bytes.extend_from_slice(&encoding.encode(text).0),
        }
        bytes
    }
}

/// Source code is mostly ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, rest) = bytes[..bytes.len().min(256)].as_chunks::<2>();
    let mostly_zero = |half: usize| {
        units.iter().filter(|unit| unit[half] == 0 && unit[1 - half] != 0).count() * 2 > units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(half, _)| rest.is_empty() && mostly_zero(half))
        .map(|found| found.1)
}

/// The engine takes a stray control character in a string, so a few are no proof.
fn is_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(1024)];
    let controls = start
        .iter()
        .filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace() && byte != 0x1b)
        .count();
    controls > 2 && controls * 20 > start.len()
}
