//! Uses that do not fit the host's definitions, and the definitions that would make them fit.

use text_size::TextRange;

use super::Report;
use super::calls::no_such_overload;
use super::index::CallStyle;
use crate::diagnostic::{Diagnostic, HostNeed, Rule};
use crate::finding::Problem;
use crate::host::{self, HostModuleId, Overloads};
use crate::resolve::{Namespace, free_names};
use crate::ty::Ty;

impl From<String> for HostNeed {
    fn from(item: String) -> HostNeed {
        HostNeed { module: Vec::new(), item }
    }
}

/// `fn name(_: int, _: ?) -> ?;`
pub(super) fn function_for(name: &str, args: impl Iterator<Item = Ty>) -> String {
    let params: Vec<String> = args.map(|arg| format!("_: {}", arg.without_contents())).collect();
    format!("fn {name}({}) -> ?;", params.join(", "))
}

/// The parameters of each overload that the host adds.
pub(super) fn params_of(all: &Overloads, name: &str) -> impl Iterator<Item = Vec<Ty>> {
    host::own(all, name)
        .map(|function| function.params.iter().map(|param| param.ty.clone()).collect())
}

impl<'db> Report<'db> {
    pub(super) fn unknown_host_member(
        &self,
        range: TextRange,
        id: HostModuleId,
        namespace: Namespace,
        args: &[Ty],
    ) -> Diagnostic {
        let (name, module, mut path) = (self.text(range), &self.host.modules[id], self.path_of(id));
        let shown = path.join("::");
        let (what, item) = match namespace {
            Namespace::Function { .. } => {
                ("function", function_for(name, args.iter().map(|_| Ty::UNKNOWN)))
            }
            Namespace::Module => ("module", String::new()),
            _ => ("constant", format!("const {name}: ?;")),
        };
        let diagnostic = if what == "function" && module.functions.contains_key(name) {
            no_such_overload(range, name, args, false, params_of(&module.functions, name).collect())
        } else {
            let members = || {
                module.functions.keys().chain(module.variables.keys()).chain(module.modules.keys())
            };
            let message = format!("the host's module `{shown}` has no {what} `{name}`");
            Diagnostic::new(Rule::UnknownMember, range, message, "not in its definitions")
                .suggest(self.speller.closest(name, || members().map(|member| member.as_str())))
        };
        path.extend(item.is_empty().then(|| name.to_owned()));
        self.unless_host_provides(
            &format!("{shown}::{name}"),
            HostNeed { module: path, item },
            diagnostic,
        )
    }

    /// Each part is as a definition file writes it.
    fn path_of(&self, id: HostModuleId) -> Vec<String> {
        if let Some((path, _)) = self.host.importable.iter().find(|entry| *entry.1 == id) {
            return vec![format!("\"{path}\"")];
        }
        let inner = self.host.modules.iter().map(|(outer, module)| (Some(outer), module));
        let found = inner.chain([(None, &self.host.global)]).find_map(|(outer, module)| {
            module.modules.iter().find(|entry| *entry.1 == id).map(|(name, _)| (outer, name))
        });
        let Some((outer, name)) = found else { return Vec::new() };
        [outer.map(|outer| self.path_of(outer)).unwrap_or_default(), vec![name.to_string()]]
            .concat()
    }

    /// The static module that has a function of this name, and whether that may be global too.
    pub(super) fn module_with(&self, function: &str) -> Option<(&'db str, bool)> {
        let modules = self
            .host
            .global
            .modules
            .iter()
            .map(|(name, &id)| (name.as_str(), &self.host.modules[id]));
        let having = modules.filter(|(_, module)| module.functions.contains_key(function));
        having.map(|(name, module)| (name, !module.is_from_json)).min()
    }

    /// An operator on a type of the host is as much the host's to provide as a function.
    pub(super) fn unless_host_has_operator(
        &self,
        problem: &Problem,
        diagnostic: Diagnostic,
    ) -> Diagnostic {
        let (symbol, operands) = match problem {
            Problem::BadOperands { operator, operands, .. } => {
                (operator.symbol(), operands.iter().map(|operand| &operand.ty).collect())
            }
            Problem::NotIndexable { receiver, index } => ("[]", vec![&receiver.ty, &index.ty]),
            _ => return diagnostic,
        };
        if operands.iter().all(|ty| ty.host_type().is_none()) {
            return diagnostic;
        }
        let types: Vec<String> =
            operands.iter().map(|ty| ty.without_contents().to_string()).collect();
        let name = format!("{symbol}({})", types.join(", "));
        self.unless_host_provides(&name, format!("op {name} -> ?;"), diagnostic)
    }

    /// A function that the host calls sees the variables of its `Scope`, and that one's helpers do not.
    pub(super) fn scope_variables_in_called_functions(&mut self) {
        let variables = &self.host.global.variables;
        if !self.profile.has_host || !variables.values().any(|variable| variable.is_in_scope_only) {
            return;
        }
        let top_level = self.site(0);
        for (index, function) in self.declared.functions.iter().enumerate() {
            let fcheck_syntax::Node::Hole(hole) = top_level.tree[top_level.tree[function.id].body]
            else {
                continue;
            };
            for (name, _) in &free_names(self.db, self.layout.blocks[top_level.child(hole)]).names {
                if name.namespace == Namespace::Variable
                    && variables.get(&name.text).is_some_and(|it| it.is_in_scope_only)
                {
                    self.diagnostics.extend(self.out_of_reach(index, &name.text));
                }
            }
        }
    }

    fn out_of_reach(&self, function: usize, variable: &'db str) -> Option<Diagnostic> {
        let (index, declaration) = (self.index(), &self.declared.functions[function]);
        let mut calls = index
            .calls(&declaration.name.text)
            .iter()
            .filter(|call| call.arity == declaration.arity());
        if calls.clone().any(|call| call.style == CallStyle::InCallerScope) {
            return None;
        }
        let call = calls.find(|call| call.style == CallStyle::Plain)?;
        let is_hosts = |offset| {
            index.declaration_at(variable, offset).is_none() && !index.excuses(variable, offset)
        };
        let (used, _) = self
            .names_within(index.function_range(function))
            .find(|&(range, name)| name == variable && is_hosts(range.start()))?;
        let message =
            format!("a function that the script calls cannot see the host's `{variable}`");
        Some(
            Diagnostic::new(Rule::UnknownVariable, used, message, "not in scope in this function")
                .label(call.name, "this call starts with an empty scope")
                .help(format!("pass `{variable}` as an argument, or call the function with `!` to share the caller's scope")),
        )
    }
}
