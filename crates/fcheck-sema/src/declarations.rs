//! What a file declares at its top level, known from its text alone.

use std::sync::Arc;

use fcheck_syntax::{Features, Function, FunctionId, Language, Node, NodeId, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::input::{Block, Db, File, Settings};
use crate::meaning::Receiver;
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{Name, Namespace};
use crate::special::SpecialFunction;
use crate::ty::Ty;

/// A second copy of a function shows the fault. Each further one would only be a callee of every
/// caller.
const MAX_COPIES: u32 = 3;

/// It holds no position, so a comment or a statement at the top level does not change it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Declarations {
    language: Language,
    /// In source order.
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
pub struct FunctionDeclaration {
    /// Which of the top level's runs holds it, if the top level is cut into runs.
    pub(crate) run: Option<u32>,
    pub(crate) id: FunctionId,
    pub(crate) name: Name,
    pub(crate) params: Box<[SmolStr]>,
    pub(crate) body: Body,
    /// What a typed method is for.
    pub receiver: Option<Arc<Receiver>>,
    pub is_private: bool,
}

/// The outline cuts out every function's body, unless the body is empty or has a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Body {
    Block { hole: u32, block: Block },
    Empty,
    Broken,
}

impl FunctionDeclaration {
    pub fn name(&self) -> &str {
        &self.name.text
    }

    pub fn arity(&self) -> usize {
        self.params.len()
    }

    /// Can an importer call it through a path?
    pub fn is_exported(&self) -> bool {
        !self.is_private && self.receiver.is_none()
    }

    /// Can an importer call it on a value, without a path?
    pub(crate) fn is_public_method(&self) -> bool {
        !self.is_private && self.receiver.is_some()
    }

    /// Could a call on such a value reach it? `None` stands for a call without a receiver.
    pub(crate) fn accepts_receiver(&self, ty: Option<&Ty>) -> bool {
        self.receiver.as_ref().is_none_or(|receiver| ty.is_some_and(|ty| receiver.accepts(ty)))
    }
}

impl Declarations {
    pub(crate) fn profile(&self) -> &'static LanguageProfile {
        LanguageProfile::of(self.language)
    }

    pub(crate) fn has_overloads(&self) -> bool {
        self.by_name.len() < self.functions.len()
    }

    /// The indexes of the functions with this name.
    pub(crate) fn indexes_named(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], |indexes| indexes)
    }

    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = &FunctionDeclaration> + use<'_> {
        self.indexes_named(name).iter().map(|&index| &self.functions[index])
    }

    /// The indexes of the functions with this name and parameter count.
    pub(crate) fn overloads(&self, name: &Name) -> impl Iterator<Item = usize> {
        let is_function = matches!(name.namespace, Namespace::Function { .. });
        let indexes = if is_function { self.indexes_named(&name.text) } else { &[] };
        let indexes = indexes.iter().copied();
        indexes.filter(|&index| self.functions[index].name.namespace == name.namespace)
    }

    fn index_functions(&mut self) {
        let mut copies = FxHashMap::default();
        self.by_name.reserve(self.functions.len());
        for (index, function) in self.functions.iter().enumerate() {
            let overloads = self.by_name.entry(function.name.text.clone()).or_default();
            if !overloads.is_empty() {
                let count = copies.entry((&function.name, &function.receiver)).or_insert(1);
                *count += 1;
                if *count > MAX_COPIES {
                    continue;
                }
            }
            let place = match function.receiver {
                Some(_) => overloads.partition_point(|&it| self.functions[it].receiver.is_some()),
                None => overloads.len(),
            };
            overloads.insert(place, index);
        }
    }

    fn add_statement(&mut self, tree: &Tree, statement: NodeId) {
        match tree[statement] {
            Node::Import { alias: Some(alias), .. } => {
                self.submodules.insert(tree.name(alias).into());
            }
            Node::Call { callee, .. } => {
                self.is_incomplete |= SpecialFunction::Eval.is_named(tree.name(callee));
            }
            Node::Broken { .. } => self.is_incomplete = true,
            Node::Custom(parts) => {
                let mut parts = tree[parts].iter();
                self.is_incomplete |= parts.any(|&part| matches!(tree[part], Node::Mention(_)));
            }
            _ => {}
        }
    }
}

#[salsa::tracked]
pub(crate) fn declarations(db: &dyn Db, file: File) -> Declarations {
    let mut all = Declarations {
        language: parse(db, file.top_level(db)).language(),
        functions: Vec::new(),
        by_name: FxHashMap::default(),
        exports: FxHashSet::default(),
        submodules: FxHashSet::default(),
        is_incomplete: file.is_opaque(db),
    };
    for (run, block) in top_level_blocks(db, file) {
        let tree = parse(db, block);
        let children = block.children(db);
        for (id, function) in tree.functions() {
            let namespace = Namespace::Function { arity: function.params.len() as u32 };
            all.functions.push(FunctionDeclaration {
                run,
                id,
                name: Name { namespace, text: tree.name(function.name).into() },
                params: tree[function.params].iter().map(|&it| tree.name(it).into()).collect(),
                body: body_of(tree, function, children),
                receiver: function.receiver.map(|name| receiver_named(db, tree.name(name))),
                is_private: function.private,
            });
        }
        all.exports.extend(exports_of(tree).map(|export| tree.name(export.name).into()));
        for &statement in tree.statements(tree.root()) {
            all.add_statement(tree, statement);
        }
    }
    all.index_functions();
    all
}

fn body_of(tree: &Tree, function: &Function, children: &[Block]) -> Body {
    match tree[function.body] {
        Node::Hole(hole) => Body::Block { hole, block: children[hole as usize] },
        _ if tree.statements(function.body).is_empty() => Body::Empty,
        _ => Body::Broken,
    }
}

fn receiver_named(db: &dyn Db, written: &str) -> Arc<Receiver> {
    let features = Settings::get(db).features(db);
    Arc::new(Receiver::named(match written {
        "int" => "i64",
        "float" => "f64",
        "i32" if features.contains(Features::ONLY_I32) => "i64",
        "f32" if features.contains(Features::F32_FLOAT) => "f64",
        other => other,
    }))
}

/// The blocks that hold the top level's statements: its runs with their holes, or else itself.
fn top_level_blocks(db: &dyn Db, file: File) -> Vec<(Option<u32>, Block)> {
    let top_level = file.top_level(db);
    if !parse(db, top_level).is_cut_into_runs() {
        return vec![(None, top_level)];
    }
    (0..).map(Some).zip(top_level.children(db).iter().copied()).collect()
}

/// The trees that hold the top level's statements, in order.
pub(crate) fn top_level_trees(db: &dyn Db, file: File) -> impl Iterator<Item = &Tree> {
    top_level_blocks(db, file).into_iter().map(move |(_, block)| parse(db, block))
}

/// In `export total as sum;` the name is `sum` and the variable is `total`.
pub(crate) struct Export {
    pub(crate) name: NodeId,
    pub(crate) variable: NodeId,
}

pub(crate) fn exports_of(tree: &Tree) -> impl Iterator<Item = Export> {
    let mut exports = Vec::new();
    for &statement in tree.statements(tree.root()) {
        match tree[tree.without_attributes(statement)] {
            Node::Let { binding, exported: true, .. } => {
                exports.extend(tree.bindings(binding).map(|name| Export { name, variable: name }));
            }
            Node::Export { variable, alias } => {
                exports.push(Export { name: alias.unwrap_or(variable), variable });
            }
            _ => {}
        }
    }
    exports.into_iter()
}
