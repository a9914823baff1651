//! A copy of a real project, which a benchmark may edit.

use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;

/// What fcheck is given. The engine always gets the scripts alone.
#[derive(Clone, Copy)]
pub(super) enum Contents {
    Scripts,
    ScriptsAndHost,
}

impl Contents {
    pub(super) const ALL: [Contents; 2] = [Contents::Scripts, Contents::ScriptsAndHost];

    pub(super) fn name(self) -> &'static str {
        match self {
            Contents::Scripts => "scripts alone",
            Contents::ScriptsAndHost => "with host",
        }
    }

    pub(super) fn copy_from(self, project: &Path) -> Result<TempDir> {
        let extensions: &[&str] = match self {
            Contents::Scripts => &["rhai"],
            Contents::ScriptsAndHost => &["rhai", "rs", "toml"],
        };
        let copy = tempfile::tempdir()?;
        for extension in extensions {
            for file in crate::files_under(project, extension)? {
                let target = copy.path().join(file.strip_prefix(project)?);
                std::fs::create_dir_all(target.parent().unwrap_or(copy.path()))?;
                std::fs::copy(file, target)?;
            }
        }
        Ok(copy)
    }
}
