//! Finds the locators that give a field's values in the examples: a beam search that adds a key at a time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cell;
use super::doubt::Doubt;
use super::letters::{same, squeeze};
use super::narrow::{self, Sight};
use super::probe::{Layout, Unit, spread};
use super::rule::{Rule, cheapest_first};
use super::study::{Known, Spot, Study};
use super::weights::{price, trust};
use super::{cuts, patterns};
use crate::diagnostic::Span;

/// The locators that are tried again with `missing`, and with `fill`.
const MENDED: usize = 4;
/// The most bytes in a text that means no value.
const LONGEST_PLACEHOLDER: usize = 24;

/// The places of one value, and the examples, that propose locators.
const PROPOSING_SPOTS: usize = 6;
const PROPOSING_EXAMPLES: usize = 4;
/// The locators that are narrowed further at each step, and how many of them may find the same places.
const BEAM: (usize, usize) = (24, 3);

/// The locators whose texts are cut by expressions, and how many of them may find the same places.
const CUT_BEAM: (usize, usize) = (14, 2);
/// The expressions of each family that are tried on a text, and the most that are kept.
const EXPRESSIONS: (usize, usize) = (90, 12);
/// The records in which two expressions must agree to count as one.
const COMPARED: usize = 60;
/// No expression is sought for a longer text.
const LONGEST_CUT: usize = 3000;

