//! The functions of a Rhai script.

use fcheck_syntax::{Function, FunctionId, Node};
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use super::{Binding, BlockInFile, NodeInFile};
use crate::declarations::{Body, Declarations, FunctionDeclaration, declarations};
use crate::infer::infer_file;
use crate::resolve::{Namespace, Usage};
use crate::special::THIS;
use crate::ty::Ty;

#[derive(Clone, Copy)]
pub struct FunctionInFile<'db> {
    /// Its place among the functions of its file, in source order.
    pub index: usize,
    pub declaration: &'db FunctionDeclaration,
    /// The top level, or the run of it that holds the function's header.
    pub(super) block: BlockInFile<'db>,
}

impl<'db> BlockInFile<'db> {
    pub(super) fn declarations(self) -> &'db Declarations {
        declarations(self.db(), self.file)
    }

    fn function(self, index: usize) -> FunctionInFile<'db> {
        let declaration = &self.declarations().functions[index];
        FunctionInFile { index, declaration, block: self.holder_of(declaration) }
    }

    fn holder_of(self, function: &FunctionDeclaration) -> BlockInFile<'db> {
        self.with_index(function.run.map_or(0, |run| self.layout.outline.child(0, run)))
    }

    /// The functions of this block's file, in source order.
    pub fn functions(self) -> impl Iterator<Item = FunctionInFile<'db>> {
        self.functions_where(|_| true)
    }

    /// Which of its list's runs it is.
    fn run_index(self) -> Option<u32> {
        if !self.is_run() {
            return None;
        }
        self.layout.outline.parent(self.index).map(|(_, hole)| hole)
    }

    pub fn private_functions(self) -> impl Iterator<Item = FunctionInFile<'db>> {
        self.functions_where(|function| function.is_private)
    }

    /// Those that share their name with another function, in source order.
    pub fn overloaded_functions(self) -> impl Iterator<Item = FunctionInFile<'db>> {
        let all = self.declarations();
        self.functions_where(|function| {
            all.has_overloads() && all.indexes_named(function.name()).len() > 1
        })
    }

    fn functions_where(
        self,
        is_wanted: impl Fn(&FunctionDeclaration) -> bool,
    ) -> impl Iterator<Item = FunctionInFile<'db>> {
        let all = self.declarations().functions.iter().enumerate();
        all.filter(move |(_, function)| is_wanted(function)).map(move |(index, declaration)| {
            FunctionInFile { index, declaration, block: self.holder_of(declaration) }
        })
    }

    /// Does this block's file have any function of this name?
    pub fn has_function(self, name: &str) -> bool {
        !self.declarations().indexes_named(name).is_empty()
    }

    /// Typed methods come first, as the engine tries them.
    pub fn functions_named(
        self,
        name: &str,
    ) -> impl Iterator<Item = FunctionInFile<'db>> + use<'db> {
        self.declarations().indexes_named(name).iter().map(move |&index| self.function(index))
    }

    /// A function whose header this block holds.
    pub(super) fn function_with_id(self, id: FunctionId) -> Option<FunctionInFile<'db>> {
        let key = (self.run_index(), id);
        let all = &self.declarations().functions;
        let index = all.binary_search_by_key(&key, |function| (function.run, function.id)).ok()?;
        Some(FunctionInFile { index, declaration: &all[index], block: self })
    }

    /// The function whose header or body holds the character at an offset in the file.
    pub fn function_at(self, offset: TextSize) -> Option<FunctionInFile<'db>> {
        let all = &self.declarations().functions;
        let next = all.partition_point(|it| self.holder_of(it).range_of(it).end() <= offset);
        let function = (next < all.len()).then(|| self.function(next))?;
        function.range().contains(offset).then_some(function)
    }

    /// From the function's name to the end of its body.
    fn range_of(self, function: &FunctionDeclaration) -> TextRange {
        let syntax = &self.tree[function.id];
        self.absolute(self.tree.range(syntax.name).cover(self.tree.range(syntax.body)))
    }
}

