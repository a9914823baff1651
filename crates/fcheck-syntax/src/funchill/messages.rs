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
        .help("put a `;` before the `}`, or the `}` on the next line")
        .repair(Repair::Write(";"));
pub(super) const OPERATOR_ON_NEW_LINE: Wording =
    Wording::new("a line cannot start with `{}`", "the line before ended the expression")
        .help("move the operator to the end of the line before, or end that line with `\\`")
        .repair(Repair::JoinOperands);
pub(super) const CLOSER_ON_NEW_LINE: Wording =
    Wording::new("a `)` is missing before the line ends", "expected `,` or `)`")
        .help("a line break is skipped only after a `(`, a `,` or an operator");
pub(super) const CLOSER_WITHOUT_COMMA: Wording =
    Wording::new("a list's `)` can start a line only after a `,`", "expected `,` or `)`")
        .help("a line break is skipped only after a `(`, a `,` or an operator")
        .repair(Repair::Write(","));
pub(super) const STRAY_PAREN: Wording = Wording::new("this `)` closes nothing", "no `(` is open");
pub(super) const MISSING_CONDITION: Wording =
    Wording::new("a condition stands in parentheses", "expected `(`");
pub(super) const BARE_CONDITION: Wording =
    Wording::new("a condition stands in parentheses", "not in parentheses")
        .repair(Repair::AddParentheses);
pub(super) const OPERATOR_AFTER_CONDITION: Wording =
    Wording::new("the condition ends at the `)` before this `{}`", "not part of the condition")
        .help("put the whole condition in parentheses: `if ((a) && (b))`");
pub(super) const CONDITIONAL_AS_OPERAND: Wording = Wording::new(
    "a conditional or a loop needs parentheses to be an operand",
    "not in parentheses",
)
.help("write `1 + (if (c) 2 else 3)`")
.repair(Repair::AddParentheses);
pub(super) const STRAY_ELSE: Wording =
    Wording::new("this `else` belongs to no `if`", "the statement before has ended")
        .help("an `else` follows the first arm directly, with no `;` between them");
pub(super) const EMPTY_STATEMENT: Wording =
    Wording::new("this `;` ends no statement", "FunChill has no empty statement")
        .help("remove the `;`")
        .repair(Repair::DeleteWord);
pub(super) const SEMICOLON_AFTER_FUNCTION: Wording =
    Wording::new("a function takes no `;` after it", "outside any function")
        .help("remove the `;`")
        .repair(Repair::DeleteWord);
pub(super) const WORD_BEFORE_MAIN: Wording =
    Wording::new("`main` is a keyword, and takes no `{}` before it", "not needed")
        .help("write `main { ... }`, which gives an `i32`")
        .repair(Repair::DeleteWord);
pub(super) const MAIN_AS_NAME: Wording =
    Wording::new("`main` is a keyword, and cannot be used inside a function", "not a name")
        .help("`main` cannot be called, and stands only at the top level");
pub(super) const PARENTHESIZED_FOR: Wording =
    Wording::new("the header of a `for` takes no parentheses", "in parentheses")
        .help("write `for i32 i in (0, n)`")
        .repair(Repair::RemoveParentheses);
pub(super) const INCOMPLETE_PARAMETER: Wording =
    Wording::new("a parameter needs a type and a name", "only one word")
        .help("write the type first: `fun f(i32 count)`");
pub(super) const ASSIGNMENT_AS_VALUE: Wording =
    Wording::new("`=` assigns, which an expression cannot do", "not a comparison")
        .help("compare with `==`, or assign in a statement of its own");
pub(super) const MISSING_RANGE: Wording = Wording::new(
    "`for` takes a range, written `(from, to)` or `(from, to, step)`",
    "expected a range",
)
.help("write `for i32 i in (0, n)`");
pub(super) const STATEMENT_AS_VALUE: Wording =
    Wording::new("`{}` belongs to a statement, where an expression is needed", "not an expression")
        .help("put the statement in a block");
pub(super) const UNIT_TYPE: Wording =
    Wording::new("only a function's result can be `()`", "not allowed here");
pub(super) const RESULT_WITHOUT_COLON: Wording =
    Wording::new("a function's result follows a `:`", "expected `:`").repair(Repair::Write(":"));
