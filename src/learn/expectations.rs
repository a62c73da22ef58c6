//! What a wrapper may expect of a site: wide enough for the pages that were not seen, and no wider.

use super::Row;
use super::patterns::shape;
use super::rule::Rule;

/// A shape, and a quick test for it.
type Kind = (&'static str, fn(&str) -> bool);

/// Shapes that say what kind of text a field holds, the narrowest first.
const KINDS: &[Kind] = &[
    (r".+@.+", |text| text.trim_matches('@').contains('@')),
    (r"\PL*\d\PL*", |text| has_digit(text) && !text.contains(char::is_alphabetic)),
    (r".*\d.*", has_digit),
    (r".*\pL.*", |text| text.contains(char::is_alphabetic)),
];
/// The number of different values from which their common shape is taken for the site's.
const CONVINCING: usize = 12;

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// The least number of records on a page. It is low, since the last page of a list is often short; but where a
/// `where` hangs on one field, only their number shows that a redesign has broken that field.
pub fn least_records(rows: &[Row], condition: Option<&str>) -> usize {
    let hangs_on_one =
        condition.is_some_and(|all| all.split(" and ").any(|one| !one.contains(" or ") && !one.contains(" != ")));
    match rows.chunk_by(|a, b| a.page == b.page).map(<[Row]>::len).min().unwrap_or(0) {
        fewest if hangs_on_one => (2 * fewest / 3).max(1),
        0..=7 => 1,
        fewest => (fewest / 20).max(2),
    }
}

/// The entry of one field under `expect.fields`.
pub fn of_field(rows: &[Row], field: usize, rule: &Rule, is_page: bool) -> Rule {
    let mut values: Vec<&str> = rows.iter().flat_map(|row| row.text(field).lines()).collect();
    let share = |rows: &[Row]| 100 * rows.iter().filter(|row| !row.text(field).is_empty()).count() / rows.len().max(1);
    let mut filled = match share(rows) {
        100 if is_page => 100,
        100 => 75,
        overall => overall / 10 * 5,
    };
    let falls_short = |page: &[Row], filled: usize| share(page) < filled && page.len() * filled >= 100;
    while rows.chunk_by(|a, b| a.page == b.page).any(|page| falls_short(page, filled)) {
        filled -= 5;
    }
    let mut expected = Rule::default();
    if filled > 0 {
        expected = expected.with_yaml("filled", format!("{filled}%"), 0.0);
    }
    // A type is a stricter guard than a shape.
    if rule.has("type") || values.is_empty() {
        return expected;
    }
    values.sort_unstable();
    values.dedup();
    if let Some(shape) = common_shape(&values, rule.has("attr")) {
        expected = expected.with("shape", &shape, 0.0);
    }
    let longest = values.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    expected.with_yaml("longest", (4 * longest + 40).next_multiple_of(50), 0.0)
}

fn common_shape(values: &[&str], is_attribute: bool) -> Option<String> {
    let exact = shape(values[0]).filter(|shape| shape.contains(r"\d") && shape.len() <= 40 && !is_attribute);
    let fits_all = |shape: &String| {
        regex::Regex::new(&format!("^(?:{shape})$")).is_ok_and(|whole| values.iter().all(|text| whole.is_match(text)))
    };
    // Titles that all hold a number do so by chance.
    let is_code = values.iter().all(|text| text.len() <= 24) && !is_attribute;
    let kinds = KINDS.iter().filter(|(shape, _)| is_code || !shape.contains(r"\d"));
    let kind = kinds.filter(|(_, fits)| values.iter().all(|text| fits(text))).map(|(shape, _)| shape.to_string());
    exact.filter(|_| values.len() >= CONVINCING).into_iter().chain(kind).find(fits_all)
}
