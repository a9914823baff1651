//! Which file an import names.

use std::path::{Component, Path, PathBuf};

use crate::input::{ImportKind, ImportSite};

/// The file that makes a folder a Catalyst module.
pub const MANIFEST: &str = "module.toml";

/// Where imports are looked up, besides next to the importing file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SearchPaths {
    /// Tried first, in order.
    pub module_paths: Vec<PathBuf>,
    /// The folders above the importing file are tried while they lie within one of these.
    pub roots: Vec<PathBuf>,
    /// A script is looked up in the module paths and nowhere else.
    pub is_exclusive: bool,
}

/// The text of the file at a path, if there is one.
pub(super) type Read<'a, 'text> = &'a mut dyn FnMut(&Path) -> Option<&'text str>;

/// Where an import leads.
pub(super) enum Found {
    File(PathBuf),
    /// The nearest of several files. Which one the engine loads depends on the host's resolver.
    Guess(PathBuf),
    /// It exists, but not among the files that are checked.
    Elsewhere,
    Nothing,
}

impl SearchPaths {
    pub(super) fn find(&self, importer: &Path, site: &ImportSite, read: Read<'_, '_>) -> Found {
        let Some(name) = site.path.as_deref() else { return Found::Elsewhere };
        match (site.kind, name.strip_prefix("module://").and_then(|rest| rest.split_once('/'))) {
            (ImportKind::Script, _) => self.script(importer, name, read),
            (ImportKind::File, None) => {
                let path = importer.parent().map(|folder| normalize(&folder.join(name)));
                path.filter(|path| read(path).is_some()).map_or(Found::Nothing, Found::File)
            }
            (ImportKind::File, Some((module, file))) => {
                self.in_module(importer, module, Some(file), read)
            }
            (ImportKind::Module, _) => self.in_module(importer, name, None, read),
        }
    }

    fn script(&self, importer: &Path, name: &str, read: Read<'_, '_>) -> Found {
        // The engine replaces any extension that the name has, by the one that its host sets.
        let own = importer.extension().filter(|own| !own.eq_ignore_ascii_case("rhai"));
        let in_folder = |folder: &Path| {
            let extensions = own.into_iter().chain(["rhai".as_ref()]);
            extensions
                .map(|extension| normalize(&folder.join(name).with_extension(extension)))
                .find(|path| read(path).is_some())
        };
        let searched = if self.is_exclusive { self.module_paths.len() } else { usize::MAX };
        let mut candidates = self.folders(importer).take(searched).filter_map(in_folder);
        match candidates.next() {
            Some(first) if self.module_paths.is_empty() && candidates.any(|it| it != first) => {
                Found::Guess(first)
            }
            Some(first) => Found::File(first),
            None => Found::Nothing,
        }
    }

    fn folders<'a>(&'a self, importer: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.module_paths.iter().map(PathBuf::as_path).chain(self.enclosing(importer))
    }

    /// The importer's folder, and those above it within a root.
    fn enclosing<'a>(&'a self, importer: &'a Path) -> impl Iterator<Item = &'a Path> {
        let above = importer.ancestors().skip(2);
        importer.parent().into_iter().chain(
            above.take_while(|folder| self.roots.iter().any(|root| folder.starts_with(root))),
        )
    }

    /// A file of a module, or else its main file.
    fn in_module(
        &self,
        importer: &Path,
        name: &str,
        file: Option<&str>,
        read: Read<'_, '_>,
    ) -> Found {
        if name == "std" {
            return Found::Elsewhere;
        }
        let mut manifest_in =
            |folder: &Path| read(&normalize(&folder.join(MANIFEST)))?.parse::<toml::Table>().ok();
        let own = self.enclosing(importer).find_map(|folder| Some((folder, manifest_in(folder)?)));
        let dependency =
            own.as_ref().and_then(|(_, manifest)| manifest.get("dependencies")?.get(name));
        let declared = own.iter().flat_map(|(folder, _)| {
            let path = dependency
                .and_then(|dependency| dependency.get("path").unwrap_or(dependency).as_str());
            path.map(|path| folder.join(path)).into_iter().chain([folder.to_path_buf()])
        });
        let mut folders = declared.chain(
            self.folders(importer).flat_map(|folder| [folder.join(name), folder.to_owned()]),
        );
        let path = folders.find_map(|folder| {
            let manifest = manifest_in(&folder).filter(|manifest| {
                manifest.get("name").and_then(toml::Value::as_str) == Some(name)
            })?;
            Some(normalize(&folder.join(file.or(manifest.get("main")?.as_str())?)))
        });
        match path {
            Some(path) if read(&path).is_some() => Found::File(path),
            None if dependency.is_some() => Found::Elsewhere,
            _ => Found::Nothing,
        }
    }
}

/// Removes `.` and `..` from a path without asking the disk.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::with_capacity(path.as_os_str().len());
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normal.pop();
            }
            _ => normal.push(component),
        }
    }
    normal
}
