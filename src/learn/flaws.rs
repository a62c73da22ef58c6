//! Signs that a value was cut in the wrong place. One counts against a value only if no example shows it too.

use super::kinds::{Kind, is_person, names_people};
use super::weights::flaw as weight;

/// Words whose full stop ends no sentence.
const ABBREVIATIONS: &[&str] = &[
    "al", "Assoc", "Asst", "Ch", "Chap", "Co", "Comp", "Comput", "Conf", "Corp", "Dept", "Dr", "Ed", "ed", "eds",
    "Eng", "Inc", "Int", "Int'l", "Intl", "Intro", "Jr", "Ltd", "Math", "Mr", "Mrs", "Ms", "No", "no", "Ph", "pp",
    "Proc", "Prof", "Sci", "Sec", "Sr", "St", "Symp", "Tech", "Trans", "Univ", "Vol", "vol", "vs",
];

/// Words that lead on to something else, as `in` does to a journal, and so end no value.
const DANGLING: &[&str] = &["and", "at", "by", "from", "in", "In", "of", "the", "with"];

/// A value, with the text that stands beside it between the same tags.
#[derive(Clone, Copy)]
pub struct Cut<'t> {
    pub before: &'t str,
    pub value: &'t str,
    pub after: &'t str,
    pub lines: usize,
}

