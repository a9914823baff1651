//! Infers a whole file: each function after those that it calls, and then the top level.
//!
//! The order is worked out here and not left to salsa. A long chain of calls then takes no stack,
//! and recursion is a plain loop whose result cannot depend on which function was asked for first.

use fcheck_syntax::{FunctionId, Node, NodeId, Tree, with_stack};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::declarations::{Declarations, declarations};
use crate::host::Host;
use crate::infer::{Environment, Instance, Var, VarFlags, literal_kind, summary};
use crate::input::{Block, Db, File, Import};
use crate::library;
use crate::modules::{module_of_alias, typed_methods};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{FreeNames, Name, Namespace, THIS, free_names};
use crate::ty::{Kinds, Signature, Ty};

/// How often recursive functions are inferred before their results are assumed to be `?`.
const EXACT_ROUNDS: usize = 4;

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct FileInference<'db> {
    pub(crate) top_level: Instance<'db>,
    /// In the order of [`Declarations::functions`].
    pub(crate) functions: Vec<FunctionInference<'db>>,
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct FunctionInference<'db> {
    /// The body's hole in the top level, and its instance. An empty body has neither.
    pub(crate) body: Option<(u32, Instance<'db>)>,
    pub(crate) signature: Signature,
}

#[salsa::tracked]
pub(crate) fn infer_file<'db>(db: &'db dyn Db, file: File) -> FileInference<'db> {
    // The imports are read first: if they changed, no module is verified along an edge that is gone.
    let imports = file.imports(db);
    let top_level = file.top_level(db);
    let (tree, declared) = (parse(db, top_level), declarations(db, file));
    let children = top_level.children(db);
    let body = |id: FunctionId| match tree[tree[id].body] {
        Node::Hole(hole) => {
            let block = children[hole as usize];
            Some(Body { hole, block, free: free_names(db, block) })
        }
        _ => None,
    };
    let functions = declared.functions.iter().map(|function| FunctionInference {
        body: None,
        signature: Signature { receiver: function.receiver_kinds(), ..Signature::default() },
    });
    let mut scope = FileScope {
        db,
        file,
        host: LanguageProfile::of(tree.language()).has_host.then(|| crate::host::host(db)),
        tree,
        imports,
        declared,
        bodies: declared.functions.iter().map(|function| body(function.id)).collect(),
        imported_methods: imported_methods(db, imports),
        variables: top_level_variables(tree),
        functions: functions.collect(),
    };
    for (group, is_recursive) in scope.callees_first() {
        scope.infer_group(&group, is_recursive);
    }
    let meanings =
        free_names(db, top_level).names.iter().map(|(name, _)| scope.meaning(name)).collect();
    let top_level = Instance::new(db, file, top_level, Environment::outermost(meanings));
    summary(db, top_level);
    FileInference { top_level, functions: scope.functions }
}

#[derive(Clone, Copy)]
struct Body<'db> {
    hole: u32,
    block: Block,
    free: &'db FreeNames,
}

struct FileScope<'db> {
    db: &'db dyn Db,
    file: File,
    host: Option<&'db Host>,
    tree: &'db Tree,
    imports: &'db [Import],
    declared: &'db Declarations,
    bodies: Vec<Option<Body<'db>>>,
    imported_methods: FxHashMap<&'db Name, Vec<Kinds>>,
    /// The top-level variables, with the type of each that is a constant.
    variables: FxHashMap<&'db str, Option<Kinds>>,
    functions: Vec<FunctionInference<'db>>,
}

