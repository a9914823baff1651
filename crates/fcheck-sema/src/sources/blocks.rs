//! Gives each block of an outline its input.
//!
//! After an edit, a block takes over the input of the old block that it most resembles. That
//! choice only decides how much is computed again: every input ends up holding the new text.

use std::ops::Range;

use fcheck_syntax::BlockText;
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::database::Database;
use crate::input::{Block, File, Layout};

pub(super) fn create(db: &Database, layout: &Layout) -> Vec<Block> {
    bottom_up(layout, |index, children| {
        let text = layout.outline.block_text(index, &layout.text);
        Block::new(db, text, children, layout.outline.blocks()[index].source_blocks)
    })
}

/// Makes a block for each entry of the outline, given the blocks of its children.
fn bottom_up(layout: &Layout, mut make: impl FnMut(usize, Box<[Block]>) -> Block) -> Vec<Block> {
    let outline = layout.outline.blocks();
    let mut reversed: Vec<Block> = Vec::with_capacity(outline.len());
    for (index, entry) in outline.iter().enumerate().rev() {
        let children =
            entry.children.clone().map(|child| reversed[outline.len() - 1 - child]).collect();
        reversed.push(make(index, children));
    }
    reversed.reverse();
    reversed
}

/// The old block that a new one takes over.
#[derive(Clone, Copy)]
enum Origin {
    /// Its text is the same, descendants included.
    Same(usize),
    Edited(usize),
    New,
}

pub(super) fn reconcile(
    db: &mut Database,
    file: File,
    new: &Layout,
    spare: &mut Vec<Block>,
) -> Vec<Block> {
    let old = file.layout(db);
    let origins = origins(old, new);
    let old_blocks = old.blocks.clone();

    let mut is_kept = vec![false; old_blocks.len()];
    let blocks = bottom_up(new, |index, children| {
        let block = match origins[index] {
            Origin::Same(old) => {
                is_kept[old] = true;
                return old_blocks[old];
            }
            Origin::Edited(old) => {
                is_kept[old] = true;
                Some(old_blocks[old])
            }
            Origin::New => spare.pop(),
        };
        let text = new.outline.block_text(index, &new.text);
        let source_blocks = new.outline.blocks()[index].source_blocks;
        match block {
            Some(block) => update(db, block, text, children, source_blocks),
            None => Block::new(db, text, children, source_blocks),
        }
    });
    spare.extend(
        old_blocks.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept).map(|(block, _)| block),
    );
    blocks
}

/// Setters do not compare, and setting an equal value would still invalidate its readers.
fn update(
    db: &mut Database,
    block: Block,
    text: BlockText,
    children: Box<[Block]>,
    source_blocks: u32,
) -> Block {
    if *block.text(db) != text {
        block.set_text(db).to(text);
    }
    if *block.children(db) != *children {
        block.set_children(db).to(children);
    }
    if block.source_blocks(db) != source_blocks {
        block.set_source_blocks(db).to(source_blocks);
    }
    block
}

fn origins(old: &Layout, new: &Layout) -> Vec<Origin> {
    let mut origins = vec![Origin::New; new.outline.blocks().len()];
    origins[0] = Origin::Edited(0);
    // The same text means something else in another grammar.
    if old.outline.language() != new.outline.language()
        || old.outline.dialect() != new.outline.dialect()
    {
        return origins;
    }
    for (index, entry) in new.outline.blocks().iter().enumerate() {
        match origins[index] {
            Origin::Same(origin) => {
                let old_children = old.outline.blocks()[origin].children.clone();
                for (child, old_child) in entry.children.clone().zip(old_children) {
                    origins[child] = Origin::Same(old_child);
                }
            }
            Origin::Edited(origin) if !entry.is_run() => {
                let old_list = Siblings::blocks_in(old, origin);
                match_siblings(old_list, Siblings::blocks_in(new, index), &mut origins);
                if entry.is_cut_into_runs && old.outline.blocks()[origin].is_cut_into_runs {
                    let old_runs = Siblings::children_of(old, origin);
                    match_runs(old_runs, Siblings::children_of(new, index), &mut origins);
                }
            }
            Origin::Edited(_) | Origin::New => {}
        }
    }
    origins
}

/// Blocks that follow each other in an outline.
struct Siblings<'l> {
    layout: &'l Layout,
    indexes: Range<usize>,
}

impl<'l> Siblings<'l> {
    fn children_of(layout: &'l Layout, parent: usize) -> Siblings<'l> {
        Siblings { layout, indexes: layout.outline.blocks()[parent].children.clone() }
    }

    /// Looks through runs, so that a block keeps its identity when a cut moves past it.
    fn blocks_in(layout: &'l Layout, parent: usize) -> Siblings<'l> {
        let blocks = layout.outline.blocks();
        let mut indexes = blocks[parent].children.clone();
        if blocks[parent].is_cut_into_runs {
            indexes = blocks[indexes.start].children.start..blocks[indexes.end - 1].children.end;
        }
        Siblings { layout, indexes }
    }
}

/// A run with the same text is still compared, because its children are matched apart from it.
fn match_runs(olds: Siblings<'_>, news: Siblings<'_>, origins: &mut [Origin]) {
    let runs = news.indexes.clone();
    match_siblings(olds, news, origins);
    for origin in &mut origins[runs] {
        if let Origin::Same(old) = *origin {
            *origin = Origin::Edited(old);
        }
    }
}

/// Matches by text at both ends, then in between, then by what precedes the block on its line,
/// and whatever is left in order.
fn match_siblings(olds: Siblings<'_>, news: Siblings<'_>, origins: &mut [Origin]) {
    let Siblings { layout: old, indexes: mut olds } = olds;
    let Siblings { layout: new, indexes: mut news } = news;
    let is_equal = |from: usize, to: usize| source(old, from) == source(new, to);
    let origin = |from: usize, to: usize| {
        let is_repaired = old.outline.blocks()[from].repaired || new.outline.blocks()[to].repaired;
        if !is_repaired && is_equal(from, to) { Origin::Same(from) } else { Origin::Edited(from) }
    };
    let is_match = |from: usize, to: usize| matches!(origin(from, to), Origin::Same(_));
    while !olds.is_empty() && !news.is_empty() && is_match(olds.start, news.start) {
        origins[news.start] = Origin::Same(olds.start);
        olds.start += 1;
        news.start += 1;
    }
    while !olds.is_empty() && !news.is_empty() && is_match(olds.end - 1, news.end - 1) {
        olds.end -= 1;
        news.end -= 1;
        origins[news.end] = Origin::Same(olds.end);
    }

    let mut olds: Vec<usize> = olds.collect();
    let mut news: Vec<usize> = news.collect();
    for key in [source, header] {
        if olds.len().min(news.len()) == 0 || olds.len().max(news.len()) == 1 {
            break;
        }
        let mut by_key: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for &from in olds.iter().rev() {
            by_key.entry(key(old, from)).or_default().push(from);
        }
        news.retain(|&to| {
            let Some(from) = by_key.get_mut(key(new, to)).and_then(Vec::pop) else { return true };
            origins[to] = origin(from, to);
            false
        });
        olds = by_key.into_values().flatten().collect();
        olds.sort_unstable();
    }
    for (from, to) in olds.into_iter().zip(news) {
        origins[to] = origin(from, to);
    }
}

fn source(layout: &Layout, block: usize) -> &str {
    &layout.text[layout.outline.blocks()[block].range]
}

fn header(layout: &Layout, block: usize) -> &str {
    let before = &layout.text[..layout.outline.blocks()[block].range.start().into()];
    before.rsplit(['\n', '{', '}']).next().unwrap_or(before)
}
