//! The short tags that a page has had. Most of its tags spell an earlier one again, and need not be read again.

use super::{Kind, Name, Tag};
use crate::diagnostic::Span;
use crate::value::Block;

const SLOT_BITS: u32 = 7;

/// The bytes from a `<` to the first `>`, if they fit a block.
#[derive(Clone, Copy)]
pub struct Spelling {
    bytes: u128,
    pub span: Span,
}

impl Spelling {
    #[inline(always)]
    pub fn at(text: &[u8], start: usize) -> Option<Self> {
        let ahead = text.get(start..)?.first_chunk::<{ Block::LENGTH }>()?;
        let length = Block::start_of(ahead).equal(b'>').trailing_zeros() as usize + 1;
        let bytes = u128::from_le_bytes(*ahead) & FIRST_BYTES.get(length)?;
        Some(Self { bytes, span: Span::new(start, start + length) })
    }

    #[inline(always)]
    fn slot(self) -> usize {
        let folded = self.bytes as u64 ^ (self.bytes >> 64) as u64;
        (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize
    }
}

/// For each length, the mask of so many bytes.
const FIRST_BYTES: [u128; Block::LENGTH + 1] = {
    let mut masks = [0; Block::LENGTH + 1];
    let mut length = 1;
    while length <= Block::LENGTH {
        masks[length] = masks[length - 1] << 8 | 0xFF;
        length += 1;
    }
    masks
};

/// Each tag stands at the hash of its spelling, until another takes its place.
pub struct RecentTags([(u128, Tag); 1 << SLOT_BITS]);

impl RecentTags {
    pub fn new() -> Self {
        // No spelling is 0, since each starts with `<`.
        Self([(0, Tag::new(Kind::Skipped, Name::Other, Span::default())); 1 << SLOT_BITS])
    }

    /// The earlier tag that was spelt so, with its own place.
    #[inline(always)]
    pub fn find(&self, spelling: Spelling) -> Option<&Tag> {
        let (bytes, tag) = &self.0[spelling.slot()];
        (*bytes == spelling.bytes).then_some(tag)
    }

    /// A tag that goes on beyond its first `>` is not remembered.
    pub fn note(&mut self, spelling: Spelling, tag: Tag) {
        if tag.span() == spelling.span {
            self.0[spelling.slot()] = (spelling.bytes, tag);
        }
    }
}