impl FileScope<'_> {
    /// The groups of functions that call each other, and whether each really recurses.
    fn callees_first(&self) -> Vec<(Vec<NodeIndex>, bool)> {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.bodies.len(), self.bodies.len());
        self.bodies.iter().for_each(|_| _ = graph.add_node(()));
        for (caller, body) in self.bodies.iter().enumerate() {
            let names = body.iter().flat_map(|body| &body.free.names);
            for callee in names.flat_map(|(name, _)| self.declared.overloads(name)) {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
            }
        }
        let group = |mut members: Vec<NodeIndex>| {
            members.sort_unstable();
            let is_recursive = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            (members, is_recursive)
        };
        kosaraju_scc(&graph).into_iter().map(group).collect()
    }

    /// Results start as `never`, and grow until a round changes none.
    fn infer_group(&mut self, group: &[NodeIndex], is_recursive: bool) {
        for _ in 0..EXACT_ROUNDS {
            let mut has_grown = false;
            for function in group {
                let new = self.infer_function(function.index());
                let old = &mut self.functions[function.index()].signature;
                let this_after =
                    old.this_after.iter().chain(&new.this_after).cloned().reduce(|a, b| a.join(&b));
                let grown = Signature { result: old.result.join(&new.result), this_after, ..new };
                has_grown |= grown != *old;
                *old = grown;
            }
            if !has_grown || !is_recursive {
                return;
            }
        }
        for function in group {
            let signature = &mut self.functions[function.index()].signature;
            (signature.result, signature.this_after) = (Ty::UNKNOWN, Some(Ty::UNKNOWN));
        }
        for function in group {
            self.functions[function.index()].signature = self.infer_function(function.index());
        }
    }

    fn infer_function(&mut self, index: usize) -> Signature {
        let function = &self.tree[self.declared.functions[index].id];
        let receiver = self.functions[index].signature.receiver;
        let Some(Body { hole, block, free }) = self.bodies[index] else {
            // The outline leaves a body in place only if it is empty or has a syntax error.
            let result =
                if self.tree.statements(function.body).is_empty() { Ty::UNIT } else { Ty::UNKNOWN };
            return Signature { receiver, result, this_after: None };
        };
        let mut meanings: Box<[Var]> =
            free.names.iter().map(|(name, _)| self.meaning_in_function(name)).collect();
        for &param in &self.tree[function.params] {
            if let Some((index, _)) = free.variable(self.tree.name(param)) {
                meanings[index] = Var::new(Ty::UNKNOWN, VarFlags::PARAMETER);
            }
        }
        if let Some((this, _)) = free.variable(THIS) {
            let described = self.host.zip(self.declared.functions[index].receiver.as_ref());
            let described = described.and_then(|(host, name)| host.types.get(name).cloned());
            let ty = described.unwrap_or(receiver.unwrap_or(Kinds::ANY).into());
            meanings[this] = Var::new(ty, VarFlags::empty());
        }
        let instance = Instance::new(self.db, self.file, block, Environment::outermost(meanings));
        self.functions[index].body = Some((hole, instance));

        let summary = summary(self.db, instance);
        let this = free.variable(THIS).map(|(index, _)| index as u32);
        let state_of_this = |writes: &[(u32, Var)]| {
            writes.iter().find(|write| Some(write.0) == this).map(|write| write.1.read())
        };
        let this_after = state_of_this(&summary.ever_written).map(|_| {
            let at_end = summary.completes.as_deref().and_then(state_of_this);
            at_end.filter(|_| summary.returned.is_never()).unwrap_or(Ty::UNKNOWN)
        });
        let this_after = if free.reaches_all { Some(Ty::UNKNOWN) } else { this_after };
        Signature { receiver, result: summary.value.join(&summary.returned), this_after }
    }

    /// A function sees the imports of whoever calls it.
    fn meaning_in_function(&self, name: &Name) -> Var {
        match name.namespace {
            Namespace::Module if let Some(module) = module_of_alias(self.imports, &name.text) => {
                let ty = module.map(Ty::module).or_else(|| self.imported_from_host(&name.text));
                Var::new(ty.unwrap_or(Ty::UNKNOWN), VarFlags::CONSTANT | VarFlags::INHERITED)
            }
            // If the host calls the function, the variable hides the function of that name.
            Namespace::Variable if self.variables.contains_key(name.text.as_str()) => Var::MISSING,
            _ => self.meaning(name),
        }
    }

    /// The host's module that every import of an alias gives.
    fn imported_from_host(&self, alias: &str) -> Option<Ty> {
        let mut modules = Import::aliased(self.imports, alias).iter().map(|import| {
            self.host?.import(import.site.path.as_deref().filter(|_| import.target.is_none())?)
        });
        let first = modules.next()??;
        modules.all(|other| other == Some(first)).then(|| Ty::host_module(first))
    }

    fn given_by_host(&self, name: &Name) -> Option<Var> {
        let global = &self.host?.global;
        match name.namespace {
            Namespace::Variable => global.variables.get(&name.text).map(|variable| {
                let flags =
                    if variable.is_constant { VarFlags::CONSTANT } else { VarFlags::empty() };
                Var::new(variable.ty.clone(), flags)
            }),
            // A host may register a module under that name.
            Namespace::Global if !self.variables.contains_key(name.text.as_str()) => {
                let variable =
                    self.host?.modules[*global.modules.get("global")?].variables.get(&name.text)?;
                Some(Var::new(variable.ty.clone(), VarFlags::CONSTANT))
            }
            Namespace::Module => global.modules.get(&name.text).map(|&module| {
                Var::new(Ty::host_module(module), VarFlags::CONSTANT | VarFlags::INHERITED)
            }),
            _ => None,
        }
    }

    fn meaning(&self, name: &Name) -> Var {
        if let Some(var) = self.given_by_host(name) {
            return var;
        }
        let text = name.text.as_str();
        let ty = match name.namespace {
            Namespace::Variable => self
                .declared
                .named(text)
                .next()
                .map(|_| Kinds::FN.into())
                .or_else(|| Some((LanguageProfile::of(self.tree.language()).prelude)(text)?.ty)),
            Namespace::Module => None,
            Namespace::Member => Some(Ty::UNKNOWN),
            Namespace::Global => self.variables.get(text).copied().flatten().map(Ty::from),
            Namespace::Function { .. } => {
                let overloads = self.declared.overloads(name);
                let mut signatures: Vec<_> =
                    overloads.map(|index| self.functions[index].signature.clone()).collect();
                for &receiver in self.imported_methods.get(name).into_iter().flatten() {
                    let typed =
                        signatures.partition_point(|signature| signature.receiver.is_some());
                    // The import may be out of scope at the call, so nothing is certain of the result.
                    signatures.insert(
                        typed,
                        Signature {
                            receiver: Some(receiver),
                            result: Ty::UNKNOWN,
                            this_after: Some(Ty::UNKNOWN),
                        },
                    );
                }
                (!signatures.is_empty()).then(|| Ty::functions(signatures.into()))
            }
        };
        ty.map_or(Var::MISSING, |ty| Var::new(ty, VarFlags::CONSTANT))
    }
}

