//! Leaves out a row that the user says is no record.

use super::outcome::{Record, holder};
use super::text::Text;
use super::trial::{Job, best_way};
use super::{Pick, Proposal, Verdict, recut};
use crate::learn::rule::variable;

/// By what the row lacks or by where it stands, so that its like on other pages go too. Its value is the last resort.
pub fn exclude(job: &Job<'_>, pick: &Pick) -> Option<Proposal> {
    let marked = &job.before[holder(&job.before, pick.page, pick.span)?];
    if job.text.records().is_empty() {
        return None;
    }
    let by_gap = || {
        let lacking: Vec<String> =
            job.fields.iter().filter(|it| marked.get(it).is_none()).map(|it| variable(it)).collect();
        // A row that lacks all of them is less likely a record than one that lacks one.
        let condition = Some(lacking.join(" or ")).filter(|it| !it.is_empty());
        condition.and_then(|condition| job.attempt(job.text.with_condition(&condition)?))
    };
    let general = best_way(&[&by_gap, &|| recut::relearn(job)]);
    let special = by_value(&job.text, marked).and_then(|text| job.attempt(text));
    let general = general.filter(|it| {
        special.is_none() || (it.effects.changed_fields.is_empty() && 2 * it.effects.harm < job.before.len())
    });
    match general {
        Some(general) if general.effects.is_none() => Some(general.into()),
        Some(general) => {
            let special_case = special.filter(|it| it.effects.is_none()).map(|it| it.text.yaml);
            Some(Proposal { special_case, ..general.into() })
        }
        None => special.map(Proposal::from),
    }
}

/// Names the row's longest value, which other records are least likely to share. A link's changes with `base`.
fn by_value(text: &Text, record: &Record) -> Option<Text> {
    let is_text =
        |field: &str| ["type", "many", "split", "lines"].iter().all(|key| text.get(&["fields", field, key]).is_none());
    let texts = record.values.iter().filter(|(field, _)| is_text(field));
    let (field, cell) = texts.max_by_key(|(_, cell)| cell.text.len())?;
    text.with_condition(&format!("{} != {}", variable(field), serde_json::Value::from(cell.text.as_str())))
}

/// A text with new `records`, which again leaves out the rows that the user has excluded before.
pub fn by_earlier_values(job: &Job<'_>, text: Text) -> Option<Text> {
    let (_, earlier) = job.picks.split_last()?;
    let marks: Vec<&Pick> = earlier.iter().filter(|pick| pick.verdict == Verdict::NoRecord).collect();
    let records = if marks.is_empty() { Vec::new() } else { job.read(&text)? };
    let mut marked = marks.into_iter().filter_map(|pick| holder(&records, pick.page, pick.span));
    marked.try_fold(text, |text, record| by_value(&text, &records[record]))
}
