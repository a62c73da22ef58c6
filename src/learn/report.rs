//! What the user should know of a new wrapper: the examples that it misses, its first records, and its doubts.

use std::fmt::Write;

use super::draft::Draft;
use super::letters::same;
use super::likeness::Likeness;
use super::probe::spread;
use super::study::{Study, overlap};
use super::weights;
use super::write::values;
use super::{Learnt, Lesson, Row, Value};
use crate::diagnostic::{Finding, Span, count, quoted};

/// The records and the characters of a value that a preview shows.
const PREVIEW: (usize, usize) = (5, 28);

/// The first records, among which the least sure is sought.
const MOST_DOUBTED: usize = 1000;

/// `faults` are those of running the draft.
pub fn findings(study: &Study<'_>, draft: &Draft, rows: &[Row], faults: Vec<Finding>) -> Vec<Finding> {
    let mut findings = study.faults.clone();
    for (example, known) in study.examples.iter().enumerate() {
        let (row, source) = (draft.row_of(example, rows).map(|row| &rows[row]), study.page(known.page).source());
        for value in known.values.iter().flatten() {
            let cell = row.zip(draft.position(&value.field)).and_then(|(row, field)| row.cells[field].as_ref());
            let (text, span) = cell.map_or(("", draft.homes[example].outer), |cell| (&cell.text, cell.span));
            let place = source
                .at(Span::new(span.start(), source.text().floor_char_boundary(span.end().min(span.start() + 200))));
            findings.extend((!same(text, &value.text)).then(|| match &value.origin {
                Some(origin) => missed(value, text).at(origin.clone()).also(place, "read here"),
                None => missed(value, text).at(place),
            }));
        }
    }
    let is_unshown = |&field: &usize| !study.examples.iter().any(|known| known.is_filled(field));
    let unshown = (0..study.fields.len()).filter(is_unshown).map(|field| &study.fields[field]);
    findings.extend(unshown.filter(|name| draft.position(name).is_none()).map(|name| {
        Finding::warning("not-learnt", format!("no example has a value for `{name}`, so the wrapper leaves it out"))
            .advise("add a record that has one")
    }));
    let barren = study.all_pages().filter(|page| rows.iter().all(|row| row.page != *page));
    findings.extend(barren.map(|page| {
        Finding::warning("no-records", "the new wrapper finds no record on this page")
            .in_file(study.page(page).source().name())
            .advise("if it has some, give one as an example; if pages may be empty, set `expect: {records: {min: 0}}`")
    }));
    findings.extend(doubled(study, draft, rows).map(|(row, [first, second])| {
        let (row, names) = (&rows[row], [first, second].map(|field| &draft.fields[field].0));
        let message = format!("`{}` and `{}` both read {} here", names[0], names[1], quoted(row.text(first)));
        Finding::warning("doubtful-value", message)
            .at(study.page(row.page).source().at(row.cells[first].as_ref().map_or(row.span, |cell| cell.span)))
            .advise("this record may lack one of them; add it to the examples, with that cell empty")
    }));
    findings.extend(faults.into_iter().filter(|fault| !fault.is_error() || fault.code() == "limit"));
    findings
}

