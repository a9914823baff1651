//! How a host changes Rhai's syntax: the engine's features, and operators and syntax of its own.

use crate::outline::line_before;
use crate::scanner::is_word_byte;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    features: Features,
    /// Each with its precedence.
    operators: Vec<(Box<str>, u8)>,
    pub(crate) syntax: Vec<CustomSyntax>,
    /// The reserved words that the host makes names.
    freed_words: Vec<Box<str>>,
}

bitflags::bitflags! {
    /// The engine's Cargo features that change what a script means.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Features: u16 {
        const ONLY_I32 = 1;
        const F32_FLOAT = 1 << 1;
        const DECIMAL = 1 << 2;
        const UNICODE_NAMES = 1 << 3;
        const NO_FLOAT = 1 << 4;
        const NO_INDEX = 1 << 5;
        const NO_OBJECT = 1 << 6;
        const NO_FUNCTION = 1 << 7;
        const NO_MODULE = 1 << 8;
        const METADATA = 1 << 9;
    }
}

const FEATURES: [(&str, Features); 10] = [
    ("only_i32", Features::ONLY_I32),
    ("f32_float", Features::F32_FLOAT),
    ("decimal", Features::DECIMAL),
    ("unicode-xid-ident", Features::UNICODE_NAMES),
    ("no_float", Features::NO_FLOAT),
    ("no_index", Features::NO_INDEX),
    ("no_object", Features::NO_OBJECT),
    ("no_function", Features::NO_FUNCTION),
    ("no_module", Features::NO_MODULE),
    ("metadata", Features::METADATA),
];

/// These are accepted, so that a host can copy its whole list.
const FEATURES_WITHOUT_EFFECT: &str = "bin-features compact_str debugging default fuzz grain \
    internals no_ast no_closure no_custom_syntax no_optimize no_position no_std no_time \
    only_i64 serde std stdweb sync testing-environ unchecked unstable wasm-bindgen";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CustomSyntax {
    pub(crate) keyword: Box<str>,
    pub(crate) segments: Vec<Segment>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Segment {
    Literal(Box<str>),
    Name,
    Symbol,
    Token,
    /// Any tokens up to the next segment. It stands in for a parser that the host wrote by hand.
    Tokens,
    Expression,
    Block,
    /// A block whose `{` was the segment before.
    Inner,
    Function,
    Bool,
    Int,
    Float,
    String,
}

const MARKERS: [(&str, Segment); 12] = [
    ("$ident$", Segment::Name),
    ("$symbol$", Segment::Symbol),
    ("$token$", Segment::Token),
    ("$tokens$", Segment::Tokens),
    ("$expr$", Segment::Expression),
    ("$block$", Segment::Block),
    ("$inner$", Segment::Inner),
    ("$func$", Segment::Function),
    ("$bool$", Segment::Bool),
    ("$int$", Segment::Int),
    ("$float$", Segment::Float),
    ("$string$", Segment::String),
];

/// Each `add_` method says in its error what is wrong with the input.
impl Dialect {
    pub(crate) fn has_syntax(&self) -> bool {
        !self.syntax.is_empty()
    }

    pub fn add_feature(&mut self, name: &str) -> Result<(), String> {
        match FEATURES.iter().find(|feature| feature.0 == name) {
            Some(&(_, feature)) => self.features |= feature,
            None if FEATURES_WITHOUT_EFFECT.split(' ').any(|known| known == name) => {}
            None => return Err(format!("`{name}` is not a feature of the `rhai` crate")),
        }
        Ok(())
    }

    pub fn add_operator(&mut self, symbol: &str, precedence: u8) -> Result<(), String> {
        if precedence == 0 {
            return Err(format!("the precedence of `{symbol}` must be from 1 to 255"));
        }
        self.operators.push((one_token(symbol)?, precedence));
        Ok(())
    }

    pub fn add_syntax(&mut self, segments: &[&str]) -> Result<(), String> {
        let mut segments = segments.iter().map(|text| segment(text.trim()));
        let Some(Segment::Literal(keyword)) = segments.next().transpose()? else {
            return Err("a custom syntax must start with a keyword or a symbol".to_owned());
        };
        self.syntax.push(CustomSyntax { keyword, segments: segments.collect::<Result<_, _>>()? });
        Ok(())
    }

    pub fn allow_reserved(&mut self, word: &str) -> Result<(), String> {
        if !crate::rhai::is_reserved_word(word) {
            return Err(format!("`{word}` is not a reserved word of Rhai"));
        }
        self.freed_words.push(word.into());
        Ok(())
    }

    pub(crate) fn frees(&self, word: &[u8]) -> bool {
        self.freed_words.iter().any(|freed| freed.as_bytes() == word)
    }

    pub fn has_syntax_for(&self, keyword: &str) -> bool {
        self.syntax.iter().any(|syntax| *syntax.keyword == *keyword)
    }

    pub fn has_operator(&self, symbol: &str) -> bool {
        self.precedence(symbol).is_some() || crate::rhai::is_standard_token(symbol)
    }

    pub fn features(&self) -> Features {
        self.features
    }

    pub(crate) fn precedence(&self, symbol: &str) -> Option<u8> {
        self.operators.iter().find(|operator| *operator.0 == *symbol).map(|operator| operator.1)
    }

    /// Might the braces after this text be segments of a custom syntax, and so no block?
    pub(crate) fn may_own_braces(&self, before: &str) -> bool {
        let before = before.trim_ascii_end();
        let header = line_before(before, before.len());
        let statement = header.rsplit(['{', '}', ';']).next().unwrap_or(header).trim_ascii_start();
        let is_function = statement.trim_start_matches("private ").starts_with("fn ");
        let brace = Segment::Literal("{".into());
        let mut with_braces = self.syntax.iter().filter(|syntax| syntax.segments.contains(&brace));
        !is_function && with_braces.any(|syntax| statement.contains(&*syntax.keyword))
    }
}

fn segment(text: &str) -> Result<Segment, String> {
    match MARKERS.iter().find(|marker| marker.0 == text) {
        Some((_, segment)) => Ok(segment.clone()),
        None if text.len() > 2 && text.starts_with('$') => {
            let markers = MARKERS.map(|marker| marker.0).join(", ");
            Err(format!("`{text}` is no marker; there are {markers}"))
        }
        None => one_token(text).map(Segment::Literal),
    }
}

fn one_token(text: &str) -> Result<Box<str>, String> {
    let is_word = text.bytes().all(|byte| is_word_byte(byte) || !byte.is_ascii());
    let is_symbol = text.bytes().all(|byte| byte.is_ascii_punctuation());
    if text.is_empty() || !(is_word || is_symbol || text == "!in") {
        return Err(format!("`{text}` is not one word or symbol"));
    }
    Ok(text.into())
}
