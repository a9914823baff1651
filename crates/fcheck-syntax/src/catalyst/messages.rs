//! The wording of Catalyst's syntax errors.

use crate::ErrorClass::{Duplicate, UnterminatedString};
use crate::error::{Repair, Wording};
pub(super) use crate::messages::*;

pub(super) const MALFORMED_NUMBER: Wording =
    Wording::new("`{}` is not a valid number", "malformed").help(
        "a `_` stands only between two digits, and a suffix is a type such as `u16` or `f32`",
    );
pub(super) const UNTERMINATED_STRING: Wording =
    Wording::new("this string does not end on its line", "no closing quote")
        .class(UnterminatedString);
pub(super) const BITWISE: Wording =
    Wording::new("Catalyst has no `{}`", "there are no bitwise or shift operators");
pub(super) const SYMBOLIC_LOGIC: Wording =
    Wording::new("Catalyst has no `{}`", "not an operator").help("write `and` or `or`");
pub(super) const OPERATOR_ON_NEW_LINE: Wording =
    Wording::new("a line cannot start with `{}`", "the line before ended the statement")
        .help("move the operator to the end of the line before")
        .repair(Repair::JoinOperands);
pub(super) const ELSE_ON_NEW_LINE: Wording = Wording::new(
    "`else` must stay on the line where its `if` branch ends",
    "the line before ended the `if`",
)
.help("move `else` up, after the `}`")
.repair(Repair::JoinLines);
pub(super) const CATCH_ON_NEW_LINE: Wording = Wording::new(
    "`catch` must stay on the line of the expression that it handles",
    "the line before ended the statement",
)
.help("move `catch` up, to the end of that line")
.repair(Repair::JoinLines);
pub(super) const BODY_ON_NEW_LINE: Wording = Wording::new(
    "a body must open on the line where its signature ends",
    "the declaration ends here",
)
.help("move the `{` or `=>` up, to the end of this line");
pub(super) const RESULT_ON_NEW_LINE: Wording = Wording::new(
    "a result must stay on the line where the parameters end",
    "the declaration ended before this",
)
.help("move the type up, after the `)`");
pub(super) const ATTRIBUTE_AFTER_VISIBILITY: Wording =
    Wording::new("an attribute stands before `pub` or `priv`", "comes too late");
pub(super) const MISSING_BODY: Wording =
    Wording::new("this function has no body", "expected `{` or `=>`").help(
        "add `{ ... }` or `=> value` on this line; only a contract's operation may lack a body",
    );
pub(super) const LINE_BREAK_AS_COMMA: Wording =
    Wording::new("a `,` is missing between two items", "expected `,`")
        .help("a line break does not replace a comma: put one after each item of this list");
pub(super) const MISSING_ANNOTATION: Wording =
    Wording::new("this name lacks its type", "expected `:` and a type");
pub(super) const MISSING_VALUE: Wording =
    Wording::new("this constant lacks its value", "expected `=`");
pub(super) const MISSING_EQUALS: Wording = Wording::new("an `=` is missing", "expected `=`");
pub(super) const MISSING_AS: Wording =
    Wording::new("this `impl` lacks its contract", "expected `as`")
        .help("write `impl Type as Contract`; a type's own methods stand inside its `struct`");
pub(super) const MISSING_MEMBERS: Wording =
    Wording::new("this type lacks its members", "expected `{`");
pub(super) const MISSING_DEFAULT: Wording =
    Wording::new("a parameter after one with a default needs a default too", "no default");
pub(super) const DEFAULT_WITHOUT_BODY: Wording =
    Wording::new("only a function with a body can have defaults", "a default");
pub(super) const NOT_A_DECLARATION: Wording =
    Wording::new("only declarations can stand here", "expected `const`, `fn`, `impl` or `import`");
pub(super) const NOT_A_MEMBER: Wording =
    Wording::new("`{}` cannot start a member here", "unexpected");
pub(super) const NOT_LOCAL: Wording = Wording::new(
    "`{}` is not allowed inside a function or a block",
    "only for the top level and for members",
);
pub(super) const REPEATED_VISIBILITY: Wording =
    Wording::new("a declaration takes one of `pub` and `priv`, once", "a second marker");
pub(super) const VISIBLE_IMPORT: Wording =
    Wording::new("an import takes neither `pub` nor `priv`", "not allowed")
        .help("to pass a name on, declare it: `pub const name = other.name`");
pub(super) const JUMP_VALUE: Wording =
    Wording::new("`break` and `continue` take no value and no label", "unexpected");
pub(super) const WHILE_VAR: Wording =
    Wording::new("a loop's binding is always constant", "not allowed after `while`")
        .help("write `while const`");
pub(super) const NO_CHAINING: Wording =
    Wording::new("`{}` cannot be chained", "a second operator of this level")
        .help("use parentheses, or join two comparisons with `and`");
pub(super) const BARE_ERROR_TYPE: Wording =
    Wording::new("an error result needs its success type first", "nothing before the `!`")
        .help("write `void!Errors`");
pub(super) const UNPARENTHESIZED_ERRORS: Wording =
    Wording::new("a union or an inline set after `!` needs parentheses", "not a single name")
        .help("write `T!(A | B)`");
pub(super) const PATTERN_IN_TYPE: Wording =
    Wording::new("a function's type takes no patterns", "a pattern");
