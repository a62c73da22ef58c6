//! A wrapper's whole extraction from a page: the page's fields, then each part's records.

use std::ops::{AddAssign, Range};

use super::drift::{ADVICE, Expect, Fill, Watch};
use super::field::{Above, Fault, FieldReader};
use super::locator::{Hit, Locator, Step};
use super::records::{Finder, RecordLocator, Unit};
use super::table::{Column, Layout};
use super::template::{Context, Template};
use super::text_keys::TextKeys;
use super::{Datum, Field, Found, Group, Reading};
use crate::diagnostic::{Finding, Origin, Span, count, limits};
use crate::page::{Page, View};
use crate::value::{Base, Spellings};

#[derive(Debug, Default)]
pub struct Plan {
    pub page: Vec<Field>,
    pub parts: Vec<Part>,
    /// A template of the wrapper reads `record.index`, which depends on all the records before.
    pub reads_index: bool,
}

#[derive(Debug)]
pub struct Part {
    pub name: Option<String>,
    pub group: Group,
    /// `records.where`.
    pub condition: Option<Template>,
    pub expect: Expect,
    /// The `missing` texts of columns that no field describes.
    pub missing: Vec<String>,
    pub origin: Origin,
}

/// What was seen and was no record, and how often the fields were filled.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// By `where`.
    pub filtered: usize,
    pub sections: usize,
    pub hidden: usize,
    /// Rows or lines above the first that `begins` a record.
    pub before_first: usize,
    /// One for each field that a part's `expect` describes, part by part.
    pub fills: Vec<Fill>,
    /// Of the keys that the records gave.
    pub spellings: Spellings,
    pub text_keys: TextKeys,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.filtered += other.filtered;
        self.sections += other.sections;
        self.hidden += other.hidden;
        self.before_first += other.before_first;
        self.spellings += other.spellings;
        self.text_keys += other.text_keys;
        self.fills.resize(self.fills.len().max(other.fills.len()), Fill::default());
        self.fills.iter_mut().zip(other.fills).for_each(|(sum, fill)| *sum += fill);
    }
}

/// A record that met `where`. It is rejected if one of its findings is an error.
pub struct Candidate<'r, 'p> {
    pub part: usize,
    pub context: Context<'r, 'p>,
    /// The fields to show, which for a table without `fields` are its columns.
    pub names: &'r [String],
    pub values: &'r [Found<'p>],
    pub findings: Vec<Finding>,
}

impl Candidate<'_, '_> {
    pub fn is_rejected(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }
}

impl Plan {
    pub fn reads_tables(&self) -> bool {
        self.parts.iter().any(|part| part.group.records.table.is_some())
    }

    /// Whether a locator that starts from the whole page starts with a JSONPath.
    pub fn reads_json_pages(&self) -> bool {
        let starts_with_path = |locator: &Locator| starts_with_path(&locator.steps);
        let has_path = |Part { group, .. }: &Part| match &group.records {
            RecordLocator { within: Some(_), .. } => false,
            RecordLocator { matches, table: None, .. } if matches.steps.is_empty() => {
                group.fields.iter().any(|field| field.value.is_none() && starts_with_path(&field.locator))
            }
            RecordLocator { matches, .. } => starts_with_path(matches),
        };
        self.parts.iter().any(has_path)
    }

    pub fn reads_sheets(&self) -> bool {
        self.parts.iter().any(|part| part.group.records.sheet.is_some())
    }

    /// Whether JSON Lines give the same records in portions as in one piece: no record depends on another line.
    pub fn reads_line_by_line(&self) -> bool {
        let [Part { group, expect, .. }] = &self.parts[..] else { return false };
        let records = &group.records;
        let takes_lines = match (&records.matches.steps[..], &records.table) {
            ([], Some(table)) => table.layout == Layout::Upright && table.columns.iter().all(Column::has_one_name),
            ([(Step::Json(path), _)], None) => path.ignores_positions(),
            _ => false,
        };
        let looks_back = |field: &Field| {
            field.fills_down
                || field.locator.steps.iter().any(|(step, _)| matches!(step, Step::Preceding(_) | Step::First(_)))
        };
        takes_lines
            && !self.reads_index
            && self.page.is_empty()
            && records.within.is_none()
            && records.begins.is_none()
            && (expect.least <= 1 && expect.most == usize::MAX && expect.fields.is_empty())
            && !group.fields.iter().any(looks_back)
    }

