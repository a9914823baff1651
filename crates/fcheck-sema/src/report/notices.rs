//! What is wrong with a file as a whole: its encoding or its size.

use fcheck_syntax::MAX_BRACE_DEPTH;
use text_size::TextRange;

use crate::diagnostic::{Diagnostic, Rule, Severity};
use crate::input::Notice;
use crate::sources::{MAX_BLOCKS, MAX_FILE_BYTES};

pub(super) fn of_notice(notice: &Notice) -> Diagnostic {
    let start = TextRange::default();
    match notice {
        Notice::Decoded(encoding) => Diagnostic::new(
            Rule::Encoding,
            start,
            format!("this file is saved as {encoding}"),
            "the engine cannot read it",
        )
        .help("save it as UTF-8 without a byte-order mark, with LF or CRLF line ends"),
        Notice::Unreadable(reason) => Diagnostic {
            severity: Severity::Error,
            ..Diagnostic::new(
                Rule::Encoding,
                start,
                format!("this file cannot be checked: {reason}"),
                "",
            )
        },
        Notice::TooLarge => {
            let message = format!(
                "this file is larger than {} MiB, and is not checked",
                MAX_FILE_BYTES >> 20
            );
            Diagnostic::new(Rule::Limit, start, message, "").help("split it into modules")
        }
        Notice::TooManyBlocks => {
            let message = format!(
                "this file has more than {},000 blocks, and is not checked",
                MAX_BLOCKS / 1000
            );
            Diagnostic::new(Rule::Limit, start, message, "").help("split it into modules")
        }
        Notice::TooDeep(offset) => {
            let message = format!(
                "braces nest more than {MAX_BRACE_DEPTH} deep, so this file is not checked"
            );
            Diagnostic::new(
                Rule::Limit,
                TextRange::at(*offset, 1.into()),
                message,
                "the limit is passed here",
            )
        }
    }
}
