//! Definitions as their language would write them.

use std::ops::Range;

use fcheck_syntax::{Node, TypedFunction};
use text_size::TextRange;

use super::Kind;
use super::definition::Definition;
use super::view::{Spot, View};
use crate::infer::infer_file;
use crate::ty::{Declared, Ty};

/// How much of a declaration's source is shown.
const LONGEST_EXCERPT: usize = 600;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    pub signature: String,
    /// Where each parameter is in the signature.
    pub parameters: Vec<Range<usize>>,
    /// The doc comment without its markers. It may be empty.
    pub doc: String,
}

impl Description {
    fn plain(signature: String) -> Description {
        Description { signature, ..Description::default() }
    }

    /// `head(a, b)tail`
    fn function<P: AsRef<str>>(
        head: String,
        params: impl Iterator<Item = P>,
        tail: &str,
    ) -> Description {
        let mut all = Description::plain(head);
        all.signature.push('(');
        for param in params {
            all.signature.push_str(if all.parameters.is_empty() { "" } else { ", " });
            let start = all.signature.len();
            all.signature.push_str(param.as_ref());
            all.parameters.push(start..all.signature.len());
        }
        all.signature.push(')');
        all.signature.push_str(tail);
        all
    }
}

impl Definition<'_> {
    /// `view` gives the language. `ty` is what a variable holds at the place of interest.
    pub(super) fn describe(&self, view: View<'_>, ty: Option<&Ty>) -> Description {
        let spell = |ty: &Ty| ty.display(view.profile()).to_string();
        let typed = |prefix: &str, known: &Ty| {
            Description::plain(format!("{prefix}{}: {}", self.name(), spell(ty.unwrap_or(known))))
        };
        let native = |params: &mut dyn Iterator<Item = String>, result: &Ty| {
            let result = format!(" -> {}", spell(result));
            Description::function(format!("fn {}", self.name()), params, &result)
        };
        let mut description = match self {
            Definition::Source(name) => {
                return Description { doc: name.doc_comment(), ..name.describe(ty) };
            }
            Definition::File(file) => Description::plain(
                file.path(view.db()).file_name().unwrap_or_default().to_string_lossy().into(),
            ),
            Definition::HostModule(name, _) => Description::plain(format!("module {name}")),
            Definition::HostVariable(_, variable) => {
                typed(if variable.is_constant { "const " } else { "let " }, &variable.ty)
            }
            // A setter's value is its second parameter.
            Definition::HostFunction(_, Kind::Property, function) => {
                typed("", function.params.get(1).map_or(&function.result, |value| &value.ty))
            }
            Definition::HostFunction(_, _, function) => {
                let params = function.params.iter().map(|param| match param.name.as_str() {
                    "_" => spell(&param.ty),
                    name => format!("{name}: {}", spell(&param.ty)),
                });
                let rest = function.is_variadic.then(|| "…".to_owned());
                native(&mut params.chain(rest), &function.result)
            }
            Definition::Library(_, Kind::Property, overload) => typed("", &overload.result.into()),
            Definition::Library(_, _, overload) => {
                let mut params = overload.params.iter().map(|&param| spell(&param.into()));
                native(&mut params, &overload.result.into())
            }
            Definition::Implicit(name, Kind::Method, _) => {
                Description::function(format!("fn {name}"), ["Fn", "…"].iter(), "")
            }
            Definition::Implicit(_, _, known) => typed("", known),
        };
        description.doc = self.origin().map_or(String::new(), |origin| origin.doc.to_string());
        description
    }

    /// What it holds at first, or what calling it gives.
    pub(super) fn value_type(&self) -> Option<Ty> {
        match self {
            Definition::Source(name) => name.initial_type().cloned(),
            Definition::HostVariable(_, variable) => Some(variable.ty.clone()),
            Definition::HostFunction(_, _, function) => Some(function.result.clone()),
            Definition::Library(_, _, overload) => Some(overload.result.into()),
            Definition::Implicit(_, Kind::Property, ty) => Some(ty.clone()),
            _ => None,
        }
    }
}

