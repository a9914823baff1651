//! The functions that the host requires of a script.

use text_size::TextRange;

use super::Report;
use super::wording::count;
use crate::diagnostic::{Diagnostic, Rule};
use crate::policy::Hook;

impl Report<'_> {
    pub(super) fn missing_hooks(&mut self) {
        if !self.profile.has_host || self.file.is_opaque(self.db) || !self.damage.is_empty() {
            return;
        }
        for hook in &self.policy.hooks {
            let is_required =
                hook.files.as_ref().is_none_or(|files| files.matches(self.file.path(self.db)));
            let mut defined =
                self.declared.named(&hook.name).filter(|function| function.receiver.is_none());
            if is_required && !defined.any(|function| function.arity() == hook.params) {
                self.diagnostics.push(self.missing_hook(hook));
            }
        }
    }

    pub(super) fn is_hook(&self, name: &str, params: usize) -> bool {
        self.policy.hooks.iter().any(|hook| hook.name == name && hook.params == params)
    }

    fn missing_hook(&self, Hook { name, params, .. }: &Hook) -> Diagnostic {
        let site = self.site(0);
        let message = format!(
            "the host calls `{name}` with {}, which this script does not define",
            count(*params, "argument")
        );
        let others = || {
            self.declared
                .functions
                .iter()
                .filter(|function| !self.is_hook(&function.name.text, function.arity()))
        };
        let closest =
            self.speller.closest(name, || others().map(|function| function.name.text.as_str()));
        let Some(near) = self
            .declared
            .named(name)
            .chain(closest.into_iter().flat_map(|name| self.declared.named(name)))
            .find(|function| function.receiver.is_none())
        else {
            let help = format!("add a function `{name}` with {}", count(*params, "parameter"));
            return Diagnostic::new(Rule::MissingHook, TextRange::default(), message, "")
                .help(help);
        };
        let at_near = |label: String| {
            Diagnostic::new(Rule::MissingHook, site.range(site.tree[near.id].name), message, label)
        };
        if near.name.text == **name {
            at_near(format!("this has {}", count(near.arity(), "parameter")))
                .help(format!("give it {}", count(*params, "parameter")))
        } else {
            at_near("this is spelt nearly so".to_owned()).suggest(Some(name))
        }
    }
}
