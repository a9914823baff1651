//! Properties, members of modules and imports that do not resolve.

use text_size::TextRange;

use super::Report;
use super::calls::wrong_count_message;
use super::host::function_for;
use super::wording::count;
use crate::declarations::{FunctionDeclaration, declarations};
use crate::diagnostic::{Diagnostic, HostNeed, Rule};
use crate::input::{File, Import, ImportKind};
use crate::resolve::Namespace;
use crate::ty::Ty;
use crate::{host, library};

impl<'db> Report<'db> {
    pub(super) fn unknown_property(
        &self,
        range: TextRange,
        receiver: &Ty,
        written: Option<&Ty>,
    ) -> Diagnostic {
        let (name, global) = (self.text(range), &self.host.global);
        let has = |standard: fn(&str) -> &'static [library::Overload], of_host, name: &str| {
            standard(name).iter().any(|overload| {
                overload.params.first().is_some_and(|&first| receiver.may_be(first))
            }) || host::own(of_host, name).any(|function| function.takes_receiver(receiver))
        };
        let is_readable = |name: &&str| has(library::getters, &global.getters, name);
        let unknown =
            |message: String, label| Diagnostic::new(Rule::UnknownProperty, range, message, label);
        let diagnostic = match written {
            Some(value)
                if let Some(setter) = host::own(&global.setters, name)
                    .find(|setter| setter.takes_receiver(receiver)) =>
            {
                let expected = setter.params.last().map_or(&Ty::UNKNOWN, |param| &param.ty);
                let message = format!("`{name}` of `{receiver}` takes `{expected}`, not `{value}`");
                Diagnostic::new(Rule::TypeMismatch, range, message, "no setter fits")
            }
            Some(_) if is_readable(&name) => {
                unknown(format!("`{name}` of `{receiver}` can only be read"), "cannot be set")
            }
            _ => {
                let diagnostic =
                    unknown(format!("`{receiver}` has no property `{name}`"), "unknown property");
                let of_host = global.getters.keys().map(|name| name.as_str());
                let known =
                    || library::PROPERTY_NAMES.iter().copied().chain(of_host).filter(is_readable);
                if has(library::functions, &global.functions, name)
                    || self.declared.named(name).next().is_some()
                {
                    diagnostic.help(format!("`{name}` is a method: call it as `{name}(...)`"))
                } else {
                    diagnostic.suggest(
                        self.speller
                            .closest(name, known)
                            .or_else(|| super::spelling::rhai_name_for(name).filter(is_readable)),
                    )
                }
            }
        };
        let accessor = format!("{} {name}", if written.is_some() { "set" } else { "get" });
        let need = function_for(&accessor, [receiver].into_iter().chain(written).cloned());
        self.unless_host_provides(name, need, diagnostic)
    }

    pub(super) fn unknown_member(
        &self,
        range: TextRange,
        module: File,
        namespace: Namespace,
    ) -> Diagnostic {
        let (name, declared) = (self.text(range), declarations(self.db, module));
        let file_name = module.path(self.db).file_name().unwrap_or_default().to_string_lossy();
        let exported = || declared.named(name).filter(|function| function.is_exported());
        let is_private = |function: &FunctionDeclaration| {
            function.is_private && function.name.namespace == namespace
        };
        let what = match namespace {
            Namespace::Function { arity }
                if exported().next().is_some() && !declared.named(name).any(is_private) =>
            {
                let message = wrong_count_message(name, exported(), arity as usize);
                return Diagnostic::new(
                    Rule::WrongArguments,
                    range,
                    message,
                    format!("called with {}", count(arity as usize, "argument")),
                );
            }
            Namespace::Function { .. } => "function",
            Namespace::Module => "module",
            _ if self.profile.hoists_top_level => "declaration",
            _ => "variable",
        };
        let diagnostic = Diagnostic::new(
            Rule::UnknownMember,
            range,
            format!("`{file_name}` exports no {what} `{name}`"),
            "not exported",
        );
        if declared.named(name).any(|function| function.is_private) {
            diagnostic.help(format!("`{name}` is `private` there"))
        } else if exported().next().is_some() {
            diagnostic
                .help(format!("`{name}` is a function: call it, or wrap the call in a closure"))
        } else if declared.exports.contains(name) {
            diagnostic.help(format!(
                "`{name}` is a variable; if it holds a closure, write `{name}.call(...)`"
            ))
        } else if namespace == Namespace::Variable && self.is_top_level_variable(module, name) {
            diagnostic.help(format!(
                "`{name}` is declared there, but without `{}`",
                self.profile.export_keyword
            ))
        } else {
            let functions = declared
                .functions
                .iter()
                .filter(|function| function.is_exported())
                .map(|function| &function.name.text);
            let members = functions.chain(&declared.exports).chain(&declared.submodules);
            diagnostic.suggest(self.speller.closest(name, || members.map(|member| member.as_str())))
        }
    }

    pub(super) fn unresolved_import(&self, range: TextRange) -> Diagnostic {
        let literal = self.text(range);
        let imports = Import::written(self.file.imports(self.db), None, literal.trim_matches('"'));
        let help = match imports.first().map(|import| import.site.kind) {
            Some(ImportKind::File) => "the path counts from this file's folder",
            Some(ImportKind::Module) => "a module is a folder whose `module.toml` has this `name`",
            _ => {
                "imports are looked up in each `--module-path`, beside this file, and in the folders above it"
            }
        };
        let message = format!("no file is found for the import {literal}");
        let diagnostic =
            Diagnostic::new(Rule::UnresolvedImport, range, message, "names no file").help(help);
        let module = vec![format!("\"{}\"", literal.trim_matches(['#', '"', '`']))];
        self.unless_host_provides(literal, HostNeed { module, item: String::new() }, diagnostic)
    }
}
