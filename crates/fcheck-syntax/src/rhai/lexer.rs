//! Rhai's tokens, read byte by byte. A token is a kind and a range, so none allocates.

use std::ops::{Deref, DerefMut};

use unicode_ident::{is_xid_continue, is_xid_start};

use super::messages as m;
use super::quoted::{self, TemplateStop};
use crate::bytes::{space_end, word_end};
use crate::error::Wording;
use crate::scanner::{Scanner, is_word_byte};
use crate::token::{Comments, Lexed, TokenKind, TokenKind::*};
use crate::{BinaryOp as Op, BlockText, Delimiters, Dialect, Features};

/// Any decimal number of this many digits fits an integer.
const MAX_SAFE_DIGITS: usize = 18;

pub(super) fn lex(block: &BlockText, comments: Comments) -> Lexed {
    let features = block.dialect.as_ref().map(|dialect| dialect.features()).unwrap_or_default();
    let mut lexer = Lexer {
        scanner: Scanner::new(block, comments),
        ends_at_brace: matches!(
            block.delimiters,
            Delimiters::Braces | Delimiters::Run { is_top_level: false }
        ),
        interpolations: Vec::new(),
        brace_depth: 0,
        dialect: block.dialect.as_deref(),
        has_unicode_names: features.contains(Features::UNICODE_NAMES),
    };
    if block.delimiters.is_top_level() && lexer.text.starts_with(b"#!") {
        lexer.scanner.skip_comment(quoted::shebang_end(lexer.text));
    }
    while lexer.skip_trivia() {
        lexer.token();
    }
    lexer.scanner.finish()
}

struct Lexer<'t> {
    scanner: Scanner<'t>,
    /// A `}` follows the text, which makes `1.}` a float.
    ends_at_brace: bool,
    /// For each open `${`, the brace depth outside it.
    interpolations: Vec<u32>,
    brace_depth: u32,
    dialect: Option<&'t Dialect>,
    has_unicode_names: bool,
}

impl<'t> Deref for Lexer<'t> {
    type Target = Scanner<'t>;

    fn deref(&self) -> &Scanner<'t> {
        &self.scanner
    }
}

impl DerefMut for Lexer<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.scanner
    }
}