pub(super) const FUNCTION_KEYWORD: Wording =
    Wording::new("`{}` declares nothing in FunChill", "not a keyword")
        .help("a function starts with `fun`");
pub(super) const UNTYPED_LOOP_VARIABLE: Wording =
    Wording::new("a loop's variable needs its type", "no type before it")
        .help("write `for i32 i in (0, n)`");
pub(super) const NOT_A_VARIABLE: Wording =
    Wording::new("only a variable can be assigned to", "no variable's name is before it");

// What other languages write.

const fn no_keyword(help: &'static str) -> Wording {
    Wording::new("FunChill has no `{}`", "not a keyword").help(help)
}
const fn no_operator(help: &'static str) -> Wording {
    Wording::new("FunChill has no `{}`", "not an operator").help(help)
}
pub(super) const DECLARATION_KEYWORD: Wording =
    no_keyword("a declaration starts with the variable's type: `i32 count = 0`");
pub(super) const ELSE_IF: Wording = no_keyword("write `else if`").repair(Repair::Write("else if"));
pub(super) const NO_LOOP: Wording =
    no_keyword("write `while (true)`").repair(Repair::Write("while (true)"));
pub(super) const NO_MATCH: Wording = no_keyword("compare with `if` and `else if`");
pub(super) const INCREMENT: Wording = no_operator("write it out: `a = a + 1`");
pub(super) const ARROW: Wording =
    no_operator("a function's result follows a colon: `fun f(): i32`");
pub(super) const CONVERSION: Wording =
    no_operator("an integer converts by itself where no value can be lost, and nowhere else");
pub(super) const WORD_AND: Wording = no_operator("write `&&`").repair(Repair::Write("&&"));
pub(super) const WORD_OR: Wording = no_operator("write `||`").repair(Repair::Write("||"));
/// It has no fix, because `not a == b` is not `!a == b`.
pub(super) const WORD_NOT: Wording = no_operator("write `!`");
pub(super) const BITWISE: Wording =
    no_operator("there are no bitwise or shift operators; for logic, write `&&`, `||` and `!`");
pub(super) const REVERSED_COMPARISON: Wording = no_operator("the `=` comes last: `>=`, `<=`");
pub(super) const TERNARY: Wording = no_operator("a conditional has a value: `if (c) a else b`");
pub(super) const RANGE_OPERATOR: Wording = no_operator("write a range as `(from, to)`");
const ONLY_INTEGERS: &str = "the only values are integers, `true` and `false`";
pub(super) const FRACTION: Wording =
    Wording::new("FunChill has no floating-point numbers", "not an integer").help(ONLY_INTEGERS);
pub(super) const TEXT: Wording =
    Wording::new("FunChill has no strings and no characters", "a quote").help(ONLY_INTEGERS);
pub(super) const ARRAY: Wording =
    Wording::new("FunChill has no arrays", "a square bracket").help(ONLY_INTEGERS);
pub(super) const HASH_COMMENT: Wording =
    Wording::new("`#` starts no comment", "unexpected character").help("write `//`");
pub(super) const NAME_BEFORE_TYPE: Wording =
    Wording::new("a type stands before its name", "expected a type").help("write `i32 count`");
pub(super) const SEVERAL_VARIABLES: Wording =
    Wording::new("a declaration has only one variable", "expected `;` or a line break")
        .help("declare each variable with its own type: `i32 a = 1; i32 b = 2`");
pub(super) const C_STYLE_FOR: Wording =
    Wording::new("`for` takes a variable and a range, and no `;`", "not a C-style loop")
        .help("write `for i32 i in (0, n)`, or use `while`");
const FUNCTION_HEADER: &str = "write `fun name(i32 a): i32`";
pub(super) const RESULT_BEFORE_NAME: Wording =
    Wording::new("a function's result type follows its parameters", "before the name")
        .help(FUNCTION_HEADER);
pub(super) const MISSING_FUN: Wording =
    Wording::new("a file holds only functions, and each starts with `fun`", "expected `fun`")
        .help(FUNCTION_HEADER);
pub(super) const GLOBAL_VARIABLE: Wording =
    Wording::new("a file holds only functions, and no variables", "outside any function")
        .help("declare the variable in a function, or write a function that returns the value");
