//! Finding the end of a statement that failed to parse.

use std::ops::Range;

use text_size::TextRange;

use super::{Mark, Parser};
use crate::messages::NO_BREAK_SPACE;
use crate::token::TokenKind;
use crate::{MAX_PROBLEMS, Node, NodeId};

/// What a grammar tells [`Parser::recover`].
pub(crate) struct Recovery {
    /// Does the broken construct end before the current token? Not asked inside its brackets.
    pub(crate) ends_here: fn(&Parser<'_>) -> bool,
    /// Parses a block that is found among the skipped tokens.
    pub(crate) block: fn(&mut Parser<'_>) -> NodeId,
}

/// The lines at the top level that are indented before a stray `}`. They were meant for a body that
/// an extra `}` ended early, so they are no fault of their own.
pub(crate) struct Overrun(Range<usize>);

impl Parser<'_> {
    /// Reports each no-break space and takes it out, since its author meant an ordinary one. Only
    /// before any token is read.
    pub(super) fn skip_no_break_spaces(&mut self) {
        if !self.lexed.flaws.iter().any(|flaw| *flaw.1 == NO_BREAK_SPACE) {
            return;
        }
        let mut flaws = std::mem::take(&mut self.lexed.flaws).into_iter().peekable();
        for (index, token) in std::mem::take(&mut self.lexed.tokens).into_iter().enumerate() {
            match flaws.next_if(|flaw| flaw.0 == index).map(|flaw| flaw.1) {
                Some(wording) if *wording == NO_BREAK_SPACE => self.error(token.range, wording),
                flaw => {
                    self.lexed.flaws.extend(flaw.map(|wording| (self.lexed.tokens.len(), wording)));
                    self.lexed.tokens.push(token);
                }
            }
        }
        self.current = self.token().kind;
    }

    /// The overrun before the next stray `}`. It is empty if there is none.
    pub(crate) fn next_overrun(&self) -> Overrun {
        let mut depth = 0;
        let stray = self.lexed.tokens[self.position..].iter().position(|token| {
            depth += i32::from(token.kind == TokenKind::LeftBrace);
            depth -= i32::from(token.kind == TokenKind::RightBrace);
            depth < 0
        });
        let lines = stray.map(|ahead| self.position + ahead).and_then(|stray| {
            let level = self.indentation(stray)?;
            let opens_body = |&token: &usize| self.indentation(token).is_some_and(|at| at <= level);
            Some((self.position..stray).rfind(opens_body)? + 1..stray)
        });
        Overrun(lines.unwrap_or_default())
    }

    /// If the cursor is within `overrun`, makes one broken statement of its rest.
    pub(crate) fn skip_overrun(
        &mut self,
        overrun: &Overrun,
        block: fn(&mut Parser<'_>) -> NodeId,
    ) -> Option<NodeId> {
        overrun.0.contains(&self.position).then(|| {
            let (start, partial) = (self.mark(), self.missing());
            let recovery = Recovery { ends_here: |p| p.at(TokenKind::RightBrace), block };
            self.recover(start, partial, &recovery)
        })
    }

    /// `None` if the token is not the first of its line.
    fn indentation(&self, token: usize) -> Option<usize> {
        let tokens = &self.lexed.tokens;
        let Some(previous) = token.checked_sub(1) else { return Some(0) };
        let gap = TextRange::new(tokens[previous].range.end(), tokens[token].range.start());
        self.text_at(gap).rsplit_once('\n').map(|(_, indent)| indent.len())
    }

    /// After a failure, skips the rest of the construct that began at `start`, and wraps `partial`
    /// in a [`Node::Broken`]. Blocks on the way are still parsed, so their errors are still found.
    pub(crate) fn recover(&mut self, start: Mark, partial: NodeId, recovery: &Recovery) -> NodeId {
        // Nothing will be reported one by one, so parsing ends as it does at the other limit.
        self.is_past_limit |= self.errors.len() > MAX_PROBLEMS;
        if self.is_past_limit {
            (self.failed, self.current) = (true, TokenKind::End);
            return partial;
        }
        self.failed = false;
        self.current = self.token().kind;
        self.find_closers();
        let salvaged = self.open_list();

        // The last token that belongs to the construct for certain: always the first, so that
        // parsing moves on, and then the closer of each bracket that it opens.
        let mut last = start.0;
        let mut index = start.0;
        while index < self.position {
            let closer = self.closers[index].map_or(index, |closer| closer as usize);
            last = last.max(closer);
            let is_parsed_block =
                self.lexed.tokens[index].kind == TokenKind::LeftBrace && closer < self.position;
            self.mention(index);
            index = if is_parsed_block { closer + 1 } else { index + 1 };
        }

        let is_inside =
            |p: &Self, last| p.position <= last && !(p.position == start.0 && p.at_terminator());
        while !self.at(TokenKind::End) && (is_inside(self, last) || !(recovery.ends_here)(self)) {
            if self.at(TokenKind::Hole) || self.at_statement_braces() {
                let block = self.nested(recovery.block);
                self.push(block);
                continue;
            }
            last = last.max(self.closers[self.position].map_or(0, |closer| closer as usize));
            self.mention(self.position);
            self.bump();
        }
        let salvaged = self.close_list(salvaged);
        self.node(start, Node::Broken { partial, salvaged })
    }

    /// Does the bracket at `open` have a closer anywhere in the block?
    pub(crate) fn is_closed(&mut self, open: Mark) -> bool {
        self.find_closers();
        self.closers[open.0].is_some()
    }

    /// Is the cursor at braces that the outline may cut out? They must get the same errors where
    /// they stay in place.
    pub(crate) fn at_possible_hole(&mut self) -> bool {
        self.find_closers();
        self.at(TokenKind::LeftBrace)
            && self.closers[self.position].is_some_and(|closer| self.could_be_hole(closer as usize))
    }

    fn could_be_hole(&self, closer: usize) -> bool {
        let open = self.token_range();
        let before = self.text_at(TextRange::up_to(open.start()));
        let inner = TextRange::new(open.end(), self.lexed.tokens[closer].range.start());
        (self.block.language.grammar().is_block)(before, self.text_at(inner))
    }

    fn at_terminator(&self) -> bool {
        matches!(self.current, TokenKind::Semicolon | TokenKind::RightBrace)
    }

    fn mention(&mut self, index: usize) {
        let token = self.lexed.tokens[index];
        if token.kind == TokenKind::Identifier {
            let name = self.intern(token.range);
            let mention = self.node_at(token.range, Node::Mention(name));
            self.push(mention);
        }
    }

    /// Is the cursor at a pair of braces that holds statements, and no members, entries or cases?
    fn at_statement_braces(&self) -> bool {
        let (TokenKind::LeftBrace, Some(closer)) = (self.current, self.closers[self.position])
        else {
            return false;
        };
        let starts_like_members = matches!(
            (self.peek(1), self.peek(2)),
            (TokenKind::Identifier, TokenKind::Colon | TokenKind::Comma)
                | (TokenKind::Dot | TokenKind::Fn | TokenKind::Pub | TokenKind::Priv, _)
        );
        if starts_like_members && !self.could_be_hole(closer as usize) {
            return false;
        }
        let mut index = self.position + 1;
        while index < closer as usize && self.lexed.tokens[index].kind != TokenKind::FatArrow {
            index = self.closers[index].map_or(index, |inner| inner as usize) + 1;
        }
        index >= closer as usize
    }

    /// Pairs all brackets, once. A `)` or `]` never closes anything outside the enclosing braces,
    /// nor before a `;` that ends a line.
    fn find_closers(&mut self) {
        if !self.closers.is_empty() {
            return;
        }
        self.closers = vec![None; self.lexed.tokens.len()];
        let mut open: Vec<(usize, TokenKind)> = Vec::new();
        let tokens = &self.lexed.tokens;
        for (index, token) in tokens.iter().enumerate() {
            use TokenKind::*;
            let ends_line =
                || self.text_at(token.range.cover(tokens[index + 1].range)).contains('\n');
            if token.kind == RightBrace || (token.kind == Semicolon && ends_line()) {
                while open.pop_if(|(_, closer)| *closer != RightBrace).is_some() {}
            }
            match token.kind {
                LeftParen => open.push((index, RightParen)),
                LeftBracket | QuestionBracket => open.push((index, RightBracket)),
                LeftBrace | MapBrace => open.push((index, RightBrace)),
                RightParen | RightBracket | RightBrace => {
                    if let Some((opener, _)) =
                        open.pop_if(|(_, closer)| *closer != RightBrace || token.kind == RightBrace)
                    {
                        self.closers[opener] = Some(index as u32);
                    }
                }
                _ => {}
            }
        }
    }
}
