//! The wording of FunChill's syntax errors.

use crate::error::{Repair, Wording};
pub(super) use crate::messages::*;

pub(super) const MALFORMED_NUMBER: Wording =
    Wording::new("`{}` is not a valid number", "not only decimal digits");
pub(super) const BACKSLASH: Wording =
    Wording::new("a `\\` joins two lines, and must end the first", "more follows on this line");
pub(super) const NOT_A_FUNCTION: Wording =
    Wording::new("a file holds only functions", "expected `fun` or `main`");
pub(super) const NESTED_FUNCTION: Wording =
    Wording::new("a function can only be defined at the top level", "inside a block");
pub(super) const LAST_STATEMENT_END: Wording =
    Wording::new("the last statement of a block needs its end too", "expected `;` or a line break")
        .help("put a `;` before the `}`, or the `}` on the next line");
pub(super) const OPERATOR_ON_NEW_LINE: Wording =
    Wording::new("a line cannot start with `{}`", "the line before ended the expression")
        .help("move the operator to the end of the line before, or end that line with `\\`")
        .repair(Repair::JoinOperands);
pub(super) const CLOSER_ON_NEW_LINE: Wording =
    Wording::new("a `)` is missing before the line ends", "expected `,` or `)`")
        .help("a line break is skipped only after a `(`, a `,` or an operator");
pub(super) const MISSING_CONDITION: Wording =
    Wording::new("a condition stands in parentheses", "expected `(`");
pub(super) const MISSING_RANGE: Wording = Wording::new(
    "`for` takes a range, written `(from, to)` or `(from, to, step)`",
    "expected a range",
);
pub(super) const STATEMENT_AS_VALUE: Wording =
    Wording::new("`{}` belongs to a statement, where an expression is needed", "not an expression")
        .help("put the statement in a block");
pub(super) const UNIT_TYPE: Wording =
    Wording::new("only a function's result can be `()`", "not allowed here");
pub(super) const INCREMENT: Wording =
    Wording::new("FunChill has no `{}`", "not an operator").help("write it out: `a = a + 1`");
pub(super) const ARROW: Wording = Wording::new("FunChill has no `{}`", "not an operator")
    .help("a function's result follows a colon: `fun f(): i32`");
pub(super) const RESULT_WITHOUT_COLON: Wording =
    Wording::new("a function's result follows a `:`", "expected `:`").repair(Repair::Write(":"));
pub(super) const CONVERSION: Wording = Wording::new("FunChill has no `{}`", "not an operator")
    .help("an integer converts by itself where no value can be lost, and nowhere else");
pub(super) const FUNCTION_KEYWORD: Wording =
    Wording::new("`{}` declares nothing in FunChill", "not a keyword")
        .help("a function starts with `fun`");
pub(super) const UNTYPED_LOOP_VARIABLE: Wording =
    Wording::new("a loop's variable needs its type", "no type before it")
        .help("write `for i32 i in (0, n)`");
pub(super) const NOT_A_VARIABLE: Wording =
    Wording::new("only a variable can be assigned to", "no variable's name is before it");
