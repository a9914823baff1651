//! Why a variable, an alias or a constant is not in scope. Four rules share this decision.
//!
//! Such a name is an error with any host if the script itself declared it and let it go out of
//! scope. Otherwise the host may provide it.

use fcheck_sema::Namespace;
use fcheck_sema::finding::Role;
use fcheck_sema::semantics::{
    Binding, Call, Declared, Declarer, FunctionInFile, NodeInFile, Question,
};
use fcheck_sema::special::GLOBAL;
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use crate::callers::{self, Callers};
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::repeats::Repeats;
use crate::rule::Rule;
use crate::rules::{unknown_function, unknown_module, unknown_type, unknown_variable};
use crate::slips::{self, Slip};

/// How many declarations of a name, on each side of a use, are searched for one that explains it.
const MAX_DECLARATIONS_SEARCHED: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct UnresolvedName<'db> {
    pub(crate) node: NodeInFile<'db>,
    pub(crate) range: TextRange,
    pub(crate) namespace: Namespace,
    pub(crate) role: Role,
}

enum Cause<'db> {
    /// It may well be there when the code runs.
    Excused,
    Undeclared,
    /// `{ let a = 1; } print(a);`
    Ended(Declared),
    /// `print(a); let a = 1;`
    Later(Declared),
    /// `let a = 1; fn f() { a } f();`. The call may be in another file, or in the host.
    TopLevel(Binding<'db>, Option<Call<'db>>),
    /// `let a = 1; fn f() { global::a }`
    NotGlobal(Declared),
}

impl UnresolvedName<'_> {
    pub(crate) fn rule(self) -> &'static Rule {
        match (self.namespace, self.role) {
            (Namespace::Module, _) => &unknown_module::RULE,
            (_, Role::Value | Role::Target) => &unknown_variable::RULE,
            (_, Role::Function) => &unknown_function::RULE,
            (_, Role::Type) => &unknown_type::RULE,
        }
    }
}

/// `names` are in position order.
pub(crate) fn report<'db>(cx: &mut Context<'db>, names: &[UnresolvedName<'db>]) {
    let mut callers = FxHashMap::default();
    let mut causes: Vec<Cause<'db>> =
        names.iter().map(|&name| cause(cx, name, &mut callers)).collect();
    if !cx.is_strict {
        give_to_host(names, &mut causes);
    }
    let mut repeats = Repeats::of(cx);
    let mut first_call = None;
    for (&unresolved, cause) in names.iter().zip(causes) {
        let name = unresolved.node.name();
        let key = (unresolved.namespace, name);
        let is_undeclared = matches!(cause, Cause::Undeclared);
        if is_undeclared && repeats.are_dropped(key) {
            continue;
        }
        cx.blamed.names.insert(name);
        let diagnostic = match cause {
            Cause::Excused => continue,
            Cause::Undeclared if let Some(diagnostic) = undeclared(cx, unresolved) => diagnostic,
            Cause::Undeclared => continue,
            Cause::Ended(declared) => unknown_variable::after_its_scope(cx, unresolved, declared),
            Cause::Later(declared) => {
                unknown_variable::before_its_declaration(unresolved, declared)
            }
            Cause::NotGlobal(declared) => unknown_variable::not_global(unresolved.node, declared),
            Cause::TopLevel(binding, call) => {
                let first_call = *first_call.get_or_insert_with(|| first_call_at_top_level(cx));
                unknown_variable::of_top_level(unresolved.node, binding, call, first_call)
            }
        };
        repeats.note(key, &diagnostic);
        if diagnostic.host_name.is_none() {
            cx.blamed.suggestions.extend(diagnostic.suggestion.clone());
        }
        if cx.profile.has_host {
            cx.report(diagnostic);
            continue;
        }
        if is_undeclared && matches!(unresolved.role, Role::Value | Role::Target) {
            cx.blamed.undeclared_uses.push(unresolved.range.start());
        }
        let slip =
            slips::body_around(cx, unresolved.node).map(|body| Slip::UnknownName(body, name));
        cx.report_slip(slip, diagnostic);
    }
}

