//! Shod's own filters. Each applies to every item of a list, and leaves an empty text empty.

use std::cell::RefCell;
use std::sync::LazyLock;

use jiff::fmt::strtime::BrokenDownTime;
use minijinja::value::{Kwargs, Object, ValueKind};
use minijinja::{Environment, Error, ErrorKind, State, Value};
use regex::{Captures, Regex};
use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use crate::diagnostic::{Finding, quoted};
use crate::extract::pattern;
use crate::page::Charset;
use crate::value::{Conventions, Partial, WrittenDate, escape_part, slug, written_date};

pub const NAMES: [&str; 7] = ["slug", "iri", "given_first", "sha256", "urldecode", "regex_replace", "date"];
/// The variable in which `date` finds its [`DateConventions`].
pub const DATE_CONVENTIONS: &str = "_date_conventions";
/// The variable in which `date` finds the day that the page states for a moment, which it is given in UTC.
pub const STATED_DAYS: &str = "_stated_days";
/// Compiled patterns that a thread keeps.
const CACHED_PATTERNS: usize = 64;

/// Those of the fields that a template gives to `date`.
#[derive(Debug)]
pub struct DateConventions(pub Vec<Conventions>);

impl Object for DateConventions {}

pub fn add_filters(environment: &mut Environment<'_>) {
    environment.add_filter("slug", |value: Value| each(&value, &|text| Ok(slug(text))));
    environment.add_filter("iri", |value: Value| each(&value, &|text| Ok(escape_part(text).into())));
    environment.add_filter("given_first", |value: Value| each(&value, &|text| Ok(given_first(text))));
    environment.add_filter("sha256", |value: Value| each(&value, &|text| Ok(sha256(text))));
    environment.add_filter("regex_replace", |value: Value, regex: &str, replacement: Option<&str>| {
        each(&value, &|text| regex_replace(text, regex, replacement.unwrap_or_default()))
    });
    environment.add_filter("urldecode", |value: Value, options: Kwargs| {
        let encoding = options.get::<Option<&str>>("encoding")?.unwrap_or("utf-8");
        let plus_is_space = options.get::<Option<bool>>("plus")?.unwrap_or(true);
        options.assert_all_used()?;
        each(&value, &|text| urldecode(text, encoding, plus_is_space))
    });
    environment.add_filter("date", |state: &State<'_, '_>, value: Value, format: &str| {
        let known = state.lookup(DATE_CONVENTIONS).and_then(|known| known.downcast_object::<DateConventions>());
        let default = [Conventions::default()];
        let stated_day = |text: &str| state.lookup(STATED_DAYS)?.get_attr(text).ok()?.as_str()?.parse().ok();
        each(&value, &|text| {
            let date = match read_date(text, known.as_ref().map_or(&default, |known| &known.0))? {
                WrittenDate::Moment { day, .. } if !prints_time(format) => {
                    WrittenDate::Day(stated_day(text).unwrap_or(day))
                }
                date => date,
            };
            print_date(date, format)
        })
    });
}

/// Tries the constant argument of a filter, before any page is read.
pub fn check_argument(filter: &str, argument: &str) -> Result<(), Finding> {
    let day = jiff::civil::date(2000, 1, 1);
    match filter {
        "regex_replace" => pattern(argument).map(drop),
        "date" => print_date(WrittenDate::Day(day), argument).map(drop),
        _ => Ok(()),
    }
}

fn each(value: &Value, change: &dyn Fn(&str) -> Result<String, Finding>) -> Result<Value, Error> {
    if value.kind() == ValueKind::Seq {
        return value.try_iter()?.map(|item| each(&item, change)).collect();
    }
    let text = value.to_string();
    let changed = if text.is_empty() { Ok(text) } else { change(&text) };
    changed
        .map(Value::from)
        .map_err(|finding| Error::new(ErrorKind::InvalidOperation, finding.message().to_string()).with_source(finding))
}

/// `Quill, Ada` as `Ada Quill`. `Jr.` and its like stay at the end, and a name of more parts stays as it is.
fn given_first(name: &str) -> String {
    const SUFFIXES: [&str; 10] = ["Jr", "Sr", "II", "III", "IV", "Esq", "PhD", "MD", "Inc", "Ltd"];
    let is_suffix = |part: &&str| SUFFIXES.contains(&part.replace('.', "").as_str());
    let parts = name.split([',', '，']).map(str::trim).filter(|part| !part.is_empty());
    let (suffixes, names): (Vec<&str>, Vec<&str>) = parts.partition(is_suffix);
    let [family, given] = names[..] else { return name.into() };
    let (given, attached) = match given.rsplit_once(' ') {
        Some((given, last)) if is_suffix(&last) => (given, format!(" {last}")),
        _ => (given, String::new()),
    };
    suffixes.iter().fold(format!("{given} {family}{attached}"), |name, suffix| format!("{name}, {suffix}"))
}

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn urldecode(text: &str, encoding: &str, plus_is_space: bool) -> Result<String, Finding> {
    static ESCAPES: LazyLock<Regex> = LazyLock::new(|| Regex::new("%[0-9A-Fa-f]{2}[!-~]*").expect("a constant"));
    let charset = Charset::parse(encoding)?;
    let spaced = if plus_is_space { text.replace('+', " ") } else { text.into() };
    let mut is_damaged = false;
    let decoded = ESCAPES.replace_all(&spaced, |run: &Captures<'_>| {
        let (text, damaged) = charset.read(&percent_encoding::percent_decode_str(&run[0]).collect::<Vec<u8>>());
        is_damaged |= damaged;
        text
    });
    if is_damaged {
        let finding = Finding::error("bad-url", format!("the escapes in {} are not {}", quoted(text), charset.name()));
        return Err(finding.advise("name the page's encoding, as in `urldecode(encoding='windows-1252')`"));
    }
    Ok(decoded.into())
}

