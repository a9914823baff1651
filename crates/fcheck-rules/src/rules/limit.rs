use fcheck_sema::{MAX_BLOCKS, MAX_FILE_BYTES, Notice};
use fcheck_syntax::{MAX_BRACE_DEPTH, MAX_PROBLEMS};
use text_size::TextRange;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The input is larger or deeper than fcheck takes. An error, and the file or block is not
    /// checked. The [limits](limits.md) are far above the engine's own, and keep a generated file
    /// from using up time and memory.
    ///
    /// Wrong, with its first line repeated 2,000 times:
    ///
    /// ```rhai
    /// {
    /// print(1);
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// { print(1); }
    /// ```
    name: "limit",
    severity: Severity::Error,
}

pub(crate) fn check_notice(notice: &Notice) -> Option<Diagnostic> {
    let too_large = |size: String| {
        let message = format!("this file {size}, and is not checked");
        RULE.at(TextRange::default(), message, "").help("split it into modules")
    };
    Some(match *notice {
        Notice::TooLarge => too_large(format!("is larger than {} MiB", MAX_FILE_BYTES >> 20)),
        Notice::TooManyBlocks => {
            too_large(format!("has more than {},000 blocks", MAX_BLOCKS / 1000))
        }
        Notice::TooDeep(brace) => {
            let message = format!(
                "braces nest more than {MAX_BRACE_DEPTH} deep, so this file is not checked"
            );
            RULE.at(TextRange::at(brace, 1.into()), message, "the limit is passed here")
        }
        Notice::Decoded(_) | Notice::Unreadable(_) => return None,
    })
}

pub(crate) fn too_many_problems() -> Diagnostic {
    let thousands = MAX_PROBLEMS / 1000;
    let message = format!("this file has more than {thousands},000 problems, which are not listed");
    let help = "if it is not a script, exclude it; otherwise split it into modules";
    RULE.at(TextRange::default(), message, "").help(help)
}
