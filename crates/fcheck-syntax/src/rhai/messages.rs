//! The wording of Rhai's syntax errors.

use crate::ErrorClass::{Duplicate, EndlessString, UnterminatedString};
use crate::error::{Repair, Wording};
pub(super) use crate::messages::*;

// Tokens.

pub(super) const MALFORMED_NAME: Wording =
    Wording::new("`{}` is not a valid name", "needs a letter before any digit");
pub(super) const MALFORMED_NUMBER: Wording =
    Wording::new("`{}` is not a valid number", "lacks its digits, or is too large");
pub(super) const NEGATIVE_RADIX_NUMBER: Wording =
    Wording::new("`{}` is not a valid number", "only a decimal literal can carry a sign")
        .help("put the number in parentheses after the `-`");
pub(super) const MALFORMED_ESCAPE: Wording =
    Wording::new("this literal holds an escape that Rhai does not know", "in here").help(
        "the escapes are `\\n`, `\\r`, `\\t`, `\\\\`, `\\x41`, `\\u0041`, `\\U00000041` \
         and the literal's own quote",
    );
pub(super) const UNTERMINATED_STRING: Wording =
    Wording::new("this string does not end on its line", "no closing quote")
        .help("close it; a string of several lines goes between back-ticks")
        .class(UnterminatedString);
pub(super) const UNTERMINATED_TEXT: Wording =
    Wording::new("this string never ends", "it runs from here to the end of the file")
        .help("check its closing quote, and the `}` of each `${` before it")
        .class(EndlessString);
pub(super) const RESERVED_SYMBOL: Wording =
    Wording::new("`{}` is a reserved symbol", "has no meaning in Rhai");
pub(super) const RESERVED_NAME: Wording =
    Wording::new("`{}` is reserved and cannot be a name", "expected a name")
        .help("choose another name; a map's key may be quoted, as in `map[\"key\"]`");
pub(super) const UNDERSCORE: Wording =
    Wording::new("`_` is not a name", "only the default case of a `switch` is written so")
        .help("use a name that starts with `_`, such as `_unused`");

// Something is missing.

pub(super) const MISSING_SEMICOLON: Wording =
    Wording::new("this statement lacks its `;`", "expected `;`");
/// The next statement starts on a line of its own and no further in, which leaves no doubt.
pub(super) const MISSING_LAST_SEMICOLON: Wording = MISSING_SEMICOLON.repair(Repair::Write(";"));
pub(super) const MISSING_SEMICOLON_AFTER_BLOCK: Wording = MISSING_LAST_SEMICOLON.help(
    "a `}` ends only a statement that starts with `if`, `switch`, a loop or `{`; \
     a `let` or an assignment always needs its `;`",
);
pub(super) const OPERATOR_AFTER_BLOCK: Wording =
    Wording::new("the statement ends at the `}` before this `{}`", "cannot start a statement")
        .help(
            "a statement that starts with `if`, `switch` or `{` ends at its `}`: \
         put that part in parentheses",
        );
pub(super) const MISSING_COLON: Wording =
    Wording::new("a key needs a `:` and a value", "expected `:`");
pub(super) const MISSING_CONDITION: Wording =
    Wording::new("an expression is missing before the body", "expected an expression")
        .help("a block that is meant as the expression needs parentheses");
pub(super) const MISSING_PIPE: Wording =
    Wording::new("the closure's parameters lack their closing `|`", "expected `|`");
pub(super) const MISSING_CASES: Wording =
    Wording::new("this `switch` lacks its cases", "expected `{`, then cases such as `1 => value`");
pub(super) const MISSING_ARROW: Wording = Wording::new("this case lacks its `=>`", "expected `=>`");
pub(super) const MISSING_COUNTER: Wording =
    Wording::new("parentheses after `for` hold two names", "expected `,`")
        .help("write `for item in list`, or `for (item, index) in list`");
pub(super) const MISSING_CATCH: Wording =
    Wording::new("this `try` lacks its `catch`", "expected `catch`");
pub(super) const MISSING_FN: Wording =
    Wording::new("only a function can be `private`", "expected `fn`");
pub(super) const MISSING_ARGUMENTS: Wording =
    Wording::new("a `!` after a name starts a call in the caller's scope", "expected `(`")
        .help("Rhai has no macros: an array is `[1, 2]`, and `print(...)` prints");
pub(super) const UNCLOSED_MAP: Wording =
    Wording::new("this map lacks its `}`", "expected `,` or `}`");

// Something is out of place.

pub(super) const STATEMENT_AS_VALUE: Wording =
    Wording::new("`{}` starts a statement, which is no value", "expected an expression")
        .help("put the statement in a block, whose value can be used");
pub(super) const STRAY_ELSE: Wording = Wording::new("this `else` follows no `if`", "unexpected")
    .help("check for a `;` or a missing brace before it");
