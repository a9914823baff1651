//! What a definition file says, before its types mean anything.

use smol_str::SmolStr;
use text_size::TextRange;

#[derive(Default)]
pub struct Definitions {
    pub items: Vec<Item>,
    pub faults: Vec<Fault>,
    /// The words and symbols that are declared with `op`.
    pub operators: Vec<SmolStr>,
    pub is_json: bool,
    /// A `module name;` says where its items belong.
    pub has_header: bool,
}

/// A place where a definition file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub range: TextRange,
    pub message: String,
    /// What stands under the place. It may be empty.
    pub label: &'static str,
    pub help: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// The path of its module; empty for what scripts name without one.
    pub module: Vec<ModuleName>,
    pub name: SmolStr,
    pub range: TextRange,
    pub doc: String,
    pub kind: ItemKind,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ModuleName {
    Static(SmolStr),
    /// The path by which a script imports it.
    Imported(SmolStr),
}

impl ModuleName {
    pub fn as_str(&self) -> &str {
        let (ModuleName::Static(name) | ModuleName::Imported(name)) = self;
        name
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemKind {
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

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature {
    pub form: Form,
    /// Each name with its type as it is written.
    pub params: Vec<(SmolStr, String)>,
    pub is_variadic: bool,
    pub result: String,
    /// Whether it can be called without its module's path. A `.d.rhai` file does not say.
    pub is_global: Option<bool>,
}

/// How a script reaches a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    #[default]
    Call,
    Getter,
    Setter,
    Operator,
}

/// Splits the name under which the engine registers a function.
pub(crate) fn form_of(name: &str) -> (Form, &str) {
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
pub(crate) fn add_doc(doc: &mut String, comment: &str) {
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
