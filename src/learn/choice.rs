//! Chooses among the locators that give a field's examples, by what each finds in the records that no one labelled.
//!
//! A right locator finds a value nearly everywhere; that value looks like the examples, is set off as they are, and
//! follows the same words; and other locators agree with it.

use rustc_hash::FxHashMap;

use super::flaws::{Cut, Flaws, Sort};
use super::letters::{Edge, squeeze};
use super::probe::Unit;
use super::rule::Rule;
use super::search::{Search, Tried, varied};
use super::study::{Study, overlap};
use super::weights::{self, price, trust};
use super::{Cell, cuts};
use crate::diagnostic::Span;
use crate::page::{Name, Page};

/// The elements around a value that say how it is set.
const HOLDERS: usize = 4;
/// The bytes before a value that may be the end of its label.
const LEAD: usize = 6;
/// The letters of those that may differ, as in `Author:` and `Authors:`.
const LEAD_EDITS: usize = 2;
/// The best selectors that are joined to another.
const JOINED: usize = 4;
/// The most such joins.
const JOINS: usize = 12;
/// The best locators, and the strictest, that get another to fall back on.
const COMPLETED: usize = 3;
/// The examples whose settings the other values are compared with.
const MODELS: usize = 6;
/// The locators that are right for only some examples and are paired.
const PARTIAL: usize = 120;
/// The most pairs of them under `first`.
const FALLBACKS: usize = 30;
/// The most pairs of them in one selector.
const UNIONS: usize = 60;
/// The most rivals without a `regex`, and how many of them may find the same places, for a page and for a list.
const PAGE_RIVALS: (usize, usize) = (96, 16);
const LIST_RIVALS: (usize, usize) = (36, 10);

/// The text beside a value is looked at only if it has fewer bytes.
const LONGEST_RUN: usize = 1000;
/// The most rivals with a `regex`. Each gives other values than the rest, so they have a quota of their own.
const CUT_RIVALS: usize = 60;

/// The locators of one field, with what each finds in a sample of the units.
pub struct Rivals(Vec<Rival>);

struct Rival {
    rule: Rule,
    cells: Vec<Option<Cell>>,
    /// For each unit: positive if its value is credible, and 0 if it has none.
    worth: Vec<f32>,
    /// For each unit, whether it is a page that says its value again and again, as no menu does.
    is_topic: Vec<bool>,
}

impl Rival {
    fn is_plain_and_sound(&self) -> bool {
        let worth = self.worth.iter().sum::<f32>() / self.worth.len() as f32;
        let is_plain = !self.rule.has("regex") && self.rule.cost < price::PLAIN;
        is_plain && self.cells.iter().all(|cell| filled(cell).is_some()) && worth > trust::SOUND
    }
}

/// How a value is set in its page.
#[derive(Clone, PartialEq)]
struct Setting<'s> {
    edges: [Edge; 2],
    /// The sign on each side, whatever tags stand between.
    signs: [Option<char>; 2],
    is_one_run: bool,
    flaws: Flaws,
    before: &'s str,
    holders: Vec<Holder<'s>>,
}

/// An element around a value, with its class.
type Holder<'s> = (Name, &'s str);

fn filled(cell: &Option<Cell>) -> Option<&Cell> {
    cell.as_ref().filter(|cell| !cell.text.is_empty())
}

/// The text of a span without tags, with a space at each end where it has one.
fn spaced(page: &Page, span: Span) -> String {
    let source = &page.source().text()[span.range()];
    let space = |is_there: bool| if is_there { " " } else { "" };
    let (first, last) = (source.starts_with(char::is_whitespace), source.ends_with(char::is_whitespace));
    [space(first), &page.text(span), space(last)].concat()
}

