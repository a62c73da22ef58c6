//! Words that a relation takes for a key. They become a relative address, which seldom names anything.

use std::ops::AddAssign;

use crate::diagnostic::{Finding, Origin, quoted};

/// The first warning of each kind, among the fields that were used as keys just as they stand.
#[derive(Clone, Debug, Default)]
pub struct TextKeys {
    lacks_scheme: Option<Finding>,
    words: Option<Finding>,
    /// Instances have words for keys too, so a relation's words may well name them.
    are_words_keys: bool,
}

impl TextKeys {
    pub fn note_instance(&mut self, text: &str) {
        self.are_words_keys = self.are_words_keys || is_words(text);
    }

    pub fn note_argument(&mut self, text: &str, key: &str, origin: impl FnOnce() -> Origin) {
        // An absolute address is its own key.
        if text == key {
            return;
        }
        let (first, help) = if is_words(text) {
            (&mut self.words, "write the template that gives that instance its key, such as `'#{{ name | slug }}'`")
        } else if text.starts_with("www.") {
            (&mut self.lacks_scheme, "put its scheme before the field: `'http://{{ site }}'`")
        } else if text.contains('@') && !text.contains(['/', ':']) {
            (&mut self.lacks_scheme, "put its scheme before the field: `'mailto:{{ email }}'`")
        } else {
            return;
        };
        first.get_or_insert_with(|| {
            let message = format!("{} is taken for a relative address, and gives the key <{key}>", quoted(text));
            Finding::warning("text-as-key", message).at(origin().excerpt()).advise(help)
        });
    }

    pub fn warnings(&self) -> impl Iterator<Item = Finding> {
        self.lacks_scheme.iter().chain(self.words.iter().filter(|_| !self.are_words_keys)).cloned()
    }
}

impl AddAssign for TextKeys {
    fn add_assign(&mut self, later: Self) {
        self.lacks_scheme = self.lacks_scheme.take().or(later.lacks_scheme);
        self.words = self.words.take().or(later.words);
        self.are_words_keys |= later.are_words_keys;
    }
}

/// A link may have spaces too, but then it has a path, a query, a fragment or a file's extension.
fn is_words(text: &str) -> bool {
    let is_extension = |last: &str| {
        (2..=4).contains(&last.len()) && last.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    };
    text.contains(' ')
        && !text.contains(['/', '?', '#'])
        && !text.rsplit_once('.').is_some_and(|(_, last)| is_extension(last))
}