pub struct Search<'s> {
    pub study: &'s Study<'s>,
    pub layout: &'s Layout,
    pub field: usize,
    /// The examples that mention the field, and the unit of each.
    pub examples: Vec<&'s Known<'s>>,
    pub units: Vec<Unit>,
    /// The units by which rival locators are judged.
    pub sample: &'s [Unit],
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
        let is_exact = |one: &Tried| self.merit(one) == self.full_merit();
        let is_whole = |one: &Tried| one.rule.has_any(&["column", "attr", "preceding"]) && is_exact(one);
        if self.layout.is_page() || !tried.iter().any(is_whole) {
            let beam = self.beam(&tried, CUT_BEAM);
            let mut cut = self.propose(&beam, |sight| narrow::by_characters(sight).into_iter().collect());
            // A page that is one record comes from a template, whose own signs are the surer guide.
            let is_typed = !self.layout.is_page() || !tried.iter().any(is_exact);
            cut.extend(self.by_patterns(&beam, is_typed));
            if !tried.iter().any(is_exact) {
                cut.extend(tried.iter().filter_map(|one| self.by_placeholder(one)).take(MENDED));
                cut.extend(tried.iter().filter_map(|one| self.by_filling(one)).take(MENDED));
            }
            tried.extend(self.try_all(cut));
        }
        tried.retain(|one| !one.rule.is_empty() || !self.layout.is_page());
        tried
    }

    fn wanted(&self, example: usize) -> &str {
        self.examples[example].text(self.field).unwrap_or_default()
    }

    fn weight(&self, example: usize) -> usize {
        if self.wanted(example).is_empty() { 1 } else { trust::FILLED_EXAMPLE }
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
        let place = self.own_place(example);
        let spots = self.examples[example].spots[self.field].iter();
        spots.filter(move |spot| (span.covers(spot.span) || is_own(spot)) && place.is_none_or(|own| own == spot.span))
    }

    /// Where fields have one value and their record shows it once for each, they take its places in their order.
    fn own_place(&self, example: usize) -> Option<Span> {
        let (rank, equals) = Some(self.study.rank_among_equals(self.field)).filter(|(_, equals)| *equals > 1)?;
        let spots = self.examples[example].spots[self.field].iter();
        let inside: Vec<&Spot> = spots.filter(|spot| self.units[example].outer.covers(spot.span)).collect();
        let likeliest = inside.iter().take_while(|spot| spot.doubt == inside[0].doubt).count();
        (likeliest == equals).then(|| inside[rank].span)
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
            if self.layout.rule.has("table") && inside.is_empty() {
                rules.extend(self.column_above(example));
            }
            // A value that stands in most records is not looked for above the others.
            if !self.is_inside(example)
                && 2 * (0..self.units.len()).filter(|&at| self.is_inside(at)).count() <= self.units.len()
            {
                let before = self
                    .spots_in(example, Span::new(0, unit.outer.start()))
                    .filter(|spot| spot.doubt <= Doubt::SHOWN_WORDS);
                let (root, nearest) = (Rule::default(), before.max_by_key(|spot| spot.span));
                rules.extend(
                    nearest.into_iter().flat_map(|at| narrow::above(&self.sight(example, &root, unit.outer, at))),
                );
            }
        }
        rules
    }

    /// A blank cell may stand for the one above it.
    fn column_above(&self, example: usize) -> Option<Rule> {
        let unit = &self.units[example];
        let (table, _) = self.study.row_at(unit.page, unit.outer)?;
        let above = Span::new(table.span.start().min(unit.outer.start()), unit.outer.start());
        let spot = self.spots_in(example, above).max_by_key(|spot| spot.span)?;
        let row = table.rows.iter().find(|row| row.span.covers(spot.span))?;
        Some(self.columns(&Unit { outer: row.span, ..*unit }, spot.span)?.with("fill", "down", price::FILL))
    }

    fn is_inside(&self, example: usize) -> bool {
        self.layout.is_page()
            || self.spots_in(example, self.units[example].outer).any(|spot| spot.doubt <= Doubt::SHOWN_WORDS)
    }

    fn columns(&self, unit: &Unit, value: Span) -> Option<Rule> {
        let (table, row) = self.study.row_at(unit.page, unit.outer)?;
        let (column, _) = table.cells(row).find(|(_, cell)| cell.span.covers(value))?;
        Some(match self.layout.columns.iter().find(|(_, place)| *place == column) {
            Some((name, _)) => Rule::of("column", name, price::NAMED_COLUMN),
            None => Rule::default().with_yaml("column", column + 1, price::NUMBERED_COLUMN),
        })
    }

    fn propose(&self, beam: &[&Tried], step: impl Fn(&Sight<'_>) -> Vec<Rule>) -> Vec<Rule> {
        let mut rules = Vec::new();
        let filled = (0..self.units.len()).filter(|&example| !self.wanted(example).is_empty());
        for example in filled.take(PROPOSING_EXAMPLES) {
            for one in beam {
                let Some(found) = one.cells[example].as_ref().map(|cell| cell.span) else { continue };
                let spots: Vec<&Spot> = self.spots_in(example, found).take(PROPOSING_SPOTS).collect();
                for spot in spots.iter().filter(|spot| spot.doubt.is_near(spots[0].doubt, Doubt::PLAUSIBLE)) {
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
                let is_pointed = value.is_some_and(|value| value.span.is_some()) || self.own_place(example).is_some();
                let holds_twin = |cell: &&Cell| {
                    let spots = &self.examples[example].spots[self.field];
                    let mut inside = spots.iter().filter(|spot| cell.span.covers(spot.span));
                    self.own_place(example).is_some_and(|own| inside.any(|spot| spot.span != own))
                };
                let is_there = |cell: &Cell| self.spots_in(example, cell.span).next().is_some() && !holds_twin(&cell);
                cell.filter(|_| is_pointed).is_none_or(is_there)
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
            if one.rule.is_empty() {
                f32::MIN
            } else {
                one.rule.cost + price::EXCESS * (excess + price::SIZE_SMOOTHING).ln() + price::MISSED_EXAMPLE * missed
            }
        };
        let mut kept: Vec<&Tried> = tried.iter().filter(|one| one.holding + 1 >= best).collect();
        kept.sort_by(|a, b| price(a).total_cmp(&price(b)));
        varied(kept, alike, most)
    }

    fn by_patterns(&self, beam: &[&Tried], is_typed: bool) -> Vec<Rule> {
        let rules: Vec<Rule> = beam.iter().map(|one| one.rule.clone()).collect();
        let others = self.layout.read(self.study, &rules, &spread(self.sample, COMPARED));
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for (one, others) in beam.iter().zip(&others) {
            let (own, others) = (texts(&one.cells), texts(others));
            if seen.insert([&own[..], &others[..]].concat()) {
                found.extend(self.by_pattern(one, &own, &others, is_typed));
            }
        }
        found
    }

    /// The expressions that take the most values out of what a locator finds, each with another result in `others`.
    fn by_pattern(&self, one: &Tried, texts: &[&str], others: &[&str], is_typed: bool) -> Vec<Rule> {
        let longest = texts.iter().map(|text| text.len()).max().unwrap_or(0);
        let is_exact = one.right.iter().all(|&right| right);
        // A link may hold the same number as its text, and seldom the whole of what other texts say.
        let is_shown = |example: usize| {
            let mut spots = self.spots_in(example, self.units[example].outer);
            !self.wanted(example).contains('@')
                && spots.any(|spot| spot.attribute.is_none() && spot.doubt <= Doubt::AT_ONE_END)
        };
        if one.rule.has("attr") && (0..texts.len()).all(is_shown) {
            return Vec::new();
        }
        if longest > LONGEST_CUT || (is_exact && self.layout.is_page()) {
            return Vec::new();
        }
        let mut proposed = Vec::new();
        for family in
            [cuts::around, patterns::around].into_iter().take(if is_exact { 1 } else { 2 }).skip(usize::from(!is_typed))
        {
            let filled = (0..texts.len()).filter(|&example| !self.wanted(example).is_empty()).take(PROPOSING_EXAMPLES);
            let mut own: Vec<_> = filled.flat_map(|example| family(texts[example], self.wanted(example))).collect();
            own.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            own.dedup();
            proposed.extend(own.into_iter().take(EXPRESSIONS.0));
        }
        let right = |pattern: &str| {
            let taken = self.study.taken(pattern, texts.iter().copied());
            (0..texts.len()).filter(|&example| same(taken[example], self.wanted(example))).count()
        };
        let mut counted: Vec<_> =
            proposed.into_iter().map(|(pattern, cost)| (right(&pattern), cost, pattern)).collect();
        counted.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
        let most = counted.first().map_or(0, |(right, ..)| *right);
        let others: Vec<&str> = others.iter().copied().filter(|text| text.len() <= LONGEST_CUT).collect();
        let mut results: FxHashSet<Vec<&str>> = is_exact.then(|| others.clone()).into_iter().collect();
        let best = counted.into_iter().take_while(|(right, ..)| *right == most && most > 0);
        let differing = best.filter(|(.., pattern)| results.insert(self.study.taken(pattern, others.iter().copied())));
        let looseness = price::REGEX + price::LONG_TEXT * (1.0 + longest as f32 / price::SHORT_TEXT).ln();
        differing
            .take(EXPRESSIONS.1)
            .map(|(_, cost, pattern)| one.rule.with("regex", &pattern, looseness + cost))
            .collect()
    }

    /// Where a locator finds only some examples' values and nothing in the others, these may repeat the value above.
    fn by_filling(&self, one: &Tried) -> Option<Rule> {
        let found = texts(&one.cells);
        let fits = (0..found.len()).all(|example| one.right[example] || found[example].is_empty());
        (fits && !self.layout.is_page() && !one.rule.has("preceding"))
            .then(|| one.rule.with("fill", "down", price::FILL))
    }

    /// Where an example has no value and the page has a text, that text may mean no value.
    fn by_placeholder(&self, one: &Tried) -> Option<Rule> {
        let mut wrong = (0..self.units.len()).filter(|&example| !one.right[example]);
        let text = &one.cells[wrong.clone().next()?].as_ref()?.text;
        let is_placeholder = |example: usize| {
            self.wanted(example).is_empty() && one.cells[example].as_ref().is_some_and(|cell| cell.text == *text)
        };
        let is_odd = text.len() <= LONGEST_PLACEHOLDER && self.study.likeness[self.field].of(text) < trust::PLACEHOLDER;
        (is_odd && wrong.all(is_placeholder)).then(|| one.rule.with("missing", text, price::MISSING))
    }
}

fn texts(cells: &[Option<Cell>]) -> Vec<&str> {
    cells.iter().map(|cell| cell.as_ref().map_or("", |cell| cell.text.as_str())).collect()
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
