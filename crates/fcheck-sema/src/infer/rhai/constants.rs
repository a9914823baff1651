//! The top-level variables, as a function sees them.
//!
//! Functions are inferred before the top level, so they know a constant's type only where literals
//! and operators decide it: `const SIZE = 4 * 1024;`.

use fcheck_syntax::{Node, NodeId, Tree, with_stack};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::literal_kind;
use crate::declarations::top_level_trees;
use crate::input::{Db, File};
use crate::library;
use crate::ty::Kinds;

/// Each name that the top level declares, with its kinds if it is ever a constant.
#[salsa::tracked]
pub(super) fn top_level_variables(db: &dyn Db, file: File) -> FxHashMap<SmolStr, Option<Kinds>> {
    let mut variables: FxHashMap<SmolStr, Option<Kinds>> = FxHashMap::default();
    let mut in_scope = FxHashMap::default();
    for tree in top_level_trees(db, file) {
        for &statement in tree.statements(tree.root()) {
            let Node::Let { binding, value, constant, .. } = tree[statement] else { continue };
            let name = tree.name(binding);
            let of_all = variables.entry(name.into()).or_default();
            if !constant {
                in_scope.remove(name);
                continue;
            }
            let kinds = value.map_or(Kinds::UNIT, |value| evident_kinds(tree, value, &in_scope));
            in_scope.insert(name, kinds);
            *of_all = Some(of_all.unwrap_or_default() | kinds);
        }
    }
    variables
}

fn evident_kinds(tree: &Tree, node: NodeId, in_scope: &FxHashMap<&str, Kinds>) -> Kinds {
    let certain = |node| {
        let kinds = with_stack(|| evident_kinds(tree, node, in_scope));
        kinds.is_certain().then_some(kinds)
    };
    let kinds = match tree[node] {
        Node::Literal(literal) => Some(literal_kind(literal)),
        Node::Interpolation(_) => Some(Kinds::STRING),
        Node::Array(_) => Some(Kinds::ARRAY),
        Node::Map(_) => Some(Kinds::MAP),
        Node::Closure { .. } => Some(Kinds::FN),
        Node::Name(name) => in_scope.get(&tree[name]).copied(),
        Node::Unary { op, operand } => certain(operand).map(|operand| library::unary(op, operand)),
        Node::Binary { op, lhs, rhs } => {
            certain(lhs).zip(certain(rhs)).map(|(lhs, rhs)| library::binary(op, lhs, rhs))
        }
        _ => None,
    };
    // `const LIMIT = ();` is a switch that is off, and the code that it guards is no fault.
    kinds.filter(|kinds| !Kinds::UNIT.contains(*kinds)).unwrap_or(Kinds::ANY)
}
