use std::path::PathBuf;
use std::sync::Arc;

use fcheck_sema::{Edit, Notice};
use rustc_hash::FxHashMap;

use crate::Language;

/// The contents of one file.
#[derive(Clone, Debug)]
pub struct Source {
    /// `None` for definitions.
    language: Option<Language>,
    text: Arc<str>,
    notice: Option<Notice>,
}

impl Source {
    /// A file with this text.
    pub fn new(language: Language, text: impl Into<Arc<str>>) -> Source {
        Source { language: Some(language), text: text.into(), notice: None }
    }

    /// A file that describes the Rhai host to all scripts of the workspace: a `.d.rhai` file, or
    /// the JSON of the engine's `gen_fn_metadata_to_json`. Its own faults are its diagnostics.
    ///
    /// ```
    /// use fcheck_ide::{Change, Language, Options, Source, Workspace};
    ///
    /// let mut change = Change::new();
    /// change.set("host.d.rhai", Source::definitions("fn roll(sides: int) -> int;"));
    /// change.set("main.rhai", Source::new(Language::Rhai, "let n = roll(6);"));
    /// let mut workspace = Workspace::new(Options::default());
    /// workspace.apply(change);
    /// assert_eq!(workspace.snapshot().types("main.rhai")?[0].ty, "int");
    /// # Ok::<(), fcheck_ide::Cancelled>(())
    /// ```
    pub fn definitions(text: impl Into<Arc<str>>) -> Source {
        Source { language: None, text: text.into(), notice: None }
    }

    /// A file that exists but has no text to check. It gets an `encoding` error that gives the
    /// reason, and its importers take it on trust.
    pub fn unreadable(language: Language, reason: impl Into<String>) -> Source {
        Source { notice: Some(Notice::Unreadable(reason.into())), ..Source::new(language, "") }
    }

    /// A file that was not read because it is larger than [`crate::MAX_SOURCE_BYTES`].
    pub fn too_large(language: Language) -> Source {
        Source { notice: Some(Notice::TooLarge), ..Source::new(language, "") }
    }

    /// Says that the file was not plain UTF-8 but in this encoding, which earns it an `encoding`
    /// report.
    #[must_use]
    pub fn decoded_from(self, encoding: impl Into<String>) -> Source {
        Source { notice: Some(Notice::Decoded(encoding.into())), ..self }
    }
}

/// Files to add, replace or remove in one step. The last word on a path counts.
///
/// Paths are only names: they are compared as they are, and imports are resolved against them.
/// So give them all in one form, without `.` or `..` inside.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub(crate) edits: FxHashMap<PathBuf, Edit>,
}

impl Change {
    /// A change that does nothing.
    pub fn new() -> Change {
        Change::default()
    }

    /// Adds or replaces a file.
    pub fn set(&mut self, path: impl Into<PathBuf>, source: Source) -> &mut Change {
        let Source { language, text, notice } = source;
        let edit = match language {
            Some(language) => Edit::Set { language: language.grammar(), text, notice },
            None => Edit::Define { text, notice },
        };
        self.edits.insert(path.into(), edit);
        self
    }

    /// Removes a file, if there is one.
    pub fn remove(&mut self, path: impl Into<PathBuf>) -> &mut Change {
        self.edits.insert(path.into(), Edit::Remove);
        self
    }

    /// Does it do nothing?
    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }
}
