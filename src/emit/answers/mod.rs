//! A query's answers as a table, CSV or JSON.

mod proof;
mod results;

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::Value;

pub use self::results::{ResultFormat, Results};
use super::tree::one_line;
use crate::catalog::Glossary;
use crate::model::Term;
use crate::reason::Answers;

/// A value longer than this does not widen its column.
const WIDEST: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnswerFormat {
    Table,
    Csv,
    JsonLines,
    Json,
}

/// Answers, and what names their symbols.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub answers: &'a Answers,
    pub glossary: &'a Glossary,
}

impl Report<'_> {
    pub fn write(self, format: AnswerFormat, out: &mut dyn Write) -> io::Result<()> {
        match (format, &self.answers.proofs) {
            (AnswerFormat::Json, _) => self.json(out),
            (AnswerFormat::JsonLines, _) => self.objects().try_for_each(|object| writeln!(out, "{object}")),
            (AnswerFormat::Table, Some(proofs)) if !proofs.is_empty() => proof::write(self, proofs, out),
            _ if self.answers.columns.is_empty() => {
                writeln!(out, "{}", if self.answers.total > 0 { "yes" } else { "no" })
            }
            (AnswerFormat::Table, _) => {
                table(&self.answers.columns, || self.answers.rows().map(|row| row.map(|term| self.cell(term))), out)
            }
            (AnswerFormat::Csv, _) => self.csv(out),
        }
    }

    /// Keys bare, and dates and truths as `extract` prints them.
    fn cell(self, term: &Term) -> Cow<'_, str> {
        match term {
            Term::Constant(symbol) => format!("!{}", self.glossary.spell(symbol)).into(),
            Term::Date(date) => date.to_string().into(),
            Term::Truth(truth) => truth.to_string().into(),
            other => other.text(),
        }
    }

    fn csv(self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        let mut write = || {
            writer.write_record(&self.answers.columns)?;
            self.answers.rows().try_for_each(|mut row| {
                row.try_for_each(|term| writer.write_field(self.cell(term).as_bytes()))?;
                writer.write_record(None::<&[u8]>)
            })
        };
        // The kind of a failure to write tells a closed pipe from a full disk.
        write().map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) => cause.kind().into(),
            _ => io::Error::other(error),
        })?;
        writer.flush()
    }

    /// An object for each answer. It is written by hand, since a number must keep all its digits.
    fn objects(self) -> impl Iterator<Item = String> {
        self.answers.rows().enumerate().map(move |(number, row)| {
            let members = self.answers.columns.iter().zip(row).map(|(name, term)| match &*term.value() {
                plain @ (Term::Number(_) | Term::Truth(_)) => format!("{}:{}", Value::from(&**name), self.cell(plain)),
                _ => format!("{}:{}", Value::from(&**name), Value::from(self.cell(term))),
            });
            let object = format!("{{{}}}", members.collect::<Vec<_>>().join(","));
            match &self.answers.proofs {
                Some(proofs) => format!("{{\"answer\":{object},\"proofs\":{}}}", proof::json(self, &proofs[number])),
                None => object,
            }
        })
    }

    fn json(self, out: &mut dyn Write) -> io::Result<()> {
        let Answers { columns, total, .. } = self.answers;
        write!(out, "{{\"columns\":{},\"total\":{total},\"rows\":[", Value::from(&columns[..]))?;
        for (number, object) in self.objects().enumerate() {
            write!(out, "{}\n{object}", if number > 0 { "," } else { "" })?;
        }
        writeln!(out, "\n]}}")
    }
}

/// `rows` is gone through twice: for the widths, and to print.
pub(super) fn table<'c, Rows, Row>(columns: &[String], rows: impl Fn() -> Rows, out: &mut dyn Write) -> io::Result<()>
where
    Rows: Iterator<Item = Row>,
    Row: Iterator<Item = Cow<'c, str>>,
{
    let mut widths: Vec<usize> = columns.iter().map(|name| name.chars().count()).collect();
    for row in rows() {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = one_line(&cell).chars().count().clamp(*width, WIDEST.max(*width));
        }
    }
    let mut line = |cells: &mut dyn Iterator<Item = Cow<'c, str>>| {
        let padded = cells.zip(&widths).map(|(cell, &width)| format!("{:width$}", one_line(&cell)));
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())
    };
    line(&mut columns.iter().cloned().map(Cow::from))?;
    line(&mut widths.iter().map(|&width| "─".repeat(width).into()))?;
    rows().try_for_each(|mut row| line(&mut row))
}
