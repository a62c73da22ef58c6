//! The type that all of a field's values fit, where it loses nothing of them.

use super::likeness::words;
use super::rule::Rule;
use crate::value::{self, Conventions, DateOrder};

/// Fields with such a word in their names hold codes, even where those look like numbers.
const CODES: &[&str] = &["id", "zip", "code", "phone", "fax", "isbn", "room", "office", "ext", "postcode", "version"];

pub struct Suggestion {
    /// `type`, and `dates` if the values need it.
    pub keys: Rule,
    /// A value that the type would spell differently, as it would then be.
    pub respelt: Option<String>,
}

/// The order under which every value is a date: `Some(None)` if they need none, and `None` if none or several do.
pub fn date_order(values: &[&str]) -> Option<Option<(&'static str, DateOrder)>> {
    let fits =
        |dates| values.iter().all(|text| value::date(text, &Conventions { dates, ..Default::default() }).is_ok());
    let orders = [("mdy", DateOrder::MonthDayYear), ("dmy", DateOrder::DayMonthYear)];
    match orders.into_iter().filter(|(_, order)| fits(Some(*order))).collect::<Vec<_>>()[..] {
        [order] => Some(Some(order)),
        _ => fits(None).then_some(None),
    }
}

/// `values` are those that are not empty.
pub fn suggest(name: &str, values: &[&str]) -> Option<Suggestion> {
    values.first()?;
    let mut conventions = Conventions::default();
    let is_code = words(name).iter().any(|word| CODES.contains(&word.as_str()));
    let number = |text: &&str| {
        let plain = value::number(text, &conventions).ok()?.as_str().to_string();
        (plain == text.replace(',', "")).then_some(plain)
    };
    let (keys, typed) = match values.iter().map(number).collect::<Option<Vec<String>>>() {
        Some(_) if is_code => return None,
        Some(typed) => (Rule::of("type", "number", 0.0), typed),
        None => {
            // A date drops the time of day.
            let order = date_order(values).filter(|_| !values.iter().any(|text| text.contains(':')))?;
            conventions.dates = order.map(|(_, order)| order);
            let dates = values.iter().filter_map(|text| value::date(text, &conventions).ok());
            let keys = Rule::of("type", "date", 0.0);
            (
                order.map_or(keys.clone(), |(name, _)| keys.with("dates", name, 0.0)),
                dates.map(|at| at.to_string()).collect(),
            )
        }
    };
    let respelt = typed.into_iter().zip(values).find(|(typed, text)| typed != **text).map(|(typed, _)| typed);
    Some(Suggestion { keys, respelt })
}
