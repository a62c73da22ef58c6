//! Learns the fields under each promising layout, and keeps the layout that gives the most credible records.

use rustc_hash::FxHashSet;

use super::align::{Aligned, LONGEST_LEAD, align, ranked, shortlist, sureness};
use super::choice::Rivals;
use super::draft::Draft;
use super::guard::{self, TELLING_FIELDS, Verdicts};
use super::headline::{has_headline, has_own_title};
use super::likeness::{mentions, words};
use super::probe::{Layout, Unit, spread};
use super::rule::Rule;
use super::search::Search;
use super::study::{Known, Study, overlap};
use super::weights::layout as weight;
use super::{Cell, Extent, Row, layouts, main_list, wholes};
use crate::diagnostic::{Finding, Span};
use crate::extract::table::Grid;

/// The units by which rival locators are judged, where they are records of a list and where they are pages.
const LIST_SAMPLE: usize = 160;
const PAGE_SAMPLE: usize = 30;

struct Fit {
    draft: Draft,
    /// The share of the examples' values that it gives.
    reproduced: f32,
    /// About the number of credible records, less the cost of the locators.
    score: f32,
    /// The same, whatever the cost.
    worth: f32,
    /// The page and the span of each record.
    records: FxHashSet<(usize, Span)>,
    /// The lesser of the shares of its records that are credible, and that have its fields.
    regularity: f32,
    /// About the share of them that have the tags and the size of an example's.
    built_alike: f32,
}

impl Fit {
    fn reads_above(&self) -> bool {
        self.draft.fields.iter().any(|(_, rule)| rule.has("preceding"))
    }
}

/// If the page has other lists beside that of the examples, the records are learnt again without those.
pub fn best(study: &Study<'_>) -> Result<Draft, Vec<Finding>> {
    let (draft, reproduced) = best_fit(study).map(|fit| (fit.draft, fit.reproduced))?;
    let confined = main_list::region(study, &draft).and_then(|region| best_list(study, Some(&region)));
    Ok(confined.filter(|fit| fit.reproduced >= reproduced).map_or(draft, |fit| fit.draft))
}

/// For examples that no one chose, and which so say nothing against a page's other lists.
pub fn of_all_lists(study: &Study<'_>) -> Option<Draft> {
    best_fit(study).ok().map(|fit| fit.draft)
}

fn best_fit(study: &Study<'_>) -> Result<Fit, Vec<Finding>> {
    let pages: FxHashSet<usize> = study.examples.iter().map(|known| known.page).collect();
    let extent = study.lesson.extent;
    let may_be_pages = pages.len() == study.examples.len() && extent != Some(Extent::Many);
    let is_headlined =
        has_headline(study) && (study.examples.len() > 1 || study.fields.len() == 1 || has_own_title(study));
    let is_one = extent == Some(Extent::One) || (may_be_pages && is_headlined);
    let list = if is_one { None } else { best_list(study, None) };
    if extent == Some(Extent::One) && !may_be_pages {
        let finding = Finding::error("not-learnt", "each page is to be one record, and two examples are on one page");
        return Err(vec![finding.advise("give one example a page, or leave out `--one-record`")]);
    }
    let chosen = match (list, may_be_pages.then(|| fit_pages(study)).flatten()) {
        (Some(list), Some(page)) if !is_list(study, &list, &page) => Some(page),
        (list, page) => list.or(page),
    };
    chosen.ok_or_else(|| {
        let finding = Finding::error("not-learnt", "no way to find the records fits these examples");
        vec![
            finding.advise(
                "check that each example is one record, that no two are the same, and that their pages are right",
            ),
        ]
    })
}

/// Rows and items win over their parts, unless the examples demand the parts.
fn best_list(study: &Study<'_>, region: Option<&Rule>) -> Option<Fit> {
    if let Some(table) = long_table(study) {
        return Some(table);
    }
    let mut layouts = ranked(study, region);
    let best = winner(study, fit_each(study, shortlist(study, &layouts)))?;
    let best = with_first_record(study, &best, &layouts).unwrap_or(best);
    let is_telling =
        |known: &Known<'_>| (0..study.fields.len()).filter(|&field| known.is_filled(field)).count() >= TELLING_FIELDS;
    let is_settled = best.reproduced == 1.0 && study.examples.iter().all(is_telling);
    // What it reads above a record may only be an earlier cell of the same row.
    if is_settled && !best.reads_above() {
        return Some(best);
    }
    layouts.retain(|Aligned { layout, homes, .. }| {
        let mut pairs = best.draft.homes.iter().zip(homes);
        pairs.all(|(part, whole)| wholes::is_part(study, part, whole) && wholes::is_whole(study, layout, whole))
    });
    let whole = winner(study, fit_each(study, shortlist(study, &layouts)));
    whole.filter(|whole| whole.reproduced >= best.reproduced && !(is_settled && whole.reads_above())).or(Some(best))
}

