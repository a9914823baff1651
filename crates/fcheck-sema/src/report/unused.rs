//! Variables, imports and private functions that nothing uses.

use std::cell::OnceCell;

use fcheck_syntax::{MAX_PROBLEMS, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::TextSize;

use super::{Report, Site};
use crate::diagnostic::{Diagnostic, Rule};
use crate::input::{File, Import};
use crate::modules::{AliasTarget, alias_target, typed_methods};
use crate::resolve::{Declaration, Namespace, Usage, free_names, resolve};

impl<'db> Report<'db> {
    pub(super) fn unused(&mut self, blocks: &[usize]) {
        let free_aliases = OnceCell::new();
        for &block in blocks {
            for (slot, declaration) in resolve(self.db, self.layout.blocks[block]).unread() {
                if self.diagnostics.len() > MAX_PROBLEMS {
                    return;
                }
                let site = self.site(block);
                let is_top_level = block == 0 && declaration.scope == site.tree.root();
                let is_for_others = match site.tree[declaration.scope] {
                    Node::TypedFunction(function) => {
                        site.tree[function].is_public || site.tree[function].body.is_none()
                    }
                    scope => matches!(scope, Node::FunctionType(_) | Node::TypeBody { .. }),
                };
                if slot.namespace == Namespace::Module {
                    self.unused_import(
                        site,
                        declaration.binding,
                        free_aliases.get_or_init(|| self.free_aliases()).as_ref(),
                    );
                } else if is_top_level {
                    self.unused_declaration(site, declaration);
                } else if !is_for_others && !self.may_be_misspelt(site, declaration) {
                    self.unused_variable(
                        site,
                        declaration.binding,
                        slot.usage.contains(Usage::REPLACED),
                    );
                }
            }
        }
        if self.declared.functions.iter().any(|function| function.is_private) {
            self.unused_private_functions();
        }
    }

    /// A host or an importer can read all of a script's top level, and what any other exports.
    fn unused_declaration(
        &mut self,
        site: Site<'db>,
        Declaration { binding, owner, .. }: Declaration,
    ) {
        let (tree, name) = (site.tree, site.tree.name(binding));
        let Node::Let { value: Some(value), exported: false, .. } = tree[owner] else { return };
        if !self.profile.hoists_top_level || self.is_exempt(name) || !self.damage.is_empty() {
            return;
        }
        let (rule, what) = match tree[value] {
            Node::TypedFunction(function) if tree[function].is_public => return,
            Node::TypedFunction(_) => (Rule::UnusedFunction, "private function"),
            Node::Include { .. } => (Rule::UnusedImport, "namespace"),
            _ => (Rule::UnusedVariable, "private declaration"),
        };
        self.diagnostics.push(Diagnostic::new(
            rule,
            site.range(binding),
            format!("the {what} `{name}` is not used"),
            "never used",
        ));
    }

    fn is_exempt(&self, name: &str) -> bool {
        name.starts_with('_')
            || self.unknown_names.contains(name)
            || self.suggested_names.contains(name)
    }

    /// Is an undeclared variable used where this one is in scope? It may be a slip for this one.
    fn may_be_misspelt(&self, site: Site<'db>, declaration: Declaration) -> bool {
        let declared = site.range(declaration.binding).end();
        let next = self.misspellings.partition_point(|&offset| offset < declared);
        self.misspellings
            .get(next)
            .is_some_and(|&offset| site.range(declaration.scope).contains(offset))
    }

    fn unused_variable(&mut self, site: Site<'db>, binding: NodeId, is_assigned: bool) {
        let (name, range) = (site.tree.name(binding), site.range(binding));
        // Its use may have been lost to a syntax error.
        let is_near_damage = !self.damage.is_empty()
            && self
                .index()
                .item_at(range.start())
                .is_none_or(|item| self.damage.has_unbalanced_braces || self.damage.touches(item));
        if !self.is_exempt(name) && !is_near_damage {
            let label = if is_assigned { "assigned, but never read" } else { "never read" };
            let diagnostic = Diagnostic::new(
                Rule::UnusedVariable,
                range,
                format!("`{name}` is not used"),
                label,
            );
            self.diagnostics.push(
                diagnostic
                    .help(format!("remove it, or name it `_{name}` if it is meant to be unused")),
            );
        }
    }

    fn unused_import(
        &mut self,
        site: Site<'db>,
        alias: NodeId,
        free_aliases: Option<&FxHashSet<&str>>,
    ) {
        let name = site.tree.name(alias);
        let module = match alias_target(self.file.imports(self.db), name) {
            AliasTarget::Module(module) => Some(module),
            _ => None,
        };
        let has_methods = |file: File| !typed_methods(self.db, file).is_empty();
        // Which import leads to a nested module is not worth a search for each.
        let brings_methods = module.is_some_and(|module| {
            has_methods(module.file)
                || (!module.file.imports(self.db).is_empty() && self.has_nested_methods())
        });
        if self.is_exempt(name)
            || !self.damage.is_empty()
            || brings_methods
            || free_aliases.is_none_or(|free| free.contains(name))
            || self.is_alias_used_elsewhere(name)
        {
            return;
        }
        let diagnostic = Diagnostic::new(
            Rule::UnusedImport,
            site.range(alias),
            format!("the module `{name}` is not used"),
            "never used",
        );
        self.diagnostics.push(diagnostic.help(format!(
            "remove the import, or only `as {name}` if loading the module is the point"
        )));
    }

    /// The aliases that the file's code takes from whoever runs it; `None` if it may take any.
    fn free_aliases(&self) -> Option<FxHashSet<&'db str>> {
        let top_level = self.site(0);
        let bodies = top_level.tree.functions().filter_map(|(_, function)| {
            match top_level.tree[function.body] {
                Node::Hole(hole) => Some(top_level.child(hole)),
                _ => None,
            }
        });
        let mut aliases = FxHashSet::default();
        for free in bodies.chain([0]).map(|block| free_names(self.db, self.layout.blocks[block])) {
            if free.reaches_all {
                return None;
            }
            let used = free.names.iter().filter(|(name, usage)| {
                name.namespace == Namespace::Module && usage.contains(Usage::READ)
            });
            aliases.extend(used.map(|(name, _)| name.text.as_str()));
        }
        Some(aliases)
    }

    /// Modules see the aliases of their importers, and importers those of a top level.
    fn is_alias_used_elsewhere(&self, alias: &str) -> bool {
        let db = self.db;
        let borrows_it = |module: File| {
            Import::aliased(module.imports(db), alias).is_empty()
                && module.text(db).contains(&format!("{alias}::"))
        };
        let reaches_it = |importer: &File| importer.text(db).contains(&format!("::{alias}::"));
        (self.modules_mention(alias) && self.file.imported(db).any(borrows_it))
            || (self.importers_mention(alias) && self.importers().iter().any(reaches_it))
    }

    fn unused_private_functions(&mut self) {
        let top_level = self.site(0);
        let values = self.names_as_values();
        let has_eval = !self.index().calls("eval").is_empty();
        for (index, function) in
            self.declared.functions.iter().enumerate().filter(|(_, function)| function.is_private)
        {
            let (name, syntax) = (function.name.text.as_str(), &top_level.tree[function.id]);
            if self.is_hook(name, function.arity()) {
                continue;
            }
            let is_outside =
                |offset: TextSize| !self.index().function_range(index).contains(offset);
            let mut calls =
                self.index().calls(name).iter().filter(|call| call.arity == function.arity());
            let is_used = calls.any(|call| is_outside(call.name.start()))
                || values.get(name).is_some_and(|uses| uses.iter().copied().any(is_outside));
            if !is_used && !has_eval && !self.is_exempt(name) && self.damage.is_empty() {
                let message = format!("the private function `{name}` is not used");
                self.diagnostics.push(Diagnostic::new(
                    Rule::UnusedFunction,
                    top_level.range(syntax.name),
                    message,
                    "never called",
                ));
            }

            let free = match top_level.tree[syntax.body] {
                Node::Hole(hole) => {
                    Some(free_names(self.db, self.layout.blocks[top_level.child(hole)]))
                }
                _ => None,
            };
            for &param in &top_level.tree[syntax.params] {
                let usage = free
                    .and_then(|free| free.variable(top_level.tree.name(param)))
                    .map_or(Usage::empty(), |found| found.1);
                if !usage.contains(Usage::READ) && !free.is_some_and(|free| free.reaches_all) {
                    self.unused_variable(top_level, param, usage.contains(Usage::REPLACED));
                }
            }
        }
    }

    /// Where a name or a string might stand for a function, as in `map(f)` and `Fn("f")`.
    fn names_as_values(&self) -> FxHashMap<&'db str, Vec<TextSize>> {
        let mut values: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for site in (0..self.layout.blocks.len()).map(|block| self.site(block)) {
            for (id, node) in site.tree.nodes() {
                let name = if let Node::Name(name) = *node {
                    Some(&site.tree[name])
                } else {
                    site.tree.plain_string(id)
                };
                if let Some(name) = name.filter(|name| self.declared.named(name).next().is_some()) {
                    values.entry(name).or_default().push(site.range(id).start());
                }
            }
        }
        values
    }
}
