//! A generated program before it is spelt out: its text, with marks that say what the generator
//! knows. An offset in a draft names a place in the program, however that is spelt.
//!
//! | Mark | Meaning |
//! |---|---|
//! | `¤name` | A variable, which may be renamed |
//! | `▸⟦n…⟧` | A statement, before which another could stand |
//! | `¶` | A statement ends, with a line break or else a `;` |
//! | `¬` | A space after which a line may break in any language |
//! | `‹rule: code›` | A planted fault |
//! | `⟦k…⟧`, `↓name … ↑` | What is watched when the engine runs it: see [`super::probes`] |

use std::ops::Range;

use fcheck_ide::Language;

use super::project::{Project, Settings, language_of};

#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) language: Language,
    pub(super) settings: Settings,
    /// Each path with its marked text. The main file comes first.
    pub(super) files: Vec<(String, String)>,
}

/// One way to write a draft. The default is the plain one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spelling {
    pub(super) omits_faults: bool,
    pub(super) comments: bool,
    pub(super) spacing: bool,
    pub(super) crlf: bool,
    pub(super) renames: bool,
    /// Lines are joined, with `;` where a line break ended a statement.
    pub(super) joins_lines: bool,
    /// About this many places stay plain for each one that is respelt.
    pub(super) sparseness: u32,
    pub(super) seed: u64,
}

/// A draft as text.
pub(super) struct Spelt {
    pub(super) project: Project,
    /// For each file, the offset in its draft that each byte comes from, and one for its end.
    pub(super) origins: Vec<Vec<usize>>,
}

/// The rule that a planted fault breaks, and where it is in its draft.
pub(super) fn faults(marked: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    marked.match_indices('‹').filter_map(|(start, mark)| {
        let (fault, _) = marked[start + mark.len()..].split_once('›')?;
        Some((fault.split_once(':')?.0, start..start + mark.len() + fault.len()))
    })
}

/// Where each statement is in a draft, with its end.
pub(super) fn statements(marked: &str) -> Vec<Range<usize>> {
    let (mut statements, mut open) = (Vec::new(), Vec::new());
    for (at, mark) in marked.match_indices(['⟦', '⟧']) {
        if mark == "⟦" {
            open.push(at);
        } else if let Some(before) = open.pop().and_then(|at| marked[..at].strip_suffix('▸')) {
            statements.push(before.len()..marked.ceil_char_boundary(at + mark.len() + 1));
        }
    }
    statements
}

pub(super) fn identifier(text: &str) -> &str {
    let len = text.find(|next: char| !next.is_ascii_alphanumeric() && next != '_');
    &text[..len.unwrap_or(text.len())]
}

impl Draft {
    pub(super) fn plain(&self) -> Project {
        self.spell(Spelling::default()).project
    }

    pub(super) fn spell(&self, spelling: Spelling) -> Spelt {
        let (mut files, mut origins) = (Vec::new(), Vec::new());
        for (path, marked) in &self.files {
            let mut writer = Writer {
                language: self.language,
                // Definitions are not in any of the languages, and a line break ends a type there.
                spelling: if language_of(path).is_some() { spelling } else { Spelling::default() },
                dice: fastrand::Rng::with_seed(spelling.seed),
                text: String::with_capacity(marked.len()),
                origins: Vec::with_capacity(marked.len()),
                at: 0,
                open: Vec::new(),
                starts_line: false,
            };
            while let Some(next) = marked[writer.at..].chars().next() {
                let rest = &marked[writer.at + next.len_utf8()..];
                writer.at += next.len_utf8() + writer.character(next, rest);
            }
            writer.origins.push(marked.len());
            files.push((path.clone(), writer.text));
            origins.push(writer.origins);
        }
        Spelt { project: Project { files, settings: self.settings }, origins }
    }
}

/// They hold what a scan for braces and quotes could trip over.
const REMARKS: [&str; 9] =
    ["note", "}", "{", "\"", "it's é😀", "`${", "a => b; #{", "switch", "fn struct"];

struct Writer {
    language: Language,
    spelling: Spelling,
    dice: fastrand::Rng,
    text: String,
    origins: Vec<usize>,
    /// In the draft.
    at: usize,
    /// The braces and quotes that are open.
    open: Vec<char>,
    starts_line: bool,
}

