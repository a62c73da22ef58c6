//! Tells records from the headers, spacers and menus that a layout also matches, and finds a `where` that does so.

use rustc_hash::FxHashSet;

use super::Row;
use super::doubt::Doubt;
use super::draft::Draft;
use super::flaws::Sort;
use super::layouts::LONG_TABLE;
use super::letters::squeeze;
use super::likeness::words;
use super::rule::{Rule, variable};
use super::study::{Known, Study};
use super::weights;
use super::weights::record::{CERTAIN, EMPTY, MISSING, NO_RECORD, OUT_OF_PLACE, RECORD, UNLINKED};
use crate::page::{ElementId, Kind, Name, Page};

/// The rows inside a row that are compared with it.
const INNER_ROWS: usize = 50;
/// The places of an example's value that say where such values stand.
const SPOTS: usize = 20;

/// So many fields do not repeat together within a row by chance.
pub const TELLING_FIELDS: usize = 3;
/// The most tests in a `where` that a person can still read.
const MOST_CONDITIONS: usize = 3;
/// The most rows whose values a `where` may name, and the longest such value.
const MOST_NAMED: usize = 8;
const LONGEST_NAMED: usize = 60;
/// Makes a field absent where it has no digit.
const WITH_DIGIT: &str = r".*\d.*";

/// For each row: up to 1 if it is a record, and below 0 if it is none.
pub struct Verdicts(pub Vec<f32>);

impl Verdicts {
    /// `fields` gives the study's number for each rule.
    pub fn new(study: &Study<'_>, fields: &[usize], rules: &[Rule], rows: &[Row]) -> Self {
        let judge = Judge::new(study, fields, rules);
        // In a long list, a row with the outline of a certain record is one too.
        let is_long = rows.len() >= LONG_TABLE && study.lesson.wrong.is_empty();
        let mut certain = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut verdicts = Vec::new();
        for (number, row) in rows.iter().enumerate() {
            let outline = is_long.then(|| outline(row));
            if outline.as_ref().is_some_and(|outline| certain.contains(outline)) {
                verdicts.push(1.0);
                continue;
            }
            let is_new = seen.insert((row.page, (0..fields.len()).map(|at| row.text(at)).collect::<Vec<_>>()));
            // A row that the user marked outweighs all others.
            let verdict = if is_marked(study, row) {
                -(rows.len() as f32)
            } else {
                judge.verdict(row, &rows[number + 1..], is_new)
            };
            certain.extend(outline.filter(|_| verdict >= 1.0));
            verdicts.push(verdict);
        }
        Self(verdicts)
    }
}

/// Compares rows with the examples.
struct Judge<'s> {
    study: &'s Study<'s>,
    fields: &'s [usize],
    own: Vec<OwnField>,
    /// The examples are items with lists of their own.
    are_holders: bool,
    /// The most lists around an example's first value.
    depth: usize,
}

/// A field that is read from the record itself, and not from above it.
struct OwnField {
    /// Among a row's cells.
    index: usize,
    sort: Sort,
    /// The kinds of block in which the examples have it.
    places: Vec<Name>,
    is_attribute: bool,
    /// Some example leaves it empty.
    may_be_blank: bool,
}

impl<'s> Judge<'s> {
    fn new(study: &'s Study<'s>, fields: &'s [usize], rules: &[Rule]) -> Self {
        let own = (0..fields.len()).filter(|&index| !rules[index].has("preceding")).map(|index| OwnField {
            index,
            sort: study.sort(fields[index]),
            places: places_of(study, fields[index]),
            is_attribute: rules[index].has("attr"),
            may_be_blank: study.examples.iter().any(|known| known.text(fields[index]) == Some("")),
        });
        let own: Vec<OwnField> = own.collect();
        let are_holders = own.first().is_some_and(|first| stands_in_holders(study, fields[first.index]));
        let depth = own.first().map_or(0, |first| depth_of(study, fields[first.index]));
        Self { study, fields, own, are_holders, depth }
    }

