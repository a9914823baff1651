//! A function that uses an alias, and is called after the block of that import has ended.
//!
//! ```rhai
//! { import "tools" as tools; }
//! fn later() { tools::ping(); }
//! later();
//! ```
//!
//! A function sees the imports of its caller, so only the calls can tell.

use fcheck_syntax::Node;

use super::Report;
use super::index::{CallStyle, Declarer};
use crate::diagnostic::{Diagnostic, Rule};
use crate::resolve::{Namespace, free_names};

impl<'db> Report<'db> {
    pub(super) fn imports_ended_before_calls(&mut self) {
        let imports = self.file.imports(self.db);
        if imports.is_empty() || self.declared.functions.is_empty() || !self.damage.is_empty() {
            return;
        }
        let top_level = self.site(0);
        let tree = top_level.tree;
        let lasting = tree.statements(tree.root()).iter();
        let lasting = lasting.filter(|&&node| matches!(tree[node], Node::Import { .. }));
        if lasting.count() == imports.len() {
            return;
        }
        for (index, function) in self.declared.functions.iter().enumerate() {
            let Node::Hole(hole) = tree[tree[function.id].body] else { continue };
            let free = free_names(self.db, self.layout.blocks[top_level.child(hole)]);
            for (name, _) in &free.names {
                if name.namespace == Namespace::Module {
                    self.diagnostics.extend(self.ended_import(index, &name.text));
                }
            }
        }
    }

    fn ended_import(&self, function: usize, alias: &'db str) -> Option<Diagnostic> {
        let index = self.index();
        let declaration = &self.declared.functions[function];
        let imports = index.declarations(Namespace::Module, alias);
        let import = imports.first().filter(|import| import.declarer == Declarer::Import)?;
        let may_come_from_elsewhere = self.host.global.modules.contains_key(alias)
            || self.is_importers_alias(alias)
            || !index.calls("eval").is_empty()
            || imports.iter().any(|import| index.function_at(import.name.start()).is_some());
        if may_come_from_elsewhere {
            return None;
        }
        // The function may choose by an argument whether it uses the alias, so no call may have it.
        let calls = index.calls(&declaration.name.text);
        let mut calls = calls.iter().filter(|call| call.arity == declaration.arity()).peekable();
        let first = **calls.peek()?;
        let all_lack_it = calls.all(|call| {
            let offset = call.name.start();
            call.style == CallStyle::Plain
                && index.function_at(offset).is_none()
                && !index.is_in_closure(offset)
                && index.in_scope(Namespace::Module, alias, offset).next().is_none()
        });
        if !all_lack_it || first.name.start() < import.scope.end() {
            return None;
        }
        let used = index.first_use_of_alias(alias, index.function_range(function))?;
        let message = format!("`{alias}` is not in scope when this function is called");
        Some(
            Diagnostic::new(Rule::UnknownModule, used, message, "its import has ended")
                .label(import.name, "imported inside this block")
                .label(first.name, "called after the block")
                .help(format!("import `{alias}` at the top level, or inside the function")),
        )
    }
}
