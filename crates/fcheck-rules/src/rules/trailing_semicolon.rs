use fcheck_sema::semantics::NodeInFile;
use fcheck_sema::ty::Ty;
use fcheck_syntax::Language;
use text_size::{TextRange, TextSize};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// A `;` changes nothing. A warning. A block's last `;` looks as if it dropped the block's
    /// value, and does not. In Catalyst the rule covers every `;` that no statement follows on its
    /// line.
    ///
    /// For Rhai the rule is off, because Rhai's manual writes `{ value; }`. With
    /// `trailing-semicolon = "warning"` under `[rules]` in `fcheck.toml`, it covers a block that is
    /// an initialiser, an operand or an argument.
    ///
    /// Wrong:
    ///
    /// ```catalyst
    /// pub const total = { 40 + 2; }
    /// ```
    ///
    /// Right:
    ///
    /// ```catalyst
    /// pub const total = { 40 + 2 }
    /// ```
    name: "trailing-semicolon",
    severity: Severity::Warning,
    off_for: &[Language::Rhai],
}

/// `offset` is in the own text of the block that holds `list`.
pub(crate) fn after_value(
    cx: &Context<'_>,
    list: NodeInFile<'_>,
    offset: TextSize,
    value: &Ty,
) -> Diagnostic {
    let message = if value.is_unknown() {
        "this `;` does not drop the block's value".to_owned()
    } else {
        format!("this `;` does not drop the block's `{}` value", cx.display(value))
    };
    let help = format!("remove it; to give no value, end the block with `{}`", cx.profile.unit);
    removable(list, offset, message, "changes nothing").help(help)
}

pub(crate) fn needless(list: NodeInFile<'_>, offset: TextSize) -> Diagnostic {
    removable(list, offset, "this `;` is not needed".to_owned(), "separates nothing")
        .help("a line break ends a statement: `;` is only for two statements on one line")
}

fn removable(list: NodeInFile<'_>, offset: TextSize, message: String, label: &str) -> Diagnostic {
    let range = list.block.absolute(TextRange::at(offset, TextSize::of(';')));
    RULE.at(range, message, label).safe_fix("Remove the `;`", [(range, "")])
}
