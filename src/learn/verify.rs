//! `shod test`: whether a wrapper still gives the records that it stores as examples.

use super::Sample;
use super::letters::same;
use crate::diagnostic::{Finding, Observer, Span, count, quoted};
use crate::extract::template::{Kind, Shape};
use crate::extract::{Candidate, Datum, Found};
use crate::input::{Access, Input};
use crate::open::{self, Opened};
use crate::page::collapse;
use crate::pipeline::loader::Loader;
use crate::pipeline::settings::Settings;
use crate::value::{self, Base};
use crate::wrapper::{Example, Wrapper};
use crate::yaml::edit::quote;
use crate::yaml::{Entry, Node, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub passed: usize,
    pub failed: usize,
}

impl std::ops::AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.failed += other.failed;
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.failed, self.passed + self.failed) {
            (_, 0) => f.write_str("no examples"),
            (0, all) => write!(f, "ok, {}", count(all, "example")),
            (failed, all) => write!(f, "FAILED: {failed} of {}", count(all, "example")),
        }
    }
}

/// How one record compares with one example.
#[derive(Clone)]
pub(super) struct Comparison {
    /// From 1.
    pub record: usize,
    span: Span,
    /// For each of the example's values: whether it agrees, and what the record has.
    pub values: Vec<(bool, String, Span)>,
    /// What the record has, as YAML.
    pub spelt: Vec<String>,
    /// From 0, for a record that has nothing of the example.
    nearness: f64,
    faults: Vec<Finding>,
}

impl Comparison {
    pub fn agrees(&self) -> bool {
        self.faults.is_empty() && self.values.iter().all(|(agrees, ..)| *agrees)
    }
}

/// Runs the examples of the wrapper in a file, or of a project's wrappers. `None` if it cannot be compiled.
pub fn test_file(settings: &Settings, file: &Input, observer: &mut dyn Observer) -> Option<Score> {
    let wrappers = Loader::new(settings, None).load(file).map_err(|faults| observer.findings(faults)).ok()?;
    let mut score = Score::default();
    for (place, wrapper) in wrappers.iter().enumerate() {
        // A wrapper's examples are the same for each source that it is.
        if wrappers[..place].iter().all(|earlier| earlier.source.name() != wrapper.source.name()) {
            score += test_wrapper(&settings.access, wrapper, observer);
        }
    }
    Some(score)
}

fn test_wrapper(access: &Access, wrapper: &Wrapper, observer: &mut dyn Observer) -> Score {
    wrapper.warnings.iter().for_each(|warning| observer.finding(warning.clone()));
    let mut score = Score::default();
    for example in &wrapper.examples {
        let mut findings = Vec::new();
        let passed = match open::page(access, &Input::file(&example.page), &wrapper.page_options()) {
            Ok(opened) => test_page(wrapper, example, &opened, &mut findings),
            Err(finding) => {
                findings.push(finding.at(example.origin.clone()));
                0
            }
        };
        score.passed += passed;
        score.failed += example.records.len() - passed;
        findings.into_iter().for_each(|finding| observer.finding(finding));
    }
    score
}

/// For each wanted record, the nearest on a page that is not `taken`. One record agrees with only one of them.
pub(super) fn nearest(
    wrapper: &Wrapper,
    records: &[Node],
    sample: Sample<'_>,
    taken: &[usize],
    findings: &mut Vec<Finding>,
) -> Vec<Option<Comparison>> {
    let (mut nearest, mut number) = (vec![None::<Comparison>; records.len()], 0);
    let mut visit = |record: Candidate<'_, '_>| {
        number += 1;
        if taken.contains(&number) {
            return;
        }
        let open = records.iter().zip(&mut nearest).filter(|(_, at)| !at.as_ref().is_some_and(Comparison::agrees));
        for (wanted, nearest) in open {
            let comparison = compare(wrapper, sample.url, wanted, &record, number);
            let agrees = comparison.agrees();
            if agrees || nearest.as_ref().is_none_or(|best| comparison.nearness > best.nearness) {
                *nearest = Some(comparison);
            }
            if agrees {
                break;
            }
        }
    };
    let read = wrapper.plan.read(sample.page, sample.url, findings, &mut visit);
    findings.extend(read.err());
    nearest
}

/// Gives the number of the example's records that the page gives.
fn test_page(wrapper: &Wrapper, example: &Example, opened: &Opened, findings: &mut Vec<Finding>) -> usize {
    let sample = Sample { page: &opened.page, url: &opened.url, name: "" };
    let nearest = nearest(wrapper, &example.records, sample, &[], findings);
    let is_passed = |nearest: &Option<Comparison>| nearest.as_ref().is_some_and(Comparison::agrees);
    for (wanted, nearest) in example.records.iter().zip(&nearest).filter(|(_, nearest)| !is_passed(nearest)) {
        findings.push(difference(wrapper, opened, wanted, nearest.as_ref()));
    }
    nearest.iter().filter(|nearest| is_passed(nearest)).count()
}

pub fn entries(record: &Node) -> &[Entry] {
    if let Value::Map(entries) = &record.value { entries } else { &[] }
}

