//! What a file declares at its top level, known from its text alone.

use fcheck_syntax::{Features, FunctionId, Node, NodeId, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::input::{Db, File, Settings};
use crate::parse::parse;
use crate::resolve::{Name, Namespace};
use crate::ty::Kinds;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Declarations {
    pub(crate) functions: Vec<FunctionDeclaration>,
    /// Indexes into `functions`: the typed methods first, as the engine tries them.
    by_name: FxHashMap<SmolStr, SmallVec<[usize; 2]>>,
    pub(crate) exports: FxHashSet<SmolStr>,
    /// The aliases that are still imported when the top level ends, which importers can reach.
    pub(crate) submodules: FxHashSet<SmolStr>,
    /// A syntax error, an `eval` or custom syntax at the top level may have declared more.
    pub(crate) is_incomplete: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct FunctionDeclaration {
    pub(crate) id: FunctionId,
    pub(crate) name: Name,
    /// The type that a typed method is for, as `type_of` spells it.
    pub(crate) receiver: Option<SmolStr>,
    pub(crate) is_private: bool,
}

impl FunctionDeclaration {
    pub(crate) fn arity(&self) -> usize {
        match self.name.namespace {
            Namespace::Function { arity } => arity as usize,
            _ => 0,
        }
    }

    pub(crate) fn receiver_kinds(&self) -> Option<Kinds> {
        let kinds = Kinds::of_type_name(self.receiver.as_deref()?);
        Some(if kinds.is_empty() { Kinds::FOREIGN } else { kinds })
    }

    /// Can an importer call it through a path?
    pub(crate) fn is_exported(&self) -> bool {
        !self.is_private && self.receiver.is_none()
    }
}

impl Declarations {
    /// The indexes of the functions with this name and parameter count.
    pub(crate) fn overloads(&self, name: &Name) -> impl Iterator<Item = usize> {
        let is_function = matches!(name.namespace, Namespace::Function { .. });
        let indexes =
            is_function.then(|| self.by_name.get(&name.text)).flatten().into_iter().flatten();
        indexes.copied().filter(|&index| self.functions[index].name.namespace == name.namespace)
    }

    /// The functions with this name.
    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = &FunctionDeclaration> + use<'_> {
        self.by_name.get(name).into_iter().flatten().map(|&index| &self.functions[index])
    }
}

#[salsa::tracked]
pub(crate) fn declarations(db: &dyn Db, file: File) -> Declarations {
    let tree = parse(db, file.top_level(db));
    let mut all = Declarations { is_incomplete: file.is_opaque(db), ..Declarations::default() };
    let has = |feature| Settings::get(db).features(db).contains(feature);
    let mut later = FxHashMap::default();
    for (id, function) in tree.functions() {
        let namespace = Namespace::Function { arity: function.params.len() as u32 };
        let name = Name { namespace, text: tree.name(function.name).into() };
        let receiver: Option<SmolStr> =
            function.receiver.map(|receiver| match tree.name(receiver) {
                "int" => "i64".into(),
                "float" => "f64".into(),
                "i32" if has(Features::ONLY_I32) => "i64".into(),
                "f32" if has(Features::F32_FLOAT) => "f64".into(),
                other => other.into(),
            });
        let overloads = all.by_name.entry(name.text.clone()).or_default();
        // A second copy shows the fault. Each further one would only be a callee of every caller.
        let mut count_copy = || {
            *later
                .entry((name.clone(), receiver.clone()))
                .and_modify(|count| *count += 1)
                .or_insert(1)
        };
        if overloads.is_empty() || count_copy() <= 2 {
            let typed = overloads.partition_point(|&index| all.functions[index].receiver.is_some());
            let place = if receiver.is_some() { typed } else { overloads.len() };
            overloads.insert(place, all.functions.len());
        }
        all.functions.push(FunctionDeclaration {
            id,
            name,
            receiver,
            is_private: function.private,
        });
    }
    all.exports = exports_of(tree).map(|(name, _)| tree.name(name).into()).collect();
    for &statement in tree.statements(tree.root()) {
        match tree[statement] {
            Node::Import { alias: Some(alias), .. } => {
                _ = all.submodules.insert(tree.name(alias).into())
            }
            Node::Call { callee, .. } => all.is_incomplete |= tree.name(callee) == "eval",
            Node::Broken { .. } => all.is_incomplete = true,
            Node::Custom(parts) => {
                all.is_incomplete |=
                    tree[parts].iter().any(|&part| matches!(tree[part], Node::Mention(_)))
            }
            _ => {}
        }
    }
    all
}

/// For each export, the node that spells its name and the node that names its variable.
pub(crate) fn exports_of(tree: &Tree) -> impl Iterator<Item = (NodeId, NodeId)> {
    tree.statements(tree.root()).iter().flat_map(|&statement| {
        let (pattern, renamed) = match tree[tree.without_attributes(statement)] {
            Node::Let { binding, exported: true, .. } => (Some(binding), None),
            Node::Export { variable, alias } => (None, Some((alias.unwrap_or(variable), variable))),
            _ => (None, None),
        };
        pattern
            .into_iter()
            .flat_map(|pattern| tree.bindings(pattern))
            .map(|binding| (binding, binding))
            .chain(renamed)
    })
}
