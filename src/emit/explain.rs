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
    let _ = writeln!(out, "record {} at {}:{}{verdict}", record.context.index, source.name(), place(source, span));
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
    let nested = described.and_then(|field| field.nested.as_ref());
    let _ = match &value.datum {
        Datum::List(items) if !items.is_empty() => {
            let _ = writeln!(out, "{indent}{name}:{steps}");
            for (index, item) in items.iter().enumerate() {
                match &item.datum {
                    Datum::Record(..) => field(source, &(index + 1).to_string(), item, described, depth + 1, out),
                    _ => field(source, &(index + 1).to_string(), item, None, depth + 1, out),
                }
            }
            Ok(())
        }
        Datum::Record(names, values) => {
            let _ = writeln!(out, "{indent}{name}:");
            for (index, (name, value)) in names.iter().zip(values).enumerate() {
                field(source, name, value, nested.and_then(|group| group.fields.get(index)), depth + 1, out);
            }
            Ok(())
        }
        Datum::Absent | Datum::List(_) => {
            writeln!(out, "{indent}{name} has no value{steps}\n{indent}    stopped at {at}  {shown}")
        }
        datum => writeln!(out, "{indent}{name} = {:?}{steps}\n{indent}    from {at}  {shown}", datum.text()),
    };
}

fn place(source: &Source, span: Span) -> String {
    format!("{}:{}", source.line(span.start()), source.column(span.start()))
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
