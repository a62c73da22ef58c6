//! From a local time to UTC. A zone that is not known is never taken for UTC.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use jiff::civil::{self, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

use super::{Refusal, WrittenDate};
use crate::diagnostic::{Finding, quoted, suggestion};

/// The zones of RFC 822, with their hours east of Greenwich.
const MAIL_ZONES: [(&str, i8); 12] = [
    ("Z", 0),
    ("UT", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];
/// Names that pages have, with those of the database for the same.
const ALIASES: [(&str, &str); 6] =
    [("MET", "CET"), ("MEZ", "CET"), ("MEST", "CEST"), ("MESZ", "CEST"), ("MET DST", "CEST"), ("TU", "UTC")];
/// Names that people also use for zones which the database calls by their offsets: Arabia, Bangladesh, Singapore.
const WITH_UNLISTED_MEANINGS: [(&str, &str); 3] =
    [("AST", "America/Halifax"), ("BST", "Europe/London"), ("SST", "Pacific/Pago_Pago")];

static DATABASE: LazyLock<TimeZoneDatabase> = LazyLock::new(TimeZoneDatabase::bundled);

/// The zone that a wrapper gives.
#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

/// What a text says of its zone.
pub enum StatedZone {
    None,
    Offset(Offset),
    /// In upper case.
    Name(String),
}

impl Zone {
    /// Reads `Europe/Berlin`, `UTC` or `+01:00`.
    pub fn parse(name: &str) -> Result<Self, Finding> {
        let fixed = || {
            let parsed = ["%:z", "%z"].iter().find_map(|format| jiff::fmt::strtime::parse(format, name).ok())?;
            parsed.offset().map(TimeZone::fixed)
        };
        DATABASE.get(name).ok().or_else(fixed).map(Self).ok_or_else(|| {
            let names: Vec<String> = DATABASE.available().map(|known| known.to_string()).collect();
            let is_near = crate::diagnostic::nearest(name, &names).is_some();
            let help = if is_near {
                suggestion(name, "zones", &names)
            } else {
                "write it like `Europe/Berlin` or `'+01:00'`".into()
            };
            Finding::error("bad-setting", format!("{} is not a time zone", quoted(name))).advise(help)
        })
    }
}

/// The offset of one of the names that mail and SHOE markup allow.
pub fn mail_offset(name: &str) -> Option<Offset> {
    MAIL_ZONES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, hours)| Offset::constant(*hours))
}

/// Whether any zone had this name in a year.
pub fn is_known(name: &str, year: i16) -> bool {
    let name = name.to_uppercase();
    mail_offset(&name).is_some()
        || ALIASES.iter().any(|(alias, _)| *alias == name)
        || if name.contains('/') { DATABASE.get(&name).is_ok() } else { names_in(year).contains_key(&name) }
}

pub fn moment(local: DateTime, stated: &StatedZone, given: Option<&Zone>) -> Result<WrittenDate, Refusal> {
    let offset = match (stated, given) {
        (StatedZone::None, None) => Offset::UTC,
        (StatedZone::None, Some(Zone(zone))) => offset_in(zone, local)?,
        (StatedZone::Offset(offset), _) => *offset,
        (StatedZone::Name(name), _)
            if let Some(zone) = name.contains('/').then(|| DATABASE.get(name).ok()).flatten() =>
        {
            offset_in(&zone, local)?
        }
        (StatedZone::Name(name), _) => offset_of(name, local, given)?,
    };
    let utc = local.checked_sub(offset.duration_since(Offset::UTC)).ok().filter(|utc| utc.year() >= 0);
    let utc = utc.ok_or_else(|| Refusal::Bad("there is no such time".into()))?;
    Ok(WrittenDate::Moment { utc, day: local.date() })
}

fn offset_in(zone: &TimeZone, local: DateTime) -> Result<Offset, Refusal> {
    let fixed = |offset: Offset| {
        let minutes = offset.seconds().abs() / 60;
        format!("`zone: '{}{:02}:{:02}'`", if offset.is_negative() { '-' } else { '+' }, minutes / 60, minutes % 60)
    };
    match zone.to_ambiguous_timestamp(local).offset() {
        AmbiguousOffset::Unambiguous { offset } => Ok(offset),
        AmbiguousOffset::Gap { before, .. } => Err(Refusal::Explained {
            cause: "the clocks skipped that time".into(),
            help: format!("if the page keeps one offset all year, give the field {}", fixed(before)),
        }),
        AmbiguousOffset::Fold { before, after } => Err(Refusal::Ambiguous {
            readings: "came twice, as the clocks went back".into(),
            help: format!(
                "if the page keeps one offset all year, give the field {} or {}",
                fixed(after),
                fixed(before)
            ),
        }),
    }
}

