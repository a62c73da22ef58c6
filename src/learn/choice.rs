//! Chooses among the locators that give a field's examples, by what each finds in the records that no one labelled.
//!
//! A right locator finds a value nearly everywhere; that value looks like the examples, is set off as they are, and
//! follows the same words; and other locators agree with it.

use rustc_hash::FxHashMap;

use super::Cell;
use super::letters::{Edge, squeeze};
use super::probe::Unit;
use super::rule::Rule;
use super::search::{Search, Tried, varied};
use super::study::{Study, overlap};
use crate::diagnostic::Span;
use crate::page::Name;

/// A value less credible than this is worse than none.
const CREDIBLE: f32 = 0.4;

/// The locators of one field, with what each finds in a sample of the units.
pub struct Rivals(Vec<Rival>);

struct Rival {
    rule: Rule,
    cells: Vec<Option<Cell>>,
    /// For each unit: positive if its value is credible, and 0 if it has none.
    worth: Vec<f32>,
}

/// How a value is set in its page.
#[derive(Clone, PartialEq)]
struct Setting<'s> {
    edges: [Edge; 2],
    is_one_run: bool,
    before: &'s str,
    holders: Vec<Holder<'s>>,
}

/// An element around a value, with its class.
type Holder<'s> = (Name, &'s str);

fn filled(cell: &Option<Cell>) -> Option<&Cell> {
    cell.as_ref().filter(|cell| !cell.text.is_empty())
}

impl<'s> Setting<'s> {
    fn of(study: &'s Study<'_>, page: usize, cell: &Cell) -> Self {
        let (letters, html, wanted) = (&study.shown[page], study.page(page), squeeze(&cell.text));
        let shown = letters.find(&wanted, cell.span).next();
        let (span, tree) = (shown.unwrap_or(cell.span), html.tree());
        let class = |id| html.attribute(&html.tags()[tree[id].tag()?], "class")?.value;
        Self {
            edges: shown.map_or([Edge::Tag; 2], |span| letters.edges(span)),
            is_one_run: shown.is_none() || letters.run_at(span.start()) == letters.run_at(span.end() - 1),
            before: letters.before(span, 6),
            holders: tree.around(span.start()).take(4).map(|id| (tree[id].name, class(id).unwrap_or(""))).collect(),
        }
    }

    /// From 0 to 1, leaving aside the words before it.
    fn likeness(&self, known: &Self) -> f32 {
        let edge = |side: usize| match (known.edges[side], self.edges[side]) {
            (known, own) if known == own => 1.0,
            (_, Edge::Letter) => 0.5,
            (Edge::Tag, _) => 0.7,
            (_, Edge::Tag) => 0.95,
            _ => 0.8,
        };
        let shared = |is_same: fn(&Holder<'_>, &Holder<'_>) -> bool| {
            known.holders.iter().filter(|known| self.holders.iter().any(|own| is_same(known, own))).count() as f32
        };
        let holders = (shared(|a, b| a.0 == b.0) + shared(|a, b| a == b)) / (2 * known.holders.len().max(1)) as f32;
        edge(0) * edge(1) * (0.7 + 0.3 * holders) * if known.is_one_run && !self.is_one_run { 0.75 } else { 1.0 }
    }
}

impl Rivals {
    /// `None` if no locator gives any of the field's values.
    pub fn new(search: &Search<'_>, sample: &[Unit]) -> Option<Self> {
        let mut tried = search.run();
        tried.extend(search.try_all(unions(search, &tried)));
        let gives_a_value = |one: &&Tried| one.right.iter().zip(&one.cells).any(|(&is, at)| is && filled(at).is_some());
        let merit = tried.iter().filter(gives_a_value).map(|one| search.merit(one)).max()?;
        let mut best: Vec<&Tried> = tried.iter().filter(|one| search.merit(one) == merit).collect();
        best.sort_by(|a, b| a.rule.cost.total_cmp(&b.rule.cost));
        let best = if search.layout.is_page() { varied(best, 16, 96) } else { varied(best, 10, 36) };
        let mut rivals = Self(weigh(search, &best, sample));
        let completed = search.try_all(rivals.completions());
        let completed: Vec<&Tried> = completed.iter().filter(|one| search.merit(one) == merit).collect();
        rivals.0.extend(weigh(search, &completed, sample));
        Some(rivals)
    }