impl Lexer<'_> {
    /// Returns whether a token follows.
    fn skip_trivia(&mut self) -> bool {
        loop {
            // Most tokens are one space apart or none.
            self.at += usize::from(self.byte(self.at) == b' ');
            if self.byte(self.at) <= b' ' {
                self.at = space_end(self.text, self.at);
            }
            match self.text.get(self.at) {
                Some(b'/') if let Some(end) = quoted::comment_end(self.text, self.at) => {
                    self.skip_comment(end);
                }
                next => return next.is_some(),
            }
        }
    }

    fn token(&mut self) {
        let at = self.at;
        match self.text[at] {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
            b'0'..=b'9' => self.number(at),
            b'-' if self.byte(at + 1).is_ascii_digit() && self.expects_operand() => {
                self.number(at + 1)
            }
            b'"' | b'\'' => self.quoted(),
            b'`' => self.template(at + 1, String, TemplateStart),
            b'{' => self.brace_depth += u32::from(self.left_brace() == LeftBrace),
            b'}' => self.right_brace(),
            b'#' => self.hash(),
            b';' => self.push(Semicolon, at + 1),
            b',' => self.push(Comma, at + 1),
            b')' => self.push(RightParen, at + 1),
            0x80.. if self.has_unicode_names && self.source[at..].starts_with(is_xid_start) => {
                self.unicode_word()
            }
            0x80.. => self.unknown_character(),
            _ => self.scanner.symbol(symbol(&self.text[at..])),
        }
    }

    fn word(&mut self) {
        let end = word_end(self.text, self.at);
        match &self.text[self.at..end] {
            _ if self.has_unicode_names && self.source[end..].starts_with(is_xid_continue) => {
                self.unicode_word()
            }
            [b'_'] => self.push(Underscore, end),
            word @ [b'_', ..]
                if !word
                    .iter()
                    .find(|&&byte| byte != b'_')
                    .is_some_and(u8::is_ascii_alphabetic) =>
            {
                self.invalid(&m::MALFORMED_NAME, end);
            }
            word => match keyword(word) {
                ReservedWord if self.dialect.is_some_and(|it| it.frees(word)) => {
                    self.push(Identifier, end)
                }
                kind => self.push(kind, end),
            },
        }
    }

    fn unicode_word(&mut self) {
        let rest = self.source[self.at..].trim_start_matches(is_xid_continue);
        self.scanner.push(Identifier, self.source.len() - rest.len());
    }

    /// The engine reads `-1` as one token, but only after these.
    fn expects_operand(&self) -> bool {
        self.last().is_none_or(|last| {
            matches!(
                last,
                Operator(_)
                    | CompoundAssign(_)
                    | Equals
                    | Bang
                    | Semicolon
                    | Colon
                    | Comma
                    | LeftBrace
                    | LeftParen
                    | LeftBracket
                    | QuestionBracket
                    | If
                    | While
                    | Until
                    | Return
                    | Throw
            )
        })
    }

    fn number(&mut self, digits: usize) {
        let is_digit = |byte: u8| byte.is_ascii_digit() || byte == b'_';
        let mut end = self.end_of_run(digits, is_digit);
        if end - digits <= MAX_SAFE_DIGITS
            && !self.byte(end).is_ascii_alphabetic()
            && self.byte(end) != b'.'
        {
            return self.push(Int, end);
        }
        let radix = match self.byte(end).to_ascii_lowercase() {
            b'x' => 16,
            b'o' => 8,
            b'b' => 2,
            _ => 10,
        };
        if radix != 10 && self.source[digits..end].trim_end_matches('_') == "0" {
            return self.radix_number(end + 1, radix);
        }
        let mut kind = Int;
        let starts_fraction =
            |next: &u8| !next.is_ascii_alphabetic() && !matches!(next, b'_' | b'.');
        if self.byte(end) == b'.'
            && self.text.get(end + 1).map_or(self.ends_at_brace, starts_fraction)
        {
            (kind, end) = (Float, self.end_of_run(end + 1, is_digit));
        }
        if let [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] = self.text[end..] {
            let exponent = end + 1;
            (kind, end) = (Float, self.end_of_run(exponent + 1, is_digit));
            if !self.text[exponent..end].iter().any(u8::is_ascii_digit) {
                return self.invalid(&m::MALFORMED_NUMBER, end);
            }
        }
        // An integer that is too large is a float.
        if kind == Int
            && end - digits > MAX_SAFE_DIGITS
            && int_value(&self.source[self.at..end]).is_none()
        {
            kind = Float;
        }
        self.push(kind, end);
    }

    fn radix_number(&mut self, digits: usize, radix: u32) {
        let end = self.end_of_run(digits, |byte| byte == b'_' || char::from(byte).is_digit(radix));
        match int_value(&self.source[self.at..end]) {
            Some(_) => self.push(Int, end),
            None if self.text[self.at] == b'-' => self.invalid(&m::NEGATIVE_RADIX_NUMBER, end),
            None => self.invalid(&m::MALFORMED_NUMBER, end),
        }
    }

    fn quoted(&mut self) {
        let end = match quoted::quoted_end(self.text, self.at) {
            Ok(end) => end,
            Err(end) => {
                return self
                    .scanner
                    .invalid(&m::UNTERMINATED_STRING, self.text[..end].trim_ascii_end().len());
            }
        };
        let literal = &self.source[self.at..end];
        if literal.contains('\\') && quoted::unescape(literal).any(|decoded| decoded.is_none()) {
            self.invalid(&m::MALFORMED_ESCAPE, end);
        } else if literal.starts_with('"') {
            self.push(String, end);
        } else if quoted::unescape(literal).count() == 1 && !literal.starts_with("''") {
            self.push(Char, end);
        } else {
            self.invalid(&m::MALFORMED_CHAR, end);
        }
    }

    /// Reads the text of a back-tick string, as `last` if it ends there and else as `more`.
    fn template(&mut self, from: usize, last: TokenKind, more: TokenKind) {
        match quoted::template_stop(self.text, from) {
            TemplateStop::End(end) => self.push(last, end),
            TemplateStop::Interpolation(brace) => {
                self.push(more, brace);
                self.interpolations.push(self.brace_depth);
                self.brace_depth += 1;
                self.push(LeftBrace, brace + 1);
            }
            TemplateStop::Unterminated => self.unterminated_text(from),
        }
    }

    /// Marks only the start of a string that runs to the end of the file.
    fn unterminated_text(&mut self, start_end: usize) {
        self.invalid(&m::UNTERMINATED_TEXT, start_end);
        self.at = self.text.len();
    }

    fn right_brace(&mut self) {
        self.brace_depth = self.brace_depth.saturating_sub(1);
        let end = self.at + 1;
        self.push(RightBrace, end);
        if self.interpolations.pop_if(|outside| *outside == self.brace_depth).is_some() {
            self.template(end, TemplateEnd, TemplateMiddle);
        }
    }

    fn hash(&mut self) {
        if self.byte(self.at + 1) == b'{' {
            self.brace_depth += 1;
            return self.scanner.push(MapBrace, self.at + 2);
        }
        let after_hashes = self.at + quoted::hash_run(self.text, self.at);
        match quoted::raw_string_end(self.text, self.at) {
            Some(Ok(end)) => self.push(String, end),
            Some(Err(_)) => self.unterminated_text(after_hashes + 1),
            None => self.invalid(&m::HASH, after_hashes),
        }
    }
}

