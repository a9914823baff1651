//! The words for statements that end elsewhere, or give another value, than their author meant.

use fcheck_syntax::NodeId;
use text_size::TextRange;

use super::{Report, Site};
use crate::diagnostic::{Diagnostic, Rule};
use crate::finding::{Continuation, Dropped, Problem};
use crate::profile::Discarded;
use crate::ty::Ty;

impl<'db> Report<'db> {
    /// `None` for the problems that are worded elsewhere.
    pub(super) fn statement_finding(
        &self,
        site: Site<'db>,
        range: TextRange,
        problem: &Problem,
    ) -> Option<Diagnostic> {
        Some(match problem {
            Problem::DiscardedValue(dropped) => self.discarded_value(range, *dropped),
            Problem::SplitStatement { start, previous, is_error } => {
                let rule = if *is_error { Rule::TypeMismatch } else { Rule::DiscardedValue };
                self.split_statement(rule, range, *start, site.range(*previous))
            }
            Problem::ValueAfterReturn { value, result } => {
                self.value_after_return(site, range, *value, result.as_ref())
            }
            Problem::ValueWithoutReturn => {
                let message = "this value ends the function, but is not returned";
                Diagnostic::new(Rule::MissingReturn, range, message, "dropped")
                    .help("a block has no value of its own: write `return` before the value")
            }
            Problem::UnexpectedResult(found) => self.unexpected_result(range, found),
            Problem::BlockAsValue(expected) => {
                let message = format!("expected `{}`, found a block", self.spell(expected));
                Diagnostic::new(Rule::TypeMismatch, range, message, "a block is always `()`").help(
                    "write the value without braces, or assign to a variable inside the block",
                )
            }
            Problem::MissingElse(expected) => {
                let expected = self.spell(expected);
                let message = format!("expected `{expected}`, found an `if` without `else`");
                let label = format!("this is `{}`", self.profile.unit);
                Diagnostic::new(Rule::TypeMismatch, range, message, label)
                    .help("add an `else` with the value for the other case")
            }
            _ => return None,
        })
    }

    fn discarded_value(&self, range: TextRange, dropped: Dropped) -> Diagnostic {
        let has_discard = self.profile.discarded == Discarded::WithKnownValue;
        let help = match dropped {
            Dropped::Error => "pass the error on with `try`, or handle it with `catch`",
            Dropped::Function => "to call the function, add `(...)`",
            Dropped::Result => {
                "the function gives a new value and changes nothing: use or assign its result"
            }
            Dropped::Comparison => "to assign, write a single `=`",
            Dropped::Other if has_discard => "if that is meant, write `_ = ` before it",
            Dropped::Other => "use the value or remove the statement",
        };
        let (message, label) = match dropped {
            Dropped::Error => ("this can fail, and its error is dropped", "not handled"),
            _ if has_discard => ("this value is dropped", "not used"),
            _ => ("this value is computed and then dropped", "has no effect"),
        };
        Diagnostic::new(Rule::DiscardedValue, range, message, label).help(help)
    }

    fn split_statement(
        &self,
        rule: Rule,
        range: TextRange,
        start: Continuation,
        previous: TextRange,
    ) -> Diagnostic {
        let token = match start {
            Continuation::Sign(sign) => sign.symbol(),
            Continuation::Member => ".",
        };
        let help = if !self.profile.is_dynamic() {
            format!(
                "a line break ends a statement: move the `{token}` to the end of the line before"
            )
        } else {
            "a statement that starts with `if`, `switch` or `{` ends at its `}`: \
             put that part in parentheses"
                .to_owned()
        };
        let message = format!("this `{token}` starts a new statement");
        Diagnostic::new(rule, range, message, "not part of the statement before")
            .label(TextRange::empty(previous.end()), "the statement before ends here")
            .help(help)
    }

    fn value_after_return(
        &self,
        site: Site<'db>,
        jump: TextRange,
        value: NodeId,
        result: Option<&Ty>,
    ) -> Diagnostic {
        const LOST: &str = "a statement of its own, which never runs";
        const BARE: &str = "returns no value";
        let value = site.range(value);
        let diagnostic = match result {
            Some(result) => {
                let message =
                    format!("this `return` ends before its `{}` value", self.spell(result));
                Diagnostic::new(Rule::TypeMismatch, jump, message, BARE).label(value, LOST)
            }
            None => {
                let message = "this value is not part of the `return` before it";
                Diagnostic::new(Rule::UnreachableCode, value, message, LOST).label(jump, BARE)
            }
        };
        diagnostic.help("a line break ends a `return`: start the value on the same line")
    }

    fn unexpected_result(&self, range: TextRange, found: &Ty) -> Diagnostic {
        let found = self.spell(found);
        let help = if self.profile.blocks_have_values {
            "change the function's result type from `void`, or return no value".to_owned()
        } else {
            format!("declare the result type after the parameters: `: {found}`")
        };
        let message = format!("this function has no result, but returns `{found}`");
        Diagnostic::new(Rule::TypeMismatch, range, message, format!("this is `{found}`")).help(help)
    }
}
