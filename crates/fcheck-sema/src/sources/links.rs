//! The import graph: which file each import names, and which imports run in a circle.

use std::path::{Path, PathBuf};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Setter;

use super::search::{Found, SearchPaths};
use crate::database::Database;
use crate::input::{File, Import, ImportSite, Module};

#[derive(Default)]
pub(super) struct Links {
    pub(super) search_paths: SearchPaths,
    /// Only for the files that have imports.
    sites: FxHashMap<File, Vec<ImportSite>>,
    missing: FxHashSet<PathBuf>,
}

impl Links {
    pub(super) fn missing_paths(&self) -> impl Iterator<Item = &Path> {
        self.missing.iter().map(PathBuf::as_path)
    }

    /// Returns whether any file's imports are other than before.
    pub(super) fn update_sites(
        &mut self,
        files: Vec<(File, Vec<ImportSite>)>,
        removed: &[File],
    ) -> bool {
        let mut differ = false;
        for (file, mut sites) in
            files.into_iter().chain(removed.iter().map(|&file| (file, Vec::new())))
        {
            // Sorted, so that an import is found by a binary search.
            sites.sort_by(|a, b| {
                (a.key(), a.kind as u8, a.is_eager).cmp(&(b.key(), b.kind as u8, b.is_eager))
            });
            sites.dedup();
            differ |= self.sites.remove(&file).unwrap_or_default() != sites;
            if !sites.is_empty() {
                self.sites.insert(file, sites);
            }
        }
        differ
    }

    /// Resolves every import afresh, and returns the files whose imports or importers changed.
    pub(super) fn relink(
        &mut self,
        db: &mut Database,
        files: &FxHashMap<PathBuf, File>,
    ) -> Vec<File> {
        self.missing.clear();
        let mut edges = Vec::new();
        for (&file, sites) in &self.sites {
            for site in sites {
                let found = self.search_paths.find(file.path(db), site, &mut |path| {
                    let text = files.get(path).map(|file| &**file.text(db));
                    if text.is_none() {
                        self.missing.insert(path.to_owned());
                    }
                    text
                });
                let target =
                    if let Found::File(path) = &found { files.get(path).copied() } else { None };
                edges.push((file, site, target, matches!(found, Found::Elsewhere)));
            }
        }

        let resolved =
            || edges.iter().filter_map(|&(file, site, target, _)| Some((file, site, target?)));
        let cycles = ImportCycles::new(resolved().map(|(from, _, to)| (from, to)));
        let eager_cycles = ImportCycles::new(
            resolved().filter(|edge| edge.1.is_eager).map(|(from, _, to)| (from, to)),
        );
        let mut imports: FxHashMap<File, Vec<Import>> = FxHashMap::default();
        let mut importers: FxHashMap<File, Vec<File>> = FxHashMap::default();
        for &(file, site, target, is_elsewhere) in &edges {
            imports.entry(file).or_default().push(Import {
                site: site.clone(),
                is_elsewhere,
                target: target.map(|to| Module { file: to, has_types: !cycles.has_edge(file, to) }),
                is_cyclic: site.is_eager
                    && target.is_some_and(|to| eager_cycles.has_edge(file, to)),
            });
            if let Some(target) = target {
                importers.entry(target).or_default().push(file);
            }
        }

        let mut changed = Vec::new();
        for &file in files.values() {
            let imports = imports.remove(&file).unwrap_or_default();
            if file.imports(db) != imports {
                file.set_imports(db).to(imports);
                changed.push(file);
            }
            let mut importers = importers.remove(&file).unwrap_or_default();
            importers.sort_by_key(|importer| importer.path(db).as_os_str());
            importers.dedup();
            if file.is_imported(db) == importers.is_empty() {
                file.set_is_imported(db).to(!importers.is_empty());
            }
            if file.importers(db) != importers {
                file.set_importers(db).to(importers);
                changed.push(file);
            }
        }
        changed
    }
}

/// The strongly connected components of a graph of files.
struct ImportCycles(FxHashMap<File, usize>);

impl ImportCycles {
    fn new(edges: impl Iterator<Item = (File, File)>) -> ImportCycles {
        let mut graph = DiGraph::<File, ()>::new();
        let mut nodes: FxHashMap<File, NodeIndex> = FxHashMap::default();
        for (from, to) in edges {
            let [from, to] =
                [from, to].map(|file| *nodes.entry(file).or_insert_with(|| graph.add_node(file)));
            graph.add_edge(from, to, ());
        }
        let graph = &graph;
        let components = kosaraju_scc(graph).into_iter().enumerate();
        ImportCycles(
            components
                .flat_map(|(id, nodes)| nodes.into_iter().map(move |node| (graph[node], id)))
                .collect(),
        )
    }

    /// Is the edge between these two part of a circle?
    fn has_edge(&self, from: File, to: File) -> bool {
        self.0.get(&from) == self.0.get(&to)
    }
}
