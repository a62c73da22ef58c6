//! Shows, for a record, the source that each field matched, and where a locator stopped.

use std::fmt::Write;

use crate::diagnostic::{Source, Span};
use crate::extract::{Candidate, Datum, Field, Found};

/// Bytes of source shown on each side of a match, and at each end of a long one.
const CONTEXT: usize = 24;
const END: usize = 48;

/// `fields` are those of the record's part.
pub fn explain(source: &Source, record: &Candidate<'_, '_>, fields: &[Field], out: &mut String) {
    let (span, verdict) = (record.context.span, if record.is_rejected() { ", rejected" } else { "" });
    let file = printable(source.name());
    let _ = writeln!(out, "record {} at {file}:{}{verdict}", record.context.index, place(source, span));
    let _ = writeln!(out, "  {}", excerpt(source, span));
    for (name, value) in record.names.iter().zip(record.values) {
        field(source, name, value, fields.iter().find(|field| field.shape.name == *name), 1, out);
    }
    for finding in &record.findings {
        let _ = writeln!(out, "  {}[{}]: {}", finding.severity(), finding.code(), printable(finding.message()));
    }
    out.push('\n');
}

fn field(source: &Source, name: &str, value: &Found<'_>, described: Option<&Field>, depth: usize, out: &mut String) {
    let (indent, name) = ("  ".repeat(depth), printable(name));
    let steps: Vec<&str> = described.iter().flat_map(|field| &field.locator.steps).map(|(_, step)| &**step).collect();
    let steps = if steps.is_empty() { String::new() } else { format!("   ({})", printable(&steps.join(" → "))) };
    let (at, shown) = (place(source, value.span), excerpt(source, value.span));
    let head = match &value.datum {
        Datum::Record(..) => ":".into(),
        Datum::List(items) if !items.is_empty() => format!(":{steps}"),
        Datum::Absent | Datum::List(_) => format!(" has no value{steps}\n{indent}    stopped at {at}  {shown}"),
        datum => format!(" = {:?}{steps}\n{indent}    from {at}  {shown}", datum.text()),
    };
    let _ = writeln!(out, "{indent}{name}{head}");
    for (name, part, described) in parts(value, described) {
        field(source, &name, part, described, depth + 1, out);
    }
}

/// The items of a list or the fields of a nested record, each with its name and the field that describes it.
fn parts<'a, 'p>(
    value: &'a Found<'p>,
    described: Option<&'a Field>,
) -> Vec<(String, &'a Found<'p>, Option<&'a Field>)> {
    let nested = described.and_then(|field| field.nested.as_ref());
    match &value.datum {
        Datum::List(items) => {
            let described = described.filter(|_| nested.is_some());
            items.iter().zip(1..).map(|(item, number)| (number.to_string(), item, described)).collect()
        }
        Datum::Record(names, values) => {
            let field = |index: usize| nested?.fields.get(index);
            values.iter().enumerate().map(|(index, value)| (names[index].clone(), value, field(index))).collect()
        }
        _ => Vec::new(),
    }
}

fn place(source: &Source, span: Span) -> String {
    match source.sheet_at(span.start()).zip(source.cell_at(span.start())) {
        Some((sheet, cell)) => format!("{}!{cell}", crate::diagnostic::printable(&sheet.name)),
        None => format!("{}:{}", source.line(span.start()), source.column(span.start())),
    }
}

/// The span between `«` and `»`, on one line.
fn excerpt(source: &Source, span: Span) -> String {
    let text = source.text();
    let part = |from: usize, to: usize| printable(&text[text.floor_char_boundary(from)..text.floor_char_boundary(to)]);
    let (start, end) = (span.start(), span.end());
    let inside = match span.len() > 2 * END {
        true => format!("{} … {}", part(start, start + END), part(end - END, end)),
        false => part(start, end),
    };
    format!("{}«{inside}»{}", part(start.saturating_sub(CONTEXT), start), part(end, end + CONTEXT))
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
