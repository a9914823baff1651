//! Cuts a file into the blocks that are parsed and checked alone.
//!
//! Cutting is only ever an optimisation: every grammar can also parse a block in place. So a small
//! block keeps its descendants, and braces that might not be a block are left alone.

mod pairing;

use std::ops::Range;
use std::sync::Arc;

use text_size::{TextRange, TextSize};

use crate::{Dialect, Language};
use pairing::Group;
pub(crate) use pairing::line_before;

/// What stands for a child block in its parent's text.
pub(crate) const HOLE: &str = "{}";

/// A brace in code, as a grammar's scan reports it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brace {
    pub(crate) offset: u32,
    pub(crate) kind: BraceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BraceKind {
    /// Opens what may be a block of statements.
    OpenBlock,
    /// Opens anything else, such as a map literal.
    OpenOther,
    Close,
}

/// The blocks of a file, breadth first: the top level is the first, and siblings are adjacent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    language: Language,
    dialect: Option<Arc<Dialect>>,
    blocks: Box<[OutlineBlock]>,
    depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineBlock {
    /// In the file, braces included.
    pub range: TextRange,
    pub delimiters: Delimiters,
    /// Indexes into [`Outline::blocks`].
    pub children: Range<usize>,
    /// This block, and those that stay in its text.
    pub source_blocks: u32,
    /// The braces in here do not pair up, so how it is cut depends on the rest of the file.
    pub repaired: bool,
    /// Where the hole for this block stands in its parent's text.
    pub hole: TextSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiters {
    /// The top level of a file.
    None,
    Braces,
    /// The `}` is missing.
    Unclosed,
}

/// All that parsing one block depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockText {
    pub language: Language,
    pub dialect: Option<Arc<Dialect>>,
    /// The block's source, with `{}` in place of each child.
    pub text: Arc<str>,
    /// Where those placeholders stand.
    pub holes: Box<[TextSize]>,
    pub delimiters: Delimiters,
}

/// How small a block must be to keep its descendants in its own text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlineLimit {
    pub max_blocks: u32,
    pub max_bytes: u32,
}

impl InlineLimit {
    /// Cuts out every block. Results must not depend on the cut, which tests show with this.
    pub const NONE: InlineLimit = InlineLimit { max_blocks: 0, max_bytes: 0 };
}

impl Default for InlineLimit {
    fn default() -> InlineLimit {
        InlineLimit { max_blocks: 6, max_bytes: 2048 }
    }
}

/// Braces nest deeper than [`crate::MAX_BRACE_DEPTH`] at this offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooDeep(pub TextSize);

impl Outline {
    /// `text` must be shorter than 4 GiB.
    pub fn new(
        language: Language,
        text: &str,
        inline_limit: InlineLimit,
    ) -> Result<Outline, TooDeep> {
        Outline::in_dialect(language, None, text, inline_limit)
    }

    /// Only Rhai's grammar reads the dialect.
    pub fn in_dialect(
        language: Language,
        dialect: Option<Arc<Dialect>>,
        text: &str,
        inline_limit: InlineLimit,
    ) -> Result<Outline, TooDeep> {
        let grammar = language.grammar();
        let (groups, depth) = pairing::pair(text, &(grammar.braces)(text), grammar.item_starts)?;
        let mut blocks = vec![OutlineBlock::new(&groups[0], Delimiters::None, 0.into())];
        let mut group_of = vec![0];
        let mut next = 0;
        while let Some(&index) = group_of.get(next) {
            let group = &groups[index];
            let is_small = group.blocks <= inline_limit.max_blocks
                && u32::from(group.range.len()) <= inline_limit.max_bytes;
            let first_child = blocks.len();
            let mut cut_bytes = TextSize::new(0);
            let mut inner =
                if is_small && index != 0 && !group.repaired { group.end } else { index + 1 };
            while inner < group.end {
                let child = &groups[inner];
                let before = &text[..child.range.start().into()];
                let is_custom =
                    dialect.as_ref().is_some_and(|dialect| dialect.may_own_braces(before));
                if is_custom || !child.can_be_cut(text, grammar.is_block) {
                    blocks[next].source_blocks -= u32::from(child.may_be_block);
                    inner += 1;
                    continue;
                }
                let holes = TextSize::new(((blocks.len() - first_child) * HOLE.len()) as u32);
                let hole = child.range.start() - group.range.start() - cut_bytes + holes;
                let delimiters =
                    if child.closed { Delimiters::Braces } else { Delimiters::Unclosed };
                blocks.push(OutlineBlock::new(child, delimiters, hole));
                blocks[next].source_blocks -= child.blocks;
                group_of.push(inner);
                cut_bytes += child.range.len();
                inner = child.end;
            }
            blocks[next].children = first_child..blocks.len();
            next += 1;
        }
        Ok(Outline { language, dialect, blocks: blocks[..].into(), depth })
    }

