//! Keywords, names and tokens, as an editor needs them.

use text_size::{TextRange, TextSize};

use crate::token::{Comments, Lexed, TokenKind};
use crate::{BlockText, ErrorClass, InlineLimit, Language, Outline};

/// A token or a comment, in its block's own text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub class: Class,
    pub range: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name,
    Keyword,
    Number,
    String,
    Comment,
    Operator,
    /// What comes before a member: `.` or `?.`.
    Dot,
    DoubleColon,
    Comma,
    /// A `;`, or a line break that stands for one.
    End,
    OpenParen,
    OpenBrace,
    /// Any other opening bracket.
    Open,
    /// Any closing bracket.
    Close,
    /// `()`, where that is one token.
    EmptyParens,
    Other,
}

pub fn keywords(language: Language) -> impl Iterator<Item = &'static str> {
    language.grammar().keywords.split(' ')
}

/// Can a declaration have this text as its name?
pub fn is_name(language: Language, text: &str) -> bool {
    let Ok(outline) = Outline::new(language, text, InlineLimit::ALL) else { return false };
    let whole = Word { class: Class::Name, range: TextRange::up_to(TextSize::of(text)) };
    words(&outline.block_text(0, text)) == [whole]
}

/// The comments in a block's own text, in order.
pub fn comments(block: &BlockText) -> Vec<TextRange> {
    (block.language.grammar().lex)(block, Comments::List).comments
}

/// All that stands between a block's braces, in order.
pub fn words(block: &BlockText) -> Vec<Word> {
    let Lexed { tokens, flaws, comments } = (block.language.grammar().lex)(block, Comments::List);
    let mut words = Vec::with_capacity(tokens.len() + comments.len());
    let mut flaws = flaws.iter().peekable();
    let mut comments = comments.into_iter().peekable();
    for (index, token) in tokens.iter().enumerate() {
        while let Some(range) = comments.next_if(|comment| comment.end() <= token.range.start()) {
            words.push(Word { class: Class::Comment, range });
        }
        let mut range = token.range;
        let text = &block.text[range];
        let class = match flaws.next_if(|flaw| flaw.0 == index).map(|flaw| flaw.1.class) {
            Some(ErrorClass::UnterminatedString) => Class::String,
            // The token is only the opening mark.
            Some(ErrorClass::EndlessString) => {
                range = range.cover_offset(TextSize::new(block.inner_range().end as u32));
                if text.starts_with('/') { Class::Comment } else { Class::String }
            }
            _ => class(token.kind, text),
        };
        words.extend((!range.is_empty()).then_some(Word { class, range }));
    }
    words
}

fn class(kind: TokenKind, text: &str) -> Class {
    use TokenKind::*;
    match kind {
        Identifier => Class::Name,
        Int | Float => Class::Number,
        Char | String | TemplateStart | TemplateMiddle | TemplateEnd => Class::String,
        Invalid if text.starts_with(['"', '\'']) => Class::String,
        Invalid => Class::Other,
        _ if text.starts_with(|first: char| first.is_ascii_alphabetic()) => Class::Keyword,
        Operator(_) | CompoundAssign(_) | Bang | Equals | FatArrow => Class::Operator,
        Dot | QuestionDot => Class::Dot,
        DoubleColon => Class::DoubleColon,
        Comma => Class::Comma,
        Semicolon | LineBreak => Class::End,
        LeftParen => Class::OpenParen,
        LeftBrace => Class::OpenBrace,
        LeftBracket | QuestionBracket | MapBrace => Class::Open,
        RightParen | RightBracket | RightBrace => Class::Close,
        Unit => Class::EmptyParens,
        _ => Class::Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_no_name() {
        for language in [Language::Rhai, Language::FunChill, Language::Catalyst] {
            assert!(is_name(language, "total_2"));
            for text in keywords(language).chain(["", "a b", " a", "2a", "a.b", "é", "a//"]) {
                assert!(!is_name(language, text), "{text}");
            }
        }
    }

    #[test]
    fn comments_and_open_strings_are_words() {
        let text = "a /* b /* c */ */ // d\n\n// e\n`f";
        let block =
            Outline::new(Language::Rhai, text, InlineLimit::ALL).unwrap().block_text(0, text);
        let found: Vec<_> =
            words(&block).iter().map(|word| (word.class, &text[word.range])).collect();
        let expected = [
            (Class::Name, "a"),
            (Class::Comment, "/* b /* c */ */"),
            (Class::Comment, "// d"),
            (Class::Comment, "// e"),
            (Class::String, "`f"),
        ];
        assert_eq!(found, expected);
    }
}
