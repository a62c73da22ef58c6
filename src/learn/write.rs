//! A draft to a tidy, commented wrapper, with `expect` and `examples` filled in.

use super::draft::Draft;
use super::letters::same;
use super::probe::spread;
use super::rule::Rule;
use super::study::Study;
use super::{Learnt, LearntField, Row, expectations, losses, mapping, report, types};
use crate::diagnostic::{Finding, count};
use crate::yaml::edit::quote;

/// The widest line to which an example's record is kept, and the longest value that is stored unasked.
const WIDTH: usize = 120;
const LONGEST_STORED: usize = 300;
/// What every learnt wrapper starts with.
pub const OPENING: &str = "# Learnt from";

pub fn finish(study: &Study<'_>, mut draft: Draft) -> Result<Learnt, Vec<Finding>> {
    draft.untangle(study, true)?;
    let (rows, faults) = draft.run(study)?;
    Ok(finish_run(study, draft, rows, faults))
}

/// The same for a draft that has been run, and gave these rows and faults.
pub fn finish_run(study: &Study<'_>, mut draft: Draft, rows: Vec<Row>, faults: Vec<Finding>) -> Learnt {
    let mut findings = report::findings(study, &draft, &rows, faults);
    findings.extend(losses::left_out(study, &draft, &rows));
    let notes: Vec<String> = (0..draft.fields.len()).map(|field| annotate(study, &mut draft, &rows, field)).collect();
    let mapping =
        study.lesson.ontology.as_ref().map(|(ontology, _)| mapping::propose(study, &mut draft, &rows, ontology));
    let records = (!draft.layout.is_page()).then(|| draft.layout.rule.to_string());
    let sections = [
        Some(head(study, mapping.as_ref().map(|mapping| &*mapping.prefix))),
        Some(records.as_ref().map_or("# Each page is one record.\n".into(), |rule| format!("records: {rule}\n"))),
        Some(fields(&draft, &notes)),
        mapping.map(|mapping| mapping.instances),
        Some(expect(&draft, &rows)),
        Some(examples(study, &draft, &rows)),
    ];
    let wrapper = sections.into_iter().flatten().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n");
    let least_sure = report::least_sure(study, &draft, &rows);
    let fields = draft.fields.iter().map(|(name, _)| LearntField { name: name.clone() });
    Learnt { records, fields: fields.collect(), wrapper, rows, least_sure, findings }
}

pub fn values(rows: &[Row], field: usize) -> Vec<&str> {
    rows.iter().map(|row| row.text(field)).filter(|text| !text.is_empty()).collect()
}

/// Gives a field's comment. A type is set only if no example asks for text and it changes no value's spelling.
fn annotate(study: &Study<'_>, draft: &mut Draft, rows: &[Row], field: usize) -> String {
    let ((name, rule), values) = (&mut draft.fields[field], values(rows, field));
    let mut notes = Vec::new();
    notes
        .extend((values.len() < rows.len()).then(|| format!("in {} of {}", values.len(), count(rows.len(), "record"))));
    let items: Vec<&str> = values.iter().flat_map(|text| text.lines()).collect();
    match types::suggest(name, &items, study.language()) {
        Some(found) if found.respelt.is_none() && study.examples.is_empty() => *rule = rule.merged(&found.keys),
        Some(found) => {
            let effect = found.respelt.map_or("fits".into(), |typed| format!("would give {typed}"));
            notes.push(format!("`{}` {effect}", found.keys.listed()));
        }
        None if rule.text("attr").is_some_and(|name| name == "href" || name == "src") && !rule.has("regex") => {
            let is_relative = values.iter().any(|link| !crate::value::is_absolute(link));
            notes.extend(is_relative.then(|| "`type: url` would make it absolute".into()));
        }
        None => {}
    }
    notes.join("; ")
}

fn head(study: &Study<'_>, prefix: Option<&str>) -> String {
    let (lesson, pages) = (study.lesson, count(study.lesson.pages.len(), "page"));
    let examples =
        if study.examples.is_empty() { "no examples".into() } else { count(study.examples.len(), "example") };
    let mut text = format!("{OPENING} {pages} and {examples}.\nwrapper: 1\naddresses: iri\n");
    if let Some((prefix, (_, file))) = prefix.zip(lesson.ontology.as_ref()) {
        text += &format!("ontologies:\n  {prefix}: {}\n", quote(file));
    }
    let names: Vec<String> = lesson.page_names().into_iter().filter(|name| !name.is_empty()).map(quote).collect();
    match names.join(", ") {
        _ if names.is_empty() => {}
        only if lesson.all_pages.len() == 1 => text += &format!("pages: {only}\n"),
        line if line.len() + "pages: []".len() <= WIDTH => text += &format!("pages: [{line}]\n"),
        _ => text += &format!("pages:\n  - {}\n", names.join("\n  - ")),
    }
    text.extend(lesson.settings.iter().map(|(key, value)| format!("{key}: {}\n", quote(value))));
    text
}

