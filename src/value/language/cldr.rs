//! A language from Unicode's CLDR. ICU4X prints dates and cannot read them, so it is asked to print samples, and the
//! names, the words between them and the order of their parts are taken from those.

use icu_calendar::Gregorian;
use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::enums::{CompositeDateTimeFieldSet, DateAndTimeFieldSet, DateFieldSet};
use icu_datetime::fieldsets::{YMD, YMDE};
use icu_datetime::input::{Date, DateTime, Time};
use icu_datetime::options::Length;
use icu_datetime::pattern::{
    DateTimePattern, DayPeriodNameLength, FixedCalendarDateTimeNames, MonthNameLength, WeekdayNameLength,
};
use icu_decimal::DecimalFormatter;
use icu_locale_core::Locale;
use writeable::TryWriteable;

use super::{Calendar, Language, Meaning, first_word, folded};
use crate::diagnostic::{Finding, quoted};
use crate::value::DateOrder;
use crate::value::date::Clock;

type Names = FixedCalendarDateTimeNames<Gregorian, CompositeDateTimeFieldSet>;
type Sample = DateTime<Gregorian>;

/// Words that people put around a date, and that CLDR's patterns leave out.
const CUSTOMARY: [(&str, &[&str]); 14] = [
    ("da", &["den", "d"]),
    ("de", &["am", "den", "der", "im", "uhr"]),
    ("es", &["el", "del"]),
    ("fr", &["le", "en"]),
    ("it", &["il", "nel"]),
    ("nb", &["den"]),
    ("nl", &["op", "uur"]),
    ("pl", &["r", "roku"]),
    ("pt", &["em"]),
    ("ru", &["год", "года"]),
    ("sv", &["den"]),
    ("th", &["ค.ศ.", "พ.ศ.", "น."]),
    ("uk", &["рік", "року"]),
    ("vi", &["ngày", "năm"]),
];

/// Names of months that pages have, and that CLDR has dropped or keeps for one country.
const OTHER_MONTHS: [(&str, &str, i8); 5] =
    [("de", "Mrz", 3), ("de", "Maerz", 3), ("de", "Jänner", 1), ("de", "Feber", 2), ("es", "setiembre", 9)];

impl Language {
    /// The language of a tag such as `de` or `pt-BR`.
    pub fn of(tag: &str) -> Result<Self, Finding> {
        let locale = Locale::try_from_str(&tag.trim().replace('_', "-")).ok();
        locale.and_then(|locale| Self::sampled(&locale)).ok_or_else(|| {
            Finding::error("bad-setting", format!("{} is not a locale that Shod knows", quoted(tag)))
                .advise("give a language's code, with a country's if it matters: `de`, `pt-BR`, `en-GB`")
        })
    }

    fn sampled(locale: &Locale) -> Option<Self> {
        let code = locale.id.language.as_str();
        let calendar = match code {
            "th" => Calendar::Buddhist,
            "ar" | "fa" | "ps" => Calendar::Hijri,
            _ => Calendar::Gregorian,
        };
        let mut language = Self { is_local: true, calendar, ..Self::default() };
        language.learn_months(locale)?;
        let other_months = OTHER_MONTHS.iter().filter(|(own, ..)| *own == code);
        other_months.for_each(|(_, name, month)| language.add(name, Meaning::Month(*month)));
        language.learn_periods(locale)?;
        let customary = CUSTOMARY.iter().filter(|(own, _)| *own == code).flat_map(|(_, words)| *words);
        customary.for_each(|word| language.add(word, Meaning::Filler));
        for length in [Length::Short, Length::Medium, Length::Long] {
            language
                .learn_fillers(locale, CompositeDateTimeFieldSet::Date(DateFieldSet::YMD(YMD::for_length(length))))?;
        }
        language.learn_weekdays(locale)?;
        language.learn_fillers(locale, CompositeDateTimeFieldSet::Date(DateFieldSet::YMDE(YMDE::long())))?;
        language.learn_times(locale)?;
        language.learn_numbers(locale)?;
        // English is written in both orders.
        language.order = order(locale, &language).filter(|_| code != "en" || locale.id.region.is_some());
        Some(language)
    }

    fn learn_months(&mut self, locale: &Locale) -> Option<()> {
        let forms = [
            (MonthNameLength::Wide, "MMMM"),
            (MonthNameLength::Abbreviated, "MMM"),
            (MonthNameLength::StandaloneWide, "LLLL"),
            (MonthNameLength::StandaloneAbbreviated, "LLL"),
        ];
        for (length, pattern) in forms {
            let mut names = Names::try_new(locale.into()).ok()?;
            names.include_month_names(length).ok()?;
            for month in 1..=12 {
                let name = name(&names, pattern, &sample(month, 23, 0)?)?;
                // CLDR falls back on these for a language that it lacks.
                if name == "M01" && pattern == "MMMM" {
                    return None;
                }
                self.add(&name, Meaning::Month(month as i8));
            }
        }
        Some(())
    }

    fn learn_weekdays(&mut self, locale: &Locale) -> Option<()> {
        /// In November 1997.
        const A_MONDAY: u8 = 3;
        let forms = [
            (WeekdayNameLength::Wide, "EEEE"),
            (WeekdayNameLength::Abbreviated, "EEE"),
            (WeekdayNameLength::Short, "EEEEEE"),
            (WeekdayNameLength::StandaloneWide, "cccc"),
            (WeekdayNameLength::StandaloneAbbreviated, "ccc"),
        ];
        for (length, pattern) in forms {
            let mut names = Names::try_new(locale.into()).ok()?;
            names.include_weekday_names(length).ok()?;
            for weekday in 0..7 {
                self.add(&name(&names, pattern, &sample(11, A_MONDAY + weekday, 0)?)?, Meaning::Weekday(weekday as i8));
            }
        }
        Some(())
    }

