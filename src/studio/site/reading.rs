//! What the table of a site keeps of one page.

use std::path::Path;
use std::sync::Arc;

use super::oddity::Profile;
use crate::diagnostic::Finding;
use crate::extract::Candidate;
use crate::input::tidy;
use crate::map::{UniqueKeys, merge};
use crate::model::Claims;
use crate::open::Opened;
use crate::pipeline::walk::Reader;
use crate::records::{PageReport, read_records};
use crate::studio::reply::Offsets;
use crate::wrapper::Wrapper;

/// Bytes of a value that a cell shows.
const LONGEST_CELL: usize = 200;

pub struct Reading {
    pub name: String,
    /// Its number in the walk.
    pub wrapper: usize,
    pub wrapper_name: String,
    /// The records, the rejected ones too.
    pub rows: Vec<Row>,
    /// How many those were, before any were left unlisted.
    pub found: usize,
    /// Rows that are hidden, or that `where` or a section heading keeps from being records.
    pub passed_over: usize,
    /// One for each part.
    pub profiles: Vec<Profile>,
}

pub struct Row {
    pub part: usize,
    pub line: usize,
    pub units: [usize; 2],
    /// Why it is rejected.
    pub refusal: Option<String>,
    pub key: Option<Arc<str>>,
    /// Rows in a run share them.
    names: Arc<[String]>,
    cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, field: &str) -> Option<&str> {
        self.cells.get(self.names.iter().position(|name| name == field)?).map(String::as_str)
    }
}

impl Reading {
    /// One with no record yet.
    pub fn new(reader: &Reader<'_>) -> Self {
        Self {
            name: reader.input.name(),
            wrapper: reader.number,
            wrapper_name: tidy(Path::new(reader.wrapper.source.name())).display().to_string(),
            rows: Vec::new(),
            found: 0,
            passed_over: 0,
            profiles: reader.wrapper.plan.parts.iter().map(|_| Profile::default()).collect(),
        }
    }

    /// Takes in a page's records, and gives its claims. A page that is refused adds nothing.
    pub fn read(&mut self, wrapper: &Wrapper, opened: &Opened, report: &mut PageReport) -> Result<Claims, Finding> {
        let source = opened.page.source();
        let offsets = Offsets::new(source.text());
        let mut rows: Vec<Row> = Vec::new();
        let mut profiles = self.profiles.clone();
        let mut instances = Vec::new();
        let mut keys = UniqueKeys::default();
        read_records(wrapper, opened, report, |record| {
            let mapping = &wrapper.mappings[record.part];
            let names = &wrapper.plan.parts[record.part].group.names;
            let mapped = match record.is_rejected() {
                true => Ok(()),
                false => mapping.apply(&record.context, names, source, &mut instances, &mut keys),
            };
            let mut findings = record.findings.iter().chain(mapped.as_ref().err().into_iter().flatten());
            let refusal = findings.find(|finding| finding.is_error()).map(|finding| finding.message().to_owned());
            profiles[record.part].add(record, refusal.is_some());
            let same_names = rows.last().map(|last| &last.names).filter(|names| ***names == *record.names);
            rows.push(Row {
                part: record.part,
                line: source.first_line(record.context.span),
                units: offsets.units(record.context.span),
                key: refusal.is_none().then(|| mapping.first_key(&record.context, source)).flatten(),
                refusal,
                names: same_names.map_or_else(|| record.names.into(), Arc::clone),
                cells: cells(record),
            });
            mapped
        })?;
        let passed = &report.summary.passed;
        self.passed_over = passed.filtered + passed.hidden + passed.sections + passed.before_first;
        self.found = rows.len();
        self.rows = rows;
        self.profiles = profiles;
        report.unique_keys = keys;
        merge(&mut instances);
        Ok(Claims { source: Arc::clone(source), instances })
    }
}

fn cells(record: &Candidate<'_, '_>) -> Vec<String> {
    let cut = |text: &str| match text.floor_char_boundary(LONGEST_CELL) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text.into(),
    };
    record.values.iter().map(|value| cut(&value.datum.text())).collect()
}