    /// What only a whole run shows, since a page with one record says little about how often a field is filled.
    pub fn judge_run(&self, tally: &Tally) -> Vec<Finding> {
        let fields = self.parts.iter().flat_map(|part| &part.expect.fields).zip(&tally.fills);
        fields
            .filter_map(|(field, fill)| Some(field.judge_fill(*fill, "of this run")?.at(field.origin.clone())))
            .collect()
    }

    /// Gives each record to `visit`, and the findings about the page as a whole to `findings`.
    ///
    /// An error means that the page was refused, and that the records seen so far do not count.
    pub fn read<'p>(
        &'p self,
        page: &'p Page,
        url: &'p Base,
        findings: &mut Vec<Finding>,
        visit: &mut dyn FnMut(Candidate<'_, 'p>),
    ) -> Result<Tally, Finding> {
        let reading = Reading::new(page, url);
        let (unit, mut page_values, mut faults) = (Unit::of(Hit::of(page.span())), Vec::new(), Vec::new());
        FieldReader { reading: &reading, unit: &unit, page_values: None, index: 1, owner: &String::new }.read(
            &self.page,
            &mut Above::default(),
            &mut page_values,
            &mut faults,
        );
        let is_readable = !faults.iter().any(|fault| fault.finding.is_error());
        let mut tally = Tally::default();
        for (number, part) in self.parts.iter().enumerate().filter(|_| is_readable) {
            let mut reader = PartReader {
                reading: &reading,
                part,
                number,
                page_values: &page_values,
                values: Vec::new(),
                above: Above::default(),
                found: 0,
                filtered: 0,
                columns: None,
                watch: Watch::new(&part.expect),
            };
            let (known, mut seen) = (reading.findings.borrow().len(), Tally::default());
            let mut each = |unit: &Unit<'_, 'p>| reader.record(unit, visit);
            Finder { reading: &reading, locator: &part.group.records, tally: &mut seen, visit: &mut each }
                .find(unit.hit.clone());
            seen.filtered = reader.filtered;
            reader.check_count(known, &seen);
            tally += seen;
            tally.fills.extend(reader.watch.finish(page, &part.group.names, &mut reading.findings.borrow_mut()));
        }
        if reading.is_spent() {
            let finding = limits::exceeded(format!(
                "the records of this page hold over {} times its size in text",
                limits::TEXT_GROWTH
            ));
            return Err(finding
                .in_file(page.source().name())
                .advise("its records probably lie inside one another; give them an `end`"));
        }
        let own = reading.findings.take();
        if let Some(refusal) = page.refusal().or(own.iter().find(|finding| finding.code() == "limit")) {
            return Err(refusal.clone());
        }
        findings.extend(faults.into_iter().map(|fault| fault.finding).chain(own));
        Ok(Tally { spellings: reading.keys.spellings.take(), text_keys: reading.keys.texts.take(), ..tally })
    }
}

fn starts_with_path(steps: &[(Step, String)]) -> bool {
    match steps.first() {
        Some((Step::First(first), _)) => first.locators.iter().all(|steps| starts_with_path(steps)),
        first => matches!(first, Some((Step::Json(_), _))),
    }
}

/// A table, and the rows of its header.
type HeaderPlace = (Span, Range<usize>);

struct PartReader<'r, 'p> {
    reading: &'r Reading<'p>,
    part: &'p Part,
    number: usize,
    page_values: &'r [Found<'p>],
    values: Vec<Found<'p>>,
    above: Above<'p>,
    found: usize,
    filtered: usize,
    /// The names of all columns, and the header that they are for.
    columns: Option<(HeaderPlace, Vec<String>)>,
    watch: Watch<'p>,
}

