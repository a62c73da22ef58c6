//! The forms that several answers share. A browser counts text in UTF-16 units, so offsets are converted here.

use serde::Serialize;
use serde_json::{Value, json};

use crate::diagnostic::{Error, Finding, Source, Span};

/// Findings that one answer carries.
const MOST_FINDINGS: usize = 1000;

/// What findings call the text of a query.
pub const QUERY: &str = "query";

pub type Reply = Result<Value, Error>;

/// An entry of a list or a tree to choose from.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Choice {
    pub id: String,
    pub label: String,
    pub depth: usize,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
}

impl Choice {
    pub fn new(id: impl Into<String>, label: impl Into<String>) -> Self {
        Self { id: id.into(), label: label.into(), ..Self::default() }
    }
}

/// For each character beyond ASCII, where it ends: in bytes, and in UTF-16 units.
pub struct Offsets<'a> {
    text: &'a str,
    ends: Vec<(usize, usize)>,
}

impl<'a> Offsets<'a> {
    pub fn new(text: &'a str) -> Self {
        let wide = text.char_indices().filter(|(_, c)| !c.is_ascii());
        let ends = wide.scan(0, |saved, (at, c)| {
            *saved += c.len_utf8() - c.len_utf16();
            Some((at + c.len_utf8(), at + c.len_utf8() - *saved))
        });
        Self { text, ends: ends.collect() }
    }

    pub fn units(&self, span: Span) -> [usize; 2] {
        [span.start(), span.end()].map(|offset| {
            let before = self.ends[..self.ends.partition_point(|&(byte, _)| byte <= offset)].last();
            before.map_or(offset, |(byte, unit)| offset - byte + unit)
        })
    }

    /// Offsets that are past the end, or inside a character, are moved back.
    pub fn span(&self, units: [usize; 2]) -> Span {
        let [start, end] = units.map(|offset| {
            let before = self.ends[..self.ends.partition_point(|&(_, unit)| unit <= offset)].last();
            self.text.floor_char_boundary(before.map_or(offset, |(byte, unit)| (offset - unit).saturating_add(*byte)))
        });
        Span::new(start, end)
    }
}

/// Those that are in one of the `shown` texts also get `start` and `end`.
pub fn findings(findings: &[Finding], shown: &[&Source]) -> Value {
    let offsets: Vec<_> =
        shown.iter().filter(|_| !findings.is_empty()).map(|at| (*at, Offsets::new(at.text()))).collect();
    let one = |finding: &Finding| {
        let (mut value, origin) = (finding.to_json(), finding.origin());
        let known = offsets.iter().find(|(source, _)| origin.is_some_and(|at| std::ptr::eq(&*at.source, *source)));
        if let Some(((_, offsets), origin)) = known.zip(origin) {
            [value["start"], value["end"]] = offsets.units(origin.span).map(|unit| json!(unit));
        }
        value
    };
    findings.iter().take(MOST_FINDINGS).map(one).collect()
}

/// Why a request failed. A finding about its query gets `start` and `end`.
pub fn refusal(all: &[Finding]) -> Value {
    let query = all.iter().filter_map(Finding::origin).find(|origin| origin.source.name() == QUERY);
    json!({"findings": findings(all, query.map(|origin| &*origin.source).as_slice())})
}

/// For a request about something that the folder no longer holds.
pub fn gone(what: &str) -> Finding {
    Finding::error("changed-outside", format!("that {what} is no longer there")).advise("reload the studio")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_agree_with_utf_16_at_every_character() {
        let text = "aé€😀b😀";
        let offsets = Offsets::new(text);
        for (at, _) in text.char_indices() {
            let units = [text[..at].encode_utf16().count(), 8];
            assert_eq!(offsets.units(Span::new(at, text.len())), units);
            assert_eq!(offsets.span(units), Span::new(at, text.len()));
        }
        assert_eq!(offsets.span([4, usize::MAX]), Span::new(6, text.len()));
    }
}
