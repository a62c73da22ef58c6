//! How likely it is that a value stands in a place only by chance.

use super::letters::Edge;

/// Each end of a value that is not at a tag adds this.
const INSIDE_TEXT: u8 = 1;
/// An attribute that is no link mostly repeats a shown text.
const ODD_ATTRIBUTE: u8 = 1;
/// The title, a hidden element or a script.
const UNSHOWN: u8 = 2;
const PART_OF_ATTRIBUTE: u8 = 3;
/// Each end that is inside a word adds this too.
const INSIDE_WORD: u8 = 4;
/// More than any doubt.
const CERTAINTY: u8 = 16;

/// The least is that of a whole text or a whole link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Doubt(u8);

impl Doubt {
    pub const NONE: Self = Self(0);
    /// A text that reaches a tag at one end, or any whole attribute.
    pub const AT_ONE_END: Self = Self(INSIDE_TEXT);
    /// Any whole words that are shown.
    pub const SHOWN_WORDS: Self = Self(2 * INSIDE_TEXT);
    /// Also a part of a link, and what is not shown if it reaches a tag.
    pub const PLAUSIBLE: Self = Self(PART_OF_ATTRIBUTE);
    /// Any whole words, shown or not.
    pub const WORDS: Self = Self(UNSHOWN + 2 * INSIDE_TEXT);

    pub fn of_text(edges: [Edge; 2], is_shown: bool) -> Self {
        let of_edge = |edge: Edge| match edge {
            Edge::Tag => 0,
            Edge::Letter => INSIDE_TEXT + INSIDE_WORD,
            _ => INSIDE_TEXT,
        };
        Self(of_edge(edges[0]) + of_edge(edges[1]) + if is_shown { 0 } else { UNSHOWN })
    }

    pub fn of_attribute(is_link: bool, is_whole: bool) -> Self {
        Self(if is_link { 0 } else { ODD_ATTRIBUTE } + if is_whole { 0 } else { PART_OF_ATTRIBUTE })
    }

    /// Whether it exceeds the doubt of the likeliest place by no more than `margin`.
    pub fn is_near(self, least: Self, margin: Self) -> bool {
        self.0 <= least.0 + margin.0
    }

    /// Positive, so that a doubtful place counts for more than none.
    pub fn certainty(self) -> usize {
        usize::from(CERTAINTY - self.0)
    }
}
