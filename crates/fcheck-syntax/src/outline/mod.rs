//! Cuts a file into the blocks that are parsed and checked alone.
//!
//! Cutting is only ever an optimisation: every grammar can also parse a block in place. So a small
//! block keeps its descendants, and braces that might not be a block are left alone.
//!
//! A long list of statements is cut into runs. A run is a child like any other, except that it has
//! no braces, and that what it declares outlives it.

mod cutter;
mod pairing;
mod runs;

use std::ops::Range;
use std::sync::Arc;

use text_size::{TextRange, TextSize};

use crate::{Dialect, Language};
use cutter::Cutter;
pub(crate) use pairing::line_before;

/// What stands for a child block in its parent's text.
pub(crate) const HOLE: &str = "{}";
pub const HOLE_LEN: TextSize = TextSize::new(HOLE.len() as u32);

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
    /// Its children are runs, and hold all of its statements.
    pub is_cut_into_runs: bool,
    /// This block, and those that stay in its text. A run is none.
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
    /// Some statements of a long list.
    Run {
        is_top_level: bool,
    },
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
    /// Each hole stands for a run.
    pub is_cut_into_runs: bool,
}

/// How small a block must be to keep its descendants in its own text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlineLimit {
    pub max_blocks: u32,
    pub max_bytes: u32,
    /// How long a run of statements is at least.
    pub min_run_bytes: u32,
}

impl InlineLimit {
    /// Cuts out every block and statement. Results must not depend on the cut, which tests show
    /// with this.
    pub const NONE: InlineLimit = InlineLimit { max_blocks: 0, max_bytes: 0, min_run_bytes: 0 };
    /// Cuts out only the blocks of the top level.
    pub const ALL: InlineLimit =
        InlineLimit { max_blocks: u32::MAX, max_bytes: u32::MAX, min_run_bytes: u32::MAX };
}

impl Default for InlineLimit {
    fn default() -> InlineLimit {
        InlineLimit { max_blocks: 6, max_bytes: 2048, min_run_bytes: 1024 }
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
        let cutter = Cutter {
            text,
            grammar,
            dialect: dialect.as_deref(),
            limit: inline_limit,
            groups: &groups,
        };
        let blocks = cutter.blocks();
        // Each list on the way down may have a level of runs.
        let has_runs = blocks.iter().any(|block| block.is_cut_into_runs);
        let depth = if has_runs { 2 * depth + 1 } else { depth };
        Ok(Outline { language, dialect, blocks: blocks[..].into(), depth })
    }

    /// The outline of an empty file.
    pub fn empty(language: Language) -> Outline {
        let empty = OutlineBlock::new(TextRange::default(), Delimiters::None);
        let top_level = OutlineBlock { children: 1..1, source_blocks: 1, ..empty };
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

    /// A bound on how deep its blocks nest.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The index of the block that a hole in `block` stands for.
    pub fn child(&self, block: usize, hole: u32) -> usize {
        self.blocks[block].children.start + hole as usize
    }

    /// The index of the block that this one is cut out of, and the index of its hole there.
    pub fn parent(&self, block: usize) -> Option<(usize, u32)> {
        // The outline is breadth first, so the children of later blocks come later.
        let earlier = &self.blocks[..block];
        let parent = earlier.partition_point(|earlier| earlier.children.end <= block);
        Some((parent, (block - earlier.get(parent)?.children.start) as u32))
    }

    /// The indexes of the blocks whose own text has a word, found without reading any block.
    pub fn blocks_with(&self, file: &str, word: &str) -> Vec<usize> {
        let offsets = memchr::memmem::find_iter(file.as_bytes(), word);
        let mut blocks: Vec<usize> =
            offsets.map(|it| self.block_at(TextSize::new(it as u32))).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }

    /// The innermost.
    fn block_at(&self, offset: TextSize) -> usize {
        let mut block = 0;
        loop {
            let children = self.children(block);
            let next = children.partition_point(|child| child.range.end() <= offset);
            if !children.get(next).is_some_and(|child| child.range.contains(offset)) {
                return block;
            }
            block = self.child(block, next as u32);
        }
    }

    fn children(&self, block: usize) -> &[OutlineBlock] {
        &self.blocks[self.blocks[block].children.clone()]
    }

    /// A block's own text, from the `file` that this outline was made of.
    pub fn block_text(&self, block: usize, file: &str) -> BlockText {
        let OutlineBlock { range, delimiters, is_cut_into_runs, .. } = self.blocks[block];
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
            is_cut_into_runs,
        }
    }

    /// Turns a range in a block's own text into one in the file.
    pub fn absolute(&self, block: usize, range: TextRange) -> TextRange {
        let children = self.children(block);
        let offset = |own: TextSize| match children.partition_point(|child| child.hole < own) {
            0 => self.blocks[block].range.start() + own,
            passed => {
                let child = &children[passed - 1];
                let after_hole = own.checked_sub(child.hole + HOLE_LEN);
                child.range.end() + after_hole.unwrap_or_default()
            }
        };
        TextRange::new(offset(range.start()), offset(range.end()))
    }
}

impl OutlineBlock {
    fn new(range: TextRange, delimiters: Delimiters) -> OutlineBlock {
        OutlineBlock {
            range,
            delimiters,
            children: 0..0,
            is_cut_into_runs: false,
            source_blocks: 0,
            repaired: false,
            hole: TextSize::new(0),
        }
    }

    pub fn is_run(&self) -> bool {
        matches!(self.delimiters, Delimiters::Run { .. })
    }
}

impl Delimiters {
    /// Is it the top level of a file, or a run of that?
    pub(crate) fn is_top_level(self) -> bool {
        matches!(self, Delimiters::None | Delimiters::Run { is_top_level: true })
    }
}

impl BlockText {
    /// How many bytes of the file it holds.
    pub fn source_len(&self) -> usize {
        self.text.len() - self.holes.len() * HOLE.len()
    }

    /// The text between the braces.
    pub(crate) fn inner_range(&self) -> Range<usize> {
        match self.delimiters {
            Delimiters::None | Delimiters::Run { .. } => 0..self.text.len(),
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
        let limit = InlineLimit { min_run_bytes: u32::MAX, ..InlineLimit::NONE };
        assert_eq!(own_texts(text, limit)[1..], ["{ `}${b}{` }"]);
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
    fn the_blocks_of_a_run_are_cut_out_of_the_run() {
        let text = "let a = 1;\nif a { b;\nc }\nlet d;";
        let expected = ["{}{}{}", "let a = 1;", "\nif a {}", "\nlet d;", "{{}{}}", " b;", "\nc "];
        assert_eq!(own_texts(text, InlineLimit::NONE), expected);
    }

    #[test]
    fn a_new_line_moves_only_the_cuts_near_it() {
        let text: String = (0..5_000).map(|index| format!("let v{index} = {index};\n")).collect();
        let before = own_texts(&text, InlineLimit::default());
        assert!(before.len() > 20 && before.iter().all(|run| run.len() < 17_000));
        for line in (0..5_000).step_by(97) {
            let edited =
                text.replace(&format!("let v{line} "), &format!("print(1);\nlet v{line} "));
            let after = own_texts(&edited, InlineLimit::default());
            assert!(after.iter().filter(|run| !before.contains(run)).count() <= 5, "{line}");
        }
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
