//! Which of a date's numbers are its year, its month and its day.

use jiff::civil;
use smallvec::SmallVec;

use super::words::Word;
use super::{DateOrder, Refusal, WrittenDate};
use crate::diagnostic::quoted;
use crate::value::Conventions;
use crate::value::language::{Calendar, Meaning, WEEKDAYS};
use crate::yaml::edit::quote;

/// The numbers and names in a date.
struct Parts<'a> {
    numbers: SmallVec<[&'a str; 3]>,
    month: Option<i8>,
    /// How many numbers stand before the month's name.
    before_month: usize,
    weekday: Option<i8>,
    has_ordinal: bool,
    conventions: &'a Conventions,
}

pub fn date(text: &str, words: &[Word], conventions: &Conventions) -> Result<WrittenDate, Refusal> {
    let parts = Parts::of(text, words, conventions)?;
    if let Some(partial) = parts.partial(text) {
        return partial;
    }
    let lacks_century = parts.numbers.len() + usize::from(parts.month.is_some()) == 3
        && parts.numbers.iter().all(|digits| digits.len() <= 2);
    if lacks_century {
        let help =
            format!("give the field a format with the century in it: `format: {}`", quote(&parts.format(text, words)));
        return Err(Refusal::Ambiguous { readings: "does not say its century".into(), help });
    }
    let day = parts.day()?;
    let real = day.weekday().to_monday_zero_offset();
    match parts.weekday {
        Some(said) if said != real => Err(Refusal::Bad(format!("{day} is a {}", WEEKDAYS[real as usize]))),
        _ => Ok(WrittenDate::Day(day)),
    }
}

fn is_year(digits: &str) -> bool {
    digits.len() == 4
}

fn small(digits: &str) -> Option<i8> {
    digits.parse().ok().filter(|_| digits.len() <= 2)
}

/// The pattern for a year of two digits.
pub fn likelier_century(year: &str) -> &'static str {
    const LAST_OF_THIS_CENTURY: i8 = 35;
    if small(year) <= Some(LAST_OF_THIS_CENTURY) { "20%y" } else { "19%y" }
}

impl<'a> Parts<'a> {
    fn of(text: &'a str, words: &[Word], conventions: &'a Conventions) -> Result<Self, Refusal> {
        let mut parts = Self {
            numbers: SmallVec::new(),
            month: None,
            before_month: 0,
            weekday: None,
            has_ordinal: false,
            conventions,
        };
        for word in words {
            let spelt = &text[word.place.clone()];
            match word.meaning {
                None => parts.numbers.push(spelt),
                Some(Meaning::Month(month)) if parts.month.is_none() => {
                    parts.month = Some(month);
                    parts.before_month = parts.numbers.len();
                }
                Some(Meaning::Weekday(weekday)) if parts.weekday.is_none() => parts.weekday = Some(weekday),
                Some(Meaning::Ordinal) => parts.has_ordinal = true,
                Some(_) => return Err(Refusal::Bad(format!("{} is one name too many", quoted(spelt)))),
            }
        }
        Ok(parts)
    }

    /// The year of the common era.
    fn year(&self, digits: &str) -> Option<i16> {
        let calendar = self.conventions.language.as_ref().map_or(Calendar::Gregorian, |language| language.calendar);
        calendar.common_year(digits.parse().ok()?)
    }

    /// Whether a year and a number stand as a month is written. `1837 (2)` has a footnote, `1837-9` is a range, and
    /// `1902.5` is a number, unless dates start with their year.
    fn is_numbered_month(&self, text: &str, number: &str) -> bool {
        let is_year_first = is_year(self.numbers[0]);
        let is_in_order = self.conventions.dates == Some(DateOrder::YearMonthDay);
        let marks = text.trim().trim_end_matches('.').replace(|c: char| c.is_ascii_digit() || c == ' ', "");
        match marks.as_str() {
            _ if text.contains(char::is_alphabetic) => true,
            "-" | "/" if !is_year_first || number.len() == 2 => true,
            "/" => is_in_order,
            "." => !is_year_first || is_in_order,
            _ => false,
        }
    }

    fn day_of(&self, year: &str, month: Option<i8>, day: &str) -> Option<civil::Date> {
        civil::Date::new(self.year(year)?, month?, small(day)?).ok()
    }

