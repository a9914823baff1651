//! The items of a file, at any depth, found from its tokens without parsing it.

use std::ops::Range;

use la_arena::{Arena, Idx};
use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use super::imports::{Import, read_use};
use super::tokens::{TokenKind, Tokens};
use super::words::Words;

pub(crate) type LocalItemId = Idx<Item>;

#[derive(Default)]
pub(crate) struct Outline {
    /// In the order of the text, so a parent comes before its children.
    pub(crate) items: Arena<Item>,
    pub(crate) imports: Vec<Import>,
    pub(crate) words: Words,
    pub(crate) is_well_formed: bool,
}

pub(crate) struct Item {
    pub(crate) kind: ItemKind,
    /// An `impl` has the name of its type.
    pub(crate) name: SmolStr,
    pub(crate) name_range: TextRange,
    /// With its attributes and doc comments.
    pub(crate) range: TextRange,
    /// Its braces, a constant's value or a macro's arguments.
    pub(crate) body: Option<TextRange>,
    pub(crate) parent: Option<LocalItemId>,
    /// Only tests compile it.
    pub(crate) is_test: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Function,
    /// A `const` or a `static`.
    Constant,
    Struct,
    Enum,
    Alias,
    Module,
    Impl,
    Trait,
    MacroRules,
    /// Only outside a function's body.
    MacroCall,
}

impl Outline {
    pub(crate) fn new(text: &str) -> Outline {
        let tokens = Tokens::new(text);
        let outline = Outline { is_well_formed: tokens.is_well_formed, ..Outline::default() };
        let mut scanner = Scanner { tokens: &tokens, outline, open: Vec::new() };
        for index in 0..tokens.len() {
            scanner.step(index);
        }
        scanner.outline
    }
}

struct Scanner<'a> {
    tokens: &'a Tokens<'a>,
    outline: Outline,
    /// The items around the token, each with the index of the token after it.
    open: Vec<(LocalItemId, usize)>,
}

/// An item's parts, as indices of tokens.
struct Shape {
    kind: ItemKind,
    name: usize,
    body: Option<Range<usize>>,
    end: usize,
}

impl Scanner<'_> {
    fn step(&mut self, index: usize) {
        let kind = self.tokens.kind(index);
        if !matches!(kind, TokenKind::Word | TokenKind::String) && !self.tokens.is(index, b'#') {
            return;
        }
        while self.open.pop_if(|(_, end)| *end <= index).is_some() {}
        let starts_statement =
            index == 0 || b";{}".iter().any(|&end| self.tokens.is(index - 1, end));
        if starts_statement && self.parent_kind() != Some(ItemKind::MacroRules) {
            self.item(index);
        }
        let item = self.parent().map(|id| (id, &self.outline.items[id]));
        self.outline.words.note(self.tokens, index, item);
    }

    fn parent(&self) -> Option<LocalItemId> {
        self.open.last().map(|&(item, _)| item)
    }

    fn parent_kind(&self) -> Option<ItemKind> {
        self.parent().map(|parent| self.outline.items[parent].kind)
    }

    fn item(&mut self, start: usize) {
        let tokens = self.tokens;
        let parent = self.parent();
        let mut is_test = parent.is_some_and(|parent| self.outline.items[parent].is_test);
        let mut at = start;
        while tokens.text(at) == "#" {
            let is_inner = tokens.text(at + 1) == "!";
            let open = at + 1 + usize::from(is_inner);
            is_test |= !is_inner && is_test_attribute(tokens, open);
            at = tokens.next(open);
        }
        let keyword = skip_modifiers(tokens, at);
        if tokens.text(keyword) == "use" {
            if !is_test {
                let tree = keyword + 1..end_of_statement(tokens, keyword);
                read_use(tokens, tree, parent, &mut self.outline.imports);
            }
            return;
        }
        let Some(shape) = self.shape(keyword) else { return };
        let after_previous = start.checked_sub(1).map_or(TextSize::new(0), |it| tokens.end(it));
        let item = self.outline.items.alloc(Item {
            kind: shape.kind,
            name: tokens.name(shape.name).into(),
            name_range: tokens.range(shape.name..shape.name + 1),
            range: TextRange::new(after_previous, tokens.end(shape.end - 1)),
            body: shape.body.map(|body| tokens.range(body)),
            parent,
            is_test,
        });
        self.open.push((item, shape.end));
    }

    fn shape(&self, keyword: usize) -> Option<Shape> {
        let tokens = self.tokens;
        let kind = match tokens.text(keyword) {
            "fn" => ItemKind::Function,
            "struct" => ItemKind::Struct,
            "enum" => ItemKind::Enum,
            "type" => ItemKind::Alias,
            "mod" => ItemKind::Module,
            "trait" => ItemKind::Trait,
            "impl" => ItemKind::Impl,
            "const" | "static" => return constant(tokens, keyword),
            "macro_rules" => return Some(macro_shape(tokens, ItemKind::MacroRules, keyword + 2)),
            _ => return self.macro_call(keyword),
        };
        let stop = tokens.top_level(keyword..tokens.len()).find(|&index| {
            matches!(tokens.text(index), "{" | ";") || tokens.kind(index) == TokenKind::Close
        })?;
        let name = match kind {
            ItemKind::Impl => self_type_name(tokens, keyword + 1..stop)?,
            _ => keyword + 1,
        };
        let end = tokens.next(stop);
        let body = (tokens.text(stop) == "{").then_some(stop..end);
        (tokens.kind(name) == TokenKind::Word).then_some(Shape { kind, name, body, end })
    }

    // rhai::def_package! { .. }
    fn macro_call(&self, start: usize) -> Option<Shape> {
        if matches!(self.parent_kind(), Some(ItemKind::Function | ItemKind::Constant)) {
            return None;
        }
        let tokens = self.tokens;
        let mut name = start;
        while tokens.text(name + 1) == "::" {
            name += 2;
        }
        let is_call = tokens.text(name + 1) == "!" && tokens.kind(name + 2) == TokenKind::Open;
        is_call.then(|| macro_shape(tokens, ItemKind::MacroCall, name))
    }
}