/// The value of an integer literal, if the engine gives it one.
pub(super) fn int_value(literal: &str) -> Option<i64> {
    let digits = literal.replace('_', "").to_ascii_lowercase();
    let radix = match digits.get(..2) {
        Some("0x") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        _ => return digits.parse().ok(),
    };
    u64::from_str_radix(&digits[2..], radix).ok().map(u64::cast_signed)
}

pub(crate) fn is_reserved_word(word: &str) -> bool {
    keyword(word.as_bytes()) == ReservedWord
}

/// Is it a keyword or a symbol that means something in plain Rhai?
pub(crate) fn is_standard_token(text: &str) -> bool {
    match symbol(text.as_bytes()) {
        (Ok(_), len) => len == text.len(),
        (Err(_), _) => !matches!(keyword(text.as_bytes()), Identifier | ReservedWord),
    }
}

fn keyword(word: &[u8]) -> TokenKind {
    match word {
        b"as" => As,
        b"break" => Break,
        b"catch" => Catch,
        b"const" => Const,
        b"continue" => Continue,
        b"do" => Do,
        b"else" => Else,
        b"export" => Export,
        b"false" => False,
        b"fn" => Fn,
        b"for" => For,
        b"if" => If,
        b"import" => Import,
        b"in" => Operator(Op::In),
        b"let" => Let,
        b"loop" => Loop,
        b"private" => Private,
        b"return" => Return,
        b"switch" => Switch,
        b"this" => This,
        b"throw" => Throw,
        b"true" => True,
        b"try" => Try,
        b"until" => Until,
        b"while" => While,
        b"Fn" | b"async" | b"await" | b"call" | b"case" | b"curry" | b"debug" | b"default"
        | b"eval" | b"go" | b"goto" | b"is" | b"is_def_fn" | b"is_def_var" | b"is_shared"
        | b"match" | b"module" | b"new" | b"nil" | b"null" | b"package" | b"print"
        | b"protected" | b"public" | b"shared" | b"spawn" | b"static" | b"super" | b"sync"
        | b"thread" | b"type_of" | b"use" | b"var" | b"void" | b"with" | b"yield" => ReservedWord,
        _ => Identifier,
    }
}

