//! A date's text as numbers and words.

use std::ops::Range;

use smallvec::SmallVec;

use super::Refusal;
use crate::diagnostic::quoted;
use crate::value::language::{Language, Meaning, first_word};

const SEPARATORS: &str = ",./-–()'";
const LOCAL_SEPARATORS: &str = "،、，（）॰·།፣၊";
/// Letters in the ending of an ordinal, as in `1er`, `2ste` or `3-ього`.
const LONGEST_ENDING: usize = 4;

#[derive(Clone, Debug)]
pub struct Word {
    /// `None` for a number.
    pub meaning: Option<Meaning>,
    pub place: Range<usize>,
}

pub type Words = SmallVec<[Word; 6]>;

/// The numbers and the words that say something. A word that may be a month or a weekday is settled.
pub fn split(text: &str, language: &Language, has_time: bool) -> Result<Words, Refusal> {
    let mut words = Words::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let follows_day =
            words.last().is_some_and(|last| last.meaning.is_none() && last.place.end == at && last.place.len() <= 2);
        let (length, meaning) = if let Some((length, month)) = roman_month(&text[..at], rest) {
            (length, Some(Meaning::Month(month)))
        } else if let Some(length) =
            (language.is_local && follows_day).then(|| ordinal_ending(rest, language)).flatten()
        {
            (length, Some(Meaning::Ordinal))
        } else if first.is_whitespace()
            || SEPARATORS.contains(first)
            || (language.is_local && LOCAL_SEPARATORS.contains(first))
        {
            (first.len_utf8(), Some(Meaning::Filler))
        } else if let Some((length, meaning)) = language.word_at(rest) {
            (length, Some(meaning))
        } else if first.is_ascii_digit() {
            (rest.bytes().take_while(u8::is_ascii_digit).count(), None)
        } else {
            return Err(not_understood(rest));
        };
        match meaning {
            Some(Meaning::Filler) => {}
            Some(Meaning::BesideTime) if has_time => {}
            Some(Meaning::BesideTime | Meaning::Unclear) => return Err(not_understood(rest)),
            _ => words.push(Word { meaning, place: at..at + length }),
        }
        at += length;
    }
    settle(&mut words);
    Ok(words)
}

/// The length and the number of a month in Roman numerals, which stands between the two numbers of `3 III 1997`.
pub fn roman_month(before: &str, rest: &str) -> Option<(usize, i8)> {
    const NUMERALS: [&str; 12] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
    const BETWEEN: [char; 4] = [' ', '.', '-', '/'];
    let is_digit = |c: char| c.is_ascii_digit();
    let word = rest.starts_with(['i', 'v', 'x']).then(|| first_word(rest))?;
    let month = NUMERALS.iter().zip(1..).find(|(numeral, _)| **numeral == word)?.1;
    let has_one_number_before = before
        .trim_end_matches(BETWEEN)
        .strip_suffix(is_digit)
        .is_some_and(|start| !start.trim_end_matches(is_digit).contains(is_digit));
    let is_between = has_one_number_before && rest[word.len()..].trim_start_matches(BETWEEN).starts_with(is_digit);
    is_between.then_some((word.len(), month))
}

fn not_understood(rest: &str) -> Refusal {
    let length = first_word(rest).len().max(rest.ceil_char_boundary(1));
    Refusal::Bad(format!("{} is not understood", quoted(&rest[..length])))
}

/// ICU4X has no ordinals, so any short ending counts that is no word of the language and stands before a month.
fn ordinal_ending(rest: &str, language: &Language) -> Option<usize> {
    let ending = rest.strip_prefix(['-', ':', '.', '\'']).unwrap_or(rest);
    let letters = if ending.starts_with('°') { "°" } else { first_word(ending) };
    let is_word = language.word_at(ending).is_some_and(|(length, meaning)| {
        length >= letters.len() && !matches!(meaning, Meaning::Weekday(_) | Meaning::BesideTime)
    });
    // After a point only the sign of `1.º` or `1.er` is an ending. `1.bis März` is a range.
    let longest = if rest.starts_with('.') { "er".len() } else { LONGEST_ENDING };
    if is_word || !(1..=longest).contains(&letters.chars().count()) {
        return None;
    }
    let mut after = ending[letters.len()..].trim_start_matches('.').strip_prefix(' ')?;
    loop {
        match language.word_at(after)? {
            (_, Meaning::Month(_) | Meaning::MonthOrWeekday(..)) => {
                return Some(rest.len() - ending.len() + letters.len());
            }
            (length, Meaning::Filler) => after = after[length..].trim_start_matches([' ', '\'']),
            _ => return None,
        }
    }
}

/// Such a word is the weekday if the month is given otherwise: by a name, by a later such word, or by a third number.
fn settle(words: &mut Words) {
    let numbers = words.iter().filter(|word| word.meaning.is_none()).count();
    let mut has_month = numbers > 2 || words.iter().any(|word| matches!(word.meaning, Some(Meaning::Month(_))));
    for word in words.iter_mut().rev() {
        if let Some(Meaning::MonthOrWeekday(month, weekday)) = word.meaning {
            word.meaning = Some(if has_month { Meaning::Weekday(weekday) } else { Meaning::Month(month) });
            has_month = true;
        }
    }
}