/// What can be asked of the name in a declaration.
impl<'db> Spot<'db> {
    /// What a variable starts with, or a function's result.
    pub(super) fn initial_type(self) -> Option<&'db Ty> {
        let view = self.view;
        let Node::Function(function) = self.parent()?.node() else {
            return view.binding_types()?.get(self.id);
        };
        self.function()?;
        view.editor.inferred.ensure(view.db(), view.file);
        let index = function.into_raw().into_u32() as usize;
        Some(&infer_file(view.db(), view.file).functions[index].signature.result)
    }

    fn describe(self, ty: Option<&Ty>) -> Description {
        let (owner, name) = (self.owner(), self.name());
        let spell = |ty: Option<&Ty>| {
            ty.map_or("?".to_owned(), |ty| ty.display(self.view.profile()).to_string())
        };
        let up_to = |end| self.excerpt(TextRange::new(owner.range().start(), end));
        if let Some(function) = self.function() {
            let params = self.view.tree[function.params].iter().map(|&param| self.to(param).name());
            let result = format!(" -> {}", spell(self.initial_type()));
            return Description::function(up_to(self.range().end()), params, &result);
        }
        if let Some(function) = self.typed_function() {
            let inferred = function.result.is_none().then(|| spell(self.initial_type()));
            return self.describe_typed(function, up_to(self.range().end()), inferred);
        }
        let pattern = self.ancestors().take_while(|&spot| spot != owner).last().unwrap_or(self);
        let signature = match (Definition::Source(self).kind(), owner.node()) {
            (Kind::Module | Kind::Type | Kind::Struct | Kind::Enum | Kind::Contract, _) => {
                self.excerpt(owner.range())
            }
            (Kind::Property, _) => self.excerpt(pattern.range()),
            (Kind::Case, _) => match owner.parent().map(Spot::declared_names).as_deref() {
                Some([ty]) => format!("{}.{name}", ty.name()),
                _ => format!(".{name}"),
            },
            (_, Node::Export { .. }) if ty.is_none() => self.excerpt(owner.range()),
            (_, declaration) => {
                let has_keywords = matches!(declaration, Node::Let { .. } | Node::Capture { .. });
                let keywords =
                    if has_keywords { up_to(pattern.range().start()) } else { "".into() };
                format!("{keywords}{name}: {}", spell(ty.or_else(|| self.initial_type())))
            }
        };
        let mut description = Description::plain(signature);
        // A variable that holds a function can be called.
        if let Some(Declared::Function { params, result, .. }) =
            ty.or_else(|| self.initial_type()).and_then(Ty::declared)
        {
            let params = params.iter().map(|param| spell(Some(param)));
            let result = format!(" {}", spell(Some(result)));
            description = Description::function(format!("{name}: fn"), params, &result);
        }
        description
    }

    /// Languages write types in unlike places, so the source is shown.
    fn describe_typed(
        self,
        function: &TypedFunction,
        head: String,
        inferred: Option<String>,
    ) -> Description {
        let params = &self.view.tree[function.params];
        let last = params.last().map_or(self, |&last| self.to(last));
        let tail = match (function.result, inferred) {
            (Some(result), _) => {
                let end = self.to(result).range().end().max(last.range().end());
                let written = self.excerpt(TextRange::new(last.range().end(), end));
                // The first `)` closes the parameters, if there is a list of them.
                let has_list = !params.is_empty() || written.trim_ascii_start().starts_with('(');
                let after = written.split_once(')').filter(|_| has_list).map(|parts| parts.1);
                after.unwrap_or(&written).to_owned()
            }
            (None, inferred) => format!(" {}", inferred.unwrap_or_default()),
        };
        let params = params.iter().map(|&param| self.excerpt(self.to(param).range()));
        Description::function(head, params, &tail)
    }

    /// A stretch of this node's file, cut short if it is long.
    fn excerpt(self, range: TextRange) -> String {
        let text = &self.view.layout.text[range];
        match text.floor_char_boundary(LONGEST_EXCERPT) {
            end if end < text.len() => format!("{}…", &text[..end]),
            _ => text.to_owned(),
        }
    }

    /// The `///` lines or the `/** */` just before its declaration.
    fn doc_comment(self) -> String {
        let owner = self.owner();
        let mut start = match owner.node() {
            Node::Let { .. } | Node::Import { .. } | Node::Export { .. } => owner,
            Node::Function(_) if self.function().is_some() => owner,
            Node::TypeBody { .. } => self,
            _ => return String::new(),
        };
        while let Some(outer) = start.parent().filter(|outer| {
            matches!(outer.node(), Node::Attributed { .. } | Node::Annotated { .. })
        }) {
            start = outer;
        }
        doc_comment_ending(&self.view.tree.text()[..start.own_range().start().into()])
    }
}

fn doc_comment_ending(before: &str) -> String {
    let before = before.trim_ascii_end();
    let lines: Vec<&str> = match before.strip_suffix("*/").and_then(|open| open.rsplit_once("/*")) {
        Some((_, inner)) if !before.lines().next_back().is_some_and(|last| last.contains("//")) => {
            let lines = inner.strip_prefix('*').unwrap_or_default().lines();
            lines.map(str::trim_ascii).map(|line| line.strip_prefix('*').unwrap_or(line)).collect()
        }
        _ => {
            let marked = before.lines().rev().map_while(|line| {
                line.trim_ascii_start().strip_prefix("///").filter(|rest| !rest.starts_with('/'))
            });
            marked.collect::<Vec<_>>().into_iter().rev().collect()
        }
    };
    let lines: Vec<&str> =
        lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    lines.join("\n").trim_ascii().to_owned()
}
