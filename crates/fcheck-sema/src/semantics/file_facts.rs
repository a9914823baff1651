//! The facts of a file's blocks, merged. Each kind is merged only once something asks for it.

use std::cell::OnceCell;

use fcheck_syntax::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use super::{Binding, BlockInFile, Declarer, FunctionInFile, NodeInFile, Semantics, Wanted};
use crate::declarations::FunctionDeclaration;
use crate::facts::{CallForm, GuardReach, KeyUse};
use crate::infer::Inference;
use crate::input::File;
use crate::resolve::{Name, Namespace, Usage};

type Declarations<'db> = FxHashMap<(Namespace, &'db str), Vec<Declared>>;

pub struct FileFacts<'db> {
    pub top_level: BlockInFile<'db>,
    pub(super) inferences: Vec<Option<&'db Inference<'db>>>,
    /// By the index of the function.
    declarations_in_functions: OnceCell<Box<[OnceCell<Declarations<'db>>]>>,
    declarations: OnceCell<Declarations<'db>>,
    top_level_variables: OnceCell<FxHashMap<&'db str, Binding<'db>>>,
    calls: OnceCell<FxHashMap<&'db str, Vec<Call<'db>>>>,
    keys: OnceCell<Keys<'db>>,
    /// Where a guard or a mention says that a name may be declared. Sorted, without overlaps.
    vouched: OnceCell<FxHashMap<&'db str, Vec<TextRange>>>,
    shares_a_scope: OnceCell<bool>,
    inherited_aliases: OnceCell<FxHashSet<&'db str>>,
    free_names: OnceCell<FxHashMap<&'db Name, Users>>,
}

/// A [`Binding`], as the ranges of its parts.
#[derive(Clone, Copy)]
pub struct Declared {
    pub declarer: Declarer,
    pub name: TextRange,
    pub scope: TextRange,
}

#[derive(Clone, Copy)]
pub struct Call<'db> {
    /// Its [definitions](NodeInFile::definitions) are the targets of the call.
    pub name: NodeInFile<'db>,
    pub arity: usize,
    pub form: CallForm,
}

impl<'db> Call<'db> {
    /// Is the function among the targets that inference recorded for the call?
    pub fn reaches(self, function: FunctionInFile<'db>) -> bool {
        self.name.direct_definitions().iter().any(|it| it.script_function() == Some(function))
    }

    /// What stands at this position in its parentheses.
    pub fn argument(self, position: usize) -> Option<NodeInFile<'db>> {
        let call = self
            .name
            .ancestors()
            .find(|it| !matches!(it.node(), Node::Label(_) | Node::Path(_)))?;
        let (Node::Call { args, .. } | Node::MethodCall { args, .. }) = call.node() else {
            return None;
        };
        call.to_each(args).nth(position)
    }
}

#[derive(Default)]
struct Keys<'db> {
    read: FxHashSet<&'db str>,
    given: FxHashSet<&'db str>,
    strings: FxHashMap<&'db str, Users>,
    members: FxHashSet<&'db str>,
    cases: FxHashSet<&'db str>,
}

/// Who uses a name: one function, by its index, or else the top level or several functions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Users {
    Only(usize),
    Others,
}

impl Users {
    fn add<K: Eq + std::hash::Hash>(all: &mut FxHashMap<K, Users>, key: K, user: Users) {
        let known = all.entry(key).or_insert(user);
        if *known != user {
            *known = Users::Others;
        }
    }
}

impl<'db> Semantics<'db> {
    /// Infers the file, if that is still to be done.
    pub fn facts(&'db self, file: File) -> FileFacts<'db> {
        let top_level = self.top_level(file);
        FileFacts {
            top_level,
            inferences: super::findings::inferences(top_level),
            declarations_in_functions: OnceCell::new(),
            declarations: OnceCell::new(),
            top_level_variables: OnceCell::new(),
            calls: OnceCell::new(),
            keys: OnceCell::new(),
            vouched: OnceCell::new(),
            shares_a_scope: OnceCell::new(),
            inherited_aliases: OnceCell::new(),
            free_names: OnceCell::new(),
        }
    }
}

impl From<Binding<'_>> for Declared {
    fn from(binding: Binding<'_>) -> Declared {
        let name = binding.name.range();
        Declared { declarer: binding.declarer(), name, scope: binding.scope.range() }
    }
}

impl<'db> FileFacts<'db> {
    fn blocks(&self) -> impl Iterator<Item = BlockInFile<'db>> + use<'db> {
        self.top_level.sema.blocks(self.top_level.file)
    }

    pub fn function_names(&self) -> impl Iterator<Item = &'db str> + use<'db> {
        self.top_level.declarations().functions.iter().map(|function| function.name())
    }

    /// The overloads of a name. To place each in the file would cost far more.
    pub fn functions_declared_as(
        &self,
        name: &str,
    ) -> impl Iterator<Item = &'db FunctionDeclaration> + use<'db> {
        self.top_level.declarations().named(name)
    }

