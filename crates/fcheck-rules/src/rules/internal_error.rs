use text_size::TextRange;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// fcheck itself failed on a file. An error, and the other files are still checked. It is a bug
    /// in fcheck and not in the script, so there is no example: please report the file that sets it
    /// off.
    name: "internal-error",
    severity: Severity::Error,
}

/// For a file on which a query or a rule panicked.
pub fn diagnostic() -> Diagnostic {
    RULE.at(TextRange::default(), "fcheck failed on this file", "")
        .help("this is a bug in fcheck, not in the script: please report it")
}
