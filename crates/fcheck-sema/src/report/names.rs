//! Variables, aliases and constants that are not in scope.
//!
//! Such a name is an error with any host if the script itself declared it and let it go out of
//! scope. Otherwise the host may provide it.

use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use super::Report;
use super::callers::{CallerSearch, Callers};
use super::echoes::Slip;
use super::index::{Declared, Declarer};
use super::repeats::Repeats;
use super::spelling::Origin;
use crate::diagnostic::{Diagnostic, HostNeed, Rule, Severity};
use crate::finding::Role;
use crate::resolve::Namespace;

/// How many declarations of a name, on each side of a use, are searched for one that explains it.
const NEAREST: usize = 64;

/// Why a name is not in scope.
enum Cause {
    /// It may well be there when the code runs.
    Excused,
    Undeclared,
    Ended(Declared),
    Later(Declared),
    /// A function that is called plainly reads a top-level variable. The call may be in this file.
    TopLevel {
        declared: Declared,
        call: Option<TextRange>,
        /// `global::` before the name mends it for certain.
        is_mendable: bool,
    },
    /// `global::` reaches only the constants of the top level.
    NotGlobal(Declared),
}

impl<'db> Report<'db> {
    pub(super) fn unresolved_names(&mut self, mut uses: Vec<(TextRange, Namespace, Role)>) {
        if uses.is_empty() {
            return;
        }
        uses.sort_by_key(|name| name.0.start());
        let mut repeats = Repeats::of(self);
        let mut callers = CallerSearch::default();
        let causes: Vec<Cause> = uses
            .iter()
            .map(|&(range, namespace, _)| self.cause(range, namespace, &mut callers))
            .collect();
        // A name that is used where no declaration explains it is the host's, and the script's own
        // declarations only hide it for a while.
        let undeclared =
            uses.iter().zip(&causes).filter(|(_, cause)| matches!(cause, Cause::Undeclared));
        let hosts: FxHashSet<_> =
            undeclared.map(|(&(range, namespace, _), _)| (namespace, self.text(range))).collect();
        for ((range, namespace, role), mut cause) in uses.into_iter().zip(causes) {
            let name = self.text(range);
            if !self.strict
                && matches!(cause, Cause::Ended(_) | Cause::Later(_))
                && hosts.contains(&(namespace, name))
            {
                cause = Cause::Undeclared;
            }
            if matches!(cause, Cause::Undeclared) && repeats.are_dropped((namespace, name)) {
                continue;
            }
            self.unknown_names.insert(name);
            let is_undeclared = matches!(cause, Cause::Undeclared);
            let Some(diagnostic) = self.out_of_scope(range, namespace, role, cause) else {
                continue;
            };
            repeats.note((namespace, name), &diagnostic);
            if diagnostic.host_name.is_none() {
                self.suggested_names.extend(diagnostic.suggestion.clone());
            }
            if self.profile.has_host {
                self.diagnostics.push(diagnostic);
                continue;
            }
            if is_undeclared && matches!(role, Role::Value | Role::Target) {
                self.misspellings.push(range.start());
            }
            let body = self.index().body_at(range.start());
            self.add(body.map(|body| Slip::UnknownName(body.start(), name)), diagnostic);
        }
    }

