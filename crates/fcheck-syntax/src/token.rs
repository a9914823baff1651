use text_size::TextRange;

use crate::BinaryOp;
use crate::error::Wording;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) range: TextRange,
}

/// What a lexer makes of a block.
#[derive(Default)]
pub(crate) struct Lexed {
    /// Ends with [`TokenKind::End`]. Comments and white space are left out.
    pub(crate) tokens: Vec<Token>,
    /// Why each [`TokenKind::Invalid`] token is so, by the token's index.
    pub(crate) flaws: Vec<(usize, &'static Wording)>,
    /// Only with [`Comments::List`].
    pub(crate) comments: Vec<TextRange>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    Skip,
    List,
}

/// The tokens of all grammars. Each lexer makes only those that its language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Identifier,
    Int,
    Float,
    Char,
    String,
    /// The text of an interpolated string up to its first `${`.
    TemplateStart,
    /// The text between a `}` and the next `${`.
    TemplateMiddle,
    /// The text from the last `}` to the closing quote.
    TemplateEnd,

    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    LeftBrace,
    RightBrace,
    /// `#{`
    MapBrace,
    /// `()`
    Unit,
    Comma,
    Semicolon,
    Colon,
    DoubleColon,
    Dot,
    QuestionDot,
    QuestionBracket,
    FatArrow,
    Bang,
    Equals,
    Underscore,
    At,
    Question,
    /// `.*`
    DotStar,
    /// Only where a line break ends a statement wherever it stands.
    LineBreak,
    Operator(BinaryOp),
    /// `+=` and its kin.
    CompoundAssign(BinaryOp),

    As,
    Break,
    Catch,
    Const,
    Continue,
    Do,
    Else,
    Export,
    False,
    Fn,
    For,
    If,
    Import,
    Let,
    Loop,
    Private,
    Return,
    Switch,
    This,
    Throw,
    True,
    Try,
    Until,
    While,
    Unless,
    Main,
    Var,
    Pub,
    Priv,
    Comptime,
    Contract,
    Struct,
    Enum,
    Error,
    Impl,
    Dyn,
    Defer,
    Move,
    Null,
    Undefined,
    /// A word that cannot name anything, though a few may be called.
    ReservedWord,

    /// Where a child block was cut out.
    Hole,
    Invalid,
    End,
}
