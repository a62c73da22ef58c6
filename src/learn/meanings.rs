//! Other words for what a field's name or its values say, by which an ontology's terms are found.

use super::kinds::{Kind, is_person};

/// Each row names one thing. Where a vocabulary has several of a row, the earlier is the likelier.
const SYNONYMS: &[&[&str]] = &[
    &["email", "mbox", "mail", "email address"],
    &["telephone", "phone", "tel", "phone number"],
    &["fax number", "fax"],
    &["homepage", "url", "link", "website", "href"],
    &["job title", "position", "rank", "role"],
    &["name", "headline", "title", "full name"],
    &["author", "creator", "maker", "writer"],
    &["date published", "issued", "publication date", "year"],
    &["description", "abstract", "summary"],
    &["image", "depiction", "photo", "picture"],
    &["office", "room", "work location"],
    &["course code", "identifier", "code"],
    &["birth date", "birthday", "born"],
    &["knows about", "topic interest", "interest", "research interest"],
    &["person", "people", "staff", "faculty", "student", "member", "alumni"],
    &["scholarly article", "article", "publication", "paper", "document", "report", "bibliography"],
    &["course", "class"],
    &["event", "seminar", "lecture", "talk", "schedule"],
];
/// The share of a field's values that must be of a kind for the field to be.
const MOSTLY: f32 = 0.8;

/// The rows that have a name, in their order. `is_same` compares two names.
pub fn synonyms(name: &str, is_same: impl Fn(&str, &str) -> bool) -> Vec<&'static str> {
    SYNONYMS.iter().filter(|row| row.iter().any(|own| is_same(name, own))).flat_map(|row| row.iter().copied()).collect()
}

fn are_mostly(values: &[&str], test: impl Fn(&str) -> bool) -> bool {
    !values.is_empty() && values.iter().filter(|text| test(text)).count() as f32 >= MOSTLY * values.len() as f32
}

/// The name that a field's values suggest, whatever it is called.
pub fn of_values(values: &[&str]) -> Option<&'static str> {
    let telling = [Kind::Email, Kind::Address, Kind::Phone];
    telling.into_iter().find(|kind| are_mostly(values, |text| kind.fits(text))).map(Kind::name)
}

/// What records with these fields are likely to be.
pub fn of_records(fields: &[(&str, Vec<&str>)]) -> Option<&'static str> {
    let has = |word: &str| fields.iter().any(|(name, _)| name.contains(word));
    let has_people = fields.iter().any(|(name, values)| *name == "name" && are_mostly(values, is_person));
    let is_staff = has_people && ["mail", "phone", "position", "office"].into_iter().any(has);
    is_staff.then_some("person").or((has("author") && has("title")).then_some("publication"))
}
