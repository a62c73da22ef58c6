//! Ranks the ways to cut a page by how much of its text falls into many pieces that are built alike.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Span;
use crate::extract::table::Grid;
use crate::learn::layouts;
use crate::learn::letters::Letters;
use crate::learn::likeness::Likeness;
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::{Rule, cheapest_first};
use crate::learn::selectors::{self, attribute, tag_name};
use crate::learn::study::Study;
use crate::learn::weights;
use crate::page::{ElementId, Kind, Name, Page, Table};

/// The pages on which layouts are ranked.
const JUDGING_PAGES: usize = 4;
/// The pages that propose layouts.
const PROPOSING_PAGES: usize = 2;
/// The largest tables of a page that are tried.
const TABLES: usize = 6;
/// The rows that a possible header is compared with.
const ROWS_BELOW: usize = 12;
/// The most columns that are named.
const WIDEST: usize = 200;
/// The largest groups of siblings that are tried.
const GROUPS: usize = 24;
/// The selectors that are tried for a group's parent.
const SELECTORS: usize = 5;
/// The units by which a layout is ranked.
const SAMPLE: usize = 300;
/// The units among which the most typical is sought.
const MODELS: usize = 24;

/// The fewest pieces that make a list.
const FEWEST: usize = 3;
/// The tags of a unit that are looked at.
const MOST_TAGS: usize = 300;
/// Tags that often open a record which no element holds.
const OPENERS: &[&str] = &["dt", "h2", "h3", "h4", "h5", "hr", "p", "li", "a", "b", "strong", "img", "em", "i"];

