//! Types, hover, completion and signature help.

use std::ops::{Range, RangeBounds};
use std::path::Path;

use fcheck_sema::editor::Description;

use crate::position::{checked_offset, checked_range, span};
use crate::{Cancelled, Kind, Snapshot, Span};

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

/// A name that can be typed at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What to type.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// Of its first overload. A keyword's is empty.
    pub signature: Signature,
}

/// The call that a place is in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureHelp {
    /// The callee's overloads. A parameter that the receiver fills is left out of `parameters`.
    pub signatures: Vec<Signature>,
    /// The index of the signature that fits best.
    pub active_signature: usize,
    /// The index of the argument that the place is in. There may be no such parameter.
    pub active_parameter: usize,
}

fn signature(Description { signature, parameters, doc }: Description) -> Signature {
    Signature { text: signature, parameters, doc }
}

impl Snapshot {
    /// The smallest expression, statement or block that holds a range, with its type. An empty range
    /// stands for the character after it.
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
        self.ask_file(path.as_ref(), |editor, file, text| {
            let (range, ty) = editor.type_at(file, checked_range(text, range)?)?;
            Some(Typed { span: span(text, range), ty })
        })
    }

    /// The signature and doc comment of the name at an offset. On any other token, the type of what
    /// it belongs to: on a brace, that is the block's.
    pub fn hover(&self, path: impl AsRef<Path>, offset: usize) -> Result<Option<Hover>, Cancelled> {
        self.ask_file(path.as_ref(), |editor, file, text| {
            let (range, found) = editor.hover(file, checked_offset(text, offset)?)?;
            let signatures = found.into_iter().map(signature).collect();
            Some(Hover { span: span(text, range), signatures })
        })
    }

    /// What is in scope at an offset; after `::`, a module's members; after `.`, the methods and
    /// properties that fit the receiver's type. The nearest come first. Filtering by what is
    /// already typed of the name is left to the caller.
    ///
    /// ```
    /// # let snapshot = fcheck_ide::Snapshot::of(fcheck_ide::Language::Rhai, "a.rhai", "let s = \"a\"; s.");
    /// // let s = "a"; s.
    /// let found = snapshot.completions("a.rhai", 15)?;
    /// assert!(found.iter().any(|it| it.name == "to_upper"));
    /// assert!(found.iter().all(|it| it.name != "push"));
    /// # Ok::<(), fcheck_ide::Cancelled>(())
    /// ```
    pub fn completions(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Completion>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            Some(editor.completions(file, checked_offset(text, offset)?))
        })?;
        let completion = |found: fcheck_sema::editor::Completion| Completion {
            name: found.name,
            kind: found.kind,
            signature: signature(found.description),
        };
        Ok(found.unwrap_or_default().into_iter().map(completion).collect())
    }

    /// The innermost call whose parentheses hold an offset, closed or not.
    pub fn signature_help(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<SignatureHelp>, Cancelled> {
        self.ask_file(path.as_ref(), |editor, file, text| {
            let call = editor.call_at(file, checked_offset(text, offset)?)?;
            Some(SignatureHelp {
                signatures: call.overloads.into_iter().map(signature).collect(),
                active_signature: call.overload,
                active_parameter: call.argument,
            })
        })
    }
}