    /// `is_new` is false if an earlier row of the page has the same values.
    fn verdict(&self, row: &Row, later: &[Row], is_new: bool) -> f32 {
        if self.holds_another(row, later) || is_header(self.study, self.fields, row) {
            return NO_RECORD;
        }
        let worth = ((self.mean_likeness(row) - RECORD) / (CERTAIN - RECORD)).clamp(NO_RECORD, 1.0);
        if self.is_inner_item(row) || self.is_detail(row) {
            return worth.min(OUT_OF_PLACE);
        }
        if self.is_out_of_place(row) {
            // One or two texts say little, since a heading or a menu's link looks much like a name.
            let says_little = self.fields.len() < TELLING_FIELDS || self.lacks_any(row);
            return worth.min(if says_little { OUT_OF_PLACE } else { weights::record::ELSEWHERE });
        }
        match (worth > 0.0, is_new) {
            (false, true) if self.is_sparse_record(row) => weights::record::SPARSE,
            (true, false) => weights::record::REPEATED,
            _ => worth,
        }
    }

    fn mean_likeness(&self, row: &Row) -> f32 {
        let mut sum = 0.0;
        let mut total_weight = 0.0;
        for field in &self.own {
            let text = row.text(field.index);
            let lacks_link = field.is_attribute && row.cells[field.index].is_none();
            let likeness = if lacks_link { UNLINKED } else { likeness(self.study, self.fields, row, field.index) };
            let is_odd = !text.is_empty() && field.sort.factor(text) < weights::flaw::FAINT;
            let weight = if field.may_be_blank { weights::record::OFTEN_BLANK } else { 1.0 };
            sum += weight * likeness * if is_odd { weights::record::OTHER_SORT } else { 1.0 };
            total_weight += weight;
        }
        if self.own.is_empty() { 0.0 } else { sum / total_weight }
    }

    /// Whether a value of the row lies in a row inside it.
    fn holds_another(&self, row: &Row, later: &[Row]) -> bool {
        let is_inside = |next: &&Row| next.page == row.page && row.span.covers(next.span);
        let mut inner = later.iter().take(INNER_ROWS).take_while(is_inside);
        inner.any(|next| self.own.iter().any(|field| shares(row, next, field.index)))
    }

    /// Whether the row is an item of a record's own list, such as a line of its address.
    fn is_inner_item(&self, row: &Row) -> bool {
        let Some(first) = self.own.first().filter(|_| self.are_holders) else { return false };
        let start = row.cells[first.index].as_ref().map_or(row.span, |cell| cell.span).start();
        let page = self.study.page(row.page);
        let is_holder = items_around(page, start).next().is_some_and(|item| holds_items(page, item));
        !is_holder && items_around(page, start).nth(1).is_some()
    }

    /// Whether the row lacks the examples' first field and is in a deeper list, as a lecture's readings are.
    fn is_detail(&self, row: &Row) -> bool {
        let lacks_first = self.own.first().is_some_and(|first| !first.may_be_blank && row.text(first.index).is_empty());
        lacks_first && lists_around(self.study.page(row.page), row.span.start()) > self.depth
    }

    fn is_out_of_place(&self, row: &Row) -> bool {
        let mut placed = self.own.iter().filter(|field| !field.places.is_empty());
        placed.any(|field| place_in(self.study, row, field.index).is_some_and(|place| !field.places.contains(&place)))
    }

    fn lacks_any(&self, row: &Row) -> bool {
        self.own
            .iter()
            .any(|field| !field.may_be_blank && (row.text(field.index).is_empty() || self.is_echo(row, field)))
    }

    /// Whether a value is only a part of another field's, as in no example.
    fn is_echo(&self, row: &Row, field: &OwnField) -> bool {
        let others = self.own.iter().filter(|other| other.index != field.index && !other.is_attribute);
        others.filter(|other| row.text(other.index).contains(row.text(field.index))).any(|other| {
            !self.study.examples.iter().any(|known| {
                let text = |own: &OwnField| known.text(self.fields[own.index]).unwrap_or_default();
                text(other).contains(text(field))
            })
        })
    }

    /// Whether it starts with a name, as the examples do, and has nothing that is unlike them.
    fn is_sparse_record(&self, row: &Row) -> bool {
        let fits = |field: &OwnField| field.sort.fits(row.text(field.index));
        self.own.first().is_some_and(|field| matches!(field.sort, Sort::Person | Sort::People) && fits(field))
            && self.own.iter().all(|field| row.text(field.index).is_empty() || fits(field))
    }
}

