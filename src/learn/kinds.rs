//! The kinds of value that people type into lists, each with the regular expressions that a wrapper finds it by.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::likeness::words;
use super::patterns::quick;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Email,
    Address,
    Phone,
    Date,
    Time,
    Year,
    /// Names with initials: `A. Quill and N. Rook`, or `Quill, A. & Rook, N.`.
    Authors,
    /// Names in full, which a title in capitals may look like.
    Names,
    Room,
    /// A word and a number: `CS 401/501`, `TR-96-03`, `Lecture 7`.
    Code,
    Pages,
    Number,
}

/// One way to write a kind.
pub struct Spelling {
    pub kind: Kind,
    pub pattern: String,
    /// A shorter expression for passing over such a value and the signs after it.
    pub passing: String,
    anywhere: Regex,
    at_start: Regex,
}

const MONTH: &str = r"(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*";
const WEEKDAY: &str = r"(?:Mon|Tu|Wed|Th|Fri|Sat|Sun)[a-z]*\.?,? ";
const MONTHS: &str = "January February March April May June July August September October November December";
const INITIALS_FIRST: &str = r"(?:[A-Z][.-]+ ?)+(?:van |de |von )?[A-Z][^ ,.:;()]+";
const INITIALS_LAST: &str = r"[A-Z][^ ,.]+,(?: ?[A-Z]\.-?)+";
const FULL_NAME: &str = r"[A-Z](?:[^ ,.:]+ |\. ?)(?:[A-Z]\. ?)*[A-Z][^ ,.:;()]+";
const PARTICLES: &[&str] = &["van", "von", "de", "der", "den", "da", "di", "del", "la", "le", "bin", "al", "ter"];
/// Words of a field's name that say that it holds people.
const PEOPLE: &[&str] =
    &["name", "author", "person", "instructor", "speaker", "teacher", "lecturer", "advisor", "student", "editor"];

/// Where a text could be of several kinds, the earlier is meant.
pub static SPELLINGS: LazyLock<Vec<Spelling>> = LazyLock::new(|| {
    let month_and_day = format!(r"{MONTH}\.? ?\d\d?(?:st|nd|rd|th|-\d\d?)?\b(?:,? \d{{4}})?");
    let day_and_month = format!(r"\b\d\d?[ -]{MONTH}(?:,? \d{{4}}|-\d+)?");
    let digits = r"\b\d\d?/\d\d?(?:/\d+)?\b";
    let plain = [
        (Kind::Email, r"[\w.+-]+@[\w.-]*\w".into()),
        (Kind::Address, r"(?:https?|ftp)://\S*[\w/]".into()),
        (Kind::Phone, r"(?:\(\d{3}\)[ -]?|\b\d{3}[-./ ]|\b)\d{3}[-.]\d{4}\b".into()),
        (Kind::Date, format!("{WEEKDAY}{month_and_day}")),
        (Kind::Date, format!("{WEEKDAY}{day_and_month}")),
        (Kind::Date, format!("{WEEKDAY}{digits}")),
        (Kind::Date, month_and_day),
        (Kind::Date, day_and_month),
        (Kind::Date, format!(r"{MONTH}[.,]* (?:\d\d?, )?\d{{4}}")),
        (Kind::Date, digits.into()),
        (Kind::Date, r"\b\d{4}-\d\d-\d\d\b".into()),
        (Kind::Time, r"(?i:\b\d\d?:\d\d(?: ?[ap]m)?(?: ?- ?\d\d?:\d\d(?: ?[ap]m)?)?)".into()),
        (Kind::Year, r"\b(?:19|20)\d\d\b".into()),
        (Kind::Room, r"(?:Room|Rm\.?) \S*\d\w*".into()),
        (Kind::Room, r"\b\S*\d[A-Z]? (?:[A-Z][a-z]+ )*(?:Hall|Building|Bldg)".into()),
        (Kind::Code, r"\b[A-Z][A-Z&/ ]*[A-Z][ -]?\d+[A-Za-z]?(?:[/.-]\d+[A-Za-z]?)*\b".into()),
        (Kind::Code, r"\b[A-Za-z]+[ #-]*\d+[A-Za-z]?(?:[/.-]\d+[A-Za-z]?)*\b".into()),
        (Kind::Pages, r"\b\d+ ?[-–]+ ?\d+\b".into()),
        (Kind::Number, r"\b\d+(?:[/.-]\d+)*[A-Z]?\b".into()),
    ];
    let lists = [(Kind::Authors, INITIALS_LAST), (Kind::Authors, INITIALS_FIRST), (Kind::Names, FULL_NAME)];
    let lists = lists.into_iter().map(|(kind, name)| {
        match kind {
            // Nothing but `and` shows where names in full end.
            Kind::Names => {
                let pattern = format!("(?:{name},? )*(?:and |& )?{name}");
                Spelling::new(kind, format!(r"{pattern}\W+"), pattern)
            }
            _ => {
                let pattern = format!(r"(?:{name},? (?:and |& )?)*{name}(?:,? et\.? al\.?)?");
                Spelling::new(kind, format!(r"(?:{name}\W+(?:and |et\.? al\W+|editors?\W+)?)+"), pattern)
            }
        }
    });
    let plain = plain.into_iter().map(|(kind, pattern)| Spelling::new(kind, format!(r"{pattern}\W+"), pattern));
    plain.chain(lists).collect()
});

