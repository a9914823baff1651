//! What people do to files while they work, and the states that a project goes through.

use std::collections::BTreeMap;
use std::ops::Range;

use super::choices::{Builder, Choices};
use super::draft::{Draft, statements};
use super::project::{Project, Settings};
use crate::conform::mutate;

/// The typed languages' tokens, and literals at the edge of what a lexer takes.
const MORE_TOKENS: &str = "fun main unless var pub struct enum error contract impl defer comptime \
    orelse and or not void i32 u8 bool .* .? @ \\ .{ 1_0 1_ 0b2 0o17 1e3 1e 1. .5 1.e1 0x \
    9223372036854775808 -9223372036854775808 '' 'ab' '\\n' '\\x4' \"\\u00e9\" \"\\q\" \"\"\"\" #\" \"# \
    ##\"a\"## `` é 😀 \u{a0} \u{feff} \r \t \0 <- -> <> ++ $ ~ ^ % << >>= **= global:: Fn eval is";

const DELIMITERS: [&str; 19] = [
    "{",
    "}",
    "\"",
    "(",
    ")",
    "[",
    "]",
    "`",
    "'",
    "${",
    "#{",
    "/*",
    "*/",
    "//",
    "\n",
    "{\n",
    "// fcheck: ignore[type-mismatch, syntax]",
    "// fcheck: ignore-file[unused-variable]\n",
    "// fcheck: ignore[",
];

/// Names under which a file is imported, and some under which it is not.
const STEMS: [&str; 6] = ["lib", "util", "parts/tools", "shapes", "main", "other"];

pub(super) fn any_token(choices: &mut Choices) -> &'static str {
    let vocabulary = choices.one_of(&[mutate::VOCABULARY, mutate::VOCABULARY, MORE_TOKENS]);
    let tokens: Vec<&str> = vocabulary.split(' ').filter(|token| !token.is_empty()).collect();
    choices.one_of(&tokens)
}

/// A line of a text with its end. It is remembered by what it says, so it survives shrinking.
fn any_line(choices: &mut Choices, text: &str) -> Range<usize> {
    let lines = text.split_inclusive('\n').scan(0, |start, line| {
        *start += line.len();
        Some(*start - line.len()..*start)
    });
    choices.named(lines, |line| text[line.clone()].trim()).unwrap_or(0..0)
}

pub(super) fn any_offset(choices: &mut Choices, text: &str) -> usize {
    let line = any_line(choices, text);
    text.floor_char_boundary(line.end - choices.below(line.len() + 1))
}

/// Each token counts once before each other, so rare constructs are hit as often as common ones.
fn token_in(choices: &mut Choices, text: &str) -> Range<usize> {
    let tokens = mutate::tokens(text);
    let pair = |at: usize| [at, at + 1].map(|at| tokens.get(at).map(|it| &text[it.clone()]));
    let distinct: BTreeMap<_, usize> = (0..tokens.len()).map(|at| (pair(at), at)).collect();
    choices.named(distinct, |(pair, _)| *pair).map_or(0..0, |(_, at)| tokens[at].clone())
}

/// Deletes or replaces a token, or puts another before it.
pub(super) fn mutate_token(choices: &mut Choices, text: &mut String) {
    choices.count("edit: token");
    let token = token_in(choices, text);
    let other = match choices.chance(50) {
        true => text[token_in(choices, text)].to_owned(),
        false => any_token(choices).to_owned(),
    };
    match choices.below(4) {
        0 => text.replace_range(token, ""),
        1 => text.replace_range(token, &other),
        2 => text.insert_str(token.start, &other),
        _ => text.insert_str(token.start, &format!("{other} ")),
    }
}

