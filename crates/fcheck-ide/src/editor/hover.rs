//! What is at a place: its type, and what its name means.

use std::ops::RangeBounds;
use std::path::Path;

use fcheck_sema::File;
use fcheck_sema::semantics::{Cursor, Definition, Kind, NodeInFile, Semantics};
use fcheck_sema::ty::Ty;
use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::{TextRange, TextSize};

use super::describe::{Signature, describe, without_repeats};
use super::references::defined_by_host_at;
use crate::position::{checked_offset, checked_range, span};
use crate::{Cancelled, Snapshot, Span};

/// An expression, a statement or a block, with its completion type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Typed {
    /// Where it is.
    pub span: Span,
    /// As the language spells it; `?` if it is not known.
    pub ty: String,
}

/// What is at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The name or the expression that it is about.
    pub span: Span,
    /// One for each overload that may be meant. For what is no name, its type. Never empty.
    pub signatures: Vec<Signature>,
}

impl Snapshot {
    /// The smallest expression, statement or block that holds a range, with its type. An empty
    /// range stands for the character after it.
    ///
    /// ```
    /// # let snapshot = fcheck_ide::Snapshot::of(fcheck_ide::Language::Rhai, "a.rhai", "let a = { 1 + 2.0 };");
    /// // let a = { 1 + 2.0 };
    /// assert_eq!(snapshot.type_at("a.rhai", 10..11)?.unwrap().ty, "int");
    /// assert_eq!(snapshot.type_at("a.rhai", 8..8)?.unwrap().ty, "float");
    /// # Ok::<(), fcheck_ide::Cancelled>(())
    /// ```
    pub fn type_at(
        &self,
        path: impl AsRef<Path>,
        range: impl RangeBounds<usize>,
    ) -> Result<Option<Typed>, Cancelled> {
        self.ask_file(path.as_ref(), |sema, file, text| {
            let (range, ty) = type_at(sema, file, checked_range(text, range)?)?;
            Some(Typed { span: span(text, range), ty })
        })
    }

    /// The signature and doc comment of the name at an offset. On any other token, the type of what
    /// it belongs to: on a brace, that is the block's.
    pub fn hover(&self, path: impl AsRef<Path>, offset: usize) -> Result<Option<Hover>, Cancelled> {
        self.ask_file(path.as_ref(), |sema, file, text| {
            let (range, signatures) = hover(sema, file, checked_offset(text, offset)?)?;
            Some(Hover { span: span(text, range), signatures })
        })
    }
}

fn type_at<'db>(
    sema: &'db Semantics<'db>,
    file: File,
    range: TextRange,
) -> Option<(TextRange, String)> {
    static UNKNOWN: Ty = Ty::UNKNOWN;
    let innermost = sema.node_around(file, range)?;
    // What lies between the statements of a run belongs to the whole list.
    let mut around = innermost.ancestors_in_file().filter(|node| !node.is_run());
    let (node, ty) = around.find_map(|node| {
        match node.parent().map(NodeInFile::node) {
            // A function's header is no expression, and an empty body is not inferred.
            Some(Node::Function(_)) if matches!(node.node(), Node::Binding(_)) => {
                Some((node, &UNKNOWN))
            }
            Some(Node::Function(function)) => {
                Some((node, node.to(node.tree()[function].name).initial_type()?))
            }
            _ => Some((node, node.ty()?)),
        }
    })?;
    Some((node.range(), ty.display(node.block.profile()).to_string()))
}

/// A name's definitions, or else the type of what the token at an offset belongs to.
fn hover<'db>(
    sema: &'db Semantics<'db>,
    file: File,
    offset: TextSize,
) -> Option<(TextRange, Vec<Signature>)> {
    if let Some((range, definition)) = defined_by_host_at(sema, file, offset) {
        return Some((range, vec![describe(&definition, sema.top_level(file), None)]));
    }
    let cursor = sema.cursor(file, offset);
    let range = match cursor.name() {
        Some(name) => {
            let signatures = signatures_of(name);
            if !signatures.is_empty() {
                return Some((name.range(), signatures));
            }
            name.range()
        }
        None if is_on_code(cursor, offset) => TextRange::empty(offset),
        None => return None,
    };
    let (range, ty) = type_at(sema, file, range)?;
    Some((range, vec![Signature::plain(ty)]))
}

fn is_on_code(cursor: Cursor<'_>, offset: TextSize) -> bool {
    // A block's own braces are not among its words.
    let list = cursor.block.whole_list().root();
    let is_on_brace =
        list.range().end() == offset + TextSize::of('}') && list.source().ends_with('}');
    let mut words = cursor.block.code_words().iter();
    is_on_brace || words.any(|it| it.range.contains(cursor.own_offset) && it.class != Class::End)
}

fn signatures_of(name: NodeInFile<'_>) -> Vec<Signature> {
    let definitions = name.likely_definitions();
    let is_value = |definition: &Definition<'_>| {
        matches!(
            definition.kind(),
            Kind::Variable | Kind::Constant | Kind::Parameter | Kind::Property
        )
    };
    // What a variable holds depends on where it is read.
    let ty = if definitions.iter().any(is_value) {
        read_by(name).and_then(NodeInFile::ty)
    } else {
        None
    };
    without_repeats(&definitions, |definition| describe(definition, name.block, ty))
}

/// The expression that ends in a name: `a`, `a.b` or `a::b`.
fn read_by(name: NodeInFile<'_>) -> Option<NodeInFile<'_>> {
    if let Node::Name(_) = name.node() {
        return Some(name);
    }
    let whole = name.parent()?;
    let is_last_label = matches!(name.node(), Node::Label(_))
        && matches!(whole.node(), Node::Field { .. } | Node::Path(_))
        && whole.own_range().end() == name.own_range().end();
    is_last_label.then_some(whole)
}
