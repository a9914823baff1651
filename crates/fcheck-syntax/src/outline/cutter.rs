//! Decides which braces become blocks of their own, and which lists become runs.

use text_size::{TextRange, TextSize};

use super::pairing::Group;
use super::{Delimiters, HOLE_LEN, InlineLimit, OutlineBlock, runs};
use crate::Dialect;
use crate::language::Grammar;

pub(super) struct Cutter<'t> {
    pub(super) text: &'t str,
    pub(super) grammar: &'static Grammar,
    pub(super) dialect: Option<&'t Dialect>,
    pub(super) limit: InlineLimit,
    pub(super) groups: &'t [Group],
}

/// Where the children of a block come from.
enum Source {
    /// The groups within this one.
    Group(usize),
    /// A run has some of the groups that were cut out of its list.
    Run(Vec<usize>),
}

impl Cutter<'_> {
    /// Breadth first.
    pub(super) fn blocks(&self) -> Vec<OutlineBlock> {
        let mut blocks = vec![self.block_of_group(0, Delimiters::None)];
        let mut sources = vec![Source::Group(0)];
        let mut cut_groups = Vec::new();
        let mut next = 0;
        while next < blocks.len() {
            let first_child = blocks.len();
            cut_groups.clear();
            match &mut sources[next] {
                Source::Run(groups) => cut_groups.append(groups),
                &mut Source::Group(group) => {
                    blocks[next].source_blocks = self.cut_out_of(group, &mut cut_groups);
                }
            }
            let runs = self.runs(&blocks[next], &cut_groups);
            if runs.len() > 1 {
                let delimiters = Delimiters::Run { is_top_level: next == 0 };
                let mut left = &cut_groups[..];
                for range in runs {
                    let count =
                        left.partition_point(|&it| self.groups[it].range.start() < range.end());
                    let (own, later) = left.split_at(count);
                    blocks.push(OutlineBlock::new(range, delimiters));
                    sources.push(Source::Run(own.to_vec()));
                    left = later;
                }
                blocks[next].is_cut_into_runs = true;
            } else {
                for &group in &cut_groups {
                    let is_closed = self.groups[group].closed;
                    let delimiters =
                        if is_closed { Delimiters::Braces } else { Delimiters::Unclosed };
                    blocks.push(self.block_of_group(group, delimiters));
                    sources.push(Source::Group(group));
                }
            }
            blocks[next].children = first_child..blocks.len();
            let start = blocks[next].range.start();
            place_holes(start, &mut blocks[first_child..]);
            next += 1;
        }
        blocks
    }

    fn block_of_group(&self, index: usize, delimiters: Delimiters) -> OutlineBlock {
        let group = &self.groups[index];
        OutlineBlock { repaired: group.repaired, ..OutlineBlock::new(group.range, delimiters) }
    }

    /// Lists the groups to cut out of one. Returns how many source blocks stay, itself included.
    fn cut_out_of(&self, index: usize, cut: &mut Vec<usize>) -> u32 {
        let group = &self.groups[index];
        let is_small = group.blocks <= self.limit.max_blocks
            && u32::from(group.range.len()) <= self.limit.max_bytes;
        if is_small && index != 0 && !group.repaired {
            return group.blocks;
        }
        let mut inner = index + 1;
        while inner < group.end {
            let child = &self.groups[inner];
            let before = &self.text[..child.range.start().into()];
            let is_custom = self.dialect.is_some_and(|dialect| dialect.may_own_braces(before));
            if is_custom || !child.can_be_cut(self.text, self.grammar.is_block) {
                inner += 1;
            } else {
                cut.push(inner);
                inner = child.end;
            }
        }
        1
    }

    /// At most one run if the block's statements stay together.
    fn runs(&self, block: &OutlineBlock, cut_groups: &[usize]) -> Vec<TextRange> {
        let brace = TextSize::of('{');
        let list = match block.delimiters {
            Delimiters::None => block.range,
            Delimiters::Braces => {
                TextRange::new(block.range.start() + brace, block.range.end() - brace)
            }
            Delimiters::Unclosed | Delimiters::Run { .. } => return Vec::new(),
        };
        let children = cut_groups.iter().map(|&index| &self.groups[index]);
        let own_bytes =
            list.len() - children.clone().map(|child| child.range.len()).sum::<TextSize>();
        // The host's syntax may hold a `;`.
        let has_syntax = self.dialect.is_some_and(Dialect::has_syntax);
        if has_syntax || !runs::is_worth_cutting(own_bytes, self.limit.min_run_bytes) {
            return Vec::new();
        }
        let ranges: Vec<TextRange> = children.clone().map(|child| child.range).collect();
        // What is typed on the lines after a block without its `}` belongs to that block.
        let unclosed: Vec<TextSize> =
            children.filter(|it| !it.closed).map(|it| it.range.end()).collect();
        let ends = (self.grammar.statement_ends)(self.text, list.into(), &ranges).into_iter();
        let cuts = ends.map(|end| TextSize::new(end as u32)).filter(|&cut| {
            let code_end = TextSize::of(self.text[..cut.into()].trim_ascii_end());
            unclosed.binary_search(&code_end).is_err()
        });
        runs::choose(self.text, list, &ranges, cuts, self.limit.min_run_bytes)
    }
}

/// Notes where each child's hole stands in the text of a parent that starts at `start`.
fn place_holes(start: TextSize, children: &mut [OutlineBlock]) {
    let mut own = TextSize::new(0);
    let mut copied = start;
    for child in children {
        child.hole = own + (child.range.start() - copied);
        own = child.hole + HOLE_LEN;
        copied = child.range.end();
    }
}
