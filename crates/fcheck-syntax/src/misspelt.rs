//! Keywords with a typing slip, such as `retrun` and `If`. They are plain names, so a grammar asks
//! only where no name could be right.

use crate::error::Wording;

/// A keyword, and what to say of a word that is nearly it.
pub(crate) struct Keyword(&'static str, Wording);

macro_rules! keyword {
    ($word:literal) => {
        Keyword(
            $word,
            Wording::new("`{}` is not a keyword", "misspelt").help(concat!(
                "did you mean `",
                $word,
                "`?"
            )),
        )
    };
}

pub(crate) const CONST: Keyword = keyword!("const");
pub(crate) const FOR: Keyword = keyword!("for");
pub(crate) const IF: Keyword = keyword!("if");
pub(crate) const RETURN: Keyword = keyword!("return");
pub(crate) const UNLESS: Keyword = keyword!("unless");
pub(crate) const UNTIL: Keyword = keyword!("until");
pub(crate) const VAR: Keyword = keyword!("var");
pub(crate) const WHILE: Keyword = keyword!("while");

pub(crate) fn nearest(word: &str, keywords: &'static [Keyword]) -> Option<&'static Wording> {
    let is_near = |keyword: &str| {
        // Any short word is one edit away from a short keyword.
        let may_have_typo = keyword.len() > 3 && word.len().abs_diff(keyword.len()) <= 1;
        word.eq_ignore_ascii_case(keyword)
            || (may_have_typo && strsim::osa_distance(word, keyword) == 1)
    };
    keywords.iter().find(|keyword| is_near(keyword.0)).map(|keyword| &keyword.1)
}
