//! `12<SUP>1</SUP>` shows a number and a footnote mark, but its text is `121`. Only the source can tell.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, Span, quoted};

/// A longer source is more than one value's, and is not searched again for each.
const LONGEST: usize = 2000;

static SEAM: LazyLock<Regex> = LazyLock::new(|| {
    let gap = r"(?: [\t\n\r\x20] | &nbsp;? | <[^>]*> )*";
    let parting =
        r"</? (?: su[pb] | small | a | s | strike | del | br | p | div | li | t[dr] ) (?: [\t\n\r\x20/][^>]* )? >";
    // Pages put each group of three digits in a `SPAN`, but two digits there, with no point before, are cents.
    let cents = format!(r"([0-9]+) {gap} <span [^>]* > {gap} (?<cents>[0-9]{{2}}) (?-u:\b)");
    Regex::new(&format!("(?xi) ([0-9]+) {gap} {parting} {gap} ([0-9]+) | {cents}")).expect("the pattern is a constant")
});

/// Refuses a number's or a date's text if it joins digits that its source sets apart.
/// A space joins the digits of a number, as in `1 250`, but not those of a date.
pub fn check_unfused(text: &str, source: &str, is_number: bool) -> Result<(), Finding> {
    if source.len() > LONGEST || !source.contains('<') {
        return Ok(());
    }
    let joins = |(_, [before, after]): &(&str, [&str; 2])| {
        text.contains(&format!("{before}{after}")) || (is_number && text.contains(&format!("{before} {after}")))
    };
    let seams = SEAM.captures_iter(source).filter(|seam| seam.name("cents").is_none() || !text.contains('.'));
    let Some((_, [before, after])) = seams.map(|seam| seam.extract()).find(joins) else {
        return Ok(());
    };
    let message = format!("{} runs together `{before}` and `{after}`, which the page sets apart", quoted(text));
    let finding = Finding::error(if is_number { "bad-number" } else { "bad-date" }, message);
    Err(finding.advise("leave a footnote mark or an old value out with `drop: 'sup, s'`, or take one line with `line`"))
}

/// The cells under one header are joined by a space, which would make `12` and `345` one number. These are the digits
/// that meet so on a page, by the place of the first cell.
#[derive(Default)]
pub struct CellSeams(FxHashMap<Span, String>);

impl CellSeams {
    pub fn note(&mut self, place: Span, texts: &[impl AsRef<str>]) {
        let seam = texts.windows(2).find_map(|pair| {
            let (before, after) = (pair[0].as_ref(), pair[1].as_ref());
            let last = &before[before.trim_end_matches(char::is_numeric).len()..];
            let (first, rest) = after.split_at(after.len() - after.trim_start_matches(char::is_numeric).len());
            // Tables of prices give a fraction a cell of its own.
            let is_fraction = rest.starts_with(['/', '\u{2044}']) || first.chars().count() == 1;
            (!last.is_empty() && !first.is_empty() && !is_fraction).then(|| format!("{last} {first}"))
        });
        self.0.extend(seam.map(|seam| (place, seam)));
    }

    /// Refuses a number's text if it has the digits of two cells.
    pub fn check(&self, text: &str, place: Span) -> Result<(), Finding> {
        if self.0.is_empty() || !self.0.get(&place).is_some_and(|seam| text.contains(seam)) {
            return Ok(());
        }
        let finding = Finding::error("bad-number", format!("{} runs together the numbers of two cells", quoted(text)));
        Err(finding.advise("take one cell, by the number of its column or with `line: 1`; `many: true` takes each"))
    }
}
