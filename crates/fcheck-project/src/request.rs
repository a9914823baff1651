//! What the user asked for.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::{fmt, io};

use fcheck_ide::Language;

use crate::host::HostChoice;
use crate::paths::absolute;

/// What to check, and the flags, which win over the configuration. Paths count from `cwd`.
#[derive(Clone, Default)]
pub struct Request {
    pub cwd: PathBuf,
    pub paths: Vec<PathBuf>,
    /// Bytes that are on no disk, and the path to check them under.
    pub unsaved: Option<(PathBuf, Vec<u8>)>,
    /// Overrides the extension of the named files.
    pub language: Option<Language>,
    /// Without one, each file has the nearest `fcheck.toml` above it.
    pub config: Option<PathBuf>,
    /// A broken configuration is a warning, and the defaults count.
    pub tolerates_bad_config: bool,
    pub module_paths: Vec<PathBuf>,
    pub definitions: Vec<PathBuf>,
    pub host: HostChoice,
    pub strict: bool,
    pub with_types: bool,
    pub progress: Arc<Progress>,
}

/// How many files are checked so far, for another thread to show.
#[derive(Default)]
pub struct Progress {
    pub done: AtomicUsize,
    pub total: AtomicUsize,
}

#[derive(Debug)]
pub enum OpenError {
    Missing(PathBuf, io::Error),
    UnknownLanguage(PathBuf),
    NotAFolder(PathBuf),
    /// With the place of the fault.
    Config(String),
}

impl Request {
    pub fn new(cwd: PathBuf) -> Request {
        Request { cwd, ..Request::default() }
    }

    /// Sees that what it names is there, and makes its paths absolute.
    pub(crate) fn located(mut self) -> Result<Request, OpenError> {
        let host = match &mut self.host {
            HostChoice::Paths(paths) => &mut paths[..],
            HostChoice::Search => &mut [],
        };
        let named = self.paths.iter_mut().chain(&mut self.definitions).chain(&mut self.config);
        for path in named.chain(host) {
            let located = absolute(&self.cwd, path);
            located.symlink_metadata().map_err(|error| OpenError::Missing(path.clone(), error))?;
            *path = located;
        }
        for path in &mut self.module_paths {
            let located = absolute(&self.cwd, path);
            if !located.is_dir() {
                return Err(OpenError::NotAFolder(path.clone()));
            }
            *path = located;
        }
        Ok(self)
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            OpenError::Missing(path, error) => {
                write!(f, "cannot open `{}`: {error}", path.display())
            }
            OpenError::UnknownLanguage(path) => {
                write!(
                    f,
                    "the extension of `{}` names no language; give one with `--language`",
                    path.display()
                )
            }
            OpenError::NotAFolder(path) => {
                write!(f, "the module path `{}` is not a folder", path.display())
            }
            OpenError::Config(fault) => f.write_str(fault),
        }
    }
}

impl std::error::Error for OpenError {}
