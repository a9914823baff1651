use fcheck_sema::Notice;
use text_size::TextRange;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The file is not plain UTF-8, or its lines end in a lone CR. A warning: the Rhai engine
    /// refuses a byte-order mark, UTF-16 and legacy code pages, but fcheck decodes the file and
    /// checks it all the same. An error where the file is binary or cannot be read.
    ///
    /// Wrong, saved as UTF-16:
    ///
    /// ```rhai
    /// print("café");
    /// ```
    ///
    /// Right, saved as UTF-8:
    ///
    /// ```rhai
    /// print("café");
    /// ```
    name: "encoding",
    severity: Severity::Warning,
}

pub(crate) fn check_notice(notice: &Notice) -> Option<Diagnostic> {
    let start = TextRange::default();
    match notice {
        Notice::Decoded(encoding) => {
            let message = format!("this file is saved as {encoding}");
            let help = "save it as UTF-8 without a byte-order mark, with LF or CRLF line ends";
            Some(RULE.at(start, message, "the engine cannot read it").help(help))
        }
        Notice::Unreadable(reason) => {
            let message = format!("this file cannot be checked: {reason}");
            Some(RULE.at(start, message, "").with_severity(Severity::Error))
        }
        Notice::TooLarge | Notice::TooManyBlocks | Notice::TooDeep(_) => None,
    }
}
