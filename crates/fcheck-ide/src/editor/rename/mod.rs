//! Renaming, which is refused if any name would mean something else afterwards.

mod uses;

use std::fmt;
use std::path::{Path, PathBuf};

use super::definition::{Location, locate};
use crate::position::{checked_offset, span};
use crate::{Cancelled, Snapshot, Span, TextEdit};
use uses::{Rename, rename};

/// The edits to one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileEdit {
    /// The file.
    pub path: PathBuf,
    /// In position order. They do not overlap.
    pub edits: Vec<TextEdit>,
}

/// Why a rename is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RenameError {
    /// There is no name at the place, or no script declares it.
    NotDeclared,
    /// The new name is a keyword, is reserved, or is no name at all.
    InvalidName,
    /// The new name is already declared beside the old one.
    Duplicate,
    /// A use of the old name would mean a nearer declaration of the new one.
    Captured,
    /// A use of the new name that means something else would mean the renamed declaration.
    Captures,
    /// Some uses cannot be told for certain, such as those in an `eval` or on a value whose type is
    /// not known.
    Uncertain,
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RenameError::NotDeclared => "only a name that a script declares can be renamed",
            RenameError::InvalidName => "the new name is a keyword, is reserved, or is no name",
            RenameError::Duplicate => "the new name is already declared there",
            RenameError::Captured => "a nearer declaration of the new name would capture a use",
            RenameError::Captures => "the declaration would capture another use of the new name",
            RenameError::Uncertain => "not all uses of this name can be found for certain",
        })
    }
}

impl std::error::Error for RenameError {}

impl Snapshot {
    /// The name at an offset, if it can be renamed at all.
    pub fn rename_target(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Result<Span, RenameError>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let name = sema.cursor(file, checked_offset(text, offset)?).name()?;
            Some(Rename::of(name).map(|_| span(text, name.location().range)))
        })?;
        Ok(found.unwrap_or(Err(RenameError::NotDeclared)))
    }

    /// The edits that rename what the name at an offset means, in path order. It is refused if any
    /// name would mean something else afterwards.
    ///
    /// ```
    /// # use fcheck_ide::RenameError;
    /// # let snapshot = fcheck_ide::Snapshot::of(fcheck_ide::Language::Rhai, "a.rhai", "let a = 1; { let b = 2; a + b }");
    /// // let a = 1; { let b = 2; a + b }
    /// assert_eq!(snapshot.rename("a.rhai", 4, "first")?.unwrap()[0].edits.len(), 2);
    /// assert_eq!(snapshot.rename("a.rhai", 4, "b")?, Err(RenameError::Captured));
    /// assert_eq!(snapshot.rename("a.rhai", 4, "while")?, Err(RenameError::InvalidName));
    /// # Ok::<(), fcheck_ide::Cancelled>(())
    /// ```
    pub fn rename(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
        new_name: &str,
    ) -> Result<Result<Vec<FileEdit>, RenameError>, Cancelled> {
        let edit = |location: &Location| TextEdit { span: location.span, text: new_name.into() };
        let of_file = |locations: &[Location]| FileEdit {
            path: locations[0].path.clone(),
            edits: locations.iter().map(edit).collect(),
        };
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            let name = sema.cursor(file, checked_offset(text, offset)?).name()?;
            Some(rename(name, new_name).map(|locations| locate(sema, &locations)))
        })?;
        let locations = found.unwrap_or(Err(RenameError::NotDeclared));
        Ok(locations.map(|all| all.chunk_by(|a, b| a.path == b.path).map(of_file).collect()))
    }
}