/// The first row in which two fields read one text, though they do so in no example and in few other rows.
fn doubled(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> Option<(usize, [usize; 2])> {
    let known: Vec<usize> = (0..study.examples.len()).filter_map(|example| draft.row_of(example, rows)).collect();
    let first_row = |fields: [usize; 2]| {
        let is_doubled = |row: &usize| match fields.map(|field| &rows[*row].cells[field]) {
            [Some(one), Some(other)] => overlap(one.span, other.span) && !one.text.is_empty() && one.text == other.text,
            _ => false,
        };
        let found: Vec<usize> = (0..rows.len()).filter(is_doubled).collect();
        let is_odd = 2 * found.len() < rows.len() && !known.iter().any(is_doubled);
        found.first().filter(|_| is_odd).map(|&row| (row, fields))
    };
    // A cell that spans columns stands for each of them.
    let free: Vec<usize> = (0..draft.fields.len()).filter(|&field| !draft.fields[field].1.has("column")).collect();
    let pairs = free.iter().enumerate().flat_map(|(index, &second)| free[..index].iter().map(move |&at| [at, second]));
    pairs.filter_map(first_row).min()
}

fn missed(value: &Value, given: &str) -> Finding {
    let given = if given.is_empty() { "nothing".into() } else { quoted(given) };
    if value.text.trim().is_empty() {
        let message = format!("this example has no `{}`, and the wrapper gives {given}", value.field);
        return Finding::warning("example-missed", message)
            .advise("if that text means no value, list it under `missing`");
    }
    let message =
        format!("the wrapper gives {given} for `{}`, and the example has {}", value.field, quoted(&value.text));
    Finding::error("example-missed", message)
        .advise("no one locator gives this value and those of the other examples; check that it belongs to this record")
}

/// The row that is least like the others and is no example, and its oddest field.
pub fn least_sure(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> Option<(usize, usize)> {
    if let Some((row, [_, field])) = doubled(study, draft, rows) {
        return Some((row, field));
    }
    let known: Vec<usize> = (0..study.examples.len()).filter_map(|example| draft.row_of(example, rows)).collect();
    let models = |field: usize| match known.iter().map(|&row| rows[row].text(field)).collect::<Vec<_>>() {
        texts if texts.is_empty() => spread(&values(rows, field), 3),
        texts => texts,
    };
    let likeness: Vec<Likeness> = (0..draft.fields.len()).map(|field| Likeness::new(models(field))).collect();
    let filled: Vec<f32> = (0..likeness.len()).map(|at| values(rows, at).len() as f32 / rows.len() as f32).collect();
    let doubts = |row: &Row| -> Vec<f32> {
        let doubt = |field: usize| match row.text(field) {
            "" => weights::record::LACKING_DOUBT * filled[field],
            text => 1.0 - likeness[field].of(text),
        };
        (0..likeness.len()).map(doubt).collect()
    };
    let others =
        (0..rows.len().min(MOST_DOUBTED)).rev().filter(|row| !known.contains(row)).map(|row| (row, doubts(&rows[row])));
    let (row, doubts) = others.max_by(|a, b| a.1.iter().sum::<f32>().total_cmp(&b.1.iter().sum()))?;
    Some((row, (0..doubts.len()).rev().max_by(|&a, &b| doubts[a].total_cmp(&doubts[b]))?))
}

fn clipped(text: &str, most: usize) -> String {
    let shown = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    if text.chars().count() <= most { shown.collect() } else { shown.take(most - 1).chain(['…']).collect() }
}

impl Learnt {
    /// The first records, how often each field was found, and the best next example.
    pub fn summary(&self, lesson: &Lesson<'_>) -> String {
        let names = self.fields.iter().map(|field| clipped(&field.name, PREVIEW.1));
        let shown = |row: &Row| (0..self.fields.len()).map(|field| clipped(row.text(field), PREVIEW.1)).collect();
        let mut lines: Vec<Vec<String>> = vec![names.collect()];
        lines.extend(self.rows.iter().take(PREVIEW.0).map(shown));
        let width = |field: usize| lines.iter().map(|line| line[field].chars().count()).max().unwrap_or(0);
        let mut text = String::new();
        for line in &lines {
            let cells = line.iter().enumerate().map(|(field, cell)| format!("{cell:0$}  ", width(field)));
            text += &format!("{}\n", cells.collect::<String>().trim_end());
        }
        text.extend((self.rows.len() > PREVIEW.0).then(|| format!("… and {} more\n", self.rows.len() - PREVIEW.0)));
        let found = self
            .fields
            .iter()
            .enumerate()
            .map(|(at, field)| format!("{} {}", field.name, values(&self.rows, at).len()));
        let _ =
            writeln!(text, "\nFound in {}: {}", count(self.rows.len(), "record"), found.collect::<Vec<_>>().join(", "));
        text.extend(self.least_sure.map(|(row, field)| self.doubt(lesson, &self.rows[row], field)));
        text
    }

    fn doubt(&self, lesson: &Lesson<'_>, row: &Row, field: usize) -> String {
        let source = lesson.pages[row.page].page.source();
        let line = source.line(row.cells[field].as_ref().map_or(row.span, |cell| cell.span).start());
        let values = self
            .fields
            .iter()
            .enumerate()
            .map(|(at, field)| format!("  {}: {}\n", field.name, clipped(row.text(at), 100)));
        format!(
            "\nLeast sure of `{}` in this record, at {}:{line}. Put right, it is the best next example:\n{}",
            self.fields[field].name,
            source.name(),
            values.collect::<String>()
        )
    }
}