pub(super) const DUPLICATE_MEMBER: Wording =
    Wording::new("`{}` is given twice", "given again").class(Duplicate);
pub(super) const CALLER_IN_DEFAULT: Wording =
    Wording::new("a default cannot use `Scope.caller()`", "not allowed here")
        .help("a default belongs to the declaration's scope: pass the scope as an argument");
pub(super) const MISPLACED_ATTRIBUTE: Wording = Wording::new(
    "`{}` is an attribute, and none can stand here",
    "not a call",
)
.help(
    "`@` never calls a builtin: it marks a top-level declaration, a member, a parameter or a type",
);

// What other languages write.

pub(super) const ARROW: Wording = Wording::new("Catalyst has no `{}`", "not an operator").help(
    "a result follows the parameters directly, as in `fn f() i32`, \
         and `p.a` reaches through a pointer",
);
pub(super) const COLON_BEFORE_RESULT: Wording =
    Wording::new("a function's result takes no `:`", "not expected here")
        .help("write `fn f() i32`");
pub(super) const INCREMENT: Wording =
    Wording::new("Catalyst has no `{}`", "not an operator").help("write it out: `a = a + 1`");
pub(super) const CONVERSION: Wording =
    Wording::new("`as` does not convert a value", "only for `impl` and `catch`").help(
        "a number converts by itself where no value can be lost: declare the type that you need",
    );
pub(super) const WRITE_THROUGH_PREFIX: Wording =
    Wording::new("a `*` in front makes a pointer type", "cannot be assigned to")
        .help("to write through a pointer `p`, assign to `p.*`");
const fn no_keyword(help: &'static str) -> Wording {
    Wording::new("Catalyst has no `{}`", "not a keyword").help(help)
}
pub(super) const NO_LOOP: Wording =
    no_keyword("write `while true`").repair(Repair::Write("while true"));
pub(super) const NO_MATCH: Wording = no_keyword("compare with `if` and `else if`");
pub(super) const NO_LET: Wording = no_keyword("declare with `const` or `var`");
pub(super) const NO_TYPE: Wording = no_keyword("an alias is a constant: `const Id = u32`");
pub(super) const NO_ERRDEFER: Wording = no_keyword("clean up in a `catch`, or always with `defer`");
pub(super) const NAMED_ARGUMENT: Wording =
    Wording::new("arguments have no names", "names an argument")
        .help("pass the values in the order of the parameters");
pub(super) const CASE_WITH_DATA: Wording =
    Wording::new("a case is only a name", "cases have no numbers and no payloads");
pub(super) const ANONYMOUS_FUNCTION: Wording =
    Wording::new("a function needs a name", "no function can be written as a value")
        .help("declare it as `fn name(...)`, and use that name");
pub(super) const TYPE_BEFORE_NAME: Wording =
    Wording::new("a type follows its name", "expected `:` and a type").help("write `name: Type`");
pub(super) const PARENTHESIZED_FOR: Wording =
    Wording::new("the header of a `for` takes no parentheses", "not expected here")
        .help("write `for item in items {`");
pub(super) const ELSE_IF: Wording = no_keyword("write `else if`").repair(Repair::Write("else if"));
pub(super) const IF_LET: Wording =
    no_keyword("bind what an optional holds with `if const v = a {`");
pub(super) const NO_MUT: Wording = no_keyword("`var` declares a variable that can change");
pub(super) const FUNCTION_KEYWORD: Wording = no_keyword("a function starts with `fn`");
pub(super) const POSTFIX_QUESTION: Wording =
    Wording::new("a `?` cannot follow a value or a type", "not an operator").help(
        "pass an error on with `try f()`, unwrap an optional with `a.?`, \
         and write an optional type as `?T`",
    );
pub(super) const DOUBLE_COLON: Wording =
    Wording::new("Catalyst has no `::`", "not an operator").help("reach every member with `.`");
pub(super) const MISSING_DECLARATION_KEYWORD: Wording =
    Wording::new("a declaration starts with `const` or `var`", "expected `const` or `var`")
        .help("write `var count: i32 = 0`");
pub(super) const NAMED_TYPE_BODY: Wording =
    Wording::new("`{}` takes no name after it", "starts a type, and no declaration")
        .help("a type is the value of a constant: `const Point = struct { ... }`");
pub(super) const BARE_RECEIVER: Wording =
    Wording::new("a receiver needs its type, like any parameter", "no type follows")
        .help("write `self: Self`, `self: *Self` or `self: *const Self`");
pub(super) const FIELD_WITHOUT_DOT: Wording =
    Wording::new("a struct's value names each field, as `.name = value`", "no `.` before it");
pub(super) const IMPL_FOR: Wording = Wording::new("an `impl` takes no `for`", "expected `as`")
    .help("the type comes first: `impl Type as Contract`");
pub(super) const ANGLE_BRACKETS: Wording =
    Wording::new("a type takes no arguments in `<` and `>`", "followed by `<`").help(
        "write `?T` for an optional, `T!Errors` for an error result, and `List(T)` for a generic",
    );
pub(super) const FIELDS_IN_BLOCK: Wording =
    Wording::new("braces alone make a block, which has no fields", "opens a block")
        .help("write `struct { x: i32 }` for a type, and `Point{ .x = 1 }` for a value");
