//! Reads a `.forms` file: the templates from which one language's programs are built.
//!
//! ```text
//! [expression 4 int float] arithmetic
//! - <same> + <same>
//! [nested 2 wild] endless loop
//! - loop {
//!       <turn>
//!   }
//! ```
//!
//! A heading gives the [`Section`], a weight, the types that `same` may be (any, if there is
//! none), `wild` or `hosted` if it needs that [`Mode`], and the name under which it is counted.
//! Each `-` starts a template. It may hold the marks of a draft, and the holes of [`super::holes`]. Its
//! braces open and close scopes.
//!
//! A line `types: ...` lists the types of values, each as often as it should be chosen, and a line
//! `spell NAME: TEXT` says how one is written.

use super::Mode;

/// A type, by its name in the file.
pub(super) type Ty = &'static str;

/// Rhai's type for a variable or a part of one that holds now this and now that.
pub(super) const ANY: Ty = "any";
/// The result of a function that gives no value.
pub(super) const VOID: Ty = "void";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    /// An expression that needs nothing in scope, and does not grow without end.
    Leaf,
    Expression,
    /// What only has the type where that type is expected.
    Fitting,
    /// A part of a variable that can be assigned to.
    Place,
    Statement,
    /// A statement that holds others.
    Nested,
    Fault,
    Import,
    Constant,
    Function,
    Recursive,
    /// What a file runs.
    Main,
    /// A declaration that a file gets if it uses the name in the heading.
    Helper,
    /// The same, but all files must share one.
    Shared,
}

const SECTIONS: [(&str, Section); 14] = [
    ("leaf", Section::Leaf),
    ("expression", Section::Expression),
    ("fitting", Section::Fitting),
    ("place", Section::Place),
    ("statement", Section::Statement),
    ("nested", Section::Nested),
    ("fault", Section::Fault),
    ("import", Section::Import),
    ("constant", Section::Constant),
    ("function", Section::Function),
    ("recursive", Section::Recursive),
    ("main", Section::Main),
    ("helper", Section::Helper),
    ("shared", Section::Shared),
];

pub(super) struct Grammar {
    pub(super) types: Vec<Ty>,
    pub(super) statement_end: &'static str,
    spellings: Vec<(Ty, &'static str)>,
    sections: [Vec<Form>; SECTIONS.len()],
}

pub(super) struct Form {
    pub(super) construct: &'static str,
    pub(super) weight: u32,
    pub(super) types: Vec<Ty>,
    /// The first mode that uses it.
    pub(super) mode: Mode,
    pub(super) templates: Vec<Template>,
}

pub(super) struct Template {
    pub(super) pieces: Vec<Piece>,
    /// As an operand it needs parentheses.
    pub(super) is_loose: bool,
}

pub(super) enum Piece {
    Text(String),
    Hole(String),
    Enter,
    Leave,
    LineEnd,
}

impl Grammar {
    /// `mark` adds the marks that every line of its sort has.
    pub(super) fn read(
        source: &'static str,
        statement_end: &'static str,
        mark: fn(&str) -> String,
    ) -> Grammar {
        let mut paragraphs = source.split("\n[");
        let head = paragraphs.next().unwrap_or_default();
        let settings = |key: &'static str| head.lines().filter_map(move |it| it.strip_prefix(key));
        let mut grammar = Grammar {
            types: settings("types:").flat_map(str::split_whitespace).collect(),
            spellings: settings("spell ").filter_map(|rest| rest.split_once(": ")).collect(),
            statement_end,
            sections: Default::default(),
        };
        for paragraph in paragraphs {
            let mut templates = paragraph.split("\n- ");
            let heading = templates.next().and_then(|heading| heading.split_once("] "));
            let (settings, construct) = heading.expect("a heading has a name");
            let mut words = settings.split(' ');
            let section = words.next().and_then(|word| SECTIONS.iter().find(|row| row.0 == word));
            let weight = words.next().and_then(|word| word.parse().ok());
            let form = Form {
                construct: construct.trim_end(),
                weight: weight.expect("a heading has a weight"),
                mode: match words.clone().next_back() {
                    Some("wild") => Mode::Wild,
                    Some("hosted") => Mode::Hosted,
                    _ => Mode::Planted,
                },
                types: words.filter(|&word| !matches!(word, "wild" | "hosted")).collect(),
                templates: templates
                    .map(|text| Template::read(text, statement_end, mark))
                    .collect(),
            };
            grammar.sections[section.expect("a heading has a section").1 as usize].push(form);
        }
        grammar
    }

    pub(super) fn forms(&self, section: Section) -> &[Form] {
        &self.sections[section as usize]
    }

    pub(super) fn gives(&self, form: &Form, ty: Ty) -> bool {
        if form.types.is_empty() { self.types.contains(&ty) } else { form.types.contains(&ty) }
    }

    pub(super) fn spell(&self, ty: Ty) -> &'static str {
        self.spellings.iter().find(|row| row.0 == ty).map_or(ty, |row| row.1)
    }
}

impl Template {
    fn read(text: &str, statement_end: &str, mark: fn(&str) -> String) -> Template {
        let lines: Vec<&str> =
            text.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).collect();
        let mut pieces = Vec::new();
        for (index, line) in lines.iter().map(|line| line.trim()).enumerate() {
            pieces.extend(pieces_of(&mark(line)));
            let end =
                if line.trim_end_matches('↑').ends_with('{') { "\n" } else { statement_end };
            // Statements bring their own ends.
            if index + 1 < lines.len() && !matches!(line, "<statements>" | "<turn>" | "<main>") {
                pieces.push(Piece::Text(end.to_owned()));
            }
            pieces.push(Piece::LineEnd);
        }
        Template { pieces, is_loose: is_loose(lines[0]) }
    }
}

fn pieces_of(mut line: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(next) = line.chars().next() {
        if let Some((hole, rest)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>'))
            && !hole.contains(' ')
        {
            pieces.push(Piece::Hole(hole.to_owned()));
            line = rest;
            continue;
        }
        match pieces.last_mut() {
            Some(Piece::Text(text)) => text.push(next),
            _ => pieces.push(Piece::Text(next.into())),
        }
        match next {
            '{' => pieces.push(Piece::Enter),
            '}' => pieces.push(Piece::Leave),
            _ => {}
        }
        line = &line[next.len_utf8()..];
    }
    pieces
}

/// Does it start with an operator or a block, or have a space outside all brackets?
fn is_loose(line: &str) -> bool {
    let mut depths = line.chars().scan(0, |depth, next| {
        *depth += i32::from("([{".contains(next)) - i32::from(")]}".contains(next));
        Some((*depth, next))
    });
    line.starts_with(['-', '+', '!', '&', '{', '|'])
        || depths.any(|(depth, next)| depth == 0 && next == ' ')
}