    fn learn_periods(&mut self, locale: &Locale) -> Option<()> {
        for (length, pattern) in [
            (DayPeriodNameLength::Abbreviated, "a"),
            (DayPeriodNameLength::Abbreviated, "B"),
            (DayPeriodNameLength::Wide, "aaaa"),
        ] {
            let mut names = Names::try_new(locale.into()).ok()?;
            names.include_day_period_names(length).ok()?;
            for hour in 0..24 {
                // Not every language has the finer periods.
                let Some(period) = name(&names, pattern, &sample(11, 23, hour)?).map(|name| folded(&name)) else {
                    break;
                };
                match self.periods.iter_mut().find(|(known, _)| *known == period) {
                    Some((_, hours)) => *hours |= 1 << hour,
                    None => self.periods.extend((!period.is_empty()).then_some((period, 1 << hour))),
                }
            }
        }
        Some(())
    }

    /// The word before a month may depend on the month, as in Catalan, so each is printed.
    fn learn_fillers(&mut self, locale: &Locale, fields: CompositeDateTimeFieldSet) -> Option<()> {
        let formatter = FixedCalendarDateTimeFormatter::try_new(locale.into(), fields).ok()?;
        for month in 1..=12 {
            self.add_unknown_words(&folded(&formatter.format(&sample(month, 23, 0)?).to_string()), Meaning::Filler);
        }
        Some(())
    }

    fn learn_times(&mut self, locale: &Locale) -> Option<()> {
        for length in [Length::Short, Length::Medium, Length::Long] {
            let fields = DateAndTimeFieldSet::YMDT(YMD::for_length(length).with_time_hms());
            let mut text = printed(locale, CompositeDateTimeFieldSet::DateTime(fields), &sample(11, 23, 14)?)?;
            self.has_dotted_times |= text.contains(".35.");
            Clock::take(&mut text, self);
            self.add_unknown_words(&text, Meaning::BesideTime);
        }
        Some(())
    }

    fn add_unknown_words(&mut self, sample: &str, meaning: Meaning) {
        let mut rest = sample;
        while let Some(first) = rest.chars().next() {
            let word = first_word(rest);
            // A name may be joined to the word before it, as in Hebrew.
            let is_month = |at: &usize| matches!(self.word_at(&rest[*at..]), Some((_, Meaning::Month(_))));
            let before_name = word.char_indices().map(|(at, _)| at).skip(1).find(is_month).unwrap_or(word.len());
            let length = match self.word_at(rest) {
                Some((length, known))
                    if length >= word.len() || !matches!(known, Meaning::Filler | Meaning::BesideTime) =>
                {
                    length
                }
                _ if word.is_empty() => first.len_utf8(),
                _ => {
                    // A period that stands apart from its time must not be passed over.
                    if self.periods.iter().all(|(period, _)| period != word) {
                        self.add(&word[..before_name], meaning);
                    }
                    before_name
                }
            };
            rest = &rest[length..];
        }
    }

    fn learn_numbers(&mut self, locale: &Locale) -> Option<()> {
        let formatter = DecimalFormatter::try_new(locale.into(), Default::default()).ok()?;
        let printed = folded(&formatter.format(&"1234567.8".parse().ok()?).to_string());
        let mut marks = printed.chars().filter(|character| !character.is_ascii_digit());
        self.decimal_comma = marks.next_back()? == ',';
        self.groups_by_other_mark = marks.next().is_some_and(|group| group == ' ' || group == '\'');
        Some(())
    }
}

/// That of the shortest form, unless the long one has the day and the month the other way round, as in Maltese.
fn order(locale: &Locale, language: &Language) -> Option<DateOrder> {
    let form =
        |fields: YMD| printed(locale, CompositeDateTimeFieldSet::Date(DateFieldSet::YMD(fields)), &sample(11, 23, 0)?);
    let short = form(YMD::short())?;
    let [year, month, day] = [short.find("97")?, short.find("11")?, short.find("23")?];
    let long = form(YMD::long())?;
    let is_month = |at: &usize| matches!(language.word_at(&long[*at..]), Some((_, Meaning::Month(_))));
    let has_month_first = long[..long.find("23")?].char_indices().map(|(at, _)| at).any(|at| is_month(&at));
    match (year < month, month < day) {
        (true, true) => Some(DateOrder::YearMonthDay),
        (false, true) => has_month_first.then_some(DateOrder::MonthDayYear),
        (false, false) => Some(DateOrder::DayMonthYear),
        (true, false) => None,
    }
}

fn sample(month: u8, day: u8, hour: u8) -> Option<Sample> {
    Some(DateTime { date: Date::try_new_gregorian(1997, month, day).ok()?, time: Time::try_new(hour, 35, 46, 0).ok()? })
}

fn name(names: &Names, pattern: &str, sample: &Sample) -> Option<String> {
    let pattern: DateTimePattern = pattern.parse().ok()?;
    let formatted = names.with_pattern_unchecked(&pattern).format(sample);
    Some(formatted.try_write_to_string().ok()?.into_owned())
}

fn printed(locale: &Locale, fields: CompositeDateTimeFieldSet, sample: &Sample) -> Option<String> {
    let formatter = FixedCalendarDateTimeFormatter::try_new(locale.into(), fields).ok()?;
    Some(folded(&formatter.format(sample).to_string()))
}
