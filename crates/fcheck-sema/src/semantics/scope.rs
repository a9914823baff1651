//! What can be named at a place without a qualifier.
//!
//! Each search gives the nearest definitions first, and keeps those that nearer ones hide.

use fcheck_syntax::Node;

use super::members::{self, Container};
use super::{Binding, BlockInFile, Cursor, Definition, FunctionInFile, Kind, NodeInFile, Wanted};
use crate::facts::block_scopes;
use crate::library;
use crate::resolve::{Declaration, Namespace, Slot};
use crate::ty::Declared;

/// A prelude is a rule and no list, since any `u1` to `u128` is a type. These are tried against it.
const USUAL_PRELUDE_NAMES: [&str; 18] = [
    "bool", "i8", "i16", "i32", "i64", "isize", "u8", "u16", "u32", "u64", "usize", "f32", "f64",
    "never", "Type", "Error", "include", "module",
];

/// To search a block with more slots for one name is worth an index.
const MAX_SLOTS_SCANNED: usize = 256;

impl<'db> BlockInFile<'db> {
    /// The variables of the file's top level, the last first.
    pub fn top_level_variables(self, wanted: Wanted<'_>) -> Vec<Binding<'db>> {
        let top_level = self.top_level();
        let all = &top_level.resolution().slots;
        let is_at_root = |slot: &Slot| {
            all[*slot].declaration.is_some_and(|it| it.scope == top_level.tree.root())
        };
        let slots = top_level.slots_named(Namespace::Variable, wanted).filter(is_at_root);
        slots
            .filter_map(|slot| top_level.binding_of(slot))
            .filter(|it| wanted.has(it.name.name()))
            .collect()
    }

    /// The slots that this block declares and that may have a wanted name, the last first.
    fn slots_named<'a>(
        self,
        namespace: Namespace,
        wanted: Wanted<'a>,
    ) -> Box<dyn Iterator<Item = Slot> + 'a>
    where
        'db: 'a,
    {
        let all = &self.resolution().slots;
        if let Wanted::Named(names) = wanted
            && all.len() > MAX_SLOTS_SCANNED
        {
            let index = block_scopes(self.db(), self.input());
            let mut slots: Vec<_> = names.iter().flat_map(|it| index.all(namespace, it)).collect();
            slots.sort_unstable();
            return Box::new(slots.into_iter().rev());
        }
        Box::new(all.iter().rev().filter_map(move |(slot, info)| {
            let may_be_wanted = match self.tree[info.declaration?.binding] {
                Node::Binding(name) => wanted.has(&self.tree[name]),
                // A run declares it.
                _ => true,
            };
            (info.namespace == namespace && may_be_wanted).then_some(slot)
        }))
    }

    /// The aliases of all imports in the file: a function sees those of whoever calls it.
    pub fn aliases(self, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let imports = self.file.imports(self.db()).iter();
        let expected = imports.filter_map(|it| it.site.alias.as_ref()).filter(|it| wanted.has(it));
        let alias_of = |node: NodeInFile<'db>| match node.node() {
            Node::Import { alias, .. } => Some(node.to(alias?)).filter(|it| wanted.has(it.name())),
            _ => None,
        };
        let expected = expected.count();
        if expected == 0 {
            return Vec::new();
        }
        // They usually stand at the top level, and then no other block is read.
        let mut aliases: Vec<_> = self.top_level().statements().filter_map(alias_of).collect();
        if aliases.len() < expected {
            let nodes = self.sema.blocks(self.file).flat_map(BlockInFile::nodes);
            aliases = nodes.filter_map(alias_of).collect();
        }
        aliases.sort_by_key(|alias| alias.range().start());
        aliases.into_iter().map(Definition::Source).collect()
    }

    /// The functions that a call without a receiver can mean.
    pub fn callable_functions(self, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let scripts =
            self.script_functions(wanted).filter(|it| it.declaration.accepts_receiver(None));
        let mut found: Vec<_> = scripts.map(Definition::from).collect();
        if self.profile().has_host {
            let host = &self.sema.host().global.functions;
            found.extend(members::host_functions(host, Kind::Function, wanted));
            let names = library::FUNCTION_NAMES;
            found.extend(members::library(names, library::functions, Kind::Function, wanted));
        }
        found
    }

    pub(super) fn script_functions(
        self,
        wanted: Wanted<'_>,
    ) -> impl Iterator<Item = FunctionInFile<'db>> + use<'db> {
        let functions: Vec<_> = match wanted {
            Wanted::All => self.functions().collect(),
            Wanted::Named(names) => names.iter().flat_map(|it| self.functions_named(it)).collect(),
        };
        functions.into_iter()
    }

    /// What the prelude has, and what the top level brings in from other namespaces.
    fn predeclared(self, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let profile = self.profile();
        if !profile.hoists_top_level {
            return Vec::new();
        }
        let names = if let Wanted::Named(names) = wanted { names } else { &USUAL_PRELUDE_NAMES };
        let mut found = Vec::new();
        for &name in names {
            let Some(predeclared) = (profile.prelude)(name) else { continue };
            let is_type = matches!(predeclared.ty.declared(), Some(Declared::Type(_)))
                || name.starts_with(char::is_uppercase);
            let kind = if is_type { Kind::Type } else { Kind::Function };
            found.push(Definition::Implicit(name.into(), kind, predeclared.ty));
        }
        if self.file.imports(self.db()).is_empty() {
            return found;
        }
        for statement in self.top_level().statements() {
            if let Node::Use(namespace) = statement.node()
                && let Some(ty) = statement.to(namespace).ty()
            {
                found.extend(self.properties(ty, wanted));
            }
        }
        found
    }
}

