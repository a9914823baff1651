use fcheck_sema::Notice;
use text_size::TextRange;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The file is not plain UTF-8. A warning: fcheck decodes the file and checks it all the same.
    /// An error for a Rhai script under `--strict`, since the engine's `compile_file` refuses a
    /// byte-order mark, UTF-16 and legacy code pages, and where the file is binary or cannot be
    /// read. In any file but a Rhai script, lines that end in a lone CR get the warning too.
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

pub(crate) fn check_notice(cx: &Context<'_>, notice: &Notice) -> Option<Diagnostic> {
    let start = TextRange::default();
    match notice {
        Notice::Decoded(encoding) => {
            let message = format!("this file is saved as {encoding}");
            let help = "save it as UTF-8 without a byte-order mark, with LF or CRLF line ends";
            let diagnostic = RULE.at(start, message, "the engine cannot read it").help(help);
            // A host may decode the file itself before it compiles the text.
            let is_refused =
                cx.profile.has_host && cx.is_strict && !cx.sema.is_definitions(cx.file);
            Some(if is_refused { diagnostic.with_severity(Severity::Error) } else { diagnostic })
        }
        Notice::Unreadable(reason) => {
            let message = format!("this file cannot be checked: {reason}");
            Some(RULE.at(start, message, "").with_severity(Severity::Error))
        }
        Notice::TooLarge | Notice::TooManyBlocks | Notice::TooDeep(_) => None,
    }
}
