//! Learns one field inside the records that a wrapper has.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::effects::successors;
use super::mend::Ends;
use super::outcome::{Record, holder};
use super::text::{Text, optional};
use super::trial::{Candidate, Job, best, best_way, first_harmless_way};
use super::{Pick, recut};
use crate::diagnostic::Span;
use crate::extract::table::Grid;
use crate::learn::choice::Rivals;
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::{Rule, variable};
use crate::learn::search::Search;
use crate::learn::selectors::tag_name;
use crate::learn::study::{Study, overlap};
use crate::learn::{Cell, Example, layouts};
use crate::yaml::edit::quote;

/// The records by which rival locators are judged.
const SAMPLE: usize = 160;
/// The best locators that are tried in the wrapper, and as many again that use no token.
const TRIED: usize = 4;
/// The old values that stand in for examples.
const OLD_VALUES: usize = 4;

/// A locator, with what it finds alone in some records.
pub struct Rival {
    pub rule: Rule,
    pub cells: Vec<(Unit, Option<Cell>)>,
}

impl Rival {
    fn has_gaps(&self) -> bool {
        self.cells.iter().any(|(_, cell)| cell.is_none())
    }
}

pub fn learn(job: &Job<'_>, field: &str, newest: &Pick) -> Option<Candidate> {
    let examples = examples(job, field, newest);
    let in_place = || locate(job, &job.text, field, &examples);
    if holder(&job.before, newest.page, newest.span).is_some() || !newest.is_value() {
        let trimmed = || trimmed(job, field, newest);
        let with_old = || with_old_values(job, field, &examples);
        // A template puts the same signs around every value, and people vary them.
        let plain = || match job.text.records().is_empty() {
            true => best_way(&[&trimmed, &in_place, &with_old]),
            false => best_way(&[&in_place, &trimmed, &with_old]),
        };
        let found = first_harmless_way(&[&plain, &|| with_stored(job, field, &examples), &|| {
            best(exceptions(job, field, newest))
        }]);
        return found.or_else(|| recut::relearn(job));
    }
    if job.is_new_field() {
        let widened = recut::widen(job, newest, &|text| locate(job, text, field, &examples));
        return between_records(job, field, newest, widened, in_place());
    }
    let let_in = || {
        let text = relaxed(job, field)?;
        job.attempt(text.clone()).or_else(|| locate(job, &text, field, &examples))
    };
    best_way(&[&in_place, &let_in, &|| recut::relearn(job)]).map(|found| allow_gaps(job, found))
}

/// Where the user takes a part of the old value: the old locator, with the same text taken off every value.
fn trimmed(job: &Job<'_>, field: &str, newest: &Pick) -> Option<Candidate> {
    let home = job.home(newest)?;
    let ends = Ends::of(home.text(field), &job.value(newest)?.text)?;
    let is_shared = job.before.iter().any(|other| !std::ptr::eq(other, home) && ends.are_in(other.text(field)));
    let old = job.text.locator(field);
    if old.has_any(&["regex", "first"]) || (ends.has_words() && !is_shared) {
        return None;
    }
    job.attempt(job.text.with_locator(field, &old.with("regex", &ends.trimming(), 0.0))?)
}

/// A locator that also gives some of the values that the field has. One that must join several is an exception, which
/// the user is asked about.
fn with_old_values(job: &Job<'_>, field: &str, examples: &[Example]) -> Option<Candidate> {
    let old = Some(old_values(job, field)).filter(|old| !old.is_empty())?;
    let found =
        locate_among(job, &job.text, field, &[examples, &old].concat(), &|rule| !rule.has_any(&["regex", "first"]));
    found.filter(|found| found.effects.is_none())
}

/// A locator that also gives the stored examples of other pages. Some expression joins almost any two values, even
/// where the user means the example to change, so a field that had none does not get one in this way.
fn with_stored(job: &Job<'_>, field: &str, examples: &[Example]) -> Option<Candidate> {
    if job.vouched.is_empty() {
        return None;
    }
    let stored = job.vouched.iter().filter_map(|&record| old_value(job, &job.before[record], field));
    let examples: Vec<Example> = examples.iter().cloned().chain(stored).collect();
    let had_expression = job.text.locator(field).has("regex");
    locate_among(job, &job.text, field, &examples, &|rule| had_expression || !rule.has("regex"))
}