/// A module's code can call the functions of whichever script runs it.
pub(super) fn importers_functions<'db>(
    block: BlockInFile<'db>,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    let importers = block.sema.importers(block.file).into_iter();
    let functions = importers.flat_map(|file| block.sema.top_level(file).script_functions(wanted));
    functions.map(Definition::from).collect()
}

impl<'db> Cursor<'db> {
    /// The script's own declarations that are in scope here.
    pub fn bindings<'a>(
        self,
        namespace: Namespace,
        wanted: Wanted<'a>,
    ) -> impl Iterator<Item = Binding<'db>> + 'a
    where
        'db: 'a,
    {
        let mut next = Some(self);
        let scopes =
            std::iter::from_fn(move || -> Option<Box<dyn Iterator<Item = Binding<'db>>>> {
                let cursor = next.take()?;
                // Nothing of the top level is in scope in a function.
                if let Some(function) = cursor.function_in_this_block() {
                    return Some(Box::new(function.parameter_bindings()));
                }
                next = cursor.parent();
                Some(Box::new(cursor.bindings_in_block(namespace, wanted)))
            });
        scopes.flatten().filter(move |it| it.namespace == namespace && wanted.has(it.name.name()))
    }

    /// The variable that a name would mean here, if the script declares it.
    pub fn variable(self, name: &str) -> Option<Binding<'db>> {
        self.bindings(Namespace::Variable, Wanted::Named(&[name])).next()
    }

    /// The variables or the aliases that a name here can mean for certain.
    pub fn visible(self, namespace: Namespace, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let block = self.block;
        let mut found: Vec<_> = self.bindings(namespace, wanted).map(Definition::from).collect();
        match namespace {
            Namespace::Module if self.is_in_function() => found.extend(block.aliases(wanted)),
            Namespace::Variable => found.extend(block.predeclared(wanted)),
            _ => {}
        }
        if block.profile().has_host {
            let host = Container::Host(&block.sema.host().global);
            found.extend(host.members(block.sema, namespace.into(), wanted));
        }
        found
    }

    /// [`Cursor::visible`], and then what a script's name may mean, depending on who runs the code.
    pub fn reachable(self, namespace: Namespace, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let block = self.block;
        let mut found = self.visible(namespace, wanted);
        if block.profile().hoists_top_level {
            return found;
        }
        let hosts = found.split_off(found.partition_point(|known| known.source().is_some()));
        let is_in_function = self.is_in_function();
        let variables_of = |block: BlockInFile<'db>| {
            block.top_level_variables(wanted).into_iter().map(Definition::from)
        };
        if namespace == Namespace::Variable {
            // A host may call a function with the variables that the top level has left.
            if is_in_function {
                found.extend(variables_of(block));
            }
            found.extend(block.script_functions(wanted).map(Definition::from));
        }
        found.extend(hosts);
        // A module runs in its importer's scope.
        for importer in block.sema.importers(block.file) {
            let importer = block.sema.top_level(importer);
            if namespace == Namespace::Module {
                found.extend(importer.aliases(wanted));
                continue;
            }
            if !is_in_function {
                found.extend(variables_of(importer));
            }
            found.extend(importer.script_functions(wanted).map(Definition::from));
        }
        found
    }

    /// What a variable or an alias of this name would mean here.
    pub(super) fn meanings(self, namespace: Namespace, name: &str) -> Vec<Definition<'db>> {
        self.nearest(self.reachable(namespace, Wanted::Named(&[name])))
    }

    /// Those of the [reachable](Cursor::reachable) definitions that no nearer one hides for certain.
    pub fn nearest(self, mut found: Vec<Definition<'db>>) -> Vec<Definition<'db>> {
        let file = self.block.file;
        match found.first().and_then(Definition::source) {
            // A pointer means any overload, and each importer may have the name.
            Some(first) if first.function_syntax().is_some() || first.file() != file => {
                found.retain(|it| it.source().is_some());
            }
            // After `import "old" as api; import "new" as api;` the engine may use either.
            Some(first) if first.namespace() == Namespace::Module => {
                let names: Vec<&str> =
                    found.iter().filter_map(|it| Some(it.source()?.name())).collect();
                let in_scope = self.bindings(Namespace::Module, Wanted::Named(&names));
                let in_scope: Vec<_> = in_scope.map(|binding| binding.name).collect();
                // A function that has no such import of its own sees any of its file's.
                let is_candidate = |alias: NodeInFile<'db>| match in_scope.contains(&first) {
                    true => in_scope.contains(&alias),
                    false => alias.file() == file,
                };
                found.retain(|it| it.source().is_some_and(is_candidate));
            }
            _ => found.truncate(1),
        }
        found
    }

    fn is_in_function(self) -> bool {
        self.outwards().any(|cursor| cursor.function_in_this_block().is_some())
    }

    /// The script function that the cursor is in, if this block holds the function's header.
    fn function_in_this_block(self) -> Option<FunctionInFile<'db>> {
        let tree = self.block.tree;
        let statements = if tree.is_top_level() { tree.statements(tree.root()) } else { &[] };
        let next = statements.partition_point(|&it| tree.range(it).end() <= self.own_offset);
        let Node::Function(id) = tree[*statements.get(next)?] else { return None };
        if self.own_offset <= tree.range(tree[id].name).start() {
            return None;
        }
        self.block.function_with_id(id)
    }

    /// What this one block declares and the cursor sees, the last first.
    fn bindings_in_block<'a>(
        self,
        namespace: Namespace,
        wanted: Wanted<'a>,
    ) -> impl Iterator<Item = Binding<'db>> + 'a
    where
        'db: 'a,
    {
        let block = self.block;
        let all = &block.resolution().slots;
        let slots = match wanted {
            // A script may declare one name thousands of times.
            Wanted::Named([name])
                if all.len() > MAX_SLOTS_SCANNED && block.profile().is_dynamic() =>
            {
                let is_open = move |scope| scope == block.tree.root() || self.is_within(scope);
                let index = block_scopes(block.db(), block.input());
                Box::new(index.in_scope(namespace, name, self.own_offset, is_open))
            }
            _ => block.slots_named(namespace, wanted),
        };
        let seen = slots.filter(move |&slot| all[slot].declaration.is_some_and(|it| self.sees(it)));
        seen.filter_map(move |slot| block.binding_of(slot))
    }

    fn sees(self, Declaration { binding, owner, scope }: Declaration) -> bool {
        let tree = self.block.tree;
        let at = self.own_offset;
        let is_hoisted = matches!(tree[scope], Node::TypeBody { .. })
            || (self.block.profile().hoists_top_level
                && tree.is_top_level()
                && scope == tree.root());
        let has_begun = match tree[owner] {
            _ if is_hoisted => true,
            // A function can call itself, and a type can refer to itself.
            Node::Let { value: Some(value), .. }
                if matches!(tree[value], Node::TypedFunction(_) | Node::TypeBody { .. }) =>
            {
                at >= tree.range(value).start()
            }
            Node::Let { .. } | Node::Import { .. } | Node::Capture { .. } | Node::Hole(_) => {
                at >= tree.range(owner).end() && !self.is_within(owner)
            }
            Node::For { iterable, .. } => at > tree.range(iterable).end(),
            _ => at >= tree.range(binding).start(),
        };
        has_begun && (scope == tree.root() || self.is_within(scope))
    }
}