/// For each value, its rough length and whether it has digits and letters.
fn outline(row: &Row) -> Vec<(Option<u32>, bool, bool)> {
    let texts = (0..row.cells.len()).map(|field| row.text(field));
    texts
        .map(|text| (text.len().checked_ilog2(), text.contains(char::is_numeric), text.contains(char::is_alphabetic)))
        .collect()
}

/// The innermost block around an offset. Old pages use `P` to part items, and `TH` for the bold.
pub fn place(page: &Page, offset: usize) -> Name {
    let names = page.tree().around(offset).map(|id| page.tree()[id].name);
    let mut blocks = names.filter(|&name| name.is_block() && name != Name::P);
    blocks.next().map_or(Name::Body, |name| if name == Name::Th { Name::Td } else { name })
}

fn items_around(page: &Page, offset: usize) -> impl Iterator<Item = ElementId> {
    page.tree().around(offset).filter(|&id| page.tree()[id].name == Name::Li)
}

fn lists_around(page: &Page, offset: usize) -> usize {
    page.tree().around(offset).filter(|&id| page.tree()[id].name.is_list()).count()
}

/// The most lists around a field's value in the examples.
fn depth_of(study: &Study<'_>, field: usize) -> usize {
    let depth =
        |known: &Known<'_>| Some(lists_around(study.page(known.page), known.spots[field].first()?.span.start()));
    study.examples.iter().filter_map(depth).max().unwrap_or(usize::MAX)
}

fn holds_items(page: &Page, item: ElementId) -> bool {
    page.tags_in(page.tree()[item].inner).any(|(_, tag)| tag.opens(Name::Li))
}

/// Whether in every example a field's value stands in an item that holds further items.
fn stands_in_holders(study: &Study<'_>, field: usize) -> bool {
    study.examples.iter().all(|known| {
        let page = study.page(known.page);
        let item = known.spots[field].first().and_then(|spot| items_around(page, spot.span.start()).next());
        item.is_some_and(|item| holds_items(page, item))
    })
}

/// Where a field's values stand in the examples.
fn places_of(study: &Study<'_>, field: usize) -> Vec<Name> {
    let places = study.examples.iter().flat_map(|known| {
        let spots = &known.spots[field];
        let likeliest = spots.iter().filter(|spot| spot.doubt.is_near(spots[0].doubt, Doubt::SHOWN_WORDS));
        likeliest.take(SPOTS).map(|spot| place(study.page(known.page), spot.span.start()))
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
    let cells =
        || study.page(row.page).tags_in(row.span).filter(|(_, tag)| tag.name.is_cell() && tag.kind == Kind::Open);
    2 * named.count() > fields.len() || (cells().count() > 1 && cells().all(|(_, tag)| tag.name == Name::Th))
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
        if matches!(self, Test::Filled(_)) { weights::record::FILLED_TEST } else { weights::record::VALUE_TEST }
    }
}

/// Adds to the draft the condition that keeps the most worth, and drops the other rows. Gives the worth that is left.
pub fn apply(study: &Study<'_>, fields: &[usize], draft: &mut Draft, rows: &mut Vec<Row>) -> f32 {
    let verdicts = Verdicts::new(study, fields, &draft.rules(), rows);
    let mut judged: Vec<(Row, f32)> = std::mem::take(rows).into_iter().zip(verdicts.0).collect();
    let mut conditions = Vec::new();
    while conditions.len() < MOST_CONDITIONS {
        // To lose a record is worse than to keep a row that is none.
        let gain = |test: &Test| {
            let dropped = judged.iter().filter(|(row, _)| !test.passes(row));
            dropped.map(|(_, worth)| if *worth > 0.0 { -weights::record::LOSS - worth } else { -worth }).sum::<f32>()
                - test.cost()
        };
        let gains = tests(study, fields, draft, &judged).into_iter().map(|test| (gain(&test), test));
        let Some((_, test)) = gains.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(gain, _)| *gain > 0.0) else {
            break;
        };
        let dropped: Vec<(Row, f32)> = judged.extract_if(.., |(row, _)| !test.passes(row)).collect();
        conditions.push(match test {
            Test::Filled(field) => any_filled(draft, field, dropped.iter().map(|(row, _)| row)),
            Test::HasDigit(field) => {
                draft.fields[field].1 = with_digit(&draft.fields[field].1).unwrap_or_default();
                variable(&draft.fields[field].0)
            }
            Test::Differs(field, text) => {
                format!("{} != {}", variable(&draft.fields[field].0), serde_json::Value::from(text))
            }
        });
    }
    if conditions.len() > 1 {
        let is_choice = |condition: &&mut String| condition.contains(" or ") && !condition.contains(" != ");
        conditions.iter_mut().filter(is_choice).for_each(|condition| *condition = format!("({condition})"));
    }
    if !conditions.is_empty() {
        draft.layout.rule = draft.layout.rule.with(
            "where",
            &conditions.join(" and "),
            weights::price::CONDITION * conditions.len() as f32,
        );
    }
    let worth = judged.iter().map(|(_, worth)| worth).sum();
    rows.extend(judged.into_iter().map(|(row, _)| row));
    worth
}

