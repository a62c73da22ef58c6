//! The ways to cut a page into records that the places of the examples suggest.

use super::doubt::Doubt;
use super::kinds::{self, SPELLINGS};
use super::likeness::{Likeness, mentions};
use super::probe::Layout;
use super::rule::{Rule, cheapest_first};
use super::selectors::{self, Priced};
use super::study::{Known, Spot, Study};
use super::tokens;
use super::weights;
use crate::diagnostic::Span;
use crate::extract::table::{Grid, Header};
use crate::page::{ElementId, Kind, Name, Page, Table};

/// The examples that propose layouts.
const PROPOSING_EXAMPLES: usize = 3;
/// The places of an example's rarest value around which its others are sought.
const ANCHORS: usize = 200;
/// The groups of an example's values that may be its record.
const CLUSTERS: usize = 2;
/// The elements around a value that may be its record.
const HOLDERS: usize = 9;
/// The selectors that are tried for each of them.
const RECORD_SELECTORS: usize = 20;
/// The tables around a value whose rows may be records.
const NESTED_TABLES: usize = 3;
/// The selectors that are tried for each table.
const TABLE_SELECTORS: usize = 8;
/// The start tags before a record's first value that may open it.
const EARLIER_TAGS: usize = 6;
/// The elements around that value whose start tags may do so.
const OPENING_HOLDERS: usize = 5;

/// The rows from which a table that fills its page is taken without a search for other layouts.
pub const LONG_TABLE: usize = 1000;
/// The most rows through which a value is looked for above its record.
const LONGEST_FILL: usize = 50;
/// In preformatted text: a paragraph, and a text between wide gaps.
pub const PARAGRAPH: &str = r"(?s)\S.*?(?:\n\s*\n|$)";
pub const SIDE_BY_SIDE: &str = r"\S+(?: \S+)*";
/// Tokens that part records, so that the first has none before it.
pub const SEPARATORS: &[&str] = &["<p>", "<hr>", "<br><br>"];
/// The token that ends a record whose details are indented below its first line.
pub const INDENT_END: &str = "</blockquote>";

pub fn starts_at_separator(rule: &Rule) -> bool {
    rule.text("start").is_some_and(|token| SEPARATORS.contains(&token.as_str()))
}

/// Whether a table is long, and is nearly all of its page.
pub fn is_long(page: &Page, table: &Table) -> bool {
    table.rows.len() >= LONG_TABLE && 10 * table.span.len() >= 9 * page.span().len()
}

/// The layout by the headers of a long table, if the first example is in one.
pub fn of_long_table(study: &Study<'_>) -> Option<Layout> {
    let page = study.examples.first()?.page;
    let table = study.tables(page).iter().find(|table| is_long(study.page(page), table))?;
    let columns = named_columns(study, page, table);
    Some(Layout { rule: Rule::of("table", "auto", 0.0), columns })
}

pub fn propose(study: &Study<'_>) -> Vec<Layout> {
    let (mut rules, mut layouts) = (Vec::new(), Vec::new());
    for known in study.examples.iter().take(PROPOSING_EXAMPLES) {
        let mut clusters = clusters(known);
        clusters.extend(clusters.first().and_then(|values| below_heading(study.page(known.page), values)));
        for values in clusters {
            let (page, anchor) = (study.page(known.page), values[0]);
            layouts.extend(tables(study, known.page, anchor));
            rules.extend(elements(page, anchor));
            rules.extend(stretches(study, known.page, &values));
        }
    }
    layouts.sort_by_cached_key(|layout| (layout.rule.to_string(), layout.columns.clone()));
    layouts.dedup_by(|a, b| a.rule.keys() == b.rule.keys() && a.columns == b.columns);
    layouts.extend(cheapest_first(rules).into_iter().map(Layout::of));
    layouts.sort_by(|a, b| a.rule.cost.total_cmp(&b.rule.cost));
    layouts
}

/// The same within a given region, and so without those that have one of their own.
pub fn propose_within(study: &Study<'_>, region: &Rule) -> Vec<Layout> {
    let open = propose(study).into_iter().filter(|layout| !layout.rule.has("within"));
    open.map(|layout| Layout { rule: layout.rule.with_yaml("within", region, 0.0), ..layout }).collect()
}

