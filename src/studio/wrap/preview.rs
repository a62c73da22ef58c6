//! What a draft gives on its page: records with their places, markup and findings.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};

use super::{Draft, mapping, markup};
use crate::diagnostic::{Error, Finding, Span, count};
use crate::emit::Subject;
use crate::extract::{Datum, Found, RecordLocator, Tally};
use crate::map::{UniqueKeys, merge};
use crate::model::{Claims, Instance};
use crate::open::Opened;
use crate::records::{PageReport, read_records};
use crate::studio::Studio;
use crate::studio::reply::{self, Offsets, Reply};
use crate::wrapper::Wrapper;

/// A wrapper's records on one page, the rejected ones too.
pub struct Trial<'p> {
    pub columns: IndexSet<String>,
    pub records: Vec<Tried<'p>>,
    pub claims: Claims,
    pub findings: Vec<Finding>,
    /// What was seen and was no record.
    pub passed: Tally,
}

pub struct Tried<'p> {
    pub span: Span,
    pub is_rejected: bool,
    /// Its part, and the key of its first instance.
    key: Option<(usize, Arc<str>)>,
    /// By column. Those at the end may be left out.
    pub values: Vec<Found<'p>>,
}

impl<'p> Trial<'p> {
    pub fn new(wrapper: &'p Wrapper, opened: &'p Opened) -> Self {
        let (source, mut report) = (opened.page.source(), PageReport::default());
        let mut columns: IndexSet<String> =
            wrapper.plan.parts.iter().flat_map(|part| part.group.names.to_vec()).collect();
        let (mut records, mut instances) = (Vec::new(), Vec::new());
        let mut keys = UniqueKeys::default();
        let read = read_records(wrapper, opened, &mut report, |record| {
            let names = &wrapper.plan.parts[record.part].group.names;
            let known = instances.len();
            let mapped = match record.is_rejected() {
                true => Err(Vec::new()),
                false => wrapper.mappings[record.part].apply(&record.context, names, source, &mut instances, &mut keys),
            };
            let mut values = Vec::new();
            for (name, value) in record.names.iter().zip(record.values) {
                let column = columns.get_index_of(name).unwrap_or_else(|| columns.insert_full(name.clone()).0);
                values.resize(values.len().max(column + 1), Found::default());
                values[column] = value.clone();
            }
            let key = instances.get(known).map(|first: &Instance| (record.part, Arc::clone(&first.key)));
            records.push(Tried { span: record.context.span, is_rejected: mapped.is_err(), key, values });
            mapped
        });
        if let Err(refusal) = read {
            (records, instances) = Default::default();
            report.findings.push(refusal);
        }
        merge(&mut instances);
        let claims = Claims { source: source.clone(), instances };
        Self { columns, records, claims, findings: report.findings, passed: report.summary.passed }
    }

    /// The numbers of the records that have one key, for each key that several have.
    fn sharing_keys(&self) -> Vec<Vec<usize>> {
        let mut by_key: IndexMap<_, Vec<usize>, FxBuildHasher> = IndexMap::default();
        for (number, key) in self.records.iter().enumerate().filter_map(|(at, it)| Some((at, it.key.as_ref()?))) {
            by_key.entry(key).or_default().push(number);
        }
        by_key.into_values().filter(|records| records.len() > 1).collect()
    }

    fn shared_key_warning(&self, groups: &[Vec<usize>]) -> Option<Finding> {
        let [first, second] = [0, 1].map(|place| groups.first().map(|group| &self.records[group[place]]));
        let (first, second) = (first?, second?);
        let keyed = self.records.iter().filter(|record| record.key.is_some()).count();
        let keys = keyed - groups.iter().map(|group| group.len() - 1).sum::<usize>();
        let message = format!(
            "{} share {}, so some are merged, such as those with <{}>",
            count(keyed, "record"),
            count(keys, "key"),
            first.key.as_ref()?.1
        );
        let source = &self.claims.source;
        let finding = Finding::warning("shared-key", message).at(source.at(second.span));
        Some(finding.also(source.at(first.span), "the first").advise("if they are several things, choose another key"))
    }

