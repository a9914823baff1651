//! Calls `syn` on a piece of text, with enough stack for it.

use std::sync::Arc;

use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use text_size::{TextRange, TextSize};

use super::lower::Lowerer;
use super::lower_items;
use super::outline::{Item, ItemKind};
use super::tokens::{TokenKind, Tokens};
use super::tree::{Body, Header, LazyBody, Snippet};

/// `syn` recurses without a limit, so code whose [`nesting`] is greater is not parsed. This admits
/// 2,000 nested brackets, or a chain of 10,000 method calls.
const MAX_NESTING: usize = 32_768;

/// Enough for a debug build.
const STACK_FOR_EACH_LEVEL: usize = 4096;

/// A shorter closure costs less to parse than to set aside.
const MIN_UNPARSED_BYTES: u32 = 64;

impl LazyBody {
    /// As statements. `None` if they do not parse.
    pub(crate) fn statements(&self) -> Option<&Arc<Body>> {
        self.parsed.get_or_init(|| statements(&self.snippet)).as_ref()
    }

    /// As the arguments of a macro: a tuple of the expressions between the commas.
    pub(crate) fn arguments(&self) -> Option<&Arc<Body>> {
        let parser = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        let parse = || body(&self.snippet, parser, |lowerer, list| lowerer.tuple(list));
        self.parsed.get_or_init(parse).as_ref()
    }
}

pub(crate) fn statements(snippet: &Snippet) -> Option<Arc<Body>> {
    body(snippet, syn::Block::parse_within, |lowerer, statements| lowerer.statements(statements))
}

fn body<T>(
    snippet: &Snippet,
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
    lower: impl FnOnce(&mut Lowerer<'_>, &T) -> super::tree::ExprId,
) -> Option<Arc<Body>> {
    let tokens = Tokens::new(snippet.text());
    let unparsed = closure_bodies(&tokens);
    let text = blanked(snippet.text(), &unparsed);
    let tokens = if unparsed.is_empty() { tokens } else { Tokens::new(&text) };
    parse_nested(&text, nesting(&tokens)?, parser, |parsed| {
        let mut lowerer = Lowerer::new(snippet, &unparsed);
        let root = lower(&mut lowerer, parsed);
        Arc::new(Body { exprs: lowerer.exprs, root })
    })
}

pub(crate) fn header(source: &str, item: &Item) -> Option<Header> {
    let end_of_header = item.body.map_or(item.range.end(), TextRange::start);
    let before_body = source.get(item.range.start().into()..end_of_header.into())?;
    let text = match item.kind {
        ItemKind::Struct | ItemKind::Alias => source[item.range].to_owned(),
        ItemKind::Function | ItemKind::Impl | ItemKind::Module | ItemKind::Enum => {
            format!("{}{{}}", before_body.trim_end_matches(';'))
        }
        // `lazy_static!` adds the `ref`.
        ItemKind::Constant => {
            let declaration = before_body.trim_end().trim_end_matches('=');
            format!("{} = 0;", declaration.replace("static ref ", "static "))
        }
        ItemKind::Trait | ItemKind::MacroRules | ItemKind::MacroCall => return None,
    };
    let parser = |input: ParseStream<'_>| {
        // The first item of a file or a module comes after the `//!` comments.
        input.call(syn::Attribute::parse_inner)?;
        input.parse::<syn::Item>()
    };
    parse(&text, parser, lower_items::header)?
}

/// Is the text a fragment of this kind, such as `expr` for `$value:expr`?
pub(super) fn is_fragment(kind: &str, text: &str) -> bool {
    let parsed = match kind {
        "expr" | "expr_2021" => parse(text, |input| input.parse::<syn::Expr>(), |_| ()),
        "ty" | "path" => parse(text, |input| input.parse::<syn::Type>(), |_| ()),
        "item" => parse(text, |input| input.parse::<syn::Item>(), |_| ()),
        "pat" | "pat_param" => parse(text, syn::Pat::parse_multi, |_| ()),
        _ => Some(()),
    };
    parsed.is_some()
}