pub(super) const NESTED_FUNCTION: Wording =
    Wording::new("a function can only be defined at the top level", "inside a block")
        .help("move it to the top level, or use a closure: `let f = |x| x;`");
pub(super) const NESTED_EXPORT: Wording =
    Wording::new("`export` can only stand at the top level", "inside a block");
pub(super) const MODULE_CALL_IN_SCOPE: Wording =
    Wording::new("a module's function cannot be called with `!`", "not allowed after a path");
pub(super) const METHOD_CALL_IN_SCOPE: Wording =
    Wording::new("a method cannot be called with `!`", "not allowed after a `.`");
pub(super) const CASE_NOT_LITERAL: Wording =
    Wording::new("a case must be a literal", "not a literal")
        .help("constants and variables cannot be cases; compare them with `if`");
pub(super) const CASE_AFTER_DEFAULT: Wording =
    Wording::new("the default case must be the last", "follows `_`");
pub(super) const GUARDED_DEFAULT: Wording =
    Wording::new("the default case cannot have a condition", "not allowed after `_`");
pub(super) const NUMBER_AFTER_RANGE: Wording =
    Wording::new("a number cannot follow a range case", "follows a range")
        .help("put the cases for single numbers before the ranges");
pub(super) const SEMICOLON_AFTER_CASE: Wording =
    Wording::new("cases are separated by `,`", "expected `,`");
pub(super) const DUPLICATE_KEY: Wording =
    Wording::new("the key `{}` is given twice", "given again").class(Duplicate);
pub(super) const DUPLICATE_VARIABLE: Wording =
    Wording::new("`{}` names both the item and its counter", "declared again").class(Duplicate);

// Habits from other languages.

pub(super) const VAR: Wording = Wording::new("`var` declares nothing in Rhai", "a reserved word")
    .help("declare variables with `let`")
    .repair(Repair::Write("let"));
pub(super) const LET_MUT: Wording = Wording::new("Rhai has no `let mut`", "not a keyword")
    .help("remove `mut`: every `let` variable can change")
    .repair(Repair::DeleteWord);
pub(super) const FOR_MUT: Wording = Wording::new("Rhai has no `for mut`", "not a keyword")
    .help("remove `mut`: the variable can change, though that never changes the collection")
    .repair(Repair::DeleteWord);
pub(super) const COALESCING_ASSIGNMENT: Wording =
    Wording::new("Rhai has no `{}`", "not an operator").help("write it out: `a = a ?? b`");
pub(super) const NULL: Wording =
    Wording::new("Rhai has no `{}`", "a reserved word").help("the absent value is `()`");
pub(super) const MATCH: Wording =
    Wording::new("Rhai has no `match`", "a reserved word").help("use `switch`");
pub(super) const USE: Wording =
    Wording::new("Rhai has no `use`", "a reserved word").help("write `import \"path\" as name;`");
pub(super) const PUB: Wording = Wording::new("functions take no `{}`", "not allowed before `fn`")
    .help("remove it: a function is public unless it is `private`");
pub(super) const FUNCTION_KEYWORD: Wording =
    Wording::new("`{}` defines nothing in Rhai", "not a keyword")
        .help("define functions with `fn`");
pub(super) const ANONYMOUS_FN: Wording =
    Wording::new("`fn` cannot start an expression", "expected an expression")
        .help("write a closure: `|x| x + 1`");
pub(super) const ARROW_FUNCTION: Wording =
    Wording::new("`=>` only follows the case of a `switch`", "unexpected")
        .help("write a closure as `|x| x + 1`");
pub(super) const ELSE_IF: Wording =
    Wording::new("Rhai has no `{}`", "not a keyword").help("write `else if`");
pub(super) const WORD_OPERATOR: Wording = Wording::new("`{}` is not an operator", "not a keyword")
    .help("write `&&` for and, `||` for or, `!` for not");
pub(super) const C_STYLE_FOR: Wording =
    Wording::new("`for` takes no declaration", "unexpected").help("write `for i in 0..n`");
pub(super) const TRIPLE_EQUALS: Wording = Wording::new("Rhai has no `{}`", "a reserved symbol")
    .help("compare with `==` or `!=`, which never convert between strings and numbers");
pub(super) const INCREMENT: Wording = Wording::new("Rhai has no `{}`", "a reserved symbol")
    .help("write `+= 1` or `-= 1`; comments start with `//`");
pub(super) const THIN_ARROW: Wording = Wording::new("Rhai has no `->`", "a reserved symbol")
    .help("functions declare no result type, and the cases of a `switch` use `=>`");
pub(super) const LEFT_ARROW: Wording =
    Wording::new("`<-` is a reserved symbol", "read as one token")
        .help("to compare with a negative number, write `< -`");
pub(super) const WALRUS: Wording =
    Wording::new("Rhai has no `:=`", "a reserved symbol").help("declare with `let name = value;`");
pub(super) const DEREFERENCE: Wording =
    Wording::new("Rhai has no references or pointers", "expected a value")
        .help("use the variable itself, without `*` or `&`");