fn macro_shape(tokens: &Tokens<'_>, kind: ItemKind, name: usize) -> Shape {
    let open = if kind == ItemKind::MacroCall { name + 2 } else { name + 1 };
    Shape { kind, name, body: Some(tokens.inside(open)), end: tokens.next(open) }
}

// const NAME: Type = value;    static ref NAME: Type = value;
fn constant(tokens: &Tokens<'_>, keyword: usize) -> Option<Shape> {
    let name = keyword + 1 + usize::from(matches!(tokens.text(keyword + 1), "mut" | "ref"));
    if tokens.text(name + 1) != ":" {
        return None;
    }
    let end = end_of_statement(tokens, name);
    let equals = tokens.top_level(name..end).find(|&index| tokens.text(index) == "=");
    let body = equals.map(|equals| equals + 1..end);
    Some(Shape { kind: ItemKind::Constant, name, body, end: end.max(name + 1) })
}

/// The index of the `;` that ends a statement, or of what stands in its place.
fn end_of_statement(tokens: &Tokens<'_>, start: usize) -> usize {
    let ends = |&index: &usize| match tokens.text(index) {
        ";" | ")" | "]" | "}" => true,
        "else" | "as" => false,
        text => {
            tokens.before(index, 1) == "}" && (text == "#" || tokens.kind(index) == TokenKind::Word)
        }
    };
    tokens.top_level(start + 1..tokens.len()).find(ends).unwrap_or(tokens.len())
}

fn skip_modifiers(tokens: &Tokens<'_>, mut at: usize) -> usize {
    loop {
        at = match (tokens.text(at), tokens.text(at + 1)) {
            ("pub", "(") => tokens.next(at + 1),
            ("extern", _) if tokens.kind(at + 1) == TokenKind::String => at + 2,
            ("pub" | "async" | "unsafe" | "extern", _) => at + 1,
            ("const", "fn" | "unsafe" | "async") => at + 1,
            _ => return at,
        };
    }
}

// #[test]    #[tokio::test]    #[cfg(test)]    #[cfg(all(test, unix))]
fn is_test_attribute(tokens: &Tokens<'_>, open: usize) -> bool {
    let words = [1, 2, 3, 4, 5].map(|offset| tokens.text(open + offset));
    matches!(
        words,
        ["test" | "bench", ..]
            | [_, "::", "test", ..]
            | ["cfg", "(", "test", ..]
            | ["cfg", "(", "all", "(", "test"]
    )
}

/// `Door` in `impl<T> Trait<T> for house::Door<T> where T: Clone`.
fn self_type_name(tokens: &Tokens<'_>, header: Range<usize>) -> Option<usize> {
    let mut angles = 0;
    let mut name = None;
    for index in tokens.top_level(header) {
        match tokens.text(index) {
            "<" => angles += 1,
            ">" => angles -= 1,
            "where" if angles == 0 => break,
            _ if angles == 0 && tokens.kind(index) == TokenKind::Word => name = Some(index),
            _ => {}
        }
    }
    name
}