impl Writer {
    /// Writes a character or follows a mark. Returns how many bytes of `rest` that used up.
    fn character(&mut self, next: char, rest: &str) -> usize {
        let after = |end: &str| rest.find(end).map_or(0, |found| found + end.len());
        match next {
            '‹' if self.spelling.omits_faults => return after("›"),
            '‹' => return after(": "),
            '⟦' => return 1,
            '›' | '⟧' | '▸' | '↓' | '↑' => {}
            '¤' => return self.variable(identifier(rest)),
            _ if self.open.last().is_some_and(|&open| open != '{') => {
                return self.quoted(next, rest);
            }
            '¶' if self.may_join(rest) && self.respells(self.spelling.joins_lines) => {
                self.push("; ")
            }
            '\n' if self.language == Language::Rhai && self.respells(self.spelling.joins_lines) => {
                self.push(" ");
            }
            '¶' | '\n' => self.end_line(),
            ' ' | '¬' => {
                self.push(" ");
                self.gap(next == '¬' || self.text.ends_with(", "));
            }
            _ => self.code(next, rest),
        }
        0
    }

    /// Catalyst's `;` only stands between two statements.
    fn may_join(&self, rest: &str) -> bool {
        let is_last = rest.trim_start_matches(['¶', '\n']).starts_with('}');
        !self.starts_line && (!is_last || self.language != Language::Catalyst)
    }

    fn variable(&mut self, name: &str) -> usize {
        if self.spelling.renames {
            self.push(&"v_".chars().chain(name.chars().rev()).collect::<String>());
        } else {
            self.push(name);
        }
        name.len()
    }

    fn quoted(&mut self, next: char, rest: &str) -> usize {
        self.push(next.encode_utf8(&mut [0; 4]));
        let is_template = self.open.last() == Some(&'`');
        match next {
            '\\' if !is_template => self.push(&rest[..1]),
            '$' if is_template && rest.starts_with('{') => self.code('{', rest),
            _ => {
                self.open.pop_if(|quote| *quote == next);
                return 0;
            }
        }
        1
    }

    fn code(&mut self, next: char, rest: &str) {
        match next {
            '}' => _ = self.open.pop(),
            ',' => self.gap(false),
            _ => {}
        }
        self.push(next.encode_utf8(&mut [0; 4]));
        match next {
            '{' | '"' | '\'' | '`' => self.open.push(next),
            // `()` is one token.
            '(' if !rest.starts_with(')') => self.gap(true),
            _ => {}
        }
    }

    /// Between two tokens.
    fn gap(&mut self, may_break: bool) {
        if self.respells(self.spelling.comments) {
            let remark = self.remark();
            self.push(&format!(" /* {remark} */ "));
        }
        if self.respells(self.spelling.spacing) {
            match self.dice.u8(..3) {
                0 if may_break || self.language == Language::Rhai => self.end_line(),
                1 => self.push("\t"),
                _ => self.push("  "),
            }
        }
    }

    fn end_line(&mut self) {
        if self.respells(self.spelling.comments) {
            let remark = self.remark();
            self.push(&format!(" // {remark}"));
        }
        if !self.starts_line {
            let count = if self.respells(self.spelling.spacing) { 2 } else { 1 };
            self.push(&if self.spelling.crlf { "\r\n" } else { "\n" }.repeat(count));
        }
        self.starts_line = true;
    }

    fn remark(&mut self) -> &'static str {
        REMARKS[self.dice.usize(..REMARKS.len())]
    }

    fn respells(&mut self, is_wanted: bool) -> bool {
        is_wanted && self.dice.u32(..=self.spelling.sparseness) == 0
    }

    fn push(&mut self, text: &str) {
        if std::mem::take(&mut self.starts_line) {
            let respells = self.respells(self.spelling.spacing);
            let width = if respells { self.dice.usize(..9) } else { 4 * self.open.len() };
            self.text.extend(std::iter::repeat_n(' ', width));
        }
        self.text.push_str(text);
        self.origins.resize(self.text.len(), self.at);
    }
}