/// A long table whose named columns give every example needs no rivals, each of which would read all its rows.
fn long_table(study: &Study<'_>) -> Option<Fit> {
    let layout = layouts::of_long_table(study)?;
    let aligned = align(study, &layout, &layout.units(study, study.all_pages()))?;
    fit(study, &aligned)
        .filter(|fit| fit.reproduced == 1.0 && fit.draft.fields.iter().all(|(_, rule)| rule.has("column")))
}

/// The fit of most merit, or one that gives the same rows by their headers' names.
fn winner(study: &Study<'_>, mut fits: Vec<Fit>) -> Option<Fit> {
    // One odd example must not outweigh most of the records.
    let merit = |fit: &Fit| {
        (fit.score + weight::SCORE_SMOOTHING).max(weight::LEAST_SCORE) * fit.reproduced.powi(weight::REPRODUCED_POWER)
            + weight::TIE_BREAK * fit.score
    };
    fits.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let best = fits.first()?;
    let is_named_twin = |fit: &Fit| {
        let mut lost = best.records.difference(&fit.records);
        !fit.draft.layout.columns.is_empty()
            && fit.reproduced >= best.reproduced
            && lost.all(|&(page, span)| wholes::is_header_row(study, page, span))
    };
    let named = fits.iter().position(is_named_twin).filter(|_| best.draft.layout.rule.has("table"));
    Some(fits.swap_remove(named.unwrap_or(0)))
}

/// Where a separator starts the records, the first may have none before it. Its first line can still open it.
fn with_first_record(study: &Study<'_>, best: &Fit, layouts: &[Aligned]) -> Option<Fit> {
    if !layouts::starts_at_separator(&best.draft.layout.rule) {
        return None;
    }
    let has_more = |aligned: &&Aligned| {
        aligned.layout.rule.has("begins") && aligned.layout.units(study, study.all_pages()).len() > best.records.len()
    };
    let rival = fit(study, layouts.iter().find(has_more)?)?;
    let is_added = rival.records.len() <= best.records.len() + study.lesson.pages.len()
        && rival.worth >= best.worth + weight::FIRST_RECORD;
    (is_added && rival.reproduced >= best.reproduced).then_some(rival)
}

/// The cheapest layouts come first. A dearer one is tried only if it has room for more records than those gave.
fn fit_each(study: &Study<'_>, mut layouts: Vec<Aligned>) -> Vec<Fit> {
    // Where most fields stand above a unit, it is more likely a piece of a record.
    let is_piece = |aligned: &Aligned| aligned.inside < weight::PIECE;
    layouts.sort_by(|a, b| is_piece(a).cmp(&is_piece(b)).then(a.layout.rule.cost.total_cmp(&b.layout.rule.cost)));
    let mut fits: Vec<Fit> = Vec::new();
    for aligned in layouts {
        let room = aligned.layout.units(study, study.all_pages()).len() as f32 * aligned.inside;
        // A search above the records reads whole pages, and is worth it only for units that are built like records.
        let room = if aligned.inside < 1.0 { room * (weight::ROOM_MARGIN * aligned.alike).min(1.0) } else { room };
        // A fit with more records than there is room for here may hold some that are none.
        let is_clean = |fit: &Fit| fit.worth >= room || fit.records.len() as f32 <= room;
        let is_enough = |fit: &Fit| {
            is_piece(&aligned)
                || (fit.worth >= weight::ENOUGH_WORTH * room
                    && fit.score >= weight::ENOUGH_SCORE * room
                    && is_clean(fit))
        };
        let most =
            sureness(study, &aligned.layout, &aligned.homes) * room * (weight::ROOM_MARGIN * aligned.likely).min(1.0);
        if !fits.iter().any(|fit| fit.reproduced == 1.0 && (is_enough(fit) || fit.score >= most)) {
            fits.extend(fit(study, &aligned));
        }
    }
    fits
}

/// The fields of a wrapper for which each page is one record.
pub fn of_pages(study: &Study<'_>) -> Option<Draft> {
    fit_pages(study).map(|fit| fit.draft)
}

