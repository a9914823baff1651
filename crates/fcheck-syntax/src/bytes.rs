//! Searches over bytes, sixteen at a time. Most runs end within the first step, which spares the
//! mispredicted branch that ends a loop over single bytes.

use wide::u8x16;

/// The index of the first byte at or after `from` that `is_wanted` marks, or else the text's
/// length.
#[inline(always)]
fn find(text: &[u8], mut from: usize, is_wanted: impl Fn(u8x16) -> u8x16) -> usize {
    while let Some(&chunk) = text[from..].first_chunk() {
        match is_wanted(u8x16::from_array(chunk)).to_bitmask() {
            0 => from += 16,
            marks => return from + marks.trailing_zeros() as usize,
        }
    }
    let (rest, mut padded) = (&text[from..], [0; 16]);
    padded[..rest.len()].copy_from_slice(rest);
    from + rest
        .len()
        .min(is_wanted(u8x16::from_array(padded)).to_bitmask().trailing_zeros() as usize)
}

#[inline(always)]
fn is_any<const N: usize>(chunk: u8x16, bytes: &[u8; N]) -> u8x16 {
    bytes.iter().fold(u8x16::splat(0), |any, &byte| any | chunk.simd_eq(u8x16::splat(byte)))
}

#[inline(always)]
fn is_within(chunk: u8x16, first: u8, last: u8) -> u8x16 {
    (chunk - u8x16::splat(first)).simd_le(u8x16::splat(last - first))
}

/// The index of the next of these bytes, or else the text's length.
#[inline(always)]
pub(crate) fn next_of<const N: usize>(text: &[u8], from: usize, bytes: &[u8; N]) -> usize {
    find(text, from, |chunk| is_any(chunk, bytes))
}

/// Where a run of ASCII letters, digits and `_` ends.
#[inline(always)]
pub(crate) fn word_end(text: &[u8], from: usize) -> usize {
    find(text, from, |chunk| {
        let is_letter = is_within(chunk | u8x16::splat(0x20), b'a', b'z');
        !(is_letter | is_within(chunk, b'0', b'9') | is_any(chunk, b"_"))
    })
}

/// Where a run of ASCII white space ends.
#[inline(always)]
pub(crate) fn space_end(text: &[u8], from: usize) -> usize {
    find(text, from, |chunk| !is_any(chunk, b" \n\t\r\x0c"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_search_agrees_with_a_plain_loop_for_any_byte_at_any_place() {
        for (byte, len) in (0..=u8::MAX).flat_map(|byte| (0..40).map(move |len| (byte, len))) {
            let ending = |filler: u8| [vec![filler; len], vec![byte]].concat();
            let is_word = byte.is_ascii_alphanumeric() || byte == b'_';
            assert_eq!(word_end(&ending(b'a'), 0), len + usize::from(is_word));
            assert_eq!(space_end(&ending(b' '), 0), len + usize::from(byte.is_ascii_whitespace()));
            assert_eq!(next_of(&ending(b'a'), 0, b"{}"), len + usize::from(!b"{}".contains(&byte)));
        }
    }
}
