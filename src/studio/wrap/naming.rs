//! Suggests a name for the field that a value belongs to.

use std::sync::LazyLock;

use regex::{Regex, RegexSet};
use serde::Deserialize;
use serde_json::json;

use super::open;
use crate::diagnostic::Span;
use crate::extract::table::Grid;
use crate::page::Page;
use crate::studio::Studio;
use crate::studio::reply::{Offsets, Reply};
use crate::value::{Conventions, date, slug};

/// Bytes before a value in which its label is looked for.
const REACH: usize = 200;
/// The first that fits names the value. A date whose day and month could be exchanged is still one.
const LOOKS: [(&str, &str); 3] =
    [("date", r"^\d\d?[-./]\d\d?[-./](\d\d)?\d\d$"), ("email", r"^\S+@\S+$"), ("phone", r"^[+(]?\d[\d() .-]*-\d{4}$")];
static PATTERNS: LazyLock<RegexSet> =
    LazyLock::new(|| RegexSet::new(LOOKS.map(|(_, pattern)| pattern)).expect("they are valid"));
static LABEL: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(\p{L}[\p{L}-]*):$").expect("it is valid"));

#[derive(Deserialize)]
pub struct Request {
    page: String,
    start: usize,
    end: usize,
    /// The names that the wrapper has.
    taken: Vec<String>,
}

pub fn name(studio: &Studio, request: Request) -> Reply {
    let page = open(studio, &request.page)?.page;
    let span = Offsets::new(page.source().text()).span([request.start, request.end]);
    let told = [label(&page, span), header(&page, span), look(&page.text(span))].into_iter().flatten();
    let told = told.map(|name| slug(&name).replace('-', "_")).filter(|name| name.starts_with(char::is_alphabetic));
    let plain = ["name".into()].into_iter().chain((2..).map(|number| format!("field{number}")));
    Ok(json!({"name": told.chain(plain).find(|name| !request.taken.contains(name))}))
}

fn label(page: &Page, span: Span) -> Option<String> {
    let before = Span::new(page.source().text().floor_char_boundary(span.start().saturating_sub(REACH)), span.start());
    let line = *page.view().lines(before).last().filter(|line| line.end() == span.start())?;
    Some(LABEL.captures(&page.text(line))?[1].into())
}

fn header(page: &Page, span: Span) -> Option<String> {
    let tables = page.tables(false).ok()?;
    let table = tables.iter().rfind(|table| table.span.covers(span))?;
    let (column, _) =
        (0..table.rows.len()).flat_map(|row| table.cells(row)).find(|(_, cell)| cell.span.covers(span))?;
    let grid = Grid { view: page.view(), table };
    Some(grid.declared_header()?.name(column))
}

fn look(text: &str) -> Option<String> {
    let matched = PATTERNS.matches(text).iter().next().map(|index| LOOKS[index].0);
    date(text, &Conventions::default()).ok().map(|_| "date").or(matched).map(String::from)
}
