//! The time in a date's text, with its half of the day and its zone.

use std::sync::LazyLock;

use jiff::civil::Time;
use jiff::tz::Offset;
use regex::{Captures, Regex};

use super::zone::{self, StatedZone, mail_offset};
use super::{Refusal, WrittenDate};
use crate::value::Conventions;
use crate::value::language::{Language, Meaning, first_word};

/// In which the name after an offset is looked up.
const RECENT_YEAR: i16 = 2020;
/// A bit for each hour before noon.
const MORNING: u32 = 0xFFF;

pub(super) fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is a constant")
}

/// In all of these the groups are: the whole time, its hour, minute, second and fraction.
static WITH_COLONS: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"((?:t|(?-u:\b))([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:\.([0-9]{1,9}))?)?)"));
static WITH_UNITS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?-u:\b)(([0-9]{1,2}) ?(?:[h時时点點시]|นาฬิกา) ?([0-9]{1,2})(?: ?(?:min|[分분]|นาที)(?: ?([0-9]{1,2}) ?(?:[s秒초]|วินาที))?)?)",
    )
});
/// After a date, since `1.03` alone may be a day and a month.
static WITH_POINTS: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"[0-9].* (([0-9]{1,2})\.([0-9]{2})(?:\.([0-9]{2}))?)(?: |$)"));
/// The word after it says that `14.30` or `3` is a time.
static BEFORE_WORD: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?:^|[ ,])(([0-9]{1,2})(?:\.([0-9]{2})(?:\.([0-9]{2}))?)?) ?(?:uhr|uur|[ap]\.?m)(?-u:\b)")
});
static HOUR_ALONE: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?-u:\b)(([0-9]{1,2}) ?(?:[時时点點시]|h$))"));
static HALF: LazyLock<Regex> = LazyLock::new(|| pattern(r"^ ?([ap])\.? ?m(?-u:\b)\.?"));
static ZONE_NAME: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^ ?(?:[(\[]([a-z]{1,5})[)\]]|([a-z]+(?:/[a-z_]+)+|[a-z]{1,5}(?: dst)?)\b)"));
static OFFSET: LazyLock<Regex> = LazyLock::new(|| pattern(r"^ ?([+-])([0-9]{1,2}?)(?::?([0-9]{2}))?(?:[^0-9]|$)"));
/// After an offset, a zone's name only says the same again.
static REMARK: LazyLock<Regex> = LazyLock::new(|| pattern(r"^ ?(?:\([^()]*\)|\[[a-z_/+-]+\])"));

pub struct Clock {
    /// `None` if there is no such time.
    time: Option<Time>,
    zone: StatedZone,
}

/// A folded text, and how much of it belongs to the clock so far.
struct Scanner<'t> {
    text: &'t str,
    language: &'t Language,
    start: usize,
    end: usize,
}

impl Clock {
    /// Cuts the time out of a folded text.
    pub fn take(text: &mut String, language: &Language) -> Option<Self> {
        let found = (text.contains(':').then(|| WITH_COLONS.captures(text)).flatten())
            .or_else(|| language.is_local.then(|| WITH_UNITS.captures(text)).flatten())
            .or_else(|| language.has_dotted_times.then(|| WITH_POINTS.captures(text)).flatten())
            .or_else(|| language.is_local.then(|| HOUR_ALONE.captures(text)).flatten())
            .or_else(|| may_have_word(text).then(|| BEFORE_WORD.captures(text)).flatten())?;
        let whole = found.get(1)?;
        let mut scanner = Scanner { text, language, start: whole.start(), end: whole.end() };
        let time = time(&found, scanner.period());
        scanner.pass_filler();
        // `9:00-10:30` is a range of times, but ISO 8601 and times with seconds have none.
        let may_be_range = found.get(4).is_none() && !whole.as_str().starts_with('t');
        let zone = scanner.zone(may_be_range);
        let place = scanner.start..scanner.end;
        text.replace_range(place, " ");
        Some(Self { time: time.filter(|_| zone.is_some()), zone: zone.unwrap_or(StatedZone::None) })
    }

    pub(super) fn on(&self, written: WrittenDate, conventions: &Conventions) -> Result<WrittenDate, Refusal> {
        let WrittenDate::Day(day) = written else { return Err(Refusal::Bad("it has a time, and no day".into())) };
        let time = self.time.ok_or_else(|| Refusal::Bad("there is no such time".into()))?;
        zone::moment(day.to_datetime(time), &self.zone, conventions.zone.as_ref())
    }
}

/// A quick test that spares most dates the search.
fn may_have_word(text: &str) -> bool {
    text.as_bytes().windows(2).any(|pair| matches!(pair, b"uh" | b"uu" | b"am" | b"pm" | b".m"))
}

