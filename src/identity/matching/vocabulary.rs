//! The distinct words of all mentions, each with a number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::rows::Rows;

#[derive(Default)]
pub struct Vocabulary {
    words: Rows<u8>,
    /// Each word's number, and enough of its hash that the table can grow without reading the words.
    numbers: HashTable<(u32, u32)>,
}

impl Vocabulary {
    pub fn number(&mut self, word: &[u8]) -> u32 {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(word) as u32;
        let is_it = |&(number, other): &(u32, u32)| other == hash && self.words.row(number as usize) == word;
        if let Some((number, _)) = self.numbers.find(spread(hash), is_it) {
            return *number;
        }
        let number = self.words.len() as u32;
        self.words.push(word.iter().copied());
        self.numbers.insert_unique(spread(hash), (number, hash), |(_, hash)| spread(*hash));
        number
    }

    /// The words by number.
    pub fn into_words(self) -> Rows<u8> {
        self.words
    }
}