/// The punctuation that `text` starts with, and its length. Some is reserved, which makes `a<-1`
/// an error.
fn symbol(text: &[u8]) -> (Result<TokenKind, &'static Wording>, usize) {
    let operator = |op, len: usize| match text.get(len) {
        Some(b'=') => (Ok(CompoundAssign(op)), len + 1),
        _ => (Ok(Operator(op)), len),
    };
    match text {
        [b'=' | b'!', b'=', b'=', ..] => (Err(&m::TRIPLE_EQUALS), 3),
        [b'+', b'+', ..] | [b'-', b'-', ..] => (Err(&m::INCREMENT), 2),
        [b'-', b'>', ..] => (Err(&m::THIN_ARROW), 2),
        [b'<', b'-', ..] => (Err(&m::LEFT_ARROW), 2),
        [b'(', b'*', ..] => (Err(&m::DEREFERENCE), 2),
        [b':', b'=', ..] => (Err(&m::WALRUS), 2),
        [b'.', b'.', b'.', ..] | [b':', b':', b'<', ..] => (Err(&m::RESERVED_SYMBOL), 3),
        [b'*', b')', ..]
        | [b':', b';', ..]
        | [b'<', b'|', ..]
        | [b'|', b'>', ..]
        | [b'!', b'.', ..] => (Err(&m::RESERVED_SYMBOL), 2),
        [b'(', b')', ..] => (Ok(Unit), 2),
        [b'(', ..] => (Ok(LeftParen), 1),
        [b'[', ..] => (Ok(LeftBracket), 1),
        [b']', ..] => (Ok(RightBracket), 1),
        [b':', b':', ..] => (Ok(DoubleColon), 2),
        [b':', ..] => (Ok(Colon), 1),
        [b'.', b'.', b'=', ..] => (Ok(Operator(Op::RangeInclusive)), 3),
        [b'.', b'.', ..] => (Ok(Operator(Op::Range)), 2),
        [b'.', ..] => (Ok(Dot), 1),
        [b'?', b'.', ..] => (Ok(QuestionDot), 2),
        [b'?', b'[', ..] => (Ok(QuestionBracket), 2),
        [b'?', b'?', b'=', ..] => (Err(&m::COALESCING_ASSIGNMENT), 3),
        [b'?', b'?', ..] => (Ok(Operator(Op::Coalesce)), 2),
        [b'?', ..] => (Err(&m::QUESTION_MARK), 1),
        [b'=', b'=', ..] => (Ok(Operator(Op::Equal)), 2),
        [b'=', b'>', ..] => (Ok(FatArrow), 2),
        [b'=', ..] => (Ok(Equals), 1),
        [b'!', b'=', ..] => (Ok(Operator(Op::NotEqual)), 2),
        [b'!', b'i', b'n', rest @ ..] if !rest.first().copied().is_some_and(is_word_byte) => {
            (Ok(Operator(Op::NotIn)), 3)
        }
        [b'!', ..] => (Ok(Bang), 1),
        [b'&', b'&', ..] => (Ok(Operator(Op::And)), 2),
        [b'|', b'|', ..] => (Ok(Operator(Op::Or)), 2),
        [b'<', b'<', ..] => operator(Op::ShiftLeft, 2),
        [b'>', b'>', ..] => operator(Op::ShiftRight, 2),
        [b'<', b'=', ..] => (Ok(Operator(Op::LessOrEqual)), 2),
        [b'>', b'=', ..] => (Ok(Operator(Op::GreaterOrEqual)), 2),
        [b'<', ..] => (Ok(Operator(Op::Less)), 1),
        [b'>', ..] => (Ok(Operator(Op::Greater)), 1),
        [b'*', b'*', ..] => operator(Op::Power, 2),
        [b'*', ..] => operator(Op::Multiply, 1),
        [b'+', ..] => operator(Op::Add, 1),
        [b'-', ..] => operator(Op::Subtract, 1),
        [b'/', ..] => operator(Op::Divide, 1),
        [b'%', ..] => operator(Op::Remainder, 1),
        [b'&', ..] => operator(Op::BitAnd, 1),
        [b'|', ..] => operator(Op::BitOr, 1),
        [b'^', ..] => operator(Op::BitXor, 1),
        [b'~', b'=', ..] => (Err(&m::TILDE_EQUALS), 2),
        [b'~' | b'@' | b'$', ..] => (Err(&m::RESERVED_SYMBOL), 1),
        _ => (Err(&m::UNKNOWN_CHARACTER), 1),
    }
}
