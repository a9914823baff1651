//! The cursor that all grammars share.
//!
//! Productions do not return errors. After [`Parser::fail`] the cursor reads as
//! [`TokenKind::End`], so every open production returns what it has, silently, until one that can
//! resynchronise calls [`Parser::recover`].

mod productions;
mod recovery;

use std::ops::Range;

use la_arena::Arena;
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use crate::error::{TOO_DEEP, TOO_LONG, Wording};
use crate::outline::line_before;
use crate::ranges::Ranges;
use crate::token::{Lexed, Token, TokenKind};
use crate::tree::RareParts;
use crate::{
    BlockText, Delimiters, Dialect, Function, FunctionId, MAX_TREE_DEPTH, NameId, Node, NodeId,
    NodeList, SyntaxError, Tree, TypedFunction, TypedFunctionId, with_stack,
};

pub(crate) use productions::Statements;
pub(crate) use recovery::Recovery;

/// How many tokens one block may have outside its children, which bounds the memory for its tree.
const MAX_TOKENS: usize = 8_000_000;

pub(crate) struct Parser<'t> {
    block: &'t BlockText,
    lexed: Lexed,
    position: usize,
    /// The kind at `position`, or `End` after a failure.
    current: TokenKind,
    failed: bool,
    is_past_limit: bool,
    /// Levels above the node being parsed, and levels below it so far.
    depth: u32,
    height: u32,
    /// For each opening bracket, the index of its closer. Only recovery needs them.
    closers: Vec<Option<u32>>,
    /// Blocks that lacked their `{`; as many stray `}` are no new fault.
    pub(crate) unopened_blocks: u32,
    pub(crate) context: Context,
    pub(crate) needless_semicolons: Vec<TextSize>,

    nodes: Arena<Node>,
    ranges: Vec<TextRange>,
    lists: Vec<NodeId>,
    /// The items of the lists that are still being parsed.
    pending: Vec<NodeId>,
    names: Arena<TextRange>,
    name_ids: FxHashMap<&'t [u8], NameId>,
    functions: Arena<Function>,
    typed_functions: Arena<TypedFunction>,
    errors: Vec<SyntaxError>,
}

/// Where an expression stands, for grammars in which that decides where it ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// No statement can end here, so a line break means nothing.
    pub(crate) in_brackets: bool,
    /// A `{` opens the body that follows the expression.
    pub(crate) before_body: bool,
    /// Only a declaration can follow, so a `-` or a `.` that starts a line starts no statement.
    pub(crate) among_declarations: bool,
}

impl Context {
    pub(crate) const IN_BRACKETS: Context =
        Context { in_brackets: true, before_body: false, among_declarations: false };
}

/// The place of a token, kept to give a node its range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mark(usize);

/// A list whose items are being pushed.
#[derive(Clone, Copy)]
pub(crate) struct OpenList(usize);

impl<'t> Parser<'t> {
    pub(crate) fn new(block: &'t BlockText, mut lexed: Lexed) -> Parser<'t> {
        let excess = lexed.tokens.get(MAX_TOKENS + 1).map(|_| lexed.tokens[MAX_TOKENS]);
        if let Some(first) = excess {
            lexed =
                Lexed { tokens: vec![Token { kind: TokenKind::End, ..first }], ..Lexed::default() };
        }
        let tokens = lexed.tokens.len();
        let mut parser = Parser {
            block,
            current: lexed.tokens[0].kind,
            lexed,
            position: 0,
            failed: false,
            is_past_limit: false,
            depth: 0,
            height: 0,
            closers: Vec::new(),
            unopened_blocks: 0,
            context: Context::default(),
            needless_semicolons: Vec::new(),
            nodes: Arena::with_capacity(tokens),
            ranges: Vec::with_capacity(tokens),
            lists: Vec::with_capacity(tokens / 2),
            pending: Vec::with_capacity(16),
            names: Arena::with_capacity(tokens / 4),
            name_ids: FxHashMap::with_capacity_and_hasher(tokens / 4, Default::default()),
            functions: Arena::new(),
            typed_functions: Arena::new(),
            errors: Vec::new(),
        };
        if excess.is_some() {
            parser.give_up(&TOO_LONG);
        }
        parser
    }

    /// Makes the tree, whose root is a block of `statements`.
    pub(crate) fn finish(mut self, mut statements: NodeList, semicolon: Option<TextSize>) -> Tree {
        let whole = TextRange::up_to(TextSize::of(&*self.block.text));
        if self.is_past_limit {
            // What was built ends in the middle of a construct, so none of it is kept.
            (self.nodes, self.functions) = (Arena::new(), Arena::new());
            self.ranges.clear();
            self.needless_semicolons.clear();
            let partial = self.node_at(whole, Node::Missing);
            let salvaged = NodeList { start: 0, len: 0 };
            let broken = self.node_at(whole, Node::Broken { partial, salvaged });
            statements = self.list_of(&[broken]);
        }
        let root = self.node_at(whole, Node::Block { statements, semicolon });
        let rare_parts = RareParts {
            functions: self.functions,
            typed_functions: self.typed_functions,
            errors: self.errors,
            needless_semicolons: self.needless_semicolons,
        };
        Tree {
            language: self.block.language,
            delimiters: self.block.delimiters,
            is_cut_into_runs: self.block.is_cut_into_runs,
            text: self.block.text.clone(),
            // A tree lives long, so it is copied into room of just its size.
            nodes: self.nodes.clone(),
            ranges: Ranges::new(&self.ranges, &self.block.text),
            lists: self.lists[..].into(),
            names: self.names.clone(),
            rare_parts: (rare_parts != RareParts::default()).then(|| Box::new(rare_parts)),
            root,
        }
    }

    // Reading tokens.

    pub(crate) fn current(&self) -> TokenKind {
        self.current
    }

    pub(crate) fn at(&self, kind: TokenKind) -> bool {
        self.current == kind
    }

    pub(crate) fn peek(&self, ahead: usize) -> TokenKind {
        self.lexed.tokens.get(self.position + ahead).map_or(TokenKind::End, |token| token.kind)
    }

    pub(crate) fn bump(&mut self) {
        if self.current != TokenKind::End {
            self.position += 1;
            self.current = self.token().kind;
        }
    }

    pub(crate) fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn token(&self) -> Token {
        self.lexed.tokens[self.position]
    }

    pub(crate) fn token_range(&self) -> TextRange {
        self.token().range
    }

    pub(crate) fn token_text(&self) -> &'t str {
        self.text_at(self.token_range())
    }

