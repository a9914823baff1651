//! The edits that mend syntax errors.

use fcheck_syntax::Repair;
use text_size::{TextRange, TextSize};

use crate::diagnostic::Diagnostic;

pub(super) fn repaired(diagnostic: Diagnostic, repair: Repair, text: &str) -> Diagnostic {
    let range = diagnostic.primary.range;
    let (before, word, after) =
        (&text[..range.start().into()], &text[range], &text[range.end().into()..]);
    match repair {
        Repair::Write(new) => diagnostic.safe_fix(format!("Write `{new}`"), [(range, new)]),
        Repair::DeleteWord => {
            let end = TextSize::of(text) - TextSize::of(after.trim_start_matches([' ', '\t']));
            diagnostic.safe_fix(format!("Remove `{word}`"), [(range.cover_offset(end), "")])
        }
        Repair::JoinLines => {
            let code = before.trim_ascii_end();
            // What is moved behind a comment would become part of it.
            if code.rsplit('\n').next().is_some_and(|line| line.contains("//")) {
                return diagnostic;
            }
            let gap = TextRange::new(TextSize::of(code), range.start());
            diagnostic.safe_fix(format!("Move `{word}` to the line before"), [(gap, " ")])
        }
    }
}