/// The same locator, but that it finds nothing where its text has no digit.
fn with_digit(rule: &Rule) -> Option<Rule> {
    let pattern = match rule.text("regex") {
        None => WITH_DIGIT.into(),
        Some(own) if own.ends_with("(.+?)[ ,.:;-]*$") => own.replace("(.+?)", r"(.*\d.*?)"),
        Some(_) => return None,
    };
    (!rule.has("first")).then(|| rule.with("regex", &pattern, weights::price::REGEX))
}

/// A condition that passes over these rows, which lack a field. It names a second field that they all lack too, so that
/// a record which loses only one in a redesign is an error, and is not passed over.
pub fn any_filled<'r>(draft: &Draft, field: usize, rows: impl Iterator<Item = &'r Row> + Clone) -> String {
    let is_lacking = |other: &usize| {
        let is_own = !draft.fields[*other].1.has_any(&["preceding", "fill"]);
        *other != field && is_own && rows.clone().all(|row| row.text(*other).is_empty())
    };
    let is_apart = |other: &usize| draft.fields[*other].1.yaml("css") != draft.fields[field].1.yaml("css");
    let own = variable(&draft.fields[field].0);
    match (0..draft.fields.len()).rev().filter(is_lacking).max_by_key(is_apart) {
        Some(other) => format!("{own} or {}", variable(&draft.fields[other].0)),
        None => own,
    }
}

/// Whether a `where` may name a row's value. One value like the examples' is enough to make it a possible record.
fn may_be_named(study: &Study<'_>, fields: &[usize], draft: &Draft, row: &Row) -> bool {
    let is_like_examples = |index: usize| {
        let (text, sort) = (row.text(index), study.sort(fields[index]));
        let is_own = !draft.fields[index].1.has_any(&["preceding", "fill"]);
        is_own && !text.is_empty() && sort.fits(text) && study.likeness[fields[index]].of(text) >= CERTAIN
    };
    is_marked(study, row) || is_header(study, fields, row) || !(0..fields.len()).any(is_like_examples)
}

/// Whether the user said that a row is no record.
fn is_marked(study: &Study<'_>, row: &Row) -> bool {
    study.lesson.wrong.iter().any(|mark| mark.field.is_none() && mark.page == row.page && row.span.covers(mark.span))
}

/// The tests that every example passes.
fn tests(study: &Study<'_>, fields: &[usize], draft: &Draft, judged: &[(Row, f32)]) -> Vec<Test> {
    let is_stranger = |(row, worth): &&(Row, f32)| *worth <= NO_RECORD && may_be_named(study, fields, draft, row);
    let strangers: Vec<&Row> = judged.iter().filter(is_stranger).map(|(row, _)| row).take(MOST_NAMED).collect();
    let mut tests = Vec::new();
    for (index, &field) in fields.iter().enumerate() {
        let known = || study.examples.iter().filter_map(move |known| known.text(field));
        tests.extend(known().all(|text| !text.is_empty()).then_some(Test::Filled(index)));
        let mut digitless = judged.iter().filter(|(row, _)| !Test::HasDigit(index).passes(row));
        let spares_records = digitless.all(|(_, worth)| *worth <= 0.0);
        if spares_records
            && with_digit(&draft.fields[index].1).is_some()
            && known().all(|text| text.contains(|c: char| c.is_ascii_digit()))
        {
            tests.push(Test::HasDigit(index));
        }
        let others = strangers.iter().map(|row| row.text(index));
        let short = others.filter(|text| (1..=LONGEST_NAMED).contains(&text.len()) && known().all(|at| at != *text));
        tests.extend(short.map(|text| Test::Differs(index, text.into())));
    }
    tests
}
