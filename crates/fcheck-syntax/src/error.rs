use text_size::TextRange;

/// Something that the language's own parser would refuse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Empty where a token is missing.
    pub range: TextRange,
    /// The bracket that was left open, or the first of two definitions.
    pub related: Option<TextRange>,
    pub(crate) wording: &'static Wording,
}

/// The distinctions between syntax errors that a report acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorClass {
    Malformed,
    /// A string that ends with its line, and may have swallowed braces.
    UnterminatedString,
    /// A string or a comment that swallowed the rest of the file.
    EndlessString,
    /// A `{` without its `}`, or the reverse.
    UnbalancedBrace,
    Duplicate,
    Limit,
}

/// How a syntax error is mended, where there is only one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// This text takes the place of the error's range.
    Write(&'static str),
    /// The word at the error's range is deleted, with the space after it.
    DeleteWord,
    /// The token at the error's range belongs on the line of the token before it.
    JoinLines,
    /// The same for an infix operator, provided that the line before ends with its left operand.
    JoinOperands,
    /// The error's range is put in parentheses.
    AddParentheses,
    /// The error's range loses the parentheses that it starts and ends with.
    RemoveParentheses,
}

/// The words of one kind of error. In the title, `{}` stands for the offending text.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Wording {
    pub(crate) class: ErrorClass,
    title: &'static str,
    label: &'static str,
    help: Option<&'static str>,
    repair: Option<Repair>,
}

impl Wording {
    pub(crate) const fn new(title: &'static str, label: &'static str) -> Wording {
        Wording { class: ErrorClass::Malformed, title, label, help: None, repair: None }
    }

    pub(crate) const fn help(self, help: &'static str) -> Wording {
        Wording { help: Some(help), ..self }
    }

    pub(crate) const fn repair(self, repair: Repair) -> Wording {
        Wording { repair: Some(repair), ..self }
    }

    pub(crate) const fn class(self, class: ErrorClass) -> Wording {
        Wording { class, ..self }
    }
}

pub(crate) const TOO_DEEP: Wording = Wording::new(
    "this code nests or chains more than 5,000 levels deep",
    "the limit is passed here",
)
.help("split it into several statements")
.class(ErrorClass::Limit);

pub(crate) const TOO_LONG: Wording = Wording::new(
    "this block has more than 8 million tokens, and is not checked",
    "the limit is passed here",
)
.help("split it into functions or modules")
.class(ErrorClass::Limit);

impl SyntaxError {
    pub fn class(&self) -> ErrorClass {
        self.wording.class
    }

    /// `text` is that of the block in which the error was found.
    pub fn title(&self, text: &str) -> String {
        const LONGEST_QUOTE: usize = 40;
        let found = text[self.range].lines().next().unwrap_or_default();
        let mut quote: String = found.chars().take(LONGEST_QUOTE).collect();
        if quote.len() < found.len() {
            quote.push('…');
        }
        self.wording.title.replacen("`{}`", &format!("`{quote}`"), 1)
    }

    pub fn label(&self) -> &'static str {
        self.wording.label
    }

    pub fn related_label(&self) -> &'static str {
        match self.class() {
            ErrorClass::Duplicate => "first given here",
            _ => "opened here",
        }
    }

    pub fn help(&self) -> Option<&'static str> {
        self.wording.help
    }

    pub fn repair(&self) -> Option<Repair> {
        self.wording.repair
    }
}
