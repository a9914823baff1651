//! The configuration files in use, each as it was when it last could be read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Config;
use crate::paths::relative;
use crate::read::read_regular_file;

#[derive(Default)]
pub(crate) struct Configs {
    files: BTreeMap<PathBuf, Loaded>,
    /// For the scripts that no file governs.
    default: Arc<Config>,
}

struct Loaded {
    config: Arc<Config>,
    /// What `config` was read from.
    bytes: Option<Vec<u8>>,
    /// Why the file on the disk is not the one in use.
    fault: Option<String>,
}

/// What reading a file again showed.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) warnings: Vec<String>,
    pub(crate) has_fault_changed: bool,
}

impl Configs {
    /// Gives the same `Arc` for as long as the file is unchanged or broken.
    pub(crate) fn read(&mut self, path: Option<&Path>, cwd: &Path, news: &mut News) -> Arc<Config> {
        let Some(path) = path else { return self.default.clone() };
        let loaded = self.files.entry(path.to_owned()).or_insert_with(|| {
            let config = Config { root: path.parent().map(Path::to_owned), ..Config::default() };
            Loaded { config: Arc::new(config), bytes: None, fault: None }
        });
        let fault = loaded.update(path, cwd, news).err();
        if fault != loaded.fault {
            let complaint = |fault| format!("{fault}; the last good configuration stays in use");
            news.warnings.extend(fault.iter().map(complaint));
            news.has_fault_changed = true;
            loaded.fault = fault;
        }
        loaded.config.clone()
    }

    pub(crate) fn retain(&mut self, is_in_use: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| is_in_use(path));
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = &str> {
        self.files.values().filter_map(|loaded| loaded.fault.as_deref())
    }
}

impl Loaded {
    fn update(&mut self, path: &Path, cwd: &Path, news: &mut News) -> Result<(), String> {
        let bytes = read_regular_file(path)
            .map_err(|error| format!("cannot read `{}`: {error}", relative(cwd, path)))?;
        if self.bytes.as_ref() != Some(&bytes) {
            self.config = Arc::new(Config::parse(path, &bytes, cwd)?);
            self.bytes = Some(bytes);
            news.warnings.extend(self.config.warning.clone());
        }
        Ok(())
    }
}
