//! The range of each node of a tree. Most blocks are short, and theirs take half the room.

use text_size::TextRange;

#[derive(Debug)]
pub(crate) enum Ranges {
    Short(Box<[[u16; 2]]>),
    Long(Box<[TextRange]>),
}

impl Ranges {
    pub(crate) fn new(ranges: &[TextRange], text: &str) -> Ranges {
        if text.len() > usize::from(u16::MAX) {
            return Ranges::Long(ranges.into());
        }
        let short =
            |range: &TextRange| [range.start(), range.end()].map(|offset| u32::from(offset) as u16);
        Ranges::Short(ranges.iter().map(short).collect())
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> TextRange {
        match self {
            Ranges::Short(ranges) => {
                let [start, end] = ranges[index].map(|offset| u32::from(offset).into());
                TextRange::new(start, end)
            }
            Ranges::Long(ranges) => ranges[index],
        }
    }
}
