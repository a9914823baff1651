//! What `--fix` and `--diff` say.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use fcheck_project::{Mended, relative};
use similar::TextDiff;

use crate::output::{self, count, printable};

/// After this long, a patch that is right will do in place of the shortest.
const PATIENCE: Duration = Duration::from_secs(2);

/// A file with fixes, and how writing it went.
pub(crate) type Outcome = (io::Result<()>, Mended);

pub(crate) fn print_patch(cwd: &Path, outcomes: &[Outcome]) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    for (_, file) in outcomes {
        let name = printable(&relative(cwd, &file.path)).into_owned();
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&*file.before, &*file.after);
        let patch =
            diff.unified_diff().header(&format!("a/{name}"), &format!("b/{name}")).to_string();
        for line in patch.split_inclusive('\n') {
            let text = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line);
            write!(out, "{}{}", printable(text), &line[text.len()..])?;
        }
    }
    out.flush()
}

/// Returns whether every file could be written.
pub(crate) fn print_summary(cwd: &Path, outcomes: &[Outcome], is_preview: bool) -> bool {
    let (mut fixes, mut files) = (0, 0);
    for (outcome, file) in outcomes {
        match outcome {
            Ok(()) => (fixes, files) = (fixes + file.fixes, files + 1),
            Err(error) => output::complain(&format!(
                "error: cannot fix `{}`: {error}",
                relative(cwd, &file.path)
            )),
        }
    }
    let verb = if is_preview { "would make" } else { "made" };
    output::complain(&format!("{verb} {} in {}", count(fixes, "change"), count(files, "file")));
    files == outcomes.len()
}
