//! From the values that the user points at to the wrapper's locators.

use serde::Deserialize;
use serde_json::json;

use super::blocks::{parse, set_in};
use super::preview::{Trial, Tried};
use super::{Draft, open};
use crate::diagnostic::{Error, Finding, Span};
use crate::extract::Datum;
use crate::learn::{self, Example, Learnt, LearntField, Lesson, Sample, Value, Wrong};
use crate::page::{Name, Page};
use crate::studio::Studio;
use crate::studio::reply::{Offsets, Reply};
use crate::wrapper::LOCATOR_KEYS;
use crate::yaml::edit::{self, Step::Key, quote};
use crate::yaml::{self, Node};

#[derive(Deserialize)]
struct Pick {
    field: String,
    start: usize,
    end: usize,
    /// The field must not match here; with no field, this is in no record.
    wrong: bool,
}

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    draft: Draft,
    /// The newest is last.
    picks: Vec<Pick>,
}

/// A field and the source of one of its values.
type Placed = (String, Span);

/// What a draft now reads: each record's span, and its values that are single texts of the page.
fn current(studio: &Studio, draft: &Draft) -> Result<Vec<(Span, Vec<Placed>)>, Error> {
    if draft.is_blank() {
        return Ok(Vec::new());
    }
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let opened = draft.open(studio, &wrapper)?;
    let (trial, fields) = (Trial::new(&wrapper, &opened), &wrapper.plan.parts[0].group.fields);
    let is_located = |name: &String| fields.iter().any(|field| field.shape.name == *name && field.value.is_none());
    let placed = |record: &Tried<'_>| {
        let values = trial.columns.iter().zip(&record.values).filter(|(name, _)| is_located(name));
        let single = values
            .filter(|(_, value)| !value.datum.is_empty() && !matches!(value.datum, Datum::List(_) | Datum::Record(..)));
        (record.span, single.map(|(name, value)| (name.clone(), value.span)).collect())
    };
    Ok(trial.records.iter().map(placed).collect())
}

/// The row or list item that holds a value, unless it is so long that it may hold many records.
fn row_around(page: &Page, span: Span) -> Option<Span> {
    const LONGEST: usize = 600;
    let tree = page.tree();
    let row = tree.around(span.start()).find(|&id| matches!(tree[id].name, Name::Tr | Name::Li))?;
    Some(tree[row].inner).filter(|&row| page.text(row).len() <= LONGEST)
}

/// Sorts values into records: those that the draft knows or that a row makes, else with the nearest values of other fields.
fn examples(page: &Page, picked: &[Placed], records: &[(Span, Vec<Placed>)]) -> Vec<Vec<Placed>> {
    let holder = |span: Span| records.iter().position(|(record, _)| record.covers(span));
    let mut examples: Vec<Vec<Placed>> = Vec::new();
    for (field, span) in picked {
        let open = examples.iter_mut().filter(|values| values.iter().all(|(other, _)| other != field));
        let shares_record =
            |other: Span| holder(*span).is_none_or(|own| holder(other).is_none_or(|other| other == own));
        let shares_row = |other: Span| row_around(page, *span).is_some_and(|row| row.covers(other));
        let fellows = open.filter(|values| shares_record(values[0].1) || shares_row(values[0].1));
        match fellows.min_by_key(|values| values[0].1.start().abs_diff(span.start())) {
            Some(values) => values.push((field.clone(), *span)),
            None => examples.push(vec![(field.clone(), *span)]),
        }
    }
    // The fields that no one pointed at are taken to be right, so new locators must read the same.
    let is_unpicked = |(field, _): &&Placed| picked.iter().all(|(other, _)| other != field);
    let mut used: Vec<usize> = Vec::new();
    for values in &mut examples {
        used.extend(holder(values[0].1));
        values.extend(holder(values[0].1).iter().flat_map(|&record| &records[record].1).filter(is_unpicked).cloned());
    }
    let ends =
        [0, records.len() / 2, records.len().saturating_sub(1)].into_iter().collect::<std::collections::BTreeSet<_>>();
    let more = ends.into_iter().filter(|record| !used.contains(record)).filter_map(|record| records.get(record));
    examples.extend(
        more.map(|(_, values)| values.iter().filter(is_unpicked).cloned().collect::<Vec<_>>())
            .filter(|it| !it.is_empty()),
    );
    examples
}

