//! How a correction changes a value, so that its like in other records can be told from damage.

use super::outcome::Record;
use super::trial::Job;
use crate::learn::Cell;
use crate::learn::patterns::literal;

pub enum Mend<'a> {
    /// The new value is a part of the old one.
    Trim(Ends<'a>),
    /// The old value is a part of the new one.
    Extension(Ends<'a>),
    /// The old value is one of several, between which these words stand.
    Listing(Vec<String>),
    /// The old value and the new one, which may be empty, have nothing to do with each other.
    Exchange(&'a str, &'a str),
}

/// What a text has before and after a part of it.
pub struct Ends<'a> {
    before: &'a str,
    after: &'a str,
}

impl<'a> Ends<'a> {
    pub fn of(whole: &'a str, part: &str) -> Option<Self> {
        let (before, after) = whole.split_once(part).filter(|_| !part.is_empty() && whole != part)?;
        Some(Self { before: before.trim(), after: after.trim() })
    }

    /// Whether other ends are on no further side than these, and are set off by the same signs.
    fn covers(&self, other: &Self) -> bool {
        let sign = |next: Option<char>| next.filter(|next| !next.is_alphanumeric());
        let is_like =
            |own: Option<char>, other: Option<char>| other.is_none() || (own.is_some() && sign(own) == sign(other));
        is_like(self.before.chars().next_back(), other.before.chars().next_back())
            && is_like(self.after.chars().next(), other.after.chars().next())
    }

    /// Whether a text has one of these very ends.
    pub fn are_in(&self, text: &str) -> bool {
        (!self.before.is_empty() && text.starts_with(self.before))
            || (!self.after.is_empty() && text.ends_with(self.after))
    }

    pub fn has_words(&self) -> bool {
        [self.before, self.after].iter().any(|end| end.contains(char::is_alphanumeric))
    }

    /// An expression that takes these ends off a text that has them, and leaves any other as it is.
    pub fn trimming(&self) -> String {
        let optional = |end: &str, edges: [&str; 2]| match end.chars().count() {
            0 => String::new(),
            1 if !self.has_words() => format!("{}?", literal(end)),
            _ => format!("(?:{}{}{})?", edges[0], literal(end), edges[1]),
        };
        // A word is not taken off a longer one.
        let edge = |next: Option<char>| if next.is_some_and(char::is_alphabetic) { r"\b" } else { "" };
        let before = optional(self.before, ["", edge(self.before.chars().next_back())]);
        let after = optional(self.after, [edge(self.after.chars().next()), ""]);
        format!("^{before}(.*?){after}$")
    }
}

impl<'a> Mend<'a> {
    pub fn of(job: &Job<'_>, field: &str, old: &'a Record, new: &'a Record) -> Self {
        let (old_text, new_text) = (old.text(field), new.text(field));
        let items = new.items(field);
        let is_kept = old.is_kept_in(field, items);
        let is_split = items.iter().all(|item| old_text.contains(&item.text));
        if items.len() > 1 && (is_kept || is_split) {
            let (first, last) = (items[0].span, items[items.len() - 1].span);
            let whole = job.shown[new.page].page.text(first.min(last).through(first.max(last)));
            return Mend::Listing(words_between(&whole, items));
        }
        let trim = Ends::of(old_text, new_text).map(Mend::Trim);
        trim.or_else(|| Ends::of(new_text, old_text).map(Mend::Extension)).unwrap_or(Mend::Exchange(old_text, new_text))
    }

    /// Whether who asks for this mend can be taken to want another.
    pub fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Mend::Trim(own), Mend::Trim(other)) | (Mend::Extension(own), Mend::Extension(other)) => own.covers(other),
            // Further words, such as `Translator:`, say that what follows is something else.
            (Mend::Listing(own), Mend::Listing(other)) => other.iter().all(|word| word == "and" || own.contains(word)),
            (Mend::Exchange(old, new), Mend::Exchange(other_old, other_new)) => (old, new) == (other_old, other_new),
            _ => false,
        }
    }

    /// Whether a value has just what this mend trims off.
    pub fn is_wanting_in(&self, value: &str) -> bool {
        matches!(self, Mend::Trim(ends) if ends.are_in(value))
    }
}

/// The words of a text that stand between some items, in lower case.
fn words_between(text: &str, items: &[Cell]) -> Vec<String> {
    let mut rest = text;
    let mut gaps = Vec::new();
    for item in items {
        let (gap, after) = rest.split_once(&item.text).unwrap_or(("", rest));
        gaps.push(gap);
        rest = after;
    }
    let words = gaps.into_iter().skip(1).flat_map(|gap| gap.split(|c: char| !c.is_alphabetic()));
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}