impl<'s> Setting<'s> {
    fn of(study: &'s Study<'_>, page: usize, cell: &Cell) -> Self {
        let (letters, html, wanted) = (&study.shown[page], study.page(page), squeeze(&cell.text));
        let shown = letters.find(&wanted, cell.span).next();
        let (span, tree) = (shown.unwrap_or(cell.span), html.tree());
        let class = |id| html.attribute(&html.tags()[tree[id].tag()?], "class")?.value;
        let run = |offset: usize| letters.runs.get(letters.run_at(offset)).filter(|_| shown.is_some());
        let beside = |span: Option<Span>| span.filter(|span| span.len() < LONGEST_RUN).map(|span| spaced(html, span));
        let before = beside(run(span.start()).map(|run| Span::new(run.start().min(span.start()), span.start())));
        let after = beside(run(span.end().max(1) - 1).map(|run| Span::new(span.end(), run.end().max(span.end()))));
        let (before, after) = (before.unwrap_or_default(), after.unwrap_or_default());
        let lines = if shown.is_some() { html.view().lines(span).len() } else { 1 };
        Self {
            flaws: Flaws::of(Cut { before: &before, value: &cell.text, after: &after, lines }),
            edges: shown.map_or([Edge::Tag; 2], |span| letters.edges(span)),
            signs: shown.map_or([None; 2], |span| letters.signs_beside(span)),
            is_one_run: shown.is_none() || letters.run_at(span.start()) == letters.run_at(span.end() - 1),
            before: letters.before(span, LEAD),
            holders: tree
                .around(span.start())
                .take(HOLDERS)
                .map(|id| (tree[id].name, class(id).unwrap_or("")))
                .collect(),
        }
    }

    fn is_link(&self) -> bool {
        self.holders.first().is_some_and(|(name, _)| *name == Name::A)
    }

    /// From 0 to 1, leaving aside the words before it.
    fn likeness(&self, known: &Self, is_typed: bool) -> f32 {
        let has_same_sign = |side: usize| is_typed && self.signs[side] == known.signs[side];
        let edge = |side: usize| match (known.edges[side], self.edges[side]) {
            (known, own) if known == own => 1.0,
            // An entry with nothing to link to is typed like the others, but for the tags.
            (Edge::Tag | Edge::Trimmed, Edge::Sign(_)) if has_same_sign(side) && known.is_link() && !self.is_link() => {
                1.0
            }
            (Edge::Trimmed, Edge::Sign(_)) if has_same_sign(side) => weights::edge::SAME_SIGN,
            (_, Edge::Letter) => weights::edge::IN_WORD,
            (Edge::Tag, Edge::Trimmed) | (Edge::Trimmed | Edge::Sign(_), Edge::Tag | Edge::Trimmed) => {
                weights::edge::TRIMMED
            }
            (Edge::Tag | Edge::Trimmed, Edge::Sign('(' | '[' | '<' | '"')) => weights::edge::OTHER,
            (Edge::Tag | Edge::Trimmed, _) => weights::edge::WRONG,
            (_, Edge::Tag | Edge::Trimmed) => weights::edge::AT_TAG,
            (_, Edge::Space) => weights::edge::WRONG,
            (Edge::Sign(_), Edge::Sign(_)) => weights::edge::OTHER_SIGN,
            _ => weights::edge::OTHER,
        };
        let shared = |is_same: fn(&Holder<'_>, &Holder<'_>) -> bool| {
            known.holders.iter().filter(|known| self.holders.iter().any(|own| is_same(known, own))).count() as f32
        };
        let holders = (shared(|a, b| a.0 == b.0) + shared(|a, b| a == b)) / (2 * known.holders.len().max(1)) as f32;
        edge(0)
            * edge(1)
            * (trust::OTHER_HOLDERS + (1.0 - trust::OTHER_HOLDERS) * holders)
            * if known.is_one_run && !self.is_one_run { trust::SEVERAL_RUNS } else { 1.0 }
    }
}