    /// The values that a column has.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &Found<'p>> + Clone {
        self.records.iter().filter_map(move |record| record.values.get(column)).filter(|value| !value.datum.is_empty())
    }

    /// Each match as its column, start and end, in the order of their ends.
    fn marks(&self, offsets: &Offsets<'_>) -> Vec<usize> {
        let mut marks = Vec::new();
        for column in 0..self.columns.len() {
            self.column(column).for_each(|value| leaves(value, &mut |span| marks.push((span.end(), span, column))));
        }
        marks.sort_unstable();
        marks.dedup();
        let numbers = |(_, span, column)| std::iter::once(column).chain(offsets.units(span));
        marks.into_iter().flat_map(numbers).collect()
    }
}

fn leaves(value: &Found<'_>, visit: &mut dyn FnMut(Span)) {
    match &value.datum {
        Datum::List(parts) | Datum::Record(_, parts) => parts.iter().for_each(|part| leaves(part, visit)),
        datum if datum.is_empty() => {}
        _ => visit(value.span),
    }
}

/// Whether a wrapper takes each page for one record.
fn is_one_record(wrapper: &Wrapper) -> bool {
    let cuts = |it: &RecordLocator| !it.matches.steps.is_empty() || it.table.is_some() || it.pattern.is_some();
    !wrapper.plan.parts.iter().any(|part| cuts(&part.group.records))
}

pub fn preview(studio: &Studio, draft: Draft) -> Reply {
    let source = draft.source();
    let wrapper = match draft.compile(studio, source.clone(), Some(&studio.folder.engine.settings().catalog()?)) {
        Ok(wrapper) => wrapper,
        Err(Error::Invalid(findings)) if draft.is_blank() && findings.iter().all(|it| it.code() == "missing-key") => {
            let outcome = json!({"columns": [], "records": [], "marks": [], "markup": null, "claims": 0, "mapping": {"fields": []}});
            return Ok(json!({"findings": [], "outcome": outcome}));
        }
        Err(error) => return Ok(json!({"findings": reply::findings(&error.findings(), &[&source]), "outcome": null})),
    };
    let opened = draft.open(studio, &wrapper)?;
    let (mut trial, page) = (Trial::new(&wrapper, &opened), opened.page.source());
    let offsets = Offsets::new(page.text());
    let mut checker = studio.folder.engine.settings().checker([&wrapper], &mut trial.findings)?;
    if checker.needs_claims() {
        checker.add(&trial.claims);
        checker.finish(&mut trial.findings)?;
    }
    let sharing = trial.sharing_keys();
    trial.findings.extend(trial.shared_key_warning(&sharing));
    let Tally { filtered, sections, hidden, before_first, .. } = trial.passed;
    let records = trial.records.iter().map(|record| {
        let text = |column: usize| record.values.get(column).map(|value| value.datum.text()).unwrap_or_default();
        let (cells, [start, end]): (Value, _) = ((0..trial.columns.len()).map(text).collect(), offsets.units(record.span));
        json!({"start": start, "end": end, "line": page.first_line(record.span), "rejected": record.is_rejected, "cells": cells})
    });
    let markup = wrapper.is_mapped().then(|| markup(&Subject::new(&trial.claims, opened.url.as_str()))).transpose()?;
    let mut outcome = json!({
        "columns": Vec::from_iter(&trial.columns),
        "marks": trial.marks(&offsets),
        "markup": markup.as_deref().map(String::from_utf8_lossy),
        "claims": trial.claims.count(),
        "passed": {"filtered": filtered, "sections": sections, "hidden": hidden, "before_first": before_first},
        "sharing_keys": sharing.concat(),
        "one_record": is_one_record(&wrapper),
        "mapping": mapping::form(studio, &draft, &wrapper, &trial)?,
    });
    outcome["records"] = records.collect();
    let mut answer =
        json!({"findings": reply::findings(&[wrapper.warnings.clone(), trial.findings].concat(), &[&source, page])});
    answer["outcome"] = outcome;
    Ok(answer)
}
