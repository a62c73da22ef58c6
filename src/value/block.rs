//! Searches that test sixteen bytes with one vector instruction.
//!
//! Tags and values are short, so these are inlined where memchr would spend longer on its call than on the search.

use std::ops::Range;

use wide::u8x16;

/// Stands for the bytes beyond a text's end, so no test may look for it.
const FILLER: u8 = b'x';

/// Each test gives a bit for each byte, the lowest for the first.
#[derive(Clone, Copy)]
pub struct Block(u8x16);

impl Block {
    pub const LENGTH: usize = 16;

    /// The first bytes of a text.
    #[inline(always)]
    pub fn start_of(bytes: &[u8]) -> Self {
        bytes.first_chunk().map_or_else(|| Self::filled(bytes), |whole| Self(u8x16::from_array(*whole)))
    }

    #[inline(never)]
    fn filled(short: &[u8]) -> Self {
        let mut bytes = [FILLER; Self::LENGTH];
        bytes[..short.len()].copy_from_slice(short);
        Self(u8x16::from_array(bytes))
    }

    /// All bytes of a short text, some of them twice. Two overlapping reads cost less than one copy of any length.
    #[inline(always)]
    fn overlapping(short: &[u8]) -> Self {
        let number = if let (Some(first), Some(last)) = (short.first_chunk(), short.last_chunk()) {
            u128::from(u64::from_le_bytes(*first)) << 64 | u128::from(u64::from_le_bytes(*last))
        } else if let (Some(first), Some(last)) = (short.first_chunk(), short.last_chunk()) {
            let both = u128::from(u32::from_le_bytes(*first)) << 32 | u128::from(u32::from_le_bytes(*last));
            both << 64 | both
        } else {
            return Self::filled(short);
        };
        Self(u8x16::from_array(number.to_le_bytes()))
    }

    #[inline(always)]
    pub fn equal(self, byte: u8) -> u32 {
        self.0.simd_eq(u8x16::splat(byte)).to_bitmask()
    }

    #[inline(always)]
    pub fn any_of<const N: usize>(self, bytes: &[u8; N]) -> u32 {
        let mut found = u8x16::splat(0);
        for &byte in bytes {
            found |= self.0.simd_eq(u8x16::splat(byte));
        }
        found.to_bitmask()
    }

    #[inline(always)]
    pub fn at_most(self, byte: u8) -> u32 {
        self.0.simd_le(u8x16::splat(byte)).to_bitmask()
    }

    #[inline(always)]
    pub fn beyond_ascii(self) -> u32 {
        self.0.to_bitmask()
    }
}

/// The place of the first byte in a range that a test picks, else the range's end.
#[inline(always)]
pub fn first_in(bytes: &[u8], range: Range<usize>, test: impl Fn(Block) -> u32) -> usize {
    let mut at = range.start;
    while at < range.end {
        let found = test(Block::start_of(&bytes[at..]));
        if found != 0 {
            return range.end.min(at + found.trailing_zeros() as usize);
        }
        at += Block::LENGTH;
    }
    range.end
}

/// Whether a test picks any byte of a text.
#[inline(always)]
pub fn holds_any(text: &str, test: impl Fn(Block) -> u32) -> bool {
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk::<{ Block::LENGTH }>() else { return test(Block::overlapping(bytes)) != 0 };
    let (whole, _) = bytes[..bytes.len() - 1].as_chunks::<{ Block::LENGTH }>();
    test(Block::start_of(last)) != 0 || whole.iter().any(|block| test(Block::start_of(block)) != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_at_every_place_of_every_length() {
        for length in 0..50 {
            let plain = "a".repeat(length);
            assert!(!holds_any(&plain, |block| block.any_of(b"<>") | block.at_most(b' ') | block.beyond_ascii()));
            for place in 0..length {
                let text = format!("{}<{}", &plain[..place], &plain[place + 1..]);
                assert!(holds_any(&text, |block| block.any_of(b">,<")));
                for end in 0..=length {
                    assert_eq!(first_in(text.as_bytes(), 0..end, |block| block.equal(b'<')), place.min(end));
                }
            }
        }
    }
}