impl Rivals {
    /// `None` if no locator gives any of the field's values.
    pub fn new(search: &Search<'_>) -> Option<Self> {
        let sample = search.sample;
        let mut tried = search.run();
        tried.extend(search.try_all(unions(search, &tried)));
        let gives_a_value = |one: &&Tried| one.right.iter().zip(&one.cells).any(|(&is, at)| is && filled(at).is_some());
        let merit = tried.iter().filter(gives_a_value).map(|one| search.merit(one)).max()?;
        let mut best: Vec<&Tried> = tried.iter().filter(|one| search.merit(one) == merit).collect();
        best.sort_by(|a, b| a.rule.cost.total_cmp(&b.rule.cost));
        let (cut, whole): (Vec<&Tried>, Vec<&Tried>) = best.into_iter().partition(|one| one.rule.has("regex"));
        let (most, alike) = if search.layout.is_page() { PAGE_RIVALS } else { LIST_RIVALS };
        let mut best = varied(whole, alike, most);
        best.extend(cut.into_iter().take(CUT_RIVALS));
        let mut rivals = Self(weigh(search, &best, sample));
        if search.layout.is_page() && rivals.0.iter().any(Rival::is_plain_and_sound) {
            // An expression would only cut the odd values down to the examples' size.
            rivals.0.retain(|rival| !rival.rule.has("regex"));
        }
        if search.layout.is_page() && rivals.0.iter().any(|rival| rival.is_plain_and_sound() && !rival.rule.has("attr"))
        {
            // An `alt` or a `title` repeats the shown text on some pages, and abridges it on others.
            rivals.0.retain(|rival| rival.rule.text("attr").is_none_or(|name| name == "href"));
        }
        let completed = search.try_all(rivals.completions());
        let completed: Vec<&Tried> = completed.iter().filter(|one| search.merit(one) == merit).collect();
        rivals.0.extend(weigh(search, &completed, sample));
        Some(rivals)
    }

    /// Records of another template may need another locator: joins those that fill each other's gaps.
    fn completions(&self) -> Vec<Rule> {
        let mut ranked: Vec<&Rival> = self.0.iter().collect();
        let merit = |rival: &Rival| rival.worth.iter().sum::<f32>() - trust::TIE_BREAK * rival.rule.cost;
        ranked.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let gain = |first: &Rival, second: &Rival, least: f32| {
            let gaps = first.cells.iter().zip(&second.worth).filter(|(cell, _)| cell.is_none());
            gaps.filter(|(_, worth)| **worth > least).count()
        };
        let selected = || ranked.iter().filter(|rival| rival.rule.has("css"));
        let pairs = selected().take(JOINED).flat_map(|first| selected().map(move |second| (first, second)));
        let unions =
            pairs.filter(|(a, b)| gain(a, b, trust::FILLS_GAP) > 0).filter_map(|(a, b)| union(&a.rule, &b.rule));
        let mut rules: Vec<Rule> = unions.take(JOINS).collect();
        // A strict locator, where it finds anything, is often surer than the lenient one that must stand in for it.
        let precision = |rival: &Rival| merit(rival) / rival.cells.iter().flatten().count().max(1) as f32;
        let mut strict: Vec<&Rival> = ranked.iter().copied().filter(|rival| rival.cells.contains(&None)).collect();
        strict.sort_by(|a, b| precision(b).total_cmp(&precision(a)));
        let gapped = ranked.iter().filter(|rival| rival.cells.contains(&None));
        for first in gapped.take(COMPLETED).chain(strict.iter().take(COMPLETED)) {
            let seconds = ranked.iter().rev().filter(|second| gain(first, second, trust::STANDS_IN) > 0);
            let in_gaps = |second: &Rival| {
                let gaps = first.cells.iter().zip(&second.worth).filter(|(cell, _)| cell.is_none());
                gaps.map(|(_, worth)| worth).sum::<f32>() - trust::TIE_BREAK * second.rule.cost
            };
            let second = seconds.max_by(|a, b| in_gaps(a).total_cmp(&in_gaps(b)));
            rules.extend(second.and_then(|second| either(&first.rule, &second.rule)));
        }
        rules
    }

