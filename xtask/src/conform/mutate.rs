//! One-token mutations. The text is split by a rough rule of its own, not by the lexer under test.

use std::ops::Range;

/// What a token may be replaced by, besides the script's other tokens.
pub(crate) const VOCABULARY: &str = "( ) [ ] { } #{ () , ; : :: . ?. ?[ ?? => = += == != < <= + - * ** / ! & && | || .. ..= \
    let const fn private if else while loop for in !in do until switch break continue return throw try catch \
    import export as this true _ x 1 -1 1.5 0x1F 'c' \"s\" ` ${ \" ' /* */ // # print null var";

const TWO_CHARACTER_TOKENS: [&str; 18] = [
    "#{", "${", "::", "=>", "==", "!=", "<=", ">=", "&&", "||", "..", "??", "?.", "+=", "-=", "*=",
    "**", "()",
];

/// Line comments are left out: a mutation there would test nothing.
pub(crate) fn tokens(text: &str) -> Vec<Range<usize>> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let line = rest.lines().next().unwrap_or(rest);
        let len = match first {
            _ if rest.starts_with("//") => line.len(),
            _ if is_word(first) => rest.find(|character| !is_word(character)).unwrap_or(rest.len()),
            '"' => line[1..].find('"').map_or(1, |end| end + 2),
            _ if TWO_CHARACTER_TOKENS.iter().any(|token| rest.starts_with(token)) => 2,
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() && !rest.starts_with("//") {
            tokens.push(at..at + len);
        }
        at += len;
    }
    tokens
}

/// Deletes, doubles or replaces a token, or puts another before it. Returns the text and the line.
pub(super) fn mutant(
    text: &str,
    tokens: &[Range<usize>],
    random: &mut fastrand::Rng,
) -> (String, String) {
    let range = tokens[random.usize(..tokens.len())].clone();
    let token = &text[range.clone()];
    let vocabulary: Vec<&str> = VOCABULARY.split_whitespace().collect();
    let other = if random.bool() {
        vocabulary[random.usize(..vocabulary.len())]
    } else {
        &text[tokens[random.usize(..tokens.len())].clone()]
    };
    let replacement = match random.u8(..4) {
        0 => String::new(),
        1 => format!("{token} {token}"),
        2 => other.to_owned(),
        _ => format!("{other} {token}"),
    };
    let (before, after) = (&text[..range.start], &text[range.end..]);
    let line = [before.rsplit('\n').next(), Some(&replacement), after.lines().next()];
    (format!("{before}{replacement}{after}"), line.into_iter().flatten().collect())
}