/// The tightest groups of an example's values. The first of each is a place of its rarest value.
fn clusters(known: &Known<'_>) -> Vec<Vec<Span>> {
    let likely = known.spots.iter().filter(|spots| !spots.is_empty()).map(|spots| {
        spots
            .iter()
            .filter(|spot| spot.doubt.is_near(spots[0].doubt, Doubt::SHOWN_WORDS))
            .map(|spot| spot.span)
            .collect::<Vec<_>>()
    });
    let mut fields: Vec<Vec<Span>> = likely.collect();
    fields.sort_by_key(Vec::len);
    let distance = |one: Span, other: Span| one.start().abs_diff(other.start());
    let around = |&anchor: &Span| -> Vec<Span> {
        fields.iter().filter_map(|spans| spans.iter().copied().min_by_key(|&span| distance(anchor, span))).collect()
    };
    let mut clusters: Vec<Vec<Span>> = fields.first().into_iter().flatten().take(ANCHORS).map(around).collect();
    clusters.sort_by_key(|spans| {
        spans.iter().map(|&span| (distance(spans[0], span) + weights::layout::DISTANCE_SMOOTHING).ilog2()).sum::<u32>()
    });
    clusters.truncate(CLUSTERS);
    clusters
}

/// The other values, if the first stands in a heading above them all. That may head many records, and be in none.
fn below_heading(page: &Page, values: &[Span]) -> Option<Vec<Span>> {
    let (first, others) = values.split_first().filter(|(_, others)| !others.is_empty())?;
    let tree = page.tree();
    let heading = holders(page, first.start()).find(|&id| tree[id].name.is_heading())?;
    others.iter().all(|other| other.start() >= tree[heading].inner.end()).then(|| others.to_vec())
}

/// The elements around an offset, even one in a start tag, innermost first.
fn holders(page: &Page, offset: usize) -> impl Iterator<Item = ElementId> {
    let (tree, index) = (page.tree(), page.tag_index(offset));
    let tag = page.tags().get(index).filter(|tag| tag.span().start() <= offset);
    let own = tag.and_then(|_| tree.opened_by(index));
    own.into_iter().chain(tree.around(offset)).filter(|&id| !matches!(tree[id].name, Name::Html | Name::Body))
}

fn cheapest(mut selectors: Vec<Priced>, most: usize) -> Vec<Priced> {
    selectors.sort_by(|a, b| a.1.total_cmp(&b.1));
    selectors.truncate(most);
    selectors
}

fn elements(page: &Page, anchor: Span) -> Vec<Rule> {
    let kinds = holders(page, anchor.start()).take(HOLDERS).flat_map(|id| {
        let inline = if page.tree()[id].name.is_block() { 0.0 } else { weights::layout::INLINE_ELEMENT };
        let mut kinds = cheapest(selectors::of_kind(page, id, page.span()), RECORD_SELECTORS);
        kinds.extend(selectors::with_own_list(page, id));
        kinds.into_iter().map(move |(css, cost)| Rule::of("css", &css, 1.0 + cost + inline))
    });
    kinds.collect()
}

fn tables(study: &Study<'_>, page: usize, anchor: Span) -> Vec<Layout> {
    let (html, mut layouts) = (study.page(page), Vec::new());
    for table in study.tables(page).iter().rev().filter(|table| table.span.covers(anchor)).take(NESTED_TABLES) {
        let mut choices = vec![("auto".to_string(), 0.0)];
        choices.extend(
            table
                .element
                .into_iter()
                .flat_map(|id| cheapest(selectors::of_one(html, id, html.span()), TABLE_SELECTORS)),
        );
        let columns = named_columns(study, page, table);
        for (choice, cost) in choices {
            layouts.push(Layout::of(Rule::of("table", &choice, 1.0 + cost)));
            let named = Layout { rule: Rule::of("table", &choice, cost - 1.0), columns: columns.clone() };
            layouts.extend((!columns.is_empty()).then_some(named));
        }
    }
    layouts
}

/// The header that a table declares, or else its first full row.
pub fn header(grid: Grid<'_>) -> Header {
    let first = || grid.header(grid.spanned_rows(grid.first_full_row()));
    grid.declared_header().unwrap_or_else(first)
}

