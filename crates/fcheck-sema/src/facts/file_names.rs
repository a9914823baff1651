//! The names of a whole file that matter to its importers and to its modules.

use fcheck_syntax::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{CallForm, block_facts, blocks_of};
use crate::declarations::declarations;
use crate::input::{Db, File};
use crate::parse::parse;
use crate::resolve::{Namespace, resolve};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct UsedNames {
    /// Every key, property and plain string.
    pub(crate) keys: FxHashSet<SmolStr>,
    /// The `lib`, `f` and 1 of `lib::f(a)`.
    pub(crate) member_calls: FxHashSet<(SmolStr, SmolStr, u32)>,
    /// The `lib` of `lib::f`.
    pub(crate) aliases: FxHashSet<SmolStr>,
    /// The `inner` of `lib::inner::f`.
    pub(crate) submodules: FxHashSet<SmolStr>,
    /// The names in broken statements and in custom syntax, which may be any of the above.
    pub(crate) mentions: FxHashSet<SmolStr>,
}

#[salsa::tracked]
pub(crate) fn used_names(db: &dyn Db, file: File) -> UsedNames {
    let mut all = UsedNames::default();
    for block in blocks_of(db, file) {
        let tree = parse(db, block);
        let facts = block_facts(db, block);
        let text = |node| SmolStr::new(tree.plain_string(node).unwrap_or_else(|| tree.name(node)));
        all.keys.extend(facts.keys.iter().map(|&(key, _)| text(key)));
        all.mentions.extend(facts.mentions.iter().map(|&name| text(name)));
        let calls = facts.calls.iter().filter(|call| call.form == CallForm::Path);
        let arities: FxHashMap<_, _> = calls.map(|it| (it.name, it.arity)).collect();
        for &path in &facts.paths {
            let Node::Path(segments) = tree[path] else { continue };
            let [alias, inner @ .., name] = &tree[segments] else { continue };
            all.aliases.insert(text(*alias));
            all.submodules.extend(inner.iter().map(|&segment| text(segment)));
            if let ([], Some(&arity)) = (inner, arities.get(name)) {
                all.member_calls.insert((text(*alias), text(*name), arity));
            }
        }
    }
    all
}

/// The variables and parameters of every scope.
#[salsa::tracked]
pub(crate) fn declared_variables(db: &dyn Db, file: File) -> FxHashSet<SmolStr> {
    let functions = declarations(db, file).functions.iter();
    let mut names: FxHashSet<SmolStr> = functions.flat_map(|it| it.params.clone()).collect();
    for block in blocks_of(db, file) {
        let tree = parse(db, block);
        let variables = resolve(db, block).declarations().filter(|it| it.0 == Namespace::Variable);
        names.extend(variables.map(|(_, declaration)| tree.name(declaration.binding).into()));
    }
    names
}