    /// Pages of another template may need another selector: joins those that fill each other's gaps.
    fn completions(&self) -> Vec<Rule> {
        let mut ranked: Vec<&Rival> = self.0.iter().filter(|rival| rival.rule.has("css")).collect();
        ranked.sort_by(|a, b| b.worth.iter().sum::<f32>().total_cmp(&a.worth.iter().sum()));
        let fills = |first: &Rival, second: &Rival| {
            first.cells.iter().zip(&second.worth).any(|(cell, &worth)| cell.is_none() && worth > 0.2)
        };
        let pairs = ranked.iter().take(4).flat_map(|first| ranked.iter().map(move |second| (first, second)));
        pairs.filter(|(a, b)| fills(a, b)).filter_map(|(a, b)| union(&a.rule, &b.rule)).take(12).collect()
    }

    /// The best locator, judged by the units for which `counts` is true.
    pub fn best(&self, counts: &[bool]) -> &Rule {
        let units: Vec<usize> = (0..counts.len()).filter(|&unit| counts[unit]).collect();
        let size = units.len().max(1) as f32;
        let text = |rival: &'_ Rival, unit: usize| filled(&rival.cells[unit]).map(|cell| cell.text.clone());
        let outputs: Vec<Vec<Option<String>>> =
            self.0.iter().map(|rival| units.iter().map(|&unit| text(rival, unit)).collect()).collect();
        let worth = |rival: &Rival| units.iter().map(|&unit| rival.worth[unit]).sum::<f32>() / size;
        // Locators with the same output have one vote, since they are mostly variants of each other.
        let mut votes: FxHashMap<&[Option<String>], f32> = FxHashMap::default();
        for (rival, output) in self.0.iter().zip(&outputs) {
            let vote = votes.entry(output).or_default();
            *vote = vote.max((8.0 * worth(rival) - 0.3 * rival.rule.cost).exp());
        }
        let all_votes: f32 = votes.values().sum();
        let score = |(rival, output): (&Rival, &Vec<Option<String>>)| {
            let shared = |other: &[Option<String>]| other.iter().zip(output).filter(|(a, b)| a == b).count() as f32;
            let agreement = votes.iter().map(|(other, vote)| vote * shared(other)).sum::<f32>() / all_votes / size;

            let price = 0.016 * (10.0 / size).sqrt().min(1.5) * rival.rule.cost;
            worth(rival) + 0.1 * agreement - price - 0.15 * commonest(output) as f32 / size
        };
        let scores: Vec<f32> = self.0.iter().zip(&outputs).map(score).collect();
        let best = (0..scores.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
        &self.0[best].rule
    }
}

/// How often the commonest value occurs. A menu that happens to show the examples' value shows it everywhere.
fn commonest(output: &[Option<String>]) -> usize {
    let mut counts: FxHashMap<&String, usize> = FxHashMap::default();
    output.iter().flatten().for_each(|text| *counts.entry(text).or_default() += 1);
    counts.into_values().max().unwrap_or(0)
}

fn weigh(search: &Search<'_>, tried: &[&Tried], sample: &[Unit]) -> Vec<Rival> {
    let rules: Vec<Rule> = tried.iter().map(|one| one.rule.clone()).collect();
    let (study, columns) = (search.study, search.layout.read(search.study, &rules, sample));
    let mut seen: FxHashMap<(usize, Span, usize), (f32, Setting<'_>)> = FxHashMap::default();
    let mut look = |page: usize, cell: &Cell| {
        let both = || (study.likeness[search.field].of(&cell.text), Setting::of(study, page, cell));
        seen.entry((page, cell.span, cell.text.len())).or_insert_with(both).clone()
    };
    let rival = |(one, cells): (&&Tried, Vec<Option<Cell>>)| {
        let right = (0..one.cells.len()).filter(|&example| one.right[example]);
        let known: Vec<Setting<'_>> =
            right.filter_map(|at| Some(look(search.units[at].page, filled(&one.cells[at])?).1)).take(6).collect();
        let looks: Vec<_> = cells.iter().zip(sample).map(|(cell, unit)| Some(look(unit.page, filled(cell)?))).collect();
        let mut worth = credibility(&known, &looks);
        for (index, unit) in sample.iter().enumerate() {
            if cells[index].as_ref().is_some_and(|cell| is_marked_wrong(search, unit.page, cell.span)) {
                worth[index] = -(sample.len() as f32);
            } else if one.rule.has("column") && cells[index].as_ref().is_some_and(|cell| cell.text.is_empty()) {
                // An empty cell is no failure to find the value.
                worth[index] = 0.4;
            }
        }
        // Where a value stands both alone and inside a longer text, to cut it out is the riskier way.
        let cuts = known.iter().flat_map(|known| known.edges).filter(|edge| *edge != Edge::Tag).count();
        Rival { rule: one.rule.priced(1.5 * cuts as f32 / known.len().max(1) as f32), cells, worth }
    };
    tried.iter().zip(columns).map(rival).collect()
}

fn is_marked_wrong(search: &Search<'_>, page: usize, span: Span) -> bool {
    let (field, mut marks) = (&search.study.fields[search.field], search.study.lesson.wrong.iter());
    marks.any(|mark| mark.page == page && mark.field.as_ref() == Some(field) && overlap(mark.span, span))
}

fn credibility(known: &[Setting<'_>], looks: &[Option<(f32, Setting<'_>)>]) -> Vec<f32> {
    let Some(first) = known.first() else { return vec![0.0; looks.len()] };
    let follows = |setting: &Setting<'_>| strsim::levenshtein(setting.before, first.before) <= 2;
    // The words before the examples are a label only if most other values follow them too.
    let following = looks.iter().flatten().filter(|(_, setting)| follows(setting)).count();
    let is_labelled = known.iter().all(follows)
        && first.before.contains(char::is_alphabetic)
        && 2 * following >= looks.iter().flatten().count();
    let worth = |(likeness, setting): &(f32, Setting<'_>)| {
        let placed = known.iter().map(|known| setting.likeness(known)).fold(0.0, f32::max);
        let context = if is_labelled && !follows(setting) { 0.55 } else { 1.0 };
        // Three examples cannot tell a good likeness from a perfect one.
        (0.25 + 0.75 * (likeness / 0.9).min(1.0)) * placed * context - CREDIBLE
    };
    looks.iter().map(|look| look.as_ref().map_or(0.0, worth)).collect()
}

/// Two locators that differ only in their selector, as one.
fn union(first: &Rule, second: &Rule) -> Option<Rule> {
    let (one, other) = (first.text("css")?, second.text("css")?);
    let is_joinable = first.without("css").keys() == second.without("css").keys() && !other.starts_with('>');
    is_joinable.then(|| first.with("css", &format!("{one}, {other}"), second.cost.max(0.0) + 2.0))
}

/// For examples from several templates: joins selectors that are each right for some.
fn unions(search: &Search<'_>, tried: &[Tried]) -> Vec<Rule> {
    if tried.iter().any(|one| search.merit(one) == search.full_merit()) {
        return Vec::new();
    }
    let mut partial: Vec<&Tried> = tried.iter().filter(|one| one.rule.has("css") && search.merit(one) > 0).collect();
    partial.sort_by(|a, b| a.rule.cost.total_cmp(&b.rule.cost));
    let partial = varied(partial, 4, 60);
    let completes = |a: &Tried, b: &Tried| a.right.iter().zip(&b.right).all(|(a, b)| *a || *b);
    let pairs = partial.iter().enumerate().flat_map(|(index, a)| partial[index..].iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| completes(a, b)).filter_map(|(a, b)| union(&a.rule, &b.rule)).take(60).collect()
}