pub(super) const QUESTION_MARK: Wording =
    Wording::new("`?` is not an operator by itself", "a reserved symbol")
        .help("choose with `if a { b } else { c }`; errors pass up to the caller without a `?`");
pub(super) const HASH: Wording =
    Wording::new("`#` starts only a map or a raw string", "expected `#{` or `#\"`")
        .help("comments start with `//`");
pub(super) const CAST: Wording =
    Wording::new("Rhai has no `as` casts", "only `import` and `export` take `as`")
        .help("convert with `.to_float()`, `.to_int()` or `.to_string()`");
pub(super) const FORMAT_SPECIFIER: Wording =
    Wording::new("an interpolation takes no format specifier", "expected `}`")
        .help("round the value first, as in `(x * 1000.0).round() / 1000.0`");
pub(super) const COLON: Wording = Wording::new("`:` is not expected here", "unexpected")
    .help("a map is written `#{ key: value }`; braces alone make a block");
pub(super) const TYPE_ANNOTATION: Wording =
    Wording::new("Rhai has no type annotations", "unexpected `:`")
        .help("remove the `:` and the type");
pub(super) const DEFAULT_PARAMETER: Wording =
    Wording::new("parameters have no default values", "unexpected `=`")
        .help("define a second function of the same name with fewer parameters");

pub(super) const LAMBDA: Wording =
    Wording::new("Rhai has no `lambda`", "not a keyword").help("write a closure: `|x| x + 1`");
pub(super) const DECLARATION_KEYWORD: Wording =
    Wording::new("`{}` declares nothing in Rhai", "not a keyword")
        .help("declare variables with `let`");
pub(super) const DESTRUCTURING: Wording =
    Wording::new("Rhai cannot take a value apart in a declaration", "expected a name")
        .help("declare each part by itself: `let a = pair[0];`");
pub(super) const TUPLE: Wording = Wording::new("Rhai has no tuples", "expected `)`")
    .help("use an array, `[a, b]`; a closure is written `|a, b| a + b`");
pub(super) const SLICE: Wording = Wording::new("an index holds no `:`", "expected `]`")
    .help("take a part with `.extract(from..to)`, or of a string with `[from..to]`");
pub(super) const IF_LET: Wording =
    Wording::new("a condition declares nothing", "expected an expression")
        .help("declare the variable first, then test it: `if value != () { }`");
pub(super) const BARE_CATCH_VARIABLE: Wording =
    Wording::new("the variable of a `catch` stands in parentheses", "expected `(`")
        .help("write `catch (error) { }`");
pub(super) const TYPEOF: Wording =
    Wording::new("Rhai has no `typeof`", "not a keyword").help("write `type_of(value)`");
pub(super) const FINALLY: Wording = Wording::new("Rhai has no `finally`", "not a keyword")
    .help("put these statements after the `catch` block");
pub(super) const FORMAT_STRING: Wording = Wording::new("a string takes no prefix", "unexpected")
    .help("interpolate with `${value}` in a string between back-ticks");
pub(super) const IMPORT_FROM: Wording =
    Wording::new("an import takes a whole module", "not a keyword")
        .help("write `import \"path\" as name;`, and then `name::item`");
pub(super) const NEW: Wording = Wording::new("Rhai has no `new`", "a reserved word")
    .help("call a function that makes the value, or write a map: `#{ key: value }`");
pub(super) const CASE: Wording = Wording::new("Rhai has no `{}`", "a reserved word")
    .help("the cases of a `switch` are written `1 => value,` and `_ => value`");
pub(super) const BARE_FRACTION: Wording =
    Wording::new("a number cannot start with `.`", "expected a digit")
        .help("write a `0` before it");
pub(super) const TILDE_EQUALS: Wording =
    Wording::new("Rhai has no `~=`", "a reserved symbol").help("write `!=`");

// The host's dialect.

pub(super) const INCOMPLETE_CUSTOM_SYNTAX: Wording =
    Wording::new("this custom syntax does not go on as it is declared", "expected its next part")
        .help("compare it with `custom-syntax` in the configuration");

const fn left_out(title: &'static str) -> Wording {
    Wording::new(title, "the host's engine refuses this")
}

pub(super) const NO_FLOAT: Wording = left_out("with `no_float` there are no floats");
pub(super) const NO_INDEX: Wording =
    left_out("with `no_index` there are no arrays and no indexing");
pub(super) const NO_OBJECT: Wording =
    left_out("with `no_object` there are no maps, properties or methods");
pub(super) const NO_FUNCTION: Wording =
    left_out("with `no_function` a script defines no functions or closures");
pub(super) const NO_MODULE: Wording = left_out("with `no_module` there are no modules");
pub(super) const STRAY_DOC_COMMENT: Wording =
    left_out("with `metadata` a doc comment can only stand before a function")
        .help("start an ordinary comment with `//` or `/*`");