fn parse<T, U>(
    text: &str,
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
    lower: impl FnOnce(&T) -> U,
) -> Option<U> {
    parse_nested(text, nesting(&Tokens::new(text))?, parser, lower)
}

fn parse_nested<T, U>(
    text: &str,
    nesting: usize,
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
    lower: impl FnOnce(&T) -> U,
) -> Option<U> {
    let stack = 512 * 1024 + nesting * STACK_FOR_EACH_LEVEL;
    let lowered = stacker::maybe_grow(stack, stack.max(4 * 1024 * 1024), || {
        parser.parse_str(text).ok().map(|parsed| lower(&parsed))
    });
    // `proc_macro2` keeps a copy of each text for its spans, and none of those outlives this call.
    proc_macro2::extra::invalidate_current_thread_spans();
    lowered
}

/// A bound on how deep parsing these tokens recurses, or `None` if that is too deep.
///
/// Brackets nest, but so do `- - -x`, `|| || x` and `A<B, A<B, ..>>`. So each token counts, until a
/// separator shows that all that came before it has been closed.
fn nesting(tokens: &Tokens<'_>) -> Option<usize> {
    #[derive(Clone, Copy, Default)]
    struct Level {
        base: usize,
        depth: usize,
        /// After `<` or `|`, a comma may be inside something that is still open.
        is_in_list: bool,
    }
    let mut outer = Vec::new();
    let mut level = Level::default();
    let mut deepest = 0;
    for index in 0..tokens.len() {
        match tokens.text(index) {
            "(" | "[" | "{" => {
                outer.push(Level { depth: level.depth + 1, ..level });
                level =
                    Level { base: level.depth + 16, depth: level.depth + 16, is_in_list: false };
            }
            ")" | "]" | "}" => level = outer.pop()?,
            ";" | "=>" => level = Level { depth: level.base, is_in_list: false, ..level },
            "," if !level.is_in_list => level.depth = level.base,
            "." | "?" | "::" | "," | "#" => level.depth += 1,
            _ if tokens.before(index, 1) == "." => level.depth += 1,
            text => {
                level.depth += 8;
                level.is_in_list |= matches!(text, "<" | "|");
            }
        }
        deepest = deepest.max(level.depth);
    }
    (deepest <= MAX_NESTING).then_some(deepest)
}

/// The braces of the outermost closures: those after `|x|` or after `|x| -> Type`.
fn closure_bodies(tokens: &Tokens<'_>) -> Vec<TextRange> {
    let mut bodies = Vec::new();
    let mut index = 0;
    while index < tokens.len() {
        let follows_parameters = matches!(tokens.before(index, 1), "|" | "||");
        if follows_parameters && tokens.text(index) == "->" {
            let ends_type =
                |&at: &usize| tokens.text(at) == "{" || tokens.kind(at) == TokenKind::Close;
            index = tokens.top_level(index..tokens.len()).find(ends_type).unwrap_or(tokens.len());
        }
        if follows_parameters && tokens.text(index) == "{" && tokens.is_well_formed {
            let body = tokens.range(index..tokens.next(index));
            if body.len() >= TextSize::new(MIN_UNPARSED_BYTES) {
                bodies.push(body);
                index = tokens.next(index) - 1;
            }
        }
        index += 1;
    }
    bodies
}

/// Puts spaces between each pair of braces, so that all offsets stay as they are.
fn blanked(text: &str, bodies: &[TextRange]) -> String {
    let mut blanked = String::with_capacity(text.len());
    for body in bodies {
        blanked.push_str(&text[blanked.len()..=usize::from(body.start())]);
        blanked.push_str(&" ".repeat(usize::from(body.len()) - 2));
    }
    blanked.push_str(&text[blanked.len()..]);
    blanked
}
