//! A pair of keys that may name one thing, for a program.

use crate::identity::{Pair, Verdict};

/// A row of `shod match`, from [`Engine::matches`](super::Engine::matches).
#[derive(Clone, Debug)]
pub struct Match(pub(super) Pair);

impl Match {
    /// Whether the two are merged. If not, they could name one thing or two.
    pub fn is_same(&self) -> bool {
        self.0.verdict == Verdict::Same
    }

    /// The two keys, that of the earlier source first.
    pub fn keys(&self) -> [&str; 2] {
        [&self.0.left.key, &self.0.right.key]
    }

    /// The file and the line of each key.
    pub fn places(&self) -> [(&str, usize); 2] {
        [&self.0.left, &self.0.right].map(|mention| (&*mention.place.file, mention.place.line))
    }

    /// How likely the two are one, from 0 to 1.
    pub fn score(&self) -> f64 {
        self.0.score
    }

    /// The reason, in a few words.
    pub fn why(&self) -> &str {
        &self.0.why
    }
}