pub fn ranked(study: &Study<'_>) -> Vec<Layout> {
    let pages = spread(&study.all_pages().collect::<Vec<_>>(), JUDGING_PAGES);
    let (mut layouts, mut rules) = (Vec::new(), Vec::new());
    for &page in pages.iter().take(PROPOSING_PAGES) {
        layouts.extend(tables(study, page));
        let is_one_table = study.tables(page).iter().any(|table| layouts::is_long(study.page(page), table));
        rules.extend(if is_one_table { Vec::new() } else { groups(study, page) });
    }
    layouts.extend(cheapest_first(rules).into_iter().map(Layout::of));
    let (mut seen, mut ranked) = (FxHashSet::default(), Vec::new());
    for layout in layouts {
        let units = layout.units(study, pages.iter().copied());
        let is_table = layout.rule.has("table");
        let least = if layout.columns.is_empty() { FEWEST - usize::from(is_table) } else { 1 };
        if units.len() >= least && seen.insert(units.iter().map(|unit| (unit.page, unit.outer)).collect::<Vec<_>>()) {
            let bonus = if layout.columns.len() > 1 {
                weights::unaided::HEADED_TABLE
            } else if is_table {
                weights::unaided::TABLE
            } else {
                1.0
            };
            ranked.push((
                regular_text(study, &units, &layout) * bonus * (1.0 - weights::unaided::PRICE_SHARE * layout.rule.cost),
                layout,
            ));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().filter(|(score, _)| *score > 0.0).map(|(_, layout)| layout).collect()
}

/// The layouts of a page's tables, the largest first.
pub fn tables(study: &Study<'_>, page: usize) -> Vec<Layout> {
    let html = study.page(page);
    let grids = study.tables(page).iter().map(|table| Grid { view: html.view(), table });
    let mut grids: Vec<_> = grids
        .enumerate()
        .filter(|(_, grid)| grid.table.rows.len() > 1 && (grid.table.width > 1 || html.is_sheet()))
        .collect();
    grids.sort_by_cached_key(|(_, grid)| std::cmp::Reverse(grid.weight()));
    let layout = |(rank, (number, grid)): (usize, &(usize, Grid<'_>))| {
        let columns = header_names(grid.table, *grid);
        let named =
            grid.table.element.map(|id| selectors::simple(html, id).swap_remove(0)).filter(|(_, cost)| *cost < 1.0);
        let rule = match named {
            _ if !columns.is_empty() || (rank == 0 && study.tables(page).len() == 1) => Rule::of("table", "auto", 0.0),
            Some((css, cost)) => Rule::of("table", &css, cost),
            None => Rule::default().with_yaml("table", number + 1, 1.0),
        };
        // Tables that are built alike often share out one list.
        let all = (columns.is_empty() && grids.len() > 1)
            .then(|| Layout::of(Rule::of("table", "table", weights::unaided::ALL_TABLES)));
        [Layout { rule, columns }].into_iter().chain(all)
    };
    grids.iter().enumerate().take(TABLES).flat_map(layout).collect()
}

/// The names of a table's columns. A plain first row is a header if it is words, and unlike what is below it.
fn header_names(table: &Table, grid: Grid<'_>) -> Vec<(String, usize)> {
    let header = layouts::header(grid);
    let below = |column: usize| {
        let cells = (header.rows.end..table.rows.len()).take(ROWS_BELOW).filter_map(|row| table.cell(row, column));
        cells.map(|cell| grid.label(cell).into_owned()).collect::<Vec<_>>()
    };
    let is_unlike = |(column, name): (usize, String)| {
        Likeness::new(below(column).iter().map(String::as_str).collect()).of(&name) < weights::layout::HEADER
    };
    let is_wordy =
        header.names().all(|name| name.len() <= 30 && !name.contains(|c: char| c.is_ascii_digit() || c == '@'));
    let is_declared = grid.declared_header().is_some();
    let is_header =
        is_declared || (is_wordy && header.names().enumerate().filter(|at| !at.1.is_empty()).any(is_unlike));
    let binds =
        |(name, column): &(String, usize)| matches!(header.bind(name), Some(Ok(range)) if range.start == *column);
    header
        .names()
        .zip(0..)
        .take(WIDEST)
        .filter(|(name, _)| is_header && (1..=80).contains(&name.len()))
        .filter(binds)
        .collect()
}

/// For each element with many children of a kind: those children, and the stretches that they open.
fn groups(study: &Study<'_>, page: usize) -> Vec<Rule> {
    let (html, tree) = (study.page(page), study.page(page).tree());
    let mut kinds: FxHashMap<(ElementId, String), Vec<ElementId>> = FxHashMap::default();
    for id in
        html.elements_in(html.span()).filter(|&id| !matches!(tree[id].name, Name::Option | Name::Td | Name::Script))
    {
        let (tag, class) = (tag_name(html, id), attribute(html, id, "class"));
        let classed = class.and_then(|class| Some(format!("{tag}.{}", class.split_whitespace().next()?)));
        for kind in classed.into_iter().chain([tag]) {
            kinds.entry((tree[id].parent().unwrap_or(0), kind)).or_default().push(id);
        }
    }
    let mut groups: Vec<_> = kinds.into_iter().filter(|(_, members)| members.len() > 1).collect();
    let text = |members: &[ElementId]| {
        study.shown[page].range(tree[members[0]].outer().through(tree[members[members.len() - 1]].outer())).len()
    };
    groups.sort_by_cached_key(|((_, kind), members)| {
        (std::cmp::Reverse(text(members) * members.len().min(8)), members[0], kind.clone())
    });
    let mut rules = vec![Rule::default().with_yaml("lines", true, weights::unaided::LAST_RESORT)];
    rules.extend(
        html.tags()
            .iter()
            .any(|tag| tag.opens(Name::Pre))
            .then(|| Rule::of("css", "pre", 0.0).with_yaml("lines", true, 0.0)),
    );
    rules.extend(
        html.tags()
            .iter()
            .any(|tag| tag.opens(Name::Pre))
            .then(|| Rule::of("css", "pre", 0.0).with("regex", layouts::PARAGRAPH, weights::layout::SEPARATOR)),
    );
    rules.push(Rule::of("end", "<br><br>", weights::unaided::ANY_TOKEN));
    rules.push(Rule::of("end", layouts::INDENT_END, weights::unaided::ANY_TOKEN));
    rules.extend(OPENERS.iter().map(|tag| opened_by(&Rule::default(), tag, weights::unaided::ANY_TOKEN)));
    for ((parent, kind), members) in groups.iter().take(GROUPS) {
        rules.extend(group_rules(html, *parent, kind, members[0]));
    }
    rules
}

fn group_rules(page: &Page, parent: ElementId, kind: &str, member: ElementId) -> Vec<Rule> {
    let inline = if page.tree()[member].name.is_block() { 0.0 } else { weights::unaided::LAST_RESORT };
    let (tag, mut rules) = (tag_name(page, member), vec![Rule::of("css", kind, 1.0 + inline)]);
    let mut holders = selectors::of_one(page, parent, page.span());
    holders.sort_by(|a, b| a.1.total_cmp(&b.1));
    let counted = holders.iter().filter(|(css, _)| css.contains(":nth") && !css.starts_with('>')).take(1);
    for (css, cost) in holders.iter().take(SELECTORS).chain(counted) {
        let (region, cost) = (Rule::of("css", css, 0.0), cost / 2.0);
        let within = if page.tree()[parent].name == Name::Body {
            Rule::default().priced(weights::unaided::NO_REGION)
        } else {
            Rule::default().with_yaml("within", region, 0.0)
        };
        rules.push(Rule::of("css", &format!("{css} > {kind}"), weights::unaided::CHILDREN + cost + inline));
        rules.extend((tag == "br").then(|| within.with_yaml("lines", true, weights::unaided::LINES + cost)));
        rules.extend(OPENERS.contains(&kind).then(|| opened_by(&within, kind, weights::unaided::STRETCHES + cost)));
    }
    rules
}

/// A record that lacks its link or its bold type would join the one before it, so a block is the safer token.
fn opened_by(within: &Rule, tag: &str, cost: f32) -> Rule {
    within.with(
        "start",
        &format!("<{tag}>"),
        cost + if Name::of(tag.as_bytes()).is_block() { 0.0 } else { weights::unaided::LAST_RESORT },
    )
}

/// How a unit is built.
struct Build {
    /// The kinds of start tag in it, a bit for each.
    tags: u128,
    /// The last start tag before its first text.
    opening: Option<Name>,
    letters: f32,
}

fn build(study: &Study<'_>, unit: &Unit, letters: &Letters) -> Build {
    let page = study.page(unit.page);
    let opened =
        |span: Span| page.tags_in(span).map(|(_, tag)| tag).filter(|tag| tag.kind == Kind::Open).take(MOST_TAGS);
    let first = letters.runs.get(letters.run_at(unit.inner.start())).map_or(unit.inner, |run| run.within(unit.inner));
    let is_in_menu = page
        .tree()
        .around(first.start())
        .any(|id| matches!(page.tree()[id].name, Name::Nav | Name::Footer | Name::Header | Name::Select));
    // A piece that holds a list or a table of its own is a section or a part of the page's frame.
    let is_frame =
        opened(unit.inner).filter(|tag| matches!(tag.name, Name::Li | Name::Tr | Name::Dt | Name::Option)).count() > 5;
    let is_miscut = crosses_items(page, unit) || leaves_indent(study, unit);
    let weight = if is_in_menu || is_frame || is_miscut { weights::unaided::FRAME } else { 1.0 };
    Build {
        tags: opened(unit.inner).fold(0, |tags, tag| tags | 1 << (tag.name as usize % 128)),
        opening: opened(Span::new(unit.inner.start(), first.start()))
            .filter(|tag| tag.name != Name::Img)
            .last()
            .map(|tag| tag.name),
        letters: letters.range(unit.inner).len() as f32 * weight,
    }
}

/// Whether a unit takes in several items of a list that began before it, as a stretch between two spacers does.
fn crosses_items(page: &Page, unit: &Unit) -> bool {
    let tree = page.tree();
    let is_outer_item = |&id: &ElementId| {
        let began_before = |list: ElementId| tree[list].outer().start() < unit.outer.start();
        matches!(tree[id].name, Name::Li | Name::Dt) && tree[id].parent().is_some_and(began_before)
    };
    page.elements_in(unit.outer).take(MOST_TAGS).filter(is_outer_item).count() > 1
}

/// The indented block that holds a unit's first text. Such a block gives the details of the text above it.
fn indent_of(study: &Study<'_>, unit: &Unit) -> Option<Span> {
    let (tree, letters) = (study.page(unit.page).tree(), &study.shown[unit.page]);
    let first = letters.runs.get(letters.run_at(unit.inner.start()))?.start().max(unit.inner.start());
    let is_indent = |&id: &ElementId| matches!(tree[id].name, Name::Blockquote | Name::Dd);
    tree.around(first).find(is_indent).map(|id| tree[id].outer()).filter(|_| first < unit.inner.end())
}

/// Whether a unit starts inside an indented block and goes on after it, into the next record.
fn leaves_indent(study: &Study<'_>, unit: &Unit) -> bool {
    let letters = &study.shown[unit.page];
    indent_of(study, unit)
        .is_some_and(|block| !unit.outer.covers(block) && letters.range(block).end < letters.range(unit.inner).end)
}

/// The share of the first units that are indented below one that is not, and so are the rest of its record.
fn share_of_details(study: &Study<'_>, units: &[Unit]) -> f32 {
    let are_indented: Vec<bool> = units.iter().take(SAMPLE).map(|unit| indent_of(study, unit).is_some()).collect();
    are_indented.windows(2).filter(|pair| !pair[0] && pair[1]).count() as f32 / are_indented.len() as f32
}

/// The text in the units that are like the most typical one. A long unit counts for less than two of half its size.
fn regular_text(study: &Study<'_>, units: &[Unit], layout: &Layout) -> f32 {
    let rule = &layout.rule;
    let (is_table, are_lines) =
        (rule.has("table"), rule.has("lines") && !rule.has("css") && !study.page(units[0].page).is_plain());
    let is_nested = |pair: &[Unit]| pair[0].page == pair[1].page && pair[0].outer.covers(pair[1].outer);
    let nested = units.windows(2).filter(|pair| is_nested(pair)).count() as f32 / units.len() as f32;
    let sample = spread(units, SAMPLE);
    // A page may hide its table of results until a script has made it sortable.
    let is_hidden =
        layout.columns.len() > 1 && sample.iter().all(|unit| study.shown[unit.page].range(unit.inner).is_empty());
    let (letters, visibility) =
        if is_hidden { (&study.unshown, weights::unaided::HIDDEN_TABLE) } else { (&study.shown, 1.0) };
    let builds: Vec<Build> = sample.iter().map(|unit| build(study, unit, &letters[unit.page])).collect();
    let likeness = |model: &Build, other: &Build| {
        let tags =
            ((model.tags & other.tags).count_ones() + 2) as f32 / ((model.tags | other.tags).count_ones() + 2) as f32;
        let size = (weights::layout::SIZE_RATIO * model.letters.min(other.letters)
            / model.letters.max(other.letters).max(1.0))
        .min(1.0);
        tags * size * if model.opening == other.opening || is_table { 1.0 } else { weights::unaided::OTHER_OPENING }
    };
    let merit = |model: &Build| {
        let likenesses =
            || builds.iter().filter(|other| other.letters > 0.0).map(|other| (likeness(model, other), other.letters));
        let regularity = likenesses().map(|(likeness, _)| likeness).sum::<f32>() / likenesses().count().max(1) as f32;
        let text: f32 = likenesses()
            .map(|(likeness, letters)| {
                likeness * letters.min(weights::unaided::LONGEST).powf(weights::unaided::SIZE_POWER)
            })
            .sum();
        // Any text falls into lines, so that says little.
        text * regularity * if are_lines { weights::unaided::ANY_LINES } else { 1.0 }
    };
    let best = builds.iter().step_by(builds.len().div_ceil(MODELS)).map(merit).fold(0.0, f32::max);
    visibility * best * units.len() as f32 / sample.len() as f32
        * (1.0 - 2.0 * nested).max(weights::unaided::NESTED)
        * (1.0 - 2.0 * share_of_details(study, units)).max(weights::unaided::NESTED)
        * (units.len() as f32 / weights::unaided::FULL_LIST).clamp(weights::unaided::SHORT_LIST, 1.0)
}
