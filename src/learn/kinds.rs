//! The kinds of value that people type into lists, each with the regular expressions that a wrapper finds it by.

use std::ops::Range;
use std::sync::OnceLock;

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
    /// As a wrapper spells it.
    pub pattern: &'static str,
    /// Most runs need few of these, so each is compiled at its first use.
    anywhere: OnceLock<Regex>,
    at_start: OnceLock<Regex>,
    whole: OnceLock<Regex>,
}

const PARTICLES: &[&str] = &["van", "von", "de", "der", "den", "da", "di", "del", "la", "le", "bin", "al", "ter"];
/// Words that stand before a name.
const HONORIFICS: &[&str] = &["Prof", "Profs", "Professor", "Professors", "Dr", "Drs", "Mr", "Mrs", "Ms"];
/// Words for a numbered report.
const REPORTS: &[&str] = &["report", "rep", "tr", "memo", "memorandum", "preprint"];
/// Words of a field's name that say that it holds people.
const PEOPLE: &[&str] =
    &["name", "author", "person", "instructor", "speaker", "teacher", "lecturer", "advisor", "student", "editor"];

/// Where a text could be of several kinds, the earlier is meant.
pub static SPELLINGS: [Spelling; 14] = [
    Spelling::new(Kind::Email, "{email}"),
    Spelling::new(Kind::Address, r"(?:https?|ftp)://\S*[\w/]"),
    Spelling::new(Kind::Phone, "{phone}"),
    Spelling::new(Kind::Date, "{date}"),
    Spelling::new(Kind::Time, "{time}"),
    Spelling::new(Kind::Year, "{year}"),
    Spelling::new(Kind::Room, r"(?:Room|Rm\.?) \S*\d\w*"),
    Spelling::new(Kind::Room, r"\b\S*\d[A-Z]? (?:[A-Z][a-z]+ )*(?:Hall|Building|Bldg)"),
    Spelling::new(Kind::Code, r"\b[A-Z][A-Z&/ ]*[A-Z][ -]?\d+[A-Za-z]?(?:[/.-]\d+[A-Za-z]?)*\b"),
    Spelling::new(Kind::Code, r"\b[A-Za-z]+[ #-]*\d+[A-Za-z]?(?:[/.-]\d+[A-Za-z]?)*\b"),
    Spelling::new(Kind::Pages, r"\b\d+ ?[-–]+ ?\d+\b"),
    Spelling::new(Kind::Number, r"\b\d+(?:[/.-]\d+)*[A-Z]?\b"),
    Spelling::new(Kind::Authors, "{authors}"),
    Spelling::new(Kind::Names, "{names}"),
];

impl Spelling {
    const fn new(kind: Kind, pattern: &'static str) -> Self {
        Self { kind, pattern, anywhere: OnceLock::new(), at_start: OnceLock::new(), whole: OnceLock::new() }
    }

    fn compiled<'s>(&self, slot: &'s OnceLock<Regex>, before: &str, after: &str) -> &'s Regex {
        let compile = || quick(&format!("{before}(?:{}){after}", self.pattern));
        slot.get_or_init(|| compile().expect("the kinds' expressions are fixed, and tested"))
    }

    /// An expression for passing over such a value and the signs after it.
    pub fn passing(&self) -> String {
        let role = if matches!(self.kind, Kind::Authors | Kind::Names) { r"(?:ed(?:itor)?s?\W+)?" } else { "" };
        format!(r"{}\W+{role}", self.pattern)
    }

    /// The length of the value with which a text starts.
    pub fn at_start(&self, text: &str) -> Option<usize> {
        self.compiled(&self.at_start, "^", "").find(text).map(|found| found.end())
    }

    pub fn fits(&self, text: &str) -> bool {
        self.compiled(&self.whole, "^", "$").is_match(text)
    }

    pub fn find_all<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        self.compiled(&self.anywhere, "", "").find_iter(text).map(|found| found.range())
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

pub fn starts_with_honorific(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).next().is_some_and(|word| HONORIFICS.contains(&word))
}

pub fn mentions_report(text: &str) -> bool {
    words(text).iter().any(|word| REPORTS.contains(&word.as_str()))
}

pub fn names_people(field: &str) -> bool {
    words(field).iter().any(|word| PEOPLE.contains(&word.trim_end_matches('s')))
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
    fn a_word_is_not_found_inside_another() {
        assert!(mentions_report("Marlow TR-96-03") && mentions_report("AI Memo 12"));
        assert!(!mentions_report("FORTRAN 77") && !mentions_report("Reporting 2"));
        assert!(starts_with_honorific("Ms. Quill") && !starts_with_honorific("Profiling"));
    }

    #[test]
    fn a_name_has_no_remark() {
        assert!(is_person("Quill, Ada B.") && is_person("Ned (Ted) de Rook"));
        assert!(!is_person("Ada Quill, Chair") && !is_person("Ada Quill (On Leave)"));
    }
}
