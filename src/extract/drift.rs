//! Notices that a site has changed: a field is filled too seldom, or its values no longer look as they did.

use std::ops::AddAssign;

use regex::Regex;

use super::{Datum, Found};
use crate::diagnostic::{Finding, Origin, Span, count, quoted};
use crate::page::Page;

/// Of a page's values, one in this many may be odd before the page counts as changed.
const TOLERANCE: usize = 5;
pub const ADVICE: &str =
    "the site may have changed: `shod learn --repair` relearns the locators; if the data is right, change `expect`";

/// What a page must give.
#[derive(Clone, Debug)]
pub struct Expect {
    pub least: usize,
    pub most: usize,
    pub fields: Vec<FieldExpect>,
    /// The wrapper's examples, as fields and texts. They show when two fields of one shape have changed places.
    pub known: Vec<Vec<(usize, String)>>,
}

impl Default for Expect {
    fn default() -> Self {
        Self { least: 1, most: usize::MAX, fields: Vec::new(), known: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub struct FieldExpect {
    pub field: usize,
    pub name: String,
    /// The least share of records with a value, in percent.
    pub filled: usize,
    /// As written, and compiled to match a whole value.
    pub shape: Option<(String, Regex)>,
    /// In characters.
    pub longest: usize,
    pub origin: Origin,
}

/// How often a field had a value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fill {
    records: usize,
    filled: usize,
}

impl AddAssign for Fill {
    fn add_assign(&mut self, other: Self) {
        self.records += other.records;
        self.filled += other.filled;
    }
}

impl FieldExpect {
    /// The share is rounded down, so that a page with few records may lack a field that is often missing.
    pub fn judge_fill(&self, fill: Fill, place: &str) -> Option<Finding> {
        let (Self { name, filled: share, .. }, records) = (self, count(fill.records, "record"));
        (fill.filled < fill.records * share / 100).then(|| {
            let seen = format!("`{name}` is filled in {} of {records} {place}", fill.filled);
            Finding::error("drift", format!("{seen}, and the wrapper expects {share}%")).advise(ADVICE)
        })
    }

    fn fits(&self, text: &str) -> bool {
        (text.len() <= self.longest || text.chars().count() <= self.longest)
            && self.shape.as_ref().is_none_or(|(_, shape)| shape.is_match(text))
    }

    fn judge_shape(&self, seen: &Seen, page: &Page) -> Option<Finding> {
        let (text, span) = seen.first_odd.as_ref()?;
        let fault = match &self.shape {
            Some((written, shape)) if !shape.is_match(text) => format!("does not have the shape {}", quoted(written)),
            _ => format!("is longer than {}", count(self.longest, "character")),
        };
        let share = format!("{} of {} on this page", seen.odd, count(seen.values, "value"));
        let message = format!("{} {fault}; `{}` is odd in {share}", quoted(text), self.name);
        let finding = match seen.odd * TOLERANCE > seen.values {
            true => Finding::error("drift", message).advise(ADVICE),
            false => Finding::warning("odd-value", message).advise("check the value; if it is right, widen `expect`"),
        };
        Some(finding.at(page.source().at(*span)).labelled(format!("field `{}`", self.name)))
    }
}

#[derive(Clone, Default)]
struct Seen {
    fill: Fill,
    values: usize,
    odd: usize,
    first_odd: Option<(String, Span)>,
}

/// What has become of an example on a page.
#[derive(Clone, Copy)]
enum Sighting {
    Unseen,
    /// A record has the value of the first field under the second.
    Moved(usize, usize, Span),
    Intact,
}

/// Watches the records of one page.
pub struct Watch<'e> {
    expect: &'e Expect,
    seen: Vec<Seen>,
    sightings: Vec<Sighting>,
}

impl<'e> Watch<'e> {
    pub fn new(expect: &'e Expect) -> Self {
        let sightings = vec![Sighting::Unseen; expect.known.len()];
        Self { expect, seen: vec![Seen::default(); expect.fields.len()], sightings }
    }

    pub fn record(&mut self, values: &[Found<'_>]) {
        for (expected, seen) in self.expect.fields.iter().zip(&mut self.seen) {
            let items = values[expected.field].items();
            seen.fill += Fill { records: 1, filled: usize::from(!items.is_empty()) };
            seen.values += items.len();
            for odd in items.iter().filter(|item| !expected.fits(&item.datum.text())) {
                seen.odd += 1;
                seen.first_odd.get_or_insert_with(|| (odd.datum.text().into(), odd.span));
            }
        }
        for (known, sighting) in self.expect.known.iter().zip(&mut self.sightings) {
            match (sight(known, values), *sighting) {
                (Sighting::Unseen, _) | (_, Sighting::Intact) => {}
                (new, _) => *sighting = new,
            }
        }
    }

    /// Adds the page's findings. Gives each field's counts, unless they have been reported here.
    pub fn finish(self, page: &Page, names: &[String], findings: &mut Vec<Finding>) -> Vec<Fill> {
        findings.extend(self.sightings.iter().find_map(|sighting| {
            let Sighting::Moved(from, to, span) = *sighting else { return None };
            let message =
                format!("an example has this value as `{}`, and it is now read as `{}`", names[from], names[to]);
            Some(Finding::error("drift", message).at(page.source().at(span)).advise(ADVICE))
        }));
        let judge = |(expected, seen): (&FieldExpect, &Seen)| {
            let scarce = expected.judge_fill(seen.fill, "of this page");
            let fill = if scarce.is_some() { Fill::default() } else { seen.fill };
            let scarce = scarce.map(|finding| finding.at(page.source().at(Span::default())));
            let both = scarce.into_iter().chain(expected.judge_shape(seen, page));
            findings.extend(both.map(|finding| finding.also(expected.origin.clone(), "expected here")));
            fill
        };
        self.expect.fields.iter().zip(&self.seen).map(judge).collect()
    }
}

/// A record is an example's if it has all of its values but one, and at least two.
fn sight(known: &[(usize, String)], values: &[Found<'_>]) -> Sighting {
    let holds = |value: &Found<'_>, text: &str| matches!(&value.datum, Datum::Text(own) if own == text);
    let (mut lacking, mut sighting) = (0, Sighting::Intact);
    for (field, text) in known.iter().filter(|(field, text)| !holds(&values[*field], text)) {
        match values.iter().position(|value| holds(value, text)) {
            Some(other) => sighting = Sighting::Moved(*field, other, values[other].span),
            None if lacking > 0 || known.len() < 3 => return Sighting::Unseen,
            None => lacking += 1,
        }
    }
    sighting
}