/// A new field's value lies in no record. It is the rest of one that is cut too short, or it heads those below it.
/// Taken for a heading, the rest of a record would go to the next one, and the page's first record would get nothing.
fn between_records(
    job: &Job<'_>,
    field: &str,
    pick: &Pick,
    widened: Option<Candidate>,
    as_heading: Option<Candidate>,
) -> Option<Candidate> {
    let filled = |found: &Candidate| found.records.iter().filter(|record| record.get(field).is_some()).count();
    let heads_first = |found: &Candidate| {
        found.records.iter().find(|record| record.page == pick.page).is_some_and(|first| first.get(field).is_some())
    };
    match (widened, as_heading) {
        (Some(wide), Some(heading)) if heads_first(&heading) && filled(&heading) > filled(&wide) => {
            best([heading, wide])
        }
        (Some(wide), Some(heading)) if heads_first(&heading) => best([wide, heading]),
        (Some(wide), _) if wide.effects.harm == 0 => Some(wide),
        (wide, heading) => best_way(&[&|| wide.clone(), &|| heading.clone(), &|| recut::relearn(job)]),
    }
}

/// What the user has said of the field. Where that is only a gap or a wrong match, the other values were right.
fn examples(job: &Job<'_>, field: &str, newest: &Pick) -> Vec<Example> {
    let own = job.picks.iter().filter(|pick| pick.field() == Some(field) && !pick.is_further);
    let mut examples: Vec<Example> = own.filter_map(|pick| example(job, pick)).collect();
    let replaces_value = newest.is_value() && job.home(newest).is_some_and(|record| record.get(field).is_some());
    if examples.len() == usize::from(newest.is_value()) && !replaces_value {
        examples.extend(old_values(job, field));
    }
    examples
}

pub fn example(job: &Job<'_>, pick: &Pick) -> Option<Example> {
    Some(Example { page: Some(pick.page), values: vec![job.value(pick)?] })
}

/// Some of a field's values, from records of which the user has said nothing against it.
fn old_values(job: &Job<'_>, field: &str) -> Vec<Example> {
    let is_spoken_of = |record: &Record| {
        job.picks
            .iter()
            .any(|pick| job.named == Some(field) && pick.field() == job.named && record.holds(pick.page, pick.span))
    };
    let filled: Vec<&Record> = job.before.iter().filter(|it| it.get(field).is_some() && !is_spoken_of(it)).collect();
    spread(&filled, OLD_VALUES).into_iter().filter_map(|record| old_value(job, record, field)).collect()
}

fn old_value(job: &Job<'_>, record: &Record, field: &str) -> Option<Example> {
    Some(Example { page: Some(record.page), values: vec![record.example(field, job.shown[record.page].page)?] })
}

/// The best text in which a field gives some examples, with the records of `base`.
fn locate(job: &Job<'_>, base: &Text, field: &str, examples: &[Example]) -> Option<Candidate> {
    locate_among(job, base, field, examples, &|_| true)
}

fn locate_among(
    job: &Job<'_>,
    base: &Text,
    field: &str,
    examples: &[Example],
    is_wanted: &dyn Fn(&Rule) -> bool,
) -> Option<Candidate> {
    let tried = |rival: Rival| {
        // A new field must not reject the records of a page that has not been seen.
        let has_gaps = (job.is_new_field() && !job.fields.is_empty()) || rival.has_gaps();
        let rule = if has_gaps { optional(&rival.rule) } else { rival.rule.clone() };
        let mut texts = spellings(base, &rule).filter_map(|rule| base.with_locator(field, &rule));
        texts.find_map(|text| job.attempt(text).filter(|found| reads_as_alone(&rival, field, &found.records)))
    };
    let found = [Columns::AlsoPointed, Columns::Own].into_iter().take(if base.records().has("table") { 2 } else { 1 });
    let rivals = found.flat_map(|columns| rivals_in(job, base, field, examples, columns));
    best(rivals.filter(|rival| is_wanted(&rival.rule)).filter_map(tried)).map(|found| restore_others(job, found))
}

