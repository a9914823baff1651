//! Lists a file's imports.

use fcheck_syntax::{Node, NodeId, Tree};
use memchr::memmem::Finder;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::database::Database;
use crate::input::{Block, File, ImportKind, ImportSite};
use crate::parse::parse;
use crate::profile::LanguageProfile;

pub(super) fn sites(db: &Database, file: File) -> Vec<ImportSite> {
    let layout = file.layout(db);
    let keywords = LanguageProfile::of(layout.outline.language()).import_keywords;
    let keywords: SmallVec<[Finder<'_>; 2]> = keywords.iter().map(Finder::new).collect();
    let may_import =
        |text: &str| keywords.iter().any(|keyword| keyword.find(text.as_bytes()).is_some());
    if layout.is_definitions || !may_import(&layout.text) {
        return Vec::new();
    }
    let eager = eager_imports(db, file.top_level(db));
    let mut sites = Vec::new();
    for &block in layout.blocks.iter().filter(|block| may_import(&block.text(db).text)) {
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
                is_eager: eager.contains(&(block, id)),
            });
        }
    }
    sites
}

/// The imports that stand at the top level or in plain blocks there, before any `return`.
fn eager_imports(db: &Database, top_level: Block) -> FxHashSet<(Block, NodeId)> {
    let mut eager = FxHashSet::default();
    let mut pending = vec![(top_level, parse(db, top_level).root())];
    while let Some((block, list)) = pending.pop() {
        let tree = parse(db, block);
        for &statement in tree.statements(list) {
            match tree[statement] {
                Node::Import { .. } => _ = eager.insert((block, statement)),
                Node::Block { .. } => pending.push((block, statement)),
                Node::Hole(index) => {
                    let child = block.children(db)[index as usize];
                    pending.push((child, parse(db, child).root()));
                }
                Node::Return(_) => break,
                Node::If { .. } if may_return(db, block, tree, statement) => break,
                _ => {}
            }
        }
    }
    eager
}

fn may_return(db: &Database, block: Block, tree: &Tree, statement: NodeId) -> bool {
    tree.subtree(statement).any(|node| match tree[node] {
        Node::Return(_) => true,
        Node::Hole(index) => {
            let child = block.children(db)[index as usize];
            let tree = parse(db, child);
            fcheck_syntax::with_stack(|| may_return(db, child, tree, tree.root()))
        }
        _ => false,
    })
}