pub(super) fn edit_text(choices: &mut Choices, text: &mut String) {
    match choices.below(9) {
        0 => {
            choices.count("edit: line deleted");
            text.replace_range(any_line(choices, text), "");
        }
        1 | 2 => {
            choices.count("edit: lines copied or moved");
            let start = any_line(choices, text).start;
            let length = choices.one_of(&[1, 1, 2, 3, 8]);
            let lines: String = text[start..].split_inclusive('\n').take(length).collect();
            if choices.chance(50) {
                text.replace_range(start..start + lines.len(), "");
            }
            text.insert_str(any_line(choices, text).start, &lines);
        }
        3 => {
            choices.count("edit: characters deleted");
            let start = any_offset(choices, text);
            let end = text.ceil_char_boundary(start + choices.one_of(&[1, 1, 1, 2, 5, 40, 9999]));
            text.replace_range(start..end, "");
        }
        4 => {
            choices.count("edit: brace or quote typed");
            text.insert_str(any_offset(choices, text), choices.one_of(&DELIMITERS));
        }
        5 => {
            choices.count("edit: brace or quote deleted");
            let from = any_offset(choices, text);
            if let Some(found) = text[from..].find(['{', '}', '"', '`', '(', ')']) {
                text.remove(from + found);
            }
        }
        6 => {
            // This mostly keeps the program well-formed, and changes what it means.
            choices.count("edit: word replaced");
            let word = token_in(choices, text);
            if text[word.clone()].starts_with(|first: char| first.is_alphanumeric() || first == '"')
            {
                let other = choices.one_of(&["true", "1", "2.5", "\"s\"", "total", "i64", "f0"]);
                text.replace_range(word, other);
            }
        }
        _ => mutate_token(choices, text),
    }
}

/// A statement of a draft: its file, and where it is.
pub(super) fn any_statement(choices: &mut Choices, draft: &Draft) -> Option<(usize, Range<usize>)> {
    let scripts = draft.files.iter().enumerate().filter(|(_, file)| file.1.contains('▸'));
    let (file, (_, marked)) = choices.named(scripts, |(_, file)| file.0.as_str())?;
    Some((file, statement_in(choices, marked)?))
}

fn statement_in(choices: &mut Choices, marked: &str) -> Option<Range<usize>> {
    choices.named(statements(marked), |range| marked[range.clone()].lines().next())
}

/// Deletes, moves or copies a whole statement. That changes what a program means, and keeps it
/// well-formed.
pub(super) fn edit_statement(choices: &mut Choices, draft: &mut Draft) {
    choices.count("edit: statement");
    let Some((file, range)) = any_statement(choices, draft) else { return };
    let statement = draft.files[file].1[range.clone()].to_owned();
    let (is_taken, is_put) = choices.one_of(&[(true, false), (true, true), (false, true)]);
    if is_taken {
        draft.files[file].1.replace_range(range, "");
    }
    // It stays in its file, beside the functions that it calls.
    let marked = &mut draft.files[file].1;
    if is_put && let Some(next) = statement_in(choices, marked) {
        marked.insert_str(next.start, &statement);
    }
}

fn edit_files(choices: &mut Choices, project: &mut Project, first: &Project) {
    let (path, text) = &first.files[choices.below(first.files.len())];
    let extension = match choices.chance(10) {
        true => choices.one_of(&["rhai", "fc", "ct", "d.rhai"]),
        false => path.split_once('.').map_or("", |(_, extension)| extension),
    };
    let new_path = format!("{}.{extension}", choices.one_of(&STEMS));
    let (construct, removed, added) = match (choices.below(4), project.text(path)) {
        (0, Some(_)) => ("edit: file deleted", path, None),
        (1, Some(text)) => ("edit: file renamed", path, Some((new_path, text.to_owned()))),
        (_, Some(_)) => ("edit: file added", path, Some((new_path, text.clone()))),
        (_, None) => ("edit: file added", path, Some((path.clone(), text.clone()))),
    };
    choices.count(construct);
    let keeps_original = construct == "edit: file added";
    project.files.retain(|file| keeps_original || file.0 != *removed);
    if let Some(added) = added {
        project.files.retain(|file| file.0 != added.0);
        project.files.push(added);
    }
}

/// The states of a project, one after another.
#[derive(Clone, Debug)]
pub(super) struct History(pub(super) Vec<Project>);

