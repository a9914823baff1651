//! `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// `None` for any other scheme.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let host = uri.authority().map(|it| it.as_str()).filter(|it| !matches!(*it, "" | "localhost"));
    let encoded = host.map_or(String::new(), |host| format!("//{host}")) + uri.path().as_str();
    let path = from_bytes(percent_decode_str(&encoded).collect())?;
    path.is_absolute().then(|| fcheck_project::absolute(Path::new(""), &path))
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into())
}

/// `/c:/a` is `c:/a`.
#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(bytes).ok()?;
    Some(if path.get(2..3) == Some(":") { path[1..].into() } else { path.into() })
}

pub(crate) fn from_path(path: &Path) -> Uri {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    bytes
        .iter_mut()
        .filter(|byte| std::path::is_separator(char::from(**byte)))
        .for_each(|byte| *byte = b'/');
    let start = match bytes[..] {
        [b'/', b'/', ..] if cfg!(windows) => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    let uri = format!("{start}{}", percent_encode(&bytes, ESCAPED));
    uri.parse().expect("all that a URI's path may not hold is escaped")
}

/// A file name for a document that is on no disk, such as `untitled:1`.
pub(crate) fn stand_in_name(uri: &Uri) -> String {
    percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn any_path_survives_the_round_trip() {
        let path = from_bytes(b"/a b/[x]#?%20/\xc3\xa9\xff\\.rhai".to_vec()).unwrap();
        assert_eq!(to_path(&from_path(&path)), Some(path));
        assert_eq!(to_path(&"file://localhost/a/../b".parse().unwrap()), Some("/b".into()));
        assert_eq!(to_path(&"untitled:1".parse().unwrap()), None);
    }
}