/// A rule; and if it would start where the field before it ends, the same rule tied to the record's element.
fn spellings(text: &Text, rule: &Rule) -> impl Iterator<Item = Rule> + use<> {
    let own = if text.records().is_empty() { "html" } else { ":scope" };
    let tied = rule.reads_in_turn().then(|| rule.with("css", own, 0.0));
    std::iter::once(rule.clone()).chain(tied)
}

/// Whether a locator finds among the other fields what it finds alone.
fn reads_as_alone(rival: &Rival, field: &str, records: &[Record]) -> bool {
    if !rival.rule.reads_in_turn() {
        return true;
    }
    let by_place: FxHashMap<_, _> = records.iter().map(|record| ((record.page, record.span), record)).collect();
    rival.cells.iter().all(|(unit, alone)| {
        let alone = alone.as_ref().filter(|cell| !cell.text.is_empty());
        by_place.get(&(unit.page, unit.outer)).is_none_or(|record| match (alone, record.get(field)) {
            (Some(alone), Some(together)) => overlap(alone.span, together.span),
            (alone, together) => alone.is_none() && together.is_none(),
        })
    })
}

/// The best locators for one pick alone.
pub fn locators_for(job: &Job<'_>, field: &str, pick: &Pick) -> Vec<Rule> {
    let Some(example) = example(job, pick) else { return Vec::new() };
    rivals_in(job, &job.text, field, &[example], Columns::AlsoPointed).into_iter().map(|rival| rival.rule).collect()
}

pub fn either(first: &Rule, second: &Rule) -> Rule {
    Rule::default().with_yaml("first", format!("[{first}, {second}]"), 0.0)
}

/// Locators for the newest value alone, beside the old one under `first`.
fn exceptions<'j>(job: &'j Job<'_>, field: &'j str, newest: &Pick) -> impl Iterator<Item = Candidate> + 'j {
    let old = job.text.locator(field);
    let own = if old.is_empty() { Vec::new() } else { locators_for(job, field, newest) };
    let rules = own.into_iter().flat_map(move |rule| [either(&old, &rule), either(&rule, &old), rule]);
    rules.filter_map(move |rule| job.attempt(job.text.with_locator(field, &rule)?))
}

/// An exception that leaves the field's other values as they are.
pub fn sparing_exception(job: &Job<'_>, field: &str, newest: &Pick) -> Option<Candidate> {
    exceptions(job, field, newest).find(|found| found.effects.is_none())
}

/// The wrapper with a `where` that lets in the rows which have a field.
fn relaxed(job: &Job<'_>, field: &str) -> Option<Text> {
    let condition = format!("{} or {}", job.text.condition()?, variable(field));
    job.text.set(&["records", "where"], &quote(&condition))
}

/// Makes optional the fields for whose lack a new record is rejected.
fn allow_gaps(job: &Job<'_>, found: Candidate) -> Candidate {
    let old: Vec<usize> = successors(&job.before, &found.records).into_iter().flatten().collect();
    let rejected = || found.records.iter().enumerate().filter(|(at, it)| it.is_rejected && !old.contains(at));
    let mut lacking = found.text.located_fields();
    lacking.retain(|field| rejected().any(|(_, record)| record.get(field).is_none()));
    let text = lacking.iter().try_fold(found.text.clone(), |text, field| text.with_optional(field));
    text.and_then(|text| job.attempt(text)).unwrap_or(found)
}

/// Gives the other fields whose values have changed locators that find the old values, as far as there are any.
pub fn restore_others(job: &Job<'_>, mut found: Candidate) -> Candidate {
    for field in job.text.located_fields() {
        if !found.effects.changed_fields.contains(&field) {
            continue;
        }
        let base = found.text.clone();
        let learnt = LazyCell::new(|| rivals_in(job, &base, &field, &old_values(job, &field), Columns::AlsoPointed));
        let rivals = || std::iter::once(&learnt).flat_map(|rivals| rivals.iter());
        let strict = own_places(job, &field).into_iter().chain(rivals().map(|rival| rival.rule.clone()));
        // Where the old locator found an empty text, a new one may find nothing, and would reject the record.
        let lenient = rivals().filter(|rival| rival.has_gaps()).map(|rival| optional(&rival.rule));
        let rules = strict.chain(lenient).flat_map(|rule| spellings(&base, &rule));
        let mut tried = rules.filter_map(|rule| job.judge(base.with_locator(&field, &rule)?));
        let is_restored =
            |it: &Candidate| !it.effects.changed_fields.contains(&field) && keeps_records(job, it, &field);
        if let Some(restored) = tried.find(is_restored) {
            found = restored;
        }
    }
    found
}

