//! Finds the locators that give a field's values in the examples: a beam search that adds a key at a time.

use rustc_hash::FxHashMap;

use super::Cell;
use super::letters::{same, squeeze};
use super::narrow::{self, Sight};
use super::patterns;
use super::probe::{Layout, Unit};
use super::rule::{Rule, cheapest_first};
use super::study::{Known, Spot, Study};
use crate::diagnostic::Span;

/// The places of one value, and the examples, that propose locators.
const PROPOSING_SPOTS: usize = 6;
const PROPOSING_EXAMPLES: usize = 4;
/// The locators that are narrowed further at each step, and how many of them may find the same places.
const BEAM: (usize, usize) = (24, 3);

pub struct Search<'s> {
    pub study: &'s Study<'s>,
    pub layout: &'s Layout,
    pub field: usize,
    /// The examples that mention the field, and the unit of each.
    pub examples: Vec<&'s Known<'s>>,
    pub units: Vec<Unit>,
}

/// A locator with what it finds in each example.
#[derive(Clone)]
pub struct Tried {
    pub rule: Rule,
    pub cells: Vec<Option<Cell>>,
    /// For each example, whether that is its value.
    pub right: Vec<bool>,
    /// The examples in which it finds their value or more.
    holding: usize,
}

impl Search<'_> {
    /// Every locator that was tried and holds a value.
    pub fn run(&self) -> Vec<Tried> {
        let mut tried = self.try_all(self.origins());
        for step in narrow::STEPS {
            let proposed = self.propose(&self.beam(&tried, BEAM), step);
            tried.extend(self.try_all(proposed));
        }
        if self.layout.is_page() || !tried.iter().any(|one| self.merit(one) == self.full_merit()) {
            let beam = self.beam(&tried, (12, 2));
            let mut cut = self.propose(&beam, |sight| narrow::by_characters(sight).into_iter().collect());
            cut.extend(beam.iter().flat_map(|one| self.by_pattern(one)));
            cut.extend(tried.iter().filter_map(|one| self.by_placeholder(one)).take(4));
            tried.extend(self.try_all(cut));
        }
        tried.retain(|one| !one.rule.is_empty() || !self.layout.is_page());
        tried
    }

    fn wanted(&self, example: usize) -> &str {
        self.examples[example].text(self.field).unwrap_or_default()
    }

    /// A value counts for more than a blank, which may only mean that the user left it out.
    fn weight(&self, example: usize) -> usize {
        if self.wanted(example).is_empty() { 1 } else { 4 }
    }

    pub fn merit(&self, tried: &Tried) -> usize {
        (0..self.units.len()).filter(|&example| tried.right[example]).map(|example| self.weight(example)).sum()
    }

    pub fn full_merit(&self) -> usize {
        (0..self.units.len()).map(|example| self.weight(example)).sum()
    }

    fn spots_in(&self, example: usize, span: Span) -> impl Iterator<Item = &Spot> {
        let tree = self.study.page(self.units[example].page).tree();
        // The start tag of the element whose content this is counts too.
        let is_own =
            move |spot: &Spot| spot.attribute.as_ref().is_some_and(|at| tree[at.0].inner.start() == span.start());
        self.examples[example].spots[self.field].iter().filter(move |spot| span.covers(spot.span) || is_own(spot))
    }

    fn sight<'a>(&'a self, example: usize, rule: &'a Rule, found: Span, spot: &'a Spot) -> Sight<'a> {
        let (study, page) = (self.study, self.units[example].page);
        Sight {
            page: study.page(page),
            letters: &study.shown[page],
            field: &study.fields[self.field],
            rule,
            found,
            spot,
        }
    }

    /// The record itself, its cells, and what stands above it.
    fn origins(&self) -> Vec<Rule> {
        // `table: auto` finds its tables by the columns that the fields name, so they must name them.
        let mut rules: Vec<Rule> = self.layout.columns.is_empty().then(Rule::default).into_iter().collect();
        for (example, unit) in self.units.iter().enumerate().take(PROPOSING_EXAMPLES) {
            let inside: Vec<&Spot> = self.spots_in(example, unit.outer).take(PROPOSING_SPOTS).collect();
            if self.layout.rule.has("table") {
                rules.extend(inside.iter().flat_map(|spot| self.columns(unit, spot.span)));
            }
            // A value that stands in most records is not looked for above the others.
            if !self.is_inside(example)
                && 2 * (0..self.units.len()).filter(|&at| self.is_inside(at)).count() <= self.units.len()
            {
                let before = self.spots_in(example, Span::new(0, unit.outer.start())).filter(|spot| spot.doubt <= 2);
                let (root, nearest) = (Rule::default(), before.max_by_key(|spot| spot.span));
                rules.extend(
                    nearest.into_iter().flat_map(|at| narrow::above(&self.sight(example, &root, unit.outer, at))),
                );
            }
        }
        rules
    }

    fn is_inside(&self, example: usize) -> bool {
        self.layout.is_page() || self.spots_in(example, self.units[example].outer).any(|spot| spot.doubt <= 2)
    }

    fn columns(&self, unit: &Unit, value: Span) -> Option<Rule> {
        let (table, row) = self.study.row_at(unit.page, unit.outer)?;
        let (column, _) = table.cells(row).find(|(_, cell)| cell.span.covers(value))?;
        Some(match self.layout.columns.iter().find(|(_, place)| *place == column) {
            Some((name, _)) => Rule::of("column", name, -0.5),
            None => Rule::default().with_yaml("column", column + 1, 0.9),
        })
    }

    fn propose(&self, beam: &[&Tried], step: impl Fn(&Sight<'_>) -> Vec<Rule>) -> Vec<Rule> {
        let mut rules = Vec::new();
        let filled = (0..self.units.len()).filter(|&example| !self.wanted(example).is_empty());
        for example in filled.take(PROPOSING_EXAMPLES) {
            for one in beam {
                let Some(found) = one.cells[example].as_ref().map(|cell| cell.span) else { continue };
                let spots: Vec<&Spot> = self.spots_in(example, found).take(PROPOSING_SPOTS).collect();
                for spot in spots.iter().filter(|spot| spot.doubt <= spots[0].doubt + 3) {
                    rules.extend(step(&self.sight(example, &one.rule, found, spot)));
                }
            }
        }
        rules
    }

    pub fn try_all(&self, rules: Vec<Rule>) -> Vec<Tried> {
        let rules = cheapest_first(rules);
        let wanted: Vec<String> = (0..self.units.len()).map(|example| squeeze(self.wanted(example))).collect();
        let columns = self.layout.read(self.study, &rules, &self.units);
        let judged = rules.into_iter().zip(columns).map(|(rule, cells)| {
            let text = |example: usize| cells[example].as_ref().map_or("", |cell: &Cell| &cell.text);
            let is_placed = |example: usize| {
                let (value, cell) = (self.examples[example].values[self.field], cells[example].as_ref());
                let pointed = value.and_then(|value| value.span).zip(cell);
                pointed.is_none_or(|(_, cell)| self.spots_in(example, cell.span).next().is_some())
            };
            let right: Vec<bool> = (0..cells.len()).map(|at| same(text(at), &wanted[at]) && is_placed(at)).collect();
            let holds = |&example: &usize| {
                let is_inside = |cell: &Cell| self.spots_in(example, cell.span).next().is_some();
                !wanted[example].is_empty() && (right[example] || cells[example].as_ref().is_some_and(is_inside))
            };
            let holding = if rule.is_empty() { cells.len() } else { (0..cells.len()).filter(holds).count() };
            Tried { rule, cells, right, holding }
        });
        judged.filter(|one| one.holding > 0).collect()
    }

    /// The locators that hold most values, the cheap and tight ones first.
    fn beam<'t>(&self, tried: &'t [Tried], (most, alike): (usize, usize)) -> Vec<&'t Tried> {
        let filled = (0..self.units.len()).filter(|&example| !self.wanted(example).is_empty()).count();
        let best = tried.iter().filter(|one| !one.rule.is_empty()).map(|one| one.holding).max().unwrap_or(0);
        let price = |one: &Tried| {
            let excess = one.cells.iter().flatten().map(|cell| cell.text.len()).max().unwrap_or(0) as f32;
            let missed = filled.saturating_sub(one.holding) as f32;
            if one.rule.is_empty() { f32::MIN } else { one.rule.cost + 0.5 * (excess + 20.0).ln() + 10.0 * missed }
        };
        let mut kept: Vec<&Tried> = tried.iter().filter(|one| one.holding + 1 >= best).collect();
        kept.sort_by(|a, b| price(a).total_cmp(&price(b)));
        varied(kept, alike, most)
    }

    /// The expressions that take the most values out of what a locator finds.
    fn by_pattern(&self, one: &Tried) -> Vec<Rule> {
        let texts = one.cells.iter().map(|cell| cell.as_ref().map_or("", |cell| &cell.text));
        let pairs: Vec<(&str, &str)> = texts.enumerate().map(|(example, text)| (text, self.wanted(example))).collect();
        if one.right.iter().all(|&right| right) || pairs.iter().any(|(text, _)| text.len() > 3000) {
            return Vec::new();
        }
        let proposed = pairs.iter().filter(|(_, value)| !value.is_empty()).take(PROPOSING_EXAMPLES);
        let mut proposed: Vec<_> = proposed.flat_map(|(text, value)| patterns::around(text, value)).collect();
        proposed.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        proposed.dedup();
        let looseness =
            1.0 + 0.7 * (1.0 + pairs.iter().map(|(text, _)| text.len()).max().unwrap_or(0) as f32 / 60.0).ln();
        let gives = |pattern: &str| self.study.count_right(pattern, &pairs);
        let mut counted: Vec<_> = proposed.iter().take(120).map(|priced| (gives(&priced.0), priced)).collect();
        counted.sort_by_key(|(right, _)| std::cmp::Reverse(*right));
        counted
            .into_iter()
            .take(10)
            .map(|(_, (pattern, cost))| one.rule.with("regex", pattern, looseness + cost))
            .collect()
    }

    /// Where an example has no value and the page has a text, that text may mean no value.
    fn by_placeholder(&self, one: &Tried) -> Option<Rule> {
        let mut wrong = (0..self.units.len()).filter(|&example| !one.right[example]);
        let text = &one.cells[wrong.clone().next()?].as_ref()?.text;
        let is_placeholder = |example: usize| {
            self.wanted(example).is_empty() && one.cells[example].as_ref().is_some_and(|cell| cell.text == *text)
        };
        let is_odd = text.len() <= 24 && self.study.likeness[self.field].of(text) < 0.85;
        (is_odd && wrong.all(is_placeholder)).then(|| one.rule.with("missing", text, 1.0))
    }
}

/// The first `most`, of which at most `alike` find the same places by the same kinds of key.
pub fn varied(tried: Vec<&Tried>, alike: usize, most: usize) -> Vec<&Tried> {
    let mut seen = FxHashMap::default();
    let is_new = |one: &&Tried| {
        let spans: Vec<_> = one.cells.iter().map(|cell| cell.as_ref().map(|cell| cell.span)).collect();
        let keys: Vec<&str> = one.rule.keys().iter().map(|(key, _)| *key).take(1).collect();
        *seen.entry((spans, keys)).and_modify(|count| *count += 1).or_insert(1) <= alike
    };
    tried.into_iter().filter(is_new).take(most).collect()
}