/// `hours` has a bit for each hour of the period that the text names.
fn time(found: &Captures<'_>, hours: Option<u32>) -> Option<Time> {
    let part = |group: usize| found.get(group).and_then(|digits| digits.as_str().parse::<i8>().ok()).unwrap_or(0);
    let hour = match (hours, part(2)) {
        (None, hour) => hour,
        (Some(hours), hour @ 1..=12) => {
            let mut fitting = [hour % 12, hour % 12 + 12].into_iter().filter(|hour| hours & (1 << hour) != 0);
            fitting.next().filter(|_| fitting.next().is_none())?
        }
        (Some(_), _) => return None,
    };
    let nanoseconds = found.get(5).and_then(|digits| format!("{:0<9}", digits.as_str()).parse().ok()).unwrap_or(0);
    Time::new(hour, part(3), part(4), nanoseconds).ok()
}

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.end..]
    }

    /// The hours of the period that is named after the time or before it.
    fn period(&mut self) -> Option<u32> {
        let after = self.rest().trim_start();
        if after.is_empty() && !self.language.is_local {
            return None;
        }
        if let Some((length, hours)) = self.language.period_at_start(after) {
            self.end = self.text.len() - after.len() + length;
            return Some(hours);
        }
        if let Some(half) = HALF.captures(self.rest()) {
            self.end += half[0].len();
            return Some(if &half[1] == "a" { MORNING } else { MORNING << 12 });
        }
        let before = self.text[..self.start].trim_end();
        let (length, hours) = self.language.period_at_end(before)?;
        self.start = before.len() - length;
        Some(hours)
    }

    /// As in `14:30 Uhr MEZ`.
    fn pass_filler(&mut self) {
        let after = self.rest().trim_start();
        // They are no zones, in whatever language the text is being tried.
        if ["uhr", "uur"].contains(&first_word(after)) {
            self.end = self.text.len() - after.len() + first_word(after).len();
        } else if let Some((length, Meaning::Filler | Meaning::BesideTime)) = self.language.word_at(after)
            && after[length..].starts_with([' ', '.'])
        {
            self.end = self.text.len() - after[length..].trim_start_matches('.').len();
        }
    }

    /// `None` if what follows the time has the look of a zone, and can be none.
    fn zone(&mut self, may_be_range: bool) -> Option<StatedZone> {
        let name = self.zone_name();
        let Some(found) = OFFSET.captures(self.rest()) else {
            // `EST (Australia)` is not the EST of mail, so that remark is not passed over.
            if name.is_some() && !self.rest().contains("austral") {
                self.pass_remark();
            }
            let name = name.or_else(|| self.zone_name_before());
            return Some(name.map_or(StatedZone::None, |name| StatedZone::Name(name.to_uppercase())));
        };
        let spelt = &self.rest()[..found.get(3).or(found.get(2))?.end()];
        self.end += spelt.len();
        let hours: i32 = found[2].parse().ok()?;
        let minutes: i32 = found.get(3).map_or("0", |digits| digits.as_str()).parse().ok()?;
        let is_as_in_mail = spelt.starts_with(' ') && spelt.len() == " -0400".len() && !spelt.contains(':');
        let is_plausible = match name {
            Some(name) => mail_offset(name) == Some(Offset::UTC),
            None => found[2].len() == 2 && (&found[1] == "+" || !may_be_range || is_as_in_mail),
        };
        let end = self.end;
        let is_zone = |name: &str| name.ends_with('t') || zone::is_known(name, RECENT_YEAR);
        if !self.pass_remark() && !self.zone_name().is_some_and(is_zone) {
            self.end = end;
        }
        let seconds = (hours * 60 + minutes) * if &found[1] == "-" { -60 } else { 60 };
        Offset::from_seconds(seconds)
            .ok()
            .filter(|_| is_plausible && hours <= 14 && minutes < 60)
            .map(StatedZone::Offset)
    }

    /// A short word after the time is its zone, unless it belongs to the date.
    fn zone_name(&mut self) -> Option<&'t str> {
        let found = ZONE_NAME.captures(self.rest())?;
        let name = found.get(1).or(found.get(2))?;
        let word = self.language.word_at(&self.rest()[name.start()..]);
        if word.is_some_and(|(length, _)| length >= name.len()) && mail_offset(name.as_str()).is_none() {
            return None;
        }
        self.end += found[0].len();
        Some(name.as_str())
    }

    /// Chinese puts the zone first.
    fn zone_name_before(&mut self) -> Option<&'t str> {
        let before = self.text[..self.start].trim_end();
        let name = ["utc", "gmt"].into_iter().find(|name| before.ends_with(name))?;
        self.start = before.len() - name.len();
        Some(name)
    }

    fn pass_remark(&mut self) -> bool {
        REMARK.find(self.rest()).map(|remark| self.end += remark.len()).is_some()
    }
}