    pub fn rule(&self, rival: usize) -> &Rule {
        &self.0[rival].rule
    }

    /// What a rival finds in a unit of the sample.
    pub fn cell(&self, rival: usize, unit: usize) -> Option<&Cell> {
        filled(&self.0[rival].cells[unit])
    }

    /// The rivals from the best down, judged by the units for which `counts` is true. `is_taken` says whether another
    /// field reads a text in a unit.
    pub fn ranked(&self, counts: &[bool], is_taken: &dyn Fn(usize, &Cell) -> bool) -> Vec<usize> {
        let units: Vec<usize> = (0..counts.len()).filter(|&unit| counts[unit]).collect();
        let size = units.len().max(1) as f32;
        let text = |rival: &'_ Rival, unit: usize| filled(&rival.cells[unit]).map(|cell| cell.text.clone());
        let outputs: Vec<Vec<Option<String>>> =
            self.0.iter().map(|rival| units.iter().map(|&unit| text(rival, unit)).collect()).collect();
        let worth = |rival: &Rival| {
            let is_shared = |unit: usize| filled(&rival.cells[unit]).is_some_and(|cell| is_taken(unit, cell));
            let each = units.iter().map(|&unit| rival.worth[unit] - if is_shared(unit) { trust::SHARED } else { 0.0 });
            each.sum::<f32>() / size
        };
        // Locators with the same output have one vote, since they are mostly variants of each other.
        let mut votes: FxHashMap<&[Option<String>], f32> = FxHashMap::default();
        for (rival, output) in self.0.iter().zip(&outputs) {
            let vote = votes.entry(output).or_default();
            *vote = vote.max((trust::VOTE_WORTH * worth(rival) - trust::VOTE_PRICE * rival.rule.cost).exp());
        }
        let all_votes: f32 = votes.values().sum();
        let score = |(rival, output): (&Rival, &Vec<Option<String>>)| {
            let shared = |other: &[Option<String>]| other.iter().zip(output).filter(|(a, b)| a == b).count() as f32;
            let agreement = votes.iter().map(|(other, vote)| vote * shared(other)).sum::<f32>() / all_votes / size;

            let price = trust::PRICE * (trust::PRICE_SAMPLE / size).sqrt().min(trust::PRICE_RISE) * rival.rule.cost;
            let passing = units.iter().zip(output).filter(|(unit, _)| !rival.is_topic[**unit]);
            let sameness = commonest(passing.filter_map(|(_, text)| text.as_ref())) as f32 / size;
            worth(rival) + trust::AGREEMENT * agreement - price - trust::SAMENESS * sameness
        };
        let scores: Vec<f32> = self.0.iter().zip(&outputs).map(score).collect();
        let mut ranked: Vec<usize> = (0..scores.len()).collect();
        ranked.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        ranked
    }
}

/// How often the commonest value occurs. A menu that happens to show the examples' value shows it everywhere.
fn commonest<'t>(texts: impl Iterator<Item = &'t String>) -> usize {
    let mut counts: FxHashMap<&String, usize> = FxHashMap::default();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    counts.into_values().max().unwrap_or(0)
}

