//! The edits that mend syntax errors.

use fcheck_syntax::Repair;
use text_size::{TextRange, TextSize};

use crate::diagnostic::Diagnostic;

pub(crate) fn repaired(diagnostic: Diagnostic, repair: Repair, text: &str) -> Diagnostic {
    let range = diagnostic.primary.range;
    let before = &text[..range.start().into()];
    let word = &text[range];
    let after = &text[range.end().into()..];
    match repair {
        Repair::Write(new) => diagnostic.safe_fix(format!("Write `{new}`"), [(range, new)]),
        Repair::DeleteWord => {
            let end = TextSize::of(text) - TextSize::of(after.trim_start_matches([' ', '\t']));
            diagnostic.safe_fix(format!("Remove `{word}`"), [(range.cover_offset(end), "")])
        }
        Repair::AddParentheses => diagnostic.safe_fix(
            "Add the parentheses",
            [(TextRange::empty(range.start()), "("), (TextRange::empty(range.end()), ")")],
        ),
        Repair::RemoveParentheses => {
            let one = TextSize::new(1);
            // `for(i32 i in (0, n))`
            let space = if before.ends_with(char::is_whitespace) { "" } else { " " };
            let open = TextRange::at(range.start(), one);
            let close = TextRange::at(range.end() - one, one);
            diagnostic.safe_fix("Remove the parentheses", [(open, space), (close, "")])
        }
        Repair::JoinLines | Repair::JoinOperands => {
            let code = before.trim_ascii_end();
            let line = code.rsplit('\n').next().unwrap_or_default().trim_ascii_start();
            // What is moved behind a comment would become part of it.
            if line.contains("//") || (repair == Repair::JoinOperands && !is_left_operand(line)) {
                return diagnostic;
            }
            let gap = TextRange::new(TextSize::of(code), range.start());
            diagnostic.safe_fix(format!("Move `{word}` to the line before"), [(gap, " ")])
        }
    }
}

/// A line that starts with a sign may itself have been meant to go on with the one before it.
fn is_left_operand(line: &str) -> bool {
    let last_word = line.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next();
    !line.starts_with(['+', '-'])
        && !line.ends_with('}')
        && !matches!(last_word, Some("return" | "break" | "continue"))
}
