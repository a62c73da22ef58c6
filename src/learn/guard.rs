//! Tells records from the headers, spacers and menus that a layout also matches, and finds a `where` that does so.

use rustc_hash::FxHashSet;

use super::Row;
use super::draft::Draft;
use super::letters::squeeze;
use super::likeness::words;
use super::rule::{Rule, variable};
use super::study::Study;
use crate::page::{Name, Page};

/// The likeness that a missing value counts as, and an empty cell.
const MISSING: f32 = 0.2;
const EMPTY: f32 = 0.35;
/// The mean likeness from which a row is a record, and from which it is one beyond doubt.
const RECORD: f32 = 0.56;
const CERTAIN: f32 = 0.72;
/// Too little to pay for a `where` that names the row, since the layout should leave it out.
const OUT_OF_PLACE: f32 = -0.1;
/// So many fields do not repeat together within a row by chance.
pub const TELLING_FIELDS: usize = 3;
/// Makes a field absent where it has no digit.
const WITH_DIGIT: &str = r".*\d.*";

/// For each row: up to 1 if it is a record, and below 0 if it is none.
pub struct Verdicts(pub Vec<f32>);

impl Verdicts {
    /// `fields` gives the study's number for each rule.
    pub fn new(study: &Study<'_>, fields: &[usize], rules: &[Rule], rows: &[Row]) -> Self {
        let is_blank = |field: usize| study.examples.iter().any(|known| known.text(field) == Some(""));
        let own: Vec<usize> = (0..fields.len()).filter(|&index| !rules[index].has("preceding")).collect();
        let weight = |index: usize| if is_blank(fields[index]) { 0.3 } else { 1.0 };
        // One or two texts say little, since a heading or a menu's link looks much like a name. Their place says more.
        let placed = if fields.len() < TELLING_FIELDS { &own[..] } else { &[] };
        let places: Vec<_> = placed.iter().map(|&index| (index, places_of(study, fields[index]))).collect();
        let is_out_of_place = |row: &Row| {
            let mut found = places.iter().filter_map(|(index, known)| Some((place_in(study, row, *index)?, known)));
            found.any(|(place, known)| !known.is_empty() && !known.contains(&place))
        };
        let mut seen = FxHashSet::default();
        let verdict = |(number, row): (usize, &Row)| {
            let likeness = |&index: &usize| likeness(study, fields, row, index) * weight(index);
            let mean = own.iter().map(likeness).sum::<f32>() / own.iter().map(|&at| weight(at)).sum::<f32>().max(0.1);
            let mut inner = rows[number + 1..]
                .iter()
                .take(50)
                .take_while(|next| next.page == row.page && row.span.covers(next.span));
            let holds_next = inner.any(|next| own.iter().any(|&at| shares(row, next, at)));
            let mut marks = study.lesson.wrong.iter().filter(|mark| mark.field.is_none() && mark.page == row.page);
            let is_new =
                seen.insert((row.page, (0..fields.len()).map(|at| row.text(at).to_string()).collect::<Vec<_>>()));
            match (mean - RECORD) / (CERTAIN - RECORD) {
                _ if marks.any(|mark| row.span.covers(mark.span)) => -(rows.len() as f32),
                _ if holds_next || is_header(study, fields, row) => -1.0,
                worth if is_out_of_place(row) => worth.clamp(-1.0, OUT_OF_PLACE),
                worth if worth > 0.0 && !is_new => 0.001,
                worth => worth.clamp(-1.0, 1.0),
            }
        };
        Self(rows.iter().enumerate().map(verdict).collect())
    }
}

/// The innermost block around an offset. Old pages use `P` to part items, and `TH` for the bold.
fn place(page: &Page, offset: usize) -> Name {
    let names = page.tree().around(offset).map(|id| page.tree()[id].name);
    let mut blocks = names.filter(|&name| name.is_block() && name != Name::P);
    blocks.next().map_or(Name::Body, |name| if name == Name::Th { Name::Td } else { name })
}

/// Where a field's values stand in the examples.
fn places_of(study: &Study<'_>, field: usize) -> Vec<Name> {
    let places = study.examples.iter().flat_map(|known| {
        let spots = &known.spots[field];
        let likeliest = spots.iter().filter(|spot| spot.doubt <= spots[0].doubt + 2);
        likeliest.take(20).map(|spot| place(study.page(known.page), spot.span.start()))
    });
    places.collect()
}

fn place_in(study: &Study<'_>, row: &Row, index: usize) -> Option<Name> {
    let cell = row.cells[index].as_ref().filter(|cell| !cell.text.is_empty())?;
    let shown = study.shown[row.page].find(&squeeze(&cell.text), cell.span).next();
    Some(place(study.page(row.page), shown.unwrap_or(cell.span).start()))
}

