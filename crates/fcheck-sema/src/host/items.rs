//! What a definition file says, before its types mean anything.

use smol_str::SmolStr;
use text_size::TextRange;

#[derive(Default)]
pub(super) struct Definitions {
    pub(super) items: Vec<Item>,
    pub(super) faults: Vec<Fault>,
    pub(super) is_json: bool,
    /// A `module name;` says where its items belong.
    pub(super) has_header: bool,
}

/// A place where a definition file cannot be read.
pub(super) struct Fault {
    pub(super) range: TextRange,
    pub(super) message: String,
    /// What stands under the place. It may be empty.
    pub(super) label: &'static str,
    pub(super) help: Option<&'static str>,
}

pub(super) struct Item {
    /// The path of its module; empty for what scripts name without one.
    pub(super) module: Vec<ModuleName>,
    pub(super) name: SmolStr,
    pub(super) range: TextRange,
    pub(super) doc: String,
    pub(super) kind: ItemKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ModuleName {
    Static(SmolStr),
    /// The path by which a script imports it.
    Imported(SmolStr),
}

pub(super) enum ItemKind {
    /// The item's own module, which then exists even if it is empty.
    Module,
    Function(Signature),
    Variable {
        ty: String,
        is_constant: bool,
    },
    /// Another name for a type.
    Alias(String),
}

#[derive(Default)]
pub(super) struct Signature {
    pub(super) form: Form,
    /// Each name with its type as it is written.
    pub(super) params: Vec<(SmolStr, String)>,
    pub(super) is_variadic: bool,
    pub(super) result: String,
    /// Whether it can be called without its module's path. Only JSON says.
    pub(super) is_global: Option<bool>,
}

/// How a script reaches a function.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Form {
    #[default]
    Call,
    Getter,
    Setter,
    Operator,
}

/// Splits the name under which the engine registers a function.
pub(super) fn form_of(name: &str) -> (Form, &str) {
    match name.split_once('$') {
        Some(("get", property)) => (Form::Getter, property),
        Some(("set", property)) => (Form::Setter, property),
        Some(("index", "get$")) => (Form::Operator, "[]"),
        Some(("index", "set$")) => (Form::Operator, "[]="),
        _ if name.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
            (Form::Call, name)
        }
        _ => (Form::Operator, name),
    }
}

/// Adds the text of a `///` or `/** */` comment, or of several, to a Markdown page.
pub(super) fn add_doc(doc: &mut String, comment: &str) {
    let block = comment.strip_prefix("/**").map(|inner| inner.trim_end_matches("*/").trim());
    for line in block.unwrap_or(comment).lines().map(str::trim_start) {
        let markers: &[&str] = if block.is_some() { &["*"] } else { &["///", "//!"] };
        let line = markers.iter().find_map(|marker| line.strip_prefix(marker)).unwrap_or(line);
        doc.extend([
            if doc.is_empty() { "" } else { "\n" },
            line.strip_prefix(' ').unwrap_or(line),
        ]);
    }
}
