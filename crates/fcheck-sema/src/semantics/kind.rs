/// What a name or another token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A variable that may change.
    Variable,
    /// A variable that may not.
    Constant,
    /// A parameter of a function or a closure.
    Parameter,
    /// A function.
    Function,
    /// A function that is called on a value.
    Method,
    /// A field of a struct, a key of a map, or a getter.
    Property,
    /// A module or a namespace.
    Module,
    /// A struct, or the members that an `impl` gives one.
    Struct,
    /// An enum or an error set.
    Enum,
    /// A case of an enum or of an error set.
    Case,
    /// A contract.
    Contract,
    /// Any other type.
    Type,
    /// A keyword.
    Keyword,
    /// A comment.
    Comment,
    /// A string or a character.
    String,
    /// A number.
    Number,
    /// An operator that is no keyword.
    Operator,
}
