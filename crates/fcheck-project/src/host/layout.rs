//! Chooses the crates that make up a host, and their files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::manifest::Manifest;
use super::search::{Listing, MANIFEST_FILE, cargo_root, read_manifest, roots_for};

/// A feature that takes something away counts only if every crate asks for it, since the crates may
/// never be built together. So does `metadata`, which makes some comments errors.
fn is_restriction(feature: &str) -> bool {
    feature.starts_with("no_") || feature == "metadata"
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Layout {
    pub(super) crates: Vec<CrateLayout>,
    /// Those of the `rhai` crate.
    pub(super) features: BTreeSet<String>,
    /// The manifests that could not be read, each with the reason.
    pub(super) faults: BTreeMap<PathBuf, String>,
}

#[derive(Clone, PartialEq)]
pub(super) struct CrateLayout {
    pub(super) name: String,
    pub(super) root: PathBuf,
    pub(super) files: Vec<PathBuf>,
}

/// The manifests under some folders, by their own folders.
#[derive(Default)]
struct Packages {
    manifests: BTreeMap<PathBuf, Manifest>,
    faults: BTreeMap<PathBuf, String>,
}

impl Layout {
    /// The host of the scripts at these paths. It has no crates if there is none.
    pub(super) fn around(scripts: &[PathBuf], project: Option<&Path>) -> Layout {
        let mut listing = Listing::default();
        let mut packages = Packages::default();
        let mut searched: Vec<PathBuf> = Vec::new();
        // The files of one folder have the same roots.
        let mut folders_of_files = BTreeSet::new();
        for path in
            scripts.iter().filter(|path| path.is_dir() || folders_of_files.insert(path.parent()))
        {
            for root in roots_for(path, project) {
                if !searched.iter().any(|earlier| root.starts_with(earlier)) {
                    listing.add(&root);
                    packages.add(&listing.manifests);
                    searched.push(root.clone());
                }
                if packages.hosts().iter().any(|host| host.starts_with(&root)) {
                    break;
                }
            }
        }
        let chosen = packages.with_neighbours(packages.hosts());
        packages.layout(&chosen, listing.rust_files)
    }

    /// The host whose source is in these files and folders.
    pub(super) fn within(paths: &[PathBuf]) -> Layout {
        let mut listing = Listing::default();
        let mut packages = Packages::default();
        for path in paths {
            listing.add(path);
            let root = cargo_root(path);
            let above = path
                .ancestors()
                .take_while(|folder| root.is_some_and(|root| folder.starts_with(root)));
            let manifests: Vec<PathBuf> =
                above.map(|folder| folder.join(MANIFEST_FILE)).filter(|it| it.is_file()).collect();
            packages.add(&manifests);
        }
        packages.add(&listing.manifests);
        // A crate is left out only if it is one of several, and has nothing to do with those that
        // use Rhai.
        let mut chosen = packages.with_neighbours(packages.hosts());
        let named = paths.iter().map(|path| packages.owner(path).unwrap_or(path));
        if chosen.is_empty() {
            chosen.extend(packages.manifests.keys().map(PathBuf::as_path));
        }
        chosen.extend(named);
        packages.layout(&chosen, listing.rust_files)
    }
}

impl Packages {
    fn add(&mut self, manifests: &[PathBuf]) {
        // A workspace comes before its members.
        let mut manifests: Vec<&PathBuf> = manifests.iter().collect();
        manifests.sort_by_key(|path| path.components().count());
        for path in manifests {
            let Some(folder) = path.parent().filter(|&it| !self.manifests.contains_key(it)) else {
                continue;
            };
            let mut manifest = read_manifest(path).unwrap_or_else(|fault| {
                self.faults.insert(path.clone(), fault);
                Manifest::default()
            });
            let mut above = folder.ancestors().filter_map(|it| self.manifests.get(it));
            let workspace =
                manifest.workspace.clone().or_else(|| above.find_map(|it| it.workspace.clone()));
            manifest.inherit(&workspace.unwrap_or_default());
            self.manifests.insert(folder.to_owned(), manifest);
        }
    }

    fn hosts(&self) -> BTreeSet<&Path> {
        let hosts = self.manifests.iter().filter(|(_, manifest)| manifest.depends_on("rhai"));
        hosts.map(|(folder, _)| folder.as_path()).collect()
    }

    /// The crates that use a host may add to its engine, and those that it uses declare its types.
    fn with_neighbours<'a>(&'a self, hosts: BTreeSet<&'a Path>) -> BTreeSet<&'a Path> {
        let uses = |user: &Path, used: &Path| {
            self.manifests[used]
                .package
                .as_ref()
                .is_some_and(|name| self.manifests[user].depends_on(name))
        };
        let all = || self.manifests.keys().map(PathBuf::as_path);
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
        path.ancestors().find(|&folder| self.manifests.contains_key(folder))
    }

    fn layout(&self, chosen: &BTreeSet<&Path>, files: Vec<PathBuf>) -> Layout {
        let mut by_root: BTreeMap<&Path, Vec<PathBuf>> = BTreeMap::new();
        for file in files {
            let root =
                self.owner(&file).or_else(|| file.ancestors().find(|it| chosen.contains(it)));
            if let Some(&root) = root.and_then(|root| chosen.get(root)) {
                by_root.entry(root).or_default().push(file);
            }
        }
        let crate_at = |(root, files): (&Path, Vec<PathBuf>)| {
            let name =
                self.manifests.get(root).and_then(|it| it.library.as_ref().or(it.package.as_ref()));
            CrateLayout {
                name: name.map_or_else(String::new, |it| it.replace('-', "_")),
                root: root.to_owned(),
                files,
            }
        };
        Layout {
            features: self.features(),
            crates: by_root.into_iter().map(crate_at).collect(),
            faults: self.faults.clone(),
        }
    }

    /// Cargo joins the features of a workspace's crates.
    fn features(&self) -> BTreeSet<String> {
        let lists: Vec<_> =
            self.hosts().into_iter().map(|host| self.manifests[host].rhai_features()).collect();
        let holds = |feature: &&&str| {
            !is_restriction(feature) || lists.iter().all(|list| list.contains(**feature))
        };
        lists.iter().flatten().filter(holds).map(|&feature| feature.to_owned()).collect()
    }
}
