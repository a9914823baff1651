//! Where a whole file declares and uses names. It is built only when a finding needs explaining.

use fcheck_syntax::{BinaryOp, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use super::Site;
use crate::database::Database;
use crate::input::File;
use crate::profile::LanguageProfile;
use crate::resolve::{Namespace, resolve};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Declarer {
    Let { constant: bool },
    Import,
    Function,
    Closure,
    Loop,
    Other,
}

/// What a variable starts as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Closure { params: usize },
    Pointer,
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) declarer: Declarer,
    pub(super) name: TextRange,
    /// The statement or construct that declares it.
    pub(super) owner: TextRange,
    pub(super) scope: TextRange,
    pub(super) is_top_level: bool,
    pub(super) holds: Holds,
    /// The index of the nearest declaration of the name before this one whose scope ends later.
    outer: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'db> {
    pub(super) name: TextRange,
    pub(super) arity: usize,
    pub(super) style: CallStyle<'db>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallStyle<'db> {
    Plain,
    InCallerScope,
    Method,
    /// Through this alias.
    Module(&'db str),
}

#[derive(Default)]
pub(super) struct Index<'db> {
    /// In source order.
    declared: FxHashMap<(Namespace, &'db str), Vec<Declared>>,
    calls: FxHashMap<&'db str, Vec<Call<'db>>>,
    /// Where each alias starts a path, in source order.
    alias_uses: FxHashMap<&'db str, Vec<TextRange>>,
    /// The last declaration of each variable that the top level has.
    top_level: FxHashMap<&'db str, Declared>,
    /// The names in broken statements.
    mentioned: FxHashSet<&'db str>,
    properties: FxHashSet<&'db str>,
    /// The keys of map literals, the properties that are assigned, and the plain strings.
    given_keys: FxHashSet<&'db str>,
    /// Where `is_def_var` or `is_def_fn` vouches for a name.
    guards: FxHashMap<&'db str, Coverage>,
    /// In the order of the file's declarations.
    functions: Vec<TextRange>,
    closures: Coverage,
    /// The declarations of a top level that is hoisted.
    items: Vec<TextRange>,
    /// The functions with declared types, but for those within another.
    typed_functions: Coverage,
    /// The names of the fields and functions of all types.
    members: FxHashSet<&'db str>,
}

impl<'db> Index<'db> {
    pub(super) fn new(db: &'db Database, file: File) -> Index<'db> {
        let layout = file.layout(db);
        let mut index = Index::default();
        for (block, &input) in layout.blocks.iter().enumerate() {
            let site = Site::new(db, layout, block);
            site.tree.nodes().for_each(|(id, _)| index.add_node(site, id));
            for slot in resolve(db, input).slots.values() {
                let Some(declaration) = slot.declaration else { continue };
                let declarer = match site.tree[declaration.owner] {
                    Node::Let { constant, .. } => Declarer::Let { constant },
                    Node::Import { .. } => Declarer::Import,
                    Node::Closure { .. } => Declarer::Closure,
                    Node::For { .. } => Declarer::Loop,
                    Node::TypedFunction(_) | Node::FunctionType(_) => Declarer::Function,
                    _ => Declarer::Other,
                };
                index.declare(
                    site,
                    slot.namespace,
                    declarer,
                    [declaration.binding, declaration.owner, declaration.scope],
                );
            }
        }
        let top_level = Site::new(db, layout, 0);
        if LanguageProfile::of(top_level.tree.language()).hoists_top_level {
            index.items = top_level
                .tree
                .statements(top_level.tree.root())
                .iter()
                .map(|&item| top_level.range(item))
                .collect();
        }
        index.declared.values_mut().for_each(|all| sort_and_link(all));
        index
            .guards
            .values_mut()
            .chain([&mut index.closures, &mut index.typed_functions])
            .for_each(Coverage::merge);
        let variables = index.declared.iter().filter(|(key, _)| key.0 == Namespace::Variable);
        index.top_level = variables
            .filter_map(|(key, all)| Some((key.1, *all.iter().rfind(|it| it.is_top_level)?)))
            .collect();
        for uses in index.alias_uses.values_mut() {
            uses.sort_by_key(|range| range.start());
        }
        index.calls.values_mut().for_each(|all| all.sort_by_key(|call| call.name.start()));
        index
    }

    fn declare(
        &mut self,
        site: Site<'db>,
        namespace: Namespace,
        declarer: Declarer,
        [binding, owner, scope]: [NodeId; 3],
    ) {
        self.declared.entry((namespace, site.tree.name(binding))).or_default().push(Declared {
            declarer,
            name: site.range(binding),
            owner: site.range(owner),
            scope: site.range(scope),
            is_top_level: site.block == 0 && scope == site.tree.root(),
            outer: None,
            holds: match site.tree[owner] {
                Node::Let { value: Some(value), .. } => match site.tree[value] {
                    Node::Call { callee, .. } if site.tree.name(callee) == "Fn" => Holds::Pointer,
                    Node::Closure { params, .. } => Holds::Closure { params: params.len() },
                    _ => Holds::Other,
                },
                _ => Holds::Other,
            },
        });
    }

    fn add_node(&mut self, site: Site<'db>, id: NodeId) {
        let tree = site.tree;
        let mut call = |name: NodeId, arity: usize, style| {
            let call = Call { name: site.range(name), arity, style };
            self.calls.entry(tree.name(name)).or_default().push(call);
        };
        match tree[id] {
            Node::Call { callee, args, in_caller_scope } => {
                match tree[callee] {
                    Node::Path(segments) => {
                        if let [module, name] = tree[segments] {
                            call(name, args.len(), CallStyle::Module(tree.name(module)));
                        }
                    }
                    _ if in_caller_scope => call(callee, args.len(), CallStyle::InCallerScope),
                    _ => call(callee, args.len(), CallStyle::Plain),
                }
                if matches!(tree.name(callee), "is_def_var" | "is_def_fn") {
                    self.add_guard(site, id, &tree[args]);
                }
            }
            Node::MethodCall { name, args, .. } => call(name, args.len(), CallStyle::Method),
            Node::Path(segments) => {
                let alias = tree[segments][0];
                self.alias_uses.entry(tree.name(alias)).or_default().push(site.range(alias));
            }
            Node::Mention(name) => _ = self.mentioned.insert(&tree[name]),
            Node::Field { name, .. } => _ = self.properties.insert(tree.name(name)),
            Node::Entry { key, .. } => _ = self.given_keys.insert(tree.name(key)),
            Node::Assign { target, .. } if let Node::Field { name, .. } = tree[target] => {
                _ = self.given_keys.insert(tree.name(name))
            }
            Node::Literal(_) => self.given_keys.extend(tree.plain_string(id)),
            Node::Infix { name, .. } => call(name, 2, CallStyle::Plain),
            Node::Closure { .. } => self.closures.0.push(site.range(id)),
            Node::TypedFunction(_) => self.typed_functions.0.push(site.range(id)),
            Node::TypeBody { members, .. } => {
                for &member in &tree[members] {
                    if let Node::Annotated { target: name, .. } | Node::Let { binding: name, .. } =
                        tree[tree.without_attributes(member)]
                    {
                        self.members.insert(tree.name(name));
                    }
                }
            }
            Node::Function(function) => {
                self.functions.push(site.range(id));
                for &param in &tree[tree[function].params] {
                    self.declare(site, Namespace::Variable, Declarer::Function, [param, id, id]);
                }
            }
            _ => {}
        }
    }

    /// A test that is plainly the condition of an `if` vouches for that branch. Any other may have
    /// been stored or may end the function early, so it vouches for all that follows.
    fn add_guard(&mut self, site: Site<'db>, call: NodeId, args: &[NodeId]) {
        let tree = site.tree;
        let Some(name) = args.iter().rev().find_map(|&arg| tree.plain_string(arg)) else { return };
        let start = site.range(call).start();
        let mut end = TextSize::of(&*site.layout.text);
        // The parent of a statement or an item is no condition, and may be a long way off.
        let after = tree.text()[tree.range(call).end().into()..].trim_start();
        let last = if after.starts_with([';', ',']) { 0 } else { tree.nodes().len() as u32 };
        let later = (call.into_raw().into_u32() + 1..last).map(|raw| NodeId::from_raw(raw.into()));
        for parent in later.filter(|&id| tree.range(id).contains_range(tree.range(call))) {
            match tree[parent] {
                Node::Binary { op: BinaryOp::And, .. } => continue,
                Node::If { condition, then, .. }
                    if tree.range(condition).contains_range(tree.range(call)) =>
                {
                    end = site.range(then).end();
                }
                _ => {}
            }
            break;
        }
        self.guards.entry(name).or_default().0.push(TextRange::new(start, end));
    }

    pub(super) fn declarations(&self, namespace: Namespace, name: &'db str) -> &[Declared] {
        self.declared.get(&(namespace, name)).map_or(&[], Vec::as_slice)
    }

    /// The declarations of a name that precede an offset and are in scope there, the latest first.
    pub(super) fn in_scope(
        &self,
        namespace: Namespace,
        name: &'db str,
        offset: TextSize,
    ) -> impl Iterator<Item = &Declared> {
        let all = self.declarations(namespace, name);
        let last = all.partition_point(|declared| declared.name.end() <= offset).checked_sub(1);
        let is_open = move |&index: &usize| all[index].scope.contains(offset);
        let before = move |index: &usize| {
            if is_open(index) { index.checked_sub(1) } else { all[*index].outer }
        };
        std::iter::successors(last, before).filter(is_open).map(|index| &all[index])
    }

    /// The declaration that a variable's name means at an offset.
    pub(super) fn declaration_at(&self, name: &'db str, offset: TextSize) -> Option<&Declared> {
        let is_initialiser = |declared: &Declared| {
            matches!(declared.declarer, Declarer::Let { .. }) && declared.owner.contains(offset)
        };
        self.in_scope(Namespace::Variable, name, offset)
            .find(|declared| !is_initialiser(declared))
            .filter(|declared| self.function_at(declared.name.start()) == self.function_at(offset))
    }

    pub(super) fn top_level_variable(&self, name: &str) -> Option<Declared> {
        self.top_level.get(name).copied()
    }

    /// The names of a namespace that are in scope at an offset.
    pub(super) fn visible(
        &self,
        namespace: Namespace,
        offset: TextSize,
    ) -> impl Iterator<Item = &'db str> {
        let function = self.function_at(offset);
        let is_visible = move |declared: &Declared| {
            let is_hidden = namespace == Namespace::Variable
                && self.function_at(declared.name.start()) != function;
            declared.scope.contains(offset)
                && (declared.name.end() <= offset
                    || function.is_some()
                    || (declared.is_top_level && !self.items.is_empty()))
                && !is_hidden
        };
        let matching = self
            .declared
            .iter()
            .filter(move |(key, all)| key.0 == namespace && all.iter().any(is_visible));
        matching.map(|(key, _)| key.1)
    }

    pub(super) fn top_level_constants(&self) -> impl Iterator<Item = &'db str> {
        let is_constant = |declared: &Declared| {
            declared.is_top_level && declared.declarer == Declarer::Let { constant: true }
        };
        self.declared
            .iter()
            .filter(move |(_, all)| all.iter().any(is_constant))
            .map(|(key, _)| key.1)
    }

    pub(super) fn calls(&self, name: &str) -> &[Call<'db>] {
        self.calls.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn first_use_of_alias(&self, alias: &str, within: TextRange) -> Option<TextRange> {
        let uses = self.alias_uses.get(alias)?;
        let first = uses.partition_point(|range| range.start() < within.start());
        uses.get(first).copied().filter(|&range| within.contains_range(range))
    }

    pub(super) fn is_key(&self, name: &str) -> bool {
        self.properties.contains(name) || self.is_given_key(name)
    }

    /// Does the file give this key to any map, or test for it?
    pub(super) fn is_given_key(&self, name: &str) -> bool {
        self.given_keys.contains(name)
    }

    /// Does a broken statement or a guard account for this use of a name?
    pub(super) fn excuses(&self, name: &str, offset: TextSize) -> bool {
        self.mentioned.contains(name)
            || self.guards.get(name).is_some_and(|guards| guards.contains(offset))
    }

    /// The index of the function around an offset.
    pub(super) fn function_at(&self, offset: TextSize) -> Option<usize> {
        let next = self.functions.partition_point(|function| function.end() <= offset);
        self.functions.get(next).is_some_and(|function| function.contains(offset)).then_some(next)
    }

    /// The function or top-level declaration around an offset; `None` in a script's own code.
    pub(super) fn item_at(&self, offset: TextSize) -> Option<TextRange> {
        let items = if self.items.is_empty() { &self.functions } else { &self.items };
        items
            .get(items.partition_point(|item| item.end() <= offset))
            .copied()
            .filter(|item| item.contains(offset))
    }

    /// The function with declared types around an offset, or else the top-level declaration.
    pub(super) fn body_at(&self, offset: TextSize) -> Option<TextRange> {
        self.typed_functions.around(offset).or_else(|| self.item_at(offset))
    }

    /// Would `self.` before this name make sense at an offset?
    pub(super) fn is_member_of_self(&self, name: &str, offset: TextSize) -> bool {
        self.members.contains(name) && self.declaration_at("self", offset).is_some()
    }

    pub(super) fn function_range(&self, function: usize) -> TextRange {
        self.functions[function]
    }

    pub(super) fn is_in_closure(&self, offset: TextSize) -> bool {
        self.closures.contains(offset)
    }
}

fn sort_and_link(declarations: &mut [Declared]) {
    declarations.sort_by_key(|declared| declared.name.start());
    for index in 1..declarations.len() {
        let end = declarations[index].scope.end();
        let mut earlier =
            std::iter::successors(Some(index - 1), |&outer| declarations[outer].outer);
        declarations[index].outer = earlier.find(|&outer| declarations[outer].scope.end() > end);
    }
}

/// Stretches of a file.
#[derive(Default)]
struct Coverage(Vec<TextRange>);

impl Coverage {
    /// Sorts them, and joins those that overlap.
    fn merge(&mut self) {
        self.0.sort_by_key(|range| range.start());
        self.0.dedup_by(|next, kept| {
            let overlaps = next.start() <= kept.end();
            if overlaps {
                *kept = kept.cover(*next);
            }
            overlaps
        });
    }

    /// Only after [`Coverage::merge`].
    fn around(&self, offset: TextSize) -> Option<TextRange> {
        let next = self.0.partition_point(|range| range.end() <= offset);
        self.0.get(next).copied().filter(|range| range.contains(offset))
    }

    fn contains(&self, offset: TextSize) -> bool {
        self.around(offset).is_some()
    }
}