fn likeness(study: &Study<'_>, fields: &[usize], row: &Row, index: usize) -> f32 {
    let field = fields[index];
    let is_repeated = (0..index).any(|other| {
        let differ = || study.examples.iter().all(|known| known.text(field) != known.text(fields[other]));
        row.cells[other] == row.cells[index] && differ()
    });
    match &row.cells[index] {
        _ if is_repeated => MISSING,
        // A cell that reaches down from the row above says nothing of this one.
        Some(cell) if cell.span.end() < row.span.start() => EMPTY,
        Some(cell) if cell.text.is_empty() => {
            if cell.span.start() < row.span.end() {
                EMPTY
            } else {
                MISSING
            }
        }
        Some(cell) => study.likeness[field].of(&cell.text),
        None => MISSING,
    }
}

/// Whether most of a row's values are the names of their fields, or all stand in header cells.
fn is_header(study: &Study<'_>, fields: &[usize], row: &Row) -> bool {
    let named = (0..fields.len()).filter(|&index| words(row.text(index)) == words(&study.fields[fields[index]]));
    let cells = || study.page(row.page).tags_in(row.span).filter(|(_, tag)| tag.name.is_cell());
    2 * named.count() > fields.len() || (cells().count() > 2 && cells().all(|(_, tag)| tag.name == Name::Th))
}

/// Whether a row's value lies in another row.
fn shares(row: &Row, inner: &Row, field: usize) -> bool {
    row.cells[field].as_ref().is_some_and(|cell| inner.span.covers(cell.span) || cell.span.covers(inner.span))
}

#[derive(Clone, PartialEq)]
enum Test {
    Filled(usize),
    HasDigit(usize),
    Differs(usize, String),
}

impl Test {
    fn passes(&self, row: &Row) -> bool {
        match self {
            Test::Filled(field) => !row.text(*field).is_empty(),
            Test::HasDigit(field) => row.text(*field).contains(|c: char| c.is_ascii_digit()),
            Test::Differs(field, text) => row.text(*field) != text,
        }
    }

    fn cost(&self) -> f32 {
        if matches!(self, Test::Filled(_)) { 0.05 } else { 0.15 }
    }
}

/// Adds to the draft the condition that keeps the most worth, and drops the other rows. Gives the worth that is left.
pub fn apply(study: &Study<'_>, fields: &[usize], draft: &mut Draft, rows: &mut Vec<Row>) -> f32 {
    let verdicts = Verdicts::new(study, fields, &draft.rules(), rows);
    let mut judged: Vec<(Row, f32)> = std::mem::take(rows).into_iter().zip(verdicts.0).collect();
    let mut conditions = Vec::new();
    while conditions.len() < 3 {
        // To lose a record is worse than to keep a row that is none.
        let gain = |test: &Test| {
            let dropped = judged.iter().filter(|(row, _)| !test.passes(row));
            dropped.map(|(_, worth)| if *worth > 0.0 { -0.5 - worth } else { -worth }).sum::<f32>() - test.cost()
        };
        let gains = tests(study, fields, draft, &judged).into_iter().map(|test| (gain(&test), test));
        let Some((_, test)) = gains.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(gain, _)| *gain > 0.0) else {
            break;
        };
        judged.retain(|(row, _)| test.passes(row));
        conditions.push(match test {
            Test::Filled(field) => variable(&draft.fields[field].0),
            Test::HasDigit(field) => {
                draft.fields[field].1 = draft.fields[field].1.with("regex", WITH_DIGIT, 1.0);
                variable(&draft.fields[field].0)
            }
            Test::Differs(field, text) => {
                format!("{} != {}", variable(&draft.fields[field].0), serde_json::Value::from(text))
            }
        });
    }
    if !conditions.is_empty() {
        draft.layout.rule = draft.layout.rule.with("where", &conditions.join(" and "), 1.5 * conditions.len() as f32);
    }
    let worth = judged.iter().map(|(_, worth)| worth).sum();
    rows.extend(judged.into_iter().map(|(row, _)| row));
    worth
}

/// The tests that every example passes.
fn tests(study: &Study<'_>, fields: &[usize], draft: &Draft, judged: &[(Row, f32)]) -> Vec<Test> {
    let mut tests = Vec::new();
    for (index, &field) in fields.iter().enumerate() {
        let known = || study.examples.iter().filter_map(move |known| known.text(field));
        tests.extend(known().all(|text| !text.is_empty()).then_some(Test::Filled(index)));
        if !draft.fields[index].1.has("regex") && known().all(|text| text.contains(|c: char| c.is_ascii_digit())) {
            tests.push(Test::HasDigit(index));
        }
        let others = judged.iter().filter(|(_, worth)| *worth < 0.0).map(|(row, _)| row.text(index)).take(8);
        let short = others.filter(|text| (1..=60).contains(&text.len()) && known().all(|known| known != *text));
        tests.extend(short.map(|text| Test::Differs(index, text.into())));
    }
    tests
}
