//! Definitions as their language would write them.

use std::ops::Range;

use fcheck_sema::semantics::{BlockInFile, Definition, Kind, NodeInFile};
use fcheck_sema::ty::{Declared, Ty};
use fcheck_syntax::{Node, TypedFunction};
use text_size::TextRange;

/// How much of a declaration's source is shown.
const LONGEST_EXCERPT: usize = 600;

/// A declaration in short.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// Such as `fn area(w, h) -> int` or `let total: int`.
    pub text: String,
    /// The bytes of `text` that each parameter takes.
    pub parameters: Vec<Range<usize>>,
    /// Its doc comment without the markers. It may be empty.
    pub doc: String,
}

impl Signature {
    pub(super) fn plain(text: String) -> Signature {
        Signature { text, parameters: Vec::new(), doc: String::new() }
    }

    /// `head(a, b)tail`
    fn function<P: AsRef<str>>(
        head: String,
        params: impl Iterator<Item = P>,
        tail: &str,
    ) -> Signature {
        let mut all = Signature::plain(head);
        all.text.push('(');
        for param in params {
            all.text.push_str(if all.parameters.is_empty() { "" } else { ", " });
            let start = all.text.len();
            all.text.push_str(param.as_ref());
            all.parameters.push(start..all.text.len());
        }
        all.text.push(')');
        all.text.push_str(tail);
        all
    }
}

/// `block` gives the language. `ty` is what a variable holds at the place of interest.
pub(super) fn describe(
    definition: &Definition<'_>,
    block: BlockInFile<'_>,
    ty: Option<&Ty>,
) -> Signature {
    let spell = |ty: &Ty| ty.display(block.profile()).to_string();
    let typed = |prefix: &str, known: &Ty| {
        Signature::plain(format!("{prefix}{}: {}", definition.name(), spell(ty.unwrap_or(known))))
    };
    let native = |params: &mut dyn Iterator<Item = String>, result: &Ty| {
        let result = format!(" -> {}", spell(result));
        Signature::function(format!("fn {}", definition.name()), params, &result)
    };
    let mut description = match definition {
        Definition::Source(name) => {
            return Signature { doc: doc_comment(*name), ..describe_source(*name, ty) };
        }
        Definition::File(file) => Signature::plain(
            block.sema.path(*file).file_name().unwrap_or_default().to_string_lossy().into(),
        ),
        Definition::HostModule(name, _) => Signature::plain(format!("module {name}")),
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
            Signature::function(format!("fn {name}"), ["Fn", "…"].iter(), "")
        }
        Definition::Implicit(_, _, known) => typed("", known),
    };
    let in_rust = definition.registration(block.sema).map(|origin| origin.doc.as_str());
    description.doc =
        definition.origin().map(|it| &*it.doc).or(in_rust).unwrap_or_default().to_owned();
    description
}

