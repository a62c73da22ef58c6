//! The distinct words of all mentions, each with a number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::rows::Rows;

/// So many bytes of a word are in its entry. Most words are no longer, and are found with one look into memory.
const HEAD: usize = 11;

struct Entry {
    number: u32,
    /// Kept so that the table can grow without reading the words.
    hash: u32,
    head: [u8; HEAD],
    length: u8,
}

#[derive(Default)]
pub struct Vocabulary {
    words: Rows<u8>,
    entries: HashTable<Entry>,
}

impl Vocabulary {
    pub fn number(&mut self, word: &[u8]) -> u32 {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(word) as u32;
        let length = word.len().min(255) as u8;
        let mut head = [0; HEAD];
        head.iter_mut().zip(word).for_each(|(place, byte)| *place = *byte);
        let is_it = |entry: &Entry| {
            (entry.hash, entry.length, entry.head) == (hash, length, head)
                && (word.len() <= HEAD || self.words.row(entry.number as usize) == word)
        };
        if let Some(entry) = self.entries.find(spread(hash), is_it) {
            return entry.number;
        }
        let number = self.words.len() as u32;
        self.words.push(word.iter().copied());
        self.entries.insert_unique(spread(hash), Entry { number, hash, head, length }, |entry| spread(entry.hash));
        number
    }

    /// The words by number.
    pub fn into_words(self) -> Rows<u8> {
        self.words
    }
}
