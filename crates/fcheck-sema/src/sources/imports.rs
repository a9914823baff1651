//! Lists a file's imports.

use fcheck_syntax::{Node, NodeId, Tree, with_stack};
use rustc_hash::FxHashSet;

use crate::database::Database;
use crate::input::{Block, File, ImportKind, ImportSite};
use crate::parse::parse;
use crate::profile::LanguageProfile;

pub(super) fn sites(db: &Database, file: File) -> Vec<ImportSite> {
    let layout = file.layout(db);
    let keywords = LanguageProfile::of(layout.outline.language()).import_keywords;
    let with_keyword = |keyword: &&str| layout.outline.blocks_with(&layout.text, keyword);
    let mut candidates: Vec<usize> = keywords.iter().flat_map(with_keyword).collect();
    if layout.is_definitions || candidates.is_empty() {
        return Vec::new();
    }
    candidates.sort_unstable();
    candidates.dedup();
    let mut sites = Vec::new();
    let mut eager = EagerImports { db, found: FxHashSet::default() };
    eager.add_block(file.top_level(db));
    for block in candidates.into_iter().map(|index| layout.blocks[index]) {
        let tree = parse(db, block);
        for (id, node) in tree.nodes() {
            let (kind, path, alias) = match *node {
                Node::Import { path, alias } => (ImportKind::Script, path, alias),
                Node::Include { path, is_module } => {
                    (if is_module { ImportKind::Module } else { ImportKind::File }, path, None)
                }
                _ => continue,
            };
            sites.push(ImportSite {
                kind,
                path: tree.plain_string(path).map(Into::into),
                alias: alias.map(|alias| tree.name(alias).into()),
                is_eager: eager.found.contains(&(block, id)),
            });
        }
    }
    sites
}

/// The imports that stand at the top level or in plain blocks there, before any `return`.
struct EagerImports<'a> {
    db: &'a Database,
    found: FxHashSet<(Block, NodeId)>,
}

impl EagerImports<'_> {
    fn add_block(&mut self, block: Block) {
        if !block.text(self.db).is_cut_into_runs {
            self.add_list(block, parse(self.db, block).root());
            return;
        }
        for &run in block.children(self.db) {
            if self.add_list(run, parse(self.db, run).root()) == ListEnd::MayReturn {
                return;
            }
        }
    }

    fn add_list(&mut self, block: Block, list: NodeId) -> ListEnd {
        let tree = parse(self.db, block);
        for &statement in tree.statements(list) {
            match tree[statement] {
                Node::Import { .. } => {
                    self.found.insert((block, statement));
                }
                Node::Block { .. } => {
                    with_stack(|| self.add_list(block, statement));
                }
                Node::Hole(index) => {
                    let child = block.children(self.db)[index as usize];
                    with_stack(|| self.add_block(child));
                }
                Node::Return(_) => return ListEnd::MayReturn,
                Node::If { .. } if may_return(self.db, block, tree, statement) => {
                    return ListEnd::MayReturn;
                }
                _ => {}
            }
        }
        ListEnd::Reached
    }
}

#[derive(PartialEq)]
enum ListEnd {
    Reached,
    MayReturn,
}

fn may_return(db: &Database, block: Block, tree: &Tree, statement: NodeId) -> bool {
    tree.subtree(statement).any(|node| match tree[node] {
        Node::Return(_) => true,
        Node::Hole(index) => {
            let child = block.children(db)[index as usize];
            let tree = parse(db, child);
            with_stack(|| may_return(db, child, tree, tree.root()))
        }
        _ => false,
    })
}