/// In `print(level); { let level = 1; } print(level);` no declaration explains the first use. So
/// the name is the host's, and the script's own declarations only hide it for a while.
fn give_to_host(names: &[UnresolvedName<'_>], causes: &mut [Cause<'_>]) {
    let undeclared = names.iter().zip(&*causes).filter(|(_, it)| matches!(it, Cause::Undeclared));
    let of_host: FxHashSet<_> = undeclared.map(|(it, _)| (it.namespace, it.node.name())).collect();
    for (name, cause) in names.iter().zip(causes) {
        if matches!(cause, Cause::Ended(_) | Cause::Later(_))
            && of_host.contains(&(name.namespace, name.node.name()))
        {
            *cause = Cause::Undeclared;
        }
    }
}

fn undeclared<'db>(cx: &Context<'db>, unresolved: UnresolvedName<'db>) -> Option<Diagnostic> {
    let name = unresolved.node.name();
    let lack = if unresolved.namespace == Namespace::Module {
        Lack::Module(name)
    } else {
        Lack::Variable(name)
    };
    if cx.is_taken_as_provided(lack) {
        return None;
    }
    let mut diagnostic = match unresolved.namespace {
        Namespace::Module => unknown_module::undeclared(cx, unresolved.node),
        Namespace::Global => unknown_variable::undeclared_global(cx, unresolved.node),
        _ => unknown_variable::undeclared(cx, unresolved),
    };
    if (cx.profile.may_be_predeclared)(name) {
        diagnostic.severity = Severity::Warning;
        diagnostic.help.get_or_insert_with(|| "it is no fault if the prelude has it".to_owned());
        return Some(diagnostic);
    }
    cx.unless_host_provides(lack, host_needs::name(unresolved.namespace, name), diagnostic)
}

/// `callers` keeps what is known of each function, by its index, since many names ask the same.
fn cause<'db>(
    cx: &Context<'db>,
    unresolved: UnresolvedName<'db>,
    callers: &mut FxHashMap<usize, Callers<'db>>,
) -> Cause<'db> {
    let UnresolvedName { node, range, namespace, .. } = unresolved;
    let name = node.name();
    let declared_as = if namespace == Namespace::Global { Namespace::Variable } else { namespace };
    let declarations = || cx.facts.declarations(declared_as, name);
    let function = node.function();
    if cx.facts.may_be_declared(name, range.start())
        || (cx.syntax_errors.has_unbalanced_braces && !declarations().is_empty())
    {
        return Cause::Excused;
    }
    let ask = |question| cx.neighbours.ask(question);
    let may_come_from_elsewhere = match namespace {
        Namespace::Global => {
            if cx.facts.is_incomplete()
                || !cx.facts.declarations(Namespace::Module, GLOBAL).is_empty()
            {
                return Cause::Excused;
            }
            return declarations().first().map_or(Cause::Undeclared, |&it| Cause::NotGlobal(it));
        }
        // An alias is looked up when the code runs, in the imports of all its callers.
        Namespace::Module => {
            (node.is_in_closure() && !declarations().is_empty())
                || ask(Question::ImporterHasAlias(name.into()))
        }
        _ if !cx.profile.has_host => false,
        _ => match function {
            Some(function) if may_see_outer_variable(cx, name) && !declarations().is_empty() => {
                let callers =
                    *callers.entry(function.index).or_insert_with(|| callers::of(cx, function));
                if let Some(cause) = in_function(cx, name, function, callers) {
                    return cause;
                }
                false
            }
            Some(_) => false,
            None => ask(Question::ImporterDeclaresVariable(name.into())),
        },
    };
    let may_be_pointer =
        || namespace == Namespace::Variable && ask(Question::ImporterDefinesFunction(name.into()));
    if may_come_from_elsewhere || may_be_pointer() {
        return Cause::Excused;
    }
    let nearby = match function {
        Some(function) if !function.has_broken_body() => {
            cx.facts.declarations_in(function, declared_as, name)
        }
        _ => declarations(),
    };
    by_nearby_declarations(cx, unresolved, nearby)
}