fn describe_source(declared: NodeInFile<'_>, ty: Option<&Ty>) -> Signature {
    let owner = declared.owner();
    let name = declared.name();
    let spell = |ty: Option<&Ty>| {
        ty.map_or("?".to_owned(), |ty| ty.display(declared.block.profile()).to_string())
    };
    let up_to = |end| excerpt(declared, TextRange::new(owner.range().start(), end));
    if let Some(function) = declared.function_syntax() {
        let params =
            declared.tree()[function.params].iter().map(|&param| declared.to(param).name());
        let result = format!(" -> {}", spell(declared.initial_type()));
        return Signature::function(up_to(declared.range().end()), params, &result);
    }
    if let Some(function) = declared.typed_function() {
        let inferred = function.result.is_none().then(|| spell(declared.initial_type()));
        return describe_typed(declared, function, up_to(declared.range().end()), inferred);
    }
    let pattern = declared.ancestors().take_while(|&node| node != owner).last().unwrap_or(declared);
    let signature = match (declared.declared_kind(), owner.node()) {
        (Kind::Module | Kind::Type | Kind::Struct | Kind::Enum | Kind::Contract, _) => {
            excerpt(declared, owner.range())
        }
        (Kind::Property, _) => excerpt(declared, pattern.range()),
        (Kind::Case, _) => match owner.parent().map(NodeInFile::declared_names).as_deref() {
            Some([ty]) => format!("{}.{name}", ty.name()),
            _ => format!(".{name}"),
        },
        (_, Node::Export { .. }) if ty.is_none() => excerpt(declared, owner.range()),
        (_, declaration) => {
            let has_keywords = matches!(declaration, Node::Let { .. } | Node::Capture { .. });
            let keywords = if has_keywords { up_to(pattern.range().start()) } else { "".into() };
            format!("{keywords}{name}: {}", spell(ty.or_else(|| declared.initial_type())))
        }
    };
    let mut description = Signature::plain(signature);
    // A variable that holds a function can be called.
    if let Some(Declared::Function { params, result, .. }) =
        ty.or_else(|| declared.initial_type()).and_then(Ty::declared)
    {
        let params = params.iter().map(|param| spell(Some(param)));
        let result = format!(" {}", spell(Some(result)));
        description = Signature::function(format!("{name}: fn"), params, &result);
    }
    description
}

/// Languages write types in unlike places, so the source is shown.
fn describe_typed(
    declared: NodeInFile<'_>,
    function: &TypedFunction,
    head: String,
    inferred: Option<String>,
) -> Signature {
    let params = &declared.tree()[function.params];
    let last = params.last().map_or(declared, |&last| declared.to(last));
    let tail = match (function.result, inferred) {
        (Some(result), _) => {
            let end = declared.to(result).range().end().max(last.range().end());
            let written = excerpt(declared, TextRange::new(last.range().end(), end));
            // The first `)` closes the parameters, if there is a list of them.
            let has_list = !params.is_empty() || written.trim_ascii_start().starts_with('(');
            match written.split_once(')') {
                Some((_, after)) if has_list => after.to_owned(),
                _ => written,
            }
        }
        (None, inferred) => format!(" {}", inferred.unwrap_or_default()),
    };
    let params = params.iter().map(|&param| excerpt(declared, declared.to(param).range()));
    Signature::function(head, params, &tail)
}

/// A stretch of this node's file, cut short if it is long.
fn excerpt(declared: NodeInFile<'_>, range: TextRange) -> String {
    let text = &declared.block.sema.text(declared.file())[range];
    match text.floor_char_boundary(LONGEST_EXCERPT) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text.to_owned(),
    }
}

/// The `///` lines or the `/** */` just before its declaration.
fn doc_comment(declared: NodeInFile<'_>) -> String {
    let owner = declared.owner();
    let mut start = match owner.node() {
        Node::Let { .. } | Node::Import { .. } | Node::Export { .. } => owner,
        Node::Function(_) if declared.function_syntax().is_some() => owner,
        Node::TypeBody { .. } => declared,
        _ => return String::new(),
    };
    while let Some(outer) = start
        .parent()
        .filter(|outer| matches!(outer.node(), Node::Attributed { .. } | Node::Annotated { .. }))
    {
        start = outer;
    }
    doc_comment_ending(&declared.tree().text()[..start.own_range().start().into()])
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

/// Describes overloads. A host's definitions may repeat the library's, with names and comments.
pub(super) fn without_repeats<'db>(
    definitions: &[Definition<'db>],
    describe: impl Fn(&Definition<'db>) -> Signature,
) -> Vec<Signature> {
    let is_documented = definitions.iter().any(|definition| match definition {
        Definition::HostFunction(_, _, function) => function.is_standard,
        _ => false,
    });
    let mut signatures = Vec::new();
    for definition in definitions {
        let is_repeat = is_documented && matches!(definition, Definition::Library(..));
        let signature = describe(definition);
        if !is_repeat && !signatures.contains(&signature) {
            signatures.push(signature);
        }
    }
    signatures
}
