//! Lists a file's `import` statements.

use fcheck_syntax::{Node, NodeId, Tree};
use rustc_hash::FxHashSet;

use crate::db::{Block, Database, File, ImportSite, parse};

pub(super) fn sites(db: &Database, file: File) -> Vec<ImportSite> {
    let keyword = memchr::memmem::Finder::new("import");
    let layout = file.layout(db);
    if keyword.find(layout.text.as_bytes()).is_none() {
        return Vec::new();
    }
    let eager = eager_imports(db, file.top_level(db));
    let mut sites = Vec::new();
    for &block in
        layout.blocks.iter().filter(|block| keyword.find(block.text(db).text.as_bytes()).is_some())
    {
        let tree = parse(db, block);
        for (id, node) in tree.nodes() {
            if let Node::Import { path, alias } = *node {
                sites.push(ImportSite {
                    path: tree.plain_string(path).map(Into::into),
                    alias: alias.map(|alias| tree.name(alias).into()),
                    is_eager: eager.contains(&(block, id)),
                });
            }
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
