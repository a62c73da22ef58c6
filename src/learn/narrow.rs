//! The ways to narrow a locator that finds too much, one for each kind of key, in the order in which keys apply.

use super::letters::Letters;
use super::likeness::mentions;
use super::patterns::{literal, shape};
use super::rule::Rule;
use super::selectors::{self, Priced};
use super::study::Spot;
use super::tokens;
use super::weights::{self, price};
use crate::diagnostic::Span;
use crate::page::{ElementId, Name, Page};

/// The elements around a value that a selector may name.
const HOLDERS: usize = 4;
/// The selectors of each that are tried with `having`.
const HAVING_SELECTORS: usize = 3;
/// The elements beside a value that a `drop` may name.
const NEIGHBOURS: usize = 20;
/// The elements around a value above its record that a selector may name.
const HOLDERS_ABOVE: usize = 3;
/// The selectors that are tried for each of those.
const SELECTORS_ABOVE: usize = 16;

/// A locator, what it finds in one example, and a value in there.
pub struct Sight<'a> {
    pub page: &'a Page,
    pub letters: &'a Letters,
    pub field: &'a str,
    pub rule: &'a Rule,
    pub found: Span,
    pub spot: &'a Spot,
}

pub const STEPS: [fn(&Sight<'_>) -> Vec<Rule>; 4] = [by_label, by_line, by_element, by_tokens];

impl Sight<'_> {
    /// A text that mentions the field is worth more.
    fn with(&self, rule: &Rule, key: &'static str, (text, cost): &Priced) -> Rule {
        rule.with(
            key,
            text,
            if mentions(text, self.field) { (cost - price::MENTION).max(price::MENTION_FLOOR * cost) } else { *cost },
        )
    }

    fn is_page(&self) -> bool {
        self.found == self.page.span()
    }

    /// Grows with the text that the locator finds beside the value.
    fn looseness(&self) -> f32 {
        let size = |span: Span| self.letters.range(span).len() as f32 + price::SIZE_SMOOTHING;
        price::LOOSENESS * (size(self.found) / size(self.spot.span)).ln().max(0.0)
            + if self.rule.is_empty() { price::FROM_RECORD_START } else { 0.0 }
    }

    /// The elements that hold the value, innermost first.
    fn holders(&self) -> Vec<ElementId> {
        let (tree, span) = (self.page.tree(), self.spot.span);
        match &self.spot.attribute {
            Some((id, _)) => vec![*id],
            None => tree.around(span.start()).filter(|&id| tree[id].inner.covers(span)).collect(),
        }
    }

    /// The first text in an element, if it is short and is not the value.
    fn heading_of(&self, id: ElementId) -> Option<String> {
        let inner = self.page.tree()[id].inner;
        let run = self.letters.runs.get(self.letters.run_at(inner.start()))?.within(inner);
        let end = if self.spot.attribute.is_some() { run.end() } else { run.end().min(self.spot.span.start()) };
        let text = self.page.text(Span::new(run.start(), end));
        (text.len() <= 40 && text.contains(char::is_alphabetic)).then(|| text.into())
    }
}

fn by_label(sight: &Sight<'_>) -> Vec<Rule> {
    let labels = tokens::labels(sight.page, sight.letters, sight.spot.span, sight.found);
    labels.iter().map(|label| sight.with(sight.rule, "label", label)).collect()
}

fn by_line(sight: &Sight<'_>) -> Vec<Rule> {
    let lines = if sight.is_page() { Vec::new() } else { sight.page.view().lines(sight.found) };
    let Some(index) = lines.iter().position(|line| line.covers(sight.spot.span)) else { return Vec::new() };
    let numbers = [(index as isize + 1, price::LINE), (index as isize - lines.len() as isize, price::LAST_LINE)];
    let near = numbers.into_iter().filter(|(number, _)| (-3..=12).contains(number));
    near.map(|(number, cost)| sight.rule.with_yaml("line", number, cost + price::STEP * number.abs() as f32)).collect()
}

fn by_element(sight: &Sight<'_>) -> Vec<Rule> {
    let (page, tree, mut found) = (sight.page, sight.page.tree(), Vec::new());
    let rule = match &sight.spot.attribute {
        Some((_, name)) => sight.rule.with("attr", name, if name == "href" { 0.0 } else { price::ODD_ATTRIBUTE }),
        None => sight.rule.clone(),
    };
    let is_inside = |id: &ElementId| tree[*id].inner.start() >= sight.found.start() && tree[*id].name != Name::Html;
    for (level, id) in sight.holders().into_iter().take_while(is_inside).take(HOLDERS).enumerate() {
        let is_close = level < 2 || !(sight.is_page() || sight.rule.has("label"));
        let css = if is_close { selectors::of_one(page, id, sight.found) } else { selectors::simple(page, id) };
        // On a whole page, the first element of a common kind is so by chance.
        let chance = |css: &str| {
            if sight.is_page() && !css.contains(['.', '#', '[']) && !is_headline(css) {
                price::BARE_ON_PAGE
            } else {
                0.0
            }
        };
        found.extend(css.iter().map(|css| sight.with(&rule, "css", css).priced(chance(&css.0))));
        if let Some(heading) = sight.heading_of(id) {
            let having = (format!("^{}", literal(&heading)), price::HAVING);
            let simple = selectors::simple(page, id).into_iter().take(HAVING_SELECTORS);
            found.extend(simple.map(|css| sight.with(&sight.with(&rule, "css", &css), "having", &having)));
        }
    }
    found
}

fn is_headline(css: &str) -> bool {
    css.split(' ').any(|part| ["h1", "h2", "title"].contains(&part))
}

fn by_tokens(sight: &Sight<'_>) -> Vec<Rule> {
    let Sight { page, letters, rule, found: scope, spot, .. } = *sight;
    if spot.attribute.is_some() || rule.has_any(&["having", "attr"]) {
        return Vec::new();
    }
    let starts = tokens::starts(page, letters, spot.span, scope);
    let mut opened: Vec<Rule> = starts.iter().map(|start| sight.with(rule, "start", start)).collect();
    // To take a text from its start relies on nothing being put before it.
    opened.extend((!sight.is_page()).then(|| rule.priced(sight.looseness())));
    let mut ends = tokens::ends(page, letters, spot.span, scope);
    ends.push(("<".into(), price::ANY_TAG));
    let closed = opened.iter().flat_map(|rule| ends.iter().map(|(end, cost)| rule.with("end", end, *cost)));
    let mut found: Vec<Rule> = closed.collect();
    if !sight.is_page() {
        found.extend(opened);
        found.extend(by_dropping(sight));
    }
    found
}

/// Leaves out the elements beside a value that is an element's own text.
fn by_dropping(sight: &Sight<'_>) -> Option<Rule> {
    let (page, tree) = (sight.page, sight.page.tree());
    let holder = *sight.holders().first()?;
    let beside = tree.children(holder).filter(|&id| {
        let inner = tree[id].inner;
        sight.found.covers(inner) && !sight.spot.span.covers(inner) && !sight.letters.text(inner).is_empty()
    });
    let mut names: Vec<String> =
        beside.take(NEIGHBOURS).map(|id| selectors::simple(page, id).swap_remove(0).0).collect();
    names.sort();
    names.dedup();
    (1..=3)
        .contains(&names.len())
        .then(|| sight.rule.with("drop", &names.join(", "), price::DROP + price::DROPPED_KIND * names.len() as f32))
}

/// Locators for a value that stands above its record, such as a heading.
pub fn above(sight: &Sight<'_>) -> Vec<Rule> {
    let Sight { page, letters, spot, .. } = *sight;
    let mut inner = Vec::new();
    for id in
        sight.holders().into_iter().take(HOLDERS_ABOVE).filter(|&id| page.tree()[id].inner.end() <= sight.found.start())
    {
        let mut kinds = selectors::of_kind(page, id, page.span());
        kinds.sort_by(|a, b| a.1.total_cmp(&b.1));
        inner.extend(kinds.iter().take(SELECTORS_ABOVE).map(|css| sight.with(&Rule::default(), "css", css)));
    }
    if let Some((_, name)) = &spot.attribute {
        inner = inner.iter().map(|rule| rule.with("attr", name, price::ATTRIBUTE_ABOVE)).collect();
    } else {
        let labels = tokens::labels(page, letters, spot.span, page.span());
        inner.extend(
            labels
                .iter()
                .filter(|(_, cost)| *cost < weights::token::BOLD_LABEL)
                .map(|label| sight.with(&Rule::default(), "label", label)),
        );
        let starts = tokens::starts(page, letters, spot.span, page.span());
        inner.extend(
            starts
                .iter()
                .filter(|(_, cost)| *cost < weights::token::DEAREST_ABOVE)
                .map(|(start, cost)| Rule::of("start", start, *cost).with("end", "<", weights::token::END)),
        );
        let shape = shape(&page.text(spot.span)).filter(|shape| shape.contains(r"\d"));
        let shaped =
            shape.iter().flat_map(|shape| inner.iter().map(move |rule| rule.with("having", shape, price::HAVING)));
        inner.extend(shaped.collect::<Vec<_>>());
    }
    inner.iter().map(|rule| Rule::default().with_yaml("preceding", rule, rule.cost + price::PRECEDING)).collect()
}

/// The columns of a preformatted line that hold a value, up to where the next text starts.
pub fn by_characters(sight: &Sight<'_>) -> Option<Rule> {
    let (view, span) = (sight.page.view(), sight.spot.span);
    let glyphs = view.glyphs(*view.lines(sight.found).first()?);
    let first = glyphs.iter().position(|glyph| span.covers(glyph.span))?;
    let last = glyphs.iter().rposition(|glyph| span.covers(glyph.span))?;
    let is_aligned = glyphs.windows(2).any(|pair| pair.iter().all(|glyph| glyph.character == ' '));
    let next = (last + 1..glyphs.len()).find(|&column| glyphs[column].character != ' ');
    let range = format!("{}-{}", first + 1, next.map(|column| column.to_string()).unwrap_or_default());
    is_aligned.then(|| sight.rule.with("chars", &range, price::CHARS))
}