/// A test, and the share of its credibility that a value keeps if it has the flaw.
type Flaw = (fn(Cut<'_>) -> bool, f32);

const FLAWS: &[Flaw] = &[
    (|cut| cut.value.starts_with([',', ';', ':', '.', '-', ')', ']', '>', '|']), weight::STRAY_SIGN),
    (|cut| cut.value.ends_with([',', ';', ':', '-', '(', '[', '<', '|']), weight::STRAY_SIGN),
    (|cut| cut.value.strip_suffix('.').is_some_and(ends_sentence), weight::SLIGHT),
    (|cut| cut.value.starts_with(['"', '“', '`']) && cut.value.contains(' '), weight::SLIGHT),
    (|cut| is_unbalanced(cut.value), weight::STRAY_SIGN),
    (|cut| cut.lines > 1, weight::STRAY_SIGN),
    (|cut| cut.value.contains('@'), weight::OTHER_KIND),
    (|cut| cut.value.starts_with(char::is_lowercase), weight::FAINT),
    (|cut| sentence_end(cut.value).is_some(), weight::FAINT),
    (|cut| Kind::Year.find_all(cut.value).next().is_some(), weight::FAINT),
    (|cut| Kind::Phone.find_all(cut.value).next().is_some(), weight::OTHER_KIND),
    (|cut| Kind::Authors.at_start(cut.value.trim_start_matches("and ")).is_some(), weight::OTHER_KIND),
    (|cut| Kind::Date.at_start(cut.value).is_some(), weight::SLIGHT),
    (|cut| cut.after.starts_with(". ") && !ends_sentence(cut.value), weight::SPLIT_WORD),
    (|cut| cut.before.trim_end().strip_suffix('.').is_some_and(ends_in_initial), weight::SPLIT_WORD),
    (|cut| is_joined(cut.after.chars()) || is_joined(cut.before.chars().rev()), weight::SPLIT_WORD),
    (|cut| Kind::Authors.fits(cut.value) && more_names_follow(cut.after), weight::SPLIT_WORD),
    (|cut| DANGLING.contains(&last_word(cut.value)), weight::SPLIT_WORD),
    (leaves_names_open, weight::SPLIT_WORD),
    (|cut| [" and ", ", and ", " & "].iter().any(|word| cut.after.starts_with(word)), weight::SLIGHT),
];

/// The flaws of one value, a bit for each.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Flaws(u32);

impl Flaws {
    pub fn of(cut: Cut<'_>) -> Self {
        Self(FLAWS.iter().enumerate().map(|(bit, (has, _))| u32::from(has(cut)) << bit).sum())
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// From 0 to 1, for those that are not `excused`.
    pub fn factor(self, excused: Self) -> f32 {
        let own = FLAWS.iter().enumerate().filter(|(bit, _)| self.0 & !excused.0 & 1 << bit != 0);
        own.map(|(_, (_, factor))| factor).product()
    }
}

/// What all the examples of a field are.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Person,
    People,
    Of(Kind),
    Any,
}

impl Sort {
    pub fn of(field: &str, values: &[&str]) -> Self {
        let all = |sort: &Self| !values.is_empty() && values.iter().all(|value| sort.fits(value));
        let has_initials = values.iter().all(|value| Kind::Authors.fits(value));
        let is_plural = field.to_lowercase().contains("author") || field.ends_with('s');
        let sorts = [
            (names_people(field) && !is_plural).then_some(Self::Person),
            (names_people(field) || has_initials).then_some(Self::People),
            values.first().and_then(|value| Kind::of(value)).filter(|kind| *kind != Kind::Names).map(Self::Of),
        ];
        sorts.into_iter().flatten().find(all).unwrap_or(Self::Any)
    }

    pub fn fits(self, value: &str) -> bool {
        match self {
            Self::Person => is_person(value),
            Self::People => Kind::Authors.fits(value) || are_people(value),
            Self::Of(kind) => kind.fits(value),
            Self::Any => true,
        }
    }

    pub fn factor(self, value: &str) -> f32 {
        match self {
            _ if self.fits(value) => 1.0,
            Self::Person | Self::People if value.contains(['(', ',', '<', '@']) => weight::NO_NAME,
            Self::Person | Self::People => weight::SLIGHT,
            Self::Of(Kind::Code | Kind::Number | Kind::Pages) if value.contains(char::is_numeric) => weight::FAINT,
            _ => weight::OTHER_KIND,
        }
    }
}

/// Whether a text is a list of names, of which only the last follows an `and`.
pub fn are_people(text: &str) -> bool {
    let text = text.trim_end_matches('.').trim_end_matches(" al").trim_end_matches('.').trim_end_matches(" et");
    let text = text.replace(" & ", " and ");
    let (others, last) = text.rsplit_once(" and ").unwrap_or((&text, ""));
    let others = others.replace(" and ", ",");
    let names = others.split([',', ';']).chain([last]).map(str::trim).filter(|name| !name.is_empty() && *name != "Jr.");
    let is_one = |name: &str| is_person(name) && !name.contains(',') && sentence_end(name).is_none();
    names.clone().next().is_some() && names.clone().all(is_one)
}

fn last_word(text: &str) -> &str {
    text.rsplit([' ', '.', '(']).next().unwrap_or(text)
}

fn ends_in_initial(text: &str) -> bool {
    let mut letters = last_word(text).chars();
    letters.next().is_some_and(char::is_uppercase) && letters.next().is_none()
}

/// Whether a full stop after this text would end a sentence.
pub fn ends_sentence(text: &str) -> bool {
    let word = last_word(text);
    let is_letter = word.chars().count() == 1 && word.starts_with(char::is_alphabetic);
    !is_letter && !ABBREVIATIONS.contains(&word)
}

/// The place of the first full stop that ends a sentence inside a text.
pub fn sentence_end(text: &str) -> Option<usize> {
    text.match_indices(". ").map(|(at, _)| at).find(|&at| ends_sentence(&text[..at]))
}

fn is_unbalanced(text: &str) -> bool {
    let count = |sign: char| text.matches(sign).count();
    count('(') != count(')') || count('[') != count(']') || count('"') % 2 == 1
}

/// Whether the characters outside a value go on with its word, as after `Wal` in `Wal-Mart`.
fn is_joined(mut outside: impl Iterator<Item = char>) -> bool {
    outside.next().is_some_and(|sign| "-/'.@".contains(sign)) && outside.next().is_some_and(char::is_alphanumeric)
}

/// Whether a value is the first names of a list that goes on, after a comma, to its `and`.
fn leaves_names_open(cut: Cut<'_>) -> bool {
    let Some(rest) = cut.after.strip_prefix(", ") else { return false };
    let is_closed = |names: &str| names.contains(" and ") || names.contains(" & ");
    Kind::Names.at_start(rest).is_some_and(|end| is_closed(&rest[..end]))
        && Kind::Names.fits(cut.value)
        && !is_closed(cut.value)
}

fn more_names_follow(after: &str) -> bool {
    let rest = after.trim_start_matches([',', ' ', '&']).trim_start_matches("and ");
    Kind::Authors.at_start(rest).is_some()
}