    fn cause(
        &self,
        range: TextRange,
        namespace: Namespace,
        callers: &mut CallerSearch<'db>,
    ) -> Cause {
        let (index, name, offset) = (self.index(), self.text(range), range.start());
        let declared_as =
            if namespace == Namespace::Global { Namespace::Variable } else { namespace };
        let declarations = index.declarations(declared_as, name);
        if index.excuses(name, offset)
            || (self.damage.has_unbalanced_braces && !declarations.is_empty())
        {
            return Cause::Excused;
        }
        let function = index.function_at(offset);
        match (namespace, function) {
            (Namespace::Global, _)
                if self.declared.is_incomplete
                    || !index.declarations(Namespace::Module, "global").is_empty() =>
            {
                return Cause::Excused;
            }
            (Namespace::Global, _) => {
                return declarations
                    .first()
                    .map_or(Cause::Undeclared, |&declared| Cause::NotGlobal(declared));
            }
            // Aliases are looked up when the code runs, in the imports of all its callers.
            (Namespace::Module, _) if !declarations.is_empty() && index.is_in_closure(offset) => {
                return Cause::Excused;
            }
            (Namespace::Module, _) if self.is_importers_alias(name) => return Cause::Excused,
            (Namespace::Variable, Some(function)) if !declarations.is_empty() => {
                match (callers.of(self, function), index.top_level_variable(name)) {
                    (Callers::SharingScope, _) | (Callers::OnlyHost, Some(_)) => {
                        return Cause::Excused;
                    }
                    (Callers::Script(call), Some(declared)) => {
                        let is_mendable = callers.reads_constant(self, range, declared);
                        return Cause::TopLevel { declared, call, is_mendable };
                    }
                    (_, None) => {}
                }
            }
            (Namespace::Variable, None)
                if !self.profile.hoists_top_level && callers.importer_declares(self, name) =>
            {
                return Cause::Excused;
            }
            _ => {}
        }
        if self.is_importers_function(name) && namespace == Namespace::Variable {
            return Cause::Excused;
        }

        // Closures often name a parameter like a variable of the host, so theirs prove nothing.
        let item = index.item_at(offset);
        let is_evidence = |declared: &&Declared| {
            let start = declared.name.start();
            item.map_or_else(|| index.item_at(start).is_none(), |item| item.contains(start))
                && (self.strict || declared.declarer != Declarer::Closure)
        };
        let (before, after) = declarations
            .split_at(declarations.partition_point(|declared| declared.name.start() < offset));
        let is_own_initialiser = before.last().is_some_and(|declared| {
            matches!(declared.declarer, Declarer::Let { .. } | Declarer::Loop)
                && declared.scope.contains(offset)
        });
        let ended = before
            .iter()
            .rev()
            .take(NEAREST)
            .filter(|declared| declared.scope.end() <= offset)
            .find(is_evidence);
        let later = after
            .iter()
            .take(NEAREST)
            .filter(|declared| declared.scope.contains(offset))
            .find(is_evidence);
        match (ended, later) {
            _ if is_own_initialiser => Cause::Undeclared,
            (Some(&declared), _) => Cause::Ended(declared),
            // A function that the host calls often goes on to reuse the name of a host's variable.
            (None, Some(_))
                if function.is_some() && !self.strict && !index.is_in_closure(offset) =>
            {
                Cause::Undeclared
            }
            (None, Some(&declared)) => Cause::Later(declared),
            (None, None) => Cause::Undeclared,
        }
    }

    fn out_of_scope(
        &self,
        range: TextRange,
        namespace: Namespace,
        role: Role,
        cause: Cause,
    ) -> Option<Diagnostic> {
        let name = self.text(range);
        let is_module = namespace == Namespace::Module;
        let rule = if is_module { Rule::UnknownModule } else { rule_for(role).0 };
        let (declare, declared_as) =
            if is_module { ("import", "imported") } else { ("declare", "declared") };
        let not_in_scope = |label: &str| {
            Diagnostic::new(rule, range, format!("`{name}` is not in scope here"), label)
        };
        Some(match cause {
            Cause::Excused => return None,
            Cause::Undeclared if (self.profile.may_be_predeclared)(name) => {
                let diagnostic = self.undeclared(range, namespace, role);
                let help = diagnostic
                    .help
                    .clone()
                    .unwrap_or("it is no fault if the prelude has it".to_owned());
                Diagnostic { severity: Severity::Warning, ..diagnostic.help(help) }
            }
            Cause::Undeclared => {
                let need = match namespace {
                    Namespace::Module => {
                        HostNeed { module: vec![name.to_owned()], item: String::new() }
                    }
                    Namespace::Global => HostNeed {
                        module: vec!["global".to_owned()],
                        item: format!("const {name}: ?;"),
                    },
                    _ => format!("let {name}: ?;").into(),
                };
                self.unless_host_provides(name, need, self.undeclared(range, namespace, role))
            }
            Cause::Ended(declared) => {
                let (construct, help) = match declared.declarer {
                    Declarer::Loop => (
                        "loop",
                        format!("copy `{name}` to a variable that is declared before the loop"),
                    ),
                    Declarer::Closure => {
                        ("closure", format!("`{name}` exists only within the closure"))
                    }
                    Declarer::Import => ("block", format!("import `{name}` before the block")),
                    _ if !self.profile.blocks_have_values => {
                        ("block", format!("declare `{name}` before the block"))
                    }
                    _ => (
                        "block",
                        format!("declare `{name}` before the block, or make it the block's value"),
                    ),
                };
                not_in_scope(&format!("used after the {construct}"))
                    .label(declared.name, format!("{declared_as} inside this {construct}"))
                    .label(self.last_character(declared.scope.end()), "which ends here")
                    .help(help)
            }
            Cause::Later(declared) => {
                let is_captured = self.index().is_in_closure(range.start());
                not_in_scope(if is_captured {
                    "a closure captures only what exists already"
                } else {
                    "used too early"
                })
                .label(declared.name, format!("{declared_as} later, here"))
                .help(format!("{declare} `{name}` before its first use"))
            }
            Cause::TopLevel { declared, call, is_mendable } => {
                let message = format!("a function cannot see the top-level `{name}`");
                let diagnostic = Diagnostic::new(rule, range, message, "not in scope in this function")
                    .label(declared.name, "declared outside the function")
                    .help(match declared.declarer {
                        Declarer::Let { constant: true } => format!("write `global::{name}`"),
                        _ => format!("pass `{name}` as an argument, or call the function with `!` to share the caller's scope"),
                    });
                let diagnostic = match is_mendable {
                    true => diagnostic.safe_fix(
                        format!("Write `global::{name}`"),
                        [(TextRange::empty(range.start()), "global::")],
                    ),
                    false => diagnostic,
                };
                call.into_iter().fold(diagnostic, |diagnostic, call| {
                    diagnostic.label(call, "this call starts with an empty scope")
                })
            }
            Cause::NotGlobal(declared) => Diagnostic::new(
                rule,
                range,
                format!("`global::{name}` does not exist"),
                "not a constant of the top level",
            )
            .label(declared.name, "declared here")
            .help("`global::` reaches only what the top level declares with `const`"),
        })
    }

