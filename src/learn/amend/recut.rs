//! Finds the records anew, where a value lies in none of those that the wrapper has.

use std::sync::LazyLock;

use regex::Regex;

use super::effects::{Effects, successors};
use super::field::restore_others;
use super::outcome::{Record, holder};
use super::text::{BOUNDING_KEYS, Text};
use super::trial::{Candidate, Job, best};
use super::{Authorship, Pick, exclusion, hidden};
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::{Rule, variable};
use crate::learn::study::Study;
use crate::learn::{Example, Extent, Lesson, fit, layouts};

/// The wider layouts that are tried in the wrapper.
const WIDER_LAYOUTS: usize = 3;
/// The old records that are examples beside those that the user pointed into.
const OLD_RECORDS: usize = 3;

/// A test such as `name != "Staff"`, with the `and` before it.
static NAMED_VALUE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"(?:^| and )(\S+) != "((?:[^"\\]|\\.)*)""#).expect("it is valid"));

/// A learnt `records` whose `where` names no value but a header's. So few examples cannot show that a value is no record's.
pub fn naming_no_value(records: &Rule) -> Rule {
    let Some(condition) = records.text("where") else { return records.clone() };
    let kept = NAMED_VALUE.replace_all(&condition, |test: &regex::Captures<'_>| {
        if test[1].eq_ignore_ascii_case(&test[2]) { test[0].to_string() } else { String::new() }
    });
    match kept.trim_start_matches(" and ") {
        "" => records.without("where"),
        rest => records.with("where", rest, 0.0),
    }
}

/// A new way to cut the page, with the region and the conditions that a person gave the old one.
fn with_own_bounds(job: &Job<'_>, records: &Rule) -> Rule {
    let old = job.text.records();
    let own = old.keys().iter().filter(|(key, _)| BOUNDING_KEYS.contains(key));
    let own = own.filter(|_| job.amender.authorship == Authorship::Written);
    let is_kept = |key: &str| !records.is_empty() || key != "where";
    let kept = own.filter(|(key, _)| is_kept(key));
    hidden::keeping(job, &kept.fold(records.clone(), |rule, (key, yaml)| rule.with_yaml(key, yaml, 0.0)))
}

/// Makes each record larger, so that one takes in a pick, and then lets `add` learn the new field in them.
pub fn widen(job: &Job<'_>, pick: &Pick, add: &dyn Fn(&Text) -> Option<Candidate>) -> Option<Candidate> {
    let lesson = job.lesson(examples(job, Grouping::ByRecord));
    let study = Study::new(&lesson).ok()?;
    let surplus = |layout: &Layout| {
        let units = layout.units(&study, 0..job.shown.len());
        let as_record = |unit: &Unit| Record {
            page: unit.page,
            span: unit.outer,
            is_rejected: false,
            values: Vec::new(),
            lists: Vec::new(),
        };
        let wider: Vec<Record> = units.iter().map(as_record).collect();
        let taken: Vec<usize> = successors(&job.before, &wider).into_iter().collect::<Option<_>>()?;
        taken.contains(&holder(&wider, pick.page, pick.span)?).then_some(wider.len() - taken.len())
    };
    let proposed = layouts::propose(&study).into_iter().map(|it| Layout { rule: with_own_bounds(job, &it.rule), ..it });
    let mut fitting: Vec<(usize, Layout)> = proposed.filter_map(|layout| Some((surplus(&layout)?, layout))).collect();
    fitting.sort_by_key(|(surplus, _)| *surplus > 0);
    let tried = fitting.iter().take(WIDER_LAYOUTS).filter_map(|(surplus, layout)| {
        let mut text = job.text.with_records(&layout.rule)?;
        if *surplus > 0 && text.condition().is_none() {
            text = text.with_condition(&job.text.condition().or(job.fields.first().map(|it| variable(it)))?)?;
        }
        add(&restore_others(job, job.judge(text)?).text)
    });
    best(tried)
}

/// Learns the records and all fields from the picks and some old values. As little as will do is written anew.
pub fn relearn(job: &Job<'_>) -> Option<Candidate> {
    let pointed = examples(job, Grouping::ByRecord);
    let is_unspoken = |record: &&Record| !job.picks.iter().any(|pick| record.holds(pick.page, pick.span));
    let unspoken: Vec<&Record> = job.before.iter().filter(is_unspoken).filter(|it| !it.is_rejected).collect();
    let old = spread(&unspoken, OLD_RECORDS).into_iter().map(|record| old_example(job, record));
    let with_old: Vec<Example> = pointed.iter().cloned().chain(old).collect();
    let lessons = (with_old.len() > pointed.len()).then_some(with_old).into_iter().chain([pointed]);
    let texts = lessons.flat_map(|examples| learnt_texts(job, &job.lesson(examples)));
    best(texts.filter_map(|text| job.attempt(exclusion::by_earlier_values(job, text)?)))
}

pub fn to_extent(job: &Job<'_>, extent: Extent) -> Option<Candidate> {
    let grouping = if extent == Extent::One { Grouping::ByPage } else { Grouping::ByRecord };
    let lesson = Lesson { extent: Some(extent), ..job.lesson_with_peers(examples(job, grouping)) };
    let mut found = job.judge(learnt_texts(job, &lesson).pop()?)?;
    // The records are what was named.
    found.effects = Effects::default();
    found.effects.compare_locators(job, &found.text);
    Some(found)
}

/// The wrapper with the learnt `records` and the named field; and the wrapper with all that was learnt.
fn learnt_texts(job: &Job<'_>, lesson: &Lesson<'_>) -> Vec<Text> {
    let Some(study) = Study::new(lesson).ok().filter(|study| !study.examples.is_empty()) else { return Vec::new() };
    let Ok(mut draft) = fit::best(&study) else { return Vec::new() };
    let order = job.text.fields();
    draft.fields.sort_by_key(|(name, _)| order.iter().position(|field| field == name).unwrap_or(order.len()));
    if draft.untangle(&study, false).is_err() {
        return Vec::new();
    }
    let records = with_own_bounds(job, &naming_no_value(&draft.layout.rule));
    let with_fields = |is_wanted: &dyn Fn(&str) -> bool| {
        let mut wanted = draft.fields.iter().filter(|(name, _)| is_wanted(name));
        wanted.try_fold(job.text.with_records(&records)?, |text, (name, rule)| text.with_locator(name, rule))
    };
    [with_fields(&|name| Some(name) == job.named), with_fields(&|_| true)].into_iter().flatten().collect()
}

/// Which picks are values of one record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    /// Those in one of the wrapper's records, or in none of them.
    ByRecord,
    ByPage,
}

fn old_example(job: &Job<'_>, record: &Record) -> Example {
    let page = job.shown[record.page].page;
    let values = job.text.located_fields().into_iter().filter_map(|field| record.example(&field, page));
    Example { page: Some(record.page), values: values.collect() }
}

/// The record that a value between records belongs to: the one before it, unless the user has pointed into the next.
fn neighbour(job: &Job<'_>, pick: &Pick) -> Option<usize> {
    let next = job.before.partition_point(|record| (record.page, record.span.start()) < (pick.page, pick.span.start()));
    let beside = next.checked_sub(1).into_iter().chain([next]);
    let mut beside = beside.filter(|&record| job.before.get(record).is_some_and(|it| it.page == pick.page));
    let is_pointed_into = |record: &usize| job.picks.iter().any(|it| job.before[*record].holds(it.page, it.span));
    beside.clone().find(is_pointed_into).or(beside.next())
}

/// The picks as examples, with the old values of the fields that no one pointed at.
fn examples(job: &Job<'_>, grouping: Grouping) -> Vec<Example> {
    let mut groups: Vec<(Option<usize>, Example)> = Vec::new();
    for (pick, value) in job.picks.iter().filter_map(|pick| Some((pick, job.value(pick)?))) {
        let is_of_new_field = job.is_new_field() && pick.field() == job.named;
        let neighbour = || is_of_new_field.then(|| neighbour(job, pick)).flatten();
        let record = holder(&job.before, pick.page, pick.span).or_else(neighbour);
        let is_fellow = |(own, example): &&mut (Option<usize>, Example)| {
            let lacks_field = example.values.iter().all(|other| other.field != value.field);
            example.page == Some(pick.page)
                && (grouping == Grouping::ByPage || (*own == record && (record.is_some() || lacks_field)))
        };
        match groups.iter_mut().rev().find(is_fellow) {
            Some((_, example)) => {
                example.values.retain(|other| other.field != value.field);
                example.values.push(value);
            }
            None => groups.push((record, Example { page: Some(pick.page), values: vec![value] })),
        }
    }
    add_unpointed_fields(job, &mut groups, grouping);
    groups.into_iter().map(|(_, example)| example).collect()
}

fn add_unpointed_fields(job: &Job<'_>, groups: &mut Vec<(Option<usize>, Example)>, grouping: Grouping) {
    let is_pointed = |field: &str| job.picks.iter().any(|pick| pick.is_value() && pick.field() == Some(field));
    if groups.iter().all(|(record, _)| record.is_none()) && (grouping == Grouping::ByRecord || groups.is_empty()) {
        let is_trusted = |record: &Record| !job.picks.iter().any(|pick| record.holds(pick.page, pick.span));
        let trusted = job.before.iter().enumerate().filter(|(_, record)| is_trusted(record));
        let fullest = trusted.rev().max_by_key(|(_, record)| record.values.len());
        groups.extend(
            fullest.map(|(number, record)| (Some(number), Example { page: Some(record.page), values: Vec::new() })),
        );
    }
    for (record, example) in groups {
        let old = record.iter().flat_map(|&record| old_example(job, &job.before[record]).values);
        example.values.extend(old.filter(|value| !is_pointed(&value.field)));
    }
}