    /// Might a syntax error, an `eval` or custom syntax at the top level have declared more?
    pub fn is_incomplete(&self) -> bool {
        self.top_level.declarations().is_incomplete
    }

    /// The declarations of a name in any scope, in source order.
    pub fn declarations(&self, namespace: Namespace, name: &'db str) -> &[Declared] {
        let all = self
            .declarations
            .get_or_init(|| merge_declarations(self.blocks(), self.top_level.functions()));
        all.get(&(namespace, name)).map_or(&[], Vec::as_slice)
    }

    /// Those within one function, which spares reading the rest of the file.
    pub fn declarations_in(
        &self,
        function: FunctionInFile<'db>,
        namespace: Namespace,
        name: &'db str,
    ) -> &[Declared] {
        let cells = self
            .declarations_in_functions
            .get_or_init(|| self.function_names().map(|_| OnceCell::new()).collect());
        let all = cells[function.index].get_or_init(|| match function.body_block() {
            Some(body) => merge_declarations(body.blocks_in(body.range()), [function]),
            None => merge_declarations([], [function]),
        });
        all.get(&(namespace, name)).map_or(&[], Vec::as_slice)
    }

    /// The last declaration of a variable at the top level.
    pub fn top_level_variable(&self, name: &str) -> Option<Binding<'db>> {
        let all = self.top_level_variables.get_or_init(|| {
            let variables = self.top_level.top_level_variables(Wanted::All).into_iter().rev();
            variables.map(|variable| (variable.name.name(), variable)).collect()
        });
        all.get(name).copied()
    }

    /// The calls of a name, in source order.
    pub fn calls(&self, name: &str) -> &[Call<'db>] {
        self.calls.get_or_init(|| self.merge_calls()).get(name).map_or(&[], Vec::as_slice)
    }

    /// The calls that have a function's name and number of arguments, in source order.
    pub fn calls_like(
        &self,
        function: FunctionInFile<'db>,
    ) -> impl Iterator<Item = Call<'db>> + Clone {
        let calls = self.calls(function.declaration.name()).iter().copied();
        calls.filter(move |call| call.arity == function.declaration.arity())
    }

    fn merge_calls(&self) -> FxHashMap<&'db str, Vec<Call<'db>>> {
        let mut all = FxHashMap::<_, Vec<Call<'db>>>::default();
        for block in self.blocks() {
            for call in &block.facts().calls {
                let name = block.node(call.name);
                let call = Call { name, arity: call.arity as usize, form: call.form };
                all.entry(name.name()).or_default().push(call);
            }
        }
        for of_name in all.values_mut() {
            of_name.sort_by_cached_key(|call| call.name.range().start());
        }
        all
    }

    /// Does the file read this key of any value, give it to any map, or have it in a string?
    pub fn is_key(&self, name: &str) -> bool {
        self.keys().read.contains(name) || self.is_given_key(name)
    }

    /// Does the file give this key to any map, or have it in a string?
    pub fn is_given_key(&self, name: &str) -> bool {
        self.keys().given.contains(name) || self.keys().strings.contains_key(name)
    }

    /// Does any declared type of the file have a member of this name?
    pub fn is_member(&self, name: &str) -> bool {
        self.keys().members.contains(name)
    }

    /// Does any enum or error set of the file have a case of this name?
    pub fn is_case(&self, name: &str) -> bool {
        self.keys().cases.contains(name)
    }

    fn keys(&self) -> &Keys<'db> {
        self.keys.get_or_init(|| {
            let mut keys = Keys::default();
            for block in self.blocks() {
                keys.add(block);
            }
            keys
        })
    }

    /// Could a broken statement or custom syntax have declared the name, or does an `is_def_var` or
    /// an `is_def_fn` vouch for it at this offset?
    pub fn may_be_declared(&self, name: &str, offset: TextSize) -> bool {
        let Some(ranges) = self.vouched.get_or_init(|| self.merge_guards()).get(name) else {
            return false;
        };
        let next = ranges.partition_point(|range| range.end() <= offset);
        ranges.get(next).is_some_and(|range| range.contains(offset))
    }

    fn merge_guards(&self) -> FxHashMap<&'db str, Vec<TextRange>> {
        let whole = self.top_level.range();
        let mut all = FxHashMap::<_, Vec<TextRange>>::default();
        for block in self.irregular_blocks() {
            for &mention in &block.facts().mentions {
                all.entry(block.node(mention).name()).or_default().push(whole);
            }
            for guard in &block.facts().guards {
                let end = match guard.reach {
                    GuardReach::Branch(branch) => block.node(branch).range().end(),
                    GuardReach::RestOfFile => whole.end(),
                };
                let range = block.node(guard.call).range().cover_offset(end);
                all.entry(block.node(guard.name).name()).or_default().push(range);
            }
        }
        for ranges in all.values_mut() {
            join_overlapping(ranges);
        }
        all
    }

    /// Does code outside a function call it, take a pointer to it, or have its name in a string?
    pub fn is_used_outside_itself(&self, function: FunctionInFile<'db>) -> bool {
        let called = &function.declaration.name;
        let pointed_to = Name { namespace: Namespace::Variable, text: called.text.clone() };
        let is_other =
            |users: Option<&Users>| users.is_some_and(|&it| it != Users::Only(function.index));
        is_other(self.free_names().get(called))
            || is_other(self.free_names().get(&pointed_to))
            || is_other(self.keys().strings.get(called.text.as_str()))
    }

    /// Does the file's code take this alias from whoever runs the code?
    pub fn inherits_alias(&self, alias: &str) -> bool {
        let gather = || {
            let names = self.outermost_blocks().flat_map(|(block, _)| &block.free_names().names);
            names
                .filter(|(name, usage)| {
                    name.namespace == Namespace::Module && usage.contains(Usage::READ)
                })
                .map(|(name, _)| name.text.as_str())
                .collect()
        };
        self.inherited_aliases.get_or_init(gather).contains(alias)
    }

    /// Does any code of the file hold an `eval` or an `f!()`?
    pub fn shares_a_scope(&self) -> bool {
        *self
            .shares_a_scope
            .get_or_init(|| self.outermost_blocks().any(|(block, _)| block.shares_its_scope()))
    }

    /// The names that the top level and the functions read and do not declare.
    fn free_names(&self) -> &FxHashMap<&'db Name, Users> {
        self.free_names.get_or_init(|| {
            let mut all = FxHashMap::default();
            for (block, user) in self.outermost_blocks() {
                for (name, usage) in &block.free_names().names {
                    if usage.contains(Usage::READ) {
                        Users::add(&mut all, name, user);
                    }
                }
            }
            all
        })
    }

    /// The top level, and the body of each function.
    fn outermost_blocks(&self) -> impl Iterator<Item = (BlockInFile<'db>, Users)> {
        let functions = self.top_level.functions();
        let bodies = functions.filter_map(|it| Some((it.body_block()?, Users::Only(it.index))));
        std::iter::once((self.top_level, Users::Others)).chain(bodies)
    }

    /// The function or the top-level declaration around an offset; `None` in a script's own code.
    pub fn item_at(&self, offset: TextSize) -> Option<TextRange> {
        let top_level = self.top_level;
        if !top_level.profile().hoists_top_level {
            return top_level.function_at(offset).map(FunctionInFile::range);
        }
        let items = top_level.tree.statements(top_level.tree.root());
        let next = items.partition_point(|&item| top_level.node(item).range().end() <= offset);
        Some(top_level.node(*items.get(next)?).range()).filter(|item| item.contains(offset))
    }

    /// Does some import stand in a block or in a function, and so end before the file does?
    pub fn has_inner_imports(&self) -> bool {
        let imports = self.top_level.file.imports(self.top_level.db());
        let is_import = |it: &NodeInFile<'_>| matches!(it.node(), Node::Import { .. });
        !imports.is_empty()
            && self.top_level.statements().filter(is_import).count() != imports.len()
    }
}