/// The fields of the records of a given layout.
pub fn under(study: &Study<'_>, layout: &Layout) -> Option<Draft> {
    fit(study, &align(study, layout, &layout.units(study, study.all_pages()))?).map(|fit| fit.draft)
}

fn fit_pages(study: &Study<'_>) -> Option<Fit> {
    let whole = Layout::default();
    fit(study, &align(study, &whole, &whole.units(study, study.all_pages()))?)
}

/// With one example a page, both readings may fit. One value of each of several pages is no sign of a list.
fn is_list(study: &Study<'_>, list: &Fit, page: &Fit) -> bool {
    let is_labelled = page.draft.fields.iter().all(|(_, rule)| rule.has("label") && rule.cost < weight::LABELLED);
    let repeats = list.worth > weight::REPEATS * study.lesson.pages.len() as f32;
    let is_one_column = study.fields.len() == 1 && (study.examples.len() > 1 || is_labelled);
    // Any line is somewhat like a single example, so among several pages a list must prove itself.
    let is_lone = study.examples.len() == 1 && study.lesson.pages.len() > 1;
    list.reproduced >= page.reproduced && repeats && !is_one_column && (!is_lone || is_proven(study, list))
}

/// Whether a list has so many records like the one example that this is not its page's only record.
fn is_proven(study: &Study<'_>, list: &Fit) -> bool {
    // The example may be the one row with a further line or tag. Several like values in each row say more than that.
    let is_telling = list.draft.fields.len() >= TELLING_FIELDS || !list.draft.layout.columns.is_empty();
    let is_regular = if has_headline(study) {
        list.regularity.min(list.built_alike) >= weight::REGULAR_UNDER_HEADLINE
    } else {
        list.regularity >= weight::REGULAR
            && (list.built_alike >= weight::REGULAR || (is_telling && !list.reads_above()))
    };
    is_regular && list.worth >= weight::LONE_REPEATS * study.lesson.pages.len() as f32
}

fn fit(study: &Study<'_>, aligned: &Aligned) -> Option<Fit> {
    let Aligned { layout, homes, .. } = aligned;
    let units = layout.units(study, study.all_pages());
    let (fields, mut draft) = choose_locators(study, aligned, &units)?;

    let example_rows = layout.rows(study, &draft.rules(), homes);
    let reproduced = draft.reproduced(study, &example_rows);
    let is_rest_of_line = example_rows.iter().all(|row| reads_its_line(study, row));
    let inside = if is_rest_of_line { aligned.inside.min(weight::REST_OF_LINE) } else { aligned.inside };

    let mut rows = layout.rows(study, &draft.rules(), &units);
    let worth = if layout.is_page() { rows.len() as f32 } else { guard::apply(study, &fields, &mut draft, &mut rows) };
    draft.allow_gaps(&rows);
    draft.fields.extend(unshown_columns(study, layout, &homes[0]));
    draft.fields.sort_by_key(|(name, _)| study.fields.iter().position(|field| field == name));
    draft.homes = homes.clone();

    let fields_cost: f32 = draft.fields.iter().map(|(_, rule)| rule.cost).sum();
    let cost = draft.layout.rule.cost + weight::FIELD_PRICE * fields_cost;
    let credible = sureness(study, layout, homes) * worth * inside;
    let score = credible * (1.0 - weight::PRICE_SHARE * cost) - weight::PRICE * cost;

    let is_full = |row: &&Row| row.cells.iter().flatten().count() + 1 >= fields.len().max(2);
    let full = rows.iter().filter(is_full).count() as f32;
    let built_alike = aligned.alike * units.len() as f32 / rows.len().max(1) as f32;
    let regularity = worth.min(full) / rows.len().max(1) as f32;
    let records = rows.iter().map(|row| (row.page, row.span)).collect();
    Some(Fit { draft, reproduced, score, worth: worth * inside, records, regularity, built_alike })
}

