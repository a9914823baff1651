//! Whether some `impl` may give a type an operator or a method that the type lacks.
//!
//! To be sure of that takes compile-time evaluation. So an impl that is spelt as if it might apply
//! is taken to apply.

use fcheck_syntax::words::{Class, Word};
use fcheck_syntax::{Node, NodeId, Tree, TypeKind};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use text_size::TextRange;

use super::{blocks_of, code_words};
use crate::input::{Db, File};
use crate::parse::parse;

/// What the impls of one file are spelt with.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Impls {
    pub(crate) exist: bool,
    /// Every name in the file: a contract may come by way of an alias or as another's base.
    pub(crate) names: FxHashSet<SmolStr>,
    /// The tokens of each type that has an impl, without spaces: `[]constu8`.
    pub(crate) subjects: FxHashSet<SmolStr>,
    /// One is for a whole family of built-in types, or for an alias.
    pub(crate) has_vague_subject: bool,
}

#[salsa::tracked]
pub(crate) fn impls_of_file(db: &dyn Db, file: File) -> Impls {
    let mut all = Impls::default();
    let aliases = aliases(parse(db, file.top_level(db)));
    for block in blocks_of(db, file) {
        let tree = parse(db, block);
        let text = |word: &Word| &tree.text()[word.range];
        for (id, node) in tree.nodes() {
            match *node {
                Node::TypeBody { kind: TypeKind::Impl, header, .. } => {
                    let subject = tree[header][0];
                    all.exist = true;
                    all.subjects.insert(
                        within(code_words(db, block), tree.range(subject)).map(text).collect(),
                    );
                    all.has_vague_subject |=
                        aliases.contains(tree.name(subject)) || is_family(tree, subject);
                }
                Node::TypeBody { kind: TypeKind::Struct, header, .. } => {
                    all.exist |= !header.is_empty();
                }
                Node::Broken { .. } => {
                    let is_impl =
                        |word: &Word| word.class == Class::Keyword && text(word) == "impl";
                    all.exist |= within(code_words(db, block), tree.range(id)).any(is_impl);
                }
                _ => {}
            }
        }
    }
    if all.exist {
        let trees = blocks_of(db, file).map(|block| parse(db, block));
        all.names = trees.flat_map(Tree::names).map(SmolStr::from).collect();
    }
    all
}

fn within(words: &[Word], range: TextRange) -> impl Iterator<Item = &Word> {
    let from_start = &words[words.partition_point(|word| word.range.start() < range.start())..];
    from_start.iter().take_while(move |word| word.range.end() <= range.end())
}

/// The constants of a top level that may be other names for built-in types.
fn aliases(tree: &Tree) -> FxHashSet<&str> {
    let mut aliases = FxHashSet::default();
    for &statement in tree.statements(tree.root()) {
        if let Node::Let { binding, value: Some(value), .. } =
            tree[tree.without_attributes(statement)]
            && let Node::Binding(name) = tree[binding]
            && !matches!(tree[tree.without_attributes(value)], Node::TypeBody { .. })
        {
            aliases.insert(&tree[name]);
        }
    }
    aliases
}

/// `[comptime N: usize]u8`, but not `Cell(comptime T: Type)`.
fn is_family(tree: &Tree, subject: NodeId) -> bool {
    !matches!(tree[subject], Node::Apply { .. })
        && tree.subtree(subject).any(|part| matches!(tree[part], Node::Annotated { .. }))
}
