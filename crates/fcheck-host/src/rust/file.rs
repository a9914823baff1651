//! The reader's input: crates, and their files once scanned.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use la_arena::ArenaMap;
use smol_str::SmolStr;
use text_size::TextRange;

use super::syntax::outline::{LocalItemId, Outline};
use super::syntax::parse;
use super::syntax::tree::{Body, Header, LazyBody, Snippet};

/// A larger file is not read.
pub const MAX_RUST_BYTES: usize = 16 << 20;

#[derive(Clone, Default)]
pub struct RustCrate {
    /// As other crates write it in a path.
    pub name: String,
    /// The folder of its `Cargo.toml`.
    pub root: PathBuf,
    pub files: Vec<(PathBuf, Arc<RustFile>)>,
}

/// One file, scanned. It keeps whatever has been parsed of it, so reading a host again after an
/// edit parses only the file that changed.
pub struct RustFile {
    pub(crate) text: Arc<str>,
    pub(crate) outline: Outline,
    /// The word `rhai` is in it. Without it, a `scope.push(a, b)` is likely another crate's.
    pub(crate) names_rhai: bool,
    pub(crate) is_unreadable: bool,
    parsed: ArenaMap<LocalItemId, Parsed>,
}

#[derive(Default)]
struct Parsed {
    header: OnceLock<Option<Arc<Header>>>,
    body: OnceLock<Box<LazyBody>>,
}

impl RustFile {
    /// Finds the items of a file without parsing them. Files can be scanned on several threads.
    pub fn scan(text: Arc<str>) -> RustFile {
        if text.len() > MAX_RUST_BYTES {
            return RustFile::unreadable();
        }
        let outline = Outline::new(&without_byte_order_mark(&text));
        let parsed = outline.items.iter().map(|(id, _)| (id, Parsed::default())).collect();
        let names_rhai = memchr::memmem::find(text.as_bytes(), b"rhai").is_some();
        RustFile { text, outline, names_rhai, is_unreadable: false, parsed }
    }

    /// Stands for a file that could not be read, and so may register anything.
    pub fn unreadable() -> RustFile {
        RustFile { is_unreadable: true, ..RustFile::scan("".into()) }
    }

    /// `None` if it is unreadable.
    pub fn text(&self) -> Option<&Arc<str>> {
        (!self.is_unreadable).then_some(&self.text)
    }

    pub(crate) fn header(&self, id: LocalItemId) -> Option<&Arc<Header>> {
        let parse = || parse::header(&self.text, &self.outline.items[id]).map(Arc::new);
        self.parsed[id].header.get_or_init(parse).as_ref()
    }

    pub(crate) fn body(&self, id: LocalItemId) -> Option<&Arc<Body>> {
        let snippet = self.snippet(self.outline.items[id].body?);
        self.parsed[id].body.get_or_init(|| Box::new(LazyBody::new(snippet))).statements()
    }

    /// What stands between the quotes of a literal.
    pub(crate) fn string_at(&self, literal: TextRange) -> SmolStr {
        self.text[literal].split('"').nth(1).unwrap_or_default().into()
    }

    pub(crate) fn snippet(&self, range: TextRange) -> Snippet {
        Snippet { source: self.text.clone(), range }
    }
}

/// The scan would take the mark for a letter. Spaces keep the offsets.
fn without_byte_order_mark(text: &str) -> std::borrow::Cow<'_, str> {
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!("   {rest}").into(),
        None => text.into(),
    }
}