impl<'p> PartReader<'_, 'p> {
    fn record(&mut self, unit: &Unit<'_, 'p>, visit: &mut dyn FnMut(Candidate<'_, 'p>)) {
        let lines_before = self.reading.page.source().portion().map_or(0, |portion| portion.lines_before);
        let (index, group, mut faults) = (lines_before + self.found + 1, &self.part.group, Vec::new());
        let reader = FieldReader {
            reading: self.reading,
            unit,
            page_values: Some(self.page_values),
            index,
            owner: &|| format!("record {index}"),
        };
        self.values.clear();
        reader.read(&group.fields, &mut self.above, &mut self.values, &mut faults);
        if !self.meets_condition(&reader.context(&self.values), &mut faults) {
            self.filtered += 1;
            return;
        }
        self.found += 1;
        self.watch.record(&self.values);
        let takes_all = group.records.table.as_ref().is_some_and(|table| table.takes_all);
        if takes_all {
            self.add_columns(unit);
        }
        let (fields, columns) = self.values.split_at(group.fields.len());
        let (names, values) = self.columns.as_ref().map_or((&group.names[..], fields), |(_, names)| (names, columns));
        let findings = faults.into_iter().map(|fault| fault.finding).collect();
        visit(Candidate { part: self.number, context: reader.context(fields), names, values, findings });
    }

    /// A record that fails `where` only because a value that it orders is bad is rejected, and not passed over.
    fn meets_condition(&self, context: &Context<'_, 'p>, faults: &mut Vec<Fault>) -> bool {
        let Some(condition) = &self.part.condition else { return true };
        match condition.holds(context) {
            Ok(true) => true,
            Ok(false) => faults
                .iter()
                .any(|fault| condition.orders_field(fault.field) && !context.fields[fault.field].datum.is_empty()),
            Err(finding) => {
                faults.push(Fault { field: 0, finding: finding.at(self.reading.page.source().at(context.span)) });
                true
            }
        }
    }

    fn add_columns(&mut self, unit: &Unit<'_, 'p>) {
        let Some(rows) = unit.rows else { return };
        let (table, header) = (rows.bound.grid.table, rows.bound.header.rows.clone());
        if self.columns.as_ref().is_none_or(|(known, _)| *known != (table.span, header.clone())) {
            self.columns = Some(((table.span, header), rows.column_names()));
        }
        let dropped = self.reading.dropped(self.part.group.records.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        for column in 0..table.width {
            let (mut text, mut span) = (std::borrow::Cow::from(""), None);
            for cell in unit.places.iter().filter_map(|place| table.cell(place.row, column)) {
                if span.replace(cell.span) != Some(cell.span) {
                    self.reading.spend(cell.span.len());
                    let more = if self.reading.is_spent() {
                        return self.values.resize(self.part.group.fields.len() + table.width, Found::default());
                    } else {
                        view.text(cell.span)
                    };
                    text = if text.is_empty() { more } else { format!("{text} {more}").trim_end().to_string().into() };
                }
            }
            let datum = if self.part.missing.iter().any(|missing| *missing == text) {
                Datum::Absent
            } else {
                Datum::Text(text)
            };
            self.values.push(Found::new(datum, span.unwrap_or(unit.hit.span)));
        }
    }

    /// `known` is how many findings the page had before this part.
    fn check_count(&self, known: usize, seen: &Tally) {
        let (&Expect { least, most, .. }, found) = (&self.part.expect, self.found);
        // Whether the whole file has a record is for the walk to judge.
        let least = if self.reading.page.source().portion().is_some() { 0 } else { least };
        let mut findings = self.reading.findings.borrow_mut();
        if least == 0 {
            let own = findings.split_off(known);
            findings.extend(own.into_iter().filter(|finding| !matches!(finding.code(), "no-table" | "no-region")));
        }
        if (least..=most).contains(&found) || (found == 0 && findings[known..].iter().any(Finding::is_error)) {
            return;
        }
        let finding = if found == 0 {
            let help = match seen {
                Tally { filtered: 1.., .. } => format!("`where` passed over {}", count(seen.filtered, "record")),
                Tally { hidden: 1.., .. } => {
                    "the page hides those that match; `hidden: true` under `records` keeps them".into()
                }
                Tally { before_first: 1.., .. } => "`begins` finds text in none of the rows".into(),
                _ => "`shod inspect` lists the page's tables and lists".into(),
            };
            Finding::error("no-records", "this page gives no record")
                .advise(format!("{help}\nif pages may be empty, add `expect: {{records: {{min: 0}}}}`"))
        } else {
            let bound = if found < least { format!("at least {least}") } else { format!("at most {most}") };
            Finding::error(
                "drift",
                format!("this page gives {}, and the wrapper expects {bound}", count(found, "record")),
            )
            .advise(ADVICE)
        };
        findings.push(
            finding
                .at(self.reading.page.source().at(Span::default()))
                .also(self.part.origin.clone(), "the records are described here"),
        );
    }
}
