//! Gives each example a unit of a layout, and ranks the layouts by their promise before any field is learnt.

use rustc_hash::FxHashSet;

use super::doubt::Doubt;
use super::probe::{Layout, Unit, spread};
use super::rule::Rule;
use super::study::{Known, Spot, Study};
use super::weights::layout as weight;
use super::{layouts, selectors, wholes};
use crate::diagnostic::Span;
use crate::page::Name;

/// The pages without an example on which layouts are ranked.
const RANKING_PAGES: usize = 12;
/// The tags of a unit that say how it is built.
const COMPARED_TAGS: usize = 400;
/// The examples whose units the others are compared with.
const MODELS: usize = 6;
/// The units that are compared with them.
const COMPARED_UNITS: usize = 400;

/// The most promising layouts, under which fields are learnt whatever their kind.
const SHORTLIST: usize = 5;
/// The most bytes of a line before a unit in which its other values are sought.
pub const LONGEST_LEAD: usize = 2000;

/// A layout with the unit of each example.
#[derive(Clone)]
pub struct Aligned {
    pub layout: Layout,
    pub homes: Vec<Unit>,
    /// 1 if all fields stand in their units. A heading above costs little; most of a record above costs much.
    pub inside: f32,
    /// About the share of its units that are built like an example's.
    pub alike: f32,
    /// The share of its units that have text, and so could be records.
    pub likely: f32,
    /// Some of its units hold others.
    pub nests: bool,
}

/// The unit that holds most of an example's values, unless an earlier example has it.
fn home(known: &Known<'_>, units: &[Unit], taken: &[Unit]) -> Option<Unit> {
    let mut fields: Vec<Vec<&Spot>> = known.spots.iter().map(|spots| spots.iter().collect()).collect();
    fields.iter_mut().for_each(|spots| spots.sort_by_key(|spot| spot.span));
    let least_doubt = |spots: &[&Spot], unit: &Unit| {
        let first = spots.partition_point(|spot| spot.span.start() < unit.outer.start());
        let starting = spots[first..].iter().take_while(|spot| spot.span.start() <= unit.outer.end());
        starting.filter(|spot| unit.outer.covers(spot.span)).map(|spot| spot.doubt).min()
    };
    let doubts = |unit: &Unit| fields.iter().filter_map(|spots| least_doubt(spots, unit)).collect::<Vec<_>>();
    let own = units.iter().filter(|unit| unit.page == known.page);
    let held: Vec<(&Unit, Vec<Doubt>)> = own.map(|unit| (unit, doubts(unit))).collect();
    let merit = |(unit, doubts): &&(&Unit, Vec<Doubt>)| {
        let certainty: usize = doubts.iter().map(|doubt| doubt.certainty()).sum();
        // Units within a factor of four count as of one size.
        let size = unit.outer.len().max(1).ilog(4);
        let is_after = taken.last().is_none_or(|last| (last.page, last.number) < (unit.page, unit.number));
        (certainty, std::cmp::Reverse(size), is_after)
    };
    let most = held.iter().map(|(_, doubts)| doubts.len()).max()?;
    let (home, doubts) = held.iter().filter(|(unit, _)| !taken.contains(unit)).rev().max_by_key(merit)?;
    (doubts.len() >= most.max(1)).then_some(**home)
}

/// Gives each example a unit of its own.
pub fn align(study: &Study<'_>, layout: &Layout, units: &[Unit]) -> Option<Aligned> {
    let mut homes = Vec::new();
    for known in &study.examples {
        homes.push(home(known, units, &homes)?);
    }
    let is_inside = |&field: &usize| {
        let given = || study.examples.iter().zip(&homes).filter(|(known, _)| known.is_filled(field));
        let held = given().filter(|(known, home)| {
            known.spots[field].iter().any(|at| at.doubt <= Doubt::PLAUSIBLE && home.outer.covers(at.span))
        });
        2 * held.count() > given().count() || given().count() == 0
    };
    let inside = (0..study.fields.len()).filter(is_inside).count().max(1) as f32 / study.fields.len() as f32;
    // What stands earlier on a unit's own line is no heading, but more of its record.
    let starts_late = |(known, home): (&Known<'_>, &Unit)| {
        let page = study.page(home.page);
        let mut outside =
            (0..study.fields.len()).filter(|field| !is_inside(field)).flat_map(|field| &known.spots[field]);
        outside.any(|spot| {
            let lead = Span::new(spot.span.start().min(home.inner.start()), home.inner.start());
            let is_near = (1..LONGEST_LEAD).contains(&lead.len()) && !page.is_plain();
            is_near && !layout.rule.has("lines") && !page.tags_in(lead).any(|(_, tag)| tag.name.is_block())
        })
    };
    let whole = if study.examples.iter().zip(&homes).all(starts_late) { weight::REST_OF_LINE } else { 1.0 };
    Some(Aligned {
        layout: layout.clone(),
        homes,
        inside: whole * (1.0 - (1.0 - inside).powi(2)),
        alike: 1.0,
        likely: 1.0,
        nests: false,
    })
}

