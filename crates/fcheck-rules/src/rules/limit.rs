use fcheck_sema::{MAX_BLOCKS, MAX_FILE_BYTES, Notice};
use fcheck_syntax::{MAX_BRACE_DEPTH, MAX_PROBLEMS};
use text_size::TextRange;

use crate::context::Context;
use crate::depth;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// The input is larger or deeper than fcheck takes. An error, and the file or block is not
    /// checked. The [limits](limits.md) are far above the engine's own, and keep a generated file
    /// from using up time and memory. It also reports Rhai code that nests deeper than
    /// [`max-expr-depths`](configuration.md#depth-limits), if that is set.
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
    check_file: Some(check_depths),
}

fn check_depths(cx: &mut Context<'_>) {
    let Some(limits) = cx.policy.max_depths else { return };
    if !cx.profile.has_host || !cx.syntax_errors.is_empty() {
        return;
    }
    for statement in cx.facts.top_level.statements() {
        let Some((node, limit)) = depth::too_deep(statement, limits) else { continue };
        let message = format!("this nests deeper than the engine's limit of {limit}");
        let help = "move a part into a variable or a function, or raise `max-expr-depths` \
                    and the host's `set_max_expr_depths`";
        cx.report(RULE.at(node.range(), message, "the limit is passed here").help(help));
    }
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