    /// The year or the month, if the parts give no more than that.
    fn partial(&self, text: &str) -> Option<Result<WrittenDate, Refusal>> {
        // With a dash at an end it is a range or before the common era, and with a long one a range.
        let is_range =
            || text.trim().starts_with(['-', '/']) || text.trim().ends_with(['-', '/']) || text.contains('–');
        let month = |year, month| self.day_of(year, month, "1").map(WrittenDate::Month);
        let written = match (self.month, &self.numbers[..]) {
            // `.376` is a number.
            (None, &[_]) if text.trim_start_matches([' ', '(']).starts_with(['.', ',']) => None,
            (None, &[year, number] | &[number, year]) if is_year(year) && !self.is_numbered_month(text, number) => None,
            (None, &[year]) if is_year(year) || year.len() == 3 => {
                self.day_of(year, Some(1), "1").map(WrittenDate::Year)
            }
            (Some(name), &[year]) if is_year(year) => month(year, Some(name)),
            (None, &[number, year]) if is_year(year) => month(year, small(number)),
            (None, &[year, number]) if is_year(year) => {
                let is_next_year = format!("{:02}", (self.year(year)? + 1) % 100) == number && !text.contains('年');
                if is_next_year
                    && self.conventions.partial.is_some()
                    && !(self.conventions.has_own_order && self.conventions.dates == Some(DateOrder::YearMonthDay))
                {
                    let help = "if it is a month, give the field `dates: ymd`".into();
                    return Some(Err(Refusal::Ambiguous { readings: "is a month, or two years".into(), help }));
                }
                month(year, small(number))
            }
            _ => None,
        };
        written.filter(|_| self.weekday.is_none() && !self.has_ordinal && !is_range()).map(Ok)
    }

    fn day(&self) -> Result<civil::Date, Refusal> {
        let order = self.conventions.dates;
        // `May 2001-02` and `1-2001 May` name no day, but some languages put the day between the year and the month.
        let may_end_in_month = self.conventions.language.is_some();
        let day = match (self.month, &self.numbers[..]) {
            (Some(_), &[day, year]) if is_year(year) && self.before_month < 2 => self.day_of(year, self.month, day),
            (Some(_), &[year, day])
                if is_year(year) && (self.before_month == 1 || (self.before_month == 2 && may_end_in_month)) =>
            {
                self.day_of(year, self.month, day)
            }
            (None, &[year, month, day]) if is_year(year) => self.day_of(year, small(month), day),
            (None, &[digits]) if digits.len() == 8 && order == Some(DateOrder::YearMonthDay) => {
                self.day_of(&digits[..4], small(&digits[4..6]), &digits[6..])
            }
            (None, &[first, second, year]) if is_year(year) => {
                match (order, self.day_of(year, small(second), first), self.day_of(year, small(first), second)) {
                    (Some(DateOrder::DayMonthYear), day, _) | (Some(DateOrder::MonthDayYear), _, day) => day,
                    (_, Some(one), Some(other)) if one != other => return Err(ambiguous(one, other)),
                    (_, one, other) => one.or(other),
                }
            }
            _ => return Err(Refusal::Bad("a date has one day, one month and a year of four digits".into())),
        };
        day.ok_or_else(|| match order {
            Some(_) if self.month.is_none() => {
                Refusal::Bad("there is no such day in the order that `dates` or `locale` gives".into())
            }
            _ => Refusal::Bad("there is no such day".into()),
        })
    }

    /// A `format` for a date whose year has two digits, with the likelier century.
    fn format(&self, text: &str, words: &[Word]) -> String {
        let exceeds = |index: usize, most: i8| small(self.numbers[index]).is_some_and(|number| number > most);
        let order = self.conventions.dates;
        let roles = match self.month {
            Some(_) if exceeds(0, 31) || order == Some(DateOrder::YearMonthDay) && !exceeds(1, 31) => "yd",
            Some(_) => "dy",
            None if exceeds(0, 31) || order == Some(DateOrder::YearMonthDay) && !exceeds(2, 31) => "ymd",
            None if exceeds(0, 12) || order == Some(DateOrder::DayMonthYear) && !exceeds(1, 12) => "dmy",
            None => "mdy",
        };
        let mut roles = roles.chars();
        let mut format = String::new();
        let mut at = 0;
        for word in words {
            let spelt = &text[word.place.clone()];
            format += &text[std::mem::replace(&mut at, word.place.end)..word.place.start];
            // A name such as `9月` is read by its number.
            let numbered = spelt.replace(spelt.trim_matches(|c: char| !c.is_ascii_digit()), "%m");
            format += match (word.meaning, word.meaning.is_none().then(|| roles.next()).flatten()) {
                (_, Some('y')) => likelier_century(spelt),
                (_, Some('m')) => "%m",
                (_, Some(_)) => "%d",
                (Some(Meaning::Month(_)), _) if spelt.contains(|c: char| c.is_ascii_digit()) => &numbered,
                (Some(Meaning::Month(_)), _) => "%b",
                (Some(Meaning::Weekday(_)), _) => "%a",
                _ => spelt,
            };
        }
        (format + &text[at..]).trim().into()
    }
}

fn ambiguous(day_first: civil::Date, month_first: civil::Date) -> Refusal {
    let readings = format!("is {} or {}", day_first.strftime("%-d %B"), month_first.strftime("%B %-d"));
    Refusal::Ambiguous { readings, help: "add `dates: dmy` or `dates: mdy` to the field or the wrapper".into() }
}
