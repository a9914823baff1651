//! Reads a file as people save it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fcheck_ide::{Language, MAX_SOURCE_BYTES, Source};

/// `None` if there is no file at the path.
pub(crate) fn read(path: &Path, language: Language) -> Option<Source> {
    match try_read(path, language) {
        Ok(source) => source,
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            path.is_symlink()
                .then(|| Source::unreadable(language, "it is a link to a file that does not exist"))
        }
        // A loop of links on the way to it means that there is no such file either.
        Err(error)
            if error.kind() != ErrorKind::PermissionDenied && path.symlink_metadata().is_err() =>
        {
            None
        }
        Err(error) => Some(Source::unreadable(language, error.to_string())),
    }
}

fn try_read(path: &Path, language: Language) -> io::Result<Option<Source>> {
    // Opening a pipe would wait for a writer.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Ok(
            (!metadata.is_dir()).then(|| Source::unreadable(language, "it is not a regular file"))
        );
    }
    if metadata.len() > MAX_SOURCE_BYTES as u64 {
        return Ok(Some(Source::too_large(language)));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Some(decode(&bytes, language)))
}

/// Takes bytes as UTF-8, as UTF-16 with or without its mark, or else as Windows-1252.
pub fn decode(bytes: &[u8], language: Language) -> Source {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Source::too_large(language);
    }
    let (encoding, body, name) =
        match (Encoding::for_bom(bytes), unmarked_utf16(bytes), str::from_utf8(bytes)) {
            (Some((encoding, mark)), ..) if encoding == UTF_8 => {
                (encoding, &bytes[mark..], "UTF-8 with a byte-order mark")
            }
            (Some((encoding, mark)), ..) => (encoding, &bytes[mark..], "UTF-16"),
            (None, Some(encoding), _) => (encoding, bytes, "UTF-16"),
            (None, None, Ok(text)) if !is_binary(text) => return Source::new(language, text),
            (None, None, _) => (WINDOWS_1252, bytes, "Windows-1252 or another legacy code page"),
        };
    let (text, _) = encoding.decode_without_bom_handling(body);
    if is_binary(&text) {
        return Source::unreadable(language, "it is binary data, not text");
    }
    Source::new(language, text).decoded_from(name)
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