    pub(crate) fn peek_text(&self, ahead: usize) -> &'t str {
        self.lexed.tokens.get(self.position + ahead).map_or("", |token| self.text_at(token.range))
    }

    pub(crate) fn text_at(&self, range: TextRange) -> &'t str {
        &self.block.text[range]
    }

    pub(crate) fn previous(&self) -> Option<Token> {
        Some(self.lexed.tokens[self.position.checked_sub(1)?])
    }

    /// The empty range at which a missing token is reported.
    pub(crate) fn gap(&self) -> TextRange {
        let start = TextSize::new(self.block.inner_range().start as u32);
        TextRange::empty(self.previous().map_or(start, |token| token.range.end()))
    }

    pub(crate) fn at_line_start(&self) -> bool {
        self.text_at(TextRange::new(self.gap().end(), self.token_range().start())).contains('\n')
    }

    /// How far the line of a token is indented. `None` after a brace, as for the `a` of `if b { a`: the
    /// start of that line may lie in another block.
    pub(crate) fn indentation_at(&self, token: Mark) -> Option<usize> {
        let offset = self.lexed.tokens[token.0].range.start().into();
        let line = line_before(&self.block.text, offset);
        let follows_own_brace = line.len() == offset && !self.is_top_level();
        let is_known = !follows_own_brace && !line.contains(['{', '}']);
        is_known.then(|| line.len() - line.trim_ascii_start().len())
    }

    pub(crate) fn at_end_of_file(&self) -> bool {
        self.at(TokenKind::End) && self.is_top_level()
    }

    /// Is the cursor where the block's `}` should have been?
    pub(crate) fn lacks_closing_brace(&self) -> bool {
        self.at(TokenKind::End) && self.block.delimiters == Delimiters::Unclosed
    }

    pub(crate) fn dialect(&self) -> Option<&'t Dialect> {
        self.block.dialect.as_deref()
    }

    pub(crate) fn is_top_level(&self) -> bool {
        self.block.delimiters.is_top_level()
    }

    /// Runs a production in another context.
    pub(crate) fn within<T>(
        &mut self,
        context: Context,
        production: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = production(self);
        self.context = outer;
        result
    }

    /// Is there white space between the current token and the next?
    pub(crate) fn is_before_space(&self) -> bool {
        self.lexed
            .tokens
            .get(self.position + 1)
            .is_some_and(|next| next.range.start() > self.token_range().end())
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.position)
    }

    /// The range of the tokens read since `start`.
    #[inline]
    pub(crate) fn range_from(&self, start: Mark) -> TextRange {
        if start.0 == self.position {
            return self.gap();
        }
        let tokens = &self.lexed.tokens;
        TextRange::new(tokens[start.0].range.start(), tokens[self.position - 1].range.end())
    }

    // Building nodes.

    #[inline]
    pub(crate) fn node(&mut self, start: Mark, node: Node) -> NodeId {
        self.node_at(self.range_from(start), node)
    }

    #[inline]
    pub(crate) fn node_at(&mut self, range: TextRange, node: Node) -> NodeId {
        self.ranges.push(range);
        self.nodes.alloc(node)
    }

    /// Turns the current token into a node.
    #[inline]
    pub(crate) fn leaf(&mut self, node: Node) -> NodeId {
        let range = self.token_range();
        self.bump();
        self.node_at(range, node)
    }

    /// Turns the current token into a node that holds its text as a name.
    pub(crate) fn name(&mut self, node: fn(NameId) -> Node) -> NodeId {
        let name = self.intern(self.token_range());
        self.leaf(node(name))
    }

    pub(crate) fn intern(&mut self, range: TextRange) -> NameId {
        let name = &self.block.text.as_bytes()[Range::<usize>::from(range)];
        *self.name_ids.entry(name).or_insert_with(|| self.names.alloc(range))
    }

    pub(crate) fn hole(&mut self) -> NodeId {
        let offset = self.token_range().start();
        self.leaf(Node::Hole(self.block.holes.partition_point(|&hole| hole < offset) as u32))
    }

    pub(crate) fn missing(&mut self) -> NodeId {
        self.node_at(self.gap(), Node::Missing)
    }

    pub(crate) fn function(&mut self, function: Function) -> FunctionId {
        self.functions.alloc(function)
    }

    pub(crate) fn typed_function(
        &mut self,
        start: Mark,
        node: fn(TypedFunctionId) -> Node,
        function: TypedFunction,
    ) -> NodeId {
        let function = self.typed_functions.alloc(function);
        self.node(start, node(function))
    }

    pub(crate) fn get(&self, id: NodeId) -> Node {
        self.nodes[id]
    }

    pub(crate) fn replace(&mut self, id: NodeId, node: Node) {
        self.nodes[id] = node;
    }

    pub(crate) fn range_of(&self, id: NodeId) -> TextRange {
        self.ranges[id.into_raw().into_u32() as usize]
    }

    pub(crate) fn items(&self, list: NodeList) -> &[NodeId] {
        &self.lists[list.start as usize..][..list.len()]
    }

    pub(crate) fn open_list(&self) -> OpenList {
        OpenList(self.pending.len())
    }

    pub(crate) fn push(&mut self, item: NodeId) {
        self.pending.push(item);
    }

    pub(crate) fn close_list(&mut self, list: OpenList) -> NodeList {
        let start = self.lists.len();
        self.lists.extend_from_slice(&self.pending[list.0..]);
        self.pending.truncate(list.0);
        NodeList { start: start as u32, len: (self.lists.len() - start) as u32 }
    }

    pub(crate) fn list_of(&mut self, items: &[NodeId]) -> NodeList {
        let list = self.open_list();
        self.pending.extend_from_slice(items);
        self.close_list(list)
    }

    // Keeping the tree's depth in bounds.

    /// Runs a production that may recurse.
    pub(crate) fn nested(&mut self, production: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let sibling_height = std::mem::take(&mut self.height);
        self.depth += 1;
        self.check_depth();
        // A stack check costs about as much as parsing a name, so it is made every few levels.
        let node =
            if self.depth % 16 == 1 { with_stack(|| production(self)) } else { production(self) };
        self.depth -= 1;
        self.height = sibling_height.max(self.height + 1);
        node
    }

    /// Notes that a loop has put a new node on top of all that it parsed before.
    pub(crate) fn chain_link(&mut self) {
        self.height += 1;
        self.check_depth();
    }

    fn check_depth(&mut self) {
        if self.depth + self.height > MAX_TREE_DEPTH && !self.is_past_limit {
            self.give_up(&TOO_DEEP);
        }
    }

    #[cold]
    fn give_up(&mut self, limit: &'static Wording) {
        self.errors.clear();
        self.failed = false;
        self.error(self.token_range(), limit);
        (self.failed, self.is_past_limit, self.current) = (true, true, TokenKind::End);
    }

    // Errors.

    pub(crate) fn has_failed(&self) -> bool {
        self.failed
    }

    /// Reports a fault that parsing can simply go on from.
    pub(crate) fn error(&mut self, range: TextRange, wording: &'static Wording) {
        self.error_with(range, wording, None);
    }

    pub(crate) fn error_with(
        &mut self,
        range: TextRange,
        wording: &'static Wording,
        related: Option<TextRange>,
    ) {
        if !self.failed {
            self.errors.push(SyntaxError { range, related, wording });
        }
    }

    /// Reports a fault and abandons the statement. If the lexer has a complaint about the current
    /// token, that is the better one to report.
    pub(crate) fn fail(&mut self, range: TextRange, wording: &'static Wording) {
        self.fail_with(range, wording, None);
    }

    pub(crate) fn fail_with(
        &mut self,
        range: TextRange,
        wording: &'static Wording,
        related: Option<TextRange>,
    ) {
        match self.lexed.flaws.binary_search_by_key(&self.position, |&(token, _)| token) {
            Ok(flaw) => self.error(self.token_range(), self.lexed.flaws[flaw].1),
            Err(_) => self.error_with(range, wording, related),
        }
        self.failed = true;
        self.current = TokenKind::End;
    }

    pub(crate) fn expect(&mut self, kind: TokenKind, wording: &'static Wording) {
        if !self.eat(kind) {
            self.fail(self.gap(), wording);
        }
    }

    /// Expects the bracket that closes the one at `open`.
    pub(crate) fn expect_closer(&mut self, open: Mark, kind: TokenKind, wording: &'static Wording) {
        if !self.eat(kind) {
            self.fail_with(self.gap(), wording, Some(self.lexed.tokens[open.0].range));
        }
    }
}