/// The layouts that part the examples; first those that give the most units that are built like theirs.
pub fn ranked(study: &Study<'_>, region: Option<&Rule>) -> Vec<Aligned> {
    let mut pages: Vec<usize> = study.examples.iter().map(|known| known.page).collect();
    pages.sort_unstable();
    pages.dedup();
    let others: Vec<usize> = study.all_pages().filter(|page| !pages.contains(page)).collect();
    let (others, mut seen, mut ranked) = (spread(&others, RANKING_PAGES), FxHashSet::default(), Vec::new());
    for layout in region.map_or_else(|| layouts::propose(study), |region| layouts::propose_within(study, region)) {
        let mut units = layout.units(study, pages.iter().copied());
        let Some(aligned) = align(study, &layout, &units) else { continue };
        units.extend(layout.units(study, others.iter().copied()));
        // Layouts that part the same texts in the same way differ only in their price.
        let texts = units.iter().map(|unit| (unit.page, study.shown[unit.page].range(unit.outer)));
        let places: Vec<_> = texts.filter(|(_, text)| !text.is_empty()).collect();
        let likely = places.len() as f32 / units.len() as f32;
        let is_sure = sureness(study, &layout, &aligned.homes) == 1.0;
        if seen.insert((
            places,
            aligned.inside.to_bits(),
            is_sure,
            layout.rule.has("css"),
            layout.rule.has("table"),
            layout.columns.is_empty(),
        )) {
            let alike = alike(study, &aligned, &units);
            let nests =
                units.windows(2).any(|pair| pair[0].page == pair[1].page && pair[0].outer.covers(pair[1].outer));
            let promise = sureness(study, &layout, &aligned.homes)
                * alike
                * units.len() as f32
                * aligned.inside
                * (1.0 - weight::PROMISE_PRICE * layout.rule.cost);
            ranked.push((promise, Aligned { alike, likely, nests, ..aligned }));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, aligned)| aligned).collect()
}

/// The first few, and the first of each kind, since promise is only a guess.
pub fn shortlist(study: &Study<'_>, ranked: &[Aligned]) -> Vec<Aligned> {
    let kind = |Aligned { layout, homes, nests, .. }: &Aligned| {
        let are_items = homes.iter().all(|home| wholes::is_item(study, layout, home, &[Name::Li, Name::Dt]));
        (
            ["table", "css", "start", "lines"].map(|key| layout.rule.has(key)),
            layout.columns.is_empty(),
            are_items,
            are_items && *nests,
            layout.rule.text("css").is_some_and(|css| selectors::asks_for_own_list(&css)),
        )
    };
    let fullest = ranked.iter().map(|aligned| aligned.inside).fold(0.0, f32::max);
    let mut kinds = FxHashSet::default();
    let kept = ranked.iter().enumerate().filter(|(rank, aligned)| {
        (kinds.insert((kind(aligned), aligned.inside == fullest)) && aligned.inside >= fullest / 2.0)
            || *rank < SHORTLIST
    });
    kept.map(|(_, aligned)| aligned.clone()).collect()
}

/// About the share of the units that have the tags and the size of an example's.
fn alike(study: &Study<'_>, aligned: &Aligned, units: &[Unit]) -> f32 {
    let build = |unit: &Unit| {
        let tags = study.page(unit.page).tags_in(unit.outer).take(COMPARED_TAGS);
        let names = tags.fold(0u128, |names, (_, tag)| names | 1 << (tag.name as usize % 128));
        (names, study.shown[unit.page].range(unit.outer).len() as f32 + weight::SIZE_SMOOTHING)
    };
    let known: Vec<(u128, f32)> = aligned.homes.iter().take(MODELS).map(build).collect();
    let likeness = |unit: &Unit| {
        let (names, size) = build(unit);
        let each = known.iter().map(|&(known, known_size)| {
            let shared = ((names & known).count_ones() + 1) as f32 / (known.count_ones() + 1) as f32;
            shared * shared * (weight::SIZE_RATIO * size.min(known_size) / size.max(known_size)).min(1.0)
        });
        each.fold(0.0, f32::max)
    };
    let sample = spread(units, COMPARED_UNITS);
    sample.iter().map(|unit| (2.0 * likeness(unit) - 1.0).max(weight::STRANGER)).sum::<f32>() / sample.len() as f32
}

/// The share of its records that counts for a layout. One that follows the author's own elements finds few strays.
pub fn sureness(study: &Study<'_>, layout: &Layout, homes: &[Unit]) -> f32 {
    let opens_inline = |home: &Unit| {
        let first = study.page(home.page).tags_in(home.outer).next();
        first.is_some_and(|(_, tag)| tag.span().start() == home.outer.start() && !tag.name.is_block())
    };
    let leads_to_item = |home: &Unit| {
        let (page, letters) = (study.page(home.page), &study.shown[home.page]);
        let text = letters.runs.get(letters.run_at(home.outer.start())).map_or(0, |run| run.start());
        let mut lead = page.tags_in(home.outer).take_while(|(_, tag)| tag.span().start() < text);
        lead.any(|(_, tag)| tag.opens(Name::Li) || tag.opens(Name::Dt))
    };
    match &layout.rule {
        // Between items a separator is only a spacer, and the rest of the page has such spacers too.
        rule if layouts::starts_at_separator(rule) && homes.iter().all(leads_to_item) => weight::INLINE,
        rule if rule.has_any(&["begins", "regex", "end"]) => weight::INLINE,
        rule if rule.text("start").is_some_and(|token| !token.contains(char::is_alphanumeric)) => weight::INLINE,
        rule if rule.has("lines") => weight::BY_LINES,
        // An entry that lacks its link or its bold type would be lost, and one that has two would be cut in two.
        _ if homes.iter().all(opens_inline) => weight::INLINE,
        _ => 1.0,
    }
}
