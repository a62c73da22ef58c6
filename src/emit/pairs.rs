//! Pairs of keys as CSV, in the form that a `decisions` file has.

use std::io::{self, Write};

use super::RecordStyle;
use crate::identity::{Pair, Verdict};

const COLUMNS: [&str; 7] = ["verdict", "left", "right", "score", "why", "left_at", "right_at"];

pub fn pairs<'a>(pairs: impl Iterator<Item = &'a Pair>, style: RecordStyle, out: &mut dyn Write) -> io::Result<()> {
    let mut row = Vec::from(if style.is_for_spreadsheet { "\u{FEFF}" } else { "" });
    style.row(COLUMNS.into_iter().map(|name| (name, true)), &mut row);
    out.write_all(&row)?;
    for Pair { verdict, left, right, score, why, .. } in pairs {
        let verdict = if *verdict == Verdict::Same { "same" } else { "unsure" };
        let (score, left_at, right_at) = (format!("{score:.3}"), left.place.to_string(), right.place.to_string());
        let cells = [verdict, &left.key, &right.key, &score, why, &left_at, &right_at];
        row.clear();
        style.row(cells.into_iter().map(|text| (text, true)), &mut row);
        out.write_all(&row)?;
    }
    Ok(())
}
