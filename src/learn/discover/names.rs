//! Names for fields: from a header, a label or a class if there is one, and else from what the values look like.

use crate::learn::flaws::are_people;
use crate::learn::kinds::Kind;
use crate::learn::likeness::words;
use crate::learn::rule::{Rule, variable};
use crate::value::{self, Conventions, DateOrder};

/// Words for what someone does in an organisation.
const POSITIONS: &[&str] =
    &["Professor", "Lecturer", "Director", "Manager", "Assistant", "Secretary", "Student", "Engineer ", "Fellow"];
/// A longer text is a description.
const LONGEST_SHORT: usize = 100;

type Test<'a> = &'a dyn Fn(&str) -> bool;

/// A text as a name that templates can use: `Date Filed:` is `date_filed`.
pub fn from_text(text: &str) -> Option<String> {
    let text = text.replace('#', " number ").replace('%', " percent ").to_lowercase().replace("e-mail", "email");
    let name = value::slug(&text).split('-').take(5).collect::<Vec<_>>().join("_");
    match name {
        _ if name.is_empty() => None,
        _ if name.is_ascii() && variable(&name) != name => {
            Some(if name == "page" { "page_no".into() } else { format!("the_{name}") })
        }
        _ => Some(name),
    }
}

/// The class, id or other mark by which a selector's last part knows its element.
pub fn from_selector(css: &str) -> Option<String> {
    let last = css.rsplit([' ', '>']).next()?.split(':').next()?;
    let mark = last.split_once(['.', '#']).or_else(|| last.split_once("[itemprop="))?.1;
    from_text(&words(mark).join(" ")).filter(|name| name.len() > 2)
}

pub fn from_values(values: &[&str]) -> &'static str {
    let digits = |text: &str| text.matches(|c: char| c.is_ascii_digit()).count();
    let conventions = Conventions { dates: Some(DateOrder::MonthDayYear), ..Conventions::default() };
    let is_name = |text: &str| {
        let words = || text.split([' ', ',']).filter(|word| !word.is_empty());
        (2..=4).contains(&words().count())
            && digits(text) == 0
            && words().filter(|at| at.starts_with(char::is_uppercase)).count() > 1
    };
    let is = |kind: Kind| move |text: &str| kind.fits(text);
    let kinds: [(&str, Test<'_>); 14] = [
        ("url", &is(Kind::Address)),
        ("year", &is(Kind::Year)),
        ("time", &is(Kind::Time)),
        ("room", &is(Kind::Room)),
        ("email", &|text| text.contains('@') && text.split(' ').count() < 3),
        ("date", &|text| {
            value::date(text, &conventions).is_ok() || value::date(&format!("{text} 2000"), &conventions).is_ok()
        }),
        ("price", &|text| text.starts_with(['$', '€', '£']) && text.len() < 16),
        ("number", &|text| value::number(text, &conventions).is_ok()),
        ("phone", &|text| {
            (5..=15).contains(&digits(text)) && !text.contains(char::is_alphabetic) && !text.contains([':', '/'])
        }),
        ("code", &|text| digits(text) > 0 && text.len() <= 12),
        ("position", &|text| POSITIONS.iter().any(|word| text.contains(word)) && text.len() < LONGEST_SHORT),
        ("name", &is_name),
        ("authors", &|text| Kind::Authors.fits(text) || are_people(text)),
        ("description", &|text| text.len() > LONGEST_SHORT),
    ];
    let fits = |test: Test<'_>| 5 * values.iter().filter(|text| test(text)).count() > 3 * values.len();
    kinds.into_iter().find(|(_, test)| fits(test)).map_or("text", |(name, _)| name)
}

/// Adds a field. A name that is taken gets a number.
pub fn add(fields: &mut Vec<(String, Rule)>, name: &str, rule: Rule) {
    let numbered = std::iter::once(name.to_string()).chain((2..).map(|number| format!("{name}_{number}")));
    let free = numbered.take(fields.len() + 1).find(|name| fields.iter().all(|(taken, _)| taken != name));
    fields.push((free.unwrap_or_default(), rule));
}
