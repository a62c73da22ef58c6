//! The names of people: their parts, and whether two can be one person's.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::spelling::{is_in_word, is_within};
use crate::value::fold;

const TITLES: &[&str] = &[
    "adjunct",
    "assistant",
    "assoc",
    "associate",
    "asst",
    "capt",
    "dame",
    "doctor",
    "dr",
    "emerita",
    "emeritus",
    "frau",
    "herr",
    "instructor",
    "lecturer",
    "miss",
    "mlle",
    "mme",
    "mr",
    "mrs",
    "ms",
    "mx",
    "prof",
    "professor",
    "rev",
    "sir",
    "visiting",
];
/// The titles that tell a man from a woman.
const TITLES_OF_MEN: &[&str] = &["herr", "mr", "sir"];
const TITLES_OF_WOMEN: &[&str] = &["dame", "frau", "miss", "mlle", "mme", "mrs", "ms"];
/// What may follow a name. All but the first few are degrees only after a comma, where they are no name or initials.
const DEGREES: &[&str] = &["phd", "esq", "dphil", "msc", "bsc", "mba", "md", "ma", "ba", "bs", "jd", "pe", "rn", "dds"];
const UNMISTAKABLE_DEGREES: usize = 5;
const GENERATIONS: &[(&str, u8)] =
    &[("sr", 1), ("senior", 1), ("jr", 2), ("junior", 2), ("ii", 2), ("iii", 3), ("iv", 4)];
const PARTICLES: &[&str] = &[
    "al", "bin", "da", "das", "de", "del", "della", "den", "der", "di", "dos", "du", "el", "la", "le", "mac", "mc",
    "st", "ten", "ter", "van", "von", "zu",
];

/// For each common given name and short form, the full names that it can stand for.
static FULL_NAMES: LazyLock<FxHashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut full_names: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for line in include_str!("given_names.txt").lines() {
        let full = line.split(' ').next().unwrap_or(line);
        line.split(' ').for_each(|form| full_names.entry(form).or_default().push(full));
    }
    full_names
});

pub fn full_names(given: &str) -> &'static [&'static str] {
    FULL_NAMES.get(given).map_or(&[], Vec::as_slice)
}

type Words<'a> = SmallVec<[&'a str; 4]>;

/// A name in folded words, with one space between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub given: Box<str>,
    pub surname: Box<str>,
    /// 1 for `Sr.`, 2 for `Jr.`, and so on; 0 if the name does not say.
    generation: u8,
    /// `None` if no title says.
    is_woman: Option<bool>,
    has_umlaut: bool,
}

/// How one part of two names agrees, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    /// A typing error would explain the difference, and so would two people.
    Slip,
    Missing,
    Initial,
    /// A short form, or one half of a double name.
    Variant,
    Equal,
}

/// How two names that can be one person's agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fit {
    pub given: Agreement,
    pub surname: Agreement,
    /// Both have middle names or initials, and these agree.
    pub shares_middle: bool,
    /// One has the surname first, with no comma to say so.
    pub is_reversed: bool,
}

/// What the other names show of two like spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// Several people bear each.
    BothNames,
    /// One is far rarer, as a typing error is.
    OneRare,
    Unknown,
}

impl Name {
    /// None if the text holds no name, as `Prof.` does not.
    pub fn parse(text: &str) -> Option<Self> {
        let mut folded = String::new();
        fold(&spell_out(text), &mut folded);
        let mut generation = 0;
        let mut is_woman = None;
        let mut segments: SmallVec<[Words; 2]> = SmallVec::new();
        for segment in folded.split([',', ';']) {
            let is_after_name = segments.len() > 1 || segments.first().is_some_and(|words| has_given_name(words));
            if is_after_name && DEGREES.contains(&segment.replace(['.', ' '], "").as_str()) {
                continue;
            }
            let words = segment.split(|letter| !is_in_word(letter) && letter != '-');
            let mut words: Words = words.map(|word| word.trim_matches('-')).filter(|word| !word.is_empty()).collect();
            let titles = words.iter().take_while(|word| TITLES.contains(word)).count();
            for title in words.drain(..titles) {
                if TITLES_OF_MEN.contains(&title) || TITLES_OF_WOMEN.contains(&title) {
                    is_woman = Some(TITLES_OF_WOMEN.contains(&title));
                }
            }
            while let Some(last) = words.last().filter(|_| words.len() > 1 || !segments.is_empty()) {
                if let Some((_, number)) = GENERATIONS.iter().find(|(word, _)| word == last) {
                    generation = *number;
                } else if words.ends_with(&["ph", "d"]) {
                    words.pop();
                } else if !DEGREES[..UNMISTAKABLE_DEGREES].contains(last) && !TITLES.contains(last) {
                    break;
                }
                words.pop();
            }
            if !words.is_empty() {
                segments.push(words);
            }
        }
        let (given, surname) = match segments.as_slice() {
            [] => return None,
            [words] => split(words),
            [surname, given, ..] => (given.as_slice(), surname.as_slice()),
        };
        // `Beethoven, Ludwig van`
        let particles = given.iter().skip(1).rev().take_while(|word| PARTICLES.contains(word)).count();
        let (given, particles) = given.split_at(given.len() - particles);
        let has_umlaut = text.contains(['ä', 'ö', 'ü', 'Ä', 'Ö', 'Ü', 'ø', 'Ø', '\u{308}']);
        Some(Self {
            given: join(given.iter()),
            surname: join(particles.iter().chain(surname)),
            generation,
            is_woman,
            has_umlaut,
        })
    }

