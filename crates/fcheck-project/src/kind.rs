//! What a file is, by its name.

use std::path::Path;

use fcheck_ide::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Script(Language),
    /// It describes a Rhai host.
    Definitions,
}

impl Kind {
    pub(crate) const RHAI: Kind = Kind::Script(Language::Rhai);

    /// By the extensions that fcheck knows without a configuration.
    pub(crate) fn of(path: &Path) -> Option<Kind> {
        let inner_extension = || path.file_stem().map(Path::new).and_then(Path::extension);
        Some(match Language::from_path(path)? {
            Language::Rhai
                if inner_extension().is_some_and(|inner| inner.eq_ignore_ascii_case("d")) =>
            {
                Kind::Definitions
            }
            language => Kind::Script(language),
        })
    }

    pub(crate) fn language(self) -> Language {
        match self {
            Kind::Script(language) => language,
            Kind::Definitions => Language::Rhai,
        }
    }
}

/// Emacs and macOS put a lock or metadata beside a file, under its name with a prefix.
pub(crate) fn is_sidecar(path: &Path) -> bool {
    path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', b'#' | b'_', ..]))
}