impl History {
    /// Rearranges a program's statements in a few steps, and then edits its text and its files.
    pub(super) fn of_work(choices: &mut Choices, mut draft: Draft) -> History {
        let mut states = vec![draft.plain()];
        choices.list("step", 0..=2, |choices| {
            edit_statement(choices, &mut draft);
            states.push(draft.plain());
        });
        choices.list("step", 1..=4, |choices| {
            let mut next = states[states.len() - 1].clone();
            match choices.below(20) {
                0..14 if !next.files.is_empty() => {
                    choices.list("edit", 1..=2, |choices| {
                        let file = choices.named(&mut next.files, |file| file.0.clone());
                        file.into_iter().for_each(|file| edit_text(choices, &mut file.1));
                    });
                }
                14 | 15 => {
                    choices.count("edit: undo");
                    next = states[choices.below(states.len())].clone();
                }
                16 => {
                    choices.count("edit: settings");
                    let Settings { is_strict, has_dialect } = &mut next.settings;
                    *(if choices.chance(30) { has_dialect } else { is_strict }) ^= true;
                }
                _ => edit_files(choices, &mut next, &states[0]),
            }
            states.push(next);
        });
        History(states)
    }

    /// Edits one file at a time, mostly by whole statements, and takes some edits back.
    pub(super) fn of_small_steps(choices: &mut Choices, mut draft: Draft) -> History {
        let mut states = vec![draft.plain()];
        choices.list("step", 1..=8, |choices| {
            let before = states[states.len() - 1].clone();
            let mut next = before.clone();
            if choices.chance(25) {
                let file = choices.named(&mut next.files, |file| file.0.clone());
                edit_text(choices, &mut file.expect("a program has a file").1);
                states.extend([next, before]);
                return;
            }
            let mut edited = draft.clone();
            edit_statement(choices, &mut edited);
            states.push(edited.plain());
            if choices.chance(50) {
                states.push(before);
            } else {
                draft = edited;
            }
        });
        History(states)
    }

    pub(super) fn last(&self) -> &Project {
        &self.0[self.0.len() - 1]
    }

    /// One way to leave something out: a state, a file, or some text wherever it stands.
    pub(super) fn reduction(&self, index: usize) -> Option<History> {
        let mut states = self.0.clone();
        let droppable_states = if states.len() > 1 { states.len() } else { 0 };
        let Some(index) = index.checked_sub(droppable_states) else {
            states.remove(index);
            return Some(History(states));
        };
        let files = || self.0.iter().flat_map(|state| &state.files);
        let Some(index) = index.checked_sub(files().count()) else {
            let (path, _) = files().nth(index)?;
            states.iter_mut().for_each(|state| state.files.retain(|file| file.0 != *path));
            return Some(History(states));
        };
        let (old, new) = files().flat_map(|file| cuts(&file.1)).nth(index)?;
        let new = new.concat();
        for (_, text) in states.iter_mut().flat_map(|state| &mut state.files) {
            *text = text.replacen(old, &new, 1);
        }
        Some(History(states))
    }
}

impl Project {
    /// One way to leave out a file or some text.
    pub(super) fn reduction(&self, index: usize) -> Option<Project> {
        History(vec![self.clone()]).reduction(index)?.0.pop()
    }
}

/// Stretches of a text, each with the two ends that are left of it after a cut.
fn cuts(text: &str) -> impl Iterator<Item = (&str, [&str; 2])> {
    let starts: Vec<usize> = std::iter::once(0)
        .chain(text.match_indices('\n').map(|(at, _)| at + 1))
        .chain((!text.ends_with('\n') && !text.is_empty()).then_some(text.len()))
        .collect();
    let runs_of_lines: Vec<&str> = [16, 4, 3, 2, 1]
        .into_iter()
        .flat_map(|count| starts.windows(count + 1).map(move |run| &text[run[0]..run[count]]))
        .collect();
    let within_lines = text.lines().flat_map(|line| {
        [24, 8, 4, 2, 1].into_iter().flat_map(move |length| {
            line.char_indices().map(move |(start, _)| {
                (line, [&line[..start], &line[line.ceil_char_boundary(start + length)..]])
            })
        })
    });
    runs_of_lines.into_iter().map(|run| (run, ["", ""])).chain(within_lines)
}