    /// The first given name, or the only word, which may be one.
    pub fn first_word(&self) -> &str {
        if self.given.is_empty() { &self.surname } else { self.first_given() }
    }

    pub fn first_given(&self) -> &str {
        self.given.split(' ').next().unwrap_or_default()
    }

    /// The words of the surname that are no particles.
    pub fn surname_core(&self) -> impl Iterator<Item = &str> + Clone {
        let last = self.surname.rsplit(' ').next();
        self.surname.split(' ').filter(move |word| Some(*word) == last || !PARTICLES.contains(word))
    }

    /// None if the two cannot be one person's. `usage` tells how two like spellings are used.
    pub fn fit(&self, other: &Self, usage: impl Fn(&str, &str) -> Usage) -> Option<Fit> {
        if self.generation != 0 && other.generation != 0 && self.generation != other.generation {
            return None;
        }
        if self.is_woman.zip(other.is_woman).is_some_and(|(one, other)| one != other) {
            return None;
        }
        let straight = || {
            let surname = self.fit_surname(other, &usage)?;
            let (given, shares_middle) = fit_given(&self.given, &other.given, &usage)?;
            Some(Fit { given, surname, shares_middle, is_reversed: false })
        };
        let reversed = |a: &Self, b: &Self| {
            if is_initial(&a.surname) || !have_equal_letters(&a.surname, &b.given) {
                return None;
            }
            let (given, shares_middle) = fit_given(&a.given, &b.surname, &usage)?;
            let fit = Fit { given, surname: Agreement::Equal, shares_middle, is_reversed: true };
            (given == Agreement::Equal).then_some(fit)
        };
        // `DeWitt` and `De Witt` are cut at different places, and so are `Mac Donald` and `Macdonald`.
        let respaced = || {
            let (a, b) = (letters(&self.given).chain(letters(&self.surname)), letters(&other.given));
            let fit = Fit {
                given: Agreement::Variant,
                surname: Agreement::Variant,
                shares_middle: false,
                is_reversed: false,
            };
            a.eq(b.chain(letters(&other.surname))).then_some(fit)
        };
        // A word alone is read as a surname, but may be a given name.
        let given_only = |a: &Self, b: &Self| {
            let (given, _) = a.given.is_empty().then(|| fit_given(&a.surname, &b.given, &usage)).flatten()?;
            let fit = Fit { given, surname: Agreement::Missing, shares_middle: false, is_reversed: false };
            matches!(given, Agreement::Equal | Agreement::Slip).then_some(fit)
        };
        let fit = straight().or_else(|| given_only(self, other)).or_else(|| given_only(other, self));
        fit.or_else(|| reversed(self, other)).or_else(|| reversed(other, self)).or_else(respaced)
    }

    fn fit_surname(&self, other: &Self, usage: impl Fn(&str, &str) -> Usage) -> Option<Agreement> {
        if have_equal_letters(&self.surname, &other.surname) {
            return Some(Agreement::Equal);
        }
        let is_part = |a: &Self, b: &Self| a.surname_core().all(|word| b.surname_core().any(|other| word == other));
        let is_transcribed =
            (self.has_umlaut || other.has_umlaut) && without_umlauts(&self.surname) == without_umlauts(&other.surname);
        if is_part(self, other) || is_part(other, self) || is_transcribed {
            return Some(Agreement::Variant);
        }
        is_slip(&self.surname, &other.surname, usage).then_some(Agreement::Slip)
    }
}

/// Drops what stands in brackets or double quotes, and writes initials apart: `Quill AM (Ada)` is `Quill A M`.
fn spell_out(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut is_aside = false;
    for letter in text.chars() {
        match letter {
            '(' | '[' | '“' => is_aside = true,
            ')' | ']' | '”' => is_aside = false,
            '"' => is_aside = !is_aside,
            _ if !is_aside => plain.push(letter),
            _ => {}
        }
    }
    // In `Wei LI` the capitals are the surname, so only a run without a vowel, or one that ends in none, is initials.
    let are_initials = |word: &str| {
        let is_short = matches!(word.len(), 2 | 3) && word.bytes().all(|byte| byte.is_ascii_uppercase());
        let is_word = ["NG", "JR", "SR", "IV", "DR", "MR", "MS", "MRS", "MD", "PHD"].contains(&word);
        is_short && !is_word && !word[1..].contains(['A', 'E', 'I', 'O', 'U', 'Y'])
    };
    if !plain.contains(char::is_lowercase) || !plain.split(' ').any(are_initials) {
        return plain;
    }
    let spaced = |word: &str| match are_initials(word) {
        true => word.chars().flat_map(|letter| [letter, ' ']).collect(),
        false => word.to_owned(),
    };
    plain.split(' ').map(spaced).collect::<Vec<String>>().join(" ")
}

