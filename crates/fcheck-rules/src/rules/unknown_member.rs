use fcheck_sema::finding::CallStyle;
use fcheck_sema::host::{self, HostFunction, HostModuleId};
use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::Ty;
use fcheck_sema::{File, FunctionDeclaration, Namespace};

use super::wrong_arguments;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, HostNeed, Severity};
use crate::failed_calls::FailedCall;
use crate::host_needs;
use crate::host_verdict::Lack;
use crate::rule::declare_rule;

declare_rule! {
    /// A module does not export this name. An error, or a warning for a module of a Rhai host or
    /// an import that fits several files. A Rhai module's variables need `export`, and its
    /// `private` functions stay inside it.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// import "units" as units;
    /// print(units::FOOT);
    /// ```
    ///
    /// ```rhai units.rhai
    /// const FOOT = 0.3048;
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "units" as units;
    /// print(units::FOOT);
    /// ```
    ///
    /// ```rhai units.rhai
    /// export const FOOT = 0.3048;
    /// ```
    name: "unknown-member",
    severity: Severity::Error,
}

pub(crate) fn of_file(
    cx: &Context<'_>,
    member: NodeInFile<'_>,
    module: File,
    namespace: Namespace,
) -> Diagnostic {
    let diagnostic = not_exported(cx, member, module, namespace);
    if !cx.sema.is_guessed_import(cx.file, module) {
        return diagnostic;
    }
    let help = "the import fits several files, and this is the nearest; \
                name the base folder of the host's resolver in `module-paths` or `--module-path`";
    diagnostic.with_severity(Severity::Warning).help(help)
}

fn not_exported(
    cx: &Context<'_>,
    member: NodeInFile<'_>,
    module: File,
    namespace: Namespace,
) -> Diagnostic {
    let name = member.name();
    let exports = cx.neighbours.exports(module);
    let functions: Vec<&FunctionDeclaration> = exports.functions_named(name).collect();
    let exported = || functions.iter().copied().filter(|function| function.is_exported());
    let what = match namespace {
        Namespace::Function { arity } => {
            let is_private =
                |it: &&FunctionDeclaration| it.is_private && it.arity() == arity as usize;
            if exported().next().is_some() && !functions.iter().any(is_private) {
                return wrong_arguments::wrong_count(member, exported(), arity as usize);
            }
            "function"
        }
        Namespace::Module => "module",
        _ if cx.profile.hoists_top_level => "declaration",
        _ => "variable",
    };
    let file_name = cx.sema.path(module).file_name().unwrap_or_default().to_string_lossy();
    let message = format!("`{file_name}` exports no {what} `{name}`");
    let diagnostic = RULE.at(member.range(), message, "not exported");
    let help = if functions.iter().any(|function| function.is_private) {
        format!("`{name}` is `private` there")
    } else if exported().next().is_some() {
        format!("`{name}` is a function: call it, or wrap the call in a closure")
    } else if exports.exports_variable(name) {
        format!("`{name}` is a variable; if it holds a closure, write `{name}.call(...)`")
    } else if namespace == Namespace::Variable && exports.has_top_level_variable(name) {
        format!("`{name}` is declared there, but without `{}`", cx.profile.export_keyword)
    } else {
        return diagnostic.suggest(cx.speller.closest(name, || exports.names()));
    };
    diagnostic.help(help)
}

/// `args` are those of a call.
pub(crate) fn of_host<'db>(
    cx: &Context<'db>,
    member: NodeInFile<'db>,
    id: HostModuleId,
    namespace: Namespace,
    args: &'db [Ty],
) -> Option<Diagnostic> {
    let name = member.name();
    let module = &cx.host.modules[id];
    let mut path = cx.host.path_of(id);
    let shown = path.join("::");
    let (what, item) = match namespace {
        Namespace::Function { .. } => ("function", host_needs::untyped_function(name, args.len())),
        Namespace::Module => {
            path.push(name.to_owned());
            ("module", String::new())
        }
        _ => ("constant", format!("const {name}: ?;")),
    };
    let is_call = matches!(namespace, Namespace::Function { .. });
    let diagnostic = if is_call && module.functions.contains_key(name) {
        let overloads = host::own(&module.functions, name).map(HostFunction::param_types);
        let call = FailedCall { name: member, args, style: CallStyle::Function };
        wrong_arguments::no_overload(call, overloads.collect())
    } else {
        let members =
            module.functions.keys().chain(module.variables.keys()).chain(module.modules.keys());
        let near = cx.speller.closest(name, || members.map(|member| member.as_str()));
        let message = format!("the host's module `{shown}` has no {what} `{name}`");
        RULE.at(member.range(), message, "not in its definitions").suggest(near)
    };
    cx.unless_host_provides(
        Lack::Member { module: id, name, path: &format!("{shown}::{name}") },
        HostNeed { module: path, item },
        diagnostic,
    )
}
