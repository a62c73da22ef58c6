//! Dates as people spell them. The order of day and month, the century and the zone are never guessed.

mod calendar;
mod clock;
mod format;
mod help;
#[cfg(test)]
mod tests;
mod words;
mod zone;

use std::fmt;

use jiff::civil::{self, DateTime};

pub use self::clock::Clock;
pub use self::format::check_format;
pub use self::zone::{Zone, mail_offset};
use super::Conventions;
use super::language::{ENGLISH, Language, folded};
use crate::diagnostic::{Finding, quoted};
use crate::model::Date;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

/// What becomes of a date without its day or month.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partial {
    Keep,
    Start,
    End,
}

/// A date, as precise as its page gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrittenDate {
    /// By its first day.
    Year(civil::Date),
    /// By its first day.
    Month(civil::Date),
    Day(civil::Date),
    /// The day is the one that the page states, which in UTC may be the next or the one before.
    Moment {
        utc: DateTime,
        day: civil::Date,
    },
}

impl WrittenDate {
    /// `None` for a year or a month.
    pub fn whole(self) -> Option<Date> {
        match self {
            Self::Year(_) | Self::Month(_) => None,
            Self::Day(day) => Some(Date { moment: day.at(0, 0, 0, 0), has_time: false }),
            Self::Moment { utc, .. } => Some(Date { moment: utc, has_time: true }),
        }
    }

    /// The day that the page states; for a year or a month, its first.
    pub fn first_day(self) -> civil::Date {
        let (Self::Year(day) | Self::Month(day) | Self::Day(day) | Self::Moment { day, .. }) = self;
        day
    }

    /// A year or a month becomes its first or its last day, if `partial` says so.
    pub fn under(self, partial: Option<Partial>) -> Self {
        match (self, partial) {
            (Self::Year(first) | Self::Month(first), Some(Partial::Start)) => Self::Day(first),
            (Self::Year(first), Some(Partial::End)) => Self::Day(first.last_of_year()),
            (Self::Month(first), Some(Partial::End)) => Self::Day(first.last_of_month()),
            _ => self,
        }
    }
}

/// ISO 8601.
impl fmt::Display for WrittenDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Year(first) => write!(f, "{:04}", first.year()),
            Self::Month(first) => write!(f, "{:04}-{:02}", first.year(), first.month()),
            Self::Day(day) => write!(f, "{day}"),
            Self::Moment { utc, .. } => write!(f, "{utc}Z"),
        }
    }
}

/// Why a text is no date.
#[derive(Debug)]
enum Refusal {
    /// With the cause. Another setting may read it, which `help` tries.
    Bad(String),
    /// No setting would read it, or the cause says best which would.
    Explained { cause: String, help: String },
    /// With what follows the text in the message.
    Ambiguous { readings: String, help: String },
}

impl Refusal {
    fn finding(self, text: &str, help: impl FnOnce() -> String) -> Finding {
        let bad = |cause: String| Finding::error("bad-date", format!("{} is not a DATE: {cause}", quoted(text)));
        match self {
            Self::Bad(cause) => bad(cause).advise(help()),
            Self::Explained { cause, help } => bad(cause).advise(help),
            Self::Ambiguous { readings, help } => {
                Finding::error("ambiguous-date", format!("{} {readings}", quoted(text))).advise(help)
            }
        }
    }
}

/// A date that has its day. This is for texts that no field holds, so a refusal names no keys that would read it.
pub fn date(text: &str, conventions: &Conventions) -> Result<Date, Finding> {
    let help = || "write it like `1997-09-13` or `13 September 1997`".into();
    let written = read(text, conventions).map_err(|refusal| refusal.finding(text, help))?;
    written.whole().ok_or_else(|| lacks_day(text))
}

/// The finding for a year or a month, where a day is needed.
pub fn lacks_day(text: &str) -> Finding {
    Finding::error("bad-date", format!("{} names no day, and one is needed here", quoted(text)))
        .advise("give the field `partial: start` for the first day, or `partial: end` for the last")
}

/// A field's date.
pub fn written_date(text: &str, conventions: &Conventions) -> Result<WrittenDate, Finding> {
    read(text, conventions).map_err(|refusal| refusal.finding(text, || help::help(text, conventions)))
}

fn read(text: &str, conventions: &Conventions) -> Result<WrittenDate, Refusal> {
    let written = match &conventions.language {
        _ if !conventions.formats.is_empty() => format::by_formats(text, conventions)?,
        // Servers and mail programs write English on pages of every language.
        Some(language) => in_language(text, language, conventions)
            .or_else(|refusal| in_language(text, &ENGLISH, conventions).map_err(|_| refusal))?,
        None => in_language(text, &ENGLISH, conventions)?,
    };
    if written.whole().is_none() && conventions.partial.is_none() {
        return Err(Refusal::Bad("it names no day".into()));
    }
    Ok(written.under(conventions.partial))
}

fn in_language(text: &str, language: &Language, conventions: &Conventions) -> Result<WrittenDate, Refusal> {
    let mut rest = folded(text);
    let clock = Clock::take(&mut rest, language);
    let words = words::split(&rest, language, clock.is_some())?;
    let written = calendar::date(&rest, &words, conventions)?;
    match clock {
        Some(clock) => clock.on(written, conventions),
        None => Ok(written),
    }
}
