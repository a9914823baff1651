//! Applies the fixes that are safe: first in memory, until none is left, and then on the disk.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use fcheck_ide::TextEdit;

use crate::encoding::decode;
use crate::read::{read_regular_file, source_of_text};
use crate::{FileReport, Pass, Project};

/// A fix can bring the next fault to light, as a `;` does for the statement after it.
const MAX_ROUNDS: usize = 100;

/// A file before and after its fixes.
pub struct Mended {
    pub path: PathBuf,
    pub before: Arc<str>,
    pub after: Arc<str>,
    pub fixes: usize,
}

impl Project {
    /// In path order. `first` is the pass that checked every file.
    pub fn mend(mut self, first: &Pass) -> Vec<Mended> {
        let mut mended = BTreeMap::new();
        let mut round = with_safe_fixes(first);
        for _ in 0..MAX_ROUNDS {
            let mut buffers = Vec::new();
            for step in round {
                let Some(kind) = self.kind_of_loaded(&step.path) else { continue };
                buffers.push((step.path.clone(), source_of_text(step.after.clone(), kind), kind));
                match mended.get_mut(&step.path) {
                    Some(Mended { after, fixes, .. }) => {
                        (*after, *fixes) = (step.after, *fixes + step.fixes)
                    }
                    None => _ = mended.insert(step.path.clone(), step),
                }
            }
            self.set_buffers(buffers);
            let Some(pass) = self.check() else { break };
            round = with_safe_fixes(&pass);
        }
        mended.into_values().collect()
    }
}

fn with_safe_fixes(pass: &Pass) -> Vec<Mended> {
    pass.reports.iter().filter_map(apply).collect()
}

/// An edit that touches the one before it is left to the next round.
fn apply(report: &FileReport) -> Option<Mended> {
    let fixes =
        report.diagnostics.iter().flat_map(|diagnostic| &diagnostic.fix).filter(|fix| fix.is_safe);
    let mut edits: Vec<&TextEdit> = fixes.flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|next, kept| next.span.start <= kept.span.end);
    let (mut after, mut copied) = (String::new(), 0);
    for edit in &edits {
        after.extend([&report.text[copied..edit.span.start.offset], &edit.text]);
        copied = edit.span.end.offset;
    }
    (!edits.is_empty()).then(|| Mended {
        path: report.path.clone(),
        before: report.text.clone(),
        after: (after + &report.text[copied..]).into(),
        fixes: edits.len(),
    })
}

impl Mended {
    /// Replaces the file in one step, keeping its encoding and its permissions.
    pub fn write(&self) -> io::Result<()> {
        // A link stays a link.
        let path = self.path.canonicalize()?;
        let (bytes, metadata) = (read_regular_file(&path)?, fs::metadata(&path)?);
        let refuse = |reason| Err(io::Error::other(reason));
        let Some(decoded) = decode(&bytes) else {
            return refuse("it has changed since it was checked");
        };
        if decoded.text == *self.after {
            // It was reached under two names.
            return Ok(());
        } else if decoded.text != *self.before {
            return refuse("it has changed since it was checked");
        } else if decoded.encode(&self.before) != bytes {
            return refuse("it holds bytes that its encoding does not allow, which would be lost");
        } else if metadata.permissions().readonly() {
            return refuse("it is read-only");
        }
        let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        draft.write_all(&decoded.encode(&self.after))?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can give a file away, and others need not.
            let _ = fchown(draft.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        draft.as_file().set_permissions(metadata.permissions())?;
        draft.as_file().sync_all()?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error)
    }
}