/// Could the callers of any function matter to this variable? To list a file's calls is dear.
fn may_see_outer_variable(cx: &Context<'_>, variable: &str) -> bool {
    cx.facts.top_level_variable(variable).is_some() || cx.facts.shares_a_scope()
}

/// `None` if the function's callers do not explain the variable.
fn in_function<'db>(
    cx: &Context<'db>,
    variable: &str,
    function: FunctionInFile<'db>,
    callers: Callers<'db>,
) -> Option<Cause<'db>> {
    if let Callers::SharingScope = callers {
        return Some(Cause::Excused);
    }
    let binding = cx.facts.top_level_variable(variable)?;
    Some(match callers {
        _ if binding.declarer() == Declarer::Const && callers::inlines_constants(cx) => {
            Cause::Excused
        }
        Callers::ThisFile(call) => Cause::TopLevel(binding, Some(call)),
        _ if callers::is_called_by_importer(cx, function) => Cause::TopLevel(binding, None),
        _ if callers::hides_top_level(cx, variable) => Cause::TopLevel(binding, None),
        // The host may call the function with the variables that the top level has left.
        _ => Cause::Excused,
    })
}

fn by_nearby_declarations<'db>(
    cx: &Context<'db>,
    unresolved: UnresolvedName<'db>,
    declarations: &[Declared],
) -> Cause<'db> {
    if declarations.is_empty() {
        return Cause::Undeclared;
    }
    let offset = unresolved.range.start();
    let (before, after) =
        declarations.split_at(declarations.partition_point(|it| it.name.start() < offset));
    // `let count = count + 1;`
    let is_in_own_initialiser = before.last().is_some_and(|declared| {
        matches!(declared.declarer, Declarer::Let | Declarer::Const | Declarer::Loop)
            && declared.scope.contains(offset)
    });
    if is_in_own_initialiser {
        return Cause::Undeclared;
    }
    let item = cx.facts.item_at(offset);
    let is_evidence = |declared: &&Declared| {
        let is_in_same_item = match item {
            Some(item) => item.contains(declared.name.start()),
            None => cx.facts.item_at(declared.name.start()).is_none(),
        };
        // Closures often name a parameter like a variable of the host, so theirs prove nothing.
        is_in_same_item && (cx.is_strict || declared.declarer != Declarer::Closure)
    };
    let earlier = before.iter().rev().take(MAX_DECLARATIONS_SEARCHED);
    if let Some(&ended) = earlier.filter(|it| it.scope.end() <= offset).find(is_evidence) {
        return Cause::Ended(ended);
    }
    // A function that the host calls often goes on to reuse the name of a host's variable.
    let may_be_reused = || !cx.is_strict && item.is_some() && !unresolved.node.is_in_closure();
    let later = after.iter().take(MAX_DECLARATIONS_SEARCHED);
    match later.filter(|it| it.scope.contains(offset)).find(is_evidence) {
        Some(&later) if !may_be_reused() => Cause::Later(later),
        _ => Cause::Undeclared,
    }
}

/// Where the top level first calls a function of the script, or else the end of the file.
fn first_call_at_top_level(cx: &Context<'_>) -> TextSize {
    let names: FxHashSet<&str> = cx.facts.function_names().collect();
    let calls = names.into_iter().flat_map(|name| cx.facts.calls(name));
    let at_top_level = calls.filter(|call| call.name.function().is_none());
    let starts = at_top_level.map(|call| call.name.range().start());
    starts.min().unwrap_or(cx.facts.top_level.range().end())
}
