//! Removes a field, and keeps the values of those that are read after it.

use super::field::restore_others;
use super::text::Text;
use super::trial::{Job, best};
use super::{Authorship, Proposal, stored};
use crate::diagnostic::{Finding, listing};
use crate::learn::rule::variable;
use crate::yaml::edit::{self, quote};

pub fn remove(job: &Job<'_>, field: &str) -> Result<Proposal, Vec<Finding>> {
    let fields = job.text.fields();
    if !fields.iter().any(|name| name == field) {
        let finding = Finding::error("usage", format!("`{field}` is not among the wrapper's own `fields`"));
        return Err(vec![finding.advise("list the fields that you want under `fields`")]);
    }
    let edited = || {
        let yaml = stored::without_field(&job.text.yaml, field)?;
        let keys = if fields.len() == 1 { vec!["fields"] } else { vec!["fields", field] };
        let yaml = edit::remove(&yaml, &job.text.path(&["expect", "fields", field]))?;
        edit::remove(&yaml, &job.text.path(&keys))
    };
    let text = Text { yaml: edited().map_err(|finding| vec![finding])?, part: job.text.part };
    if fields.len() == 1 && text.get(&["instances"]).is_none() && job.text.part.is_none() {
        let learnt =
            if job.amender.authorship == Authorship::Pointed { &["records"][..] } else { &["records", "where"] };
        let yaml = text.without(learnt).unwrap_or(text).yaml;
        return Ok(Proposal { yaml, side_effects: Vec::new(), special_case: None });
    }
    let texts = std::iter::once(text.clone()).chain(other_conditions(job, &text, field));
    let tried = texts.filter_map(|text| job.judge(text)).map(|found| restore_others(job, found));
    best(tried).map(Proposal::from).ok_or_else(|| vec![in_use(job, &text, field)])
}

/// Where `where` only asks that the field, or one of some others, has a value: the same for each field that is left.
fn other_conditions(job: &Job<'_>, text: &Text, field: &str) -> Vec<Text> {
    let Some(condition) = job.text.condition() else { return Vec::new() };
    let variables: Vec<String> = job.fields.iter().map(|name| variable(name)).collect();
    let asked: Vec<&str> = condition.split(" or ").collect();
    if !asked.contains(&variable(field).as_str()) || !asked.iter().all(|name| variables.iter().any(|it| it == name)) {
        return Vec::new();
    }
    let left: Vec<String> = text.fields().iter().map(|name| variable(name)).collect();
    let conditions = std::iter::once(left.join(" or ")).chain(left.iter().cloned());
    conditions.filter_map(|condition| text.set(&["records", "where"], &quote(&condition))).collect()
}

/// Names the lines that no longer compile without the field.
fn in_use(job: &Job<'_>, text: &Text, field: &str) -> Finding {
    let lines = job.faulty_lines(text);
    Finding::error("field-in-use", format!("`{field}` cannot be removed, since these read it: {}", listing(lines)))
        .advise("change or remove them first")
}