fn weigh(search: &Search<'_>, tried: &[&Tried], sample: &[Unit]) -> Vec<Rival> {
    let rules: Vec<Rule> = tried.iter().map(|one| one.rule.clone()).collect();
    let (study, columns) = (search.study, search.layout.read(search.study, &rules, sample));
    let mut seen: FxHashMap<(usize, Span, String), (f32, Setting<'_>)> = FxHashMap::default();
    // A template sets all its values in one way, so what is odd in one of them is data.
    let is_typed = !search.layout.is_page();
    let sort = if is_typed { study.sort(search.field) } else { Sort::Any };
    let is_whole_expected =
        !is_typed && !search.examples.iter().any(|known| known.text(search.field).is_some_and(is_shortened));
    let mut look = |page: usize, cell: &Cell| {
        let likeness = || {
            let look = (study.likeness[search.field].of(&cell.text) / trust::GOOD_LIKENESS).min(1.0);
            let is_known_sort = sort != Sort::Any && sort.fits(&cell.text);
            let look = if is_known_sort { 1.0 } else { look };
            let completeness = if is_whole_expected && is_shortened(&cell.text) { trust::SHORTENED } else { 1.0 };
            (trust::UNLIKE + (1.0 - trust::UNLIKE) * look) * sort.factor(&cell.text) * completeness
        };
        let both = || (likeness(), Setting::of(study, page, cell));
        seen.entry((page, cell.span, cell.text.clone())).or_insert_with(both).clone()
    };
    let mut topics: FxHashMap<(usize, String), bool> = FxHashMap::default();
    let rival = |(one, cells): (&&Tried, Vec<Option<Cell>>)| {
        let right = (0..one.cells.len()).filter(|&example| one.right[example]);
        let known: Vec<Setting<'_>> =
            right.filter_map(|at| Some(look(search.units[at].page, filled(&one.cells[at])?).1)).take(MODELS).collect();
        let looks: Vec<_> = cells.iter().zip(sample).map(|(cell, unit)| Some(look(unit.page, filled(cell)?))).collect();
        let mut worth = credibility(&known, &looks, is_typed);
        for (index, unit) in sample.iter().enumerate() {
            if cells[index].as_ref().is_some_and(|cell| is_marked_wrong(search, unit.page, cell.span)) {
                worth[index] = -(sample.len() as f32);
            } else if one.rule.has("column") && cells[index].as_ref().is_some_and(|cell| cell.text.is_empty()) {
                worth[index] = trust::EMPTY_CELL;
            }
        }
        // Where a value stands both alone and inside a longer text, to cut it out is the riskier way.
        let cuts = known
            .iter()
            .flat_map(|known| known.edges)
            .filter(|edge| !matches!(edge, Edge::Tag | Edge::Trimmed))
            .count();
        let rule = one.rule.priced(price::CUT_EDGE * cuts as f32 / known.len().max(1) as f32);
        let is_topic = |(cell, unit): (&Option<Cell>, &Unit)| {
            let Some(cell) = filled(cell).filter(|_| search.layout.is_page()) else { return false };
            *topics.entry((unit.page, cell.text.clone())).or_insert_with(|| is_topic(study, unit.page, &cell.text))
        };
        let is_topic = cells.iter().zip(sample).map(is_topic).collect();
        Rival { rule, cells, worth, is_topic }
    };
    tried.iter().zip(columns).map(rival).collect()
}

/// Whether a page shows a value so often that it is about it.
fn is_topic(study: &Study<'_>, page: usize, value: &str) -> bool {
    let (letters, wanted) = (&study.shown[page], squeeze(value));
    let places = letters.find(&wanted, study.page(page).span());
    let as_words = places.filter(|&span| !letters.edges(span).contains(&Edge::Letter));
    as_words.take(trust::TOPIC_MENTIONS).count() == trust::TOPIC_MENTIONS
}

fn is_shortened(text: &str) -> bool {
    text.ends_with("...") || text.ends_with('…')
}

fn is_marked_wrong(search: &Search<'_>, page: usize, span: Span) -> bool {
    let (field, mut marks) = (&search.study.fields[search.field], search.study.lesson.wrong.iter());
    marks.any(|mark| mark.page == page && mark.field.as_ref() == Some(field) && overlap(mark.span, span))
}

fn credibility(known: &[Setting<'_>], looks: &[Option<(f32, Setting<'_>)>], is_typed: bool) -> Vec<f32> {
    let Some(first) = known.first() else { return vec![0.0; looks.len()] };
    let follows = |setting: &Setting<'_>| strsim::levenshtein(setting.before, first.before) <= LEAD_EDITS;
    // The words before the examples are a label only if most other values follow them too.
    let following = looks.iter().flatten().filter(|(_, setting)| follows(setting)).count();
    // What stands before a headline is the end of a menu or of a trail of links.
    let is_headline = !is_typed && first.holders.iter().any(|(name, _)| *name == Name::H1);
    let is_labelled = !is_headline
        && known.iter().all(follows)
        && first.before.contains(char::is_alphabetic)
        && 2 * following >= looks.iter().flatten().count();
    let excused = known.iter().fold(Flaws::default(), |all, known| all.with(known.flaws));
    let worth = |(likeness, setting): &(f32, Setting<'_>)| {
        let placed = known.iter().map(|known| setting.likeness(known, is_typed)).fold(0.0, f32::max);
        let context = if is_labelled && !follows(setting) { trust::UNLABELLED } else { 1.0 };
        likeness * placed * context * (if is_typed { setting.flaws.factor(excused) } else { 1.0 }) - trust::CREDIBLE
    };
    looks.iter().map(|look| look.as_ref().map_or(0.0, worth)).collect()
}