/// Whether no record that was good is rejected where it lacks a field. Another field that is still to be restored may
/// be what rejects it, so the field is also tried as optional.
fn keeps_records(job: &Job<'_>, found: &Candidate, field: &str) -> bool {
    let rejected = |records: &[Record]| records.iter().filter(|record| record.is_rejected).count();
    let if_optional = || job.read(&found.text.with_optional(field)?);
    rejected(&found.records) <= rejected(&job.before)
        || if_optional().is_none_or(|records| rejected(&found.records) <= rejected(&records))
}

/// For a field that is read in turn: its own locator, held to its cell or element, so that it follows no other field.
/// An empty cell is still found that way, where a line's number would shift.
fn own_places(job: &Job<'_>, field: &str) -> Vec<Rule> {
    let old = job.text.locator(field);
    let filled = job.before.iter().find_map(|record| Some((record, record.get(field)?.span)));
    let Some((record, value)) = filled.filter(|_| old.reads_in_turn()) else { return Vec::new() };
    let page = job.shown[record.page].page;
    let tree = page.tree();
    let mut holders: Vec<_> =
        tree.around(value.start()).take_while(|&id| tree[id].outer().start() > record.span.start()).collect();
    holders.sort_by_key(|&id| !tree[id].name.is_cell());
    let place = |id| {
        let earlier = std::iter::successors(tree[id].previous(), |&sibling| tree[sibling].previous());
        let number = 1 + earlier.filter(|&sibling| tree[sibling].name == tree[id].name).count();
        old.with("css", &format!("{}:nth-of-type({number})", tag_name(page, id)), 0.0)
    };
    let with_fewest_tokens = |rule: Rule| [rule.without("start").without("end"), rule.without("start"), rule];
    holders.into_iter().map(place).flat_map(with_fewest_tokens).collect()
}

/// The headers by which a table's columns may be named.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Columns {
    /// Those that the wrapper names, which choose its tables.
    Own,
    AlsoPointed,
}

fn layout_of(study: &Study<'_>, text: &Text, field: &str, columns: Columns, records: &[Record]) -> Layout {
    let mut layout = Layout::of(text.records());
    if !layout.rule.has("table") {
        return layout;
    }
    for other in text.fields().iter().filter(|other| *other != field) {
        let column = text.get(&["fields", other, "column"]).filter(|node| !node.is_number());
        let is_needed = text.get(&["fields", other, "optional"]).is_none();
        let name = column.filter(|_| is_needed).and_then(|node| node.scalar().map(String::from));
        layout.columns.extend(name.map(|name| (name, usize::MAX)));
    }
    let has_names =
        !layout.columns.is_empty() || text.locator(field).yaml("column").is_some_and(|it| it.parse::<usize>().is_err());
    // Where one list goes on in tables without a header, a column's name would find nothing in those.
    let may_name = columns == Columns::AlsoPointed && (has_names || all_have_headers(study, records));
    for known in study.examples.iter().filter(|_| may_name) {
        let header = known.spots[0].first().and_then(|spot| header_above(study, known.page, spot.span, has_names));
        layout.columns.extend(header);
    }
    layout
}

fn all_have_headers(study: &Study<'_>, records: &[Record]) -> bool {
    let mut tables: Vec<_> =
        records.iter().filter_map(|it| Some((it.page, study.row_at(it.page, it.span)?.0))).collect();
    tables.dedup_by_key(|(page, table)| (*page, table.span));
    tables.into_iter().all(|(page, table)| Grid { view: study.page(page).view(), table }.declared_header().is_some())
}

/// The name and the number of the column that holds a value, if its table has a header.
fn header_above(study: &Study<'_>, page: usize, value: Span, has_header: bool) -> Option<(String, usize)> {
    let table = study.tables(page).iter().rfind(|table| table.span.covers(value))?;
    let row = table.rows.iter().position(|row| row.span.covers(value))?;
    let (column, _) = table.cells(row).find(|(_, cell)| cell.span.covers(value))?;
    let grid = Grid { view: study.page(page).view(), table };
    let header = if has_header { layouts::header(grid) } else { grid.declared_header()? };
    let name = header.name(column);
    matches!(header.bind(&name), Some(Ok(range)) if range.len() == 1 && !name.is_empty()).then_some((name, column))
}