/// The wrapper's zone settles a name that it has; else RFC 822 does; else the name must have one meaning in that year.
fn offset_of(name: &str, local: DateTime, given: Option<&Zone>) -> Result<Offset, Refusal> {
    let listed = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, listed)| listed);
    // Australia wrote `EST` and `CST` for what the database now calls `AEST` and `ACST`.
    let is_meant = |own: &str| own == listed || (own.len() == "AEST".len() && own.strip_prefix('A') == Some(listed));
    let in_given = given.and_then(|Zone(zone)| names_around(zone, local).find(|(own, _)| is_meant(own)));
    if let Some(offset) = in_given.map(|(_, offset)| offset).or_else(|| mail_offset(name)) {
        return Ok(offset);
    }
    let names = names_in(local.year());
    let unlisted = WITH_UNLISTED_MEANINGS.iter().find(|(known, _)| *known == name).map(|(_, zone)| *zone);
    let meanings = names.get(listed).map_or(&[][..], Vec::as_slice);
    match meanings {
        [only] if unlisted.is_none() => Ok(only.offset),
        [] => Err(Refusal::Explained {
            cause: format!("{} is no time zone that Shod knows", quoted(name)),
            help: format!(
                "cut it off with `regex: '(?i)^(.*?) ?[(]?{name}[)]?$'`, and give the zone that it means, as in `zone: Europe/Berlin`"
            ),
        }),
        _ => {
            let zones: Vec<&str> =
                unlisted.map_or_else(|| meanings.iter().map(|it| it.zone.as_str()).collect(), |zone| vec![zone]);
            let keys: Vec<String> = zones.iter().map(|zone| format!("`zone: {zone}`")).collect();
            Err(Refusal::Ambiguous {
                readings: format!("has the zone {}, which has several meanings", quoted(name)),
                help: format!("give the field or the wrapper the zone that it means, such as {}", keys.join(" or ")),
            })
        }
    }
}

/// A zone's names and offsets at a time, and in the winter and the summer of that year.
fn names_around(zone: &TimeZone, local: DateTime) -> impl Iterator<Item = (String, Offset)> {
    let seasons = [1, 7].map(|month| civil::date(local.year(), month, 15).at(12, 0, 0, 0));
    std::iter::once(local).chain(seasons).filter_map(move |time| {
        let info = zone.to_offset_info(zone.to_timestamp(time).ok()?);
        Some((info.abbreviation().to_uppercase(), info.offset()))
    })
}

/// An offset that a name stands for, and one zone in which it does.
struct ZoneMeaning {
    offset: Offset,
    zone: String,
}

type ZoneNames = BTreeMap<String, Vec<ZoneMeaning>>;

/// The names of all zones in a year.
fn names_in(year: i16) -> Arc<ZoneNames> {
    static YEARS: Mutex<BTreeMap<i16, Arc<ZoneNames>>> = Mutex::new(BTreeMap::new());
    // No zone has a name before these years, and the rules repeat after them.
    let year = year.clamp(1800, 2100);
    let list = || {
        let mut zones: Vec<String> = DATABASE.available().map(|zone| zone.to_string()).collect();
        zones.sort_by_key(|zone| (!zone.contains('/'), zone.clone()));
        let mut names = ZoneNames::new();
        for (zone, rules) in zones.iter().filter_map(|zone| Some((zone, DATABASE.get(zone).ok()?))) {
            for (name, offset) in names_around(&rules, civil::date(year, 4, 15).at(12, 0, 0, 0)) {
                let meanings = names.entry(name).or_default();
                if meanings.iter().all(|meaning| meaning.offset != offset) {
                    meanings.push(ZoneMeaning { offset, zone: zone.clone() });
                }
            }
        }
        Arc::new(names)
    };
    Arc::clone(YEARS.lock().unwrap_or_else(PoisonError::into_inner).entry(year).or_insert_with(list))
}