    /// The outline of an empty file.
    pub fn empty(language: Language) -> Outline {
        let top_level = OutlineBlock {
            range: TextRange::default(),
            delimiters: Delimiters::None,
            children: 1..1,
            source_blocks: 1,
            repaired: false,
            hole: 0.into(),
        };
        Outline { language, dialect: None, blocks: [top_level].into(), depth: 0 }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn dialect(&self) -> Option<&Arc<Dialect>> {
        self.dialect.as_ref()
    }

    pub fn blocks(&self) -> &[OutlineBlock] {
        &self.blocks
    }

    /// How deep the braces nest.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The index of the block that a hole in `block` stands for.
    pub fn child(&self, block: usize, hole: u32) -> usize {
        self.blocks[block].children.start + hole as usize
    }

    fn children(&self, block: usize) -> &[OutlineBlock] {
        &self.blocks[self.blocks[block].children.clone()]
    }

    /// A block's own text, from the `file` that this outline was made of.
    pub fn block_text(&self, block: usize, file: &str) -> BlockText {
        let OutlineBlock { range, delimiters, .. } = self.blocks[block];
        let children = self.children(block);
        let text = match children.last() {
            None => file[range].into(),
            Some(last) => {
                let len = last.hole + (range.end() - last.range.end());
                let mut text = String::with_capacity(usize::from(len) + HOLE.len());
                let mut copied = range.start();
                for child in children {
                    text.push_str(&file[TextRange::new(copied, child.range.start())]);
                    text.push_str(HOLE);
                    copied = child.range.end();
                }
                text.push_str(&file[TextRange::new(copied, range.end())]);
                text.into()
            }
        };
        let holes = children.iter().map(|child| child.hole).collect();
        BlockText {
            language: self.language,
            dialect: self.dialect.clone(),
            text,
            holes,
            delimiters,
        }
    }

    /// Turns a range in a block's own text into one in the file.
    pub fn absolute(&self, block: usize, range: TextRange) -> TextRange {
        let children = self.children(block);
        let offset = |own: TextSize| match children.partition_point(|child| child.hole < own) {
            0 => self.blocks[block].range.start() + own,
            passed => {
                let child = &children[passed - 1];
                let after_hole = own.checked_sub(child.hole + TextSize::of(HOLE));
                child.range.end() + after_hole.unwrap_or_default()
            }
        };
        TextRange::new(offset(range.start()), offset(range.end()))
    }
}

impl OutlineBlock {
    fn new(group: &Group, delimiters: Delimiters, hole: TextSize) -> OutlineBlock {
        OutlineBlock {
            range: group.range,
            delimiters,
            children: 0..0,
            source_blocks: group.blocks,
            repaired: group.repaired,
            hole,
        }
    }
}

impl BlockText {
    /// The text between the braces.
    pub(crate) fn inner_range(&self) -> Range<usize> {
        match self.delimiters {
            Delimiters::None => 0..self.text.len(),
            Delimiters::Braces => 1..self.text.len() - 1,
            Delimiters::Unclosed => 1..self.text.len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn own_texts(text: &str, inline_limit: InlineLimit) -> Vec<String> {
        let outline = Outline::new(Language::Rhai, text, inline_limit).unwrap();
        (0..outline.blocks().len())
            .map(|block| outline.block_text(block, text).text.to_string())
            .collect()
    }

    #[test]
    fn braces_in_strings_and_comments_cut_nothing() {
        let text = "let a = \"{\"; /* { /* } */ { */ let b = '{'; // {\nlet c = #\"}\"#; if a { `}${b}{` }";
        assert_eq!(own_texts(text, InlineLimit::NONE)[1..], ["{ `}${b}{` }"]);
    }

    #[test]
    fn maps_and_switches_stay_but_their_blocks_are_cut() {
        let text = "switch #{ a: { 1 } } { 1 => { 2 } }";
        assert_eq!(
            own_texts(text, InlineLimit::NONE),
            ["switch #{ a: {} } { 1 => {} }", "{ 1 }", "{ 2 }"]
        );
    }

    #[test]
    fn a_small_block_keeps_its_descendants() {
        let text = "fn f() { if a { 1 } else { 2 } }";
        assert_eq!(
            own_texts(text, InlineLimit::default()),
            ["fn f() {}", "{ if a { 1 } else { 2 } }"]
        );
    }

    #[test]
    fn an_open_brace_ends_where_the_indentation_says() {
        let text = "fn f() {\n    if a {\n        1\n}\nfn g() {\n    2\nfn h() { 3 }\n";
        let expected = [
            "fn f() {}\nfn g() {}\nfn h() {}\n",
            "{\n    if a {}\n}",
            "{\n    2",
            "{ 3 }",
            "{\n        1",
        ];
        assert_eq!(own_texts(text, InlineLimit::default()), expected);
    }

    #[test]
    fn positions_skip_over_children() {
        let text = "a; { one } b; { two } c;";
        let outline = Outline::new(Language::Rhai, text, InlineLimit::NONE).unwrap();
        let source = |start: u32, end: u32| {
            &text[outline.absolute(0, TextRange::new(start.into(), end.into()))]
        };
        assert_eq!(
            [source(0, 1), source(3, 5), source(6, 11), source(12, 13)],
            ["a", "{ one }", "b; { two }", "c"]
        );
    }
}
