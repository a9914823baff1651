//! The productions that all grammars have.

use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::{Context, Mark, Parser, Recovery};
use crate::error::Wording;
use crate::token::TokenKind::*;
use crate::{Delimiters, NameId, Node, NodeId, NodeList, Tree, messages as m};

/// Pushes the statements up to a `}`, and returns where the last one's `;` stands, if that matters.
pub(crate) type Statements = fn(&mut Parser<'_>) -> Option<TextSize>;

impl Parser<'_> {
    /// Parses the whole block.
    pub(crate) fn root(
        mut self,
        statements: Statements,
        block: fn(&mut Parser<'_>) -> NodeId,
    ) -> Tree {
        let after_stray_brace = Recovery {
            ends_here: |p| {
                let after_brace =
                    p.previous().is_some_and(|token| matches!(token.kind, RightBrace | Hole));
                p.at(Semicolon)
                    || p.at(RightBrace)
                    || (after_brace && !matches!(p.current(), Else | Catch))
            },
            block,
        };
        self.skip_no_break_spaces();
        let list = self.open_list();
        let mut semicolon = statements(&mut self);
        while self.at(RightBrace) {
            match self.unopened_blocks.checked_sub(1) {
                Some(unopened) => self.unopened_blocks = unopened,
                None => self.error(self.token_range(), &m::STRAY_BRACE),
            }
            // What follows may have been meant for the block that this brace did not close.
            let start = self.mark();
            let partial = self.leaf(Node::Missing);
            let stray = self.recover(start, partial, &after_stray_brace);
            self.push(stray);
            semicolon = statements(&mut self);
        }
        if self.block.delimiters == Delimiters::Unclosed {
            self.error_with(self.gap(), &m::UNCLOSED_BRACE, Some(TextRange::up_to(1.into())));
            // The block may have been meant to go on, so its value is not known.
            let (partial, salvaged) = (self.missing(), self.list_of(&[]));
            let rest = self.node_at(self.gap(), Node::Broken { partial, salvaged });
            self.push(rest);
        }
        let statements = self.close_list(list);
        self.finish(statements, semicolon)
    }

    // { a; b }
    pub(crate) fn block(&mut self, statements: Statements) -> NodeId {
        let start = self.mark();
        if self.at(Hole) {
            return self.hole();
        }
        if !self.eat(LeftBrace) {
            self.unopened_blocks += u32::from(!self.has_failed());
            self.fail(self.gap(), &m::MISSING_BLOCK);
            return self.missing();
        }
        let list = self.open_list();
        let semicolon = self.within(Context::default(), statements);
        let statements = self.close_list(list);
        self.expect_closer(start, RightBrace, &m::UNCLOSED_BRACE);
        self.node(start, Node::Block { statements, semicolon })
    }

    pub(crate) fn identifier(&mut self, node: fn(NameId) -> Node) -> NodeId {
        if self.at(Identifier) {
            return self.name(node);
        }
        if self.token_text().starts_with(|first: char| first.is_ascii_alphabetic())
            && !self.at_line_start()
        {
            self.fail(self.token_range(), &m::KEYWORD_AS_NAME);
        }
        self.fail(self.gap(), &m::MISSING_NAME);
        self.missing()
    }

    /// The range of the token after the current one, if they share a line.
    pub(crate) fn next_on_line(&self) -> Option<TextRange> {
        let next = self.lexed.tokens.get(self.position + 1).filter(|next| next.kind != End)?.range;
        (!self.text_at(self.token_range().cover(next)).contains('\n')).then_some(next)
    }

    /// Where these tokens were read in a row since `start`, other than within braces.
    pub(crate) fn find_since(&self, start: Mark, wanted: &[&str]) -> Option<TextRange> {
        let mut depth = 0;
        self.lexed.tokens[start.0..self.position].windows(wanted.len()).find_map(|run| {
            depth += i32::from(run[0].kind == LeftBrace) - i32::from(run[0].kind == RightBrace);
            let spelled = run.iter().map(|token| self.text_at(token.range));
            (depth == 0 && spelled.eq(wanted.iter().copied()))
                .then(|| run[0].range.cover(run[run.len() - 1].range))
        })
    }

    /// The cursor is at an operator: is it the first half of a `++` or a `--` that follows a name
    /// and precedes no operand on its line?
    pub(crate) fn at_increment(&self) -> Option<TextRange> {
        let name = self.previous().filter(|token| token.kind == Identifier)?;
        let [first, second, next, ..] = self.lexed.tokens[self.position..] else { return None };
        let both = first.range.cover(second.range);
        let is_last = || {
            matches!(next.kind, Semicolon | Comma | RightParen | RightBracket | RightBrace | End)
                || self.text_at(second.range.cover(next.range)).contains('\n')
        };
        (name.range.end() == both.start() && matches!(self.text_at(both), "++" | "--") && is_last())
            .then_some(both)
    }

    /// Reports each item of a list whose name an earlier one has.
    pub(crate) fn reject_duplicates(&mut self, list: NodeList, wording: &'static Wording) {
        let named = |p: &Self, index: usize| {
            let mut node = p.items(list)[index];
            loop {
                node = match p.get(node) {
                    Node::Entry { key: inner, .. }
                    | Node::Annotated { target: inner, .. }
                    | Node::Attributed { target: inner, .. } => inner,
                    Node::Label(name) | Node::Binding(name) => return Some((name, node)),
                    _ => return None,
                }
            }
        };
        let name = |index| named(self, index).map(|(name, _)| name);
        if list.len() < 2 || (list.len() == 2 && name(0) != name(1)) {
            return;
        }
        let mut seen = FxHashMap::default();
        for index in 0..list.len() {
            let Some((name, node)) = named(self, index) else { continue };
            let first = *seen.entry(name).or_insert(node);
            if first != node {
                self.error_with(self.range_of(node), wording, Some(self.range_of(first)));
            }
        }
    }
}
