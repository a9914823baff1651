//! Whether some impl may give a type an operator or a method that it lacks.
//!
//! To be sure of that takes compile-time evaluation. So an impl that is spelt as if it might apply is
//! taken to apply.

use fcheck_syntax::{Node, NodeId, Tree, TypeKind};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Report;
use crate::input::{Db, File};
use crate::parse::parse;
use crate::ty::{Declared, Ty};

/// What the impls of one file are spelt with.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Impls {
    exist: bool,
    /// Every name in the file: a contract may come by way of an alias or as another's base.
    names: FxHashSet<SmolStr>,
    /// The text of each type that has an impl.
    subjects: FxHashSet<SmolStr>,
    /// One is for a whole family of built-in types, or for an alias.
    has_vague_subject: bool,
}

#[salsa::tracked]
fn impls(db: &dyn Db, file: File) -> Impls {
    let mut all = Impls::default();
    let mut trees = Vec::new();
    let mut pending = vec![file.top_level(db)];
    while let Some(block) = pending.pop() {
        pending.extend(block.children(db));
        trees.push(parse(db, block));
    }
    let aliases = aliases(trees[0]);
    for tree in &trees {
        for (id, node) in tree.nodes() {
            match *node {
                Node::TypeBody { kind: TypeKind::Impl, header, .. } => {
                    let subject = tree[header][0];
                    all.exist = true;
                    all.subjects.insert(tree.text()[tree.range(subject)].into());
                    all.has_vague_subject |=
                        aliases.contains(tree.name(subject)) || is_family(tree, subject);
                }
                Node::TypeBody { kind: TypeKind::Struct, header, .. } => {
                    all.exist |= !header.is_empty();
                }
                Node::Broken { .. } => all.exist |= tree.text()[tree.range(id)].contains("impl "),
                _ => {}
            }
        }
    }
    if all.exist {
        let names = trees.iter().flat_map(|tree| tree.nodes().map(|(id, _)| tree.name(id)));
        all.names = names.filter(|name| !name.is_empty()).map(SmolStr::from).collect();
    }
    all
}

/// The constants of a top level that may be other names for built-in types.
fn aliases(tree: &Tree) -> FxHashSet<&str> {
    let alias = |&statement: &NodeId| match tree[tree.without_attributes(statement)] {
        Node::Let { binding, value: Some(value), .. } => {
            let is_new_type = matches!(tree[tree.without_attributes(value)], Node::TypeBody { .. });
            (!is_new_type).then(|| tree.name(binding))
        }
        _ => None,
    };
    tree.statements(tree.root()).iter().filter_map(alias).filter(|name| !name.is_empty()).collect()
}

/// `[comptime N: usize]u8`, but not `Cell(comptime T: Type)`.
fn is_family(tree: &Tree, subject: NodeId) -> bool {
    !matches!(tree[subject], Node::Apply { .. })
        && tree.subtree(subject).any(|part| matches!(tree[part], Node::Annotated { .. }))
}

impl<'db> Report<'db> {
    fn impls_in_reach(&self) -> &[&'db Impls] {
        let gather = || {
            let all = self.with_modules().iter().map(|&file| impls(self.db, file));
            all.filter(|impls| impls.exist).collect()
        };
        self.neighbours.impls.get_or_init(gather)
    }

    /// Any contract has operations that fcheck does not know: the prelude's are not documented.
    pub(super) fn may_have_operations(&self) -> bool {
        !self.impls_in_reach().is_empty()
    }

    /// Might an impl of `contract` take these operands? The first is its subject.
    pub(super) fn may_implement(&self, contract: &str, operands: &[&Ty]) -> bool {
        let is_for_own_type = operands.iter().any(|operand| is_own_type(operand));
        let subject = self.spell(operands[0]);
        self.impls_in_reach().iter().any(|impls| {
            impls.names.contains(contract)
                && (is_for_own_type
                    || impls.has_vague_subject
                    || impls.subjects.contains(subject.as_str()))
        })
    }
}

/// Is it a struct or an enum, or made of one?
fn is_own_type(ty: &Ty) -> bool {
    ty.declared().is_some_and(|declared| {
        matches!(declared, Declared::Struct(_) | Declared::Cases { .. })
            || declared.parts().any(is_own_type)
    })
}
