use std::path::Path;

/// A language that fcheck checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Rhai 1.27.
    Rhai,
    /// FunChill 2.0.
    FunChill,
    /// Catalyst V1.
    Catalyst,
}

/// Each language with its name and its file extension.
const LANGUAGES: &[(Language, &str, &str)] = &[
    (Language::Rhai, "rhai", "rhai"),
    (Language::FunChill, "funchill", "fc"),
    (Language::Catalyst, "catalyst", "ct"),
];

impl Language {
    /// The language with this lower-case name, such as `rhai`.
    pub fn from_name(name: &str) -> Option<Language> {
        LANGUAGES.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    /// The names that [`Language::from_name`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        LANGUAGES.iter().map(|row| row.1)
    }

    /// The language of a file, by its extension in any letter case.
    pub fn from_path(path: &Path) -> Option<Language> {
        let extension = path.extension()?;
        LANGUAGES.iter().find(|row| extension.eq_ignore_ascii_case(row.2)).map(|row| row.0)
    }

    pub(crate) fn grammar(self) -> fcheck_syntax::Language {
        match self {
            Language::Rhai => fcheck_syntax::Language::Rhai,
            Language::FunChill => fcheck_syntax::Language::FunChill,
            Language::Catalyst => fcheck_syntax::Language::Catalyst,
        }
    }
}