/// Two locators that differ only in their selector, as one.
fn union(first: &Rule, second: &Rule) -> Option<Rule> {
    let (one, other) = (first.text("css")?, second.text("css")?);
    let is_joinable = first.without("css").keys() == second.without("css").keys() && !other.starts_with('>');
    is_joinable.then(|| first.with("css", &format!("{one}, {other}"), second.cost.max(0.0) + price::SECOND_SELECTOR))
}

/// A locator that falls back on another.
fn either(first: &Rule, second: &Rule) -> Option<Rule> {
    let is_locator = |rule: &Rule| !rule.has_any(&["drop", "missing", "fill", "first", "preceding"]);
    let cost = price::FIRST + first.cost.max(0.0) + second.cost.max(0.0) / 2.0;
    let is_joinable = is_locator(first) && is_locator(second) && !first.is_empty();
    is_joinable.then(|| Rule::default().with_yaml("first", format!("[{first}, {second}]"), cost))
}

/// The same with stray signs taken off both, if they are taken off one. The examples may show them only on that one.
fn either_trimmed(first: &Rule, second: &Rule) -> Option<Rule> {
    let trim = cuts::trimming();
    match (first.text("regex"), second.text("regex")) {
        (Some(own), None) if own == trim => either(first, &second.with("regex", &trim, 0.0)),
        (None, Some(own)) if own == trim => either(&first.with("regex", &trim, 0.0), second),
        _ => None,
    }
}

/// For examples from several templates: joins selectors that are each right for some.
fn unions(search: &Search<'_>, tried: &[Tried]) -> Vec<Rule> {
    if tried.iter().any(|one| search.merit(one) == search.full_merit()) {
        return Vec::new();
    }
    let mut partial: Vec<&Tried> = tried.iter().filter(|one| search.merit(one) > 0).collect();
    partial.sort_by(|a, b| a.rule.cost.total_cmp(&b.rule.cost));
    let partial = varied(partial, 4, PARTIAL);
    let completes = |a: &Tried, b: &Tried| a.right.iter().zip(&b.right).all(|(a, b)| *a || *b);
    let pairs = partial.iter().enumerate().flat_map(|(index, a)| partial[index..].iter().map(move |b| (a, b)));
    let pairs: Vec<_> = pairs.filter(|(a, b)| completes(a, b)).collect();
    let yields = |one: &Tried| one.right.iter().zip(&one.cells).all(|(right, cell)| *right || filled(cell).is_none());
    let ordered = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(|(first, _)| yields(first));
    let fallbacks = ordered
        .flat_map(|(a, b)| [either_trimmed(&a.rule, &b.rule), either(&a.rule, &b.rule)])
        .flatten()
        .take(FALLBACKS);
    pairs.iter().filter_map(|(a, b)| union(&a.rule, &b.rule)).take(UNIONS).chain(fallbacks).collect()
}
