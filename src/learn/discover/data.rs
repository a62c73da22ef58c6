//! Feeds, JSON and workbooks name their own records and fields, so their locators are read off and not searched for.

use super::{json, names, repeats};
use crate::diagnostic::Sheet;
use crate::extract::repeated::{Part, Repeated};
use crate::extract::table::Grid;
use crate::learn::draft::Draft;
use crate::learn::letters::{same, squeeze};
use crate::learn::likeness::words;
use crate::learn::probe::{Layout, spread};
use crate::learn::rule::Rule;
use crate::learn::study::{Known, Spot, Study};
use crate::learn::{Extent, Row};
use crate::page::Page;

/// The most kinds of record that are tried.
pub(super) const KINDS: usize = 12;
/// The most fields of one kind.
pub(super) const FIELDS: usize = 200;
/// The records whose fields are looked at.
pub(super) const SAMPLE: usize = 1000;
/// A page that shows fewer letters is an empty frame, which its scripts fill.
const FRAME_LETTERS: usize = 300;
/// The pages whose fields are looked at.
const PAGES: usize = 8;

/// `None` if the pages are of another kind, or if an example gives only a part of a value.
pub fn draft(study: &Study<'_>) -> Option<Draft> {
    first_that_fits(study, offers_of).map(|(draft, _)| draft).or_else(|| of_scripts(study))
}

fn of_scripts(study: &Study<'_>) -> Option<Draft> {
    let (draft, rows) = is_in_scripts(study).then(|| first_that_fits(study, json::of_scripts))??;
    let is_asked_for = !study.examples.is_empty() || study.lesson.extent == Some(Extent::One);
    (is_asked_for || outweighs_page(study, &rows) || repeats::ranked(study).is_empty()).then_some(draft)
}

/// A script's settings, however long, are no rival for a list that the page shows. A longer list is one.
fn outweighs_page(study: &Study<'_>, rows: &[Row]) -> bool {
    let shown: usize = study.all_pages().map(|page| study.shown[page].text(study.page(page).span()).len()).sum();
    let held: usize = rows.iter().flat_map(|row| row.cells.iter().flatten()).map(|cell| cell.text.len()).sum();
    rows.len() > study.lesson.pages.len() && held > shown
}

fn has_extent(offer: &Draft, extent: Option<Extent>) -> bool {
    let is_one = offer.layout.is_page() || offer.layout.rule.text("json").is_some_and(|path| path == "$");
    extent.is_none_or(|extent| is_one == (extent == Extent::One))
}

/// What a page shows is the better source. Its scripts are read if an example is not shown, or next to nothing is.
fn is_in_scripts(study: &Study<'_>) -> bool {
    let shown = |page: usize| study.shown[page].text(study.page(page).span());
    if study.examples.is_empty() {
        return study.all_pages().all(|page| shown(page).len() < FRAME_LETTERS);
    }
    study.examples.iter().any(|known| {
        let is_unshown = |spots: &Vec<Spot>| {
            let is_hidden =
                |spot: &Spot| spot.attribute.is_none() && study.shown[known.page].text(spot.span).is_empty();
            !spots.is_empty() && spots.iter().all(is_hidden)
        };
        known.spots.iter().any(is_unshown)
    })
}

fn first_that_fits(study: &Study<'_>, offers_of: fn(&Page) -> Vec<Draft>) -> Option<(Draft, Vec<Row>)> {
    let pages = spread(&study.all_pages().collect::<Vec<_>>(), PAGES);
    let mut offers: Vec<Draft> = Vec::new();
    for new in pages.into_iter().flat_map(|page| offers_of(study.page(page))) {
        match offers.iter_mut().find(|known| known.layout.rule.keys() == new.layout.rule.keys()) {
            Some(known) => {
                for (name, rule) in new.fields {
                    if known.fields.iter().all(|(_, own)| own.without("many").keys() != rule.without("many").keys()) {
                        names::add(&mut known.fields, &name, rule);
                    }
                }
            }
            None => offers.push(new),
        }
    }
    offers.retain(|offer| !offer.fields.is_empty() && has_extent(offer, study.lesson.extent));
    offers.into_iter().take(KINDS).find_map(|offer| {
        let mut draft = if study.examples.is_empty() { offer } else { narrowed(study, offer)? };
        let rows = draft.layout.rows(study, &draft.rules(), &draft.layout.units(study, study.all_pages()));
        draft.allow_gaps(&rows);
        (!rows.is_empty()).then_some((draft, rows))
    })
}

