//! The words and marks of a language's dates and numbers.

mod cldr;

use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{DateOrder, digits};

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// What is read without a locale, and beside any.
pub static ENGLISH: LazyLock<Language> = LazyLock::new(|| {
    let mut english = Language::default();
    MONTHS.iter().zip(1..).for_each(|(name, month)| english.add(name, Meaning::Month(month)));
    WEEKDAYS.iter().zip(0..).for_each(|(name, weekday)| english.add(name, Meaning::Weekday(weekday)));
    ["st", "nd", "rd", "th"].iter().for_each(|ending| english.add(ending, Meaning::Ordinal));
    ["of", "the", "at", "年", "月", "日"].iter().for_each(|word| english.add(word, Meaning::Filler));
    english
});

#[derive(Debug, Default)]
pub struct Language {
    /// It is a locale's, so its words may be joined to one another, and its ordinals have endings that are not listed.
    pub is_local: bool,
    pub decimal_comma: bool,
    pub groups_by_other_mark: bool,
    pub order: Option<DateOrder>,
    /// A time is written `14.30`.
    pub has_dotted_times: bool,
    pub calendar: Calendar,
    /// Folded, without a final point, and in order.
    words: Vec<(String, Meaning)>,
    /// Such as "pm" or "in the morning", each with a bit for every hour that it is said of.
    periods: Vec<(String, u32)>,
}

/// The calendar by which a language's pages mostly count their years.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Calendar {
    #[default]
    Gregorian,
    Buddhist,
    /// Counted from 622, by the sun or by the moon.
    Hijri,
}

impl Calendar {
    /// The year of the common era; `None` if the year may be of this calendar, and cannot be converted.
    pub fn common_year(self, year: i16) -> Option<i16> {
        const BUDDHIST_AHEAD: i16 = 543;
        match (self, year) {
            // Since 1941 the Thai year starts on 1 January.
            (Calendar::Buddhist, 2484..) => Some(year - BUDDHIST_AHEAD),
            (Calendar::Buddhist, 2200..) | (Calendar::Hijri, ..1500) => None,
            _ => Some(year),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// From 1.
    Month(i8),
    /// From 0, which is Monday.
    Weekday(i8),
    /// As `mar` is in Spanish.
    MonthOrWeekday(i8, i8),
    /// The ending of an ordinal number.
    Ordinal,
    /// It says nothing, as `de` in `3 de marzo`.
    Filler,
    /// It says nothing beside a time, but may elsewhere: `a` is in `a las 9:00` and in `44 a. C.`.
    BesideTime,
    /// Two months or two weekdays have this name.
    Unclear,
}

impl Meaning {
    /// What a word means that has both meanings.
    fn or(self, other: Self) -> Self {
        use Meaning::{BesideTime, Filler, Month, MonthOrWeekday, Weekday};
        match (self, other) {
            _ if self == other => self,
            (Month(month), Weekday(weekday)) | (Weekday(weekday), Month(month)) => MonthOrWeekday(month, weekday),
            (MonthOrWeekday(month, weekday), _) if [Month(month), Weekday(weekday)].contains(&other) => self,
            // In Japanese, Sunday's sign also follows the number of every day.
            (Filler | BesideTime, Weekday(_)) | (_, Filler | BesideTime) => self,
            _ => Meaning::Unclear,
        }
    }
}

/// A text without case and accents, and with ASCII for the digits, spaces and signs that have it.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |character: char| match character {
        'ı' => 'i',
        'ς' => 'σ',
        '’' | 'ʼ' | '׳' => '\'',
        '−' | '‑' | '‐' => '-',
        '：' => ':',
        _ if character.is_whitespace() => ' ',
        _ => digits::western(character),
    };
    let is_accent = |character: &char| matches!(character, '\u{300}'..='\u{36F}');
    text.nfd().filter(|character| !is_accent(character)).nfc().flat_map(char::to_lowercase).map(plain).collect()
}

fn is_letter(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphabetic();
    }
    character.is_alphabetic() || is_combining_mark(character) || matches!(character, '\u{200C}' | '\u{200D}')
}

/// The letters that a text starts with.
pub fn first_word(text: &str) -> &str {
    &text[..text.find(|character| !is_letter(character)).unwrap_or(text.len())]
}

impl Language {
    fn add(&mut self, word: &str, meaning: Meaning) {
        let word = folded(word);
        let word = word.trim().trim_end_matches(['.', '\'', '॰']);
        match self.words.binary_search_by(|(known, _)| known.as_str().cmp(word)) {
            Ok(place) => self.words[place].1 = self.words[place].1.or(meaning),
            Err(place) if word.contains(is_letter) => self.words.insert(place, (word.into(), meaning)),
            Err(_) => {}
        }
    }

    /// The name or word that a folded text starts with: its length and its meaning. A name may hold digits and spaces,
    /// as `tháng 9` does, and may be cut short after three letters.
    pub fn word_at(&self, text: &str) -> Option<(usize, Meaning)> {
        let is_digit = |character: char| character.is_ascii_digit();
        if !self.is_local && text.starts_with(is_digit) {
            return None;
        }
        let cuts_number = |word: &str| word.ends_with(is_digit) && text[word.len()..].starts_with(is_digit);
        let known =
            self.words_like(text).iter().filter(|(word, _)| text.starts_with(word.as_str()) && !cuts_number(word));
        let longest = known.map(|(word, meaning)| (word.len(), *meaning)).max_by_key(|(length, _)| *length);
        let whole = first_word(text);
        if longest.is_some_and(|(length, _)| length >= whole.len()) {
            return longest;
        }
        self.abbreviated(whole).map(|meaning| (whole.len(), meaning)).or(longest.filter(|_| self.is_local))
    }

    /// The words that have the first byte of a text.
    fn words_like(&self, text: &str) -> &[(String, Meaning)] {
        let first = text.as_bytes().first();
        let later = &self.words[self.words.partition_point(|(word, _)| word.as_bytes().first() < first)..];
        &later[..later.iter().take_while(|(word, _)| word.as_bytes().first() == first).count()]
    }

    fn abbreviated(&self, start: &str) -> Option<Meaning> {
        start.chars().nth(2)?;
        let is_name = |meaning: &Meaning| !matches!(meaning, Meaning::Filler | Meaning::BesideTime);
        let names = self.words_like(start).iter().filter(|(word, meaning)| word.starts_with(start) && is_name(meaning));
        names.map(|(_, meaning)| *meaning).reduce(Meaning::or)
    }

    /// The day's period that a folded text starts with: its length and its hours.
    pub fn period_at_start(&self, text: &str) -> Option<(usize, u32)> {
        self.period(|name| text.strip_prefix(name).is_some_and(|rest| !rest.starts_with(char::is_lowercase)))
    }

    /// The same for the end of a text.
    pub fn period_at_end(&self, text: &str) -> Option<(usize, u32)> {
        self.period(|name| text.strip_suffix(name).is_some_and(|rest| !rest.ends_with(char::is_lowercase)))
    }

    fn period(&self, fits: impl Fn(&str) -> bool) -> Option<(usize, u32)> {
        self.periods.iter().filter(|(name, _)| fits(name)).map(|(name, hours)| (name.len(), *hours)).max()
    }
}
