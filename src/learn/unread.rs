//! Finds the lines that no field reads, though they are built like the first line of a record.
//!
//! A record that lacks the tag or token which opens the others is passed by, or joins the one before it. The fields'
//! locators often fail on it for the same reason, so its pieces are compared and not its values.

use rustc_hash::FxHashMap;

use super::Row;
use super::discover::segments::{self, Piece, Role};
use super::discover::typed;
use super::draft::Draft;
use super::likeness::Likeness;
use super::probe::{Unit, spread};
use super::study::{Study, overlap};
use super::weights::loss as weight;
use crate::diagnostic::Span;

/// The records whose first lines the others are compared with.
const MODELS: usize = 60;
/// The most lines that are looked at.
const MOST_LINES: usize = 10_000;

/// Each such line as a row with no cells. `is_taken` says whether a line is in a record, or was reported already.
pub fn like_first_lines(
    study: &Study<'_>,
    draft: &Draft,
    rows: &[Row],
    is_taken: &dyn Fn(usize, Span) -> bool,
) -> Vec<Row> {
    let rule = &draft.layout.rule;
    let is_named = rule.text("css").is_some_and(|css| css.contains(['.', '#', '[']));
    let is_data = rule.has_any(&["table", "sheet", "json"]) || study.page(0).is_xml();
    if draft.layout.is_page() || is_data || (is_named && !rule.has_any(&["start", "begins", "regex"])) {
        return Vec::new();
    }
    let may_swallow = rule.has_any(&["start", "begins"]);
    let first_line = |row: &Row| {
        let line = *study.page(row.page).view().lines(row.span).first()?;
        Some(Unit { page: row.page, number: 0, outer: line, inner: line })
    };
    let models: Vec<Unit> = spread(rows, MODELS).iter().filter_map(first_line).collect();
    let habits = typed::habits(study, &models);
    let pieces = |page: usize, line: Span| segments::pieces(study.page(page), line, &habits);
    let builds = usual_builds(&models.iter().map(|model| pieces(model.page, model.inner)).collect::<Vec<_>>());
    let is_like_first = |row: &Row| {
        let pieces = pieces(row.page, row.span);
        let is_alike = |(piece, likeness): (&Piece, &Likeness)| likeness.of(&piece.text) >= weight::ALIKE;
        builds.get(&roles(&pieces)).is_some_and(|likenesses| pieces.iter().zip(likenesses).all(is_alike))
    };
    if builds.is_empty() {
        return Vec::new();
    }

    let lines = study.all_pages().flat_map(|page| {
        let html = study.page(page);
        html.view().lines(html.span()).into_iter().map(move |span| Row { page, span, cells: Vec::new() })
    });
    let is_unread = |line: &Row| !is_taken(line.page, line.span) || (may_swallow && is_swallowed(study, rows, line));
    let mut lost: Vec<Row> = lines.take(MOST_LINES).filter(is_unread).filter(is_like_first).collect();
    // What many records have inside them is a part of their build.
    if lost.iter().filter(|line| is_taken(line.page, line.span)).count() as f32 > weight::BUILD * rows.len() as f32 {
        lost.retain(|line| !is_taken(line.page, line.span));
    }
    lost
}

fn roles(pieces: &[Piece]) -> Vec<Role> {
    pieces.iter().map(|piece| piece.role.clone()).collect()
}

/// The sequences of several pieces that many lines have, with what each piece looks like.
fn usual_builds(lines: &[Vec<Piece>]) -> FxHashMap<Vec<Role>, Vec<Likeness>> {
    let mut alike: FxHashMap<Vec<Role>, Vec<&Vec<Piece>>> = FxHashMap::default();
    for pieces in lines.iter().filter(|pieces| pieces.len() > 1) {
        alike.entry(roles(pieces)).or_default().push(pieces);
    }
    alike.retain(|_, own| own.len() as f32 >= weight::BUILD * lines.len() as f32);
    let builds = alike.into_iter().map(|(roles, own)| {
        let likeness = |at: usize| Likeness::new(own.iter().map(|pieces| pieces[at].text.as_str()).collect());
        let likenesses = (0..roles.len()).map(likeness).collect();
        (roles, likenesses)
    });
    builds.collect()
}

/// Whether a line is in a record, after text of its own, and gives it no value.
fn is_swallowed(study: &Study<'_>, rows: &[Row], line: &Row) -> bool {
    let next = rows.partition_point(|row| (row.page, row.span.start()) <= (line.page, line.span.start()));
    rows[..next].last().filter(|row| row.page == line.page && row.span.end() > line.span.start()).is_some_and(|row| {
        let is_later = !study.shown[row.page].text(Span::new(row.span.start(), line.span.start())).is_empty();
        let gives_value = |span: Span| overlap(span, line.span) && span.start() >= line.span.start();
        is_later && !row.cells.iter().flatten().any(|cell| gives_value(cell.span))
    })
}
