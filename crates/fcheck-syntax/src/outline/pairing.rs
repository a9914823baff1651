//! Pairs a file's braces. Where they do not pair up, indentation says which one is at fault, so
//! that one missing brace spoils one block and not the rest of the file.

use text_size::{TextRange, TextSize};

use super::{Brace, BraceKind, TooDeep};
use crate::MAX_BRACE_DEPTH;

/// How far back the start of a line is looked for, which keeps one long line linear.
const LONGEST_HEADER: usize = 256;

/// A pair of braces, or the whole file. Groups are listed in source order.
pub(super) struct Group {
    pub(super) range: TextRange,
    /// The index after this group's last descendant.
    pub(super) end: usize,
    /// The blocks in this group, itself included.
    pub(super) blocks: u32,
    pub(super) closed: bool,
    pub(super) repaired: bool,
    pub(super) may_be_block: bool,
}

impl Group {
    pub(super) fn can_be_cut(&self, text: &str, is_block: fn(&str, &str) -> bool) -> bool {
        let (start, end) = (usize::from(self.range.start()), usize::from(self.range.end()));
        self.may_be_block && (!self.closed || is_block(&text[..start], &text[start + 1..end - 1]))
    }
}

/// Returns the groups and how deep they nest.
pub(super) fn pair(
    text: &str,
    braces: &[Brace],
    item_starts: &[&str],
) -> Result<(Vec<Group>, usize), TooDeep> {
    let (unclosed, stray) = imbalance(braces);
    let mut pairing = Pairing {
        text,
        groups: Vec::with_capacity(braces.len() / 2 + 1),
        open: Vec::new(),
        is_suspect: if unclosed > 0 { suspects(text, braces) } else { Vec::new() },
        unclosed,
        stray,
    };
    pairing.open(0, true);
    let (mut depth, mut scanned) = (0, 0);
    for brace in braces {
        let offset = brace.offset as usize;
        pairing.close_before_line(scanned..offset, item_starts);
        scanned = offset;
        if brace.kind == BraceKind::Close {
            pairing.closing_brace(offset);
            continue;
        }
        depth = depth.max(pairing.open.len());
        if depth > MAX_BRACE_DEPTH {
            return Err(TooDeep(brace.offset.into()));
        }
        pairing.open(brace.offset, brace.kind == BraceKind::OpenBlock);
    }
    pairing.close_before_line(scanned..text.len(), item_starts);
    while pairing.open.len() > 1 {
        pairing.close_without_brace(text.len());
    }
    pairing.close(text.len(), true);
    Ok((pairing.groups, depth))
}

/// Counts the `{` and the `}` that have no partner.
fn imbalance(braces: &[Brace]) -> (usize, usize) {
    braces.iter().fold((0, 0), |(open, stray), brace| match brace.kind {
        BraceKind::Close if open == 0 => (open, stray + 1),
        BraceKind::Close => (open - 1, stray),
        _ => (open + 1, stray),
    })
}

struct Pairing<'t> {
    text: &'t str,
    groups: Vec<Group>,
    /// Indexes of the open groups, the file first.
    open: Vec<usize>,
    /// See [`suspects`]. Empty if no brace is unclosed.
    is_suspect: Vec<bool>,
    /// The faults that are still to be placed.
    unclosed: usize,
    stray: usize,
}

impl Pairing<'_> {
    fn open(&mut self, offset: u32, may_be_block: bool) {
        self.open.push(self.groups.len());
        self.groups.push(Group {
            range: TextRange::empty(offset.into()),
            end: 0,
            blocks: may_be_block.into(),
            closed: false,
            repaired: false,
            may_be_block,
        });
    }

    fn close(&mut self, end: usize, closed: bool) {
        let Some(index) = self.open.pop() else { return };
        let group_count = self.groups.len();
        let group = &mut self.groups[index];
        group.range = group.range.cover_offset(TextSize::new(end as u32));
        group.end = group_count;
        group.closed = closed;
        group.repaired |= !closed;
        let (blocks, repaired) = (group.blocks, group.repaired);
        if let Some(&parent) = self.open.last() {
            self.groups[parent].blocks += blocks;
            self.groups[parent].repaired |= repaired;
        }
    }

    fn close_without_brace(&mut self, before: usize) {
        self.unclosed = self.unclosed.saturating_sub(1);
        self.close(self.text[..before].trim_ascii_end().len(), false);
    }

    fn closing_brace(&mut self, offset: usize) {
        let mut is_stray = self.open.len() == 1;
        if self.unclosed + self.stray > 0
            && let before = line_before(self.text, offset)
            && before.trim_ascii().is_empty()
        {
            while self.unclosed > 0 && self.open.len() > 2 && self.open_indent() > before.len() {
                self.close_without_brace(offset);
            }
            is_stray |= self.stray > 0 && self.open_indent() < before.len();
        }
        if !is_stray {
            return self.close(offset + 1, true);
        }
        self.stray = self.stray.saturating_sub(1);
        if let Some(&index) = self.open.last() {
            self.groups[index].repaired = true;
        }
    }

    /// Closes the groups that a line in `gap`, a stretch without braces, has left: by starting a
    /// top-level item, or by going back to the indentation of a brace that has no likely partner.
    fn close_before_line(&mut self, gap: std::ops::Range<usize>, item_starts: &[&str]) {
        // A line within a string says nothing.
        if self.unclosed == 0 || self.text[gap.clone()].contains('`') {
            return;
        }
        for start in memchr::memchr_iter(b'\n', &self.text.as_bytes()[gap.clone()])
            .map(|newline| gap.start + newline + 1)
        {
            let line = &self.text[start..];
            let indent = indentation(line);
            let starts_item = item_starts.iter().any(|item| line.starts_with(item));
            let is_code = line[indent..]
                .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
            while self.unclosed > 0
                && let [_, .., group] = self.open[..]
                && (starts_item
                    || (is_code && self.is_suspect[group] && indent <= self.open_indent()))
            {
                self.close_without_brace(start);
            }
        }
    }

    /// The indentation of the line on which the innermost open group starts.
    fn open_indent(&self) -> usize {
        let start = self.open.last().map_or(0, |&index| self.groups[index].range.start().into());
        indentation(line_before(self.text, start))
    }
}

pub(crate) fn line_before(text: &str, offset: usize) -> &str {
    let window = &text[text.ceil_char_boundary(offset.saturating_sub(LONGEST_HEADER))..offset];
    &window[memchr::memrchr(b'\n', window.as_bytes()).map_or(0, |newline| newline + 1)..]
}

fn indentation(line: &str) -> usize {
    line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// For each group, whether its lines are indented although the `}` that counting gives it does not
/// line up with it.
fn suspects(text: &str, braces: &[Brace]) -> Vec<bool> {
    let (mut is_suspect, mut open) = (vec![false], Vec::new());
    for brace in braces {
        let offset = brace.offset as usize;
        let indent = indentation(line_before(text, offset));
        if brace.kind != BraceKind::Close {
            let rest = &text[offset + 1..];
            let space = &rest[..rest.len() - rest.trim_ascii_start().len()];
            open.push((is_suspect.len(), indent));
            is_suspect.push(
                space.rsplit_once('\n').is_some_and(|(_, first_line)| first_line.len() > indent),
            );
        } else if let Some((group, opened_at)) = open.pop() {
            is_suspect[group] &= indent != opened_at;
        }
    }
    is_suspect
}