/// The study's numbers of the fields that some locator gives, and a draft with the best locator for each.
fn choose_locators(study: &Study<'_>, aligned: &Aligned, units: &[Unit]) -> Option<(Vec<usize>, Draft)> {
    let Aligned { layout, homes, .. } = aligned;
    let mut sample = spread(units, if layout.is_page() { PAGE_SAMPLE } else { LIST_SAMPLE });
    let is_marked =
        |unit: &&Unit| study.lesson.wrong.iter().any(|at| at.page == unit.page && unit.outer.covers(at.span));
    sample.extend(units.iter().filter(is_marked));
    let search = |field: usize| {
        let mentioning = study.examples.iter().zip(homes).filter(|(known, _)| known.values[field].is_some());
        let (examples, units) = mentioning.unzip();
        Some((field, Rivals::new(&Search { study, layout, field, examples, units, sample: &sample })?))
    };
    let (fields, rivals): (Vec<usize>, Vec<Rivals>) = (0..study.fields.len()).filter_map(search).unzip();
    if fields.is_empty() {
        return None;
    }

    let every_unit = vec![true; sample.len()];
    let mut ranks: Vec<Vec<usize>> = rivals.iter().map(|rivals| rivals.ranked(&every_unit, &|_, _| false)).collect();
    if !layout.is_page() {
        // What is no record has no say in the choice.
        let rules: Vec<Rule> = rivals.iter().zip(&ranks).map(|(all, ranks)| all.rule(ranks[0]).clone()).collect();
        let verdicts = Verdicts::new(study, &fields, &rules, &layout.rows(study, &rules, &sample));
        let are_records: Vec<bool> = verdicts.0.iter().map(|&worth| worth > 0.0).collect();
        keep_apart(study, &fields, &rivals, &are_records, &mut ranks);
    }

    let mut draft = Draft::new(layout.clone(), []);
    for ((&field, all), ranks) in fields.iter().zip(&rivals).zip(&ranks) {
        let name = &study.fields[field];
        let spare = ranks.iter().map(|&rival| all.rule(rival)).find(|rule| !rule.reads_in_turn());
        draft.fields.push((name.clone(), all.rule(ranks[0]).clone()));
        draft.spares.extend(spare.map(|rule| (name.clone(), rule.clone())));
    }
    Some((fields, draft))
}

/// Whether a row has a value from before its start, on its own first line.
fn reads_its_line(study: &Study<'_>, row: &Row) -> bool {
    let lines = |span: Span| study.page(row.page).view().lines(span).len();
    let mut before = row.cells.iter().flatten().filter(|cell| cell.span.end() <= row.span.start());
    before.any(|cell| {
        let is_near = row.span.start() - cell.span.start() < LONGEST_LEAD;
        is_near && !cell.text.is_empty() && lines(cell.span.through(row.span)) == lines(row.span)
    })
}

/// Chooses again for each field, so that it reads no text of another. The dearest locator gives way first.
fn keep_apart(study: &Study<'_>, fields: &[usize], rivals: &[Rivals], counts: &[bool], ranks: &mut [Vec<usize>]) {
    let mut order: Vec<usize> = (0..fields.len()).collect();
    order.sort_by(|&a, &b| rivals[b].rule(ranks[b][0]).cost.total_cmp(&rivals[a].rule(ranks[a][0]).cost));
    let is_nested =
        |one: &str, other: &str| !one.is_empty() && !other.is_empty() && (one.contains(other) || other.contains(one));
    for own in order {
        let is_apart = |other: &usize| {
            let text = |known: &Known<'_>, index: usize| known.text(fields[index]).unwrap_or_default().to_string();
            let is_shown = !rivals[*other].rule(ranks[*other][0]).has("attr");
            is_shown
                && *other != own
                && !study.examples.iter().any(|known| is_nested(&text(known, own), &text(known, *other)))
        };
        let others: Vec<usize> = (0..fields.len()).filter(is_apart).collect();
        let is_taken = |unit: usize, cell: &Cell| {
            let mut taken = others.iter().filter_map(|&other| rivals[other].cell(ranks[other][0], unit));
            taken.any(|other| overlap(other.span, cell.span) && is_nested(&other.text, &cell.text))
        };
        ranks[own] = rivals[own].ranked(counts, &is_taken);
    }
}

/// A field that no example fills can still be a column that bears its name.
fn unshown_columns(study: &Study<'_>, layout: &Layout, home: &Unit) -> Vec<(String, Rule)> {
    let row = study.row_at(home.page, home.outer).filter(|_| !layout.columns.is_empty());
    let Some((table, _)) = row else { return Vec::new() };
    let names: Vec<String> = layouts::header(Grid { view: study.page(home.page).view(), table }).names().collect();
    let unshown = (0..study.fields.len()).filter(|&field| !study.examples.iter().any(|known| known.is_filled(field)));
    let named = unshown.map(|field| &study.fields[field]).filter_map(|field| {
        let exact = names.iter().find(|name| words(name) == words(field));
        let name = exact.or_else(|| names.iter().find(|name| mentions(name, field)))?;
        Some((field.clone(), Rule::of("column", name, 0.0).with_yaml("optional", true, 0.0)))
    });
    named.collect()
}
