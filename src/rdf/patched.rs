//! A user's text with changes that a parser needs, and the way back to the places in what the user wrote.

use std::ops::Range;

pub struct Patched<'a> {
    original: &'a str,
    /// The new text, as far as the last change.
    text: String,
    changes: Vec<Change>,
}

/// A part of the original, and the part of the new text that stands for it.
struct Change {
    old: Range<usize>,
    new: Range<usize>,
}

impl<'a> Patched<'a> {
    pub fn new(original: &'a str) -> Self {
        Self { original, text: String::new(), changes: Vec::new() }
    }

    fn done(&self) -> usize {
        self.changes.last().map_or(0, |change| change.old.end)
    }

    /// Changes are made from left to right, and do not overlap.
    pub fn replace(&mut self, old: Range<usize>, new: &str) {
        self.text.push_str(&self.original[self.done()..old.start]);
        let start = self.text.len();
        self.text.push_str(new);
        self.changes.push(Change { old, new: start..self.text.len() });
    }

    pub fn text(&self) -> String {
        [&self.text, &self.original[self.done()..]].concat()
    }

    /// The offset in the original of an offset in the new text.
    pub fn original_offset(&self, offset: usize) -> usize {
        let before = self.changes[..self.changes.partition_point(|change| change.new.start <= offset)].last();
        let offset = match before {
            None => offset,
            Some(change) if offset < change.new.end => change.old.start,
            Some(change) => change.old.end + (offset - change.new.end),
        };
        self.original.floor_char_boundary(offset)
    }
}