fn has_given_name(words: &[&str]) -> bool {
    words.iter().filter(|word| !PARTICLES.contains(word)).count() > 1
}

/// The given names and the surname of a name without a comma.
fn split<'a, 'w>(words: &'a [&'w str]) -> (&'a [&'w str], &'a [&'w str]) {
    let initials = words.iter().rev().take_while(|word| is_initial(word)).count();
    if initials > 0 && initials < words.len() && !is_initial(words[0]) {
        let (surname, given) = words.split_at(words.len() - initials);
        return (given, surname);
    }
    words.split_at(words.len() - 1)
}

fn join<'a>(words: impl Iterator<Item = &'a &'a str>) -> Box<str> {
    let parts: Words = words.flat_map(|word| word.split('-')).filter(|part| !part.is_empty()).collect();
    parts.join(" ").into()
}

/// One letter of an alphabet. One Han character is a whole name.
pub fn is_initial(word: &str) -> bool {
    word.len() <= 2 && word.chars().count() == 1
}

fn letters(words: &str) -> impl Iterator<Item = u8> {
    words.bytes().filter(|byte| *byte != b' ')
}

fn have_equal_letters(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// One spelling for `Müller`, `Muller` and `Mueller`.
pub fn without_umlauts(folded: &str) -> String {
    folded.replace("ae", "a").replace("oe", "o").replace("ue", "u")
}

fn is_slip(a: &str, b: &str, usage: impl Fn(&str, &str) -> Usage) -> bool {
    if a.len().abs_diff(b.len()) > 4 {
        return false;
    }
    let first: SmallVec<[char; 16]> = a.chars().collect();
    let second: SmallVec<[char; 16]> = b.chars().collect();
    let length = first.len().max(second.len());
    if length < 3 || !is_within(&first, &second, if length < 6 { 1 } else { 2 }) {
        return false;
    }
    // Short names lie close together: `Wen` and `Wei`, `Chen` and `Shen`.
    let is_short = length == 3 || (length == 4 && first.first() != second.first() && first.first() != second.get(1));
    match usage(a, b) {
        Usage::BothNames => false,
        Usage::OneRare => true,
        Usage::Unknown => !is_short,
    }
}

/// How the first given names agree, and whether middle names bear that out.
fn fit_given(a: &str, b: &str, usage: impl Fn(&str, &str) -> Usage) -> Option<(Agreement, bool)> {
    if a.is_empty() || b.is_empty() {
        return Some((Agreement::Missing, false));
    }
    let first: Words = a.split(' ').collect();
    let second: Words = b.split(' ').collect();
    let (fewer, more) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    if fewer.len() < more.len() && !is_initial(more[0]) && have_equal_letters(a, b) {
        return Some((Agreement::Equal, false));
    }
    let Some(agreement) = fit_word(fewer[0], more[0], &usage) else {
        // `C. David Page` goes by his middle name.
        let is_known_by_middle = fewer.len() < more.len() && is_initial(more[0]) && !is_initial(fewer[0]);
        let middle = is_known_by_middle.then(|| fit_word(fewer[0], more[1], &usage)).flatten();
        return middle.filter(|middle| *middle >= Agreement::Variant).map(|_| (Agreement::Variant, false));
    };
    let mut middles = more[1..].iter();
    let mut is_found = |word: &&str| middles.any(|other| fit_word(word, other, &usage).is_some());
    if !fewer[1..].iter().all(&mut is_found) {
        return None;
    }
    // People who shorten their middle names drop the last, so `Ada W.` is seldom `Ada H. W.`
    let skips_middle = fewer.len() > 1 && fit_word(fewer[1], more[1], &usage).is_none();
    Some(if skips_middle { (Agreement::Slip, false) } else { (agreement, fewer.len() > 1) })
}

fn fit_word(a: &str, b: &str, usage: impl Fn(&str, &str) -> Usage) -> Option<Agreement> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if is_initial(short) {
        // `Bob` is `R.` as well as `B.`
        let fits = long.starts_with(short) || full_names(long).iter().any(|full| full.starts_with(short));
        return fits.then_some(Agreement::Initial);
    }
    if a == b {
        return Some(Agreement::Equal);
    }
    let (of_short, of_long) = (full_names(short), full_names(long));
    if of_short.iter().any(|full| of_long.contains(full)) {
        return Some(Agreement::Variant);
    }
    if !of_short.is_empty() && !of_long.is_empty() {
        return None;
    }
    // `Raghu` may be `Raghunath`, but `Jian` is seldom `Jianhua`.
    let is_clipped = short.len() >= 3 && long.starts_with(short) && usage(a, b) != Usage::BothNames;
    (is_clipped || is_slip(a, b, usage)).then_some(Agreement::Slip)
}