/// A group is `$1`, `${name}` or `\1`; any other `$` is itself.
fn regex_replace(text: &str, regex: &str, replacement: &str) -> Result<String, Finding> {
    thread_local! {
        static COMPILED: RefCell<FxHashMap<String, Regex>> = RefCell::default();
    }
    static GROUP: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"[$\\]([0-9]+)|\$\{(\w+)\}|\$\$?").expect("a constant"));
    COMPILED.with_borrow_mut(|compiled| {
        if !compiled.contains_key(regex) {
            if compiled.len() == CACHED_PATTERNS {
                compiled.clear();
            }
            compiled.insert(regex.into(), pattern(&with_backslashes(regex))?);
        }
        let regex = &compiled[regex];
        let mut unknown = None;
        let replacement = with_backslashes(replacement);
        let replacement = GROUP.replace_all(&replacement, |found: &Captures<'_>| {
            let Some(group) = found.get(1).or(found.get(2)).map(|group| group.as_str()) else { return "$$".into() };
            let is_known = group.parse().is_ok_and(|number: usize| number < regex.captures_len())
                || regex.capture_names().any(|name| name == Some(group));
            unknown = unknown.take().or((!is_known).then(|| group.to_string()));
            format!("${{{group}}}")
        });
        match unknown {
            Some(group) => {
                Err(Finding::error("bad-regex", format!("{} has no group {}", quoted(regex.as_str()), quoted(&group)))
                    .advise("write `$$` for a dollar sign before a digit"))
            }
            None => Ok(regex.replace_all(text, replacement.as_ref()).into()),
        }
    })
}

/// A template's quotes turn `\1` and `\b` into control characters, which nobody means in a pattern.
fn with_backslashes(text: &str) -> String {
    let spelt = |character: char| match character {
        '\u{1}'..='\u{7}' => format!("\\{}", u32::from(character)),
        '\u{8}' => "\\b".into(),
        _ => character.into(),
    };
    text.chars().map(spelt).collect()
}

/// A filter cannot tell which field a text is from, so all that could read it must agree.
fn read_date(text: &str, all: &[Conventions]) -> Result<WrittenDate, Finding> {
    let read = |conventions: &Conventions| {
        written_date(text, &Conventions { partial: conventions.partial.or(Some(Partial::Keep)), ..conventions.clone() })
    };
    let mut readings: Vec<Result<WrittenDate, Finding>> = all.iter().map(read).collect();
    let mut dates = readings.iter().flatten();
    match dates.next() {
        Some(date) if dates.all(|other| other == date) => Ok(*date),
        Some(_) => Err(Finding::error(
            "ambiguous-date",
            format!("the fields of this template read {} differently", quoted(text)),
        )
        .advise("give the fields `type: date`")),
        None => readings.swap_remove(0),
    }
}

fn prints_time(format: &str) -> bool {
    let day = jiff::civil::date(2000, 1, 1);
    let afternoon = WrittenDate::Moment { utc: day.at(13, 14, 15, 0), day };
    print_date(afternoon, format).ok() != print_date(WrittenDate::Day(day), format).ok()
}

fn print_date(date: WrittenDate, format: &str) -> Result<String, Finding> {
    let first = date.first_day();
    let mut parts = BrokenDownTime::default();
    let filled = match date.whole() {
        Some(whole) => {
            whole.moment.to_zoned_datetime(jiff::tz::TimeZone::UTC).map(|zoned| parts = BrokenDownTime::from(&zoned))
        }
        None => {
            let month = matches!(date, WrittenDate::Month(_)).then(|| first.month());
            parts.set_year(Some(first.year())).and_then(|()| parts.set_month(month))
        }
    };
    filled.and_then(|()| parts.to_string(format)).map_err(|error| {
        Finding::error("bad-template", format!("`{date}` cannot be printed as {}: {error}", quoted(format)))
            .advise("give a strftime pattern, such as '%Y-%m'; a date without its day needs `partial: start` for `%d`")
    })
}
