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
                let target = match &found {
                    Found::File(path) | Found::Guess(path) => files.get(path).copied(),
                    Found::Elsewhere | Found::Nothing => None,
                };
                edges.push(Edge { file, site, target, found });
            }
        }

        let cycles = ImportCycles::new(edges.iter().filter_map(Edge::ends));
        let eager_cycles = ImportCycles::new(
            edges.iter().filter(|edge| edge.always_runs()).filter_map(Edge::ends),
        );
        let mut imports: FxHashMap<File, Vec<Import>> = FxHashMap::default();
        let mut importers: FxHashMap<File, Vec<File>> = FxHashMap::default();
        for edge @ &Edge { file, target, .. } in &edges {
            let is_guess = matches!(edge.found, Found::Guess(_));
            let module =
                |to| Module { file: to, has_types: !is_guess && !cycles.has_edge(file, to) };
            imports.entry(file).or_default().push(Import {
                site: edge.site.clone(),
                is_elsewhere: matches!(edge.found, Found::Elsewhere),
                target: target.map(module),
                is_cyclic: edge.always_runs()
                    && target.is_some_and(|to| eager_cycles.has_edge(file, to)),
                is_guess,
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

/// One import of a file, and where the search for it ended.
struct Edge<'a> {
    file: File,
    site: &'a ImportSite,
    target: Option<File>,
    found: Found,
}

impl Edge<'_> {
    fn ends(&self) -> Option<(File, File)> {
        Some((self.file, self.target?))
    }

    /// Loading the file is certain to load the target.
    fn always_runs(&self) -> bool {
        self.site.is_eager && matches!(self.found, Found::File(_))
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
