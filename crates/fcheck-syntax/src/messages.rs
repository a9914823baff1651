//! The wording of the syntax errors that several grammars have.

use crate::ErrorClass::{Duplicate, EndlessString, UnbalancedBrace};
use crate::error::Wording;

pub(crate) const NO_BREAK_SPACE: Wording =
    Wording::new("a no-break space stands in the code", "not an ordinary space")
        .help("replace it with an ordinary space");
pub(crate) const INVISIBLE_CHARACTER: Wording =
    Wording::new("an invisible character stands in the code", "here").help("delete it");
pub(crate) const CURLY_QUOTE: Wording =
    Wording::new("`{}` is a curly quote", "does not start or end a string")
        .help("use a straight quote, `\"` or `'`");
pub(crate) const NON_ASCII_NAME: Wording =
    Wording::new("`{}` cannot be part of a name", "not an ASCII letter")
        .help("names consist of ASCII letters, digits and `_`");
pub(crate) const UNKNOWN_CHARACTER: Wording =
    Wording::new("`{}` has no meaning in this language", "unexpected character");
pub(crate) const RESERVED_WORD: Wording =
    Wording::new("`{}` is a reserved word", "cannot be used here");
pub(crate) const MISSING_COMMA: Wording =
    Wording::new("a `,` is missing between two items", "expected `,`");
pub(crate) const MISSING_EXPRESSION: Wording =
    Wording::new("an expression is missing", "expected an expression");
pub(crate) const MISSING_NAME: Wording = Wording::new("a name is missing", "expected a name");
pub(crate) const MISSING_PAREN: Wording = Wording::new("a `)` is missing", "expected `)`");
pub(crate) const MISSING_BRACKET: Wording = Wording::new("a `]` is missing", "expected `]`");
pub(crate) const MISSING_BLOCK: Wording = Wording::new("a block is missing", "expected `{`")
    .help("a body always needs braces, even around one statement");
pub(crate) const MISSING_WHILE: Wording =
    Wording::new("this `do` lacks its condition", "expected `while` or `until`");
pub(crate) const MISSING_IN: Wording = Wording::new("this `for` lacks its `in`", "expected `in`");
pub(crate) const MISSING_PARAMETERS: Wording =
    Wording::new("this function lacks its parameter list", "expected `(`");
pub(crate) const UNCLOSED_BRACE: Wording =
    Wording::new("a `}` is missing", "expected `}`").class(UnbalancedBrace);
pub(crate) const STRAY_BRACE: Wording =
    Wording::new("this `}` closes nothing", "no `{` is open").class(UnbalancedBrace);
pub(crate) const UNEXPECTED: Wording = Wording::new("`{}` is not expected here", "unexpected");
pub(crate) const NOT_AN_EXPRESSION: Wording =
    Wording::new("`{}` cannot start an expression", "expected an expression");
pub(crate) const NOT_ASSIGNABLE: Wording =
    Wording::new("this cannot be assigned to", "not a variable, nor a property or element of one");
pub(crate) const CHAINED_ASSIGNMENT: Wording =
    Wording::new("an assignment is a statement, not a value", "a second `=`")
        .help("write two statements");
pub(crate) const DUPLICATE_PARAMETER: Wording =
    Wording::new("the parameter `{}` is declared twice", "declared again").class(Duplicate);
pub(crate) const MALFORMED_CHAR: Wording =
    Wording::new("single quotes hold exactly one character", "not one character")
        .help("write a string in double quotes");
pub(crate) const KEYWORD_AS_NAME: Wording =
    Wording::new("`{}` is reserved and cannot be a name", "expected a name");
pub(crate) const MISSING_TYPE: Wording = Wording::new("a type is missing", "expected a type");
pub(crate) const MISSING_END: Wording =
    Wording::new("this statement lacks its end", "expected `;` or a line break");
pub(crate) const COMPOUND_ASSIGNMENT: Wording =
    Wording::new("this language has no `{}`", "not an operator").help("write it out: `a = a + b`");
pub(crate) const ENDLESS_COMMENT: Wording =
    Wording::new("this comment never ends", "no `*/` follows").class(EndlessString);
pub(crate) const LEADING_OPERATOR: Wording =
    Wording::new("a statement cannot start with `{}`", "it has no left operand");
pub(crate) const ASSIGNMENT_AS_CONDITION: Wording =
    Wording::new("`=` assigns, which a condition cannot do", "not a comparison")
        .help("compare with `==`");
pub(crate) const SEMICOLON_IN_LIST: Wording =
    Wording::new("the items of a list are separated by `,`", "expected `,`");
