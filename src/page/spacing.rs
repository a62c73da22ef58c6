//! Collapses white space as a browser does, and copies a text only if that changes it.

use std::borrow::Cow;
use std::ops::Range;

use crate::value::Block;

/// The first bytes of Unicode's other spaces, and of the characters that are not seen.
const ODD_STARTS: &[u8; 6] = b"\xC2\xD8\xE1\xE2\xE3\xEF";

/// Whether a part of a text is words with single spaces between them, and has no `sign`.
#[inline(always)]
fn is_tidy_without(bytes: &[u8], range: Range<usize>, sign: u8) -> bool {
    let mut at = range.start;
    let mut follows_space = 1;
    while at < range.end {
        let block = Block::start_of(&bytes[at..]);
        let length = Block::LENGTH.min(range.end - at);
        let spaces = block.equal(b' ');
        let mut faults = block.at_most(b' ' - 1) | block.equal(sign) | (spaces & (spaces << 1 | follows_space));
        if block.beyond_ascii() != 0 {
            faults |= block.any_of(ODD_STARTS);
        }
        if faults.trailing_zeros() < length as u32 {
            return false;
        }
        follows_space = spaces >> (length - 1) & 1;
        at += length;
    }
    follows_space == 0
}

/// Whether a part of a source is its own text: no entity, and no white space but single spaces between words.
#[inline(always)]
pub(super) fn is_tidy(source: &str, range: Range<usize>) -> bool {
    is_tidy_without(source.as_bytes(), range, b'&')
}

/// A soft hyphen, a space without width, or a mark of the writing's direction. A stray byte order mark is none of them.
pub fn is_unseen(character: char) -> bool {
    matches!(
        character,
        '\u{AD}' | '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{2066}'..='\u{2069}'
    )
}

/// It has no width either, but Persian, the scripts of India and emoji are spelt with it.
pub fn is_joiner(character: char) -> bool {
    matches!(character, '\u{200C}' | '\u{200D}')
}

/// A text without what is not seen, and with only the joiners beside a character that may need one.
fn as_seen(text: &str, mut previous: Option<char>) -> String {
    // Latin, Greek, Cyrillic and Armenian come before Hebrew, and general punctuation is no script's.
    let may_join = |character: char| {
        character >= '\u{590}' && !matches!(character, '\u{1E00}'..='\u{20CF}') && !character.is_whitespace()
    };
    let mut characters = text.chars().filter(|&character| !is_unseen(character)).peekable();
    let mut seen = String::with_capacity(text.len());
    while let Some(character) = characters.next() {
        if !is_joiner(character) {
            previous = Some(character);
        } else if !previous.is_some_and(may_join) && !characters.peek().copied().is_some_and(may_join) {
            continue;
        }
        seen.push(character);
    }
    seen
}

/// Collapses and trims the white space of a text, and leaves out what is not seen.
pub fn collapse(raw: Cow<'_, str>) -> Cow<'_, str> {
    let mut text = Collapser::default();
    text.push(raw);
    text.text
}

/// Joins pieces of text, borrowing while there is only one.
#[derive(Default)]
pub(super) struct Collapser<'p> {
    pub text: Cow<'p, str>,
    /// A space is owed before the next word.
    pub is_spaced: bool,
}

impl<'p> Collapser<'p> {
    pub fn push(&mut self, piece: Cow<'p, str>) {
        let start = piece.len() - piece.trim_ascii_start().len();
        let end = piece.trim_ascii_end().len();
        if start >= end {
            self.is_spaced |= !piece.is_empty();
            return;
        }
        if !is_tidy_without(piece.as_bytes(), start..end, 0) {
            return self.push_untidy(piece);
        }
        let ends_spaced = end < piece.len();
        self.is_spaced |= start > 0;
        self.push_word(match piece {
            Cow::Borrowed(piece) => piece[start..end].into(),
            Cow::Owned(piece) if end - start == piece.len() => piece.into(),
            Cow::Owned(piece) => Cow::Owned(piece[start..end].into()),
        });
        self.is_spaced = ends_spaced;
    }

    fn push_untidy(&mut self, mut piece: Cow<'p, str>) {
        if !piece.is_ascii() && piece.contains(|character| is_unseen(character) || is_joiner(character)) {
            piece = as_seen(&piece, self.text.chars().next_back().filter(|_| !self.is_spaced)).into();
        }
        let ends_spaced = piece.ends_with(char::is_whitespace);
        self.is_spaced |= piece.starts_with(char::is_whitespace);
        let mut previous = ' ';
        let is_odd = |c: char| {
            c == '\0' || (std::mem::replace(&mut previous, c) == ' ' && c == ' ') || (c != ' ' && c.is_whitespace())
        };
        let words = if piece.trim().contains(is_odd) {
            piece.replace('\0', "").split_whitespace().collect::<Vec<_>>().join(" ").into()
        } else {
            match piece {
                Cow::Borrowed(piece) => piece.trim().into(),
                Cow::Owned(piece) if piece.trim().len() == piece.len() => piece.into(),
                Cow::Owned(piece) => Cow::Owned(piece.trim().into()),
            }
        };
        self.push_word(words);
        self.is_spaced |= ends_spaced;
    }

    #[inline]
    pub fn push_word(&mut self, word: Cow<'p, str>) {
        if word.is_empty() {
            return;
        }
        if self.text.is_empty() {
            self.text = word;
        } else {
            let text = self.text.to_mut();
            text.push_str(if self.is_spaced { " " } else { "" });
            text.push_str(&word);
        }
        self.is_spaced = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tidy_pieces_give_what_the_general_way_gives() {
        let pieces = ["word", "a longer run of words", " ", " ", "\n", "\u{B}", "é", "\u{A0}", "\u{200B}", "\0", "&"];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (mut quick, mut plain) = (Collapser::default(), Collapser::default());
            for _ in 0..3 {
                let piece: String = (0..rng.usize(..6)).map(|_| rng.choice(pieces).unwrap()).collect();
                quick.push(piece.clone().into());
                plain.push_untidy(piece.into());
                assert_eq!((&quick.text, quick.is_spaced), (&plain.text, plain.is_spaced));
            }
        }
    }
}