impl Spelling {
    fn new(kind: Kind, passing: String, pattern: String) -> Self {
        let compile = |pattern: &str| quick(pattern).expect("the kinds' expressions are fixed, and tested");
        Self { kind, anywhere: compile(&pattern), at_start: compile(&format!("^(?:{pattern})")), pattern, passing }
    }

    /// The length of the value with which a text starts.
    pub fn at_start(&self, text: &str) -> Option<usize> {
        self.at_start.find(text).filter(|found| self.is_true(found.as_str())).map(|found| found.end())
    }

    pub fn fits(&self, text: &str) -> bool {
        self.at_start(text) == Some(text.len())
    }

    pub fn find_all<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        self.anywhere.find_iter(text).filter(|found| self.is_true(found.as_str())).map(|found| found.range())
    }

    /// The expression for months is kept short, and so also fits `Mark` and `Decision`.
    fn is_true(&self, text: &str) -> bool {
        let last_word = text.split(|c: char| !c.is_alphabetic()).rfind(|word| word.starts_with(char::is_uppercase));
        let is_month = |word: &str| MONTHS.split(' ').any(|month| month.starts_with(word));
        !self.pattern.contains(MONTH) || last_word.is_some_and(is_month)
    }
}

impl Kind {
    pub fn of(text: &str) -> Option<Self> {
        SPELLINGS.iter().find(|spelling| spelling.fits(text)).map(|spelling| spelling.kind)
    }

    pub fn spellings(self) -> impl Iterator<Item = &'static Spelling> {
        SPELLINGS.iter().filter(move |spelling| spelling.kind == self)
    }

    pub fn fits(self, text: &str) -> bool {
        self.spellings().any(|spelling| spelling.fits(text))
    }

    /// The length of the longest such value with which a text starts.
    pub fn at_start(self, text: &str) -> Option<usize> {
        self.spellings().filter_map(|spelling| spelling.at_start(text)).max()
    }

    pub fn find_all(self, text: &str) -> impl Iterator<Item = Range<usize>> {
        self.spellings().flat_map(move |spelling| spelling.find_all(text))
    }

    /// What a field of such values is called.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Email => "email",
            Kind::Address => "url",
            Kind::Phone => "phone",
            Kind::Date => "date",
            Kind::Time => "time",
            Kind::Year => "year",
            Kind::Authors | Kind::Names => "authors",
            Kind::Room => "room",
            Kind::Code => "code",
            Kind::Pages => "pages",
            Kind::Number => "number",
        }
    }
}

/// Whether a text could be one person's name, with the family name first or last.
pub fn is_person(text: &str) -> bool {
    let words: Vec<&str> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    let is_part = |word: &&str| {
        let word = word.trim_matches(['"', '(', ')']);
        let is_spelt = word.chars().all(|c| c.is_alphabetic() || ".-'’".contains(c));
        is_spelt && (word.starts_with(char::is_uppercase) || PARTICLES.contains(&word))
    };
    let has_one_name = match text.split_once(',') {
        Some((family, given)) if !given.trim().starts_with("Jr") => {
            family.split(' ').filter(|word| !PARTICLES.contains(&word.to_lowercase().as_str())).count() == 1
                && !given.contains(',')
        }
        _ => true,
    };
    (2..=5).contains(&words.len()) && words.iter().all(is_part) && has_one_name && !text.ends_with(')')
}

pub fn names_people(field: &str) -> bool {
    words(field).iter().any(|word| PEOPLE.contains(&word.trim_end_matches('s')))
}

/// What a long expression is for, in words.
pub fn gloss(pattern: &str) -> Option<&'static str> {
    let has_names = [INITIALS_FIRST, INITIALS_LAST, FULL_NAME].iter().any(|name| pattern.contains(name));
    let is_value =
        SPELLINGS.iter().any(|known| pattern == known.pattern || pattern.contains(&format!("({})", known.pattern)));
    has_names.then_some(if is_value { "a list of names" } else { "beside a list of names" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_known_by_their_kind() {
        let cases = [
            ("quill@cs.marlow.example", Some(Kind::Email)),
            ("(608) 555-0101", Some(Kind::Phone)),
            ("Tue, Sept. 3", Some(Kind::Date)),
            ("May 1996", Some(Kind::Date)),
            ("Mark 12", Some(Kind::Code)),
            ("9:30-10:45 am", Some(Kind::Time)),
            ("1996", Some(Kind::Year)),
            ("CS 401/501", Some(Kind::Code)),
            ("137--152", Some(Kind::Pages)),
            ("A. Quill, H.-A. Rook, and W. van Tern", Some(Kind::Authors)),
            ("Quill, A. B. & Rook, N.", Some(Kind::Authors)),
            ("Ada Quill and Ned B. Rook", Some(Kind::Names)),
            ("Counting herons", None),
        ];
        for (text, kind) in cases {
            assert_eq!(Kind::of(text), kind, "{text}");
        }
    }

    #[test]
    fn a_name_has_no_remark() {
        assert!(is_person("Quill, Ada B.") && is_person("Ned (Ted) de Rook"));
        assert!(!is_person("Ada Quill, Chair") && !is_person("Ada Quill (On Leave)"));
    }
}
