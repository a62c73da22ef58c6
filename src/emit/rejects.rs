//! Rejected records, each with its place, what was read of it, and why.

use std::path::Path;

use crate::diagnostic::{Finding, Source};
use crate::extract::{Candidate, write_json_object};
use crate::input::extension;

/// Bytes of a record's source that are kept.
const EXCERPT: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RejectFormat {
    Jsonl,
    Csv,
}

impl RejectFormat {
    pub fn of(path: &Path) -> Self {
        if extension(path) == "csv" { Self::Csv } else { Self::Jsonl }
    }

    pub fn header(self) -> &'static [u8] {
        if self == Self::Csv { b"page,line,record,reasons,fields,source\n" } else { b"" }
    }

    pub fn write(self, source: &Source, record: &Candidate<'_, '_>, findings: &[Finding], out: &mut Vec<u8>) {
        let (span, mut fields) = (record.context.span, Vec::new());
        let values = record.values.iter().map(|value| &value.datum);
        write_json_object(record.names.iter().map(String::as_str).zip(values), &mut fields);
        let (fields, text) = (String::from_utf8_lossy(&fields), &source.text()[span.range()]);
        let (page, line, index) = (&*source.name_at(span.start()), source.first_line(span), record.context.index);
        let excerpt = text[..text.floor_char_boundary(EXCERPT)].trim();
        let errors = findings.iter().filter(|finding| finding.is_error());
        if self == Self::Csv {
            let reasons = errors.map(|error| format!("{}: {}", error.code(), error.message())).collect::<Vec<_>>();
            // The mark keeps a spreadsheet from taking the page's text for a formula.
            let source = if excerpt.starts_with(['=', '+', '-', '@']) { format!("'{excerpt}") } else { excerpt.into() };
            let row = [page, &line.to_string(), &index.to_string(), &reasons.join("\n"), &fields, &source];
            let _ = csv::Writer::from_writer(out).write_record(row);
        } else {
            let [page, excerpt] = [page, excerpt].map(serde_json::Value::from);
            let reasons: serde_json::Value = errors.map(Finding::to_json).collect();
            let place = format!(r#""page":{page},"line":{line},"record":{index}"#);
            out.extend(format!("{{{place},\"reasons\":{reasons},\"fields\":{fields},\"source\":{excerpt}}}\n").bytes());
        }
    }
}