impl<'db> Keys<'db> {
    fn add(&mut self, block: BlockInFile<'db>) {
        let facts = block.facts();
        for &(key, usage) in &facts.keys {
            let key = block.node(key);
            match usage {
                KeyUse::Read => {
                    self.read.insert(key.name());
                }
                KeyUse::Given => {
                    self.given.insert(key.name());
                }
                KeyUse::String => {
                    let is_function = block.has_function(key.name());
                    let around = is_function.then(|| key.function()).flatten();
                    let user = around.map_or(Users::Others, |it| Users::Only(it.index));
                    Users::add(&mut self.strings, key.name(), user);
                }
            }
        }
        self.members.extend(facts.members.iter().map(|&member| block.node(member).name()));
        self.cases.extend(facts.cases.iter().map(|&case| block.node(case).name()));
    }
}

/// What some blocks declare, and the parameters of some functions.
fn merge_declarations<'db>(
    blocks: impl IntoIterator<Item = BlockInFile<'db>>,
    functions: impl IntoIterator<Item = FunctionInFile<'db>>,
) -> Declarations<'db> {
    let in_blocks = blocks.into_iter().flat_map(|block| {
        let declarations = block.resolution().declarations();
        declarations.map(move |(namespace, declaration)| block.binding(namespace, declaration))
    });
    let params = functions.into_iter().flat_map(FunctionInFile::parameter_bindings);
    let mut all = Declarations::default();
    for binding in in_blocks.chain(params) {
        all.entry((binding.namespace, binding.name.name())).or_default().push(binding.into());
    }
    for of_name in all.values_mut() {
        of_name.sort_by_key(|declared| declared.name.start());
    }
    all
}

fn join_overlapping(ranges: &mut Vec<TextRange>) {
    ranges.sort_by_key(|range| range.start());
    ranges.dedup_by(|next, kept| {
        let overlaps = next.start() <= kept.end();
        if overlaps {
            *kept = kept.cover(*next);
        }
        overlaps
    });
}
