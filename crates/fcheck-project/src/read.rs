//! Reads a file as people save it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use fcheck_ide::{MAX_SOURCE_BYTES, Source};

use crate::encoding::decode;
use crate::kind::Kind;

/// `None` if there is no file at the path.
pub(crate) fn read(path: &Path, kind: Kind) -> Option<Source> {
    let language = kind.language();
    match try_read(path, kind) {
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

fn try_read(path: &Path, kind: Kind) -> io::Result<Option<Source>> {
    let language = kind.language();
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
    Ok(Some(source_of_bytes(&bytes, kind)))
}

pub(crate) fn source_of_bytes(bytes: &[u8], kind: Kind) -> Source {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Source::too_large(kind.language());
    }
    let Some(decoded) = decode(bytes) else {
        return Source::unreadable(kind.language(), "it is binary data, not text");
    };
    let source = source_of_text(decoded.text.as_ref().into(), kind);
    // Rhai's engine runs a script whose lines end in a lone CR.
    let line_ends = decoded.unusual_line_ends().filter(|_| kind != Kind::RHAI);
    decoded.unusual_encoding().or(line_ends).into_iter().fold(source, Source::decoded_from)
}

pub(crate) fn source_of_text(text: Arc<str>, kind: Kind) -> Source {
    match kind {
        // The engine starts definitions so, and some hosts save them under a script's name.
        Kind::RHAI if text.starts_with("module static;") => Source::definitions(text),
        Kind::Script(language) => Source::new(language, text),
        Kind::Definitions => Source::definitions(text),
    }
}

pub(crate) fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    fs::read(path)
}