fn rivals_in(job: &Job<'_>, text: &Text, field: &str, examples: &[Example], columns: Columns) -> Vec<Rival> {
    let is_page = text.records().is_empty();
    let lesson = if is_page { job.lesson_with_peers(examples.to_vec()) } else { job.lesson(examples.to_vec()) };
    let Some(study) = Study::new(&lesson).ok().filter(|study| !study.examples.is_empty()) else { return Vec::new() };
    let records = job.read(text).unwrap_or_default();
    rivals(&study, &layout_of(&study, text, field, columns, &records), &records)
}

/// The unit that holds an example's value; else the next one, whose heading the value may be.
fn home(units: &[Unit], page: usize, value: Span) -> Option<Unit> {
    let on_page = units.iter().filter(|unit| unit.page == page);
    let holding = on_page.clone().filter(|unit| unit.outer.range().contains(&value.start()));
    let next = || on_page.clone().find(|unit| unit.outer.start() >= value.end());
    holding.min_by_key(|unit| unit.outer.len()).or_else(next).copied()
}

/// The best locators for the one field of a study. Of the units, only `records` have a say, if there are any.
pub fn rivals(study: &Study<'_>, layout: &Layout, records: &[Record]) -> Vec<Rival> {
    let units = layout.units(study, study.all_pages());
    let homed =
        study.examples.iter().filter_map(|known| Some((known, home(&units, known.page, known.values[0]?.span?)?)));
    let (examples, homes): (Vec<_>, Vec<Unit>) = homed.unzip();
    let by_place: FxHashMap<_, _> = records.iter().map(|record| ((record.page, record.span), record)).collect();
    let record_of = |unit: &Unit| by_place.get(&(unit.page, unit.outer));
    let has_say = |unit: &&Unit| records.is_empty() || layout.is_page() || record_of(unit).is_some();
    let mut sample = spread(&units.iter().filter(has_say).copied().collect::<Vec<_>>(), SAMPLE);
    let is_marked =
        |unit: &&Unit| study.lesson.wrong.iter().any(|at| at.page == unit.page && unit.outer.covers(at.span));
    sample.extend(units.iter().filter(has_say).filter(is_marked));
    let search = Search { study, layout, field: 0, examples, units: homes, sample: &sample };
    let Some(all) = Some(&search).filter(|_| !search.units.is_empty()).and_then(Rivals::new) else { return Vec::new() };

    let shares = |record: &Record, text: &str, span: Span| -> Vec<String> {
        let is_shared =
            |cell: &Cell| overlap(cell.span, span) && (cell.text.contains(text) || text.contains(&cell.text));
        let others = record.values.iter().filter(|(name, cell)| *name != study.fields[0] && is_shared(cell));
        others.map(|(name, _)| name.clone()).collect()
    };
    // A value that the user took out of another field's text may overlap that field everywhere.
    let pointed = search
        .examples
        .iter()
        .zip(&search.units)
        .filter_map(|(known, unit)| Some(shares(record_of(unit)?, known.text(0)?, known.values[0]?.span?)));
    let nested: Vec<String> = pointed.flatten().collect();
    let is_taken = |unit: usize, cell: &Cell| {
        record_of(&sample[unit])
            .is_some_and(|it| shares(it, &cell.text, cell.span).iter().any(|name| !nested.contains(name)))
    };
    let ranked = all.ranked(&vec![true; sample.len()], &is_taken);
    let spares = ranked.iter().skip(TRIED).filter(|&&rival| !all.rule(rival).reads_in_turn()).take(TRIED);
    let rules: Vec<Rule> = ranked.iter().take(TRIED).chain(spares).map(|&rival| all.rule(rival).clone()).collect();
    let judged: Vec<Unit> = units.iter().filter(has_say).copied().collect();
    let columns = layout.read(study, &rules, &judged);
    let rival =
        |(rule, cells): (Rule, Vec<Option<Cell>>)| Rival { rule, cells: judged.iter().copied().zip(cells).collect() };
    rules.into_iter().zip(columns).map(rival).collect()
}
