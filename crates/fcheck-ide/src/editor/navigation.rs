//! Definitions, references and renaming.

use std::path::{Path, PathBuf};

use fcheck_sema::editor::{self as sema, Editor};

use crate::position::{Positions, checked_offset, span};
use crate::{Access, Cancelled, RenameError, Snapshot, Span, TextEdit};

/// A stretch of some file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, as it was given to the workspace.
    pub path: PathBuf,
    /// The stretch.
    pub span: Span,
}

/// One place where a name is declared or used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// Where the name is.
    pub location: Location,
    /// What is done with it.
    pub access: Access,
}

/// The edits to one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileEdit {
    /// The file.
    pub path: PathBuf,
    /// In position order. They do not overlap.
    pub edits: Vec<TextEdit>,
}

impl Snapshot {
    /// Where the name at an offset is declared, in a script or in a definition file. An import's
    /// path leads to the start of its file.
    pub fn definition(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Location>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            Some(locate(editor, &editor.definition(file, checked_offset(text, offset)?)))
        })?;
        Ok(found.unwrap_or_default())
    }

    /// The declaration and the uses of the name at an offset, in all files, in path and position
    /// order.
    pub fn references(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Cancelled> {
        self.uses(path.as_ref(), offset, false)
    }

    /// The [references](Snapshot::references) in this file alone.
    pub fn highlights(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Cancelled> {
        self.uses(path.as_ref(), offset, true)
    }

    fn uses(
        &self,
        path: &Path,
        offset: usize,
        is_local: bool,
    ) -> Result<Vec<Reference>, Cancelled> {
        let found = self.ask_file(path, |editor, file, text| {
            let found = editor.references(file, checked_offset(text, offset)?, is_local);
            let (locations, accesses): (Vec<_>, Vec<_>) =
                found.into_iter().map(|it| (it.location, it.access)).unzip();
            let located = locate(editor, &locations).into_iter().zip(accesses);
            Some(located.map(|(location, access)| Reference { location, access }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }

    /// The name at an offset, if it can be renamed at all.
    pub fn rename_target(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Result<Span, RenameError>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let target = editor.rename_target(file, checked_offset(text, offset)?);
            Some(target.map(|range| span(text, range)))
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
        let found = self.ask_file(path.as_ref(), |editor, file, text| {
            let renamed = editor.rename(file, checked_offset(text, offset)?, new_name);
            Some(renamed.map(|locations| locate(editor, &locations)))
        })?;
        let locations = found.unwrap_or(Err(RenameError::NotDeclared));
        Ok(locations.map(|all| all.chunk_by(|a, b| a.path == b.path).map(of_file).collect()))
    }
}

/// Reads a file once for each run of locations in it.
fn locate(editor: &Editor<'_>, locations: &[sema::Location]) -> Vec<Location> {
    let mut located = Vec::with_capacity(locations.len());
    for run in locations.chunk_by(|a, b| a.file == b.file) {
        let (path, text) = (run[0].file.path(editor.db), run[0].file.text(editor.db));
        let positions = Positions::new(text, run.iter().map(|location| location.range));
        let spans = run.iter().map(|location| positions.span(location.range));
        located.extend(spans.map(|span| Location { path: path.to_owned(), span }));
    }
    located
}