fn flow(node: &Node) -> String {
    match &node.value {
        yaml::Value::Scalar { text, is_number: true } => text.clone(),
        yaml::Value::Scalar { text, .. } if ["true", "false"].contains(&text.as_str()) => text.clone(),
        yaml::Value::Scalar { text, .. } => quote(text),
        yaml::Value::Blank => "{}".into(),
        yaml::Value::List(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        yaml::Value::Map(entries) => {
            let members = entries.iter().map(|entry| format!("{}: {}", quote(&entry.key), flow(&entry.node)));
            format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
        }
    }
}

/// Gives a field its learnt locator. The options that it has stay, and a link gets `type: url`.
fn relocate(text: &str, field: &LearntField, goes_last: bool) -> Result<String, Finding> {
    let entries = |node: Option<&Node>| match node.map(|node| &node.value) {
        Some(yaml::Value::Map(entries)) => entries.iter().map(|entry| (entry.key.clone(), flow(&entry.node))).collect(),
        _ => Vec::new(),
    };
    let old = entries(parse(text)?.get("fields").and_then(|fields| fields.get(&field.name)));
    let mut keys: indexmap::IndexMap<String, String> = entries(Some(&parse(&field.locator)?)).into_iter().collect();
    keys.extend(old.into_iter().filter(|(key, _)| !LOCATOR_KEYS.concat().contains(&key.as_str())));
    if keys.get("attr").is_some_and(|name| name == "href") {
        keys.entry("type".into()).or_insert("url".into());
    }
    let members: Vec<String> = keys.iter().map(|(key, value)| format!("{key}: {value}")).collect();
    let text = if goes_last { &edit::remove(text, &[Key("fields"), Key(&field.name)])? } else { text };
    set_in(text, &[Key("fields")], &field.name, &format!("{{{}}}", members.join(", ")))
}

/// The draft with all that was learnt. Fields that use tokens are read in order, so those out of order are moved.
fn relearn(text: &str, learnt: &Learnt) -> Result<String, Finding> {
    let mut text = match &learnt.records {
        Some(records) => edit::set(text, &[Key("records")], records)?,
        None => edit::remove(text, &[Key("records")])?,
    };
    let mut previous = None;
    for field in &learnt.fields {
        let locator = parse(&field.locator)?;
        let is_ordered = locator.get("start").or(locator.get("end")).is_some();
        let root = parse(&text)?;
        let place = |name: &str| Some(root.get("fields")?.get(name)?.span);
        let goes_last = is_ordered && place(&field.name) < previous.and_then(place);
        text = relocate(&text, field, goes_last)?;
        previous = if is_ordered { Some(field.name.as_str()) } else { previous };
    }
    Ok(text)
}

/// A span without the white space at its ends.
fn trimmed(page: &Page, span: Span) -> Span {
    let text = &page.source().text()[span.range()];
    Span::new(span.end() - text.trim_start().len(), span.start() + text.trim_end().len())
}

pub fn learn(studio: &Studio, Request { draft, picks }: Request) -> Reply {
    let (opened, records) = (open(studio, &draft.page)?, current(studio, &draft)?);
    let (page, offsets) = (&opened.page, Offsets::new(opened.page.source().text()));
    let placed = |pick: &Pick| (pick.field.clone(), trimmed(page, offsets.span([pick.start, pick.end])));
    let [right, wrong] =
        [false, true].map(|wrong| picks.iter().filter(|pick| pick.wrong == wrong).map(placed).collect::<Vec<_>>());
    let overlaps = |(field, span): &Placed, (other, at): &Placed| {
        (field == other || other.is_empty()) && span.start() < at.end() && at.start() < span.end()
    };
    let mut trusted = records.clone();
    trusted.retain(|(_, values)| !values.iter().any(|value| wrong.iter().any(|refused| overlaps(value, refused))));
    let value = |(field, span): Placed| Value { field, text: page.text(span).into(), span: Some(span), origin: None };
    let example = |values: Vec<Placed>| Example { page: Some(0), values: values.into_iter().map(value).collect() };
    let wrong_matches = || {
        wrong.iter().map(|(field, span)| Wrong {
            page: 0,
            span: *span,
            field: Some(field.clone()).filter(|name| !name.is_empty()),
        })
    };
    let attempt = |examples: Vec<Vec<Placed>>| {
        let pages = vec![Sample { page, url: &opened.url, name: &draft.page }];
        let (examples, wrong) = (examples.into_iter().map(example).collect(), wrong_matches().collect());
        let learnt = learn::learn(&Lesson { pages, examples, wrong, ..Lesson::default() })?;
        if learnt.findings.iter().any(Finding::is_error) { Err(learnt.findings) } else { Ok(learnt) }
    };
    // A guess at further examples is dropped where the user has spoken of its record, or if nothing fits it.
    let given = examples(page, &right, &trusted);
    let is_unspoken = |twin: &Span| {
        let record = records.iter().map(|(record, _)| *record).find(|record| record.covers(*twin)).unwrap_or(*twin);
        !given.iter().flatten().chain(&wrong).any(|(_, span)| record.covers(*span) || span.covers(*twin))
    };
    let guessed = right.first().filter(|_| given.len() < 3).into_iter().flat_map(|(field, span)| {
        learn::twins(page, *span).into_iter().filter(is_unspoken).map(|twin| vec![(field.clone(), trimmed(page, twin))])
    });
    let widened: Vec<_> = given.iter().cloned().chain(guessed).collect();
    let learnt = (widened.len() > given.len()).then(|| attempt(widened)).and_then(Result::ok);
    let learnt = learnt.map_or_else(|| attempt(given), Ok).map_err(Error::Invalid)?;
    let cells = learnt.rows.iter().flat_map(|row| learnt.fields.iter().zip(&row.cells));
    let mut read = cells.filter_map(|(field, cell)| Some((field.name.clone(), cell.as_ref()?.span)));
    if read.any(|value| wrong.iter().any(|refused| overlaps(&value, refused))) {
        let finding = Finding::error("not-learnt", "no locator was found that leaves this out");
        return Err(finding.advise("point at the right value, or bound the region with tokens under Source").into());
    }
    // A wrapper that a person wrote changes least if only the fields pointed at do, so that is tried first.
    let (pointed, others): (Vec<_>, Vec<_>) =
        learnt.fields.iter().partition(|field| picks.iter().any(|pick| pick.field == field.name));
    let least = pointed.iter().try_fold(draft.text.clone(), |text, field| relocate(&text, field, false))?;
    let agrees = |read: Vec<(Span, Vec<Placed>)>| {
        let text = |values: &[Placed], name: &str| {
            values.iter().find(|(field, _)| field == name).map(|(_, span)| page.text(*span))
        };
        let same = |((_, values), row): (&(Span, Vec<Placed>), &learn::Row)| {
            let mut fields = learnt.fields.iter().enumerate();
            fields.all(|(index, field)| text(values, &field.name).unwrap_or_default() == row.text(index))
        };
        read.len() == learnt.rows.len() && read.iter().zip(&learnt.rows).all(same)
    };
    if !others.is_empty() && current(studio, &Draft { text: least.clone(), ..draft.clone() }).is_ok_and(agrees) {
        return Ok(json!({"text": least}));
    }
    Ok(json!({"text": relearn(&draft.text, &learnt)?}))
}