/// The headers of the columns that hold the examples' values; none if the first row looks like a record.
fn named_columns(study: &Study<'_>, page: usize, table: &Table) -> Vec<(String, usize)> {
    let grid = Grid { view: study.page(page).view(), table };
    let (header, mut columns, mut likeness) = (header(grid), Vec::new(), Vec::new());
    let mut first_is_record = false;
    for known in study.examples.iter().filter(|known| known.page == page) {
        let column = |row: usize, field: usize| {
            let spots = known.spots[field].iter().filter(|spot| table.rows[row].span.covers(spot.span));
            // Fields that have one value take its places in their order.
            let mut spots = spots.clone().skip(study.rank_among_equals(field).0).chain(spots);
            spots.find_map(|spot| table.cells(row).find(|(_, cell)| cell.span.covers(spot.span))).map(|found| found.0)
        };
        let held = |row: &usize| (0..study.fields.len()).filter_map(|field| column(*row, field)).count();
        let holding = |spot: &Spot| table.rows.partition_point(|row| row.span.end() < spot.span.end());
        let mut rows: Vec<usize> =
            known.spots.iter().flatten().map(holding).filter(|row| *row < table.rows.len()).collect();
        rows.sort_unstable();
        rows.dedup();
        let Some(row) = rows.into_iter().max_by_key(held).filter(|row| *row >= header.rows.end) else {
            return Vec::new();
        };
        first_is_record |= is_like_row(study.page(page), table, &header, row);
        // A blank cell may stand for the one above it.
        let nearest =
            |field: usize| (header.rows.end..=row).rev().take(LONGEST_FILL).find_map(|row| column(row, field));
        for (field, column) in (0..study.fields.len()).filter_map(|field| Some((field, nearest(field)?))) {
            let name = header.name(column);
            likeness.push(study.likeness[field].of(&name) - f32::from(mentions(&name, &study.fields[field])));
            if (1..=60).contains(&name.len()) && matches!(header.bind(&name), Some(Ok(range)) if range.len() == 1) {
                columns.push((name, column));
            }
        }
    }
    let is_declared = grid.declared_header().is_some();
    columns.sort();
    columns.dedup();
    let is_unlike_values = likeness.iter().any(|&likeness| likeness < weights::layout::HEADER);
    if is_declared || (is_unlike_values && !first_is_record) { columns } else { Vec::new() }
}

/// Whether a supposed header has digits and is, cell by cell, like a row. A value may be only a part of its cell, or its
/// link, so the values alone cannot tell.
fn is_like_row(page: &Page, table: &Table, header: &Header, row: usize) -> bool {
    let pairs = table.cells(row).map(|(column, cell)| (header.name(column), page.text(cell.span)));
    let pairs: Vec<_> = pairs.filter(|(_, text)| !text.is_empty()).collect();
    // `Item | 1995 | 1996` is a header above numbers.
    let is_code = |text: &str| text.contains(char::is_numeric) && text.parse::<u32>().is_err();
    pairs.iter().any(|(name, text)| is_code(name) && is_code(text))
        && pairs.iter().all(|(name, text)| Likeness::new(vec![text]).of(name) >= weights::layout::HEADER)
}