/// Only the fields that the examples have, under their names.
fn narrowed(study: &Study<'_>, offer: Draft) -> Option<Draft> {
    let rules: Vec<Rule> = offer.rules().iter().map(|rule| rule.without("many")).collect();
    let units = offer.layout.units(study, study.all_pages());
    let rows = offer.layout.rows(study, &rules, &units);
    let is_whole = |known: &Known<'_>, row: &Row, field: usize, rule: usize| {
        known.text(field).is_none_or(|text| same(row.text(rule), text))
    };
    // The study has a list as one text, which starts with its first item.
    let gives = |known: &Known<'_>, row: &Row, field: usize, rule: usize| {
        let starts = |text: &str| !row.text(rule).is_empty() && squeeze(text).starts_with(&squeeze(row.text(rule)));
        is_whole(known, row, field, rule) || (offer.fields[rule].1.has("many") && known.text(field).is_some_and(starts))
    };
    let fields = 0..study.fields.len();
    let is_home = |known: &Known<'_>, row: &Row| {
        row.page == known.page
            && fields
                .clone()
                .filter(|&field| known.is_filled(field))
                .all(|field| (0..rules.len()).any(|rule| gives(known, row, field, rule)))
    };
    let homes: Vec<usize> =
        study.examples.iter().map(|known| rows.iter().position(|row| is_home(known, row))).collect::<Option<_>>()?;
    let chosen = |field: usize| {
        let name = &study.fields[field];
        let fits = |&rule: &usize| {
            study.examples.iter().zip(&homes).all(|(known, &home)| gives(known, &rows[home], field, rule))
        };
        // Of two that fit, the one that has the field's name is meant.
        let rule = (0..rules.len()).filter(fits).min_by_key(|&rule| {
            let mut examples = study.examples.iter().zip(&homes);
            let is_part = !examples.all(|(known, &home)| is_whole(known, &rows[home], field, rule));
            (is_part, Some(&offer.fields[rule].0) != names::from_text(name).as_ref())
        })?;
        Some((name.clone(), offer.fields[rule].1.clone()))
    };
    let mut draft = Draft::new(offer.layout.clone(), fields.clone().map(chosen).collect::<Option<Vec<_>>>()?);
    draft.homes = homes.iter().map(|&home| units[home]).collect();
    Some(draft)
}

/// Each kind of record with all its fields, the likeliest first.
fn offers_of(page: &Page) -> Vec<Draft> {
    match page.as_json() {
        Some(document) => json::of_page(page.source().text(), document),
        None if page.is_xml() && page.tables(false).is_ok_and(|tables| tables.is_empty()) => {
            Repeated::all(page).iter().map(|kind| elements(page, kind)).collect()
        }
        None => sheets(page),
    }
}

pub(super) fn offer(records: Rule, fields: impl Iterator<Item = (String, Rule)>) -> Draft {
    let mut named = Vec::new();
    for (title, rule) in fields.take(FIELDS) {
        let name = names::from_text(&words(&title).join(" ")).or_else(|| names::from_text(&title));
        // A place in an array is no name.
        let name = name.filter(|_| !title.starts_with("$[") || title.contains(char::is_alphabetic));
        names::add(&mut named, name.as_deref().unwrap_or("value"), rule);
    }
    Draft::new(Layout::of(records), named)
}

pub(super) fn with_many(rule: Rule, is_many: bool) -> Rule {
    if is_many { rule.with_yaml("many", true, 0.0) } else { rule }
}

fn elements(page: &Page, kind: &Repeated) -> Draft {
    let sample = spread(&kind.elements, SAMPLE);
    let field = |part: &Part| {
        let is_also_deeper =
            kind.parts.iter().any(|other| other.path.len() > part.path.len() && other.path.ends_with(&part.path));
        let rule = match part.path.join(" > ") {
            css if css.is_empty() => Rule::default(),
            css if is_also_deeper => Rule::of("css", &format!("> {css}"), 0.0),
            css => Rule::of("css", &css, 0.0),
        };
        let rule = part.attribute.iter().fold(rule, |rule, attribute| rule.with("attr", attribute, 0.0));
        (part.title(), with_many(rule, sample.iter().any(|&element| part.values(page, element).len() > 1)))
    };
    offer(Rule::of("css", &kind.selector, 0.0), kind.parts.iter().map(field))
}

fn sheets(page: &Page) -> Vec<Draft> {
    let sheets = page.source().sheets();
    let tables = if sheets.is_empty() { Vec::new() } else { page.tables(true).unwrap_or_default() };
    let mut grids: Vec<_> = tables.iter().map(|table| Grid { view: page.view(), table }).zip(sheets).collect();
    grids.sort_by_cached_key(|(grid, sheet)| (sheet.is_hidden, std::cmp::Reverse(grid.weight())));
    let of_sheet = |(grid, sheet): (Grid<'_>, &Sheet)| {
        let header = grid.declared_header().unwrap_or_default();
        let field = |(column, name): (usize, String)| match header.bind(&name) {
            Some(Ok(range)) if !name.is_empty() => {
                (range.start == column).then(|| (name.clone(), Rule::of("column", &name, 0.0)))
            }
            _ if (0..grid.table.rows.len())
                .all(|row| grid.table.cell(row, column).is_none_or(|cell| grid.is_blank_cell(cell))) =>
            {
                None
            }
            _ => Some((format!("column {}", column + 1), Rule::default().with_yaml("column", column + 1, 0.0))),
        };
        let mut draft = offer(Rule::of("sheet", &sheet.name, 0.0), header.names().enumerate().filter_map(field));
        // The header is found by these, also while other locators are tried.
        let is_unique = |(name, _): &(String, usize)| !name.is_empty() && matches!(header.bind(name), Some(Ok(_)));
        draft.layout.columns = header.names().zip(0..).filter(is_unique).take(FIELDS).collect();
        draft
    };
    grids.into_iter().map(of_sheet).collect()
}
