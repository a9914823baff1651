//! The way up from a node. A tree only has the way down.

use fcheck_syntax::{Node, NodeId};
use la_arena::ArenaMap;

use crate::input::{Block, Db};
use crate::parse::parse;

#[salsa::tracked]
pub(crate) fn node_parents(db: &dyn Db, block: Block) -> ArenaMap<NodeId, NodeId> {
    let tree = parse(db, block);
    let mut parents = ArenaMap::with_capacity(tree.nodes().len());
    let mut orphans = Vec::new();
    for (id, node) in tree.nodes() {
        // A mention repeats names that other nodes have, and is not around them.
        let adopts = !matches!(node, Node::Mention(_) | Node::Missing | Node::Literal(_));
        let is_within = |inner: &mut NodeId| tree.range(*inner).start() >= tree.range(id).start();
        while adopts && let Some(child) = orphans.pop_if(is_within) {
            parents.insert(child, id);
        }
        orphans.push(id);
    }
    parents
}