impl<'db> NodeInFile<'db> {
    /// The script function that the node starts in.
    pub fn function(self) -> Option<FunctionInFile<'db>> {
        self.block.function_at(self.range().start())
    }

    /// The script function whose name this node is, in `fn name() {}`.
    pub fn named_function(self) -> Option<FunctionInFile<'db>> {
        let Node::Function(id) = self.parent()?.node() else { return None };
        self.block.function_with_id(id).filter(|function| function.name() == self)
    }
}

impl<'db> FunctionInFile<'db> {
    pub fn syntax(self) -> &'db Function {
        &self.block.tree[self.declaration.id]
    }

    pub fn name(self) -> NodeInFile<'db> {
        self.block.node(self.syntax().name)
    }

    pub fn params(self) -> impl ExactSizeIterator<Item = NodeInFile<'db>> {
        self.name().to_each(self.syntax().params)
    }

    /// Their scope is the function's body.
    pub(super) fn parameter_bindings(self) -> impl Iterator<Item = Binding<'db>> {
        let namespace = Namespace::Variable;
        self.params().map(move |name| Binding {
            namespace,
            name,
            owner: self.name(),
            scope: self.body(),
        })
    }

    pub fn body(self) -> NodeInFile<'db> {
        self.block.node(self.syntax().body)
    }

    /// From its name to the end of its body.
    pub fn range(self) -> TextRange {
        self.block.range_of(self.declaration)
    }

    pub fn result(self) -> &'db Ty {
        self.block.sema.ensure_inferred(self.block.file);
        &infer_file(self.block.db(), self.block.file).functions[self.index].signature.result
    }

    /// `None` if the body is empty or has a syntax error, and so stays in the top level's text.
    pub(super) fn body_block(self) -> Option<BlockInFile<'db>> {
        match self.declaration.body {
            Body::Block { hole, .. } => Some(self.block.child(hole)),
            Body::Empty | Body::Broken => None,
        }
    }

    pub fn has_broken_body(self) -> bool {
        matches!(self.declaration.body, Body::Broken)
    }

    fn usage_of(self, variable: &str) -> Option<Usage> {
        Some(self.body_block()?.free_names().variable(variable)?.1)
    }

    /// The aliases that it takes from its caller.
    pub fn inherited_aliases(self) -> impl Iterator<Item = &'db str> {
        self.free_names(Namespace::Module)
    }

    /// The variables that it names and does not declare.
    pub fn outer_variables(self) -> impl Iterator<Item = &'db str> {
        let params: FxHashSet<&str> =
            self.declaration.params.iter().map(|it| it.as_str()).collect();
        self.free_names(Namespace::Variable).filter(move |name| !params.contains(name))
    }

    fn free_names(self, namespace: Namespace) -> impl Iterator<Item = &'db str> {
        let names = self.body_block().into_iter().flat_map(|body| &body.free_names().names);
        names
            .filter(move |(name, _)| name.namespace == namespace)
            .map(|(name, _)| name.text.as_str())
    }

    pub fn uses_this(self) -> bool {
        self.usage_of(THIS).is_some()
    }

    pub fn reads(self, parameter: &str) -> bool {
        self.shares_its_scope()
            || self.usage_of(parameter).is_some_and(|it| it.contains(Usage::READ))
    }

    pub fn assigns(self, parameter: &str) -> bool {
        self.usage_of(parameter).is_some_and(|usage| usage.contains(Usage::REPLACED))
    }

    /// Does it hold an `eval` or an `f!()`, which can read and write any of its variables?
    pub fn shares_its_scope(self) -> bool {
        self.body_block().is_some_and(BlockInFile::shares_its_scope)
    }
}

impl PartialEq for FunctionInFile<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.block.file, self.index) == (other.block.file, other.index)
    }
}
