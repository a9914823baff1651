//! `fcheck.toml`: where it is, and what it says.

mod cache;
mod layer;
mod schema;

use std::path::{Path, PathBuf};

use fcheck_ide::{Language, Patterns};

use crate::encoding::decode;
use crate::kind::{Kind, is_sidecar};
use crate::paths::relative;
pub(crate) use cache::{Configs, News};
pub(crate) use layer::Layer;

pub const CONFIG_FILE: &str = "fcheck.toml";

/// The configuration file that counts for an absolute path.
pub fn config_for(path: &Path) -> Option<PathBuf> {
    candidates(path).find(|candidate| candidate.symlink_metadata().is_ok())
}

/// Where that file may be, the nearest first.
pub(crate) fn candidates(path: &Path) -> impl Iterator<Item = PathBuf> {
    path.ancestors().map(|folder| folder.join(CONFIG_FILE))
}

/// All its paths are absolute.
#[derive(Default)]
pub(crate) struct Config {
    /// The folder of the file, if there is a file.
    pub(crate) root: Option<PathBuf>,
    base: Layer,
    /// Each with the files that it is for. A later one wins.
    overrides: Vec<(Patterns, Layer)>,
    pub(crate) exclude: Patterns,
    include: Option<Patterns>,
    extensions: Vec<(String, Language)>,
    /// What to tell the user of a file that could be read all the same.
    pub(crate) warning: Option<String>,
}

impl Config {
    /// The error starts with the place of the fault, as seen from `cwd`.
    pub(crate) fn parse(path: &Path, bytes: &[u8], cwd: &Path) -> Result<Config, String> {
        let name = relative(cwd, path);
        let decoded =
            decode(bytes).ok_or_else(|| format!("{name}: it is binary data, not text"))?;
        let text = &*decoded.text;
        let config = schema::read(text, path.parent().unwrap_or(path)).map_err(|fault| {
            let before = &text[..text.floor_char_boundary(fault.offset)];
            let start = before.rsplit('\n').next().unwrap_or(before);
            let (line, column) = (before.matches('\n').count() + 1, start.chars().count() + 1);
            let whole_line = text[before.len() - start.len()..].lines().next().unwrap_or_default();
            format!(
                "{name}:{line}:{column}: {}{}",
                fault.message.trim_end(),
                look_alike(whole_line)
            )
        })?;
        let warning = decoded
            .unusual_encoding()
            .map(|encoding| format!("{name} is saved as {encoding}; save it as plain UTF-8"));
        Ok(Config { warning, ..config })
    }

    /// The positions of the overrides that match a file.
    pub(crate) fn overrides_for(&self, path: &Path) -> Vec<usize> {
        (0..self.overrides.len()).filter(|&at| self.overrides[at].0.matches(path)).collect()
    }

    /// The keys in force under these overrides.
    pub(crate) fn settings(&self, overrides: &[usize]) -> Layer {
        let layers = overrides.iter().filter_map(|&at| self.overrides.get(at));
        layers.fold(self.base.clone(), |lower, (_, upper)| lower.under(upper))
    }

    pub(crate) fn is_named_by_override(&self, definitions: &Path) -> bool {
        let mut named =
            self.overrides.iter().flat_map(|(_, layer)| layer.definitions.iter().flatten());
        named.any(|named| definitions.starts_with(named))
    }

    pub(crate) fn kind_of(&self, path: &Path) -> Option<Kind> {
        let extension = path.extension()?;
        match self.extensions.iter().find(|known| extension.eq_ignore_ascii_case(&known.0)) {
            Some(&(_, language)) if Kind::of(path) != Some(Kind::Definitions) => {
                Some(Kind::Script(language))
            }
            _ => Kind::of(path),
        }
    }

    /// What a file is, if a walk that comes across it should take it.
    pub(crate) fn kind_in_walk(&self, path: &Path) -> Option<Kind> {
        let is_included = || self.include.as_ref().is_none_or(|include| include.matches(path));
        self.kind_of(path)
            .filter(|&kind| !is_sidecar(path) && (kind == Kind::Definitions || is_included()))
    }
}

/// Names a character that a word processor put into a line, since nobody sees it.
fn look_alike(line: &str) -> &'static str {
    if line.contains(['\u{a0}', '\u{202f}']) {
        "; this line has a no-break space"
    } else if line.contains(['‘', '’', '“', '”', '„']) {
        "; this line has a curly quote"
    } else {
        ""
    }
}