    fn undeclared(&self, range: TextRange, namespace: Namespace, role: Role) -> Diagnostic {
        let (index, name) = (self.index(), self.text(range));
        let global = &self.host.global;
        let of_host =
            global.variables.keys().map(|name| name.as_str()).filter(|_| self.profile.has_host);
        let visible = || index.visible(namespace, range.start());
        match namespace {
            Namespace::Module => {
                Diagnostic::new(
                    Rule::UnknownModule,
                    range,
                    format!("no module is imported as `{name}`"),
                    "unknown module",
                )
                .suggest(self.speller.closest(name, || {
                    visible().chain(global.modules.keys().map(|name| name.as_str()))
                }))
            }
            Namespace::Global => Diagnostic::new(
                Rule::UnknownVariable,
                range,
                format!("`global::{name}` does not exist"),
                "unknown constant",
            )
            .suggest(self.speller.closest(name, || index.top_level_constants())),
            _ => {
                let (rule, label) = rule_for(role);
                let diagnostic =
                    Diagnostic::new(rule, range, format!("`{name}` is not declared"), label);
                if index.is_member_of_self(name, range.start()) {
                    return diagnostic.suggest(Some(&format!("self.{name}"))).help(format!(
                        "a method reaches a member through its receiver: `self.{name}`"
                    ));
                }
                if role == Role::Function && index.declaration_at(name, range.start()).is_some() {
                    return diagnostic
                        .help(format!("`{name}` is a variable, and cannot be called"));
                }
                let types = if role == Role::Type { self.profile.common_types } else { "" };
                let known = || {
                    Origin::Script
                        .of(visible().chain(self.function_names()))
                        .chain(Origin::Host.of(of_host))
                        .chain(Origin::Library.of(types.split_whitespace()))
                };
                let habit = self.profile.habits.iter().find(|habit| habit.covers(name));
                match (self.speller.closest_from(name, known), habit) {
                    (None, Some(habit)) => diagnostic.suggest(habit.replacement).help(habit.help),
                    (None, None) if role == Role::Target => diagnostic.help(format!(
                        "to declare `{name}`, write {} before it",
                        self.profile.declaration_start
                    )),
                    (near, _) => diagnostic.suggest(near),
                }
            }
        }
    }

    fn last_character(&self, end: TextSize) -> TextRange {
        let last = self.text(TextRange::up_to(end)).chars().next_back();
        TextRange::new(end - last.map_or(0.into(), TextSize::of), end)
    }
}

fn rule_for(role: Role) -> (Rule, &'static str) {
    match role {
        Role::Value | Role::Target => (Rule::UnknownVariable, "unknown variable"),
        Role::Function => (Rule::UnknownFunction, "unknown function"),
        Role::Type => (Rule::UnknownType, "unknown type"),
    }
}