/// What each typed method of the imported modules can be called on.
fn imported_methods<'db>(db: &'db dyn Db, imports: &[Import]) -> FxHashMap<&'db Name, Vec<Kinds>> {
    let (mut methods, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
    let modules = imports.iter().filter_map(|import| Some(import.target?.file));
    for (name, receiver) in
        modules.filter(|&file| seen.insert(file)).flat_map(|file| typed_methods(db, file))
    {
        let receivers = methods.entry(name).or_default();
        if !receivers.contains(receiver) {
            receivers.push(*receiver);
        }
    }
    methods
}

/// Functions are inferred before the top level, so they know a constant's type only where literals
/// and operators decide it.
fn top_level_variables(tree: &Tree) -> FxHashMap<&str, Option<Kinds>> {
    let mut variables: FxHashMap<&str, Option<Kinds>> = FxHashMap::default();
    let mut in_scope = FxHashMap::default();
    for &statement in tree.statements(tree.root()) {
        if let Node::Let { binding, value, constant, .. } = tree[statement] {
            let kinds = constant
                .then(|| value.map_or(Kinds::UNIT, |value| evident_kinds(tree, value, &in_scope)));
            in_scope.insert(tree.name(binding), kinds.unwrap_or(Kinds::ANY));
            let all = variables.entry(tree.name(binding)).or_default();
            *all = all.iter().copied().chain(kinds).reduce(Kinds::union);
        }
    }
    variables
}

fn evident_kinds(tree: &Tree, node: NodeId, in_scope: &FxHashMap<&str, Kinds>) -> Kinds {
    let known = |node| {
        Some(with_stack(|| evident_kinds(tree, node, in_scope))).filter(|kinds| kinds.is_certain())
    };
    let kinds = match tree[node] {
        Node::Literal(literal) => Some(literal_kind(literal)),
        Node::Interpolation(_) => Some(Kinds::STRING),
        Node::Array(_) => Some(Kinds::ARRAY),
        Node::Map(_) => Some(Kinds::MAP),
        Node::Closure { .. } => Some(Kinds::FN),
        Node::Name(name) => in_scope.get(&tree[name]).copied(),
        Node::Unary { op, operand } => known(operand).map(|operand| library::unary(op, operand)),
        Node::Binary { op, lhs, rhs } => {
            known(lhs).zip(known(rhs)).map(|(lhs, rhs)| library::binary(op, lhs, rhs))
        }
        _ => None,
    };
    // A constant `()` is a switch that is off, and the code that it guards is no fault.
    kinds.filter(|kinds| !Kinds::UNIT.contains(*kinds)).unwrap_or(Kinds::ANY)
}
