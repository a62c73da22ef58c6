//! Collapses white space as a browser does, and copies a text only if that changes it.

use std::borrow::Cow;

const SPACE: u8 = 1;
const ODD: u8 = 2;
static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b' ' => SPACE,
            // Those beyond ASCII are the first bytes of Unicode's other spaces, and of the characters that are not seen.
            ..b' ' | b'&' | 0xC2 | 0xD8 | 0xE1..=0xE3 | 0xEF => ODD,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// Whether bytes are their own text: no entity, and no white space but single spaces between words.
#[inline]
pub(super) fn is_tidy(bytes: &[u8]) -> bool {
    let (mut previous, mut faults) = (SPACE, 0);
    for &byte in bytes {
        let class = CLASSES[usize::from(byte)];
        faults |= class & (previous | ODD);
        previous = class;
    }
    faults | previous == 0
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
    pub fn push(&mut self, mut piece: Cow<'p, str>) {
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
