//! Infers a script's functions, each after those that it calls.
//!
//! The order is worked out here and not left to salsa. A long chain of calls then takes no stack,
//! and recursion is a plain loop whose result cannot depend on which function was asked for first.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::file_scope::FileScope;
use crate::declarations::{Body, FunctionDeclaration};
use crate::infer::flow::Summary;
use crate::infer::instance::Environment;
use crate::infer::{FileInference, Instance, summary};
use crate::input::{Db, File};
use crate::meaning::Signature;
use crate::resolve::{FreeNames, free_names};
use crate::special::THIS;
use crate::ty::Ty;

/// How often recursive functions are inferred before their results are assumed to be `?`.
const EXACT_ROUNDS: usize = 4;

/// Functions that call each other, by their indexes.
struct Group {
    members: Vec<usize>,
    is_recursive: bool,
}

/// The top level comes last, and is left for the caller to infer.
pub(in crate::infer) fn infer_functions(db: &dyn Db, file: File) -> FileInference<'_> {
    let mut scope = FileScope::new(db, file);
    for group in callees_first(&scope) {
        infer_group(&mut scope, &group);
    }
    let block = file.top_level(db);
    let names = free_names(db, block).names.iter();
    let meanings = names.map(|(name, _)| scope.meaning(name)).collect();
    let top_level = Instance::new(db, file, block, Environment::outermost(meanings));
    FileInference { top_level, functions: scope.functions }
}

fn callees_first(scope: &FileScope<'_>) -> Vec<Group> {
    let functions = &scope.declarations.functions;
    let mut graph = DiGraph::<(), ()>::with_capacity(functions.len(), functions.len());
    for _ in functions {
        graph.add_node(());
    }
    for (caller, function) in functions.iter().enumerate() {
        let Body::Block { block, .. } = function.body else { continue };
        for (name, _) in &free_names(scope.db, block).names {
            for callee in scope.declarations.overloads(name) {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
            }
        }
    }
    let group = |nodes: Vec<NodeIndex>| {
        let mut members: Vec<usize> = nodes.iter().map(|node| node.index()).collect();
        members.sort_unstable();
        Group { members, is_recursive: nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]) }
    };
    kosaraju_scc(&graph).into_iter().map(group).collect()
}

/// Results start as `never`, and grow until a round changes none.
fn infer_group(scope: &mut FileScope<'_>, group: &Group) {
    for _ in 0..EXACT_ROUNDS {
        let mut has_grown = false;
        for &index in &group.members {
            let new = infer_function(scope, index);
            let old = &mut scope.functions[index].signature;
            let this_after = match (&old.this_after, &new.this_after) {
                (Some(old), Some(new)) => Some(old.join(new)),
                (old, new) => old.clone().or(new.clone()),
            };
            let grown = Signature { result: old.result.join(&new.result), this_after, ..new };
            has_grown |= grown != *old;
            *old = grown;
        }
        if !has_grown || !group.is_recursive {
            return;
        }
    }
    for &index in &group.members {
        let signature = &mut scope.functions[index].signature;
        signature.result = Ty::UNKNOWN;
        signature.this_after = Some(Ty::UNKNOWN);
    }
    for &index in &group.members {
        scope.functions[index].signature = infer_function(scope, index);
    }
}

fn infer_function(scope: &mut FileScope<'_>, index: usize) -> Signature {
    let db = scope.db;
    let function: &FunctionDeclaration = &scope.declarations.functions[index];
    let signature = Signature { receiver: function.receiver.clone(), ..Signature::default() };
    let block = match function.body {
        Body::Block { block, .. } => block,
        Body::Empty => return Signature { result: Ty::UNIT, ..signature },
        Body::Broken => return Signature { result: Ty::UNKNOWN, ..signature },
    };
    let free = free_names(db, block);
    let environment = Environment::outermost(scope.meanings_in(function, free));
    let instance = Instance::new(db, scope.file, block, environment);
    scope.functions[index].body = Some(instance);

    let summary = summary(db, instance);
    let result = summary.value.join(&summary.returned);
    Signature { result, this_after: this_after(free, summary), ..signature }
}

/// What `fn reset() { this = 0; }` leaves in its receiver; `None` if a function leaves that alone.
fn this_after(free: &FreeNames, summary: &Summary) -> Option<Ty> {
    if free.reaches_all {
        return Some(Ty::UNKNOWN);
    }
    let (this, _) = free.variable(THIS)?;
    summary.ever_written.get(this)?;
    match summary.completes.as_ref().and_then(|writes| writes.get(this)) {
        Some(at_end) if summary.returned.is_never() => Some(at_end.read()),
        _ => Some(Ty::UNKNOWN),
    }
}