/// Records that are no one element: lines, and stretches from one token to the next.
fn stretches(study: &Study<'_>, page: usize, values: &[Span]) -> Vec<Rule> {
    let (html, anchor) = (study.page(page), values[0]);
    let mut firsts: Vec<Span> = values.iter().copied().filter(|span| span.start() <= anchor.start()).collect();
    firsts.sort();
    firsts.truncate(2);
    let lines = Rule::default().with_yaml("lines", true, weights::layout::LINES);
    // The lines around a preformatted table are not its rows.
    let is_preformatted = holders(html, anchor.start()).any(|id| html.tree()[id].name == Name::Pre);
    let mut rules =
        vec![if is_preformatted { lines.with_yaml("within", Rule::of("css", "pre", 0.0), 0.0) } else { lines }];
    let lines = rules[0].clone();
    if is_preformatted {
        rules.extend(
            [PARAGRAPH, SIDE_BY_SIDE]
                .map(|pattern| Rule::of("css", "pre", 0.0).with("regex", pattern, weights::layout::EXPRESSION)),
        );
    }
    rules.extend(SEPARATORS.iter().map(|token| Rule::of("end", token, weights::layout::SEPARATOR)));
    let is_indented = |value: &Span| holders(html, value.start()).any(|id| html.tree()[id].name == Name::Blockquote);
    if values.iter().any(is_indented) && !values.iter().all(is_indented) {
        rules.push(Rule::of("end", INDENT_END, weights::layout::SEPARATOR));
    }
    rules.extend(
        firsts
            .first()
            .into_iter()
            .flat_map(|&first| openers(html, first))
            .map(|begins| lines.with_yaml("begins", begins, weights::layout::EXPRESSION)),
    );
    for first in firsts {
        let tag = html.tags().get(html.tag_index(first.start())).filter(|tag| tag.span().covers(first));
        let start = tag.map_or(first, |tag| tag.span());
        let before = tokens::starts(html, &study.shown[page], start, html.span());
        rules.extend(
            before.iter().map(|(token, cost)| {
                Rule::of("start", token, weights::layout::TOKEN + cost + f32::from(token.len() < 4))
            }),
        );
        // What opens a record may stand a few texts before its first value.
        let opening = html.tags()[..html.tag_index(start.start())].iter().rev().filter(|tag| tag.kind == Kind::Open);
        let holding = holders(html, first.start())
            .take(OPENING_HOLDERS)
            .filter_map(|id| Some(&html.tags()[html.tree()[id].tag()?]));
        for tag in opening.take(EARLIER_TAGS).chain(holding) {
            let cost = if tag.name.is_block() { weights::layout::BLOCK_TOKEN } else { weights::layout::INLINE_TOKEN };
            let spellings = tokens::marked(html, tag).into_iter().chain([tokens::bare(html, tag)]);
            rules.extend(
                spellings.map(|token| Rule::of("start", &token, cost + token.len() as f32 / weights::pattern::LENGTH)),
            );
        }
    }
    let (rules, regions) = (cheapest_first(rules), regions(study, page, anchor));
    let bounded = regions.iter().flat_map(|at| rules.iter().map(move |rule| rule.with_yaml("within", at, at.cost)));
    bounded.chain(rules.iter().cloned()).collect()
}

/// Locators that may find text in the first line of a record, and in none of its others.
fn openers(page: &Page, first: Span) -> Vec<Rule> {
    let inline = holders(page, first.start()).take_while(|&id| !page.tree()[id].name.is_block()).take(2);
    let mut rules: Vec<Rule> = inline.map(|id| Rule::of("css", &selectors::tag_name(page, id), 0.0)).collect();
    let text = page.text(first);
    let is_opening = |kind: kinds::Kind| {
        matches!(kind, kinds::Kind::Date | kinds::Kind::Time | kinds::Kind::Code | kinds::Kind::Number)
    };
    let spelling = SPELLINGS.iter().find(|spelling| spelling.fits(&text)).filter(|spelling| is_opening(spelling.kind));
    rules.extend(spelling.map(|spelling| Rule::of("regex", &format!("^{}", spelling.pattern), 0.0)));
    rules.extend(
        holders(page, first.start())
            .any(|id| page.tree()[id].name.is_preformatted())
            .then(|| Rule::of("chars", "1-2", 0.0)),
    );
    rules
}

/// The elements that hold all the examples of a page, or several records like the one.
fn regions(study: &Study<'_>, page: usize, anchor: Span) -> Vec<Rule> {
    let (html, tree) = (study.page(page), study.page(page).tree());
    let holds_all = |id: &ElementId| {
        let holds = |known: &Known<'_>| {
            let mut fields = known.spots.iter().filter(|spots| !spots.is_empty());
            let rarest = fields.by_ref().min_by_key(|spots| spots.len());
            rarest.is_some_and(|spots| spots.iter().any(|spot| tree[*id].inner.covers(spot.span)))
        };
        study.examples.iter().filter(|known| known.page == page).all(holds)
            && html.view().lines(tree[*id].inner).len() > 2
    };
    let common = holders(html, anchor.start()).filter(|&id| tree[id].tag().is_some()).filter(holds_all).take(2);
    let rules = common.flat_map(|id| {
        // A list's own items are surer records than its lines.
        let extra = if tree[id].name.is_list() { weights::layout::LIST_REGION } else { weights::layout::REGION };
        let selectors = cheapest(selectors::of_kind(html, id, html.span()), 2);
        selectors
            .into_iter()
            .map(move |(css, cost)| Rule::of("css", &css, weights::layout::REGION_SELECTOR * cost + extra))
    });
    rules.collect()
}