fn compare(wrapper: &Wrapper, url: &Base, wanted: &Node, record: &Candidate<'_, '_>, number: usize) -> Comparison {
    let (fields, absent) =
        (&wrapper.plan.parts[record.part].group.fields, Found::new(Datum::Absent, record.context.span));
    let (mut values, mut spelt, mut nearness) = (Vec::new(), Vec::new(), 0.0);
    for entry in entries(wanted) {
        let found = record.names.iter().position(|name| *name == entry.key).map_or(&absent, |at| &record.values[at]);
        let shape = fields.iter().map(|field| &field.shape).find(|shape| shape.name == entry.key);
        let (agrees, text) = (is_value(&entry.node, found, shape, url), shown(&found.datum, str::to_string));
        let start = |text: &str| text.chars().take(60).collect::<String>();
        nearness +=
            if agrees { 1.0 } else { 0.5 * strsim::sorensen_dice(&start(&text), &start(&written(&entry.node))) };
        values.push((agrees, text, found.span));
        spelt.push(shown(&found.datum, quote));
    }
    let faults = record.findings.iter().filter(|finding| finding.is_error()).cloned().collect();
    Comparison { record: number, span: record.context.span, values, spelt, nearness, faults }
}

/// An example may spell a typed value as the page does, or as `shod extract` does.
pub fn is_value(wanted: &Node, found: &Found<'_>, shape: Option<&Shape>, url: &Base) -> bool {
    match (&wanted.value, &found.datum) {
        (Value::Blank, datum) => datum.is_empty(),
        (Value::Map(entries), Datum::Record(names, values)) => entries.iter().all(|entry| {
            let inner = shape.and_then(|shape| shape.fields.iter().find(|field| field.name == entry.key));
            names.iter().zip(values).any(|(name, value)| *name == entry.key && is_value(&entry.node, value, inner, url))
        }),
        (Value::Scalar { text, .. }, datum) if datum.is_empty() => text.trim().is_empty() || text == "null",
        (Value::Scalar { text, .. }, datum) => {
            let typed = shape.and_then(|shape| typed(text, shape, url));
            collapse(text.into()) == collapse(datum.text()) || typed.is_some_and(|typed| same(&typed, &datum.text()))
        }
        (Value::List(_), _) | (_, Datum::List(_)) => {
            let (wanted, found) = (wanted.items(), found.items());
            wanted.len() == found.len() && wanted.iter().zip(found).all(|(one, item)| is_value(one, item, shape, url))
        }
        _ => false,
    }
}

/// A text as its field's type would give it.
pub fn typed(text: &str, shape: &Shape, url: &Base) -> Option<String> {
    match shape.kind {
        Kind::Text | Kind::Html => None,
        Kind::Url => url.link(text).ok().map(|link| shape.conventions.addresses.spell(link.into()).into()),
        Kind::Number => value::number(text, &shape.conventions).ok().map(|number| number.as_str().into()),
        Kind::Date => value::written_date(text, &shape.conventions).ok().map(|date| date.to_string()),
        Kind::Duration => value::duration(text, &shape.conventions).ok().map(|duration| duration.to_string()),
        Kind::Truth => value::truth(text).ok().map(|truth| truth.to_string()),
    }
}

pub(super) fn written(node: &Node) -> String {
    match &node.value {
        Value::Scalar { text, .. } => text.clone(),
        Value::Blank => String::new(),
        Value::List(items) => format!("[{}]", items.iter().map(written).collect::<Vec<_>>().join(", ")),
        Value::Map(entries) => {
            let entries = entries.iter().map(|entry| format!("{}: {}", entry.key, written(&entry.node)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
    }
}

pub(super) fn shown(datum: &Datum<'_>, spell: fn(&str) -> String) -> String {
    match datum {
        Datum::List(items) => {
            format!("[{}]", items.iter().map(|at| shown(&at.datum, spell)).collect::<Vec<_>>().join(", "))
        }
        Datum::Record(names, values) => {
            let entries = names
                .iter()
                .zip(values)
                .map(|(name, value)| format!("{}: {}", spell(name), shown(&value.datum, spell)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        other => spell(&other.text()),
    }
}

fn difference(wrapper: &Wrapper, opened: &Opened, wanted: &Node, nearest: Option<&Comparison>) -> Finding {
    let (source, advice) = (
        opened.page.source(),
        "if the page is right, change the example; if the site has changed, try `shod learn --repair`",
    );
    let Some(nearest) = nearest.filter(|nearest| nearest.nearness > 0.1) else {
        let message = format!("{} gives no record like {}", source.name(), quoted(&written(wanted)));
        return Finding::error("example-failed", message).at(wrapper.source.at(wanted.span)).advise(advice);
    };
    let mut lines = vec!["- is the example, + is the page".to_string()];
    for (entry, (agrees, text, _)) in entries(wanted).iter().zip(&nearest.values) {
        let line = |sign: char, text: &str| {
            format!("{sign} {}: {}", entry.key, if text.is_empty() { "(nothing)" } else { text })
        };
        lines.extend(if *agrees {
            vec![line(' ', text)]
        } else {
            vec![line('-', &written(&entry.node)), line('+', text)]
        });
    }
    lines.extend(nearest.faults.iter().map(|fault| format!("the record is rejected: {}", fault.message())));
    let differing = entries(wanted).iter().zip(&nearest.values).find(|(_, (agrees, ..))| !agrees);
    let (here, there) = differing.map_or((wanted.span, nearest.span), |(entry, value)| (entry.node.span, value.2));
    let record = format!("record {} of {}", nearest.record, source.name());
    let message = match differing {
        Some((entry, _)) => format!("{record} differs from this example in `{}`", entry.key),
        None => format!("{record} is this example, and is rejected"),
    };
    let finding = Finding::error("example-failed", message).at(wrapper.source.at(here));
    finding.also(source.at(there), "the nearest record").advise(format!("{}\n{advice}", lines.join("\n")))
}
