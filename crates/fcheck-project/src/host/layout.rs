//! Chooses the crates that make up a host, and their files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fcheck_host::PACKAGES;

use super::manifest::Manifest;
use super::search::{Listing, MANIFEST_FILE, cargo_root, read_manifest};
use crate::paths::{absolute, relative};

/// A feature that takes something away counts only if every crate asks for it, since the crates may
/// never be built together. So does `metadata`, which makes some comments errors.
fn is_restriction(feature: &str) -> bool {
    feature.starts_with("no_") || feature == "metadata"
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Layout {
    pub(super) crates: Vec<CrateLayout>,
    /// Those of the `rhai` crate.
    pub(super) features: BTreeSet<String>,
    /// The names of built-in packages.
    pub(super) packages: BTreeSet<String>,
    /// The manifests that could not be read, each with the reason.
    faults: BTreeMap<PathBuf, String>,
    /// The Rhai files beside the crates.
    pub(super) scripts: Vec<PathBuf>,
    manifest_folders: Vec<PathBuf>,
}

#[derive(Clone, PartialEq)]
pub(super) struct CrateLayout {
    pub(super) name: String,
    pub(super) root: PathBuf,
    pub(super) files: Vec<PathBuf>,
}

/// The manifests under some folders, by their own folders.
#[derive(Default)]
struct Manifests {
    by_folder: BTreeMap<PathBuf, Manifest>,
    faults: BTreeMap<PathBuf, String>,
}

impl Layout {
    /// Each list of roots is tried until one holds a host. There are no crates if none does.
    pub(super) fn around(roots: &BTreeSet<Vec<PathBuf>>) -> Layout {
        let mut listing = Listing::default();
        let mut manifests = Manifests::default();
        let mut searched: Vec<&PathBuf> = Vec::new();
        for roots in roots {
            for root in roots {
                if !searched.iter().any(|earlier| root.starts_with(earlier)) {
                    listing.add_crates_under(root);
                    manifests.add(&listing.manifests);
                    searched.push(root);
                }
                if manifests.hosts().iter().any(|host| host.starts_with(root)) {
                    break;
                }
            }
        }
        let chosen = manifests.with_neighbours(manifests.hosts());
        manifests.layout(&chosen, listing)
    }

    /// The host whose source is in these files and folders.
    pub(super) fn within(paths: &[PathBuf]) -> Layout {
        let mut listing = Listing::default();
        let mut manifests = Manifests::default();
        for path in paths {
            listing.add(path);
            let root = cargo_root(path);
            let above = path
                .ancestors()
                .take_while(|folder| root.is_some_and(|root| folder.starts_with(root)));
            let files: Vec<PathBuf> =
                above.map(|folder| folder.join(MANIFEST_FILE)).filter(|it| it.is_file()).collect();
            manifests.add(&files);
        }
        manifests.add(&listing.manifests);
        // A crate is left out only if it is one of several, and has nothing to do with those that
        // use Rhai.
        let mut chosen = manifests.with_neighbours(manifests.hosts());
        let named = paths.iter().map(|path| manifests.owner(path).unwrap_or(path));
        if chosen.is_empty() {
            chosen.extend(manifests.by_folder.keys().map(PathBuf::as_path));
        }
        chosen.extend(named);
        manifests.layout(&chosen, listing)
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.crates.iter().flat_map(|it| &it.files)
    }

    /// Those in which a change may change the host.
    pub(crate) fn folders(&self) -> impl Iterator<Item = &Path> {
        let of_sources = self.crates.iter().flat_map(|it| {
            let above = it.files.iter().flat_map(|file| file.ancestors().skip(1));
            above.filter(|folder| folder.starts_with(&it.root))
        });
        of_sources.chain(self.manifest_folders.iter().map(PathBuf::as_path))
    }

    /// What a relative path in the source may mean. A host runs in its crate's folder, or in one
    /// above.
    pub(super) fn folders_named(&self, written: &str) -> Vec<PathBuf> {
        let bases = self
            .manifest_folders
            .iter()
            .filter(|base| self.crates.iter().any(|it| it.root.starts_with(base)));
        let folders = bases.map(|base| absolute(base, written.as_ref()));
        folders.filter(|folder| folder.is_dir()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// A broken manifest matters only if no host was found, since it may be the host's.
    pub(crate) fn warnings(&self, cwd: &Path) -> Vec<String> {
        let complaint = |(path, fault): (&PathBuf, &String)| {
            format!("cannot read `{}` to find the host: {fault}", relative(cwd, path))
        };
        if self.crates.is_empty() {
            self.faults.iter().map(complaint).collect()
        } else {
            Vec::new()
        }
    }
}

impl Manifests {
    fn add(&mut self, manifests: &[PathBuf]) {
        // A workspace comes before its members.
        let mut manifests: Vec<&PathBuf> = manifests.iter().collect();
        manifests.sort_by_key(|path| path.components().count());
        for path in manifests {
            let Some(folder) = path.parent().filter(|&it| !self.by_folder.contains_key(it)) else {
                continue;
            };
            let mut manifest = read_manifest(path).unwrap_or_else(|fault| {
                self.faults.insert(path.clone(), fault);
                Manifest::default()
            });
            let mut above = folder.ancestors().filter_map(|it| self.by_folder.get(it));
            let workspace =
                manifest.workspace.clone().or_else(|| above.find_map(|it| it.workspace.clone()));
            manifest.inherit(&workspace.unwrap_or_default());
            self.by_folder.insert(folder.to_owned(), manifest);
        }
    }

    fn hosts(&self) -> BTreeSet<&Path> {
        let hosts = self.by_folder.iter().filter(|(_, manifest)| manifest.depends_on("rhai"));
        hosts.map(|(folder, _)| folder.as_path()).collect()
    }

    /// The crates that use a host may add to its engine, and those that it uses declare its types.
    fn with_neighbours<'a>(&'a self, hosts: BTreeSet<&'a Path>) -> BTreeSet<&'a Path> {
        let uses = |user: &Path, used: &Path| {
            self.by_folder[used]
                .package
                .as_ref()
                .is_some_and(|name| self.by_folder[user].depends_on(name))
        };
        let all = || self.by_folder.keys().map(PathBuf::as_path);
        let mut chosen = hosts.clone();
        let mut queue: Vec<&Path> = hosts.iter().copied().collect();
        while let Some(used) = queue.pop() {
            queue.extend(all().filter(|user| uses(user, used) && chosen.insert(user)));
        }
        chosen.extend(all().filter(|used| hosts.iter().any(|host| uses(host, used))));
        chosen
    }

    /// The folder of the nearest manifest above a path.
    fn owner<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        path.ancestors().find(|&folder| self.by_folder.contains_key(folder))
    }

    fn layout(&self, chosen: &BTreeSet<&Path>, listing: Listing) -> Layout {
        let mut by_root: BTreeMap<&Path, Vec<PathBuf>> = BTreeMap::new();
        for file in listing.rust_files {
            let root =
                self.owner(&file).or_else(|| file.ancestors().find(|it| chosen.contains(it)));
            if let Some(&root) = root.and_then(|root| chosen.get(root)) {
                by_root.entry(root).or_default().push(file);
            }
        }
        let crate_at = |(root, files): (&Path, Vec<PathBuf>)| {
            let name =
                self.by_folder.get(root).and_then(|it| it.library.as_ref().or(it.package.as_ref()));
            CrateLayout {
                name: name.map_or_else(String::new, |it| it.replace('-', "_")),
                root: root.to_owned(),
                files,
            }
        };
        Layout {
            features: self.features(),
            packages: self.packages(),
            crates: by_root.into_iter().map(crate_at).collect(),
            faults: self.faults.clone(),
            scripts: listing.scripts,
            manifest_folders: self.by_folder.keys().cloned().collect(),
        }
    }

    /// Those that a crate depends on, unless their source is at hand.
    fn packages(&self) -> BTreeSet<String> {
        let all = || self.by_folder.values();
        let is_wanted = |name: &&str| {
            all().any(|it| it.depends_on(name))
                && !all().any(|it| it.package.as_deref() == Some(name))
        };
        PACKAGES.iter().map(|package| package.name).filter(is_wanted).map(str::to_owned).collect()
    }

    /// Cargo joins the features of a workspace's crates.
    fn features(&self) -> BTreeSet<String> {
        let lists: Vec<_> =
            self.hosts().into_iter().map(|host| self.by_folder[host].rhai_features()).collect();
        let holds = |feature: &&&str| {
            !is_restriction(feature) || lists.iter().all(|list| list.contains(**feature))
        };
        lists.iter().flatten().filter(holds).map(|&feature| feature.to_owned()).collect()
    }
}