/// Lines of `name: value`, with the values below each other.
fn aligned(indent: &str, entries: &[(&String, String)]) -> String {
    let width = entries.iter().map(|(name, _)| quote(name).chars().count() + 1).max().unwrap_or(0).min(24);
    entries.iter().map(|(name, value)| format!("{indent}{:width$} {value}\n", quote(name) + ":")).collect()
}

fn fields(draft: &Draft, notes: &[String]) -> String {
    let line =
        |rule: &Rule, note: &String| if note.is_empty() { rule.to_string() } else { format!("{rule}  # {note}") };
    let entries: Vec<_> = draft.fields.iter().zip(notes).map(|((name, rule), note)| (name, line(rule, note))).collect();
    format!("fields:\n{}", aligned("  ", &entries))
}

fn expect(draft: &Draft, rows: &[Row]) -> String {
    let expected = draft.fields.iter().enumerate().filter_map(|(field, (name, rule))| {
        let expected = expectations::of_field(rows, field, rule, draft.layout.is_page());
        (!expected.is_empty()).then(|| (name, expected.to_string()))
    });
    let (fields, least) = (
        aligned("    ", &expected.collect::<Vec<_>>()),
        expectations::least_records(rows, draft.layout.rule.text("where").as_deref()),
    );
    let fields = if fields.is_empty() { fields } else { format!("  fields:\n{fields}") };
    format!(
        "# A page that breaks these is an error, so that a changed site gives no wrong data unnoticed.\nexpect:\n  records: {{min: {least}}}\n{fields}"
    )
}

/// The user's examples as far as the wrapper gives them; with none, three of the fullest records.
fn stored<'r>(study: &Study<'_>, draft: &'r Draft, rows: &'r [Row]) -> Vec<(usize, Vec<(&'r str, &'r str)>)> {
    let texts = |row: &'r Row| draft.fields.iter().enumerate().map(move |(field, at)| (at.0.as_str(), row.text(field)));
    if study.examples.is_empty() {
        let filled = |row: &'r Row| texts(row).filter(|(_, text)| (1..=LONGEST_STORED).contains(&text.len()));
        let mut fullest: Vec<&Row> = rows.iter().collect();
        fullest.sort_by_key(|row| std::cmp::Reverse(filled(row).count()));
        fullest.truncate((rows.len() / 2).max(3));
        fullest.sort_by_key(|row| (row.page, row.span));
        return spread(&fullest, 3).into_iter().map(|row| (row.page, filled(row).collect())).collect();
    }
    let given = study.examples.iter().enumerate().filter_map(|(example, known)| {
        let row = &rows[draft.row_of(example, rows)?];
        let is_given = |(name, text): &(&str, &str)| {
            known.values.iter().flatten().any(|value| value.field == *name && same(&value.text, text))
        };
        Some((row.page, texts(row).filter(is_given).collect()))
    });
    given.collect()
}

fn stored_value(text: &str) -> String {
    if text.contains('\n') {
        format!("[{}]", text.lines().map(quote).collect::<Vec<_>>().join(", "))
    } else {
        quote(text)
    }
}

/// A record as YAML on one line.
pub fn flow_record(values: &[(&str, &str)]) -> String {
    let entries: Vec<String> =
        values.iter().map(|(name, text)| format!("{}: {}", quote(name), stored_value(text))).collect();
    format!("{{{}}}", entries.join(", "))
}

fn examples(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> String {
    let mut stored = stored(study, draft, rows);
    stored.retain(|(page, values)| !values.is_empty() && !study.lesson.pages[*page].name.is_empty());
    stored.sort_by_key(|(page, _)| *page);
    let mut text = String::new();
    for on_page in stored.chunk_by(|a, b| a.0 == b.0) {
        text += &format!("  - page: {}\n    records:\n", quote(study.lesson.pages[on_page[0].0].name));
        for (_, values) in on_page {
            let line = flow_record(values);
            let lines = values.iter().map(|(name, text)| format!("{}: {}", quote(name), stored_value(text)));
            let record = if line.len() + 8 <= WIDTH { line } else { lines.collect::<Vec<_>>().join("\n        ") };
            text += &format!("      - {record}\n");
        }
    }
    let comment = "# `shod test` checks these, and `shod learn --repair` learns from them.";
    if text.is_empty() { text } else { format!("{comment}\nexamples:\n{text}") }
}
