//! Chooses where a long list of statements is cut into runs.
//!
//! The choice goes by the text of the line after each possible cut. So an edit moves only the cuts
//! near it, and the other runs keep their texts.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use text_size::{TextRange, TextSize};

/// A list of fewer runs than this is not worth cutting.
const MIN_RUNS_IN_LIST: u32 = 8;

/// A longer list stays whole, so the limit on a block's tokens bounds the memory that it takes.
const MAX_LIST_BYTES: u32 = 8_000_000;

/// Past its least size, a run ends before one line in this many.
const LINES_PER_CUT: u64 = 64;

/// A run ends at the next chance once it is this many times its least size.
const MAX_GROWTH: u32 = 16;

const MAX_HASHED_BYTES: usize = 64;

pub(super) fn is_worth_cutting(list_bytes: TextSize, min_run_bytes: u32) -> bool {
    (min_run_bytes.saturating_mul(MIN_RUNS_IN_LIST)..=MAX_LIST_BYTES).contains(&list_bytes.into())
}

/// The ranges of the runs of `list`, given where it may be cut. A run's size leaves out the
/// `children`, which are blocks of their own.
pub(super) fn choose(
    text: &str,
    list: TextRange,
    children: &[TextRange],
    possible_cuts: impl Iterator<Item = TextSize>,
    min_run_bytes: u32,
) -> Vec<TextRange> {
    let mut runs = Vec::new();
    let mut children = children.iter().peekable();
    let mut start = list.start();
    let mut in_children = TextSize::new(0);
    for cut in possible_cuts {
        while let Some(child) = children.next_if(|child| child.start() < cut) {
            in_children += child.len();
        }
        let bytes = u32::from(cut - start - in_children);
        let is_overdue = bytes >= min_run_bytes.saturating_mul(MAX_GROWTH);
        if is_overdue || (bytes >= min_run_bytes && is_chosen_line(&text[cut.into()..])) {
            runs.push(TextRange::new(start, cut));
            start = cut;
            in_children = TextSize::new(0);
        }
    }
    runs.push(TextRange::new(start, list.end()));
    runs
}

fn is_chosen_line(from_line_break: &str) -> bool {
    let bytes = from_line_break.trim_ascii_start().bytes().take(MAX_HASHED_BYTES);
    let len = bytes.take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
    let line = &from_line_break.trim_ascii_start().as_bytes()[..len];
    FxBuildHasher.hash_one(line).is_multiple_of(LINES_PER_CUT)
}
