//! The words and strings of a file that say which of its items are worth parsing.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use super::outline::{Item, ItemKind, LocalItemId};
use super::tokens::{TokenKind, Tokens};
use crate::rust::vocabulary::{self, Stake};

/// Each list is in the order of the text. Only `test_names` holds anything of tests.
#[derive(Default)]
pub(crate) struct Words {
    pub(crate) api: Vec<ApiWord>,
    pub(crate) mentions: Vec<Mention>,
    /// The strings that could be a name in a script.
    pub(crate) strings: Vec<TextRange>,
    /// What Rhai code in a string declares: `twice` for `"fn twice(n) { n * 2 }"`.
    pub(crate) script_names: Vec<SmolStr>,
    /// What tests register: `probe` for `engine.register_fn("probe", ..)`.
    pub(crate) test_names: Vec<SmolStr>,
}

/// A use of the `rhai` crate's API.
pub(crate) struct ApiWord {
    pub(crate) range: TextRange,
    pub(crate) item: Option<LocalItemId>,
    pub(crate) stake: Stake,
}

/// A call of a function, a method or a macro.
pub(crate) struct Mention {
    /// A [hash](hash_of). A collision only makes the reader look at one more item.
    pub(crate) name: u32,
    pub(crate) qualifier: Qualifier,
    pub(crate) offset: TextSize,
    pub(crate) item: LocalItemId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Qualifier {
    /// `f()`
    None,
    /// `x.f()`
    Receiver,
    /// `Door::f()`, with the hash of `Door`.
    Path(u32),
    /// `f!()`
    Macro,
}

pub(crate) fn hash_of(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

impl Words {
    pub(super) fn note(
        &mut self,
        tokens: &Tokens<'_>,
        index: usize,
        item: Option<(LocalItemId, &Item)>,
    ) {
        let is_test = item.is_some_and(|(_, item)| item.is_test);
        if tokens.kind(index) == TokenKind::String {
            return self.note_string(tokens, index, is_test);
        }
        if is_test {
            return;
        }
        let offset = tokens.start(index);
        let range = TextRange::new(offset, tokens.end(index));
        let qualifier = qualifier_of_call(tokens, index);
        let stake = match qualifier {
            Some(_) => vocabulary::stake_of_call(tokens, index),
            None => vocabulary::stake_of_name(tokens, index),
        };
        if let Some(stake) = stake {
            self.api.push(ApiWord { range, item: item.map(|(id, _)| id), stake });
        }
        if let Some(qualifier) = qualifier
            && let Some((id, item)) = item
            && item.kind != ItemKind::Struct
        {
            let name = hash_of(tokens.name(index));
            self.mentions.push(Mention { name, qualifier, offset, item: id });
        }
    }

    fn note_string(&mut self, tokens: &Tokens<'_>, index: usize, is_test: bool) {
        let text = tokens.string(index);
        if !is_name(text) {
            if !is_test && text.contains([';', '{']) {
                self.script_names.extend(declared_names(text).map(SmolStr::from));
            }
        } else if !is_test {
            // `var("TOOL").unwrap_or("hammer")` says that the real name comes from elsewhere.
            if tokens.before(index, 2) != "unwrap_or" {
                self.strings.push(tokens.range(index..index + 1));
            }
        } else if tokens.before(index, 1) == "("
            && vocabulary::stake_of_call(tokens, index.wrapping_sub(2)).is_some()
        {
            self.test_names.push(text.into());
        }
    }

    pub(crate) fn api_in(&self, range: TextRange) -> &[ApiWord] {
        let position = |offset| self.api.partition_point(|word| word.range.start() < offset);
        &self.api[position(range.start())..position(range.end())]
    }

    pub(crate) fn mentions_in(&self, range: TextRange) -> &[Mention] {
        let position = |offset| self.mentions.partition_point(|mention| mention.offset < offset);
        &self.mentions[position(range.start())..position(range.end())]
    }

    /// The first arguments of the API's calls, for a file that is a test as a whole.
    pub(crate) fn first_strings(&self) -> impl Iterator<Item = TextRange> {
        self.api.iter().filter_map(|word| {
            let next = self.strings.partition_point(|string| string.start() < word.range.end());
            self.strings.get(next).copied()
        })
    }
}

fn qualifier_of_call(tokens: &Tokens<'_>, index: usize) -> Option<Qualifier> {
    if !b"(:!".iter().any(|&next| tokens.is(index + 1, next)) {
        return None;
    }
    match tokens.text(index + 1) {
        "(" => {}
        "::" if tokens.text(index + 2) == "<" => {}
        "!" if tokens.kind(index + 2) == TokenKind::Open => return Some(Qualifier::Macro),
        _ => return None,
    }
    match tokens.before(index, 1) {
        "fn" => None,
        "." => Some(Qualifier::Receiver),
        "::" => Some(Qualifier::Path(hash_of(tokens.before(index, 2)))),
        _ => Some(Qualifier::None),
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn declared_names(code: &str) -> impl Iterator<Item = &str> {
    let is_name_part = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let after_keywords = ["fn ", "let ", "const ", " as "].into_iter().flat_map(move |keyword| {
        code.match_indices(keyword).map(move |(at, _)| code[at + keyword.len()..].trim_start())
    });
    after_keywords.filter_map(move |rest| {
        let (name, after) = rest.split_at(rest.find(|it| !is_name_part(it))?);
        (is_name(name) && after.trim_start().starts_with(['(', '=', ';'])).then_some(name)
    })
}
