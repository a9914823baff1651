//! The protocol's names for kinds of things.

use fcheck_ide::Kind;
use lsp_types::{
    CompletionItemKind as Item, SemanticTokenModifier, SemanticTokenType as Token,
    SymbolKind as Symbol,
};

pub(crate) static TOKEN_TYPES: [Token; 16] = [
    Token::VARIABLE,
    Token::PARAMETER,
    Token::FUNCTION,
    Token::METHOD,
    Token::PROPERTY,
    Token::NAMESPACE,
    Token::STRUCT,
    Token::ENUM,
    Token::ENUM_MEMBER,
    Token::INTERFACE,
    Token::TYPE,
    Token::KEYWORD,
    Token::COMMENT,
    Token::STRING,
    Token::NUMBER,
    Token::OPERATOR,
];

pub(crate) static TOKEN_MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY];

fn names(kind: Kind) -> (Token, Item, Symbol) {
    match kind {
        Kind::Constant => (Token::VARIABLE, Item::CONSTANT, Symbol::CONSTANT),
        Kind::Parameter => (Token::PARAMETER, Item::VARIABLE, Symbol::VARIABLE),
        Kind::Function => (Token::FUNCTION, Item::FUNCTION, Symbol::FUNCTION),
        Kind::Method => (Token::METHOD, Item::METHOD, Symbol::METHOD),
        Kind::Property => (Token::PROPERTY, Item::PROPERTY, Symbol::PROPERTY),
        Kind::Module => (Token::NAMESPACE, Item::MODULE, Symbol::MODULE),
        Kind::Struct => (Token::STRUCT, Item::STRUCT, Symbol::STRUCT),
        Kind::Enum => (Token::ENUM, Item::ENUM, Symbol::ENUM),
        Kind::Case => (Token::ENUM_MEMBER, Item::ENUM_MEMBER, Symbol::ENUM_MEMBER),
        Kind::Contract => (Token::INTERFACE, Item::INTERFACE, Symbol::INTERFACE),
        Kind::Type => (Token::TYPE, Item::CLASS, Symbol::CLASS),
        Kind::Keyword => (Token::KEYWORD, Item::KEYWORD, Symbol::KEY),
        Kind::Comment => (Token::COMMENT, Item::TEXT, Symbol::STRING),
        Kind::String => (Token::STRING, Item::TEXT, Symbol::STRING),
        Kind::Number => (Token::NUMBER, Item::VALUE, Symbol::NUMBER),
        Kind::Operator => (Token::OPERATOR, Item::OPERATOR, Symbol::OPERATOR),
        _ => (Token::VARIABLE, Item::VARIABLE, Symbol::VARIABLE),
    }
}

pub(crate) fn completion_kind(kind: Kind) -> Item {
    names(kind).1
}

pub(crate) fn symbol_kind(kind: Kind) -> Symbol {
    names(kind).2
}

/// An index into [`TOKEN_TYPES`], and a bit for each of [`TOKEN_MODIFIERS`].
pub(crate) fn token_class(token: &fcheck_ide::Token) -> (u32, u32) {
    let name = names(token.kind).0;
    let index = TOKEN_TYPES.iter().position(|known| *known == name).unwrap_or(0);
    (index as u32, u32::from(token.is_declaration) | u32::from(token.kind == Kind::Constant) << 1)
}
